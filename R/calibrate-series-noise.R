# How much each kind of effect and error varies (the "noise"), and the prior that
# follows from it. Each is estimated from Laplace's approximation.

# The order of the core's `Effect`.
series_effects <- c("strength", "drift", "size", "showing")

# Standard deviations to start from: of the yearly effects; of the year classes
# `earlier` than the surveys; of the `usual` showing of recruits; of the bumps of
# the gear's lasting `bias`, and of one `survey`; and of the log catch `rate`. Each
# also counts as half an observation.
series_spreads <- c(
  strength = 1, drift = 0.03, size = 0.3, showing = 0.3, earlier = 1, usual = 0.3, bias = 0.1,
  survey = 0.15, rate = 0.3
)

# The share of one year's change in growth that goes on in the next.
drift_momentum <- 0.7

# At first, a year is worth at most a hundred fish. `wild` multiplies a spread year
# by year, to give those effects Student's t with 4 degrees of freedom.
first_noise <- function(design) {
  c(as.list(series_spreads), list(
    wild = matrix(1, length(design$years), 2, dimnames = list(NULL, c("size", "showing"))),
    weight = pmin(design$most, 100) * (design$totals > 0),
    rate_sd = catch_rate_sds(design, series_spreads[["rate"]])
  ))
}

catch_rate_sds <- function(design, sd) {
  replace(sqrt(sd^2 + design$counting), is.na(design$counting), 0)
}

# The mean and precision of all the parameters. The founders' numbers, and the
# showing of recruits, vary about means of their own. The drift's mean over the
# years shown is 0.
series_prior <- function(problem, noise) {
  at <- problem$at
  mean <- numeric(problem$size)
  mean[at$rates] <- problem$space$prior
  mean[at$founders] <- -2.5
  mean[at$catchability] <- mean(problem$design$log_rate)
  sd <- rep(20, problem$size)
  sd[at$rates] <- problem$space$prior_sd
  for (kind in c("bias", "strength", "size")) sd[at[[kind]]] <- noise[[kind]]
  sd[at$strength[!problem$design$shown]] <- noise$earlier
  sd[at$size] <- noise$size * noise$wild[, "size"]
  precision <- diag(1 / sd^2)
  about_mean <- function(sd, mean_sd) {
    diag(1 / sd^2) - tcrossprod(1 / sd^2) / (1 / mean_sd^2 + sum(1 / sd^2))
  }
  precision[at$founders, at$founders] <- about_mean(rep(1.5, length(at$founders)), 2)
  precision[at$showing, at$showing] <-
    about_mean(noise$showing * noise$wild[, "showing"], noise$usual)
  precision[at$drift, at$drift] <- problem$shocks / noise$drift^2 +
    1e6 * tcrossprod(proportions(problem$design$shown))
  list(mean = mean, precision = precision)
}

# What is new in each step of a drift, or of each column of a matrix of them.
drift_shocks <- function(drift) {
  steps <- diff(as.matrix(drift))
  rbind(
    steps[1, ] * sqrt(1 - drift_momentum^2),
    steps[-1, , drop = FALSE] - drift_momentum * steps[-nrow(steps), , drop = FALSE]
  )
}

# A spread is its effects' sum of squares, over the number of them that the data
# determine.
new_spread <- function(kind, squares, freedom) {
  sqrt((squares + series_spreads[[kind]]^2 / 2) / (max(freedom, 0) + 1 / 2))
}

# The next estimate of the noise, from a `state` that has been inspected.
series_tune <- function(problem, state) {
  noise <- state$noise
  now <- state$now
  showing <- problem$at$showing
  usual <- stats::weighted.mean(state$theta[showing], noise$wild[, "showing"]^-2)
  noise$usual <- new_spread(
    "usual", usual^2, 1 - mean(state$covariance[showing, showing]) / noise$usual^2
  )
  at <- problem$at
  at[c("earlier", "strength")] <- split(at$strength, problem$design$shown)
  for (kind in c("bias", "earlier", series_effects)) {
    effects <- state$theta[at[[kind]]]
    if (kind == "drift") effects <- drift_shocks(effects)
    if (kind == "showing") effects <- effects - usual
    if (kind %in% colnames(noise$wild)) {
      wild <- noise$wild[, kind]
      unsure <- (1 - state$freedom[at[[kind]]]) * wild^2
      noise$wild[, kind] <- sqrt((4 + (effects / noise[[kind]])^2 + unsure) / 5)
      effects <- effects / wild
    }
    noise[[kind]] <- new_spread(kind, sum(effects^2), sum(state$freedom[at[[kind]]]))
  }
  # In a new or upset population, the earlier year classes vary more than the rest.
  noise$earlier <- max(noise$earlier, noise$strength)
  # The core counts the bumps that each survey determines as if the rest were known.
  leak <- 2 * sum(state$covariance * now$leak) - sum(diag(state$covariance) * diag(now$leak))
  bumps <- sum(now$freedom) - leak / noise$survey^2
  noise$survey <- new_spread("survey", sum(now$heights^2), bumps)
  rates <- tune_catch_rates(problem$design, state)
  noise$rate <- rates$sd
  noise$rate_sd <- catch_rate_sds(problem$design, rates$sd)
  noise$weight <- year_weights(problem$design, now, sum(state$freedom) + bumps - rates$freedom)
  noise
}

# The same for errors from Student's t with 4 degrees of freedom, of which only
# the `own` part is not that of counting.
tune_catch_rates <- function(design, state) {
  rated <- state$noise$rate_sd > 0
  variance <- state$noise$rate_sd[rated]^2
  error <- (drop(state$now$log_rate) - design$log_rate)[rated]
  weight <- 5 / (4 * variance + error^2)
  slopes <- state$now$rate_slopes[, rated, drop = FALSE]
  leverage <- weight * colSums(slopes * (state$covariance %*% slopes))
  own <- state$noise$rate^2 / variance
  squares <- state$noise$rate^2 * sum(own * weight * error^2)
  list(sd = new_spread("rate", squares, sum(own * (1 - leverage))), freedom = sum(leverage))
}

# The number of independent fish that would scatter as each year's shares do,
# drawn a little towards that of a typical year. The count is only a ceiling.
year_weights <- function(design, now, freedom) {
  surveyed <- design$totals > 0
  bent <- now$bent[, surveyed]
  # The addition keeps a stray fish in an all but empty class from ruling.
  scale <- bent + 0.1 / nrow(bent)
  scatter <- colSums((design$shares[, surveyed] - bent)^2 / scale)
  cells <- colSums(bent * (1 - bent) / scale)
  own <- now$freedom[surveyed] + 1
  cells <- pmax(cells - freedom * own / sum(own), cells / 4)
  weight <- (cells + 5) / (scatter + 5 * stats::median(scatter / cells))
  replace(0 * design$totals, surveyed, pmin(weight, design$most[surveyed]))
}
