bass_options <- once(function() {
  compared(
    bass_lake(),
    higher = regulation(381), same = regulation(305), slot = regulation(305, 450, c(340, 400)),
    bag = regulation(305, bag = 1), quota = regulation(305, quota = 20),
    stocking = regulation(305, stocked = 5000, stocked_survival = c(0.1, 0.3))
  )
})

by_hand <- function(model, lake = bass_lake()) hush(equilibrium(model, grid = lake$draws))

test_that("each change is that of equilibrium(), draw by draw", {
  skip_on_cran()
  lake <- bass_lake()
  today <- by_hand(lake$model)
  higher <- by_hand(update(lake$model, harvest.min_length = 381))
  for (measure in c("yield", "harvested", "psd", "n_preferred")) {
    change <- higher[[measure]] / today[[measure]] - 1
    row <- change_of(bass_options(), "higher", measure)
    expect_close(row$estimate, median(higher[[measure]]), 1e-6)
    expect_close(row[change_columns], quantile(change, c(0.5, 0.05, 0.95), type = 6), 1e-5)
    expect_equal(row$better, mean(change > 0))
  }
  weights <- 1000 * higher$yield / higher$harvested
  expect_close(change_of(bass_options(), "higher", "mean_weight")$estimate, median(weights), 1e-6)
  spr <- hush(per_recruit(lake$model, lake$draws))$spr
  expect_close(change_of(bass_options(), "today", "spr")$estimate, median(spr), 1e-6)
  same <- tidy(bass_options())[bass_options()$regulation == "same", ]
  expect_equal(unique(unlist(same[c(change_columns, "better")])), 0)
})

test_that("a bag, a quota and a stocking act through the lake's own numbers", {
  skip_on_cran()
  lake <- bass_lake()
  points <- lapply(attr(bass_options(), "options"), `[[`, "point")
  expect_close(points$quota$yield, pmin(points$today$yield, 20), 1e-6)
  expect_close(points$today$harvested / lake$values$trips, lake$values$per_trip, 1e-6)
  # In the first year a bag of one keeps a fish on each trip that catches any.
  years <- tidy(bass_options(), "years")
  first <- years[years$regulation == "bag" & years$measure == "harvested" & years$year == 0, ]
  lucky <- 1 - dnbinom(0, lake$values$dispersion, mu = lake$values$per_trip)
  expect_close(1 + first$change, median(lucky / lake$values$per_trip), 0.05)
  # With recruitment and growth fixed, yield follows the recruits.
  fixed <- small_lake(abundance = 4000, steepness = 1, gain = 0)
  stocked <- compared(fixed, more = regulation(305, stocked = 5000, stocked_survival = 0.2))
  expect_close(change_of(stocked, "more")$change, median(1000 / fixed$values$recruits), 1e-6)
})

test_that("no placeholder decides a stocking, a quota or a bag", {
  skip_on_cran()
  lake <- small_lake()
  expect_error(compared(lake, a = regulation(stocked = 5e4)), "needs `abundance`")
  expect_error(compared(lake, a = regulation(quota = 50)), "needs `abundance`")
  expect_error(compared(lake, a = regulation(bag = 2)), "needs `per_trip`")
  released <- compared(lake, a = regulation(bag = 0))
  expect_equal(change_of(released, "a")$change_high, -1)
  expect_output(print(released), "each 1,000")
  expect_warning(compared(bass_lake(), a = regulation(305, stocked = 5e4)), "rests on a guess")
  expect_warning(compared(bass_lake(), a = regulation(305, quota = 1e6)), "do not reach the quota")
  expect_warning(compared(lake, a = regulation(150)), "protects nothing")
})

test_that("the years start from today's fish, and end at the long run", {
  skip_on_cran()
  long <- compared(bass_lake(), higher = regulation(381), years = 150, replicates = 1)
  years <- tidy(long, "years")
  yield <- split(years[years$measure == "yield", ], ~regulation)
  expect_close(yield$today$estimate, change_of(long, "today")$estimate, 1e-6)
  expect_lt(yield$higher$change_high[1], yield$higher$change[151])
  expect_close(yield$higher$change[151], change_of(long, "higher")$change, 1e-3)
  expect_equal(years$change_high[years$measure == "n_preferred" & years$year == 0], c(0, 0))
})

test_that("today's risk is that of pva(), and emptying the lake is sure to halve it", {
  skip_on_cran()
  lake <- small_lake(today = regulation(305, stocked = 9000), abundance = 4000, stocked_share = 1)
  expect_warning(
    ended <- compared(lake, none = regulation(305), years = 5), "dies out in 100% of the draws"
  )
  expect_equal(tidy(ended, "risk")$risk, c(0, 1))
  expect_equal(change_of(ended, "none")$change, -1)
  expect_message(suppressWarnings(compare_regulations(lake, regulation(381))), "today's stocking")
  lake <- small_lake(gain = 0)
  risk <- tidy(compared(lake, higher = regulation(420), years = 10, replicates = 6000), "risk")
  peer <- withr::with_seed(1, hush(pva(
    lake$model, lognormal_years(0.6), 10, 6000, 0.5, start = "settled", draws = lake$draws
  )))
  expect_equal(risk$risk[1], tidy(peer)$risk[11])
  expect_lt(risk$risk[2], risk$risk[1])
})

test_that("a function is put to every draw", {
  skip_on_cran()
  lake <- bass_lake()
  halve <- function(model) update(model, harvest.rate = value_of(model, "harvest.rate") / 2)
  options <- compared(lake, half = halve, limit = \(model) update(model, harvest.min_length = 381))
  grid <- transform(lake$draws, harvest.rate = harvest.rate / 2)
  expected <- median(hush(equilibrium(lake$model, grid = grid))$yield)
  expect_close(change_of(options, "half")$estimate, expected, 1e-6)
  expect_equal(change_of(options, "limit")[-1], change_of(bass_options(), "higher")[-1])
  expect_error(compared(lake, odd = function(model) 3), "In option \"odd\".*must return the model")
})

test_that("the doubt is shared among the unknowns that make it", {
  set.seed(1)
  x <- matrix(runif(3000), ncol = 3)
  terms <- list(a = x[, 1, drop = FALSE], b = x[, 2, drop = FALSE], c = x[, 3, drop = FALSE])
  shares <- doubt_shares(exp(2 * x[, 2] + x[, 1]), terms)
  expect_within(shares[c("b", "a", "c")], c(0.8, 0.2, 0), 0.04)
  skip_on_cran()
  unknowns <- tidy(bass_options(), "unknowns")
  expect_close(tapply(unknowns$share, paste(unknowns$regulation, unknowns$measure), sum), 1)
  top <- function(name) unknowns$unknown[unknowns$regulation == name][1]
  expect_true(top("higher") %in% c("exploitation", "survival"))
  expect_true(top("stocking") %in% c("stocked_survival", "abundance"))
  expect_false("same" %in% unknowns$regulation)
})

test_that("options are named, and a cut table is still a table", {
  skip_on_cran()
  lake <- bass_lake()
  named <- compared(lake, today = lake$today, regulation(381))
  expect_equal(unique(named$regulation), c("today", "A minimum length of 381 mm"))
  expect_error(compared(lake, today = regulation(381)), "other than \"today\"")
  expect_error(compared(lake, a = 381), "must be a list of results of `regulation")
  part <- subset(bass_options(), regulation == "higher")
  expect_output(print(part), "A tibble: 6")
  expect_equal(unique(tidy(part, "risk")$regulation), "higher")
  for (what in c("changes", "years")) draws_cleanly(autoplot(bass_options(), what))
  for (what in names(lake_panels)) draws_cleanly(autoplot(lake, what, units = "imperial"))
  ranges <- ggplot2::layer_data(autoplot(part, measures = "yield"), 2)
  expect_equal(c(ranges$xmin, ranges$xmax), 100 * c(part$change_low[1], part$change_high[1]))
})
