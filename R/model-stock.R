#' Stock a population
#'
#' Stocks on a schedule, or after a run of poor years. A second call replaces
#' the first for that species and pool.
#'
#' Stocked fish join a census at age 1, with the lengths of wild recruits, and
#' escape the competition of their first year. So `number` counts fish that
#' reach age 1: multiply fry or fingerlings by their survival to that age. A
#' [leslie()] model counts females only.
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
#' @param number Number of age-1 fish that one stocking adds to each pool.
#' @param every Whole number of years between stockings. The default is 1.
#' @param after Whole number of years without a strong class that calls for a
#'   stocking, in place of `every`.
#' @param success Probability that a stocking works. [pva()] draws each outcome;
#'   other analyses add `number * success` fish.
#' @param start Whole number: the first census that stocked fish can join.
#' @return A managed copy of the model. Its settings are [parameters]:
#'   `stock.number`, `stock.every` or `stock.after`, `stock.success` and
#'   `stock.start`.
#' @examples
#' project(stock(walleye("swanson"), number = 200, every = 3), years = 30)
#'
#' set.seed(1)
#' walleye("swanson", "warm") |>
#'   stock(after = 3, success = 0.6) |>
#'   pva(strong_years(every = 6), replicates = 1000)
#' @export
stock <- function(model, number = NULL, every = NULL, after = NULL, success = 1,
                  species = NULL, start = 1, pool = NULL) {
  model <- check_model(model)
  if (!is.null(every) && !is.null(after)) {
    fail("Give {.arg every} or {.arg after}, not both.")
  }
  if (is.null(number) && is.null(every) && is.null(after)) {
    fail("Give the {.arg number} of fish to stock, or a rule: {.arg every} or {.arg after}.")
  }
  rows <- list(
    if (!is.null(number)) {
      parameter("stock.number", number, "fish", "nonnegative", arg = "number")
    },
    if (is.null(after)) {
      parameter("stock.every", every %||% 1, "years", "count", arg = "every")
    } else {
      parameter("stock.after", after, "years", "count", arg = "after")
    },
    parameter("stock.success", success, "probability", "probability", arg = "success"),
    parameter("stock.start", start, "year", "count", arg = "start")
  )
  for (key in member_keys(model, pick_species(model, species), pick_pools(model, pool))) {
    model <- replace_settings(model, key, "stock\\.", rows)
  }
  model
}

# Refuses stocking rules that refer to strong years, where there are none.
check_stocking <- function(model) {
  values <- model_values(model)
  for (species in model$species) {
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
