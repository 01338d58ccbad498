#' Join species that compete
#'
#' Puts several species in one water, so that you can ask what an invader does to a native, or
#' what removing one does for the other. Each keeps its own model, of lengths or of ages.
#'
#' The species ignore each other until you set their competition. With species named `carp`
#' and `shad`, the carp can harm the shad in three ways, and the shad the carp likewise:
#'
#' * `carp_on_shad.recruits`: Fewer young survive. Shad recruits are multiplied by
#'   `exp(-value * density)`, where density is the age-0 carp in thousands. At 0.01, every 1,000
#'   age-0 carp lower shad recruitment by about 1%.
#' * `carp_on_shad.survival`: Fewer older fish survive. Shad survival is multiplied by
#'   `exp(-value * biomass)`, with the carp's biomass in kg.
#' * `carp_on_shad.growth`: Growth slows. Each kg of carp slows the shad's growth as much as this
#'   many kg of shad would. The shad must first have density-dependent growth, from
#'   [crowd_growth()].
#'
#' A species' effect on itself is its own `crowding.recruits` and `crowding.survival`. To let a
#' species arrive late, set `carp.arrival` to the year in which its starting fish appear.
#'
#' A species with a [stock-recruit curve][beverton_holt] has no count of age-0 fish. Its density
#' is then its spawning stock in thousands, in the unit that the curve uses: eggs, kg or fish.
#' When such a species is the one harmed, `value * density` is added to the term `b * S` of its
#' curve. So Beverton-Holt recruits become `a * S / (1 + b * S + value * density)`.
#'
#' @param ... Models from [ipm()] or [leslie()], named by species, and then any
#'   [parameters] of the community, as numbers. A species' name may hold
#'   letters, digits and underscores.
#' @return A model.
#' @references
#' Peirce, Sandland, Schumann, Thompson and Erickson (2023). Using a coupled integral projection
#' model to investigate interspecific competition during an invasion.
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
  is_setting <- is_dotted(names(given)) & !vapply(given, is_a, NA, "model")
  members <- name_members(given[!is_setting])
  species <- Map(function(member, name) {
    replace(member$species[[1]], c("name", "prefix"), c(name, dotted(name)))
  }, members, names(members))
  model <- new_object(list(species = species), c("community", "model"))
  arrival <- parameter("arrival", 0, "year", "whole", "default")
  model$parameters <- named_rows(model, parameter_table(Map(function(member, name) {
    member$parameters$species[] <- name
    parameter_table(list(member$parameters, owned_rows(model, name, list(arrival))))
  }, members, names(members))))
  model <- with_competition(model)
  if (any(is_setting)) update(model, given[is_setting]) else model
}

name_members <- function(members) {
  if (length(members) == 0) {
    fail("Give at least one model, as in {.code community(perch = ipm(...))}.")
  }
  check_limit(length(members), "species", "The number of species")
  pairs <- outer(names(members), names(members), paste, sep = "_on_")
  for (i in seq_along(members)) {
    arg <- if (names(members)[i] == "") paste0("..", i) else names(members)[i]
    if (is.numeric(members[[i]]) && arg %in% pairs) {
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
  bad <- !is_word(names) | duplicated(names)
  if (any(bad)) {
    fail(
      "{.val {names[bad][1]}} cannot name a species here.",
      i = "Give each its own name, of letters, digits and underscores."
    )
  }
  members
}

with_competition <- function(model) {
  rows <- list(
    parameter(c("competition", "recruits"), 0, "per 1,000 age-0 fish", "nonnegative", "default"),
    parameter(c("competition", "survival"), 0, "per kg", "nonnegative", "default")
  )
  names <- names(model$species)
  rivals <- unlist(lapply(names, setdiff, x = names))
  keys <- rep(names, each = length(names) - 1)
  if (length(keys) == 0) model else add_parameters(model, keys, rows, from = rep(rivals, each = 2))
}
