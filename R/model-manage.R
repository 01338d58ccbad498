#' Harvest a population
#'
#' Each year, just after spawning and before natural death and growth, harvest
#' takes the share `rate` of the fish that are open to it. Their weight is the
#' `yield` in results. A second call replaces the first for that species.
#'
#' In an [ipm()], a length limit inside a bin takes that bin's share. In a
#' [leslie()] model each class has one length, that at its spawning age, so
#' results change in steps as a limit moves. There, harvest adds to
#' `adult_survival`'s mortality, never takes eggs, and leaves age-0 survival and
#' the number of classes as they were.
#'
#' @inheritParams parameters
#' @param rate Probability that a fish open to harvest is taken in a year.
#' @param min_length,max_length Numbers: fish from `min_length` up to
#'   `max_length` are open to harvest, mm.
#' @param species Character: the members of a community to manage.
#' @param slot Two numbers: a protected range of lengths, mm.
#' @param selectivity A [vital rate][vital_rates] from 0 to 1, which multiplies
#'   `rate` within the limits.
#' @param start Whole number: the first year of harvest.
#' @return A managed copy of the model. Its settings are [parameters]:
#'   `harvest.rate`, `harvest.min_length`, `harvest.max_length`,
#'   `harvest.start`, and where given `harvest.slot_min`, `harvest.slot_max` and
#'   the terms of `harvest.selectivity`.
#' @examples
#' shad_carp(carp_on_shad = 0.1) |>
#'   harvest(rate = 0.2, min_length = 600, species = "carp") |>
#'   project(years = 60)
#' @export
harvest <- function(model, rate, min_length = 0, max_length = Inf, species = NULL,
                    slot = NULL, selectivity = NULL, start = 0) {
  check_model(model)
  role <- "harvest.selectivity"
  rows <- list(
    parameter("harvest.rate", rate, "probability", "probability", arg = "rate"),
    parameter("harvest.min_length", min_length, "mm", "nonnegative", arg = "min_length"),
    parameter("harvest.max_length", max_length, "mm", "limit", arg = "max_length"),
    parameter("harvest.start", start, "year", "whole", arg = "start")
  )
  if (!is.null(slot)) {
    slot <- check_range(slot, "nonnegative")
    rows <- c(rows, list(
      parameter("harvest.slot_min", slot[1], "mm", "nonnegative"),
      parameter("harvest.slot_max", slot[2], "mm", "nonnegative")
    ))
  }
  if (!is.null(selectivity)) {
    selectivity <- as_rate(selectivity, role, "selectivity")
    rows <- c(rows, rate_parameters(selectivity, role))
  }
  if (is.null(model$species[[1]]$rates$growth)) {
    if (min_length > 0 || max_length < Inf || length(rows) > 4) {
      fail(
        "{.arg model} has no lengths, so harvest cannot depend on length.",
        i = "Give {.fn leslie} a {.arg growth} curve."
      )
    }
  }
  for (name in pick_species(model, species)) {
    model <- replace_settings(model, name, "harvest.", rows)
    model$species[[name]]$rates[[role]] <-
      if (!is.null(selectivity)) rate_structure(selectivity)
  }
  validate_model(model)
}

check_length_limits <- function(p, prefix) {
  for (pair in list(c("min_length", "max_length"), c("slot_min", "slot_max"))) {
    names <- paste0("harvest.", pair)
    if (isTRUE(p[[names[1]]] >= p[[names[2]]])) {
      fail("{.arg {prefix}{names[1]}} must be less than {.arg {prefix}{names[2]}}.")
    }
  }
}

#' Stock a population
#'
#' Stocks on a schedule, or after a run of poor years. A second call replaces
#' the first for that species.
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
#' @param number Number of age-1 fish that one stocking adds.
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
                  species = NULL, start = 1) {
  check_model(model)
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
  for (name in pick_species(model, species)) {
    model <- replace_settings(model, name, "stock.", rows)
  }
  model
}

replace_settings <- function(model, species, group, rows) {
  prefix <- model$species[[species]]$prefix
  settings <- parameter_table(rows)
  settings$name <- paste0(prefix, settings$name)
  model <- drop_parameters(model, paste0(prefix, group))
  model$parameters <- parameter_table(list(model$parameters, settings))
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

# The model as it runs once every species has arrived and all management begun.
in_long_run <- function(model) {
  for (species in model$species) {
    starts <- list(arrival = 0, harvest.start = 0, stock.start = 1)
    names(starts) <- paste0(species$prefix, names(starts))
    model <- set_values(model, starts[names(starts) %in% model$parameters$name])
  }
  model
}
