# Turns one sheet of an agency's table into records.

read_survey_sheet <- function(sheet, choices, dialect, log) {
  sheet <- drop_non_records(sheet, dialect, log)
  used <- sheet$header != "" | vapply(sheet$cells, function(text) any(text != ""), NA)
  sheet[c("cells", "header")] <- list(sheet$cells[used], sheet$header[used])
  format <- apply_format(sheet, choices, dialect, log)
  sheet <- format$sheet
  choices <- format$choices
  dialect <- format$dialect
  check_one_table(sheet, dialect)
  down <- vapply(choices$fill_down, find_column, 0L, sheet, "fill_down")
  sheet <- drop_summaries(fill_dittos(sheet, log), dialect, log)
  if (length(down) > 0) sheet <- fill_dittos(sheet, log, down)
  sheet <- lengthen_wide_table(sheet, choices, dialect, log)
  roles <- assign_roles(sheet, choices$columns, dialect)
  measures <- intersect(measure_roles, names(roles))
  if (length(measures) == 0) no_measures(sheet, roles, dialect)
  kind <- classify_rows(sheet, roles, dialect)
  for (one in names(row_kinds)) log(sheet, kind == one, "dropped", row_kinds[[one]])
  if (!any(kind == "fish")) fail("{.file {sheet$name}} has a header but no fish.")
  empty <- take_rows(sheet$cells, kind == "empty")
  if (!is.null(sheet$empty)) empty <- Map(c, empty, sheet$empty)
  sheet <- keep_rows(sheet, kind == "fish")
  dialect$decimal <- survey_decimal(sheet, unlist(roles[measures]), dialect)
  fish <- read_fish(sheet, roles, choices$units, dialect, log)
  numbers <- numbers_by_column(sheet, dialect)
  account <- column_account(sheet, numbers, roles, fish$measures)
  check_against_values(c(sheet[setdiff(names(sheet), "roles")], list(
    fish = fish$records, roles = roles, numbers = numbers, could_be = account$could_be,
    settled = c(names(choices$columns), names(sheet$roles))
  )))
  others <- read_other_columns(sheet, empty, roles, names(fish$records), dialect, log)
  records <- c(fish$records, take_rows(others, seq_along(sheet$row)))
  type <- account$length_type[roles$length[1]]
  if (any(type %in% c("fork", "standard")) && is.null(records[["length_type"]])) {
    records$length_type <- rep(type, length(sheet$row))
  }
  left <- columns_left_alone(sheet, roles, choices$columns, dialect, log)
  unfilled <- left[setdiff(names(left), names(roles))]
  list(
    records = records, sheet = sheet[c("name", "row")], columns = widen_account(account, sheet),
    empty = if (length(empty[[1]]) > 0) take_rows(others, -seq_along(sheet$row)),
    offers = if (length(unfilled) > 0) column_cures(unfilled[[1]][1], names(unfilled)[1]),
    notes = c(
      sheet$notes, fish$note,
      if (is.null(roles$count)) "There is no count column, so each row is one fish.",
      unused_note(account), left_alone_note(left)
    )
  )
}

# Fish and `empty` samples are read together, so that their columns have one type.
read_other_columns <- function(sheet, empty, roles, taken, dialect, log) {
  both <- replace(sheet, "cells", list(Map(c, sheet$cells, empty)))
  times <- survey_times(both, roles, dialect, function(all, rows, ...) {
    log(sheet, rows[seq_along(sheet$row)], ...)
  })
  columns <- setdiff(seq_along(sheet$cells), vapply(roles, function(one) as.integer(one[1]), 0L))
  names <- other_names(sheet$header[columns], c(taken, names(times)))
  others <- Map(read_other, both$cells[columns], list(dialect), sheet$header[columns])
  c(times, setNames(Map(read_durations, others, effort_in_name(names)), names))
}

# An effort written as on a clock, in the `unit` of its header or else in hours.
read_durations <- function(x, unit) {
  clock <- "^[0-9]+(:[0-5][0-9]){1,2}$"
  if (is.na(unit) || !is.character(x) || !all(grepl(clock, x) | is.na(x))) {
    return(x)
  }
  hours <- vapply(strsplit(x, ":"), function(parts) {
    short <- length(parts) == 2 && unit %in% c("minutes", "seconds")
    sum(as.double(parts) / 60^(seq_along(parts) - !short))
  }, 0)
  hours / if (unit == "") 1 else time_units[[unit]]
}

no_measures <- function(sheet, roles, dialect) {
  numbers <- numbers_by_column(sheet, dialect)
  could_be <- column_account(sheet, numbers, roles)$could_be
  table <- c(sheet, list(roles = roles, numbers = numbers, could_be = could_be))
  left <- columns_left_alone(sheet, roles, list(species = NA), dialect, function(...) NULL)
  cures <- if (identical(spread_columns(sheet$header)$key, "year")) {
    holds <- c("length", "count", "weight")
    if (!all(sheet$header %in% 1900:2100)) holds <- holds[c(2, 1, 3)]
    cures_for(holds, paste0("If each year's column holds ", holds, "s"), function(hold) {
      list(across = "year", wide = hold)
    })
  } else {
    # With no header to go by, lengths and counts are the likeliest.
    found <- list(length = length_candidates(table), count = candidate_columns(table, "count"))
    found <- lapply(found, function(columns) sheet$header[columns])
    if (any(hints_at(found$length, "length"))) found$count <- NULL
    if (length(left) > 0) found <- left
    do.call(c, unname(Map(column_cures, lapply(found, utils::head, 2), names(found))))
  }
  refuse(
    "{.file {sheet$name}} has no column that plainly holds lengths, weights, ages or counts. Its
     headers are {.val {sheet$header}}.",
    "If they are not, give {.arg header_row}.",
    cures = cures
  )
}

# The `records` of the fish themselves, their `measures`, and a `note` of where they came from.
read_fish <- function(sheet, roles, units, dialect, log) {
  blank <- rep(NA_real_, length(sheet$row))
  records <- list(length = blank, weight = blank, age = blank, count = rep(1, length(blank)))
  records$species <- if (is.null(roles$species)) {
    as.character(blank)
  } else {
    read_codes(sheet$cells[[roles$species]], dialect, species_names)
  }
  taken <- lapply(roles, function(columns) quoted(sheet$header[columns[1]]))
  measures <- list()
  for (role in intersect(c("length", "weight"), names(roles))) {
    measures[[role]] <- read_measure(sheet, role, roles[[role]], units[[role]], dialect, log)
    records[[role]] <- measures[[role]]$values
    taken[[role]] <- measures[[role]]$says
  }
  check_small_lengths(measures)
  if (!is.null(roles$count)) {
    count <- read_numbers(sheet, roles$count, dialect)
    log(sheet, is.na(count), "changed", "blank count, taken as one fish")
    records$count <- replace(count, is.na(count), 1)
  }
  ages <- NULL
  if (!is.null(roles$age)) {
    ages <- read_ages(sheet, roles$age, units$age, records, dialect, log)
    records[names(ages$values)] <- ages$values
    taken$age <- ages$says
  }
  check_units(measures, records, sheet$name, units)
  records$length_group <- measures$length$widths
  list(
    records = records, measures = c(measures, list(age = ages)),
    note = paste0("Took ", paste(names(taken), "from", taken, collapse = ", "), ".")
  )
}

# Other columns may show the decimal mark where the measures do not.
survey_decimal <- function(sheet, measures, dialect) {
  plain <- vapply(sheet$cells, function(text) !any(grepl("[.,].*[.,]", unique(text))), NA)
  marked <- any(grepl("[.,]([0-9]{1,2}|[0-9]{4,})$", unique(unlist(sheet$cells[measures]))))
  decimal_mark(sheet, if (marked) measures else union(measures, which(plain)), dialect)
}

species_names <- function(text) {
  text <- gsub(" +", " ", trimws(text))
  ifelse(
    nchar(text) <= 4, toupper(text),
    paste0(toupper(substr(text, 1, 1)), tolower(substring(text, 2)))
  )
}

other_names <- function(header, taken) {
  names <- gsub("^_|_$", "", gsub("[^[:alnum:]]+", "_", tolower(unname(header))))
  names[names == ""] <- "unnamed"
  # These two have a meaning of their own in later steps.
  taken <- union(taken, c("length_group", "plus_group"))
  make.unique(c(taken, names), sep = "_")[-seq_along(taken)]
}

survey_times <- function(sheet, roles, dialect, log) {
  times <- list()
  if (!is.null(roles$date)) {
    text <- sheet$cells[[roles$date]]
    order <- date_order(sheet, roles$date, dialect)
    date <- text_to_date(text, order %||% "mdy")
    given <- !is_missing_cell(text, dialect)
    if (is.null(order)) {
      doubt(
        "Dates such as {.val {text[given][1]}} in {.file {sheet$name}} could have the day or the
         month first, so they stay as text.",
        cures = list(
          "If the month is first" = list(date_order = "mdy"),
          "If the day is first" = list(date_order = "dmy")
        ),
        about = "date"
      )
    }
    readable <- !all(is.na(date))
    year <- as.double(year_of(date))
    # A year alone, or with a month or season.
    partial <- is.na(date) & cells_match(
      text, "^([a-z]+[ ,./-]*|[01]?[0-9][./-])?(18|19|20)[0-9]{2}([./-][01]?[0-9]|[ -][a-z]+)?$"
    )
    year[partial] <- as.double(sub(".*?([0-9]{4}).*", "\\1", text[partial], perl = TRUE))
    log(sheet, readable & partial, "changed", "date with no day, kept as its year")
    log(sheet, readable & given & is.na(year), "changed", "unreadable date, set to NA")
    times$date <- if (readable && !is.null(order)) date else read_other(text, dialect)
    if (!all(is.na(year))) times$year <- year
  }
  if (!is.null(roles$year)) times$year <- read_other(sheet$cells[[roles$year]], dialect)
  times
}
