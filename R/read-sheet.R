# A "sheet" is a table as cleaned text: `cells` (character columns), `header`,
# `row` (each record's row in the file), `name` (for messages), `separator`,
# `notes`, `problems` that are not yet logged, and for a workbook its `decimal`.

comment_line <- "^(#+|%|//|!)( +[[:alpha:]]|[[:alpha:]]+ )"
excel_error <- "^#(n/a|div/0!|value!|ref!|name[?]|num!|null!|spill!|calc!|#+)$"

# As unique(), but faster on long columns of text.
distinct_text <- function(text) text[data.table::chmatch(text, text) == seq_along(text)]

# Applies a function of text to each distinct value only.
on_distinct <- function(text, convert) {
  distinct <- distinct_text(text)
  converted <- convert(distinct)
  if (identical(converted, distinct)) text else converted[data.table::chmatch(text, distinct)]
}

# Text that is not UTF-8 is taken as Windows-1252, which extends Latin-1.
clean_text <- function(text, encoding = NULL, trim = TRUE) {
  foreign <- !is.null(encoding) | !validUTF8(text)
  decoded <- iconv(text[foreign], encoding %||% "CP1252", "UTF-8")
  text[foreign] <- ifelse(is.na(decoded), iconv(text[foreign], "latin1", "UTF-8"), decoded)
  Encoding(text) <- "UTF-8"
  text[is.na(text)] <- ""
  text <- gsub("[\ufeff\u200b\r\u001a]", "", text)
  if (!trim) {
    return(text)
  }
  text <- trimws(gsub("[\u00a0\u202f]", " ", chartr("\u001e", "\n", text)))
  gsub("\"\"", "\"", sub("^=\"(.*)\"$", "\\1", text), fixed = TRUE)
}

# Cleans a list of rows in one pass.
clean_rows <- function(rows, encoding = NULL) {
  text <- clean_text(as.character(unlist(rows)), encoding)
  unname(split(text, factor(rep(seq_along(rows), lengths(rows)), seq_along(rows))))
}

# `header` is from find_header().
new_sheet <- function(cells, header, row, name, separator, encoding) {
  sheet <- list(header = header$names, row = row, name = name, separator = separator, cells = cells)
  for (i in seq_along(cells)) {
    distinct <- distinct_text(cells[[i]])
    if (is.null(encoding) && !all(validUTF8(distinct))) {
      sheet$notes <- "Text that is not UTF-8 was read as Windows-1252; `encoding` sets another."
    }
    clean <- clean_text(distinct, encoding)
    broken <- which(startsWith(clean, "#"))
    broken <- broken[cells_match(clean[broken], excel_error)]
    if (identical(clean, distinct) && length(broken) == 0) next
    at <- data.table::chmatch(cells[[i]], distinct)
    sheet$cells[[i]] <- replace(clean, broken, "")[at]
    problem <- paste0("spreadsheet error under \"", header$names[i], "\", read as blank")
    sheet <- note_rows(sheet, row[at %in% broken], "changed", problem)
  }
  sheet <- note_rows(sheet, header$above, "dropped", "above the header")
  note_rows(sheet, header$joined, "dropped", "taken as part of the header")
}

# Keeps a problem with these rows of the file, as the arguments of a log, until there is one.
note_rows <- function(sheet, rows, ...) {
  entry <- list(list(name = sheet$name, row = rows), seq_along(rows), ...)
  replace(sheet, "problems", list(c(sheet$problems, list(entry))))
}

# Logs some rows as dropped, and removes them.
drop_rows <- function(sheet, gone, log, problem) {
  log(sheet, gone, "dropped", problem)
  if (any(gone)) keep_rows(sheet, !gone) else sheet
}

keep_rows <- function(sheet, kept) {
  replace(sheet, c("cells", "row"), list(take_rows(sheet$cells, kept), sheet$row[kept]))
}

# Removes empty rows, and logs and removes repeated headers, totals and notes.
drop_non_records <- function(sheet, dialect, log) {
  for (problem in sheet$problems) do.call(log, problem)
  sheet <- drop_rows(sheet, sheet$row %in% dialect$skip_rows, log, "in `skip_rows`")
  where_all <- function(columns, test) {
    rows <- seq_along(sheet$row)
    for (i in columns) rows <- rows[on_distinct(sheet$cells[[i]][rows], \(text) test(text, i))]
    rows
  }
  first <- sheet$cells[[1]]
  headers <- where_all(which(sheet$header != ""), \(x, i) tolower(x) == tolower(sheet$header[i]))
  bare <- where_all(seq_along(sheet$cells)[-1], function(text, i) text == "")
  dashes <- where_all(seq_along(sheet$cells), function(text, i) grepl("^[-=_*]*$", text))
  empty <- bare[first[bare] == ""]
  # A note is a phrase alone on its row, with no record between it and the end
  # of the file or the next header.
  records <- c(setdiff(seq_along(first), c(bare, headers)), Inf)
  ends <- c(headers, length(first) + 1)
  notes <- bare[length(sheet$cells) > 1 & grepl("[[:alpha:]].*[ :]|^[^[:alnum:]]+$", first[bare])]
  notes <- notes[ends[findInterval(notes, ends) + 1] < records[findInterval(notes, records) + 1]]
  totals <- if (!isTRUE(dialect$own_totals)) "^((grand |sub)?totals?|sum|mean|average):?$"
  totals <- which(cells_match(first, any_of(totals, comment_line)))
  notes <- c(notes, totals, setdiff(dashes, empty), bare[startsWith(first[bare], "#")])
  log(sheet, headers, "dropped", "repeated header")
  log(sheet, notes, "dropped", "a note or total, not a record")
  gone <- c(empty, headers, notes)
  if (length(gone) > 0) sheet <- keep_rows(sheet, -gone)
  if (length(sheet$row) == 0) fail("{.file {sheet$name}} has a header but no records.")
  sheet
}
