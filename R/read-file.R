# Opens a file of any supported kind as cells of text under their header.
#
# A "sheet" is a list: `cells` (character columns), `header`, `row` (each record's
# row in the file), `name` (for messages), `separator` and `notes`.
#
# `dialect` holds the user's `encoding` and `sheet`, and two functions of a row's
# cells: `known`, which says which are column names, and `wanted`, which to read.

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

# Returns use(sheet) for each table in the file: a zip may hold several.
with_sheets <- function(path, dialect, use, name = basename(path)) {
  start <- readBin(path, "raw", 4)
  starts_with <- function(...) identical(start[seq_len(...length())], as.raw(c(...)))
  if (starts_with(0xd0, 0xcf, 0x11, 0xe0)) {
    return(list(use(read_workbook(path, name, dialect, "xls"))))
  }
  if (!starts_with(0x50, 0x4b) || !any(start[3] == as.raw(c(3, 5, 7)))) {
    return(list(use(read_text(path, name, dialect, starts_with(0x1f, 0x8b)))))
  }
  entries <- zip_entries(path, name)
  if ("xl/workbook.xml" %in% entries) {
    return(list(use(read_workbook(path, name, dialect, "xlsx"))))
  }
  tables <- grep("\\.(csv|tsv|xlsx?)$", entries, ignore.case = TRUE, value = TRUE)
  tables <- tables[!startsWith(basename(tables), ".")]
  if (length(tables) == 0) fail("{.file {name}} holds no CSV, TSV or Excel file.")
  folder <- tempfile("riverpop")
  on.exit(unlink(folder, recursive = TRUE))
  unlist(lapply(tables, function(entry) {
    inner <- as_read_error(utils::unzip(path, entry, junkpaths = TRUE, exdir = folder), name)
    with_sheets(inner, dialect, use, basename(entry))
  }), recursive = FALSE)
}

zip_entries <- function(path, name) {
  as_read_error(utils::unzip(path, list = TRUE)$Name, name, "It may be cut short: download it again.")
}

# A warning from a reader means lost rows, so it counts as an error. It is raised
# only once the reader has finished and cleaned up.
as_read_error <- function(code, name, cure = NULL) {
  trouble <- NULL
  value <- withCallingHandlers(
    tryCatch(code, error = function(error) trouble <<- error),
    warning = function(warning) {
      trouble <<- trouble %||% warning
      invokeRestart("muffleWarning")
    }
  )
  if (!is.null(trouble)) {
    fail("{.file {name}} could not be read.", x = literal(conditionMessage(trouble)), i = cure)
  }
  value
}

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
  cells <- as_read_error(
    data.table::fread(
      file = path, sep = separator, skip = line - 1, header = TRUE, fill = TRUE,
      drop = which(!wanted), colClasses = "character", na.strings = NULL,
      blank.lines.skip = FALSE, showProgress = FALSE, data.table = FALSE,
      nThread = usable_threads(check_threads(getOption("riverpop.threads", 2)))
    ),
    name, "Look for a row with more fields than the header, or an unclosed quote."
  )
  new_sheet(unname(as.list(cells)), header[wanted], line, name, separator, dialect$encoding)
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
      fail("{.file {name}} is not text in UTF-8 or UTF-16. Save it as CSV, or give its {.arg encoding}.")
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

# The row with most known names; of those the widest, and then the first.
find_header <- function(rows, known) {
  names <- unique(unlist(rows))
  names <- names[known(names)]
  score <- vapply(rows, function(cells) 1e4 * sum(unique(cells) %in% names) + sum(cells != ""), 0)
  if (any(score >= 1e4)) which.max(score)
}

no_header <- function(name, dialect) {
  fail("{.file {name}} has no header that this reader knows in its first 100 rows.", i = dialect$hint)
}

read_workbook <- function(path, name, dialect, format) {
  rlang::check_installed("readxl", "to read Excel files.")
  read <- if (format == "xls") readxl::read_xls else readxl::read_xlsx
  tabs <- as_read_error(readxl::excel_sheets(path), name)
  chosen <- dialect$sheet %||% tabs
  if (is.numeric(chosen)) chosen <- if (chosen %in% seq_along(tabs)) tabs[chosen] else format(chosen)
  for (tab in check_choices(chosen, tabs, "sheet")) {
    cells <- lapply(as_read_error(read(
      path, tab,
      range = readxl::cell_limits(c(1, 1), c(NA, NA)), col_names = FALSE,
      col_types = "list", .name_repair = "minimal"
    ), name), excel_text)
    top <- seq_len(min(max(lengths(cells), 0), 100))
    rows <- lapply(top, function(row) clean_text(unname(vapply(cells, `[`, "", row))))
    line <- find_header(rows, dialect$known)
    if (is.null(line)) next
    wanted <- dialect$wanted(rows[[line]])
    cells <- take_rows(unname(cells[wanted]), -seq_len(line))
    sheet <- new_sheet(cells, rows[[line]][wanted], line, name, ",", NULL)
    if (length(chosen) > 1) {
      sheet$notes <- paste0("Read the sheet \"", tab, "\" of ", length(tabs), "; `sheet` picks another.")
    }
    return(sheet)
  }
  no_header(name, dialect)
}

excel_text <- function(cells) {
  vapply(cells, function(cell) {
    if (is.na(cell)) "" else if (inherits(cell, "POSIXt")) format(cell) else as.character(cell)
  }, "")
}

# Applies a function of text to each distinct value only.
on_distinct <- function(text, convert) {
  distinct <- unique(text)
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

new_sheet <- function(cells, header, line, name, separator, encoding) {
  guessed <- FALSE
  for (i in seq_along(cells)) {
    cells[[i]] <- on_distinct(cells[[i]], function(text) {
      guessed <<- guessed || is.null(encoding) && !all(validUTF8(text))
      clean_text(text, encoding)
    })
  }
  row <- line + seq_along(cells[[1]])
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
    separator = separator, guessed_encoding = guessed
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
  notes <- bare[length(all_columns) > 1 & grepl("[[:alpha:]].*[ :]|^#", first[bare])]
  notes <- notes[ends[findInterval(notes, ends) + 1] < records[findInterval(notes, records) + 1]]
  totals <- which(on_distinct(first, function(text) {
    grepl("^((grand |sub)?totals?|sum|mean|average):?$", tolower(text))
  }))
  log(sheet, headers, "dropped", "repeated header")
  log(sheet, union(notes, totals), "dropped", "a note or total, not a record")
  gone <- c(empty, headers, notes, totals)
  if (length(gone) > 0) sheet <- keep_rows(sheet, setdiff_rows(length(first), gone))
  if (length(sheet$row) == 0) fail("{.file {sheet$name}} has a header but no records.")
  sheet
}

setdiff_rows <- function(count, gone) {
  which(replace(rep(TRUE, count), gone, FALSE))
}

# Checks the options that both readers share.
new_dialect <- function(encoding, decimal, date_order, na, sheet = NULL) {
  if (!is.null(encoding)) {
    check_string(encoding)
    tryCatch(iconv("", encoding, "UTF-8"), error = function(unknown) {
      fail("{.arg encoding} must be one of {.fn iconvlist}, such as {.val latin1}, not {.val {encoding}}.")
    })
  }
  if (!is.null(sheet) && !is.character(sheet)) check_number(sheet, "count")
  if (is.character(sheet)) check_string(sheet)
  list(
    encoding = encoding, sheet = sheet,
    decimal = if (!is.null(decimal)) check_choice(decimal, c(".", ",")),
    date_order = if (!is.null(date_order)) check_choice(date_order, c("mdy", "dmy")),
    na = tolower(c(missing_words, if (!is.null(na)) check_strings(as.character(na), "na")))
  )
}
