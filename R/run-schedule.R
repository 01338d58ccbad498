# A recruit's life age by age, at low density, and the generation times from it.

# For each species: lambda, R0, and by age the share `alive` and their `births`.
# `stable` holds the totals of one fish of each member.
birth_schedules <- function(model, problem = steady_problem(model)) {
  life <- check_mortal(read_lifetimes(problem, c("lambda", "r0", "schedules")), species_of(model))
  schedules <- problem$species
  for (s in seq_along(schedules)) {
    by_age <- life$schedules[[s]]
    schedules[[s]] <- list(
      lambda = life$lambda[s], r0 = life$r0[s],
      alive = by_age[c(TRUE, FALSE)], births = by_age[c(FALSE, TRUE)]
    )
  }
  `attr<-`(schedules, "stable", life$stable)
}

generation_labels <- c(
  replacement = "years to grow by R0", cohort = "mean age of a cohort's spawning",
  parents = "mean age of parents", peak = "age that lays most eggs"
)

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
    cohort = cohort, parents = parents, peak = peak_age(schedule)
  )
}

peak_age <- function(schedule) {
  births <- schedule$births
  if (!any(births > 0)) {
    return(NA_real_)
  }
  as.double(which.max(log(births) - seq_along(births) * log(max(schedule$lambda, 1e-12))))
}
