#' List the rows that a reader dropped or doubted
#'
#' @param survey A result of [read_ltrm()] or [read_survey()].
#' @return A tibble: `file`; `row`, numbered as a spreadsheet would show it;
#'   `action`, which is `"dropped"`, `"changed"` or `"kept"`; and `problem`.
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
      rows <- unique(sheet$row[if (is.logical(which)) which(which) else which])
      entry <- list(file = sheet$name, row = as.integer(rows), action = action, problem = problem)
      entries[[length(entries) + 1]] <<- lapply(entry, rep_len, length(rows))
    },
    table = function() {
      table <- stack_rows(entries)
      table[order(match(table$file, unique(table$file)), table$row), ]
    }
  )
}

# Makes the survey, and tells the user about it in one message.
finish_survey <- function(records, notes, log, ...) {
  problems <- log$table()
  counts <- character()
  for (action in c("dropped", "changed", "kept")) {
    tally <- table(problems$problem[problems$action == action])
    if (length(tally) == 0) next
    counts <- c(counts, paste0(
      tools::toTitleCase(action), ": ",
      paste0(names(tally), " (", count_of(as.vector(tally), "row"), ")", collapse = "; "), "."
    ))
  }
  bullets <- function(text, kind) setNames(literal(text), rep(kind, length(text)))
  tell(
    "Read {count_of(length(records$count), 'record')} of
     {count_of(sum(records$count), 'fish', 'fish')}.",
    bullets(unique(notes), "i"), bullets(counts, "!"),
    i = if (length(counts) > 0) "{.fn read_problems} lists these rows."
  )
  new_table(records, "survey", problems = problems, ...)
}

# Stacks the records of several files. A column that one lacks is NA there.
stack_records <- function(tables) {
  if (length(tables) == 1) {
    return(tables[[1]])
  }
  as.list(data.table::rbindlist(tables, fill = TRUE))
}
