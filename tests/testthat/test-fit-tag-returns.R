ends_of <- function(tags) unlist(tidy(tags)[1, c("conf.low", "conf.high")], use.names = FALSE)

test_that("with known reporting and loss, the range is Jeffreys' interval, raised", {
  jeffreys <- qbeta(c(0.05, 0.95), 38.5, 362.5)
  expect_close(ends_of(tag_returns(400, 38, 1, 0)), jeffreys, 1e-3)
  expect_close(ends_of(tag_returns(400, 38, 0.5, 0.2)), jeffreys / 0.4, 1e-3)
  expect_gt(ends_of(tag_returns(50, 0))[1], 0)
})

test_that("a range of reporting widens it as a plain simulation does, and leaves the seed alone", {
  set.seed(1)
  reporting <- plogis(rnorm(1e5, mean(qlogis(c(0.3, 0.8))), diff(qlogis(c(0.3, 0.8))) / 3.29))
  expected <- quantile(rbeta(1e5, 20.5, 280.5) / reporting, c(0.05, 0.95), names = FALSE)
  seed <- .Random.seed
  expect_close(ends_of(tag_returns(300, 20, c(0.3, 0.8), 0)), expected, 0.02)
  expect_identical(.Random.seed, seed)
})

test_that("defaults are shown, and impossible returns are refused", {
  expect_equal(tidy(tag_returns(400, 38, loss = 0))$source, c("user", "default", "user"))
  expect_output(print(tag_returns(400, 38)), "default")
  expect_error(tag_returns(40, 41), "no more than")
  expect_error(tag_returns(40, 30, reporting = 0.5), "higher `reporting`")
})

test_that("an assumption's two numbers are its 90% range, whatever its domain", {
  scores <- qnorm(c(0.05, 0.95))
  ranges <- list(
    part = c(0.02, 0.55), positive = c(10, 900), steepness = c(0.5, 0.9), nonnegative = c(0, 0.15),
    probability = c(0.6, 1)
  )
  for (kind in names(ranges)) {
    expect_equal(assumed_values(ranges[[kind]], kind, scores), ranges[[kind]])
    expect_true(all(in_domain(assumed_values(ranges[[kind]], kind, -5:5), kind)))
  }
})
