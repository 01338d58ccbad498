# The search behind fit_ipm(). It works on "positions" in the unit cube, which
# map to the bounds of each parameter: by logarithms where the bounds share a
# sign, and otherwise linearly.

search_space <- function(model, free, lower, upper) {
  rows <- parameter_rows(model, check_strings(free), "free")
  table <- take_rows(model$parameters, rows)
  given <- list(lower = check_terms(lower, free), upper = check_terms(upper, free))
  bounds <- vapply(seq_along(rows), function(i) {
    own <- take_rows(table, i)
    if (domains[[own$kind]]$whole) {
      fail("{.arg free} cannot include {.field {own$name}}, a whole number.")
    }
    ends <- default_bounds(model, own)
    for (side in 1:2) {
      value <- held(given[[side]], free[i])
      if (!is.null(value)) {
        ends[side] <- check_number(
          value, own$kind, paste0(names(given)[side], "[\"", free[i], "\"]")
        )
      }
    }
    if (!all(is.finite(ends))) {
      fail(
        "{.field {own$name}} is {own$value}, which sets no scale: give it a {.arg lower} and an
         {.arg upper} bound."
      )
    }
    ends
  }, numeric(2))
  space <- list(
    name = table$name, lower = bounds[1, ], upper = bounds[2, ],
    logged = bounds[1, ] * bounds[2, ] > 0
  )
  check_bounds_order(setNames(space$lower, free), setNames(space$upper, free))
  span <- ifelse(space$logged, log(abs(space$upper / space$lower)), space$upper - space$lower)
  value <- pmin(pmax(table$value, space$lower), space$upper)
  c(space, list(
    span = span,
    start = ifelse(space$logged, log(abs(value / space$lower)), value - space$lower) / span
  ))
}

default_bounds <- function(model, parameter) {
  value <- parameter$value
  owner <- model$species[[parameter$species]]
  is_slope <- parameter$term == "slope" && startsWith(parameter$unit, "per ") && value != 0
  ends <- if (parameter$kind == "probability") {
    if (value > 0 && value < 0.01) c(value / 100, min(100 * value, 1)) else c(0, 1)
  } else if (is_length(parameter)) {
    c(max(owner$mesh$lower, owner$mesh$upper / 50), owner$mesh$upper)
  } else if (is_slope) {
    # From nearly flat to nearly a step, on the scale of the curve's inflection.
    row <- match(parameter$name, model$parameters$name)
    name <- beside(model$parameters, row, paste0(parameter$part, ".inflection"))
    inflection <- model_values(model)[[name]]
    sign(value) * c(0.2, 200) / if (parameter$unit == "per log mm") 1 else inflection
  } else if (value != 0) {
    value * c(0.1, 10)
  } else {
    return(c(if (parameter$kind == "real") NA else 0, NA))
  }
  range(ends, if (is.finite(value)) value)
}

# Parameter values, as a column for each.
from_unit <- function(positions, space) {
  setNames(lapply(seq_along(space$name), function(i) {
    step <- positions[, i] * space$span[i]
    values <- if (space$logged[i]) space$lower[i] * exp(step) else space$lower[i] + step
    pmin(pmax(values, space$lower[i]), space$upper[i])
  }), space$name)
}

# The change in each value for a unit change in its position.
unit_slopes <- function(position, space) {
  space$span * ifelse(space$logged, unlist(from_unit(matrix(position, 1), space)), 1)
}

# Points that fill the unit cube evenly, with no random numbers: multiples of the
# powers of a generalised golden ratio.
spread_points <- function(count, size) {
  ratio <- 2
  for (step in 1:40) ratio <- (1 + ratio)^(1 / (size + 1))
  (0.5 + outer(seq_len(count), ratio^-seq_len(size))) %% 1
}

# Screens the cube, takes a few steps from each of the best points, and follows
# the most promising of them to the end.
search_shares <- function(shares, observed, space) {
  size <- length(space$name)
  points <- rbind(space$start, spread_points(min(16 * size, 96) - 1, size))
  misfit <- colSums((shares(points) - observed)^2)
  progress <- new_progress("Fitting")
  starts <- utils::head(order(misfit), size + 1)
  trials <- lapply(seq_along(starts), function(i) {
    progress((i - 1) / (length(starts) + 1))
    descend(shares, observed, points[starts[i], ], tolerance = 1e-2)
  })
  best <- trials[[which.min(vapply(trials, `[[`, 0, "deviance"))]]
  best <- descend(shares, observed, best$par, tolerance = 1e-8)
  if (!best$settled) {
    caution("The search had not settled when it stopped. Try fewer {.arg free} parameters.")
  }
  best
}

# The shares at a position and their slopes, from one batch of runs.
shares_and_slopes <- function(shares, position) {
  step <- ifelse(position > 0.5, -1e-6, 1e-6)
  size <- length(position)
  batch <- shares(rbind(position, t(position + diag(step, size))))
  list(
    shares = structure(batch[, 1], escaped = attr(batch, "escaped")),
    slopes = (batch[, -1, drop = FALSE] - batch[, 1]) / rep(step, each = nrow(batch))
  )
}

# Least squares within the cube. The optimiser works on angles whose squared
# sines are the positions, as it stalls on bounds that it must clip to.
descend <- function(shares, observed, start, tolerance) {
  latest <- NULL
  at <- function(angle) {
    if (!identical(angle, latest$angle)) {
      # `+ 0` copies the vector, which the optimiser overwrites in place.
      latest <<- c(list(angle = angle + 0), shares_and_slopes(shares, sin(angle)^2))
    }
    latest
  }
  best <- least_squares(
    function(angle) as.vector(at(angle)$shares) - observed,
    asin(sqrt(pmin(pmax(unname(start), 1e-4), 1 - 1e-4))),
    jac = function(angle) at(angle)$slopes * rep(sin(2 * angle), each = length(observed)),
    tolerance = tolerance, iterations = 100
  )
  list(par = sin(best$par)^2, deviance = best$deviance, settled = best$niter < 100)
}
