#' Exploitation from tag returns
#'
#' *Exploitation* is the share of legal-length fish that anglers harvest in a year. A fish survey
#' cannot measure it, yet the effect of a regulation depends on it more than on anything else. This
#' function estimates it from one year's tag returns, for [fit_lake()].
#'
#' Exploitation is `returned / (tagged * reporting * (1 - loss))`. This is calculated for many
#' simulated values, to allow for sampling error in the number returned (as in Jeffreys' binomial
#' interval) and for the ranges of `reporting` and `loss`. The estimate is the median of the
#' results, so it can differ a little from the formula, and it comes with a 90% range.
#'
#' The defaults for `reporting` and `loss` are wide guesses, and are printed with the result. Give
#' your own if you can: high-reward tags measure reporting, and double tagging measures tag loss.
#'
#' @param tagged Whole number of fish of legal length that were tagged at the start of the year.
#' @param returned Whole number of those that anglers reported keeping within the year.
#' @param reporting The share of tags on harvested fish that anglers report. Give one number, or
#'   two for a range that you are 90% sure of.
#' @param loss The share of tags that are shed, or whose fish die from being tagged. Give one
#'   number or two, as for `reporting`.
#' @return An estimate to give [fit_lake()] as its `exploitation`. `tidy()` gives each `term` with
#'   its `estimate`, its 90% range from `conf.low` to `conf.high`, and its `source` (`"user"` or
#'   `"default"`).
#' @examples
#' tag_returns(400, 38)
#' tag_returns(400, 38, reporting = c(0.75, 0.85), loss = 0.05)
#' @export
tag_returns <- function(tagged, returned, reporting = c(0.4, 0.9), loss = c(0.02, 0.25)) {
  sources <- ifelse(c(FALSE, missing(reporting), missing(loss)), "default", "user")
  tagged <- check_number(tagged, "count")
  returned <- check_number(returned, "whole")
  reporting <- check_assumption(reporting, "probability")
  loss <- check_assumption(loss, "part")
  if (returned > tagged) {
    fail("{.arg returned} must be no more than the {tagged} fish {.arg tagged}, not {returned}.")
  }
  if (reporting[1] == 0) fail("{.arg reporting} must be above 0, as some tags came back.")
  size <- 20000
  scores <- function(stream) drop(fixed_normals(1, size, stream))
  seen <- assumed_values(reporting, "probability", scores(1)) *
    (1 - assumed_values(loss, "part", scores(2)))
  # Jeffreys' interval for the share returned.
  shares <- stats::qbeta(stats::ppoints(size), returned + 0.5, tagged - returned + 0.5) / seen
  if (mean(shares < 1) < 0.5) {
    fail(
      "With this {.arg reporting} and {.arg loss}, {returned} tags {.arg returned} mean that anglers
       kept more than the {tagged} fish {.arg tagged}.",
      i = "Give a higher {.arg reporting} or a lower {.arg loss}."
    )
  }
  assumed <- function(x, kind) assumed_values(x, kind, stats::qnorm(c(0.5, 0.05, 0.95)))
  ranges <- rbind(
    draw_range(shares[shares < 1]), assumed(reporting, "probability"), assumed(loss, "part")
  )
  new_object(list(tagged = tagged, returned = returned, table = plain_table(list(
    term = c("exploitation", "reporting", "loss"), estimate = ranges[, 1], conf.low = ranges[, 2],
    conf.high = ranges[, 3], source = sources
  ))), "tag_returns")
}

#' @export
tidy.riverpop_tag_returns <- function(x, ...) {
  check_dots_empty(...)
  check_format(x)$table
}

#' @export
print.riverpop_tag_returns <- function(x, ...) {
  table <- tidy(x)
  say(
    "Exploitation: ", percent(table$estimate[1]), " a year (90% range ",
    range_words(tag_range(x)), "), from ", tag_words(x), "."
  )
  invisible(x)
}

tag_range <- function(x, row = 1) {
  unique(c(x$table$conf.low[row], x$table$conf.high[row]))
}

tag_words <- function(x) {
  own <- function(row, what) {
    paste(c(range_words(tag_range(x, row)), what, "(a default)"[x$table$source[row] == "default"]),
      collapse = " "
    )
  }
  paste0(
    pretty_number(x$returned), " of ", count_of(x$tagged, "tag"), " returned, with ",
    own(2, "reported"), " and ", own(3, "lost")
  )
}
