# Calls the C++ core.

run_engine <- function(problem, first_year = 0L, series = FALSE, states = FALSE,
                       threads = 1L, progress = no_progress, survey = NULL) {
  out <- core_project(
    problem, first_year, series, states, survey, threads, progress, vector_engine()
  )
  names(out) <- c("summary", "series", "states", "shares")
  names(out$summary) <- c(
    "abundance", "biomass", "yield", "abundance_min", "abundance_max", "harvested", "escaped"
  )
  if (series) {
    names(out$series) <- c(
      "abundance", "biomass", "yield", "harvested", "recruits", "stocked", "age0_density",
      "age0_survival"
    )
  }
  out
}
