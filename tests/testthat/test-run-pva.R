test_that("an exact small case has its closed-form risks", {
  # Fish live one year and their eggs hatch two years on, so from one fish and
  # one egg the abundance is 1, U1, U2, U1 U3. Here every year is weak.
  model <- leslie(survival = 1, fecundity = c(0, 1))
  risk <- function(rule) {
    set.seed(1)
    tidy(pva(model, strong_years(1e12, 2), 3, 2e5, threshold = 0.3, rule = rule))
  }
  product_low <- 0.3 * (1 - log(0.3))
  below <- risk("below")
  expect_within(below$risk, c(0, 0.3, 0.3, product_low), 0.005)
  expect_within(risk("ever")$risk, c(0, 0.3, 0.51, 1 - 0.7 * (1 - product_low)), 0.005)
  expect_equal(below$se, sqrt(below$risk * (1 - below$risk) / 2e5))
})

test_that("risk matches R vectorised across replicates", {
  set.seed(2)
  model <- walleye("swanson")
  plain <- plain_pva(as.matrix(model), 8, 18.3, 60, 20000)
  expect_within(tidy(pva(model, strong_years(8), 60, 2e5))$risk, plain, 0.012)
})

test_that("the seed fixes the result for any threads, and is not reset", {
  risk <- function(seed, threads, model = walleye("swanson")) {
    set.seed(seed)
    pva(model, strong_years(5:6, 9), 30, 3001, threads = threads, quantiles = 0.5, minimum = 150)
  }
  expect_identical(risk(1, 1), risk(1, 2))
  expect_identical(risk(1, 1, gizzard_shad(bins = 50)), risk(1, 2, gizzard_shad(bins = 50)))
  expect_false(identical(tidy(risk(1, 2)), tidy(risk(2, 2))))
  again <- function() tidy(pva(walleye("swanson"), strong_years(8), replicates = 500))
  expect_false(identical(again(), again()))
})

test_that("every instruction set and method draws the same years", {
  set.seed(3)
  model <- random_community()
  paths <- function(...) {
    withr::local_options(...)
    withr::local_seed(1)
    tidy(
      any_start(pva(model, lognormal_years(0.5), 15, 20, trajectories = 20)), "trajectories"
    )$abundance
  }
  expected <- paths(riverpop.method = "direct")
  for (vectors in core_engines()) {
    expect_close(paths(riverpop.method = "cohort", riverpop.vectors = vectors), expected)
  }
})

test_that("without noise each species follows its run", {
  model <- harvest(shad_carp(0.1, bins = 60), 0.05, species = "carp")
  result <- any_start(pva(model, lognormal_years(0), 60, 5, rule = "below", quantiles = 0.5))
  run <- tidy(project(model, 60))
  expect_close(tidy(result, "quantiles")$abundance, run$abundance)
  expect_close(tidy(result)$yield, run$yield)
  expect_equal(tidy(result)$risk, 1 * (run$abundance <= rep(c(343.7333, 81.6381), each = 61)))
})

test_that("lognormal years have mean 1 and the stated spread and autocorrelation", {
  set.seed(4)
  model <- leslie(survival = 1, fecundity = c(0, 1), start_abundance = 1)
  paths <- pva(model, lognormal_years(0.6, 0.5), 2, 20000, trajectories = 20000)
  fish <- matrix(tidy(paths, "trajectories")$abundance, ncol = 3)
  expect_within(colMeans(fish), 1, 0.02)
  expect_within(apply(log(fish[, -1]), 2, sd), 0.6, 0.015)
  expect_within(cor(log(fish[, 2]), log(fish[, 3])), 0.5, 0.02)
})

test_that("quantiles are those of the trajectories", {
  result <- pva(
    walleye("swanson"), strong_years(5), 10, 700,
    quantiles = c(0.1, 0.9), trajectories = 700
  )
  last <- function(what) with(tidy(result, what), abundance[year == 10])
  expect_equal(last("quantiles"), unname(quantile(last("trajectories"), c(0.1, 0.9))))
  expect_error(tidy(pva(walleye("swanson"), strong_years(5), 5, 5), "quantiles"), "kept no")
})

test_that("stocking after a gap follows its Markov chain", {
  set.seed(5)
  model <- stock(walleye("swanson"), after = 3, success = 0.6)
  result <- pva(model, strong_years(5), 40, 40000)
  gaps <- c(1, 0, 0, 0) # chance of 0, 1, 2, and 3 or more poor years
  used <- 0
  for (year in 1:40) {
    used <- used + gaps[4]
    poor <- gaps * 0.8 * c(1, 1, 1, 0.4)
    gaps <- c(1 - sum(poor), poor[1:2], sum(poor[3:4]))
  }
  expect_within(summary(result)$stockings, used, 0.06)
})

test_that("a sure stocking every year makes every year strong", {
  fish <- function(model, every) {
    set.seed(6)
    tidy(pva(model, strong_years(every), 10, 20000, quantiles = 0.5), "quantiles")$abundance
  }
  model <- walleye("swanson")
  expect_close(fish(stock(model, every = 1), 9), fish(model, 1), 0.02)
})

test_that("summary() gives categories, doubt and the longest safe interval", {
  set.seed(7)
  threat <- summary(pva(walleye("swanson"), strong_years(c(3, 5, 7, 10))))
  expect_equal(threat$category, c("safe", "safe", "vulnerable", "endangered"))
  expect_false(any(threat$uncertain))
  expect_output(print(threat), "Longest safe interval for walleye: 5 years")
  expect_output(print(pva(walleye("swanson"), strong_years(4:8), replicates = 30)), "could flip")
  expect_true(summary(pva(walleye("swanson"), strong_years(3), years = 20))$uncertain)
  falling <- pva(harvest(walleye("swanson"), 0.9), strong_years(10), replicates = 100)
  expect_equal(summary(falling)$category, "critical")
})

test_that("a model with no ceiling asks for one, and overflow is not low", {
  expect_error(pva(gizzard_shad(), strong_years(3)), "ceiling")
  expect_warning(result <- pva(runaway(), lognormal_years(0.1), 200, 3), "overflowed")
  expect_equal(max(tidy(result)$risk), 0)
})

test_that("each stocking of a number of fish works with the given chance", {
  set.seed(8)
  barren <- leslie(survival = 0, fecundity = c(0, 0))
  result <- pva(
    stock(barren, 500, every = 2, success = 0.7), lognormal_years(1), 4, 40000,
    rule = "below"
  )
  expect_within(tidy(result)$risk, c(0, 0.3, 1, 0.3, 1), 0.01)
  expect_equal(tidy(result)$stockings, c(0, 1, 1, 2, 2))
})

test_that("each species can have noise of its own", {
  model <- shad_carp(bins = 50)
  result <- pva(model, lognormal_years(c(carp = 0, shad = 1)), 10, 2, trajectories = 2, minimum = 1)
  last <- with(tidy(result, "trajectories"), split(abundance[year == 10], species[year == 10]))
  expect_close(last$carp, abundance(project(model, 10), "carp")[11])
  expect_false(last$shad[1] == last$shad[2])
  expect_output(print(result), "sd carp 0")
  expect_error(pva(model, lognormal_years(c(crap = 0, shad = 1))), "`sd`")
})

test_that("a start far from the settled size is flagged, and can be replaced by it", {
  set.seed(9)
  pond <- update(gizzard_shad("gradual"), crowding.recruits = 5.27)
  expect_warning(pva(pond, lognormal_years(0.1), replicates = 50), "settles near 13.*settled")
  result <- pva(pond, lognormal_years(0.1), replicates = 50, start = "settled", quantiles = 0.5)
  expect_equal(summary(result)$category, "safe")
  expect_close(tidy(result, "quantiles")$abundance[1], equilibrium(pond)$abundance, 1e-7)
  empty <- stock(update(pond, start.abundance = 0), 5)
  expect_warning(pva(empty, lognormal_years(0.1), replicates = 50), "against zero")
  late <- tidy(project(harvest(pond, 0.5, start = 5), 6, start = "settled"))
  expect_close(late$abundance[1:6], equilibrium(pond)$abundance, 1e-7)
  cycling <- tidy(project(gizzard_shad(bins = 50), 300, start = "settled"))$abundance
  expect_close(cycling[1], mean(cycling), 0.02)
  expect_close(abundance(project(walleye("swanson"), 3, start = "settled")), 1000)
})

test_that("strong years report what they do to mean recruitment", {
  set.seed(10)
  result <- pva(walleye("swanson"), strong_years(4, 2), 1, 4e4, trajectories = 4e4)
  expect_equal(summary(result)$mean_multiplier, 0.75)
  recruits <- tidy(project(walleye("swanson"), 1))$recruits[2]
  fish <- with(tidy(result, "trajectories"), mean(abundance[year == 1]))
  expect_within((fish - 1000) / recruits + 1, 0.75, 0.01)
  expect_output(print(result), "mean recruitment, by 0.75")
})

test_that("each replicate takes a row of the draws", {
  skip_on_cran()
  set.seed(11)
  for (by_age in c(TRUE, FALSE)) {
    model <- random_fishery(by_age)
    draws <- data.frame(
      growth.k = value_of(model, "growth.k") * runif(7, 0.8, 1), harvest.rate = 1:7 / 50
    )
    for (start in list(NULL, "settled")) {
      result <- pva(
        model, years = 20, replicates = 35, trajectories = 35, start = start, draws = draws
      )
      runs <- lapply(
        1:7, function(row) tidy(project(update(model, draws[row, ]), 20, start = start))[21, ]
      )
      runs <- do.call(rbind, runs)
      last <- with(tidy(result, "trajectories"), abundance[year == 20])
      expect_close(last, rep(runs$abundance, each = 5), 1e-6)
      expect_close(tidy(result)$harvested[21], mean(runs$harvested), 1e-6)
    }
  }
  expect_error(pva(model, lognormal_years(1), threshold = 0.2, minimum = 9), "not both")
  expect_error(
    pva(model, draws = data.frame(harvest.rate = c(0, 7))), "draws\\$harvest.rate.*row 2"
  )
})

test_that("a lone, uncrowded species meets the same risk by its renewal equation", {
  h <- list(linf = 500, k = 0.3, t0 = 0, survival = 0.6, maturity = 1)
  by_age <- function(...) history_leslie(h, ...)
  models <- list(
    walleye("swanson"), by_age(), by_age(plus_group = TRUE), by_age(classes = 2),
    leslie(survival = c(0.1, 0.5, 0.8, 0.3), fecundity = c(0, 2, 6, 9, 9)),
    update(gizzard_shad(bins = 50), crowding.recruits = 0, viability = 4e-5)
  )
  for (i in seq_along(models)) {
    for (rule in c("ever", "below")) {
      risks <- by_each_method(methods = c("cohort", "direct"), withr::with_seed(i, {
        tidy(any_mesh(pva(models[[i]], lognormal_years(1), 36 + i, 300, 0.4, rule)))$risk
      }))
      expect_identical(risks$cohort, risks$direct)
      expect_gt(max(risks$direct), 0.1)
    }
  }
})
