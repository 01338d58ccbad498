#' How much each parameter matters
#'
#' The sensitivity is the change in the result for a unit change in a parameter.
#' The elasticity is the percentage change for a change of 1%, and so can be
#' compared between parameters.
#'
#' Each is a finite difference of the exact solution, good to about six digits,
#' with every other parameter held fixed. In a [leslie()] model that includes
#' age-0 survival and the number of classes. For the whole numbers `maturity`
#' and `classes` it is the effect of adding one. Parameters of the start have no
#' effect in the long run. An equilibrium need not be stable: see
#' [equilibrium()].
#'
#' @inheritParams parameters
#' @param of String: `"abundance"`, `"biomass"` or `"yield"` at [equilibrium()],
#'   or `"lambda"` at low density. The default is abundance where density
#'   matters, and otherwise lambda.
#' @param species Character: whose result to report. The default is all.
#' @return A tibble, by species and largest elasticity first: `parameter`,
#'   `sensitivity`, `elasticity`, `species`. The elasticity is `NA` where the
#'   result is zero. Both are `NA` for `stock.every` at an equilibrium.
#' @seealso [rank_sensitivity()], for parameters that vary widely.
#' @examples
#' autoplot(sensitivity(gizzard_shad()))
#' sensitivity(walleye("swanson"))
#' @export
sensitivity <- function(model, of = NULL, species = NULL) {
  check_model(model)
  species <- check_choices(species %||% names(model$species), names(model$species), "species")
  members <- linear_species(model)
  of <- of %||% if (has_crowding(members)) "abundance" else "lambda"
  check_choice(of, c("abundance", if (has_weight(model)) c("biomass", "yield"), "lambda"))
  result <- if (of == "lambda") {
    lambda_near(model, members)
  } else {
    equilibrium_near(model, members, of)
  }
  base <- result(model)
  table <- model$parameters
  progress <- new_progress("Differentiating")
  slopes <- vapply(seq_along(table$name), function(row) {
    progress((row - 1) / length(table$name))
    parameter_slope(model, take_rows(table, row), result, base, of)
  }, base)
  slopes <- matrix(slopes, length(base), dimnames = list(names(model$species)))
  tables <- lapply(species, function(name) {
    level <- base[[match(name, names(model$species))]]
    slope <- slopes[name, ]
    elasticity <- ifelse(slope == 0, 0, slope * table$value / level)
    if (level == 0) elasticity[] <- NA
    take_rows(list(
      parameter = table$name, sensitivity = slope, elasticity = elasticity,
      species = rep(name, length(slope))
    ), order(-abs(elasticity)))
  })
  new_table(stack_rows(tables), "sensitivity", of = of)
}

# These two return the result as a function of a model close to this one.
lambda_near <- function(model, members) {
  if (!is_a(model, "leslie")) {
    warn_about_states(model, members)
    return(function(nearby) {
      vapply(linear_species(nearby, members), function(own) spectral_radius(year_matrix(own)), 0)
    })
  }
  function(nearby) life_growth(life_table(nearby))$lambda
}

equilibrium_near <- function(model, members, of) {
  check_yearly_stocking(model)
  point <- find_fixed_point(members, names(members))
  warn_about_states(model, members, point$states)
  if (all(point$biomass == 0)) {
    tell("Every species dies out. Use {.code of = \"lambda\"} to see what would help.")
  }
  function(nearby) {
    changed <- linear_species(nearby, members)
    moved <- refine_point(changed, point$biomass) %||% find_fixed_point(changed, names(changed))
    point_totals(changed, moved)[[of]]
  }
}

parameter_slope <- function(model, parameter, result, base, of) {
  name <- parameter$name
  timing <- parameter$unit == "year" || grepl("(^|\\.)start\\.", name)
  if (timing || parameter$value == Inf) {
    return(0 * base)
  }
  if (grepl("(^|\\.)stock\\.(every|after)$", name)) {
    return(base * if (of == "lambda") 0 else NA)
  }
  if (is_a(model, "leslie")) model$species[[1]]$held_classes <- life_table(model)$classes
  at <- function(step) {
    value <- parameter$value + step
    if (!in_domain(value, parameter$kind)) {
      return(NULL)
    }
    tryCatch(
      result(set_values(model, setNames(list(value), name))),
      riverpop_error = function(invalid) NULL
    )
  }
  slope <- if (domains[[parameter$kind]]$whole) {
    at(1) - base
  } else {
    finite_difference(at, base, difference_step(at, base, parameter$value))
  }
  if (length(slope) == 0) {
    fail("{.field {name}} cannot be changed either way, so it has no sensitivity.")
  }
  slope
}

# A parameter at zero has no scale of its own, so a trial step finds one.
difference_step <- function(at, base, value) {
  if (value != 0) {
    return(1e-5 * abs(value))
  }
  change <- abs((at(1e-9) %||% at(-1e-9)) / base - 1)
  min(1e-9 * 1e-5 / max(change[base != 0], 0), 1e-5)
}

# Second order: central, or one-sided where `at()` gives NULL on one side.
finite_difference <- function(at, base, step) {
  up <- at(step)
  down <- at(-step)
  if (is.null(up)) {
    (3 * (base - down) + (at(-2 * step) - down)) / (2 * step)
  } else if (is.null(down)) {
    (3 * (up - base) - (at(2 * step) - up)) / (2 * step)
  } else {
    (up - down) / (2 * step)
  }
}
