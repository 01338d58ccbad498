test_that("90% intervals cover 80% to 97% of the next surveys' shares", {
  skip_on_cran()
  withr::local_seed(1)
  covered <- vapply(rep(names(series_kinds), 2), function(kind) {
    survey <- simulate_series(kind, 13, school = stats::runif(1))
    ahead <- forecast(fit_series(survey[survey$year < 2012, ]), 2)
    vapply(2012:2013, function(year) {
      own <- ahead[ahead$year == year, ]
      found <- shares_in(survey$length[survey$year == year], own)
      mean((found >= own$share_low & found <= own$share_high)[own$share > 0.005])
    }, 0)
  }, numeric(2))
  expect_within(rowMeans(covered), 0.885, 0.085)
})

test_that("a forecast is whole, repeatable, and leaves the seed alone", {
  skip_on_cran()
  fit <- series_case()$fit
  withr::local_seed(1)
  seed <- .Random.seed
  ahead <- forecast(fit, 3)
  expect_identical(.Random.seed, seed)
  expect_identical(forecast(fit, 3), ahead)
  expect_named(tidy(ahead), c("year", "lower", "upper", "share", "share_low", "share_high"))
  expect_equal(unique(ahead$year), 2011:2013)
  expect_close(tapply(ahead$share, ahead$year, sum), 1)
  expect_true(all(ahead$share_low <= ahead$share & ahead$share <= ahead$share_high))
  band <- function(x) sum(x$share_high - x$share_low)
  expect_lt(band(forecast(fit, level = 0.5)), band(forecast(fit)))
  older <- forecast(fit, min_length = 170)
  expect_equal(older$lower[1:2], c(170, 180))
  expect_close(sum(older$share), 1)
  expect_output(print(ahead), "90% intervals. The commonest in 2011")
})

test_that("next year's older fish are the fitted model's survivors", {
  fit <- series_case()$fit
  survivors <- length_frequency(project(update(fit$model, eggs = 0), 1), 20, years = 1)
  survivors <- survivors[survivors$lower >= 180, c("lower", "upper", "count")]
  ahead <- tidy(forecast(fit, min_length = 180, weight = 1))[c("lower", "upper", "share")]
  expect_gt(compare_lengths(survivors, ahead)$overlap, 0.96)
})

test_that("the blend is the smoothed mean of the last survey and of them all", {
  skip_on_cran()
  case <- series_case()
  blend <- forecast(case$fit, weight = 0)
  shares <- sapply(split(case$survey$length, case$survey$year), shares_in, blend)
  mean <- (shares[, 10] + rowMeans(shares)) / 2
  smooth <- 0
  for (i in seq_along(mean)) {
    middle <- blend$lower[i] + 10
    into <- pnorm(blend$upper, middle, 0.03 * middle) - pnorm(blend$lower, middle, 0.03 * middle)
    smooth <- smooth + mean[i] * into / sum(into)
  }
  expect_within(blend$share, smooth, 1e-12)
  ahead <- forecast(case$fit)
  weight <- attr(ahead, "weight")
  model <- forecast(case$fit, weight = 1)
  expect_within(ahead$share, weight * model$share + (1 - weight) * smooth, 1e-12)
  expect_output(print(ahead), paste0("leans ", round(100 * weight), "% on the model"))
})

test_that("the model gets the weight that it has earned", {
  skip_on_cran()
  expect_gt(attr(forecast(series_case()$fit, min_length = 180), "weight"), 0.6)
  # Peaks that never move are no year classes.
  withr::local_seed(1)
  still <- data.frame(year = rep(1:9, each = 3000), length = rnorm(27000, c(100, 130, 300), 8))
  fit <- suppressWarnings(fit_series(still), classes = "riverpop_unpinned_warning")
  expect_lt(attr(forecast(fit), "weight"), 0.5)
  short <- forecast(fit_series(subset(series_case()$survey, year < 2005)))
  expect_equal(attr(short, "weight"), 0)
  expect_output(print(short), "too\\s+short")
})

test_that("bad requests are refused by name", {
  fit <- series_case()$fit
  expect_error(forecast(fit, 2015), "number of years after 2010")
  expect_error(forecast(fit, 0), "years")
  expect_error(forecast(fit, weight = 50), "weight")
  expect_error(forecast(fit, level = 90), "level")
  expect_error(forecast(fit, min_length = 900), "min_length")
  expect_error(forecast(gizzard_shad()), "project")
})
