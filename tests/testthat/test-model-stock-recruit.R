all_year <- function(model, rate, limit, ...) harvest(model, rate, limit, season = "all_year", ...)

test_that("the crappie's equilibria match the worked values", {
  holt <- crappie(stock_recruit = beverton_holt(0.7, 1000))
  point <- function(model) equilibrium(all_year(model, 0.4, 254))[c("recruits", "yield")]
  expect_digits(point(holt), c("922.7811", "39.77307"))
  expect_digits(point(crappie(stock_recruit = ricker(0.7, 1000))), c("1122.068", "48.36261"))
  best <- find_optimum(all_year(holt, 0, 203), "harvest.rate", c(0, 1))
  expect_digits(best[c("value", "best")], c("0.46770", "42.25920"))
})

test_that("a model by steepness starts unfished, and holds it as other parameters change", {
  set.seed(1)
  for (trial in 1:6) {
    model <- update(random_fishery(trial %% 2 == 0), harvest.rate = 0)
    if (trial == 3) {
      model <- update(model, crowding.survival = 0.05 / tidy(project(model, 0))$biomass)
    }
    model <- update(model, growth.k = 0.9 * value_of(model, "growth.k"))
    run <- tidy(project(model, 6))
    expect_close(run$recruits[-1], value_of(model, "stock_recruit.unfished"), 1e-9)
    expect_close(run$abundance, run$abundance[1], 1e-9)
  }
})

test_that("a and b count eggs, biomass or mature fish", {
  life <- hand_life(353, 0.374, 0.197, 0.6, 2, 60)
  each <- list(eggs = 0.0005 * life$length^3.3, biomass = 10^-8.6 * life$length^3.31, number = 1)
  for (spawners in names(each)) {
    spawn <- sum(life$alive * life$mature * each[[spawners]])
    recruits <- function(form) {
      curve <- form(a = 4 / spawn, b = 0.002 / spawn, spawners = spawners)
      equilibrium(crappie(stock_recruit = curve))$recruits
    }
    expect_close(c(recruits(beverton_holt), recruits(ricker)), c(3, log(4)) / 0.002)
  }
})

test_that("without eggs they follow weight, and one bad year does not move the curve", {
  curve <- beverton_holt(0.6, 500)
  runs <- lapply(list(NULL, function(weight) 77 * weight), function(eggs) {
    abundance(project(harvest(crappie(stock_recruit = curve, eggs = eggs), 0.4, 150), 20))
  })
  expect_close(runs[[1]], runs[[2]])
  run <- project(crappie(stock_recruit = curve), 2, data.frame(year = 0, adult_survival = 0.12))
  expect_close(tidy(run)$recruits[2:3], c(500, 300))
})

test_that("a curve can be added to a model that had none", {
  bare <- ipm(von_bertalanffy(353, 0.374, 15), 0.6, recruit_length = normal_lengths(92, 10))
  expect_error(project(bare), "needs `maturity` and `stock_recruit`")
  expect_error(per_recruit(bare), "needs `maturity`\\.")
  expect_error(update(bare, stock_recruit = ricker(0.7)), "needs `maturity`")
  mature <- logistic_curve(1, 200, -0.05)
  whole <- update(bare, maturity = mature, stock_recruit = ricker(0.7), stock_recruit.unfished = 50)
  expect_close(tidy(project(whole, 3))$abundance, 125)
  expect_output(print(whole), "Ricker on eggs")
})

test_that("impossible settings are refused by name", {
  expect_error(beverton_holt(0.2), "`steepness`.*above 0.2")
  expect_error(beverton_holt(1.1), "`steepness`")
  expect_error(ricker(0.7, a = 1, b = 1), "not both")
  expect_error(update(crappie(stock_recruit = ricker(0.7)), stock_recruit.steepness = 0.1), "0.2")
  expect_error(crappie(age0_survival = 1e-5, stock_recruit = ricker(0.7)), "two sources")
  expect_error(crappie(stock_recruit = ricker(a = 1, b = 1), eggs = NULL), "needs `eggs`")
  expect_error(natural_survival(9, von_bertalanffy(300, 0.3)), "not both")
})

test_that("natural survival follows its two rules, and keeps its source", {
  expect_close(natural_survival(max_age = 9), exp(-0.6))
  survival <- natural_survival(growth = von_bertalanffy(353, 0.374))
  expect_close(survival, exp(-4.118 * 0.374^0.73 * 35.3^-0.33))
  table <- parameters(hush(update(crappie(), adult_survival = survival)))
  expect_match(table$source[table$name == "adult_survival"], "Then et al")
})
