# Turns one sheet of an agency's table into records.

read_survey_sheet <- function(sheet, choices, dialect, log) {
  dialect$own_totals <- all(c("species", "length") %in% header_roles(sheet$header))
  format <- apply_format(used_columns(sheet, choices, dialect, log), choices, dialect, log)
  sheet <- format$sheet
  dialect <- format$dialect
  choices <- fit_answers(sheet, format$choices)
  check_one_table(sheet)
  down <- match_header(choices$fill_down, sheet)
  if (anyNA(down)) check_choices(choices$fill_down[is.na(down)], sheet$header, "fill_down")
  sheet <- drop_summaries(fill_dittos(sheet, log), log)
  if (length(down) > 0) sheet <- fill_dittos(sheet, log, down)
  sheet <- lengthen_wide_table(sheet, choices, dialect, log)
  roles <- with_dates(assign_roles(sheet, choices$columns, dialect), sheet, choices, dialect)
  measures <- intersect(measure_roles, names(roles))
  if (length(measures) == 0) no_measures(sheet, roles, dialect)
  named <- name_species(sheet, roles, choices, dialect)
  roles$species <- named$column
  kind <- classify_rows(named$sheet, roles, dialect)
  if (!is.null(roles$fish)) kind[kind == "fish" & repeats_fish(sheet, roles$fish, roles)] <- "again"
  for (one in names(row_kinds)) log(sheet, kind == one, "dropped", row_kinds[[one]])
  if (!any(kind == "fish")) fail("{.file {sheet$name}} has a header but no fish.")
  empty <- take_rows(sheet$cells, kind == "empty")
  if (!is.null(sheet$empty)) empty <- Map(c, empty, sheet$empty)
  sheet <- keep_rows(sheet, kind == "fish")
  dialect$decimal <- survey_decimal(sheet, unlist(roles[measures]), dialect)
  fish <- read_fish(keep_rows(named$sheet, kind == "fish"), roles, choices$units, dialect, log)
  numbers <- numbers_by_column(sheet, dialect)
  account <- column_account(sheet, numbers, roles, fish$measures)
  others <- read_other_columns(sheet, empty, roles, choices, dialect, log, named$also)
  records <- c(fish$records, take_rows(others$values, seq_along(sheet$row)))
  left <- columns_left_alone(sheet, c(roles, code = named$code), choices$columns, dialect, log)
  table <- c(list(fish = records, roles = roles, numbers = numbers), account["could_be"], sheet)
  check_against_values(table, c(names(choices$columns), names(sheet$roles)), choices$profiled)
  type <- account$length_type[roles$length[1]]
  if (any(type %in% c("fork", "standard")) && is.null(records[["length_type"]])) {
    records$length_type <- rep(type, length(sheet$row))
  }
  account$name <- others$names
  columns <- if (is.null(sheet$spread)) account else widen_account(account, sheet)
  columns$made <- columns$role %in% c(names(sheet$roles), if (format$known) names(survey_words))
  c(others$said, list(
    records = records, columns = columns, codes = named$codes,
    empty = if (length(empty[[1]]) > 0) take_rows(others$values, -seq_along(sheet$row)),
    offers = lapply(utils::head(setdiff(names(left), names(roles)), 1), function(role) {
      new_doubt("No column was taken for the {role}.", column_cures(left[[role]][1], role), role)
    }),
    notes = c(
      sheet$notes, fish$note,
      if (is.null(roles$count)) "There is no count column, so each row is one fish.",
      unused_notes(account, left)
    )
  ))
}

row_kinds <- c(
  empty = "no fish, still a sample for cpue()", label = "a label, not a fish",
  tally = "a tally, not one fish", again = "the same fish again"
)

read_samples_sheet <- function(sheet, choices, dialect, log) {
  sheet <- fill_dittos(used_columns(sheet, choices, dialect, log), log)
  choices$columns[c(measure_roles, "species", "sex", "fish")] <- NULL
  choices <- fit_answers(sheet, choices)
  chosen <- replace(choices$columns, c(measure_roles, "species"), NA)
  roles <- with_dates(assign_roles(sheet, chosen, dialect), sheet, choices, dialect)
  dialect$decimal <- survey_decimal(sheet, integer(), dialect)
  others <- read_other_columns(sheet, take_rows(sheet$cells, 0), roles, choices, dialect, log)
  account <- column_account(sheet, numbers_by_column(sheet, dialect), roles)
  account[c("name", "made")] <- list(others$names, logical(length(others$names)))
  c(others$said, list(records = others$values, columns = account))
}

# Drops the rows and columns that hold nothing. A column that was chosen by its position is headed
# so too.
used_columns <- function(sheet, choices, dialect, log) {
  sheet <- drop_non_records(sheet, dialect, log)
  places <- paste("column", seq_along(sheet$header))
  chosen <- places %in% choices$columns & !places %in% tolower(sheet$header)
  unclear <- sheet$header %in% c("", sheet$header[duplicated(sheet$header)])
  sheet$header[chosen & unclear] <- places[chosen & unclear]
  if (any(chosen)) names(sheet$header) <- ifelse(chosen, places, rlang::names2(sheet$header))
  used <- sheet$header != "" | vapply(sheet$cells, function(text) any(text != ""), NA)
  sheet[c("cells", "header", "place")] <- list(sheet$cells[used], sheet$header[used], which(used))
  sheet
}

# The `values` of the columns that do not measure the fish, the `names` that all columns have in
# the survey, and what is `said` of the sheet's design. Fish and `empty` samples are read together,
# so that their columns have one type. A role's column is kept `also` under its own name.
read_other_columns <- function(sheet, empty, roles, choices, dialect, log, also = NULL) {
  both <- replace(sheet, "cells", list(Map(c, sheet$cells, empty)))
  log_fish <- function(rows, ...) log(sheet, rows[seq_along(sheet$row)], ...)
  times <- survey_times(both, roles, dialect, log_fish)
  own <- vapply(roles[names(roles) %in% c(names(survey_words), "sex")], `[`, 0, 1)
  told <- "date" %in% setdiff(names(choices$columns), choices$profiled)
  plain <- length(roles$date) == 1 && (told || !is.na(header_roles(sheet$header[roles$date])))
  also <- c(also, if (!plain) setdiff(roles$date, roles$year), roles$sex)
  columns <- sort(union(setdiff(seq_along(sheet$cells), own), also))
  names <- replace(character(length(sheet$cells)), own, names(own))
  taken <- c(measure_roles, "species", names(times$values), if (!is.null(roles$sex)) "sex")
  header <- replace(sheet$header, roles$sex, "")
  names[columns] <- replace(other_names(header[columns], taken), columns %in% roles$sex, "sex")
  others <- Map(read_other, both$cells[columns], list(dialect), sheet$header[columns])
  units <- effort_in_name(names[columns])
  units[columns %in% roles$effort & is.na(units)] <- ""
  if (NROW(choices$effort) == 1) units[units %in% ""] <- choices$effort$unit
  efforts <- which(!is.na(units) & vapply(others, is.character, NA))
  clocks <- units[efforts] == "" & vapply(others[efforts], is_timed, NA)
  for (i in efforts) others[[i]] <- read_effort(others[[i]], units[i], dialect, log_fish)
  places <- names[columns] %in% c(names[c(roles$water, roles$gear)], gear_column(names))
  places <- places | names[columns] %in% find_water(setNames(others, names[columns]))
  for (i in which(places & vapply(others, is.character, NA))) {
    usual <- usual_spelling(others[[i]])
    log_fish(usual != others[[i]], "changed", paste(names[columns][i], "spelt as elsewhere"))
    others[[i]] <- usual
  }
  stated <- intersect(design_roles, names(choices$columns))
  list(values = c(times$values, setNames(others, names[columns])), names = names, said = list(
    sheet = sheet[c("name", "row")], found = names(choices$columns), date_order = times$order,
    stated = lapply(setNames(nm = stated), function(role) names[roles[[role]]]),
    clocks = names[columns][efforts][clocks]
  ))
}

# "Long Lake" and "LONG LAKE" are one water. Short codes may differ by their case.
usual_spelling <- function(x) {
  kinds <- names(sort(-table(x)))
  keys <- ifelse(nchar(kinds) > 3, plain_key(kinds), kinds)
  kinds[match(keys, keys)][match(x, kinds)]
}

no_measures <- function(sheet, roles, dialect) {
  table <- c(sheet, list(roles = roles, numbers = numbers_by_column(sheet, dialect)))
  table$could_be <- column_account(sheet, table$numbers, roles)$could_be
  # With no header to go by, lengths and counts are the likeliest.
  found <- list(length = length_candidates(table), count = candidate_columns(table, "count"))
  found <- lapply(found, function(columns) sheet$header[columns])
  if (any(hints_at(found$length, "length"))) found$count <- NULL
  left <- columns_left_alone(sheet, roles, list(species = NA), dialect, function(...) NULL)
  if (length(left) > 0) found <- left
  cures <- do.call(c, unname(Map(column_cures, lapply(found, utils::head, 2), names(found))))
  if (identical(spread_columns(sheet$header)$key, "year")) {
    holds <- union(if (all(sheet$header %in% 1900:2100)) "length", c("count", "length", "weight"))
    cures <- lapply(cures_for("wide", holds, "If each year's column holds %ss"), c, across = "year")
  }
  refuse(
    "{.file {sheet$name}} has no column that plainly holds lengths, weights, ages or counts. Its
     headers are {.val {sheet$header}}. If they are not, give {.arg header_row}.",
    cures = cures
  )
}

# The `records` of the fish themselves, their `measures`, and a `note` of where they came from.
read_fish <- function(sheet, roles, units, dialect, log) {
  blank <- rep(NA_real_, length(sheet$row))
  species <- c(sheet$cells[roles$species], list(character(length(blank))))[[1]]
  records <- list(length = blank, weight = blank, age = blank, count = rep(1, length(blank)))
  records$species <- read_codes(species, dialect, tidy_species)
  measures <- list()
  for (role in intersect(c("length", "weight"), names(roles))) {
    at <- roles[[role]]
    summed <- if (is.null(units[[role]])) pounds_and_ounces(sheet, at, dialect, log)
    measures[[role]] <- summed %||% read_measure(sheet, role, at, units[[role]], dialect, log)
    records[[role]] <- measures[[role]]$values
  }
  # Ages are judged against the lengths, so lengths that are plainly not mm come first.
  small <- stats::quantile(records$length, c(0.5, 1), na.rm = TRUE) < c(100, 150)
  if (isTRUE(all(small)) && measures$length$assumed) ask_unit(measures, "length")
  if (!is.null(roles$count)) {
    count <- read_numbers(sheet, roles$count, dialect)
    log(sheet, is.na(count), "changed", "blank count, taken as one fish")
    records$count <- replace(count, is.na(count), 1)
  }
  ages <- if (!is.null(roles$age)) read_ages(sheet, roles$age, units$age, records, dialect, log)
  records[names(ages$values)] <- ages$values
  check_units(measures, records, sheet$name, units)
  records$length_group <- measures$length$widths
  measures$age <- ages
  taken <- vapply(setdiff(names(roles), design_roles), function(role) {
    paste(role, "from", measures[[role]]$says %||% quoted(sheet$header[roles[[role]]]))
  }, "")
  list(records = records, measures = measures, note = paste0("Took ", toString(taken), "."))
}

# Other columns may show the decimal mark where the measures do not.
survey_decimal <- function(sheet, measures, dialect) {
  plain <- vapply(sheet$cells, function(text) !any(grepl("[.,].*[.,]", unique(text))), NA)
  marked <- any(grepl("[.,]([0-9]{1,2}|[0-9]{4,})$", unique(unlist(sheet$cells[measures]))))
  decimal_mark(sheet, if (marked) measures else union(measures, which(plain)), dialect)
}

other_names <- function(header, taken = NULL) {
  names <- gsub("^_|_$", "", gsub("[^[:alnum:]]+", "_", tolower(unname(header))))
  names[names == ""] <- "unnamed"
  # These two have a meaning of their own in later steps.
  taken <- union(taken, c("length_group", "plus_group"))
  make.unique(c(taken, names), sep = "_")[-seq_along(taken)]
}
