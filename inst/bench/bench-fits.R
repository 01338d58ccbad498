# The speed of fits against loops of nls(), and how often their intervals hold the truth.

quietly <- function(code) suppressWarnings(suppressMessages(code))

# Simulated surveys, each with the `truth` that it was drawn from.

# 1,700 fish are measured, and ten aged from each 25 mm class.
simulate_aged_by_class <- function() {
  age <- sample(1:12, 1700, replace = TRUE, prob = 0.65^(1:12))
  length <- 680 * (1 - exp(-0.25 * (age + 1))) * stats::rnorm(1700, 1, 0.1)
  age[stats::ave(age, length %/% 25, FUN = seq_along) > 10] <- NA
  structure(data.frame(age, length), truth = c(linf = 680, k = 0.25, t0 = -1))
}

# 100 fish grow month by month, for 4 to 48 months.
simulate_tags <- function() {
  tags <- data.frame(tagged = stats::runif(100, 200, 550), years = sample(4:48, 100, TRUE) / 12)
  length <- tags$tagged
  monthly <- 15 * sqrt(expm1(-0.6 / 12) / expm1(-0.6))
  for (month in 1:48) {
    grown <- stats::rnorm(100, 650 + (length - 650) * exp(-0.3 / 12), monthly)
    length <- ifelse(month <= round(12 * tags$years), grown, length)
  }
  structure(cbind(tags, recaptured = length), truth = c(linf = 650, k = 0.3, sd = 15))
}

simulate_maturity <- function() {
  length <- stats::runif(150, 200, 600)
  mature <- stats::runif(150) < stats::plogis(0.03 * (length - 400))
  structure(data.frame(length, mature), truth = c(inflection = 400, slope = -0.03))
}

# About 500 fish of 15 year classes, whose log sizes have sd 0.35.
simulate_catch <- function() {
  expected <- 200 * exp(-0.5 * 0:14) * stats::rlnorm(15, -0.35^2 / 2, 0.35)
  structure(data.frame(age = 1:15, catch = stats::rpois(15, expected)), truth = c(z = 0.5))
}

benchmarks$groups <- function() {
  erie <- FSAdata::WalleyeErie2
  by <- c("loc", "year", "sex")
  loop <- seconds(for (group in split(erie, erie[by], drop = TRUE)) {
    try(stats::nls(tl ~ SSasympOff(age, linf, log_k, t0), group), silent = TRUE)
  })
  ours <- seconds(quietly(fit_growth(tl ~ age, erie, by = by)))
  report_ratio("Growth of 70 groups, against a loop of nls()", loop, ours, 3)
}

# Each loop of nls() starts from the fit's own estimates.
benchmarks$bootstrap <- function() {
  set.seed(1)
  compare <- function(what, fit, model, data, target = 1, start = coef(fit)) {
    loop <- seconds(for (i in 1:100) {
      drawn <- data[sample.int(nrow(data), replace = TRUE), ]
      try(stats::nls(model, drawn, as.list(start)), silent = TRUE)
    })
    ours <- seconds(quietly(confint(fit, method = "bootstrap", replicates = 500))) / 5
    report_ratio(paste("Bootstrap:", what), loop, ours, target)
  }
  curve <- length ~ linf * (1 - exp(-k * (age - t0)))
  survey <- simulate_aged_by_class()
  fish <- stats::na.omit(survey)
  compare("growth", fit_growth(length ~ age, fish), curve, fish, 5)
  compare("stratified growth", fit_growth(length ~ age, survey, stratified = 25), curve, fish, 5)
  dated <- data.frame(age = fish$age + stats::runif(nrow(fish), 0, 0.3), length = fish$length)
  compare("growth on fractional ages", fit_growth(length ~ age, dated), curve, dated, 5)
  fish$sex <- rep_len(1:2, nrow(fish))
  shared <- fit_growth(length ~ age, fish, by = "sex", shared = "k")
  p <- unname(coef(shared))
  compare(
    "growth with k shared", shared, length ~ linf[sex] * (1 - exp(-k * (age - t0[sex]))), fish,
    start = list(linf = p[c(1, 4)], k = p[2], t0 = p[c(3, 5)])
  )
  noise <- function(sd) stats::rlnorm(nrow(fish), 0, sd)
  fish$weight <- 5e-6 * fish$length^3.1 * noise(0.1)
  compare("weight", fit_weight(weight ~ length, fish), log(weight) ~ log(a * length^b), fish)
  compare(
    "weight, normal error", fit_weight(weight ~ length, fish, "normal"), weight ~ a * length^b, fish
  )
  fish$eggs <- 2e5 / (1 + (fish$length / 450)^-7) * noise(0.15)
  compare(
    "logistic eggs", fit_eggs(eggs ~ length, fish), eggs ~ max / (1 + (length / inflection)^slope),
    fish
  )
  compare(
    "linear eggs", fit_eggs(eggs ~ weight, fish, "linear"), eggs ~ intercept + slope * weight, fish
  )
  years <- data.frame(s = stats::runif(30, 100, 3000), luck = stats::rlnorm(30, 0, 0.3))
  years$young <- 0.3 * exp(-5e-4 * years$s) * years$luck
  compare(
    "age-0 survival", fit_age0_survival(young ~ s, years),
    young ~ age0_survival * exp(-crowding.recruits * s), years
  )
  years$r <- 10 * years$s / (1 + 0.001 * years$s) * years$luck
  compare(
    "Beverton-Holt", fit_stock_recruit(r ~ s, years), log(r) ~ log(a * s / (1 + b * s)), years
  )
  compare("Ricker", fit_stock_recruit(r ~ s, years, "ricker"), log(r) ~ log(a * s) - b * s, years)
  ripe <- simulate_maturity()
  compare(
    "maturity", fit_maturity(mature ~ length, ripe),
    mature ~ 1 / (1 + exp(slope * (length - inflection))), ripe
  )
  tags <- simulate_tags()
  tagged <- fit_tag_growth(recaptured ~ tagged, tags, years)
  compare(
    "tag growth", tagged, recaptured ~ linf + (tagged - linf) * exp(-k * years), tags,
    start = coef(tagged)[1:2]
  )
  for (method in c("weighted", "chapman_robson")) {
    catches <- simulate_catch()[1:8, ]
    compare(
      paste("catch curve,", method), fit_catch_curve(catch ~ age, catches, 1:8, method),
      log(catch) ~ first - z * age, catches,
      start = c(first = 5.8, z = 0.5)
    )
  }
}

# The share of 95% intervals that hold the truth, in 1,000 simulated surveys. The
# bootstrap is tried on the first 300, with 300 resamples each.
benchmarks$coverage <- function() {
  measure <- function(what, simulate, fit, target) {
    set.seed(1)
    surveys <- replicate(1000, simulate(), simplify = FALSE)
    fits <- lapply(surveys, function(survey) quietly(fit(survey)))
    truth <- attr(surveys[[1]], "truth")
    covered <- function(fits, ...) {
      rowMeans(rbind(vapply(fits, function(fit) {
        ends <- quietly(confint(fit, names(truth), ...))
        ends[, 1] <= truth & truth <= ends[, 2]
      }, truth > 0)))
    }
    show <- function(how, shares) {
      detail <- toString(paste(names(truth), round(100 * shares, 1)))
      report(paste0("Coverage, %: ", what, how), 100 * min(shares), target, detail = detail)
    }
    show("", covered(fits))
    if (target > 0) {
      show(", bootstrap", covered(fits[1:300], method = "bootstrap", replicates = 300))
    }
    estimates <- rbind(vapply(fits, function(fit) coef(fit)[names(truth)], truth))
    medians <- signif(apply(estimates, 1, stats::median), 3)
    cat("  median", toString(paste(names(truth), medians)), "\n")
  }
  growth <- function(...) function(fish) fit_growth(length ~ age, fish, ...)
  measure("stratified growth", simulate_aged_by_class, growth(stratified = 25), 88)
  measure("the same fish, unweighted", simulate_aged_by_class, growth(), 0)
  measure("tag growth", simulate_tags, function(tags) {
    fit_tag_growth(recaptured ~ tagged, tags, "years")
  }, 88)
  measure("maturity", simulate_maturity, function(x) fit_maturity(mature ~ length, x), 88)
  measure("Chapman-Robson", simulate_catch, function(catches) {
    fit_catch_curve(catch ~ age, catches, method = "chapman_robson")
  }, 75)
}
