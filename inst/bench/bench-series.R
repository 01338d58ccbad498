# Times fit_series() against its likelihood in plain R, which the tests also use.

# The misfit of the default model. `design` holds the data and the mesh, `noise`
# the weights, `p` the named parameters, and `u` the other effects by kind.
plain_series_misfit <- function(design, noise, p, u) {
  z <- design$lengths
  classes <- nrow(design$shares)
  counted <- outer(seq_len(classes) - 1, design$class_of, "==") *
    rep(design$visible, each = classes)
  gear <- counted * exp(drop(u$bias %*% design$bumps))
  fish <- drop(design$founders %*% exp(u$founders))
  misfit <- 0
  for (t in seq_along(design$years)) {
    rise <- (p$growth.linf * exp(u$drift[t]) - z) * (1 - exp(-p$growth.k))
    mean <- pmin(z + ifelse(rise > 0, rise, p$growth.shrink * rise), max(z))
    kernel <- matrix(dnorm(z, rep(mean, each = length(z)), p$growth.sd), length(z))
    size <- p$recruit_length.mean + u$size[t] * p$recruit_length.sd
    recruits <- dnorm(z, size, p$recruit_length.sd)
    recruits <- exp(u$strength[t]) * recruits / sum(recruits)
    older <- drop(kernel %*% (p$survival.value * fish / colSums(kernel)))
    fish <- older + recruits
    catch <- drop(gear %*% (older + exp(u$showing[t]) * recruits))
    if (noise$rate_sd[t] > 0) {
      error <- (log(sum(catch)) + u$catchability - design$log_rate[t]) / noise$rate_sd[t]
      misfit <- misfit + dt(0, 4, log = TRUE) - dt(error, 4, log = TRUE)
    }
    if (noise$weight[t] > 0) {
      expected <- (1 - design$strays) * catch / sum(catch) + design$strays / classes
      misfit <- misfit + plain_survey_misfit(
        design$shares[, t], expected, noise$weight[t], design$bumps, noise$survey
      )
    }
  }
  misfit
}

# The least misfit over the heights of one survey's bumps, by Newton's method.
plain_survey_misfit <- function(observed, expected, weight, bumps, sd) {
  bend <- function(heights) proportions(expected * exp(drop(heights %*% bumps)))
  misfit <- function(heights) {
    weight * sum((observed * log(observed / bend(heights)))[observed > 0]) +
      sum(heights^2) / sd^2 / 2
  }
  heights <- numeric(nrow(bumps))
  repeat {
    bent <- bend(heights)
    slope <- weight * drop(bumps %*% (bent - observed)) + heights / sd^2
    curvature <- weight * (bumps %*% (bent * t(bumps)) - tcrossprod(bumps %*% bent))
    step <- solve(curvature + diag(1 / sd^2, length(heights)), slope)
    now <- misfit(heights)
    if (sum(step * slope) < 1e-9) {
      return(now)
    }
    while (misfit(heights - step) > now) step <- step / 2
    heights <- heights - step
  }
}

# The same, from the package's own form of the problem.
plain_series <- function(problem, noise, theta) {
  values <- riverpop:::from_positions(theta[problem$at$rates], problem$space)[, 1]
  u <- lapply(problem$at, function(places) theta[places])
  plain_series_misfit(problem$design, noise, as.list(values), u)
}

# Simulated surveys of 500 fish a year, whose linf is 600 mm.
bench_series_problem <- function(years) {
  set.seed(1)
  strength <- rlnorm(years + 15, 0, 0.8)
  survey <- do.call(rbind, lapply(seq_len(years), function(i) {
    age <- sample(15, 500, replace = TRUE, prob = strength[i + 15:1] * 0.65^(1:15))
    data.frame(year = 1800 + i, length = rnorm(500, 600 * (1 - exp(-0.3 * age)), 22))
  }))
  settings <- list(min_length = 0, drift = TRUE, catch_rates = TRUE)
  problem <- riverpop:::series_problem(riverpop:::series_records(survey, 0), settings)
  list(
    survey = survey, problem = problem, noise = riverpop:::first_noise(problem$design),
    theta = riverpop:::series_starts(problem)[[2]]
  )
}

benchmarks$series <- function() {
  short <- bench_series_problem(20)
  # Batches of one length, so that a busy machine slows all alike.
  one <- function(case, times = 200) {
    evaluate <- function() riverpop:::series_likelihood(case$problem, case$noise, case$theta)
    seconds(for (i in seq_len(times)) evaluate()) / times
  }
  plain <- seconds(for (i in 1:5) plain_series(short$problem, short$noise, short$theta)) / 5
  report_ratio("Series likelihood, against plain R", plain, one(short), 20)

  # Plain R is charged for the same search, with its slopes by forward differences,
  # which take one more evaluation for each element of theta.
  evaluations <- 0
  riverpop:::series_search(short$problem, function(problem, noise, theta, depth) {
    evaluations <<- evaluations + 1 + if (depth > 0) length(theta) else 0
    riverpop:::series_likelihood(problem, noise, theta, depth)
  })
  ours <- seconds(fit_series(short$survey))
  report_ratio("A 20-year fit, against plain R (scaled up)", plain * evaluations, ours, 20)
  longer <- one(bench_series_problem(200), 20) / one(short)
  report("Series likelihood, 200 years over 20", longer, 15, at_least = FALSE)
}
