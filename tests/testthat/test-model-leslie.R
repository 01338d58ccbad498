test_that("vectors become the matrix", {
  expect_equal(as.matrix(toy_leslie()), rbind(c(0, 5, 12), c(0.1, 0, 0), c(0, 0.5, 0)))
  expect_error(leslie(survival = c(0.1, 0.5), fecundity = c(0, 5)), "one shorter")
  expect_error(as.matrix(gizzard_shad()), "leslie")
})

test_that("life history becomes the thesis's matrix", {
  matrix <- as.matrix(walleye("swanson"))
  age <- 1:11
  weight <- 3.31e-6 * (1575 * (1 - exp(-0.05 * (age + 4.37))))^3.19
  expect_equal(matrix[1, ], pmax(94.35 * weight - 20000, 0) / 2 * (age >= 3))
  expect_equal(matrix[cbind(3:11, 2:10)], rep(0.58, 9))
  expect_equal(Mod(eigen(matrix)$values[1]), 1)
})

test_that("a run is repeated multiplication, from the stable distribution or any other", {
  matrix <- as.matrix(toy_leslie())
  states <- Reduce(function(n, year) matrix %*% n, 1:20, c(50, 3, 8), accumulate = TRUE)
  run <- project(toy_leslie(), 20, start = c(50, 3, 8))
  expect_close(abundance(run), vapply(states, function(n) sum(n[-1]), 0))
  expect_close(tidy(project(toy_leslie(), 9))$growth_rate[1:9], Mod(eigen(matrix)$values[1]))
  expect_true(all(is.na(tidy(run)$biomass)))
})

test_that("a population that cannot be balanced says so", {
  expect_error(
    leslie(survival = 0.5, fecundity = c(0, 0.1), age0_survival = "balanced"), "holds this"
  )
  expect_error(update(walleye("swanson"), adult_survival = 0.9999), "classes")
})

test_that("fish must survive to spawn, and are weighed at their real age", {
  model <- crappie(40, age0_survival = 1e-5)
  expect_digits(demography(model)[c("r0", "lambda")], c("0.577266", "0.901500"))
  expect_equal(demography(harvest(model, 1))$r0, 0)
  expect_equal(demography(harvest(toy_leslie(), 1))$r0, 0)
  expect_digits(tidy(project(walleye("swanson"), 0))$biomass, "1074.29")
  thesis <- crappie(40, age0_survival = 1e-5, spawn_first = TRUE)
  expect_digits(demography(thesis)[c("r0", "lambda")], c("0.962", "0.992"))
  # Yearlings are 92 mm long.
  expect_equal(as.matrix(harvest(model, 0.5, 150))[cbind(3:4, 2:3)], c(0.6, 0.3))
})

test_that("the default classes follow maturity, and can be updated", {
  sturgeon <- leslie(
    von_bertalanffy(1800, 0.06, t0 = -1), power_curve(2e-6, 3.15), function(weight) 12 * weight,
    adult_survival = 0.75, maturity = 20, age0_survival = 5e-4
  )
  expect_digits(demography(sturgeon)$lambda, "0.98842")
  expect_digits(demography(update(sturgeon, classes = 300))$lambda, "0.98910")
  expect_digits(scan_parameters(sturgeon, data.frame(classes = 300))$lambda, "0.98910")
  same <- update(
    sturgeon,
    maturity = function(age) age >= 20, adult_survival = function(age) 0.75 + 0 * age
  )
  expect_equal(as.matrix(same), as.matrix(sturgeon))
  expect_warning(update(sturgeon, classes = 12), "No fish spawns")
})

test_that("a plus group keeps its survivors at its own size", {
  expect_warning(model <- crappie(5, age0_survival = 2e-5, plus_group = TRUE), "stops growing")
  eggs <- 0.0005 * (353 * (1 - exp(-0.374 * (2:4 - 0.197))))^3.3
  expected <- rbind(0.6 * c(0, eggs, eggs[3]), cbind(diag(c(2e-5, 0.6, 0.6, 0.6)), c(0, 0, 0, 0.6)))
  expect_equal(as.matrix(model), expected)
  expect_close(demography(model)$lambda, Mod(eigen(expected)$values[1]))
  states <- Reduce(function(n, year) expected %*% n, 1:9, c(1e6, 5:2), accumulate = TRUE)
  expect_close(project(model, 9, start = c(1e6, 5:2))$states[[1]], states)
  given <- leslie(survival = c(2e-5, rep(0.6, 4)), fecundity = expected[1, ], plus_group = TRUE)
  expect_equal(as.matrix(given), expected)
})

test_that("a first row given whole holds, even for a class that never survives", {
  matrix <- rbind(c(0.2, 5, 7, 0), c(0.1, 0, 0, 0), c(0, 0.5, 0, 0), 0)
  model <- leslie(survival = c(0.1, 0.5, 0), fecundity = matrix[1, ])
  expect_equal(as.matrix(model), matrix)
  states <- Reduce(function(n, year) matrix %*% n, 1:9, 4:1, accumulate = TRUE)
  expect_close(project(model, 9, start = 4:1)$states[[1]], states)
  expect_close(demography(update(model, age0_survival = "balanced") |> hush())$lambda, 1)
})
