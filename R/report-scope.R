# What a report is about: its waters, gears, species and year.
#
# A scope has the `survey`; its `fish` of the chosen gears, up to the chosen `year`; the columns of
# `water` and `gear`, where those vary; the chosen `waters` and `species`; and each species'
# `classes` and standard `weights`. The fish of other waters stay, to be compared with.

report_scope <- function(survey, species, water, gear, year, sizes, standard) {
  design <- survey_design(
    check_table(survey),
    water = if (names_column(water, survey)) water, gear = if (names_column(gear, survey)) gear
  )
  attr(survey, "design") <- design
  fish <- survey_records(survey)
  present <- names(sort(-tapply(fish$count, addNA(fish$species, ifany = TRUE), sum)))
  scope <- list(
    survey = survey, present = present, species = present[chosen_species(species, present)],
    named = !is.null(species), classes = match_standards(present, sizes, "sizes", "sizes"),
    weights = match_standards(present, standard, "weight", "standard"),
    water = if (is.null(water)) varying_columns(fish, design$water) else design$water,
    gear = varying_columns(fish, design$gear), year = check_year(year, fish)
  )
  if (anyNA(fish[scope$water])) fish[[scope$water]] <- label_text(fish[[scope$water]])
  if (!names_column(water, survey)) {
    scope$waters <- chosen_values(water, fish[design$water], "water", function(one) {
      plain_key(fish[[design$water]]) %in% plain_key(one)
    })
  }
  if (!names_column(gear, survey)) {
    chosen_values(gear, fish[design$gear], "gear", function(one) is_gear(one, fish, design))
    scope$gears <- as.character(gear)
  }
  scope$fish <- fish[in_scope(fish, scope), ]
  own <- scope$fish$species %in% scope$species & in_waters(scope$fish, scope, scope$waters)
  years <- scope$fish[["year"]][own]
  if (!any(own) || !all(year %in% years)) {
    chosen <- lengths(list(species = species, water = water, gear = gear, year = year)) > 0
    fail(
      paste0("{.arg survey} has no fish of this ", toString(names(which(chosen))), "."),
      i = if (length(years) > 0) "The years that have some are {paste(sort(unique(years)))}."
    )
  }
  scope
}

chosen_species <- function(species, present) {
  if (is.null(species)) {
    return(seq_along(present))
  }
  at <- match(tolower(check_strings(species)), tolower(present))
  if (anyNA(at)) check_choices(species[is.na(at)], as.character(present), "species")
  unique(at)
}

# `water` and `gear` each name a column, or else some of its values.
names_column <- function(x, survey) {
  is.null(x) || identical(x, NA) || identical(x, NA_character_) ||
    rlang::is_string(x) && any(c(x, other_names(x, NULL)) %in% names(survey))
}

check_year <- function(year, fish) {
  years <- sort(unique(fish[["year"]]))
  if (!is.null(year) && !(is.atomic(year) && isTRUE(year %in% years))) {
    fail(
      "{.arg year} must be one year in which the survey has fish, not {describe(year)}.",
      i = if (length(years) == 0) "It gives no years." else "Its years are {paste(years)}."
    )
  }
  if (!is.null(year)) years[match(year, years)]
}

# Which rows of a table are of the scope's gears, and no later than a year.
in_scope <- function(table, scope, year = scope$year) {
  design <- attr(scope$survey, "design")
  kept <- rep(TRUE, nrow(table))
  if (!is.null(scope$gears) && any(c(design$gear, names(design$codes)) %in% names(table))) {
    kept <- Reduce(`|`, lapply(scope$gears, is_gear, table, design))
  }
  if (!is.null(year) && !is.null(table[["year"]])) {
    kept <- kept & (as.vector(table$year) <= year) %in% TRUE
  }
  kept
}

in_waters <- function(table, scope, waters) {
  all <- is.null(waters) || !any(scope$water %in% names(table))
  if (all) rep(TRUE, nrow(table)) else label_text(table[[scope$water]]) %in% waters
}

# The scope of some `waters`, up to a `year`. One that is `alone` needs no column to name it.
narrow_scope <- function(scope, waters, year = scope$year, alone = FALSE) {
  rows <- function(table) in_waters(table, scope, waters) & in_scope(table, scope, year)
  narrow <- function(table) table[rows(table), setdiff(names(table), if (alone) scope$water)]
  scope$fish <- scope$fish[rows(scope$fish), ]
  if (!inherits(scope$rates, "error")) scope$rates <- lapply(scope$rates, narrow)
  tables <- intersect(c("samples", "effort"), names(scope))
  scope[tables] <- lapply(scope[tables], narrow)
  replace(scope, c("year", "water"), list(year, if (!alone) scope$water))
}

# What the topics need to know of one species.
species_data <- function(species, scope) {
  fish <- scope$fish[scope$fish$species %in% species, ]
  gear <- varying_columns(fish, scope$gear)
  raised <- hear(with_lengths(fish))$value
  # Fits take each fish to be at the middle of its length group.
  exact <- function(fish) replace(fish, "length", list(middle_lengths(fish)))
  keyed <- hear(with_aged_fish(raised))
  if (inherits(keyed$value, "error")) stop(keyed$value)
  at <- match(species, scope$present)
  own <- list(
    fish = fish, raised = raised, exact = exact(fish), keyed = exact(keyed$value), gear = gear,
    species = species, water = if (length(scope$water) > 0) scope$water, rates = scope$rates,
    sizes = scope$classes[[at]], standard = scope$weights[[at]], year = scope$year,
    large = any(middle_lengths(fish) >= 400, na.rm = TRUE), width = scope$width,
    cautions = caution_rows(keyed$heard, species, "overview")
  )
  lately <- in_year(own)$raised
  if (length(gear) > 0 && nrow(lately) > 0) own$main_gears <- main_gears(lately, own$water, gear)
  own
}

# The same, for the fish of one year. A table of ages that gives no year serves them all.
in_year <- function(own, year = own$year) {
  for (name in if (!is.null(year)) intersect(c("fish", "raised", "exact", "keyed"), names(own))) {
    fish <- own[[name]]
    own[[name]] <- fish[fish$year %in% year | is.na(fish$year) & !in_catch(fish), ]
  }
  own
}

in_main_gear <- function(table, own) {
  key <- function(table) do.call(paste, unname(as.list(table)[c(own$water, own$gear)]))
  if (length(own$gear) > 0) table[key(table) %in% key(own$main_gears), ] else table
}
