# Reads delimited text, whatever its separator, encoding and line ends.

separators <- c(",", ";", "\t", "|")

read_text <- function(path, name, dialect) {
  start <- readBin(path, "raw", 2^20)
  if (length(start) == 2^20 && !any(start == 10 | start == 13)) {
    fail("{.file {name}} is not a table: its first megabyte is all one line.")
  }
  zeros <- which(utils::head(start, 1000) == 0)
  if (length(zeros) > 0) {
    path <- utf8_copy(path, name, dialect$encoding, zeros)
    on.exit(unlink(path))
    dialect$encoding <- "UTF-8"
  }
  if (!is.null(dialect$vet)) dialect$vet(path, name, dialect)
  tops <- lapply(setNames(nm = separators), function(separator) {
    core_first_records(enc2native(path), separator, top_rows(dialect))
  })
  splits <- vapply(tops, function(rows) any(lengths(rows) > 1), NA)
  headers <- lapply(tops[splits | separators == ","], function(rows) {
    find_header(clean_rows(rows, dialect$encoding), dialect)
  })
  best <- which.max(vapply(headers, function(header) header$score, 0))
  header <- headers[[best]]
  poor <- !header$supported || sum(header$names != "") < 2
  aligned <- if (poor) read_aligned(path, name, dialect, header$score)
  if (is.null(aligned) && header$score == 0) no_header(name, dialect)
  aligned %||% read_delimited(path, name, dialect, header, names(best))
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
  check_limit(found$copied, "rows", "The file's number of records", "Split it into several.")
  table <- unname(as.list(as_read_error(data.table::fread(
    file = copy, sep = "\x1f", quote = "", header = FALSE, skip = 0, na.strings = NULL,
    colClasses = c("integer", rep("character", length(columns))), showProgress = FALSE,
    data.table = FALSE, nThread = usable_threads(check_threads(getOption("riverpop.threads", 2)))
  ), name)))
  if (length(table[[1]]) != found$copied) {
    fail("{.file {name}} could not be read whole.", i = "Is there space in {.file {tempdir()}}?")
  }
  comment <- grepl(comment_line, table[[2]][match(found$overlong, table[[1]])], useBytes = TRUE)
  overlong <- setdiff(found$overlong[!comment], dialect$skip_rows)
  if (length(overlong) > 0) {
    refuse(
      "Row {overlong[1]} of {.file {name}} has more fields than the header. Put quotes around any
       value that holds {.val {separator}}, or name the column.",
      cures = list("If such rows hold no fish" = list(skip_rows = overlong))
    )
  }
  header$names <- header$names[columns]
  sheet <- new_sheet(table[-1], header, table[[1]], name, separator, dialect$encoding)
  sheet <- note_rows(sheet, found$stray, "kept", "a quote that does not close, read as text")
  note_rows(sheet, found$doubtful, "kept", "quotes that may enclose other cells or rows")
}

# Rewrites UTF-16, in which every plain letter has a zero byte. `zeros` are the first of those.
utf8_copy <- function(path, name, encoding, zeros) {
  if (length(zeros) < 3 && is.null(encoding)) {
    fail("{.file {name}} is not text, or is damaged: byte {zeros[1]} is zero. Save it as CSV.")
  }
  encoding <- encoding %||% if (mean(zeros %% 2) < 0.5) "UTF-16LE" else "UTF-16BE"
  text <- tryCatch(iconv(list(file_bytes(path)), encoding, "UTF-8"), error = function(binary) NA)
  if (is.na(text)) fail("{.file {name}} is not text. Save it as CSV, or give {.arg encoding}.")
  copy <- tempfile("riverpop")
  writeBin(charToRaw(text), copy)
  copy
}
