#' Read an agency's own survey table
#'
#' Reads CSV, TSV or Excel, finds the columns by their headers, and converts to
#' mm and g. One message says which column it took for what, and counts whatever
#' it dropped or doubted; [read_problems()] lists those rows.
#'
#' @section Columns:
#' Headers are read as words and abbreviations, in any order and run together:
#' `TL`, `Weight Pounds`, `Average Length (in)`, `lencap`, `otoAge`, `Spp`,
#' `Fish Measured`. A header may take up to four rows. Each guess is checked against
#' the values, and one with unknown words (`Board length`) is taken only if it
#' agrees with the other measures. Total length is preferred to fork or standard
#' length, but a column with under a third as many values never beats a fuller one.
#' The message names the columns left alone that look like a length, weight, age,
#' count or species, such as several readers' ages.
#'
#' If a measure is given in two units, the metric one is used, its gaps are filled
#' from the other, and rows where they disagree are flagged. Whole pounds beside
#' ounces under 16 are added together.
#'
#' @section Units:
#' A unit comes from the cell (`25 cm`), `units`, the header, or a column such as
#' `Length Unit`. Without one, mm, g and years are assumed. The reader stops and
#' asks if the values make that doubtful: very small lengths, weights that do not
#' fit them, old fish that would be tiny, or ages that look like months or salmon
#' ages. Big fish in cm cannot be told from small ones in mm if the file has no
#' ages, and its weights are in kg with no unit.
#'
#' @section Values:
#' | Cell | Treatment |
#' |---|---|
#' | Length or weight of 0 | Not measured |
#' | Length range, `200-209` | Its lower end |
#' | Odd length, weight or age: `>4000`, `lost`, `-9` | `NA`, and listed |
#' | Blank count | One fish. Weights are always taken to be those of one fish |
#' | Odd count | An error, which names all such cells |
#' | `YOY`, `II` | Ages 0 and 2 |
#' | A species' oldest age, as `8+` | 8, with `plus_group` `TRUE`, which fits leave out |
#' | Most younger ages written as `2+` too | Full years, with no plus group |
#' | A year with no day, among dates | Sets `year`, and `date` is `NA` |
#' | Ditto mark | The value above |
#' | Species | Codes of up to four letters go in capitals, and names start with one |
#'
#' @section Rows that are not fish:
#' Labels, summaries and tallies written in a column of measurements are dropped
#' and listed. So are rows with neither species nor measurement, or that say
#' `No catch`; those still count as samples in [cpue()]. A row with a species and
#' no measurement is one fish.
#'
#' @section Wide tables:
#' A table with a column for each age (`Age 1`, or `1`, `2`, `8+`), year (`2004`,
#' `year04`) or length group (`100-149 mm`) is turned into one row for each cell.
#' Length groups give `length` their lower edge and `length_group` their width.
#' Blank cells are dropped and listed. A row's total is checked, and not added.
#' Bare numbers are ages if they start under 10 and rise by one; otherwise the
#' reader asks for `across`.
#'
#' @inheritSection read_ltrm Forms of file
#' @inheritParams read_ltrm
#' @param species Character: the species to keep, in any letter case.
#' @param columns Named character vector: the header to take for `length`,
#'   `weight`, `age`, `count`, `species`, `date` or `year`; or `NA` for none.
#' @param units Named character vector: the unit of `length` (`"mm"`, `"cm"`,
#'   `"in"`, `"m"`), `weight` (`"g"`, `"kg"`, `"lb"`, `"oz"`, `"mg"`) or `age`
#'   (`"years"`, `"months"`, `"weeks"`, `"days"`, `"european"`). A European salmon
#'   age such as 1.2 is winters in fresh water and at sea, and becomes 1 + 2 + 1.
#' @param wide String: what the cells of a wide table hold, `"count"`, `"length"`
#'   or `"weight"`.
#' @param across String: what heads the columns of a wide table, `"age"`, `"year"`
#'   or `"length"`; or `"none"` if the table is not wide.
#' @param date_order String: `"mdy"` or `"dmy"`. If the file does not show which,
#'   dates stay as text, with a warning.
#' @return A tibble: `length` (mm), `weight` (g), `age` (years), `count`, `species`, and
#'   the file's other columns, named in lower case. A measure that the file lacks
#'   is `NA`.
#' @examples
#' file <- system.file("extdata", "simulated_survey.csv", package = "riverpop")
#' read_survey(file)
#' @export
read_survey <- function(file, species = NULL, columns = NULL, units = NULL,
                        wide = "count", sheet = NULL, encoding = NULL,
                        decimal = NULL, date_order = NULL, na = NULL, across = NULL,
                        header_row = NULL, skip_rows = NULL) {
  paths <- check_files(file)
  if (!is.null(species)) species <- species_names(check_strings(species))
  choices <- list(
    columns = check_named_choices(columns, names(survey_words)),
    units = check_named_choices(units, names(unit_sizes)),
    wide = check_choice(wide, c("count", "length", "weight")),
    across = if (!is.null(across)) check_choice(across, c(names(wide_layouts), "none"))
  )
  for (role in names(choices$units)) {
    unit <- check_string(choices$units[[role]], "units")
    choices$units[[role]] <- check_choice(
      unit_named(unit, role) %||% unit, names(unit_sizes[[role]]), "units"
    )
  }
  chosen <- choices$columns
  dialect <- c(new_dialect(encoding, decimal, date_order, na, sheet, header_row, skip_rows), list(
    known = function(cells) is_survey_header(cells, unlist(chosen)),
    measures = function(cells) {
      is_survey_header(cells, unlist(chosen[measure_roles]), measure_roles)
    },
    find = find_unknown_header, join = join_header,
    wanted = function(cells) rep(TRUE, length(cells)),
    skim = function(cells) NULL,
    hint = "Name a column yourself, as in {.code columns = c(length = \"Size\")}."
  ))
  log <- new_log()
  parts <- unlist(lapply(paths, with_sheets, dialect, function(sheet) {
    read_survey_sheet(sheet, choices, dialect, log$add)
  }), recursive = FALSE)
  part <- function(name) lapply(parts, `[[`, name)
  records <- stack_records(part("records"))
  unseen <- part("empty")
  complete <- any(lengths(unseen) > 0) || any(records$count == 0)
  if (!is.null(species)) {
    if (all(is.na(records$species))) {
      fail("{.arg species} needs a species column, and the file has none.")
    }
    check_choices(species, unique(stats::na.omit(records$species)))
    unseen <- c(unseen, list(take_rows(records, !records$species %in% species)))
    records <- take_rows(records, records$species %in% species)
  }
  finish_survey(
    records, unlist(part("notes")), log,
    sampling = survey_sampling(records, unseen, complete)
  )
}

check_named_choices <- function(x, choices, arg = caller_arg(x)) {
  if (is.null(x)) {
    return(list())
  }
  if (!rlang::is_named(x) ||
    !all(vapply(x, function(one) length(one) == 1 && (is.character(one) || is.na(one)), NA))) {
    fail("{.arg {arg}} must be text, named by {.or {.val {choices}}}, not {describe(x)}.")
  }
  check_choices(names(x), choices, paste0("names(", arg, ")"))
  as.list(x)
}

read_survey_sheet <- function(sheet, choices, dialect, log) {
  sheet <- drop_non_records(sheet, dialect, log)
  used <- sheet$header != "" | vapply(sheet$cells, function(text) any(text != ""), NA)
  sheet[c("cells", "header")] <- list(sheet$cells[used], sheet$header[used])
  check_one_table(sheet, dialect)
  sheet <- drop_summaries(fill_dittos(sheet, log), dialect, log)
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
  # Fish and empty samples are read together, so that their columns have one type.
  size <- length(sheet$row)
  both <- replace(sheet, "cells", list(Map(c, sheet$cells, empty)))
  others <- survey_times(both, roles, dialect, function(all, rows, ...) {
    log(sheet, rows[seq_len(size)], ...)
  })
  columns <- setdiff(seq_along(sheet$cells), vapply(roles, function(one) as.integer(one[1]), 0L))
  others <- c(others, setNames(
    lapply(both$cells[columns], read_other, dialect),
    other_names(sheet$header[columns], c(names(fish$records), names(others)))
  ))
  list(
    records = c(fish$records, take_rows(others, seq_len(size))),
    empty = if (length(empty[[1]]) > 0) take_rows(others, -seq_len(size)),
    notes = c(
      sheet$notes, fish$note,
      if (is.null(roles$count)) "There is no count column, so each row is one fish.",
      left_alone_note(columns_left_alone(sheet, roles, choices$columns, dialect, log))
    )
  )
}

no_measures <- function(sheet, roles, dialect) {
  left <- columns_left_alone(sheet, roles, list(species = NA), dialect, function(...) NULL)
  years <- identical(spread_columns(sheet$header)$key, "year")
  fail(
    "{.file {sheet$name}} has no column that plainly holds lengths, weights, ages or counts.",
    i = "Its columns are {.field {sheet$header}}.",
    i = if (length(left) > 0) literal(left_alone_note(left)) else dialect$hint,
    i = if (years) "If it has a column of counts for each year, give {.code across = \"year\"}.",
    i = "If those are not its headings, give {.arg header_row}."
  )
}

# The `records` of the fish themselves, and a `note` of where they came from.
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
  if (!is.null(measures$length)) check_small_lengths(measures$length)
  if (!is.null(roles$count)) {
    count <- read_numbers(sheet, roles$count, dialect)
    log(sheet, is.na(count), "changed", "blank count, taken as one fish")
    records$count <- replace(count, is.na(count), 1)
  }
  if (!is.null(roles$age)) {
    ages <- read_ages(sheet, roles$age, units$age, records, dialect, log)
    records[names(ages$values)] <- ages$values
    taken$age <- ages$says
  }
  check_units(measures, records, sheet$name)
  records$length_group <- measures$length$widths
  list(
    records = records,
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
      caution(
        "Dates such as {.val {text[given][1]}} in {.file {sheet$name}} could have
         the day or the month first, so they stay as text.",
        i = "Give {.code date_order = \"mdy\"} or {.code \"dmy\"}."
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
