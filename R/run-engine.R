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

check_threads <- function(threads) {
  as.integer(min(check_number(threads, "count"), 256))
}

# OpenMP hangs in a forked child of a process that has used it.
usable_threads <- function(threads) {
  if (Sys.getpid() == process$id) threads else 1L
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

no_progress <- function(done) NULL

# A function to call with the share of the work done. The bar is made on first
# need, so quick calls never pay for it, and closes when `envir` returns.
new_progress <- function(label, envir = parent.frame()) {
  force(envir)
  began <- proc.time()[[3]]
  bar <- NULL
  function(done) {
    if (is.null(bar) && proc.time()[[3]] - began >= 0.1) {
      bar <<- cli::cli_progress_bar(label, total = 1000, .envir = envir)
    }
    if (!is.null(bar)) cli::cli_progress_update(id = bar, set = min(1000 * done, 999))
    NULL
  }
}

# A 64-bit seed for the core's streams, drawn from R's generator.
draw_seed <- function() {
  floor(stats::runif(2) * 2^32)
}
