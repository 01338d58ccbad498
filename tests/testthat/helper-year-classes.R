source(system.file("bench", "simulate-ages.R", package = "riverpop"), local = TRUE)

# One simulated table of catches and its fit, for the tests that only read them.
ages_case <- function(...) {
  catches <- withr::with_seed(1, simulate_ages(...))
  list(catches = catches, fit = fit_year_classes(count ~ age + year, catches))
}

# A row for each fish of those catches.
aged_fish <- function(catches) {
  catches[rep(seq_len(nrow(catches)), catches$count), c("year", "age", "effort")]
}

erie <- function(location) {
  testthat::skip_if_not_installed("FSAdata")
  FSAdata::WalleyeErie2[FSAdata::WalleyeErie2$loc == location, ]
}
