#' Measure the skill of a fit's forecasts
#'
#' Tells you whether to trust a forecast, by trying it on years that you already have.
#' Each of `years` is forecast from a new fit to the earlier years alone, and compared
#' with what that year's survey found. Nothing from a later year reaches the new fit.
#'
#' The score is the **overlap** of the forecast and the survey: for each length class
#' or age, take the smaller of the two shares of the catch, and add these up. It is 1
#' if they agree, and 0 if they have nothing in common. A small survey scores low even
#' against a perfect forecast. So compare the score with those of three *baselines*, simple
#' forecasts that need no model:
#'
#' | Baseline | Predicts that the catch will look like |
#' |---|---|
#' | `last_year` | The last survey |
#' | `all_years` | All earlier surveys, averaged |
#' | `blend` | The mean of those two. Lengths are also smoothed, with an sd of 3% of length |
#'
#' For lengths, the blend is usually the hardest to beat. Printing says whether the forecast beats
#' all three, and whether its lead could be due to chance.
#'
#' If you have set a `future::plan()`, the new fits run in parallel on its workers.
#'
#' @param fit A result of [fit_series()] or [fit_year_classes()].
#' @param years Numbers: the calendar years to forecast. Each needs four earlier
#'   years with fish. The default is the last ten that have them.
#' @param min_length Number, for [fit_series()]: score only the fish of at least this
#'   length, mm. The default is the fit's. The size of a new year class cannot be predicted, so
#'   try a length that leaves the recruits out.
#' @param min_age Whole number, for [fit_year_classes()]: score only the fish of this
#'   age and older.
#' @return A tibble by `year`: the forecast's `overlap`, those of the three baselines,
#'   and the `count` of fish scored.
#'
#'   A [forecast of lengths][forecast.riverpop_series_fit] is part model and part blend.
#'   So for [fit_series()] there are two more columns. `model` is the overlap of the model alone.
#'   `weight`, from 0 to 1, is the model's weight in that year's forecast, which depends on how
#'   well it had forecast the years before.
#' @seealso [fit_series()] and [fit_year_classes()] for examples.
#' @export
hindcast <- function(fit, years = NULL, min_length = NULL, min_age = NULL) {
  if (is_a(fit, "year_class_fit")) {
    if (!is.null(min_length)) fail("A fit of ages takes {.arg min_age}, not {.arg min_length}.")
    return(hindcast_ages(check_format(fit), years, min_age))
  }
  check_object(fit, "series_fit", "fit_series() or fit_year_classes()")
  if (!is.null(min_age)) fail("A fit of lengths takes {.arg min_length}, not {.arg min_age}.")
  hindcast_lengths(fit, years, min_length)
}

# Of the years `surveyed`, those that can be forecast. Those `scored` have fish to score.
open_years <- function(surveyed, scored) {
  open <- surveyed[-(1:4)]
  open[open %in% scored & open > min(scored, Inf)]
}

hindcast_years <- function(open, years, last) {
  if (length(open) == 0) {
    fail(
      "A hindcast needs a year with fish to score, after four earlier years with fish. This series
       has none."
    )
  }
  if (is.null(years)) {
    return(utils::tail(open, 10))
  }
  years <- sort(unique(check_numbers(years, "whole")))
  outside <- years[years < open[1] | years > last]
  if (length(outside) > 0 || !any(years %in% open)) {
    fail(
      "{.arg years} must be calendar years with fish, from {open[1]} to {max(open)}, not
       {c(outside, years)[1]}.",
      i = "Each needs four earlier years with fish."
    )
  }
  if (!all(years %in% open)) {
    tell("Left out {as.character(setdiff(years, open))}, with no fish to score.")
  }
  intersect(years, open)
}

cannot_refit <- function(year, error) {
  fail(
    "The years before {year} cannot be fitted alone.",
    i = "Start {.arg years} later.", parent = error
  )
}

# The shares that the last survey, all surveys and their blend would forecast, from
# `counts` with a column for each year.
naive_shares <- function(counts) {
  shares <- proportions(counts[, colSums(counts) > 0, drop = FALSE], 2)
  naive <- list(last_year = shares[, ncol(shares)], all_years = rowMeans(shares))
  c(naive, list(blend = (naive$last_year + naive$all_years) / 2))
}

# A `guess` may have more classes than were `found`, or fewer.
overlap_with <- function(guess, found) {
  sum(pmin(c(guess, 0 * found)[seq_along(found)], found / sum(found)))
}

# A row of a hindcast, from the `guesses` of the forecast and the baselines.
score_guesses <- function(year, guesses, found) {
  scores <- lapply(guesses, overlap_with, found)
  append(c(list(year = year), scores), list(count = sum(found)), 4)
}

hindcast_labels <- c(
  overlap = "the forecast", model = "the model alone", blend = "the blend",
  last_year = "last year", all_years = "all earlier years"
)

# Hindcasts saved by version 0.2.0 have no blend.
mean_overlaps <- function(x) {
  vapply(as.list(x)[intersect(names(hindcast_labels), names(x))], mean, 0)
}

#' @export
print.riverpop_hindcast <- function(x, ...) {
  print(tidy(x), ...)
  if (nrow(x) == 0 || !all(c("overlap", "last_year", "all_years") %in% names(x))) {
    return(invisible(x))
  }
  means <- mean_overlaps(x)
  labels <- hindcast_labels[names(means)]
  say("Mean overlap: ", paste(labels, sprintf("%.3f", means), collapse = ", "), ".")
  say(hindcast_verdict(x, means))
  invisible(x)
}

# A lead counts as clear if it is over twice its standard error between years.
hindcast_verdict <- function(x, means) {
  baselines <- setdiff(names(means), c("overlap", "model"))
  either <- function(which) paste0("\"", hindcast_labels[which], "\"", collapse = " or ")
  unbeaten <- baselines[means[baselines] >= means[["overlap"]]]
  if (length(unbeaten) > 0) {
    return(paste0(
      "The forecast does no better than the baseline ", either(unbeaten),
      ": do not rely on the model."
    ))
  }
  clear <- vapply(baselines, function(name) {
    lead <- x$overlap - x[[name]]
    isTRUE(mean(lead) > 2 * stats::sd(lead) / sqrt(length(lead)))
  }, NA)
  paste0(
    "The forecast beats every baseline",
    if (!all(clear)) paste(", but its lead over", either(baselines[!clear]), "could be chance"), "."
  )
}
