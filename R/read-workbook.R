# Reads the table of an Excel workbook.

# Returns use(sheet), and adds the sheet's name to any refusal.
with_workbook <- function(path, name, dialect, format, use) {
  rlang::check_installed("readxl", "to read Excel files.")
  tabs <- as_read_error(readxl::excel_sheets(path), name)
  chosen <- dialect$sheet %||% tabs
  if (is.numeric(chosen)) chosen <- if (chosen <= length(tabs)) tabs[chosen] else format(chosen)
  chosen <- check_choices(chosen, tabs, "sheet")
  read <- function(tab, last = NA) {
    as.list(as_read_error((if (format == "xls") readxl::read_xls else readxl::read_xlsx)(
      path, tab,
      range = readxl::cell_limits(c(1, 1), c(last, NA)), col_names = FALSE,
      col_types = "list", .name_repair = "minimal"
    ), name))
  }
  headers <- lapply(setNames(nm = chosen), function(tab) {
    cells <- lapply(unname(read(tab, top_rows(dialect))), excel_text)
    find_header(clean_rows(if (length(cells) > 0) data.table::transpose(cells)), dialect)
  })
  tab <- best_tab(headers) %||% no_header(name, dialect, chosen)
  header <- headers[[tab]]
  cells <- read(tab)
  # Only numbers typed as text have a decimal mark. The others are written to match.
  decimal <- dialect$decimal %||% marked_decimal(trimws(unique(unlist(lapply(
    cells[which(dialect$measures(header$names))], Filter,
    f = is.character
  ))))) %||% "."
  columns <- lapply(cells, excel_text, decimal)
  if (format == "xlsx") columns <- with_error_cells(columns, path, match(tab, tabs))
  sheet <- sheet_under(columns, header, name, ",", dialect)
  sheet$decimal <- decimal
  if (length(chosen) > 1) sheet$notes <- tab_note(tab, headers)
  tryCatch(use(sheet), riverpop_error = function(error) {
    error$body <- c(error$body, i = cli::format_inline(
      "This is the sheet {.val {tab}}.",
      if (length(tabs) > 1) " {.arg sheet} picks another: {.or {.val {setdiff(tabs, tab)}}}."
    ))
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
  if (any(supported)) {
    names(which.max(supported * (2 - about)))
  } else if (any(score > 0)) {
    names(which.max(score))
  }
}

tab_note <- function(tab, headers) {
  tables <- setdiff(names(Filter(function(header) header$supported, headers)), tab)
  paste0(
    "Read the sheet \"", tab, "\" of ", length(headers), "; `sheet` picks another.",
    if (length(tables) > 0) paste0(" Not read, but with tables too: ", quoted(tables), ".")
  )
}

excel_text <- function(cells, decimal = ".") {
  vapply(cells, function(cell) {
    if (is.na(cell)) {
      ""
    } else if (inherits(cell, "POSIXt")) {
      format(cell)
    } else if (is.numeric(cell)) {
      chartr(".", decimal, sprintf("%.15g", cell))
    } else {
      as.character(cell)
    }
  }, "")
}

# readxl gives a blank for an error, and for a formula that was never worked out.
with_error_cells <- function(columns, path, index) {
  matches <- function(pattern, text) {
    regmatches(text, gregexpr(pattern, text, perl = TRUE, useBytes = TRUE))[[1]]
  }
  attribute <- function(tags, name) sub(paste0(".*\\s", name, "=[\"']([^\"']*).*"), "\\1", tags)
  entries <- utils::unzip(path, list = TRUE)
  part <- function(name) {
    size <- entries$Length[entries$Name == name]
    if (length(size) != 1) {
      return("")
    }
    connection <- unz(path, name, "rb")
    on.exit(close(connection))
    rawToChar(readBin(connection, "raw", size))
  }
  id <- attribute(matches("<(\\w+:)?sheet\\s[^>]*>", part("xl/workbook.xml"))[index], "\\w+:id")
  links <- matches("<(\\w+:)?Relationship\\s[^>]*>", part("xl/_rels/workbook.xml.rels"))
  target <- attribute(links[match(id, attribute(links, "Id"))], "Target")
  tags <- matches(paste0(
    "<(\\w+:)?c\\s[^>]*?(\\bt=[\"']e[\"'][^>]*>|",
    "(?<!/)>\\s*<(\\w+:)?f\\b[^>]*>([^<]*</(\\w+:)?f>)?\\s*</(\\w+:)?c>)"
  ), part(paste0("xl/", sub("^/?xl/", "", target))))
  places <- grep("^[A-Z]+[0-9]+$", attribute(tags, "r"), value = TRUE)
  row <- as.integer(sub("^[A-Z]+", "", places))
  column <- vapply(strsplit(sub("[0-9]+$", "", places), ""), function(name) {
    sum(match(rev(name), LETTERS) * 26^(seq_along(name) - 1))
  }, 0)
  size <- max(lengths(columns), row)
  lapply(seq_along(columns), function(i) {
    replace(c(columns[[i]], character(size - length(columns[[i]]))), row[column == i], "#N/A")
  })
}
