# Which members and parameters a user's names mean.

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

pool_prefix <- function(pool) {
  if (is.null(pool)) "" else paste0(pool, ".")
}

# What starts the names of a species' parameters, in whichever pool.
species_prefix <- function(species) {
  substring(species$prefix, nchar(pool_prefix(species$pool)) + 1)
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

# Splits any pool and species off the front of a name.
split_name <- function(model, name) {
  parts <- strsplit(name, ".", fixed = TRUE)[[1]]
  pool <- if (length(parts) > 1 && parts[1] %in% model$pools) parts[1]
  if (!is.null(pool)) parts <- parts[-1]
  species <- if (length(parts) > 1 && parts[1] %in% model_species(model)) parts[1]
  if (!is.null(species)) parts <- parts[-1]
  list(
    pool = pool, species = species, rest = paste(parts, collapse = "."),
    keys = member_keys(model, species %||% model_species(model), pool %||% model$pools)
  )
}

# The rows of the parameter table that one name stands for.
parameter_matches <- function(model, name) {
  known <- model$parameters$name
  parts <- split_name(model, name)
  places <- if (is.null(parts$pool)) c("", pool_prefix(model$pools)) else pool_prefix(parts$pool)
  owners <- unique(vapply(model$species[parts$keys], species_prefix, ""))
  if (is.null(parts$species)) {
    managed <- grepl("^(harvest|stock|barrier|moves|drift|mobility)\\.", parts$rest)
    owners <- union("", if (managed) owners)
  }
  found <- lapply(owners, function(owner) which(known %in% paste0(places, owner, parts$rest)))
  if (sum(lengths(found) > 0) == 1) unlist(found) else integer()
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

unset_hints <- c(
  "harvest.*\\.quota$" = "a quota, with {.code harvest(quota = )},",
  "harvest.*\\.quota\\." = "a rule, with {.code harvest(quota = harvest_rule())},",
  "harvest.*\\.bag\\." = "a bag, with {.code harvest(bag = bag_limit())},",
  "crowding\\.growth" = "a gain, with {.fn crowd_growth},"
)

unknown_parameter_hint <- function(model, name) {
  for (verb in c("harvest", "stock", "barrier")) {
    if (grepl(paste0("(^|\\.)", verb, "\\."), name) && !is_managed(model, verb)) {
      return(c(i = paste0("Call {.fn ", verb, "} on the model first.")))
    }
  }
  for (term in names(unset_hints)) {
    if (grepl(term, name) && !any(grepl(term, model$parameters$name))) {
      return(c(i = paste0("Give the model ", unset_hints[[term]], " first.")))
    }
  }
  replaced <- grepl("(^|\\.)(age0_survival|viability|crowding\\.recruits)$", name)
  if (replaced && any(grepl("stock_recruit.", model$parameters$name, fixed = TRUE))) {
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

# Some parameters are worked out until a user names them. This adds those of
# `names` to the table, at the values that they have had.
with_named_defaults <- function(model, names) {
  pattern <- "(classes|start\\.abundance|\\.end|_on_.*\\.growth)$|(moves|drift|stock)\\."
  for (name in setdiff(grep(pattern, names, value = TRUE), model$parameters$name)) {
    parts <- split_name(model, name)
    managed <- grepl("^(harvest|stock)\\.|_on_", parts$rest)
    if (is.null(parts$species) && is_a(model, "community") && !managed) next
    model <- with_unused_move(model, parts)
    for (species in model$species[parts$keys]) {
      p <- member_values(model_values(model), species)
      row <- if (is.null(p[[parts$rest]])) implied_parameter(species, p, parts$rest, model)
      prefix <- if (grepl("_on_", parts$rest)) pool_prefix(species$pool) else species$prefix
      if (!paste0(prefix, parts$rest) %in% model$parameters$name) {
        model <- add_parameters(model, prefix, list(row))
      }
    }
  }
  model
}

implied_parameter <- function(species, p, name, model) {
  rivals <- setdiff(model_species(model), species$name)
  if (name == "classes" && !is.null(p[["females"]])) {
    parameter(name, count_classes(species, p), "classes", "several", "default")
  } else if (name == "start.abundance") {
    parameter(name, life_cycle(species, p)$start_abundance, "fish", "nonnegative", "default")
  } else if (name %in% names(stock_defaults) && !is.null(p[["stock.success"]])) {
    stock_parameter(substring(name, 7), stock_defaults[[name]], "default")
  } else if (name %in% sprintf("%send", vapply(names(species$fisheries), fishery_prefix, ""))) {
    parameter(name, Inf, "year", "last", "default")
  } else if (name %in% sprintf("%s_on_%s.growth", rivals, species$name)) {
    parameter(name, 0, "kg per kg", "nonnegative", "default")
  }
}
