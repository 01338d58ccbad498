# The simulated surveys of the benchmarks, in which the truth is known.
benchmarks <- list()
source(system.file("bench", "bench-fits.R", package = "riverpop"), local = TRUE)

quiet <- function(code) suppressWarnings(hush(code), classes = "riverpop_warning")

simulated_lake <- function(ages = 1:8, fish = 60, noise = 20) {
  age <- rep_len(ages, fish)
  size <- runif(1, 400, 800) * (1 - exp(-runif(1, 0.15, 0.6) * (age + 1))) + rnorm(fish, 0, noise)
  data.frame(age = age, length = size, weight = 1e-5 * size^3 * rlnorm(fish, 0, 0.1))
}

growth_formula <- length ~ linf * (1 - exp(-k * (age - t0)))

# Two sexes, with their rows shuffled together.
simulated_sexes <- function(fish = 160) {
  sex <- factor(sample(c("f", "m"), fish, TRUE))
  age <- sample(1:10, fish, TRUE)
  length <- c(700, 580)[sex] * (1 - exp(-0.3 * (age + 1))) + rnorm(fish, 0, 20)
  data.frame(sex, age, length, weight = c(1, 0.9)[sex] * 1e-5 * length^3 * rlnorm(fish, 0, 0.1))
}

# How often the 95% interval of the worst coefficient holds the truth.
coverage <- function(simulate, fit, trials = 200) {
  withr::local_seed(1)
  withr::local_options(riverpop.unheard = TRUE)
  min(rowMeans(rbind(replicate(trials, {
    survey <- simulate()
    truth <- attr(survey, "truth")
    ends <- confint(quiet(fit(survey)), names(truth))
    ends[, 1] <= truth & truth <= ends[, 2]
  }))))
}

interval_widths <- function(fit, ...) as.vector(confint(fit, ...) %*% c(-1, 1))

expect_bootstrap_agrees <- function(fit, tolerance = 0.25) {
  drawn <- withr::with_seed(1, interval_widths(fit, method = "bootstrap", replicates = 400))
  expect_close(drawn, interval_widths(fit), tolerance)
}

# Catches that fall at exactly this yearly rate.
exact_catches <- function(z, age) data.frame(age, catch = round(5e4 * exp(-z * (age - age[1]))))
