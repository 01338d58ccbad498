# Simulated surveys, for the benchmarks and tests of the survey's measures.

# Nets whose shares of quality-length walleye differ, around a true PSD of 100 * a / (a + b).
clustered_nets <- function(nets = 12, fish = 25, a = 1.6, b = 2.4) {
  net <- rep(seq_len(nets), rep_len(fish, nets))
  quality <- stats::runif(length(net)) < stats::rbeta(nets, a, b)[net]
  data.frame(species = "walleye", net = net, length = ifelse(quality, 420, 300))
}

# `linf` is each species' asymptotic length. A third of the fish are aged.
simulated_survey <- function(fish, linf, years = 2019:2023, lakes = "Long") {
  own <- sample(length(linf), fish, replace = TRUE)
  age <- 1 + stats::rgeom(fish, 0.4)
  length <- round(linf[own] * (1 - exp(-0.3 * age)) * stats::rlnorm(fish, 0, 0.07))
  data.frame(
    species = names(linf)[own], lake = lakes[sample(length(lakes), fish, replace = TRUE)],
    year = years[sample(length(years), fish, replace = TRUE)],
    net = sample(12, fish, replace = TRUE), effort = 24, length = unname(length),
    weight = unname(round(7e-6 * length^3.1 * stats::rlnorm(fish, 0, 0.1), 1)),
    age = replace(age, stats::runif(fish) > 1 / 3, NA), count = 1
  )
}
