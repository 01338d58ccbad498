#' Fit growth to tagged and recaptured fish
#'
#' Estimates von Bertalanffy growth from how much tagged fish grew while at large, with
#' no need to age them. You can give the fit to [ipm()] as its `growth`. You cannot give it to
#' [leslie()], which needs length at age, because tagging data give no `t0`.
#'
#' The expected length at recapture of a fish tagged at length z is
#' `linf + (z - linf) * exp(-k * years)` (Fabens 1965). `sd` is the standard deviation of length
#' about that curve after one year, in mm. For other times at large the variance is
#' `sd^2 * (1 - exp(-2 * k * years)) / (1 - exp(-2 * k))`, which is how it builds up over the
#' yearly steps of an integral projection model. The fit is by maximum likelihood, with normal
#' errors. `sd` is corrected for the number of coefficients estimated, as in [nls()].
#'
#' The fit assumes that growth is even through the year, and that lengths are measured without
#' error. Neither is a safe assumption over a few weeks, so you get a warning if fish at large for
#' under three months inflate `sd`. You are also warned of fish whose growth is far from that of
#' the rest, as after a misread tag, and of a `linf` far beyond the longest fish.
#'
#' `predict()` reads the time at large from `newdata` as it was read from `data`,
#' or from a column `years`. Without either it predicts one year ahead.
#'
#' @inheritParams fit_growth
#' @param formula `recaptured ~ tagged`: the two lengths of each fish, mm.
#' @param years The time at large, in years: a column of `data`, an expression such
#'   as `days / 365.25`, a difference of dates, or numbers. Fish with a time at large of 0 are left
#'   out, with a message.
#' @return A [fit][fit_methods] with coefficients `linf`, `k` and `sd`, or with `by`
#'   a [grouped fit][grouped_fits].
#' @references
#' Fabens (1965). Properties and fitting of the von Bertalanffy growth curve. *Growth* 29:265-289.
#' @examples
#' # Simulated fish
#' set.seed(1)
#' tags <- data.frame(tagged = runif(80, 200, 550), days = runif(80, 200, 1100))
#' tags$recaptured <- 650 + (tags$tagged - 650) * exp(-0.3 * tags$days / 365) + rnorm(80, 0, 15)
#' growth <- fit_tag_growth(recaptured ~ tagged, tags, years = days / 365.25)
#' growth
#' autoplot(growth)
#' @export
fit_tag_growth <- function(formula, data, years, weights = NULL, fixed = NULL, lower = NULL,
                           upper = NULL, by = NULL, shared = NULL) {
  input <- fit_input("fit_tag_growth")
  at_large <- years_at_large(input$quoted$years, data)
  if (!any(at_large > 0, na.rm = TRUE)) fail("{.arg years} must be above 0 for some fish.")
  frame <- fit_data(input, c("positive", "positive"), also_needed = !is.na(at_large))
  frame$years <- at_large
  at_once <- frame$keep & at_large == 0
  if (any(at_once)) tell("Left out {count_of(sum(at_once), 'row')} with no time at large.")
  frame$keep <- frame$keep & !at_once
  if (isTRUE(mean((frame$y < frame$x)[frame$keep]) > 0.75)) {
    fail(
      "Most fish are shorter in {.field {deparse1(formula[[2]])}} than in
       {.field {deparse1(formula[[3]])}}.",
      i = "{.arg formula} must be the length at recapture on that at tagging, as in
           {.code recaptured ~ tagged}."
    )
  }
  fit_curves(frame, "tag_growth_fit", list(
    title = "Von Bertalanffy growth from tags",
    terms = c(linf = "positive", k = "positive", sd = "positive"),
    labels = c(x = "Length at tagging (mm)", y = "Growth in one year (mm)"),
    cure = "Bound or hold a coefficient, as in {.code upper = c(linf = )} with the largest
            plausible length."
  ))
}

years_at_large <- function(term, data) {
  years <- in_table(term, data)
  dated <- inherits(years, "difftime")
  if (dated) years <- as.double(years, units = "days") / 365.25
  years <- for_each_row(check_numbers(years, "nonnegative", "years", "row", TRUE), data, "years")
  if (any(years > 80, na.rm = TRUE)) {
    fail(
      "{.arg years} reaches {pretty_number(max(years, na.rm = TRUE))}, too long for a time at
       large.",
      i = "For days, write {.code years = days / 365.25}."
    )
  }
  if (!dated) warn_if_not_years(term)
  years
}

# The times at large of the rows of a new table.
new_years <- function(fit, newdata) {
  term <- fit$input$quoted$years
  if (!is.language(term) || !all(all.vars(term) %in% names(newdata))) {
    term <- newdata[["years"]] %||% if (is.numeric(term) && length(term) == 1) term
  }
  if (is.null(term)) tell("The table gives no time at large, so these are lengths after one year.")
  years_at_large(term %||% 1, newdata)
}

# The variance of each observation, over that of the fit's sigma.
relative_variance <- function(fit, p = fit$coefficients) {
  if (is_a(fit, "tag_growth_fit")) expm1(-2 * p[["k"]] * fit$years) / expm1(-2 * p[["k"]]) else 1
}

# Squared errors are multiplied by this, so that sd allows for the fitted curve.
error_inflation <- function(fit) {
  if ("sd" %in% names(fit$fixed)) {
    return(1)
  }
  fish <- sum(fit$weights)
  fit$inflation %||% (fish / max(fish - sum(!c("linf", "k") %in% names(fit$fixed)), 1))
}

solve_tag_growth <- function(points, fixed, inflation) {
  grid <- growth_grid(fixed, max(points$years), min(points$years, 1), length(points$x))
  best <- search_profile(
    "increment", points$x, points$y, points$w, grid, held(fixed, "linf"),
    c(held(fixed, "sd") %||% NaN, inflation, points$years)
  )
  list(
    coef = c(best$slope, exp(best$at), best$intercept), sse = best$sse,
    trouble = if (best$slope == 0) {
      "the fish do not grow"
    } else {
      c("growth does not slow with length", "length at recapture is unrelated to that at tagging")[
        best$end
      ]
    }
  )
}

# A row for each fish's mean, and then one for its spread.
linearise_tag_growth <- function(fit, terms, slopes, errors, root) {
  log_sd <- function(p) log(p[["sd"]]) + log(relative_variance(fit, p)) / 2
  spread <- exp(log_sd(fit$coefficients))
  inflation <- error_inflation(fit)
  list(
    slopes = root * rbind(
      slopes / spread, sqrt(2 / inflation) * coefficient_slopes(fit, terms, log_sd)
    ),
    errors = root * c(errors / spread, (inflation * (errors / spread)^2 - 1) / sqrt(2 * inflation))
  )
}

# At the sd that is most likely, which lacks the correction.
tag_log_likelihood <- function(fit) {
  variance <- fit$coefficients[["sd"]]^2 * relative_variance(fit) /
    if ("sd" %in% fit$held) 1 else error_inflation(fit)
  sum(fit$weights * stats::dnorm(fit$residuals, 0, sqrt(variance), log = TRUE))
}
