# Which fish the Lake view is about: their water, species, gear and years.

# The species starts as the one that Survey shows, or else as the one with most aged fish.
lake_menus <- function(fish, settings) {
  water <- new_menu("Water", survey_contents(fish)$waters, settings$water)
  column <- attr(fish, "design")$water
  species <- as.character(survey_contents(fish, of_water(fish, column, water$chosen))$species)
  aged <- function(table) {
    own <- take_rows(table[c("species", "count")], which(
      !is.na(table$age) & of_water(table, column, water$chosen)
    ))
    vapply(species, function(one) sum(own$count[own$species %in% one]), 0)
  }
  counts <- aged(fish) + aged(attr(fish, "ages")$fish)
  names(species) <- sprintf("%s (%s aged)", species, whole(counts))
  start <- c(intersect(settings$species, species), species[order(-counts)])[1]
  list(water = water, lake_species = new_menu("Species", species, settings$lake_species, start))
}

of_water <- function(table, column, water) {
  if (is.null(water)) TRUE else label_text(table[[column]]) %in% water
}

# The menus that belong to the one species and water that were `chosen`.
own_lake_menus <- function(fish, chosen, settings) {
  rows <- of_water(fish, attr(fish, "design")$water, chosen$water)
  known <- survey_contents(fish, rows & fish$species %in% chosen$lake_species)
  menu <- function(name, title, blank, choices) {
    new_menu(title, c(setNames("", blank), choices), settings[[name]])
  }
  first <- menu("first_year", "From the year", "The first with ages", known$years)
  later <- known$years[known$years >= first$chosen]
  list(
    lake_gear = menu("lake_gear", "Gear", "The one that caught most", known$gears),
    first_year = first, last_year = menu("last_year", "To the year", "The last with ages", later)
  )
}

# The arguments of fit_lake() that say which fish.
lake_choice <- function(fish, menus, settings) {
  chosen <- lapply(menus, function(menu) setdiff(menu$chosen, c("", NA)))
  years <- as.double(setdiff(menus$last_year$choices, ""))
  list(
    species = c(chosen$lake_species, unnamed_species(fish, settings)),
    water = if (length(menus$water$choices) > 1) chosen$water, gear = chosen$lake_gear,
    years = if (length(c(chosen$first_year, chosen$last_year)) > 0) {
      years[years <= min(as.double(chosen$last_year), Inf)]
    }
  )
}
