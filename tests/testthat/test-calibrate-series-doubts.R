test_that("surveys whose season shifts draw a warning", {
  skip_on_cran()
  survey <- data.frame(year = 2001:2012)
  dated <- function(month, layout = "%Y-%m-%d") {
    format(as.Date(sprintf("%d-%02d-15", survey$year, month)), layout)
  }
  shifting <- list(
    date = as.Date(dated(c(4, 10))), date = as.POSIXct(dated(c(4, 10))), Date = dated(c(4, 10)),
    sampledate = dated(c(4, 10), "%m/%d/%Y"), date = dated(c(4, 10), "%d.%m.%Y"),
    month = c(4, 10), month = c("April", "Oct")
  )
  for (i in seq_along(shifting)) {
    expect_warning(warn_about_seasons(cbind(survey, shifting[i])), "April.*2002; 2004")
  }
  expect_silent(warn_about_seasons(cbind(survey, date = as.Date(dated(c(9, 10))))))
  expect_silent(warn_about_seasons(cbind(survey, date = c("spring", NA))))
  # A winter's survey, on either side of New Year.
  expect_silent(warn_about_seasons(cbind(survey, date = as.Date(dated(12)) + c(0, 30))))
  expect_message(warn_about_seasons(cbind(survey, month = c(4, rep(9, 11)))), "in 2001")
  expect_warning(fit_series(transform(series_case()$survey, month = 4 + year %% 2 * 6)), "season")
})

test_that("ages are said to be unused, and check the fitted growth", {
  skip_on_cran()
  withr::local_seed(1)
  strength <- rlnorm(20, 0, 0.8)
  survey <- do.call(rbind, lapply(1:10, function(i) {
    age <- sample(10, 400, replace = TRUE, prob = strength[i + 10:1] * 0.6^(1:10))
    data.frame(year = 2010 + i, age, length = rnorm(400, 400 * (1 - exp(-0.35 * age)), 15))
  }))
  expect_no_warning(expect_message(fit_series(survey), "fit_year_classes"))
  expect_warning(hush(fit_series(transform(survey, age = 2 * age))), "contradicts the ages")
  expect_silent(fit_series(transform(survey, age = NA_real_)))
  expect_message(fit_series(transform(survey, age = c(3, rep(NA, 3999)))), "not used")
})
