test_that("growth, survival and year classes are recovered from lengths alone", {
  skip_on_cran()
  withr::local_seed(1)
  for (i in seq_along(series_kinds)) {
    growth <- c("kernel", "own_linf")[i %% 2 + 1]
    survey <- simulate_series(names(series_kinds)[i], 20, growth = growth)
    truth <- attr(survey, "truth")
    expect_silent(fit <- fit_series(survey[survey$count > 0, c("year", "length")]))
    expect_close(coef(fit)[["growth.linf"]], truth$linf, 0.05)
    expect_close(coef(fit)[["growth.k"]], truth$k, 0.12)
    expect_close(coef(fit)[["recruit_length.mean"]], truth$recruit, 0.03)
    expect_within(coef(fit)[["survival.value"]], truth$survival, 0.06)
    expect_gt(stats::cor(log(tidy(fit, "years")$recruits), log(truth$strength)), 0.9)
  }
})

test_that("a new population's missing old fish are not taken for low survival", {
  withr::local_seed(1)
  strength <- stats::rlnorm(15, 0, 0.8)
  survey <- do.call(rbind, lapply(1:15, function(i) {
    age <- sample(i, 500, replace = TRUE, prob = strength[i:1] * 0.7^(1:i))
    data.frame(year = i, length = stats::rnorm(500, 600 * (1 - exp(-0.3 * age)), 20))
  }))
  fit <- fit_series(survey)
  expect_within(coef(fit)[["survival.value"]], 0.7, 0.08)
  expect_gt(stats::cor(log(tidy(fit, "years")$recruits), log(strength)), 0.9)
})

test_that("a drift in growth is followed, and the model has the latest year's", {
  skip_on_cran()
  withr::local_seed(2)
  survey <- simulate_series("carp", 15, drift = -0.25)
  fit <- fit_series(survey)
  linf <- tidy(fit, "years")$linf
  expect_close(linf, 800 * exp(-0.25 * seq(-0.5, 0.5, length.out = 15)), 0.04)
  expect_close(coef(fit)[["growth.linf"]], exp(mean(log(linf))), 1e-3)
  expect_close(value_of(fit$model, "growth.linf"), linf[15])
  expect_output(print(fit), "linf went from")
  expect_output(print(series_case()$fit), "No clear drift")
  steady <- update(fit, drift = FALSE)
  expect_close(value_of(steady$model, "growth.linf"), coef(steady)[["growth.linf"]])
  expect_error(autoplot(steady, "growth"), "does not drift")
})

test_that("a year's weight comes from its scatter, not its count", {
  case <- series_case()
  survey <- case$survey[case$survey$count > 0, c("year", "length", "count")]
  base <- fit_series(survey)
  huge <- fit_series(transform(survey, count = ifelse(year == 2005, 1000, 1)))
  expect_close(coef(huge)[c(1, 2, 5, 6)], coef(base)[c(1, 2, 5, 6)], 0.01)
  copied <- tidy(fit_series(transform(survey, count = 50)), "years")
  expect_close(stats::median(copied$effective / tidy(base, "years")$count), 1, 0.4)
})

test_that("a swarm, a gap, a handful of fish and a typing error do little harm", {
  skip_on_cran()
  case <- series_case()
  main <- c("growth.linf", "growth.k", "survival.value", "recruit_length.mean")
  extra <- function(length, count) {
    rbind(case$survey, data.frame(year = 2005, sample = 1, effort = 1, length, count))
  }
  expect_message(swarm <- fit_series(extra(30:49, 3e4)), "in 2005: a swarm")
  expect_close(coef(swarm)[main], coef(case$fit)[main], 0.01)
  expect_close(coef(fit_series(extra(115:134, 3e4)))[main], coef(case$fit)[main], 0.04)
  expect_close(coef(fit_series(extra(2500, 1)))[main], coef(case$fit)[main], 0.01)

  survey <- case$survey[case$survey$count > 0 & !case$survey$year %in% 2006:2007, ]
  few <- survey$year == 2003 & seq_len(nrow(survey)) %% 150 != 0
  fit <- fit_series(survey[!few, c("year", "length")])
  years <- tidy(fit, "years")
  expect_equal(years$year, 2001:2010)
  expect_equal(years$effective[6:7], c(0, 0))
  expect_lte(years$effective[3], years$count[3])
  expect_close(coef(fit)[["growth.linf"]], 350, 0.05)
  expect_gt(stats::cor(log(years$recruits), log(case$truth$strength)), 0.8)
})

test_that("catch rates tell a decline in recruitment from high survival", {
  skip_on_cran()
  withr::local_seed(3)
  survey <- do.call(rbind, lapply(1:12, function(i) {
    strength <- exp(-0.15 * (i - 1:15) + sin(2.3 * (i - 1:15)))
    age <- rep(1:15, stats::rpois(15, 600 * strength * 0.5^(1:15)))
    length <- stats::rnorm(length(age), 400 * (1 - exp(-0.35 * age)), 14)
    data.frame(year = 2000 + i, length, effort = 10)
  }))
  fit <- fit_series(survey)
  expect_within(coef(fit)[["survival.value"]], 0.5, 0.03)
  expect_gt(coef(update(fit, catch_rates = FALSE))[["survival.value"]], 0.55)
  expect_output(print(fit), "Used, for 12 years")
  survey$gear <- c("net", "boat")[survey$year %% 2 + 1]
  expect_output(print(fit_series(survey)), "mix gears")
})

test_that("effort is summed over samples, whose numbers may start afresh each year", {
  survey <- data.frame(
    year = c(1, 1, 1, 1, 2, 2), sample = c(1, 1, 2, 3, 1, 1), effort = c(2, 2, 3, 4, 5, 5),
    length = c(50, 200, 210, NA, 220, NA), count = c(1, 2, 3, 0, 4, 4)
  )
  rates <- hush(series_records(survey, 100))$rates
  expect_equal(rates[c("count", "effort")], list(count = c(5, 8), effort = c(9, 5)))
  survey <- survey[survey$count > 0 & !is.na(survey$length), -2]
  expect_message(rates <- series_records(survey, 0)$rates, "1 year whose rows differ")
  expect_equal(rates$effort, c(NA, 5))
})

test_that("the gear's selectivity can be given or fitted", {
  skip_on_cran()
  withr::local_seed(4)
  survey <- simulate_series("walleye", 12, 1500, gear = function(z) stats::plogis((z - 320) / 40))
  fit <- fit_series(survey, selectivity = logistic_curve(1, 320, -1 / 40))
  expect_within(coef(fit)[["survival.value"]], 0.65, 0.04)
  expect_close(coef(fit)[["recruit_length.mean"]], 210, 0.02)
  fit <- update(fit, selectivity = logistic_curve(1, 260, -1 / 40), free = "selectivity.inflection")
  expect_close(coef(fit)[["selectivity.inflection"]], 320, 0.06)
})

test_that("any form of the same survey gives the same fit", {
  skip_on_cran()
  survey <- series_case()$survey
  survey <- survey[survey$count > 0, c("year", "length")]
  fit <- fit_series(survey)
  expect_equal(coef(fit_series(survey[rev(seq_len(nrow(survey))), ])), coef(fit))
  counted <- fit_series(length_frequency(survey, 20, by = "year"))
  expect_close(coef(counted)[1:2], coef(fit)[1:2], 0.01)
  inches <- fit_series(transform(survey, length = floor(length / 25.4) * 25.4))
  expect_close(unique(round(inches$data$upper - inches$data$lower, 6)), 25.4)
  expect_close(coef(inches)[["growth.linf"]], 350, 0.05)
  expect_message(fit_series(rbind(survey, c(NA, 100))), "1 row with no year")
})

test_that("lengths written down by class get their own classes", {
  skip_on_cran()
  survey <- series_case()$survey
  survey <- survey[survey$count > 0, c("year", "length")]
  for (width in c(25, 25.4, 12.7)) {
    lower <- width * floor(survey$length / width)
    right <- coef(fit_series(data.frame(survey["year"], lower, upper = lower + width, count = 1),
      width = width * round(20 / width)
    ))
    for (length in list(lower + width / 2, round(lower + width / 2), round(lower))) {
      expect_close(coef(fit_series(data.frame(survey["year"], length))), right, 1e-4)
    }
  }
  # Classes from 110 mm, and classes in the early years only, must not shift the lengths.
  exact <- coef(series_case()$fit)[c("growth.linf", "recruit_length.mean")]
  odd <- transform(survey, length = 25 * floor((length - 10) / 25) + 22.5)
  expect_close(coef(fit_series(odd))[names(exact)], exact, 0.025)
  early <- transform(survey, length = ifelse(year < 2005, 25 * floor(length / 25) + 12.5, length))
  expect_close(coef(fit_series(early))[names(exact)], exact, 0.025)
})

test_that("parameters that the data cannot pin down are named", {
  withr::local_seed(5)
  flat <- data.frame(year = rep(1:8, 500), length = stats::rgamma(4000, 6, 1 / 50))
  expect_warning(fit <- fit_series(flat), "growth.k", class = "riverpop_unpinned_warning")
  expect_output(print(fit), "survival.value .* not pinned")
  model <- true_crappie(spawning = 0.8)
  expect_warning(
    fit <- fit_series(series_case()$survey, model, c("growth.k", "spawning")), "pin down spawning:"
  )
  expect_equal(tidy(fit)$pinned, c(TRUE, FALSE))
  expect_close(value_of(fit$model, "spawning"), 0.8)
})

test_that("bad input is refused by name", {
  survey <- series_case()$survey
  expect_error(fit_series(survey[-1]), "needs the column year")
  expect_error(fit_series(survey[-4]), "needs the column length")
  expect_error(fit_series(survey[survey$year < 2004, ]), "at least four years")
  expect_error(fit_series(survey, min_length = 900), "from `min_length` up")
  expect_error(fit_series(transform(survey, year = year + 0.5)), "observed\\$year")
  expect_error(fit_series(transform(survey, length = -length)), "observed\\$length")
  expect_error(fit_series(transform(survey, length = NA)), "no measured fish")
  expect_error(fit_series(transform(survey, effort = -1)), "observed\\$effort")
  expect_error(fit_series(transform(survey, species = letters[year %% 2 + 1])), "one species")
  expect_error(fit_series(rbind(survey, c(207, 1, 1, 100, 1))), "mistyped year")
  expect_error(fit_series(survey, width = 0.1), "over the limit")
  expect_error(fit_series(survey, width = 200), "under four classes")
  expect_error(fit_series(survey, walleye("swanson")), "by length")
  expect_error(fit_series(survey, shad_carp()), "one species")
  expect_error(fit_series(survey, true_crappie(), "growth.lnf"), "growth.linf")
})
