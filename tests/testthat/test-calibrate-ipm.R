survival <- c("survival.inflection", "survival.slope")
mississippi <- ltrm_shad[ltrm_shad$pool != "LG", ]
settled_lengths <- function(model) length_frequency(project(model, 200), years = 101:200)
la_grange_overlap <- function(fit) {
  compare_lengths(settled_lengths(fit$model), ltrm_shad[ltrm_shad$pool == "LG", ])$overlap
}

test_that("the two-parameter refit is at least as good as the expected one", {
  fit <- fit_ipm(gizzard_shad(), mississippi, survival)
  expect_digits(c(deviance(fit), la_grange_overlap(fit)), c("0.006825", "0.843"))
  # The valley is so flat that the expected point differs in the seventh decimal.
  expected <- update(gizzard_shad(), survival.inflection = 101.4, survival.slope = -6.73)
  expect_lte(deviance(fit), compare_lengths(settled_lengths(expected), mississippi[-1])$sse)
  expect_digits(coef(fit), c("101.6", "-6.80"))
  expect_close(deviance(fit), compare_lengths(settled_lengths(fit$model), mississippi[-1])$sse)
  expect_output(print(fit), "from 5 groups")
})

test_that("the four-parameter refit is reached from the published values", {
  skip_on_cran()
  fit <- fit_ipm(
    gizzard_shad(), mississippi, c(survival, "recruit_length.mean", "recruit_length.sd")
  )
  expect_digits(c(deviance(fit), la_grange_overlap(fit)), c("0.000191", "0.888"))
  expect_within(coef(fit), c(125.9, -6.36, 94.6, 39.1), 0.05)
})

test_that("known growth and gear selectivity are recovered", {
  model <- gizzard_shad("gradual", bins = 40)
  seen <- settled_lengths(update(model, growth.k = 0.33))
  seen$count <- seen$share <- seen$count * plogis(0.05 * (seen$lower + 5 - 140))
  gear <- logistic_curve(1, 100, -0.05)
  fit <- fit_ipm(model, seen, c("growth.k", "selectivity.inflection"), gear)
  expect_close(coef(fit), c(0.33, 140), 0.005)
  expect_equal(predict(fit, data.frame(lower = 0, upper = 400)), 1)
  expect_error(confint(fit), "pooled histogram")
})

test_that("a parameter that the data cannot pin down is named", {
  model <- gizzard_shad(bins = 50)
  expect_warning(fit_ipm(model, mississippi, c("growth.k", "weight.a")), "pin down.*weight.a")
  expect_warning(
    expect_warning(fit_ipm(model, mississippi, "growth.k", lower = c(growth.k = 0.5)), "bound"),
    "overlaps the observed lengths by only 0.53"
  )
})

test_that("a catch that lacks the model's small fish asks for a selectivity", {
  model <- gizzard_shad("gradual", bins = 40)
  seen <- settled_lengths(model)
  seen$count <- seen$share <- seen$count * (seen$lower >= 180)
  expect_warning(fit_ipm(model, seen, "survival.max"), "Give a `selectivity`")
})

test_that("uncertainty comes from years or samples, not from the count of fish", {
  skip_on_cran()
  shad <- hush(read_ltrm(example_file("simulated_ltrm.csv"), "GZSD"))
  fit <- function(fish, ...) {
    hush(
      fit_ipm(gizzard_shad(bins = 50), fish, "recruit_length.mean", ...)
    )
  }
  by_year <- fit(shad)
  expect_equal(vcov(fit(transform(shad, count = 100 * count))), vcov(by_year), tolerance = 1e-4)
  expect_equal(vcov(fit(hush(length_frequency(shad)))), vcov(by_year))
  by_sample <- fit(shad, resample = "barcode")
  set.seed(1)
  interval <- confint(by_sample, method = "bootstrap", replicates = 150)
  expect_close(diff(interval[1, ]), diff(confint(by_sample)[1, ]), 0.3)
})

test_that("a further parameter is tested, and shares are banded, by the years' errors", {
  fit <- fit_ipm(gizzard_shad(bins = 50), mississippi, "growth.k", upper = c(growth.k = 2))
  further <- update(fit, free = c("growth.k", "recruit_length.mean"))
  gap <- coef(further)[[2]] - value_of(gizzard_shad(), "recruit_length.mean")
  expect_close(anova(fit, further)$F[2], gap^2 / vcov(further)[2, 2])
  small <- data.frame(lower = 0, upper = 200)
  share <- function(k) {
    lengths <- settled_lengths(update(fit$model, growth.k = k))
    sum(lengths$share[lengths$upper <= 200])
  }
  slope <- (share(coef(fit) + 1e-5) - share(coef(fit) - 1e-5)) / 2e-5
  band <- predict(fit, small, "confidence", level = 0.5)
  expect_close(band[, "upr"] - band[, "fit"], qt(0.75, 4) * abs(slope) * sqrt(c(vcov(fit))), 1e-3)
})
