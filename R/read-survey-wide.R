# Tables with a column for each age, or for each year.

age_header <- "^(age|a|x)?[ ._-]*([0-9]{1,2} *\\+?|yoy)$"

# Turns such a table into a row for each cell, and leaves any other as it is.
lengthen_wide_table <- function(sheet, choices, dialect, log) {
  header <- tolower(sheet$header)
  has_age <- "age" %in% names(choices$columns) ||
    any(vapply(header, function(name) !is.na(match_header(name, "age")$rank), NA))
  key <- if (has_age) "year" else "age"
  pattern <- if (has_age) "^[a-z]?((19|20)[0-9]{2})$" else age_header
  spread <- grep(pattern, sub("[ ._-]*plus$", "+", header))
  if (length(spread) < 2) {
    return(sheet)
  }
  labels <- sub(pattern, if (has_age) "\\1" else "\\2", sub("[ ._-]*plus$", "+", header[spread]))
  size <- length(sheet$row)
  cell <- as.vector(t(matrix(seq_len(size * length(spread)), size)))
  row <- (cell - 1) %% size + 1
  sheet$cells <- c(
    take_rows(sheet$cells[-spread], row), list(rep(labels, size), unlist(sheet$cells[spread])[cell])
  )
  sheet$header <- c(sheet$header[-spread], key, choices$wide)
  sheet$row <- sheet$row[row]
  sheet$notes <- c(sheet$notes, paste0(
    "The table is wide, by ", key, ". Its cells were read as ", choices$wide, "s; `wide` sets that."
  ))
  blank <- is_missing_cell(sheet$cells[[length(sheet$cells)]], dialect)
  log(sheet, blank, "dropped", "blank cells of a wide table")
  keep_rows(sheet, !blank)
}
