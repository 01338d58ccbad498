# Simulated lakes whose truth is known, for the tests and benchmarks of fit_lake(). They are not
# riverpop's model: each fish keeps its own asymptotic length for life, and is fished from the day
# that it reaches the limit.

lake_species_kinds <- list(
  "largemouth bass" = list(linf = 540, k = 0.24, limits = c(305, 381), mature = 290, gear = 190),
  "channel catfish" = list(linf = 780, k = 0.13, limits = c(305, 406), mature = 420, gear = 260),
  bluegill = list(linf = 235, k = 0.36, limits = c(150, 180), mature = 125, gear = 85)
)

# The chance that a recruit of asymptotic length `linf` is alive at `age`, under a `limit`.
# A tenth of released fish die.
true_survival <- function(lake, linf, age, limit, fishing = lake$fishing) {
  legal_from <- pmax(-log1p(-pmin(limit / linf, 1)) / lake$k - 0.3, 1)
  exp(-(lake$natural + 0.1 * fishing) * (age - 1) - 0.9 * fishing * pmax(age - legal_from, 0))
}

true_length <- function(lake, linf, age) linf * -expm1(-lake$k * (age + 0.3))

# The long-run yield and preferred-length fish, and the recruits as a share of the unfished ones.
true_results <- function(lake, limit) {
  linf <- lake$linf * exp(0.08 * stats::qnorm(stats::ppoints(101)))
  total <- function(ages, of, ...) {
    sum(outer(linf, ages, function(linf, age) {
      true_survival(lake, linf, age, limit, ...) * of(true_length(lake, linf, age))
    }))
  }
  eggs <- function(length) length^3 * (length >= lake$mature)
  spr <- total(1:50, eggs) / total(1:50, eggs, fishing = 0)
  recruits <- (4 * lake$steepness - (1 - lake$steepness) / spr) / (5 * lake$steepness - 1)
  recruits * c(
    yield = total(seq(1.025, 50, 0.05), function(length) length^3 * (length >= limit)),
    n_preferred = total(1:50, function(length) length >= lake$preferred), recruits = 1
  )
}

# With `harsh`, the gear misses large fish too, and year classes are far more uneven.
true_lake <- function(species, harsh = FALSE, fish = 400) {
  kind <- lake_species_kinds[[species]]
  lake <- c(kind, preferred = riverpop:::size_classes(species)[["preferred"]])
  lake$linf <- kind$linf * stats::rlnorm(1, 0, 0.08)
  lake$k <- kind$k * kind$linf / lake$linf * stats::rlnorm(1, 0, 0.15)
  usual <- riverpop::natural_survival(growth = riverpop::von_bertalanffy(lake$linf, lake$k))
  lake$natural <- -log(usual[[1]]) * stats::rlnorm(1, 0, 0.5)
  lake$fishing <- stats::rlnorm(1, log(0.2), 0.8)
  lake$steepness <- stats::runif(1, 0.55, 0.9)
  today <- true_results(lake, kind$limits[1])
  if (lake$natural > 1.1 || today[["recruits"]] < 0.2 || today[["n_preferred"]] == 0) {
    return(true_lake(species, harsh, fish))
  }
  z <- lake$natural + lake$fishing
  lake$exploitation <- lake$fishing / z * -expm1(-z)
  lake$change <- true_results(lake, kind$limits[2]) / today - 1
  lake$tags <- stats::plogis(stats::rnorm(1, stats::qlogis(lake$exploitation), 0.3) + c(-0.5, 0.5))
  age <- rep(1:40, 1000)
  linf <- lake$linf * stats::rlnorm(length(age), 0, 0.08)
  length <- true_length(lake, linf, age)
  chance <- true_survival(lake, linf, age, kind$limits[1]) *
    stats::rlnorm(40, 0, if (harsh) 1.1 else 0.6)[age] *
    stats::plogis(length, kind$gear, kind$gear / 10)
  if (harsh) chance <- chance * exp(-(pmax(length - 0.7 * kind$linf, 0) / (0.25 * kind$linf))^2)
  caught <- sample(length(age), fish, TRUE, chance)
  survey <- data.frame(species, length = round(length[caught]), age = age[caught])
  survey$weight <- round(1.2e-5 * survey$length^3 * stats::rlnorm(fish, 0, 0.1), 1)
  class <- survey$length %/% if (kind$linf > 400) 25 else 10
  survey$age[stats::ave(class, class, FUN = seq_along) > 8] <- NA
  c(lake, list(survey = survey))
}

# Whether each 90% range holds the truth, the width of that for yield on a log scale, and whether
# the fit warned. The fit is told the length at maturity, and that growth is not crowded.
score_lake <- function(lake, tags) {
  limits <- lapply(lake$limits, riverpop::regulation)
  fit <- suppressWarnings(riverpop::fit_lake(
    lake$survey, limits[[1]], if (tags) lake$tags,
    maturity = lake$mature, gain = 0, release_mortality = 0.1, draws = 100
  ))
  rows <- suppressWarnings(riverpop::compare_regulations(fit, limits[2], years = 1, replicates = 1))
  rows <- rows[rows$regulation != "today" & rows$measure %in% names(lake$change), ]
  truth <- lake$change[rows$measure]
  own <- fit$terms[fit$terms$term == "exploitation", ]
  c(
    exploitation = lake$exploitation >= own$conf.low && lake$exploitation <= own$conf.high,
    truth >= rows$change_low & truth <= rows$change_high,
    width = log1p(rows$change_high[1]) - log1p(rows$change_low[1]), warned = length(fit$doubts) > 0
  )
}
