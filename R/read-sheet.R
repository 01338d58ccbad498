# A "sheet" is a table as cleaned text: `cells` (character columns), `header`,
# `row` (each record's row in the file), `name` (for messages), `separator` and
# `notes`.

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
  text <- trimws(gsub("[\u00a0\u202f]", " ", text))
  gsub("\"\"", "\"", sub("^=\"(.*)\"$", "\\1", text), fixed = TRUE)
}

new_sheet <- function(cells, header, row, name, separator, encoding) {
  guessed <- FALSE
  for (i in seq_along(cells)) {
    cells[[i]] <- on_distinct(cells[[i]], function(text) {
      guessed <<- guessed || is.null(encoding) && !all(validUTF8(text))
      clean_text(text, encoding)
    })
  }
  for (column in cells[-seq_along(header)]) {
    if (any(column != "")) {
      fail(
        "Row {row[which.max(column != '')]} of {.file {name}} has more fields than the header.",
        i = "Put quotes around any value that holds {.val {separator}}, or name the column."
      )
    }
  }
  header <- header[seq_len(min(length(header), length(cells)))]
  list(
    cells = cells[seq_along(header)], header = header, row = row, name = name,
    separator = separator,
    notes = if (guessed) "Text that is not UTF-8 was read as Windows-1252; `encoding` sets another."
  )
}

keep_rows <- function(sheet, kept) {
  sheet$cells <- take_rows(sheet$cells, kept)
  sheet$row <- sheet$row[kept]
  sheet
}

# Removes empty rows, and logs and removes repeated headers, totals and notes.
drop_non_records <- function(sheet, log) {
  where_all <- function(columns, test) {
    rows <- seq_along(sheet$row)
    for (i in columns) rows <- rows[test(sheet$cells[[i]][rows], i)]
    rows
  }
  all_columns <- seq_along(sheet$cells)
  first <- sheet$cells[[1]]
  headers <- where_all(which(sheet$header != ""), function(text, i) {
    on_distinct(text, function(text) tolower(text) == tolower(sheet$header[i]))
  })
  bare <- where_all(all_columns[-1], function(text, i) text == "")
  empty <- bare[first[bare] == ""]
  # A note is a phrase alone on its row, with no record between it and the end
  # of the file or the next header.
  records <- c(setdiff_rows(length(first), c(bare, headers)), Inf)
  ends <- c(headers, length(first) + 1)
  is_phrase <- grepl("[[:alpha:]].*[ :]|^#|^[^[:alnum:]]+$", first[bare])
  notes <- bare[length(all_columns) > 1 & is_phrase]
  notes <- notes[ends[findInterval(notes, ends) + 1] < records[findInterval(notes, records) + 1]]
  totals <- which(on_distinct(first, function(text) {
    grepl("^((grand |sub)?totals?|sum|mean|average):?$", tolower(text))
  }))
  log(sheet, headers, "dropped", "repeated header")
  dashes <- where_all(
    all_columns, function(text, i) on_distinct(text, function(text) grepl("^[-=_*]*$", text))
  )
  notes <- union(notes, setdiff(dashes, empty))
  log(sheet, union(notes, totals), "dropped", "a note or total, not a record")
  gone <- c(empty, headers, notes, totals)
  if (length(gone) > 0) sheet <- keep_rows(sheet, setdiff_rows(length(first), gone))
  if (length(sheet$row) == 0) fail("{.file {sheet$name}} has a header but no records.")
  sheet
}

setdiff_rows <- function(count, gone) {
  which(replace(rep(TRUE, count), gone, FALSE))
}
