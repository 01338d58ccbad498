#' A survey's design: samples, effort, and tables of samples and ages
#'
#' A survey is samples, and the fish in them. A *sample* is one net set, haul or electrofishing
#' run. It has a water, a date, a gear and an effort, and may have caught nothing. [read_survey()]
#' settles these once and says what it took. [cpue()], [size_structure()], [age_length_key()] and
#' [survey_report()] then use them, and `tidy(survey, "samples")` shows them.
#'
#' @section Columns:
#' Name any of these in `columns`, or give `NA` for none. Otherwise they are found by plain headers,
#' as they are in a data frame that no reader made.
#'
#' | Role | Found as |
#' |---|---|
#' | `sample` | `barcode`, `sample`, or a header such as `net`, `haul`, `eventID` or `station` |
#' | `water` | `pool`, `lake`, `river`, `reservoir`, `stream`, `water` or `waterbody` |
#' | `gear` | A header such as `gear` or `netType`, or a column of the names of gears |
#' | `date` | `date`; or `month`, `day` and `year`; or else the first column of dates |
#' | `effort` | `effort`, or a header with a unit, such as `Shock time (s)` or `Net nights` |
#'
#' Each keeps its own name in the survey. Net 1 on another date or water, or of another gear, is
#' another sample. You are asked if a few samples have several dates, or if a sample's rows come in
#' several runs that another column tells apart.
#'
#' @section Effort:
#' Its unit comes from `units`, or else from its header or a column such as `Effort unit`.
#'
#' | Kind | Units | Rates are per |
#' |---|---|---|
#' | Time | `"seconds"`, `"minutes"`, `"hours"`, `"days"` | Hour |
#' | Nights | `"net-nights"` | Net-night |
#' | Distance | `"metres"`, `"kilometres"`, `"miles"`, `"feet"` | That unit |
#' | Area | `"square metres"`, `"hectares"`, `"acres"` | That unit |
#' | Number | `"samples"`, for a number of nets, hauls or runs | Sample |
#'
#' Effort with no unit gives rates per "unit of effort", with a warning. With no column of effort,
#' `"net-nights"` makes each sample one night. Give one unit, or one for each gear, or a table:
#'
#' ```r
#' units = c(effort = "minutes")
#' units = list(effort = c(Electrofishing = "minutes", "Gill net" = "hours"))
#' units = list(effort = data.frame(
#'   gear   = c(NA,      "Trap net",   "Electrofishing"),
#'   year   = c(NA,      2022,         NA),
#'   column = c(NA,      NA,           "Run time"),
#'   unit   = c("hours", "net-nights", "minutes")
#' ))
#' ```
#'
#' In the table, `NA` means any gear, any year or the usual column, and the narrowest row prevails.
#' A gear is given by its code, its name, or the first four or more letters of its name.
#'
#' You get a warning if one gear's efforts differ over tenfold, within a year or between years, as
#' they do when the unit changes. A row for that year says that its efforts are right.
#'
#' @section A table of samples:
#' `samples` has a row for each sample. It is joined to the fish by the column that names the
#' sample, and by date, water and gear where that name is used again. The fish gain its other
#' columns, and a sample with no fish is a catch of none. So it must hold only the surveys whose
#' fish you read. [read_problems()] lists every row that found no partner.
#'
#' `columns` and `units` serve every table. For one table alone, put its name first:
#' `columns = c(sample = "Net", samples.sample = "ID")`, or `units = c(ages.length = "in")`.
#'
#' @section A table of ages:
#' `ages` has a row for each aged fish, with its length. It serves [age_length_key()],
#' [fit_growth()] and the report, and adds no fish to the catch. A fish that both tables have is
#' counted once. `tidy(survey, "ages")` gives it.
#'
#' If you keep only some of a survey's rows, the aged fish follow by species, water and year, but by
#' nothing else. So fit the sexes with `by = "sex"`. Edits to the survey do not reach them.
#'
#' @section How measures follow the design:
#' * Fish that were only counted take the lengths of their species in their sample, or else in their
#'   gear and date. Only [length_frequency()] leaves them out.
#' * The report has a key for each species, water and year. A year with under 10 aged fish borrows
#'   the nearest year's, with a caution, but not for trends or year classes.
#' * Fish below the shortest class that was aged stay out of length at age and mortality.
#' * Lengths that were read in inches are classed by the published inches.
#' * Catch rate, size structure and condition keep waters apart, unless you give `by`. The reader
#'   and the report name any unused column that looks like waters.
#' * The report takes a main gear for each species and water. It gives no catch rate for a gear that
#'   never caught the species.
#'
#' @examples
#' # Simulated tables. The third run caught nothing.
#' fish <- data.frame(Run = c(1, 1, 2), Species = 101, TL = c(310, 405, 280))
#' runs <- data.frame(Run = 1:3, Date = "2024-05-14", Effort = c(10, 10, 15))
#' bass <- read_survey(
#'   fish, samples = runs, units = c(effort = "minutes"),
#'   species_names = c("101" = "largemouth bass")
#' )
#' tidy(bass, "samples")
#' cpue(bass)
#' @seealso [write_profile()], to save your answers for the agency's other files.
#' @name survey_design
NULL
