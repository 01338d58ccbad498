# Reads delimited text, whatever its separator, encoding and line ends.

separators <- c(",", ";", "\t", "|")

read_text <- function(path, name, dialect, compressed) {
  wide_characters <- any(readBin(path, "raw", 2^18) == as.raw(0))
  if (compressed || wide_characters) {
    path <- plain_copy(path, name, dialect$encoding)
    on.exit(unlink(path))
    if (!compressed) dialect$encoding <- "UTF-8"
  }
  tops <- lapply(setNames(nm = separators), function(separator) {
    core_first_records(enc2native(path), separator, top_rows(dialect))
  })
  splits <- vapply(tops, function(rows) any(lengths(rows) > 1), NA)
  headers <- lapply(tops[splits | separators == ","], function(rows) {
    find_header(clean_rows(rows, dialect$encoding), dialect)
  })
  best <- which.max(vapply(headers, function(header) header$score, 0))
  header <- headers[[best]]
  if (!header$supported || sum(header$names != "") < 2) {
    aligned <- read_aligned(path, name, dialect, header$score)
    if (!is.null(aligned)) {
      return(aligned)
    }
  }
  if (header$score == 0) no_header(name, dialect)
  read_delimited(path, name, dialect, header, names(best))
}

# fread() guesses at bad quoting, and drops rows without a warning when it guesses
# wrong. So it is given a copy with one record to a line and no quoting.
read_delimited <- function(path, name, dialect, header, separator) {
  columns <- which(dialect$wanted(header$names) | seq_along(header$names) == 1)
  skim <- dialect$skim(header$names) %||% list(code = 0, sample = 0, keep = character())
  copy <- tempfile("riverpop")
  on.exit(unlink(copy))
  found <- setNames(core_skim(
    enc2native(path), enc2native(copy), separator, header$last, length(header$names), columns,
    skim$code, skim$sample, skim$keep
  ), c("copied", "stray", "doubtful", "overlong"))
  if (found$copied == 0) fail("{.file {name}} has a header but no records.")
  table <- if (found$copied > 0) {
    unname(as.list(as_read_error(data.table::fread(
      file = copy, sep = "\x1f", quote = "", header = FALSE, skip = 0, na.strings = NULL,
      colClasses = c("integer", rep("character", length(columns))), showProgress = FALSE,
      data.table = FALSE, nThread = usable_threads(check_threads(getOption("riverpop.threads", 2)))
    ), name)))
  }
  if (length(table[[1]]) != found$copied) {
    fail(
      "{.file {name}} could not be read whole.", i = "Check for free space in {.file {tempdir()}}."
    )
  }
  comment <- grepl(comment_line, table[[2]][match(found$overlong, table[[1]])], useBytes = TRUE)
  overlong <- setdiff(found$overlong[!comment], dialect$skip_rows)
  if (length(overlong) > 0) {
    fail(
      "Row {overlong[1]} of {.file {name}} has more fields than the header.",
      i = "Put quotes around any value that holds {.val {separator}}, or name the column.",
      i = "If such rows hold no fish, give {.code skip_rows = {as_code(overlong)}}."
    )
  }
  header$names <- header$names[columns]
  sheet <- new_sheet(table[-1], header, table[[1]], name, separator, dialect$encoding)
  sheet <- note_rows(sheet, found$stray, "kept", "a quote that does not close, read as text")
  note_rows(sheet, found$doubtful, "kept", "quotes that may enclose other cells or rows")
}

# Rewrites gzip and UTF-16 as plain text.
plain_copy <- function(path, name, encoding) {
  bytes <- readBin(path, "raw", file.size(path))
  if (bytes[1] == 0x1f) bytes <- as_read_error(memDecompress(bytes, "gzip"), name)
  zeros <- which(utils::head(bytes, 1000) == 0)
  if (length(zeros) > 0) {
    encoding <- encoding %||% if (mean(zeros %% 2) < 0.5) "UTF-16LE" else "UTF-16BE"
    text <- tryCatch(iconv(list(bytes), encoding, "UTF-8"), error = function(binary) NA)
    if (is.na(text)) {
      fail(
        "{.file {name}} is not text in UTF-8 or UTF-16. Save it as CSV, or give its
         {.arg encoding}."
      )
    }
    bytes <- charToRaw(text)
  }
  copy <- tempfile("riverpop")
  writeBin(bytes, copy)
  copy
}
