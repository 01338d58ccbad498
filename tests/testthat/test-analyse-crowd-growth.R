# Expected values come from an independent plain R loop.
today <- fished_panfish()
crowded <- hush(crowd_growth(today, 0.25)) |> count_sizes(c(big = 250))

test_that("crowded growth leaves today as it was, and stunts a protected stock", {
  expect_message(crowd_growth(today, 0.25), "159.9 kg.*0.4.*200 mm")
  grid <- data.frame(harvest.min_length = c(200, 250, 300, 200), harvest.rate = c(0.4, 0.4, 0.4, 0))
  points <- equilibrium(crowded, grid = grid)
  expect_close(points$biomass, c(159.85998, 195.63610, 231.89360, 245.53959), 1e-6)
  expect_close(points$yield, c(37.488160, 29.309252, 10.478784, 0), 1e-6)
  expect_close(points$n_big, c(206.46720, 289.71271, 369.53627, 390.63860), 1e-6)
  expect_close(points$linf, 353 * 1.25 / (1 + 0.25 * points$biomass / 159.85998), 1e-6)
  run <- project(update(crowded, harvest.min_length = 250), 2, start = project(crowded, 300))
  expect_close(tidy(run)$yield, c(21.592756, 27.197784, 28.556529), 1e-6)
  expect_close(tidy(project(crowded, 0))$biomass, 245.53959, 1e-6)
})

test_that("the anchor is under the management of year 0", {
  anchor <- function(model) {
    parameters <- parameters(hush(crowd_growth(model, 0.25)))
    parameters$value[endsWith(parameters$name, "growth_biomass")]
  }
  plan <- harvest(fished_panfish(end = 4), 0.4, 300, season = "all_year", start = 5, name = "later")
  expect_message(later <- crowd_growth(plan, 0.25), "under a rate of 0.4 with a 200 mm limit\\.")
  expect_close(hush(equilibrium(later))$yield, 10.478784, 1e-6)
  expect_close(anchor(harvest(today, quota = 20, start = 3, name = "nets")), 159.85998, 1e-6)
  expect_close(anchor(stock(today, 500, start = 4)), 159.85998, 1e-6)
  expect_close(anchor(stock(today, 500)), equilibrium(stock(today, 500))$biomass)
  river <- link_pools(today, c("a", "b"), data.frame(from = "a", to = "b", share = 0.2))
  expect_close(anchor(barrier(river, "a", "b", 0.9, start = 5)), equilibrium(river)$biomass)
})

test_that("a rival's biomass counts, in the year and in the anchor", {
  rival <- update(panfish(), stock_recruit.unfished = 1e5 / equilibrium(panfish())$biomass)
  pair <- community(lake = crowded, rival = rival, rival_on_lake.growth = 1)
  expect_close(
    equilibrium(pair)[1, c("biomass", "yield", "n_big")], c(128.81189, 27.736277, 129.46394), 1e-6
  )
  pair <- community(lake = today, rival = rival, rival_on_lake.growth = 0.5)
  expect_error(project(pair), "crowd_growth")
  pair <- hush(crowd_growth(pair, 0.25, species = "lake"))
  expect_close(value_of(pair, "lake.crowding.growth_biomass"), 209.85998, 1e-6)
  expect_close(equilibrium(pair)$yield[1], 37.48816, 1e-6)
})

test_that("each pool has its own anchor", {
  river <- harvest(
    link_pools(panfish(), c("a", "b"), matrix(c(0.9, 0.3, 0.1, 0.7), 2)), 0.4, pool = "a"
  )
  expect_close(equilibrium(hush(crowd_growth(river, 0.2)))$biomass, equilibrium(river)$biomass)
})

test_that("one recruit grows as measured, and a rare fish as in an empty water", {
  expect_message(one <- per_recruit(crowded), "as measured")
  expect_close(one$yield, per_recruit(today)$yield)
  held <- update(today, stock_recruit = beverton_holt(0.7, hold = "curve"))
  expect_close(
    any_mesh(demography(crowded))$lambda,
    any_mesh(demography(update(held, growth.linf = 353 * 1.25)))$lambda
  )
})

test_that("a doubtful anchor draws a warning, and a missing one an error", {
  anchor <- "riverpop_anchor_warning"
  higher <- hush(crowd_growth(update(today, harvest.min_length = 300), 0.25))
  expect_warning(equilibrium(list(a = crowded, b = higher)), class = anchor)
  expect_no_warning(equilibrium(list(a = crowded, b = update(crowded, harvest.min_length = 300))))
  expect_warning(update(crowded, stock_recruit.unfished = 5000), class = anchor)
  expect_warning(hush(crowd_growth(gizzard_shad(bins = 60), 0.25)), "unstable")
  expect_error(crowd_growth(harvest(panfish(), 0.95), 0.25), "`biomass`")
  expect_error(crowd_growth(runaway(), 0.25), "`biomass`")
  expect_error(update(crowded, growth = function(length) 100 + 0.7 * length), "von Bertalanffy")
  expect_error(crowd_growth(crappie(), 0.25), "ipm\\(")
})

test_that("the mesh must hold the faster growth of a thinned stock", {
  short <- hush(crowd_growth(update(today, lengths = c(0, 400)), 0.5))
  expect_no_warning(equilibrium(short))
  expect_warning(equilibrium(update(short, harvest.rate = 0.9)), class = "riverpop_mesh_warning")
})

test_that("a survey's growth fit and a length at maturity make a model of lengths", {
  fish <- hush(read_survey(example_file("simulated_survey.csv")))
  growth <- fit_growth(length ~ age, fish, stratified = 25)
  model <- ipm(
    growth, 0.7, weight = fit_weight(weight ~ length, fish), maturity = 401,
    stock_recruit = beverton_holt(0.7)
  )
  expect_close(value_of(model, "recruit_length.mean"), predict(growth, data.frame(age = 1)))
  smooth <- hush(update(model, maturity = logistic_curve(1, 401, -0.5)))
  expect_close(per_recruit(harvest(model, 0.3))$spr, per_recruit(harvest(smooth, 0.3))$spr, 1e-3)
  expect_error(ipm(growth, 0.7, maturity = 3), "too short")
  expect_error(ipm(von_bertalanffy(300, 0.3, 9), 0.7), "recruit_length")
})

test_that("sizes are counted in every result", {
  model <- count_sizes(today, "black crappie")
  run <- project(model, 150)
  lengths <- length_frequency(run, 10, years = 150)
  over <- function(length) sum(lengths$count[lengths$lower >= length])
  expected <- c(over(130), over(200), 100 * over(200) / over(130))
  columns <- c("n_stock", "n_quality", "psd")
  expect_close(tidy(run)[151, columns], expected)
  expect_close(equilibrium(model)[columns], expected)
  expect_close(scan_parameters(model, data.frame(harvest.rate = 0.4), 150)[columns], expected)
  expect_close(tidy(pva(model, lognormal_years(0), 150, 2))[151, columns], expected)
  expect_close(
    find_threshold(model, "harvest.rate", c(0, 0.6), "psd", expected[3])$value, 0.4, 1e-7
  )
  expect_error(count_sizes(toy_leslie(), "walleye"), "no lengths")
})
