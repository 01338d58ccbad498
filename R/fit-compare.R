#' Compare fits, or fit again with a change
#'
#' Use `anova()` to test whether a more detailed fit is better than a simpler one, such
#' as growth by sex against one curve for both. Use `AIC()` to rank any fits to the same
#' fish.
#'
#' `anova()` tests each fit against the one before. The two must be *nested*: the simpler fit is
#' the other one with some coefficients fixed, or shared between groups. Other pairs, such as one
#' that shares `k` and one that shares `linf`, have no valid test and give an error. Given a single
#' [grouped fit][grouped_fits], it tests separate curves against one curve for all groups.
#'
#' `logLik()`, and so `AIC()` and `BIC()`, equal those of the same curve from [nls()], [lm()] or
#' [glm()]. AIC cannot compare a fit on the log scale with one on the original scale, or fits to
#' different fish, so `AIC()` warns in those cases.
#'
#' | Fit | `anova()` | `logLik()` |
#' |---|---|---|
#' | Least squares | F test, as for `nls()` | Normal |
#' | [fit_maturity()] | Likelihood ratio test | Binomial |
#' | [fit_tag_growth()] | Likelihood ratio test | Normal |
#' | Growth with `stratified` | Design-based Wald test | Weighted, with effective `df` |
#' | [fit_catch_curve()] | Wald test of equal `z` by group | Normal; geometric for Chapman-Robson |
#' | [age_length_key()] | None | Multinomial, of age within length class |
#' | [fit_ipm()] | Wald test of the added parameters | Normal, for the share in each length class |
#'
#' The Chapman-Robson likelihood treats fish as independent, and that of `fit_ipm()` treats length
#' classes as independent. Neither is true, so prefer `anova()` to `AIC()` for those fits.
#'
#' `update()` fits again with some arguments changed. A fit keeps its own data, so
#' this works on one that was saved, too.
#'
#' @param object A fit.
#' @param ... For `anova()` and `AIC()`, more fits to the same fish. For `update()`,
#'   named arguments of the function that made the fit, or a new formula. In a formula, `.` keeps
#'   that side of the old one, as in `. ~ fork_length`.
#' @param k Number: AIC's penalty for each coefficient. It is not the growth coefficient `k`.
#' @return `anova()` gives a table of class `anova`, and `update()` a fit.
#' @references
#' Bates and Watts (1988). *Nonlinear Regression Analysis and Its Applications*. Wiley, New York.
#'
#' Sakamoto, Ishiguro and Kitagawa (1986). *Akaike Information Criterion Statistics*. D. Reidel.
#' @examples
#' file <- system.file("extdata", "simulated_survey.csv", package = "riverpop")
#' free <- fit_weight(weight ~ length, read_survey(file))
#' cube <- update(free, fixed = c(b = 3))
#' anova(cube, free)
#' AIC(cube, free)
#' @name fit_comparisons
#' @importFrom stats AIC anova logLik
NULL

#' @rdname fit_comparisons
#' @export
logLik.riverpop_fit <- function(object, ...) {
  check_dots_empty(...)
  fits <- member_fits(object)
  first <- fits[[1]]
  total <- function(of) sum(vapply(fits, of, 0))
  free <- count_free(object)
  if (is_a(first, "catch_curve") || is_a(first, "age_key")) {
    parts <- lapply(fits, if (is_a(first, "age_key")) key_log_likelihood else catch_log_likelihood)
    sums <- Reduce(`+`, parts)
    return(as_log_likelihood(sums[["value"]], sums[["df"]], sums[["nobs"]]))
  }
  if (is.null(first[["terms"]])) fail("This fit ({object$title}) has no likelihood.")
  if (is_a(first, "maturity_fit")) {
    return(as_log_likelihood(-object$deviance / 2, free, object$nobs))
  }
  if (is_a(first, "tag_growth_fit")) {
    return(as_log_likelihood(total(tag_log_likelihood), free, object$nobs))
  }
  if (!is.null(first$strata)) {
    optimism <- object$optimism %||% total(function(fit) fit$optimism %||% 0)
    free <- optimism / (object$deviance / object$nobs)
  }
  as_log_likelihood(normal_log_likelihood(object$deviance, object$nobs), free + 1, object$nobs)
}

count_free <- function(fit) {
  length(coef(fit)) - length(fit$held)
}

normal_log_likelihood <- function(sse, count) {
  -count / 2 * (log(2 * pi * sse / count) + 1)
}

as_log_likelihood <- function(value, df, nobs) {
  structure(value, df = df, nobs = nobs, nall = nobs, class = "logLik")
}

#' @rdname fit_comparisons
#' @export
AIC.riverpop_fit <- function(object, ..., k = 2) {
  fits <- Filter(function(fit) is_a(fit, "fit"), list(object, ...))
  if (!have_same_fish(fits, function(fit) fit$weights)) {
    caution(
      "These fits differ in their fish, their weights or the scale of their errors, so AIC cannot
       compare them."
    )
  }
  NextMethod()
}

# Whether fits explain the same response, on the same scale.
have_same_fish <- function(fits, weigh) {
  marks <- lapply(fits, function(fit) {
    Reduce(`+`, lapply(member_fits(fit), function(one) {
      colSums((weigh(one) %||% 1) * outer(on_fit_scale(one, one$y), 0:2, `^`), na.rm = TRUE)
    }))
  })
  all(vapply(marks, function(mark) all(abs(mark - marks[[1]]) <= 1e-9 * abs(mark)), NA))
}

#' @rdname fit_comparisons
#' @export
anova.riverpop_fit <- function(object, ...) {
  fits <- list(object, ...)
  first <- member_fits(object)[[1]]
  check_same_kind(fits)
  if (is_a(first, "catch_curve")) {
    return(anova_of_catch_curves(fits))
  }
  if (is.null(first[["terms"]])) {
    fail("{.fn anova} has no test for this fit ({object$title}).", i = "Compare by {.fn AIC}.")
  }
  if (length(fits) == 1) fits <- list(one_curve(object), object)
  stratified <- vapply(fits, function(fit) !is.null(member_fits(fit)[[1]]$strata), NA)
  if (length(unique(stratified)) > 1 ||
    !have_same_fish(fits, function(fit) fit$strata$fish %||% fit$weights)) {
    fail(
      "{.fn anova} needs fits to the same fish, with the same kind of error and of sampling.",
      i = "A fit with {.arg by} leaves out rows that have no group, and groups that fail. Give it
           alone to test it against one curve."
    )
  }
  check_nested(fits)
  if (all(stratified)) {
    wald_table(fits, curve_contrast)
  } else if (by_likelihood(first)) {
    likelihood_ratio_table(fits)
  } else {
    variance_table(fits)
  }
}

check_same_kind <- function(fits) {
  kinds <- vapply(fits, function(fit) class(member_fits(fit)[[1]])[1], "")
  if (any(kinds != kinds[1])) {
    fail("{.arg ...} must hold fits of the same kind as {.arg object}, and nothing else.")
  }
}

# One curve through the fish of all the groups that were fitted.
one_curve <- function(grouped) {
  if (!is_a(grouped, "grouped_fit")) {
    fail("{.fn anova} needs two or more fits, or one made with {.arg by}.")
  }
  fit <- pool_fits(grouped$fits)
  fit[c("inflation", "common", "sigma", "coefficients")] <- NULL
  fit$row <- unlist(lapply(grouped$fits, `[[`, "row"), use.names = FALSE)
  if (!is.null(fit$strata)) fit$strata <- stack_rows(lapply(grouped$fits, `[[`, "strata"))
  best <- solve_curve(fit, fit$weights)
  if (length(best$trouble) > 0) no_optimum(best$trouble, "That is so of one curve for all groups.")
  with_solution(fit, best)
}

as_anova <- function(columns, title, models) {
  structure(
    data.frame(columns, row.names = as.character(seq_along(models)), check.names = FALSE),
    heading = c(
      paste0(title, "\n"), paste0("Model ", seq_along(models), ": ", models, collapse = "\n")
    ),
    class = c("anova", "data.frame")
  )
}

describe_fits <- function(fits) {
  vapply(fits, function(fit) {
    first <- member_fits(fit)[[1]]
    paste0(
      if (is.null(fit[["formula"]])) toString(names(coef(fit))) else deparse1(fit$formula),
      describe_groups(fit),
      if (is_a(first, "maturity_fit") && "max" %in% free_terms(first)) ", with a plateau",
      if (length(first$fixed) > 0) paste(", holding", list_values(first$fixed))
    )
  }, "")
}

variance_table <- function(fits) {
  df <- vapply(fits, df.residual, 0)
  sse <- vapply(fits, deviance, 0)
  change <- c(NA, -diff(df))
  gain <- c(NA, -diff(sse))
  larger <- seq_along(fits) - ifelse(change == 0, NA, change < 0)
  statistic <- gain / change / (sse / df)[larger]
  as_anova(list(
    Res.Df = df, "Res.Sum Sq" = sse, Df = change, "Sum Sq" = gain, "F value" = statistic,
    "Pr(>F)" = stats::pf(statistic, abs(change), df[larger], lower.tail = FALSE)
  ), "Analysis of Variance Table", describe_fits(fits))
}

likelihood_ratio_table <- function(fits) {
  free <- vapply(fits, count_free, 0)
  misfit <- -2 * vapply(fits, function(fit) as.double(logLik(fit)), 0)
  change <- c(NA, diff(free))
  gain <- c(NA, -diff(misfit))
  tested <- ifelse(change == 0, NA, abs(change))
  as_anova(list(
    "Resid. Df" = fits[[1]]$nobs - free, "Resid. Dev" = misfit, Df = change, Deviance = gain,
    "Pr(>Chi)" = stats::pchisq(gain * sign(change), tested, lower.tail = FALSE)
  ), "Analysis of Deviance Table", describe_fits(fits))
}

# `contrast(smaller, larger)` gives the arguments of wald_test().
wald_table <- function(fits, contrast) {
  change <- c(NA, diff(vapply(fits, count_free, 0)))
  tests <- vapply(seq_along(fits), function(i) {
    if (!isTRUE(change[i] != 0)) {
      return(c(NA_real_, NA_real_))
    }
    pair <- fits[if (change[i] > 0) i - 1:0 else i - 0:1]
    do.call(wald_test, c(contrast(pair[[1]], pair[[2]]), df = pair[[2]]$df))
  }, numeric(2))
  as_anova(list(
    Res.Df = vapply(fits, df.residual, 0), Df = change, "F value" = tests[1, ],
    "Pr(>F)" = tests[2, ]
  ), "Wald tests", describe_fits(fits))
}

# F and its p value, for the claim that `gaps` with the same label in `same` are
# equal, and those labelled NA are 0.
wald_test <- function(gaps, vcov, same, df) {
  labels <- unique(same[!is.na(same)])
  design <- outer(same, labels, function(a, b) as.double(!is.na(a) & a == b))
  precision <- invert_scaled(vcov)
  if (length(labels) > 0) {
    pulled <- crossprod(design, precision)
    gaps <- gaps - drop(design %*% invert_scaled(pulled %*% design) %*% pulled %*% gaps)
  }
  tested <- length(gaps) - length(labels)
  statistic <- drop(gaps %*% precision %*% gaps) / tested
  c(statistic, stats::pf(statistic, tested, df, lower.tail = FALSE))
}

anova_of_catch_curves <- function(fits) {
  grouped <- Filter(function(fit) is_a(fit, "grouped_fit"), fits)
  fit <- if (length(grouped) == 1 && length(fits) <= 2) grouped[[1]]
  variances <- vapply(fit$fits, function(one) vcov(one)[1, 1], 0)
  if (length(variances) < 2 || !isTRUE(all(variances > 0))) {
    fail(
      "For catch curves, {.fn anova} needs one fit made with {.arg by}, of two or more groups that
       have standard errors."
    )
  }
  z <- vapply(fit$fits, function(one) coef(one)[["z"]], 0)
  test <- wald_test(z, diag(variances), rep("z", length(z)), fit$df)
  as_anova(list(
    Res.Df = fit$df + c(length(z) - 1, 0), Df = c(NA, length(z) - 1), "F value" = c(NA, test[1]),
    "Pr(>F)" = c(NA, test[2])
  ), "Wald tests", c("one z for all groups", describe_fits(grouped)))
}
