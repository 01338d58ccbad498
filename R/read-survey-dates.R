# The dates of an agency's table, in one column or several.

date_part_columns <- function(header) {
  match(c("month", "day", "year"), sub(".* ", "", header_words(header)))
}

# With no plain header, the date is that of columns for its parts, or the first column of dates.
with_dates <- function(roles, sheet, choices, dialect) {
  if (is.null(roles$date) && !"date" %in% names(choices$columns)) {
    parts <- date_part_columns(sheet$header)
    dated <- function(j) {
      text <- utils::head(distinct_text(sheet$cells[[j]]), 50)
      text <- text[!is_missing_cell(text, dialect)]
      date <- text_to_date(text, date_order(list(text), dialect) %||% "mdy")
      own <- if (!is.null(roles$year)) data.table::year(date) %in% sheet$cells[[roles$year]]
      !anyNA(date) && all(own, grepl(date_shape, text)) && mean(sheet$cells[[j]] != "") > 0.9
    }
    free <- setdiff(seq_along(sheet$cells), unlist(roles[names(survey_words)]))
    roles$date <- if (!anyNA(parts)) parts else Find(dated, free)
  }
  if (length(roles$date) == 2) roles$date <- union(roles$date, roles$year)
  roles
}

date_shape <- "^[0-9]{1,4}[-/. ][[:alnum:]]{1,9}[-/. ][0-9]{2,4}|^(19|20)[0-9]{6}$"

# The `values` of date and year, and the `order` of day and month where the dates needed one.
survey_times <- function(sheet, roles, dialect, log) {
  times <- shown <- NULL
  if (!is.null(roles$date)) {
    parts <- date_part_columns(sheet$header[roles$date])
    if (!anyNA(parts)) dialect$date_order <- "mdy"
    cells <- sheet$cells[roles$date[if (anyNA(parts)) TRUE else parts]]
    text <- sub("^/+$", "", do.call(paste, c(unname(cells), sep = "/")))
    order <- date_order(list(text), dialect)
    open <- date_parts(distinct_text(text))
    shown <- if (anyNA(parts) && any(open$open & open$day != open$month)) order
    date <- text_to_date(text, order %||% "mdy")
    given <- !is_missing_cell(text, dialect)
    if (is.null(order)) {
      doubt(
        "Dates such as {.val {text[given][1]}} in {.file {sheet$name}} could have the day or the
         month first, so they stay as text.",
        cures = cures_for("date_order", c("mdy", "dmy"), "If the %s is first", c("month", "day")),
        about = "date"
      )
    }
    readable <- !all(is.na(date))
    year <- as.double(data.table::year(date))
    # A year alone, or with a month or season.
    loose <- "(?:[a-z]+[ ,./-]*|[01]?\\d[./-])?((?:18|19|20)\\d\\d)(?:[./-][01]?\\d|[ -][a-z]+)?"
    year[is.na(date)] <- as.double(captured(tolower(text[is.na(date)]), loose))
    log(readable & is.na(date) & !is.na(year), "changed", "date with no day, kept as its year")
    log(readable & given & is.na(year), "changed", "unreadable date, set to NA")
    times$date <- if (readable && !is.null(order)) date else read_other(text, dialect)
    if (!all(is.na(year))) times$year <- year
  }
  if (!is.null(roles$year)) times$year <- read_other(sheet$cells[[roles$year]], dialect)
  list(values = times, order = shown)
}
