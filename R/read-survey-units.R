# Reads an agency's lengths and weights, and settles their units.

# A column's numbers. Odd cells, such as ">4000" or "lost", are NA and are listed,
# unless they are most of the column.
read_measured <- function(sheet, column, role, dialect, log, prepare = identity) {
  text <- sheet$cells[[column]]
  numbers <- cell_numbers(text, dialect, prepare = prepare)
  odd <- odd_cells(text, numbers, dialect)
  kinds <- sort(unique(text[odd]))
  most <- length(kinds) > max(2, length(unique(numbers)) - 1)
  cure <- none_cure(role, paste("If those are not", plural(role)))
  if (most) fail_at_cells(sheet, column, list(odd), "is not a number", cure)
  shown <- paste0(quoted(utils::head(kinds, 6)), if (length(kinds) > 6) " and others")
  log(sheet, odd, "changed", paste0(shown, " under ", quoted(sheet$header[column]), ", set to NA"))
  numbers
}

# The unit written after each number, as in "25 cm", or NA.
units_in_cells <- function(text, role) {
  on_distinct(text, function(text) {
    text <- sub("\"[.]?$", "in", tolower(text))
    first_match(text, words_for_units(role), "^[0-9][0-9.,\u2013 -]*", "[.]?$")
  })
}

# "200-209" as "200". The ends must rise: "12-4" may be inches and eighths.
lower_ends <- function(text) {
  ends <- captured(text, "([0-9]+[.]?[0-9]*) ?[-\u2013] ?([0-9]+[.]?[0-9]*)")
  rising <- which(as.numeric(ends[, 2]) > as.numeric(ends[, 1]))
  replace(text, rising, ends[rising, 1])
}

# One column's `values` in mm or g, its `unit`, and whether that was `assumed`.
read_sizes <- function(column, unit, sheet, role, dialect, log) {
  text <- sheet$cells[[column]]
  bare <- function(x) ifelse(is.na(units_in_cells(x, role)), x, sub(" ?[a-zA-Z\"]+[.]?$", "", x))
  prepare <- if (role == "length") function(text) lower_ends(bare(text)) else bare
  values <- read_measured(sheet, column, role, dialect, log, prepare)
  ranges <- on_distinct(text, function(text) prepare(text) != bare(text))
  log(sheet, ranges, "changed", paste(role, "range, given its lower end"))
  log(sheet, values == 0 & !ranges, "changed", paste(role, "0, taken as not measured"))
  values[values %in% 0 & !ranges] <- NA
  # One unit on most cells serves for the rest.
  written <- units_in_cells(text, role)
  stated <- unique(written[!is.na(written)])
  most <- if (length(stated) == 1 && isTRUE(mean(is.na(written[!is.na(values)])) < 0.5)) stated
  units <- ifelse(is.na(written), unit %||% most %||% NA_character_, written)
  assumed <- all(is.na(units)) || anyNA(units[!is.na(values)])
  unit <- if (assumed) names(unit_sizes[[role]])[1] else toString(unique(stats::na.omit(units)))
  size <- replace(unname(unit_sizes[[role]][units]), is.na(units), 1)
  groups <- if (role == "length" && !is.null(sheet$groups)) take_rows(sheet$groups, values)
  header <- sheet$header[column]
  says <- sprintf(if (assumed) "(no unit given: %s assumed)" else "(%s)", unit)
  list(
    values = (groups$lower %||% values) * size, widths = if (!is.null(groups)) groups$width * size,
    unit = unit, assumed = assumed, header = header, says = paste(quoted(header), says)
  )
}

# As read_sizes(), with the gaps in the first of `columns` filled from those in other units.
read_measure <- function(sheet, role, columns, unit, dialect, log) {
  header <- sheet$header[columns]
  units <- match_headers(header, role)$unit
  unit <- unit %||% header_unit(header[1], role) %||% units_by_row(sheet, role, dialect)
  measure <- read_sizes(columns[1], unit, sheet, role, dialect, log)
  for (i in seq_along(columns)[-1]) {
    other <- read_sizes(columns[i], units[i], sheet, role, dialect, log)$values
    size <- unit_sizes[[role]][[units[i]]]
    rounding <- size * if (all(round(other / size, 6) %% 1 == 0, na.rm = TRUE)) 1 else 0.1
    differs <- abs(other - measure$values) > 0.05 * measure$values + rounding
    log(sheet, differs, "kept", paste(role, "differs between its two units"))
    gaps <- which(is.na(measure$values) & !is.na(other))
    measure$values[gaps] <- other[gaps]
    filled <- paste("with", count_of(length(gaps), "gap"), "filled from", quoted(header[i]))
    if (length(gaps) > 0) measure$says <- paste(measure$says, filled)
  }
  measure
}

# Whole pounds beside ounces that never reach 16 are two parts of one weight.
pounds_and_ounces <- function(sheet, columns, dialect, log) {
  paired <- identical(match_headers(sheet$header[columns], "weight")$unit, c("oz", "lb"))
  parts <- if (paired) do.call(cbind, lapply(sheet$cells[columns], cell_numbers, dialect))
  if (paired && all(parts[, 1] < 16, parts[, 2] %% 1 == 0, na.rm = TRUE)) {
    values <- drop(replace(parts, is.na(parts), 0) %*% unit_sizes$weight[c("oz", "lb")])
    for (column in columns) {
      numbers <- read_measured(sheet, column, "weight", dialect, log)
      values[odd_cells(sheet$cells[[column]], numbers, dialect)] <- NA
    }
    says <- paste0("\"", rev(sheet$header[columns]), "\"", collapse = " plus ")
    list(values = replace(values, values %in% 0, NA), unit = "oz", assumed = FALSE, says = says)
  }
}

# From a column such as "Length unit". A blank there is the file's only unit, if it has just one.
units_by_row <- function(sheet, role, dialect) {
  pattern <- paste0("^", any_of(survey_words[[role]]$usual), "(units?|uom)$")
  column <- grep(pattern, gsub("[^a-z]", "", tolower(sheet$header)), perl = TRUE)[1]
  if (!is.na(column)) {
    text <- sheet$cells[[column]]
    units <- on_distinct(text, function(text) first_match(tolower(text), words_for_units(role)))
    known <- unique(units[!is.na(units)])
    if (length(known) == 1) units[is_missing_cell(text, dialect)] <- known
    cures <- unit_cures(union(known, names(unit_sizes[[role]])[1]), role)
    fail_at_cells(sheet, column, list(which(is.na(units))), "is not a known unit", cures, TRUE)
    units
  }
}

# The units that a measure could be in, given the other measure's values and any unit stated for it.
# NULL if there is no other measure to go by.
likely_units <- function(measures, role) {
  written <- Map(\(one, sizes) one$values / sizes[one$unit], measures, unit_sizes[names(measures)])
  if (!is.na(condition_factor(written$weight, written$length))) {
    pairs <- units_that_fit(written$weight, written$length)
    other <- setdiff(c("length", "weight"), role)
    open <- role == "length" && measures$weight$assumed
    unique(pairs[[role]][open | pairs[[other]] == measures[[other]]$unit])
  }
}

ask_unit <- function(measures, role, clue = NULL, say = refuse) {
  typical <- stats::median(measures[[role]]$values, na.rm = TRUE)
  usual <- list(length = c("cm", "in", if (typical < 4) "m"), weight = c("kg", "lb", "oz"))[[role]]
  units <- likely_units(measures, role)
  assumed <- names(unit_sizes[[role]])[1]
  if (!is.null(clue)) units <- c("cm", units %||% "in", assumed)
  if (length(units) == 0) units <- c(if (is.null(units) || role == "length") usual, assumed)
  say(
    "{.val {measures[[role]]$header}} gives no unit, and values near {pretty_number(typical)} may
     not be in {assumed}.", literal(clue),
    cures = unit_cures(unique(units), role), about = role
  )
}

# Big fish in cm pass for small ones in mm, until their ages or weights are seen. Weights that fit
# vouch for mm. But kg fit cm just as well, and few measure to a tenth of a mm.
check_assumed_mm <- function(measures, fish, shaped) {
  length <- fish$length[!is.na(fish$length)]
  sizes <- stats::quantile(length, c(0.5, 0.9, 1))
  if (isFALSE(shaped) && is_fish_shaped(fish$weight, 10 * fish$length)) {
    ask_unit(measures, "length", "The weights would fit lengths in cm.")
  }
  # Few species live this long and stay this small. Those are measured to the whole mm.
  giant <- cells_match(fish$species, "sturgeon|tuna|halibut|paddlefish|muskellunge|shark|marlin")
  old <- which(fish$age >= ifelse(giant, 3, if (any(length %% 1 != 0)) 12 else 18))
  most <- if (any(giant[old] | fish$age[old] >= 30)) 260 else 200
  if (sizes[3] < most + 80 && isTRUE(stats::median(fish$length[old], na.rm = TRUE) < most)) {
    ask_unit(measures, "length", paste0("Those fish are up to ", max(fish$age[old]), " years old."))
  }
  small <- sizes[1] < 60 || sizes[1] < 100 && sizes[2] < 115
  tenths <- length(length) > 7 && mean(length %% 1 != 0) > 0.4 && sizes[1] < 130
  if (if (isTRUE(shaped)) measures$weight$assumed && small && tenths else small || tenths) {
    ask_unit(measures, "length", "Most would suit cm, though the largest may not.", doubt)
  }
}

# `stated` has the units that the user gave.
check_units <- function(measures, fish, name, stated) {
  shaped <- is_fish_shaped(fish$weight, fish$length)
  typical <- vapply(fish[c("length", "weight")], stats::median, 0, na.rm = TRUE)
  if (!is.na(typical[1]) && measures$length$assumed) check_assumed_mm(measures, fish, shaped)
  if (isTRUE(typical[1] > 2500) && is.null(stated$length)) {
    doubt(
      "As read, half the fish under {.val {measures$length$header}} are over
       {pretty_number(typical[1] / 1000, 2)} m long.",
      cures = c(
        unit_cures(unique(c("mm", sub(",.*", "", measures$length$unit))), "length"),
        none_cure("length", "If those are not the lengths of fish")
      ),
      about = "length"
    )
  }
  if (isTRUE(measures$weight$assumed)) {
    if (if (is.na(shaped)) isTRUE(typical[2] < 20) else !shaped) ask_unit(measures, "weight")
  } else if (isFALSE(shaped)) {
    doubt(
      "The weights and lengths in {.file {name}} do not fit any fish, so a unit may be wrong.",
      cures = c(
        unit_cures(likely_units(measures, "weight"), "weight"),
        unit_cures(likely_units(measures, "length"), "length"),
        none_cure("weight", "If those are not the weights of single fish")
      ),
      about = "weight"
    )
  }
}
