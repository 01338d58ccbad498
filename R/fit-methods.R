#' Get estimates, intervals and predictions from a fit
#'
#' Every fit works with the same functions, much as one from [nls()] does.
#'
#' | To get | Use |
#' |---|---|
#' | The estimates | `coef()`, `summary()`, or `tidy()` for a table |
#' | Their uncertainty | `confint()`, `vcov()` |
#' | The curve at any age or length | `predict()` |
#' | The curve at each fish | `fitted()`, `residuals()`, or `augment()` to add them to the data |
#' | How well it fits | `glance()`, `deviance()`, `nobs()`, `df.residual()` |
#' | A plot | `autoplot()` |
#' | A test, or a changed fit | `anova()`, `AIC()`, `logLik()`, `update()`: see [fit_comparisons] |
#'
#' @section Intervals about the curve:
#' A *confidence* interval says where the curve itself may lie. A *prediction* interval
#' says where one new fish may lie. Both are calculated from the standard errors by the delta
#' method, on the scale that was fitted (the log scale, for weight by default). Prediction
#' intervals assume the same variance all along the curve. So if old fish vary more, the interval
#' is too wide for young fish and too narrow for old ones.
#'
#' @section The bootstrap:
#' `confint(fit, method = "bootstrap")` resamples the fish with replacement many times, and refits
#' the curve each time (Davison and Hinkley 1997). It is slower than the default, and makes fewer
#' assumptions. Each group of `by` is resampled separately, and so is each length class of a growth
#' fit with `stratified`. [fit_catch_curve()] and [fit_ipm()] resample in other ways, which their
#' pages describe. The intervals are percentile intervals, bias-corrected for [fit_maturity()]
#' (Efron 1982).
#'
#' [set.seed()] makes the result repeatable. The work is spread over the workers of a
#' `future::plan()`, if you set one. A resample may have no best fit, as when its growth never
#' levels off. Such resamples are left out, with a warning that the interval is then too narrow.
#'
#' @param object,x A fit.
#' @param parm Character or numbers: which coefficients. The default is all.
#' @param level,conf.level Share between 0 and 1: the interval's coverage.
#' @param method String: `"wald"`, from the standard errors, or `"bootstrap"`.
#' @param replicates Whole number of bootstrap resamples. The default is 1,000,
#'   or 200 for [fit_ipm()].
#' @param conf.int `TRUE` to add the columns `conf.low` and `conf.high`.
#' @param newdata A table with the predictor. The default is the fitted rows.
#' @param data A table, such as the one that was fitted. All its rows are kept, even
#'   those that the fit left out.
#' @param interval String: `"none"`, `"confidence"` or `"prediction"`.
#' @param ... For `tidy()`, passed to `confint()`. Otherwise not used.
#' @return `confint()` gives a matrix. `predict()` gives a vector, or with `interval`
#'   a matrix of `fit`, `lwr` and `upr`. `tidy()` gives a tibble with a row for each coefficient,
#'   and `glance()` a tibble with a single row.
#'
#'   `augment()` adds columns to the data: `.fitted`, `.lower` and `.upper` if you ask for an
#'   interval, and `.resid` if the data include the response. All are in the response's unit, such
#'   as g for weight. `residuals()`, in contrast, are on the scale that was fitted, which may be
#'   the log scale.
#' @references
#' Davison and Hinkley (1997). *Bootstrap Methods and Their Application*. Cambridge University
#' Press.
#'
#' Efron (1982). *The Jackknife, the Bootstrap and Other Resampling Plans*. CBMS-NSF Regional
#' Conference Series in Applied Mathematics 38. SIAM.
#' @examples
#' file <- system.file("extdata", "simulated_survey.csv", package = "riverpop")
#' growth <- fit_growth(length ~ age, read_survey(file), stratified = 25)
#' tidy(growth, conf.int = TRUE)
#' predict(growth, data.frame(age = 1:5), interval = "confidence")
#'
#' set.seed(1)
#' confint(growth, method = "bootstrap", replicates = 200)
#' @name fit_methods
NULL

new_fit <- function(fields, class) {
  new_object(fields, c(class, "fit"))
}

#' @export
coef.riverpop_fit <- function(object, ...) check_format(object)$coefficients

#' @export
vcov.riverpop_fit <- function(object, ...) object$vcov %||% no_clusters()

#' @export
fitted.riverpop_fit <- function(object, ...) {
  check_dots_empty(...)
  object$fitted
}

#' @export
residuals.riverpop_fit <- function(object, ...) {
  check_dots_empty(...)
  object$residuals
}

#' @export
deviance.riverpop_fit <- function(object, ...) {
  check_dots_empty(...)
  object$deviance
}

#' @export
nobs.riverpop_fit <- function(object, ...) object$nobs

#' @export
df.residual.riverpop_fit <- function(object, ...) object$df

standard_errors <- function(fit) {
  if (is.null(fit$vcov)) {
    return(NA_real_ * coef(fit))
  }
  replace(sqrt(diag(fit$vcov)), fit$held, NA)
}

#' @rdname fit_methods
#' @export
confint.riverpop_fit <- function(object, parm = NULL, level = 0.95, method = "wald",
                                 replicates = NULL, ...) {
  check_dots_empty(...)
  terms <- names(coef(object))
  parm <- check_choices(if (is.numeric(parm)) terms[parm] else parm %||% terms, terms, "parm")
  tails <- 0.5 + c(-0.5, 0.5) * check_number(level, "fraction")
  if (check_choice(method, c("wald", "bootstrap")) == "wald" && !is.null(replicates)) {
    fail("{.arg replicates} needs {.code method = \"bootstrap\"}.")
  }
  replicates <- replicates %||% default_resamples(object)
  replicates <- check_size(replicates, "resamples", "several")
  ends <- if (is_a(object, "grouped_fit")) {
    grouped_interval(object, tails, method, replicates)
  } else if (method == "wald") {
    wald_interval(object, tails)
  } else {
    bootstrap_interval(object, tails, replicates)
  }
  percents <- trimws(formatC(100 * tails, digits = 10, format = "fg"))
  dimnames(ends) <- list(terms, paste(percents, "%"))
  ends[parm, , drop = FALSE]
}

# Fits that run a model are slow to repeat.
default_resamples <- function(fit) {
  if (is.null(fit[["model"]])) 1000 else 200
}

bootstrap_interval <- function(fit, tails, replicates) {
  refits <- bootstrap_fit(fit, replicates)
  # A logistic regression's slope comes out too steep, and its resamples steeper
  # again. So its percentiles are moved by the share of them under the estimate.
  corrected <- is_a(member_fits(fit)[[1]], "maturity_fit")
  t(vapply(seq_len(ncol(refits)), function(i) {
    if (corrected) {
      under <- (sum(refits[, i] < coef(fit)[i]) + 0.5) / (nrow(refits) + 1)
      tails <- stats::pnorm(2 * stats::qnorm(under) + stats::qnorm(tails))
    }
    stats::quantile(refits[, i], tails, names = FALSE)
  }, tails))
}

# A coefficient that was estimated as a logarithm gets its interval on that scale.
wald_interval <- function(fit, tails) {
  vcov(fit)
  estimate <- coef(fit)
  margin <- outer(standard_errors(fit), if (fit$df > 0) stats::qt(tails, fit$df) else NA * tails)
  ends <- estimate + margin
  logged <- c(
    if (isTRUE(fit$logged)) "a", fit$space$name[fit$space$logged],
    if (is_a(fit, "catch_curve") && is.finite(fit$df)) "survival",
    if (is_a(fit, "tag_growth_fit")) "sd"
  )
  ends[logged, ] <- estimate[logged] * exp(margin[logged, ] / estimate[logged])
  shares <- names(fit[["terms"]])[fit[["terms"]] == "probability"]
  ends[shares, ] <- pmin(ends[shares, ], 1)
  if (is_a(fit, "age_key")) pmin(pmax(ends, 0), 1) else ends
}

#' @rdname fit_methods
#' @export
tidy.riverpop_fit <- function(x, conf.int = FALSE, # nolint: object_name_linter. As in broom.
                              conf.level = 0.95, ...) { # nolint: object_name_linter.
  error <- unname(standard_errors(x))
  statistic <- unname(coef(x)) / replace(error, error %in% 0, NA)
  table <- plain_table(list(
    term = names(coef(x)), estimate = unname(coef(x)), std.error = error, statistic = statistic,
    p.value = 2 * stats::pt(-abs(statistic), max(x$df, 1e-9))
  ))
  if (check_flag(conf.int)) {
    ends <- unname(confint(x, level = conf.level, ...))
    table[c("conf.low", "conf.high")] <- list(ends[, 1], ends[, 2])
  } else {
    check_dots_empty(...)
  }
  table
}

#' @rdname fit_methods
#' @export
glance.riverpop_fit <- function(x, ...) {
  check_dots_empty(...)
  first <- member_fits(x)[[1]]
  sigma <- if (is_a(x, "grouped_fit") && !is.na(fit_sigma(first))) {
    sqrt(x$deviance / x$df)
  } else {
    fit_sigma(first)
  }
  table <- list(sigma = sigma, deviance = x$deviance, df.residual = x$df, nobs = x$nobs)
  likelihood <- unless_refused(logLik(x))
  plain_table(c(table, if (!is.null(likelihood)) {
    list(logLik = as.double(likelihood), AIC = AIC(likelihood), BIC = stats::BIC(likelihood))
  }))
}

#' @export
print.riverpop_fit <- function(x, ...) {
  say(fit_heading(x))
  errors <- standard_errors(x)
  print(data.frame(
    estimate = pretty_number(coef(x), 6),
    std.error = ifelse(names(errors) %in% x$held, "held", pretty_number(errors, 3)),
    row.names = names(coef(x))
  ))
  invisible(x)
}

fit_heading <- function(fit) {
  fits <- member_fits(fit)
  if (is_a(fits[[1]], "catch_curve") || is.null(fit[["formula"]])) {
    return(paste0(fit$title, describe_groups(fit)))
  }
  padding <- sum(unlist(lapply(fits, `[[`, "padding")))
  width <- fits[[1]][["stratified"]]
  paste0(
    fit$title, ": ", deparse1(fit$formula), describe_groups(fit), ", from ",
    count_of(fit$nobs - padding, "observation"),
    if (padding > 0) paste(" and", padding, "points of padding"),
    if (!is.null(width)) paste(" weighted within", width, "mm classes")
  )
}

describe_groups <- function(fit) {
  shared <- fit[["shared"]] %||% fit[["common"]]
  paste0(
    if (is_a(fit, "grouped_fit")) cli::format_inline(" by {fit$by}") else "",
    if (length(shared) > 0) cli::format_inline(" with {shared} shared")
  )
}

#' @export
summary.riverpop_fit <- function(object, ...) {
  check_dots_empty(...)
  table <- tidy(object)
  coefficients <- as.matrix(table[c("estimate", "std.error", "statistic", "p.value")])
  dimnames(coefficients) <- list(table$term, c("Estimate", "Std. Error", "t value", "Pr(>|t|)"))
  if (is_a(object, "grouped_fit")) {
    coefficients <- flatten_groups(object, list(coefficients))
  }
  structure(
    list(
      heading = fit_heading(object), coefficients = coefficients, sigma = glance(object)$sigma,
      df = c(count_free(object), object$df), deviance = object$deviance,
      binomial = is_a(member_fits(object)[[1]], "maturity_fit")
    ),
    class = "riverpop_fit_summary", format_version = format_version
  )
}

#' @export
print.riverpop_fit_summary <- function(x, ...) {
  say(x$heading)
  stats::printCoefmat(x$coefficients, signif.stars = FALSE)
  say(
    if (isTRUE(x$binomial)) "Deviance " else "Squared error ", pretty_number(x$deviance),
    if (!is.na(x$sigma)) {
      paste0(
        "; residual standard error ", pretty_number(x$sigma), " on ", pretty_number(x$df[2]),
        " degrees of freedom"
      )
    }
  )
  invisible(x)
}

no_clusters <- function() {
  fail(
    "This fit has no measure of uncertainty, as {.arg observed} was one pooled histogram.",
    i = "Fit to the survey itself, or to {.code length_frequency(survey, by = \"year\")}."
  )
}
