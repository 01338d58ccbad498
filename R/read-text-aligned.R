# Reads text whose columns are set apart by spaces.

# Ways to split lines into cells, in order of preference.
line_splitters <- list(
  words = function(lines, table) {
    word <- "\"[^\"]*\"(?!\\S)|\\S+(\\s[([][^])]*[])](?!\\S))?"
    cells <- regmatches(lines, gregexpr(word, lines, perl = TRUE))
    lapply(cells, function(text) sub("^\"(.*)\"$", "\\1", text))
  },
  gaps = function(lines, table) strsplit(trimws(lines), "\\s{2,}|\t"),
  # Cuts where every line of the table has a space, so a cell may be blank.
  positions = function(lines, table) {
    inked <- function(text) unique(unlist(gregexpr("\\S", text)))
    ink <- sort(inked(table))
    starts <- ink[c(TRUE, diff(ink) > 1)]
    headed <- sort(unique(findInterval(inked(table[1]), starts)))
    # Words of a header that have nothing under them belong to the nearest column.
    used <- seq_along(starts) %in% findInterval(inked(table[-1]), starts)
    near <- c(FALSE, diff(ink)[diff(ink) > 1] == 2)
    joins <- near & (!used | !seq_along(starts) %in% headed | !c(TRUE, utils::head(used, -1)))
    starts <- starts[!joins]
    lapply(lines, function(line) trimws(substring(line, starts, c(starts[-1] - 1, 1e6))))
  }
)

# NULL unless this reading has a better header than `rival`, the score of another.
read_aligned <- function(path, name, dialect, rival) {
  read <- function(count) {
    lines <- readLines(path, count, warn = FALSE, skipNul = TRUE)
    gsub("\u00a0", " ", clean_text(lines, dialect$encoding, trim = FALSE))
  }
  line <- aligned_header_line(read(top_rows(dialect)), dialect, rival)
  lines <- if (!is.null(line)) read(-1) else character()
  lines[line] <- uncomment(lines[line])
  # Remarks and totals need not line up. They stay whole, to be listed later.
  remark <- is_comment(lines) | grepl("^\\s*(totals?|sum|mean|notes?)\\b", tolower(lines))
  body <- seq_along(lines) > line & !remark & grepl("(^|\\s)[-.]?[0-9]", lines) &
    !seq_along(lines) %in% dialect$skip_rows
  if (!any(body)) {
    return(NULL)
  }
  rows <- split_aligned(lines, line, body, name, dialect)
  width <- length(rows[[line]])
  loose <- setdiff(which(lengths(rows) != width | remark), line)
  rows[loose] <- lapply(trimws(lines[loose]), function(text) c(text, character(width - 1)))
  header <- find_header(utils::head(rows, top_rows(dialect)), dialect)
  if (header$score > 0) sheet_under(data.table::transpose(rows), header, name, " ", dialect)
}

is_comment <- function(lines) {
  grepl("^\\s*(#|%|//|!|\\*)", lines) &
    !grepl(excel_error, tolower(sub("\\s.*", "", trimws(lines))))
}

uncomment <- function(lines) sub("^(\\s*)[#%!*]", "\\1 ", lines)

# The header may itself be written as a comment: the last one.
aligned_header_line <- function(lines, dialect, rival) {
  comment <- is_comment(lines)
  last <- which(comment & !c(comment[-1], FALSE))[1]
  dialect$join <- NULL
  best <- list(score = rival)
  for (hidden in list(comment, comment & !seq_along(lines) %in% last)) {
    for (split in line_splitters[c("words", "gaps")]) {
      header <- find_header(split(replace(uncomment(lines), hidden, "")), dialect)
      if (header$score > best$score && length(header$names) > 1) best <- header
    }
    if (isTRUE(best$supported)) break
  }
  # Prose has known words in it too, so against a rival only numbers are proof.
  if (isTRUE(best$supported) || rival == 0) best$last
}

split_aligned <- function(lines, line, body, name, dialect) {
  words <- line_splitters$words(lines)
  counts <- lengths(words)
  # Row names have no heading.
  numbered <- identical(vapply(words[body], `[`, "", 1), as.character(seq_len(sum(body))))
  if (all(counts[body] == counts[line] + 1) && (numbered || all(is_numeral(words[[line]])))) {
    return(replace(words, line, list(c("row", words[[line]]))))
  }
  readings <- lapply(line_splitters, function(split) split(lines, c(lines[line], lines[body])))
  # Of the readings that fit, that which makes most sense of the header.
  scores <- vapply(readings, function(rows) {
    width <- length(rows[[line]])
    two_numbers <- grepl("^[0-9.,]+\\s+[0-9.,]+(\\s|$)", unlist(rows[body]))
    fits <- width > 1 && all(rows[[line]] != "") && all(lengths(rows[body]) == width)
    if (fits && !any(two_numbers)) sum(dialect$known(rows[[line]])) else -1
  }, 0)
  if (any(scores >= 0)) {
    return(readings[[which.max(scores)]])
  }
  uneven <- which(body & counts != counts[line])
  refuse(
    "Row {c(uneven, line)[1]} of {.file {name}} does not have one value under each heading, and the
     columns do not line up. Write {.val .} for a missing value, and put quotes around any that
     holds a space.",
    cures = if (length(uneven) > 0) list("If such rows hold no fish" = list(skip_rows = uneven))
  )
}
