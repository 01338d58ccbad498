# A "sheet" is a table as cleaned text: `cells` (character columns), `header`,
# `row` (each record's row in the file), `name` (for messages), `separator`,
# `notes`, `problems` that are not yet logged, and for a workbook its `decimal`.

comment_line <- "^(#+|%|//|!)( +[[:alpha:]]|[[:alpha:]]+ )"
excel_error <- "^#(n/a|div/0!|value!|ref!|name[?]|num!|null!|spill!|calc!|#+)$"

# As unique(), but faster on long columns of text.
distinct_text <- function(text) {
  text[data.table::chmatch(text, text) == seq_along(text)]
}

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
  guessed <- FALSE
  sheet <- list(header = header$names, row = row, name = name, separator = separator)
  for (i in seq_along(cells)) {
    errors <- character()
    cleaned <- on_distinct(cells[[i]], function(text) {
      guessed <<- guessed || is.null(encoding) && !all(validUTF8(text))
      cleaned <- clean_text(text, encoding)
      broken <- which(startsWith(cleaned, "#"))
      broken <- broken[grepl(excel_error, tolower(cleaned[broken]))]
      errors <<- text[broken]
      replace(cleaned, broken, "")
    })
    if (length(errors) > 0) {
      sheet <- note_rows(
        sheet, row[cells[[i]] %in% errors], "changed",
        paste0("spreadsheet error under \"", header$names[i], "\", read as blank")
      )
    }
    cells[[i]] <- cleaned
  }
  sheet$cells <- cells
  if (guessed) {
    sheet$notes <- "Text that is not UTF-8 was read as Windows-1252; `encoding` sets another."
  }
  sheet <- note_rows(sheet, header$above, "dropped", "above the header")
  note_rows(sheet, header$joined, "dropped", "taken as part of the header")
}

# Keeps a problem with these rows of the file until there is a log to take it.
note_rows <- function(sheet, rows, action, problem) {
  sheet$problems <- c(sheet$problems, list(list(rows = rows, action = action, problem = problem)))
  sheet
}

# Logs some rows as dropped, and removes them.
drop_rows <- function(sheet, gone, log, problem) {
  log(sheet, gone, "dropped", problem)
  if (any(gone)) keep_rows(sheet, !gone) else sheet
}

keep_rows <- function(sheet, kept) {
  sheet$cells <- take_rows(sheet$cells, kept)
  sheet$row <- sheet$row[kept]
  sheet
}

# Removes empty rows, and logs and removes repeated headers, totals and notes.
drop_non_records <- function(sheet, dialect, log) {
  for (one in sheet$problems) {
    log(list(name = sheet$name, row = one$rows), seq_along(one$rows), one$action, one$problem)
  }
  if (!is.null(dialect$skip_rows)) {
    sheet <- drop_rows(sheet, sheet$row %in% dialect$skip_rows, log, "in `skip_rows`")
  }
  where_all <- function(columns, test) {
    rows <- seq_along(sheet$row)
    for (i in columns) rows <- rows[on_distinct(sheet$cells[[i]][rows], \(text) test(text, i))]
    rows
  }
  all_columns <- seq_along(sheet$cells)
  first <- sheet$cells[[1]]
  headers <- where_all(which(sheet$header != ""), function(text, i) {
    tolower(text) == tolower(sheet$header[i])
  })
  bare <- where_all(all_columns[-1], function(text, i) text == "")
  dashes <- where_all(all_columns, function(text, i) grepl("^[-=_*]*$", text))
  empty <- bare[first[bare] == ""]
  # A note is a phrase alone on its row, with no record between it and the end
  # of the file or the next header.
  records <- c(setdiff_rows(length(first), c(bare, headers)), Inf)
  ends <- c(headers, length(first) + 1)
  is_phrase <- grepl("[[:alpha:]].*[ :]|^#|^[^[:alnum:]]+$", first[bare])
  notes <- bare[length(all_columns) > 1 & is_phrase]
  notes <- notes[ends[findInterval(notes, ends) + 1] < records[findInterval(notes, records) + 1]]
  totals <- which(on_distinct(first, function(text) {
    total <- grepl("^((grand |sub)?totals?|sum|mean|average):?$", tolower(text))
    total & !isTRUE(dialect$own_totals) | grepl(comment_line, text)
  }))
  log(sheet, headers, "dropped", "repeated header")
  notes <- c(notes, setdiff(dashes, empty), bare[startsWith(first[bare], "#")])
  log(sheet, union(notes, totals), "dropped", "a note or total, not a record")
  gone <- c(empty, headers, notes, totals)
  if (length(gone) > 0) sheet <- keep_rows(sheet, setdiff_rows(length(first), gone))
  if (length(sheet$row) == 0) fail("{.file {sheet$name}} has a header but no records.")
  sheet
}

setdiff_rows <- function(count, gone) {
  which(replace(rep(TRUE, count), gone, FALSE))
}
