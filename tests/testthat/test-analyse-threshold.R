test_that("the worked thresholds are found", {
  skip_on_cran()
  carp <- harvest(silver_carp(), 0, min_length = 600)
  expect_digits(find_threshold(carp, "harvest.rate", c(0, 1), "r0")$value, "0.28065")
  excluded <- function(name, range, species) {
    find_threshold(shad_carp(bins = 400), name, range, "invasion", species = species)$value
  }
  expect_digits(excluded("carp_on_shad.recruits", c(0.01, 0.1), "shad"), "0.066453")
  # Lambda falls by 0.003 over 3.5e-5 here.
  expect_within(excluded("shad_on_carp.recruits", c(1e-3, 3e-3), "carp"), 0.001925, 3.5e-5)
})

test_that("the shad's fixed point is stable up to an age-0 survival of 0.1545, to four decimals", {
  value <- find_threshold(gizzard_shad(), "age0_survival", c(0.05, 0.27), "modulus")$value
  expect_equal(floor(1e4 * value), 1545)
})

test_that("the value found meets the target in a run", {
  model <- harvest(shad_carp(0.1, 1e-4, bins = 100), 0, 600, species = "carp")
  found <- find_threshold(
    model, "harvest.rate", c(0, 0.5),
    target = 1e4, species = "shad", years = 60
  )
  expect_equal(found$above, "higher")
  expect_close(late_mean(project(update(model, harvest.rate = found$value), 60))[1], 1e4, 1e-6)
})

test_that("whole numbers and any function can be searched", {
  model <- stock(gizzard_shad(bins = 50), 10, every = 1)
  total <- function(model) sum(tidy(project(model, 60))$stocked)
  expect_equal(find_threshold(model, "stock.every", c(1, 60), total, 95)$value, 7)
})

test_that("a range with no such value says so", {
  carp <- harvest(silver_carp(100), 0, min_length = 600)
  expect_warning(found <- find_threshold(carp, "harvest.rate", c(0, 0.1), "r0"), "No value")
  expect_identical(found$value, NA_real_)
})
