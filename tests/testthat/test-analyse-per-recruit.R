test_that("the crappie matches the worked values", {
  row <- function(...) {
    per_recruit(harvest(crappie(), 0.4, ...))[c("harvested", "yield", "mean_length", "spr")]
  }
  all_year <- function(...) row(..., season = "all_year")
  expect_digits(row(254), c("0.135", "0.04374319", "280.583", "0.6748662"))
  expect_digits(
    row(254, release_mortality = 0.1), c("0.1194394", "0.03870117", "280.583", "0.6136815")
  )
  expect_digits(all_year(203), c("0.2341278", "0.04937535", "243.1963", "0.4385239"))
  expect_digits(all_year(229), c("0.1805258", "0.04764387", "262.2289", "0.5311347"))
  expect_digits(all_year(254), c("0.1327328", "0.04310130", "280.5296", "0.6084611"))
  expect_digits(
    all_year(254, release_mortality = 0.1), c("0.1162463", "0.03774776", "280.5296", "0.5475044")
  )
  expect_digits(
    all_year(203, slot = c(254, 305)), c("0.1868740", "0.03846362", "239.3489", "0.5586017")
  )
  model <- harvest(crappie(), 0, 203, season = "all_year")
  expect_digits(find_threshold(model, "harvest.rate", c(0, 1), "spr", 0.3)$value, "0.634109")
})

test_that("a grid matches rFAMS", {
  skip_if_not_installed("rFAMS")
  grid <- expand.grid(harvest.rate = c(0.1, 0.5, 0.9), harvest.min_length = c(150, 254, 330))
  ours <- per_recruit(harvest(crappie(), 0, season = "all_year"), grid)
  peer <- do.call(rbind, lapply(unique(grid$harvest.min_length), fams_crappie, c(0.1, 0.5, 0.9)))
  expect_close(ours[c("harvested", "yield")], c(peer$nharvest, peer$yield / 1000) / 0.6, 1e-6)
})

test_that("all-year harvest is the integral over a fish's life, at any rate", {
  length_at <- function(age) 353 * (1 - exp(-0.374 * (age - 0.197)))
  legal_from <- 0.197 - log(1 - 220 / 353) / 0.374
  caught <- function(age) 1 / (1 + exp(-0.04 * (length_at(age) - 190)))
  area <- function(f, from, to) integrate(f, from, to, rel.tol = 1e-11)$value
  for (rate in c(0.3, 0.9999)) {
    fishing <- -log(1 - rate)
    landed <- Vectorize(function(age) {
      exposure <- 0.2 * area(caught, 1, legal_from) + area(caught, legal_from, age)
      fishing * caught(age) * 0.6^(age - 1) * exp(
        -fishing * exposure
      ) * 10^-8.6 * length_at(age)^3.31
    })
    model <- harvest(
      crappie(), rate, 220,
      selectivity = logistic_curve(1, 190, -0.04), season = "all_year", release_mortality = 0.2
    )
    expect_close(per_recruit(model)$yield, area(landed, legal_from, 6) + area(landed, 6, 60), 1e-8)
  }
  certain <- per_recruit(harvest(crappie(), 1, 220, season = "all_year"))
  expect_close(certain[c("harvested", "mean_length")], c(0.6^(legal_from - 1), 220), 1e-9)
})

test_that("an IPM fished all year follows Baranov's equation, bin by bin", {
  set.seed(1)
  model <- random_species(60)
  plain <- plain_random(model)
  legal <- plain$z > 200
  fishing <- -log(0.6) * ifelse(legal, 1, 0.25)
  total <- fishing - log(plain$survival)
  life <- solve(diag(60) - plain$growth * rep(exp(-total), each = 60), plain$recruit)
  landed <- life * legal * fishing / total * (1 - exp(-total))
  result <- per_recruit(harvest(model, 0.4, 200, season = "all_year", release_mortality = 0.25))
  expect_close(
    result[c("harvested", "yield", "mean_length", "mean_weight")],
    c(
      sum(landed), sum(landed * plain$weight), weighted.mean(plain$z, landed),
      1000 * weighted.mean(plain$weight, landed)
    )
  )
})

test_that("per recruit, times the recruits, is the equilibrium and a long run", {
  set.seed(2)
  for (trial in 1:16) {
    model <- random_fishery(trial %% 2 == 0)
    each <- per_recruit(model)
    point <- equilibrium(model)
    h <- value_of(model, "stock_recruit.steepness")
    share <- if (model$species[[1]]$stock_recruit$form == "ricker") {
      (1 + log(each$spr) / (1.25 * log(5 * h))) / each$spr
    } else {
      (4 * h * each$spr - (1 - h)) / ((5 * h - 1) * each$spr)
    }
    expect_close(point$recruits, share * value_of(model, "stock_recruit.unfished"), 1e-9)
    columns <- c("harvested", "yield")
    expect_close(point[columns], point$recruits * unlist(each[columns]), 1e-9, floor = 1e-20)
    expect_close(tidy(project(model, 2500))[2501, columns], point[columns], 1e-7, floor = 1e-20)
  }
})

test_that("a grid gives what each of its rows does, whatever varies", {
  skip_on_cran()
  set.seed(3)
  for (by_age in c(TRUE, FALSE)) {
    model <- harvest(random_fishery(by_age), 0.1, season = "all_year")
    names <- c(
      "growth.k", if (by_age) "adult_survival.max" else "survival.max", "maturity.inflection"
    )
    grid <- as.data.frame(lapply(plain_values(model)[names], `*`, runif(6, 0.7, 1)))
    grid$harvest.rate <- c(0.02, 0.02, 0.1, 0.999, 1, 0.05)
    grid$harvest.min_length <- runif(6, 0.3, 0.6) * value_of(model, "growth.linf")
    singly <- function(f) lapply(1:6, function(row) f(update(model, grid[row, ])))
    expect_close(
      per_recruit(model, grid)$yield, singly(function(own) per_recruit(own)$yield), floor = 1e-20
    )
    expect_close(
      equilibrium(model, grid = grid)$abundance, singly(function(own) equilibrium(own)$abundance),
      1e-8
    )
    runs <- singly(function(own) late_mean(project(own, 30), what = "harvested"))
    for (scan in by_each_method(
      scan_parameters(model, grid, 30)
    )) expect_close(scan$harvested, runs, 1e-9)
  }
})

test_that("an optimum with no peak, or no crowding, says so", {
  skip_on_cran()
  model <- harvest(crappie(), 0.4, 254, season = "all_year")
  expect_message(best <- find_optimum(model, "harvest.min_length", c(100, 340)), "per recruit")
  near <- data.frame(harvest.min_length = best$value + c(-0.1, 0, 0.1))
  expect_equal(which.max(per_recruit(model, near)$yield), 2)
  expect_warning(hush(find_optimum(model, "harvest.rate", c(0, 0.5))), "end of `range`")
})
