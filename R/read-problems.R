#' List the rows that a reader dropped or changed
#'
#' [read_survey()] and [read_ltrm()] print how many rows they dropped (such as titles and totals),
#' changed (such as a length of 0, taken as not measured) or kept in spite of something odd. This
#' function lists those rows, so that you can check each in your file.
#'
#' @param survey A result of [read_ltrm()] or [read_survey()].
#' @return A tibble: `file`; `row`, numbered as a spreadsheet would show it;
#'   `action`, which is `"dropped"`, `"changed"` or `"kept"`; and `problem`.
#' @seealso [tidy(survey, "columns")][tidy.riverpop_survey], for how each column was read.
#' @examples
#' file <- system.file("extdata", "simulated_ltrm.csv", package = "riverpop")
#' read_problems(read_ltrm(file))
#' @export
read_problems <- function(survey) {
  check_object(survey, "survey", "read_ltrm() or read_survey()")
  attr(survey, "problems")
}

# `add(sheet, which, action, problem)` records some of a sheet's rows, and
# `table()` returns all that were recorded.
new_log <- function() {
  entries <- list(
    list(file = character(), row = integer(), action = character(), problem = character())
  )
  list(
    add = function(sheet, which, action, problem) {
      at <- if (is.logical(which)) which(which) else which
      files <- sheet$name[pmin(at, length(sheet$name))] # one, or one for each row
      new <- !duplicated(group_index(list(files, sheet$row[at])))
      row <- as.integer(sheet$row[at][new])
      entry <- list(file = files[new], row = row, action = action, problem = problem)
      entries[[length(entries) + 1]] <<- lapply(entry, rep_len, sum(new))
    },
    table = function() {
      table <- stack_rows(entries)
      table[order(match(table$file, unique(table$file)), table$row), ]
    }
  )
}

# Makes the survey, tells the user about it in one message, and warns of each doubt. `read` is from
# with_cures(), with each sheet's `notes`, and `offers`: doubts too mild to warn of.
finish_survey <- function(records, read, asked, log, account, ...) {
  part <- function(name) lapply(read$value, `[[`, name)
  problems <- log$table()
  counts <- vapply(intersect(c("dropped", "changed", "kept"), problems$action), function(action) {
    tally <- table(problems$problem[problems$action == action])
    rows <- paste0(names(tally), " (", count_of(as.vector(tally), "row"), ")", collapse = "; ")
    paste0(capitalise(action), ": ", rows, ".")
  }, "")
  bullets <- function(text, kind) setNames(literal(text), rep(kind, length(text)))
  notes <- unique(as.character(unlist(part("notes"))))
  said <- cli::format_message(c(
    "Read {count_of(length(records$count), 'record')} of
     {count_of(sum(records$count), 'fish', 'fish')}.",
    bullets(notes, "i"), bullets(counts, "!"),
    i = if (length(counts) > 0) "{.fn read_problems} lists these rows."
  ))
  offers <- doubt_table(Filter(length, do.call(c, part("offers"))), asked)
  calls <- call_lines(offers[!duplicated(offers$call) & !offers$call %in% read$doubts$call, ])
  text <- paste(c(said, calls), collapse = "\n")
  rlang::inform(text, "riverpop_message", doubts = offers, said = notes)
  warn_of_doubts(read$doubts)
  new_table(records, "survey", problems = problems, account = account, doubts = read$doubts, ...)
}

# Stacks the records of several files. A column that one lacks is NA there.
stack_records <- function(tables) {
  if (length(tables) == 1) tables[[1]] else as.list(data.table::rbindlist(tables, fill = TRUE))
}
