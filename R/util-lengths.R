#' Count fish by length class
#'
#' Makes a length frequency from a survey, or from a model's run. Draw it with `autoplot()`, or
#' compare a model with a survey using [compare_lengths()]. A class runs from `lower` up to, but
#' not including, `upper`.
#'
#' If a survey has a column `count`, each row stands for that many fish, and otherwise for one.
#' Fish that were tallied in a range of lengths (see [read_ltrm()]) are shared evenly among the
#' classes that the range covers. Fish with no length are left out, with a message. The result also
#' stores the counts for each year (or for each sample, if there is only one year), which
#' [fit_ipm()] needs for its standard errors.
#'
#' @param x A survey (any table with `length` in mm), a numeric vector of
#'   lengths, or a run from [project()].
#' @param width Number: the width of a class, mm.
#' @param by Character: a survey's columns to group by, such as `"year"`. Several species are
#'   kept apart unless you give `by`; use `character()` to pool them.
#' @param max_length Number: the upper end of a survey's last class, mm. Longer fish are counted in
#'   that class.
#' @param years Numbers: the years of a run to use. By default, each year gets its own length
#'   frequency.
#' @param average `TRUE` for one length frequency, with the mean count and the mean share of
#'   those years.
#' @param ... Not used.
#' @return A table with a row for each group and class: the grouping columns, `lower`, `upper`,
#'   `count`, and the `share` of the group's fish (0 in a group that has none).
#' @seealso [compare_lengths()]
#' @examples
#' run <- project(gizzard_shad(), years = 100)
#' length_frequency(run, years = 92:100)
#'
#' file <- system.file("extdata", "simulated_ltrm.csv", package = "riverpop")
#' autoplot(length_frequency(read_ltrm(file, "GZSD"), by = "year"))
#' @export
length_frequency <- function(x, width = 10, ...) {
  UseMethod("length_frequency")
}

#' @export
length_frequency.default <- function(x, width = 10, ...) {
  if (!is.numeric(x)) {
    fail("{.arg x} must be a survey, a run or a vector of lengths, not {describe(x)}.")
  }
  lengths <- check_numbers(x, "nonnegative", missing_ok = TRUE)
  length_frequency(data.frame(length = lengths), width, ...)
}

#' @rdname length_frequency
#' @export
length_frequency.data.frame <- function(x, width = 10, by = NULL, max_length = NULL, ...) {
  check_dots_empty(...)
  fish <- measured_fish(x)
  by <- if (is.null(by) && length(unique(x[["species"]])) > 1) "species" else by
  if (!is.null(by) && !identical(by, character())) check_choices(by, length_groups(x))
  width <- check_number(width, "positive")
  if (is.null(max_length)) {
    top <- max(floor(fish$lower / width + 1e-9) + 1, ceiling(fish$upper / width - 1e-9)) * width
  } else {
    top <- check_number(max_length, "positive")
  }
  edges <- class_edges(0, top, width)
  keys <- plain_table(c(take_rows(x[by], fish$row), list(.row = fish$row)))
  count_rows <- function(rows) count_classes_of(take_rows(fish, rows), edges)
  table <- by_group(keys, by, function(rows) frequency_columns(edges, count_rows(rows)))
  new_table(table, "lengths", clusters = cluster_counts(x, fish$row, count_rows))
}

# The rows that have a length and some fish, as intervals of length.
measured_fish <- function(x) {
  check_table(x, "length")
  if (all(is.na(x[["length"]]))) fail("{.arg x} has no measured fish: every length is missing.")
  lower <- check_numbers(x[["length"]], "nonnegative", "x$length", "row", missing_ok = TRUE)
  count <- check_numbers(x[["count"]] %||% rep(1, nrow(x)), "nonnegative", "x$count", "row")
  unmeasured <- sum(count[is.na(lower)])
  if (unmeasured > 0) tell("Left out {count_of(unmeasured, 'fish', 'fish')} with no length.")
  group <- x[["length_group"]] %||% 0
  upper <- lower + replace(group, is.na(group), 0)
  row <- which(!is.na(lower) & count > 0)
  if (length(row) == 0) fail("{.arg x} has no measured fish.")
  list(row = row, lower = lower[row], upper = upper[row], count = count[row])
}

class_edges <- function(bottom, top, width) {
  first <- floor(bottom / width + 1e-9)
  last <- ceiling(top / width - 1e-9)
  check_limit(
    last - first, "bins", "The number of length classes",
    "Use a larger {.arg width}, and check that lengths are in mm."
  )
  width * (first:last)
}

# The share of each interval (a column) in each class (a row). An interval of no
# width lies wholly in one class.
class_shares <- function(lower, upper, edges) {
  past <- function(edge, i) {
    ifelse(
      upper[i] > lower[i], pmin(pmax((edge - lower[i]) / (upper[i] - lower[i]), 0), 1),
      edge > lower[i] + 1e-9
    )
  }
  diff(outer(edges, seq_along(lower), past))
}

count_classes_of <- function(fish, edges) {
  edges[length(edges)] <- Inf
  first <- findInterval(fish$lower + 1e-9, edges)
  whole <- fish$upper <= edges[first + 1]
  counts <- numeric(length(edges) - 1)
  counts[unique(first[whole])] <- rowsum(fish$count[whole], first[whole], reorder = FALSE)
  if (all(whole)) {
    return(counts)
  }
  split <- take_rows(fish, !whole)
  kind <- group_index(split[c("lower", "upper")])
  one <- !duplicated(kind)
  counts +
    drop(class_shares(split$lower[one], split$upper[one], edges) %*% rowsum(split$count, kind))
}

frequency_columns <- function(edges, count, share = shares_of(count)) {
  list(lower = edges[-length(edges)], upper = edges[-1], count = count, share = share)
}

shares_of <- function(count) {
  if (sum(count) > 0) count / sum(count) else count
}

# Counts by class (rows) for each year or sample (columns).
cluster_counts <- function(x, rows, count_rows, units = c("year", "barcode", "sample")) {
  for (unit in intersect(units, names(x))) {
    groups <- split(seq_along(rows), group_index(list(x[[unit]][rows])))
    if (length(groups) > 1) {
      return(list(unit = unit, counts = do.call(cbind, unname(lapply(groups, count_rows)))))
    }
  }
  NULL
}

length_groups <- function(table) {
  setdiff(names(table), c("lower", "upper", "count", "share"))
}

# Accepts a length frequency, however it was made, or a survey to count.
as_length_frequency <- function(x, arg) {
  check_table(x, arg = arg)
  if (!"lower" %in% names(x) && "length" %in% names(x)) {
    return(length_frequency(x))
  }
  check_table(x, c("lower", "upper", if (!"share" %in% names(x)) "count"), arg)
  x$count <- x[["count"]] %||% x[["share"]]
  for (name in intersect(c("lower", "upper", "count", "share"), names(x))) {
    x[[name]] <- check_numbers(x[[name]], "nonnegative", paste0(arg, "$", name), "row")
  }
  if (any(x$upper <= x$lower)) {
    fail(
      "In row {which.max(x$upper <= x$lower)} of {.arg {arg}}, {.field upper} must exceed
       {.field lower}."
    )
  }
  x
}

# The length that two intervals share.
overlap <- function(lower1, upper1, lower2, upper2) {
  pmax(pmin(upper1, upper2) - pmax(lower1, lower2), 0)
}

open_ended <- function(edges) {
  c(-Inf, edges[-c(1, length(edges))], Inf)
}
