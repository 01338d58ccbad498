# Finds least-squares optima with no starting values.
#
# Each curve is linear in all but one or two coefficients. Those are searched on
# a grid wide enough to reach the curve's limiting shapes, with the linear ones
# solved exactly at every point. If a limit fits best, there is no finite optimum.
#
# A solver takes `points` (x, y, w) and `fixed` coefficients. It returns `coef`
# and `sse`, and `trouble` if that best fit is only a limit.

# Rows with the same x act as one, at their mean y.
distinct_points <- function(x, y, w) {
  kept <- w > 0
  sums <- rowsum(cbind(w, w * y)[kept, , drop = FALSE], match(x, x)[kept], reorder = FALSE)
  list(x = unique(x[kept]), y = unname(sums[, 2] / sums[, 1]), w = unname(sums[, 1]))
}

# Regresses y on each column of `shapes` in turn. The slope is `slope` if given,
# and otherwise at least 0.
best_multiples <- function(shapes, y, w, intercept = FALSE, slope = NULL) {
  size <- length(y)
  centre <- if (intercept) colSums(w * shapes) / sum(w) else numeric(ncol(shapes))
  level <- if (intercept) sum(w * y) / sum(w) else 0
  shapes <- shapes - rep(centre, each = size)
  slope <- slope %||% pmax(
    colSums(w * (y - level) * shapes) / colSums(w * shapes^2), 0,
    na.rm = TRUE
  )
  sse <- colSums(w * (y - level - shapes * rep(slope, each = size))^2)
  list(slope = slope, intercept = level - slope * centre, sse = replace(sse, !is.finite(sse), Inf))
}

# Minimises `sse`, a vectorised function, over the span of `grid`. `end` is 1 or
# 2 if the first or last grid value does as well as any.
search_grid <- function(sse, grid) {
  if (length(grid) == 1) {
    return(list(at = grid, end = 0))
  }
  values <- sse(grid)
  inner <- seq_along(grid)[-c(1, length(grid))]
  dips <- inner[values[inner] < values[inner - 1] & values[inner] <= values[inner + 1]]
  found <- vapply(utils::head(dips[order(values[dips])], 3), function(i) {
    # optimize() is only precise relative to its argument, so centre that on 0.
    finite <- function(step) min(sse(grid[i] + step), .Machine$double.xmax)
    grid[i] + stats::optimize(finite, grid[i + c(-1, 1)] - grid[i], tol = 1e-11)$minimum
  }, 0)
  candidates <- c(grid[c(1, length(grid))], found)
  best <- which.min(sse(candidates) * c(1, 1, rep(1 + 1e-9, length(found))))
  list(at = candidates[best], end = if (best <= 2) best else 0)
}

held <- function(fixed, name) {
  if (name %in% names(fixed)) fixed[[name]]
}

solve_growth <- function(points, fixed) {
  linf <- held(fixed, "linf")
  t0 <- held(fixed, "t0")
  youngest <- min(points$x)
  since <- points$x - (t0 %||% youngest)
  # Length is intercept + slope * shape. With linf held, it is linf + slope * shape.
  regress <- function(log_k) {
    rise <- -expm1(-outer(since, exp(log_k)))
    if (is.null(linf) || !is.null(t0)) {
      return(best_multiples(rise, points$y, points$w, intercept = is.null(t0), slope = linf))
    }
    best_multiples(rise - 1, points$y - linf, points$w)
  }
  gaps <- diff(sort(unique(c(0, since))))
  grid <- log(
    held(fixed, "k") %||% exp(seq(log(1e-5 / sum(gaps)), log(25 / min(gaps)), length.out = 150))
  )
  best <- search_grid(function(log_k) regress(log_k)$sse, grid)
  line <- regress(best$at)
  k <- exp(best$at)
  linf <- linf %||% (line$intercept + line$slope)
  trouble <- if (line$slope == 0 || linf <= 0) {
    "length does not rise with age towards `linf`"
  } else {
    c("growth never levels off", "growth is complete by the second age")[best$end]
  }
  t0 <- t0 %||% (youngest + log(max(line$slope / linf, 0)) / k)
  list(coef = c(linf = linf, k = k, t0 = t0), sse = line$sse, trouble = trouble)
}

# y = scale * exp(rate * x). `scale` and `rate` are NULL unless held.
solve_exponential <- function(points, scale = NULL, rate = NULL) {
  x <- points$x
  regress <- function(rates) {
    # Measured from the end where the curve is highest, nothing overflows.
    from <- if (is.null(scale)) ifelse(rates > 0, max(x), min(x)) else 0 * rates
    line <- best_multiples(
      exp(outer(x, rates) - rep(from * rates, each = length(x))), points$y, points$w,
      slope = scale
    )
    list(scale = line$slope * exp(-from * rates), sse = line$sse)
  }
  span <- max(diff(range(x)), 1e-9)
  steepest <- min(30 / min(diff(sort(x)), span), 1e5 / span)
  steps <- exp(seq(log(0.02 / span), log(steepest), length.out = 60))
  best <- search_grid(function(rates) regress(rates)$sse, rate %||% c(-rev(steps), 0, steps))
  line <- regress(best$at)
  collapsed <- best$end > 0 || !in_domain(line$scale, "positive")
  list(
    coef = c(line$scale, best$at), sse = line$sse,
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
  span <- diff(range(x))
  regress <- function(middles, slopes) {
    shapes <- stats::plogis(outer(x, middles, `-`) * rep(-slopes, each = length(x)))
    c(best_multiples(shapes, points$y, points$w, slope = top), list(shapes = shapes))
  }
  steep <- 2^(-1:7) / span
  starts <- expand.grid(
    middle = middle %||% near[1] %||% (min(x) + span * seq(-0.25, 1.5, by = 0.07)),
    slope = slope %||% near[2] %||% c(-steep, steep)
  )
  free <- c(is.null(middle), is.null(slope))
  ends <- lapply(utils::head(order(regress(starts$middle, starts$slope)$sse), 4), function(row) {
    at <- function(values) replace(c(starts$middle[row], starts$slope[row]), free, values)
    misfit <- function(values) {
      line <- regress(at(values)[1], at(values)[2])
      sqrt(points$w) * (points$y - line$slope * drop(line$shapes))
    }
    if (any(free)) at(least_squares(misfit, unlist(starts[row, free]))$par) else at(numeric())
  })
  lines <- lapply(ends, function(end) regress(end[1], end[2]))
  best <- which.min(vapply(lines, `[[`, 0, "sse"))
  line <- lines[[best]]
  # As the middle runs off past the data, the curve becomes an exponential.
  unbounded <- if (is.null(top) && free[1]) {
    solve_exponential(points, rate = if (!free[2]) -slope)$sse
  }
  trouble <- if (isTRUE(unbounded <= line$sse * (1 + 1e-7))) {
    "the data never level off"
  } else if (any(free) && sum(line$shapes > 1e-4 & line$shapes < 1 - 1e-4) < sum(free)) {
    "the data are flat, or jump in one step"
  }
  list(coef = c(line$slope, ends[[best]]), sse = min(line$sse, unbounded), trouble = trouble)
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
  sets <- list(fixed)
  for (name in setdiff(union(names(lower), names(upper)), names(fixed))) {
    bounds <- c(lower[names(lower) == name], upper[names(upper) == name])
    pinned <- lapply(seq_along(bounds), function(i) lapply(sets, c, bounds[i]))
    sets <- c(sets, unlist(pinned, recursive = FALSE))
  }
  fits <- lapply(sets, function(set) {
    fit <- solve(set)
    fit$coef[names(set)] <- set
    c(fit, list(held = names(set)))
  })
  within <- vapply(fits, function(fit) {
    isTRUE(all(fit$coef[names(lower)] >= lower, fit$coef[names(upper)] <= upper))
  }, NA)
  if (!any(within)) {
    return(c(fits[[1]][c("coef", "sse")], trouble = "no curve fits within the bounds"))
  }
  fits[within][[which.min(vapply(fits[within], `[[`, 0, "sse"))]]
}
