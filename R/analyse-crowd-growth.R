#' Let growth slow with crowding
#'
#' Fish grow more slowly where there are many of them. A length limit that saves small
#' fish can therefore stunt them, and gain much less than a model with fixed growth
#' says. This adds density-dependent growth: the asymptotic length falls as biomass rises.
#'
#' Your growth curve was measured at some biomass, the *anchor*. In a year that starts
#' with biomass B, the asymptotic length is multiplied by
#' `(1 + gain) / (1 + gain * B / anchor)`, after Lorenzen and Enberg (2002). At the anchor, growth
#' is as you measured it. With a `gain` of 0.1, the asymptotic length is 10% higher in an almost
#' empty water, and about 8% lower at twice the anchor. Crowding can stop a fish growing, but
#' never makes it shrink. Results give each year's asymptotic length as `linf`.
#'
#' By default the anchor is the model's equilibrium biomass under the harvest, stocking
#' and barriers of year 0, so today's fishery is left as it was. **Call this on today's
#' fishery, and change the regulations afterwards.** The anchor then stays fixed. Each of
#' several linked pools has its own.
#'
#' In a [community()], a competitor's biomass is added to B, after being multiplied by a parameter
#' such as `carp_on_shad.growth`. Set that parameter before you call `crowd_growth()` if the
#' competitor was there when growth was measured, so that it counts in the anchor too.
#'
#' Steepness, the unfished recruits and [per_recruit()] all use the growth curve as you measured
#' it. [demography()] and [invasion_rate()] describe a species when it is rare, so its own biomass
#' does not slow its growth there.
#' `vignette("stunting-stocking")` works through an example.
#'
#' @param model A model of lengths from [ipm()], with von Bertalanffy growth; or a
#'   community or river of them.
#' @param gain Number: the share by which the asymptotic length would rise in an empty
#'   water. It is an assumption, so try a range. Across 190 Wisconsin lakes, male walleye
#'   showed about 0.04 at a usual density, and 0.14 at a high one.
#' @param biomass Number: the anchor in kg, in each pool, in place of the default.
#' @param species Character: the members of a community whose growth slows.
#' @return A copy of the model, with the [parameters] `crowding.growth` (the gain) and
#'   `crowding.growth_biomass` (the anchor).
#' @references
#' Lorenzen and Enberg (2002), for an asymptotic length that falls with biomass. The form used here
#' is changed from theirs, to stay positive at any biomass.
#' @examples
#' today <- ipm(
#'   von_bertalanffy(353, 0.374, sd = 15), survival = 0.6, weight = power_curve(10^-5.6, 3.31),
#'   recruit_length = normal_lengths(100, 15), maturity = 180, stock_recruit = beverton_holt(0.7),
#'   lengths = c(0, 500)
#' ) |> harvest(0.4, min_length = 200, season = "all_year")
#' options <- expand.grid(harvest.min_length = c(200, 250, 300), crowding.growth = c(0, 0.25))
#' equilibrium(crowd_growth(today, gain = 0.25), grid = options)[c(names(options), "yield", "linf")]
#' @export
crowd_growth <- function(model, gain, biomass = NULL, species = NULL) {
  model <- check_model(model)
  gain <- parameter(c("crowding", "growth"), gain, "share", "nonnegative", arg = "gain")
  if (!is.null(biomass)) check_number(biomass, "positive")
  keys <- member_keys(model, pick_species(model, species))
  lapply(model$species[keys], check_can_stunt)
  model <- replace_settings(model, keys, crowded_growth_settings, NULL)
  anchors <- if (is.null(biomass)) growth_anchors(model, keys) else rep(biomass, length(keys))
  for (i in seq_along(keys)) {
    model <- add_parameters(model, keys[i], list(gain, parameter(
      c("crowding", "growth_biomass"), anchors[[i]], "kg", "positive",
      if (is.null(biomass)) anchor_source else "user"
    )))
  }
  table <- model$parameters
  set <- is_own(table, model$species[keys]) & is_about(table, crowded_growth_settings)
  pass_gate(model, model_values(model), take_rows(table, set))
  with_named_defaults(model, unlist(lapply(model$species[keys], rival_effects, model)))
}

# The parameters for what each rival in its pool does to a member's growth, by rival.
rival_effects <- function(member, model) {
  keys <- member_keys(model, setdiff(model_species(model), member$name), member$pool)
  vapply(model$species[keys], function(rival) effect_name(rival$name, member, "growth"), "")
}

# The biomass that crowds each of these members at the equilibrium of growth as measured,
# under the management of year 0.
growth_anchors <- function(model, keys) {
  values <- in_force(model_values(model), 0)
  model$parameters$value <- unlist(values[model$parameters$name], use.names = FALSE)
  effects <- lapply(model$species[keys], rival_effects, model)
  measured <- model
  measured$parameters <- take_rows(model$parameters, !model$parameters$name %in% unlist(effects))
  needed <- "Give {.arg biomass}: the kg of fish in the water where growth was measured."
  point <- tryCatch(
    fixed_points(check_grid(check_breeding(measured), NULL)),
    riverpop_error = function(none) {
      fail("{.arg model} has no equilibrium to anchor its growth at.", i = needed, parent = none)
    }
  )
  biomass <- setNames(point$totals$biomass, names(model$species))
  if (any(biomass[keys] == 0)) {
    fail(
      "{keys[biomass[keys] == 0][1]} dies out in {.arg model}, so its growth has no anchor.",
      i = needed
    )
  }
  anchors <- biomass[keys] + vapply(effects, function(names) {
    given <- names[names %in% names(values)]
    sum(unlist(values[given]) * biomass[names(given)])
  }, 0)
  tell(
    "Growth is as measured at {pretty_number(anchors)} kg: the equilibrium
     {describe_management(model$species[[keys[1]]], values)}."
  )
  if (point$leading$modulus >= 1) {
    caution(
      "That equilibrium is unstable, so runs do not stay at it, and crowded growth will change
       them. It may still a cycle.",
      i = needed, class = "riverpop_anchor_warning"
    )
  }
  anchors
}

describe_management <- function(species, values) {
  p <- member_values(values, species)
  open <- Filter(function(own) own$start == 0, fishery_values(species, p))
  each <- vapply(open, function(own) {
    paste0(
      if (has_quota(own)) "a quota" else paste("a rate of", pretty_number(own$rate)),
      if (own$min_length > 0) paste0(" with a ", pretty_number(own$min_length), " mm limit")
    )
  }, "")
  paste0(
    if (length(each) == 0) "with no harvest" else paste("under", paste(each, collapse = " and ")),
    if (isTRUE(p[["stock.success"]] > 0)) ", as stocked"
  )
}
