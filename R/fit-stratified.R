# Growth from a survey in which a set number of fish of each length class were aged.
#
# A fit's `strata` give, for each row, its `fish`, its `class`, and the fish `aged`
# and `measured` in that class. A class may also hold fish that are not in the
# fit: a plus group, or the other sex.

stratify <- function(frame, width) {
  aged <- !is.na(frame$x)
  known <- !is.na(frame$y) & frame$y > 0 & frame$weights > 0
  check_side(frame$y, frame$formula[[2]], "nonnegative", !aged)
  by <- as.list(frame$data)[dividing_columns(frame, known & aged, known & !aged)]
  class <- group_index(c(list(floor(frame$y / width + 1e-9)), by))
  total <- function(rows) as.vector(rowsum(frame$weights * rows, class))[class]
  # A fish from a table of ages stands at least for itself.
  frame$strata <- list(
    fish = frame$weights, class = class, aged = total(known & aged),
    measured = pmax(total(known & in_catch(frame$data)), total(known & aged))
  )
  frame$strata_span_groups <- length(by) < length(frame$keys)
  if (!any(known & !aged)) {
    caution(
      "Every measured fish in {.arg data} has an age, so {.arg stratified} corrects nothing.",
      i = "Give the whole survey, with age {.code NA} for the fish that were only measured."
    )
  }
  fitted <- frame$strata_span_groups | frame$group %in% frame$group[frame$keep]
  report_unaged_classes(frame, known & fitted)
  frame
}

# The columns of `by` that are known as well for unaged fish as for aged ones.
dividing_columns <- function(frame, aged, unaged) {
  by <- names(frame$keys)
  late <- Filter(function(name) {
    unknown <- is_unrecorded(frame$data[[name]])
    share <- function(rows) stats::weighted.mean(unknown[rows], frame$weights[rows])
    isTRUE(share(unaged) > share(aged) + 0.05)
  }, by)
  if (length(late) > 0) {
    tell(
      "{.field {late}} {?is/are} known mainly for the aged fish, so {?its/their} groups share their
       length classes."
    )
  }
  setdiff(by, late)
}

report_unaged_classes <- function(frame, measured) {
  lost <- measured & frame$strata$aged == 0
  if (!any(lost)) {
    return(invisible())
  }
  fish <- sum(frame$weights[lost])
  share <- fish / sum(frame$weights[measured])
  text <- "No aged fish stands for the {count_of(fish, 'measured fish', 'measured fish')}
           ({percent(share)}) in length classes with none."
  if (share > 0.1) {
    caution(text, i = "Check that {.arg stratified} is the width that the crew used, in mm.")
  } else {
    tell(text)
  }
}

# Measured over aged, scaled to sum to the number of aged fish.
design_weights <- function(strata) {
  weights <- strata$fish * strata$measured / strata$aged
  weights * sum(strata$fish) / sum(weights)
}

# Half the curvature of the squared error. Real fish do not follow the curve
# exactly, so its own bending counts, unless that shows no clear minimum.
design_curvature <- function(fit, local) {
  free <- free_terms(fit)
  plain <- crossprod(local$slopes)
  if (length(free) == 0) {
    return(plain)
  }
  p <- as.list(fit$coefficients)
  since <- fit$x - p$t0
  pull <- fit$weights * fit$residuals * exp(-p$k * since)
  cross <- c(sum(pull * since), -p$k * sum(pull), p$linf * sum(pull * (p$k * since - 1)))
  bending <- zero_vcov(names(p))
  bending[upper.tri(bending)] <- bending[lower.tri(bending)] <- cross
  diag(bending) <- -p$linf * c(0, sum(pull * since^2), p$k^2 * sum(pull))
  full <- plain - bending[free, free]
  bends <- eigen(full / tcrossprod(pmax(sqrt(diag(plain)), 1e-30)), TRUE, TRUE)$values
  if (min(bends) > 1e-8) full else plain
}

# The variance of coefficients that move by `response` (a row for each of the
# fit's) times the errors of `local`, from linearise(). It adds the variance of the
# classes' sizes to that of the fish within each. Errors are enlarged for their
# leverage, as a few aged fish may carry much of the weight.
design_variance <- function(strata, local, response) {
  leverage <- rowSums(response * local$slopes) / strata$fish
  pull <- response * local$errors / strata$fish / sqrt(1 - pmin(leverage, 0.9))
  first <- !duplicated(strata$class)
  aged <- strata$aged[first]
  sums <- rowsum(strata$fish * pull, strata$class, reorder = FALSE)
  # A class with one aged fish shows no spread, so its whole error is counted.
  enlarge <- function(aged) ifelse(aged > 1, aged / (aged - 1), 1)
  between <- ifelse(aged > 1, 1 / strata$measured[first] - enlarge(aged) / aged, 0)
  crossprod(pull, strata$fish * enlarge(strata$aged) * pull) + crossprod(sums, between * sums)
}

# What resample_strata() needs, worked out once: the fish in order of class, with
# room after each class for its aged fish that are not in the fit.
strata_plan <- function(strata) {
  class <- group_index(strata["class"])
  first <- !duplicated(class)
  aged <- strata$aged[first]
  others <- pmax(aged - as.vector(rowsum(strata$fish, class)), 0)
  sorted <- order(c(class, seq_along(aged)))
  # One fewer than were aged gives the right variance in small classes.
  picks <- pmax(round(aged) - 1, 1)
  list(
    class = class, aged = aged, measured = strata$measured[first],
    unit = sum(strata$fish) / sum(strata$fish * strata$measured / strata$aged) / picks,
    from = rep(seq_along(aged), picks), start = cumsum(aged) - aged, sorted = sorted,
    edges = c(0, cumsum(c(strata$fish, others)[sorted]))
  )
}

# Redraws the number measured in each class, and the aged fish within it.
resample_strata <- function(plan, draw) {
  classes <- seq_along(plan$aged)
  uniform <- draw(length(classes) + length(plan$from))
  at <- plan$start[plan$from] + uniform[-classes] * plan$aged[plan$from]
  rows <- plan$sorted[findInterval(at, plan$edges, all.inside = TRUE)]
  measured <- stats::qpois(uniform[classes], plan$measured)
  tabulate(rows, length(plan$class)) * (measured * plan$unit)[plan$class]
}

warn_if_stratified <- function(frame) {
  if (is_aged_unevenly(frame, frame$y, frame$weights)) {
    caution(
      "The aged fish are not a random sample of the measured ones, which biases the curve and makes
       its intervals too narrow.",
      i = "If they were chosen by length class, give its width, as in {.code stratified = 25}.",
      class = "riverpop_stratified_warning"
    )
  }
}

# Whether, in any group, the fish with an age (the frame's x) differ in their
# `lengths` from those without. Each row is so many `fish`.
is_aged_unevenly <- function(frame, lengths, fish) {
  measured <- (lengths > 0 & fish > 0) %in% TRUE
  aged <- !is.na(frame$x)
  if (all(aged[measured])) {
    return(FALSE)
  }
  by <- suppressMessages(dividing_columns(frame, measured & aged, measured & !aged))
  any(vapply(split_rows(frame$data, by), function(rows) {
    rows <- rows[measured[rows]]
    is_uneven_sample(lengths[rows], fish[rows], aged[rows])
  }, NA))
}

# Whether some range of lengths holds a share of the aged fish that is over 0.1
# from its share of all, and beyond chance (Kuiper's test, at about 1 in 1,000).
is_uneven_sample <- function(lengths, fish, aged) {
  counts <- c(sum(fish[aged]), sum(fish[!aged]))
  if (min(counts) == 0) {
    return(FALSE)
  }
  gap <- cumsum(rowsum(fish * ifelse(aged, 1 / counts[1], -1 / counts[2]), lengths))
  gap <- max(gap, 0) - min(gap, 0)
  gap * counts[2] / sum(counts) > 0.1 && gap * sqrt(prod(counts) / sum(counts)) > 2.3
}
