test_that("with a model, the free parameters are fitted and the rest are kept", {
  skip_on_cran()
  model <- true_crappie(growth.k = 0.2, survival.value = 0.8, eggs = power_curve(1e-3, 3))
  fit <- fit_series(series_case()$survey, model, c("growth.k", "survival.value"))
  expect_close(coef(fit), c(0.37, 0.55), 0.06)
  expect_equal(value_of(fit$model, names(coef(fit))), unname(coef(fit)))
  kept <- setdiff(parameters(fit$model)$name, names(coef(fit)))
  expect_equal(value_of(fit$model, kept), value_of(model, kept))

  none <- update(fit, model = true_crappie(), free = character())
  expect_length(coef(none), 0)
  expect_gt(stats::cor(log(tidy(none, "years")$recruits), log(series_case()$truth$strength)), 0.95)
  expect_close(sum(forecast(none)$share), 1)
})

test_that("a model's harvest and functions of the user's own are used", {
  skip_on_cran()
  survey <- series_case()$survey
  fished <- harvest(true_crappie(survival.value = 0.8), 0.1)
  expect_within(coef(fit_series(survey, fished, "harvest.rate")), 1 - 0.55 / 0.8, 0.04)

  own <- ipm(
    function(z, a = 90, b = 0.7) a + b * z, function(z, top = 0.9) top + 0 * z,
    recruit_length = function(z, mean = 110) stats::dgamma(z, 70, 70 / mean),
    growth_sd = 10, lengths = c(20, 450), bins = 43
  )
  fit <- fit_series(survey, own, c("growth.a", "growth.b", "survival.top", "recruit_length.mean"))
  expect_close(coef(fit), c(350 * (1 - exp(-0.37)), exp(-0.37), 0.55, 125), 0.06)

  # The best survival would put the longest fish's above 1, so the fit stops there.
  capped <- true_crappie(survival = function(z, top = 0.5) top * ifelse(z > 440, 1, 0.5))
  fit <- fit_series(survey, capped, "survival.top")
  expect_within(coef(fit), 1, 0.01)
  expect_false(anyNA(forecast(fit)))
})

test_that("the fitted model starts from the latest year, and asks for what it lacks", {
  case <- series_case()
  expect_error(project(case$fit$model, 3), "maturity.*stock_recruit")
  model <- update(
    case$fit$model,
    maturity = logistic_curve(inflection = 200, slope = -0.05),
    stock_recruit = beverton_holt(steepness = 0.7, unfished = 1000)
  )
  run <- project(model, 1)
  latest <- hush(length_frequency(case$survey[case$survey$year == 2010, ], 20))
  expect_gt(compare_lengths(length_frequency(run, 20, years = 0), latest)$overlap, 0.92)
  years <- tidy(case$fit, "years")
  expect_close(abundance(run)[1], 1000 * years$abundance[10] / mean(years$recruits))

  expect_warning(fished <- harvest(model, 0.3, 200), class = "riverpop_fished_survival_warning")
  expect_close(per_recruit(update(fished, harvest.min_length = 0))$harvested,
    0.3 / (1 - 0.7 * coef(case$fit)[["survival.value"]]),
    tolerance = 1e-6
  )
  withr::local_seed(1)
  risk <- function(model) {
    max(tidy(pva(model, observed_years(years$recruits), 20, 200, minimum = 900))$risk)
  }
  expect_gt(risk(fished), risk(model))
})

test_that("the model grows its fish as the fit does, and they shrink only as it says", {
  fit <- series_case()$fit
  model <- update(fit$model, growth.shrink = 0.25, eggs = 0)
  p <- plain_values(model)
  start <- data.frame(lower = 400, upper = 400.1, count = 1)
  run <- project(update(model, lengths = c(0, 600), bins = 300), 1, start = start)
  grown <- length_frequency(run, 2, years = 1)
  loss <- 0.25 * (401 - p$growth.linf) * (1 - exp(-p$growth.k))
  expect_close(sum(grown$share * (grown$lower + 1)), 401 - loss, 1e-6)
  same <- update(fit, model = fit$model, free = character())$problem
  rates <- series_rates(same, matrix(0, 0, 1))
  latest <- to_positions(value_of(fit$model, names(coef(fit))), fit$problem$space)
  expect_close(rates, series_rates(fit$problem, as.matrix(latest)))
})
