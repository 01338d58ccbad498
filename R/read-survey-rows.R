# Rows of an agency's table that are not fish.
#
# A row is judged by how it differs from the records. These words, in lower case, settle only what
# that cannot: "Gar" and "No fish" look alike, and so do "lost" and "tally".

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
    ditto <- text %in% c("\"", "''", "\u3003", "\u201d", "\u201c", "-\"-", "ditto", "Ditto") |
      i %in% down & text == ""
    ditto[1] <- FALSE
    if (!any(ditto)) next
    mark <- if (i %in% down) "blank," else "ditto mark,"
    log(sheet, ditto, "changed", paste(mark, "given the value above"))
    sheet$cells[[i]] <- text[cummax(seq_along(text) * !ditto)]
  }
  sheet
}

# Rows under a different header would be read into the wrong columns or units.
check_one_table <- function(sheet) {
  roles <- header_roles(sheet$header)
  measures <- which(roles %in% measure_roles)
  rows <- seq_along(sheet$row)[-1]
  for (text in sheet$cells) rows <- rows[!is_numeral(text[rows])]
  rows <- rows[any_cell(take_rows(sheet$cells[measures], rows), nzchar)]
  for (row in utils::head(rows, 50)) {
    cells <- vapply(sheet$cells, `[`, "", row)
    again <- header_roles(cells)
    same <- vapply(measures, function(j) {
      unit <- header_unit(cells[j], roles[j])
      again[j] %in% c(roles[j], NA) &&
        (is.null(unit) || identical(unit, header_unit(sheet$header[j], roles[j])))
    }, NA)
    if (sum(!is.na(again)) > 1 && !all(same) && row < length(sheet$row)) {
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

# Drops the rows that are labelled as totals or statistics, and a bare last row of sums. Any other
# row of sums is asked about, whatever it is called, and so is a summary that could be a fish.
drop_summaries <- function(sheet, log) {
  roles <- header_roles(sheet$header)
  last <- sheet$row == max(sheet$row)
  # A summary leaves out something that the records have.
  usual <- vapply(sheet$cells, function(text) mean(text != "") > 0.5, NA)
  gappy <- any_cell(sheet$cells[usual & !roles %in% measure_roles], `==`, "")
  summary <- is_called_summary(sheet$cells, roles, gappy)
  sums <- adds_up(sheet, !summary)
  bare <- any_cell(sheet$cells, function(text) identical(text == "", last)) &
    !any_cell(sheet$cells, function(text) text[last] != "" & is.na(rough_numbers(text[last])))
  summary <- summary | sums & last & bare
  asked <- summary & could_be_fish(sheet, roles, summary) | !summary & sums & (last | gappy)
  doubt_rows(sheet, asked, "a summary of other rows")
  drop_rows(sheet, summary & !asked, log, "a note or total, not a record")
}

doubt_rows <- function(sheet, asked, what) {
  rows <- sheet$row[asked]
  if (length(rows) > 0) {
    doubt(
      "{cli::qty(length(rows))}Row{?s} {paste(rows)} of {.file {sheet$name}} may be {what}, but
       {cli::qty(length(rows))}{?was/were} read as fish.",
      cures = list("To leave such rows out" = list(skip_rows = rows)), about = "rows"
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

# Whether a row has numbers besides its sample's, all the sums of three or more `records` above it.
adds_up <- function(sheet, records) {
  numbers <- lapply(sheet$cells, rough_numbers)
  amounts <- numbers[setdiff(seq_along(numbers), sample_position(sheet$header))]
  any_cell(amounts, Negate(is.na)) & !any_cell(numbers, function(x) {
    parts <- replace(x, is.na(x) | !records, 0)
    !is.na(x) & (abs(cumsum(parts) - 2 * x) >= 1e-6 * x | cumsum(parts > 0) <= 3)
  })
}

# The rows with a species, and a length like those of the rows that are no `summary`.
could_be_fish <- function(sheet, roles, summary) {
  at <- match(c("species", "length"), roles)
  if (anyNA(at) || !any(summary)) {
    return(FALSE)
  }
  length <- rough_numbers(sheet$cells[[at[2]]])
  named <- !cells_match(sheet$cells[[at[1]]], any_of("^$", total_words, statistic_words))
  named & (length > 0 & length <= 1.5 * max(length[!summary], 0, na.rm = TRUE)) %in% TRUE
}

# What each row is: "fish", "empty" (a sample with none), "label" or "tally".
classify_rows <- function(sheet, roles, dialect) {
  cells <- function(...) sheet$cells[c(...)]
  given <- function(text) !is_missing_cell(text, dialect)
  number <- function(text) on_distinct(text, function(text) is_numeral(age_text(text)))
  nonzero <- function(text) number(text) & !cells_match(text, "^0+([.,]0*)?$")
  # A fish may have been measured in a column that was left alone.
  sizes <- c(roles$length, roles$weight)
  sizes <- union(sizes, which(!is.na(header_roles(sheet$header, c("length", "weight")))))
  none <- any_cell(cells(roles$species), cells_match, no_catch_words) &
    !any_cell(cells(sizes), nonzero)
  measured <- !none &
    (any_cell(cells(sizes, roles$count), nonzero) | any_cell(cells(roles$age), number))
  counted <- any_cell(cells(roles$count), number)
  named <- any_cell(cells(roles$species), given)
  tally <- any_cell(cells(sizes), cells_match, tally_words) & !counted
  possible <- named & any_cell(cells(roles$length), function(text) {
    nonzero(text) & !cells_match(text, tally_words)
  })
  doubt_rows(sheet, tally & possible, "a tally")
  kind <- replace(rep("fish", length(sheet$row)), tally & !possible, "tally")
  if (all(measured)) {
    return(kind)
  }
  open <- !measured & !tally
  familiar <- named & any_cell(lapply(cells(roles$species), tolower), \(x) x %in% x[measured])
  worded <- function(text) given(text) & !number(text)
  label <- !familiar & (is_alone(sheet, roles, measured, named) |
    any_cell(cells(sizes, roles$age, roles$count), function(text) {
      worded(text) & !cells_match(text, unmeasured_words)
    }))
  unnamed <- if (any(named)) !named else !counted & is_whole_sample(sheet, measured)
  tagged <- is_tagged(sheet, measured, dialect)
  says_empty <- !familiar & !counted & any_cell(sheet$cells, function(text) {
    cells_match(text, no_catch_words) & !text %in% text[measured] &
      !((named | tagged) & cells_match(text, "^(none|nil)$"))
  })
  kind[open & !tagged & unnamed & !any_cell(cells(sizes, roles$age), worded)] <- "empty"
  kind[open & !tagged & label] <- "label"
  replace(kind, none | open & says_empty, "empty")
}

# Whether a row has a tag or a fish's number, of the kind that the measured fish have.
is_tagged <- function(sheet, measured, dialect) {
  words <- header_words(sheet$header)
  named <- grepl("\\b(tag|floy|pit)\\b|^(fish|specimen) ?(no|id|num(ber)?)$", words)
  any_cell(sheet$cells[named], function(text) {
    numbered <- cells_match(text, "^[a-z -]{0,4}[0-9a-f.-]*[1-9][0-9a-f]*$") &
      !is_missing_cell(text, dialect)
    numbered & any(numbered[measured])
  })
}

# Words alone on a row, and on no fish's. A species alone is a fish, unless every fish has more.
is_alone <- function(sheet, roles, measured, named) {
  filled <- lapply(sheet$cells, nzchar)
  others <- filled[-unlist(roles[c(measure_roles, "species")])]
  fish <- c(named[-1], TRUE) & !any_cell(others, function(one) all(one[measured])) &
    any_cell(sheet$cells[roles$species], function(text) !cells_match(text, "^$|[:=*0-9]|^--"))
  Reduce(`+`, filled) == 1 & length(filled) > 1 & !fish & any_cell(sheet$cells, function(text) {
    !text %in% text[measured] & cells_match(text, "^[^0-9].*[[:alpha:]]") &
      !cells_match(text, unmeasured_words)
  })
}

# Whether a row is the only one of its net or haul, where those hold several fish.
is_whole_sample <- function(sheet, measured) {
  any_cell(sheet$cells[sample_position(sheet$header)], function(text) {
    anyDuplicated(text[measured]) > 0 & text != "" & !text %in% text[duplicated(text)]
  })
}

row_kinds <- c(
  empty = "no fish, still a sample for cpue()", label = "a label, not a fish",
  tally = "a tally, not one fish"
)
