catches <- data.frame(age = 0:6, catch = c(39, 93, 112, 45, 58, 12, 8))
fit <- function(data = catches, ...) hush(fit_catch_curve(catch ~ age, data, ...))

test_that("the worked example is matched, on the limb that it picks and reports", {
  expect_message(weighted <- fit_catch_curve(catch ~ age, catches), "ages 2 to 6")
  expect_digits(tidy(weighted)[1, 2:3], c("0.6430183", "0.1417433"))
  expect_digits(tidy(fit(method = "chapman_robson"))[2, 2:3], c("0.4946004", "0.02326075"))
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
  key <- hush(age_length_key(age ~ length, read_survey(example_file("simulated_survey.csv")), 50))
  width <- function(...) as.vector(confint(key, 2:4, ...) %*% c(-1, 1))
  expect_close(width(method = "bootstrap", replicates = 500), width(), 0.2)
})

test_that("the ceiling is the largest catch rate over the mean", {
  expect_equal(strong_year_ceiling(c(0, 1, 2, 9)), 3)
  expect_error(strong_year_ceiling(c(0, 0, 0)), "`catch_rates`")
})
