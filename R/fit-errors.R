# Residuals and standard errors of the curve fits.

with_solution <- function(fit, best) {
  fit$coefficients <- best$coef
  fit$held <- best$held
  fit$fitted <- fit_curve(fit, fit$x)
  fit$residuals <- on_fit_scale(fit, fit$y) - on_fit_scale(fit, fit$fitted)
  fit$deviance <- if (is_a(fit, "maturity_fit")) {
    best$sse
  } else {
    sum(fit$weights * fit$residuals^2 / relative_variance(fit))
  }
  fit$nobs <- count_fish(fit)
  fit$df <- fit$nobs - length(setdiff(curve_terms(fit), fit$held))
  fit
}

free_terms <- function(fit) {
  setdiff(names(fit$terms), fit$held)
}

# Whether the fit maximises a likelihood that sets its own spread. The others are
# least squares, and take their spread from the residuals.
by_likelihood <- function(fit) {
  is_a(fit, "maturity_fit") || is_a(fit, "tag_growth_fit")
}

# The standard deviation of one observation, on the fit's scale.
fit_sigma <- function(fit) {
  if (is_a(fit, "tag_growth_fit")) {
    return(fit$coefficients[["sd"]])
  }
  known <- is.finite(fit$df) && fit$df > 0 && !is_a(fit, "maturity_fit") &&
    !identical(fit[["method"]], "chapman_robson")
  fit[["sigma"]] %||% if (known) sqrt(fit$deviance / fit$df) else NA_real_
}

# The curve, on the scale where its errors are symmetric.
fit_link <- function(fit, x, p = fit$coefficients) {
  if (inherits(fit, "riverpop_maturity_fit")) {
    return(scaled_odds(p[["slope"]] * (p[["inflection"]] - x), held(p, "max") %||% 1))
  }
  on_fit_scale(fit, fit_curve(fit, x, p))
}

from_link <- function(fit, link) {
  if (is_a(fit, "maturity_fit")) {
    return(stats::plogis(link))
  }
  if (isTRUE(fit$logged)) (fit$log_base %||% 10)^link else link
}

# The slopes of `at(coefficients)`, with a column for each of `terms`.
coefficient_slopes <- function(fit, terms, at) {
  p <- fit$coefficients
  # Spawners may be counted in billions of eggs, which makes `b` minute.
  small <- if (is_a(fit, "stock_recruit_fit")) 0.01 / max(fit$x) else 1e-4
  columns <- lapply(terms, function(name) {
    step <- 1e-6 * max(abs(p[[name]]), if (fit$terms[[name]] == "real") small)
    up <- down <- p
    up[[name]] <- p[[name]] + step
    down[[name]] <- p[[name]] - step
    (at(up) - at(down)) / (2 * step)
  })
  if (length(terms) == 0) matrix(0, length(at(p)), 0) else do.call(cbind, columns)
}

# The fit near its coefficients, as a linear regression of `errors` on `slopes`.
# For a likelihood, their products are its score and its information.
linearise <- function(fit, terms, weights = fit$weights) {
  slopes <- coefficient_slopes(fit, terms, function(p) fit_link(fit, fit$x, p))
  link <- fit_link(fit, fit$x)
  root <- sqrt(weights)
  if (is_a(fit, "maturity_fit")) {
    spread <- sqrt(pmax(stats::dlogis(link), 1e-300))
    errors <- (fit$y - stats::plogis(link)) / spread
    return(list(slopes = root * spread * slopes, errors = root * errors))
  }
  errors <- on_fit_scale(fit, fit$y) - link
  if (is_a(fit, "tag_growth_fit")) {
    return(linearise_tag_growth(fit, terms, slopes, errors, root))
  }
  list(slopes = root * slopes, errors = root * errors)
}

add_errors <- function(fit) {
  free <- free_terms(fit)
  fit$vcov <- zero_vcov(names(fit$terms))
  if (length(free) == 0) {
    return(fit)
  }
  local <- linearise(fit, free)
  if (is.null(fit$strata)) {
    scale <- if (by_likelihood(fit)) 1 else fit_sigma(fit)^2
    fit$vcov[free, free] <- scale * tcrossprod(pseudo_inverse(local$slopes))
  } else {
    curvature <- design_curvature(fit, local)
    response <- local$slopes %*% invert_scaled(curvature)
    fit$vcov[free, free] <- design_variance(fit$strata, local, response)
    fit$optimism <- sum(curvature * fit$vcov[free, free])
  }
  fit
}

zero_vcov <- function(names) {
  matrix(0, length(names), length(names), dimnames = list(names, names))
}

# (J'J)^-1 J', with columns scaled first, as coefficients differ vastly in size.
# A direction that the data do not see gets a huge entry, not an error.
pseudo_inverse <- function(slopes) {
  size <- pmax(sqrt(colSums(slopes^2)), 1e-30)
  parts <- svd(slopes / rep(size, each = nrow(slopes)))
  parts$v %*% (t(parts$u) / pmax(parts$d, 1e-12)) / size
}

# The inverse of a symmetric matrix, with the same care.
invert_scaled <- function(square) {
  size <- tcrossprod(pmax(sqrt(diag(square)), 1e-30))
  parts <- eigen(square / size, symmetric = TRUE)
  parts$vectors %*% (t(parts$vectors) / pmax(parts$values, 1e-16)) / size
}
