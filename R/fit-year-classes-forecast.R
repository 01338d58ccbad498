#' Forecast the ages in future surveys
#'
#' Says what share of the catch each age will be in the years after the last survey,
#' as the year classes now in the water grow older. Use [hindcast()] to learn how well
#' it would have done in the past.
#'
#' The forecast simulates the future 1,000 times. Each simulation has different values for
#' everything that is uncertain: the strengths of present and future year classes, mortality, and
#' the survey's sampling error. `share` is the median of the simulations, rescaled so that the ages
#' sum to 1. The interval is for the shares that a survey would find if it caught about as many
#' fish as is usual in the last five surveys. A forecast is the same each time, and does not change
#' R's random seed.
#'
#' The total catch rate is not forecast, because in tests such forecasts were no better than the
#' mean of past years.
#'
#' @param object A result of [fit_year_classes()].
#' @param years Whole number: how many years ahead, up to 100.
#' @param level Share between 0 and 1: the interval's coverage.
#' @param min_age Whole number: give shares among the fish of this age and older. The
#'   default is all the fitted ages. The strength of a year class is unknown until it is first
#'   caught, so leaving out the youngest age gives a more precise forecast.
#' @param ... Not used.
#' @return A tibble: `year`, `age`, and that age's `share` of the catch, with an interval
#'   from `share_low` to `share_high`. If the fit has a plus group, that is the last age.
#' @seealso [fit_year_classes()] for an example.
#' @export
forecast.riverpop_year_class_fit <- function(object, years = 1, level = 0.9, min_age = NULL, ...) {
  check_dots_empty(...)
  last <- max(check_format(object)$layout$years)
  years <- last + seq_len(check_years_ahead(years, last))
  check_number(level, "fraction")
  ages <- object$layout$ages
  kept <- ages >= check_scored_age(min_age, object)
  cells <- object$cells
  sizes <- rowsum(cells$count * cells$worth * (cells$age %in% ages[kept]), cells$year)
  size <- stats::median(utils::tail(sizes, 5))
  futures <- draw_age_futures(object, years)
  tables <- Map(function(year, shares) {
    c(
      list(year = rep(year, sum(kept)), age = ages[kept]),
      share_columns(proportions(shares[kept, ], 2), size, level)
    )
  }, years, futures)
  new_table(stack_rows(tables), "age_forecast", level = level, plus = object$layout$plus)
}

check_years_ahead <- function(years, last) {
  if (is.numeric(years) && isTRUE(all(years > 100))) {
    fail(
      "{.arg years} must be the number of years after {last}, up to 100, not {describe(years)}."
    )
  }
  check_number(years, "count")
}

check_scored_age <- function(min_age, fit) {
  ages <- fit$layout$ages
  min_age <- check_number(min_age %||% 0, "whole", "min_age")
  if (min_age >= max(ages)) {
    fail("{.arg min_age} must be under the oldest fitted age, {max(ages)}, not be {min_age}.")
  }
  min_age
}

# For each of `years`, draws of the shares that a survey would expect: [age, draw].
draw_age_futures <- function(fit, years) {
  ages <- fit$layout$ages
  design <- function(year) year_class_design(fit$layout, rep(year, length(ages)), ages, max(years))
  beta <- draw_coefficients(fit, design(years[1]))
  size <- fit$spreads[["scatter"]]^-2
  scatter <- stats::qgamma(fixed_uniforms(length(ages) * ncol(beta), 2), size)
  lapply(years, function(year) {
    own <- design(year)
    catch <- rowsum(exp(pmin(pmax(own$x %*% beta, -300), 300)), own$cell)
    unname(proportions(catch * scatter + 1e-300, 2))
  })
}

#' @export
print.riverpop_age_forecast <- function(x, ...) {
  if (nrow(x) > 0 && all(c("year", "age", "share") %in% names(x)) && !is.null(attr(x, "level"))) {
    first <- plain_table(x)[x$year == min(x$year), ]
    peak <- first[which.max(first$share), ]
    say(
      "Forecast of the survey's ages, with ", pretty_number(100 * attr(x, "level")),
      "% intervals. The commonest in ", peak$year, ": age ", peak$age,
      if (peak$age %in% attr(x, "plus")) "+", " (", percent(peak$share), ")."
    )
  }
  print(tidy(x), ...)
  invisible(x)
}
