test_that("the plots of a series draw cleanly, and show its numbers", {
  skip_on_cran()
  fit <- series_case()$fit
  ahead <- forecast(fit, 2)
  scores <- hindcast(fit, 2009:2010)
  plots <- list(
    lengths = autoplot(fit), recruits = autoplot(fit, "recruits"), growth = autoplot(fit, "growth"),
    forecast = autoplot(ahead), skill = autoplot(scores), one = autoplot(scores[1, ])
  )
  for (plot in plots) draws_cleanly(plot)
  shown <- function(name, layer) ggplot2::layer_data(plots[[name]], layer)
  expect_equal(sort(shown("lengths", 2)$y), sort(fitted(fit)))
  expect_equal(10^shown("recruits", 2)$ymax, tidy(fit, "years")$recruits_high)
  expect_equal(shown("growth", 2)$y, tidy(fit, "years")$linf)
  expect_equal(shown("forecast", 1)$ymin, ahead$share_low)
  expect_equal(shown("skill", 2)$y, unlist(scores[c(2, 6, 3, 4)], use.names = FALSE))
  expect_error(autoplot(fit, "recruit"), "recruits")
})
