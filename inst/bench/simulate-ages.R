# Simulated catches at age, for the tests and benchmarks of fit_year_classes(). They share
# no code with the fit: the gear is logistic in age, and all errors are lognormal.
#
# `sd` and `autocorrelation` are of log recruitment, `catchability` is the spread of a
# year's luck, and `scatter` that of each age within it. `half` is the age half caught.
simulate_ages <- function(years = 2001:2012, ages = 1:12, z = 0.5, sd = 0.8, autocorrelation = 0,
                          catchability = 0.3, scatter = 0.2, caught = 400, half = 1.5) {
  classes <- (min(years) - max(ages)):(max(years) - min(ages))
  shocks <- stats::rnorm(length(classes) + 50, 0, sd * sqrt(1 - autocorrelation^2))
  strength <- exp(utils::tail(stats::filter(shocks, autocorrelation, "recursive"), length(classes)))
  table <- expand.grid(age = ages, year = years)
  by_year <- function(values) rep(values, each = length(ages))
  table$effort <- by_year(round(stats::runif(length(years), 5, 15)))
  curve <- proportions(exp(-z * ages) * stats::plogis(2.5 * (ages - half)))
  expected <- caught * table$effort / 10 * curve * exp(-sd^2 / 2) *
    strength[match(table$year - table$age, classes)] *
    by_year(stats::rlnorm(length(years), 0, catchability))
  table$count <- stats::rpois(nrow(table), expected * stats::rlnorm(nrow(table), 0, scatter))
  structure(table, strength = stats::setNames(as.vector(strength), classes))
}
