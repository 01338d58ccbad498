# Headers of an agency's table that its known names alone do not settle.

is_survey_header <- function(cells, chosen, roles = names(survey_words)) {
  named <- nchar(cells) > 1 & !is_unit_word(cells) & !is.na(header_roles(cells, roles))
  named | grepl("^age[ ._-]*[0-9]+ ?[+]?$", tolower(cells)) |
    tolower(cells) %in% tolower(one_line(chosen)) | bare_header(cells) %in% format_headers(roles)
}

# For each row: 2 if it heads a wide table, 1 if it is words over the first row with
# numbers, and otherwise 0.
find_unknown_header <- function(rows) {
  filled <- vapply(rows, function(cells) sum(cells != ""), 0)
  numbers <- vapply(rows, function(cells) sum(is_numeral(cells)), 0)
  found <- numeric(length(rows))
  # Only the first row of its width can be a header: later ones are records.
  before <- cummax(c(0, utils::head(filled * (numbers > 0), -1)))
  leads <- filled > before | numbers == 0 & filled == before
  leads <- leads & filled > 0 & (c(numbers[-1], 0) > 0 | filled > 1)
  for (line in utils::head(which(leads), 40)) {
    cells <- rows[[line]]
    years <- before[line] == 0 && all(cells %in% 1900:2100) &&
      !any(unlist(rows[line + 1]) %in% cells)
    labelled <- years || !is_numeral(cells[1]) || length(cells) < c(lengths(rows), 0)[line + 1]
    layout <- if (labelled && filled[line] > c(0, filled)[line]) spread_columns(cells)
    rising <- !is.null(layout) && all(diff(layout$values) > 0)
    if (rising && has_numbers_under(rows, line, layout$columns)) {
      found[line] <- 2
    } else if (numbers[line] == 0 && has_numbers_under(rows, line, which(cells != ""))) {
      found[line] <- 1
    }
  }
  found
}

# Joins the header on `line` with the rows around it, or with those `given`. The
# names are themselves named by the cells of `line`, which `columns` may also use.
join_header <- function(rows, line, given = NULL) {
  block <- given %||% header_block(rows, line)
  if (length(block) == 1) {
    return(list(names = rows[[line]], rows = line))
  }
  width <- max(lengths(rows[block]))
  cells <- do.call(rbind, lapply(rows[block], function(row) c(row, character(width))[1:width]))
  own <- match(line, block)
  # A merged cell is saved in its first column only.
  spans <- cells
  for (i in seq_len(nrow(cells) - 1)) {
    last <- cummax(seq_len(width) * (cells[i, ] != ""))
    spans[i, ] <- c("", cells[i, ])[last + 1]
  }
  repeated <- cells[own, ] %in% cells[own, duplicated(cells[own, ])]
  names <- vapply(seq_len(width), \(j) join_pieces(cells[, j], spans[, j], own, repeated[j]), "")
  list(names = setNames(names, cells[own, ]), rows = block)
}

# A header has up to four rows. They hold words, or the labels of a wide table.
header_block <- function(rows, line) {
  first <- last <- line
  while (last - line < 3 && last + 1 < length(rows) && continues_header(rows, last, line)) {
    last <- last + 1
  }
  # Not "Target species,Walleye": a row above must span columns, or head each of them.
  own <- rows[[line]]
  heads <- function(cells) {
    spans <- cells[1] == "" || anyDuplicated(own[own != ""]) ||
      all(cells != "") && length(cells) > 2
    any(cells[-1] != "") && spans && !any(is_numeral(cells)) && !any(grepl(":$|^#.", cells))
  }
  while (last - first < 3 && first > 1 && heads(rows[[first - 1]])) first <- first - 1
  first:last
}

continues_header <- function(rows, last, line) {
  cells <- rows[[last + 1]]
  numbers <- which(is_numeral(cells))
  if (length(numbers) > 0) {
    over <- c(rows[[last]], character(length(cells)))[numbers]
    labels <- if (length(numbers) > 2 && all(over[-1] %in% c("", over[1]))) spread_columns(cells)
    return(all(numbers %in% labels$columns) && length(unique(diff(labels$values))) == 1)
  }
  words <- which(grepl("[[:alpha:]]", cells) & !tolower(cells) %in% missing_words)
  numeric <- Filter(function(j) has_numbers_under(rows, last + 1, j), words)
  # A label for the rows under it is not a heading. Nor is a fish, whose words recur on records.
  headings <- cells[setdiff(numeric, if (length(words) == 1 && !is_unit_word(cells[1])) 1)]
  records <- Filter(function(row) any(is_numeral(row)), rows[-seq_len(last + 1)])
  recurs <- any(cells[setdiff(words, numeric)] %in% unlist(records))
  !identical(tolower(cells), tolower(rows[[line]])) && !recurs &&
    !all(cells_match(headings, any_of(no_catch_words, unmeasured_words)))
}

# One column's name from its cell in each row of the header. Pieces that add nothing,
# such as descriptions and database names, are left out.
join_pieces <- function(cells, spans, own, repeated) {
  whole <- function(pieces) paste(unique(pieces[pieces != ""]), collapse = " ")
  if (all(cells == "") || is_numeral(cells[length(cells)])) {
    key <- Filter(function(one) !is.null(spread_columns(paste(one, 1:3 * 10))), rev(spans)[-1])
    return(whole(c(utils::head(key[key != "" & any(cells != "")], 1), cells[length(cells)])))
  }
  if (any(cells_match(header_words(cells), paste0("^", other_measure_words, "$")))) {
    return(whole(if (is_unit_word(cells[own]) || cells[1] == "") spans else cells))
  }
  needed <- cells != "" & (seq_along(cells) == own | repeated & seq_along(cells) < own)
  choices <- as.matrix(expand.grid(lapply(needed, function(one) unique(c(TRUE, one)))))
  # A unit alone may be a column's name, but a neighbour's name alone may not.
  choices <- choices[choices %*% (cells != "") > 0, , drop = FALSE]
  names <- apply(choices, 1, \(chosen) whole(spans[chosen]))[order(-choices %*% (spans != ""))]
  unit <- Find(is_unit_word, regmatches(cells, regexpr("[([][^])]*[])]", cells))) %||% ""
  under <- cells[-seq_len(own)]
  names <- c(rbind(ifelse(grepl(unit, names, fixed = TRUE), names, paste(names, unit)), names))
  units <- under[is_unit_word(under) & !is.na(header_roles(cells[own], measure_roles, Inf))]
  plain <- if (cells[own] == "" || repeated) cells else c(cells[own], units)
  names <- c(names, under[!is_unit_word(under)])
  c(names[!is.na(header_roles(names))], whole(plain))[1]
}
