tags <- withr::with_seed(1, transform(simulate_tags(), lake = c("a", "b")))
fit <- fit_tag_growth(recaptured ~ tagged, tags, years)

misfit <- function(linf, k, sd) {
  mean <- linf + (tags$tagged - linf) * exp(-k * tags$years)
  spread <- sd * sqrt((1 - exp(-2 * k * tags$years)) / (1 - exp(-2 * k)))
  -sum(dnorm(tags$recaptured, mean, spread, log = TRUE))
}
most_likely <- function(start, misfit) {
  control <- list(parscale = start / 50, reltol = 1e-15, ndeps = 0 * start + 1e-4)
  optim(start, misfit, method = "BFGS", control = control)
}

test_that("the fit is the most likely one, with or without groups", {
  skip_on_cran()
  peer <- most_likely(c(640, 0.3, 15), function(p) misfit(p[1], p[2], p[3]))
  expect_close(coef(fit), peer$par * c(1, 1, sqrt(100 / 98)), 1e-6)
  expect_close(logLik(fit), -peer$value)
  lake <- factor(tags$lake)
  peer <- most_likely(c(640, 640, 0.3, 15, 15), function(p) misfit(p[lake], p[3], p[4:5][lake]))
  shared <- update(fit, by = "lake", shared = "k")
  expect_close(c(logLik(shared), coef(shared)[["k"]]), c(-peer$value, peer$par[3]), 1e-6)
  expect_bootstrap_agrees(shared, 0.3)
})

test_that("after exactly a year it is nls, and sd is its residual error", {
  yearly <- update(fit, years = 1, data = tags[abs(tags$years - 2) < 0.7, ])
  model <- recaptured ~ linf + (tagged - linf) * exp(-k)
  peer <- nls(model, yearly$data, as.list(1.01 * coef(yearly)[1:2]), list(tol = 1e-7))
  expect_close(c(coef(yearly), AIC(yearly)), c(coef(peer), sigma(peer), AIC(peer)), 1e-6)
  expect_close(vcov(yearly)[1:2, 1:2], vcov(peer), 1e-5)
})

test_that("intervals cover the truth, and predictions their fish", {
  skip_on_cran()
  expect_gt(coverage(simulate_tags, function(tags) update(fit, data = tags)), 0.88)
  new <- withr::with_seed(2, do.call(rbind, replicate(20, simulate_tags(), simplify = FALSE)))
  rows <- augment(update(fit, data = new), new, interval = "prediction")
  inside <- rows$.lower < rows$recaptured & rows$recaptured < rows$.upper
  expect_within(tapply(inside, new$years > 1, mean), 0.95, 0.03)
})

test_that("time at large may be days or dates, and wrong times are named", {
  tags$days <- 365.25 * tags$years
  tags$out <- as.Date("2020-05-01")
  tags$back <- tags$out + tags$days
  expect_equal(coef(update(fit, data = tags, years = days / 365.25)), coef(fit))
  expect_equal(coef(update(fit, data = tags, years = back - out)), coef(fit))
  expect_error(update(fit, data = tags, years = days), "365.25")
  expect_error(update(fit, years = -years), "row 1")
  expect_error(update(fit, tagged ~ recaptured), "shorter")
  expect_error(fit_tag_growth(recaptured ~ tagged, tags), "`years` is missing")
  expect_message(update(fit, years = replace(years, 1, 0)), "no time at large")
  brief <- data.frame(tagged = 300, years = 0.01, recaptured = 300 + c(-9, 9), lake = "a")
  expect_warning(update(fit, data = rbind(fit$data, brief, brief)), "three months")
})

test_that("the fit gives an IPM its growth and its spread", {
  cube <- power_curve(1e-5, 3)
  model <- ipm(fit, 0.5, cube, cube, normal_lengths(150, 20))
  names <- c("growth.linf", "growth.k", "growth.sd")
  expect_equal(value_of(model, names), unname(coef(fit)))
  expect_named(draw_parameters(model, 20, fit), names)
  expect_message(year <- predict(fit, data.frame(tagged = 300)), "one year")
  expect_equal(year, curve_values("von_bertalanffy", "length", as.list(coef(fit)), 300))
  draws_cleanly(autoplot(fit))
})
