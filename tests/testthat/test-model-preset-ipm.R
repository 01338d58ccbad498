test_that("the shad runs match the reference", {
  expected <- reference("shad.csv")
  years <- max(expected$year)
  columns <- c("abundance", "biomass", "age0_density", "age0_survival")
  expect_close(tidy(project(gizzard_shad(), years))[columns], expected[columns], 1e-8, 0)
  others <- list(
    abundance_50_bins = gizzard_shad(bins = 50), abundance_gradual = gizzard_shad("gradual"),
    abundance_fast_growth = gizzard_shad("fast_growth")
  )
  for (name in names(others)) {
    expect_close(abundance(any_mesh(project(others[[name]], years))), expected[[name]], 1e-8)
  }
})

test_that("the coupled runs match the reference, by either path", {
  expected <- reference("shad_carp.csv")
  for (pair in split(expected, expected[c("carp_on_shad", "shad_on_carp")], drop = TRUE)) {
    model <- shad_carp(pair$carp_on_shad[1], pair$shad_on_carp[1])
    expect_close(abundance(project(model, 60)), pair[c("shad", "carp")], 1e-8)
    scan <- withr::with_options(
      list(riverpop.method = "cohort"),
      scan_parameters(model, data.frame(carp.arrival = 0), 60, trajectories = TRUE)
    )
    expect_close(scan$abundance, pair[c("shad", "carp")], 1e-8)
  }
})

test_that("the published shad match ipmr", {
  skip_if_not_installed("ipmr")
  model <- gizzard_shad(bins = 60)
  expect_close(abundance(project(model, 15)), ipmr_shad(plain_values(model), 15, 60), 1e-8)
})

test_that("of the presets only fast_growth warns about its mesh", {
  models <- list(gizzard_shad(), gizzard_shad("gradual"), silver_carp(), shad_carp(0.1, 2e-3))
  for (model in models) {
    expect_no_warning(project(model))
    expect_no_warning(equilibrium(model))
    expect_no_warning(demography(model))
  }
  expect_warning(project(gizzard_shad("fast_growth"), 200), "too short: 2.4%")
})

test_that("the persistence map has the expected cells", {
  grid <- expand.grid(
    carp_on_shad.recruits = seq(1e-4, 0.1, length.out = 100),
    shad_on_carp.recruits = seq(1e-5, 3e-3, length.out = 100)
  )
  cells <- function(threshold, ...) {
    map <- persistence(scan_parameters(shad_carp(), grid, ...), threshold)
    outcome <- factor(map$outcome, c("both", "shad only", "carp only", "neither"))
    as.vector(table(outcome, map$threshold))
  }
  expect_equal(
    cells(c(5000, 10000, 12500), 60),
    c(2327, 3763, 3910, 0, 646, 3748, 5209, 397, 127, 2167, 5584, 2122)
  )
  expect_equal(cells(10000, 59, last = 11), c(650, 3728, 5155, 467))
})
