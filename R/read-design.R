# A survey's design: the columns that give each row's `sample`, `water`, `gear` and `effort`.
#
# Each of those roles is the names of columns, and is empty if the survey has none. A design also
# has the roles that were `stated`, the `rules` for the unit of effort (see R/read-effort.R), any
# `codes` of its gears, and the `columns` that it was settled on. A reader leaves it as an
# attribute. Patterns are matched against names as other_names() writes them.

design_roles <- c("sample", "water", "gear", "effort")

first_named <- function(names, patterns) {
  as.character(utils::head(unlist(lapply(patterns, grep, names, value = TRUE)), 1))
}

sample_column <- function(names) {
  kinds <- c(
    "sample", "sam", "haul", "tow", "set", "lift", "net", "trap", "run", "transect", "event",
    "station", "site"
  )
  numbered <- paste0("^", kinds, "_?(id|no|num|number|code|name)?$")
  first_named(names, c("^barcode$", "^sample$", numbered))
}

sample_position <- function(header) {
  which(other_names(header) %in% sample_column(other_names(header)))
}

gear_column <- function(names) {
  first_named(names, c(
    "^gear$", "^gear_?(id|code|type|name|used)$",
    "^((net|trap|sampler)_?type|(sampling|capture|fishing)_?(gear|method|protocol))$"
  ))
}

# By its name, or else by values that are all the names of gears.
find_gear <- function(table) {
  kinds <- "^\\D*(electro|shock|trawl|seine|fyke|gill|hoop|trap|net|angling)\\D*$"
  gears <- function(x) length(x) > 1 && !is.numeric(x) && all(cells_match(paste(x), kinds))
  named <- gear_column(names(table))
  if (length(named) > 0) named else utils::head(names(Filter(gears, lapply(table, unique))), 1)
}

find_water <- function(table) {
  pattern <- "^(pool|lake|river|reservoir|stream|water|water_?body)(_?(name|id|code))?$"
  named <- grep(pattern, names(table), value = TRUE)
  utils::head(c(varying_columns(table, named), named), 1)
}

# The design that a survey was read with, or else that of its columns. `...` overrule its roles,
# and `unit` its rules, as a user gave them.
survey_design <- function(survey, ..., unit = NULL) {
  design <- attr(survey, "design")
  added <- setdiff(names(survey), design$columns)
  given <- Filter(Negate(is.null), list(...))
  for (role in design_roles) {
    own <- c(design[[role]], if (role == "effort") stats::na.omit(design$rules$column))
    displaced <- role %in% added || length(own) == 0 && length(added) > 0
    if (role == "gear") own <- c(own, names(design$codes))
    if (role %in% names(given) || !all(own %in% names(survey)) ||
      displaced && !role %in% design$stated) {
      design[c(role, switch(role, effort = "rules", gear = "codes"))] <- NULL
      design$stated <- setdiff(design$stated, role)
    }
  }
  design[names(given)] <- Map(chosen_columns, given, list(survey), names(given))
  design$stated <- union(design$stated, names(given))
  if (!is.null(unit)) design$rules <- effort_rules(unit, "effort_unit")
  for (i in which(!is.na(design$rules$column))) {
    design$rules$column[i] <- chosen_columns(design$rules$column[i], survey, "column")
  }
  design <- settle_design(survey, design)
  if (!is.null(unit)) check_rules(survey, design, "effort_unit")
  design
}

# Finds the roles that `design` leaves open.
settle_design <- function(table, design) {
  design$columns <- names(table)
  table <- as.list(table)[setdiff(names(table), fish_columns)]
  own <- setNames(as.character(names(table)), other_names(names(table)))
  table <- setNames(table, names(own))
  found <- function(role, find) {
    design[[role]] %||% unname(own[as.character(find(table[!own %in% design$sample]))])
  }
  design$sample <- found("sample", function(table) sample_column(names(table)))
  design$water <- found("water", find_water)
  design$gear <- found("gear", find_gear)
  design$effort <- found("effort", function(table) find_effort(table, !is.null(design$rules)))
  if (any(design$water %in% c(fish_columns, "year"))) {
    fail("{.arg water} cannot be {.val {design$water}}.")
  }
  # A gear goes by its name, and results give its code too.
  pair <- c(first_named(names(own), "^gear_?name$"), first_named(names(own), "^gear_?(code|id)$"))
  if (length(pair) == 2 && any(design$gear %in% own[pair])) {
    codes <- take_rows(setNames(table[pair], own[pair]), !duplicated(group_index(table[pair])))
    if (!any(vapply(codes, anyDuplicated, 0L) > 0)) design$codes <- design$codes %||% codes
    if (!"gear" %in% design$stated) design$gear <- names(design$codes)[1] %||% design$gear
  }
  # Net 1 is another sample on another day or lake. Barcodes are never used twice.
  context <- unname(own[grep(paste0(
    "^(date|year|month|day|pool|(lake|river|reservoir|waterbody|site|station)(_?(id|name|code))?|",
    "prj_cd|ship|country|quarter|namedlocation|passnumber)$"
  ), names(own))])
  apart <- length(design$sample) > 0 && design$sample[1] != "barcode"
  design$keys <- union(design$sample, if (apart) c(context, design$water, design$gear))
  design
}

# A column may be named as in the survey or as in its file. NA is for none.
chosen_columns <- function(x, survey, arg) {
  if (identical(x, NA) || identical(x, NA_character_)) {
    return(character())
  }
  x <- if (arg == "sample") check_strings(x, arg) else check_string(x, arg)
  check_choices(ifelse(x %in% names(survey), x, other_names(x)), names(survey), arg)
}

with_gear_codes <- function(table, design) {
  names <- names(design$codes)
  if (identical(names %in% names(table), c(TRUE, FALSE))) {
    table[[names[2]]] <- design$codes[[2]][match(table[[names[1]]], design$codes[[1]])]
  }
  table
}

# `units` are those of the samples' efforts.
design_note <- function(design, units) {
  roles <- Filter(length, design[design_roles])
  said <- paste("the", names(roles), "from", vapply(roles, quoted, ""), collapse = ", ")
  units <- toString(unique(stats::na.omit(units)))
  if (length(roles) > 0) paste0("Took ", said, if (units != "") paste0(" (", units, ")"), ".")
}
