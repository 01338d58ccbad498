#' Stock a population
#'
#' Releases hatchery fish on a schedule, or after a run of poor years. A second call
#' replaces the first for that species and pool.
#'
#' Give the `number` released, and their `survival` from release until the model next counts its
#' fish, which it does once a year. They join that count as age-1 fish with the lengths of wild
#' recruits, unless you stock larger ones by `length` or `age`. Results give them as `stocked`,
#' apart from the wild `recruits`.
#'
#' Give the number of both sexes together. A model's fish always include males and females, with
#' or without [add_males()], so do not halve a stocking or double a yield.
#' `vignette("stunting-stocking")` compares sizes to stock.
#'
#' @section Fry, fingerlings or yearlings:
#' In a model with a stock-recruit curve, survival in the first year depends on how many young
#' fish there are. `crowded` is the share of that density-dependent mortality that stocked fish
#' have still to go through when they are released: 1 for fry, 0 for yearlings, and something
#' between for fingerlings. When it is above 0, stocked fish survive less well the more of them
#' there are, and they displace wild young.
#'
#' In that case `survival` is what it would be with no other young fish in the water. Print the
#' model to see the survival that results once crowding has acted. A survival that was measured in
#' the lake itself already includes crowding, so use it with `crowded = 0`.
#'
#' For a put-grow-take water, build the model with `stock_recruit = "none"`.
#'
#' @section Rules that need `pva()`:
#' Two settings refer to strong year classes, and so need [pva()] with
#' [strong_years()].
#'
#' * With `after = k`, the manager stocks once k years in a row have passed with
#'   neither a strong class nor a successful stocking, and again each year until
#'   there is one. The decision comes before that year's own class is known.
#'   This is the rule that Kill (2013) recommends.
#' * Without `number`, a successful stocking turns a weak year into a strong one.
#'
#' @inheritParams harvest
#' @param number Number of fish that one stocking releases in each pool.
#' @param every Whole number of years between stockings. The default is 1.
#' @param after Whole number of years without a strong class that calls for a
#'   stocking, in place of `every`.
#' @param success Probability that a stocking works at all. [pva()] draws each
#'   outcome at random; other analyses release `number * success` fish.
#' @param start Whole number: the first year in which stocked fish appear in the count.
#' @param survival Probability that a released fish lives to be counted, before any crowding.
#' @param crowded Share from 0 to 1: how much of the first year's density-dependent mortality
#'   comes after release.
#' @param sd Number: the standard deviation of the logarithm of their survival from
#'   one stocking to the next. Only [pva()] uses it.
#' @param length For an [ipm()], the stocked fish's lengths at that count:
#'   [normal_lengths()], or one number, in mm.
#' @param age For a [leslie()] model, a whole number: their age at that count.
#' @param cost Number: the cost of each fish released. Results then have the yearly
#'   `cost`.
#' @return A copy of the model with this stocking. Its settings are [parameters]:
#'   `stock.number`, `stock.every` or `stock.after`, `stock.success`, `stock.start`,
#'   and once set `stock.survival`, `stock.crowded`, `stock.sd`, `stock.cost`,
#'   `stock.age`, `stock.length.mean` and `stock.length.sd`.
#' @references
#' Kill (2013). A population model for walleye in Nebraska irrigation reservoirs. M.S. thesis,
#' University of Nebraska.
#' @examples
#' lake <- leslie(
#'   von_bertalanffy(linf = 650, k = 0.28, t0 = -0.5), power_curve(3.6e-6, 3.16),
#'   adult_survival = 0.65, maturity = 3, stock_recruit = beverton_holt(steepness = 0.6)
#' ) |> harvest(0.35, min_length = 381, season = "all_year")
#' equilibrium(list(
#'   fry = stock(lake, 2e5, survival = 0.01, crowded = 1, cost = 0.005),
#'   yearlings = stock(lake, 500, survival = 0.6, cost = 2)
#' ))
#'
#' set.seed(1)
#' walleye("swanson", "warm") |>
#'   stock(after = 3, success = 0.6) |>
#'   pva(strong_years(every = 6), replicates = 1000)
#' @export
stock <- function(model, number = NULL, every = NULL, after = NULL, success = 1,
                  species = NULL, start = 1, pool = NULL, ..., survival = 1, crowded = 0, sd = 0,
                  length = NULL, age = NULL, cost = NULL) {
  check_dots_empty(...)
  model <- check_model(model)
  if (!is.null(every) && !is.null(after)) {
    fail("Give {.arg every} or {.arg after}, not both.")
  }
  if (is.null(number) && is.null(every) && is.null(after)) {
    fail("Give the {.arg number} of fish to stock, or a rule: {.arg every} or {.arg after}.")
  }
  given <- list(
    number = number, every = if (is.null(after)) every %||% 1, after = after,
    success = success %||% NA, start = start %||% NA, survival = if (!missing(survival)) survival,
    crowded = if (!missing(crowded)) crowded, sd = if (!missing(sd)) sd, age = age, cost = cost
  )
  given <- Filter(Negate(is.null), given)
  rows <- Map(stock_parameter, names(given), given)
  if (!is.null(length)) {
    if (is.numeric(length)) length <- normal_lengths(check_number(length, "positive"), 1)
    if (!is_a(length, "rate") || length$form != "normal") {
      fail("{.arg length} must be a number or {.fn normal_lengths}, not {describe(length)}.")
    }
    terms <- paste0("length.", names(length$values))
    rows <- c(rows, Map(stock_parameter, terms, length$values))
  }
  keys <- member_keys(model, pick_species(model, species), pick_pools(model, pool))
  if (has_part(model, "stock", model$species[keys])) tell("This replaces the model's stocking.")
  model <- replace_settings(model, keys, "stock", rows)
  validate_model(model, whole_part(model, keys, "stock"))
}

stock_parameter <- function(term, value, source = "user") {
  kind <- switch(term,
    number = c("fish", "nonnegative"),
    start = c("year", "count"),
    sd = c("log scale", "nonnegative"),
    cost = c("per fish", "nonnegative"),
    length.mean = ,
    length.sd = c("mm", "positive"),
    every = ,
    after = ,
    age = c("years", "count"),
    c("probability", "probability")
  )
  parameter(c("stock", term), value, kind[1], kind[2], source, term)
}

stock_defaults <- c(survival = 1, crowded = 0, sd = 0, cost = 0)

# The `Stocking` of src/core/base/problem.h.
stocking_inputs <- function(frame) {
  p <- frame$p
  if (is.null(p[["stock.success"]])) {
    return(NULL)
  }
  term <- function(name) p[[paste0("stock.", name)]] %||% stock_defaults[[name]]
  number <- p[["stock.number"]] %||% 0
  list(
    rule = if (is.null(p[["stock.after"]])) 2L else 3L,
    makes_strong_year = is.null(p[["stock.number"]]), number = number * term("survival"),
    interval = p[["stock.after"]] %||% p[["stock.every"]], start = p[["stock.start"]],
    success = p[["stock.success"]], crowded = term("crowded"), sd = term("sd"),
    cost = number * term("cost"),
    entry = entering_sexes(by_sex(frame, stocked_classes), frame)
  )
}

stocked_classes <- function(frame) {
  p <- frame$p
  if (!is.null(p[["stock.length.mean"]])) {
    by_case(frame, c("stock.length.mean", "stock.length.sd"), function(at) {
      normal_shares(
        frame$species, p[["stock.length.mean"]], p[["stock.length.sd"]], at, "stock.length.mean"
      )
    })
  } else if (!is.null(p[["stock.age"]])) {
    by_case(frame, frame$inputs("stock.age"), function(at) {
      age <- pmin(for_cases(p[["stock.age"]], at$case), for_cases(frame$classes, at$case))
      as.double(at$class == age)
    })
  }
}

# Refuses stocking rules that refer to strong years, where there are none.
check_stocking <- function(model) {
  values <- model_values(model)
  for (species in if (has_part(model, "stock")) model$species) {
    p <- member_values(values, species)
    if (!is.null(p[["stock.success"]]) &&
      (is.null(p[["stock.number"]]) || is.null(p[["stock.every"]]))) {
      fail(
        "The stocking rule in {.arg model} refers to strong year classes, which
         only {.fn pva} with {.fn strong_years} simulates.",
        i = "Here, use {.code stock(model, number, every)}."
      )
    }
  }
}
