test_that("outcomes are named for any number of species, in any row order", {
  set.seed(1)
  grid <- expand.grid(a.viability = c(0, 0.01), b.viability = c(0, 0.01))
  scan <- scan_parameters(random_community(3), grid)
  expect_equal(persistence(scan, 1)$outcome, c("c only", "a + c only", "b + c only", "all"))
  expect_setequal(
    persistence(scan[order(scan$abundance), ], 1)$outcome, persistence(scan, 1)$outcome
  )
  one <- scan_parameters(gizzard_shad(bins = 50), data.frame(viability = c(0, 0.002)))
  expect_equal(persistence(one, c(1, 1e9))$outcome, c("lost", "persists", "lost", "lost"))
})

test_that("ranks are Spearman's correlation", {
  set.seed(2)
  grid <- data.frame(viability = runif(30, 0, 0.002), growth.k = runif(30, 0.2, 0.3), spawning = 1)
  scan <- scan_parameters(gizzard_shad(bins = 50), grid)
  ranks <- rank_sensitivity(scan)
  expect_equal(
    ranks$rho, as.vector(cor(grid[ranks$parameter], scan$abundance, method = "spearman"))
  )
  expect_length(ranks$rho, 2)
})

test_that("stated distributions give intervals and a probability of persistence", {
  set.seed(3)
  model <- silver_carp(60)
  draws <- draw_parameters(
    model, 400,
    viability = c(0, 5e-5), survival.max = function(n) rnorm(n, 0.7, 0.02)
  )
  scan <- scan_parameters(model, draws)
  result <- summary(scan, threshold = 1e4, level = 0.8)
  expect_equal(c(result$lower, result$upper), unname(quantile(scan$abundance, c(0.1, 0.9))))
  expect_equal(result$persistence, mean(scan$abundance > 1e4))
  expect_message(
    draws <- draw_parameters(model, 200, spawning = function(n) rnorm(n, 0.9, 0.1)), "again"
  )
  expect_lte(max(draws$spawning), 1)
})

test_that("draws from a fit keep its spread and correlation", {
  set.seed(4)
  fit <- hush(
    fit_growth(length ~ age, read_survey(example_file("simulated_survey.csv")), stratified = 25)
  )
  draws <- draw_parameters(walleye("swanson"), 300, fit)
  expect_named(draws, c("growth.linf", "growth.k", "growth.t0"))
  expect_close(vapply(draws, sd, 0), sqrt(diag(vcov(fit))), 0.3)
  expect_within(cor(draws), cov2cor(vcov(fit)), 0.1)
})
