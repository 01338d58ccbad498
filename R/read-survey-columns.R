# Works out what the columns of an agency's table hold, and in which units.

# For each role, patterns of headers in order of preference. They are matched
# with units, case and punctuation taken out.
survey_headers <- list(
  length = c(
    "(fish)?(tl|tot(al)?l(en|ength)?|lengthtotal|lengthtl|totallengthtl)",
    "(fish|body)?(length|len|lngth|lgth|leng)", "length(group|class|bin)|size|l",
    "fl|forkl(en|ength)?|lengthfork", "sl|(standard|std)l(en|ength)?"
  ),
  weight = c("(fish|body|wet|total|tot)?(weight|wt|wgt|wght|mass)", "w|tw"),
  age = c(
    "(fish|final|consensus)?age(years|yrs|yr|y)?",
    "age(class|group|atcapture)|(otolith|scale|spine|est|estimated)age"
  ),
  count = c(
    "(fish|total)?count|(number|no|num)(of)?(fish|caught)|(total)?catch|fishcaught",
    "freq(uency)?|quantity|qty|n", "number|no|num"
  ),
  species = c("species(code|name)?|spp(code)?|sp|fishcode|fishspecies", "commonname|taxon"),
  date = "(sample|survey|capture|collection|catch)?date",
  year = "(sample|survey|capture)?(year|yr)"
)

# Sizes in mm and g, in order of preference.
unit_sizes <- list(
  length = c(mm = 1, cm = 10, "in" = 25.4),
  weight = c(g = 1, kg = 1000, oz = 28.349523125, lb = 453.59237)
)

unit_words <- c(
  mm = "mm|millimet(er|re)s?", cm = "cm|centimet(er|re)s?", "in" = "in|inch(es)?",
  kg = "kgs?|kilo(gram)?s?", g = "g|gms?|gram(me)?s?", oz = "oz|ounces?", lb = "lbs?|pounds?"
)

unit_named <- function(word, role) {
  Find(
    function(unit) grepl(paste0("^(", unit_words[[unit]], ")$"), tolower(word)),
    names(unit_sizes[[role]])
  )
}

# Whether a header fits a role: its `rank` (NA if not), and the `unit` it states.
match_header <- function(header, role) {
  bare <- gsub("[^a-z0-9]", "", sub("#", "no", tolower(header)))
  units <- names(unit_sizes[[role]])
  for (rank in seq_along(survey_headers[[role]])) {
    name <- paste0("^(", survey_headers[[role]][rank], ")")
    stated <- Find(
      function(unit) grepl(paste0(name, "(in)?(", unit_words[[unit]], ")$"), bare), units
    )
    if (!is.null(stated) || grepl(paste0(name, "$"), bare)) {
      return(list(rank = rank, unit = stated))
    }
  }
  # A header may be just a unit, or be one that the user chose.
  words <- strsplit(tolower(header), "[^a-z]+")[[1]]
  unit <- if (length(units) > 0) unlist(lapply(rev(words), unit_named, role))[1]
  only_unit <- !is.null(unit) && bare %in% words && nchar(bare) > 1
  list(rank = if (only_unit) 9 else NA, unit = unit)
}

is_survey_header <- function(cells, chosen) {
  bare <- gsub("[^a-z0-9]", "", tolower(cells))
  any_unit <- paste0("((in)?(", paste(unit_words, collapse = "|"), "))?")
  names <- paste(unlist(survey_headers), collapse = "|")
  nchar(bare) > 1 & grepl(paste0("^(", names, ")", any_unit, "$|^age[0-9]+$"), bare) |
    tolower(cells) %in% tolower(chosen)
}

# A first row that holds units, and no number, is the rest of the header.
take_units_row <- function(sheet, log) {
  first <- vapply(sheet$cells, `[`, "", 1)
  is_unit <- grepl(
    paste0("^[[(]?(", paste(unit_words, collapse = "|"), ")\\.?[])]?$"), tolower(first)
  )
  is_measure <- vapply(sheet$header, function(header) {
    !is.na(match_header(header, "length")$rank) || !is.na(match_header(header, "weight")$rank)
  }, NA)
  if (!any(is_unit & is_measure) || any(grepl("[0-9]", first)) || length(sheet$row) == 1) {
    return(sheet)
  }
  sheet$header[is_unit & is_measure] <- paste(sheet$header, first)[is_unit & is_measure]
  log(sheet, 1L, "dropped", "units, taken as part of the header")
  keep_rows(sheet, -1)
}

# The columns for each role that has any. A measure may have several, in
# different units, with the preferred one first.
assign_roles <- function(sheet, chosen) {
  roles <- lapply(chosen[!is.na(chosen)], function(header) {
    column <- match(tolower(trimws(header)), tolower(sheet$header))
    if (is.na(column)) {
      fail(
        "{.arg columns} names {.val {header}}, which is not in {.file {sheet$name}}.",
        suggest(header, sheet$header)
      )
    }
    column
  })
  for (role in setdiff(names(survey_headers), names(chosen))) {
    matches <- lapply(sheet$header, match_header, role)
    rank <- replace(vapply(matches, function(one) as.double(one$rank), 0), unlist(roles), NA)
    if (role == "count") rank[which(rank > 1 & vapply(sheet$cells, is_serial_number, NA))] <- NA
    if (all(is.na(rank))) next
    columns <- which(rank == min(rank, na.rm = TRUE))
    units <- vapply(matches[columns], function(one) one$unit %||% "", "")
    if (anyDuplicated(units) && role %in% c("length", "weight", "age", "count")) {
      fail(
        "{.file {sheet$name}} has several columns that could be the {role}:
         {.field {sheet$header[columns]}}.",
        i = "Choose one with {.code columns = c({role} = )}, or rename the others."
      )
    }
    # Of two units, an unstated one cannot be relied on.
    kept <- if (any(units != "")) units != "" else seq_along(units) == 1
    roles[[role]] <- columns[kept][order(match(units[kept], names(unit_sizes[[role]])))]
  }
  roles[intersect(names(survey_headers), names(roles))]
}

# "Number" heads fish numbered 1, 2, 3 as often as it heads counts.
is_serial_number <- function(text) {
  steps <- diff(text_to_number(text, "."))
  length(steps) > 1 && isTRUE(mean(steps == 1) > 0.8)
}
