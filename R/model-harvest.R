#' Harvest a population
#'
#' Anglers or nets catch fish, keep those within the limits, and release the rest.
#' The fish kept are `harvested` in results, and their weight is the `yield`. A
#' second call replaces the first for that species and pool.
#'
#' * `"after_spawning"`: the share `rate` is caught at once, just after the
#'   census, before natural death and growth.
#' * `"all_year"`: fishing competes with natural death through the year, at the
#'   instantaneous rate `-log(1 - rate)`. So `rate` is the conditional fishing
#'   mortality of FAMS, and the share harvested is a little lower.
#'
#' In an [ipm()], a fish keeps its census length for the year, and a limit inside
#' a bin takes that bin's share. In a [leslie()] model all fish of one age have
#' one length. After spawning, results therefore change in steps as a limit
#' moves. All year, a fish grows along its curve, and becomes legal on the day
#' that it reaches the limit.
#'
#' Harvest adds to the model's own mortality, which should therefore be natural
#' mortality alone: see [natural_survival()]. It never takes age-0 fish, and
#' leaves age-0 survival and the number of classes as they were.
#'
#' @inheritParams parameters
#' @param rate Probability that a fish is caught in a year, were fishing its only
#'   risk.
#' @param min_length,max_length Numbers: fish from `min_length` up to
#'   `max_length` may be kept, mm.
#' @param species Character: the members of a community to manage.
#' @param slot Two numbers: a protected range of lengths, mm.
#' @param selectivity A [vital rate][vital_rates] from 0 to 1, which multiplies
#'   the rate of fishing on each fish, kept or released.
#' @param start Whole number: the first year of harvest.
#' @param season String: `"after_spawning"` or `"all_year"`.
#' @param release_mortality Probability that a released fish dies. It is never
#'   yield.
#' @param pool Character: which of the [linked pools][link_pools] to manage. The
#'   default is all.
#' @return A managed copy of the model. Its settings are [parameters]:
#'   `harvest.rate`, `harvest.min_length`, `harvest.max_length`,
#'   `harvest.start`, `harvest.release_mortality`, and where given
#'   `harvest.slot_min`, `harvest.slot_max` and
#'   the terms of `harvest.selectivity`.
#' @seealso [per_recruit()]
#' @examples
#' shad_carp(carp_on_shad = 0.1) |>
#'   harvest(rate = 0.2, min_length = 600, species = "carp") |>
#'   project(years = 60)
#' @export
harvest <- function(model, rate, min_length = 0, max_length = Inf, species = NULL,
                    slot = NULL, selectivity = NULL, start = 0, season = "after_spawning",
                    release_mortality = 0, pool = NULL) {
  model <- suppressWarnings(check_model(model), classes = "riverpop_saved_warning")
  check_choice(season, c("after_spawning", "all_year"))
  role <- "harvest.selectivity"
  rows <- list(
    parameter("harvest.rate", rate, "probability", "probability", arg = "rate"),
    parameter("harvest.min_length", min_length, "mm", "nonnegative", arg = "min_length"),
    parameter("harvest.max_length", max_length, "mm", "limit", arg = "max_length"),
    parameter("harvest.start", start, "year", "whole", arg = "start"),
    release_parameter(release_mortality)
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
  keys <- member_keys(model, pick_species(model, species), pick_pools(model, pool))
  for (key in keys) {
    if (is.null(model$species[[key]]$rates$growth) && (min_length > 0 || max_length < Inf ||
      !is.null(slot))) {
      fail(
        "{.arg model} has no lengths, so harvest cannot depend on length.",
        i = "Give {.fn leslie} a {.arg growth} curve."
      )
    }
    model <- replace_settings(model, key, "harvest\\.", rows)
    model$species[[key]]$rates[[role]] <- if (!is.null(selectivity)) rate_structure(selectivity)
    model$species[[key]]$season <- season
    model$species[[key]]$thesis_harvest <- NULL
  }
  warn_about_fished_survival(model, keys)
  validate_model(model, keys)
}

release_parameter <- function(release_mortality) {
  parameter(
    "harvest.release_mortality", release_mortality, "probability", "probability",
    arg = "release_mortality"
  )
}

check_length_limits <- function(p, prefix) {
  for (pair in list(c("min_length", "max_length"), c("slot_min", "slot_max"))) {
    names <- paste0("harvest.", pair)
    if (isTRUE(p[[names[1]]] >= p[[names[2]]])) {
      fail("{.arg {prefix}{names[1]}} must be less than {.arg {prefix}{names[2]}}.")
    }
  }
}
