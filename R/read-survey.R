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
#' * it found no lengths, weights, counts or species, but a column's values could be them;
#' * the counts have a rival column, are not whole, or are the same throughout each year or site,
#'   as a total would be; or the lengths are, as a net's or a reach's would be;
#' * the table is wide, and nothing says what its cells hold;
#' * a fish's tag repeats with the same length;
#' * no unit is given, and the values do not suit mm, g or years; or the weights and
#'   lengths together fit no fish;
#' * a weight seems to be that of several fish, or a value or date is impossible;
#' * the species seems to be written only on the first of its rows;
#' * the [samples or their efforts][survey_design] are unclear.
#'
#' [write_profile()] saves your answers, so that your agency's other files need none.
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
#' such as `Length Unit`. A column of species' names is preferred to one of codes.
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
#' | Effort written as a time: `0:15`, `15 min` | Hours, or the unit in its header |
#' | A water or gear that differs only in case: `LONG LAKE` | Its usual spelling, and listed |
#' | Codes such as `007`, `12E3`, or sites `1.1` and `1.10` | Kept as text |
#' | Ditto mark | The value in the row before |
#' | Species | Codes of up to four letters go in capitals, and names start with one |
#'
#' @section Rows that are not fish:
#' Labels, summaries and tallies written in a column of measurements are dropped
#' and listed. So are rows with neither species nor measurement, or that say
#' `No catch`; those still count as samples in [cpue()]. A row with a species or a tag,
#' and no measurement, is one fish. A row with a species and a possible length is always one.
#' You are asked if such a row seems to be a summary or a tally, or if a row adds up those above.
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
#' @param file Character: paths of text, Excel, zip or gzip files, which are stacked. Or a data
#'   frame, whose first record is called row 2.
#' @param species Character: the species to keep, by name or code. The default is all.
#' @param columns Named vector or list: the header or position of the column of `length`, `weight`,
#'   `age`, `count`, `species`, `sex`, `date`, `year`, `water`, `gear`, `sample` or `effort`; or
#'   `NA` for none. A date or a sample may have several: `list(count = 2, date = c("M", "D", "Y"))`.
#'   `fish` names a column of tags, and keeps only the first of the rows that repeat a fish.
#' @param units Named character vector: the file's unit of `length` (`"mm"`, `"cm"`,
#'   `"in"`, `"m"`), `weight` (`"g"`, `"kg"`, `"lb"`, `"oz"`, `"mg"`) or `age`
#'   (`"years"`, `"months"`, `"weeks"`, `"days"`, `"european"`). A European salmon
#'   age such as 1.2 is winters in fresh water and at sea, and becomes 1 + 2 + 1.
#'   For the unit of `effort`, which may differ by gear and year, see [survey_design].
#' @param wide String: what the cells of a wide table hold, `"count"`, `"length"`
#'   or `"weight"`.
#' @param across String: what heads the columns of a wide table, `"age"`, `"year"`
#'   or `"length"`; or `"none"` if the table is not wide.
#' @param date_order String: `"mdy"` if the month comes first, or `"dmy"`. If the file does
#'   not show which, dates stay as text, with a warning.
#' @param ... Must be empty. The argument after it is given by its full name.
#' @param fill_down Character: the headers of columns in which a blank means the same as
#'   the row before.
#' @param samples,ages A table of samples, and one of aged fish: each a path, the name of a sheet of
#'   `file`, or a data frame. See [survey_design].
#' @param species_names Character, named by your codes: `c("101" = "walleye", "98" = "no fish")`.
#' @param profile String: the path of a file from [write_profile()]. Arguments overrule it.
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
                        header_row = NULL, skip_rows = NULL, ..., fill_down = NULL,
                        samples = NULL, ages = NULL, species_names = NULL, profile = NULL) {
  if (missing(file) || !is.data.frame(file)) check_files(file)
  check_dots_empty(...)
  asked <- reader_call("read_survey")
  if (!is.null(species)) species <- tidy_species(check_strings(species))
  answers <- survey_answers(asked$arguments)
  size <- list2env(list(unpacked = 0))
  log <- new_log()
  read <- with_cures(asked, size = size, read_tables(answers, size, log$add))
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
  finish_survey(
    records, read, asked, log, whole$account[!names(whole$account) %in% c("name", "table", "made")],
    sampling = survey_sampling(records, take_rows(rows, !kept), complete), design = whole$design,
    ages = if (!is.null(whole$aged)) list(fish = whole$aged, years = unique(records[["year"]])),
    answers = settled_answers(answers, whole, read$doubts$about)
  )
}

# The `rows` of fish, and after them those of empty samples, with their `design` and `aged` fish.
read_tables <- function(answers, size, log) {
  given <- c("fish", Filter(function(name) !is.null(answers[[name]]), c("samples", "ages")))
  fish <- read_table("fish", answers, size, log)
  lent <- replace(answers, "species_names", list(c(answers$species_names, fish$codes)))
  tables <- c(list(fish = fish), lapply(setNames(nm = given[-1]), read_table, lent, size, log))
  parts <- unlist(lapply(unname(tables), `[[`, "parts"), FALSE)
  account <- stack_rows(lapply(tables, `[[`, "account"))
  lost <- !names(answers$columns) %in% unlist(lapply(parts, `[[`, "found"))
  lost <- lost & !grepl(".", names(answers$columns), fixed = TRUE)
  no_columns(answers$columns[lost], answers, unique(account$file), account$header)
  rows <- stack_records(c(list(fish$records), fish$empty))
  stated <- c(fish$stated, tables$samples$stated)
  design <- c(stated[!duplicated(names(stated))], list(stated = unique(names(stated))))
  joined <- aged <- NULL
  if (!is.null(tables$samples)) {
    joined <- join_samples(rows, fish, tables$samples, log)
    rows <- joined$rows
    design$sample <- fish$stated$sample %||% joined$id
    design$stated <- union(design$stated, "sample")
  }
  design <- read_design(rows, design, answers, account, unlist(lapply(parts, `[[`, "clocks")))
  if (!is.null(tables$ages)) aged <- join_ages(rows, design, tables$ages, log)
  checked <- check_design(rows, design, account, answers$species_names)
  design$question <- checked$question
  for (role in design_roles) {
    account$role[is.na(account$role) & account$name %in% design[[role]]] <- role
  }
  said <- list(notes = c(joined$note, aged$note, checked$notes))
  list(
    rows = rows, design = design, aged = aged$rows, origin = fish$origin, codes = fish$codes,
    account = account, parts = c(parts, list(c(said, checked["offers"])))
  )
}

# A species may be asked for by its code, or without the bracketed part of its name.
find_species <- function(wanted, present, codes) {
  if (length(present) == 0) fail("{.arg species} needs a species column, and the file has none.")
  named <- c(setNames(present, plain_key(present)), codes)
  named <- c(named, setNames(present, plain_key(sub(" *[(].*", "", present))))
  found <- unname(named[plain_key(wanted)])
  check_choices(ifelse(is.na(found), wanted, found), present, "species")
}
