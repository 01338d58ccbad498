#' Find the fixed point and its stability
#'
#' Solves for the fixed point directly, so it finds unstable points too, such as
#' the one that a cycle turns around.
#'
#' A community may have several. This returns the one with most species that no
#' absent species could invade, and among those a saddle only if it finds no other.
#' If that is unstable, a run may cycle about it, or leave for a point with fewer
#' species, which `species` can find. In
#' [linked pools][link_pools], or with over ten species, it is the point that a
#' mixture of them all tends to. A species stays out of pools that it cannot reach
#' from its start.
#'
#' Arrivals, harvest and stocking count as if long in force. Stocking must be
#' yearly, or there is no fixed point. A model with no crowding has a fixed point
#' only if it declines: zero, or the level that stocking holds.
#'
#' @inheritParams project
#' @param species Character: the only species allowed to be present.
#' @param grid A table of [parameters], to solve for each row.
#' @return A tibble by `species` and any `pool`, after any columns of `grid`:
#'   `abundance`, `biomass`, `yield`, the fish `harvested`, the wild `recruits` of
#'   each year, and three columns that describe the whole system.
#'   `modulus` is that of the Jacobian's leading eigenvalue: the factor by which
#'   a small disturbance grows in a year. The point is `stable` if that is under
#'   1. `period` is that of the disturbance's swings in years, or `NA` if it does
#'   not swing.
#' @seealso [find_cycle()], [sensitivity()], [find_threshold()]
#' @examples
#' equilibrium(gizzard_shad())
#'
#' carp <- harvest(silver_carp(), rate = 0.1, min_length = 600)
#' rates <- data.frame(harvest.rate = seq(0, 0.3, by = 0.02))
#' autoplot(equilibrium(carp, grid = rates), "yield")
#' @export
equilibrium <- function(model, species = NULL, grid = NULL) {
  if (is_scenarios(model)) {
    return(scenario_table(model, function(own) equilibrium(own, species, grid), "equilibrium"))
  }
  model <- check_breeding(check_model(model))
  allowed <- check_choices(species %||% model_species(model), model_species(model), "species")
  checked <- check_grid(model, grid, taken = c("harvested", "recruits"))
  point <- fixed_points(checked, allowed)
  warn_about_totals(model, point$totals, checked$changes)
  whole <- lapply(point$leading, rep, each = length(model$species))
  grid_table(grid, c(
    member_labels(model, times = checked$rows), point$totals[c("abundance", "biomass", "yield")],
    list(
      stable = whole$modulus < 1, modulus = whole$modulus,
      period = ifelse(whole$angle > 1e-7, 2 * pi / whole$angle, NA_real_)
    ),
    point$totals[c("harvested", "recruits")]
  ), "equilibrium", checked$model)
}

# For each row of a checked grid: the `totals` of each member, the `leading`
# eigenvalue, and with no grid what a search for a point `near` this one needs.
fixed_points <- function(grid, allowed = model_species(grid$model), stability = TRUE, near = NULL) {
  check_yearly_stocking(grid$model, grid$changes)
  settings <- list(
    allowed = as.double(model_species(grid$model) %in% allowed), stability = stability,
    near = near$point,
    slopes = near$slopes, keep_slopes = stability && length(grid$changes) == 0
  )
  values <- model_values(grid$model, grid$changes)
  flats <- lapply(river_species(grid$model), function(members) {
    is_flat_river(members, lapply(members, member_values, values = values))
  })
  shared <- list(
    settings = settings, threads = default_threads(), flats = flats,
    methods = if (grid$rows > 1) steady_methods(grid$model, values, flats)
  )
  over_grid(grid, point_chunk, shared, "Solving")
}

point_chunk <- function(task, shared, progress) {
  problem <- steady_problem(
    shared$model, task$changes, length(task$rows), task$label,
    methods = shared$methods, flats = shared$flats
  )
  out <- core_fixed_points(problem, shared$settings, shared$threads, progress, vector_engine())
  failed <- which(out$found != 0)[1]
  if (!is.na(failed)) no_fixed_point(out$found[failed], task$label(failed), shared$model, problem)
  list(
    totals = c(out$totals, out["recruits"]),
    near = if (shared$settings$keep_slopes) out[c("point", "slopes")],
    leading = if (shared$settings$stability) out[c("modulus", "angle")]
  )
}

# `reason` is a `Found` of src/core/search.h.
no_fixed_point <- function(reason, where, model, problem) {
  if (reason == 1) {
    fail(
      "{.arg model} has no single equilibrium{where}: with lambda 1 and no
       crowding, any abundance stays as it is.",
      i = "Give it a {.arg stock_recruit} curve, or use {.fn per_recruit}, {.fn demography} or
           {.fn pva}."
    )
  }
  if (reason == 3) check_mortal(read_lifetimes(problem), species_of(model))
  fail(
    "{.arg model} has no equilibrium{where} that its species cannot invade: one
     may grow without limit.",
    i = "Give each species crowding of its own, or use {.fn demography} for its growth rate."
  )
}

check_yearly_stocking <- function(model, changes) {
  check_stocking(model)
  values <- model_values(model, changes)
  every <- values[grepl("(^|\\.)stock\\.every$", names(values))]
  seldom <- names(every)[vapply(every, max, 0) > 1]
  if (length(seldom) > 0) {
    fail(
      "{.field {seldom}} must be 1: stocking less often gives a cycle, not a fixed point.",
      i = "Use {.fn project} and {.fn find_cycle}."
    )
  }
}
