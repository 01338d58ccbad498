# Bootstraps any fit. Each resample has its own stream from the core, so workers
# never touch R's generator and cannot change the result.

# A matrix of coefficients, with a row for each resample that had an optimum.
bootstrap_fit <- function(fit, replicates) {
  vcov(fit)
  # The formula's environment and the data could be large, and are not needed.
  fit[c("formula", "data")] <- list(NULL, fit$data[intersect(c("lower", "upper"), names(fit$data))])
  shared <- list(
    fit = fit, model = fit[["model"]], seed = draw_seed(), threads = fit[["threads"]] %||% 1L
  )
  refits <- do.call(
    rbind, map_tasks(as.list(seq_len(replicates)), resample_fit, shared, "Resampling")
  )
  failed <- !is.finite(rowSums(refits))
  if (sum(!failed) < min(2, replicates)) {
    fail("Too few bootstrap resamples have a finite best fit. Bound or hold a coefficient.")
  }
  if (any(failed)) {
    caution(
      "{sum(failed)} of {replicates} resamples had no finite best fit and were
       left out, so the true uncertainty is greater.",
      i = "Bounds on the fit would keep them in."
    )
  }
  refits[!failed, , drop = FALSE]
}

resample_fit <- function(replicate, shared, progress) {
  fit <- shared$fit
  draw <- function(count) core_uniforms(shared$seed, replicate, count)
  if (is_a(fit, "ipm_fit")) {
    return(resample_ipm_fit(fit, draw, shared$threads))
  }
  if (is_a(fit, "catch_curve")) {
    return(resample_catch_curve(fit, draw))
  }
  real <- !(fit$padding %||% logical(length(fit$x)))
  weights <- replace(fit$weights, real, resample_counts(fit$weights[real], draw))
  if (is_a(fit, "age_key")) {
    return(key_counts(fit, weights)$by_age)
  }
  best <- solve_curve(fit, weights)
  if (length(best$trouble) > 0) NA * coef(fit) else best$coef
}

# Draws as many fish as there are, with replacement. Large counts are drawn by one
# binomial split for each row, so that the cost does not grow with them.
resample_counts <- function(counts, draw) {
  total <- max(round(sum(counts)), 1)
  if (total <= 50 * length(counts)) {
    rows <- findInterval(draw(total) * sum(counts), cumsum(counts)) + 1
    return(tabulate(pmin(rows, length(counts)), length(counts)))
  }
  share <- pmin(counts / rev(cumsum(rev(counts))), 1)
  uniform <- draw(length(counts))
  for (row in which(counts > 0)) {
    counts[row] <- stats::qbinom(uniform[row], total, share[row])
    total <- total - counts[row]
  }
  counts
}
