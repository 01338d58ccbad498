# Rows of an agency's table that are not fish.
#
# A row is judged by how it differs from the records, and is asked about if it could be a fish.
# These words settle only what values cannot: "Gar" looks like "No fish", and "lost" like "tally".

no_catch_words <- paste0(
  "^\\W*((no|zero|nil|0)[ _-]?(catch|fish|captures?)\\b.*|nfsh|none|nil|",
  "(nothing|empty|habitat)( .*)?|(net|trap) empty)\\W*$"
)
unmeasured_words <- paste0(
  "^(lost|escaped?|dropped|released|damaged|missing|unk(nown)?|n[./]?[dmr][.]?|x+|",
  "(not |un)(measured|weighed|aged|recorded|taken|readable))$"
)
tally_words <- "\\b(tall(y|ied)|count(ed)?|batch|bulk|pooled)\\b|^(n ?=|x) ?\\d|\\d ?(fish|more)$"
total_words <- paste0(
  "^((grand|sub)[ -]?)?totals?\\b|\\b(sub-?)?totals?:?$|^(sum|mean|average|avg)[.:]?$|",
  "^(mean|average|avg|sum)\\b.*\\b(length|weight|age|catch|all|of)\\b|",
  "^all (species|fish|ages|years)|^(notes?|sources?|comments?) ?:|^(number|no[.]) of "
)
# These could also be a code or a name.
statistic_words <- paste0(
  "^(min(imum)?|max(imum)?|median|s[.]?[de]|st(d|andard)?[. ]*(dev|err)[a-z]*|n|count|all|overall)",
  "[.:]?$|\\b(mean|average|avg)[.:]?$"
)

cells_match <- function(text, pattern) {
  on_distinct(text, function(text) grepl(pattern, tolower(text), perl = TRUE))
}

# Whether each row passes a test in any of these columns.
any_cell <- function(columns, test, ...) Reduce(`|`, lapply(columns, test, ...), FALSE)

# A ditto mark stands for the cell above it, and so does a blank in the columns `down`.
fill_dittos <- function(sheet, log, down = NULL) {
  for (i in seq_along(sheet$cells)) {
    text <- sheet$cells[[i]]
    ditto <- text %in% c("\"", "''", "\u3003", "\u201d", "\u201c", "-\"-", "ditto", "Ditto")
    ditto <- replace(ditto | i %in% down & text == "", 1, FALSE)
    if (!any(ditto)) next
    mark <- if (i %in% down) "blank" else "ditto mark"
    log(sheet, ditto, "changed", paste0(mark, ", given the value above"))
    sheet$cells[[i]] <- text[cummax(seq_along(text) * !ditto)]
  }
  sheet
}

# Rows under a different header would be read into the wrong columns or units.
check_one_table <- function(sheet) {
  roles <- header_roles(sheet$header)
  measures <- which(roles %in% measure_roles)
  rows <- utils::head(seq_along(sheet$row)[-1], -1)
  for (text in sheet$cells) rows <- rows[!is_numeral(text[rows])]
  for (row in utils::head(rows[any_cell(take_rows(sheet$cells[measures], rows), nzchar)], 50)) {
    cells <- vapply(sheet$cells, `[`, "", row)
    again <- header_roles(cells)
    differs <- function(j) {
      unit <- header_unit(cells[j], roles[j])
      !again[j] %in% c(roles[j], NA) || !all(unit %in% header_unit(sheet$header[j], roles[j]))
    }
    if (sum(!is.na(again)) > 1 && any(vapply(measures, differs, NA))) {
      refuse(
        "Row {sheet$row[row]} of {.file {sheet$name}} starts another table, with other columns.",
        cures = list(
          "For the first table" = list(skip_rows = sheet$row[row]:max(sheet$row)),
          "For the next" = list(header_row = sheet$row[row])
        )
      )
    }
  }
}

# Drops the rows that are labelled as summaries, and a bare last row of sums. Any other row of sums
# or means is asked about, whatever it is called, and so is a summary that could be a fish.
drop_summaries <- function(sheet, log) {
  roles <- header_roles(sheet$header)
  last <- sheet$row == max(sheet$row)
  numbers <- lapply(sheet$cells, rough_numbers)
  lead <- Find(function(text) text[last] != "", sheet$cells) %||% sheet$cells[[1]]
  # A summary leaves out something that the records have, or ends the table with words of its own.
  usual <- vapply(sheet$cells, function(text) mean(text != "") > 0.5, NA)
  gappy <- any_cell(sheet$cells[usual & !roles %in% measure_roles], `==`, "")
  own <- last & !is_numeral(lead[last]) & sum(lead == lead[last]) == 1
  summary <- is_called_summary(sheet$cells, roles, gappy)
  sums <- (last | gappy) & sums_up(sheet, numbers, !summary, FALSE)
  means <- last & (gappy | own) &
    (sums_up(sheet, numbers, !summary, TRUE) | own & cells_match(lead[last], statistic_words))
  bare <- any_cell(sheet$cells, function(text) identical(text == "", last)) &
    all(unlist(take_rows(sheet$cells, last)) == "" | !is.na(unlist(take_rows(numbers, last))))
  summary <- summary | sums & last & bare
  species <- any_cell(sheet$cells[roles %in% "species"], function(text) {
    !cells_match(text, any_of("^$", total_words, statistic_words))
  })
  possible <- species & any_cell(numbers[roles %in% "length"], function(length) {
    (length > 0 & length <= 1.5 * max(length[!summary], 0, na.rm = TRUE)) %in% TRUE
  })
  doubt_rows(sheet, ifelse(summary, possible, sums | means), "a summary of other rows")
  drop_rows(sheet, summary & !possible, log, "a note or total, not a record")
}

doubt_rows <- function(sheet, asked, what, fate = "read as fish", cures = NULL) {
  rows <- unique(sheet$row[asked])
  if (!all(sheet$row %in% rows)) cures[["To leave such rows out"]] <- list(skip_rows = rows)
  if (length(rows) > 0) {
    doubt(
      "{cli::qty(length(rows))}Row{?s} {paste(rows)} of {.file {sheet$name}} may be {what}, but
       {cli::qty(length(rows))}{?was/were} {fate}.", cures = cures, about = "rows"
    )
  }
}

# A label leads its row, or stands where a species or a number should. One that could be a code
# must also be out of place, or be one of several that end the table.
is_called_summary <- function(cells, roles, gappy) {
  measures <- which(roles %in% measure_roles)
  leads <- TRUE
  summary <- FALSE
  for (j in seq_along(cells)) {
    text <- cells[[j]]
    numeric <- sum(on_distinct(text, is_numeral)) >= sum(text != "") / 2
    label <- leads | roles[j] %in% c("species", measure_roles)
    inside <- numeric && j < max(measures, 0, if (all(is.na(roles))) Inf)
    total <- cells_match(text, total_words)
    total <- total & (numeric | gappy | !cells_match(text, "^total l")) # a kind of length
    statistic <- cells_match(text, statistic_words) &
      (leads | label & cells_match(text, "^(all|ov)"))
    odd <- numeric | roles[j] %in% "species" & nchar(text) > 4 | gappy & !text %in% text[!gappy]
    ending <- rev(cumprod(rev(statistic | total))) == 1 & sum(statistic) <= length(text) / 2 &
      sum(statistic) > 1 & !anyDuplicated(text[statistic])
    summary <- summary | total & mean(total) < 0.6 & (label | inside) | statistic & (odd | ending)
    leads <- leads & text == ""
  }
  summary
}

# Whether a row's numbers are all the sums, or the `means`, of three or more `records` above it.
sums_up <- function(sheet, numbers, records, means) {
  amounts <- numbers[setdiff(seq_along(numbers), sample_position(sheet$header))]
  any_cell(amounts, Negate(is.na)) & !any_cell(numbers, function(x) {
    parts <- replace(x, is.na(x) | !records, 0)
    above <- cumsum(parts > 0) - 1
    off <- abs((cumsum(parts) - x) / (if (means) above else 1) - x)
    !is.na(x) & (above < 3 | off >= (if (means) 0.003 * (cummax(parts) > x) else 1e-6) * x)
  })
}

# What each row is: "fish", "empty" (a sample with none), "label" or "tally".
classify_rows <- function(sheet, roles, dialect) {
  has <- function(columns, ...) any_cell(sheet$cells[columns], ...)
  given <- function(text) !is_missing_cell(text, dialect)
  number <- function(text) on_distinct(text, function(text) is_numeral(age_text(text)))
  nonzero <- function(text) number(text) & !cells_match(text, "^0+([.,]0*)?$")
  # A fish may have been measured in a column that was left alone.
  sizes <- which(!is.na(header_roles(sheet$header, c("length", "weight"))))
  sizes <- union(sizes, c(roles$length, roles$weight))
  none <- has(roles$species, cells_match, no_catch_words) & !has(sizes, nonzero)
  measured <- !none & (has(c(sizes, roles$count), nonzero) | has(roles$age, number))
  counted <- has(roles$count, number)
  named <- has(roles$species, given)
  familiar <- named & has(roles$species, function(text) tolower(text) %in% tolower(text[measured]))
  tagged <- is_tagged(sheet, measured)
  unnamed <- if (any(named)) !named else !counted & has(sample_position(sheet$header), function(x) {
    anyDuplicated(x[measured]) > 0 & x != "" & !x %in% x[duplicated(x)] # the only row of its net
  })
  none <- none | !measured & !familiar & !counted & has(TRUE, function(text) {
    cells_match(text, no_catch_words) & !text %in% text[measured] &
      !((named | tagged) & cells_match(text, "^(none|nil)$"))
  })
  tally <- !counted & has(sizes, cells_match, tally_words)
  possible <- named & has(roles$length, \(text) nonzero(text) & !cells_match(text, tally_words))
  # A figure with a word that is no unit may count fish too.
  figures <- has(sizes, cells_match, paste0("^\\d+ ?(?!", any_of(unit_words), "$)\\pL{2,}$"))
  doubt_rows(sheet, ifelse(tally, possible, figures & !counted), "a tally or a note")
  measures <- c(sizes, roles$age, roles$count)
  words <- lapply(sheet$cells[measures], \(text) replace(text, !given(text) | number(text), ""))
  open <- !(measured | tagged | tally | none)
  label <- is_heading(sheet, measures, roles$species, open & !familiar, measured, named) |
    is_note(sheet, words, open & !familiar, measured, unnamed)
  empty <- none | open & !label & unnamed & !any_cell(words, nzchar)
  ifelse(empty, "empty", ifelse(label, "label", ifelse(tally & !possible, "tally", "fish")))
}

# Whether a row has a tag or a fish's number, of the kind that the measured fish have.
is_tagged <- function(sheet, measured) {
  tags <- has_word(header_words(sheet$header), "tag|floy|pit|^(fish|specimen) ?(no|id|num(ber)?)$")
  numbered <- lapply(sheet$cells[tags], cells_match, "^[a-z -]{0,4}[0-9a-f.-]*[1-9][0-9a-f]*$")
  any_cell(numbered, function(numbered) numbered & any(numbered[measured]))
}

# Unknown `words` in place of measures make an `open` row a note. But an unmeasured fish tends to
# have one word in lower case, and a value in common with other fish. Either sign is asked about.
is_note <- function(sheet, words, open, measured, unnamed) {
  words <- lapply(words, function(text) replace(text, cells_match(text, unmeasured_words), ""))
  open <- open & any_cell(words, nzchar)
  short <- any_cell(words, on_distinct, \(text) grepl("^[[:lower:]]+$", text) & !is_unit_word(text))
  signs <- (open & !unnamed) * (short + any_cell(sheet$cells, \(x) x != "" & x %in% x[measured]))
  cure <- list(na = setdiff(unlist(take_rows(words, signs == 1)), ""))
  doubt_rows(sheet, signs == 1, "fish", "dropped as a note", list("If it was not measured" = cure))
  doubt_rows(sheet, signs == 2, "a note")
  open & signs < 2
}

# Words alone on an `open` row, and on no fish's. A species alone is a fish, unless every fish has
# more. But a last row may just mark the end.
is_heading <- function(sheet, measures, species, open, measured, named) {
  filled <- lapply(sheet$cells, nzchar)
  alone <- open & Reduce(`+`, filled) == 1 & any_cell(sheet$cells[-measures], function(text) {
    !text %in% text[measured] & cells_match(text, "^[^0-9].*[[:alpha:]]") &
      !cells_match(text, unmeasured_words)
  })
  fish <- c(named[-1], TRUE) & !any_cell(filled[-c(measures, species)], \(x) all(x[measured])) &
    any_cell(sheet$cells[species], function(text) !cells_match(text, "^$|[:=*0-9]|^--"))
  doubt_rows(sheet, alone & fish & sheet$row == max(sheet$row), "a note")
  alone & !fish
}
