#' Growth rate, generation time and structure at low density
#'
#' Describes each species on its own, too rare to be crowded. Harvest counts, as
#' if it had always been in force; stocking does not.
#'
#' There are several definitions of generation time, and all are returned.
#'
#' | `generation` | Definition |
#' |---|---|
#' | `"replacement"` | Years to grow R0-fold: `log(r0) / log(lambda)`, or its limit at lambda 1 |
#' | `"cohort"` | Mean age at which one cohort lays its eggs |
#' | `"parents"` | Mean age of parents, by eggs, in the stable population |
#' | `"peak"` | The age that lays most eggs in the stable population. Threat categories use it |
#'
#' @inheritParams parameters
#' @param generation String: the definition to report as `generation_time`.
#' @param x A result of `demography()`.
#' @param what String: `"state"` for a row for each length bin or class, or
#'   `"age"` for a row for each age.
#' @param ... Not used.
#' @return A list with, for each of `species`, the yearly growth rate `lambda`,
#'   the lifetime offspring `r0` and the `generation_time` in years (`NA` if it
#'   has no offspring). `glance()` gives them as a table, with every definition.
#'
#'   `tidy()` gives the `stable` distribution (summing to 1), the
#'   `reproductive_value` (1 for an egg of a Leslie model, or for the average
#'   recruit of an IPM) and the `egg_share` of the stable population. `age` is
#'   the age at spawning, which for a Leslie model is the class number.
#' @examples
#' lake <- demography(walleye("swanson"))
#' lake
#' tidy(lake)
#' autoplot(demography(gizzard_shad()), "age")
#' @export
demography <- function(model, generation = "replacement") {
  check_model(model)
  check_choice(generation, names(generation_labels))
  schedules <- birth_schedules(model)
  rates <- stack_rows(Map(function(schedule, name) {
    c(list(species = name), schedule[c("lambda", "r0")], generation_times(schedule))
  }, schedules, names(schedules)))
  label <- function(tables) {
    stack_rows(Map(function(table, name) {
      c(list(species = rep(name, length(table$stable))), table)
    }, tables, names(schedules)))
  }
  by_age <- label(lapply(schedules, age_structure))
  by_state <- by_age
  if (!is_a(model, "leslie")) {
    by_state <- label(Map(length_structure, schedules, model$species))
    warn_about_states(model, lapply(schedules, `[[`, "member"))
  }
  new_object(list(
    species = rates$species, lambda = rates$lambda, r0 = rates$r0,
    generation_time = rates[[generation]], generation = generation,
    rates = rates, state = by_state, age = by_age
  ), "demography")
}

generation_labels <- c(
  replacement = "years to grow by R0", cohort = "mean age of a cohort's spawning",
  parents = "mean age of parents", peak = "age that lays most eggs"
)

# For each species: lambda, R0, and by age the share `alive` and their `births`.
birth_schedules <- function(model) {
  if (is_a(model, "leslie")) {
    life <- life_table(model)
    alive <- cumprod(c(1, life$net_survival[-life$classes]))
    schedule <- list(
      lambda = life_growth(life)$lambda, r0 = sum(alive * life$fecundity),
      alive = alive, births = alive * life$fecundity
    )
    return(setNames(list(schedule), names(model$species)))
  }
  lapply(linear_species(model), function(member) {
    c(low_density_rates(member), cohort_by_age(member), list(member = member))
  })
}

low_density_rates <- function(member) {
  list(
    lambda = spectral_radius(year_matrix(member)),
    r0 = max(member$inputs$age0_survival * sum(member$totals["age0", ] * lifetime_state(member)), 0)
  )
}

# Follows one recruit until it has faded, and so have its descendants' claims on
# the stable population.
cohort_by_age <- function(member) {
  fade <- min(low_density_rates(member)$lambda, 1)
  state <- member$recruit
  totals <- list()
  for (age in seq_len(limits[["bins"]])) {
    totals[[age]] <- member$totals[c("abundance", "age0"), ] %*% state
    alive <- totals[[age]][1]
    if (alive < 1e-250 || alive < 1e-13 * fade^age) break
    state <- member$step %*% state
  }
  totals <- pmax(matrix(unlist(totals), 2), 0)
  list(alive = totals[1, ], births = totals[2, ] * member$inputs$age0_survival)
}

# `x` discounted by population growth, as shares. Logarithms avoid overflow.
discounted <- function(x, lambda) {
  logs <- log(x) - seq_along(x) * log(if (lambda > 0) lambda else 1)
  if (all(x == 0)) x else proportions(exp(logs - max(logs)))
}

generation_times <- function(schedule) {
  if (schedule$r0 == 0) {
    return(lapply(generation_labels, function(label) NA_real_))
  }
  age <- seq_along(schedule$births)
  egg_share <- discounted(schedule$births, schedule$lambda)
  cohort <- sum(age * proportions(schedule$births))
  parents <- sum(age * egg_share)
  rate <- log(schedule$lambda)
  list(
    replacement = if (abs(rate) < 1e-6) (cohort + parents) / 2 else log(schedule$r0) / rate,
    cohort = cohort, parents = parents, peak = as.double(which.max(egg_share))
  )
}

peak_generation <- function(model) {
  vapply(birth_schedules(model), function(schedule) generation_times(schedule)$peak, 0)
}

# A fish's reproductive value is the share of eggs laid at its age or later,
# over the share of fish that are its age.
age_structure <- function(schedule) {
  stable <- discounted(schedule$alive, schedule$lambda)
  egg_share <- discounted(schedule$births, schedule$lambda)
  value <- rev(cumsum(rev(egg_share))) / stable * stable[1]
  list(
    age = seq_along(stable), stable = stable,
    reproductive_value = replace(value, stable == 0, NA), egg_share = egg_share
  )
}

# The leading eigenvectors on the full mesh. The year's matrix is the kernel P
# plus recruits C times eggs e, so they are (lambda - P)^-1 C and e (lambda - P)^-1.
length_structure <- function(schedule, species) {
  member <- schedule$member
  recruit <- drop(member$basis %*% member$recruit)
  shifted <- diag(schedule$lambda * (1 + 1e-13) + 1e-100, length(recruit)) - member$kernel
  stable <- shares_of(pmax(solve(shifted, recruit, tol = 0), 0))
  value <- pmax(solve(t(shifted), member$age0, tol = 0), 0)
  list(
    length = mesh_midpoints(species$mesh), stable = stable,
    reproductive_value = if (any(value > 0)) value / sum(value * recruit) else value,
    egg_share = shares_of(stable * member$age0)
  )
}

#' @rdname demography
#' @export
tidy.riverpop_demography <- function(x, what = "state", ...) {
  check_format(x)[[check_choice(what, c("state", "age"))]]
}

#' @export
glance.riverpop_demography <- function(x, ...) {
  times <- as.list(x$rates)[names(generation_labels)]
  plain_table(c(
    x[c("species", "lambda", "r0", "generation_time")],
    setNames(times, paste0("generation_", names(times)))
  ))
}

#' @export
print.riverpop_demography <- function(x, ...) {
  for (i in seq_along(x$species)) {
    say("Demography of ", x$species[i], " at low density")
    print_field("lambda", pretty_number(x$lambda[i], 7))
    print_field("r0", pretty_number(x$r0[i], 7))
    print_field(
      "generation_time", count_of(signif(x$generation_time[i], 4), "year"), " (\"", x$generation,
      "\": ",
      generation_labels[[x$generation]], ")"
    )
  }
  say("See glance() for other generation times, and tidy() for the structure.")
  invisible(x)
}
