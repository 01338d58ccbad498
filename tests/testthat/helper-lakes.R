source(system.file("bench", "simulate-lakes.R", package = "riverpop"), local = TRUE)

# Invented fish whose numbers fall at exactly `z`, caught with no bias.
invented_fish <- function(species = "smallmouth bass", linf = 500, k = 0.25, z = 0.45, ages = 1:12,
                          fish = 800, t0 = -0.4) {
  age <- rep(ages, round(fish * proportions(exp(-z * ages))))
  withr::with_seed(1, {
    length <- linf * (1 - exp(-k * (age - t0))) * stats::rnorm(length(age), 1, 0.07)
    weight <- 1.3e-5 * length^3 * stats::rlnorm(length(age), 0, 0.1)
  })
  data.frame(species, age, length, weight)
}

small_lake <- function(fish = invented_fish(), today = regulation(305), ..., draws = 30) {
  withr::with_seed(1, fit_lake(fish, today, ..., draws = draws))
}

bass_lake <- once(function() small_lake(per_trip = c(1, 3), abundance = c(3000, 6000), draws = 40))

compared <- function(lake, ..., years = 2, replicates = 16) {
  withr::local_seed(1)
  hush(compare_regulations(lake, list(...), years = years, replicates = replicates))
}

checked <- function(lake, measure) {
  table <- tidy(lake, "check")
  table[table$measure == measure, ]
}

change_of <- function(comparison, name, measure = "yield") {
  tidy(comparison)[comparison$regulation == name & comparison$measure == measure, ]
}

# The `value` of some code, and all that it warned of as one text.
with_warnings <- function(code) {
  heard <- hear(code)
  if (inherits(heard$value, "error")) stop(heard$value)
  list(value = heard$value, text = toString(lapply(heard$heard, conditionMessage)))
}
