#' Methods for a fit of year classes
#'
#' These take the results out of [fit_year_classes()]. `tidy(fit, "years")` is the
#' table of year-class strengths, and `tidy(fit)` that of mortality and recruitment.
#'
#' | Method | Gives |
#' |---|---|
#' | `coef()`, `vcov()`, `confint()`, `summary()` | Mortality and recruitment |
#' | `fitted()`, `augment()` | The expected catch of each age in each survey |
#' | `predict()` | The same, for the rows of `newdata`. For later years, use [forecast()] |
#' | `residuals()`, `deviance()` | Deviance residuals, and the sum of their squares |
#' | `logLik()`, `AIC()` | The likelihood, given the fitted year classes |
#' | `update()` | A new fit, with some arguments of [fit_year_classes()] changed |
#' | `anova()` | An error, because these fits are not nested. Compare them with [hindcast()] |
#'
#' @param object,x A result of [fit_year_classes()].
#' @param what String: `"parameters"` or `"years"`.
#' @param conf.int `TRUE` to add the columns `conf.low` and `conf.high`.
#' @param parm Character or numbers: which coefficients. The default is all.
#' @param level,conf.level Share between 0 and 1: the interval's coverage.
#' @param method String: only `"wald"`, from the standard errors. There is no bootstrap, because
#'   surveys catch the same year classes and so are not independent.
#' @param newdata A table with the age and year of the fit's formula.
#' @param ... For `update()`, named arguments of [fit_year_classes()]. Otherwise not used.
#' @return `tidy(fit, "years")` gives a tibble with a row for each year class:
#'
#'   | Column | Meaning |
#'   |---|---|
#'   | `year_class` | The survey year minus age. If the data give no year, the survey is in year 0 |
#'   | `strength` | Its size relative to a typical year class (the geometric mean), which is 1 |
#'   | `strength_low`, `strength_high` | The interval for that |
#'   | `count` | Its fish in the catch, leaving out any plus group |
#'   | `surveys` | The number of surveys that could have caught it |
#'
#'   The other methods return what they do [for any fit][fit_methods].
#' @seealso [fit_year_classes()] for an example, and [autoplot.riverpop_year_class_fit()].
#' @name year_class_methods
NULL

#' @rdname year_class_methods
#' @export
tidy.riverpop_year_class_fit <- function(x, what = "parameters",
                                         conf.int = FALSE, # nolint: object_name_linter.
                                         conf.level = 0.95, ...) { # nolint: object_name_linter.
  check_dots_empty(...)
  check_format(x)
  check_number(conf.level, "fraction")
  if (check_choice(what, c("parameters", "years")) == "years") {
    return(year_class_strengths(x, level = conf.level))
  }
  table <- plain_table(list(
    term = names(coef(x)), estimate = unname(coef(x)), std.error = unname(sqrt(diag(x$vcov)))
  ))
  if (check_flag(conf.int)) {
    ends <- unname(confint(x, level = conf.level))
    table[c("conf.low", "conf.high")] <- list(ends[, 1], ends[, 2])
  }
  table
}

#' @rdname year_class_methods
#' @export
confint.riverpop_year_class_fit <- function(object, parm = NULL, level = 0.95, method = "wald",
                                            ...) {
  check_dots_empty(...)
  check_choice(method, "wald")
  terms <- names(coef(object))
  parm <- check_choices(if (is.numeric(parm)) terms[parm] else parm %||% terms, terms, "parm")
  tails <- 0.5 + c(-0.5, 0.5) * check_number(level, "fraction")
  ends <- vapply(stats::qnorm(tails), function(score) {
    moved_coefficients(object, rep(score, 3))
  }, coef(object))
  ends["survival", ] <- rev(ends["survival", ])
  colnames(ends) <- paste(as.character(round(100 * tails, 8)), "%")
  ends[parm, , drop = FALSE]
}

# The coefficients with z, sd and the autocorrelation moved by so many standard errors,
# each on a scale that keeps it possible.
moved_coefficients <- function(fit, scores) {
  p <- as.list(coef(fit))
  move <- scores * sqrt(diag(fit$vcov))[-2]
  z <- p$z + move[[1]]
  c(
    z = z, survival = exp(-z), sd = p$sd * exp(move[[2]] / p$sd),
    autocorrelation = tanh(atanh(p$autocorrelation) + move[[3]] / (1 - p$autocorrelation^2))
  )
}

# For draw_parameters().
#' @export
resample_fit.riverpop_year_class_fit <- function(fit, draw, threads) { # nolint: object_name_linter.
  moved_coefficients(fit, stats::qnorm(pmin(pmax(draw(3), 1e-12), 1 - 1e-12)))
}

#' @rdname year_class_methods
#' @export
predict.riverpop_year_class_fit <- function(object, newdata = NULL, ...) {
  check_dots_empty(...)
  if (is.null(newdata)) {
    return(fitted(object))
  }
  newdata <- as_newdata(newdata)
  year <- term_values(object$records$terms, "year", newdata, 0, "newdata")
  age <- term_values(object$records$terms, "age", newdata, arg = "newdata")
  cell <- match(paste(year, age), paste(object$cells$year, object$cells$age))
  wrong <- which(is.na(cell) & !is.na(year + age))[1]
  if (!is.na(wrong)) {
    fail(
      "Row {wrong} of {.arg newdata} is age {age[wrong]} in {year[wrong]}, which was not fitted.",
      i = "For later years, use {.fn forecast}."
    )
  }
  fitted(object)[cell]
}

#' @export
augment.riverpop_year_class_fit <- function(x, newdata = NULL, ...) {
  check_dots_empty(...)
  table <- if (is.null(newdata)) x$data else as_newdata(newdata)
  table$.fitted <- predict(x, newdata)
  if (is.null(newdata)) table$.resid <- table$count - table$.fitted
  table
}

#' @export
glance.riverpop_year_class_fit <- function(x, ...) {
  check_dots_empty(...)
  plain_table(c(as.list(coef(x)), list(
    full_age = x$layout$full_age, years = length(x$layout$years), deviance = x$deviance,
    df.residual = x$df, nobs = x$nobs, logLik = x$log_likelihood, AIC = AIC(logLik(x))
  )))
}

#' @export
logLik.riverpop_year_class_fit <- function(object, ...) {
  check_dots_empty(...)
  as_log_likelihood(object$log_likelihood, object$freedom + 1, object$nobs)
}

#' @export
anova.riverpop_year_class_fit <- function(object, ...) {
  fail(
    "{.fn anova} cannot compare fits of year classes, as none is nested in another.",
    i = "Compare their forecasts with {.fn hindcast}."
  )
}

#' @rdname year_class_methods
#' @export
update.riverpop_year_class_fit <- function(object, ...) {
  arguments <- check_format(object)$arguments
  changes <- rlang::enquos(...)
  if (!all(nzchar(rlang::names2(changes)))) {
    fail("Name every change, as in {.code update(fit, ages = 2:8)}.")
  }
  if (length(changes) > 0) check_choices(names(changes), names(arguments), "...")
  plain <- setdiff(names(changes), "effort")
  arguments[plain] <- lapply(changes[plain], rlang::eval_tidy)
  effort <- changes$effort %||% arguments$effort
  rlang::inject(fit_year_classes(
    arguments$formula, arguments$data, !!effort, arguments$ages, arguments$plus_group,
    arguments$full_age
  ))
}

#' @export
print.riverpop_year_class_fit <- function(x, ...) {
  print_year_classes(summary(x))
  invisible(x)
}

#' @export
summary.riverpop_year_class_fit <- function(object, ...) {
  check_dots_empty(...)
  coefficients <- as.matrix(tidy(object, conf.int = TRUE)[-1])
  rownames(coefficients) <- names(coef(object))
  years <- tidy(object, "years")
  best <- utils::head(order(-years$strength), 3)
  layout <- object$layout
  measured <- length(layout$years) - length(layout$unmeasured)
  notes <- c(
    Mortality = paste0("From age ", layout$full_age, ", fishing included"),
    "Year classes" = paste0(
      "Strongest in ", toString(years$year_class[best]), ", at ",
      toString(pretty_number(years$strength[best], 2)), " times the typical"
    ),
    Effort = if (measured > 1) {
      paste("Used, for", count_of(measured, "year"))
    } else {
      "Not used, so a trend in recruitment cannot be told from mortality"
    }
  )
  structure(
    list(heading = object$title, coefficients = coefficients, notes = notes, years = years),
    class = "riverpop_year_class_summary", format_version = format_version
  )
}

#' @export
print.riverpop_year_class_summary <- function(x, ...) {
  print_year_classes(x)
  print(x$years, ...)
  invisible(x)
}

print_year_classes <- function(summary) {
  say(summary$heading)
  print(round(summary$coefficients, 3))
  for (label in names(summary$notes)) print_field(label, summary$notes[[label]])
}
