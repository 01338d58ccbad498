test_that("the Nebraska fits have their known values", {
  fish <- hush(read_survey(shared_file("data", "nebraska_walleye_catfish.csv"), "WAE"))
  expect_warning(growth <- hush(fit_growth(length ~ age, fish)), "not a random sample")
  expect_close(coef(growth), c(650.519, 0.275803, -1.33171), 5e-6)
  normal <- hush(fit_weight(weight ~ length, fish, error = "normal"))
  expect_close(coef(normal), c(3.59887e-6, 3.16259), 5e-6)
  logged <- coef(hush(fit_weight(weight ~ length, fish)))
  expect_digits(c(log10(logged[1]), logged[2]), c("-5.66147", "3.24171"))
})

# The published values stop just short of the optimum, so ours must fit no worse.
test_that("the shad's eggs and age-0 survival are the published fits", {
  eggs <- setNames(read.csv(shared_file("data", "shad_eggs.csv")), c("length", "eggs"))
  expect_error(fit_eggs(eggs ~ length, eggs), "never level off", class = "riverpop_no_optimum")
  fit <- fit_eggs(eggs ~ length, eggs, pad = TRUE)
  expect_close(coef(fit), c(737.512, 313.743, -7.18156), 1e-5)
  expect_lte(deviance(fit), sum((fit$y - 737.512 / (1 + (fit$x / 313.743)^-7.18156))^2))
  young <- read.csv(shared_file("data", "shad_age0_survival.csv"))
  expect_error(fit_age0_survival(survival ~ density, young), "survival / 100")
  fit <- fit_age0_survival(survival / 100 ~ density, young)
  expect_close(coef(fit), c(0.268641, 0.00299978), 3e-5)
  expect_lte(deviance(fit), sum((fit$y - 0.268641 * exp(-0.00299978 * fit$x))^2))
})

test_that("a fit answers as nls does", {
  set.seed(1)
  lake <- simulated_lake()
  fit <- fit_growth(length ~ age, lake)
  peer <- nls(growth_formula, lake, as.list(1.01 * coef(fit)), nls.control(tol = 1e-7))
  for (method in list(coef, vcov, deviance, fitted, nobs, df.residual)) {
    expect_close(as.vector(method(fit)), as.vector(method(peer)), 1e-5)
  }
  expect_within(residuals(fit), as.vector(residuals(peer)), 1e-4)
  expect_equal(coef(summary(fit)), coef(summary(peer)), tolerance = 1e-5)
  new <- data.frame(age = c(0.5, 20))
  expect_close(augment(fit, new)$.fitted, predict(peer, new), 1e-6)
  expect_close(glance(fit)$sigma, sigma(peer), 1e-6)
  expect_equal(tidy(fit, conf.int = TRUE)$conf.high, unname(confint(fit)[, 2]))
  expect_equal(augment(fit)$.resid, residuals(fit))
  expect_output(print(fit), "60 observations")
  expect_output(print(summary(fit)), "57 degrees")
})

test_that("with few ages, the optimum is reached or there is truly none", {
  skip_on_cran()
  set.seed(2)
  for (trial in 1:60) {
    lake <- simulated_lake(sample(1:9, sample(3:5, 1)), 15, 35)
    profile <- vapply(exp(seq(-9, 2.5, length.out = 600)), function(k) {
      sum(lm.fit(cbind(1, exp(-k * (lake$age - min(lake$age)))), lake$length)$residuals^2)
    }, 0)
    fit <- tryCatch(quiet(fit_growth(length ~ age, lake)), riverpop_no_optimum = function(e) NULL)
    if (is.null(fit)) {
      expect_lt(min(profile[c(1, 600)]), min(profile) * (1 + 1e-4))
    } else {
      expect_lte(deviance(fit), min(profile) * (1 + 1e-9))
    }
  }
})

test_that("on real lakes the fit is never worse than base R's self-starter", {
  skip_on_cran()
  skip_if_not_installed("FSAdata")
  erie <- FSAdata::WalleyeErie2
  for (group in split(erie, erie[c("year", "loc", "sex")], drop = TRUE)) {
    peer <- tryCatch(deviance(nls(tl ~ SSasympOff(age, a, b, c), group)), error = function(e) Inf)
    expect_lte(deviance(fit_growth(tl ~ age, group)), peer * (1 + 1e-9))
  }
})

test_that("growth that never levels off says what to bound, and that works", {
  lake <- data.frame(age = 1:6, length = c(100, 190, 300, 405, 520, 640))
  expect_error(fit_growth(length ~ age, lake), "never levels off")
  expect_message(fit <- fit_growth(length ~ age, lake, upper = c(linf = 900)), "bound")
  peer <- nls(length ~ 900 * (1 - exp(-k * (age - t0))), lake, list(k = 0.2, t0 = 0))
  expect_close(coef(fit), c(900, coef(peer)), 1e-4)
  expect_equal(is.na(tidy(fit)$std.error), c(TRUE, FALSE, FALSE))
})

test_that("a counted row is the same as repeated rows", {
  set.seed(3)
  lake <- transform(simulated_lake(), count = rpois(60, 3))
  repeated <- lake[rep(1:60, lake$count), 1:3]
  for (fit in list(
    function(x) fit_growth(length ~ age, x), function(x) fit_weight(weight ~ length, x)
  )) {
    expect_close(tidy(fit(lake))[2:3], tidy(fit(repeated))[2:3], 1e-6)
  }
})

test_that("exact curves are recovered, and lines match lm()", {
  fish <- data.frame(length = seq(100, 500, 20))
  for (scale in c("length", "log_length")) {
    truth <- c(max = 5e5, inflection = 300, slope = if (scale == "length") -0.03 else -7)
    gap <- if (scale == "length") fish$length - 300 else log(fish$length / 300)
    fish$eggs <- 5e5 / (1 + exp(truth[[3]] * gap))
    expect_close(coef(fit_eggs(eggs ~ length, fish, scale = scale)), truth, 1e-6)
  }
  expect_close(
    tidy(fit_eggs(eggs ~ length, fish, "linear"))[2:3],
    coef(summary(lm(eggs ~ length, fish)))[, 1:2], 1e-6
  )
  young <- data.frame(density = 0:9 * 100, survival = 0.3 * exp(-0.4 * 0:9))
  expect_close(coef(fit_age0_survival(survival ~ density, young)), c(0.3, 0.004), 1e-6)
})

test_that("the bootstrap is seeded, and agrees with the standard errors", {
  set.seed(4)
  fit <- fit_weight(weight ~ length, simulated_lake(fish = 300))
  interval <- function() {
    withr::with_seed(
      1, confint(fit, "b", method = "bootstrap", replicates = 600)
    )
  }
  expect_identical(interval(), interval())
  expect_within(interval(), confint(fit, "b"), 0.5 * tidy(fit)$std.error[2])
})

test_that("a logistic bootstrap, started from the fit, finds each resample's optimum", {
  set.seed(6)
  fish <- data.frame(length = runif(80, 100, 500))
  fish$eggs <- 5e5 / (1 + (fish$length / 300)^-7) * runif(80, 0.7, 1.3)
  fit <- fit_eggs(eggs ~ length, fish)
  for (trial in 1:5) {
    fish$count <- rpois(80, 1)
    expect_close(solve_curve(fit, fish$count)$coef, coef(fit_eggs(eggs ~ length, fish)), 1e-5)
  }
})

test_that("fits go straight into both kinds of model", {
  set.seed(5)
  lake <- transform(simulated_lake(), eggs = 60 * weight * runif(60, 0.9, 1.1))
  fits <- list(
    growth = fit_growth(length ~ age, lake), weight = fit_weight(weight ~ length, lake),
    eggs = fit_eggs(eggs ~ weight, lake, "linear")
  )
  curve <- hush(fit_catch_curve(catch ~ age, data.frame(age = 1:5, catch = 1e5 * 0.6^(1:5))))
  by_age <- do.call(leslie, c(fits, list(adult_survival = curve)))
  size <- predict(fits$growth, data.frame(age = 4))
  eggs <- predict(fits$eggs, data.frame(weight = predict(fits$weight, data.frame(length = size))))
  expect_close(as.matrix(by_age)[c(1, 5), 4], c(0.6 * eggs / 2, 0.6))
  young <- fit_age0_survival(s ~ d, data.frame(d = 0:3, s = 0.1 * exp(-0.01 * 0:3)))
  by_length <- do.call(
    ipm,
    c(fits, list(survival = 0.6, recruit_length = normal_lengths(200, 20), age0_survival = young))
  )
  expect_close(
    value_of(by_length, c("growth.k", "crowding.recruits")), c(coef(fits$growth)[["k"]], 0.01), 1e-6
  )
  expect_error(
    do.call(leslie, c(fits[-1], list(growth = fits$weight, adult_survival = 0.5))), "`growth`"
  )
})

test_that("a plus group is left out, and rows of many fish are resampled as fish", {
  set.seed(7)
  lake <- transform(simulated_lake(), count = 200, plus_group = age == 8)
  expect_message(fit <- fit_growth(length ~ age, lake), "plus group")
  expect_equal(coef(fit), coef(fit_growth(length ~ age, lake[lake$age < 8, ])))
  width <- function(...) as.vector(confint(fit, ...) %*% c(-1, 1))
  expect_close(width(method = "bootstrap", replicates = 300), width(), 0.3)
})

test_that("holding any coefficient at its optimum leaves the others there", {
  set.seed(8)
  lake <- transform(
    simulated_lake(),
    eggs = 1e5 * plogis((length - 350) / 50) * runif(60, 0.9, 1.1)
  )
  fitters <- list(
    function(...) fit_growth(length ~ age, lake, ...),
    function(...) fit_weight(weight ~ length, lake, ...),
    function(...) fit_weight(weight ~ length, lake, "normal", ...),
    function(...) fit_eggs(eggs ~ length, lake, ...)
  )
  for (fitter in fitters) {
    best <- coef(fitter())
    for (name in names(best)) expect_close(coef(fitter(fixed = best[name])), best, 1e-5)
  }
})
