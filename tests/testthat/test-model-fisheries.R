# Expected values come from an independent plain R loop.
catch <- function(model) tidy(equilibrium(model), by_fishery = TRUE)

with_quota <- function(quota, ...) {
  harvest(panfish(), min_length = 200, quota = quota, season = "all_year", ...)
}

test_that("several fisheries share the fish, each with its own results", {
  expect_close(equilibrium(fished_panfish())[c("biomass", "yield")], c(159.85998, 37.48816), 1e-6)
  expect_close(
    equilibrium(harvest(panfish(), 0.4, 254, season = "all_year"))$yield, 35.125315, 1e-6
  )
  anglers <- harvest(
    panfish(), 0.3, 250, season = "all_year", release_mortality = 0.1, name = "anglers"
  )
  nets <- function(...) harvest(anglers, ..., selectivity = dome_curve(260, 0.15), name = "nets")
  expect_close(catch(anglers)$yield, 27.589936, 1e-6)
  expect_close(catch(nets(0.2, season = "all_year"))$yield, c(18.414480, 14.110081), 1e-6)
  expect_close(catch(nets(0.2))$yield, c(16.960442, 19.430474), 1e-6)
  quota <- catch(nets(quota = 15, season = "all_year"))
  expect_equal(quota$fishery, c("anglers", "nets"))
  expect_close(quota[c("rate", "yield")], c(0.3, 0.2154399, 17.804192, 15), 1e-6)
  expect_close(sum(per_recruit(nets(0.2))$yield) * equilibrium(nets(0.2))$recruits, 36.390916, 1e-6)
})

test_that("a fishery of the same name replaces the first, and says so", {
  expect_message(again <- harvest(fished_panfish(), 0.1), "replaces")
  expect_equal(parameters(again), parameters(harvest(panfish(), 0.1)))
  expect_no_message(both <- harvest(fished_panfish(), 0.1, name = "nets"))
  expect_equal(value_of(hush(harvest(both, 0.2)), c("harvest.rate", "harvest.nets.rate")), 2:1 / 10)
})

test_that("a fishery has a first and a last year", {
  model <- fished_panfish(start = 2, end = 4)
  expect_equal(which(tidy(project(model, 8))$yield > 0) - 1, 2:4)
  expect_equal(tidy(project(model, 8), by_fishery = TRUE)$rate, 0.4 * (0:8 %in% 2:4))
  expect_message(point <- equilibrium(model), "last year")
  expect_close(point$abundance, equilibrium(panfish())$abundance)
  scan <- scan_parameters(fished_panfish(), data.frame(harvest.end = c(3, Inf)), 20)
  expect_equal(scan$yield > 0, c(FALSE, TRUE))
})

test_that("exploitation is what tags would measure", {
  expect_close(equilibrium(fished_panfish())$exploitation, 0.32)
  expect_equal(equilibrium(panfish())$exploitation, NA_real_)
  found <- find_threshold(fished_panfish(), "harvest.rate", c(0, 0.9), "exploitation", 0.41)$value
  fishing <- -log(1 - found)
  expect_close(fishing / (fishing - log(0.6)) * (1 - 0.6 * (1 - found)), 0.41, 1e-8)
  river <- harvest(link_pools(panfish(), c("a", "b")), 0.4, 200, pool = "a") |>
    harvest(0.1, 200, pool = "b")
  point <- equilibrium(river)
  expect_close(tidy(point, by_pool = FALSE)$exploitation, sum(point$harvested) / sum(point$legal))
  expect_match(parameter_label("harvest.rate", fished_panfish()), "^Conditional")
})

test_that("a quota is landed while it can be", {
  expect_no_warning(point <- equilibrium(with_quota(30)))
  expect_close(c(catch(with_quota(30))$rate, point$biomass), c(0.2258825, 213.26201), 1e-6)
  expect_warning(run <- project(with_quota(45), 300), "first not met in year 22")
  expect_close(tidy(run, by_fishery = TRUE)$rate[c(1, 11)], c(0.1974793, 0.4998442), 1e-6)
  expect_equal(tidy(run)$quota_met, 0:300 < 22)
  expect_warning(point <- equilibrium(with_quota(45)), "cannot be met")
  expect_close(c(point$yield, tidy(run)$yield[301]), 37.621815, 1e-6)
  expect_warning(point <- equilibrium(with_quota(38.5)), "depleted")
  expect_digits(point$biomass, "147")
  expect_close(equilibrium(with_quota(100, quota_unit = "fish"))$harvested, 100)
})

test_that("searches find the largest quota that lasts, and a removal that meets a target", {
  skip_on_cran()
  most <- find_optimum(fished_panfish(), "harvest.rate", c(0, 0.9))$best
  lasts <- function(code) suppressWarnings(code, classes = "riverpop_quota_warning")$value
  expect_close(lasts(find_optimum(with_quota(1), "harvest.quota", c(0, 60))), most, 1e-6)
  found <- lasts(find_threshold(with_quota(1), "harvest.quota", c(0, 60), "quota_met"))
  expect_close(found, most, 1e-6)
  carp <- harvest(
    update(shad_carp(0.1, 1e-4, 60), carp.start.abundance = 7e4), species = "carp", quota = 0,
    name = "nets"
  )
  removal <- lasts(
    find_threshold(carp, "harvest.nets.quota", c(0, 1500), target = 65000, species = "carp")
  )
  run <- project(update(carp, harvest.nets.quota = removal), 1500)
  expect_close(late_mean(run, 1)[2], 65000, 1e-6)
  rate <- find_threshold(
    with_quota(1), "harvest.quota", c(0, 36), "rate", 0.2258825, fishery = "harvest"
  )
  expect_close(rate$value, 30, 1e-6)
})

test_that("a rule follows the stock, through a survey in pva()", {
  skip_on_cran()
  model <- harvest(panfish(), min_length = 200, quota = harvest_rule(0.5, 40))
  expect_close(catch(model)[c("yield", "rate")], c(45.142521, 0.3464904), 1e-6)
  risk <- function(model) {
    set.seed(1)
    pva(model, lognormal_years(0.8), 50, 10000, minimum = 700)
  }
  expect_within(summary(risk(model))$risk, 0.530, 0.018)
  surveyed <- risk(update(model, harvest.quota.error = 0.4, harvest.quota.every = 3))
  expect_within(summary(surveyed)$risk, 0.658, 0.018)
  expect_close(summary(surveyed)$closed, mean(tidy(surveyed)$closed))
  expect_gt(summary(surveyed)$closed, summary(risk(model))$closed)
})

test_that("a risk's yield and its variation cover the years of harvest", {
  model <- harvest(panfish(), min_length = 200, quota = harvest_rule(0.9, 250), start = 5, end = 30)
  run <- subset(tidy(project(model, 40)), year %in% 5:30)
  threat <- summary(pva(model, lognormal_years(0), 40, 3))
  expect_close(threat[c("yield", "yield_cv")], c(mean(run$yield), sd(run$yield) / mean(run$yield)))
  expect_equal(threat$closed, mean(run$yield == 0))
  late <- harvest(panfish(), 0.4, 203, start = 50)
  expect_close(
    summary(pva(late, lognormal_years(0), replicates = 2))$yield,
    mean(tidy(project(late, 100))$yield[51:101])
  )
})

test_that("a bag keeps its share of a negative binomial catch", {
  yield <- function(bag) equilibrium(fished_panfish(release_mortality = 0.1, bag = bag))$yield
  expect_close(
    c(yield(NULL), yield(bag_limit(3, 2)), yield(bag_limit(3, trips = 100))),
    c(33.185040, 27.595656, 27.922003), 1e-6
  )
  expect_close(
    equilibrium(harvest(panfish(), 0.5, bag = bag_limit(3, 2)))$exploitation, 0.29831425, 1e-6
  )
  expect_equal(yield(bag_limit(0, 2)), 0)
  expect_close(yield(bag_limit(1e4, 2)), yield(NULL))
})

test_that("the catch by fishery follows a table's rows, in scans and scenarios", {
  model <- harvest(fished_panfish(), 0.1, name = "nets")
  grid <- data.frame(harvest.nets.rate = c(0.2, 0, 0.1))
  scan <- scan_parameters(model, grid, 200)
  own <- tidy(scan, by_fishery = TRUE)
  expect_close(own$rate, rbind(0.4, grid$harvest.nets.rate))
  expect_close(own$yield, tidy(equilibrium(model, grid = grid), by_fishery = TRUE)$yield, 1e-8)
  expect_equal(tidy(scan[3, ], by_fishery = TRUE), own[5:6, ])
  both <- tidy(
    equilibrium(list(none = panfish(), one = fished_panfish(), two = model)), by_fishery = TRUE
  )
  expect_equal(both$scenario, c("one", "two", "two"))
  expect_error(tidy(equilibrium(panfish()), by_fishery = TRUE), "no catch by fishery")
})

test_that("what has no meaning is refused, with what to use", {
  expect_error(per_recruit(with_quota(30)), "equilibrium")
  expect_error(per_recruit(fished_panfish(bag = bag_limit(3, trips = 100))), "per_trip")
  expect_error(with_quota(30, bag = bag_limit(3, 2)), "not both")
  expect_error(bag_limit(3), "per_trip")
  expect_error(fished_panfish(name = "gill.nets"), "`name`")
  expect_error(fished_panfish(start = 5, end = 4), "harvest.start")
  expect_error(fished_panfish(qouta = 3), "qouta")
  expect_error(harvest(toy_leslie(), quota = 3), "quota_unit")
  expect_error(update(fished_panfish(), harvest.quota = 3), "quota = ")
  expect_message(rare <- demography(with_quota(30)), "rare")
  expect_close(rare$lambda, demography(fished_panfish(0.9))$lambda)
})
