# Standard formats, known by their exact headers, which are written here as by bare_header().
#
# A file is in a format if it has one of the headers of each set in `needs`. Each role lists
# its headers in order of preference, or is NA if the format has no such column. `prepare` may
# first rewrite the sheet, and give it `format_roles` that replace the table's.

survey_formats <- list(
  "NEON fish data" = list(
    needs = list(c("fishtotallength", "bulkfishcount")), units = list(length = "mm", weight = "g"),
    roles = list(
      length = "fishtotallength", weight = "fishweight", count = "bulkfishcount",
      species = c("scientificname", "taxonid"), date = c("passstarttime", "boutenddate")
    )
  ),
  "Ontario's FishNet 2 (FN2)" = list(
    needs = list("sam", "spc", c("siz", "flen", "tlen", "agea")),
    units = list(length = "mm", weight = "g", age = "years"),
    roles = list(
      length = c("tlen", "flen", "siz"), weight = "rwt", age = c("age", "agea"),
      count = "sizcnt", species = "spc"
    )
  ),
  # The catch of a net is the count only in this table. The others may repeat it.
  "a table of catches in Ontario's FishNet 2 (FN2)" = list(
    needs = list("sam", "spc", "catcnt"), units = list(age = "years"),
    roles = list(length = NA, weight = NA, age = "age", count = "catcnt", species = "spc")
  ),
  "Darwin Core, with a row for each measurement" = list(
    needs = list("measurementtype", "measurementvalue"),
    prepare = function(sheet, log) spread_measurements(sheet, log)
  ),
  "Darwin Core" = list(
    needs = list(c("individualcount", "organismquantitytype")),
    roles = list(count = "individualcount", date = "eventdate"),
    prepare = function(sheet, log) with_quantities(sheet)
  ),
  "an ICES DATRAS table" = list(
    needs = list(c("lngtcode", "lengthcode"), c("lngtclass", "lngtclas", "lengthclass")),
    units = list(length = "mm", weight = "g", age = "years"), na = "-9",
    roles = list(
      length = c("lngtclass", "lngtclas", "lengthclass"), weight = c("indwgt", "individualweight"),
      age = c("age", "agerings", "individualage"),
      count = c("hlnoatlngt", "canoatlngt", "noatalk", "numberatlength"),
      species = c("scientificnameworms", "speccode", "speciescode", "validaphia", "aphiaid")
    ),
    prepare = function(sheet, log) with_datras_codes(sheet, log)
  )
)

# Formats that are named but not read, by a pattern for their first lines.
unread_formats <- c(
  "a Lowestoft (VPA) file of numbers at age" =
    "^.*\n\\s*\\d+[ \t,]+\\d+\\D*\n\\s*(\\d{4}[ \t,]+\\d{4})\\D*\n\\s*\\d+[ \t,]+\\d+\\D*\n",
  "an input file of Stock Synthesis" = "^#V3[.]\\d|(?i)\n[^\n]*#_?(styr|StartYr)\\b",
  "an ICES InterCatch or RDB exchange file" = "^(HI,.*\nSI,|TR,.*\nHH,)"
)

# The headers that the formats have for these roles.
format_headers <- function(roles) {
  listed <- unlist(lapply(survey_formats, function(format) format$roles[roles]), use.names = FALSE)
  c("measurementvalue", "organismquantity", "catcnt", listed)
}

bare_header <- function(header) gsub("[ _.]", "", tolower(header))

column_named <- function(sheet, headers) {
  c(stats::na.omit(match(headers, bare_header(sheet$header))), NA)[1]
}

# Returns the `sheet`, `choices` and `dialect`, with what its format settles. The user's come first.
apply_format <- function(sheet, choices, dialect, log) {
  fits <- function(format) !anyNA(vapply(format$needs, column_named, 0, sheet = sheet))
  found <- utils::head(Filter(fits, survey_formats), 1)
  format <- if (length(found) > 0) found[[1]]
  sheet$notes <- c(sheet$notes, sprintf("The headers are those of %s.", names(found)))
  dialect$na <- c(dialect$na, format$na)
  if (!is.null(format)) choices$across <- choices$across %||% "none"
  if (!is.null(format$prepare)) sheet <- format$prepare(sheet, log)
  format$roles[names(sheet$format_roles)] <- sheet$format_roles
  for (role in setdiff(names(format$roles), names(choices$columns))) {
    columns <- stats::na.omit(match(format$roles[[role]], bare_header(sheet$header)))
    filled <- vapply(sheet$cells[columns], function(text) sum(!is_missing_cell(text, dialect)), 0)
    best <- columns[filled > 0 & filled >= max(filled, 0) / 3][1]
    if (!is.na(best) || anyNA(format$roles[[role]])) {
      choices$columns[[role]] <- unname(sheet$header[best])
      choices$units[[role]] <- choices$units[[role]] %||% format$units[[role]]
    }
  }
  list(sheet = sheet, choices = choices, dialect = dialect, known = !is.null(format))
}

# A quantity may be a biomass or a density.
with_quantities <- function(sheet) {
  types <- sheet$cells[[column_named(sheet, "organismquantitytype")]] %||% "none"
  counts <- all(cells_match(types, "^(individuals?|count|)$"))
  if (counts) sheet$format_roles <- list(count = c("individualcount", "organismquantity"))
  sheet
}

# Makes a row for each occurrence, and a column for each type and unit of measurement.
spread_measurements <- function(sheet, log) {
  cells <- \(...) sheet$cells[[column_named(sheet, c(...))]] %||% character(length(sheet$row))
  id <- function() cells("occurrenceid", "organismid", "coreid", "id")
  if (all(id() == "")) {
    refuse("{.file {sheet$name}} needs an occurrenceID, to say which fish each measurement is of.")
  }
  sheet <- drop_rows(sheet, id() == "", log, "a measurement of no one occurrence")
  type <- paste0(cells("measurementtype"), " (", cells("measurementunit"), ")")
  type <- sub(" [(](NA)?[)]$", "", type)
  # An occurrence may have several fish, each measured in turn.
  turn <- data.table::rowidv(list(id(), type))
  fish <- group_index(list(id(), turn))
  values <- lapply(unique(type), function(one) {
    replace(character(max(fish)), fish[type == one], cells("measurementvalue")[type == one])
  })
  kept <- !startsWith(tolower(sheet$header), "measurement")
  sheet <- keep_rows(sheet, !duplicated(fish))
  sheet$cells <- c(sheet$cells[kept], values)
  sheet$header <- c(sheet$header[kept], unique(type))
  sheet$format_roles <- list(count = if (max(turn) > 1) NA else "individualcount")
  sheet
}

# Length codes 1, 2 and 5 are classes of that many cm, and the others are in mm. The numbers at
# length are those measured, and SubFactor raises them to the haul.
with_datras_codes <- function(sheet, log) {
  roles <- survey_formats[["an ICES DATRAS table"]]$roles
  at <- lapply(list(
    length = roles$length, count = roles$count, code = c("lngtcode", "lengthcode"),
    factor = c("subfactor", "subsamplingfactor"), total = c("totalno", "totalnumber")
  ), column_named, sheet = sheet)
  number <- function(name) {
    x <- rough_numbers(sheet$cells[[at[[name]]]] %||% "")
    rep_len(replace(x, x < 0, NA), length(sheet$row))
  }
  in_cm <- which(number("code") %in% c(1, 2, 5) & !is.na(number("length")))
  sheet$cells[[at$length]][in_cm] <- paste(sheet$cells[[at$length]][in_cm], "cm")
  if (!is.na(at$count)) {
    raised <- which(number("factor") > 1 & number("count") > 0)
    unmeasured <- which(is.na(number("count")) & !is.na(number("total")))
    log(sheet, raised, "changed", "count raised by its subsampling factor")
    log(sheet, unmeasured, "changed", "no number at length, so the total was used")
    counts <- c((number("count") * number("factor"))[raised], number("total")[unmeasured])
    sheet$cells[[at$count]][c(raised, unmeasured)] <- sprintf("%.10g", counts)
  }
  sheet
}

# Refuses a text file that is in a format that is not read, or holds several DATRAS tables.
vet_survey_text <- function(path, name, dialect) {
  lines <- function(count) clean_text(readLines(path, count, warn = FALSE, skipNul = TRUE))
  start <- paste0(lines(30), "\n", collapse = "")
  format <- first_match(start, unread_formats, "", "")
  if (!is.na(format) && is.null(dialect$header_row)) {
    refuse(
      "{.file {name}} is {format}, which is not read. Save the data that you want as one table,
       with a header such as Year, Age 1, Age 2."
    )
  }
  header <- "^\"?record(type|header)\\b"
  if (grepl(header, tolower(start))) check_exchange_file(lines(-1), header, name, dialect)
}

check_exchange_file <- function(lines, header, name, dialect) {
  rows <- grep(header, lines, ignore.case = TRUE, perl = TRUE)
  rows <- rows[c(TRUE, lines[rows[-1]] != lines[rows[-length(rows)]])]
  kinds <- toupper(substr(gsub("\"", "", lines[rows + 1]), 1, 2))
  read <- rows >= max(dialect$header_row, 0) & !rows %in% dialect$skip_rows
  if (sum(read) > 1) {
    tables <- which(kinds %in% c("HL", "CA"))
    holds <- c(HL = "For the lengths (HL)", CA = "For the aged fish (CA)")[kinds[tables]]
    refuse(
      "{.file {name}} is an ICES DATRAS exchange file, which holds several tables: {kinds}. One is
       read at a time.",
      cures = lapply(setNames(tables, holds), function(i) {
        later <- if (i < length(rows)) list(skip_rows = rows[i + 1]:length(lines))
        c(list(header_row = rows[i]), later)
      })
    )
  }
  if (identical(kinds[read], "HH")) {
    refuse("{.file {name}} is the ICES DATRAS table of hauls (HH). The fish are in HL or CA.")
  }
}
