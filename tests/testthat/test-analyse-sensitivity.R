pick <- function(table, names, column) table[[column]][match(names, table$parameter)]

test_that("the shad elasticities have their worked values", {
  expect_message(table <- sensitivity(gizzard_shad()), "Runs cycle about")
  expect_setequal(table$parameter, parameters(gizzard_shad())$name)
  expect_digits(
    pick(table, c("survival.max", "growth.k", "recruit_length.mean"), "elasticity"),
    c("-1.84687", "-1.01766", "-0.73274")
  )
  expect_equal(pick(table, "crowding.recruits", "elasticity"), -1, tolerance = 1e-7)
})

test_that("sensitivities match finite differences of long runs", {
  set.seed(1)
  model <- harvest(random_community(), 0.1, 205, species = "a")
  expect_lt(equilibrium(model)$modulus[1], 0.98)
  table <- sensitivity(model)
  for (name in sample(table$parameter[abs(table$elasticity) > 1e-3], 10)) {
    value <- value_of(model, name)
    at <- function(by) late_mean(project(update(model, setNames(value * by, name)), 1500), 1)
    expect_close(
      table$sensitivity[table$parameter == name], (at(1.0001) - at(0.9999)) / (2e-4 * value), 1e-4
    )
  }
})

test_that("sensitivities of lambda match popbio", {
  skip_if_not_installed("popbio")
  expected <- popbio::sensitivity(as.matrix(toy_leslie()))
  names <- c("age0_survival", "survival.2", "fecundity.1", "fecundity.3")
  expect_close(pick(sensitivity(toy_leslie()), names, "sensitivity"), expected[c(2, 6, 1, 7)], 1e-6)
})

test_that("a balanced model is not rebalanced, which would hide every effect", {
  skip_if_not_installed("popbio")
  model <- walleye("swanson")
  expected <- sum(popbio::elasticity(as.matrix(model))[-(1:2), ])
  expect_close(pick(sensitivity(model), "adult_survival", "elasticity"), expected, 1e-6)
})

test_that("a parameter at the edge of its range gets a one-sided slope", {
  model <- harvest(silver_carp(60), 0, 600)
  table <- sensitivity(model)
  change <- function(...) diff(equilibrium(model, grid = data.frame(...))$abundance)
  expect_close(
    pick(table, "harvest.rate", "sensitivity"), change(harvest.rate = c(0, 1e-7)) / 1e-7, 1e-4
  )
  expect_close(
    pick(table, "age0_survival", "sensitivity"), change(age0_survival = c(1 - 1e-7, 1)) / 1e-7, 1e-4
  )
  lambda <- sensitivity(model, "lambda")
  expect_equal(pick(lambda, "crowding.survival", "sensitivity"), 0)
  expect_gt(pick(lambda, "viability", "sensitivity"), 0)
})

test_that("an answer that rests on a point that runs leave says so", {
  skip_on_cran()
  model <- harvest(shad_carp(0.1, 0.01, 100), 0.05, 600, species = "carp")
  expect_warning(sensitivity(model), "no run stays near.*scan_parameters")
  level <- equilibrium(model)$abundance[1]
  expect_warning(
    find_threshold(model, "harvest.rate", c(0.03, 0.07), target = level, species = "shad"),
    "no run stays near.*`years`"
  )
  expect_no_condition(sensitivity(shad_carp(0.1, 1e-4, 100)))
})

test_that("every new setting has a sensitivity", {
  model <- harvest(crappie(stock_recruit = beverton_holt(0.7)), 0.4, 254, season = "all_year")
  table <- sensitivity(model, "yield")
  expect_close(pick(table, c("stock_recruit.unfished", "weight.a"), "elasticity"), 1, 1e-7)
  spr <- per_recruit(model, data.frame(harvest.release_mortality = c(0, 1e-7)))$spr
  slope <- pick(sensitivity(model, "spr"), "harvest.release_mortality", "sensitivity")
  expect_close(slope, diff(spr) / 1e-7, 1e-5)
})
