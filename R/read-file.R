# Opens a file of any supported kind as a sheet (see R/read-sheet.R).
#
# `dialect` holds the user's `encoding` and `sheet`, and two functions of a row's
# cells: `known`, which says which are column names, and `wanted`, which to read.
# A third, `skim`, may give read_skimmed() a rule for passing over records.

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
    if (!is.null(dialect$sheet)) {
      fail("{.arg sheet} is for Excel files, and {.file {name}} is text.")
    }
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
  as_read_error(
    utils::unzip(path, list = TRUE)$Name, name, "It may be cut short: download it again."
  )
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

# The row with most known names; of those the widest, and then the first.
find_header <- function(rows, known) {
  names <- unique(unlist(rows))
  names <- names[known(names)]
  score <- vapply(rows, function(cells) 1e4 * sum(unique(cells) %in% names) + sum(cells != ""), 0)
  if (any(score >= 1e4)) which.max(score)
}

no_header <- function(name, dialect) {
  fail(
    "{.file {name}} has no header that this reader knows in its first 100 rows.",
    i = dialect$hint
  )
}

read_workbook <- function(path, name, dialect, format) {
  rlang::check_installed("readxl", "to read Excel files.")
  read <- if (format == "xls") readxl::read_xls else readxl::read_xlsx
  tabs <- as_read_error(readxl::excel_sheets(path), name)
  chosen <- dialect$sheet %||% tabs
  if (is.numeric(chosen)) chosen <- if (chosen <= length(tabs)) tabs[chosen] else format(chosen)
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
    sheet <- new_sheet(cells, rows[[line]][wanted], line + seq_along(cells[[1]]), name, ",", NULL)
    if (length(chosen) > 1) {
      sheet$notes <- paste0(
        "Read the sheet \"", tab, "\" of ", length(tabs), "; `sheet` picks another."
      )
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

# Checks the options that both readers share.
new_dialect <- function(encoding, decimal, date_order, na, sheet = NULL) {
  if (!is.null(encoding)) {
    check_string(encoding)
    tryCatch(iconv("", encoding, "UTF-8"), error = function(unknown) {
      fail(
        "{.arg encoding} must be one of {.fn iconvlist}, such as {.val latin1}, not
         {.val {encoding}}."
      )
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
