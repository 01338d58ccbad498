# The search behind fit_series(). It alternates Fisher scoring of `theta`, the
# parameters and yearly effects, with new estimates of the noise.

# `at` gives the places in `theta` of each kind, in the core's order.
series_problem <- function(records, settings) {
  design <- with_both_sexes(series_design(records, settings), settings$model)
  space <- series_space(design, settings)
  kind <- c(
    rep("rates", length(space$name)), rep("founders", ncol(design$founders)),
    rep("bias", nrow(design$bumps)), "catchability", rep(series_effects, length(design$years))
  )
  drifts <- settings$drift && "growth.linf" %in% space$name &&
    is_von_bertalanffy(settings$model$species[[1]])
  list(
    design = design, space = space, settings = settings, size = length(kind), drifts = drifts,
    at = split(seq_along(kind), factor(kind, union("rates", kind))),
    held = which(kind == "drift" & !drifts),
    shocks = crossprod(drift_shocks(diag(length(design$years))))
  )
}

# The likelihood at `theta`. See core_series() for `depth`.
series_likelihood <- function(problem, noise, theta, depth = 0) {
  position <- theta[problem$at$rates]
  size <- length(position)
  if (depth == 0 || size == 0) {
    rates <- series_rates(problem, matrix(position, size, 1))
    slopes <- matrix(0, size, if (depth > 0) length(rates) else 0)
  } else {
    # Towards the prior's values, where a user's rates are known to be possible.
    nudge <- ifelse(position > problem$space$prior, -1e-7, 1e-7)
    rates <- series_rates(problem, cbind(position, position + diag(nudge, size)))
    slopes <- t(rates[, -1, drop = FALSE] - rates[, 1]) / nudge
  }
  core_series(problem$design, noise, rates[, 1], slopes, theta, depth)
}

# The likelihood with the prior added. Only the upper triangle of `information`
# is right, which is all that chol() reads.
series_posterior <- function(problem, state, prior, theta, depth) {
  now <- state$likelihood(problem, state$noise, theta, depth)
  pull <- drop(prior$precision %*% (theta - prior$mean))
  now$value <- now$misfit + sum(pull * (theta - prior$mean)) / 2
  if (depth > 0) {
    now$gradient <- replace(drop(now$gradient) + pull, problem$held, 0)
    now$information <- now$information + prior$precision
    now$information[problem$held, ] <- 0
    now$information[, problem$held] <- 0
    now$information[cbind(problem$held, problem$held)] <- 1e20
  }
  now
}

# Levenberg and Marquardt's damped steps, until one gains under `tolerance`.
series_descend <- function(problem, state, steps, tolerance) {
  prior <- series_prior(problem, state$noise)
  brake <- prior$precision + diag(problem$size)
  # A step may reach values at which a rate of the user's is impossible.
  value_at <- function(theta) {
    unless_refused(series_posterior(problem, state, prior, theta, 0)$value) %||% NA
  }
  state$value <- value_at(state$theta)
  state$settled <- FALSE
  for (step in seq_len(if (is.finite(state$value)) steps else 0)) {
    now <- series_posterior(problem, state, prior, state$theta, 1)
    for (attempt in 1:12) {
      root <- tryCatch(chol(now$information + state$damping * brake), error = function(e) NULL)
      if (!is.null(root)) {
        move <- backsolve(root, backsolve(root, now$gradient, transpose = TRUE))
        theta <- state$theta - move / max(1, abs(move[problem$at$rates]), abs(move) / 3)
        value <- value_at(theta)
        if (isTRUE(value < now$value)) {
          state[c("theta", "value")] <- list(theta, value)
          break
        }
      }
      state$damping <- max(state$damping * 5, 0.2)
    }
    state$damping <- min(state$damping / 3, 100)
    state$settled <- !isTRUE(now$value - state$value > tolerance)
    if (state$settled) break
  }
  state
}

# Adds the likelihood in full, the covariance of `theta`, and the `freedom` of
# each element: how far the data, not the prior, determine it.
series_inspect <- function(problem, state) {
  prior <- series_prior(problem, state$noise)
  state$now <- series_posterior(problem, state, prior, state$theta, 2)
  state$covariance <- chol2inv(chol(state$now$information))
  state$freedom <- replace(1 - rowSums(state$covariance * prior$precision), problem$held, 0)
  state
}

# Growth and the size of recruits decide which peak follows which, so the search
# starts from several of each, and from a model's own values.
series_starts <- function(problem) {
  space <- problem$space
  first <- series_prior(problem, first_noise(problem$design))$mean
  typical <- pmax(problem$design$typical, problem$design$step)
  grid <- expand.grid(
    growth.linf = typical[["longest"]], growth.k = c(0.15, 0.35, 0.8),
    recruit_length.mean = typical[c("small", "middling")]
  )
  tried <- intersect(names(grid), space$name[space$link == "log" & space$sign > 0])
  starts <- lapply(seq_len(nrow(grid)), function(i) {
    values <- replace(space$value, match(tried, space$name), as.double(grid[i, tried]))
    replace(first, problem$at$rates, to_positions(values, space))
  })
  unique(c(if (!is.null(problem$settings$model)) list(first), starts))
}

# The benchmark gives a `likelihood` of its own.
series_search <- function(problem, likelihood = series_likelihood) {
  first <- list(noise = first_noise(problem$design), damping = 10, likelihood = likelihood)
  states <- lapply(series_starts(problem), function(theta) {
    series_descend(problem, c(first, list(theta = theta)), 7, 0.1)
  })
  values <- function(states) vapply(states, function(state) as.double(state$value), 0)
  if (!any(is.finite(values(states)))) {
    likelihood(problem, first$noise, states[[1]]$theta)
    fail("The rates of {.arg model} give no finite fit to these lengths.")
  }
  states <- lapply(states[utils::head(order(values(states)), 2)], function(state) {
    series_descend(problem, state, 25, 0.02)
  })
  state <- states[[which.min(values(states))]]
  for (round in 1:20) {
    before <- unlist(state$noise)
    state$noise <- series_tune(problem, series_inspect(problem, state))
    state <- series_descend(problem, state, 3, 0.05)
    if (max(abs(log(unlist(state$noise) / before)), na.rm = TRUE) < 0.03) break
  }
  series_inspect(problem, series_descend(problem, state, 100, 1e-3))
}
