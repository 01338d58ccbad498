benchmarks <- list()
source(system.file("bench", "bench-series.R", package = "riverpop"), local = TRUE)

# A series with a gap, catch rates, and a least length inside a class.
awkward_problem <- function() {
  survey <- series_case()$survey
  settings <- series_settings(NULL, NULL, NULL, 107, NULL, TRUE, TRUE)
  series_problem(series_records(survey[survey$year != 2004, ], 107), settings)
}

test_that("the core's likelihood and gradient are those of plain R", {
  skip_on_cran()
  withr::local_seed(1)
  problem <- awkward_problem()
  noise <- first_noise(problem$design)
  for (start in series_starts(problem)[c(1, 5)]) {
    theta <- start + stats::rnorm(problem$size, 0, 0.1)
    core <- series_likelihood(problem, noise, theta, depth = 1)
    expect_close(core$misfit, plain_series(problem, noise, theta), 1e-8)
    places <- c(problem$at$rates, vapply(problem$at[-1], function(at) at[length(at) %/% 2 + 1], 0))
    slopes <- plain_slopes(function(theta) plain_series(problem, noise, theta), theta, places)
    expect_close(core$gradient[places], slopes, 2e-3, floor = 1)
  }
})

test_that("the information is the curvature of the misfit where the fit is perfect", {
  withr::local_seed(2)
  problem <- awkward_problem()
  noise <- first_noise(problem$design)
  theta <- series_starts(problem)[[2]] + stats::rnorm(problem$size, 0, 0.05)
  exact <- series_likelihood(problem, noise, theta)
  problem$design[c("shares", "log_rate")] <- exact[c("expected", "log_rate")]
  information <- series_likelihood(problem, noise, theta, depth = 1)$information
  information <- information + t(information) - diag(diag(information))
  for (trial in 1:3) {
    move <- stats::rnorm(problem$size, 0, 1e-4)
    rise <- plain_series(problem, noise, theta + move) + plain_series(problem, noise, theta - move)
    expect_close(sum(move * (information %*% move)), rise, 5e-3)
  }
})

test_that("the search ends at the least of plain R's misfit, with the prior", {
  skip_on_cran()
  fit <- series_case()$fit
  prior <- series_prior(fit$problem, fit$noise)
  value <- function(theta) {
    gap <- theta - prior$mean
    plain_series(fit$problem, fit$noise, theta) + sum(gap * (prior$precision %*% gap)) / 2
  }
  slopes <- plain_slopes(value, fit$theta, seq_along(fit$theta))
  # The fall that one more Newton step would bring.
  expect_lt(sum(slopes * (fit$covariance %*% slopes)) / 2, 0.02)
})
