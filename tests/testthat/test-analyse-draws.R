set.seed(1)
cube <- power_curve(1e-5, 3)
years <- data.frame(biomass = runif(25, 200, 4000))
years$recruits <- 12 * years$biomass / (1 + 0.001 * years$biomass) * rlnorm(25, 0, 0.2)
catches <- data.frame(age = 1:5, catch = c(160, 95, 52, 33, 14))
fits <- list(
  growth = fit_tag_growth(recaptured ~ tagged, simulate_tags(), "years"),
  survival = fit_catch_curve(catch ~ age, catches, 1:5),
  maturity = fit_maturity(mature ~ length, simulate_maturity()),
  stock_recruit = fit_stock_recruit(recruits ~ biomass, years)
)
lake <- hush(do.call(ipm, c(fits, list(weight = cube, recruit_length = normal_lengths(150, 20)))))
drawn <- c(
  "growth.linf", "growth.k", "growth.sd", "survival.value", "maturity.inflection",
  "maturity.slope", "stock_recruit.a", "stock_recruit.b"
)
moves <- rbind(c(0.9, 0.1), c(0.2, 0.8))

test_that("every fit that a model is built from can be drawn from", {
  draws <- draw_parameters(lake, 200, !!!unname(fits))
  expect_named(draws, drawn)
  expect_close(vapply(draws, median, 0), value_of(lake, drawn), 0.05)
  expect_true(all(scan_parameters(lake, draws[1:3, ], 12)$abundance > 0))
  ricker <- update(fits$stock_recruit, form = "ricker")
  expect_error(draw_parameters(lake, 5, ricker), "does not match")
  expect_error(draw_parameters(walleye("swanson"), 5, fits$maturity), "does not match")
})

test_that("a fit serves every linked pool, or the one that it is named for", {
  river <- link_pools(lake, c("lower", "upper"), moves)
  draws <- draw_parameters(river, 3, !!!unname(fits))
  expect_named(draws, drawn)
  expect_true(all(scan_parameters(river, draws, 12)$abundance > 0))
  expect_named(draw_parameters(river, 3, upper = fits$survival), "upper.survival.value")
  both <- link_pools(community(perch = lake, shad = gizzard_shad(bins = 50)), c("a", "b"), moves)
  expect_named(draw_parameters(both, 3, perch = fits$survival), "perch.survival.value")
  expect_named(draw_parameters(both, 3, b.perch = fits$survival), "b.perch.survival.value")
  expect_error(draw_parameters(both, 3, fits$survival), "by its species")
})

test_that("a model refuses a grouped fit, with advice", {
  grouped <- fit_catch_curve(catch ~ age, merge(catches, data.frame(lake = 1:2)), 1:5, by = "lake")
  expect_error(update(lake, survival = grouped), "one group")
  expect_error(update(lake, stock_recruit = grouped), "one group")
})

test_that("whole-number parameters are drawn as whole numbers, evenly", {
  set.seed(1)
  model <- stock(walleye("swanson"), 100)
  draws <- draw_parameters(model, 3000, stock.every = c(1, 4))
  expect_within(proportions(table(factor(draws$stock.every, 1:4))), 0.25, 0.03)
  draws <- draw_parameters(model, 50, stock.every = function(n) runif(n, 2, 3))
  expect_setequal(draws$stock.every, 2:3)
  expect_error(draw_parameters(model, 5, stock.every = c(1.2, 1.8)), "whole number")
})
