random_grid <- function(rows) {
  data.frame(
    a_on_b.recruits = runif(rows, 0, 2e-3), b_on_a.survival = runif(rows, 0, 1e-4),
    a.growth.k = sample(c(0.3, 0.5), rows, TRUE), b.survival.max = sample(c(0.5, 0.6), rows, TRUE),
    b.arrival = sample(0:5, rows, TRUE), harvest.rate = sample(c(0, 0.2), rows, TRUE),
    stock.every = sample(1:4, rows, TRUE), a.start.abundance = runif(rows, 0, 500)
  )
}

managed_pair <- function() {
  stock(harvest(random_community(), 0.1, 200, species = "a"), 50, species = "b")
}

test_that("every method and instruction set gives what project() does", {
  skip_on_cran()
  set.seed(3)
  for (trial in 1:4) {
    model <- managed_pair()
    grid <- random_grid(sample(18:40, 1))
    years <- sample(15:70, 1)
    runs <- lapply(seq_len(nrow(grid)), function(row) project(update(model, grid[row, ]), years))
    columns <- c("abundance", "biomass", "yield")
    expected <- lapply(columns, function(what) lapply(runs, late_mean, what = what))
    for (method in c("direct", "cohort")) {
      for (vectors in core_engines()) {
        withr::local_options(riverpop.method = method, riverpop.vectors = vectors)
        expect_close(scan_parameters(model, grid, years)[columns], expected)
      }
    }
  }
})

test_that("threads and row order do not change a digit", {
  set.seed(4)
  model <- managed_pair()
  grid <- random_grid(200)
  scan <- scan_parameters(model, grid, 30, threads = 1)
  expect_identical(scan_parameters(model, grid, 30, threads = 2), scan)
  reversed <- scan_parameters(model, grid[200:1, ], 30)
  expect_identical(
    reversed$abundance[reversed$species == "a"], rev(scan$abundance[scan$species == "a"])
  )
})

test_that("a scan in several chunks keeps the grid's order", {
  set.seed(5)
  grid <- data.frame(survival.inflection = runif(600, 60, 160))
  scan <- scan_parameters(gizzard_shad(), grid, 12)
  for (row in c(1, 299, 600)) {
    run <- project(update(gizzard_shad(), grid[row, , drop = FALSE]), 12)
    expect_close(scan$abundance[row], late_mean(run))
  }
})

test_that("trajectories are whole runs, and labels are kept", {
  grid <- data.frame(case = c("low", "high"), carp_on_shad.recruits = c(0.01, 0.1))
  scan <- scan_parameters(shad_carp(bins = 60), grid, 20, trajectories = TRUE)
  run <- tidy(project(shad_carp(0.1, bins = 60), 20))
  expect_equal(tidy(scan)[scan$case == "high", names(run)], run)
})

test_that("a Leslie scan finds the leading eigenvalue, with classes following survival", {
  set.seed(6)
  model <- walleye("swanson")
  grid <- walleye_draws(40)
  expected <- vapply(1:40, function(row) {
    max(Mod(eigen(as.matrix(update(model, grid[row, ])))$values))
  }, 0)
  expect_close(scan_parameters(model, grid)$lambda, expected, 1e-9)
  expect_equal(scan_parameters(model, data.frame(age0_survival = 0))$lambda, 0)
})

test_that("a scan never ignores stocking", {
  model <- stock(harvest(crappie(NULL), 0.3, 203), 500)
  grid <- data.frame(harvest.rate = c(0.2, 0.3))
  scan <- scan_parameters(model, grid, 600)
  expect_close(scan$yield, equilibrium(model, grid = grid)$yield, 1e-8)
  expect_close(scan$lambda[2], demography(model)$lambda)
})

test_that("a row that overflows is reported and spoils no other", {
  grid <- data.frame(crowding.recruits = c(0.003, 0), viability = c(0.002, 1))
  expect_warning(scan <- scan_parameters(runaway(), grid, 200), "first in row 2")
  expect_close(scan$abundance[1], late_mean(project(gizzard_shad(bins = 50), 200)))
  expect_equal(scan$abundance[2], Inf)
})

test_that("a bad grid names its column and row", {
  scan <- function(...) scan_parameters(gizzard_shad(), data.frame(...))
  expect_error(scan(survival.max = c(0.5, 50)), "survival.max.*row 2")
  expect_error(scan(growth.kk = 1), "growth.k")
  expect_warning(expect_error(scan(recruit_length.mean = c(100, 900)), "row 2"), "shrink")
})

test_that("old cohorts merge, and a late harvest or arrival keeps the reduction", {
  set.seed(7)
  for (trial in 1:6) {
    model <- community(
      a = random_species(), b = random_fishery(trial %% 2 == 0), a_on_b.survival = 1e-6
    )
    start <- c(1, 20, 300)[trial %% 3 + 1]
    model <- harvest(model, 0.2, 200, species = "a", start = start)
    model <- update(model, b.harvest.start = start + 3, a.arrival = 2)
    grid <- data.frame(a.viability = runif(20, 0.002, 0.008), b.arrival = c(0, 10, 25, 400))
    scans <- by_each_method(scan_parameters(model, grid, 700, last = 400), c("direct", "cohort"))
    columns <- c("abundance", "biomass", "yield", "harvested", "abundance_min")
    expect_close(scans$cohort[columns], scans$direct[columns])
  }
})
