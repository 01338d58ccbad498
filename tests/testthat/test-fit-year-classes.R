test_that("mortality and year classes are recovered, for fish of many kinds", {
  withr::local_seed(1)
  kinds <- list(
    list(z = 0.5), list(z = 0.15, ages = 2:30, half = 6), list(z = 1.1, ages = 0:5, half = 0.5),
    list(z = 0.4, years = c(2001, 2002, 2005, 2009, 2010, 2014))
  )
  for (kind in kinds) {
    catches <- do.call(simulate_ages, c(kind, caught = 2000, catchability = 0.1))
    expect_silent(fit <- fit_year_classes(count ~ age + year, catches))
    expect_close(coef(fit)[["z"]], kind$z, 0.2)
    expect_close(coef(fit)[["survival"]], exp(-coef(fit)[["z"]]))
    years <- tidy(fit, "years")
    truth <- log(attr(catches, "strength")[paste(years$year_class)])
    expect_gt(cor(log(years$strength), truth), 0.8)
    expect_close(coef(fit)[["sd"]], sd(truth), 0.2)
    expect_within(mean(log(years$strength)), 0, 1e-10)
  }
})

test_that("intervals hold the truth, from one survey or many", {
  skip_on_cran()
  withr::local_seed(2)
  for (years in list(2010, c(2001, 2003, 2004, 2008, 2011))) {
    held <- replicate(40, {
      catches <- simulate_ages(years, autocorrelation = 0.4)
      fit <- fit_year_classes(count ~ age + year, catches)
      ends <- confint(fit)
      truth <- c(0.5, exp(-0.5), 0.8, 0.4)
      table <- tidy(fit, "years")
      strength <- attr(catches, "strength")[paste(table$year_class)]
      strength <- strength / exp(mean(log(strength)))
      c(
        ends[, 1] < truth & truth < ends[, 2],
        mean(table$strength_low < strength & strength < table$strength_high)
      )
    })
    expect_gt(min(rowMeans(held)), 0.88)
  }
})

test_that("spells of recruitment show as autocorrelation", {
  skip_on_cran()
  found <- sapply(c(-0.5, 0.7), function(autocorrelation) {
    coef(ages_case(1961:2020, autocorrelation = autocorrelation)$fit)[["autocorrelation"]]
  })
  expect_within(found, c(-0.5, 0.7), 0.25)
})

test_that("the solution is mgcv's, at the same spreads", {
  skip_on_cran()
  skip_if_not_installed("mgcv")
  fit <- ages_case(2001:2020)$fit
  design <- year_class_design(fit$layout, fit$cells$year, fit$cells$age)
  peer <- mgcv::gam(
    count ~ x - 1 + offset(effort), mgcv::negbin(fit$spreads[["scatter"]]^-2),
    list(count = fit$cells$count, x = design$x, effort = cell_offsets(fit$cells)),
    paraPen = list(x = list(diag(term_spreads(design$term, fit$spreads)^-2), sp = 1))
  )
  expect_close(fitted(fit), fitted(peer), 0.005)
  expect_close(coef(fit)[["z"]], 5 * coef(peer)[[1]], 0.002)
  expect_close(vcov(fit)["z", "z"], 25 * vcov(peer)[1, 1], 0.005)
  expect_close(deviance(fit), deviance(peer), 0.002)
  expect_close(logLik(fit), logLik(peer), 0.001)
})

test_that("effort tells a trend in recruitment from mortality", {
  catches <- expand.grid(age = 1:8, year = 2001:2015)
  catches$effort <- 1 + catches$year %% 3
  catches$count <- with(catches, round(
    effort * 3000 * exp(-0.5 * age - 0.15 * (year - age - 2000))
  ))
  fit <- fit_year_classes(count ~ age + year, catches)
  expect_close(coef(fit)[["z"]], 0.5, 0.02)
  expect_close(coef(update(fit, effort = FALSE))[["z"]], 0.35, 0.05)
  expect_output(print(fit), "Used, for 15 years")
  partly <- update(fit, effort = replace(effort, year < 2004, NA))
  expect_within(coef(partly)[["z"]], 0.5, sqrt(vcov(partly)[1, 1]))
  expect_output(print(partly), "Used, for 12 years")
})

test_that("a plus group is the sum of its year classes", {
  skip_on_cran()
  case <- ages_case(ages = 1:40, z = 0.25, caught = 3000, catchability = 0.1)
  fit <- update(case$fit, ages = 1:7, plus_group = TRUE)
  expect_within(coef(fit)[["z"]], 0.25, 2 * sqrt(vcov(fit)[1, 1]))
  pooled <- aggregate(count ~ age + year + effort, transform(case$catches, age = pmin(age, 7)), sum)
  # With no noise, a strong year class swells the plus group for years after it joins.
  exact <- transform(case$catches, count = round(1e4 * exp(-0.25 * age + 2 * (year - age == 1998))))
  exact <- update(fit, data = exact, effort = 1)
  expect_close(coef(exact)[["z"]], 0.25, 0.01)
  exact <- augment(exact)
  expect_close(exact$.fitted[exact$age == 7], exact$count[exact$age == 7], 0.005)
  marked <- list(
    transform(pooled, plus_group = age == 7), transform(pooled, age = sub("7", "7+", age))
  )
  for (table in marked) expect_equal(coef(fit_year_classes(count ~ age + year, table)), coef(fit))
  expect_equal(
    coef(fit_year_classes(count ~ age + year, marked[[1]], ages = 1:6)),
    coef(update(case$fit, ages = 1:6))
  )
  expect_match(fit$title, "ages 1 to 7+", fixed = TRUE)
})

test_that("a fit answers to the usual methods", {
  case <- ages_case()
  fit <- case$fit
  expect_named(coef(fit), c("z", "survival", "sd", "autocorrelation"))
  expect_close(confint(fit)["z", ], coef(fit)[1] + qnorm(c(0.025, 0.975)) * sqrt(vcov(fit)[1, 1]))
  expect_close(confint(fit)["survival", ], exp(-rev(confint(fit)["z", ])))
  expect_equal(tidy(fit, conf.int = TRUE)$conf.low, unname(confint(fit)[, 1]))
  expect_equal(predict(fit, case$catches[c(30, 2), ]), fitted(fit)[c(30, 2)])
  expect_equal(augment(fit)$.resid, case$catches$count - fitted(fit))
  expect_equal(sum(residuals(fit)^2), deviance(fit))
  expect_equal(glance(fit)$AIC, AIC(fit))
  doubled <- update(fit, data = transform(case$catches, count = 2 * count))
  expect_warning(AIC(fit, doubled), "differ")
  expect_equal(glance(update(fit, full_age = 4))$full_age, 4)
  expect_output(print(summary(fit)), "year_class")
  expect_error(anova(fit, fit), "hindcast")
  expect_error(predict(fit, data.frame(age = 1, year = 2013)), "forecast")
})
