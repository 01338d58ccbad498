# Parameters that are worked out, or left at a default, until a user names them.

# Adds those of `names` to the table, at the values that they have had.
with_named_defaults <- function(model, names) {
  for (name in setdiff(names, model$parameters$name)) {
    for (place in readings(model, name)) {
      keys <- place_keys(model, place)
      for (key in keys) model <- with_unlisted(model, key, place$key)
      if (is.null(place$pool) && length(keys) == length(model$pools)) {
        model <- with_unused_move(model, keys[1], place$key)
      }
    }
  }
  model
}

# `name` has no pool or species. It is only compared with those that could be added.
with_unlisted <- function(model, key, name) {
  species <- model$species[[key]]
  if (!is.null(species$males)) model <- with_male_copy(model, key, name)
  fisheries <- names(species$fisheries)
  fishery <- Find(function(own) name == paste0(fishery_prefix(own), "end"), fisheries)
  rivals <- setdiff(model_species(model), species$name)
  rival <- Find(function(own) name == effect_key(own, species$name, "growth"), rivals)
  if (!is.null(rival) && !effect_name(rival, species, "growth") %in% model$parameters$name) {
    row <- parameter(c("competition", "growth"), 0, "kg per kg", "nonnegative", "default")
    return(add_parameters(model, key, list(row), from = rival))
  }
  stocking <- sprintf("stock.%s", names(stock_defaults))
  if (is.null(fishery) && !name %in% c("classes", "start.abundance", stocking)) {
    return(model)
  }
  p <- member_values(model_values(model), species)
  row <- if (!is.null(p[[name]])) {
    NULL
  } else if (!is.null(fishery)) {
    parameter(c("harvest", "end"), Inf, "year", "last", "default")
  } else if (name == "classes" && !is.null(p[["females"]])) {
    parameter(name, count_classes(species, p), "classes", "several", "default")
  } else if (name == "start.abundance") {
    start_parameter(life_cycle(species, p)$start_abundance, "default")
  } else if (name %in% stocking && !is.null(p[["stock.success"]])) {
    term <- names(stock_defaults)[stocking == name]
    stock_parameter(term, stock_defaults[[term]], "default")
  }
  add_parameters(model, key, list(row), fishery = fishery %||% "")
}

# A move that no fish makes yet.
with_unused_move <- function(model, key, name) {
  table <- model$parameters
  if (any(table$key == name & table$species == model$species[[key]]$name)) {
    return(model)
  }
  for (part in c("moves", "drift")) {
    for (from in model$pools) {
      to <- setdiff(model$pools[move_key(part, from, model$pools) == name], from)
      if (length(to) == 0) next
      row <- parameter(part, 0, "probability", "probability")
      return(add_moves(model, key, list(row), from, to))
    }
  }
  model
}
