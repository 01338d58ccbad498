survey <- withr::with_seed(1, simulate_aged_by_class())
fit <- hush(fit_growth(length ~ age, survey, stratified = 25))

test_that("the Nebraska walleye have their expected curve", {
  fish <- hush(read_survey(shared_file("data", "nebraska_walleye_catfish.csv"), "WAE"))
  nebraska <- hush(fit_growth(length ~ age, fish, stratified = 25))
  expect_digits(coef(nebraska), c("642.735", "0.263129", "-1.60491"))
  expect_bootstrap_agrees(nebraska, 0.15)
})

test_that("aged fish are weighted by measured over aged, however the rows are counted", {
  class <- survey$length %/% 25
  ratio <- 1 / ave(!is.na(survey$age), class)
  start <- as.list(1.01 * coef(fit))
  peer <- nls(growth_formula, cbind(survey, ratio), start, list(tol = 1e-7), weights = ratio)
  expect_close(coef(fit), coef(peer), 1e-5)
  unaged <- is.na(survey$age)
  tally <- table(class[unaged])
  counted <- rbind(
    cbind(survey[!unaged, ], count = 1),
    data.frame(age = NA, length = 25 * as.double(names(tally)), count = as.vector(tally))
  )
  expect_equal(tidy(update(fit, data = counted)), tidy(fit))
  twice <- transform(counted, count = 2 * count)
  expect_equal(tidy(update(fit, data = twice)), tidy(update(fit, data = rbind(counted, counted))))
})

test_that("intervals cover the truth, and the bootstrap agrees", {
  skip_on_cran()
  expect_gt(coverage(simulate_aged_by_class, function(fish) update(fit, data = fish)), 0.88)
  expect_bootstrap_agrees(fit)
})

test_that("the curvature behind the standard errors is that of the squared error", {
  sse <- function(p) sum(fit$weights * (fit$y - fit_curve(fit, fit$x, p))^2) / 2
  peer <- optimHess(coef(fit), sse, control = list(ndeps = c(1e-2, 1e-5, 1e-4)))
  expect_close(design_curvature(fit, linearise(fit, names(coef(fit)))), peer, 1e-6)
})

test_that("fish aged by class draw a warning, and a random sample none", {
  expect_warning(hush(fit_growth(length ~ age, survey)), "stratified = 25")
  set.seed(2)
  for (trial in 1:20) {
    lake <- simulated_lake(fish = 800)
    lake$age[runif(800) > runif(1, 0.05, 0.9)] <- NA
    expect_no_warning(hush(fit_growth(length ~ age, lake)))
  }
  expect_warning(update(fit, data = na.omit(survey)), "corrects nothing")
  expect_warning(update(fit, stratified = 1), "width that the crew used")
})

test_that("each year has its own classes, but a sex known only for aged fish does not", {
  skip_on_cran()
  set.seed(3)
  years <- rbind(cbind(survey, year = 1), cbind(simulate_aged_by_class()[1:600, ], year = 2))
  expect_equal(tidy(hush(update(fit, data = years, by = "year"))$fits[[1]]), tidy(fit))
  survey$sex <- ifelse(is.na(survey$age), "U", sample(c("F", "M"), nrow(survey), TRUE))
  sexes <- quiet(update(fit, data = survey, by = "sex"))
  weights <- (survey$sex == "F") / ave(!is.na(survey$age), survey$length %/% 25)
  peer <- quiet(fit_growth(length ~ age, na.omit(cbind(survey, weights)), weights))
  expect_close(coef(sexes$fits$F), coef(peer), 1e-6)
  expect_bootstrap_agrees(quiet(update(sexes, shared = "k")), 0.3)
})

test_that("anova() rejects two samples of one lake no more than it should", {
  skip_on_cran()
  set.seed(4)
  p <- replicate(100, {
    both <- do.call(rbind, lapply(1:2, function(net) cbind(simulate_aged_by_class(), net)))
    anova(hush(update(fit, data = both, by = "net")))$`Pr(>F)`[2]
  })
  expect_lt(mean(p < 0.05), 0.12)
  expect_within(mean(p), 0.5, 0.1)
  held <- hush(update(fit, fixed = c(t0 = 0)))
  expect_close(anova(held, fit)$F[2], tidy(fit)$statistic[3]^2)
})
