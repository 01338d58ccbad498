# What crowded growth adds to the wait for 500 draws.

# The median CPU seconds of `work(case)` for each of the `cases`. They take turns, so that a busy
# machine slows all alike.
cpu_seconds <- function(cases, work, times = 5) {
  taken <- replicate(times, vapply(cases, function(case) {
    sum(system.time(suppressMessages(suppressWarnings(work(case))))[c("user.self", "sys.self")])
  }, 0))
  apply(taken, 1, stats::median)
}

# Each is a pair of `model` and `draws`, with crowded growth and without.
crowding_cases <- function() {
  fish <- read_survey(system.file("extdata", "simulated_survey.csv", package = "riverpop"))
  lake <- function(...) {
    set.seed(1)
    fit_lake(fish, regulation(min_length = 381), tag_returns(400, 38), draws = 500, ...)
  }
  growth <- fit_growth(length ~ age, fish, stratified = 25)
  today <- ipm(
    growth, 0.7,
    weight = fit_weight(weight ~ length, fish), maturity = 401, stock_recruit = beverton_holt(0.7)
  ) |>
    harvest(0.25, 381)
  set.seed(1)
  draws <- draw_parameters(today, 500, growth, survival.value = c(0.6, 0.8))
  list(
    lake = list(lake(), lake(gain = 0)),
    built = lapply(list(crowd_growth(today, 0.15), today), function(model) {
      list(model = update(model, harvest.min_length = 457), draws = draws)
    })
  )
}

benchmarks$crowding <- function() {
  cases <- suppressMessages(suppressWarnings(crowding_cases()))
  cost <- function(what, pair, target, work) {
    taken <- cpu_seconds(pair, work)
    report_cost(paste("CPU cost of crowding:", what), taken[1], taken[2], target)
  }
  settle <- function(case) equilibrium(case$model, grid = case$draws)
  cost("equilibria of a lake", cases$lake, 5, settle)
  cost("equilibria of an ipm()", cases$built, 5, settle)
  cost("comparing regulations", cases$lake, 5, function(lake) {
    compare_regulations(lake, list(regulation(min_length = 457)))
  })
  # A crowded run must first solve for each draw's unfished start.
  cost("a lake's risk", cases$lake, 10, function(lake) {
    pva(lake$model, lognormal_years(0.6), years = 10, replicates = 1000, draws = lake$draws)
  })
}
