# Rows of an agency's table that are not fish. Patterns are matched in lower case.

no_catch_words <- paste0(
  "^\\W*((no|zero|nil|0)[ _-]?(catch|fish|captures?)\\b.*|nofish|nfsh|none|nil|nothing( .*)?|",
  "empty( .*)?|(net|trap) empty|habitat( .*)?)\\W*$"
)
unmeasured_words <- paste0(
  "^(lost|escaped?|dropped|released|damaged|missing|unk(nown)?|n[./]?[dmr][.]?|x+|",
  "(not |un)(measured|weighed|aged|recorded|taken|readable))$"
)
tally_words <- paste0(
  "\\b(tall(y|ied)|count(ed)?|batch|bulk|pooled)\\b|^(n ?=|x) ?[0-9]|[0-9] ?(fish|more)$"
)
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
check_one_table <- function(sheet, dialect) {
  roles <- header_roles(sheet$header)
  measures <- which(roles %in% measure_roles)
  rows <- seq_along(sheet$row)[-1]
  for (text in sheet$cells) rows <- rows[!is_numeral(text[rows])]
  rows <- rows[Reduce(`|`, lapply(take_rows(sheet$cells[measures], rows), nzchar), FALSE)]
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

# Totals and statistics: by their label, or as a last row that adds up the others.
drop_summaries <- function(sheet, dialect, log) {
  size <- length(sheet$row)
  roles <- header_roles(sheet$header)
  blank <- lapply(sheet$cells, function(text) text == "")
  numeral <- lapply(sheet$cells, on_distinct, is_numeral)
  numeric <- mapply(function(yes, blank) sum(yes) >= sum(!blank) / 2, numeral, blank)
  # A summary leaves out something that the records have.
  gappy <- Reduce(`|`, blank[vapply(blank, mean, 0) < 0.5 & !roles %in% measure_roles], FALSE)
  leads <- rep(TRUE, size)
  summary <- headed <- logical(size)
  for (j in seq_along(sheet$cells)) {
    text <- sheet$cells[[j]]
    label <- leads | roles[j] %in% c("species", measure_roles)
    inside <- numeric[j] && j < max(which(roles %in% measure_roles), 0, if (all(is.na(roles))) Inf)
    total <- cells_match(text, total_words)
    total <- total & (numeric[j] | gappy | !cells_match(text, "^total l")) # a kind of length
    rare <- mean(total) < 0.6
    out_of_place <- numeric[j] | roles[j] %in% "species" & nchar(text) > 4
    statistic <- cells_match(text, statistic_words) &
      (leads | label & cells_match(text, "^(all|ov)"))
    last <- rev(cumprod(rev(statistic | total))) == 1 & sum(statistic) <= size / 2 &
      length(unique(text[statistic])) > 1 & !anyDuplicated(text[statistic])
    found <- total & rare & (label | inside) |
      statistic & (out_of_place | last | gappy & !text %in% text[!gappy])
    summary <- summary | found
    headed <- headed | found & roles[j] %in% "species"
    leads <- leads & blank[[j]]
  }
  if (size > 3 && any(vapply(blank, function(one) one[size] && !any(one[-size]), NA))) {
    sums <- vapply(sheet$cells[!vapply(blank, `[`, NA, size)], function(text) {
      numbers <- rough_numbers(text)
      parts <- numbers[-size][!summary[-size]]
      sum(parts > 0, na.rm = TRUE) > 2 &&
        isTRUE(abs(sum(parts, na.rm = TRUE) / numbers[size] - 1) < 1e-6)
    }, NA)
    summary[size] <- summary[size] || all(sums)
  }
  sure <- summary & !headed & could_be_fish(sheet, roles, summary)
  if (any(sure)) {
    doubt(
      "{cli::qty(sum(sure))}Row{?s} {paste(sheet$row[sure])} of {.file {sheet$name}} may be a
       summary. Any row with a species and a possible length was read as a fish.",
      cures = list("If it is a summary" = list(skip_rows = sheet$row[sure])), about = "rows"
    )
  }
  drop_rows(sheet, summary & !sure, log, "a note or total, not a record")
}

# The rows with a species, and a length like those of the rows that are no `summary`.
could_be_fish <- function(sheet, roles, summary) {
  at <- match(c("species", "length"), roles)
  if (anyNA(at) || !any(summary)) {
    return(FALSE)
  }
  length <- rough_numbers(sheet$cells[[at[2]]])
  species <- sheet$cells[[at[1]]]
  named <- species != "" & !cells_match(species, any_of(total_words, statistic_words))
  named & (length > 0 & length <= 1.5 * max(length[!summary], 0, na.rm = TRUE)) %in% TRUE
}

# What each row is: "fish", "empty" (a sample with none), "label" or "tally".
classify_rows <- function(sheet, roles, dialect) {
  size <- length(sheet$row)
  any_cell <- function(columns, test) Reduce(`|`, lapply(sheet$cells[columns], test), logical(size))
  given <- function(text) !is_missing_cell(text, dialect)
  number <- function(text) on_distinct(text, function(text) is_numeral(age_text(text)))
  nonzero <- function(text) number(text) & !cells_match(text, "^0+([.,]0*)?$")
  # A fish may have been measured in a column that was left alone.
  sizes <- union(
    unlist(roles[c("length", "weight")]),
    which(!is.na(header_roles(sheet$header, c("length", "weight"))))
  )
  species <- tolower(if (is.null(roles$species)) character(size) else sheet$cells[[roles$species]])
  none <- cells_match(species, no_catch_words) & !any_cell(sizes, nonzero)
  measured <- (any_cell(c(sizes, roles$count), nonzero) | any_cell(roles$age, number)) & !none
  counted <- any_cell(roles$count, number)
  named <- any_cell(roles$species, given)
  kind <- rep("fish", size)
  tally <- any_cell(sizes, function(text) cells_match(text, tally_words))
  kind[tally & !counted] <- "tally"
  if (all(measured)) {
    return(kind)
  }
  open <- !measured & kind == "fish"
  worded <- any_cell(c(sizes, roles$age, roles$count), function(text) {
    given(text) & !number(text) & !cells_match(text, unmeasured_words)
  })
  familiar <- named & species %in% species[measured]
  kind[open & !familiar & (worded | is_label_row(sheet, roles, measured, named))] <- "label"
  bare <- kind == "fish" &
    !any_cell(c(sizes, roles$age), function(text) given(text) & !number(text))
  unnamed <- if (any(named)) !named else !counted & is_whole_sample(sheet, measured)
  says_empty <- !familiar & !counted & any_cell(seq_along(sheet$cells), function(text) {
    cells_match(text, no_catch_words) & !text %in% text[measured] &
      !((named | is_tagged(sheet, measured, dialect)) & cells_match(text, "^(none|nil)$"))
  })
  kind[open & bare & unnamed] <- "empty"
  kind[open & is_tagged(sheet, measured, dialect)] <- "fish"
  replace(kind, none | open & says_empty, "empty")
}

# Whether a row has a tag or a fish's number, of the kind that the measured fish have.
is_tagged <- function(sheet, measured, dialect) {
  words <- header_words(sheet$header)
  named <- grepl("\\b(tag|floy|pit)\\b|^(fish|specimen) ?(no|id|num(ber)?)$", words)
  Reduce(`|`, lapply(sheet$cells[named], function(text) {
    numbered <- cells_match(text, "^[a-z -]{0,4}[0-9a-f.-]*[1-9][0-9a-f]*$") &
      !is_missing_cell(text, dialect)
    numbered & any(numbered[measured])
  }), FALSE)
}

# Words alone on a row, and on no fish's. A species alone is a fish, unless every fish has more.
is_label_row <- function(sheet, roles, measured, named) {
  filled <- lapply(sheet$cells, nzchar)
  alone <- Reduce(`+`, filled) == 1 & length(filled) > 1
  others <- filled[setdiff(seq_along(filled), unlist(roles[c(measure_roles, "species")]))]
  described <- any(vapply(others, function(one) all(one[measured]), NA))
  Reduce(`|`, Map(function(text, is_species) {
    odd <- !is_species | described | cells_match(text, "[:=*0-9]|^--") | !c(named[-1], TRUE)
    alone & odd & !text %in% text[measured] & cells_match(text, "^[^0-9].*[[:alpha:]]") &
      !cells_match(text, unmeasured_words)
  }, sheet$cells, seq_along(filled) %in% roles$species))
}

# Whether a row is the only one of its net or haul, where those hold several fish.
is_whole_sample <- function(sheet, measured) {
  column <- match(sample_column(other_names(sheet$header, NULL)), other_names(sheet$header, NULL))
  if (length(column) == 0 || !anyDuplicated(sheet$cells[[column]][measured])) {
    return(FALSE)
  }
  text <- sheet$cells[[column]]
  text != "" & !text %in% text[duplicated(text)]
}

row_kinds <- c(
  empty = "no fish, still a sample for cpue()", label = "a label, not a fish",
  tally = "a tally, not one fish"
)
