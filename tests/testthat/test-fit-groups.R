fish <- withr::with_seed(1, simulated_sexes())
by_sex <- fit_growth(length ~ age, fish, by = "sex")

test_that("Lake Erie's walleye grow by sex as expected", {
  skip_if_not_installed("FSAdata")
  erie <- subset(FSAdata::WalleyeErie2, year == 2014 & loc == 1)
  two <- fit_growth(tl ~ age, erie, by = "sex")
  one <- update(two, by = NULL)
  expect_digits(coef(two), c("648.208", "0.361540", "-1.28363", "574.15", "0.33540", "-1.9703"))
  expect_digits(anova(one, two)[2, c("F value", "Df", "Res.Df")], c("112.575", "3", "608"))
  expect_digits(AIC(one, two, update(two, shared = "k"))$AIC, c("5746.53", "5481.28", "5479.94"))
  expect_no_condition(all <- fit_growth(tl ~ age, FSAdata::WalleyeErie2, by = c(loc, year, sex)))
  expect_length(all$fits, 70)
})

test_that("a group's fit is the ordinary fit of its rows", {
  alone <- fit_growth(length ~ age, fish[fish$sex == "m", ])
  expect_identical(class(by_sex$fits$m), class(alone))
  expect_equal(tidy(by_sex, conf.int = TRUE)[4:6, -1], tidy(alone, conf.int = TRUE))
  expect_equal(unname(vcov(by_sex)[4:6, 4:6]), unname(vcov(alone)))
  cube <- power_curve(1e-5, 3)
  expect_equal(leslie(by_sex$fits$m, cube, cube, 0.6), leslie(alone, cube, cube, 0.6))
  expect_error(leslie(by_sex, cube, cube, 0.6), "fit\\$fits\\$f")
  expect_error(draw_parameters(walleye("swanson"), 5, by_sex), "one group")
  expect_equal(coef(update(by_sex$fits$m, fixed = c(k = 1))), coef(update(alone, fixed = c(k = 1))))
})

test_that("rows keep the order of the table", {
  expect_equal(fitted(by_sex) + residuals(by_sex), fish$length)
  expect_equal(predict(by_sex, fish, "prediction"), predict(by_sex, interval = "prediction"))
  expect_equal(augment(by_sex), augment(by_sex, data = fish))
  expect_error(predict(by_sex, data.frame(age = 1)), "sex")
  expect_warning(none <- predict(by_sex, data.frame(age = 1, sex = "u")), "no fit for u")
  expect_identical(none, NA_real_)
})

test_that("a group that cannot be fitted is reported, and the rest go on", {
  skip_on_cran()
  odd <- data.frame(
    sex = rep(c("few", "line", "unaged", NA), c(2, 6, 1, 1)), age = c(1:2, 1:6, NA, 1),
    length = c(300, 400, 100 * (1:6)^1.1, 300, 300), weight = 1
  )
  expect_warning(fit <- hush(fit_growth(length ~ age, rbind(fish, odd), by = "sex")), "3 of 5")
  expect_equal(coef(fit), coef(by_sex))
  expect_equal(as.character(fit$failed$sex), c("few", "line", "unaged"))
  expect_match(fit$failed$problem[2], "never levels off")
  expect_output(print(fit), "Not fitted.*few; line; unaged")
  expect_equal(anova(fit), anova(by_sex))
  expect_error(anova(quiet(update(fit, by = NULL)), fit), "same fish")
  expect_error(hush(fit_growth(length ~ age, odd, by = "sex")), "No group")
  expect_true("few" %in% names(quiet(update(fit, shared = "k"))$fits))
})

test_that("shared coefficients equal those of nls, whichever they are", {
  for (shared in list("k", "linf", "t0", c("k", "t0"), c("linf", "k", "t0"))) {
    fit <- update(by_sex, shared = shared)
    terms <- c("linf", "k", "t0")
    own <- setdiff(terms, shared)
    indexed <- lapply(setNames(nm = own), function(term) call("[", as.name(term), quote(sex)))
    model <- growth_formula
    model[[3]] <- do.call(substitute, list(growth_formula[[3]], indexed))
    names <- lapply(setNames(nm = terms), function(x) paste0(if (x %in% own) c("f.", "m."), x))
    start <- lapply(names, function(x) 1.01 * unname(coef(fit)[x]))
    peer <- nls(model, fish, start, list(tol = 1e-7))
    names <- unlist(names)
    expect_close(coef(fit)[names], coef(peer), 1e-5)
    expect_close(diag(vcov(fit))[names], diag(vcov(peer)), 1e-4)
    expect_close(c(AIC(fit), df.residual(fit)), c(AIC(peer), df.residual(peer)))
  }
})

test_that("a shared slope is that of lm(), and shared bounds hold", {
  fit <- fit_weight(weight ~ length, fish, by = "sex", shared = "b")
  peer <- lm(log10(weight) ~ sex + log10(length), fish)
  expect_close(coef(summary(fit))["b", 1:2], coef(summary(peer))[3, 1:2], 1e-6)
  new <- data.frame(sex = c("m", "f"), length = 400)
  expect_close(predict(fit, new, "prediction"), 10^predict(peer, new, interval = "pred"), 1e-6)
  expect_message(bounded <- update(by_sex, shared = "k", upper = c(k = 0.2)), "bound")
  expect_close(tidy(bounded)$estimate, tidy(update(by_sex, fixed = c(k = 0.2)))$estimate, 1e-6)
  expect_error(fit_growth(length ~ age, fish, shared = "k"), "needs `by`")
})

test_that("shared growth is exact on exact data, and refused if it never levels off", {
  exact <- transform(fish, length = c(700, 580)[sex] * (1 - exp(-0.3 * (age + 1))))
  expect_close(coef(update(by_sex, data = exact, shared = "k")), c(700, 0.3, -1, 580, -1), 1e-6)
  rising <- transform(fish, length = c(50, 60)[sex] * age^1.2)
  expect_error(update(by_sex, data = rising, shared = "k"), class = "riverpop_no_optimum")
})

test_that("bootstraps allow for what is shared, in the whole fit and in one group", {
  skip_on_cran()
  fit <- update(by_sex, shared = "k")
  for (each in list(by_sex, fit, fit$fits$m)) expect_bootstrap_agrees(each)
  expect_error(update(fit$fits$m, fixed = c(t0 = 0)), "other groups")
  quick <- for_resampling(fit)
  slow <- replace(quick, "joint", list(NULL))
  refit <- function(fit) withr::with_seed(1, resample_fit(fit, runif, 1))
  expect_close(refit(quick), refit(slow), 1e-4)
})

test_that("keys and catch curves go by group, one into the other", {
  skip_on_cran()
  survey <- withr::with_seed(2, rbind(
    cbind(simulate_aged_by_class(), year = 2020), cbind(simulate_aged_by_class(), year = 2021)
  ))
  keys <- hush(age_length_key(age ~ length, survey, 25, by = "year"))
  curves <- hush(fit_catch_curve(count ~ age, tidy(keys), by = "year"))
  key <- hush(age_length_key(age ~ length, survey[survey$year == 2021, ], 25))
  expect_equal(coef(curves$fits[["2021"]]), coef(hush(fit_catch_curve(count ~ age, tidy(key)))))
  z <- tidy(curves)[tidy(curves)$term == "z", ]
  expect_close(anova(curves)$F[2], diff(z$estimate)^2 / sum(z$std.error^2))
  expect_equal(names(augment(curves))[1:3], c("year", "age", "catch"))
  for (fit in list(keys, curves)) {
    expect_output(print(fit), "2021")
    draws_cleanly(autoplot(fit))
  }
})

test_that("groups plot together, or in panels if they are many", {
  skip_on_cran()
  expect_length(unique(ggplot2::layer_data(autoplot(by_sex), 1)$fill), 2)
  many <- quiet(fit_weight(weight ~ length, fish, by = "age"))
  expect_length(unique(ggplot2::layer_data(autoplot(many), 1)$PANEL), 10)
  draws_cleanly(autoplot(many, interval = "prediction"))
})

test_that("plots of fits can be in inches", {
  plot <- autoplot(by_sex, units = "imperial")
  expect_equal(plot$scales$get_scales("y")$name, "Length (inches)")
})

test_that("anova() takes only fits that are nested", {
  fish <- withr::with_seed(7, transform(simulated_sexes(), lake = 1:2))
  fit <- function(...) hush(fit_growth(length ~ age, fish, ...))
  by_sex <- function(...) fit(by = "sex", ...)
  refused <- list(
    list(by_sex(shared = c("k", "t0")), by_sex(shared = "linf")),
    list(by_sex(shared = "k"), by_sex(shared = "t0")),
    list(by_sex(shared = "k"), fit(by = "lake")),
    list(fit(fixed = c(t0 = 0, k = 0.3)), fit(fixed = c(t0 = -1))),
    list(fit(), by_sex(fixed = c(t0 = -1))), list(fit(), by_sex(upper = c(linf = 600))),
    list(fit(fixed = c(t0 = 0)), fit_growth(length ~ I(age + lake / 2), fish))
  )
  for (pair in refused) expect_error(do.call(anova, pair), "special case")
  eggs <- fit_eggs(weight ~ length, fish, "linear")
  expect_error(anova(eggs, hush(update(eggs, form = "logistic", upper = c(max = 1e4)))), "special")
  table <- anova(
    fit(fixed = c(t0 = -1)), by_sex(shared = "k", fixed = c(t0 = -1)), by_sex(shared = "k"),
    fit_growth(length ~ age, fish[160:1, ], by = "sex"), fit(by = c("lake", "sex")), fit()
  )
  expect_true(all(table$F[-1] > 0))
})

test_that("a blank is no group, and two spellings of one are pointed out", {
  fish <- withr::with_seed(7, simulated_sexes())
  known <- fit_growth(length ~ age, fish[-(1:20), ], by = "sex")
  fish$sex <- replace(as.character(fish$sex), 1:20, c("", " "))
  expect_message(fit <- update(known, data = fish), "20 rows")
  expect_equal(coef(fit), coef(known))
  expect_equal(coef(hush(update(known, data = transform(fish, sex = factor(sex))))), coef(known))
  expect_no_warning(expect_equal(predict(fit, fish[1, ]), NA_real_))
  expect_no_warning(fit_growth(length ~ age, transform(fish, species = c("WAE", ""))))
  fish$sex[1:20] <- "F"
  expect_warning(find_groups(fish, "sex", length ~ age), "spell them alike")
})

test_that("grouped keys give mean lengths, and a new table is told what it lacks", {
  fish <- data.frame(lake = rep(c("a", "b"), each = 4), age = 1:2, length = 1:8 * 10)
  keys <- age_length_key(age ~ length, fish, by = "lake")
  expect_equal(tidy(keys, "lengths")$mean_length, c(20, 30, 60, 70))
  expect_equal(tidy(keys, what = "lengths"), tidy(keys, "lengths"))
  weight <- fit_weight(weight ~ length, transform(fish, weight = 1e-5 * length^3))
  expect_error(predict(weight, fish["age"]), "no column.*length.*has only.*age")
})
