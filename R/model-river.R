# A model as a river: each species with its pools and moves. An unlinked model
# is a river of one pool.

river_species <- function(model) {
  if (is.null(model$pools)) {
    return(lapply(model$species, list))
  }
  split(unname(model$species), factor(species_of(model), model_species(model)))
}

# A species' own values in each pool. Fish that move keep their
# age, so linked pools all get the most classes of any.
river_values <- function(model, name, values = model_values(model), label = no_label) {
  if (is.null(model$pools)) {
    return(lapply(model$species[name], member_values, values = values))
  }
  members <- model$species[member_keys(model, name)]
  p <- lapply(members, member_values, values = values)
  if (!any(model$parameters$part == "moves" & model$parameters$species == name)) {
    return(p)
  }
  classes <- do.call(pmax, unname(Map(count_classes, members, p, list(label))))
  lapply(p, replace, "classes", list(as.double(classes)))
}

# A species' "moves" or "drift", as the core reads them.
river_links <- function(members, model, values, label = no_label, group = "moves") {
  if (length(members) == 1) {
    return(list())
  }
  table <- model$parameters
  rows <- which(table$part == group & table$species == members[[1]]$name)
  barriers <- lapply(c("barrier", "barrier.start"), function(setting) {
    if (group == "moves") values[beside(table, rows, setting)]
  })
  links <- lapply(seq_along(rows), function(i) {
    list(
      from = match(table$from[rows[i]], model$pools), to = match(table$to[rows[i]], model$pools),
      share = values[[rows[i]]], blocked = barriers[[1]][[i]] %||% 0,
      start = barriers[[2]][[i]] %||% 0
    )
  })
  for (from in split(links, vapply(links, `[[`, 0L, "from"))) {
    leaving <- Reduce(`+`, lapply(from, `[[`, "share"))
    if (max(leaving) > 1 + 1e-8) {
      fail(
        "The {.arg {group}} of {members[[1]]$name} from {.val {model$pools[from[[1]]$from]}} must
         sum to 1 or less, not {pretty_number(max(leaving))}{label(which.max(leaving))}."
      )
    }
  }
  links
}

# Mobility by class, or NULL. `p` comes from river_values().
member_mobility <- function(species, p, label = no_label, ...) {
  if (is.null(species$rates$mobility)) {
    return(NULL)
  }
  by_sex(cycle_frame(species, p, label, ...), function(frame) rate_by_class(frame, "mobility"))
}

# The parameters that every pool has at one value, under their common names.
river_parameters <- function(model) {
  if (is.null(model$pools)) {
    return(NULL)
  }
  names <- pooled_names(model)
  kind <- group_index(list(names, model$parameters$value))
  rows <- which(!is.na(names) & !duplicated(kind) & tabulate(kind)[kind] == length(model$pools))
  table <- take_rows(model$parameters, rows)
  table$pool[] <- ""
  replace(table, "name", list(names[rows]))
}

# One pool as a model of its own, with no moves in or out.
lone_pool <- function(model, pool) {
  if (is.null(pool)) {
    return(model)
  }
  pool <- check_string(pick_pools(model, pool), "pool")
  table <- take_rows(model$parameters, model$parameters$pool == pool)
  table$pool[] <- ""
  model$parameters <- named_rows(model, table)
  model$species <- lapply(model$species[member_keys(model, pools = pool)], function(species) {
    species$prefix <- species_prefix(species)
    species$pool <- species$rates$mobility <- NULL
    species
  })
  names(model$species) <- species_of(model)
  model$pools <- NULL
  model
}
