# Trials of fit_series() on a series' own past. They give its hindcast, and the weight
# that its forecast puts on the model.

hindcast_lengths <- function(fit, years, min_length) {
  min_length <- check_scored_length(min_length, fit)
  open <- open_length_years(fit, min_length)
  years <- hindcast_years(open, years, max(fit$records$fish$year))
  if (any(startsWith(as.character(fit$problem$settings$model$parameters$source), series_source))) {
    caution(
      "The {.arg model} of this fit came from {.fn fit_series}. If it has seen the years to be
       forecast, these scores are too good.",
      i = "Start from a model that owes nothing to those years."
    )
  }
  judges <- lapply(years, judging_years, open)
  trials <- series_trials(fit, union(years, unlist(judges)), min_length)
  scores <- Map(function(year, judges) {
    trial <- trials[[paste(year)]]
    if (inherits(trial, "error")) cannot_refit(year, trial)
    weight <- earned_weight(trials[paste(judges)])
    guesses <- c(list(overlap = lean_on_model(trial$guesses, weight)), trial$guesses)
    c(score_guesses(year, guesses, trial$found), list(weight = weight))
  }, years, judges)
  new_table(stack_rows(scores), "hindcast", min_length = min_length)
}

open_length_years <- function(fit, min_length) {
  fish <- fit$records$fish
  open_years(unique(fish$year), unique(fish$year[share_from(fish, min_length) > 0]))
}

# The years in which the model earns its weight for a forecast of `year`.
judging_years <- function(year, open) {
  utils::tail(open[open < year], 4)
}

# The mean of the weights that would have been best, and of one more that is 0.
earned_weight <- function(trials) {
  weights <- 0:20 / 20
  best <- vapply(trials, function(trial) {
    if (inherits(trial, "error")) {
      return(0)
    }
    scores <- vapply(weights, function(weight) {
      overlap_with(lean_on_model(trial$guesses, weight), trial$found)
    }, 0)
    weights[which.max(round(scores, 12))]
  }, 0)
  mean(c(best, 0))
}

lean_on_model <- function(guesses, weight) {
  weight * guesses$model + (1 - weight) * guesses$blend
}

# The trials of the fit last asked about, since each takes a new fit.
kept_trials <- new.env()

# A trial for each of `years`, named by it. One that cannot be fitted is its error.
series_trials <- function(fit, years, min_length) {
  key <- list(fit$theta, fit$records, min_length)
  trials <- if (identical(kept_trials$key, key)) kept_trials$trials else list()
  new <- setdiff(years, as.double(names(trials)))
  if (length(new) > 0) {
    settings <- fit$problem$settings
    shared <- list(
      records = fit$records, settings = settings, min_length = min_length, model = settings$model,
      threads = 1L
    )
    trials[paste(new)] <- map_tasks(as.list(new), series_trial, shared, "Trying earlier years")
    list2env(list(key = key, trials = trials), kept_trials)
  }
  trials[paste(years)]
}

# The `guesses` at one year's shares from the years before it, and the counts `found`.
series_trial <- function(year, shared, progress) {
  earlier <- records_before(shared$records, year)
  fit <- tryCatch(solve_series(earlier, shared$settings), riverpop_error = identity)
  if (inherits(fit, "error")) {
    return(fit)
  }
  design <- fit$problem$design
  ahead <- year - max(design$years)
  # If every earlier fish but a stray was shorter, the forecast has none to score.
  guesses <- list(blend = 0, model = 0)
  if (shared$min_length < max(design$edges)) {
    part <- from_length(draw_futures(fit, ahead)[, ahead, ], design$edges, shared$min_length)
    guesses <- series_guesses(part, earlier$fish)
  }
  # The classes go on past the fit's, for fish longer than any that it has seen.
  fish <- shared$records$fish
  longest <- min(max(fish$upper[fish$year <= year]), 5 * max(design$edges, shared$min_length))
  edges <- class_edges(shared$min_length, longest + design$width, design$width)
  edges <- pmax(edges, shared$min_length)
  naive <- naive_shares(count_series(fish, edges, unique(earlier$fish$year)))
  list(
    guesses = c(naive[c("last_year", "all_years")], guesses),
    found = drop(count_series(fish, edges, year))
  )
}

# The shares by the `blend` of past `fish`, and by the `model`, whose draws are in `part`.
series_guesses <- function(part, fish) {
  model <- central_shares(part$shares)
  counts <- count_series(fish, part$edges, unique(fish$year))
  if (sum(counts) == 0) {
    return(list(blend = model, model = model))
  }
  middles <- rowMeans(do.call(cbind, class_ends(part$edges)))
  spread <- diff(outer(part$edges, middles, function(edge, mean) {
    stats::pnorm(edge, mean, 0.03 * mean)
  }))
  list(blend = drop(proportions(spread, 2) %*% naive_shares(counts)$blend), model = model)
}
