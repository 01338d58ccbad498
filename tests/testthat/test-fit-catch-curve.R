catches <- data.frame(age = 0:6, catch = c(39, 93, 112, 45, 58, 12, 8))
fit <- function(data = catches, ...) hush(fit_catch_curve(catch ~ age, data, ...))

test_that("the worked example is matched, on the limb that it picks and reports", {
  expect_message(weighted <- fit_catch_curve(catch ~ age, catches), "ages 2 to 6")
  expect_digits(tidy(weighted)[1, 2:3], c("0.6430183", "0.1417433"))
  expect_digits(coef(fit(method = "chapman_robson"))[2], "0.4946004")
})

test_that("point estimates match FSA's", {
  skip_if_not_installed("FSA")
  set.seed(1)
  for (trial in 1:10) {
    lake <- data.frame(age = 1:9, catch = 1 + rpois(9, 400 * runif(1, 0.4, 0.7)^(1:9)))
    z <- function(method) coef(fit(lake, 2:9, method))[["z"]]
    peer <- function(weighted) {
      summary(
        suppressWarnings(FSA::catchCurve(catch ~ age, lake, 2:9, weighted = weighted))
      )["Z", 1]
    }
    expect_close(c(z("regression"), z("weighted")), c(peer(FALSE), peer(TRUE)))
    expect_close(z("chapman_robson"), summary(FSA::chapmanRobson(catch ~ age, lake, 2:9))["Z", 1])
  }
})

test_that("row order, split rows, zeros and missing ages are handled", {
  expect_equal(coef(fit(catches[7:1, ])), coef(fit()))
  expect_equal(
    coef(hush(fit_catch_curve(~age, data.frame(age = rep(0:6, catches$catch))))), coef(fit())
  )
  zero <- transform(catches, catch = replace(catch, 5, 0))
  expect_message(fit_catch_curve(catch ~ age, zero, 2:6), "zero catch")
  for (method in c("weighted", "regression", "chapman_robson")) {
    expect_equal(coef(fit(zero, method = method)), coef(fit(catches[-5, ], method = method)))
  }
  expect_close(
    coef(fit(zero, method = "regression"))[1],
    -coef(lm(log(catch) ~ age, catches[c(3, 4, 6, 7), ]))[2]
  )
  expect_error(fit(catches[1:4, ]), "3 or more ages")
  expect_warning(fit(ages = 0:2), "does not fall")
})

test_that("bootstrap intervals surround the estimate", {
  set.seed(2)
  for (method in c("weighted", "chapman_robson")) {
    curve <- fit(method = method)
    ends <- confint(curve, method = "bootstrap", replicates = 300)
    expect_true(all(ends[, 1] < coef(curve) & coef(curve) < ends[, 2]))
  }
})

test_that("an age-length key scales the aged fish up to the measured ones", {
  fish <- data.frame(
    length = c(105, 105, 105, 115, 115, 125), age = c(1, 2, NA, 2, NA, NA),
    count = c(3, 1, 16, 2, 3, 5)
  )
  expect_message(key <- age_length_key(age ~ length, fish), "5 fish in length classes with no aged")
  expect_equal(tidy(key)$count, c(15, 15))
  expect_equal(predict(key, data.frame(length = c(100, 119))), c(1.25, 2))
})

test_that("the key's standard errors agree with its bootstrap", {
  set.seed(3)
  fish <- hush(read_survey(example_file("simulated_survey.csv")))
  key <- hush(age_length_key(age ~ length, fish[c("age", "length")], 50))
  width <- function(...) as.vector(confint(key, 2:4, ...) %*% c(-1, 1))
  expect_close(width(method = "bootstrap", replicates = 500), width(), 0.2)
})

test_that("the ceiling is the largest catch rate over the mean", {
  expect_equal(strong_year_ceiling(c(0, 1, 2, 9)), 3)
  expect_error(strong_year_ceiling(c(0, 0, 0)), "`catch_rates`")
})

test_that("Chapman-Robson's errors allow for uneven recruitment", {
  skip_on_cran()
  expect_message(
    curve <- fit_catch_curve(catch ~ age, catches, method = "chapman_robson"),
    "past the peak, at age 3"
  )
  expected <- 235 * (1 - 0.4946004) * 0.4946004^(0:4)
  scatter <- sum((catches$catch[3:7] - expected)^2 / expected) / 3
  expect_close(tidy(curve)$std.error[2], 0.02326075 * sqrt(scatter), 1e-6)
  expect_within(tidy(curve)$std.error[1], 0.135, 0.025)
  expect_bootstrap_agrees(curve, 0.35)
  expect_gt(coverage(simulate_catch, function(x) update(curve, data = x)), 0.75)
  zero <- transform(catches, catch = replace(catch, 5, 0))
  expect_equal(vcov(hush(update(curve, data = zero))), vcov(hush(update(curve, data = zero[-5, ]))))
})

test_that("a regression's intervals and likelihood are those of lm()", {
  used <- catches[3:7, ]
  first <- lm(log(catch) ~ age, used)
  peers <- list(regression = first, weighted = update(first, weights = fitted(first)))
  for (method in names(peers)) {
    curve <- fit(method = method)
    expect_close(AIC(curve), AIC(peers[[method]]))
    expect_close(
      predict(curve, interval = "confidence"),
      exp(predict(peers[[method]], interval = "confidence"))
    )
  }
  expect_close(
    predict(fit(method = "regression"), used, "prediction"),
    exp(predict(first, used, interval = "prediction"))
  )
})

test_that("rates and shares are sent to the method that suits them", {
  shares <- expand.grid(age = 1:6, year = 2001:2020)
  shares$catch <- c(0.45, 0.35, 0.14, 0.048, 0.01, 0.002)
  percents <- transform(shares, catch = 100 * catch)
  for (rates in list(shares, percents, transform(catches, catch = catch / 20))) {
    expect_warning(fit(rates), "method = \"regression\"")
  }
  expect_warning(fit(shares, method = "chapman_robson"), "rates or shares")
  expect_no_warning(curve <- fit(shares, method = "regression"))
  expect_digits(coef(curve)[["z"]], "1.109")
  fish <- hush(read_survey(example_file("simulated_survey.csv")))
  key <- hush(age_length_key(age ~ length, fish[c("age", "length")], 25))
  expect_no_warning(hush(fit_catch_curve(count ~ age, tidy(key)[c("age", "count")])))
})

test_that("pooled years are mentioned, and warned of if their ages differ", {
  years <- rbind(cbind(catches, year = 2020), cbind(catches, year = 2021))
  expect_message(fit_catch_curve(catch ~ age, years, 2:6), "Pooled the catches of 2 years")
  expect_warning(fit(years[1:12, ]), "2021 lacks")
  expect_no_warning(fit(years[1:12, ], 2:4))
  expect_no_condition(fit_catch_curve(catch ~ age, years[1:12, ], 2:4, by = "year"))
  expect_no_condition(fit_catch_curve(catch ~ age, transform(catches, year = 2000 + age), 2:6))
  set.seed(4)
  for (trial in 1:20) {
    fish <- data.frame(age = rgeom(400, 0.4), year = 1:4)
    expect_no_warning(hush(fit_catch_curve(~age, fish)))
  }
})

test_that("a key's intervals are those of each class's aged fish", {
  fish <- data.frame(length = 105, age = c(1, 1, 2, 2, 2, 4, NA))
  key <- age_length_key(age ~ length, fish)
  expect_close(predict(key, fish[1, ], "confidence")[, -1], as.vector(t.test(fish$age)$conf.int))
  expect_close(predict(key, fish[1, ], "prediction", 0.5), c(2, 1, 2))
  expect_close(logLik(key), sum(log(c(2, 2, 3, 3, 3, 1) / 6)))
})

robson <- function(data, ...) fit(data, ..., method = "chapman_robson")

test_that("Chapman-Robson counts a plus group, at the lowest age that any survey gives it", {
  all <- exact_catches(0.25, 2:50)
  plus <- data.frame(age = 2:8, catch = rowsum(all$catch, pmin(all$age, 8))[, 1])
  plus$plus_group <- plus$age == 8
  expect_no_warning(curve <- robson(plus))
  total <- sum(0:6 * plus$catch)
  seen <- sum(plus$catch[1:6])
  survival <- total / (total + seen)
  expect_close(coef(curve), c(-log(survival), survival))
  expect_close(coef(curve)[["z"]], 0.25, 1e-3)
  expect_close(vcov(curve)[2, 2], survival * (1 - survival) / (total + seen), 1e-3)
  expect_close(logLik(curve), total * log(survival) + seen * log(1 - survival))
  expect_close(fitted(curve), plus$catch[1:6], 1e-3)
  expect_match(curve$title, "2 to 8\\+")
  mixed <- rbind(plus, cbind(all, plus_group = FALSE))
  for (method in c("chapman_robson", "weighted")) {
    expect_close(coef(fit(mixed, method = method))[["z"]], 0.25, 1e-3)
  }
  expect_close(coef(robson(plus, 2:6))[["z"]], 0.25, 1e-3)
  draws_cleanly(autoplot(curve, interval = "prediction"))
})

test_that("Chapman-Robson on chosen or missing ages is the Poisson regression on the rest", {
  skip_on_cran()
  set.seed(5)
  lake <- data.frame(age = 1:12, catch = 1 + rpois(12, 600 * exp(-0.3 * 1:12)))
  for (ages in list(2:7, c(2, 3, 5, 8))) {
    peer <- glm(catch ~ age, poisson, lake[ages, ], control = list(epsilon = 1e-12))
    curve <- robson(lake, ages)
    expect_close(c(coef(curve)[1], fitted(curve)), c(-coef(peer)[2], fitted(peer)), 1e-8)
    scatter <- max(sum(residuals(peer, "pearson")^2) / df.residual(peer), 1)
    expect_close(vcov(curve)[1, 1], scatter * vcov(peer)[2, 2], 1e-6)
  }
  expect_bootstrap_agrees(robson(lake, 2:9), 0.35)
  blank <- exact_catches(0.5, 1:20)
  blank$catch[2] <- NA
  expect_close(coef(robson(blank))[["z"]], 0.5, 2e-3)
  expect_gt(coverage(simulate_catch, function(x) robson(x, 1:6)), 0.85)
})

test_that("even classes of any width give a yearly rate, and other decimals are rounded down", {
  widths <- list(seq(0.5, 5, 0.25), round(1:60 / 12, 2), seq(5, 100, 5), 1.5:20.5)
  for (i in seq_along(widths)) {
    z <- c(2, 2, 0.1, 0.5)[i]
    for (method in c("chapman_robson", "weighted")) {
      curve <- fit(exact_catches(z, widths[[i]]), method = method)
      expect_close(coef(curve), c(z, exp(-z)), 0.01)
    }
  }
  expect_bootstrap_agrees(robson(exact_catches(2, widths[[1]])), 0.3)
  set.seed(9)
  years <- 1 + rgeom(600, 1 - exp(-0.5))
  whole <- coef(hush(fit_catch_curve(~age, data.frame(age = years))))
  for (part in list(sample(120:280, 600, TRUE) / 365, 0:9 / 10, c(0.25, 0.5))) {
    hush(expect_message(curve <- fit_catch_curve(~age, data.frame(age = years + part)), "Rounded"))
    expect_equal(coef(curve), whole)
  }
})

test_that("the cures for catches that do not suit a curve work", {
  short <- exact_catches(0.25, 2:7)
  expect_warning(robson(short), "stop at age 7.*weighted")
  expect_close(coef(fit(short))[["z"]], 0.25, 1e-3)
  short$catch[6] <- 3 * short$catch[6]
  expect_warning(fit(short), "oldest age, 7.*plus_group")
  expect_close(coef(fit(transform(short, plus_group = age == 7)))[["z"]], 0.25, 1e-3)
  bent <- data.frame(age = 1:10, catch = round(3000 * exp(-cumsum(rep(c(0.2, 0.8), each = 5)))))
  expect_warning(fit(bent), "bends")
  expect_close(coef(fit(bent, 5:10))[["z"]], 0.8, 0.01)
  survey <- hush(read_survey(example_file("simulated_survey.csv"), species = "WAE"))
  expect_warning(hush(fit_catch_curve(~age, survey)), "age_length_key")
  expect_warning(
    hush(fit_catch_curve(catch ~ age_months, transform(catches, age_months = 12 * age))),
    "age_months / 12"
  )
})
