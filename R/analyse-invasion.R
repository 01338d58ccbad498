#' Can a species invade?
#'
#' Says whether a few newcomers would increase among the species already there. The answer is
#' `lambda`, next year's number of invaders over this year's while they are still rare. Above 1
#' they can invade, and under 1 the residents keep them out.
#'
#' The residents are run without the invader, from the model's own start, until they settle at a
#' steady level or into a cycle. Harvest and the residents' stocking are included whatever year
#' they start in, but a fishery with an `end` is taken to be over. The invader is not stocked.
#' With no residents, the result is the `lambda` of [demography()].
#'
#' The invader's yearly rate of increase is averaged, on a log scale, over the last two thirds of
#' `years`. Years near either end of that span get less weight, so that a part-finished cycle of
#' the residents does not bias the average.
#'
#' @inheritParams parameters
#' @param invader Character: one or more species, each taken in turn. The
#'   default is all.
#' @param years Whole number of years to run, 30 or more. A warning says when
#'   more are needed.
#' @param pool String: one of the [linked pools][link_pools] to invade on its own,
#'   with no moves. By default the invader is spread over the whole river.
#' @return A table with a row for each `invader`, and its `lambda`.
#' @seealso [find_threshold()], for the competition at which `lambda` is 1.
#' @examples
#' invasion_rate(shad_carp(carp_on_shad = 0.1, shad_on_carp = 1e-3))
#' @export
invasion_rate <- function(model, invader = NULL, years = 2400, pool = NULL) {
  model <- lone_pool(check_breeding(check_model(model)), pool)
  species <- model_species(model)
  invader <- check_choices(invader %||% species, species, "invader")
  years <- check_size(years, "years")
  if (years < 30) fail("{.arg years} must be 30 or more, not {years}.")
  if (length(species) == 1) check_rare_harvest(model)
  lambda <- vapply(invader, function(name) {
    if (length(species) == 1) {
      return(birth_schedules(model)[[1]]$lambda)
    }
    rare_growth(model, name, years)
  }, 0, USE.NAMES = FALSE)
  new_table(list(invader = invader, lambda = lambda), "invasion")
}

rare_growth <- function(model, invader, years) {
  own <- species_of(model) == invader
  model <- replace_settings(model, names(model$species)[own], "stock", NULL)
  check_stocking(model)
  values <- long_run_values(model)
  problem <- make_problem(model, values, years, methods = choose_methods(model, values, 1L, years))
  # So few that nothing responds to them.
  rare <- 1e-50
  problem$species[[invader]]$pools <- lapply(
    problem$species[[invader]]$pools, replace, "start_abundance", rare
  )
  problem$species[[invader]]$held_at <- rare
  out <- run_engine(
    problem, c("abundance", "linf"), years %/% 3L, series = TRUE,
    progress = new_progress("Invading")
  )
  # The invader's mesh is judged as in demography(). Here its few fish are old
  # only when it is failing anyway.
  stable <- attr(birth_schedules(model), "stable")
  escaped <- ifelse(own, stable$escaped / pmax(stable$survivors, 1e-300), out$summary$escaped)
  warn_about_mesh(model, at_fastest_growth(model, values, out$summary$linf), escaped)
  overflowed <- out$summary$abundance == Inf
  if (any(overflowed)) {
    fail(
      "{unique(species_of(model)[overflowed])} in {.arg model} grew without limit, so
       the residents never settle.",
      i = "Give each resident crowding of its own."
    )
  }
  growth <- matrix(out$series$abundance, ncol = length(model$species))
  growth <- rowSums(growth[, own, drop = FALSE]) / rare
  if (all(halves(growth)$late == 0)) {
    return(0)
  }
  # In a year with eggs but no fish to count, the invader is not rescaled.
  logs <- log(growth + (growth == 0))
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
