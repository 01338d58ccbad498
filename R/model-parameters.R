#' List a model's parameters
#'
#' Shows each number in a model, with its name, unit and source. Use those names to change a
#' value with [update()][update.riverpop_model], to try many values in a `grid`, to search with
#' [find_threshold()], or to change a value from year to year with `vary` in [project()].
#'
#' Each part of a model adds its own names:
#'
#' * A curve: The rate's name, then the curve's term: `growth.linf`, `growth.k`, `weight.b`. If
#'   you give the `survival` of an [ipm()] as one number, it is `survival.value`. One number for
#'   `maturity` or `adult_survival` keeps that plain name.
#' * [beverton_holt()], [ricker()]: `stock_recruit.steepness` and `stock_recruit.unfished`, or
#'   `stock_recruit.a` and `stock_recruit.b`.
#' * [harvest()]: `harvest.rate`, `harvest.min_length`, `harvest.max_length`, `harvest.slot_min`,
#'   `harvest.slot_max`, `harvest.release_mortality`, `harvest.start`, `harvest.end`,
#'   `harvest.quota`.
#' * Its `selectivity`: For a [dome_curve()], `harvest.selectivity.mode` and
#'   `harvest.selectivity.spread`.
#' * [bag_limit()]: `harvest.bag.limit`, `harvest.bag.per_trip` or `harvest.bag.trips`,
#'   `harvest.bag.dispersion`.
#' * [harvest_rule()]: `harvest.quota.share`, `harvest.quota.floor`, `harvest.quota.error`,
#'   `harvest.quota.every`.
#' * [stock()]: `stock.number`, `stock.every` or `stock.after`, `stock.success`, `stock.start`,
#'   `stock.survival`, `stock.crowded`, `stock.sd`, `stock.cost`, `stock.age`,
#'   `stock.length.mean`, `stock.length.sd`.
#' * [crowd_growth()]: `crowding.growth` (the gain), `crowding.growth_biomass` (the biomass at
#'   which growth is as measured).
#' * [add_males()]: `males.share`, and each of their own rates, as in `males.growth.linf`.
#' * [community()]: `carp_on_shad.recruits`, `carp_on_shad.survival`, `carp_on_shad.growth`,
#'   `carp.arrival`.
#' * [link_pools()], [barrier()]: `carp.moves.lower_to_upper`, `carp.drift.upper_to_lower`,
#'   `carp.barrier.lower_to_upper`.
#'
#' Some, such as `harvest.end` and `stock.survival`, are listed only once they have been set.
#'
#' Where there are several fisheries, species or pools, the name says which it belongs to:
#'
#' * A fishery named `"nets"` has `harvest.nets.rate`, `harvest.nets.quota` and so on.
#' * In a [community()], a species' name comes first: `carp.growth.k`, `carp.harvest.rate`. If
#'   only one species is fished or stocked, you may leave its name off those settings.
#' * In [linked pools][link_pools], `upper.carp.growth.k` is one pool's value, and
#'   `carp.growth.k` sets every pool's. The shorter name is listed only if all pools have the same
#'   value.
#'
#' @param model A model from [ipm()], [leslie()], [community()] or [link_pools()], or a
#'   published one such as [gizzard_shad()].
#' @return A table with a row for each parameter: its `name`, `value`, `unit` and `source`.
#'
#'   Further columns give the parts of the name, for filtering: `pool`, `species`, `sex`, `part`,
#'   `fishery` and `term`. They are `NA` where they do not apply. For a move or a barrier, `from`
#'   and `to` are its two pools. For competition, `from` is the competitor, and `species` is the
#'   one that it harms.
#' @examples
#' parameters(gizzard_shad())
#' subset(parameters(shad_carp()), species == "carp" & part == "growth")
#' @export
parameters <- function(model) {
  model <- check_model(model)
  table <- parameter_table(list(river_parameters(model), model$parameters))
  labels <- table[c("pool", "species", "sex", "part", "fishery", "term", "from", "to")]
  labels <- lapply(labels, function(label) replace(label, label == "", NA))
  plain_table(c(table[c("name", "value", "unit", "source")], labels))
}

# Every model has the same two parts: `species`, the structure of each member,
# and `parameters`, one flat table of all its numbers. A member is one species in
# one pool. Linked pools add their names, as `pools`.
#
# Besides the columns that users see, with "" for NA, the table has each row's `kind`, which
# names its domain; its `setting`, which is its part and term; and its `key`, which is its name
# less any pool and species.
new_model <- function(species, rows, class) {
  model <- new_object(list(species = setNames(list(species), species$name)), c(class, "model"))
  add_parameters(model, species$name, rows)
}

check_model <- function(model, arg = caller_arg(model)) {
  if (!missing(model) && is_a(model, "lake")) {
    fail("{.arg {arg}} is a fitted lake: give its {.code $model}, and perhaps its {.code $draws}.")
  }
  check_object(model, "model", "ipm(), community(), leslie() or a preset", arg)
  if (attr(model, "format_version") < format_version) migrate_model(model, arg) else model
}

# The model that a result holds, which may have been saved in an older format.
stored_model <- function(model) {
  suppressWarnings(check_model(model), classes = "riverpop_saved_warning")
}

# One row, which belongs to no member yet. `setting` is its part, and then any term. Its `unit`
# decides how the gate doubts it: see R/model-units.R.
parameter <- function(setting, value, unit, kind, source = "user", arg = name) {
  name <- if (length(setting) == 1) setting else sprintf("%s.%s", setting[1], setting[2])
  list(
    name = name, value = check_number(value, kind, arg), unit = unit, source = source, kind = kind,
    setting = name, part = setting[1], term = c(setting, "")[2]
  )
}

# Joins rows, or whole tables, skipping any that are NULL. It keeps every column,
# as the search terms of fit_series() have others.
parameter_table <- function(rows) {
  cells <- do.call(rbind, unname(rows))
  lapply(setNames(nm = colnames(cells)), function(field) {
    unlist(cells[, field], use.names = FALSE)
  })
}

# These `rows` for each of the members with these `keys`. `...` gives their other labels.
owned_rows <- function(model, keys, rows, ...) {
  table <- parameter_table(rows)
  size <- length(table$value)
  members <- model$species[keys]
  each <- function(field) {
    rep(vapply(members, function(own) own[[field]] %||% "", "", USE.NAMES = FALSE), each = size)
  }
  labels <- list(
    pool = each("pool"), species = each("name"), sex = "", fishery = "", from = "", to = ""
  )
  labels[...names()] <- list(...)
  named_rows(model, lapply(c(table, labels), rep_len, size * length(keys)))
}

named_rows <- function(model, table) {
  table$key <- parameter_keys(table)
  table$name <- parameter_names(model, table)
  table
}

add_parameters <- function(model, keys, rows, ...) {
  if (sum(lengths(rows)) == 0) {
    return(model)
  }
  added <- owned_rows(model, keys, rows, ...)
  model$parameters <- if (is.null(model$parameters)) added else Map(c, model$parameters, added)
  check_distinct_names(model)
}

# Replaces these members' parameters that are about `what`, but for any to `keep`, with `rows`.
replace_settings <- function(model, keys, what, rows, keep = NULL, sex = "", fishery = "") {
  table <- model$parameters
  old <- is_own(table, model$species[keys]) & is_about(table, what) & !is_about(table, keep) &
    table$sex == sex & table$fishery == fishery
  model$parameters <- take_rows(table, !old)
  add_parameters(model, keys, rows, sex = sex, fishery = fishery)
}

without_parameters <- function(model, what) {
  model$parameters <- take_rows(model$parameters, !is_about(model$parameters, what))
  model
}

# Which rows are about `what`: parts such as "growth", or settings such as "growth.k".
is_about <- function(table, what) {
  match(table$part, what, 0L) + match(table$setting, what, 0L) > 0L
}

has_part <- function(model, what, members = NULL) {
  about <- is_about(model$parameters, what)
  any(if (is.null(members)) about else about & is_own(model$parameters, members))
}

# Which rows hold for these members, leaving out those that link them to others.
is_own <- function(table, members) {
  table$species %in% vapply(members, `[[`, "", "name") & table$from == "" &
    table$pool %in% c("", unlist(lapply(members, `[[`, "pool")))
}

# For each of the `rows`, the name of this `setting` in the same fishery, move or member, or NA.
beside <- function(table, rows, setting) {
  others <- which(table$setting == setting)
  labels <- table[c("pool", "species", "sex", "fishery", "from", "to")]
  holder <- do.call(paste, c(take_rows(labels, c(rows, others)), sep = "\n"))
  table$name[others][match(holder[seq_along(rows)], holder[-seq_along(rows)])]
}

rows_named <- function(model, names) {
  take_rows(model$parameters, match(names, model$parameters$name))
}

with_sources <- function(model, sources) {
  if (is.null(sources)) {
    return(model)
  }
  if (!rlang::is_named(check_strings(sources))) {
    fail("{.arg sources} must be named by parameter, such as {.val growth.k}.")
  }
  rows <- parameter_rows(model, names(sources), "sources")
  model$parameters$source[rows] <- sources
  model
}

# Sets values that are already checked and have their full names.
set_values <- function(model, values, source = "user") {
  rows <- match(names(values), model$parameters$name)
  model$parameters$value[rows] <- as.double(unlist(values))
  model$parameters$source[rows] <- source
  model
}
