test_that("a run's columns match a plain loop", {
  model <- gizzard_shad(bins = 80)
  plain <- plain_shad(plain_values(model), 80)
  fish <- plain_run(list(plain), matrix(0.003), matrix(0), 50)[[1]]
  age0 <- colSums(fish * plain$eggs)
  survival <- 0.27 * exp(-0.003 * age0 / 1000)
  run <- tidy(project(model, 50))
  expect_equal(run$year, 0:50)
  expect_close(run$abundance, colSums(fish))
  expect_close(run$biomass, colSums(fish * plain$weight))
  expect_close(run$age0_density, age0 / 1000)
  expect_close(run$age0_survival, survival)
  expect_close(run$recruits, c(0, (age0 * survival)[-51]))
  expect_equal(run$growth_rate, c(run$abundance[-1] / run$abundance[-51], NA))
  expect_output(print(project(model, 0)), "Run of 0 years")
  expect_equal(as.data.frame(project(model, 50)), as.data.frame(run))
  expect_equal(summary(project(model))$state, "cycle")
})

test_that("`vary` changes the step from each listed year", {
  model <- gizzard_shad("gradual")
  vary <- data.frame(year = c(4, 0, 2), growth.k = c(0.2, 0.3, 0.4), survival.max = 0.5)
  step <- NULL
  for (year in 0:5) {
    own <- if (year %in% vary$year) update(model, vary[vary$year == year, -1]) else model
    step <- project(own, 1, start = step)
  }
  expect_close(abundance(project(model, 6, vary))[7], abundance(step)[2])
})

test_that("`vary` works on a Leslie model without rebalancing it", {
  model <- walleye("swanson")
  run <- project(model, 3, data.frame(year = 0, adult_survival = 0.29))
  table <- tidy(project(model, 1))
  expect_close(abundance(run)[2], (1000 - table$recruits[2]) / 2 + table$recruits[2])
})

test_that("`vary` is checked by row", {
  with_vary <- function(...) project(gizzard_shad(bins = 50), 5, data.frame(...))
  expect_error(with_vary(year = 0:1, survival.max = c(0.5, NA)), "row 2")
  expect_error(with_vary(year = c(1, 1), growth.k = 0.2), "year 1 twice")
  expect_error(with_vary(year = 2001:2003, growth.k = 0.2), "calendar")
  expect_error(with_vary(year = 1, start.sd = 2), "cannot be in `vary`")
  expect_message(with_vary(year = 5:6, growth.k = 0.2), "1 row after year 5")
})

test_that("a run can start from a length frequency, or go on from another", {
  model <- gizzard_shad(bins = 100)
  observed <- ltrm_shad[ltrm_shad$pool == "LG", ]
  run <- project(model, 2, start = observed)
  expect_close(length_frequency(run, years = 0)$count, observed$count)
  resumed <- project(model, 10, start = project(model, 20))
  expect_close(abundance(resumed), abundance(project(model, 30))[21:31])
  expect_error(project(model, start = ltrm_shad), "several groups")
})

test_that("overflow is reported, and extinction reaches zero", {
  expect_warning(run <- project(runaway(), 200), "overflowed in year")
  expect_equal(abundance(run)[201], Inf)
  expect_false(any(vapply(tidy(run), function(x) any(is.nan(x)), NA)))
  dying <- project(update(gizzard_shad(bins = 50), viability = 0), 1500)
  expect_identical(abundance(dying)[1501], 0)
  expect_false(any(vapply(tidy(dying), function(x) any(is.nan(x)), NA)))
})

test_that("the mesh warnings give cures that work", {
  expect_warning(project(gizzard_shad(bins = 10)), "too wide.*bins = 40")
  expect_no_warning(project(gizzard_shad(bins = 40)))
  expect_warning(project(gizzard_shad("fast_growth")), "lengths = c\\(0, 600\\), bins = 75")
  expect_no_warning(project(update(gizzard_shad("fast_growth"), lengths = c(0, 600), bins = 75)))
})

test_that("a community can start from a run on another mesh, or from a list", {
  earlier <- project(gizzard_shad(bins = 100), 20)
  model <- shad_carp(bins = 60)
  first <- function(start) subset(tidy(project(model, 1, start = start)), year == 0)$abundance
  expect_close(first(earlier), c(abundance(earlier)[21], 816.381))
  expect_close(first(list(carp = data.frame(length = 400, count = 12))), c(3437.333, 12))
  expect_warning(any_mesh(first(list(shad = data.frame(length = 900)))), "outside")
  expect_error(first(1:60), "named by species")
})
