#' Growth rate of a rare invader
#'
#' Runs the other species without the invader until they settle, whether on a
#' point or a cycle, and measures how fast a vanishingly rare invader would grow
#' among them. It can invade if `lambda` exceeds 1.
#'
#' The first third of `years` is left out, and the rest averaged with weights
#' that taper to both ends, so that a part-finished cycle adds no bias.
#' Residents begin from the model's own start. Harvest and the residents'
#' stocking count as if long in force, and the invader is not stocked. With no
#' residents, the result is the `lambda` of [demography()].
#'
#' @inheritParams parameters
#' @param invader Character: one or more species, each taken in turn. The
#'   default is all.
#' @param years Whole number of years to run, 30 or more. A warning says when
#'   more are needed.
#' @return A tibble: `invader`, `lambda`.
#' @seealso [find_threshold()], for the competition at which `lambda` is 1.
#' @examples
#' invasion_rate(shad_carp(carp_on_shad = 0.1, shad_on_carp = 1e-3))
#' @export
invasion_rate <- function(model, invader = NULL, years = 2400) {
  check_model(model)
  species <- names(model$species)
  invader <- check_choices(invader %||% species, species, "invader")
  years <- check_size(years, "years")
  if (years < 30) fail("{.arg years} must be 30 or more, not {years}.")
  lambda <- vapply(invader, function(name) {
    if (length(species) == 1) {
      return(birth_schedules(model)[[1]]$lambda)
    }
    rare_growth(in_long_run(model), name, years)
  }, 0, USE.NAMES = FALSE)
  new_table(list(invader = invader, lambda = lambda), "invasion")
}

rare_growth <- function(model, invader, years) {
  rare <- model$species[[invader]]
  model <- drop_parameters(model, paste0(rare$prefix, "stock."))
  check_stocking(model)
  values <- model_values(model, setNames(list(1), paste0(rare$prefix, "start.abundance")))
  for (through in c("recruits", "survival")) {
    values[vapply(model$species, effect_name, "", from = rare, through = through)] <- 0
  }
  problem <- make_problem(model, values, years)
  problem$species[[invader]]$rare <- TRUE
  out <- run_engine(problem, years %/% 3L, series = TRUE, progress = new_progress("Invading"))
  # The invader's mesh is judged as in demography(). Here its few fish are old
  # only when it is failing anyway.
  own <- names(model$species) == invader
  escaped <- replace(out$summary$escaped, own, escaped_shares(linear_species(model)[own]))
  warn_about_mesh(model, values, escaped)
  overflowed <- out$summary$abundance == Inf
  if (any(overflowed)) {
    fail(
      "{names(model$species)[overflowed]} in {.arg model} grew without limit, so
       the residents never settle.",
      i = "Give each resident crowding of its own."
    )
  }
  growth <- matrix(out$series$abundance, ncol = length(model$species))
  logs <- log(growth[, own])
  if (any(logs == -Inf)) {
    return(0)
  }
  if (abs(diff(vapply(halves(logs), tapered_mean, 0))) > 1e-3) {
    caution("The growth of {invader} had not settled to three decimals: give more {.arg years}.")
  }
  exp(tapered_mean(logs))
}

# Weights that vanish smoothly at both ends (a weighted Birkhoff average).
tapered_mean <- function(x) {
  position <- seq_along(x) / (length(x) + 1)
  stats::weighted.mean(x, exp(-1 / (position * (1 - position))))
}
