# Simulated surveys of individual fish, which share no code or mesh with the fit.

series_kinds <- list(
  crappie = list(linf = 350, k = 0.37, sd = 10, survival = 0.55, recruit = 125, recruit_sd = 15),
  walleye = list(linf = 680, k = 0.22, sd = 18, survival = 0.65, recruit = 210, recruit_sd = 25),
  minnow = list(linf = 110, k = 0.7, sd = 5, survival = 0.35, recruit = 48, recruit_sd = 6),
  trout = list(linf = 850, k = 0.13, sd = 15, survival = 0.82, recruit = 180, recruit_sd = 22),
  carp = list(linf = 800, k = 0.4, sd = 25, survival = 0.7, recruit = 250, recruit_sd = 35)
)

# `growth` is "kernel" (the IPM's own, in which fish may shrink) or "own_linf" (each
# fish has its own asymptote). `school` is the spread of each sample's taste in
# length, and `drift` the change in log L-infinity over the series.
simulate_series <- function(kind = "crappie", years = 20, caught = 600, strength_sd = 0.8,
                            growth = "kernel", drift = 0, school = 0, gear = NULL, samples = 10) {
  p <- series_kinds[[kind]]
  before <- ceiling(log(0.005) / log(p$survival))
  strength <- exp(stats::rnorm(before + years, 0, strength_sd))
  linf <- p$linf * exp(drift * (c(rep(0, before), seq(0, 1, length.out = years)) - 0.5))
  size <- own <- numeric()
  surveys <- list()
  stock <- 5000
  for (year in seq_along(strength)) {
    alive <- stats::runif(length(size)) < p$survival
    size <- size[alive]
    own <- own[alive]
    size <- if (growth == "kernel") {
      size + (linf[year] - size) * (1 - exp(-p$k)) + stats::rnorm(length(size), 0, p$sd)
    } else {
      size + pmax(linf[year] * own - size, 0) * (1 - exp(-p$k))
    }
    score <- stats::rnorm(ceiling(stock * strength[year]))
    size <- pmax(c(size, p$recruit + p$recruit_sd * score), 1)
    own <- c(own, 1 + 0.07 * (0.6 * score + 0.8 * stats::rnorm(length(score))))
    if (year <= before) next
    chance <- caught / samples * (1 - p$survival) / stock / exp(strength_sd^2 / 2) *
      exp(stats::rnorm(1, 0, 0.15)) * if (is.null(gear)) rep(1, length(size)) else gear(size)
    surveys <- c(surveys, lapply(seq_len(samples), function(sample) {
      taste <- school * sin(2 * pi * (size / p$linf * stats::runif(1, 0.5, 3) + stats::runif(1)))
      length <- round(size[stats::runif(length(size)) < chance * exp(taste - school^2 / 4)])
      data.frame(
        year = 2000 + year - before, sample = sample, effort = 1, length = c(length, NA),
        count = c(rep(1, length(length)), 0)
      )
    }))
  }
  structure(do.call(rbind, surveys), truth = c(p, list(strength = utils::tail(strength, years))))
}

# One simulated series and its fit, made once for all the tests that only read them.
series_case <- once(function() {
  survey <- withr::with_seed(1, simulate_series("crappie", 10))
  list(survey = survey, truth = attr(survey, "truth"), fit = fit_series(survey))
})

true_crappie <- function(...) {
  model <- ipm(
    von_bertalanffy(350, 0.37, 10), 0.55,
    recruit_length = normal_lengths(125, 15), lengths = c(0, 450), bins = 90
  )
  update(model, ...)
}

plain_slopes <- function(misfit, theta, places) {
  vapply(places, function(i) {
    nudge <- 1e-5 * (seq_along(theta) == i)
    (misfit(theta + nudge) - misfit(theta - nudge)) / 2e-5
  }, 0)
}

la_grange_carp <- function() {
  carp <- hush(read_ltrm(shared_file("data", "ltrm_silver_carp_la_grange.csv")))
  carp[carp$gear == "D" & carp$year >= 2000, ]
}

# The shares of these lengths in the classes of a forecast, whose last is open.
shares_in <- function(lengths, classes) {
  proportions(tabulate(findInterval(lengths[!is.na(lengths)], classes$lower), nrow(classes)))
}
