# Calls the C++ core, and chooses how it works.
#
# Two options let tests and benchmarks force a choice: `riverpop.method`
# ("direct" or "cohort") and `riverpop.vectors` (a name from core_engines()).

run_engine <- function(problem, first_year = 0L, series = FALSE, states = FALSE,
                       threads = 1L, progress = no_progress) {
  out <- core_project(
    problem, first_year, series, states, usable_threads(threads), progress, vector_engine()
  )
  names(out) <- c("summary", "series", "states")
  names(out$summary) <- c(
    "abundance", "biomass", "yield", "abundance_min", "abundance_max", "escaped"
  )
  if (series) {
    names(out$series) <- c(
      "abundance", "biomass", "yield", "recruits", "stocked", "age0_density", "age0_survival"
    )
  }
  if (states) names(out$states) <- names(problem$species)
  out
}

vector_engine <- function() {
  getOption("riverpop.vectors", "")
}

# Picks the cheaper exact method for each species, by multiplications a year.
# Direct iteration costs a kernel product for each row. The cohort reduction
# costs two for each distinct shape, then sums over ages for each block of up to
# 16 rows. It needs a kernel that is the same in every year.
choose_methods <- function(model, values, rows, years) {
  lapply(model$species, function(species) {
    p <- member_values(values, species)
    if (is.null(species$mesh) || any(p[["harvest.start"]] > 0) || years > 5000) {
      return("direct")
    }
    shapes <- max(group_index(shape_parameters(p)))
    product <- as.double(species$mesh$bins)^2
    cohort <- 2 * shapes * product + max(rows, 16 * shapes) * 2 * years
    getOption("riverpop.method", if (cohort < rows * product) "cohort" else "direct")
  })
}
