# How often a fit warns: of ordinary simulated data, where it should not, and of data
# that break what it assumes, where it should.

# Catches of ages 1 to 60, whose year classes have log sizes of this `sd`.
doubt_catches <- function(z = stats::runif(1, 0.25, 0.9), fish = 400, sd = 0.5, caught = 1) {
  expected <- exp(-cumsum(rep_len(z, 60))) * stats::rlnorm(60, 0, sd) * caught
  catches <- data.frame(age = 1:60, catch = stats::rpois(60, fish * proportions(expected)))
  catches[seq_len(max(which(catches$catch > 0))), ]
}

# A random sample of a fish that is between 200 and 1,200 mm long when grown.
doubt_fish <- function(fish = 300, k = stats::runif(1, 0.15, 0.5), survival = 0.7) {
  linf <- stats::runif(1, 200, 1200)
  age <- sample(15, fish, replace = TRUE, prob = survival^(1:15))
  length <- round(linf * (1 - exp(-k * (age + 0.5))) * stats::rnorm(fish, 1, 0.1))
  data.frame(
    age, length, linf,
    weight = round(1e-5 * length^3 * stats::rlnorm(fish, 0, 0.1), 1),
    mature = stats::runif(fish) < stats::plogis(20 * (length / linf - 0.55)),
    eggs = round(1e-3 * length^3 * stats::rlnorm(fish, 0, 0.25))
  )
}

doubt_years <- function(stocks = c(200, 4000), shift = 0) {
  biomass <- stats::runif(30, stocks[1], stocks[2])
  luck <- stats::rlnorm(30, rep(c(0, shift), each = 15), 0.5)
  data.frame(year = 1991:2020, biomass, recruits = 12 * biomass / (1 + 0.001 * biomass) * luck)
}

doubt_tags <- function() {
  tags <- data.frame(tagged = stats::runif(100, 200, 550), years = stats::runif(100, 0.5, 4))
  tags$recaptured <- 650 + (tags$tagged - 650) * exp(-0.3 * tags$years) +
    stats::rnorm(100, 0, 15 * sqrt(expm1(-0.6 * tags$years) / expm1(-0.6)))
  tags
}

catch_fit <- function(catches, ...) fit_catch_curve(catch ~ age, catches, ...)

# Each makes new data, and fits them.
ordinary_fits <- list(
  "catch curve" = function() catch_fit(doubt_catches()),
  "catch curve, 100 fish" = function() catch_fit(doubt_catches(0.5, 100)),
  "catch curve, 5,000 fish" = function() catch_fit(doubt_catches(fish = 5000)),
  "catch curve, uneven classes" = function() catch_fit(doubt_catches(0.5, sd = 0.8)),
  "catch curve, chosen ages" = function() catch_fit(doubt_catches(0.4), 2:7),
  "Chapman-Robson" = function() catch_fit(doubt_catches(), method = "chapman_robson"),
  "growth" = function() fit_growth(length ~ age, doubt_fish()),
  "growth, 60 fish" = function() fit_growth(length ~ age, doubt_fish(60, 0.35)),
  "growth, 5,000 fish" = function() fit_growth(length ~ age, doubt_fish(5000)),
  "growth from age 3" = function() {
    fish <- doubt_fish(1000, 0.25)
    fit_growth(length ~ age, fish[fish$age >= 3, ])
  },
  "weight" = function() fit_weight(weight ~ length, doubt_fish()),
  "eggs" = function() fit_eggs(eggs ~ weight, doubt_fish(60), "linear"),
  "maturity" = function() fit_maturity(mature ~ length, doubt_fish()),
  "maturity at age" = function() fit_maturity(mature ~ age, doubt_fish()),
  "tags" = function() fit_tag_growth(recaptured ~ tagged, doubt_tags(), "years"),
  "stock and recruits" = function() fit_stock_recruit(recruits ~ biomass, doubt_years(), "ricker")
)

broken_fits <- list(
  "an unmarked plus group" = function() {
    catches <- doubt_catches(0.25, 1000, 0.3)
    catch_fit(data.frame(age = 1:8, catch = rowsum(catches$catch, pmin(catches$age, 8))[, 1]))
  },
  "a table cut short" = function() {
    catch_fit(doubt_catches(0.25, 1000, 0.3)[1:6, ], method = "chapman_robson")
  },
  "ages that the gear misses" = function() {
    catch_fit(doubt_catches(0.5, caught = stats::plogis(2.5 * (1:60 - 3))), 1:10)
  },
  "fishing from age 6" = function() catch_fit(doubt_catches(rep(c(0.2, 0.9), c(6, 54)), 2000, 0.2)),
  "a thin tail" = function() catch_fit(doubt_catches(0.1, 60), method = "regression"),
  "a catch aged by length class" = function() {
    fish <- doubt_fish(1500)
    fish$age[stats::ave(fish$age, fish$length %/% (fish$linf / 25), FUN = seq_along) > 10] <- NA
    fit_catch_curve(~age, fish)
  },
  "growth over a length limit" = function() {
    fish <- doubt_fish(1000, 0.25)
    fit_growth(length ~ age, fish[fish$length > 0.62 * fish$linf, ])
  },
  "growth of young fish only" = function() fit_growth(length ~ age, doubt_fish(300, 0.06, 0.5)),
  "a length with a digit too many" = function() {
    fish <- doubt_fish()
    fish$length[1] <- 10 * fish$length[1]
    fit_growth(length ~ age, fish)
  },
  "unaged fish as age 0" = function() {
    fish <- doubt_fish()
    fish$age[1:20] <- 0
    fit_growth(length ~ age, fish)
  },
  "fry weighed to the gram" = function() {
    length <- round(stats::runif(300, 30, 120))
    weight <- ceiling(1e-5 * length^3 * stats::rlnorm(300, 0, 0.1))
    fit_weight(weight ~ length, data.frame(length, weight))
  },
  "adults that skip spawning" = function() {
    fish <- doubt_fish(500)
    fish$mature <- fish$mature & stats::runif(500) < 0.7
    fit_maturity(mature ~ length, fish)
  },
  "a misread tag" = function() {
    tags <- doubt_tags()
    tags$recaptured[1] <- tags$recaptured[1] / 2
    fit_tag_growth(recaptured ~ tagged, tags, "years")
  },
  "stocks of one size" = function() {
    fit_stock_recruit(recruits ~ biomass, doubt_years(c(2000, 3500)), "ricker")
  },
  "a change of regime" = function() {
    fit_stock_recruit(recruits ~ biomass, doubt_years(shift = 1.5), "ricker")
  }
)

# The share of trials that end in a warning or an error.
share_doubted <- function(fit, trials) {
  mean(replicate(trials, tryCatch(
    is.null(suppressMessages(fit())),
    riverpop_warning = function(warning) TRUE, riverpop_error = function(error) TRUE
  )))
}

benchmarks$doubts <- function() {
  set.seed(1)
  for (name in names(ordinary_fits)) {
    report(paste("Quiet, %:", name), 100 - 100 * share_doubted(ordinary_fits[[name]], 200), 95)
  }
  for (name in names(broken_fits)) {
    report(paste("Warned, %:", name), 100 * share_doubted(broken_fits[[name]], 200), 0)
  }
}
