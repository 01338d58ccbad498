# Fits groups that have some coefficients in common. For any value of those, each
# group's own solver finds the rest, so only the shared ones are searched.

check_shared <- function(frame, terms, fixed) {
  shared <- frame$input$values$shared
  if (is.null(shared) || identical(shared, character())) {
    return(character())
  }
  shared <- check_choices(shared, names(terms), "shared")
  if (is.null(frame$keys)) fail("{.arg shared} needs {.arg by}, to say which groups share.")
  intersect(names(terms), setdiff(shared, names(fixed)))
}

fit_shared <- function(frame, unsolved, shared, cure) {
  results <- setNames(attempt_groups(frame, unsolved), group_names(frame$keys))
  repeat {
    live <- !vapply(results, inherits, NA, "error")
    if (!any(live)) new_grouped_fit(frame, results)
    fits <- on_common_footing(results[live], shared)
    best <- solve_shared(fits, lapply(fits, `[[`, "weights"), shared, shared_starts(fits, shared))
    troubles <- lapply(best$each, `[[`, "trouble")
    if (all(lengths(troubles) == 0)) break
    results[live][lengths(troubles) > 0] <- lapply(unlist(troubles), function(trouble) {
      tryCatch(no_optimum(trouble, cure), riverpop_error = identity)
    })
  }
  if (length(best$trouble) > 0) no_optimum(best$trouble, cure)
  fits <- Map(function(fit, own) {
    own$held <- c(setdiff(own$held, shared), best$held)
    fit$common <- shared
    with_solution(fit, own)
  }, fits, best$each)
  joint <- add_joint_errors(fits, shared)
  results[live] <- each_group(joint$fits, group_labels(frame$keys)[live], function(fit) {
    tell_of_bounds(setdiff(fit$held, names(fit$fixed)))
    warn_if_doubtful(fit)
  })
  fit <- new_grouped_fit(frame, results, shared)
  fit$vcov <- joint$vcov
  fit$optimism <- joint$optimism
  fit
}

# Gives the groups the one scale of weights, and of errors, that a joint fit needs.
on_common_footing <- function(fits, shared) {
  fish <- sum(vapply(fits, count_fish, 0))
  free <- setdiff(curve_terms(fits[[1]]), names(fits[[1]]$fixed))
  count <- sum(ifelse(free %in% shared, 1, length(fits)))
  if (fish <= count) {
    fail(
      "{.arg data} has {count_of(fish, 'observation')}: too few to fit {count} coefficient{?s}.",
      i = "Add data, or name more in {.arg shared}."
    )
  }
  lapply(fits, function(fit) {
    if (is_a(fit, "tag_growth_fit")) fit$inflation <- fish / (fish - count)
    fit
  })
}

# One fit with the rows of all.
pool_fits <- function(fits) {
  pooled <- fits[[1]]
  for (name in intersect(c("x", "y", "weights", "years"), names(pooled))) {
    pooled[[name]] <- unlist(lapply(fits, `[[`, name), use.names = FALSE)
  }
  pooled
}

# The shared coefficients of one curve through all, and their median over groups.
shared_starts <- function(fits, shared) {
  solve <- function(fit) solve_curve(fit, fit$weights)
  alone <- Filter(function(best) length(best$trouble) == 0, lapply(fits, solve))
  starts <- list(
    solve(pool_fits(fits))$coef[shared],
    vapply(shared, function(name) {
      stats::median(vapply(alone, function(best) best$coef[[name]], 0))
    }, 0)
  )
  Filter(function(start) all(is.finite(start)), starts)
}

# As solve_curve(), for the shared coefficients. `each` has the groups' solutions.
solve_shared <- function(fits, weights, shared, starts) {
  if (length(starts) == 0) {
    return(list(trouble = "the data cannot pin down the shared coefficients"))
  }
  bounds <- lapply(fits[[1]][c("lower", "upper")], function(ends) ends[names(ends) %in% shared])
  fits <- lapply(fits, function(fit) {
    fit[names(bounds)] <- lapply(fit[names(bounds)], function(ends) ends[!names(ends) %in% shared])
    fit
  })
  solve_within(function(fixed) {
    ends <- lapply(starts, function(start) {
      start[names(fixed)] <- fixed
      descend_shared(fits, weights, start, setdiff(shared, names(fixed)))
    })
    ends[[which.min(vapply(ends, `[[`, 0, "sse"))]]
  }, numeric(), bounds$lower, bounds$upper)
}

# Gauss-Newton steps in the `free` ones of `values`, halved until they help.
# Positive coefficients move by their logarithms.
descend_shared <- function(fits, weights, values, free) {
  at <- function(values) {
    each <- Map(function(fit, own) solve_curve(fit, own, c(fit$fixed, values)), fits, weights)
    list(coef = values, each = each, sse = sum(vapply(each, `[[`, 0, "sse")))
  }
  best <- at(values)
  if (length(free) == 0) {
    return(best)
  }
  logged <- fits[[1]]$terms[free] == "positive"
  for (iteration in 1:100) {
    move <- shared_step(fits, weights, best$each, free)
    if (!isTRUE(move$gain > 1e-13)) break
    step <- ifelse(logged, move$step / best$coef[free], move$step)
    step <- step / max(abs(step[logged]), 1)
    for (halving in 0:12) {
      now <- best$coef[free]
      trial <- at(replace(best$coef, free, ifelse(logged, now * exp(step), now + step)))
      if (trial$sse < best$sse) break
      step <- step / 2
    }
    if (trial$sse >= best$sse) break
    best <- trial
  }
  if (!isTRUE(move$gain < 1e-6)) best$trouble <- "the data cannot pin down the shared coefficients"
  best
}

# The step, once each group's own coefficients have made up for what they can, and
# the share of the squared error that it would `gain`.
shared_step <- function(fits, weights, each, free) {
  parts <- Map(function(fit, weights, best) {
    if (!is.finite(best$sse) || !all(is.finite(best$coef))) {
      return(NULL)
    }
    fit$coefficients <- best$coef
    local <- linearise(fit, c(free, setdiff(names(fit$terms), best$held)), weights)
    columns <- cbind(local$errors, local$slopes[, seq_along(free), drop = FALSE])
    if (!all(is.finite(local$slopes), is.finite(columns))) {
      return(NULL)
    }
    own <- local$slopes[, -seq_along(free), drop = FALSE]
    list(
      size = colSums(columns^2), level = sum(weights * on_fit_scale(fit, fit$y)^2),
      rest = if (ncol(own) > 0) stats::.lm.fit(own, columns, tol = 1e-10)$residuals else columns
    )
  }, fits, weights, each)
  parts <- Filter(Negate(is.null), parts)
  total <- function(name) Reduce(`+`, lapply(parts, `[[`, name))
  rest <- do.call(rbind, lapply(parts, `[[`, "rest"))
  if (is.null(rest) || any(colSums(rest^2)[-1] <= 1e-16 * total("size")[-1])) {
    return(list(gain = NA))
  }
  slopes <- rest[, -1, drop = FALSE]
  step <- drop(pseudo_inverse(slopes) %*% rest[, 1])
  # The floor lets data that lie exactly on their curves settle too.
  list(step = step, gain = sum((slopes %*% step)^2) / (total("size")[1] + 1e-9 * total("level")))
}

# The `vcov` of all the coefficients, and the `fits` with their parts of it.
add_joint_errors <- function(fits, shared) {
  terms <- group_terms(fits, shared)
  own <- Map(function(fit, names) names[free_terms(fit)], fits, terms)
  free <- unique(unlist(own, use.names = FALSE))
  locals <- lapply(fits, function(fit) linearise(fit, free_terms(fit)))
  stratified <- !is.null(fits[[1]]$strata)
  information <- zero_vcov(free)
  for (i in seq_along(fits)) {
    at <- own[[i]]
    information[at, at] <- information[at, at] +
      if (stratified) design_curvature(fits[[i]], locals[[i]]) else crossprod(locals[[i]]$slopes)
  }
  spreads <- unlist(lapply(terms, function(names) names[names(names) == "sd"]))
  df <- sum(vapply(fits, `[[`, 0, "nobs")) - length(setdiff(free, spreads))
  sigma <- if (!by_likelihood(fits[[1]])) sqrt(sum(vapply(fits, `[[`, 0, "deviance")) / df)
  vcov <- zero_vcov(unique(unlist(terms, use.names = FALSE)))
  if (length(free) > 0) {
    inverse <- `dimnames<-`(invert_scaled(information), dimnames(information))
    vcov[free, free] <- if (stratified) {
      joint_design_variance(fits, locals, own, inverse)
    } else {
      inverse * (sigma %||% 1)^2
    }
  }
  list(
    vcov = vcov, optimism = if (stratified) sum(information * vcov[free, free]),
    fits = Map(function(fit, names) {
      fit$vcov <- `dimnames<-`(vcov[names, names], rep(list(names(names)), 2))
      fit$df <- df
      fit$sigma <- sigma
      fit
    }, fits, terms)
  )
}

joint_design_variance <- function(fits, locals, own, inverse) {
  slopes <- do.call(rbind, Map(function(local, at) {
    wide <- matrix(0, nrow(local$slopes), ncol(inverse), dimnames = list(NULL, colnames(inverse)))
    wide[, at] <- local$slopes
    wide
  }, locals, own))
  errors <- unlist(lapply(locals, `[[`, "errors"), use.names = FALSE)
  strata <- stack_rows(lapply(fits, `[[`, "strata"))
  design_variance(strata, list(slopes = slopes, errors = errors), slopes %*% inverse)
}
