#' How much each parameter matters
#'
#' Changes each parameter slightly in turn, and reports how far a result moves. Use it to see
#' which assumption your answer rests on, or which rate management should aim at.
#'
#' Read the *elasticity* first. It is the percentage change in the result for a 1% rise in the
#' parameter, so parameters can be compared. An elasticity of 2 for survival means that 1% more
#' survival (0.505 in place of 0.5) gives 2% more fish. The *sensitivity* is the change in the
#' result for each unit of the parameter, such as the extra fish for each mm of `growth.linf`.
#'
#' Everything else stays as it was. That includes the `a` and `b` of any stock-recruit curve, and
#' in a [leslie()] model the age-0 survival and the number of ages. For whole numbers, such as the
#' age at `maturity` or `classes`, you get the effect of adding one. The starting fish, and years
#' such as `harvest.start`, get 0, since these are long-run results. Values are finite
#' differences, good to about six digits.
#'
#' Some populations never settle at their equilibrium, so its sensitivity may not describe them.
#' You get a message if runs cycle about the equilibrium, and a warning if they move away from it.
#'
#' @inheritParams parameters
#' @param of String: the result to measure.
#'
#'   * From [equilibrium()]: `"abundance"`, `"biomass"`, `"yield"`, `"harvested"`, `"recruits"`,
#'     or another number that the model has there, such as `"psd"`.
#'   * From [demography()]: `"lambda"` or `"r0"`.
#'   * From [per_recruit()]: `"spr"`, `"yield_per_recruit"`, `"mean_length"` or `"mean_weight"`.
#'
#'   The default is abundance for a model with crowding, and otherwise lambda, the yearly rate of
#'   increase.
#' @param species Character: whose result to report. The default is all.
#' @param pool String: one of the [linked pools][link_pools], whose result to
#'   report. The default is the whole river.
#' @return A table, by species and largest elasticity first: `parameter`,
#'   `sensitivity`, `elasticity`, `species`. The elasticity is `NA` where the
#'   result is zero. For a result of [equilibrium()], both are `NA` for `stock.every`, since an
#'   equilibrium needs stocking every year.
#' @seealso [rank_sensitivity()], for parameters that vary widely.
#' @references
#' Caswell (2001). *Matrix Population Models: Construction, Analysis, and Interpretation*, 2nd
#' edition. Sinauer.
#' @examples
#' autoplot(sensitivity(gizzard_shad()))
#' sensitivity(walleye("swanson"))
#' @export
sensitivity <- function(model, of = NULL, species = NULL, pool = NULL) {
  model <- hold_classes(hold_curves(check_model(model), all = TRUE))
  species <- check_choices(species %||% model_species(model), model_species(model), "species")
  of <- check_choice(
    of %||% if (has_crowding(model)) "abundance" else "lambda",
    setdiff(measures_of(model), "quota_met"), "of"
  )
  if (!is.null(pool)) pool <- check_string(pick_pools(model, pool), "pool")
  near <- check_measure(model, of, "Compare runs with {.fn scan_parameters} instead.")
  result <- function(changes, rows) measure_rows(model, changes, rows, of, pool, near)
  base <- result(list(), 1L)[, 1]
  if (!is.null(near) && all(near$point == 0)) {
    tell("Every species dies out. Use {.code of = \"lambda\"} to see what would help.")
  }
  slopes <- parameter_slopes(model$parameters, result, base, of)
  # To change a parameter in every pool is to change it in each.
  pooled <- pooled_names(model)
  common <- vapply(river_parameters(model)$name, function(name) {
    rowSums(slopes[, pooled %in% name, drop = FALSE])
  }, base, USE.NAMES = FALSE)
  slopes <- cbind(matrix(common, length(base)), slopes)
  table <- parameters(model)
  tables <- lapply(match(species, model_species(model)), function(i) {
    slope <- slopes[i, ]
    elasticity <- ifelse(slope == 0, 0, slope * table$value / base[i])
    if (!isTRUE(base[i] != 0)) elasticity[] <- NA
    take_rows(list(
      parameter = table$name, sensitivity = slope, elasticity = elasticity,
      species = rep(model_species(model)[i], length(slope))
    ), order(-abs(elasticity)))
  })
  new_table(stack_rows(tables), "sensitivity", of = of, model = model)
}

# Keeps the number of classes from jumping while a derivative is taken.
hold_classes <- function(model) {
  values <- model_values(model)
  model$species <- lapply(model$species, function(species) {
    c(species, list(held_classes = count_classes(species, member_values(values, species))))
  })
  model
}

# A matrix with a row for each species and a column for each parameter. Steps are
# second order: central, or one-sided where a parameter can move only one way.
parameter_slopes <- function(table, result, base, of) {
  slopes <- matrix(0, length(base), length(table$name))
  scheduled <- is_about(table, c("stock.every", "stock.after"))
  if (!of %in% c(growth_measures, names(recruit_measures))) slopes[, scheduled] <- NA
  timing <- table$unit == "year" | table$part == "start"
  used <- which(!scheduled & !timing & table$value < Inf)
  at <- function(rows, steps) nudged_results(take_rows(table, rows), steps, result, length(base))
  whole <- used[vapply(domains[table$kind[used]], `[[`, NA, "whole")]
  slopes[, whole] <- at(whole, 1) - base
  used <- setdiff(used, whole)
  step <- 1e-5 * abs(table$value[used])
  # A parameter at zero has no scale of its own, so a trial step finds one.
  change <- abs(at(used[step == 0], 1e-9) / base - 1)
  change[!is.finite(change)] <- 0
  step[step == 0] <- pmin(1e-14 / apply(change, 2, max), 1e-5)
  each <- function(x) rep(x, each = length(base))
  up <- at(used, step)
  down <- at(used, -step)
  slopes[, used] <- (up - down) / each(2 * step)
  side <- is.na(down[1, ]) - is.na(up[1, ])
  edge <- which(side != 0)
  first <- ifelse(each(side[edge] > 0), up[, edge], down[, edge])
  second <- at(used[edge], 2 * (side * step)[edge])
  slopes[, used[edge]] <- (3 * (first - base) - (second - first)) / each(2 * (side * step)[edge])
  slopes
}

# The result with each of these parameters moved in turn, or NA where it cannot be.
nudged_results <- function(table, steps, result, size) {
  moved <- table$value + steps
  # All go to the core together. If a rate refuses one, halving finds which.
  solve <- function(rows) {
    changes <- lapply(rows, function(own) ifelse(rows == own, moved[own], table$value[own]))
    found <- unless_refused(result(setNames(changes, table$name[rows]), length(rows))) %||%
      if (length(rows) == 1) matrix(NA_real_, size)
    found %||% do.call(cbind, lapply(split_evenly(length(rows), 2), function(i) solve(rows[i])))
  }
  out <- matrix(NA_real_, size, length(moved))
  valid <- which(as.logical(mapply(in_domain, moved, table$kind)))
  for (rows in split(valid, seq_along(valid) %/% 40)) out[, rows] <- solve(rows)
  out
}
