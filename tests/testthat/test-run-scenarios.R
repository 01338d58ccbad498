lake <- crappie(30, stock_recruit = beverton_holt(0.7, 1000))
limits <- list(
  unfished = lake, today = harvest(lake, 0.4, 203, season = "all_year"),
  lengths = harvest(silver_carp(50), 0.1, 500)
)

test_that("each scenario's rows are its own result, on the same random years", {
  verbs <- list(
    per_recruit, equilibrium, function(model) project(model, 12),
    function(model) withr::with_seed(1, pva(model, lognormal_years(0.8), 30, 500, minimum = 1500))
  )
  for (verb in verbs) {
    table <- tidy(verb(limits))
    expect_equal(unique(table$scenario), names(limits))
    for (name in names(limits)[1:2]) {
      expect_equal(table[table$scenario == name, -1], tidy(verb(limits[[name]])))
    }
    expect_output(print(verb(limits)), "today")
  }
  expect_equal(find_cycle(project(limits, 400))$scenario, names(limits))
})

test_that("a scenario is named in its errors and warnings", {
  expect_error(project(unname(limits)), "own name")
  expect_error(project(list(a = lake, b = 3)), "model\\$b")
  expect_error(equilibrium(list(a = lake, b = walleye("swanson"))), "scenario \"b\".*lambda 1")
  expect_warning(project(list(coarse = gizzard_shad(bins = 10))), "scenario \"coarse\".*too wide")
})
