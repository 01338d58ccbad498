#' Read an agency's own survey table
#'
#' Reads CSV, TSV or Excel, finds the columns by their headers, and converts to
#' mm and g. One message says which column it took for what, and counts whatever
#' it dropped or doubted; [read_problems()] lists those rows.
#'
#' @section Columns and units:
#' Headers such as `Length (mm)`, `TL`, `Weight Pounds`, `Spp` and
#' `Number of Fish` are recognised. Total length is preferred to fork or standard
#' length. If a measure is given in two units, the metric one is used, its gaps
#' are filled from the other, and rows where they disagree are flagged. Whole
#' pounds beside ounces under 16 are added together. A length range such as
#' `200-209` is given its lower end.
#'
#' A unit comes from `units`, the header or the row under it, or a column such as
#' `Length Unit`. Without one, mm or g is assumed, and the message says so. If the values make
#' that doubtful, the reader stops and asks.
#'
#' A length or weight of 0 means not measured. A blank count is one fish, and
#' weights are taken to be those of one fish. `YOY` is age 0. The oldest age of a
#' species, if written like `8+`, becomes 8 with `plus_group` `TRUE`; growth and
#' catch-curve fits leave it out. Species codes of up to four letters are put in
#' capitals, and longer names start with one.
#'
#' @section Wide tables:
#' A table with a column for each age (`Age 1`, `Age 2`, or `1`, `2`, `8+`), or
#' with an age column and a column for each year, is turned into one row for each
#' cell. Blank cells are dropped and listed.
#'
#' @inheritSection read_ltrm Forms of file
#' @inheritParams read_ltrm
#' @param species Character: the species to keep, in any letter case.
#' @param columns Named character vector: the header to take for `length`,
#'   `weight`, `age`, `count`, `species`, `date` or `year`; or `NA` for none.
#' @param units Named character vector: the unit of `length` (`"mm"`, `"cm"`,
#'   `"in"`) or of `weight` (`"g"`, `"kg"`, `"lb"`, `"oz"`).
#' @param wide String: what the cells of a wide table hold, `"count"`, `"length"`
#'   or `"weight"`.
#' @param sheet String or number: the Excel sheet. The default is the first with
#'   a known header.
#' @param date_order String: `"mdy"` or `"dmy"`. If the file does not show which,
#'   dates stay as text, with a warning.
#' @return A tibble: `length` (mm), `weight` (g), `age`, `count`, `species`, and
#'   the file's other columns, named in lower case. A measure that the file lacks
#'   is `NA`.
#' @examples
#' file <- system.file("extdata", "simulated_survey.csv", package = "riverpop")
#' read_survey(file)
#' @export
read_survey <- function(file, species = NULL, columns = NULL, units = NULL,
                        wide = "count", sheet = NULL, encoding = NULL,
                        decimal = NULL, date_order = NULL, na = NULL) {
  paths <- check_files(file)
  if (!is.null(species)) species <- species_names(check_strings(species))
  choices <- list(
    columns = check_named_choices(columns, names(survey_headers)),
    units = check_named_choices(units, names(unit_sizes)),
    wide = check_choice(wide, c("count", "length", "weight"))
  )
  for (role in names(choices$units)) {
    unit <- check_string(choices$units[[role]], "units")
    choices$units[[role]] <- check_choice(
      unit_named(unit, role) %||% unit, names(unit_sizes[[role]]), "units"
    )
  }
  dialect <- c(new_dialect(encoding, decimal, date_order, na, sheet), list(
    known = function(cells) is_survey_header(cells, unlist(choices$columns)),
    wanted = function(cells) rep(TRUE, length(cells)),
    skim = function(cells) NULL,
    hint = "Name a column yourself, as in {.code columns = c(length = \"Size\")}."
  ))
  log <- new_log()
  parts <- unlist(lapply(paths, with_sheets, dialect, function(sheet) {
    read_survey_sheet(sheet, choices, dialect, log$add)
  }), recursive = FALSE)
  records <- stack_records(lapply(parts, `[[`, "records"))
  if (!is.null(species)) {
    if (all(is.na(records$species))) {
      fail("{.arg species} needs a species column, and the file has none.")
    }
    check_choices(species, unique(stats::na.omit(records$species)))
    records <- take_rows(records, records$species %in% species)
  }
  finish_survey(records, unlist(lapply(parts, `[[`, "notes")), log)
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
  sheet <- take_units_row(drop_non_records(sheet, log), log)
  used <- sheet$header != "" | vapply(sheet$cells, function(text) any(text != ""), NA)
  sheet[c("cells", "header")] <- list(sheet$cells[used], sheet$header[used])
  sheet <- lengthen_wide_table(sheet, choices, dialect, log)
  roles <- assign_roles(sheet, choices$columns)
  measures <- intersect(c("length", "weight", "age", "count"), names(roles))
  if (length(measures) == 0) {
    fail(
      "{.file {sheet$name}} has no column of lengths, weights, ages or counts.",
      i = "Its columns are {.field {sheet$header}}.", i = dialect$hint
    )
  }
  dialect$decimal <- survey_decimal(sheet, unlist(roles[measures]), dialect)
  blank <- rep(NA_real_, length(sheet$row))
  records <- list(length = blank, weight = blank, age = blank, count = rep(1, length(blank)))
  records$species <- if (is.null(roles$species)) {
    as.character(blank)
  } else {
    read_codes(sheet$cells[[roles$species]], dialect, species_names)
  }
  taken <- lapply(roles, function(columns) paste0("\"", sheet$header[columns[1]], "\""))
  for (role in intersect(c("length", "weight"), measures)) {
    measure <- read_measure(
      sheet, role, roles[[role]], choices$units[[role]], records$length, dialect, log
    )
    records[[role]] <- measure$values
    taken[[role]] <- measure$says
  }
  if (!is.null(roles$count)) {
    count <- read_numbers(sheet, roles$count, dialect)
    log(sheet, is.na(count), "changed", "blank count, taken as one fish")
    records$count <- replace(count, is.na(count), 1)
  }
  if (!is.null(roles$age)) {
    ages <- read_ages(sheet, roles$age, records$species, dialect, log)
    records[names(ages)] <- ages
  }
  records <- c(records, survey_times(sheet, roles, dialect, log))
  others <- setdiff(seq_along(sheet$cells), vapply(roles, `[`, 0L, 1))
  others <- setNames(
    lapply(sheet$cells[others], read_other, dialect),
    other_names(sheet$header[others], names(records))
  )
  list(records = c(records, others), notes = c(
    sheet$notes, paste0("Took ", paste(names(taken), "from", taken, collapse = ", "), "."),
    if (is.null(roles$count)) "There is no count column, so each row is one fish."
  ))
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
  names <- gsub("^_|_$", "", gsub("[^[:alnum:]]+", "_", tolower(header)))
  names[names == ""] <- "unnamed"
  # These two have a meaning of their own in later steps.
  taken <- union(taken, c("length_group", "plus_group"))
  make.unique(c(taken, names), sep = "_")[-seq_along(taken)]
}

read_ages <- function(sheet, column, species, dialect, log) {
  age <- read_numbers(sheet, column, dialect, prepare = function(text) {
    sub("^yoy$", "0", gsub("^age[ _-]*| *\\+$", "", tolower(text)))
  })
  # On younger fish, "2+" is the usual way to write two full years.
  oldest <- stats::ave(replace(age, is.na(age), -1), group_index(list(species)), FUN = max)
  plus <- endsWith(sheet$cells[[column]], "+") & age > 0 & age == oldest & !is.na(age)
  log(sheet, plus, "kept", "plus group, given its lowest age")
  c(list(age = age), if (any(plus)) list(plus_group = plus))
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
    log(sheet, readable & given & is.na(date), "changed", "unreadable date, set to NA")
    times$date <- if (readable && !is.null(order)) date else read_other(text, dialect)
    if (readable) times$year <- as.double(year_of(date))
  }
  if (!is.null(roles$year)) times$year <- read_other(sheet$cells[[roles$year]], dialect)
  times
}
