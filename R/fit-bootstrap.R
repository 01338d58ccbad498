# Bootstraps any fit. Each resample has its own streams from the core, so workers
# never touch R's generator and cannot change the result.

# A matrix of coefficients, with a row for each resample that had an optimum.
bootstrap_fit <- function(fit, replicates) {
  vcov(fit)
  fit <- for_resampling(fit)
  shared <- list(
    fit = fit, model = fit[["model"]], seed = draw_seed(), threads = fit[["threads"]] %||% 1L
  )
  refits <- do.call(
    rbind, map_tasks(as.list(seq_len(replicates)), resample_task, shared, "Resampling")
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

# The formula's environment and the data could be large, and are not needed.
for_resampling <- function(fit) {
  if (is_a(fit, "grouped_fit")) {
    fit$fits <- lapply(fit$fits, for_resampling)
  } else {
    fit$data <- fit$data[intersect(c("lower", "upper"), names(fit$data))]
  }
  if (!is.null(fit[["strata"]])) fit$plan <- strata_plan(fit$strata)
  fit[c("formula", "input")] <- list(NULL)
  fit
}

resample_task <- function(replicate, shared, progress) {
  seed <- shared$seed
  draw <- function(count) {
    uniform <- core_uniforms(seed, replicate, count)
    # The next call gets a stream of its own.
    seed <<- (seed + c(2654435769, 1013904243)) %% 2^32
    uniform
  }
  resample_fit(shared$fit, draw, shared$threads)
}

# The coefficients of one resample, or NA if it has no optimum. `draw(count)` gives
# uniform numbers.
resample_fit <- function(fit, draw, threads) {
  UseMethod("resample_fit")
}

#' @export
resample_fit.riverpop_fit <- function(fit, draw, threads) {
  fixed <- c(fit$fixed, draw_common(fit, draw))
  fit <- resample_rows(fit, draw)
  best <- solve_curve(fit, fit$weights, fixed)
  if (length(best$trouble) > 0) NA * coef(fit) else best$coef
}

#' @export
resample_fit.riverpop_age_key <- function(fit, draw, threads) {
  key_counts(fit, resample_counts(fit$weights, draw))$by_age
}

#' @export
resample_fit.riverpop_catch_curve <- function(fit, draw, threads) {
  if (fit$method == "chapman_robson") resample_chapman_robson(fit, draw) else resample_line(fit, draw)
}

# Groups with shared coefficients are refitted together.
#' @export
resample_fit.riverpop_grouped_fit <- function(fit, draw, threads) {
  fits <- lapply(fit$fits, resample_rows, draw)
  best <- solve_shared(fits, lapply(fits, `[[`, "weights"), fit$shared, list(coef(fit)[fit$shared]))
  if (length(c(best$trouble, unlist(lapply(best$each, `[[`, "trouble")))) > 0) {
    return(NA * coef(fit))
  }
  flatten_groups(fit, lapply(best$each, `[[`, "coef"))
}

# The fit with its fish redrawn, as changed weights.
resample_rows <- function(fit, draw) {
  if (!is.null(fit$plan)) {
    fit$weights <- resample_strata(fit$plan, draw)
  } else if (!is.null(fit$padding)) {
    fit$weights[!fit$padding] <- resample_counts(fit$weights[!fit$padding], draw)
  } else if (is_a(fit, "maturity_fit")) {
    counts <- matrix(resample_counts(fit$weights * c(fit$y, 1 - fit$y), draw), ncol = 2)
    fit$weights <- counts[, 1] + counts[, 2]
    fit$y <- counts[, 1] / pmax(fit$weights, 1)
  } else {
    fit$weights <- resample_counts(fit$weights, draw)
  }
  fit
}

# A group taken out of a joint fit lacks the other groups' fish. So the
# coefficients that it shared are drawn from their joint standard errors.
draw_common <- function(fit, draw) {
  if (is.null(fit$common)) {
    return(NULL)
  }
  values <- fit$coefficients[fit$common]
  errors <- sqrt(diag(fit$vcov)[fit$common])
  correlation <- fit$vcov[fit$common, fit$common] / pmax(tcrossprod(errors), 1e-300)
  parts <- eigen(correlation, symmetric = TRUE)
  normal <- sqrt(pmax(parts$values, 0)) * stats::qnorm(draw(length(values)))
  move <- errors * drop(parts$vectors %*% normal)
  logged <- fit$terms[fit$common] == "positive"
  values[] <- ifelse(logged, values * exp(move / values), values + move)
  lowest <- fit$lower[fit$common]
  pmin(pmax(values, lowest, na.rm = TRUE), fit$upper[fit$common], na.rm = TRUE)
}

# Draws as many fish as there are, with replacement. Large counts are drawn by one
# binomial split for each row, so that the cost does not grow with them.
resample_counts <- function(counts, draw) {
  total <- max(round(sum(counts)), 1)
  if (total <= 50 * length(counts)) {
    rows <- findInterval(draw(total) * sum(counts), cumsum(counts)) + 1
    return(tabulate(pmin.int(rows, length(counts)), length(counts)))
  }
  share <- pmin(counts / rev(cumsum(rev(counts))), 1)
  uniform <- draw(length(counts))
  for (row in which(counts > 0)) {
    counts[row] <- stats::qbinom(uniform[row], total, share[row])
    total <- total - counts[row]
  }
  counts
}
