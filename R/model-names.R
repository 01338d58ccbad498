# Dotted names, such as "upper.carp.harvest.nets.rate". They are written from the columns of the
# table of parameters, and only this file reads a user's back into rows.

dotted <- function(label) {
  paste0(label, c("", ".")[1 + nzchar(label)])
}

# What starts the names of a species' parameters, in whichever pool.
species_prefix <- function(species) {
  substring(species$prefix, nchar(dotted(species$pool %||% "")) + 1)
}

fishery_prefix <- function(name) {
  paste0("harvest.", dotted(replace(as.character(name), name == "harvest", "")))
}

move_key <- function(part, from, to) {
  paste0(part, ".", from, "_to_", to)
}

effect_key <- function(from, on, through) {
  paste0(from, "_on_", on, ".", through)
}

# The parameter for the effect of species `from` on member `on`, which acts `through` "recruits",
# "survival" or "growth".
effect_name <- function(from, on, through) {
  if (from == on$name) {
    paste0(on$prefix, "crowding.", through)
  } else {
    paste0(dotted(on$pool %||% ""), effect_key(from, on$name, through))
  }
}

# What a row is called within its fishery.
fishery_keys <- function(table, rows) {
  ifelse(table$part[rows] == "harvest", table$term[rows], table$setting[rows])
}

# Each row's name, less its pool and species.
parameter_keys <- function(table) {
  key <- table$setting
  if (any(own <- table$fishery != "")) {
    key[own] <- paste0(fishery_prefix(table$fishery[own]), fishery_keys(table, own))
  }
  if (any(own <- table$part == "competition")) {
    key[own] <- effect_key(table$from, table$species, table$term)[own]
  }
  if (any(own <- table$to != "")) {
    move <- move_key(table$part, table$from, table$to)
    key[own] <- ifelse(table$term == "", move, paste0(move, ".", table$term))[own]
  }
  if (any(own <- table$sex == "male")) key[own] <- paste0("males.", key[own])
  key
}

parameter_names <- function(model, table = model$parameters, pool = table$pool) {
  shown <- species_prefix(model$species[[1]]) != "" & table$part != "competition"
  paste0(dotted(pool), dotted(replace(table$species, !shown, "")), table$key)
}

# For each row, the name that sets it in every pool, or NA.
pooled_names <- function(model) {
  replace(parameter_names(model, pool = ""), model$parameters$pool == "", NA)
}

# Any word may be a label, but no name may then mean two things.
check_distinct_names <- function(model) {
  names <- model$parameters$name
  if (!is.null(model$pools)) {
    table <- model$parameters
    first <- table$pool != "" & !duplicated(group_index(table[c("species", "key", "fishery")]))
    names <- c(names, parameter_names(model, take_rows(table, first), ""))
  }
  if (anyDuplicated(names)) {
    fail(
      "Two parameters would both be called {.field {names[anyDuplicated(names)]}}.",
      i = "Give one of the pools, species or fisheries in that name another."
    )
  }
  model
}

is_word <- function(name) grepl("^[[:alpha:]][[:alnum:]_]*$", name)

is_dotted <- function(name) grepl(".", name, fixed = TRUE)

# Each way to read a name: the `pool` and `species` that it may start with, and the `key` after.
readings <- function(model, name) {
  peel <- function(place, field, labels) {
    found <- lapply(labels[startsWith(place$key, paste0(labels, "."))], function(label) {
      replace(place, c(field, "key"), list(label, substring(place$key, nchar(label) + 2)))
    })
    c(found, list(place))
  }
  pooled <- peel(list(key = name), "pool", model$pools)
  unlist(lapply(pooled, peel, "species", model_species(model)), recursive = FALSE)
}

# The members that a reading is about.
place_keys <- function(model, place) {
  member_keys(model, place$species %||% model_species(model), place$pool %||% model$pools)
}

# The reading of `name` whose key is one of these, or NULL.
place_of <- function(model, name, keys) {
  Find(function(place) place$key %in% keys, readings(model, name))
}

# These may leave out their species, if only one has them.
unowned_parts <- c(
  "harvest", "selectivity", "quota", "bag", "stock", "barrier", "moves", "drift", "mobility",
  "competition"
)

# The reading of `name` that has `rows` in the table, or NULL.
read_name <- function(model, name) {
  table <- model$parameters
  found <- NULL
  for (place in readings(model, name)) {
    rows <- which(table$key == place$key)
    for (field in intersect(c("pool", "species"), names(place))) {
      rows <- rows[table[[field]][rows] == place[[field]]]
    }
    owned <- !is.null(place$species) || species_prefix(model$species[[1]]) == "" ||
      all(table$part[rows] %in% unowned_parts)
    if (!owned || length(unique(table$species[rows])) != 1) next
    if (is.null(found) || name %in% table$name[rows]) found <- c(place, list(rows = rows))
  }
  found
}

parameter_matches <- function(model, name) {
  as.integer(read_name(model, name)$rows)
}

# For each name, its rows. Where names overlap, the narrower one keeps the row.
resolve_parameters <- function(model, names, arg) {
  known <- model$parameters$name
  rows <- as.list(match(names, known))
  if (!anyNA(rows) && !anyDuplicated(names)) {
    return(rows)
  }
  for (i in which(is.na(rows))) {
    rows[[i]] <- parameter_matches(model, names[i])
    if (length(rows[[i]]) == 0) {
      fail(
        "{.arg {arg}} names {.val {names[i]}}, which is not a parameter of this model.",
        unknown_parameter_hint(model, names[i])
      )
    }
  }
  twice <- anyDuplicated(rows)
  if (twice > 0) fail("{.arg {arg}} names {.val {known[rows[[twice]][1]]}} twice.")
  single <- unlist(rows[lengths(rows) == 1])
  lapply(
    rows, function(own) if (length(own) == 1 || all(own %in% single)) own else setdiff(own, single)
  )
}

# One row for each name, to look up its unit or domain.
parameter_rows <- function(model, names, arg) {
  vapply(resolve_parameters(model, names, arg), `[`, 0L, 1)
}

# What would give a model the parameters whose names match.
unset_hints <- list(
  harvest = c("(^|\\.)harvest\\.", "Call {.fn harvest} on the model first."),
  stock = c("(^|\\.)stock\\.", "Call {.fn stock} on the model first."),
  males = c("(^|\\.)males\\.", "Call {.fn add_males} on the model first."),
  barrier = c("(^|\\.)barrier\\.", "Call {.fn barrier} on the model first."),
  quota = c("\\.quota$", "Give the model a quota, with {.code harvest(quota = )}, first."),
  quota.share = c(
    "\\.quota\\.", "Give the model a rule, with {.code harvest(quota = harvest_rule())}, first."
  ),
  bag = c("\\.bag\\.", "Give the model a bag, with {.code harvest(bag = bag_limit())}, first."),
  crowding.growth = c("crowding\\.growth", "Give the model a gain, with {.fn crowd_growth}, first.")
)

unknown_parameter_hint <- function(model, name) {
  for (part in names(unset_hints)) {
    if (grepl(unset_hints[[part]][1], name) && !has_part(model, part)) {
      return(c(i = unset_hints[[part]][2]))
    }
  }
  if (!is.null(place_of(model, name, recruitment_settings)) && has_part(model, "stock_recruit")) {
    return(c(i = "Its {.arg stock_recruit} curve covers that: they are two sources for one rate."))
  }
  suggest(name, parameters(model)$name)
}

# Checks values with `check(value, kind, name)`, and returns them under the full
# name of every parameter that they set.
spread_values <- function(model, values, arg, check) {
  rows <- resolve_parameters(model, names(values), arg)
  kinds <- model$parameters$kind[vapply(rows, `[`, 0L, 1)]
  checked <- Map(check, values, kinds, names(values))
  checked <- setNames(rep(checked, lengths(rows)), model$parameters$name[unlist(rows)])
  last <- rep(lengths(rows), lengths(rows)) > 1
  checked[!(last & names(checked) %in% names(checked)[!last])]
}

check_parameter_columns <- function(model, columns, arg) {
  if (length(columns) == 0) {
    fail("{.arg {arg}} needs a column named after a parameter.", i = "{.fn parameters} lists them.")
  }
  spread_values(model, columns, arg, function(column, kind, name) {
    check_numbers(column, kind, paste0(arg, "$", name), "row")
  })
}
