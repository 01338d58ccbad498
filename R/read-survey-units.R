# Reads an agency's lengths and weights, and settles their units.

read_measure <- function(sheet, role, columns, unit, lengths, dialect, log) {
  read <- function(column) {
    prepare <- if (role == "length") lower_ends else identity
    values <- read_numbers(sheet, column, dialect, prepare = prepare)
    ranges <- on_distinct(sheet$cells[[column]], function(text) prepare(text) != text)
    log(sheet, ranges, "changed", paste(role, "range, given its lower end"))
    log(sheet, values == 0 & !ranges, "changed", paste(role, "0, taken as not measured"))
    replace(values, values %in% 0 & !ranges, NA)
  }
  summed <- if (is.null(unit)) pounds_and_ounces(sheet, role, columns, dialect)
  if (!is.null(summed)) {
    return(summed)
  }
  header <- sheet$header[columns[1]]
  unit <- unit %||% match_header(header, role)$unit %||% units_by_row(sheet, role, dialect)
  values <- read(columns[1]) * unname(unit_sizes[[role]][unit %||% 1])
  if (is.null(unit)) check_assumed_unit(values, role, lengths, header)
  says <- paste0("\"", header, "\" (", if (is.null(unit)) {
    paste("no unit given:", names(unit_sizes[[role]])[1], "assumed")
  } else {
    toString(unique(stats::na.omit(unit)))
  }, ")")
  for (column in columns[-1]) {
    size <- unit_sizes[[role]][[match_header(sheet$header[column], role)$unit]]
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
  if (role == "weight" && !is.null(unit) && isFALSE(is_fish_shaped(values, lengths))) {
    caution(
      "The weights and lengths in {.file {sheet$name}} do not fit any fish: check {.arg units}."
    )
  }
  list(values = values, says = says)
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
pounds_and_ounces <- function(sheet, role, columns, dialect) {
  units <- unlist(lapply(sheet$header[columns], function(header) match_header(header, role)$unit))
  if (!identical(units, c("oz", "lb"))) {
    return(NULL)
  }
  parts <- do.call(cbind, lapply(columns, read_numbers, sheet = sheet, dialect = dialect))
  if (all(parts[, 1] < 16, parts[, 2] %% 1 == 0, na.rm = TRUE)) {
    values <- drop(replace(parts, is.na(parts), 0) %*% unit_sizes$weight[units])
    list(
      values = replace(values, values == 0, NA),
      says = paste0("\"", rev(sheet$header[columns]), "\"", collapse = " plus ")
    )
  }
}

units_by_row <- function(sheet, role, dialect) {
  bare <- gsub("[^a-z]", "", tolower(sheet$header))
  names <- paste(survey_headers[[role]], collapse = "|")
  column <- grep(paste0("^(", names, ")(units?|uom)$"), bare)[1]
  if (is.na(column)) {
    return(NULL)
  }
  text <- sheet$cells[[column]]
  units <- on_distinct(text, function(words) {
    vapply(words, function(word) unit_named(word, role) %||% NA_character_, "", USE.NAMES = FALSE)
  })
  # A blank unit is the file's only one, if it has just one.
  if (length(unique(stats::na.omit(units))) == 1) {
    units[is_missing_cell(text, dialect)] <- stats::na.omit(units)[1]
  }
  if (anyNA(units)) {
    fail_at_cell(
      sheet, column, which.max(is.na(units)), "is not a known unit",
      "Correct it, or give {.arg units}."
    )
  }
  units
}

# Fulton's condition factor is near 1 for most fish, and near 0.15 for eels.
is_fish_shaped <- function(weights, lengths) {
  condition <- stats::median(1e5 * weights / lengths^3, na.rm = TRUE)
  condition > 0.08 & condition < 8
}

check_assumed_unit <- function(values, role, lengths, header) {
  if (all(is.na(values))) {
    return(invisible())
  }
  typical <- stats::median(values, na.rm = TRUE)
  likely <- if (role == "length") {
    max(values, na.rm = TRUE) >= 150 || typical >= 100
  } else {
    is_fish_shaped(values, lengths)
  }
  if (if (is.na(likely)) typical < 20 else !likely) {
    fail(
      "{.field {header}} gives no unit, and values near {pretty_number(typical)} may not be in
       {names(unit_sizes[[role]])[1]}.",
      i = "Say which with {.code units = c({role} = )}: {.or {.val {names(unit_sizes[[role]])}}}."
    )
  }
}
