#' Join species that compete
#'
#' Puts several species in one water, so that you can ask what an invader does to a native, or
#' what removing one does for the other. Each keeps its own model, of lengths or of ages.
#'
#' The species ignore each other until you set their competition. With species named `carp`
#' and `shad`, the carp can harm the shad in three ways, and the shad the carp likewise:
#'
#' * `carp_on_shad.recruits`: Fewer young survive. Recruits are multiplied by `exp(-value *
#'   density)`, where density is the age-0 carp in thousands. At 0.01, each 1,000 cost about 1%.
#' * `carp_on_shad.survival`: Fewer older fish survive. Survival is multiplied by `exp(-value *
#'   biomass)`, with the carp's biomass in kg.
#' * `carp_on_shad.growth`: Growth slows. Each kg of carp counts as this many kg of shad. The shad
#'   need a gain from [crowd_growth()].
#'
#' A species' effect on itself is its own `crowding.recruits` and `crowding.survival`. To let
#' a species arrive late, set `carp.arrival` to the year in which its starting fish appear.
#'
#' A species with a [stock-recruit curve][beverton_holt] has no count of age-0 fish. Its density
#' is then its spawning stock in thousands, in whatever unit that curve uses. Its rivals add to
#' the crowding that the curve already has.
#'
#' @param ... Models from [ipm()] or [leslie()], named by species, and then any
#'   [parameters] of the community, as numbers. A species' name may hold
#'   letters, digits and underscores.
#' @return A model.
#' @examples
#' river <- community(
#'   shad = gizzard_shad("coupled"), carp = silver_carp(),
#'   carp_on_shad.recruits = 0.05, carp.arrival = 20
#' )
#' autoplot(project(river, years = 100))
#' @export
community <- function(...) {
  given <- rlang::list2(...)
  names(given) <- rlang::names2(given)
  is_setting <- grepl(".", names(given), fixed = TRUE) &
    !vapply(given, is_a, NA, "model")
  members <- name_members(given[!is_setting])
  species <- Map(function(member, name) {
    replace(member$species[[1]], c("name", "prefix"), c(name, paste0(name, ".")))
  }, members, names(members))
  own <- Map(function(member, species) {
    arrival <- parameter("arrival", 0, "year", "whole", "default")
    table <- parameter_table(list(member$parameters, arrival))
    table$name <- paste0(species$prefix, table$name)
    table
  }, members, species)
  table <- parameter_table(c(own, competition_parameters(species)))
  model <- new_model(species, table, "community")
  if (any(is_setting)) update(model, given[is_setting]) else model
}

name_members <- function(members) {
  if (length(members) == 0) {
    fail("Give at least one model, as in {.code community(perch = ipm(...))}.")
  }
  check_limit(length(members), "species", "The number of species")
  for (i in seq_along(members)) {
    arg <- if (names(members)[i] == "") paste0("..", i) else names(members)[i]
    if (is.numeric(members[[i]]) && grepl("_on_", arg)) {
      fail("{.arg {arg}} must end in {.code .recruits}, {.code .survival} or {.code .growth}.")
    }
    members[[i]] <- check_model(members[[i]], arg)
    if (is_a(members[[i]], "community") || !is.null(members[[i]]$pools)) {
      fail(
        "{.arg {arg}} must be one species in one pool.",
        i = "Join all the species in one call, and link pools afterwards."
      )
    }
    if (names(members)[i] == "") names(members)[i] <- names(members[[i]]$species)
  }
  names <- names(members)
  bad <- !grepl("^[[:alpha:]][[:alnum:]_]*$", names) | grepl("_on_", names) |
    duplicated(names)
  if (any(bad)) {
    fail(
      "{.val {names[bad][1]}} cannot name a species here.",
      i = "Give each its own name, of letters, digits and underscores, without
           {.val _on_}."
    )
  }
  members
}

competition_parameters <- function(species) {
  units <- c(recruits = "per 1,000 age-0 fish", survival = "per kg")
  rows <- list()
  for (on in species) {
    for (from in species[names(species) != on$name]) {
      rows <- c(rows, lapply(names(units), function(through) {
        name <- effect_name(from, on, through)
        parameter(name, 0, units[[through]], "nonnegative", "default")
      }))
    }
  }
  rows
}
