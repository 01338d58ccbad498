# One recruit's fish at each age in one draw, by a plain loop over the lake's bins.
plain_cohort <- function(lake, draw, ages = 200) {
  p <- as.list(lake$values[draw, ])
  edges <- seq(0, lake$frame$top, length.out = lake$frame$bins + 1)
  z <- (edges[-1] + edges[-length(edges)]) / 2
  kernel <- proportions(outer(z, z, function(to, from) {
    dnorm(to, p$growth.linf + (from - p$growth.linf) * exp(-p$growth.k), p$growth.sd)
  }), 2)
  legal <- pmin(pmax((edges[-1] - lake$today$rules$min_length) / diff(edges), 0), 1)
  kept <- legal * (1 - p$rate) + (1 - legal) * (1 - p$rate)^p$release_mortality
  fish <- matrix(proportions(dnorm(z, p$recruit_length.mean, p$recruit_length.sd)), length(z), ages)
  for (age in 2:ages) fish[, age] <- kernel %*% (fish[, age - 1] * kept * p$survival)
  list(length = z, fish = fish)
}

test_that("an ordinary survey gives its own mortality, PSD and growth, quietly", {
  skip_on_cran()
  fish <- invented_fish()
  # They die alike at all ages, as with no limit.
  expect_silent(lake <- small_lake(fish, regulation(), smallest_kept = 0, draws = 100))
  expect_within(unlist(checked(lake, "z")[c("survey", "model")]), 0.45, 0.04)
  expect_equal(checked(lake, "psd")$survey, size_structure(fish)$psd[2])
  expect_within(checked(lake, "psd")$model, size_structure(fish)$psd[2], 2)
  expect_true(all(tidy(lake, "check")$agrees))
  expect_close(coef(lake)[c("growth.linf", "growth.k", "weight.b")], c(500, 0.25, 3), 0.1)
  expect_silent(hush(equilibrium(lake$model, grid = lake$draws)))
})

test_that("each draw's slope, exploitation and stock are those of the model that it makes", {
  lake <- bass_lake()
  catch <- catch_ages(lake_fish(invented_fish(), NULL, NULL, NULL, NULL))
  curve <- curve_mortality(catch)
  for (draw in 1:3) {
    alive <- colSums(plain_cohort(lake, draw)$fish)[curve$ages]
    slope <- -coef(lm(log(alive) ~ curve$ages, weights = curve$weights))[[2]]
    expect_within(lake$values$z[draw], slope, 0.002)
  }
  point <- hush(equilibrium(lake$model, grid = lake$draws))
  expect_close(point$exploitation, lake$values$exploitation, 1e-6)
  expect_close(point$n_stock, lake$values$abundance, 1e-6)
  # Crowding is anchored at each draw's own biomass, so today's growth is as measured.
  expect_close(point$linf, lake$values$growth.linf, 1e-6)
  expect_close(hush(equilibrium(lake$model))$exploitation, coef(lake)[["exploitation"]], 1e-6)
})

test_that("the catch curve is a negative binomial regression", {
  skip_if_not_installed("mgcv")
  fish <- data.frame(age = 1:9, count = c(90, 70, 22, 30, 6, 9, 0, 1, 2), length = 100 + 30 * 1:9)
  curve <- curve_mortality(catch_ages(lake_fish(fish, NULL, NULL, NULL, NULL)))
  peer <- glm(count ~ age, mgcv::negbin(1 / 0.36), fish[curve$ages, ], epsilon = 1e-12)
  expect_close(curve$z, -coef(peer)[[2]], 1e-5)
  scatter <- (sum(residuals(peer, "pearson")^2) + 4) / (peer$df.residual + 4)
  expect_close(curve$se, sqrt(scatter * summary(peer)$cov.unscaled[2, 2]), 1e-4)
})

test_that("a bag and a stocking today are part of the lake that is matched", {
  skip_on_cran()
  today <- regulation(305, bag = 2, stocked = 4000, stocked_survival = c(0.05, 0.2))
  lake <- small_lake(today = today, per_trip = c(2, 4), abundance = 4000)
  point <- hush(equilibrium(lake$model, grid = lake$draws))
  expect_close(point$exploitation, lake$values$exploitation, 1e-6)
  expect_close(point$n_stock, 4000, 1e-6)
  expect_close(point$stocked / (point$stocked + point$recruits), lake$values$stocked_share, 1e-6)
  expect_true(checked(lake, "z")$agrees)
  capped <- small_lake(today = regulation(305, quota = 60), abundance = 4000)
  expect_lte(max(suppressWarnings(hush(equilibrium(capped$model, grid = capped$draws)))$yield), 60)
})

test_that("every assumption is shown with its source, and the catch curve narrows only two", {
  lake <- bass_lake()
  sources <- setNames(tidy(lake)$source, tidy(lake)$term)
  expect_equal(
    sources[c("growth.linf", "abundance", "exploitation", "steepness")],
    c(growth.linf = "survey", abundance = "user", exploitation = "default", steepness = "default")
  )
  unshown <- setdiff(names(assumption_kinds), names(sources))
  expect_equal(unshown, c("stocked_survival", "stocked_share"))
  expect_output(print(lake), "From the survey.*From you.*By default.*2% to 55%.*beside the survey")
  expect_equal(unname(confint(lake)), unname(as.matrix(summary(lake)[c("conf.low", "conf.high")])))
  expect_equal(confint(lake, "z", 0.5)[[1]], quantile(lake$values$z, 0.25, type = 6)[[1]])
  expect_equal(glance(lake)[c("draws", "agrees")], tibble(draws = 40L, agrees = TRUE))
  expect_lt(cor(-log(lake$values$survival), lake$values$exploitation), -0.7)
  expect_equal(coef(update(lake, steepness = 0.8, draws = 20))[["steepness"]], 0.8)
})

test_that("one seed gives one lake and one comparison, on any number of threads", {
  skip_on_cran()
  results <- lapply(1:2, function(threads) {
    withr::local_options(riverpop.threads = threads)
    compared(small_lake(), higher = regulation(381), replicates = 200)
  })
  expect_identical(results[[1]], results[[2]])
})

test_that("assumptions that cannot give the survey's Z, and a survey that is unlike it, warn", {
  skip_on_cran()
  expect_warning(
    lake <- small_lake(exploitation = c(0.5, 0.6), survival = 0.5, steepness = 1),
    "kill more fish than the survey shows"
  )
  expect_false(checked(lake, "z")$agrees)
  expect_output(print(lake), "they disagree")
  expect_warning(small_lake(exploitation = 0.02, survival = 0.9), "kill fewer fish")
  fish <- invented_fish()
  fish$count <- ifelse(fish$age == 2, 6, 1)
  expect_match(with_warnings(small_lake(fish))$text, "The model's PSD is")
  wrong <- von_bertalanffy(650, 0.25)
  expect_match(with_warnings(small_lake(growth = wrong))$text, "does not suit these fish")
  expect_match(with_warnings(small_lake(invented_fish(z = -0.2, ages = 1:6)))$text, "does not fall")
})

test_that("an aged subsample, a table of ages and counts of fish all give the same lake", {
  skip_on_cran()
  fish <- invented_fish()
  skipped <- ave(fish$length, fish$length %/% 25, FUN = function(x) rank(sin(1e3 * x))) > 10
  apart <- hush(read_survey(fish[c("species", "length")], ages = fish[!skipped, 1:3]))
  counted <- aggregate(list(count = rep(1, nrow(fish))), round(fish[c("age", "length")], 0), sum)
  lakes <- list(
    small_lake(transform(fish, age = replace(age, skipped, NA))), small_lake(apart),
    small_lake(counted, species = "smallmouth bass")
  )
  for (lake in lakes) {
    expect_within(checked(lake, "z")$survey, 0.45, 0.05)
    expect_close(coef(lake)[["growth.linf"]], 500, 0.08)
  }
  expect_equal(checked(lakes[[2]], "z")$survey, checked(lakes[[1]], "z")$survey)
  expect_match(lakes[[2]]$notes, "standard weight", all = FALSE)
})

test_that("it copes with few ages, endless growth, stunted fish and slips", {
  skip_on_cran()
  fish <- invented_fish()
  expect_warning(few <- small_lake(fish[seq(1, 800, 40), ]), "Only 20 fish were aged")
  expect_gt(diff(unlist(checked(few, "z")[c("low", "high")])), 0.3)
  endless <- small_lake(invented_fish("blue catfish", 2500, 0.03, 0.3, 1:15), regulation())
  expect_within(checked(endless, "z")$model, 0.3, 0.04)
  expect_match(tidy(endless)$basis, "from the oldest age", all = FALSE)
  expect_silent(old <- small_lake(invented_fish("lake trout", 800, 0.1, 0.3, 7:20, t0 = 0.8)))
  expect_match(old$notes, "No fish under age 7", all = FALSE)
  expect_true(checked(old, "length_at_age")$agrees)
  stunted <- small_lake(invented_fish("bluegill", 150, 0.6, 0.7, 1:7), regulation())
  expect_true(all(tidy(stunted, "check")$agrees))
  fish[1:3, c("length", "age")] <- list(c(4000, 480, 150), c(1, 1, 99))
  slips <- with_warnings(small_lake(fish))
  expect_match(slips$text, "4,000 mm.*length far from that of their age")
  expect_match(slips$value$notes, "Age 99", all = FALSE)
  expect_close(coef(slips$value)[["growth.linf"]], 500, 0.08)
})

test_that("sexes get their own growth only where it differs", {
  skip_on_cran()
  females <- cbind(invented_fish("sauger", 560, fish = 400), sex = "F")
  males <- cbind(invented_fish("sauger", 440, 0.32, fish = 400), sex = "male")
  lake <- small_lake(rbind(females, males))
  expect_close(coef(lake)[c("growth.linf", "males.growth.linf")], c(560, 440), 0.08)
  expect_close(hush(equilibrium(lake$model, grid = lake$draws))$recruits, 1000, 1e-6)
  alike <- small_lake(transform(invented_fish(), sex = rep_len(c("F", "M"), length(age))))
  expect_false("males.growth.linf" %in% tidy(alike)$term)
})

test_that("several years go to the fit of year classes, and one can be chosen", {
  skip_on_cran()
  fish <- rbind(cbind(invented_fish(), year = 2020), cbind(invented_fish(z = 0.6), year = 2023))
  lake <- small_lake(fish)
  peer <- fit_year_classes(~ age + year, fish, effort = FALSE)
  expect_equal(checked(lake, "z")$survey, coef(peer)[["z"]])
  expect_equal(lake$recruitment$sd, coef(peer)[["sd"]])
  expect_within(checked(small_lake(fish, years = 2023), "z")$survey, 0.6, 0.02)
  expect_error(small_lake(fish, years = 1999), "Its years are 2020 and 2023")
})

test_that("with no ages the lake is refused, or is a what-if that says so", {
  skip_on_cran()
  fish <- invented_fish()[c("species", "length")]
  expect_error(small_lake(fish), "give `growth`")
  fitted <- with_warnings(small_lake(fish, growth = von_bertalanffy(500, 0.25)))
  expect_match(fitted$text, "what-if.*The assumed mortality may be too high")
  lake <- fitted$value
  expect_output(print(lake), "what-if")
  expect_match(autoplot(lake)$labels$caption, "what-if")
  expect_warning(options <- compared(lake, higher = regulation(381)), "what-if")
  expect_output(print(options), "what-if")
  expect_match(autoplot(options)$labels$caption, "what-if")
})

test_that("what is missing or mixed is asked for", {
  fish <- invented_fish()
  expect_error(small_lake(rbind(fish, invented_fish("sauger"))), "2 species, so give `species`")
  lakes <- rbind(cbind(fish, lake = "Long"), cbind(fish, lake = "Round"))
  expect_error(small_lake(lakes), "2 waters, so give `water`")
  expect_error(small_lake(transform(fish, length = length / 25.4)), "must be in mm")
  expect_error(small_lake(today = regulation(stocked = 100)), "needs `abundance`")
  expect_error(small_lake(today = regulation(bag = 3)), "needs `per_trip`")
  expect_error(small_lake(today = regulation(bag = 0)), "lets no fish be kept")
  expect_error(small_lake(exploitation = c(10, 30)), "0.1 for 10%")
  expect_error(small_lake(maturity = 3), "length in mm")
  expect_error(equilibrium(bass_lake()), "give its `\\$model`")
})

test_that("real surveys give a model whose Z is the survey's", {
  skip_on_cran()
  lake <- function(...) suppressWarnings(small_lake(..., today = regulation(), draws = 50))
  oklahoma <- suppressWarnings(hush(read_survey(
    shared_file("data", "oklahoma_catch.csv"),
    ages = shared_file("data", "oklahoma_ages.csv"),
    profile = test_path("fixtures", "profile-1.json")
  )))
  lakes <- c(
    lapply(c("walleye", "CCF"), function(name) lake(nebraska_fish(), species = name)),
    lapply(unique(tidy(oklahoma, "ages")$species), function(name) lake(oklahoma, species = name))
  )
  expect_length(lakes, 7)
  for (one in lakes) expect_true(checked(one, "z")$agrees, label = lake_name(one))
  expect_true("males.growth.linf" %in% tidy(lakes[[1]])$term)
  expect_match(doubt_words(lakes[[1]]$doubts), "survey's is 49", all = FALSE)
})

test_that("the ranges hold the truth of simulated lakes", {
  skip_on_cran()
  set.seed(1)
  lakes <- lapply(rep(names(lake_species_kinds), 8), true_lake)
  held <- rowMeans(vapply(lakes, score_lake, numeric(5), tags = TRUE))
  expect_gte(min(held[c("exploitation", "yield", "n_preferred")]), 0.75)
})
