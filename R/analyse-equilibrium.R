#' Where a population settles
#'
#' Gives the abundance, biomass and yield that a model holds in the long run, when every
#' year is an average one. Use it to compare regulations: give it a named list of models,
#' or a `grid` of settings.
#'
#' At this *equilibrium*, the population is the same from one year to the next. It is calculated
#' directly, without a run, so it is found even if it is not *stable*. A population does not stay
#' at an unstable equilibrium: a run from [project()] cycles about it, or moves away.
#'
#' Start years are ignored: every species has arrived, and all harvest and stocking have been
#' going on for a long time. A fishery with an `end` is taken to be over. Stocking must happen
#' every year.
#'
#' A model with no density dependence has an equilibrium only if its wild population declines.
#' That equilibrium is zero, or the level that stocking keeps up.
#'
#' @section When there is more than one equilibrium:
#' **Competing species** may have several, such as one with both species and one with each alone.
#' You get one that no absent species could invade. To see an equilibrium with fewer species, name
#' those in `species`.
#'
#' * In one pool, with up to ten species, the combinations of species are tried. You get the one
#'   with most species, with a preference for an equilibrium that a run can reach.
#' * In linked pools, with over ten species, or with more complex management (such as a quota,
#'   several fisheries or [crowded growth][crowd_growth]), not every combination is tried. The
#'   search starts with all the species present, and returns the equilibrium that they move
#'   towards.
#'
#' In [linked pools][link_pools], a species is absent from any pool that it cannot reach from the
#' pools where it starts.
#'
#' **A quota** may be sustainable for a healthy stock, and yet stop a depleted stock from
#' recovering. You get the healthy equilibrium. A warning says if there is a depleted one too, or
#' if the quota cannot be met at all.
#'
#' @inheritParams project
#' @param species Character: the only species allowed to be present.
#' @param grid A table of [parameters], to solve for each row.
#' @return A tibble by `species` and any `pool`, after any columns of `grid`. It has
#'   `abundance`, `biomass`, `yield`, `harvested`, `recruits`, `stocked`, `legal` and
#'   `exploitation`, each for one year. Where the model has them, it also has `quota_met`, `cost`,
#'   `linf`, the counts by size and the males' totals. [project()] explains each.
#'   `tidy(result, by_fishery = TRUE)` gives each fishery's catch.
#'
#'   Three more columns say what happens if the population is pushed a little away from the
#'   equilibrium. `modulus` is the factor by which that gap is multiplied each year: at 0.9 it
#'   shrinks by 10% a year. The equilibrium is `stable` if the modulus is under 1. `period` is the
#'   number of years between peaks as the population swings about it, or `NA` if it does not
#'   swing.
#' @seealso [find_cycle()], [sensitivity()], [find_threshold()]
#' @references
#' Caswell (2001). *Matrix Population Models: Construction, Analysis, and Interpretation*, 2nd
#' edition. Sinauer.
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
  checked <- check_grid(model, grid, taken = c("harvested", "recruits", "stocked"))
  tell_ended(checked$model, checked$changes)
  point <- fixed_points(checked, allowed)
  warn_about_point(checked, point)
  whole <- lapply(point$leading, rep, each = length(model$species))
  grid_table(grid, c(
    member_labels(model, times = checked$rows), point$totals[c("abundance", "biomass", "yield")],
    list(
      stable = whole$modulus < 1, modulus = whole$modulus,
      period = ifelse(whole$angle > 1e-7, 2 * pi / whole$angle, NA_real_)
    ),
    point_columns(checked$model, point$totals)[-(1:3)]
  ), "equilibrium", checked$model, fisheries = point$fisheries)
}

#' @export
print.riverpop_equilibrium <- function(x, ...) {
  # What managers ask about comes first, as a console shows only a few columns.
  table <- tibble::as_tibble(as.list(x)[seq_along(x)])
  empty <- vapply(table, function(column) all(is.na(column)), NA) & nrow(table) > 0
  last <- names(table) %in% c("stable", "modulus", "period", "legal")
  idle <- names(table) %in% c("stocked", "legal") & !vapply(table, function(x) any(!x %in% 0), NA)
  print(table[order(last + 2 * (empty | idle))], ...)
  at_first(table[["stable"]] %in% FALSE, function(row, value) {
    say("Row ", row, " is unstable: runs cycle about it, or leave it.")
  })
  invisible(x)
}

point_columns <- function(model, totals) {
  c(totals[point_reports], managed_columns(totals, model, seq_along(model$species)))
}

# For each row of a checked grid: the `totals` of each member, those of its `fisheries`,
# the `leading` eigenvalue, and with no grid what a search for a point `near` this one needs.
fixed_points <- function(grid, allowed = model_species(grid$model), stability = TRUE, near = NULL) {
  model <- grid$model
  check_yearly_stocking(model, grid$changes)
  values <- model_values(model, grid$changes)
  shortcut <- by_balance(model, values)
  crowded <- has_crowding(model, values)
  settings <- list(
    by_balance = shortcut, allowed = allowed, stability = stability || !shortcut && !crowded,
    near = near$point, slopes = near$slopes, depleted = stability && has_part(model, "quota"),
    keep_slopes = shortcut && stability && length(grid$changes) == 0
  )
  shared <- list(
    settings = settings, threads = default_threads(), crowded = crowded,
    methods = if (shortcut && grid$rows > 1) steady_methods(model, values)
  )
  over_grid(grid, point_chunk, shared, "Solving")
}

point_chunk <- function(task, shared, progress) {
  model <- shared$model
  wanted <- c(point_reports, "eggs", "survivors", "escaped", managed_reports(model))
  solve <- function(changes, rows, settings, methods = NULL) {
    out <- solve_points(
      model, changes, rows, wanted, settings, task$label, methods, shared$threads, progress
    )
    # With nothing to set its size, a population that holds steady would at any size.
    neutral <- !shared$crowded && !settings$by_balance
    if (neutral) {
      out$outcome[out$outcome == 0 & abs(out$modulus - 1) < 1e-8] <- 1 + has_part(model, "stock")
    }
    out
  }
  out <- solve(task$changes, length(task$rows), shared$settings, shared$methods)
  for (row in which(out$outcome != 0)) {
    changes <- terms_for(task$changes, row)
    # The plain step has the last word on a point that the shortcut misses.
    again <- if (shared$settings$by_balance && shared$crowded && out$outcome[row] == 2) {
      solve(changes, 1L, replace(shared$settings, "by_balance", FALSE))
    }
    if (!identical(again$outcome, 0)) {
      no_fixed_point(out$outcome[row], task$label(row), model, changes)
    }
    cells <- length(model$species) * (row - 1) + seq_along(model$species)
    out$reports <- Map(replace, out$reports, list(cells), again$reports[names(out$reports)])
    for (name in c("modulus", "angle")) out[[name]][row] <- again[[name]]
    out$point <- NULL
  }
  values <- long_run_values(model, task$changes)
  list(
    totals = c(out$reports, if (shared$settings$depleted) out["depleted"]),
    fisheries = fishery_columns(out$reports, model, values),
    near = if (!is.null(out$point)) out[c("point", "slopes")],
    leading = if (shared$settings$stability) out[c("modulus", "angle")]
  )
}

warn_about_point <- function(grid, point) {
  model <- grid$model
  totals <- point$totals
  warn_about_totals(model, totals, grid$changes)
  warn_about_stocking(model, totals)
  doubt <- function(bad, ...) {
    at_first(bad, function(cell, value) {
      names <- c(cell_words(model, bad), value = value, totals = list(totals))
      caution(..., class = "riverpop_quota_warning", .envir = list2env(names))
    })
  }
  doubt(
    totals[["short"]] > 0,
    "The quota on {whose} cannot be met{where}: the fishery ends at its highest {.arg rate},
     landing {value(totals$yield)} kg ({value(totals$harvested)} fish) a year.",
    i = "{.fn find_threshold} gives the largest quota that lasts, with {.code of = \"quota_met\"}."
  )
  doubt(
    totals[["depleted"]] < 0.999 * totals$abundance & totals[["short"]] == 0,
    "The quota on {whose} holds a healthy stock of {value(totals$abundance)} fish{where}, but would
     keep a depleted one at {value(totals$depleted)}. A few poor years could tip it there.",
    i = "Lower the quota or its highest {.arg rate}, or use a {.fn harvest_rule}. {.fn pva} gives
         the risk."
  )
}

# `reason` is an `Outcome` of src/core/long-run/balance/search.h.
no_fixed_point <- function(reason, where, model, changes) {
  if (reason == 1) {
    fail(
      "{.arg model} has no single equilibrium{where}: with lambda 1 and no
       crowding, any abundance stays as it is.",
      i = "Give it a {.arg stock_recruit} curve, or use {.fn per_recruit}, {.fn demography} or
           {.fn pva}."
    )
  }
  check_mortal(read_lifetimes(steady_problem(model, changes)), species_of(model))
  fail(
    "{.arg model} has no equilibrium{where} that its species cannot invade: one
     may grow without limit.",
    i = "Give each species crowding of its own, or use {.fn demography} for its growth rate."
  )
}

check_yearly_stocking <- function(model, changes) {
  check_stocking(model)
  values <- model_values(model, changes)
  every <- values_about(values, "stock.every")
  seldom <- names(every)[vapply(every, max, 0) > 1]
  if (length(seldom) > 0) {
    fail(
      "{.field {seldom}} must be 1: stocking less often gives a cycle, not a fixed point.",
      i = "Use {.fn project} and {.fn find_cycle}."
    )
  }
}
