# Reads the table of an Excel workbook.

# Returns use(sheet), and adds the sheet's name to any refusal. An xls file has no zip `entries`.
with_workbook <- function(path, name, dialect, use, entries = NULL) {
  rlang::check_installed(c("readxl", if (!is.null(entries)) "xml2"), "to read Excel files.")
  book <- list(path = path, read = if (is.null(entries)) readxl::read_xls else readxl::read_xlsx)
  if (!is.null(entries)) book <- c(book, open_xlsx(name, entries, dialect))
  tabs <- as_read_error(readxl::excel_sheets(path), name)
  chosen <- dialect$sheet %||% setdiff(tabs, dialect$other_sheets)
  if (is.numeric(chosen)) chosen <- if (chosen <= length(tabs)) tabs[chosen] else format(chosen)
  chosen <- check_choices(chosen, tabs, "sheet")
  headers <- lapply(setNames(nm = chosen), function(tab) {
    cells <- excel_cells(book, tab, name, c(1, top_rows(dialect)), 256)$text
    cells <- cells[seq_len(near_end(which(vapply(cells, function(x) any(x != ""), NA)), 100))]
    if (length(cells) == 256) cells <- excel_cells(book, tab, name, c(1, top_rows(dialect)))$text
    find_header(clean_rows(if (length(cells) > 0) data.table::transpose(cells)), dialect)
  })
  hidden <- if (is.null(dialect$sheet)) tabs[book$hidden]
  shown <- setdiff(chosen, hidden)
  tab <- best_tab(headers[shown]) %||%
    no_header(name, dialect, shown, cures_for("sheet", hidden, "To read the hidden sheet \"%s\""))
  tables <- setdiff(names(Filter(function(header) header$supported, headers)), tab)
  layout <- if (!is.null(entries)) sheet_layout(book$file[match(tab, tabs)], name)
  sheet <- excel_sheet(book, tab, name, headers[[tab]], layout, dialect)
  if (length(chosen) > 1) {
    sheet$notes <- paste0(
      "Read the sheet \"", tab, "\" of ", length(tabs), "; `sheet` picks another.",
      if (length(tables) > 0) paste0(" Not read, but with tables too: ", quoted(tables), ".")
    )
  }
  tryCatch(use(sheet), riverpop_error = function(error) {
    where <- paste0("This is the sheet \"", tab, "\".")
    error$body <- c(error$body, i = where)
    error$doubt$text <- paste(error$doubt$text, where)
    others <- if (length(chosen) > 1) tables else setdiff(tabs, tab)
    error$doubt$cures <- c(error$doubt$cures, cures_for("sheet", others, "To read sheet \"%s\""))
    stop(error)
  })
}

# The first sheet with numbers under its header, unless its name says that it is about the data.
best_tab <- function(headers) {
  about <- grepl(
    "summar|read ?me|cover|^key|dictionar|meta|^notes?$|legend|^about|^info|pivot|^totals?$|codes",
    tolower(names(headers))
  )
  score <- vapply(headers, function(header) header$score, 0)
  supported <- vapply(headers, function(header) header$supported, NA)
  if (any(score > 0)) names(which.max(if (any(supported)) supported * (2 - about) else score))
}

# The last of some rows or columns that comes before a wide gap.
near_end <- function(used, gap) {
  used <- sort(unique(used))
  c(used[c(diff(used) > gap, TRUE)[seq_along(used)]], 0)[1]
}

# The part of a sheet to read: its `width`, and the first and last row of each of its `runs`. The
# rows of stray cells `beside` it or `below` it are left. NA is for no limit.
table_extent <- function(ends, header) {
  if (length(ends$row) == 0) {
    return(list(width = NA, runs = list(c(1, NA))))
  }
  width <- near_end(c(seq_along(header$names), ends$column), 100)
  used <- sort(unique(c(1, header$last, ends$row)))
  runs <- unname(split(used, cumsum(c(1, diff(used) > 5000))))
  stray <- lengths(runs) < 4 & vapply(runs, min, 0) > header$last
  size <- sum(vapply(runs, function(rows) diff(range(rows)), 0)) * width
  check_limit(size, "rows", "The sheet's number of cells", "Save it as CSV.")
  below <- unlist(runs[stray])
  list(
    width = width, runs = lapply(runs[!stray], range), below = below,
    beside = setdiff(ends$row[ends$column > width], below)
  )
}

excel_sheet <- function(book, tab, name, header, layout, dialect) {
  extent <- table_extent(layout$ends, header)
  parts <- lapply(extent$runs, function(rows) excel_cells(book, tab, name, rows, extent$width))
  joined <- function(what) do.call(Map, c(list(c), lapply(parts, `[[`, what)))
  columns <- joined("text")
  row <- unlist(lapply(parts, `[[`, "row"))
  # Only numbers typed as text have a decimal mark. The others are written to match.
  numbers <- joined("number")
  measures <- which(dialect$measures(header$names))
  typed <- unlist(Map(function(text, number) text[!number], columns[measures], numbers[measures]))
  decimal <- dialect$decimal %||% marked_decimal(trimws(unique(typed))) %||% "."
  for (j in seq_along(columns)) {
    columns[[j]][numbers[[j]]] <- chartr(".", decimal, columns[[j]][numbers[[j]]])
    columns[[j]][row %in% layout$errors$row[layout$errors$column == j]] <- "#N/A"
  }
  merged <- fill_merged(columns, row, header, layout)
  sheet <- sheet_under(merged$columns, header, name, ",", dialect, row)
  sheet$decimal <- decimal
  sheet <- note_rows(sheet, extent$beside, "changed", "a cell far beside the table, not read")
  sheet <- note_rows(sheet, extent$below, "dropped", "far below the table")
  sheet <- note_rows(sheet, merged$filled, "changed", "merged cell, given to each of its rows")
  note_rows(sheet, merged$left, "kept", "merged count or weight, given to its first row only")
}

# A cell merged down several records belongs to each, unless it may be their total.
fill_merged <- function(columns, row, header, layout) {
  merged <- list(columns = columns)
  from <- layout$from
  down <- which(from$row > header$last & layout$to$row > from$row)
  totals <- which(!is.na(header_roles(header$names, c("count", "weight"))))
  filled <- if (length(down) > 0) Reduce(`|`, lapply(columns, nzchar))
  for (j in intersect(from$column[down], seq_along(columns))) {
    own <- down[from$column[down] == j]
    own <- own[order(from$row[own])]
    merge <- c(NA, own)[findInterval(row, from$row[own]) + 1]
    source <- match(from$row[merge], row)
    under <- which(filled & row > row[source] & row <= layout$to$row[merge])
    kind <- if (j %in% totals) "left" else "filled"
    merged[[kind]] <- c(merged[[kind]], row[under])
    if (kind == "filled") merged$columns[[j]][under] <- columns[[j]][source[under]]
  }
  merged
}

# The `text` of each column between two `rows`, which cells hold a `number`, and each `row`.
excel_cells <- function(book, tab, name, rows, width = NA) {
  read <- function(type) {
    unname(as.list(as_read_error(withCallingHandlers(
      book$read(
        book$path, tab,
        range = readxl::cell_limits(c(rows[1], 1), c(rows[2], width)), col_names = FALSE,
        col_types = type, .name_repair = "minimal"
      ),
      warning = function(odd) if (grepl("NA inserted", odd$message)) invokeRestart("muffleWarning")
    ), name)))
  }
  cells <- read("list")
  size <- max(lengths(cells), 0)
  text <- rep(list(character(size)), max(length(cells), width, na.rm = TRUE))
  number <- rep(list(logical(size)), length(text))
  delayedAssign("serials", read("text"))
  for (j in which(!vapply(cells, identical, NA, as.list(rep(NA, size))))) {
    column <- cells[[j]]
    dated <- vapply(column, is.object, NA)
    number[[j]] <- vapply(column, is.double, NA) & !dated
    other <- !dated & !number[[j]] & !is.na(column)
    text[[j]][other] <- vapply(column[other], as.character, "")
    text[[j]][number[[j]]] <- sprintf("%.15g", as.double(unlist(column[number[[j]]])))
    if (!any(dated)) next
    seconds <- unlist(column[dated])
    # readxl misses LibreOffice's way of saying so. 1904 began 24,107 days before 1970.
    if (isTRUE(book$from_1904)) seconds <- (as.double(serials[[j]][dated]) - 24107) * 86400
    times <- .POSIXct(round(seconds), "UTC")
    text[[j]][dated] <- sub(" 00:00:00$", "", format(times, "%Y-%m-%d %H:%M:%S"))
    early <- which(dated)[is.na(times) | times < as.POSIXct("1911-01-01", "UTC")]
    if (length(early) == 0) next
    text[[j]][early] <- undated(as.double(serials[[j]][early]), text[[j]][early])
  }
  list(text = text, number = number, row = as.integer(rows[1] - 1 + seq_len(size)))
}

# A small number formatted as a date is a length of time, or else was never a date.
undated <- function(days, date) {
  seconds <- round(days * 86400)
  clock <- sprintf("%.0f:%02.0f:%02.0f", seconds %/% 3600, seconds %/% 60 %% 60, seconds %% 60)
  ifelse(days >= 0 & days < 10, clock, ifelse(days < 2200, sprintf("%.15g", days), date))
}
