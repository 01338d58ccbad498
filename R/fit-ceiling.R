#' Estimate how large a strong year class can be
#'
#' Gives the `ceiling` that [strong_years()] needs: how many times larger than average
#' the strongest year class is. It is the largest yearly catch rate of young fish, divided by the
#' mean catch rate of all the years.
#'
#' [strong_years()] measures a year class as a multiple of the recruitment that just keeps the
#' population steady. If the surveyed population was steady, that recruitment is its mean year
#' class, so this ratio is the largest multiple that was observed. A short series tends to miss the
#' strongest years, and sampling error tends to exaggerate them.
#'
#' @param catch_rates Numeric vector: the catch rate of one young age in each of
#'   three or more years, zeros included. Or a result of [cpue()] with one row for
#'   each year.
#' @return A number, 1 or more, for the `ceiling` of [strong_years()] or
#'   [leslie()].
#' @examples
#' strong_year_ceiling(c(0.4, 0, 6.1, 0.9, 0.2, 1.3, 0.1, 3.5))
#' @export
strong_year_ceiling <- function(catch_rates) {
  rates <- yearly_catch_rates(catch_rates, "catch_rates")
  max(max(rates) / mean(rates), 1)
}

yearly_catch_rates <- function(x, arg) {
  check_given(x, arg)
  if (is_a(x, "cpue")) {
    if (anyDuplicated(check_table(x, c("year", "cpue"), arg)$year)) {
      fail("{.arg {arg}} must have one row for each year: keep one species, pool and gear.")
    }
    x <- x$cpue
  }
  rates <- check_numbers(x, "nonnegative", arg, missing_ok = TRUE)
  if (anyNA(rates)) tell("Left out {count_of(sum(is.na(rates)), 'year')} with no catch rate.")
  rates <- rates[!is.na(rates)]
  if (length(rates) < 3 || all(rates == 0)) {
    fail("{.arg {arg}} must cover three or more years, and not all be zero.")
  }
  rates
}
