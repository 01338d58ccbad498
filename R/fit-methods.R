#' Methods for fits
#'
#' Every fit answers to `coef()`, `vcov()`, `confint()`, `predict()`, `fitted()`,
#' `residuals()`, `deviance()`, `nobs()`, `df.residual()`, `summary()`, `tidy()`,
#' `glance()`, `augment()` and `autoplot()`, much as one from [nls()] does.
#'
#' The bootstrap resamples fish, except as [fit_catch_curve()] and [fit_ipm()]
#' describe, and gives percentile intervals. [set.seed()] fixes it, and it spreads
#' over the workers of a `future::plan()`. Resamples with no finite optimum are
#' left out, with a warning, as the interval is then too narrow.
#'
#' @param object,x A fit.
#' @param parm Character or numbers: which coefficients. The default is all.
#' @param level,conf.level Share between 0 and 1: the interval's coverage.
#' @param method String: `"wald"`, from the standard errors, or `"bootstrap"`.
#' @param replicates Whole number of bootstrap resamples. The default is 1,000,
#'   or 200 for [fit_ipm()].
#' @param conf.int `TRUE` to add the columns `conf.low` and `conf.high`.
#' @param newdata A table with the predictor. The default is the fitted rows.
#' @param ... For `tidy()`, passed to `confint()`. Otherwise not used.
#' @return `confint()` gives a matrix and `predict()` a vector. `tidy()` gives a
#'   tibble with a row for each coefficient, `glance()` one of one row, and
#'   `augment()` the data with `.fitted` and `.resid`.
#' @examples
#' file <- system.file("extdata", "simulated_survey.csv", package = "riverpop")
#' growth <- fit_growth(length ~ age, read_survey(file))
#' tidy(growth, conf.int = TRUE)
#' predict(growth, data.frame(age = 1:5))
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
fitted.riverpop_fit <- function(object, ...) object$fitted

#' @export
residuals.riverpop_fit <- function(object, ...) object$residuals

#' @export
deviance.riverpop_fit <- function(object, ...) object$deviance

#' @export
nobs.riverpop_fit <- function(object, ...) object$nobs

#' @export
df.residual.riverpop_fit <- function(object, ...) object$df

#' @rdname fit_methods
#' @export
predict.riverpop_fit <- function(object, newdata = NULL, ...) {
  check_dots_empty(...)
  if (is.null(newdata)) {
    return(fitted(object))
  }
  if (is.list(newdata)) newdata <- as.data.frame(newdata, optional = TRUE)
  if (is_a(object, "ipm_fit")) {
    return(predict_shares(object, newdata))
  }
  check_table(newdata)
  fit_curve(object, formula_side(object$formula, 3, newdata, "nonnegative", "newdata"))
}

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
  ends <- if (check_choice(method, c("wald", "bootstrap")) == "wald") {
    if (!is.null(replicates)) fail("{.arg replicates} needs {.code method = \"bootstrap\"}.")
    wald_interval(object, tails)
  } else {
    replicates <- replicates %||% if (is_a(object, "ipm_fit")) 200 else 1000
    refits <- bootstrap_fit(object, check_size(replicates, "resamples", "several"))
    t(apply(refits, 2, stats::quantile, tails, names = FALSE))
  }
  dimnames(ends) <- list(terms, paste(format(100 * tails, trim = TRUE, digits = 3), "%"))
  ends[parm, , drop = FALSE]
}

# A coefficient that was estimated as a logarithm gets its interval on that scale.
wald_interval <- function(fit, tails) {
  vcov(fit)
  estimate <- coef(fit)
  margin <- outer(standard_errors(fit), if (fit$df > 0) stats::qt(tails, fit$df) else NA * tails)
  ends <- estimate + margin
  logged <- c(
    if (isTRUE(fit$logged)) "a", fit$space$name[fit$space$logged],
    if (is_a(fit, "catch_curve") && is.finite(fit$df)) "survival"
  )
  ends[logged, ] <- estimate[logged] * exp(margin[logged, ] / estimate[logged])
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
  }
  table
}

#' @rdname fit_methods
#' @export
glance.riverpop_fit <- function(x, ...) {
  has_sigma <- is.finite(x$df) && x$df > 0 && !is_a(x, "ipm_fit")
  plain_table(c(
    list(
      sigma = if (has_sigma) sqrt(x$deviance / x$df) else NA_real_,
      deviance = x$deviance, df.residual = x$df, nobs = x$nobs
    ),
    if (is_a(x, "ipm_fit")) list(overlap = sum(pmin(x$y, x$fitted)))
  ))
}

#' @rdname fit_methods
#' @export
augment.riverpop_fit <- function(x, newdata = NULL, ...) {
  table <- if (is.null(newdata)) x$data else plain_table(check_table(newdata))
  table$.fitted <- predict(x, newdata)
  if (is.null(newdata)) table$.resid <- residuals(x)
  table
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
  if (is_a(x, "ipm_fit")) say(ipm_fit_footer(x))
  invisible(x)
}

fit_heading <- function(fit) {
  if (is_a(fit, "catch_curve") || is_a(fit, "ipm_fit")) {
    return(fit$title)
  }
  paste0(
    fit$title, ": ", deparse1(fit$formula), ", from ",
    count_of(fit$nobs - sum(fit$padding), "observation"),
    if (any(fit$padding)) paste(" and", sum(fit$padding), "points of padding")
  )
}

#' @export
summary.riverpop_fit <- function(object, ...) {
  table <- tidy(object)
  coefficients <- as.matrix(table[c("estimate", "std.error", "statistic", "p.value")])
  dimnames(coefficients) <- list(table$term, c("Estimate", "Std. Error", "t value", "Pr(>|t|)"))
  structure(
    list(
      heading = fit_heading(object), coefficients = coefficients, sigma = glance(object)$sigma,
      df = c(nrow(table) - length(object$held), object$df), deviance = object$deviance
    ),
    class = "riverpop_fit_summary", format_version = format_version
  )
}

#' @export
print.riverpop_fit_summary <- function(x, ...) {
  say(x$heading)
  stats::printCoefmat(x$coefficients, signif.stars = FALSE)
  say(
    "Squared error ", pretty_number(x$deviance),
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
