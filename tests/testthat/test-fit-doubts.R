lake <- withr::with_seed(1, transform(simulated_lake(), site = 1:2, days = 90))

test_that("formulas that lm() would read otherwise are refused", {
  skip_on_cran()
  grouped <- c(
    length ~ age * site, length ~ age + site, length ~ age:site, length ~ age | site,
    length ~ age / site, length ~ (age * site) / 2
  )
  for (formula in grouped) {
    expect_error(fit_growth(formula, lake), "by = \"site\"")
  }
  others <- c(
    log(length) ~ age, length ~ log10(age), length ~ age^2, length ~ I(age^2), length ~ age - 1,
    length ~ 0 + age, length ~ -1 + age, length ~ factor(age), length ~ ., length ~ 1
  )
  for (formula in others) {
    expect_error(fit_growth(formula, lake), "`formula`")
  }
  expect_error(fit_catch_curve(log(length) ~ age, lake), "logarithms itself")
})

test_that("changes of unit keep working", {
  best <- coef(fit_growth(length ~ age, lake))
  inch <- 25.4
  other <- transform(lake, inches = length / inch, months = 12 * age, logs = log10(length))
  for (formula in c(inch * inches ~ months / 12, 10^logs ~ I(months / 12))) {
    expect_close(coef(fit_growth(formula, other)), best, 1e-6)
  }
  expect_close(coef(fit_growth(length ~ age + 0.5, lake)), best + c(0, 0, 0.5), 1e-6)
  expect_close(coef(fit_growth(length ~ I(age + days / 360), lake)), best + c(0, 0, 0.25), 1e-6)
})

test_that("a mistyped fish is named, and so is the exponent that it causes", {
  fish <- data.frame(
    length = c(150, 180, 210, 240, 270, 300, 330, 1600),
    weight = c(34, 58, 93, 138, 197, 270, 359, 41)
  )
  expect_warning(expect_warning(fit_weight(weight ~ length, fish), "Row 8: 1,600 mm"), "-0.121")
  expect_equal(rlang::catch_cnd(fit_weight(weight ~ length, fish))$rows, 8)
  expect_no_condition(fit <- fit_weight(weight ~ length, fish[-8, ]))
  expect_digits(coef(fit)[["b"]], "2.995")
  expect_no_condition(fit_weight(weight / 8000 ~ length, fish[-8, ]))
})

test_that("rows that a fit does not use cannot stop it", {
  odd <- rbind(lake[2:3], data.frame(length = c(0, -1, 90), weight = c(NA, NA, 0)))
  expect_message(fit <- fit_weight(weight ~ length, odd), "3 rows with a missing or zero")
  expect_equal(coef(fit), coef(fit_weight(weight ~ length, lake)))
  expect_error(fit_weight(weight ~ length, rbind(odd, c(-5, 1))), "row 64")
  carp <- hush(read_ltrm(shared_file("data", "ltrm_silver_carp_la_grange.csv")))
  weighed <- carp[!is.na(carp$weight), ]
  peer <- coef(lm(log(weight) ~ log(length), weighed))[2]
  expect_close(coef(quiet(fit_weight(weight ~ length, carp)))[["b"]], peer)
})

test_that("old fish only, and crowding of the wrong sign, draw warnings whose cures work", {
  old <- withr::with_seed(2, simulated_lake(5:12, noise = 2))
  expect_warning(fit_growth(length ~ age, old), "old fish only")
  expect_no_warning(fit_growth(length ~ age, old, fixed = c(t0 = 0)))
  young <- data.frame(density = 1:5, survival = c(0.1, 0.12, 0.11, 0.15, 0.16))
  expect_warning(fit <- fit_age0_survival(survival ~ density, young), "wrong sign")
  expect_close(coef(hush(update(fit, lower = c(crowding.recruits = 0)))), c(0.128, 0))
})

test_that("lengths given as ages are refused", {
  expect_error(fit_catch_curve(~length, lake), "age_length_key")
  expect_error(fit_catch_curve(~x, data.frame(x = lake$length)), "ages in years")
  expect_error(fit_catch_curve(~tl_in, data.frame(tl_in = lake$length / 25.4)), "ages in years")
  expect_error(fit_growth(age ~ length, lake), "length ~ age")
  expect_error(age_length_key(length ~ age, lake), "age ~ length")
})

source(system.file("bench", "bench-doubts.R", package = "riverpop"), local = TRUE)

test_that("ordinary data draw no warning", {
  skip_on_cran()
  set.seed(1)
  shares <- vapply(ordinary_fits, share_doubted, 0, 5)
  expect_lte(mean(shares), 0.03)
  expect_lte(max(shares), 0.2)
})

test_that("data that break a fit's assumptions draw the warning that names them", {
  skip_on_cran()
  expected <- c(
    "a table cut short" = "catches stop", "ages that the gear misses" = "misses young fish",
    "a thin tail" = "chapman_robson", "a catch aged by length class" = "age_length_key",
    "growth over a length limit" = "length limit", "growth of young fish only" = "hardly begun",
    "a length with a digit too many" = "Row 1:", "unaged fish as age 0" = "code for no age",
    "fry weighed to the gram" = "too coarse", "adults that skip spawning" = "plateau",
    "a misread tag" = "Row 1:", "stocks of one size" = "times the smallest",
    "a change of regime" = "come in runs"
  )
  set.seed(1)
  for (name in names(expected)) {
    said <- replicate(8, tryCatch(
      hush(broken_fits[[name]]())$title,
      condition = function(doubt) condition_text(doubt)
    ))
    expect_gte(sum(grepl(expected[[name]], said)), 4, label = name)
  }
})

test_that("means, codes and weights that are not counts are noticed", {
  means <- aggregate(cbind(length, count = 1) ~ age, lake, sum)
  expect_warning(fit <- fit_growth(length / count ~ age, means, weights = count), "look like means")
  expect_no_warning(update(fit, weights = 1))
  expect_warning(fit_weight(weight ~ length, lake, weights = 100 / length), "mean of 1")
  expect_no_warning(fit_weight(weight ~ length, lake, weights = length / mean(length)))
  expect_warning(check_ages(c(1:8, 99), quote(age), ""), "code for no age")
  expect_no_warning(check_ages(c(1:8, 80, 99), quote(age), ""))
  lake$eggs <- replace(50 * lake$weight, 8, 0)
  expect_warning(fit_eggs(eggs ~ weight, lake, "linear"), "no eggs.*row 8")
  tags <- transform(withr::with_seed(1, doubt_tags()), months = 12 * years)
  expect_warning(fit_tag_growth(recaptured ~ tagged, tags, months), "months / 12")
  expect_no_warning(fit_tag_growth(recaptured ~ tagged, tags, months / 12))
})

test_that("an argument in the formula's place is named for what it is", {
  for (verb in list(fit_growth, fit_weight, fit_maturity, fit_catch_curve, fit_tag_growth)) {
    expect_error(verb(length ~ age, lake, form = "gompertz"), "has no argument `form`")
    expect_error(verb(lake, length ~ age), "formula comes first")
  }
  expect_error(fit_eggs("weight ~ length", lake), "must be a formula")
  expect_equal(coef(fit_growth(form = length ~ age, lake)), coef(fit_growth(length ~ age, lake)))
})
