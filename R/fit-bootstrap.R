# Bootstraps any fit. Each resample has its own streams from the core, so workers
# never touch R's generator and cannot change the result.

# A matrix of coefficients, with a row for each resample that had an optimum.
bootstrap_fit <- function(fit, replicates) {
  vcov(fit)
  fit <- for_resampling(fit)
  shared <- list(
    fit = fit, model = fit[["model"]], seed = draw_seed(), threads = fit[["threads"]] %||% 1L
  )
  batches <- split_evenly(replicates, min(replicates, 100))
  refits <- do.call(rbind, map_tasks(batches, resample_batch, shared, "Resampling"))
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
    fit$joint <- joint_layout(fit)
  } else {
    fit$data <- fit$data[intersect(c("lower", "upper"), names(fit$data))]
  }
  if (!is.null(fit[["terms"]])) fit$distinct <- solver_values(fit)
  if (!is.null(fit[["strata"]])) fit$plan <- strata_plan(fit$strata)
  fit[c("formula", "input")] <- list(NULL)
  fit
}

resample_batch <- function(replicates, shared, progress) {
  do.call(rbind, lapply(replicates, function(replicate) {
    seed <- shared$seed
    draw <- function(count) {
      uniform <- core_uniforms(seed, replicate, count)
      # The next call gets a stream of its own.
      seed <<- (seed + c(2654435769, 1013904243)) %% 2^32
      uniform
    }
    resample_fit(shared$fit, draw, shared$threads)
  }))
}

# The coefficients of one resample, or NA if it has no optimum. `draw(count)` gives
# uniform numbers.
resample_fit <- function(fit, draw, threads) {
  UseMethod("resample_fit")
}

#' @export
resample_fit.riverpop_fit <- function(fit, draw, threads) {
  if (is.null(fit$distinct)) fail("This fit ({fit$title}) has no bootstrap.")
  kind <- class(fit)[1]
  # Fields are found much sooner without a class.
  fit <- unclass(fit)
  fixed <- c(fit$fixed, draw_common(fit, draw))
  fit <- resample_rows(fit, draw, kind)
  best <- solve_curve(fit, fit$weights, fixed, kind)
  if (length(best$trouble) > 0) NA * fit$coefficients else best$coef
}

#' @export
resample_fit.riverpop_age_key <- function(fit, draw, threads) {
  key_counts(fit, resample_counts(fit$weights, draw))$by_age
}

#' @export
resample_fit.riverpop_catch_curve <- function(fit, draw, threads) {
  resample <- if (fit$method == "chapman_robson") resample_chapman_robson else resample_line
  resample(fit, draw)
}

# Groups with shared coefficients are refitted together.
#' @export
resample_fit.riverpop_grouped_fit <- function(fit, draw, threads) {
  fits <- lapply(fit$fits, resample_rows, draw)
  near <- if (!is.null(fit$joint)) solve_nearby(fit$joint, fits)
  if (!is.null(near)) {
    return(near)
  }
  best <- solve_shared(fits, lapply(fits, `[[`, "weights"), fit$shared, list(coef(fit)[fit$shared]))
  if (length(c(best$trouble, unlist(lapply(best$each, `[[`, "trouble")))) > 0) {
    return(NA * coef(fit))
  }
  flatten_groups(fit, lapply(best$each, `[[`, "coef"))
}

# The fit with its fish redrawn, as changed weights.
resample_rows <- function(fit, draw, kind = class(fit)[1]) {
  if (!is.null(fit$plan)) {
    fit$weights <- resample_strata(fit$plan, draw)
  } else if (!is.null(fit$padding)) {
    fit$weights[!fit$padding] <- resample_counts(fit$weights[!fit$padding], draw)
  } else if (kind == "riverpop_maturity_fit") {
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
  if (total == length(counts) && all(counts == 1)) {
    return(tabulate(draw(total) * total + 1, total))
  }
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

# The groups of a joint fit as one, with the coefficient that each row has for each
# term. NULL if there are too many for one regression to be the quick way.
joint_layout <- function(fit) {
  if (length(coef(fit)) > 30) {
    return(NULL)
  }
  pooled <- pool_fits(fit$fits)
  group <- rep(seq_along(fit$fits), lengths(lapply(fit$fits, `[[`, "x")))
  names <- do.call(rbind, group_terms(fit$fits, fit$shared))[group, , drop = FALSE]
  terms <- setdiff(names(pooled$terms), names(pooled$fixed))
  index <- apply(names, 2, match, names(coef(fit)), simplify = FALSE)
  term_of <- flatten_groups(fit, lapply(fit$fits, function(one) names(one$terms)))
  free <- which(term_of %in% terms)
  lowest <- ifelse(pooled$terms[term_of] == "positive", 0, -Inf)
  lowest <- pmax(lowest, pooled$lower[term_of], na.rm = TRUE)
  list(
    pooled = pooled, start = coef(fit), index = index, terms = terms, free = free,
    column = match(term_of[free], terms),
    mask = vapply(free, function(i) as.double(index[[term_of[i]]] == i), as.double(group)),
    lowest = lowest, highest = pmin(pooled$upper[term_of], Inf, na.rm = TRUE)
  )
}

# A resample's optimum is near the fit's, and plain Gauss-Newton steps reach it.
# NULL if they do not, or leave the bounds.
solve_nearby <- function(joint, fits) {
  pooled <- joint$pooled
  pooled$y <- unlist(lapply(fits, `[[`, "y"), use.names = FALSE)
  weights <- unlist(lapply(fits, `[[`, "weights"), use.names = FALSE)
  values <- unname(joint$start)
  for (iteration in 1:20) {
    pooled$coefficients <- lapply(joint$index, function(index) values[index])
    local <- linearise(pooled, joint$terms, weights)
    slopes <- local$slopes[, joint$column, drop = FALSE]
    # Tagged fish have two rows each.
    slopes <- slopes * joint$mask[rep_len(seq_along(weights), nrow(slopes)), , drop = FALSE]
    line <- if (is.finite(sum(slopes, local$errors))) stats::.lm.fit(slopes, local$errors)
    if (!isTRUE(line$rank == ncol(slopes))) break
    values[joint$free] <- values[joint$free] + line$coefficients
    if (any(values <= joint$lowest | values >= joint$highest)) break
    # The step just taken was under a hundredth of a standard error.
    if (sum(line$effects[seq_len(line$rank)]^2) < 1e-4 * mean(line$residuals^2)) {
      return(setNames(values, names(joint$start)))
    }
  }
  NULL
}
