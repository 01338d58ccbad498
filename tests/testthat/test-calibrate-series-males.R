# Simulated: walleye whose males are 0.4 of the recruits, start smaller, grow less and die sooner.
two_sex_series <- function(years = 12, caught = 1500) {
  strength <- stats::rlnorm(years + 20, 0, 0.8)
  sexes <- list(
    linf = c(680, 480), k = c(0.22, 0.35), survival = c(0.75, 0.55), first = c(210, 195),
    share = c(0.6, 0.4)
  )
  do.call(rbind, lapply(seq_len(years), function(year) {
    cells <- expand.grid(age = 0:19, sex = 1:2)
    left <- sexes$share[cells$sex] * sexes$survival[cells$sex]^cells$age
    alive <- strength[year + 20 - cells$age] * left
    fish <- cells[sample(40, caught, replace = TRUE, prob = alive), ]
    p <- lapply(sexes, `[`, fish$sex)
    length <- stats::rnorm(caught, p$first, 20)
    for (age in 1:19) {
      grown <- length + (p$linf - length) * (1 - exp(-p$k)) + stats::rnorm(caught, 0, 14)
      length <- ifelse(fish$age >= age, grown, length)
    }
    data.frame(year = 2000 + year, length, age = fish$age, male = fish$sex == 2)
  }))
}

two_sex_model <- function() {
  females <- ipm(
    von_bertalanffy(680, 0.22, 14), 0.6,
    recruit_length = normal_lengths(210, 20), lengths = c(0, 800), bins = 100
  )
  add_males(females, von_bertalanffy(480, 0.35, 14), 0.6, NULL, normal_lengths(195, 20), 0.4)
}

test_that("a series follows both sexes as a plain loop does, with the right slopes", {
  withr::local_seed(1)
  free <- c(
    "growth.linf", "males.growth.linf", "males.growth.sd", "males.survival.value", "males.share",
    "males.recruit_length.mean"
  )
  settings <- series_settings(two_sex_model(), free, NULL, 0, NULL, TRUE, TRUE)
  problem <- series_problem(series_records(two_sex_series(5, 200), 0), settings)
  noise <- first_noise(problem$design)
  theta <- series_starts(problem)[[1]] + stats::rnorm(problem$size, 0, 0.05)
  core <- series_likelihood(problem, noise, theta, depth = 1)

  p <- as.list(from_positions(theta[problem$at$rates], problem$space)[, 1])
  u <- lapply(problem$at, function(places) theta[places])
  z <- problem$design$lengths
  follow <- function(fish, linf, k, sd, survival, first, share) {
    vapply(seq_along(u$drift), function(t) {
      mean <- pmin(z + (linf * exp(u$drift[t]) - z) * (1 - exp(-k)), max(z))
      kernel <- proportions(outer(z, mean, stats::dnorm, sd), 2)
      recruits <- proportions(stats::dnorm(z, first + 20 * u$size[t], 20))
      fish <<- drop(kernel %*% fish) * survival + share * exp(u$strength[t]) * recruits
    }, z)
  }
  founders <- matrix(problem$design$founders %*% exp(u$founders), ncol = 2)
  plain <- rbind(
    follow(founders[, 1], p$growth.linf, 0.22, 14, 0.6, 210, 1 - p$males.share),
    follow(
      founders[, 2], p$males.growth.linf, 0.35, p$males.growth.sd, p$males.survival.value,
      p$males.recruit_length.mean, p$males.share
    )
  )
  expect_close(core$fish, plain, 1e-7, floor = 0.01)
  # No male founder is as long as the large females.
  expect_lt(sum(founders[z > 600, 2]), 1e-3 * sum(founders[z > 600, 1]))
  places <- c(problem$at$rates, problem$at$drift[8], problem$at$size[8], problem$at$founders[9])
  slopes <- plain_slopes(function(x) series_likelihood(problem, noise, x)$misfit, theta, places)
  expect_close(core$gradient[places], slopes, 2e-3, floor = 1)
})

test_that("males like the females change no fit to a series", {
  skip_on_cran()
  survey <- series_case()$survey
  one <- fit_series(survey, true_crappie(), c("growth.linf", "survival.value"))
  two <- update(one, model = add_males(true_crappie(), share = 0.3))
  expect_close(coef(two), coef(one), 1e-6)
  expect_close(as.matrix(two$years), as.matrix(one$years), 1e-5)
  ahead <- lapply(list(one, two), forecast, weight = 1)
  expect_lt(sum(abs(ahead[[1]]$share - ahead[[2]]$share)), 0.03)
  fish <- tidy(project(update(two$model, eggs = 0), 2))
  expect_close(fish$abundance, tidy(project(update(one$model, eggs = 0), 2))$abundance, 1e-5)
  expect_close(fish$male_abundance, 0.3 * fish$abundance, 1e-6)
})

test_that("a series finds the survival of each sex, and hands on their latest fish", {
  skip_on_cran()
  survey <- withr::with_seed(2, two_sex_series())
  free <- c("survival.value", "males.survival.value")
  expect_no_warning(fit <- suppressMessages(fit_series(survey, two_sex_model(), free)))
  expect_lt(max(abs(coef(fit) - c(0.75, 0.55))), 0.05)
  now <- tidy(project(update(fit$model, eggs = 0), 0))
  expect_lt(abs(now$male_abundance / now$abundance - mean(survey$male[survey$year == 2012])), 0.04)
  expect_named(draw_parameters(fit$model, 5, fit), free)
})
