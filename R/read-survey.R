#' Read a table of fish from a survey
#'
#' Reads the file that your agency or project keeps, as text or Excel, into a table
#' with lengths in mm, weights in g and ages in years. It finds the columns by their
#' headers, and then checks each choice against the values.
#'
#' Read the message that it prints. That says which column was taken for what and in
#' which unit, gives the range of each column of numbers that was not used, and counts
#' the rows that were dropped or changed. [tidy(survey, "columns")][tidy.riverpop_survey]
#' and [read_problems()] give the same as tables.
#'
#' @section When the reader is in doubt:
#' It warns, or stops if it cannot go on, and prints a whole call for each possible
#' answer. Paste the one that is true of your file. Naming a column in `columns` (or
#' giving `NA` for none), or stating a unit in `units`, settles that doubt. It asks when:
#'
#' * it found no lengths or no weights, but a column's values could be them;
#' * it found no counts, but the rows look like tallies (each length written once, with
#'   a column that could say how many fish had it);
#' * the counts are the same throughout each year or site, as a total would be, or the
#'   lengths are, as a net's or a reach's would be;
#' * no unit is given, and the values do not suit mm, g or years; or the weights and
#'   lengths together fit no fish;
#' * a weight seems to be that of several fish, or a value such as 9999 seems to mean
#'   missing;
#' * the species seems to be written only on the first of its rows.
#'
#' Values cannot show everything. Lengths with no unit that are mostly over 100 are taken
#' as mm, unless ages, weights or decimals speak against it, so state the unit of big fish
#' measured in cm.
#'
#' @section Columns:
#' Headers are read as words and abbreviations, in any order and run together:
#' `TL`, `Weight Pounds`, `Average Length (in)`, `lencap`, `otoAge`, `Spp`,
#' `Fish Measured`. A header may take up to four rows. One with unknown words
#' (`Board length`) is taken only if it agrees with the other measures.
#'
#' Total length is preferred to fork or standard length, but a column with under a third
#' as many values never beats a fuller one. Lengths are never converted from one kind to
#' another. The message names any other column that looks like a length, weight, age,
#' count or species, such as several readers' ages.
#'
#' If a measure is given in two units, the metric one is used, its gaps are filled
#' from the other, and rows where they disagree are listed. Whole pounds beside
#' ounces under 16 are added together.
#'
#' A unit comes from the cell (`25 cm`), or else from `units`, the header, or a column
#' such as `Length Unit`.
#'
#' @section Standard formats:
#' These are known by their exact headers, and need no arguments.
#'
#' | Format | What is read |
#' |---|---|
#' | NEON fish data | Single fish, or bulk counts |
#' | Ontario's FishNet 2 (FN2) | Catches, length tallies, fish or ages |
#' | Darwin Core | Occurrences, or the long form with a row for each measurement |
#' | ICES DATRAS | One table of lengths (HL) or aged fish (CA) |
#'
#' In DATRAS, `LngtCode` gives each length's unit, -9 is missing, and the numbers at length
#' are multiplied by `SubFactor`. For an exchange file, which holds several tables, you get
#' the call that reads each. Lowestoft, Stock Synthesis and InterCatch files are recognised,
#' but not read.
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
#' | Effort written as a time, `0:15` | Hours, or the unit in its header |
#' | Codes such as `007`, `12E3`, or sites `1.1` and `1.10` | Kept as text |
#' | Ditto mark | The value in the row before |
#' | Species | Codes of up to four letters go in capitals, and names start with one |
#'
#' @section Rows that are not fish:
#' Labels, summaries and tallies written in a column of measurements are dropped
#' and listed. So are rows with neither species nor measurement, or that say
#' `No catch`; those still count as samples in [cpue()]. A row with a species or a tag,
#' and no measurement, is one fish.
#'
#' @section Wide tables:
#' A wide table has a column for each age (`Age 1`, or `1`, `2`, `8+`), year (`2004`,
#' `year04`) or length group (`100-149 mm`). It is turned into one row for each cell.
#' Length groups give `length` their lower edge and `length_group` their width. Groups that
#' Excel turned into dates (`9-Aug` for `8-9`) are turned back.
#' Blank cells are dropped and listed. A row's total is checked, and not added.
#' Bare numbers are ages if they start under 10 and rise by one; otherwise the
#' reader asks for `across`.
#'
#' For a column of counts for each site or sex, name them all, as in
#' `columns = c(count = "Males", count = "Females")`. The result's `group` says which
#' column each row came from.
#'
#' @inheritSection read_ltrm Forms of file
#' @inheritParams read_ltrm
#' @param species Character: the species to keep, in any letter case. The default is all.
#' @param columns Named character vector: the header to take for `length`,
#'   `weight`, `age`, `count`, `species`, `date` or `year`; or `NA` for none. For example,
#'   `c(length = "Size", count = NA)`.
#' @param units Named character vector: the file's unit of `length` (`"mm"`, `"cm"`,
#'   `"in"`, `"m"`), `weight` (`"g"`, `"kg"`, `"lb"`, `"oz"`, `"mg"`) or `age`
#'   (`"years"`, `"months"`, `"weeks"`, `"days"`, `"european"`). A European salmon
#'   age such as 1.2 is winters in fresh water and at sea, and becomes 1 + 2 + 1.
#' @param wide String: what the cells of a wide table hold, `"count"`, `"length"`
#'   or `"weight"`.
#' @param across String: what heads the columns of a wide table, `"age"`, `"year"`
#'   or `"length"`; or `"none"` if the table is not wide.
#' @param date_order String: `"mdy"` if the month comes first, or `"dmy"`. If the file does
#'   not show which, dates stay as text, with a warning.
#' @param ... Must be empty. The argument after it is given by its full name.
#' @param fill_down Character: the headers of columns in which a blank means the same as
#'   the row before.
#' @return A tibble: `length` (mm), `weight` (g), `age` (years), `count` (the fish that
#'   the row stands for), `species`, and the file's other columns, named in lower case. A
#'   measure that the file lacks is `NA`. If the header says that lengths are fork or
#'   standard, so does a column `length_type`.
#' @seealso [read_ltrm()] for exports of the Upper Mississippi's monitoring.
#' @examples
#' file <- system.file("extdata", "simulated_survey.csv", package = "riverpop")
#' fish <- read_survey(file)
#' fish
#' tidy(fish, "columns")
#' @export
read_survey <- function(file, species = NULL, columns = NULL, units = NULL,
                        wide = "count", sheet = NULL, encoding = NULL,
                        decimal = NULL, date_order = NULL, na = NULL, across = NULL,
                        header_row = NULL, skip_rows = NULL, ..., fill_down = NULL) {
  paths <- check_files(file)
  check_dots_empty(...)
  asked <- reader_call("read_survey")
  if (!is.null(species)) species <- species_names(check_strings(species))
  choices <- list(
    columns = check_named_choices(columns, names(survey_words)),
    units = check_named_choices(units, names(unit_sizes)),
    wide = if (!missing(wide)) check_choice(wide, c("count", "length", "weight")),
    fill_down = if (!is.null(fill_down)) check_strings(fill_down),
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
    find = find_unknown_header, join = join_header, vet = vet_survey_text,
    wanted = function(cells) rep(TRUE, length(cells)),
    skim = function(cells) NULL
  ))
  log <- new_log()
  read <- with_cures(asked, size = dialect$size, with_files(paths, dialect, function(sheet) {
    read_survey_sheet(sheet, choices, dialect, log$add)
  }))
  part <- function(name) lapply(read$value, `[[`, name)
  records <- stack_records(part("records"))
  unseen <- part("empty")
  complete <- any(lengths(unseen) > 0) || any(records$count == 0)
  if (!is.null(species)) {
    if (all(is.na(records$species))) {
      fail("{.arg species} needs a species column, and the file has none.")
    }
    check_choices(species, unique(stats::na.omit(records$species)))
    for (one in read$value) {
      log$add(one$sheet, is.na(one$records$species), "dropped", "no species to match `species`")
    }
    unseen <- c(unseen, list(take_rows(records, !records$species %in% species)))
    records <- take_rows(records, records$species %in% species)
  }
  finish_survey(records, read, asked, log, sampling = survey_sampling(records, unseen, complete))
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
  twice <- unique(names(x)[duplicated(names(x))])
  if (arg == "columns" && (length(twice) > 1 || !all(twice %in% c("count", "length", "weight")))) {
    fail("{.arg columns} can name several columns for just one of count, length and weight.")
  }
  as.list(x)
}
