test_that("the published shad cycle every 8.72 years", {
  cycle <- find_cycle(project(gizzard_shad(), 100))
  expect_equal(cycle$state, "cycle")
  expect_digits(cycle$period, "8.72")
  settled <- find_cycle(project(gizzard_shad(), 200))
  expect_within(settled[c("min", "max")], c(3810, 33690), 10)
})

test_that("fixed points and extinction are named", {
  gradual <- find_cycle(project(gizzard_shad("gradual"), 400))
  expect_equal(gradual$state, "equilibrium")
  expect_digits(gradual$mean, "22820.44")
  expect_digits(find_cycle(any_mesh(project(gizzard_shad("fast_growth"), 4000)))$mean, "7495.2")
  expect_equal(find_cycle(project(shad_carp(0.1), 400))$state, c("extinct", "equilibrium"))
  expect_equal(find_cycle(project(walleye("swanson")))$state, "equilibrium")
})

test_that("slow damping, slow growth and short runs are unsettled", {
  state <- function(model, years) find_cycle(any_mesh(project(model, years)))$state
  expect_equal(state(gizzard_shad("gradual"), 100), "unsettled")
  expect_equal(state(gizzard_shad("fast_growth"), 200), "unsettled")
  expect_equal(state(update(gizzard_shad(bins = 50), age0_survival = 0.15), 300), "unsettled")
  expect_equal(state(update(walleye("swanson"), age0_survival = 8.74e-6), 100), "unsettled")
  expect_equal(state(runaway(), 30), "unsettled")
  expect_equal(state(gizzard_shad(), 12), "unsettled")
})

test_that("stocking forces a cycle of its own period", {
  model <- stock(update(gizzard_shad("gradual"), viability = 0), 500, every = 5)
  expect_within(find_cycle(project(model, 200))$period, 5, 0.02)
})

test_that("a repeat is reported whole, not as its strongest overtone", {
  annual <- leslie(survival = c(0, 0.05), fecundity = numeric(3), start_abundance = 0)
  for (every in 2:9) {
    expect_equal(find_cycle(project(stock(annual, 100, every = every), 200))$period, every)
  }
  # Ricker's map repeats every four years here, though it swings every two.
  doubled <- ipm(
    von_bertalanffy(100, 1, 10), 0, exp(2.6), 1, normal_lengths(60, 9),
    bins = 30, crowding_recruits = 0.1
  )
  expect_equal(find_cycle(project(doubled, 200))$period, 4)
})
