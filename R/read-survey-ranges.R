# Length classes that a spreadsheet took for dates.

# "8-9" becomes "9-Aug" or a date, and "10-14" may become October 2014. Headers are turned back if
# they then make a rising row of classes. `header` is in lower case.
restore_ranges <- function(header) {
  month <- paste0("(", paste(tolower(month.abb), collapse = "|"), ")[a-z]*[.]?")
  parts <- captured(header, paste0(
    "([0-9]{1,2})[-. ]+", month, "|", month, "[- ]([0-9]{1,2})|",
    "(?:19|20)([0-9]{2})-([01][0-9])-([0-3][0-9])|([0-9]{1,2})/([0-9]{1,2})/[0-9]{2,4}|",
    "([0-9]+) ?- ?([0-9]+)[ a-z()]*"
  ))
  columns <- which(!is.na(parts[, 1]))
  dated <- parts[columns, 10] == ""
  if (!any(dated) || length(columns) < 2) {
    return(header)
  }
  parts[, 2:3] <- match(parts[, 2:3], tolower(month.abb))
  numbers <- lapply(columns, function(i) c(stats::na.omit(as.numeric(parts[i, ]))))
  by_day <- vapply(numbers, function(x) range(utils::tail(x, 2)), c(0, 0))
  by_year <- vapply(numbers, function(x) range(utils::head(x, 2)), c(0, 0))
  widths <- c(diff(by_day), diff(by_year)[lengths(numbers) == 3])
  width <- as.numeric(names(which.max(table(widths))))
  ends <- ifelse(rbind(diff(by_day), diff(by_day)) == width | !rbind(dated, dated), by_day, by_year)
  gaps <- ends[1, -1] - ends[2, -length(columns)]
  # Dates of sampling would not meet end to end, nor be as wide as the classes that are intact.
  fits <- all(gaps <= 1) && length(gaps) > 1 || !all(dated) && all(diff(ends)[dated] == width)
  if (fits && all(gaps >= 0, diff(ends) > 0)) {
    header[columns[dated]] <- paste0(ends[1, dated], "-", ends[2, dated])
  }
  header
}
