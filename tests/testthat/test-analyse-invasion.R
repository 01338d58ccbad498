test_that("rare shad among settled carp have their worked rates", {
  lambda <- function(effect) invasion_rate(shad_carp(effect), "shad")$lambda
  expect_digits(c(lambda(0.01), lambda(0.1)), c("2.554047", "0.715109"))
})

test_that("rare carp grow on the shad's cycle, not on its fixed point", {
  lambda <- function(effect) invasion_rate(shad_carp(0, effect), "carp")$lambda
  expect_within(vapply(1:3 * 1e-3, lambda, 0), c(1.091, 0.994, 0.921), 0.003)
  expect_gt(lambda(0.00172), 1.01)
})

test_that("the rate is that of a tiny population in a real run", {
  set.seed(1)
  model <- update(random_community(), b.viability = 6e-4)
  run <- project(update(model, b.start.abundance = 1e-60, b.arrival = 300), 450)
  fish <- abundance(run, "b")
  expect_close(invasion_rate(model, "b")$lambda, fish[451] / fish[450], 1e-5)
})

test_that("with no residents it is lambda", {
  expect_equal(invasion_rate(toy_leslie())$lambda, demography(toy_leslie())$lambda)
})
