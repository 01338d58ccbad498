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
