reservoirs <- c("harlan_county", "medicine_creek", "red_willow", "swanson")

test_that("the reservoirs have the expected age-0 survival and generation", {
  models <- lapply(reservoirs, walleye)
  expect_digits(
    1e6 * vapply(models, value_of, 0, "age0_survival"),
    c("7.90562", "22.3791", "5.73360", "8.73204")
  )
  peak <- function(model) demography(model, "peak")$generation_time
  expect_equal(vapply(models, peak, 0), c(3, 3, 5, 3))
})

test_that("inferred values are marked", {
  inferred <- function(reservoir) {
    with(
      parameters(walleye(reservoir)), name[grepl("nferred", source)]
    )
  }
  expect_setequal(inferred("red_willow"), c("eggs.intercept", "ceiling"))
  expect_setequal(inferred("swanson"), "eggs.intercept")
})

test_that("risks, categories and safe intervals match the reference and the thesis", {
  expected <- reference("walleye.csv")
  set.seed(1)
  agreed <- 0
  intervals <- list()
  for (own in split(expected, expected[c("reservoir", "climate")])) {
    model <- walleye(own$reservoir[1], own$climate[1])
    for (rule in c("ever", "below")) {
      result <- pva(model, strong_years(own$strong_every), replicates = 50000, rule = rule)
      risk <- tidy(result)
      wanted <- unlist(own[paste0(rule, c("_30", "_100"))])
      error <- sqrt(wanted * (1 - wanted) * (1 / 5e4 + 1 / 3e5))
      gap <- c(risk$risk[risk$year == 30], risk$risk[risk$year == 100]) - wanted
      expect_true(all(abs(gap) < 4 * error + 1e-4)) # the reference has four decimals
      intervals[[rule]] <- c(intervals[[rule]], summary(result)$longest_safe[1])
    }
    agreed <- agreed + sum(summary(result)$category == own$category_thesis)
  }
  expect_gte(agreed, 60)
  expect_equal(intervals$below, c(4, 4, 4, 7, 3, 3, 2, 4))
  expect_equal(intervals$ever, c(3, 3, 3, 5, 2, 2, 2, 3))
})

test_that("rank correlations match the expected ones", {
  skip_on_cran()
  set.seed(1)
  rho <- function(range, names) {
    ranks <- rank_sensitivity(scan_parameters(walleye("swanson"), walleye_draws(20000, range)))
    ranks$rho[match(names, ranks$parameter)]
  }
  three <- c("growth.linf", "adult_survival", "age0_survival")
  expect_within(rho(c(9.1e-5, 1e-4), three), c(0.64, 0.68, 0.03), 0.03)
  expect_within(rho(c(1e-4, 9e-4), three), c(0.53, 0.42, 0.60), 0.03)
  expect_within(rho(c(1e-5, 2.5e-5), three[3:2]), c(0.25, 0.81), 0.03)
  expect_within(rho(c(1e-5, 1e-4), three[3:2]), c(0.53, 0.61), 0.03)
  expect_within(rho(c(1e-5, 1e-2), three[3:2]), c(0.71, 0.29), 0.03)
})
