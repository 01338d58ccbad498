#' A survey's design: samples, effort, and tables of samples and ages
#'
#' A survey is made up of samples. A *sample* is one net set, haul or electrofishing run. It has a
#' water (the lake, river or pool), a date, a gear and an effort, and it may have caught nothing.
#' [read_survey()] works out which columns hold these, and says so in its message. [cpue()],
#' [size_structure()], [age_length_key()] and [survey_report()] then use the same columns.
#' `tidy(survey, "samples")` lists the samples.
#'
#' @section Columns:
#' You can name any of these columns in the `columns` argument of [read_survey()], or give `NA` if
#' there is none. Otherwise they are recognised by their headers. That also works for a data frame
#' that you made yourself.
#'
#' | Role | Recognised headers |
#' |---|---|
#' | `sample` | `barcode`, `sample`, or a header such as `net`, `haul`, `eventID` or `station` |
#' | `water` | `pool`, `lake`, `river`, `reservoir`, `stream`, `water` or `waterbody` |
#' | `gear` | A header such as `gear` or `netType`, or a column of the names of gears |
#' | `date` | `date`; or `month`, `day` and `year`; or else the first column of dates |
#' | `effort` | `effort`, or a header with a unit, such as `Shock time (s)` or `Net nights` |
#'
#' These columns keep their own names in the survey. Sample numbers can be reused: net 1 on another
#' date, in another water or of another gear counts as a different sample. You get a warning if
#' just a few samples have several dates, which may be typing errors. You also get one if a
#' sample's rows come in separate blocks that differ in another column, and so may be several
#' samples.
#'
#' @section Effort:
#' The unit of effort comes from `units`, or else from the header or a column such as `Effort unit`.
#'
#' | Kind | Units | Rates are per |
#' |---|---|---|
#' | Time | `"seconds"`, `"minutes"`, `"hours"`, `"days"` | Hour |
#' | Nights | `"net-nights"` | Net-night |
#' | Distance | `"metres"`, `"kilometres"`, `"miles"`, `"feet"` | That unit |
#' | Area | `"square metres"`, `"hectares"`, `"acres"` | That unit |
#' | Number | `"samples"`, for a number of nets, hauls or runs | Sample |
#'
#' If effort has no unit, rates are per "unit of effort", with a warning. If the file has no column
#' of effort, giving `"net-nights"` counts each sample as one night. You can give one unit for the
#' whole file, one for each gear, or a table:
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
#' This table says that effort is in hours, except for trap nets in 2022, which are in net-nights,
#' and for electrofishing, which is in minutes in the column `Run time`. `NA` means any gear, any
#' year, or the usual column of effort. Where several rows apply, the most specific is used. Give a
#' gear by its code, its name, or the first four or more letters of its name.
#'
#' You get a warning if one gear's efforts differ more than tenfold, within a year or between
#' years, which often means that the unit changed. To correct or confirm the unit, add a row for
#' that year to the table. That also stops the warning.
#'
#' @section A table of samples:
#' If your samples are in a separate table, with a row for each, give it to [read_survey()] as
#' `samples`. It is joined to the fish by the column that identifies the sample, and also by date,
#' water and gear if sample numbers are reused. Its other columns are added to the fish. A sample
#' with no fish counts as a zero catch, so the table must cover only the surveys whose fish you are
#' reading. [read_problems()] lists the rows of each table that have no match in the other.
#'
#' `columns` and `units` apply to every table. For one table alone, prefix the table's name, as in
#' `columns = c(sample = "Net", samples.sample = "ID")` or `units = c(ages.length = "in")`.
#'
#' @section A table of ages:
#' If your aged fish are in a separate table, with the length and age of each, give it to
#' [read_survey()] as `ages`. [age_length_key()], [fit_growth()] and [survey_report()] use it, but
#' its fish are not added to the catch. A fish that is in both tables is counted once.
#' `tidy(survey, "ages")` shows the table.
#'
#' If you filter the survey by species, water or year, the aged fish are filtered to match. No
#' other filter affects them, and nor do edits to the survey. So for the growth of each sex, use
#' `by = "sex"` rather than filtering.
#'
#' @section How the analyses use the design:
#' * Fish that were counted but not measured are given the length distribution of their species in
#'   the same sample, or else in the same water, gear and date. This applies to [size_structure()],
#'   [age_length_key()], [cpue()] with `lengths`, and [fit_growth()] with `stratified`.
#'   [length_frequency()] leaves such fish out.
#' * The report makes an age-length key for each species, water and year. A year with fewer than 10
#'   aged fish borrows the key of the nearest year, with a caution. Borrowed keys are not used for
#'   trends or year classes.
#' * Fish below the shortest length class with aged fish are left out of length at age and
#'   mortality.
#' * Lengths recorded in inches are put in size classes (stock, quality and so on) by the limits
#'   published in inches.
#' * Catch rate, size structure and condition are given for each water, unless you give `by`. The
#'   reader and the report point out any unused column that seems to name waters.
#' * The report chooses a main gear for each species and water: the one with the heaviest catch,
#'   judged from lengths. It gives no catch rate for a gear that never caught the species.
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
