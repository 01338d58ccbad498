# The members of a model, each one species in one pool.

species_of <- function(model) {
  vapply(model$species, `[[`, "", "name", USE.NAMES = FALSE)
}

model_species <- function(model) {
  if (is.null(model$pools)) names(model$species) else unique(species_of(model))
}

# The columns that label each member's results, each row given `each` times.
member_labels <- function(model, each = 1, times = 1) {
  labels <- list(species = species_of(model))
  if (!is.null(model$pools)) labels$pool <- rep_len(model$pools, length(model$species))
  lapply(labels, rep, each = each, times = times)
}

pick_species <- function(model, species, arg = caller_arg(species)) {
  choices <- model_species(model)
  if (is.null(species) && length(choices) > 1) {
    fail("{.arg {arg}} must say which species: {.or {.val {choices}}}.")
  }
  if (is.null(species)) choices else check_choices(species, choices, arg)
}

pick_pools <- function(model, pool, arg = caller_arg(pool)) {
  if (is.null(pool)) {
    return(model$pools)
  }
  if (is.null(model$pools)) fail("{.arg {arg}} needs a model from {.fn link_pools}.")
  check_choices(pool, model$pools, arg)
}

# The names in `model$species` of these species in these pools.
member_keys <- function(model, species = model_species(model), pools = model$pools) {
  labels <- member_labels(model)
  names(model$species)[labels$species %in% species & (labels$pool %||% NA) %in% (pools %||% NA)]
}
