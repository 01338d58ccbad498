# What the LTRM data dictionary says about each field.

# The fields that the reader uses, named by their long names in the dictionary.
ltrm_fields <- c(
  sitealias = "site", barcode = "barcode", stratumclass = "stratum",
  startdate = "sdate", finishdate = "fdate", poolreach = "pool", gearcode = "gear",
  timeperiod = "period", summarycode = "summary", effortdistance = "effdist",
  efforthours = "effhr", effortminutes = "effmin", speciescode = "fishcode",
  lengthgrpmin = "length", tfs = "tfs", grpwidth = "grp_wdth", fishcount = "catch",
  indaggweight = "weight", sitetype = "sitetype"
)

# Primary and alternate sites are both drawn at random. Fixed ones were chosen by eye.
ltrm_site_types <- c("0" = "random", "1" = "random", "2" = "fixed")

ltrm_gears <- c("D", "F", "GR", "GL", "HS", "HL", "M", "N", "S", "T", "TP", "X", "Y", "TA", "TD")
ltrm_strata <- c("BWC-O", "BWC-S", "MCB-U", "MCB-W", "IMP-O", "IMP-S", "SCB", "TWZ", "CTR", "UXO")

ltrm_names <- function(header) {
  bare <- gsub("[^a-z0-9]", "", tolower(header))
  known <- unname(c(ltrm_fields, grpwdth = "grp_wdth")[bare])
  ifelse(bare %in% ltrm_fields, bare, ifelse(is.na(known), tolower(header), known))
}

species_codes <- function(text) {
  named <- match(gsub("[ _]+", " ", tolower(trimws(text))), ltrm_species)
  ifelse(is.na(named), toupper(trimws(text)), names(ltrm_species)[named])
}

pool_codes <- function(text) {
  text <- gsub("POOL|REACH|[ _]|[.,]0+$", "", toupper(text))
  text <- sub("^LAGRANGE$", "LG", sub("^OPENRIVER$", "OR", text))
  sub("^([0-9])$", "0\\1", text)
}

site_type_codes <- function(text) {
  known <- unname(ltrm_site_types[sub("[.,]0+$", "", text)])
  ifelse(is.na(known), tolower(text), known)
}

check_pools <- function(pools) {
  if (is.numeric(pools)) pools <- as.character(check_numbers(pools, "count"))
  codes <- pool_codes(check_strings(pools))
  bad <- !grepl("^[A-Z0-9]{2,3}$", codes)
  if (any(bad)) {
    fail("{.arg pools} must be codes such as {.val 04} or {.val LG}, not {.val {pools[bad][1]}}.")
  }
  codes
}

read_codes <- function(text, dialect, convert = toupper) {
  on_distinct(text, function(text) {
    replace(as.character(convert(text)), is_missing_cell(text, dialect), NA)
  })
}

# A field as numbers or codes, or NULL if the file lacks it.
ltrm_numbers <- function(sheet, name, dialect, ...) {
  if (name %in% names(sheet$cells)) {
    numeric <- c(
      "period", "summary", "effdist", "effhr", "effmin", "length", "grp_wdth", "catch", "weight"
    )
    others <- which(names(sheet$cells) %in% numeric)
    read_numbers(sheet, match(name, names(sheet$cells)), dialect, ..., others = others)
  }
}

ltrm_codes <- function(sheet, name, dialect, ...) {
  if (name %in% names(sheet$cells)) read_codes(sheet$cells[[name]], dialect, ...)
}

date_cells <- function(sheet) sheet$cells[intersect(c("sdate", "fdate"), names(sheet$cells))]

# The start date, or else the finish date. Sampling began in 1989.
ltrm_dates <- function(sheet, dialect) {
  date <- .Date(rep(NA_real_, length(sheet$row)))
  impossible <- logical(length(date))
  for (text in rev(date_cells(sheet))) {
    read <- text_to_date(text, dialect$date_order %||% "mdy")
    possible <- !is.na(read) & read >= as.Date("1989-01-01") & read <= Sys.Date() + 366
    impossible <- impossible | !possible & !is_missing_cell(text, dialect)
    date[possible] <- read[possible]
  }
  list(date = date, impossible = impossible)
}

ltrm_sample_columns <- function(sheet, dialect, log) {
  dates <- ltrm_dates(sheet, dialect)
  if (length(date_cells(sheet)) > 0) {
    log(sheet, dates$impossible & !is.na(dates$date), "kept", "one impossible date, the other used")
    log(sheet, is.na(dates$date), "kept", "no usable date")
  }
  columns <- Filter(Negate(is.null), list(
    date = dates$date, year = year_of(dates$date),
    pool = ltrm_codes(sheet, "pool", dialect, pool_codes) %||%
      rep(NA_character_, length(sheet$row)),
    barcode = ltrm_numbers(sheet, "barcode", dialect, signed = TRUE),
    site = ltrm_codes(sheet, "site", dialect), gear = ltrm_codes(sheet, "gear", dialect),
    stratum = ltrm_codes(sheet, "stratum", dialect),
    period = ltrm_numbers(sheet, "period", dialect),
    summary = ltrm_numbers(sheet, "summary", dialect), effort = ltrm_effort(sheet, dialect),
    distance = ltrm_numbers(sheet, "effdist", dialect),
    site_type = ltrm_codes(sheet, "sitetype", dialect, site_type_codes)
  ))
  log(
    sheet, !columns[["site_type"]] %in% c(ltrm_site_types, NA), "kept",
    "site type not in the dictionary"
  )
  log(sheet, !columns[["gear"]] %in% c(ltrm_gears, NA), "kept", "gear not in the dictionary")
  log(sheet, !columns[["stratum"]] %in% c(ltrm_strata, NA), "kept", "stratum not in the dictionary")
  columns
}

# In hours. Both parts are needed: minutes alone would misstate a net's day.
ltrm_effort <- function(sheet, dialect) {
  hours <- ltrm_numbers(sheet, "effhr", dialect)
  minutes <- ltrm_numbers(sheet, "effmin", dialect)
  if (is.null(hours) || is.null(minutes)) {
    return(NULL)
  }
  effort <- rowSums(cbind(hours, minutes / 60), na.rm = TRUE)
  replace(effort, effort == 0, NA)
}

ltrm_fish_columns <- function(sheet, dialect, log) {
  blank <- rep(NA_real_, length(sheet$row))
  count <- ltrm_numbers(sheet, "catch", dialect) %||% rep(1, length(blank))
  log(sheet, is.na(count), "changed", "blank catch, counted as one fish")
  count[is.na(count)] <- 1
  weight <- ltrm_numbers(sheet, "weight", dialect) %||% blank
  log(sheet, weight == 0, "changed", "weight 0, taken as unweighed")
  weight[weight %in% 0] <- NA
  log(sheet, count > 1 & !is.na(weight), "changed", "weight of a group, divided by its count")
  lengths <- ltrm_lengths(sheet, dialect, log)
  c(
    list(length = lengths[["length"]] %||% blank, count = count, weight = weight / pmax(count, 1)),
    lengths[names(lengths) != "length"]
  )
}

ltrm_lengths <- function(sheet, dialect, log) {
  length <- ltrm_numbers(sheet, "length", dialect)
  if (is.null(length)) {
    return(list())
  }
  group <- ltrm_numbers(sheet, "grp_wdth", dialect)
  if (is.null(group)) {
    log(sheet, length == 0, "kept", "length 0, which may be a group or unmeasured")
  } else {
    group <- 10 * replace(group, group %in% 0 | is.na(length), NA)
    length[length %in% 0 & is.na(group)] <- NA
    off_grid <- which(!is.na(group) & length %% 10 != 0)
    log(sheet, off_grid, "changed", "length group off the 10 mm grid, taken as exact")
    group[off_grid] <- NA
  }
  log(sheet, is.na(length), "kept", "unmeasured fish")
  type <- ltrm_codes(sheet, "tfs", dialect, function(code) {
    # Spreadsheets may have saved T and F as TRUE and FALSE.
    named <- c(T = "total", F = "fork", S = "standard")[toupper(substr(code, 1, 1))]
    ifelse(is.na(named), code, named)
  })
  if (!is.null(type)) type[is.na(type)] <- "total"
  log(sheet, type != "total" & !is.na(length), "kept", "fork or standard length, not total")
  Filter(Negate(is.null), list(length = length, length_group = group, length_type = type))
}
