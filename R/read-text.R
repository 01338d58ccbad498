# Reads delimited text, whatever its separator, encoding and line ends.

read_text <- function(path, name, dialect, compressed) {
  start <- readBin(path, "raw", 2^18)
  has <- function(byte) any(start == as.raw(byte))
  if (compressed || has(0) || has(13) && !has(10)) {
    path <- plain_copy(path, name, dialect$encoding)
    on.exit(unlink(path))
    dialect$encoding <- if (has(0) && !compressed) "UTF-8" else dialect$encoding
    start <- readBin(path, "raw", 2^18)
  }
  lines <- strsplit(rawToChar(start), "\n", fixed = TRUE, useBytes = TRUE)[[1]]
  lines <- clean_text(utils::head(lines, 100), dialect$encoding, trim = FALSE)
  separators <- c(",", ";", "\t", "|")
  rows <- unlist(lapply(lines, function(line) lapply(separators, split_line, line = line)), FALSE)
  best <- find_header(rows, dialect$known) %||% no_header(name, dialect)
  header <- rows[[best]]
  line <- (best - 1) %/% length(separators) + 1
  separator <- separators[(best - 1) %% length(separators) + 1]
  wanted <- dialect$wanted(header) | seq_along(header) == 1
  read <- function(path, skip) {
    unname(as.list(as_read_error(
      data.table::fread(
        file = path, sep = separator, skip = skip, header = TRUE, fill = TRUE,
        drop = which(!wanted), colClasses = "character", na.strings = NULL,
        blank.lines.skip = FALSE, showProgress = FALSE, data.table = FALSE,
        nThread = usable_threads(check_threads(getOption("riverpop.threads", 2)))
      ),
      name, "Look for a row with more fields than the header, or an unclosed quote."
    )))
  }
  records <- read_skimmed(path, line, separator, dialect$skim(header), read)
  cells <- records$cells %||% read(path, line - 1)
  row <- line + (records$rows %||% seq_along(cells[[1]]))
  new_sheet(cells, header[wanted], row, name, separator, dialect$encoding)
}

# Reads only the records that `skim` keeps (see src/core/skim.h), with their
# positions. NULL if there is no rule, or if bad quoting blurs where records end.
read_skimmed <- function(path, line, separator, skim, read) {
  if (is.null(skim)) {
    return(NULL)
  }
  copy <- tempfile("riverpop")
  on.exit(unlink(copy))
  rows <- core_skim(
    enc2native(path), enc2native(copy), line, separator, skim$code, skim$sample, skim$keep
  )
  cells <- if (length(rows) > 0) tryCatch(read(copy, 0), riverpop_error = function(error) NULL)
  if (!is.null(cells) && length(cells[[1]]) == length(rows)) list(cells = cells, rows = rows)
}

# Rewrites gzip, UTF-16 and old Macintosh line ends as text that fread() takes.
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
  if (!any(bytes == 10)) bytes[bytes == 13] <- as.raw(10)
  copy <- tempfile("riverpop")
  writeBin(bytes, copy)
  copy
}

split_line <- function(line, separator) {
  fields <- suppressWarnings(scan(
    text = line, what = "", sep = separator, quote = "\"", quiet = TRUE,
    na.strings = character(), blank.lines.skip = FALSE, encoding = "UTF-8"
  ))
  clean_text(fields)
}
