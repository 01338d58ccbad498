# Finds the header among the first rows of a table. `rows` is a list of cells.

top_rows <- function(dialect) max(200, dialect$header_row + 20)

one_line <- function(text) gsub("\\s*\n\\s*", " ", text, perl = TRUE)

# Returns the header's `names` and `last` row; the other rows `joined` into it and
# those `above` it; whether numbers under it show it to be `supported`; and a
# `score` by which to compare readings of a file, which is 0 if there is no header.
find_header <- function(rows, dialect) {
  rows <- lapply(rows, one_line)
  filled <- vapply(rows, function(cells) sum(cells != ""), 0)
  rows[seq_along(rows) %in% dialect$skip_rows] <- list(character())
  text <- unique(as.character(unlist(rows)))
  text <- text[!grepl("^[-0-9.,/: ]*$", text)]
  known <- text[dialect$known(text)]
  measures <- known[dialect$measures(known)]
  names <- vapply(rows, function(cells) sum(unique(cells) %in% known), 0)
  supported <- vapply(seq_along(rows), function(line) {
    # A title, such as "Catch at age", is one cell over several.
    title <- filled[line] == 1 && all(filled[line + 1:2] != 1, na.rm = TRUE)
    names[line] > 0 && !title &&
      has_numbers_under(rows, line, which(rows[[line]] %in% measures))
  }, NA)
  found <- if (is.null(dialect$find)) numeric(length(rows)) else dialect$find(rows)
  supported <- supported | found == 2
  given <- seq_along(rows) %in% dialect$header_row
  # Of rows with numbers under them, that with most names; then the widest, then the first.
  score <- (1e8 * supported + 1e4 * names + filled) * (names > 0 | found > 0 | given)
  if (!is.null(dialect$header_row)) score[!given] <- 0
  if (!any(score > 0)) {
    return(list(score = 0, supported = FALSE))
  }
  line <- which.max(score)
  header <- list(names = rows[[line]], rows = union(line, which(given)))
  if (!is.null(dialect$join)) header <- dialect$join(rows, line, if (any(given)) which(given))
  last <- max(header$rows)
  others <- setdiff(which(filled[seq_len(last)] > 0), line)
  list(
    names = header$names, last = last, joined = intersect(others, header$rows),
    above = setdiff(others, header$rows), supported = supported[line], score = score[line]
  )
}

# A dictionary names the same columns as a header does, but has words under them.
has_numbers_under <- function(rows, line, columns) {
  under <- rows[-seq_len(line)]
  # Words after an empty row start something else.
  top <- utils::head(under, 6)
  empty <- vapply(top, function(cells) all(cells == ""), NA)
  wordy <- vapply(top, function(cells) sum(cells != "") > 1 && !any(is_numeral(cells)), NA)
  if (length(columns) == 0 || any(wordy & cumsum(empty) > 0 & cumsum(!wordy & !empty) == 0)) {
    return(FALSE)
  }
  any(vapply(columns, function(column) {
    text <- vapply(under, `[`, "", column)
    text <- utils::head(text[!is.na(text) & !tolower(text) %in% missing_words], 12)
    numeral <- is_numeral(text)
    any(utils::head(numeral, 4)) && mean(numeral[which.max(numeral):length(numeral)]) >= 0.5
  }, NA))
}

no_header <- function(name, dialect, tabs = NULL, cures = NULL) {
  where <- paste0("{.file {name}}", if (length(tabs) > 0) ", on the sheet {quoted(tabs)},")
  if (!is.null(dialect$header_row)) fail(paste(where, "has nothing in {.arg header_row}."))
  refuse(
    where, "has no header that this reader knows in the first 200 rows.", dialect$hint,
    "If the header is further down, give {.arg header_row}. If there is none, add one.",
    cures = cures
  )
}

# The sheet under a header, from `columns` that hold each `row` of the file.
sheet_under <- function(columns, header, name, separator, dialect, row = seq_along(columns[[1]])) {
  header$names <- c(header$names, character(length(columns)))[seq_along(columns)]
  wanted <- dialect$wanted(header$names) | seq_along(columns) == 1
  header$names <- header$names[wanted]
  under <- row > header$last
  new_sheet(take_rows(unname(columns[wanted]), under), header, row[under], name, separator, NULL)
}
