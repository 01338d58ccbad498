#' Methods for a fit to a series of surveys
#'
#' These take the results out of [fit_series()]. `tidy(fit)` is the table of growth and
#' survival, and `tidy(fit, "years")` that of year classes. Most of the
#' [usual methods][fit_methods] work too. A *share* is the part of one year's catch
#' that lies in one length class.
#'
#' | Method | Gives |
#' |---|---|
#' | `coef()`, `vcov()`, `confint()`, `summary()` | The parameters, with their uncertainty |
#' | `fitted()`, `residuals()`, `augment()` | Shares, by year surveyed and length class |
#' | `predict()` | Shares for any classes, in the years fitted. For later years, use [forecast()] |
#' | `deviance()` | The multinomial deviance, with each year at its `effective` sample size |
#' | `update()` | A new fit, with some arguments of [fit_series()] changed |
#' | `logLik()`, `AIC()`, `anova()` | An error, as fits weight years differently: use [hindcast()] |
#'
#' @param object,x A result of [fit_series()].
#' @param what String: `"parameters"` or `"years"`.
#' @param level,conf.level Share between 0 and 1: the interval's coverage.
#' @param method String: only `"wald"`. There is no bootstrap, since each year depends on the one
#'   before, and so years cannot be resampled.
#' @param newdata A table with `year`, `lower` and `upper` (mm).
#' @param ... For `update()`, named arguments of [fit_series()]. Otherwise not used.
#' @inheritParams fit_methods
#' @return `tidy(fit, "years")` gives a tibble by `year`:
#'
#'   | Column | Meaning |
#'   |---|---|
#'   | `recruits`, `recruits_low`, `recruits_high` | Year-class strength, where a typical one is 1 |
#'   | `linf`, `linf_low`, `linf_high` | For growth since the year before, mm, if it drifts |
#'   | `abundance` | Fish of all lengths, as a multiple of a typical year's recruits |
#'   | `count` | The number of fish fitted |
#'   | `effective` | The size of a random sample that would be as informative |
#'   | `overlap` | How well fitted and observed shares agree, from 0 to 1: see [hindcast()] |
#'
#'   The columns that end in `_low` and `_high` are the ends of an interval. A typical year class
#'   is the geometric mean.
#'
#'   In `tidy(fit)`, `pinned` is `FALSE` for a parameter that the data cannot pin down. The other
#'   methods return what they do [for any fit][fit_methods].
#' @seealso [fit_series()] for an example, and [autoplot.riverpop_series_fit()].
#' @name series_methods
NULL

#' @rdname series_methods
#' @export
tidy.riverpop_series_fit <- function(x, what = "parameters",
                                     conf.int = FALSE, # nolint: object_name_linter. As in broom.
                                     conf.level = 0.95, ...) { # nolint: object_name_linter.
  check_dots_empty(...)
  check_format(x)
  check_number(conf.level, "fraction")
  if (check_choice(what, c("parameters", "years")) == "years") {
    return(series_years(x, conf.level))
  }
  table <- plain_table(list(
    term = names(coef(x)), estimate = unname(coef(x)), std.error = unname(sqrt(diag(x$vcov))),
    pinned = !names(coef(x)) %in% x$loose
  ))
  if (check_flag(conf.int)) {
    ends <- unname(confint(x, level = conf.level))
    table[c("conf.low", "conf.high")] <- list(ends[, 1], ends[, 2])
  }
  table
}

series_years <- function(fit, level = 0.95) {
  design <- fit$problem$design
  shown <- design$shown
  at <- lapply(fit$problem$at[series_effects], `[`, shown)
  years <- sum(shown)
  # The exponential of some sums of `theta`, a row of `weights` for each year.
  with_interval <- function(name, places, weights) {
    centre <- drop(weights %*% fit$theta[places])
    sd <- sqrt(rowSums((weights %*% fit$covariance[places, places]) * weights))
    margin <- stats::qnorm(0.5 + level / 2) * sd
    ends <- list(centre, centre - margin, centre + margin)
    setNames(lapply(ends, exp), paste0(name, c("", "_low", "_high")))
  }
  linf <- match("growth.linf", fit$problem$space$name)
  plain_table(c(
    list(year = design$years[shown]),
    with_interval("recruits", at$strength, diag(years) - 1 / years),
    if (fit$problem$drifts) with_interval("linf", c(linf, at$drift), cbind(1, diag(years))),
    take_rows(list(
      abundance = colSums(fit$fish) / exp(mean(fit$theta[at$strength])),
      count = design$totals, effective = fit$noise$weight,
      overlap = replace(colSums(pmin(design$shares, fit$expected)), design$totals == 0, NA)
    ), shown)
  ))
}

#' @rdname series_methods
#' @export
confint.riverpop_series_fit <- function(object, parm = NULL, level = 0.95, method = "wald", ...) {
  if (check_choice(method, c("wald", "bootstrap")) == "bootstrap") {
    fail(
      "A series cannot be bootstrapped, as each year follows from the last.",
      i = "Leave out {.arg method}. {.fn hindcast} tests the fit on years that it has not seen."
    )
  }
  check_dots_empty(...)
  terms <- names(coef(object))
  if (is.numeric(parm)) parm <- terms[parm]
  if (!is.null(parm)) parm <- check_choices(parm, terms)
  tails <- 0.5 + c(-0.5, 0.5) * check_number(level, "fraction")
  rates <- object$problem$at$rates
  margins <- outer(sqrt(diag(object$covariance)[rates]), stats::qnorm(tails))
  ends <- from_positions(object$theta[rates] + margins, object$problem$space)
  ends[] <- c(pmin(ends[, 1], ends[, 2]), pmax(ends[, 1], ends[, 2]))
  colnames(ends) <- paste(as.character(round(100 * tails, 8)), "%")
  if (is.null(parm)) ends else ends[parm, , drop = FALSE]
}

#' @rdname series_methods
#' @export
predict.riverpop_series_fit <- function(object, newdata = NULL, ...) {
  check_dots_empty(...)
  if (is.null(newdata)) {
    return(fitted(object))
  }
  check_table(newdata, c("year", "lower", "upper"))
  design <- object$problem$design
  year <- match(check_numbers(newdata$year, "whole", "newdata$year", "row"), object$years$year)
  if (anyNA(year)) {
    fail(
      "{.arg newdata} has the year {newdata$year[is.na(year)][1]}, outside the series,
       {min(object$years$year)} to {max(design$years)}.",
      i = "For later years, use {.fn forecast}."
    )
  }
  lower <- check_numbers(newdata$lower, "limit", "newdata$lower", "row")
  upper <- check_numbers(newdata$upper, "limit", "newdata$upper", "row")
  own <- class_ends(design$edges)
  expected <- object$expected[, design$shown]
  vapply(seq_along(year), function(i) {
    inside <- overlap(own$lower, own$upper, lower[i], upper[i]) / (own$upper - own$lower)
    sum(inside * expected[, year[i]])
  }, 0)
}

#' @export
augment.riverpop_series_fit <- function(x, newdata = NULL, ...) {
  check_dots_empty(...)
  table <- if (is.null(newdata)) x$data else plain_table(check_table(newdata))
  table$.fitted <- predict(x, newdata)
  if (is.null(newdata)) table$.resid <- residuals(x)
  table
}

#' @export
glance.riverpop_series_fit <- function(x, ...) {
  check_dots_empty(...)
  plain_table(list(
    deviance = x$deviance, df.residual = x$df, nobs = x$nobs, years = sum(x$years$count > 0),
    effective = sum(x$years$effective), overlap = mean(x$years$overlap, na.rm = TRUE),
    recruitment_sd = x$noise$strength
  ))
}

#' @rdname series_methods
#' @export
update.riverpop_series_fit <- function(object, ...) {
  settings <- check_format(object)$problem$settings
  arguments <- c(
    list(observed = object$observed, free = settings$asked),
    settings[c("model", "width", "min_length", "selectivity", "drift", "catch_rates")]
  )
  changes <- rlang::list2(...)
  if (!all(nzchar(rlang::names2(changes)))) {
    fail("Name every change, as in {.code update(fit, min_length = 100)}.")
  }
  names(changes)[names(changes) == "data"] <- "observed"
  if (length(changes) > 0) check_choices(names(changes), names(arguments), "...")
  arguments[names(changes)] <- changes
  do.call(fit_series, arguments)
}

# For draw_parameters(): the values of `$model`, drawn from the normal approximation.
#' @export
resample_fit.riverpop_series_fit <- function(fit, draw, threads) { # nolint: object_name_linter.
  latest <- fit$latest
  places <- c(latest$places$rates, latest$places$drift[2])
  scores <- stats::qnorm(pmin(pmax(draw(length(places)), 1e-12), 1 - 1e-12))
  theta <- fit$theta[places] + drop(scores %*% chol(fit$covariance[places, places]))
  latest_values(fit$problem, theta[-length(theta)], theta[length(theta)])
}

no_series_likelihood <- function(what) {
  fail(
    "{.fn {what}} cannot compare fits to a series, as each sets its own weights for the years.",
    i = "Compare their forecasts with {.fn hindcast}."
  )
}

#' @export
logLik.riverpop_series_fit <- function(object, ...) no_series_likelihood("logLik")

#' @export
AIC.riverpop_series_fit <- function(object, ..., k = 2) no_series_likelihood("AIC")

#' @export
anova.riverpop_series_fit <- function(object, ...) no_series_likelihood("anova")

#' @export
print.riverpop_series_fit <- function(x, ...) {
  check_dots_empty(...)
  print_series(summary(x), c("estimate", "std.error"))
  invisible(x)
}

#' @export
summary.riverpop_series_fit <- function(object, ...) {
  check_dots_empty(...)
  table <- tidy(object, conf.int = TRUE)
  coefficients <- as.matrix(table[c("estimate", "std.error", "conf.low", "conf.high")])
  rownames(coefficients) <- table$term
  structure(
    list(
      heading = object$title, coefficients = coefficients, loose = object$loose,
      notes = series_notes(object), years = object$years
    ),
    class = "riverpop_series_summary", format_version = format_version
  )
}

#' @export
print.riverpop_series_summary <- function(x, ...) {
  print_series(x, colnames(x$coefficients))
  print(x$years, ...)
  invisible(x)
}

print_series <- function(summary, columns) {
  say(summary$heading)
  terms <- rownames(summary$coefficients)
  if (length(terms) > 0) {
    shown <- lapply(setNames(nm = columns), function(name) {
      pretty_number(summary$coefficients[, name], if (name == "std.error") 2 else 4)
    })
    loose <- terms %in% summary$loose
    if (any(loose)) shown[[" "]] <- ifelse(loose, "not pinned", "")
    print(data.frame(shown, row.names = terms, check.names = FALSE))
  }
  for (label in names(summary$notes)) print_field(label, summary$notes[[label]])
}

series_notes <- function(fit) {
  years <- fit$years
  design <- fit$problem$design
  surveyed <- years[years$count > 0, ]
  best <- utils::head(order(-years$recruits), 3)
  doubts <- fit$records$rates$doubts[1]
  typical <- function(x) pretty_number(round(stats::median(x)))
  c(
    "Year classes" = paste0(
      "Strongest in ", toString(years$year[best]), ", at ",
      toString(pretty_number(years$recruits[best], 2)), " times the typical"
    ),
    Growth = if (fit$problem$drifts) describe_drift(years),
    Surveys = paste0(
      "A typical year's ", typical(surveyed$count), " fish are worth ",
      typical(surveyed$effective), ". Mean overlap ", sprintf("%.2f", mean(surveyed$overlap)),
      " in ", pretty_number(design$width), " mm classes",
      if (design$edges[1] > 0) paste(" from", pretty_number(design$edges[1]), "mm")
    ),
    "Catch rates" = switch(design$index,
      used = paste0(
        "Used, for ", count_of(sum(!is.na(design$counting)), "year"),
        if (isTRUE(doubts != "")) paste(". They", doubts)
      ),
      "mixed gears" = "Not used, as they mix gears"
    ),
    Caution = if (fit$noise$bias > 0.7) {
      "The lengths depart from the model's form year after year, so growth and survival are less
       sure than they look. A min_length above the smallest fish, or a selectivity, may help"
    }
  )
}

describe_drift <- function(years) {
  ends <- pretty_number(years$linf[c(1, nrow(years))], 3)
  if (max(years$linf_low) < min(years$linf_high)) {
    paste0("No clear drift. $model has the latest linf, ", ends[2], " mm")
  } else {
    paste0("linf went from ", ends[1], " to ", ends[2], " mm, which $model has")
  }
}
