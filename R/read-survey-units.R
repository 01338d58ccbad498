# Reads an agency's lengths and weights, and settles their units.

# A column's numbers. Odd cells, such as ">4000" or "lost", are NA and are listed,
# unless they are most of the column.
read_measured <- function(sheet, column, role, dialect, log, prepare = identity) {
  text <- sheet$cells[[column]]
  numbers <- cell_numbers(text, dialect, prepare = prepare)
  odd <- odd_cells(text, numbers, dialect)
  kinds <- unique(text[odd])
  if (length(kinds) > max(2, length(unique(numbers)) - 1)) {
    fail_at_cells(sheet, column, list(odd), none_cure(role, paste0("If those are not ", role, "s")))
  }
  for (rows in split(odd, pmin(match(text[odd], kinds), if (length(kinds) > 6) 1 else 6))) {
    shown <- unique(text[rows])
    log(sheet, rows, "changed", paste0(
      quoted(utils::head(shown, 6)), if (length(shown) > 6) " and others", " under ",
      quoted(sheet$header[column]), ", set to NA"
    ))
  }
  numbers
}

# The unit written after each number, as in "25 cm", or NA.
units_in_cells <- function(text, role) {
  on_distinct(text, function(text) {
    text <- sub("\"[.]?$", "in", tolower(text))
    unit_in(text, words_for_units(role), "^[0-9][0-9.,\u2013 -]*", "[.]?$")
  })
}

# Each row's unit, where cells have their own. One unit on most cells serves for the rest.
with_written_units <- function(unit, written, measured) {
  stated <- unique(written[!is.na(written)])
  if (is.null(unit) && length(stated) == 1 && isTRUE(mean(is.na(written[measured])) < 0.5)) {
    unit <- stated
  }
  if (length(stated) > 0 && (!is.null(unit) || !anyNA(written[measured]))) {
    unit <- ifelse(is.na(written), unit %||% NA_character_, written)
  }
  unit
}

# Returns the `values` in mm or g, what the message `says`, the `unit`, whether that was
# `assumed`, and the `widths` of any length groups.
read_measure <- function(sheet, role, columns, unit, dialect, log) {
  read <- function(column) {
    bare <- function(text) {
      ifelse(is.na(units_in_cells(text, role)), text, sub(" ?[a-zA-Z\"]+[.]?$", "", text))
    }
    prepare <- if (role == "length") function(text) lower_ends(bare(text)) else bare
    values <- read_measured(sheet, column, role, dialect, log, prepare)
    ranges <- on_distinct(sheet$cells[[column]], function(text) prepare(text) != bare(text))
    log(sheet, ranges, "changed", paste(role, "range, given its lower end"))
    log(sheet, values == 0 & !ranges, "changed", paste(role, "0, taken as not measured"))
    replace(values, values %in% 0 & !ranges, NA)
  }
  summed <- if (is.null(unit)) pounds_and_ounces(sheet, role, columns, dialect, log)
  if (!is.null(summed)) {
    return(summed)
  }
  header <- sheet$header[columns[1]]
  unit <- unit %||% header_unit(header, role) %||% units_by_row(sheet, role, dialect)
  group <- if (role == "length" && !is.null(sheet$groups)) as.integer(sheet$cells[[columns]])
  values <- if (is.null(group)) read(columns[1]) else sheet$groups$lower[group]
  written <- units_in_cells(sheet$cells[[columns[1]]], role)
  unit <- with_written_units(unit, written, !is.na(values))
  size <- unname(unit_sizes[[role]][unit %||% 1])
  values <- values * ifelse(is.na(written), size, unit_sizes[[role]][written])
  widths <- if (!is.null(group)) sheet$groups$width[group] * size
  assumed <- is.null(unit)
  unit <- toString(unique(stats::na.omit(unit %||% names(unit_sizes[[role]])[1])))
  says <- sprintf(if (assumed) "(no unit given: %s assumed)" else "(%s)", unit)
  says <- paste(quoted(header), says)
  for (column in columns[-1]) {
    size <- unit_sizes[[role]][[header_unit(sheet$header[column], role)]]
    other <- read(column)
    rounding <- if (all(other %% 1 == 0, na.rm = TRUE)) 1 else 0.1
    log(
      sheet, abs(other * size - values) > 0.05 * values + rounding * size, "kept",
      paste(role, "differs between its two units")
    )
    gaps <- is.na(values) & !is.na(other)
    values[gaps] <- other[gaps] * size
    if (any(gaps)) {
      says <- paste0(
        says, " with ", count_of(sum(gaps), "gap"), " filled from \"", sheet$header[column], "\""
      )
    }
  }
  list(
    values = values, says = says, unit = unit, assumed = assumed, header = header, widths = widths
  )
}

# "200-209" as "200". The ends must rise: "12-4" may be inches and eighths.
lower_ends <- function(text) {
  pattern <- "^([0-9]+[.]?[0-9]*) ?[-\u2013] ?([0-9]+[.]?[0-9]*)$"
  at <- grep(pattern, text)
  ends <- lapply(c("\\1", "\\2"), function(end) as.numeric(sub(pattern, end, text[at])))
  at <- at[ends[[2]] > ends[[1]]]
  replace(text, at, sub(pattern, "\\1", text[at]))
}

# Whole pounds beside ounces that never reach 16 are two parts of one weight.
pounds_and_ounces <- function(sheet, role, columns, dialect, log) {
  units <- match_headers(sheet$header[columns], role)$unit
  if (!identical(units, c("oz", "lb"))) {
    return(NULL)
  }
  parts <- do.call(cbind, lapply(sheet$cells[columns], cell_numbers, dialect))
  if (all(parts[, 1] < 16, parts[, 2] %% 1 == 0, na.rm = TRUE)) {
    values <- drop(replace(parts, is.na(parts), 0) %*% unit_sizes$weight[units])
    for (column in columns) {
      numbers <- read_measured(sheet, column, role, dialect, log)
      values[odd_cells(sheet$cells[[column]], numbers, dialect)] <- NA
    }
    list(
      values = replace(values, values %in% 0, NA), unit = "oz", assumed = FALSE,
      says = paste0("\"", rev(sheet$header[columns]), "\"", collapse = " plus ")
    )
  }
}

units_by_row <- function(sheet, role, dialect) {
  bare <- gsub("[^a-z]", "", tolower(sheet$header))
  names <- paste(survey_words[[role]]$usual, collapse = "|")
  column <- grep(paste0("^(", names, ")(units?|uom)$"), bare, perl = TRUE)[1]
  if (is.na(column)) {
    return(NULL)
  }
  text <- sheet$cells[[column]]
  units <- on_distinct(text, function(text) unit_in(tolower(text), words_for_units(role)))
  # A blank unit is the file's only one, if it has just one.
  if (length(unique(stats::na.omit(units))) == 1) {
    units[is_missing_cell(text, dialect)] <- stats::na.omit(units)[1]
  }
  if (anyNA(units)) {
    fail_at_cell(
      sheet, column, which.max(is.na(units)), "is not a known unit",
      unit_cures(unique(stats::na.omit(c(units, names(unit_sizes[[role]])[1]))), role)
    )
  }
  units
}

# The units that a measure could be in, given the other measure's values and any unit stated for it.
# NULL if there is no other measure to go by.
likely_units <- function(measures, role) {
  sizes <- unit_sizes[names(measures)]
  written <- Map(function(one, sizes) one$values / sizes[one$unit], measures, sizes)
  if (length(written) < 2 || is.na(condition_factor(written$weight, written$length))) {
    return(NULL)
  }
  pairs <- units_that_fit(written$weight, written$length)
  other <- setdiff(c("length", "weight"), role)
  if (role == "weight" || !measures[[other]]$assumed) {
    pairs <- pairs[pairs[[other]] == measures[[other]]$unit, ]
  }
  unique(pairs[[role]])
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

# Called before ages are read, as they are judged against the lengths.
check_small_lengths <- function(measures) {
  values <- measures$length$values[!is.na(measures$length$values)]
  if (isTRUE(measures$length$assumed) && length(values) > 0 && max(values) < 150 &&
    stats::median(values) < 100) {
    ask_unit(measures, "length")
  }
}

# Big fish in cm pass for small ones in mm, until their ages or weights are seen. `stated` has
# the units that the user gave.
check_units <- function(measures, fish, name, stated) {
  shaped <- is_fish_shaped(fish$weight, fish$length)
  typical <- stats::median(fish$length, na.rm = TRUE)
  if (isTRUE(measures$length$assumed)) {
    clue <- clue_to_cm(fish, isFALSE(shaped))
    if (!is.null(clue)) ask_unit(measures, "length", clue)
    if (suits_cm(fish$length, shaped, measures$weight$assumed)) {
      ask_unit(measures, "length", "Most would suit cm, though the largest may not.", doubt)
    }
  }
  if (isTRUE(typical > 2500) && is.null(stated$length)) {
    doubt(
      "As read, half the fish under {.val {measures$length$header}} are over
       {pretty_number(typical / 1000, 2)} m long.",
      cures = c(
        unit_cures(unique(c("mm", sub(",.*", "", measures$length$unit))), "length"),
        none_cure("length", "If those are not the lengths of fish")
      ),
      about = "length"
    )
  }
  if (isTRUE(measures$weight$assumed)) {
    light <- isTRUE(stats::median(fish$weight, na.rm = TRUE) < 20)
    if (if (is.na(shaped)) light else !shaped) ask_unit(measures, "weight")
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

# Weights that fit vouch for mm. But kg fit cm just as well, and few measure to a tenth of a mm.
suits_cm <- function(lengths, shaped, weight_assumed) {
  lengths <- lengths[!is.na(lengths)]
  sizes <- stats::quantile(lengths, c(0.5, 0.9))
  small <- sizes[1] < 60 || sizes[1] < 100 && sizes[2] < 115
  tenths <- length(lengths) > 7 && mean(lengths %% 1 != 0) > 0.4 && sizes[1] < 130
  isTRUE(if (isTRUE(shaped)) weight_assumed && small && tenths else small || tenths)
}

clue_to_cm <- function(fish, misshapen) {
  if (misshapen && isTRUE(is_fish_shaped(fish$weight, 10 * fish$length))) {
    return("The weights would fit lengths in cm.")
  }
  # Few species live this long and stay this small. Those are measured to the whole mm.
  old <- if (any(fish$length %% 1 != 0, na.rm = TRUE)) 12 else 18
  giant <- cells_match(fish$species, "sturgeon|tuna|halibut|paddlefish|muskellunge|shark|marlin")
  suspect <- which(fish$age >= ifelse(giant, 3, old) & !is.na(fish$length))
  ceiling <- if (any(giant[suspect] | fish$age[suspect] >= 30)) 260 else 200
  if (length(suspect) > 0 && max(fish$length, na.rm = TRUE) < ceiling + 80 &&
    stats::median(fish$length[suspect]) < ceiling) {
    row <- suspect[which.max(fish$age[suspect])]
    paste0(
      "A fish aged ", pretty_number(fish$age[row]), " measures only ",
      pretty_number(fish$length[row]), "."
    )
  }
}
