test_that("the plots of year classes draw cleanly, and show their numbers", {
  skip_on_cran()
  fit <- update(ages_case()$fit, ages = 1:8, plus_group = TRUE)
  ahead <- forecast(fit, 2)
  plots <- list(
    years = autoplot(fit), ages = autoplot(fit, "ages"), forecast = autoplot(ahead),
    skill = autoplot(hindcast(fit, 2011:2012))
  )
  for (plot in plots) draws_cleanly(plot)
  expect_equal(10^ggplot2::layer_data(plots$years, 2)$ymax, tidy(fit, "years")$strength_high)
  expect_equal(sum(ggplot2::layer_data(plots$ages, 2)$y), 12)
  expect_equal(ggplot2::layer_data(plots$forecast, 1)$ymin, ahead$share_low)
})
