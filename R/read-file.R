# Opens a file of any supported kind as a sheet (see R/read-sheet.R).
#
# `dialect` holds the user's options (see new_dialect()), and functions of a row's
# cells: `known` says which are column names, `measures` which should have numbers
# under them, and `wanted` which to read. `skim` may give a rule for passing over
# records (see src/core/text/skim.h). `find` and `join` let a reader add its own ways to
# find a header and to join one of several rows (see R/read-header.R), and `vet` to
# refuse a text file by its first lines.

check_files <- function(file, arg = caller_arg(file)) {
  paths <- path.expand(check_strings(file, arg))
  absent <- paths[!file.exists(paths) | dir.exists(paths)]
  if (length(absent) > 0) {
    fail(
      "{.arg {arg}} must be a file, and there is none at {.file {absent[1]}}.",
      i = "The working directory is {.file {getwd()}}."
    )
  }
  paths
}

# Returns use(sheet) for each table in the files: a zip may hold several.
with_files <- function(paths, dialect, use, names = NULL, depth = 0) {
  names <- names %||% if (anyDuplicated(basename(unique(paths)))) paths else basename(paths)
  unlist(unname(Map(with_sheets, paths, names, list(dialect), list(use), depth)), recursive = FALSE)
}

with_sheets <- function(path, name, dialect, use, depth) {
  start <- readBin(path, "raw", 4)
  starts_with <- function(...) identical(start[seq_len(...length())], as.raw(c(...)))
  if (depth > 3) fail("{.file {name}} is packed too many times over. Unpack it yourself.")
  dir.create(folder <- tempfile("riverpop"))
  on.exit(unlink(folder, recursive = TRUE))
  if (starts_with(0x1f, 0x8b)) {
    file.copy(path, own <- file.path(folder, "unpacked"), copy.mode = FALSE)
    spend_bytes(gunzip(own, name, unpacked_limits[["text"]]), "text", name, dialect)
    return(with_sheets(own, name, dialect, use, depth + 1))
  }
  if (starts_with(0xd0, 0xcf, 0x11, 0xe0)) {
    return(list(with_workbook(path, name, dialect, use)))
  }
  if (!starts_with(0x50, 0x4b) || !any(start[3] == as.raw(c(3, 5, 7)))) {
    if (!is.null(dialect$sheet)) fail("{.arg sheet} is for Excel, and {.file {name}} is text.")
    return(list(use(read_text(path, name, dialect))))
  }
  entries <- zip_entries(path, name, folder)
  other <- other_spreadsheets[names(other_spreadsheets) %in% entries$name]
  if (length(other) > 0) {
    fail("{.file {name}} is {other[1]}, which is not read. Save it as xlsx or CSV.")
  }
  if ("_rels/.rels" %in% entries$name && any(startsWith(entries$name, "xl/"))) {
    return(list(with_workbook(path, name, dialect, use, entries)))
  }
  tables <- take_rows(entries, zip_tables(entries$name))
  if (length(tables$name) == 0) fail("{.file {name}} holds no CSV, TSV, text or Excel file.")
  spend_bytes(sum(tables$size), "text", name, dialect)
  with_files(unzip_files(tables, name), dialect, use, tables$name, depth + 1)
}

# Zip files that are spreadsheets, by an entry that each has.
other_spreadsheets <- c(
  content.xml = "an OpenDocument (ods) spreadsheet", "xl/workbook.bin" = "a binary (xlsb) workbook",
  "Index/Document.iwa" = "an Apple Numbers spreadsheet"
)

# A warning from a reader means lost rows, so it counts as an error. It is raised
# only once the reader has finished and cleaned up.
as_read_error <- function(code, name, cure = NULL, verb = "read") {
  trouble <- NULL
  value <- withCallingHandlers(
    tryCatch(code, error = function(error) trouble <<- error),
    warning = function(warning) {
      trouble <<- trouble %||% warning
      invokeRestart("muffleWarning")
    }
  )
  if (!is.null(trouble)) {
    fail("{.file {name}} could not be {verb}.", x = literal(conditionMessage(trouble)), i = cure)
  }
  value
}

# Checks the options that both readers share.
new_dialect <- function(encoding = NULL, decimal = NULL, date_order = NULL, na = NULL,
                        sheet = NULL, header_row = NULL, skip_rows = NULL, size = NULL) {
  if (!is.null(encoding) && !isTRUE(try(iconv("", check_string(encoding), "UTF-8"), TRUE) == "")) {
    fail("{.arg encoding} must be in {.fn iconvlist}, as latin1 is, not {describe(encoding)}.")
  }
  if (!is.null(sheet) && !is.character(sheet)) check_number(sheet, "count")
  if (is.character(sheet)) check_string(sheet)
  if (!is.null(header_row)) {
    header_row <- sort(unique(check_numbers(header_row, "count")))
    if (diff(range(header_row)) > 5 || header_row[1] > 1e5) {
      fail("{.arg header_row} must be a row's number, or a few in a run, such as {.code 3:4}.")
    }
  }
  list(
    encoding = encoding, sheet = sheet, header_row = header_row,
    size = size %||% list2env(list(unpacked = 0)),
    skip_rows = if (!is.null(skip_rows)) check_numbers(skip_rows, "count"),
    decimal = if (!is.null(decimal)) check_choice(decimal, c(".", ",")),
    date_order = if (!is.null(date_order)) check_choice(date_order, c("mdy", "dmy")),
    na = tolower(c(missing_words, if (!is.null(na)) check_strings(as.character(na), "na")))
  )
}
