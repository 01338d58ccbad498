# The fish that a lake is fitted to: one species, water and gear, in the years that have ages.
#
# They are `seen` as: the `fish`, among which those aged apart from the catch are not `in_catch`;
# all that were `weighed`; the `catch` itself; their `species`, `water`, `gear` and `years`; the
# `width` of their key; and the `longest` fish.

lake_fish <- function(survey, species, water, years, gear) {
  design <- survey_design(check_table(survey))
  attr(survey, "design") <- design
  fish <- survey_records(survey)
  name <- lake_species(species, fish)
  fish <- fish[fish$species %in% name$label, ]
  waters <- lake_water(water, fish[design$water])
  if (!is.null(water)) fish <- fish[as.character(fish[[design$water]]) %in% waters, ]
  if (!is.null(years)) fish <- fish[in_years(years, fish), ]
  fish <- with_aged_fish(with_lengths(fish))
  fish$in_catch <- in_catch(fish)
  fish$year <- suppressWarnings(as.double(fish[["year"]] %||% NA))
  fish$age <- floor(fish$age + 1e-9)
  fish <- without_stray_ages(without_giants(fish))
  seen <- list(
    species = name$name, water = waters, weighed = fish[!is.na(fish$weight + fish$length), ],
    longest = max(middle_lengths(fish), 0, na.rm = TRUE)
  )
  seen$width <- if (seen$longest >= 400) 25 else 10
  in_gear <- lake_gear(gear, fish, design)
  seen$gear <- attr(in_gear, "name")
  fish$in_catch <- fish$in_catch & in_gear
  fish <- in_aged_years(fish[fish$in_catch | !is.na(fish$age), ])
  seen$years <- attr(fish, "years")
  seen$catch <- fish[fish$in_catch & !is.na(fish$length), ]
  fish$length <- middle_lengths(fish)
  used <- c("length", "age", "count", "year", "in_catch", "plus_group", "sex")
  c(seen, list(fish = plain_table(fish[intersect(used, names(fish))])))
}

# The species' `label` in the survey, and its `name`. A survey that names none takes the user's.
lake_species <- function(species, fish) {
  present <- unique(fish$species)
  if (!is.null(species)) species <- check_string(species)
  if (all(is.na(present)) || is.null(species) && length(present) == 1) {
    label <- present
  } else if (is.null(species)) {
    aged <- intersect(present, c(fish$species[!is.na(fish$age)], attr(fish, "ages")$fish$species))
    fail(
      "{.arg survey} has {length(present)} species, so give {.arg species}.",
      i = if (length(aged) > 0) "Those with ages are {.val {aged}}.",
      i = if (length(aged) == 0) "They are {.val {present}}."
    )
  } else {
    rows <- standard_rows(species)
    same <- function(label) length(rows) > 0 && setequal(standard_rows(label), rows)
    present <- stats::na.omit(present)
    label <- c(present[tolower(present) == tolower(species)], Filter(same, present))[1]
    if (is.na(label)) check_choice(species, present)
  }
  name <- if (is.na(label)) species else label
  # A code is spelled out, and a capital that only starts the name is dropped.
  known <- if (!is.null(name)) unique(standards$species[standard_rows(name)])
  if (length(known) != 1) known <- name
  list(label = label, name = if (isTRUE(nchar(name) > 4 && tolower(name) != known)) name else known)
}

lake_water <- function(water, column) {
  waters <- unique(as.character(unlist(lapply(column, as.character))))
  if (is.null(water) && length(waters) > 1) {
    fail(
      "{.arg survey} has {length(waters)} waters, so give {.arg water}.",
      i = "They are {.val {waters}}. Name several to treat them as one lake."
    )
  }
  if (is.null(water)) {
    return(stats::na.omit(waters))
  }
  chosen_values(water, column, "water", function(one) plain_key(column[[1]]) %in% plain_key(one))
}

in_years <- function(years, fish) {
  rows <- fish[["year"]] %in% check_numbers(years, "whole")
  if (!any(rows)) {
    fail(
      "{.arg survey} has none of these fish in those {.arg years}.",
      i = if (all(is.na(fish[["year"]]))) "It gives no years.",
      i = if (!all(is.na(fish[["year"]]))) "Its years are {paste(sort(unique(fish$year)))}."
    )
  }
  rows
}

# A slip in one length would otherwise set the bins, and the most that fish can grow to.
without_giants <- function(fish) {
  top <- utils::head(sort(fish$length, TRUE), 4)
  gap <- which(top[-length(top)] > 2 * top[-1])
  if (length(gap) == 0 || sum(!is.na(fish$length)) < 20) {
    return(fish)
  }
  giants <- top[seq_len(max(gap))]
  lake_doubt(
    "Left out the fish of ", listed(with_unit(giants, "mm")), ": over twice as long as the rest.",
    cure = "Correct or remove such lengths."
  )
  fish[!fish$length %in% giants, ]
}

without_stray_ages <- function(fish) {
  aged <- take_rows(fish[c("age", "count")], !is.na(fish$age))
  stray <- !is.na(fish$age) & !fish$age %in% if (length(aged$age) > 0) without_strays(aged)
  if (any(stray)) {
    lake_note(
      "Age ", toString(sort(unique(fish$age[stray]))), " is far beyond the rest, so ",
      count_of(sum(fish$count[stray]), "fish", "fish"), " counted as not aged."
    )
  }
  fish$age[stray] <- NA
  fish
}

# Which rows are of the chosen gears, or else of the main one in the years with ages.
lake_gear <- function(gear, fish, design) {
  column <- varying_columns(fish[fish$in_catch, ], design$gear)
  if (!is.null(gear)) {
    name <- chosen_values(gear, fish[design$gear], "gear", \(one) is_gear(one, fish, design))
  } else if (length(column) > 0) {
    aged <- fish$in_catch & fish$year %in% fish$year[!is.na(fish$age)]
    name <- main_gears(fish[if (any(aged)) aged else fish$in_catch, ], NULL, column)[[column]]
    lake_note(
      "Of ", length(unique(fish[[column]][fish$in_catch])), " gears, the catch is that of the main",
      " one, ", name, ". The aged fish of the others help to age it."
    )
  } else {
    return(rep(TRUE, nrow(fish)))
  }
  structure(paste(fish[[design$gear]]) %in% name, name = name)
}

# Keeps the years that have a catch and a key of their own. If none has, all years are one.
in_aged_years <- function(fish) {
  caught <- sort(unique(fish$year[fish$in_catch]), na.last = TRUE)
  if (length(caught) == 0) fail("{.arg survey} has no catch in this {.arg gear}.")
  aged <- vapply(caught, function(year) sum(fish$count[fish$year %in% year & !is.na(fish$age)]), 0)
  years <- caught[aged >= 10 & !is.na(caught)]
  if (length(years) > 0) {
    left <- paste(setdiff(caught, years))
    if (length(left) > 0) {
      lake_note("Left out the catch of ", toString(left), ", for want of 10 aged fish in a year.")
    }
    return(structure(fish[fish$year %in% years, ], years = years))
  }
  if (!all(fish$year[!is.na(fish$age)] %in% c(caught, NA)) && !anyNA(caught)) {
    lake_doubt(
      "The ages are from another year than the catch, and year classes differ in strength.",
      cure = "If you can, choose `years` and a `gear` that have both."
    )
  }
  fish$year <- NA_real_
  structure(fish, years = caught[!is.na(caught)])
}

# The length classes, as `values`, and their `source`.
lake_sizes <- function(sizes, seen) {
  if (is.null(sizes) && !is.null(seen$species)) {
    found <- unless_refused(published_standard(seen$species, "sizes", "sizes"))
  } else {
    found <- if (!is.null(sizes)) match_standards(NA, sizes, "sizes", "sizes")[[1]]
  }
  if (is.null(found)) {
    if (seen$longest == 0) fail("{.arg survey} has no lengths, so give {.arg sizes}.")
    values <- signif(c(stock = 0.35, quality = 0.55, preferred = 0.7) * seen$longest, 2)
    lake_doubt(
      "No length classes are known for this species, so stock, quality and preferred length are set
       from the longest fish, at ", listed(with_unit(values, "mm")), ". So its PSD is not a
       standard one.",
      cure = "Name the `species`, or give `sizes`, as in `c(stock = 200, quality = 300)`."
    )
    return(list(values = values, source = "default"))
  }
  values <- class_starts(found, in_inches(seen$catch))
  if (!all(c("stock", "quality") %in% names(values))) {
    fail("{.arg sizes} must have lengths named {.field stock} and {.field quality}.")
  }
  if (nrow(seen$catch) > 0 && !any(seen$catch$length >= values[["stock"]])) {
    fail(
      "No fish in {.arg survey} reaches stock length, {values[['stock']]} mm. The longest is
       {pretty_number(max(seen$catch$length))}.",
      i = "Lengths must be in mm, as {.fn read_survey} gives them. If they are, give smaller
           {.arg sizes}."
    )
  }
  if (any(is_other_length(seen$catch, needed_length(found)))) {
    lake_doubt(
      "The survey has ", toString(unique(length_kinds(seen$catch))), " lengths, but the length
       classes, and most limits, are for ", found$length_type, " length.",
      cure = "Convert the lengths, or give `sizes` and the limits in the survey's kind of length."
    )
  }
  list(values = values, source = if (is.null(sizes)) "default" else "user")
}
