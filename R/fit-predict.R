# Predictions of fits, and their intervals.

#' @rdname fit_methods
#' @export
predict.riverpop_fit <- function(object, newdata = NULL, interval = "none", level = 0.95, ...) {
  check_dots_empty(...)
  interval <- check_interval(interval, level)
  if (is.null(newdata) && interval == "none") {
    return(fitted(object))
  }
  x <- object$x
  if (!is.null(newdata)) {
    newdata <- as_newdata(newdata)
    x <- formula_side(object$formula, 3, newdata, "newdata")
    check_side(x, object$formula[[3]], "nonnegative")
    if (is_a(object, "tag_growth_fit")) object$years <- new_years(object, newdata)
  }
  if (interval == "none") fit_curve(object, x) else fit_band(object, x, interval, level)
}

check_interval <- function(interval, level = 0.95) {
  check_number(level, "fraction")
  kinds <- c("none", "confidence", "prediction")
  known <- pmatch(check_string(interval), kinds)
  if (is.na(known)) check_choice(interval, kinds) else kinds[known]
}

as_newdata <- function(newdata, arg = "newdata") {
  if (is.list(newdata) && !is.data.frame(newdata)) {
    newdata <- as.data.frame(newdata, optional = TRUE)
  }
  plain_table(check_table(newdata, arg = arg))
}

# The multiple of a standard error that gives an interval of this `level`.
critical_value <- function(fit, level) {
  if (fit$df > 0) stats::qt(0.5 + level / 2, fit$df) else NA_real_
}

as_band <- function(fit, lower, upper) {
  cbind(fit = unname(fit), lwr = unname(lower), upr = unname(upper))
}

# The curve at `x`, with the ends of its interval, by the delta method.
fit_band <- function(fit, x, interval, level) {
  if (is_a(fit, "catch_curve")) {
    return(catch_band(fit, x, interval, level))
  }
  if (is_a(fit, "age_key")) {
    return(key_band(fit, x, interval, level))
  }
  free <- free_terms(fit)
  slopes <- coefficient_slopes(fit, free, function(p) fit_link(fit, x, p))
  link <- fit_link(fit, x)
  variance <- pmax(rowSums(slopes %*% vcov(fit)[free, free, drop = FALSE] * slopes), 0)
  if (interval == "prediction") {
    if (is_a(fit, "maturity_fit")) {
      fail("One fish is mature or not, so {.arg interval} can only be {.val confidence}.")
    }
    variance <- variance + fit_sigma(fit)^2 * relative_variance(fit)
  }
  # A curve through 0 has no error there, and no logarithm.
  margin <- replace(critical_value(fit, level) * sqrt(variance), is.infinite(link), 0)
  as_band(fit_curve(fit, x), from_link(fit, link - margin), from_link(fit, link + margin))
}

#' @rdname fit_methods
#' @export
augment.riverpop_fit <- function(x, newdata = NULL, data = NULL, interval = "none",
                                 conf.level = level, # nolint: object_name_linter. As in broom.
                                 level = 0.95, ...) {
  check_dots_empty(...)
  if (!is.null(newdata) && !is.null(data)) fail("Give {.arg data} or {.arg newdata}, not both.")
  given <- if (is.null(data)) newdata else as_newdata(data, "data")
  table <- if (is.null(given)) fitted_rows(x) else as_newdata(given)
  predicted <- cbind(predict(x, given, interval = interval, level = conf.level))
  table$.fitted <- unname(predicted[, 1])
  if (ncol(predicted) > 1) {
    table[c(".lower", ".upper")] <- list(unname(predicted[, 2]), unname(predicted[, 3]))
  }
  observed <- if (is.null(given)) in_row_order(x, "y") else observed_in(x, table)
  if (!is.null(observed)) table$.resid <- observed - table$.fitted
  table
}

# The response in a new table, if it has one.
observed_in <- function(fit, table) {
  formula <- fit[["formula"]]
  if (!is.null(formula) && any(all.vars(formula[[2]]) %in% names(table))) {
    mature <- is_a(member_fits(fit)[[1]], "maturity_fit")
    formula_side(formula, 2, table, convert = if (mature) as_mature)
  }
}
