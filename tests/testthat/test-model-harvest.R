test_that("harvest matches the worked values", {
  carp <- equilibrium(harvest(silver_carp(), 0.1, min_length = 600))
  expect_digits(carp[c("abundance", "yield")], c("45052.14", "1348.896"))
  pair <- harvest(shad_carp(0.1, 1e-4), 0.2, min_length = 600, species = "carp")
  last <- subset(tidy(project(pair, 60)), year == 60)
  expect_digits(c(last$abundance, last$yield), c("8500.449", "13110.475", "0.000", "955.983"))
})

test_that("limits, a slot and selectivity take their share of each bin", {
  set.seed(2)
  model <- random_species()
  plain <- plain_random(model)
  above <- function(limit) plain_above(plain$z, limit)
  plain$taken <- 0.4 * (above(153) - above(201) + above(247) - above(377)) * plain$z / 600
  crowding <- value_of(model, c("crowding.recruits", "crowding.survival"))
  fish <- plain_run(list(plain), matrix(crowding[1]), matrix(crowding[2]), 30)[[1]]
  managed <- harvest(model, 0.4, 153, 377, slot = c(201, 247), selectivity = function(z) z / 600)
  run <- tidy(project(managed, 30))
  expect_close(run$abundance, colSums(fish))
  expect_close(run$yield, colSums(fish * plain$taken * plain$weight))
})

test_that("harvest waits for its starting year", {
  for (model in list(silver_carp(50), walleye("swanson"))) {
    run <- tidy(project(harvest(model, 0.3, start = 10), 20))
    expect_equal(run$yield > 0, run$year >= 10)
    expect_equal(run$abundance[1:11], abundance(project(model, 10)))
  }
})

test_that("harvest of a Leslie model adds to mortality and is never rebalanced", {
  model <- walleye("swanson")
  managed <- harvest(model, 0.2, min_length = 500)
  open <- 1575 * (1 - exp(-0.05 * (0:10 + 4.37))) >= 500
  expected <- as.matrix(model)
  expected[, open] <- 0.8 * expected[, open]
  expect_equal(as.matrix(managed), expected)
  expect_no_message(more <- update(managed, harvest.rate = 0.5))
  expect_equal(value_of(more, "age0_survival"), value_of(model, "age0_survival"))
  expect_lt(demography(more)$lambda, demography(managed)$lambda)
})

test_that("stocked fish join on schedule and then die like any other", {
  barren <- leslie(survival = c(0, 0.5, 0.5), fecundity = numeric(4), start_abundance = 0)
  run <- tidy(project(stock(barren, 100, every = 4, start = 2, success = 0.8), 8))
  expect_equal(run$stocked, c(0, 0, 80, 0, 0, 0, 80, 0, 0))
  expect_equal(run$abundance, c(0, 0, 80, 40, 20, 0, 80, 40, 20))
})

test_that("management says what it needs", {
  expect_error(harvest(shad_carp(), 0.1), "`species` must say which")
  expect_error(harvest(silver_carp(), 20), "0.2 for 20%")
  expect_error(harvest(silver_carp(), 0.1, 600, 500), "min_length")
  expect_error(harvest(toy_leslie(), 0.1, 300), "no lengths")
  expect_error(project(stock(walleye("swanson"), after = 3)), "pva")
})
