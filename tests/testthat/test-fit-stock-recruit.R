lake <- withr::with_seed(1, {
  ssb <- runif(30, 0.2, 4)
  data.frame(ssb, recruits = 12 * ssb / (1 + ssb) * rlnorm(30, 0, 0.25))
})

test_that("Alaska's pink salmon have their expected curves", {
  skip_if_not_installed("FSAdata")
  ricker <- hush(fit_stock_recruit(return / 1000 ~ escapement / 1000, FSAdata::PSalmonAK, "ricker"))
  expect_digits(coef(ricker), c("2.84925", "0.0551667"))
  # The optimum is the root of the score. nls() stops just short, at 2.83409 and 0.0592530.
  fit <- hush(update(ricker, form = "beverton_holt"))
  errors <- function(b) log(fit$y / fit$x) + log1p(b * fit$x)
  score <- function(b) sum((errors(b) - mean(errors(b))) * fit$x / (1 + b * fit$x))
  expect_close(coef(fit)[["b"]], uniroot(score, c(0.01, 0.1), tol = 1e-14)$root, 1e-6)
  expect_close(coef(fit), c(2.83409, 0.0592530), 1e-4)
  expect_lt(deviance(fit), sum((errors(0.0592530) - log(2.83409))^2))
  expect_equal(ricker$spawners, "number")
})

test_that("both forms equal nls on the logarithm, in any unit of spawners", {
  skip_on_cran()
  models <- list(
    beverton_holt = log(recruits) ~ log(a * ssb / (1 + b * ssb)),
    ricker = log(recruits) ~ log(a * ssb) - b * ssb
  )
  for (form in names(models)) {
    fit <- fit_stock_recruit(recruits ~ ssb, lake, form)
    peer <- nls(models[[form]], lake, as.list(1.01 * coef(fit)), list(tol = 1e-7))
    expect_close(c(tidy(fit)[2:3], AIC(fit)), c(coef(summary(peer))[, 1:2], AIC(peer)), 1e-5)
    eggs <- fit_stock_recruit(recruits ~ eggs, transform(lake, eggs = 1e12 * ssb), form)
    expect_close(1e12 * tidy(eggs)[2:3], tidy(fit)[2:3], 1e-5)
    expect_equal(c(fit$form, fit$spawners, eggs$spawners), c(form, "biomass", "eggs"))
    for (i in 1:2) expect_close(coef(update(fit, fixed = coef(fit)[i])), coef(fit), 1e-6)
    draws_cleanly(autoplot(fit))
  }
  expect_equal(fit_parameter_names(fit), c("stock_recruit.a", "stock_recruit.b"))
  expect_bootstrap_agrees(fit)
})

test_that("recruits with no crowding, no trend or no logarithm are explained", {
  rising <- transform(lake, recruits = ssb^1.3)
  for (form in c("beverton_holt", "ricker")) {
    expect_warning(fit <- fit_stock_recruit(recruits ~ ssb, rising, form), "wrong sign")
    expect_equal(coef(hush(update(fit, lower = c(b = 0))))[["b"]], 0)
  }
  expect_error(fit_stock_recruit(1 / recruits ~ ssb, lake), "do not rise")
  expect_error(fit_stock_recruit(recruits ~ ssb, rbind(lake, c(1, 0))), "Row 31")
})
