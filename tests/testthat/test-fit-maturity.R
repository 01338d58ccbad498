fish <- withr::with_seed(1, transform(simulate_maturity(), sex = c("f", "m")))
fit <- fit_maturity(mature ~ length, fish)
logistic <- function(formula) glm(formula, binomial, fish, control = list(epsilon = 1e-12))

test_that("yelloweye rockfish mature as expected", {
  skip_if_not_installed("FSAdata")
  rockfish <- hush(fit_maturity(maturity ~ length, FSAdata::YERockfish))
  expect_digits(coef(rockfish), c("38.7674", "-0.437179"))
  expect_equal(c(rockfish$scale, hush(update(rockfish, . ~ age))$scale), c("length", "age"))
})

test_that("the fit, its errors and its tests are those of glm()", {
  peer <- logistic(mature ~ length)
  expect_close(coef(fit), c(-coef(peer)[1] / coef(peer)[2], -coef(peer)[2]), 1e-8)
  expect_close(c(AIC(fit), deviance(fit)), c(AIC(peer), deviance(peer)))
  new <- data.frame(length = c(300, 450))
  link <- predict(peer, new, se.fit = TRUE)
  upper <- plogis(link$fit + qt(0.975, 148) * link$se.fit)
  expect_close(predict(fit, new, "confidence")[, "upr"], upper, 1e-6)
  expect_error(predict(fit, new, "prediction"), "confidence")
  ours <- anova(fit, update(fit, by = "sex", shared = "slope"), update(fit, by = "sex"))
  peers <- anova(
    peer, logistic(mature ~ length + sex), logistic(mature ~ length * sex),
    test = "Chisq"
  )
  expect_close(ours[2:3, ], peers[2:3, ], 1e-6)
  for (i in 1:2) expect_close(coef(update(fit, fixed = coef(fit)[i])), coef(fit), 1e-7)
})

test_that("words, and shares of several fish, are the same as single fish", {
  fish$length <- round(fish$length, -1)
  single <- fit_maturity(mature ~ length, fish)
  words <- transform(fish, mature = ifelse(mature, "Mature", " immature"))
  expect_equal(tidy(update(single, data = words)), tidy(single))
  classes <- aggregate(cbind(ripe = mature, fish = 1) ~ length, fish, sum)
  shares <- fit_maturity(ripe / fish ~ length, classes, weights = fish)
  expect_equal(c(tidy(shares), glance(shares)), c(tidy(single), glance(single)))
  expect_bootstrap_agrees(shares)
  expect_error(fit_maturity(ripe / fish ~ length, classes), "`weights`")
  expect_error(fit_maturity(ripe ~ length, classes), "stages")
  expect_error(fit_maturity(sex ~ length, fish), "neither mature nor immature")
})

test_that("data with no curve, or a doubtful one, say so", {
  step <- data.frame(age = 1:6, mature = 1:6 > 3)
  expect_error(fit_maturity(mature ~ age, step), "step", class = "riverpop_no_optimum")
  expect_close(coef(fit_maturity(mature ~ age, step, fixed = c(slope = -2)))[1], 3.5)
  expect_error(fit_maturity(mature ~ age, step[4:6, ]), "every fish")
  expect_warning(update(fit, !mature ~ .), "falls with length")
  expect_warning(update(fit, data = fish[fish$length > 430, ]), "beyond the data")
})

test_that("intervals cover the truth, and the fit is a logistic rate", {
  skip_on_cran()
  expect_gt(coverage(simulate_maturity, function(fish) update(fit, data = fish)), 0.88)
  rate <- fit_as_rate(fit, "maturity")
  expect_equal(curve_values(rate$form, rate$scale, as.list(rate$values), fish$length), fitted(fit))
  expect_equal(fit_parameter_names(fit), c("maturity.inflection", "maturity.slope"))
  draws_cleanly(autoplot(fit))
})

test_that("fish with no stage are left out, whatever test is put to the stage", {
  fish$stage <- ifelse(fish$mature, c("ripe", "spent"), "immature")
  fish$stage[1:40] <- c(NA, "", " ", "U")
  staged <- coef(update(fit, data = fish[-(1:40), ]))
  ripe <- c("ripe", "spent")
  formulas <- c(
    stage %in% c("ripe", "spent") ~ length, stage != "immature" ~ length, stage %in% ripe ~ length,
    grepl("ripe|spent", stage) ~ length, ifelse(stage %in% "immature", 0, 1) ~ length
  )
  for (formula in formulas) expect_equal(coef(hush(fit_maturity(formula, fish))), staged)
  hush(expect_message(fit_maturity(formulas[[1]], fish), "\"U\" in stage"))
  expect_equal(nobs(quiet(fit_maturity(!stage %in% c("U", "immature") ~ length, fish))), 120)
  expect_equal(nobs(quiet(fit_maturity(!is.na(stage) & stage == "ripe" ~ length, fish))), 120)
})

test_that("maturity that levels off under 1 draws a warning, and can be fitted", {
  skip_on_cran()
  set.seed(2)
  skip <- data.frame(length = round(runif(800, 150, 700)), sex = c("f", "m"))
  skip$mature <- runif(800) < 0.7 * plogis((skip$length - 300) / 15)
  expect_warning(plain <- fit_maturity(mature ~ length, skip), "near 0.68.*plateau = TRUE")
  expect_no_condition(level <- update(plain, plateau = TRUE))
  share <- function(p) min(p[3], 1) * plogis(p[2] * (p[1] - skip$length))
  misfit <- function(p) -sum(dbinom(skip$mature, 1, share(p), log = TRUE))
  truth <- c(300, -1 / 15, 0.7)
  peer <- optim(truth, misfit, control = list(parscale = abs(truth), reltol = 1e-15, maxit = 5000))
  expect_close(c(coef(level), logLik(level)), c(peer$par, -peer$value), 1e-5)
  expect_close(tidy(level)$std.error, sqrt(diag(solve(optimHess(peer$par, misfit)))), 0.15)
  expect_close(anova(plain, level)$Deviance[2], deviance(plain) - 2 * peer$value, 1e-6)
  expect_close(coef(update(plain, fixed = coef(level)["max"])), coef(level), 1e-5)
  expect_named(coef(update(level, by = "sex", shared = "max"))[3], "max")
  rate <- fit_as_rate(level, "maturity")
  expect_equal(curve_values("logistic", "length", as.list(rate$values), skip$length), fitted(level))
  draws_cleanly(autoplot(level))

  skip$mature <- runif(800) < plogis((skip$length - 300) / 15)
  expect_message(full <- update(level, data = skip), "max ended on its bound")
  expect_equal(coef(full), c(coef(update(plain, data = skip)), max = 1))
  expect_equal(hush(update(full, by = "sex", shared = "max"))$held, "max")
})
