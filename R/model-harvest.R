#' Add a fishery
#'
#' Anglers or nets catch fish, keep those that the regulations allow, and release
#' the rest. A regulation can be a length limit, a protected slot, a
#' [bag limit][bag_limit] or a quota. The fish kept are `harvested` in results, and
#' their weight is the `yield`.
#'
#' Fishing mortality is added to the mortality that the model already has, so build the model with
#' natural mortality alone: see [natural_survival()]. Age-0 fish are never caught.
#'
#' @section The rate, and exploitation:
#' `rate` is the chance that a fish would be caught in a year, if nothing else
#' killed it first.
#'
#' * With `season = "after_spawning"` that share is caught at once, just after the
#'   yearly count, before natural death and growth.
#' * With `season = "all_year"` fishing and natural death act together through the year, as in
#'   Baranov's catch equation. The instantaneous fishing mortality is F = `-log(1 - rate)`. So
#'   `rate` is the conditional fishing mortality of FAMS, the Fisheries Analysis and Modeling
#'   Simulator.
#'
#' Tag returns measure something else: *exploitation*. Of the fish that are legal at the start of
#' a year, that is the share that are caught and kept during it. With all-year fishing it is lower
#' than `rate`, since some fish die naturally before they can be caught. At a natural survival of
#' 0.6, a `rate` of 0.4 gives an exploitation of 0.32. Results have a column `exploitation`, and
#' [find_threshold()] gives the rate that matches your own figure, as in the examples.
#'
#' @section Several fisheries:
#' Each `name` is one fishery, with its own limits, gear, season and years. Those
#' that fish after spawning go first, in the order added, each on the fish that are
#' left. Those that fish all year then act together, and compete for the same fish. If the
#' model already has a fishery of that name, the new one replaces it.
#'
#' `tidy(result, by_fishery = TRUE)` gives each fishery's own catch and exploitation. The overall
#' `exploitation` refers to the fish that are legal in the first fishery added (or the first that
#' is open that year). It is the share of those fish that all the fisheries together land. For a
#' net with no length limit every fish counts as legal, even those too small for its mesh, so its
#' own exploitation looks low.
#'
#' @section Quotas:
#' Each year, a fishery with a quota fishes just hard enough to land it. If that would need a rate
#' above `rate`, it fishes at `rate`, falls short, and `quota_met` is `FALSE`. A quota counts only
#' the fish kept, and in linked pools it applies to each pool separately. Since a quota is in kg
#' or fish, the model must hold as many fish as your water does: `vignette("management")` shows
#' how to scale it.
#'
#' @section Lengths:
#' In an [ipm()], a fish keeps the same length through the year's fishing. If a limit falls inside
#' a length bin, the matching part of that bin is legal.
#'
#' In a [leslie()] model, all fish of one age have the same length. With
#' `season = "after_spawning"` a whole age class is either legal or not, so results change in
#' steps as you move a limit. With `"all_year"`, a fish grows along its growth curve, and becomes
#' legal on the day that it reaches the limit.
#'
#' @inheritParams parameters
#' @param rate Probability that a fish is caught in a year, if nothing else could kill it. With a
#'   `quota` it is the highest rate that the fishery can reach, and is 0.9 if you leave it out.
#' @param min_length,max_length Numbers: fish from `min_length` up to
#'   `max_length` may be kept, mm.
#' @param species Character: the members of a community to manage.
#' @param slot Two numbers: a protected range of lengths, mm.
#' @param selectivity A [vital rate][vital_rates] from 0 to 1, which multiplies
#'   the rate of fishing on each fish, kept or released. For a gill net, see
#'   [dome_curve()].
#' @param start,end Whole numbers: the first and last year of fishing, counted from
#'   the start of a run. By default it never ends.
#' @param season String: `"after_spawning"` or `"all_year"`.
#' @param release_mortality Probability that a released fish dies. These deaths do not count as
#'   yield.
#' @param pool Character: which of the [linked pools][link_pools] to manage. The
#'   default is all.
#' @param ... Not used. The arguments after it must be named in full.
#' @param name String: the fishery's name, of letters, digits and underscores.
#' @param quota Number to land each year, or a [harvest_rule()].
#' @param quota_unit String: what the quota counts, `"kg"` or `"fish"`.
#' @param bag A [bag_limit()]. A fishery has a bag or a quota, not both.
#' @return A copy of the model with this fishery. Its settings are [parameters]:
#'   `harvest.rate`, `harvest.min_length`, `harvest.max_length`, `harvest.start`,
#'   `harvest.release_mortality`, and once set `harvest.end`, `harvest.slot_min`,
#'   `harvest.slot_max`, `harvest.quota` and the terms of `harvest.selectivity`. A
#'   fishery named `"nets"` has `harvest.nets.rate`, and so on.
#' @seealso [per_recruit()] and [equilibrium()], to compare regulations.
#' @references
#' Ricker (1975). Computation and interpretation of biological statistics of fish populations.
#' *Bulletin of the Fisheries Research Board of Canada* 191.
#'
#' Slipke and Maceina (2013). *Fisheries Analysis and Modeling Simulator (FAMS 1.64)*. American
#' Fisheries Society.
#' @examples
#' lake <- leslie(
#'   von_bertalanffy(linf = 353, k = 0.374, t0 = 0.197), power_curve(10^-5.6, 3.31),
#'   adult_survival = 0.6, stock_recruit = beverton_holt(steepness = 0.7)
#' )
#' angled <- harvest(lake, 0.3, min_length = 250, season = "all_year")
#'
#' # The rate at which tags would show an exploitation of 41%.
#' find_threshold(angled, "harvest.rate", c(0, 0.9), of = "exploitation", target = 0.41)
#'
#' # Gill nets take 10 kg a year as well.
#' both <- harvest(angled, name = "nets", quota = 10, selectivity = dome_curve(260, 0.15))
#' tidy(equilibrium(both), by_fishery = TRUE)
#' @export
harvest <- function(model, rate, min_length = 0, max_length = Inf, species = NULL,
                    slot = NULL, selectivity = NULL, start = 0, season = "after_spawning",
                    release_mortality = 0, pool = NULL, ..., name = "harvest", end = NULL,
                    quota = NULL, quota_unit = "kg", bag = NULL) {
  check_dots_empty(...)
  model <- suppressWarnings(check_model(model), classes = "riverpop_saved_warning")
  fishery <- list(
    season = check_choice(season, c("after_spawning", "all_year")),
    quota_unit = check_choice(quota_unit, c("kg", "fish"))
  )
  if (!is_word(check_string(name))) {
    fail("{.arg name} cannot be {.val {name}}.", i = "Use letters, digits and underscores.")
  }
  if (missing(rate) && !is.null(quota)) rate <- 0.9
  if (!is.null(slot)) slot <- check_range(slot, "nonnegative")
  if (!is.null(selectivity)) selectivity <- as_rate(selectivity, "selectivity")
  term <- function(term, value, unit, kind) {
    parameter(c("harvest", term), value, unit, kind, arg = term)
  }
  rows <- c(
    list(
      term("rate", rate, "probability", "probability"),
      term("min_length", min_length, "mm", "nonnegative"),
      term("max_length", max_length, "mm", "limit"), term("start", start, "year", "whole"),
      term("release_mortality", release_mortality, "probability", "probability"),
      if (!is.null(end)) term("end", end, "year", "last"),
      if (!is.null(slot)) term("slot_min", slot[1], "mm", "nonnegative"),
      if (!is.null(slot)) term("slot_max", slot[2], "mm", "nonnegative")
    ),
    if (!is.null(selectivity)) rate_parameters(selectivity, "selectivity"),
    catch_limit_parameters(quota, quota_unit, bag)
  )
  keys <- member_keys(model, pick_species(model, species), pick_pools(model, pool))
  tell_replaced(model$species[keys], name)
  model <- replace_settings(model, keys, fishery_parts, rows, fishery = name)
  for (key in keys) {
    own <- model$species[[key]]
    own$fisheries[[name]] <- fishery
    own$rates[[selectivity_roles(name)]] <- if (!is.null(selectivity)) rate_structure(selectivity)
    own$thesis_harvest <- NULL
    model$species[[key]] <- own
  }
  warn_about_fished_survival(model, keys)
  table <- model$parameters
  set <- is_own(table, model$species[keys]) & table$fishery == name
  validate_model(model, take_rows(table, set))
}

tell_replaced <- function(members, name) {
  if (any(vapply(members, function(species) name %in% names(species$fisheries), NA))) {
    tell(
      "This replaces the model's fishery{if (name != 'harvest') paste0(' \"', name, '\"')}.",
      i = "To add one beside it, give another {.arg name}."
    )
  }
}

fishery_parts <- c("harvest", "selectivity", "quota", "bag")

# Where a member keeps the selectivity of these fisheries, among its rates.
selectivity_roles <- function(fisheries) {
  paste0(fishery_prefix(fisheries), "selectivity", recycle0 = TRUE)
}

# Each fishery's own values, as `rate`, `quota.share` and so on.
fishery_values <- function(species, p) {
  lapply(setNames(nm = names(species$fisheries)), function(name) {
    table <- attr(p, "table")
    rows <- table$fishery == name
    setNames(p[table$name[rows]], fishery_keys(table, rows))
  })
}

has_quota <- function(fishery) {
  !is.null(fishery[["quota"]] %||% fishery[["quota.share"]])
}

# Whether one table of fates serves from the first year of harvest on.
is_steady_harvest <- function(fisheries) {
  length(fisheries) == 0 || length(fisheries) == 1 && is.null(fisheries[[1]][["end"]]) &&
    !responds_to_stock(fisheries[[1]])
}

# For results that are those of a rare fish.
check_rare_harvest <- function(model) {
  values <- model_values(model)
  for (species in model$species) {
    fisheries <- fishery_values(species, member_values(values, species))
    for (i in seq_along(fisheries)) {
      first <- i == 1 && species$fisheries[[i]]$season == "after_spawning"
      if (isTRUE(fisheries[[i]][["quota.floor"]] == 0) && !first) {
        fail(
          "Under this rule, the rate that a rare {species$name} meets depends on its sizes.",
          i = "Use {.fn project} for its growth, or give the fishery a {.arg rate} in place of the
               rule."
        )
      }
    }
  }
  if (has_part(model, "quota")) {
    tell(
      "These are rare fish, so a quota is at its highest {.arg rate}, and a floor closes a fishery."
    )
  }
  tell_ended(model)
}

unfished <- function(species) {
  species$fisheries <- NULL
  species
}
