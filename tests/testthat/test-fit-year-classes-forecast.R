test_that("a forecast of ages is whole, repeatable, and leaves the seed alone", {
  fit <- ages_case()$fit
  withr::local_seed(1)
  seed <- .Random.seed
  ahead <- forecast(fit, 3)
  expect_identical(.Random.seed, seed)
  expect_identical(forecast(fit, 3), ahead)
  expect_named(ahead, c("year", "age", "share", "share_low", "share_high"))
  expect_close(tapply(ahead$share, ahead$year, sum), rep(1, 3))
  expect_equal(forecast(fit, min_age = 3)$age, 3:12)
  expect_output(print(ahead), "commonest in 2013")
  expect_error(forecast(fit, 2015), "years after 2012")
  expect_error(forecast(fit, min_age = 12), "min_age")
})

test_that("90% intervals cover 85% to 98% of the next surveys' shares", {
  skip_on_cran()
  withr::local_seed(1)
  covered <- replicate(30, {
    catches <- simulate_ages(2001:2010)
    ahead <- forecast(fit_year_classes(count ~ age + year, catches[catches$year < 2009, ]), 2)
    found <- with(catches[catches$year >= 2009, ], ave(count + 0, year, FUN = proportions))
    mean((found >= ahead$share_low & found <= ahead$share_high)[ahead$share > 0.01])
  })
  expect_within(mean(covered), 0.915, 0.065)
})

test_that("a hindcast of ages is the forecast of earlier years, and sees no later one", {
  case <- ages_case(c(2001:2005, 2008:2010))
  catches <- case$catches
  scores <- hindcast(case$fit, 2008, min_age = 2)
  ahead <- forecast(update(case$fit, data = catches[catches$year < 2008, ]), 3, min_age = 2)
  shares <- proportions(xtabs(count ~ age + year, catches[catches$age >= 2, ]), 2)
  score <- function(guess) sum(pmin(guess, shares[, "2008"]))
  last <- shares[, 5]
  all <- rowMeans(shares[, 1:5])
  expect_close(
    scores[c("overlap", "last_year", "all_years", "blend")],
    c(score(ahead$share[ahead$year == 2008]), score(last), score(all), score((last + all) / 2))
  )
  later <- catches$year > 2008
  catches[later, c("count", "effort")] <- list(rev(catches$count[later]), 1000)
  expect_identical(hindcast(update(case$fit, data = catches), 2008, min_age = 2), scores)
  expect_error(hindcast(case$fit, min_length = 100), "min_age")
  expect_error(hindcast(ages_case(2001:2004)$fit), "four earlier")
})

test_that("Lake Erie's ages are forecast far better than by any baseline", {
  skip_on_cran()
  means <- sapply(1:3, function(location) {
    colMeans(hindcast(fit_year_classes(~ age + year, erie(location), ages = 1:15)))
  })
  expect_digits(rowMeans(means)[c("last_year", "all_years")], c("0.444", "0.624"))
  expect_gt(min(means["overlap", ]), 0.8)
})
