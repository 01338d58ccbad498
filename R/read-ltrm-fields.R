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

looked_up <- function(keys, table, otherwise) data.table::fcoalesce(unname(table[keys]), otherwise)

ltrm_names <- function(header) {
  bare <- gsub("[^a-z0-9]", "", tolower(header))
  looked_up(bare, c(ltrm_fields, setNames(nm = ltrm_fields), grpwdth = "grp_wdth"), tolower(header))
}

species_codes <- function(text) {
  codes <- setNames(names(ltrm_species), ltrm_species)
  looked_up(gsub("[ _]+", " ", tolower(trimws(text))), codes, toupper(trimws(text)))
}

pool_codes <- function(text) {
  text <- gsub("POOL|REACH|[ _]|[.,]0+$", "", toupper(text))
  text <- sub("^LAGRANGE$", "LG", sub("^OPENRIVER$", "OR", text))
  sub("^([0-9])$", "0\\1", text)
}

site_type_codes <- function(x) looked_up(sub("[.,]0+$", "", x), ltrm_site_types, tolower(x))

check_pools <- function(pools) {
  if (is.numeric(pools)) pools <- as.character(check_numbers(pools, "count"))
  codes <- pool_codes(check_strings(pools))
  bad <- pools[!grepl("^[A-Z0-9]{2,3}$", codes)]
  if (length(bad) > 0) fail("{.arg pools} must be codes such as 04 or LG, not {.val {bad[1]}}.")
  codes
}

read_codes <- function(text, dialect, convert = toupper) {
  on_distinct(text, function(text) {
    replace(as.character(convert(text)), is_missing_cell(text, dialect), NA)
  })
}

# A field as numbers or codes, or NULL if the file lacks it.
ltrm_numbers <- function(sheet, name, dialect, signed = FALSE) {
  numeric <- "^(period|summary|effdist|effhr|effmin|length|grp_wdth|catch|weight)$"
  have <- names(sheet$cells)
  if (name %in% have) read_numbers(sheet, match(name, have), dialect, signed, grep(numeric, have))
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
  log(sheet, dates$impossible & !is.na(dates$date), "kept", "one impossible date, the other used")
  log(sheet, is.na(dates$date) & length(date_cells(sheet)) > 0, "kept", "no usable date")
  codes <- function(...) ltrm_codes(sheet, ..., dialect = dialect)
  numbers <- function(...) ltrm_numbers(sheet, ..., dialect = dialect)
  Filter(Negate(is.null), list(
    date = dates$date, year = data.table::year(dates$date),
    pool = codes("pool", pool_codes) %||% rep(NA_character_, length(sheet$row)),
    barcode = numbers("barcode", signed = TRUE), site = codes("site"), gear = codes("gear"),
    stratum = codes("stratum"), period = numbers("period"), summary = numbers("summary"),
    effort = ltrm_effort(numbers("effhr"), numbers("effmin")), distance = numbers("effdist"),
    site_type = codes("sitetype", site_type_codes)
  ))
}

log_unknown_codes <- function(sheet, records, log) {
  known <- list(site_type = ltrm_site_types, gear = ltrm_gears, stratum = ltrm_strata)
  known$species <- names(ltrm_species)
  for (name in names(known)) {
    problem <- paste(chartr("_", " ", name), "not in the dictionary")
    log(sheet, !records[[name]] %in% c(known[[name]], NA), "kept", problem)
  }
}

# In hours. Both parts are needed: minutes alone would misstate a net's day.
ltrm_effort <- function(hours, minutes) {
  effort <- rowSums(cbind(hours, minutes / 60), na.rm = TRUE)
  if (!is.null(hours) && !is.null(minutes)) replace(effort, effort == 0, NA)
}

ltrm_fish_columns <- function(sheet, dialect, log) {
  numbers <- \(name, none) ltrm_numbers(sheet, name, dialect) %||% rep(none, length(sheet$row))
  count <- numbers("catch", 1)
  log(sheet, is.na(count), "changed", "blank catch, counted as one fish")
  count[is.na(count)] <- 1
  weight <- numbers("weight", NA_real_)
  log(sheet, weight == 0, "changed", "weight 0, taken as unweighed")
  weight[weight %in% 0] <- NA
  log(sheet, count > 1 & !is.na(weight), "changed", "weight of a group, divided by its count")
  weight <- weight / pmax(count, 1)
  fish <- list(length = numbers("length", NA_real_), count = count, weight = weight)
  if ("length" %in% names(sheet$cells)) with_ltrm_groups(fish, sheet, dialect, log) else fish
}

with_ltrm_groups <- function(fish, sheet, dialect, log) {
  group <- ltrm_numbers(sheet, "grp_wdth", dialect)
  if (is.null(group)) {
    log(sheet, fish$length == 0, "kept", "length 0, which may be a group or unmeasured")
  } else {
    group <- 10 * replace(group, group %in% 0 | is.na(fish$length), NA)
    fish$length[fish$length %in% 0 & is.na(group)] <- NA
    off_grid <- which(!is.na(group) & fish$length %% 10 != 0)
    log(sheet, off_grid, "changed", "length group off the 10 mm grid, taken as exact")
    fish$length_group <- replace(group, off_grid, NA)
  }
  log(sheet, is.na(fish$length), "kept", "unmeasured fish")
  # Spreadsheets may have saved T and F as TRUE and FALSE.
  type <- ltrm_codes(sheet, "tfs", dialect, function(code) {
    looked_up(toupper(substr(code, 1, 1)), c(T = "total", F = "fork", S = "standard"), code)
  })
  fish$length_type <- if (!is.null(type)) replace(type, is.na(type), "total")
  log(sheet, type != "total" & !is.na(fish$length), "kept", "fork or standard length, not total")
  fish
}
