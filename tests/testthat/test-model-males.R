pair <- function(..., model = panfish()) {
  add_males(model, growth = von_bertalanffy(280, 0.45, 12), survival = 0.55, ...)
}
angled <- function(model, ...) harvest(model, ..., season = "all_year")
ages <- crappie(15, stock_recruit = beverton_holt(0.7))

test_that("two sexes give the reference equilibria", {
  points <- list(
    angled(pair(), 0.4, 200), angled(pair(share = 0.4), 0.4, 200), angled(pair(), 0.4, 250),
    update(hush(crowd_growth(angled(pair(), 0.4, 200), 0.25)), harvest.min_length = 250),
    angled(pair(), min_length = 200, quota = 20)
  )
  points <- lapply(points, equilibrium)
  expect_digits(
    lapply(points, `[[`, "biomass"),
    c("129.53067", "135.59653", "173.20067", "158.59546", "172.17788")
  )
  expect_digits(
    lapply(points, `[[`, "yield"), c("27.149357", "29.217117", "22.104989", "17.262359", "20.0000")
  )
  sexes <- tidy(points[[1]], by_sex = TRUE)
  expect_equal(sexes$sex, c("female", "male"))
  expect_digits(proportions(sexes$abundance)[1], "0.5129037")
  expect_digits(tidy(points[[5]], by_fishery = TRUE)$rate, "0.2041773")
})

test_that("males that are like the females change no answer", {
  skip_on_cran()
  withr::local_seed(7)
  for (round in 1:6) {
    plans <- lapply(list(NULL, list(share = runif(1))), function(males) {
      plan <- withr::with_seed(round, random_plan(0.6 * (round %% 2)))
      for (name in names(plan$species)) plan$species[[name]]$males <- males
      plan
    })
    # The gap between the sexes is one more thing that can be disturbed.
    ignored <- c(male_reports, "modulus", "period")
    answers <- unheeded(lapply(plans, every_answer, round == 2, ignored))
    expect_equal(answers[[2]], answers[[1]], tolerance = 1e-7)
  }
  for (model in list(walleye("swanson"), toy_leslie())) {
    model <- harvest(model, 0.1)
    vary <- data.frame(year = 2, harvest.rate = 0.3, age0_survival = 1e-3)
    answers <- lapply(list(model, add_males(model, share = 0.3)), function(own) {
      list(
        as.matrix(own), abundance(project(own, 6, vary)), tidy(demography(own)),
        as.list(scan_parameters(own, vary[-1]))[c("lambda", "harvested")]
      )
    })
    expect_equal(answers[[2]], answers[[1]])
  }
})

test_that("a recruit's yield is that of each sex alone, and SPR is the females'", {
  males <- update(ages, growth = von_bertalanffy(280, 0.45), adult_survival = 0.55) |> hush()
  each <- lapply(list(ages, males, pair(share = 0.4, model = ages)), function(model) {
    per_recruit(angled(model, 0.4, 220))
  })
  alone <- c(each[[1]]$yield, each[[2]]$yield)
  expect_close(tidy(each[[3]], by_sex = TRUE)$yield, c(0.6, 0.4) * alone)
  expect_close(each[[3]]$spr, each[[1]]$spr)
  table <- tidy(demography(pair(model = ages)), by_sex = TRUE)
  expect_equal(sum(table$stable), 1)
  expect_equal(sum(subset(table, sex == "male" & age > 1)$reproductive_value), 0)
})

test_that("what the males lack follows the females, until it is set", {
  model <- add_males(panfish(), survival = 0.55)
  same <- function(a, b) expect_equal(equilibrium(a)$biomass, equilibrium(b)$biomass)
  slower <- function(model) hush(update(model, growth.k = 0.3))
  same(slower(model), add_males(slower(panfish()), survival = 0.55))
  own <- update(model, males.growth.linf = 280, males.growth.k = 0.45, males.growth.sd = 12)
  same(own, pair())
  same(update(model, males.growth = von_bertalanffy(280, 0.45, 12)), pair())
  expect_equal(value_of(slower(update(model, males.growth.linf = 280)), "males.growth.k"), 0.374)
  expect_message(again <- add_males(own), "replaces")
  same(again, panfish())
  expect_output(print(own), "males +share 0.5, survival.value 0.55, growth.linf 280")
})

test_that("each sex may have its own kind of curve, and its own age", {
  curved <- add_males(ages, survival = function(age, top = 0.55) top + 0 * age)
  expect_equal(equilibrium(curved)$biomass, equilibrium(add_males(ages, survival = 0.55))$biomass)
  long_lived <- any_classes(add_males(walleye("swanson"), survival = 0.8)) |> hush()
  expect_equal(nrow(as.matrix(long_lived)), floor(-log(0.01) / 0.2) + 1)
  expect_equal(demography(long_lived)$lambda, 1)
  # They outlast a line of females that has ended.
  stocked <- add_males(crappie(15, stock_recruit = "none", plus_group = TRUE), survival = 0.7)
  expect_equal(demography(stocked)$lambda, 0.7)
  expect_close(equilibrium(stock(stocked, 100))$male_abundance, 50 / 0.3)
  expect_message(larger <- add_males(panfish(), von_bertalanffy(520, 0.3)), "now run to 610 mm")
  expect_silent(equilibrium(larger))
})

test_that("a run goes on from its own sexes, and from fish of no known sex", {
  for (females in list(panfish(), ages)) {
    model <- angled(pair(model = females), 0.4, 220)
    whole <- tidy(project(model, 6), by_sex = TRUE)
    rest <- tidy(project(model, 3, start = project(model, 3)), by_sex = TRUE)
    expect_equal(rest$biomass, whole$biomass[whole$year >= 3])
    merged <- project(females, 0, start = project(model, 3))
    expect_equal(abundance(merged), sum(rest$abundance[1:2]))
    unfished <- project(pair(model = females), 0)
    sexless <- rowSums(matrix(unfished$states[[1]], ncol = 2))
    split <- project(pair(model = females), 0, start = sexless)
    expect_close(tidy(split)$male_biomass, tidy(unfished)$male_biomass, 1e-6)
  }
  run <- project(pair(), 2)
  expect_equal(sum(length_frequency(run, years = 2)$count), abundance(run)[3])
  finer <- project(update(pair(), bins = 400), 0, start = run)
  expect_equal(tidy(finer)$male_abundance, tidy(run)$male_abundance[3])
})

test_that("males may be added at any step", {
  river <- function(model) {
    link_pools(community(a = model, b = ages), c("up", "low"), rbind(c(0.8, 0.2), 0.5)) |>
      angled(0.3, 220, species = "a") |>
      stock(100, species = "a", pool = "up")
  }
  expect_equal(
    tidy(project(pair(model = river(ages), species = "a"), 3)),
    tidy(project(river(pair(model = ages)), 3))
  )
  fit <- ages_case(2001:2005)$fit
  starts <- lapply(list(ages, add_males(ages, share = 0.3)), project, 2, start = fit)
  expect_equal(tidy(starts[[2]])$male_biomass, 0.3 * tidy(starts[[1]])$biomass)
})

test_that("a year's share of males sets its recruits' sexes, and not its eggs", {
  runs <- lapply(c(0.5, 0.8), function(share) {
    tidy(project(add_males(ages), 1, data.frame(year = 0, males.share = share)))[2, ]
  })
  expect_equal(runs[[2]]$recruits, 1000)
  expect_equal(runs[[2]]$male_abundance - runs[[1]]$male_abundance, 300)
})

test_that("results by sex add up, over pools, scenarios and species of one sex", {
  river <- link_pools(community(a = angled(pair(model = ages), 0.3), b = ages), c("up", "low"))
  point <- equilibrium(river, grid = data.frame(up.a.males.share = c(0.2, 0.5)))
  sexes <- tidy(point, by_pool = FALSE, by_sex = TRUE)
  expect_equal(sexes$sex, rep(c("female", "male", NA), 2))
  expect_equal(sum(sexes$yield), sum(point$yield))
  set.seed(1)
  both <- list(one = angled(ages, 0.3), two = angled(pair(model = ages), 0.3))
  risk <- pva(both, lognormal_years(0.5), 3, 20, minimum = 1)
  expect_equal(sum(tidy(risk, by_sex = TRUE)$harvested), sum(tidy(risk)$harvested))
  expect_equal(unique(tidy(demography(both), by_sex = TRUE)$sex), c(NA, "female", "male"))
  expect_error(tidy(equilibrium(ages), by_sex = TRUE), "add_males")
  expect_error(tidy(risk, by_sex = TRUE, by_fishery = TRUE), "not both")
})

test_that("the males' values pass the gate, and can be drawn and fitted", {
  skip_on_cran()
  expect_warning(add_males(ages, von_bertalanffy(28, 0.45)), "males.growth.linf .* 28 cm")
  expect_error(add_males(ages, share = 50), "0.5 for 50%")
  expect_error(add_males(ages, recruit_length = normal_lengths(80, 9)), "model of lengths")
  expect_error(update(ages, males.share = 0.4), "add_males")
  anchored <- hush(crowd_growth(panfish(), 0.2))
  expect_warning(pair(model = anchored), class = "riverpop_anchor_warning")
  stunted <- crowd_growth(panfish(), 0.2, 100)
  line <- function(length) 0.7 * length + 80
  expect_error(add_males(stunted, line), "von Bertalanffy")
  expect_error(crowd_growth(add_males(panfish(), line), 0.2, 100), "von Bertalanffy")
  withr::local_seed(1)
  fish <- data.frame(age = rep(1:8, 9))
  fish$length <- 280 * (1 - exp(-0.45 * fish$age)) + rnorm(72, 0, 9)
  fit <- fit_growth(length ~ age, fish)
  expect_named(
    draw_parameters(add_males(ages, fit), 5, males = fit), paste0("males.growth.", names(coef(fit)))
  )
  coarse <- pair(model = update(panfish(), bins = 60))
  seen <- length_frequency(project(coarse, 1), years = 1)
  seen$count <- 10 * seen$count
  found <- hush(fit_ipm(update(coarse, males.growth.linf = 320), seen, "males.growth.linf"))
  expect_close(coef(found), 280, 1e-5)
})
