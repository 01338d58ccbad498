# Warnings that the fish behind a growth curve are not what it assumes.

warn_if_odd_growth <- function(fit, free) {
  if (warn_of_misplaced_fish(fit)) {
    return(invisible())
  }
  if ("t0" %in% free) warn_if_old_only(fit)
  if ("linf" %in% free) warn_if_never_grown(fit)
  warn_if_cut_off(fit)
  fish <- fit$strata$fish %||% fit$weights
  if (!anyDuplicated(fit$x) && are_whole(diff(fit$x)) && mean(fish) >= 3) {
    caution(
      "Each age has one length, so these look like means. Counted as so many fish of just that
       length, they give standard errors and a spread that are far too small.",
      i = "Fit the single fish. Or give {.code weights = 1}, to count each mean once."
    )
  }
}

# Names fish that are under half, or over twice, as long as is usual at their age, by
# a third of an adult's length, and far beyond the spread of the rest. Returns whether
# there were any.
warn_of_misplaced_fish <- function(fit) {
  usual <- fit$fitted
  odd <- integer()
  if (any(fit$y < usual / 2 | fit$y > 2 * usual)) {
    # Such a fish drags the curve, but not the median of its age.
    middle <- function(y) if (length(y) > 4) stats::median(y) else NA
    if (are_whole(fit$x - fit$x[1])) usual <- stats::ave(fit$y, fit$x, FUN = middle)
    usual <- pmax(ifelse(is.na(usual), fit$fitted, usual), 1e-9)
    ratio <- abs(log(fit$y / usual))
    gap <- abs(fit$y - usual) / stats::quantile(fit$y, 0.9, names = FALSE)
    odd <- order(-gap)
    odd <- odd[(ratio > max(log(2), 6 * stats::mad(ratio, 0)) & gap > 1 / 3)[odd]]
  }
  coded <- coded_as_young(fit)
  odd <- union(odd, coded)
  warn_of_rows(
    fit$row[odd], "a length that is far from what its age suggests",
    function(i) paste(with_unit(fit$y[odd[i]], "mm"), "at age", pretty_number(fit$x[odd[i]])),
    if (length(coded) > 0) "If age 0 is a code for no age, set it to {.code NA}."
  )
}

# Unaged fish are often entered as age 0, which then outgrows the next age.
coded_as_young <- function(fit) {
  zero <- fit$x == 0
  if (any(zero) && !all(zero)) {
    older <- stats::median(fit$y[fit$x == min(fit$x[!zero])])
    if (mean(fit$y[zero]) > 1.2 * older) which(zero & fit$y > older)
  }
}

warn_if_old_only <- function(fit) {
  youngest <- min(fit$x)
  grown <- min(fit$fitted) / max(fit$fitted)
  # Many nets take fish from age 3, which does no harm unless t0 has run off.
  old <- youngest >= 4 || youngest >= 3 && coef(fit)[["t0"]] < -2
  if (old && grown > 2 / 3) {
    caution(
      "The curve rests on old fish only: the youngest, at age {pretty_number(youngest)}, are already
       {percent(grown)} as long as the oldest. So {.field k}, {.field t0} and the lengths of young
       fish may be far out.",
      i = "Add young fish, or hold {.field t0}, as in {.code fixed = c(t0 = 0)}."
    )
  }
}

warn_if_never_grown <- function(fit) {
  linf <- fit$coefficients[["linf"]]
  if (linf > 1.5 * max(fit$y)) {
    caution(
      "{.field linf} is {with_unit(linf, 'mm')}, and the longest fish only
       {with_unit(max(fit$y), 'mm')}. These fish have hardly begun to level off, so {.field linf}
       and {.field k} may be far out.",
      i = "Add older fish, or give the largest plausible length as {.code upper = c(linf = )}."
    )
  }
}

# A length limit, or a net's mesh, leaves only the fast growers of the young ages.
# Two or more ages then start at one length, well within their spread.
warn_if_cut_off <- function(fit) {
  shortest <- min(fit$y)
  sums <- rowsum(cbind(1, fit$weights * outer(fit$y - shortest, 0:2, `^`)), floor(fit$x))
  mean <- sums[, 3] / sums[, 2]
  sd <- sqrt(pmax(sums[, 4] / sums[, 2] - mean^2, 0))
  lost <- ifelse(sums[, 1] < 8 | sd == 0, 0, sums[, 1] * stats::pnorm(-mean / sd))
  if (sum(lost) > 6 && sum(lost > 1) > 1) {
    caution(
      "Fish of ages {names(lost)[lost > 1]} all stop short at {with_unit(shortest, 'mm')}, as
       under a length limit. Their slow growers are missing, so {.field k} and {.field t0} come out
       too low.",
      i = "Add smaller fish. Or leave out those ages, and hold {.code fixed = c(t0 = 0)}."
    )
  }
}

warn_if_odd_tags <- function(fit, free) {
  errors <- abs(fit$residuals) / sqrt(pmax(relative_variance(fit), 1))
  odd <- which(errors > 12 * stats::median(errors) & abs(fit$residuals) > 0.2 * fit$fitted)
  odd <- odd[order(-errors[odd])]
  found <- warn_of_rows(fit$row[odd], "growth far from that of the other fish", function(i) {
    paste0(with_unit(fit$x[odd[i]], "mm"), ", and then ", with_unit(fit$y[odd[i]], "mm"))
  })
  if (!found) warn_if_brief_tags(fit)
  if (!found && "linf" %in% free) warn_if_never_grown(fit)
}

# Over a few weeks, error in measuring outweighs growth, and passes for a huge
# yearly spread.
warn_if_brief_tags <- function(fit) {
  brief <- fit$years < 0.25
  squares <- fit$residuals^2 / relative_variance(fit)
  spread <- function(rows) sqrt(stats::weighted.mean(squares[rows], fit$weights[rows]))
  if (sum(fit$weights[!brief]) >= 5 && spread(TRUE) > 1.2 * spread(!brief)) {
    caution(
      "Fish at large under three months raise {.field sd} by
       {percent(spread(TRUE) / spread(!brief) - 1)}, probably through error in measuring them.",
      i = "Leave those {sum(brief)} row{?s} out."
    )
  }
}
