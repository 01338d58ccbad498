lake <- crappie(30, stock_recruit = beverton_holt(0.7, hold = "curve"))

# One value by each door: in update(), and in the second of two rows or years.
by_each_door <- function(model, name, value, yearly = TRUE) {
  table <- stats::setNames(data.frame(c(value_of(model, name), value)), name)
  c(
    list(
      function() update(model, stats::setNames(value, name)),
      function() equilibrium(model, grid = table), function() scan_parameters(model, table, 3),
      function() pva(model, years = 3, replicates = 2, draws = table, minimum = 1)
    ),
    if (yearly) list(function() project(model, 3, cbind(year = 0:1, table)))
  )
}

test_that("a doubtful value draws the same warning by every door", {
  skip_on_cran()
  netted <- harvest(lake, 0.3, selectivity = dome_curve(260, 0.15))
  ruled <- harvest(lake, quota = harvest_rule(0.1, 9))
  doubts <- list(
    list(harvest(lake, 0.3, 254), "harvest.min_length", 10, "10 inches is 254 mm"),
    list(harvest(lake, 0.3, 254), "harvest.min_length", 900, "above every"),
    list(harvest(lake, 0.3, 254, name = "nets"), "harvest.nets.min_length", 10, "inches"),
    list(netted, "harvest.selectivity.mode", 10, "10 inches"),
    list(netted, "harvest.selectivity.spread", 40, "not mm"),
    list(stock(lake, 10, sd = 0.3), "stock.sd", 30, "0.3 for 30%"),
    list(ruled, "harvest.quota.error", 30, "0.3 for 30%"),
    list(ruled, "harvest.quota.floor", 0.4, "not a share"),
    list(harvest(lake, 0.3), "harvest.start", 2027, "calendar year", FALSE),
    list(stock(lake, 10), "stock.start", 2027, "calendar year", FALSE),
    list(lake, "growth.t0", 1.2, "no length at age 1"),
    list(lake, "weight.a", 10^-2.6, "would weigh", FALSE),
    list(harvest(lake, 0.3, 200, bag = bag_limit(3, 2)), "harvest.min_length", 250, "`trips`"),
    list(ruled, "harvest.quota.floor", 900, "unfished", FALSE),
    list(
      crappie(NULL, stock_recruit = ricker(0.7, hold = "curve")), "growth.k", 0.05, "cut off", FALSE
    )
  )
  for (doubt in doubts) {
    for (door in do.call(by_each_door, doubt[-4])) expect_match(
      capture_warnings(door()), doubt[[4]], all = FALSE
    )
  }
})

test_that("one sex's growth in inches or cm draws one warning, however quick it is", {
  skip_on_cran()
  for (model in list(lake, panfish())) {
    linf <- value_of(model, "growth.linf")
    both <- add_males(model, von_bertalanffy(0.8 * linf, 0.9, t0 = 0))
    for (name in c("growth.linf", "males.growth.linf")) {
      slips <- value_of(both, name) / if (name == "growth.linf") 25.4 else c(10, 25.4)
      for (slip in slips) {
        heard <- capture_warnings(hush(update(both, stats::setNames(slip, name))))
        expect_length(heard, 1)
        expect_match(heard, "Lengths are in mm")
      }
    }
    for (door in by_each_door(both, "males.growth.linf", 0.08 * linf)) {
      expect_match(capture_warnings(hush(door())), "males.growth.linf .* under every", all = FALSE)
    }
    # Dwarf males are no slip.
    expect_no_warning(hush(update(both, males.growth.linf = 0.45 * linf)))
  }
})

test_that("every length in inches, and every share as a percentage, is doubted or refused", {
  skip_on_cran()
  slips <- c(mm = 1 / 25.4, "log mm" = 100, "log scale" = 100, share = 100, probability = 100)
  quiet <- tried <- character()
  for (plan in withr::with_seed(2, replicate(12, random_plan(0.8), FALSE))) {
    model <- unheeded(plan_model(plan))
    table <- model$parameters
    slipping <- table$unit %in% names(slips) & (table$unit != "mm" | is_length(table))
    for (i in which(slipping & table$value > 0.02 & table$value < Inf)) {
      if (table$setting[i] %in% tried) next
      tried <- c(tried, table$setting[i])
      slip <- stats::setNames(table$value[i] * slips[[table$unit[i]]], table$name[i])
      heard <- tryCatch(any_classes(hush(update(model, slip))), condition = identity)
      if (!inherits(heard, c("riverpop_warning", "riverpop_error"))) quiet <- c(quiet, names(slip))
    }
  }
  expect_equal(quiet, character())
  expect_gt(length(tried), 24)
  expect_warning(count_sizes(lake, c(stock = 5, quality = 8)), "5 inches is 127 mm")
  expect_warning(lognormal_years(80), "0.8 for 80%")
  expect_warning(crowd_growth(panfish(), 25, 100), "0.25 for 25%")
  # A pond of a few fish may well keep under a kilogram.
  expect_silent(harvest(update(lake, stock_recruit.unfished = 10), quota = harvest_rule(0.1, 0.4)))
})

test_that("an impossible value is refused by every door", {
  skip_on_cran()
  fished <- harvest(lake, 0.3, 200, 300, slot = c(220, 250))
  river <- link_pools(lake, c("a", "b", "c"), data.frame(from = "a", to = c("b", "c"), share = 0.4))
  faults <- list(
    list(fished, "harvest.min_length", 310, "less than"),
    list(fished, "harvest.slot_min", 260, "less than"),
    list(fished, "harvest.rate", 40, "40%"), list(river, "moves.a_to_b", 0.7, "1 or less"),
    list(stock(lake, 9, age = 2, crowded = 0), "stock.crowded", 1, "must be 0")
  )
  for (fault in faults) {
    for (door in do.call(by_each_door, fault[-4])) expect_error(door(), fault[[4]])
  }
})

test_that("ordinary values pass quietly, as does an even sweep of limits", {
  model <- harvest(lake, 0.3, 254)
  for (door in by_each_door(model, "harvest.min_length", 203)) expect_silent(door())
  expect_silent(per_recruit(model, data.frame(harvest.min_length = seq(0, 400, 10))))
  expect_warning(per_recruit(model, data.frame(harvest.min_length = 8:14)), "inches")
  expect_silent(harvest(crappie(NULL), 0.3, 254))
  bag <- function(limit, ...) harvest(lake, 0.3, limit, bag = bag_limit(3, ...))
  expect_warning(equilibrium(list(a = bag(200, 2), b = bag(250, 2))), "`trips`")
  expect_silent(equilibrium(list(a = bag(200, trips = 90), b = bag(250, trips = 90))))
})

test_that("default classes that cut off many eggs draw a warning with its cure", {
  slow <- function(...) {
    leslie(
      von_bertalanffy(1000, 0.1), power_curve(5e-6, 3.1), adult_survival = 0.7, maturity = 3, ...
    )
  }
  eggs <- (1 - exp(-0.1 * 1:300))^3.1 * (1:300 >= 3) * 0.7^(0:299)
  expect_warning(slow(), paste0(percent(sum(eggs[-(1:16)]) / sum(eggs)), ".*classes = 29"))
  expect_no_warning(slow(classes = 29))
})

test_that("every row of draws is held to its mesh", {
  for (linf in list(c(353, 600), c(600, 353))) {
    expect_warning(
      hush(pva(panfish(), replicates = 2, draws = data.frame(growth.linf = linf))),
      class = "riverpop_mesh_warning"
    )
  }
})

test_that("a change in the fish moves a steepness's curve, and says so once", {
  moving <- crappie(30, stock_recruit = beverton_holt(0.5))
  for (door in by_each_door(link_pools(moving, c("a", "b")), "adult_survival", 0.4, FALSE)) {
    expect_length(grep("hold", capture_messages(door())), 1)
  }
  expect_silent(per_recruit(moving, data.frame(adult_survival = 0.4)))
  held <- crappie(30, stock_recruit = beverton_holt(0.5, hold = "curve"))
  spawn <- function(s) sum(s^(1:29) * (1 - exp(-0.374 * (2:30 - 0.197)))^3.3)
  spr <- spawn(0.5) / spawn(0.6)
  expect_silent(poorer <- update(held, adult_survival = 0.5))
  expect_close(equilibrium(poorer)$recruits, 1000 * (2 * spr - 0.5) / (1.5 * spr))
  expect_close(abundance(project(poorer, 0)), equilibrium(poorer)$abundance)
  slopes <- sensitivity(moving, "lambda")
  expect_equal(slopes, sensitivity(held, "lambda"))
  expect_gt(slopes$elasticity[slopes$parameter == "adult_survival"], 0)
})
