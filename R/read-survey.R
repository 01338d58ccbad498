#' Read a table of fish from a survey
#'
#' Reads the file that your agency or project keeps, as text or Excel, into a table
#' with lengths in mm, weights in g and ages in years. It finds the columns by their
#' headers, and then checks each choice against the values.
#'
#' Read the message that it prints. It says which column was read as what, in which unit, and how
#' many rows were dropped or changed. [tidy(survey, "columns")][tidy.riverpop_survey] and
#' [read_problems()] give the details as tables.
#'
#' @section When the file is unclear:
#' The reader asks if a column may have been missed or misread, a unit is unsure, a fish may be
#' listed twice, a value is impossible, or the [samples or their efforts][survey_design] are
#' unclear. It gives a warning, or an error if it cannot go on, with a complete call for each
#' answer. Run the one that is true of your file. [write_profile()] saves your answers.
#'
#' The reader cannot catch every wrong unit. If lengths have no unit and are mostly over 100, it
#' takes them as mm, unless the ages, weights or decimals suggest otherwise. So state the unit for
#' large fish measured in cm, such as sturgeon of 150 cm.
#'
#' @section Columns:
#' Headers may take up to four rows, and use words or abbreviations in any order: `TL`,
#' `Weight Pounds`, `Average Length (in)`, `otoAge`, `Spp`. A column whose header has an unfamiliar
#' word (`Board length`) is used only if its values agree with the other measurements.
#'
#' Species' names are preferred to their codes. Total length is preferred to fork or standard
#' length, unless its column has under a third as many values. Lengths are never converted from one
#' kind to another. A unit comes from the first of these that gives one: the cell (`25 cm`),
#' `units`, the header, or a column such as `Length Unit`. If a measurement is given in two units,
#' the metric column is used, its gaps are filled from the other, and rows where they disagree are
#' listed. A column of whole pounds and one of ounces (all under 16) are added together.
#'
#' @section Standard formats:
#' These need no arguments: NEON's single fish and bulk counts; Ontario's FishNet 2 (FN2) catches,
#' tallies, fish and ages; Darwin Core, with a row for each occurrence or each measurement; and ICES
#' DATRAS lengths (HL) and aged fish (CA). In DATRAS, `LngtCode` gives each length's unit, -9 is
#' missing, numbers at length are multiplied by `SubFactor`, and one table is read at a time.
#' Lowestoft, Stock Synthesis and InterCatch files are recognised, but not read.
#'
#' @section Values:
#' | Cell | Treatment |
#' |---|---|
#' | Length or weight of 0 | `NA`, as not measured |
#' | Length range, `200-209` | Its lower end, 200 |
#' | Unusable length, weight or age: `>4000`, `lost`, `-9` | `NA`, and listed by [read_problems()] |
#' | Blank count | One fish |
#' | Unusable count | An error, which names all such cells |
#' | Weight on a row of several fish | Always taken as the weight of one fish |
#' | `YOY`, `II` | Ages 0 and 2 |
#' | A species' oldest age written as `8+` | Age 8, marked `TRUE` in `plus_group` |
#' | Most ages written with a plus: `2+`, `3+`, `4+` | Ages 2, 3 and 4, with no plus group |
#' | A year alone in a column of dates | Sets `year`, and `date` is `NA` |
#' | Effort written as a time: `0:15`, `15 min` | Converted to hours, or to the unit in its header |
#' | A water or gear that differs only in case: `LONG LAKE` | Given its usual spelling, and listed |
#' | Codes such as `007`, `12E3`, or sites `1.1` and `1.10` | Kept as text |
#' | Ditto mark | The value in the row before |
#' | Species | Written as `WAE` if a code of up to four letters, and as `Walleye` if a name |
#'
#' A *plus group* holds all fish of that age and older. Fits that need exact ages, such as
#' [fit_growth()], leave it out.
#'
#' @section Rows that are not fish:
#' Labels, totals, statistics and tallies are dropped, and listed by [read_problems()]. So are rows
#' that say `No catch`, or have neither a species nor a measurement, but those still count as
#' samples in [cpue()]. A row with a species or a tag but no measurement counts as one fish, and one
#' with a species and a plausible length is always kept. You are warned of a row that could be
#' a fish, but also a note, tally, sum or mean. Give your own words for "not measured" as `na`.
#'
#' @section Wide tables:
#' A wide table has a column for each age (`Age 1`, or `1`, `2`, `8+`), year (`2004`, `year04`) or
#' length group (`100-149 mm`, or `9-Aug` where Excel took `8-9` for a date). It is reshaped to one
#' row for each filled cell. For length groups, `length` is the lower edge and `length_group` the
#' width. A column of row totals is checked against the cells, and is not counted as more fish.
#' Headers that are just numbers are read as ages if they start under 10 and rise by one.
#'
#' If the counts are in a column for each site or sex, name them all, as in
#' `columns = c(count = "Males", count = "Females")`. The result's `group` tells them apart.
#'
#' @inheritSection read_ltrm Forms of file
#' @inheritParams read_ltrm
#' @param file Character: paths of text, Excel, zip or gzip files, which are combined. Or a data
#'   frame, whose first record is called row 2, as in a spreadsheet.
#' @param species Character: the species to keep, by name or code. The default is all.
#' @param columns Named vector or list: which column holds what, by header or position, as in
#'   `c(length = "TL", count = "Number")`. The names can be `length`, `weight`, `age`, `count`,
#'   `species`, `sex`, `date`, `year`, `water`, `gear`, `sample` and `effort`. Give `NA` if the
#'   file has no such column. A date or a sample may take several columns:
#'   `list(count = 2, date = c("M", "D", "Y"))`. If a fish can have several rows, name its column
#'   of tags as `fish` to keep only the first.
#' @param units Named character vector: the file's unit of `length` (`"mm"`, `"cm"`,
#'   `"in"`, `"m"`), `weight` (`"g"`, `"kg"`, `"lb"`, `"oz"`, `"mg"`) or `age`
#'   (`"years"`, `"months"`, `"weeks"`, `"days"`, `"european"`). A European salmon age of 1.2 means
#'   one winter in fresh water and two at sea, and is read as 1 + 2 + 1 = 4 years.
#'   For the unit of `effort`, which may differ by gear and year, see [survey_design].
#' @param wide String: what the cells of a wide table hold, `"count"`, `"length"` or `"weight"`.
#' @param across String: what the columns of a wide table stand for, `"age"`, `"year"` or
#'   `"length"`; or `"none"` if the table is not wide.
#' @param date_order String: `"mdy"` if the month comes first, or `"dmy"`. If the file does
#'   not show which, dates stay as text, with a warning.
#' @param ... Must be empty. The arguments after it are given by their full names.
#' @param fill_down Character: the headers of columns in which a blank means the value above.
#' @param samples,ages A separate table of samples, and one of aged fish. Each is a path, the name
#'   of a sheet of `file`, or a data frame. See [survey_design].
#' @param species_names Character: what your codes mean, as in `c("7" = "pike", "9" = "no fish")`.
#' @param profile String: the path of a file from [write_profile()]. Other arguments override it.
#' @return A tibble: `length` (mm), `weight` (g), `age` (years), `count` (the number of fish that
#'   the row stands for), `species`, and the file's other columns, named in lower case. A
#'   measurement that the file lacks is `NA`. If the header says that the lengths are fork or
#'   standard lengths, a column `length_type` records that.
#' @seealso [read_ltrm()] for exports of the Upper Mississippi's monitoring.
#' @examples
#' read_survey(system.file("extdata", "simulated_survey.csv", package = "riverpop"))
#' @export
read_survey <- function(file, species = NULL, columns = NULL, units = NULL, wide = "count",
                        sheet = NULL, encoding = NULL, decimal = NULL, date_order = NULL, na = NULL,
                        across = NULL, header_row = NULL, skip_rows = NULL, ..., fill_down = NULL,
                        samples = NULL, ages = NULL, species_names = NULL, profile = NULL) {
  if (missing(file) || !is.data.frame(file)) check_files(file)
  check_dots_empty(...)
  asked <- reader_call("read_survey")
  if (!is.null(species)) species <- tidy_species(check_strings(species))
  answers <- survey_answers(asked$arguments)
  answers$size <- list2env(list(unpacked = 0))
  log <- new_log()
  read <- with_cures(asked, size = answers$size, read_tables(answers, log$add))
  whole <- read$value
  rows <- whole$rows
  kept <- fish <- seq_along(rows$count) <= length(whole$origin$row)
  if (!is.null(species)) {
    species <- find_species(species, unique(stats::na.omit(rows$species)), whole$codes)
    log$add(whole$origin, is.na(rows$species[fish]), "dropped", "no species to match `species`")
    kept <- rows$species %in% species
    if (!is.null(whole$aged)) whole$aged <- take_rows(whole$aged, whole$aged$species %in% species)
  }
  records <- take_rows(rows, kept)
  complete <- !all(fish) || any(rows$count == 0) || !is.null(answers$samples)
  read$value <- whole$parts
  inner <- c("name", "made", if (all(whole$account$table == "fish")) "table")
  finish_survey(
    records, read, asked, log, whole$account[!names(whole$account) %in% inner],
    sampling = survey_sampling(records, take_rows(rows, !kept), complete), design = whole$design,
    ages = if (!is.null(whole$aged)) list(fish = whole$aged, years = unique(records[["year"]])),
    answers = settled_answers(answers, whole, read$doubts$about)
  )
}

# The `rows` of fish, and after them those of empty samples, with their `design` and `aged` fish.
read_tables <- function(answers, log) {
  fish <- read_table("fish", answers, log)
  lent <- replace(answers, "species_names", list(c(answers$species_names, fish$codes)))
  given <- setNames(nm = intersect(c("samples", "ages"), names(answers)))
  tables <- c(list(fish = fish), lapply(given, \(x) in_table_of(x, read_table(x, lent, log))))
  parts <- unlist(lapply(unname(tables), `[[`, "parts"), FALSE)
  account <- stack_rows(lapply(tables, `[[`, "account"))
  lost <- !names(answers$columns) %in% unlist(lapply(parts, `[[`, "found")) &
    !grepl(".", names(answers$columns), fixed = TRUE)
  no_columns(answers$columns[lost], answers, unique(account$file), account$header)
  rows <- stack_records(c(list(fish$records), fish$empty))
  stated <- c(fish$stated, tables$samples$stated)
  design <- c(stated[!duplicated(names(stated))], list(stated = unique(names(stated))))
  joined <- if (!is.null(tables$samples)) join_samples(rows, fish, tables$samples, log)
  if (!is.null(joined)) {
    rows <- joined$rows
    design$sample <- fish$stated$sample %||% joined$id
    design$stated <- union(design$stated, "sample")
  }
  design <- read_design(rows, design, answers, account, unlist(lapply(parts, `[[`, "clocks")))
  aged <- if (!is.null(tables$ages)) join_ages(rows, design, tables$ages, log)
  checked <- check_design(rows, design, account, answers$species_names)
  design$question <- checked$question
  for (role in design_roles) {
    account$role[is.na(account$role) & account$name %in% design[[role]]] <- role
  }
  checked$notes <- c(joined$note, aged$note, checked$notes)
  list(
    rows = rows, design = design, aged = aged$rows, origin = fish$origin, codes = fish$codes,
    account = account, parts = c(parts, list(checked))
  )
}

# A species may be asked for by its code, or without the bracketed part of its name.
find_species <- function(wanted, present, codes) {
  if (length(present) == 0) {
    fail("Found no column of species. Name one in {.arg columns}, or leave out {.arg species}.")
  }
  named <- c(setNames(present, plain_key(present)), codes)
  named <- c(named, setNames(present, plain_key(sub(" *[(].*", "", present))))
  found <- unname(named[plain_key(wanted)])
  check_choices(ifelse(is.na(found), wanted, found), present, "species")
}
