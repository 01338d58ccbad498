year_class_lake <- function(survival, ...) {
  leslie(
    von_bertalanffy(600, 0.3, t0 = -0.5), power_curve(1e-5, 3),
    adult_survival = survival, maturity = 3, stock_recruit = beverton_holt(0.7), ...
  )
}

# The strength of each age in 2012, where the average is 1.
last_strengths <- function(fit, ages) {
  years <- tidy(fit, "years")
  strength <- proportions(years$strength)[match(2012 - ages, years$year_class)] * nrow(years)
  replace(strength, is.na(strength), 1)
}

test_that("a fit of year classes is a survival that includes fishing", {
  fit <- ages_case()$fit
  lake <- year_class_lake(fit)
  expect_equal(value_of(lake, "adult_survival"), coef(fit)[["survival"]])
  expect_warning(harvest(lake, 0.2), class = "riverpop_fished_survival_warning")
  withr::local_seed(1)
  z <- -log(draw_parameters(lake, 400, fit)$adult_survival)
  expect_close(c(mean(z), sd(z)), c(coef(fit)[["z"]], sqrt(vcov(fit)[1, 1])), 0.1)
})

test_that("it is the recruitment of a risk", {
  fit <- ages_case()$fit
  risk <- function(recruitment) {
    withr::with_seed(1, tidy(pva(year_class_lake(0.6), recruitment, 20, 200, threshold = 0.5)))
  }
  expect_equal(risk(fit), risk(lognormal_years(coef(fit)[["sd"]], coef(fit)[["autocorrelation"]])))
})

test_that("it starts a run from the year classes in the water", {
  fit <- update(ages_case()$fit, full_age = 3)
  ages <- 1:39
  fish <- 1000 * last_strengths(fit, ages) * 0.8^pmin(ages - 1, 2) *
    coef(fit)[["survival"]]^pmax(ages - 3, 0)
  kg <- 1e-8 * (600 * (1 - exp(-0.3 * (ages + 0.5))))^3
  lake <- year_class_lake(0.8, classes = 40)
  run <- tidy(project(lake, 1, start = fit))
  expect_close(run[1, c("abundance", "biomass")], c(sum(fish), sum(fish * kg)), 1e-8)
  # Next year's recruits are those of these spawners.
  spawn <- sum((fish * kg)[-(1:2)]) / sum((1000 * 0.8^(ages - 1) * kg)[-(1:2)])
  expect_close(run$recruits[2], 1000 * 2.8 * spawn / (0.3 + 2.5 * spawn), 1e-3)
  fished <- project(harvest(lake, 0.5), 1, start = fit)
  expect_close(tidy(fished)$abundance[1], sum(fish), 1e-8)
  expect_warning(short <- year_class_lake(0.8, classes = 8, plus_group = TRUE), "stops growing")
  pooled <- project(short, 1, start = fit)
  expect_close(tidy(pooled)$abundance[1], sum(fish), 1e-5)
  counted <- project(update(lake, start.abundance = 500), 1, start = fit)
  expect_close(tidy(counted)$abundance[1], 500)
})

test_that("a model of lengths gives each year class the lengths of its age", {
  fit <- ages_case()$fit
  lake <- ipm(
    von_bertalanffy(600, 0.3, 15), fit,
    weight = power_curve(1e-5, 3), recruit_length = normal_lengths(200, 20),
    maturity = logistic_curve(1, 400, -0.05), stock_recruit = beverton_holt(0.7)
  )
  fish <- 1000 * last_strengths(fit, 1:60) * coef(fit)[["survival"]]^(0:59)
  start <- length_frequency(project(lake, 1, start = fit), 2, years = 0)
  expect_close(sum(start$count), sum(fish), 1e-4)
  expect_close(
    weighted.mean(start$lower + 1, start$count), weighted.mean(600 - 400 * exp(-0.3 * 0:59), fish),
    1e-3
  )
})
