# A model as a river: each species with its pools and moves. An unlinked model
# is a river of one pool.

river_species <- function(model) {
  if (is.null(model$pools)) {
    return(lapply(model$species, list))
  }
  split(unname(model$species), factor(species_of(model), model_species(model)))
}

# A species' own values in each pool, with its mobility. Fish that move keep their
# age, so linked pools all get the most classes of any.
river_values <- function(model, name, values = model_values(model), label = no_label) {
  if (is.null(model$pools)) {
    return(lapply(model$species[name], member_values, values = values))
  }
  members <- model$species[member_keys(model, name)]
  common <- member_values(values, list(prefix = species_prefix(members[[1]])))
  p <- lapply(members, function(species) {
    c(member_values(values, species), common[startsWith(names(common), "mobility.")])
  })
  if (!any(startsWith(names(common), "moves."))) {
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
  prefix <- species_prefix(members[[1]])
  shares <- member_values(values, list(prefix = paste0(prefix, group, ".")))
  barriers <- if (group == "moves") member_values(values, list(prefix = paste0(prefix, "barrier.")))
  links <- unname(Map(function(share, name) {
    ends <- match(strsplit(name, "_to_", fixed = TRUE)[[1]], model$pools)
    list(
      from = ends[1], to = ends[2], share = share, blocked = barriers[[name]] %||% 0,
      start = barriers[[paste0(name, ".start")]] %||% 0
    )
  }, shares, names(shares)))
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
  frame <- cycle_frame(species, p, label, ...)
  by_case(frame, frame$inputs("mobility"), function(at) evaluate_rate(species, "mobility", p, at))
}

# Adds a move that a user names, if no fish makes it yet.
with_unused_move <- function(model, parts) {
  ends <- strsplit(sub("^(moves|drift)\\.", "", parts$rest), "_to_", fixed = TRUE)[[1]]
  prefix <- species_prefix(model$species[[parts$keys[1]]])
  if (length(unique(ends)) != 2 || !all(ends %in% model$pools) ||
    paste0(prefix, parts$rest) %in% model$parameters$name) {
    return(model)
  }
  add_parameters(model, prefix, list(parameter(parts$rest, 0, "probability", "probability")))
}

# For each row of the parameter table, its name without its pool, or NA.
pooled_names <- function(model) {
  names <- model$parameters$name
  ifelse(sub("\\..*", "", names) %in% model$pools, sub("^[^.]*\\.", "", names), NA_character_)
}

# The parameters that every pool has at one value, under their common names.
river_parameters <- function(model) {
  if (is.null(model$pools)) {
    return(NULL)
  }
  names <- pooled_names(model)
  kind <- group_index(list(names, model$parameters$value))
  rows <- which(!is.na(names) & !duplicated(kind) & tabulate(kind)[kind] == length(model$pools))
  if (length(rows) > 0) replace(take_rows(model$parameters, rows), "name", list(names[rows]))
}

# One pool as a model of its own, with no moves in or out.
lone_pool <- function(model, pool) {
  if (is.null(pool)) {
    return(model)
  }
  pool <- check_string(pick_pools(model, pool), "pool")
  own <- startsWith(model$parameters$name, pool_prefix(pool))
  model$parameters$name <- pooled_names(model)
  model$parameters <- take_rows(model$parameters, own)
  model$species <- lapply(model$species[member_keys(model, pools = pool)], function(species) {
    species$prefix <- species_prefix(species)
    species$pool <- species$rates$mobility <- NULL
    species
  })
  names(model$species) <- species_of(model)
  model$pools <- NULL
  model
}
