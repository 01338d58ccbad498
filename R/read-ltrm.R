#' Read an export of LTRM fish data
#'
#' Reads the fish data of the Long Term Resource Monitoring (LTRM) element of the Upper Mississippi
#' River Restoration Program, either as downloaded or after it was saved from a spreadsheet. You
#' can select species, pools or years. Samples that caught none of your species are remembered, so
#' that [cpue()] counts them as zero catches. A message counts the rows that were dropped or
#' changed, and [read_problems()] lists them. Gutreuter et al. (1995) describe the gears.
#'
#' @section Missing columns:
#' An export has only the columns that you chose for it. This is what happens if one is missing:
#'
#' | Without | What happens |
#' |---|---|
#' | `catch` | Each row counts as one fish, which undercounts small fish |
#' | `fishcode` | Every fish is taken to be of the one species that you give as `species` |
#' | `grp_wdth` | Lengths are taken as exact |
#' | `summary` | Failed samples cannot be recognised, so they are kept |
#' | `length`, `weight`, `pool`, both dates | That column is `NA`, and you cannot select by it |
#'
#' @section Treatment of odd records:
#' | Record | Treatment |
#' |---|---|
#' | Failed sample (summary code 1 or 2) | Dropped, unless `keep_failed`. Code 2.9 is valid |
#' | "No fish" row (`NFSH`, or no code or catch) | Dropped, but its sample counts in [cpue()] |
#' | No length, or length 0 with no group width | Kept as an unmeasured fish, with `length` `NA` |
#' | Length group | `length` is its lower edge, which can be 0, and `length_group` its width in mm |
#' | Length group that does not start at a multiple of 10 mm | Taken as an exact length |
#' | Fork or standard length | Kept as measured, and marked in `length_type` |
#' | Weight of several fish | Divided by `count`, so `weight` is always that of one fish |
#' | Blank catch | Counts as one fish |
#' | Impossible date, such as the year 2107 | The sample's other date is used, or else `NA` |
#' | No usable date | Kept, unless you select `years` |
#' | Species, gear or stratum not in the dictionary | Kept as written |
#' | A number that cannot be read | An error, which names all such cells |
#' | Negative barcode | Kept without a message, as an ordinary sample number |
#' | The same sample and species in two files | Kept, and flagged as a possible double count |
#'
#' @section Forms of file:
#' **Text** may be separated by commas, semicolons, tabs or vertical bars, or lined up with spaces.
#' It may be in UTF-8, UTF-16 or Windows-1252, with a decimal point or comma, and most date formats.
#'
#' **Excel** files need the packages readxl and xml2. The first visible sheet with a table of data
#' is read, so covers, dictionaries and summaries are skipped. A cell merged down several rows is
#' copied to each, unless it is a count or a weight. Errors such as `#DIV/0!`, and formulas that
#' were never calculated, are read as blank and listed. The old `.xls` format does not show errors,
#' merged cells or hidden sheets, so save such a file as `.xlsx`.
#'
#' **Zip and gzip** files need no unpacking, but are refused if damaged or protected by a password.
#' All the tables in a zip file are combined. One call unpacks at most 1,000 MB, and 250 MB from one
#' workbook: unpack anything larger yourself, or save it as CSV. A file may have 20 million records.
#'
#' No row is lost silently. Titles, comments, repeated headers, totals and footnotes are dropped,
#' and listed by [read_problems()]. A quotation mark that is never closed is read as ordinary text.
#'
#' @param file Character: paths of text, Excel, zip or gzip files, which are combined.
#' @param species Character: codes (`"GZSD"`) or common names (`"gizzard shad"`). By default, all.
#' @param pools Character or numbers: reaches, from `"04"`, `"08"`, `"13"`,
#'   `"26"`, `"LG"` (La Grange) and `"OR"` (Open River).
#' @param years Numbers: calendar years.
#' @param extra Character: other columns of the export to keep, such as `"temp"`.
#' @param keep_failed `TRUE` to keep the fish of failed samples.
#' @param encoding String: the text's encoding, such as `"CP1250"`, if it is none of those below.
#' @param decimal String: the decimal mark, `"."` or `","`, if the file leaves it unclear.
#' @param date_order String: `"mdy"` (month first, as LTRM writes) or `"dmy"`, if that is unclear.
#' @param na Character: further values that mean missing, such as `"-9"`.
#' @param site_types Character: `"random"` for primary and alternate random sites (`sitetype` 0 and
#'   1), or `"fixed"` for subjectively chosen ones (2). The default is both.
#' @param sheet String or number: the Excel sheet.
#' @param header_row Numbers: the header's row or rows, numbered as a spreadsheet would show them.
#' @param skip_rows Numbers: the rows to leave out, such as `c(2, 40:45)`.
#' @return A tibble with a row for each record: `date` (the start date, or else the finish date),
#'   `year`, `pool`, `species`, `length` (mm), `count` and `weight` (g). Where the file has them,
#'   also `length_group`, `length_type`, `barcode`, `site`, `gear`, `stratum`, `period`, `summary`,
#'   `effort` (hours), `distance` (m) and `site_type`.
#' @references
#' Gutreuter, Burkhardt and Lubinski (1995). *Long Term Resource Monitoring Program Procedures:
#' Fish Monitoring*. LTRMP 95-P002-1. National Biological Service, Environmental Management
#' Technical Center, Onalaska, Wisconsin.
#' @seealso [download_ltrm()], [length_frequency()], [cpue()]
#' @examples
#' file <- system.file("extdata", "simulated_ltrm.csv", package = "riverpop")
#' read_ltrm(file, species = "gizzard shad", pools = "LG")
#' @export
read_ltrm <- function(file, species = NULL, pools = NULL, years = NULL, extra = NULL,
                      keep_failed = FALSE, encoding = NULL, decimal = NULL,
                      date_order = NULL, na = NULL, site_types = NULL, sheet = NULL,
                      header_row = NULL, skip_rows = NULL) {
  paths <- check_files(file)
  wanted <- list(
    species = if (!is.null(species)) unique(species_codes(check_strings(species))),
    pools = if (!is.null(pools)) check_pools(pools),
    years = if (!is.null(years)) check_numbers(years, "whole"),
    extra = if (!is.null(extra)) ltrm_names(check_strings(extra)),
    keep_failed = check_flag(keep_failed),
    site_types = if (!is.null(site_types)) check_choices(site_types, unique(ltrm_site_types))
  )
  dialect <- c(new_dialect(encoding, decimal, date_order, na, sheet, header_row, skip_rows), list(
    known = function(cells) ltrm_names(cells) %in% ltrm_fields,
    measures = function(cells) ltrm_names(cells) %in% c("length", "catch", "barcode"),
    wanted = function(cells) ltrm_names(cells) %in% c(ltrm_fields, wanted$extra),
    skim = function(cells) ltrm_skim(cells, wanted$species),
    hint = "LTRM's columns are sdate, length, catch and so on. Others need {.fn read_survey}."
  ))
  log <- new_log()
  asked <- reader_call("read_ltrm")
  read <- with_cures(asked, size = dialect$size, with_files(paths, dialect, function(sheet) {
    read_ltrm_sheet(sheet, wanted, dialect, log$add)
  }))
  parts <- read$value
  if (length(parts) > 1) flag_repeated_samples(parts, log$add)
  part <- function(name) lapply(parts, `[[`, name)
  records <- stack_records(part("records"))
  present <- unique(unlist(part("species")))
  check_species_found(wanted$species, present, records, unique(unlist(part("pools"))))
  design <- list(rules = if (!is.null(records[["effort"]])) effort_rules("hours", ""))
  finish_survey(
    records, read, asked, log, stack_rows(part("columns")),
    design = settle_design(records, design), sampling = list(
      samples = stack_records(part("samples")), species = wanted$species,
      complete = all(unlist(part("complete"))), signature = survey_signature(records)
    )
  )
}

# Most of a large export is other species, whose rows only show which samples
# were taken. One such row for each sample is enough.
ltrm_skim <- function(header, species) {
  columns <- match(c("fishcode", "barcode"), ltrm_names(header), nomatch = 0)
  if (!is.null(species) && columns[1] > 0) {
    list(code = columns[1], sample = columns[2], keep = c(species, "NFSH", "NULL"))
  }
}

# A sample's columns are read for every row, and a fish's only for those kept:
# the zero catches of one species lie in the rows of the others.
read_ltrm_sheet <- function(sheet, wanted, dialect, log) {
  sheet <- drop_non_records(sheet, dialect, log)
  names(sheet$cells) <- ltrm_names(sheet$header)
  check_ltrm_columns(sheet, wanted)
  numeric <- which(names(sheet$cells) %in% c("length", "catch", "weight", "summary", wanted$extra))
  dialect$decimal <- decimal_mark(sheet, numeric, dialect)
  dialect$date_order <- date_order(date_cells(sheet), dialect)
  rows <- ltrm_rows(sheet, wanted, dialect, log)
  kept <- keep_rows(sheet, rows$kept)
  sampled <- ltrm_sample_columns(kept, dialect, log)
  extra <- setdiff(wanted$extra, setdiff(ltrm_fields, "sitetype"))
  extras <- function(sheet) Map(read_other, sheet$cells[extra], list(dialect), extra)
  records <- c(
    sampled[c("date", "year", "pool")], list(species = rows$species[rows$kept]),
    ltrm_fish_columns(kept, dialect, log), sampled[-(1:3)], extras(kept)
  )
  log_unknown_codes(kept, records, log)
  samples <- keep_rows(sheet, rows$samples)
  species <- unique(rows$species)
  # An export of chosen species has no "no fish" rows, and few species.
  complete <- length(setdiff(species, c("NFSH", NA))) >= if (rows$any_empty) 2 else 10
  list(
    records = records, sheet = kept[c("name", "row")],
    samples = c(ltrm_sample_columns(samples, dialect, function(...) NULL), extras(samples)),
    species = species, complete = complete, columns = ltrm_account(kept, dialect),
    pools = rows$pools, notes = c(sheet$notes, missing_column_note(sheet, wanted))
  )
}

# Distinct values are enough to give each column's range.
ltrm_account <- function(sheet, dialect) {
  fields <- c(length = "length", weight = "weight", count = "catch", species = "fishcode")
  fields["date"] <- c(names(date_cells(sheet)), NA)[1]
  roles <- as.list(stats::na.omit(setNames(match(fields, names(sheet$cells)), names(fields))))
  sheet$cells <- lapply(unname(sheet$cells), distinct_text)
  units <- lapply(c(length = "mm", weight = "g"), function(unit) list(unit = unit, assumed = FALSE))
  plain <- function(text, decimal) suppressWarnings(as.double(chartr(decimal, ".", text)))
  account <- column_account(sheet, numbers_by_column(sheet, dialect, plain), roles, units)
  account$could_be <- lapply(account$role, setdiff, NA) # the format leaves no choice
  account
}

check_ltrm_columns <- function(sheet, wanted) {
  have <- names(sheet$cells)
  twice <- have[duplicated(have)]
  if (length(twice) > 0) fail("{.file {sheet$name}} has {.field {twice[1]}} twice: remove one.")
  fish <- c("length", "catch", "fishcode")
  if (!any(fish %in% have)) fail("{.file {sheet$name}} has no fish: it needs {.or {fish}}.")
  needs <- function(arg, fields, least = 1) {
    if (length(wanted[[arg]]) >= least && !any(fields %in% have)) {
      fail("{.file {sheet$name}} has no {.or {fields}} column: export it, or omit {.arg {arg}}.")
    }
  }
  needs("pools", "pool")
  needs("years", c("sdate", "fdate"))
  needs("site_types", "sitetype")
  needs("species", "fishcode", 2)
  for (name in wanted$extra) needs("extra", name)
}

# Which rows are kept as records, and which each stand for one valid sample.
ltrm_rows <- function(sheet, wanted, dialect, log) {
  cells <- sheet$cells
  size <- length(sheet$row)
  species <- rep(wanted$species[1] %||% NA_character_, size)
  no_fish <- logical(size)
  if (!is.null(cells[["fishcode"]])) {
    species <- read_codes(cells$fishcode, dialect, species_codes)
    blank <- which(is.na(species))
    caught <- take_rows(cells[intersect(c("catch", "length"), names(cells))], blank)
    no_fish <- species %in% "NFSH"
    no_fish[blank] <- !any_cell(caught, \(text) !is_missing_cell(text, dialect) & text != "0")
  }
  pool <- ltrm_codes(sheet, "pool", dialect, pool_codes)
  chosen <- !no_fish & (is.null(wanted$species) | species %in% wanted$species)
  in_scope <- rep(TRUE, size)
  for (arg in names(Filter(length, wanted[c("pools", "years", "site_types")]))) {
    value <- switch(arg,
      pools = pool, years = data.table::year(ltrm_dates(sheet, dialect)$date),
      site_types = ltrm_codes(sheet, "sitetype", dialect, site_type_codes)
    )
    unknown <- is.na(value) | arg == "site_types" & !value %in% ltrm_site_types
    what <- c(pools = "pool", years = "usable date", site_types = "site type")[[arg]]
    log(sheet, chosen & in_scope & unknown, "dropped", paste0("no ", what, " to match `", arg, "`"))
    in_scope <- in_scope & value %in% wanted[[arg]]
  }
  failed <- in_scope & (ltrm_numbers(sheet, "summary", dialect) %||% NA) %in% 1:2
  action <- if (wanted$keep_failed) "kept" else "dropped"
  log(sheet, failed & (chosen | no_fish), action, "failed sample")
  valid <- in_scope & (wanted$keep_failed | !failed)
  log(sheet, valid & no_fish, "dropped", "no fish caught, still a sample for cpue()")
  samples <- which(valid)
  list(
    kept = which(valid & chosen), species = species, pools = unique(pool), any_empty = any(no_fish),
    samples = samples[!duplicated(cells[["barcode"]][samples])]
  )
}

missing_column_note <- function(sheet, wanted) {
  meanings <- c(
    catch = "each row counts as one fish",
    fishcode = paste("every row's species is taken as", wanted$species[1] %||% NA),
    length = "lengths are NA",
    grp_wdth = if ("length" %in% names(sheet$cells)) "lengths are taken as exact",
    summary = "failed samples stay in", pool = "pool is NA",
    date = if (length(date_cells(sheet)) == 0) "date and year are NA"
  )
  absent <- paste0(names(meanings), " (", meanings, ")")[!names(meanings) %in% names(sheet$cells)]
  if (length(absent) > 0) paste0("Columns not in the file: ", paste(absent, collapse = "; "), ".")
}

flag_repeated_samples <- function(parts, log) {
  keys <- lapply(parts, function(part) paste(part$records[["barcode"]], part$records$species))
  for (i in seq_along(parts)[-1]) {
    again <- keys[[i]] %in% unlist(keys[seq_len(i - 1)]) & !is.na(parts[[i]]$records[["barcode"]])
    log(parts[[i]]$sheet, again, "kept", "sample and species also in an earlier file")
  }
}

check_species_found <- function(wanted, present, records, pools) {
  unknown <- setdiff(wanted, c(names(ltrm_species), present))
  if (length(unknown) > 0) {
    fail(
      "{.arg species} must be an LTRM code or common name, not {.val {tolower(unknown[1])}}.",
      suggest(unknown[1], c(unname(ltrm_species), names(ltrm_species)))
    )
  }
  absent <- setdiff(wanted, records$species)
  if (length(records$count) == 0 || length(absent) > 0) {
    caution(
      "No records{if (length(absent) > 0) paste(' of', toString(absent)) else ''}
       match {.arg species}, {.arg pools}, {.arg years} and {.arg site_types}.",
      i = "The file has the species {.val {present}}.",
      i = if (length(pools) > 0) "Its pools are {.val {pools}}."
    )
  }
}
