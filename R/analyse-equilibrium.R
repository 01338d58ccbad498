#' Find the fixed point and its stability
#'
#' Solves for the fixed point directly, so it finds unstable points too, such as
#' the one that a cycle turns around.
#'
#' A community may have several. This returns the one with most species that no
#' absent species could invade. If that is unstable, a run may cycle about it,
#' or leave for a point with fewer species, which `species` can find.
#'
#' Arrivals, harvest and stocking count as if long in force. Stocking must be
#' yearly, or there is no fixed point. A [leslie()] model has no crowding, so its
#' fixed point is zero, or for a declining population the level that stocking
#' holds.
#'
#' @inheritParams parameters
#' @param species Character: the only species allowed to be present.
#' @param grid A table of [parameters], to solve for each row.
#' @return A tibble by `species`, after any columns of `grid`: `abundance`,
#'   `biomass` and `yield`, and three columns that describe the whole system.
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
  check_model(model)
  allowed <- check_choices(species %||% names(model$species), names(model$species), "species")
  changes <- if (!is.null(grid)) check_grid(model, grid)
  rows <- if (is.null(grid)) 1 else nrow(grid)
  progress <- new_progress("Solving")
  members <- NULL
  tables <- vector("list", rows)
  for (row in seq_len(rows)) {
    progress((row - 1) / rows)
    own <- set_values(model, take_rows(changes, row))
    members <- linear_species(check_yearly_stocking(own), members)
    point <- find_fixed_point(members, allowed, if (is.null(grid)) "" else row_label(row)(1))
    if (row == rows) warn_about_states(own, members, point$states)
    tables[[row]] <- c(
      list(species = names(members)), point_totals(members, point),
      lapply(stability(members, point), rep, length(members))
    )
  }
  new_table(
    c(lapply(grid, rep, each = length(members)), blank_weights(stack_rows(tables), model)),
    "equilibrium",
    grid = names(grid), model = model
  )
}

check_yearly_stocking <- function(model) {
  check_stocking(model)
  every <- grepl("(^|\\.)stock\\.every$", model$parameters$name) & model$parameters$value > 1
  if (any(every)) {
    fail(
      "{.field {model$parameters$name[every]}} must be 1: stocking less often
       gives a cycle, not a fixed point.",
      i = "Use {.fn project} and {.fn find_cycle}."
    )
  }
  model
}

point_totals <- function(members, point) {
  totals <- mapply(function(member, state) member$totals %*% state, members, point$states)
  list(
    abundance = unname(totals[2, ]), biomass = unname(totals[3, ]),
    yield = pmax(unname(totals[4, ]), 0)
  )
}

# Everything that follows from each species' biomass at a fixed point. Biomass
# sets crowding, and so each recruit's lifetime totals, and so the recruits that
# this biomass needs. `gain` is the recruits that one recruit is replaced by.
point_at <- function(members, biomass) {
  input <- function(f) vapply(members, function(member) f(member$inputs), 0)
  on_survival <- input(function(own) exp(-sum(own$on_survival * biomass)))
  lives <- Map(lifetime_state, members, on_survival)
  each <- mapply(function(member, life) pmax(member$totals %*% life, 0), members, lives)
  recruits <- ifelse(biomass > 0, biomass / each[3, ], 0)
  pressure <- input(function(own) sum(own$on_recruits * recruits * each[1, ] / 1000))
  stocked <- input(function(own) own$stocked)
  log_gain <- log(input(function(own) own$age0_survival) * each[1, ]) - pressure
  fed <- stocked > 0
  log_gain[fed] <- log(exp(log_gain[fed]) + stocked[fed] / recruits[fed])
  list(
    biomass = biomass, states = Map(`*`, lives, recruits), on_survival = on_survival,
    on_recruits = exp(-pressure), log_gain = log_gain
  )
}

# Tries sets of species from the largest down, for one that the rest cannot invade.
find_fixed_point <- function(members, allowed, where = "") {
  gain_alone <- point_at(members, numeric(length(members)))$log_gain
  if (any(abs(gain_alone) < 1e-10) && !has_crowding(members)) {
    fail(
      "{.arg model} has no single equilibrium{where}: with lambda 1 and no
       crowding, any abundance stays as it is.",
      i = "Use {.fn demography} or {.fn pva}."
    )
  }
  viable <- which(names(members) %in% allowed & gain_alone > 1e-10)
  for (size in rev(seq(0, length(viable)))) {
    for (chosen in utils::combn(length(viable), size, simplify = FALSE)) {
      point <- solve_for_species(members, viable[chosen])
      if (!is.null(point) && all(point$log_gain[setdiff(viable, viable[chosen])] < 1e-9)) {
        return(point)
      }
    }
  }
  fail(
    "{.arg model} has no equilibrium{where} that its species cannot invade: one
     may grow without limit.",
    i = "Give each species crowding of its own, or use {.fn demography} for its growth rate."
  )
}

has_crowding <- function(members) {
  any(unlist(lapply(members, function(own) own$inputs[c("on_recruits", "on_survival")])) > 0)
}

# A fixed point with just these species `present`, or NULL.
solve_for_species <- function(members, present) {
  biomass <- numeric(length(members))
  if (length(present) == 0) {
    return(point_at(members, biomass))
  }
  alone <- vapply(present, biomass_alone, 0, members = members)
  if (length(present) == 1) {
    return(if (!is.na(alone)) refine_point(members, replace(biomass, present, alone)))
  }
  alone[is.na(alone)] <- max(alone, 1, na.rm = TRUE)
  # Start from all species common, then from each rare in turn, then all rare.
  starts <- rbind(0.5, 1 - 0.99 * diag(length(present)), 0.01)
  for (start in seq_len(nrow(starts))) {
    point <- refine_point(members, replace(biomass, present, alone * starts[start, ]))
    if (!is.null(point)) break
  }
  point
}

# Brackets the biomass of one species on its own, or gives NA if it has no limit.
biomass_alone <- function(index, members) {
  gain <- function(log_biomass) {
    biomass <- replace(numeric(length(members)), index, exp(log_biomass))
    max(point_at(members, biomass)$log_gain[[index]], -1e3)
  }
  for (top in seq(0, 100, by = 5)) {
    if (gain(top) < 0) {
      return(exp(stats::uniroot(gain, top - c(5, 0), extendInt = "downX", tol = 1e-3)$root))
    }
  }
  NA_real_
}

# Newton's method on the species that have biomass, or NULL if it finds no point
# where all of them do. The equations are nearly linear in biomass itself, so
# steps are taken in that, and cut short before they reach zero.
refine_point <- function(members, biomass) {
  present <- which(biomass > 0)
  least <- biomass[present] * 1e-12
  for (iteration in 1:80) {
    point <- point_at(members, biomass)
    error <- point$log_gain[present]
    if (!all(is.finite(error)) || any(biomass[present] < least)) break
    if (all(abs(error) < 1e-13)) {
      return(point)
    }
    slopes <- vapply(present, function(i) {
      nudged <- point_at(members, replace(biomass, i, biomass[i] * (1 + 1e-6)))
      (nudged$log_gain[present] - error) / 1e-6
    }, error)
    step <- tryCatch(solve(slopes, -error), error = function(singular) NA)
    if (anyNA(step)) break
    if (all(abs(step) < 1e-12) || iteration > 60 && all(abs(error) < 1e-10)) {
      return(point)
    }
    biomass[present] <- biomass[present] * (1 + pmin(pmax(step, -0.9), 9))
  }
  if (isTRUE(all(abs(error) < 1e-11))) point
}

stability <- function(members, point) {
  rows <- lapply(seq_along(members), function(i) {
    own <- members[[i]]
    state <- point$states[[i]]
    survivors <- point$on_survival[[i]] * drop(own$step %*% state)
    recruits <- own$recruit * own$inputs$age0_survival * point$on_recruits[[i]] *
      sum(own$totals["age0", ] * state)
    do.call(cbind, lapply(seq_along(members), function(j) {
      totals <- members[[j]]$totals
      feedback <- outer(survivors, totals["biomass", ]) * own$inputs$on_survival[[j]] +
        outer(recruits, totals["age0", ]) * own$inputs$on_recruits[[j]] / 1000
      direct <- if (i == j) year_matrix(own, point$on_survival[[i]], point$on_recruits[[i]]) else 0
      direct - feedback
    }))
  })
  leading <- eigen(do.call(rbind, rows), symmetric = FALSE, only.values = TRUE)$values[1]
  angle <- abs(Arg(leading))
  list(
    stable = Mod(leading) < 1, modulus = Mod(leading),
    period = if (angle > 1e-7) 2 * pi / angle else NA_real_
  )
}
