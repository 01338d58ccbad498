# The search behind fit_year_classes(). It alternates a step of Fisher scoring on the
# coefficients, `beta`, with new estimates of the spreads.

# The estimates, and all that a forecast needs.
solve_year_classes <- function(records, full_age) {
  cells <- age_cells(records)
  layout <- year_class_layout(cells, records$plus, full_age)
  problem <- c(
    year_class_design(layout, cells$year, cells$age),
    list(count = cells$count * cells$worth, offset = cell_offsets(cells))
  )
  spreads <- year_class_spreads
  beta <- first_coefficients(problem)
  for (round in 1:200) {
    state <- score_year_classes(problem, beta, spreads)
    beta <- state$beta
    tuned <- if (state$gain < 10) tune_year_classes(problem, state, spreads) else spreads
    settled <- state$gain < 1e-3 && max(abs(log(tuned / spreads))) < 0.005
    if (settled) break
    spreads <- tuned
  }
  new_fit(list(
    records = records, cells = cells, layout = layout, beta = beta, spreads = spreads,
    covariance = `dimnames<-`(state$covariance, list(names(beta), names(beta))),
    freedom = sum(state$freedom), settled = settled,
    fitted = exp(cell_catches(problem, beta)$link + problem$offset) / cells$worth
  ), "year_class_fit")
}

# The log of what multiplies a cell's catch. Unknown efforts are about the usual one.
cell_offsets <- function(cells) {
  effort <- log(cells$effort)
  log(cells$worth) + replace(effort - mean(effort, na.rm = TRUE), is.na(effort), 0)
}

# The negative binomial's, for counts that need not be whole.
count_log_density <- function(count, mean, size) {
  lgamma(count + size) - lgamma(size) - lgamma(count + 1) - size * log1p(mean / size) +
    count * log(pmax(mean, 1e-300) / (size + mean))
}

# A weighted regression of the log catches, with any plus group taken as one age.
first_coefficients <- function(problem) {
  x <- problem$x[!duplicated(problem$cell), ]
  count <- problem$count + 0.2
  weight <- count / (1 + count * year_class_spreads[["scatter"]]^2)
  precision <- diag(term_spreads(problem$term, year_class_spreads)^-2)
  information <- crossprod(x * sqrt(weight)) + precision
  solve(information, crossprod(x, weight * (log(count) - problem$offset)), tol = 0)[, 1]
}

# One step, with the `gain` that it promised, and each coefficient's `freedom`: how far
# the data, not the prior, determine it.
score_year_classes <- function(problem, beta, spreads) {
  sd <- term_spreads(problem$term, spreads)
  size <- spreads[["scatter"]]^-2
  misfit <- function(beta) {
    mean <- exp(cell_catches(problem, beta)$link + problem$offset)
    sum((beta / sd)^2) / 2 - sum(count_log_density(problem$count, mean, size))
  }
  now <- cell_catches(problem, beta)
  mean <- exp(now$link + problem$offset)
  damping <- size / (size + mean)
  slopes <- now$slopes * sqrt(mean * damping)
  covariance <- chol2inv(chol(crossprod(slopes) + diag(sd^-2)))
  gradient <- drop(crossprod(now$slopes, (problem$count - mean) * damping)) - beta / sd^2
  step <- drop(covariance %*% gradient)
  gain <- sum(step * gradient)
  before <- misfit(beta)
  for (halving in 1:40) {
    if (isTRUE(before - misfit(beta + step) >= sum(step * gradient) / 4)) break
    step <- step / 2
  }
  list(
    beta = beta + step, gain = gain, covariance = covariance, slopes = slopes,
    freedom = 1 - diag(covariance) / sd^2
  )
}

# Each spread is its term's sum of squares over its freedom (Laplace's approximation).
# So is the scatter, from the part of each error that is not that of counting.
tune_year_classes <- function(problem, state, spreads) {
  size <- spreads[["scatter"]]^-2
  mean <- exp(cell_catches(problem, state$beta)$link + problem$offset)
  leverage <- rowSums((state$slopes %*% state$covariance) * state$slopes)
  squares <- c(
    rowsum(state$beta^2, problem$term)[, 1],
    scatter = sum(((problem$count - mean) / (size + mean))^2)
  )
  freedom <- c(
    rowsum(state$freedom, problem$term)[, 1], scatter = sum(mean / (size + mean) * (1 - leverage))
  )
  sqrt((squares[names(spreads)] + year_class_spreads^2) / (freedom[names(spreads)] + 1))
}

# Draws of the coefficients of a design. Those that the fit lacks are of years to come.
draw_coefficients <- function(fit, design, draws = 1000) {
  names <- colnames(design$x)
  fitted <- intersect(names, names(fit$beta))
  beta <- fixed_normals(length(names), draws, 1)
  rownames(beta) <- names
  drawn <- fit$beta[fitted] + crossprod(chol(fit$covariance[fitted, fitted]), beta[fitted, ])
  beta <- beta * term_spreads(design$term, fit$spreads)
  beta[fitted, ] <- drawn
  beta
}
