# Every stock gets the same errors, and year classes have mean 4 S / (1 + 0.002 S).
years <- expand.grid(biomass = c(200, 600, 1500, 4000), error = 0.8 * qnorm(ppoints(200)) - 0.32)
years$recruits <- 4 * years$biomass / (1 + 0.002 * years$biomass) * exp(years$error)
growth <- von_bertalanffy(600, 0.25, t0 = -0.5)
cube <- power_curve(1e-5, 3)
lake <- function(curve) {
  leslie(growth, cube, adult_survival = 0.7, maturity = 3, classes = 60, stock_recruit = curve)
}
rates <- c("stock_recruit.a", "stock_recruit.b")

test_that("a model, and draws for it, take the mean of a stock-recruit fit", {
  fit <- fit_stock_recruit(recruits ~ biomass, years)
  expect_close(coef(fit), c(4 * exp(-0.32), 0.002), 1e-6)
  expect_message(model <- lake(fit), "mean year class.*1.38 times")
  expect_close(value_of(model, rates), c(4, 0.002), 2e-3)
  spawn <- sum((0.7^(0:59) * 1e-8 * (600 * (1 - exp(-0.25 * (1:60 + 0.5))))^3)[-(1:2)])
  expect_close(equilibrium(model)$recruits, (4 * spawn - 1) / (0.002 * spawn), 2e-3)
  draws <- withr::with_seed(1, draw_parameters(model, 200, fit))
  expect_close(vapply(draws, median, 0), c(4, 0.002), 0.05)
})

test_that("spawners and recruits named for another unit are converted, once", {
  years <- transform(years,
    ssb_tonnes = biomass / 1000, SpawnersLbs = biomass / 0.45359237, ssb_kt = biomass / 1e6,
    ssb_thousand_tons = biomass / 1e6, recruits_millions = recruits / 1e6, ssb_t = biomass
  )
  values <- function(formula) value_of(hush(lake(fit_stock_recruit(formula, years))), rates)
  formulas <- c(
    recruits ~ ssb_tonnes, recruits ~ 1000 * ssb_tonnes, recruits ~ SpawnersLbs, recruits ~ ssb_kt,
    recruits_millions ~ ssb_thousand_tons, recruits ~ ssb_t
  )
  for (formula in formulas) expect_close(values(formula), values(recruits ~ biomass), 1e-6)
  fit <- fit_stock_recruit(recruits ~ ssb_tonnes, years)
  expect_close(coef(fit)[["b"]], 2, 1e-6)
  expect_message(model <- lake(fit), "1000 \\* ssb_tonnes")
  expect_close(median(withr::with_seed(1, draw_parameters(model, 99, fit))[[2]]), 0.002, 0.1)
  expect_equal(side_label(fit, "x"), "ssb_tonnes")
})

test_that("a curve fitted in another unit is doubted when a model takes it", {
  fish <- withr::with_seed(1, simulated_lake())
  fish <- transform(fish, tl_cm = length / 10, wt_lb = weight / 453.59237, length_in_mm = length)
  expect_no_warning(fit <- fit_weight(wt_lb ~ tl_cm, fish))
  expect_warning(as_rate(fit, "weight"), "453.592 \\* wt_lb.*10 \\* tl_cm")
  expect_no_warning(as_rate(update(fit, 453.592 * wt_lb ~ 10 * tl_cm), "weight"))
  expect_no_warning(as_rate(fit_growth(length_in_mm ~ age, fish), "growth"))
})

test_that("a function that fails is told why", {
  skip_on_cran()
  grow <- function(growth) {
    ipm(growth, 0.6, cube, cube, normal_lengths(80, 10), c(0, 600), 30, growth_sd = 25)
  }
  said <- function(growth) condition_text(rlang::catch_cnd(grow(growth)))
  expect_match(said(function(length, biomass) length + 9 / biomass), "Nothing gives it `biomass`")
  expect_no_match(said(function(length, biomass) length + 9 / biomass), "ifelse")
  expect_match(said(function(length) if (length > 99) 300 else 200), "ifelse")
  expect_no_match(said(function(length) stop("mistyped")), "ifelse")
  expect_match(said(function(length) min(length + 50, 400)), "pmin")
  expect_match(said(function(biomass) 200 + biomass / 2), "gets the length")
  expect_match(said(function(age) 50 * age), "^`growth` depends on age")
})
