# What must hold of bags, rules and quotas, whatever their formulas. Ages 2 to 4 are 173, 229
# and 268 mm.
by_age <- leslie(
  von_bertalanffy(353, 0.374, t0 = 0.197), power_curve(10^-5.6, 3.31),
  adult_survival = 0.6, stock_recruit = beverton_holt(0.7)
)
angle <- function(model, ...) harvest(model, ..., season = "all_year")
first_years <- function(model) {
  tidy(suppressWarnings(project(model, 3), classes = "riverpop_warning"), by_fishery = TRUE)
}

# Two fisheries with any season, limit and rate, up to certain death. `first` and `second` are
# their other settings.
random_pair <- function(first, second) {
  model <- if (runif(1) < 0.5) by_age else update(panfish(), bins = 40)
  for (own in list(c(first, name = "a"), c(second, name = "b"))) {
    model <- suppressWarnings(classes = "riverpop_warning", do.call(harvest, c(own, list(
      model = model, rate = sample(c(runif(2), 1 - 1e-12, 1), 1), min_length = runif(1, 150, 300),
      season = sample(c("all_year", "after_spawning"), 1, prob = 2:1), release_mortality = runif(1)
    ))))
  }
  model
}

test_that("a bag never keeps more than its trips can, and a quota is never passed", {
  skip_on_cran()
  withr::local_seed(4)
  for (i in 1:40) {
    bag <- c(limit = sample(0:4, 1), trips = 10^runif(1, 0, 3))
    quota <- 10^runif(2, -1, 2.7)
    mixed <- list(list(bag = bag_limit(bag[[1]], trips = bag[[2]])), list(quota = quota[1]))
    turn <- sample(2)
    catch <- first_years(do.call(random_pair, mixed[turn]))
    expect_lte(max(catch$harvested[catch$fishery == letters[turn[1]]]), prod(bag) * (1 + 1e-9))
    both <- first_years(random_pair(list(quota = quota[1]), list(quota = quota[2])))
    limited <- rbind(catch[catch$fishery == letters[turn[2]], ], both)
    share <- limited$yield / quota[rep(c(1, 1, 2), each = 4)]
    expect_lte(max(share), 1 + 1e-9)
    expect_equal(limited$quota_met, share > 1 - 1e-9)
  }
})

test_that("a quota is landed beside a fishery that would take every fish", {
  two <- angle(panfish(), 1, 200, name = "a", quota = 400) |> angle(1, 200, name = "b", quota = 10)
  expect_close(subset(first_years(two), fishery == "b" & year == 0)$yield, 10)
})

test_that("a bag's trips catch the fish that its fishery meets", {
  # With no bag to speak of, trips keep their mean catch. So this is the equation itself.
  kept <- function(mean, limit) sum(pnbinom(0:(limit - 1), 0.5, mu = mean, lower.tail = FALSE))
  nets <- harvest(panfish(), 0.8, 200, name = "nets")
  anglers <- function(bag) {
    subset(first_years(harvest(nets, 0.4, 200, bag = bag)), fishery == "harvest" & year == 0)
  }
  expect_close(
    anglers(bag_limit(2, trips = 60))$harvested, 60 * kept(anglers(NULL)$harvested / 60, 2)
  )
  slot <- function(bag) equilibrium(angle(by_age, 0.4, 230, 265, bag = bag))$harvested
  found <- slot(bag_limit(1, trips = 20))
  expect_digits(found, "14.6")
  per_trip <- uniroot(function(mean) 20 * kept(mean, 1) - found, c(0.1, 100), tol = 1e-12)$root
  expect_close(slot(bag_limit(1, per_trip)), found, 1e-8)
})

test_that("a millimetre of limit makes no jump under a bag or a rule", {
  grid <- data.frame(harvest.min_length = 160:300)
  for (model in list(
    angle(by_age, 0.4, 200, bag = bag_limit(2, trips = 60)),
    angle(by_age, min_length = 200, quota = harvest_rule(0.3, 20))
  )) {
    yield <- equilibrium(model, grid = grid)$yield
    expect_lt(max(abs(diff(yield))), 0.02 * max(yield))
  }
})

test_that("a rule counts a growing fish for the share of the year in which it is legal", {
  model <- angle(by_age, min_length = 230, max_length = 265, quota = harvest_rule(0.1),
    quota_unit = "fish"
  )
  legal_time <- log((353 - 230) / (353 - 265)) / 0.374
  aged_3 <- tidy(project(count_sizes(by_age, c(from = 220, to = 240)), 0))
  expect_close(first_years(model)$harvested[1], 0.1 * legal_time * (aged_3$n_from - aged_3$n_to))
})
