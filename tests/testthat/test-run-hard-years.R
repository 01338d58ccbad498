lake <- crappie(stock_recruit = beverton_holt(0.7, 1000))

test_that("the crappie's risks match the worked values", {
  skip_on_cran()
  set.seed(1)
  risk <- function(survival) {
    summary(pva(lake, lognormal_years(0.8), 50, 2e5, minimum = 800, survival = survival))$risk
  }
  risks <- c(risk(NULL), risk(hard_years(0.1)), risk(hard_years(0.1, 10, 0.5)))
  expect_within(risks, c(0.110, 0.285, 0.679), 0.005)
  expect_within(risks[3], plain_hard_pva(0.1, 10, 0.5, 800, 50, 4000), 0.025)
})

test_that("survival is a beta variable, however wide", {
  set.seed(2)
  model <- leslie(survival = c(0, 0.7, 0.5), fecundity = numeric(4))
  for (sd in c(0.02, 0.25, 0.42)) {
    result <- pva(
      model, years = 1, replicates = 2e4, trajectories = 2e4, start = c(0, 1, 0, 0),
      survival = hard_years(sd)
    )
    drawn <- with(tidy(result, "trajectories"), abundance[year == 1])
    size <- 0.21 / sd^2 - 1
    points <- qbeta(c(0.1, 0.3, 0.45), 0.7 * size, 0.3 * size)
    expect_within(ecdf(drawn)(points), c(0.1, 0.3, 0.45), 0.012)
    expect_within(c(mean(drawn), sd(drawn)), c(0.7, sd), 0.03 * sd)
  }
  expect_error(pva(model, survival = hard_years(0.46)), "`sd`.*under 0.458")
  expect_error(hard_years(every = 5), "`kill`")
})

test_that("every method meets the same hard years", {
  set.seed(3)
  model <- harvest(random_species(), 0.2, 200, start = 9)
  paths <- by_each_method(withr::with_seed(1, {
    result <- pva(
      model, lognormal_years(1), 220, 21, minimum = 1, trajectories = 21,
      survival = hard_years(0.2, 3, 0.95)
    )
    tidy(result, "trajectories")$abundance
  }))
  for (path in paths[-1]) expect_close(path, paths$direct, 1e-9)
})

test_that("observed years are resampled, scaled to a mean of 1", {
  set.seed(4)
  result <- pva(lake, observed_years(c(0, 1, 1, 6)), 1, 8000, trajectories = 8000)
  recruits <- with(tidy(result, "trajectories"), round(abundance[year == 1] - 1500))
  expect_equal(sort(unique(recruits)), c(0, 500, 3000))
  expect_within(proportions(table(recruits)), c(0.25, 0.5, 0.25), 0.02)
})
