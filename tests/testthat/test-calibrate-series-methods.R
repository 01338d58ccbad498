test_that("the methods agree with each other and with the survey", {
  case <- series_case()
  fit <- case$fit
  table <- tidy(fit, conf.int = TRUE)
  expect_equal(table$std.error, unname(sqrt(diag(vcov(fit)))))
  expect_close(table$conf.high[1] - table$conf.low[1], 2 * 1.96 * table$std.error[1], 0.01)
  expect_equal(unname(confint(fit, "growth.k")[1, ]), c(table$conf.low[2], table$conf.high[2]))
  expect_equal(colnames(confint(fit, 1, 0.9)), c("5 %", "95 %"))

  rows <- augment(fit)
  expect_equal(nobs(fit), sum(case$survey$count))
  first <- rows[rows$year == 2001, ]
  expect_close(first$share, shares_in(case$survey$length[case$survey$year == 2001], first))
  expect_close(tapply(fitted(fit), rows$year, sum), 1)
  expect_equal(rows$.fitted + residuals(fit), rows$share)
  expect_equal(predict(fit, rows), predict(fit))
  expect_close(predict(fit, data.frame(year = 2003, lower = 0, upper = Inf)), 1)
  expect_close(glance(fit)$overlap, sum(pmin(rows$share, rows$.fitted)) / 10)
  expect_close(deviance(fit), df.residual(fit), 0.5)

  years <- tidy(fit, "years")
  expect_close(mean(log(years$recruits)), 0, floor = 1)
  truth <- case$truth$strength / exp(mean(log(case$truth$strength)))
  expect_gte(mean(years$recruits_low < truth & truth < years$recruits_high), 0.8)
  expect_true(all(tidy(fit, "years", conf.level = 0.5)$recruits_low > years$recruits_low))
  expect_output(print(summary(fit)), "10 years, 2001 to 2010.*conf.low.*recruits_low")
})

test_that("what has no meaning is refused, with what to do instead", {
  fit <- series_case()$fit
  expect_error(logLik(fit), "hindcast")
  expect_error(AIC(fit), "hindcast")
  expect_error(anova(fit, fit), "hindcast")
  expect_error(confint(fit, method = "bootstrap", replicates = 5), "cannot be bootstrapped")
  expect_error(predict(fit, data.frame(year = 2011, lower = 0, upper = 9)), "forecast")
  expect_error(update(fit, widht = 3), "width")
  expect_error(tidy(fit, "year"), "years")
})

test_that("a fit holds no function, so a saved one keeps working", {
  skip_on_cran()
  fit <- series_case()$fit
  expect_false(any(rapply(unclass(fit), is.function, how = "unlist")))
  expect_equal(forecast(unserialize(serialize(fit, NULL))), forecast(fit))
})

test_that("draws of the parameters centre on the model's, with the fit's errors", {
  fit <- series_case()$fit
  withr::local_seed(1)
  draws <- t(as.matrix(draw_parameters(fit$model, 500, fit)))
  # The share of 500 draws above their true median has a standard error of 0.022.
  expect_within(rowMeans(draws > value_of(fit$model, rownames(draws))), 0.5, 0.07)
  sure <- c("growth.k", "survival.value", "recruit_length.mean")
  expect_close(apply(draws[sure, ], 1, stats::sd), sqrt(diag(vcov(fit)))[sure], 0.12)
})
