#' See how a survey's file was read
#'
#' `tidy()` gives a survey's records as a plain table. With `what`, it instead shows how each
#' column was read, the reader's questions, the survey's samples, or its aged fish.
#'
#' @param x A result of [read_survey()] or [read_ltrm()].
#' @param what String: `"records"`, `"columns"`, `"doubts"`, `"samples"` or `"ages"`.
#' @param ... Not used.
#' @return A tibble. For `"columns"` it has a row for each column of each file (of an
#'   LTRM export, each column that was read):
#'
#' | Column | Meaning |
#' |---|---|
#' | `file`, `header` | The file, and the column's header in it |
#' | `table` | Only if `samples` or `ages` were read: `"fish"`, `"samples"` or `"ages"` |
#' | `role` | What it was read as, such as `"length"`. `NA` if it was given no role |
#' | `unit`, `assumed` | Its unit in the file, and `TRUE` if the reader had to assume that unit |
#' | `length_type` | `"total"`, `"fork"` or `"standard"`, where the header says |
#' | `numeric`, `min`, `max` | Whether it holds numbers, and their range in the file |
#' | `could_be` | A list: the roles that would be plausible, judging by its values |
#'
#' For `"doubts"` it has a row for each possible answer to each of the reader's questions:
#'
#' | Column | Meaning |
#' |---|---|
#' | `about`, `doubt` | What the question is about, such as `"length"`, and its text |
#' | `choice` | The answer, such as "If it has no lengths". `NA` if you must edit the file instead |
#' | `call` | The call that reads the file with that answer, ready to paste |
#' | `arguments` | A list: that call's arguments, other than the file |
#'
#' Both tables are empty for a survey that was saved before version 0.3.0.
#'
#' For `"samples"` it has a row for each sample, including those that caught nothing: the columns
#' that identify the sample, its `effort` and `effort_unit`, and the `count` of its fish in the
#' survey. For `"ages"` it has the table that was given to [read_survey()] as `ages`, or else the
#' survey's own aged fish.
#' @seealso [read_problems()], for the rows that were dropped or changed.
#' @examples
#' fish <- read_survey(system.file("extdata", "simulated_survey.csv", package = "riverpop"))
#' tidy(fish, "columns")
#' @export
tidy.riverpop_survey <- function(x, what = "records", ...) {
  # Other tables take `by_pool` second.
  if (is.logical(what)) {
    return(NextMethod())
  }
  switch(check_choice(what, c("records", "columns", "doubts", "samples", "ages")),
    records = tidy(`class<-`(x, setdiff(class(x), "riverpop_survey")), ...),
    columns = attr(x, "account") %||% plain_table(column_account(list(), list())),
    doubts = attr(x, "doubts") %||% doubt_table(list(), NULL),
    samples = sample_table(x),
    ages = plain_table(attr(x, "ages")$fish %||% x[!is.na(x[["age"]] %||% rep(NA, nrow(x))), ])
  )
}

# A row for each column of a sheet. `numbers` is from numbers_by_column(), and `measures` has
# the `unit` of each role and whether it was `assumed`.
column_account <- function(sheet, numbers, roles = NULL, measures = NULL) {
  size <- length(numbers)
  header <- as.character(sheet$header)
  role <- unit <- rep(NA_character_, size)
  assumed <- logical(size)
  role[sheet$totals] <- "total"
  for (one in rev(names(roles))) {
    role[roles[[one]]] <- one
    if (is.null(measures[[one]])) next
    unit[roles[[one]]] <- match_headers(header[roles[[one]]], one)$unit
    unit[roles[[one]][1]] <- measures[[one]]$unit
    assumed[roles[[one]][1]] <- measures[[one]]$assumed
  }
  numeric <- lengths(numbers) > 0
  end <- function(f) vapply(numbers, function(x) if (is.null(x)) NA else f(x, na.rm = TRUE), 0)
  type <- first_match(header_words(header), length_types, "", "")
  list(
    file = rep(as.character(sheet$name), size), header = header, role = role, unit = unit,
    assumed = assumed, length_type = replace(type, !role %in% "length", NA),
    numeric = numeric, min = unname(end(min)), max = unname(end(max)),
    could_be = lapply(seq_len(size), function(j) {
      fits <- if (numeric[j]) measures_that_fit(numbers[[j]])
      union(stats::na.omit(setdiff(role[j], "total")), c(fits, labels_that_fit(sheet$cells[[j]])))
    })
  )
}

length_types <- c(
  fork = "fork|^f ?l|\\bfl\\b|fl ?(mm|cm)$", standard = "standard|std|^s ?l|\\bsl\\b",
  total = "tot|^t ?l|\\btl\\b|tl ?(in)? ?(mm|cm)?$"
)

labels_that_fit <- function(text) {
  text <- utils::head(setdiff(distinct_text(text), c("", "NA")), 200)
  dated <- grepl(date_shape, text)
  named <- mean(dated | grepl("^-?[0-9]*[.,][0-9]+$", text)) < 0.5 && length(text) < 200
  names(which(c(species = named, date = mean(dated) > 0.5, year = mean(text %in% 1800:2200) > 0.5)))
}

# A wide table is accounted for by the columns that it had in the file.
widen_account <- function(account, sheet) {
  size <- length(account$header)
  shared <- c("role", "unit", "assumed", "name")
  sheet$spread[shared] <- take_rows(account[shared], rep(size, length(sheet$spread$role)))
  if (!is.null(sheet$groups)) account$min[size - 1] <- min(sheet$groups$lower)
  if (!is.null(sheet$groups)) account$max[size - 1] <- max(sheet$groups$lower)
  Map(c, take_rows(account, -size), sheet$spread)
}

# `left` is from columns_left_alone().
unused_notes <- function(account, left) {
  unused <- take_rows(account, account$numeric & is.na(account$role))
  plain <- function(x) vapply(x, format, "", digits = 6, scientific = 12, decimal.mark = ".")
  upper <- ifelse(unused$min == unused$max, "", paste(" to", plain(unused$max)))
  ranges <- sprintf("\"%s\" (%s%s)", unused$header, plain(unused$min), upper)
  more <- if (length(ranges) > 30) "and more, which `tidy(survey, \"columns\")` lists"
  named <- sprintf("%s (%s?)", vapply(left, quoted, ""), names(left))
  lists <- c(toString(c(utils::head(ranges, 30), more)), paste(named, collapse = "; "))
  paste0(c("Numbers kept, but not used as a measure: ", "Left alone: "), lists, ".")[lists != ""]
}
