# With no chance, a risk's summary is that of the plain run.
steady <- function(model, ...) {
  pva(model, lognormal_years(0), 20, 4, minimum = 1, ...)
}
plain_run <- function(model, ...) {
  tidy(suppressWarnings(project(model, 20), classes = "riverpop_quota_warning"), ...)
}

test_that("scenarios are summed up over the same years, which are printed", {
  models <- list(
    none = panfish(), early = fished_panfish(start = 2, end = 8),
    late = fished_panfish(start = 10, end = 15)
  )
  risk <- steady(models)
  yields <- vapply(models, function(model) plain_run(model)$yield[1 + 2:15], numeric(14))
  expect_close(summary(risk)$yield, colMeans(yields))
  expect_close(summary(risk)$yield_cv[-1], (apply(yields, 2, sd) / colMeans(yields))[-1])
  expect_output(print(risk), "means over years 2 to 15")
  drawn <- steady(list(a = models$late, b = models$late), draws = data.frame(harvest.start = 5:6))
  expect_output(print(drawn), "means over years 5 to 15")

  # As an earlier release saved it, each scenario has the variance of its own years.
  risk$scenarios <- lapply(models, steady)
  expect_close(summary(risk)$yield, colMeans(yields))
  expect_equal(summary(risk)$yield_cv, rep(NA_real_, 3))
})

test_that("each species has its own years", {
  pair <- community(a = fished_panfish(start = 3), b = fished_panfish(end = 9), c = panfish())
  risk <- steady(list(pair = pair, alone = community(b = fished_panfish(start = 12))))
  expect_output(print(risk), "years 3 to 20 for a, 0 to 20 for b\\.")
  expect_equal(summary(risk)$yield[3], 0)
})

test_that("a quota counts only in the pools and years that have one", {
  river <- link_pools(panfish(), c("a", "b", "c")) |>
    harvest(0.3, 200, quota = 500, end = 4, pool = "a") |>
    harvest(min_length = 200, quota = 5, start = 3, end = 17, pool = "b") |>
    harvest(0.1, 200, name = "anglers")
  risk <- steady(river)
  expect_equal(summary(risk)$quota_met, c(0, 1, NA, 15 / 20))
  expect_equal(subset(tidy(risk), pool == "all")$quota_met, rep(c(0, 0.5, 1, NA), c(3, 2, 13, 3)))
  shut <- fished_panfish() |>
    harvest(min_length = 200, quota = harvest_rule(0.3, 150), start = 15, name = "nets")
  expect_equal(summary(steady(shut))$closed, 1)
  expect_equal(summary(steady(shut, draws = data.frame(harvest.nets.start = 10:13)))$closed, 1)
})

test_that("a risk gives each fishery's catch", {
  river <- harvest(link_pools(panfish(), c("a", "b")), 0.3, 200) |>
    harvest(quota = 5, name = "nets", start = 4, pool = "b")
  for (model in list(fished_panfish(start = 2), river, list(a = panfish(), b = river))) {
    catch <- tidy(steady(model), by_fishery = TRUE)
    expect_equal(catch[-match("every", names(catch))], plain_run(model, by_fishery = TRUE)[
      setdiff(names(catch), "every")
    ])
  }
  two <- harvest(harvest(walleye("swanson"), 0.1), 0.1, name = "nets")
  risk <- withr::with_seed(1, pva(two, strong_years(3:4), 5, 20))
  sums <- aggregate(yield ~ year + every, tidy(risk, by_fishery = TRUE), sum)
  expect_close(sums$yield, tidy(risk)$yield)
  expect_error(tidy(steady(panfish()), by_fishery = TRUE), "no catch by fishery")
  expect_error(tidy(risk, "quantiles", by_fishery = TRUE), "not both")
})
