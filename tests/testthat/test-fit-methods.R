lake <- withr::with_seed(1, simulated_lake())
growth <- fit_growth(length ~ age, lake)
saved <- readRDS(test_path("fixtures", "format-1.rds"))$objects

test_that("logLik(), AIC() and anova() equal those of nls", {
  held <- update(growth, fixed = c(t0 = -0.5))
  peer <- nls(growth_formula, lake, as.list(coef(growth)))
  held_peer <- nls(length ~ linf * (1 - exp(-k * (age + 0.5))), lake, as.list(coef(held)[1:2]))
  expect_equal(logLik(growth), logLik(peer))
  expect_close(BIC(held, growth), BIC(held_peer, peer))
  expect_equal(rownames(AIC(held, growth)), c("held", "growth"))
  expect_equal(anova(held, growth), anova(held_peer, peer), ignore_attr = "heading")
  expect_equal(anova(growth, held), anova(peer, held_peer), ignore_attr = "heading")
  expect_error(anova(growth), "two or more")
  expect_error(anova(growth, peer), "same kind")
})

test_that("fits of other fish, or on another scale, are not compared in silence", {
  weight <- fit_weight(weight ~ length, lake)
  expect_warning(AIC(weight, update(weight, error = "normal")), "cannot\\s+compare")
  expect_error(anova(growth, update(growth, data = lake[-1, ])), "same fish")
})

test_that("update() changes only what it is given", {
  lake$n <- rep(1:3, 20)
  fit <- fit_growth(length ~ age, lake, weights = n, fixed = c(t0 = 0))
  expect_equal(
    tidy(update(fit, data = lake[1:30, ], fixed = NULL)),
    tidy(fit_growth(length ~ age, lake[1:30, ], weights = n))
  )
  expect_close(coef(update(fit, . / 10 ~ .)), coef(fit) / c(10, 1, 1), 1e-6)
  expect_error(update(fit, fixd = 1), "Did you mean")
  expect_error(update(fit, lake), "formula")
})

test_that("fits saved by the first release have the newer methods too", {
  skip_on_cran()
  for (fit in Filter(function(x) inherits(x, "riverpop_fit"), saved)) {
    expect_close(coef(quiet(update(fit))), coef(fit), 1e-4)
    expect_true(is.finite(AIC(fit)))
    rows <- augment(fit, interval = "confidence")
    expect_lt(max(rows$.lower - rows$.fitted, rows$.fitted - rows$.upper, na.rm = TRUE), 1e-9)
    geoms <- vapply(autoplot(fit)$layers, function(layer) class(layer$geom)[1], "")
    expect_true("GeomRibbon" %in% geoms)
  }
})

test_that("intervals of prediction are those of lm() and of the delta method", {
  new <- data.frame(length = c(200, NA, 600), age = c(0.5, NA, 12))
  peer <- lm(log(weight) ~ log(length), lake)
  for (interval in c("confidence", "prediction")) {
    expect_equal(
      predict(fit_weight(weight ~ length, lake), new, interval, 0.9),
      `rownames<-`(exp(predict(peer, new, interval = interval, level = 0.9)), NULL)
    )
  }
  curve <- eval(deriv(growth_formula[-2], names(coef(growth))), c(as.list(coef(growth)), age = 12))
  slopes <- attr(curve, "gradient")
  margin <- qt(0.975, 57) * sqrt(drop(slopes %*% vcov(growth) %*% t(slopes)))
  expect_close(augment(growth, new, interval = "confidence")$.upper[3], c(curve) + margin, 1e-8)
})

test_that("augment() keeps every row of `data`, and one unit", {
  lake$weight[2] <- NA
  fit <- hush(fit_weight(weight ~ length, lake))
  rows <- augment(fit, data = lake)
  expect_equal(rows$.fitted + rows$.resid, lake$weight)
  expect_false(anyNA(rows$.fitted))
  expect_equal(augment(fit), rows[-2, ])
})

test_that("confint() labels its columns at any level", {
  expect_equal(colnames(confint(growth, level = 0.999)), c("0.05 %", "99.95 %"))
  expect_equal(colnames(confint(growth, level = 0.9)), c("5 %", "95 %"))
  expect_equal(colnames(confint(growth)), c("2.5 %", "97.5 %"))
})
