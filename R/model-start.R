# Starts a model from the user's own fish, in place of its default start. The
# copy is for one call: it is never returned, as update() could not keep it true.

with_start <- function(model, start) {
  if (is.null(start)) {
    return(model)
  }
  if (is_a(start, "run")) {
    return(continue_run(model, start))
  }
  if (is.data.frame(start) || !is.list(start)) {
    if (length(model$species) > 1) {
      fail("{.arg start} must be a list named by species: {.val {names(model$species)}}.")
    }
    start <- setNames(list(start), names(model$species))
  }
  for (name in check_choices(names(start), names(model$species), "names(start)")) {
    model <- set_start(model, name, start[[name]])
  }
  model
}

# Members that the run did not have, or that had not arrived, keep their start.
continue_run <- function(model, run) {
  shared <- intersect(names(model$species), names(run$states))
  if (length(shared) == 0 || is_a(model, "leslie") != is_a(run$model, "leslie")) {
    fail("{.arg start} must be a run of the same species and kind of model.")
  }
  for (name in shared) {
    earlier <- run$model$species[[name]]
    if (all(run$states[[name]] == 0)) next
    fish <- run$states[[name]][, run$years + 1]
    if (!is.null(earlier$mesh) && !identical(earlier$mesh, model$species[[name]]$mesh)) {
      edges <- mesh_edges(earlier$mesh)
      fish <- data.frame(lower = edges[-length(edges)], upper = edges[-1], count = fish)
    }
    model <- set_start(model, name, fish)
    if (is_a(model, "community")) {
      model <- set_values(model, setNames(list(0), paste0(name, ".arrival")))
    }
  }
  model
}

set_start <- function(model, name, start) {
  species <- model$species[[name]]
  by_age <- is_a(model, "leslie")
  size <- if (by_age) life_table(model)$classes else species$mesh$bins
  if (is.data.frame(start) && !by_age) start <- lengths_on_mesh(start, species$mesh)
  if (!is.numeric(start) || length(start) != size) {
    fail(
      "{.arg start} must be a run or the fish in each of {size}
       {if (by_age) 'classes' else 'bins, or a length frequency'}, not {describe(start)}."
    )
  }
  fish <- check_numbers(start, "nonnegative")
  total <- sum(if (by_age) fish[-1] else fish)
  if (total == 0 && any(fish > 0)) {
    fail("{.arg start} must hold some fish of age 1 or older, in classes 2 and up.")
  }
  model$species[[name]]$start <- if (total > 0) fish / total else fish
  set_values(model, setNames(list(total), paste0(species$prefix, "start.abundance")))
}

lengths_on_mesh <- function(table, mesh) {
  table <- as_length_frequency(table, "start")
  if (anyDuplicated(table$lower)) {
    fail("{.arg start} must be one length frequency, but it has several groups.")
  }
  fold_onto(mesh_edges(mesh), table, "start")
}

# Spreads a length frequency over `edges`. Fish beyond them go to the end
# classes, as the model's own fish do.
fold_onto <- function(edges, table, arg) {
  spread <- function(edges) drop(class_shares(table$lower, table$upper, edges) %*% table$count)
  outside <- 1 - sum(spread(edges)) / sum(table$count)
  if (isTRUE(outside > 0.01)) {
    caution(
      "{percent(outside)} of the fish in {.arg {arg}} lie outside the model's
       {edges[1]} to {edges[length(edges)]} mm, and count in its end classes.",
      i = "To widen the mesh, use {.code update(model, lengths = )}."
    )
  }
  spread(open_ended(edges))
}
