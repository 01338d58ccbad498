# Results where two features meet, each against what the one alone must give.
lake <- crappie(NULL, eggs = NULL, stock_recruit = beverton_holt(0.7))
both_ways <- function(share) data.frame(from = c("a", "b"), to = c("b", "a"), share = share)

test_that("a stocked population that replaces itself has no equilibrium", {
  stocked <- stock(walleye("swanson"), 200)
  for (model in list(stocked, link_pools(stocked, c("a", "b"), both_ways(1:2 / 10)))) {
    by_each_method(expect_error(equilibrium(model), "without limit"), c("direct", "cohort"))
  }
})

test_that("each pool meets hard years at its own survival", {
  risk <- function(model) {
    set.seed(1)
    summary(pva(model, survival = hard_years(0.15), years = 50, replicates = 2000, threshold = 0.5))
  }
  alone <- hush(lapply(c(0.4, 0.8), function(s) risk(update(lake, adult_survival = s))$risk))
  river <- hush(
    update(link_pools(lake, c("a", "b")), a.adult_survival = 0.4, b.adult_survival = 0.8)
  )
  expect_equal(risk(river)$risk[1:2], unlist(alone))
})

test_that("species that ignore each other have their own equilibria in pools", {
  fish <- hush(update(lake, adult_survival = 0.75, maturity = 3, stock_recruit.steepness = 0.5))
  river <- function(...) {
    link_pools(community(...), c("a", "b"), both_ways(0.05)) |>
      harvest(0.7, species = "x", pool = "a") |>
      harvest(0.1, species = "x", pool = "b")
  }
  expect_close(
    equilibrium(river(x = fish, y = lake))$abundance[1:2], equilibrium(river(x = fish))$abundance
  )
})

test_that("moves conserve fish between pools of unlike life spans", {
  sturgeon <- leslie(
    von_bertalanffy(1800, 0.06, t0 = -1), power_curve(2e-6, 3.15), adult_survival = 0.9,
    maturity = 15,
    stock_recruit = beverton_holt(0.7), start_abundance = 1e4
  )
  totals <- lapply(c(0, 0.5), function(share) {
    river <- link_pools(sturgeon, c("a", "b"), data.frame(from = "a", to = "b", share = share))
    run <- project(any_classes(hush(update(river, b.adult_survival = 0.7))), 1)
    tidy(run, by_pool = FALSE)[2, c("abundance", "biomass")]
  })
  expect_close(totals[[2]], totals[[1]])
})

test_that("fish move by their length in the pool that they leave", {
  kg <- lapply(list(c("a", "b"), c("b", "a")), function(pools) {
    river <- link_pools(lake, pools, both_ways(c(0.5, 0)), logistic_curve(1, 280, -0.1))
    point <- equilibrium(hush(update(river, b.growth.linf = 260)))
    point$biomass[point$pool == "a"]
  })
  expect_close(kg[[2]], kg[[1]])
  expect_digits(kg[[1]], "183")
})

test_that("fish that do not spawn give no recruits, and no eggs to SPR", {
  for (unit in c("eggs", "biomass", "number")) {
    model <- update(panfish(), stock_recruit = beverton_holt(0.7, spawners = unit))
    run <- tidy(project(model, 2, data.frame(year = 1, spawning = 0)))
    expect_equal(run$recruits[2:3], c(1000, 0))
    expect_equal(run$age0_survival, rep(NA_real_, 3))
  }
  river <- link_pools(silver_carp(80), c("a", "b"), both_ways(1:2 / 10)) |>
    harvest(0.2, 500, pool = "a") |>
    update(b.spawning = 0)
  expect_close(
    per_recruit(river)$spr[1], demography(river)$r0 / demography(update(river, harvest.rate = 0))$r0
  )
})

test_that("a model starts at the unfished equilibrium that it prints", {
  curve <- beverton_holt(a = 30, b = 0.03, spawners = "biomass")
  thinned <- update(panfish(crowding_survival = 0.002), stock_recruit = curve)
  river <- link_pools(
    crappie(20, stock_recruit = ricker(0.7)), c("a", "b"), both_ways(c(0.4, 0.02))
  )
  for (model in list(thinned, river, barrier(river, "a", "b", 0.5))) {
    start <- abundance(project(harvest(model, 0.3), 0))
    expect_close(start, equilibrium(model)$abundance)
  }
  grid <- data.frame(moves.a_to_b = c(0.1, 0.3, 0.1))
  expect_close(scan_parameters(river, grid, 1)$abundance, equilibrium(river, grid = grid)$abundance)
  bad_year <- data.frame(year = 0, stock_recruit.unfished = 100, growth.linf = 300)
  for (model in list(lake, panfish())) {
    expect_close(abundance(project(model, 1, bad_year))[1], equilibrium(model)$abundance)
  }
})

test_that("a target under a narrow peak is found, with word of the other crossing", {
  model <- leslie(
    von_bertalanffy(684, 0.305, t0 = -1.5), power_curve(1.13e-6, 3.347), adult_survival = 0.85,
    maturity = 3, stock_recruit = beverton_holt(0.4, 1e4)
  ) |> harvest(0.1, 381, season = "all_year")
  expect_message(
    found <- find_threshold(model, "harvest.rate", 0:1, "yield", 3000), "next is at 0.077"
  )
  expect_close(equilibrium(update(model, harvest.rate = found$value))$yield, 3000, 1e-8)
  expect_lt(found$value, find_optimum(model, "harvest.rate", 0:1)$value)
})

test_that("a continued run says when its plan starts over", {
  for (model in list(harvest(lake, 0.5, start = 10), stock(lake, 9, every = 3))) {
    expect_warning(project(model, 1, start = project(model, 20)), class = "riverpop_clock_warning")
  }
  expect_no_warning(project(harvest(lake, 0.5, start = 10), 1, start = project(lake, 20)))
  steady <- stock(harvest(lake, 0.5), 9)
  expect_no_warning(project(steady, 1, start = project(steady, 20)))
})
