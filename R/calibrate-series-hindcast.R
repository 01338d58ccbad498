#' Measure the skill of a fit's forecasts
#'
#' Forecasts each of `years` from a new fit to the earlier years alone, and scores
#' it against that year's survey. Each refit chooses its own mesh, priors and
#' starting values, so nothing from a later year reaches it.
#'
#' The score is the overlap: the sum over length classes of the smaller of the two
#' shares, which is 1 if they agree. A small survey scores low even against the
#' truth, so judge the model by two baselines: the shares of the last year with
#' fish, and the mean shares of all earlier years. Printing says if the model does
#' no better than one of them.
#'
#' The refits spread over the workers of a `future::plan()`.
#'
#' @param fit A result of [fit_series()].
#' @param years Numbers: the calendar years to forecast. Each needs four earlier
#'   years with fish. The default is the last ten that have them.
#' @param min_length Number: score only the fish of at least this length, mm. The
#'   default is the fit's. Recruits cannot be foreseen, so try a length above them.
#' @return A tibble by `year`: the model's `overlap`, those of the baselines
#'   `last_year` and `all_years`, and the `count` of fish scored.
#' @seealso [forecast.riverpop_series_fit()], and [fit_series()] for an example.
#' @export
hindcast <- function(fit, years = NULL, min_length = NULL) {
  check_object(fit, "series_fit", "fit_series()")
  min_length <- check_scored_length(min_length, fit)
  years <- hindcast_years(fit$records$fish, years, min_length)
  settings <- fit$problem$settings
  if (any(startsWith(as.character(settings$model$parameters$source), series_source))) {
    caution(
      "The {.arg model} of this fit came from {.fn fit_series}. If it has seen the years to be
       forecast, these scores are too good.",
      i = "Start from a model that owes nothing to those years."
    )
  }
  shared <- list(
    records = fit$records, settings = settings, min_length = min_length, model = settings$model,
    threads = 1L
  )
  scores <- map_tasks(as.list(years), hindcast_year, shared, "Refitting")
  new_table(stack_rows(scores), "hindcast", min_length = min_length)
}

hindcast_years <- function(fish, years, min_length) {
  surveyed <- unique(fish$year)
  scored <- unique(fish$year[share_from(fish, min_length) > 0])
  open <- surveyed[-(1:4)]
  open <- open[open %in% scored & open > min(scored, Inf)]
  if (length(open) == 0) {
    fail(
      "A hindcast needs a year with fish of {.arg min_length} or more, after four earlier years with
       fish. This series has none."
    )
  }
  if (is.null(years)) {
    return(utils::tail(open, 10))
  }
  years <- sort(unique(check_numbers(years, "whole")))
  outside <- years[years < open[1] | years > max(surveyed)]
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

hindcast_year <- function(year, shared, progress) {
  earlier <- records_before(shared$records, year)
  fit <- tryCatch(solve_series(earlier, shared$settings), riverpop_error = function(error) {
    fail(
      "The years before {year} cannot be fitted alone.",
      i = "Start {.arg years} later.", parent = error
    )
  })
  design <- fit$problem$design
  ahead <- year - max(design$years)
  # If every earlier fish but a stray was shorter, the forecast has none to score.
  guess <- if (shared$min_length < max(design$edges)) {
    futures <- draw_futures(fit, ahead)[, ahead, ]
    central_shares(from_length(futures, design$edges, shared$min_length)$shares)
  }
  # The classes go on past the fit's, for fish longer than any that it has seen.
  fish <- shared$records$fish
  longest <- min(max(fish$upper[fish$year <= year]), 5 * max(design$edges, shared$min_length))
  edges <- class_edges(shared$min_length, longest + design$width, design$width)
  edges <- pmax(edges, shared$min_length)
  counts <- count_series(fish, edges, c(unique(earlier$fish$year), year))
  shares <- proportions(counts[, colSums(counts) > 0, drop = FALSE], 2)
  past <- shares[, -ncol(shares), drop = FALSE]
  found <- shares[, ncol(shares)]
  score <- function(guess) sum(pmin(c(guess, 0 * found)[seq_along(found)], found))
  list(
    year = year, overlap = score(guess), last_year = score(past[, ncol(past)]),
    all_years = score(rowMeans(past)), count = sum(counts[, ncol(counts)])
  )
}

hindcast_labels <- c(
  overlap = "the model", last_year = "last year", all_years = "all earlier years"
)

#' @export
print.riverpop_hindcast <- function(x, ...) {
  print(tidy(x), ...)
  if (nrow(x) == 0 || !all(names(hindcast_labels) %in% names(x))) {
    return(invisible(x))
  }
  means <- vapply(as.list(x)[names(hindcast_labels)], mean, 0)
  say("Mean overlap: ", paste(hindcast_labels, sprintf("%.3f", means), collapse = ", "), ".")
  say(hindcast_verdict(x, means))
  invisible(x)
}

# A lead counts as clear if it is over twice its standard error between years.
hindcast_verdict <- function(x, means) {
  baselines <- names(hindcast_labels)[-1]
  either <- function(which) paste0("\"", hindcast_labels[which], "\"", collapse = " or ")
  unbeaten <- baselines[means[baselines] >= means[["overlap"]]]
  if (length(unbeaten) > 0) {
    return(paste0(
      "The model does no better than the baseline ", either(unbeaten),
      ": do not rely on its forecast."
    ))
  }
  clear <- vapply(baselines, function(name) {
    lead <- x$overlap - x[[name]]
    isTRUE(mean(lead) > 2 * stats::sd(lead) / sqrt(length(lead)))
  }, NA)
  paste0(
    "The model beats both baselines",
    if (!all(clear)) paste(", but its lead over", either(baselines[!clear]), "could be chance"), "."
  )
}
