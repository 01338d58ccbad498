# The binomial fits behind fit_maturity(). They take and give what the solvers of
# fit-profile.R do, with the deviance as `sse`.

# The log odds of maturity are slope * (middle - x). Either is NULL unless held.
solve_maturity <- function(points, middle = NULL, slope = NULL) {
  x <- points$x
  trouble <- maturity_trouble(x[points$y > 0], x[points$y < 1], middle, slope)
  if (is.null(slope)) {
    centre <- middle %||% mean(x)
    line <- suppressWarnings(stats::glm.fit(
      cbind(x - centre, if (is.null(middle)) 1), points$y, points$w,
      family = stats::quasibinomial(), control = list(epsilon = 1e-12, maxit = 50)
    ))$coefficients
    slope <- -line[[1]]
    middle <- middle %||% (centre + line[[2]] / slope)
  } else if (is.null(middle)) {
    excess <- function(at) sum(points$w * (points$y - stats::plogis(slope * (at - x))))
    middle <- if (is.null(trouble) && slope != 0) {
      stats::uniroot(excess, range(x) + c(-40, 40) / abs(slope), tol = 1e-12)$root
    } else {
      NA
    }
  }
  sse <- maturity_deviance(points, slope * (middle - x))
  flat <- !is.finite(sse) || abs(slope * middle) > 0 && abs(middle) > 1e8 * max(x)
  list(
    coef = c(middle, slope), sse = if (flat) Inf else sse,
    trouble = trouble %||% if (flat) "the share mature does not change"
  )
}

# `odds` are the log odds of the plain logistic curve, which is then scaled to `top`.
maturity_deviance <- function(points, odds, top = 1) {
  link <- scaled_odds(odds, top)
  -2 * sum(points$w * (
    points$y * stats::plogis(link, log.p = TRUE) +
      (1 - points$y) * stats::plogis(-link, log.p = TRUE)
  ))
}

# The log odds of `top * plogis(odds)`.
scaled_odds <- function(odds, top) {
  if (all(top == 1)) {
    return(odds)
  }
  log(top) + stats::plogis(odds, log.p = TRUE) - log(pmax(1 - top * stats::plogis(odds), 1e-300))
}

# As solve_maturity(), for a curve that levels off at `top`. If the best top is 1,
# this gives no fit, and leaves that to the bound.
solve_plateau <- function(points, middle = NULL, slope = NULL, top = NULL) {
  if (isTRUE(top == 1)) {
    best <- solve_maturity(points, middle, slope)
    return(replace(best, "coef", list(c(best$coef, 1))))
  }
  none <- list(coef = c(NA, NA, 2), sse = Inf, trouble = "the share mature does not level off")
  if (isTRUE(top > 1)) {
    return(none)
  }
  # The search is in units of the data's span.
  span <- max(max(points$x) - min(points$x), 1e-9)
  unit <- c(span, 1 / span, 1)
  x <- points$x / span
  given <- c(middle %||% NA, slope %||% NA, top %||% NA) / unit
  free <- is.na(given)
  all_of <- function(values) replace(given, free, values)
  misfit <- function(p) maturity_deviance(points, p[2] * (p[1] - x), p[3])
  gradient <- function(p) {
    odds <- p[2] * (p[1] - x)
    share <- p[3] * stats::plogis(odds)
    pull <- -2 * points$w * (points$y - share) / pmax(1 - share, 1e-300)
    rise <- pull * stats::plogis(-odds)
    c(sum(rise) * p[2], sum(rise * (p[1] - x)), sum(pull) / p[3])
  }
  # The rise starts near the smallest mature fish.
  mature <- cumsum(points$w * points$y) / sum(points$w * points$y)
  ends <- lapply(if (any(free) && !anyNA(mature)) c(0.05, 0.3), function(share) {
    all_of(stats::nlminb(
      c(x[which.max(mature >= share)], -15, 0.8)[free], function(values) misfit(all_of(values)),
      function(values) gradient(all_of(values))[free],
      scale = c(10, 0.1, 5)[free], lower = c(-Inf, -1e4, 1e-3)[free],
      upper = c(Inf, 1e4, 1 - 1e-7)[free], control = list(rel.tol = 1e-14, iter.max = 300)
    )$par)
  })
  p <- if (length(ends) > 0) ends[[which.min(vapply(ends, misfit, 0))]] else given
  if (anyNA(p) || p[3] > 1 - 1e-5 * free[3]) {
    return(none)
  }
  rising <- sum(stats::dlogis(p[2] * (p[1] - x)) > 1e-4)
  list(
    coef = p * unit, sse = misfit(p),
    trouble = if (rising < sum(free[1:2])) "the share mature is flat, or rises in one step"
  )
}

maturity_trouble <- function(mature, immature, middle, slope) {
  apart <- function(low, high) max(low, middle, -Inf) <= min(high, middle, Inf)
  if (is.null(middle) && min(length(mature), length(immature)) == 0) {
    paste(if (length(mature) == 0) "no" else "every", "fish is mature")
  } else if (is.null(slope) && (apart(immature, mature) || apart(mature, immature))) {
    "mature and immature fish do not overlap, so the curve is a step"
  }
}
