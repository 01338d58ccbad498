#' Forecast the lengths of future surveys
#'
#' Says what share of the catch each length class will be in the years after the last
#' survey. Use [hindcast()] to learn how well it would have done in the past.
#'
#' @section The model and the blend:
#' On many waters, a model does no better than a simple **blend**: the mean of the last
#' survey and of all past surveys, slightly smoothed. So the forecast is a weighted mean
#' of the two, and the model's weight depends on how well it has forecast this series.
#'
#' To set that weight, each of the last four surveys is forecast from the years before it, and the
#' weight that would have been best for that survey is found. The model gets the sum of those
#' weights, divided by one more than their number. So with four such trials it gets at most 0.8. A
#' series of only four years allows no trial, so the model gets no weight. Printing gives the
#' weight. The trials need new fits, which take a few seconds the first time that you ask.
#'
#' The model's own forecast is the median of 1,000 runs from its latest year. Each run has
#' different values for all that is not known: the parameters, today's fish, future year classes
#' and growth, and the survey's own errors. The interval comes from those runs too. It is a
#' prediction interval for a survey of about the size of the recent ones.
#'
#' Future year classes vary as much as the past ones did. They start from the recent average, and
#' return gradually to the long-term one. They do not depend on the number of spawners, so for the
#' effects of management, use `fit$model`. A forecast is the same each time, and does not change
#' R's random seed.
#'
#' @param object A result of [fit_series()].
#' @param years Whole number: how many years ahead, up to 100.
#' @param level Share between 0 and 1: the interval's coverage.
#' @param min_length Number: give shares among the fish of at least this length,
#'   mm. The default is the fit's. The size of a new year class cannot be predicted, so the
#'   forecast is more precise if you leave the recruits out.
#' @param ... Not used.
#' @param weight Share from 0 to 1: the model's weight, if you want to set it yourself.
#'   1 gives the model alone, and 0 the blend alone.
#' @return A tibble: `year`, the class from `lower` to `upper` (mm), and its `share`
#'   of the catch, with an interval from `share_low` to `share_high`. The attribute `weight` is
#'   the weight that the model was given.
#' @seealso [fit_series()] for an example, and [forecast.riverpop_year_class_fit()] for ages.
#' @export
forecast.riverpop_series_fit <- function(object, years = 1, level = 0.9, min_length = NULL, ...,
                                         weight = NULL) {
  check_dots_empty(...)
  design <- check_format(object)$problem$design
  last <- max(design$years)
  years <- check_years_ahead(years, last)
  check_number(level, "fraction")
  min_length <- check_scored_length(min_length, object)
  judges <- if (is.null(weight)) judging_years(Inf, open_length_years(object, min_length))
  weight <- check_number(
    weight %||% earned_weight(series_trials(object, judges, min_length)), "probability", "weight"
  )
  futures <- draw_futures(object, years)
  size <- stats::median(utils::tail(object$noise$weight[design$totals > 0], 5))
  tables <- lapply(seq_len(years), function(year) {
    part <- from_length(futures[, year, ], design$edges, min_length)
    share <- lean_on_model(series_guesses(part, object$records$fish), weight)
    c(
      list(year = rep(last + year, length(share))), class_ends(part$edges),
      share_columns(part$shares, size, level, share)
    )
  })
  new_table(stack_rows(tables), "forecast", level = level, weight = weight, judges = judges)
}

#' @importFrom generics forecast
#' @export
generics::forecast

#' @export
forecast.riverpop <- function(object, ...) {
  fail(
    "{.arg object} must come from {.fn fit_series} or {.fn fit_year_classes}, not be
     {describe(object)}.",
    i = "To run a model, use {.fn project}."
  )
}

check_scored_length <- function(min_length, fit) {
  edges <- fit$problem$design$edges
  min_length <- check_number(min_length %||% edges[1], "nonnegative", "min_length")
  if (min_length < edges[1] || min_length >= max(edges)) {
    fail(
      "{.arg min_length} must lie within the fitted lengths, {edges[1]} to {max(edges)} mm, not be
       {min_length}."
    )
  }
  min_length
}

# The rows of `shares` from `min_length` up, with the first class cut short there.
from_length <- function(shares, edges, min_length) {
  own <- class_ends(edges)
  kept <- own$upper > min_length + 1e-9
  inside <- overlap(own$lower, own$upper, min_length, Inf) / (own$upper - own$lower)
  list(edges = c(min_length, own$upper[kept]), shares = (shares * inside)[kept, , drop = FALSE])
}

# What a forecast starts from: the latest fish and the bumps of their survey, and
# a `root` of the covariance of the rates, bias, last two drifts and log fish.
latest_state <- function(problem, state) {
  at <- problem$at
  last <- length(at$drift)
  fish <- state$now$fish[, last]
  kept <- list(rates = at$rates, bias = at$bias, drift = at$drift[last - 1:0])
  slopes <- cbind(
    diag(problem$size)[, unlist(kept)],
    state$now$fish_slopes / rep(fish + 1e-6 * sum(fish), each = problem$size)
  )
  covariance <- crossprod(slopes, state$covariance %*% slopes)
  sizes <- c(lengths(kept), fish = length(fish))
  list(
    fish = fish, heights = state$now$heights[, last], places = kept,
    root = chol(covariance + diag(1e-8 * (diag(covariance) + 1e-4))),
    kind = rep(names(sizes), sizes)
  )
}

# Draws of the shares that a survey would expect: [class, year, draw].
draw_futures <- function(fit, years, draws = 1000) {
  design <- fit$problem$design
  latest <- fit$latest
  errors <- crossprod(latest$root, fixed_normals(nrow(latest$root), draws, 1))
  drawn <- function(kind) {
    errors[latest$kind == kind, , drop = FALSE] + fit$theta[latest$places[[kind]]]
  }
  classes <- nrow(design$shares)
  fish <- latest$fish * exp(pmin(errors[latest$kind == "fish", ], 10))
  caught <- core_series_ahead(
    design$class_of, classes, length(design$lengths), design$step,
    possible_rates(fit, drawn("rates")), fish, future_effects(fit, drawn("drift"), years)
  )
  bias <- drawn("bias")[, rep(seq_len(draws), each = years)]
  shares <- proportions(caught * exp(crossprod(design$bumps, bias)) + 1e-300, 2)
  # Where the model missed the last survey, it tends to miss the next one too.
  heights <- as.vector(outer(latest$heights, 0.75^seq_len(years))) +
    fit$noise$survey * fixed_normals(nrow(bias) * years, draws, 3)
  shares <- ((1 - design$strays) * shares + design$strays / classes) *
    exp(crossprod(design$bumps, matrix(heights, nrow(bias))))
  array(proportions(shares, 2), c(classes, years, draws))
}

# A draw at which a rate of the user's is impossible takes the estimate instead.
possible_rates <- function(fit, positions) {
  unless_refused(series_rates(fit$problem, positions)) %||% {
    estimate <- series_rates(fit$problem, as.matrix(fit$theta[fit$problem$at$rates]))
    vapply(seq_len(ncol(positions)), function(draw) {
      unless_refused(series_rates(fit$problem, positions[, draw, drop = FALSE])) %||% estimate
    }, as.vector(estimate))
  }
}

# The effects of the years ahead, a column for each of the last two `drifts`.
future_effects <- function(fit, drifts, years) {
  size <- c(length(series_effects), years, ncol(drifts))
  effects <- fixed_normals(size[1] * years, size[3], 2) * unlist(fit$noise[series_effects])
  effects <- array(effects, size, list(series_effects, NULL, NULL))
  level <- drifts[2, ]
  step <- level - drifts[1, ]
  for (year in seq_len(years)) {
    step <- drift_momentum * step + effects["drift", year, ]
    level <- level + step
    effects["drift", year, ] <- level * fit$problem$drifts
  }
  # Rivers and surveys change, so recruits start from their recent level.
  for (kind in c("strength", "showing")) {
    past <- fit$theta[fit$problem$at[[kind]]]
    recent <- stats::weighted.mean(past, 0.8^rev(seq_along(past))) - mean(past)
    effects[kind, , ] <- effects[kind, , ] + mean(past) + recent * 0.8^(seq_len(years) - 1)
  }
  matrix(effects, ncol = size[3])
}

#' @export
print.riverpop_forecast <- function(x, ...) {
  columns <- c("year", "lower", "upper", "share")
  if (nrow(x) > 0 && all(columns %in% names(x)) && !is.null(attr(x, "level"))) {
    first <- plain_table(x)[x$year == min(x$year), ]
    peak <- first[which.max(first$share), ]
    say(
      "Forecast of the survey's lengths, with ", pretty_number(100 * attr(x, "level")),
      "% intervals. The commonest in ", peak$year, ": ", pretty_number(peak$lower), " to ",
      pretty_number(peak$upper), " mm (", percent(peak$share), ")."
    )
    if (!is.null(attr(x, "weight"))) say(describe_weight(attr(x, "weight"), attr(x, "judges")))
  }
  print(tidy(x), ...)
  invisible(x)
}

describe_weight <- function(weight, judges) {
  paste0(
    "It leans ", percent(weight), " on the model and ", percent(1 - weight),
    " on the blend of past surveys",
    if (length(judges) > 0) {
      paste(", going by their forecasts of", toString(judges))
    } else if (!is.null(judges)) {
      ", as the series is too short to try the model"
    },
    "."
  )
}
