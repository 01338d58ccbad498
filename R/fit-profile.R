# Finds least-squares optima with no starting values.
#
# Each curve is linear in all but one or two coefficients. Those are searched on
# a grid wide enough to reach the curve's limiting shapes, with the linear ones
# solved exactly at every point. If a limit fits best, there is no finite optimum.
#
# A solver takes `points` (x in order, y, w) and `fixed` coefficients. It returns
# `coef` and `sse`, and `trouble` if that best fit is only a limit.

# The distinct values of x, in order, and the `index` of each row among them.
distinct_values <- function(x) {
  values <- sort.int(unique.default(x), method = "quick")
  list(x = values, index = match(x, values))
}

# Rows with the same x act as one, at their mean y.
distinct_points <- function(distinct, y, w) {
  size <- length(distinct$x)
  sums <- core_sums(distinct$index, size, as.double(y), as.double(w))
  kept <- seq_len(size)[sums[seq_len(size)] > 0]
  list(x = distinct$x[kept], y = sums[size + kept] / sums[kept], w = sums[kept])
}

# The curves of src/core/curves/profile.h, which defines them and `held` and `extra`.
profile_curves <- c(
  rise_from_level = 0L, rise = 1L, shortfall = 2L, exponential = 3L, saturation = 4L, increment = 5L
)

# The best fit over the span of `grid`. `end` is 1 or 2 if the first or last grid
# value does as well as any.
search_profile <- function(curve, x, y, w, grid, held = NULL, extra = 0) {
  best <- core_profile(
    profile_curves[[curve]], as.double(x), as.double(y), as.double(w), as.double(grid),
    held %||% NaN, as.double(extra)
  )
  list(at = best[1], end = best[2], slope = best[3], intercept = best[4], sse = best[5])
}

held <- function(fixed, name) {
  if (name %in% names(fixed)) fixed[[name]]
}

# The least distance between distinct values, which are in order.
least_gap <- function(x) {
  gaps <- x[-1] - x[-length(x)]
  min(gaps[gaps > 0], Inf)
}

# Logarithms of k, from a straight line over `longest` years to a jump within
# `shortest`. Many points give a smooth profile, which needs fewer values.
growth_grid <- function(fixed, longest, shortest, points) {
  if ("k" %in% names(fixed)) {
    return(log(fixed[["k"]]))
  }
  if (longest == 0) {
    return(c(0, 1))
  }
  seq.int(log(1e-5 / longest), log(25 / shortest), length.out = max(600 %/% max(points, 4), 32))
}

solve_growth <- function(points, fixed) {
  linf <- held(fixed, "linf")
  t0 <- held(fixed, "t0")
  youngest <- min(points$x)
  since <- points$x - (t0 %||% youngest)
  shortest <- min(least_gap(since), abs(since[since != 0]))
  grid <- growth_grid(fixed, max(since, 0) - min(since, 0), shortest, length(since))
  best <- if (!is.null(t0)) {
    search_profile("rise", since, points$y, points$w, grid, linf)
  } else if (is.null(linf)) {
    search_profile("rise_from_level", since, points$y, points$w, grid)
  } else {
    search_profile("shortfall", since, points$y - linf, points$w, grid)
  }
  k <- exp(best$at)
  linf <- linf %||% (best$intercept + best$slope)
  trouble <- if (best$slope == 0 || linf <= 0) {
    "length does not rise with age towards `linf`"
  } else {
    c("growth never levels off", "growth is complete by the second age")[best$end]
  }
  t0 <- t0 %||% (youngest + log(max(best$slope / linf, 0)) / k)
  list(coef = c(linf = linf, k = k, t0 = t0), sse = best$sse, trouble = trouble)
}

# y = scale * exp(rate * x). `scale` and `rate` are NULL unless held.
solve_exponential <- function(points, scale = NULL, rate = NULL) {
  x <- points$x
  span <- max(max(x) - min(x), 1e-9)
  steepest <- min(30 / min(least_gap(x), span), 1e5 / span)
  steps <- exp(
    seq.int(log(0.02 / span), log(steepest), length.out = if (length(x) > 30) 24 else 60)
  )
  best <- search_profile(
    "exponential", x, points$y, points$w, rate %||% c(-rev(steps), 0, steps), scale
  )
  collapsed <- best$end > 0 || !in_domain(best$slope, "positive")
  list(
    coef = c(best$slope, best$at), sse = best$sse,
    trouble = if (collapsed) "the curve collapses onto the data at one end"
  )
}

# y = intercept + slope * x. Either is NULL unless held.
solve_line <- function(points, intercept = NULL, slope = NULL) {
  y <- points$y - (intercept %||% 0) - (slope %||% 0) * points$x
  free <- c(is.null(intercept), is.null(slope))
  fit <- stats::lm.wfit(cbind(1, points$x)[, free, drop = FALSE], y, points$w)
  list(
    coef = replace(c(intercept %||% 0, slope %||% 0), free, fit$coefficients),
    sse = sum(points$w * fit$residuals^2),
    trouble = if (anyNA(fit$coefficients)) {
      "the data have just one value on the right of the formula"
    }
  )
}

# y = top / (1 + exp(slope * (x - middle))). Any of the three is NULL unless held.
# `near`, the middle and slope of a fit to like data, replaces the grid of starts.
solve_logistic <- function(points, top = NULL, middle = NULL, slope = NULL, near = NULL) {
  x <- points$x
  root <- sqrt(points$w)
  y <- root * points$y
  regress <- function(at) {
    shape <- 1 / (1 + exp(at[2] * (x - at[1])))
    column <- root * shape
    height <- top %||% max(sum(y * column) / sum(column^2), 0, na.rm = TRUE)
    list(at = at, shape = shape, top = height, errors = y - height * column)
  }
  sse <- function(line) sum(line$errors^2)
  span <- max(x) - min(x)
  steep <- 2^(-1:7) / span
  middles <- middle %||% near[1] %||% (min(x) + span * seq(-0.25, 1.5, by = 0.07))
  slopes <- slope %||% near[2] %||% c(-steep, steep)
  starts <- Map(c, rep(middles, length(slopes)), rep(slopes, each = length(middles)))
  if (length(starts) > 4) {
    starts <- starts[order(vapply(starts, function(at) sse(regress(at)), 0))[1:4]]
  }
  free <- c(is.null(middle), is.null(slope))
  lines <- lapply(starts, function(start) {
    line_at <- function(values) regress(replace(start, free, values))
    if (!any(free)) {
      return(regress(start))
    }
    line_at(least_squares(function(values) line_at(values)$errors, start[free])$par)
  })
  line <- lines[[which.min(vapply(lines, sse, 0))]]
  # As the middle runs off past the data, the curve becomes an exponential.
  unbounded <- if (is.null(top) && free[1]) {
    solve_exponential(points, rate = if (!free[2]) -slope)$sse
  }
  trouble <- if (isTRUE(unbounded <= sse(line) * (1 + 1e-7))) {
    "the data never level off"
  } else if (any(free) && sum(line$shape > 1e-4 & line$shape < 1 - 1e-4) < sum(free)) {
    "the data are flat, or jump in one step"
  }
  list(coef = c(line$top, line$at), sse = min(sse(line), unbounded), trouble = trouble)
}

# Levenberg-Marquardt. Callers judge the result, so its own warning is not needed.
least_squares <- function(misfit, start, ..., tolerance = 1e-14, iterations = 200) {
  suppressWarnings(minpack.lm::nls.lm(
    start,
    fn = misfit, ...,
    control = minpack.lm::nls.lm.control(
      ftol = tolerance, ptol = tolerance, maxiter = iterations, maxfev = 1e4
    )
  ))
}

# The optimum within bounds is the free one, or has some coefficients on a bound.
# So try every such set, and keep the best that respects the rest.
solve_within <- function(solve, fixed, lower, upper) {
  solve_at <- function(set) {
    fit <- solve(set)
    fit$coef[names(set)] <- set
    c(fit, list(held = names(set)))
  }
  free <- solve_at(fixed)
  inside <- isTRUE(all(free$coef[names(lower)] > lower, free$coef[names(upper)] < upper))
  if (length(lower) + length(upper) == 0 || inside && length(free$trouble) == 0) {
    return(free)
  }
  sets <- list(fixed)
  for (name in setdiff(union(names(lower), names(upper)), names(fixed))) {
    bounds <- c(lower[names(lower) == name], upper[names(upper) == name])
    pinned <- lapply(seq_along(bounds), function(i) lapply(sets, c, bounds[i]))
    sets <- c(sets, unlist(pinned, recursive = FALSE))
  }
  fits <- c(list(free), lapply(sets[-1], solve_at))
  bounds <- c(lower, upper)
  within <- vapply(fits, function(fit) {
    isTRUE(all(fit$coef[names(lower)] >= lower, fit$coef[names(upper)] <= upper)) &&
      !any(fit$coef[names(bounds)] == bounds & !names(bounds) %in% fit$held)
  }, NA)
  if (!any(within)) {
    return(c(fits[[1]][c("coef", "sse")], trouble = "no curve fits within the bounds"))
  }
  fits[within][[which.min(vapply(fits[within], `[[`, 0, "sse"))]]
}
