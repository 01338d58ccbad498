#' Couple species that compete
#'
#' Joins any number of models, of length or of age, each with its own classes.
#'
#' Each species can act on each other in three ways, all zero unless set:
#'
#' * `carp_on_shad.recruits`: shad recruitment is multiplied by
#'   `exp(-value * density)`, with the carp's age-0 density in thousands.
#' * `carp_on_shad.survival`: the survival of older shad is multiplied by
#'   `exp(-value * biomass)`, with the carp's biomass in kg.
#' * `carp_on_shad.growth`: each kg of carp slows the shad's growth as much as this
#'   many kg of shad would. The shad need a gain from [crowd_growth()].
#'
#' A species' effect on itself is its own `crowding.recruits` and
#' `crowding.survival`. Its starting fish appear in the year `carp.arrival`,
#' which is 0 unless set.
#'
#' For a species with a [stock-recruit curve][beverton_holt], its density is its
#' spawners in thousands, in whatever unit that curve counts them. The pressure
#' of others on its recruits is added to its own, inside that curve.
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
