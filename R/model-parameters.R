#' List a model's parameters
#'
#' Shows each number in a model, with its name, unit and source. Use those names to change a
#' value with [update()][update.riverpop_model], to try many values in a `grid`, to search with
#' [find_threshold()], or to change a value from year to year with `vary` in [project()].
#'
#' * A curve: The rate, then the curve's own term: `growth.linf`, `growth.k`, `weight.b`. A rate
#'   of an [ipm()] that is one number is `survival.value`.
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
#' * [community()]: `carp_on_shad.recruits`, `carp_on_shad.survival`, `carp_on_shad.growth`,
#'   `carp.arrival`.
#' * [link_pools()], [barrier()]: `carp.moves.lower_to_upper`, `carp.drift.upper_to_lower`,
#'   `carp.barrier.lower_to_upper`.
#'
#' Some, such as `harvest.end` and `stock.survival`, are listed only once they have been set.
#'
#' A name grows to say which fishery, species or pool it belongs to:
#'
#' * A fishery named `"nets"` has `harvest.nets.rate`, `harvest.nets.quota` and so on.
#' * In a [community()], a species' name comes first: `carp.growth.k`, `carp.harvest.rate`. If
#'   only one species is fished or stocked, you may leave its name off those settings.
#' * In [linked pools][link_pools], `upper.carp.growth.k` is one pool's value, and
#'   `carp.growth.k` sets every pool's. The second is listed where all pools agree.
#'
#' @param model A model from [ipm()], [leslie()], [community()] or [link_pools()], or a
#'   published one such as [gizzard_shad()].
#' @return A table with a row for each parameter: its `name`, `value`, `unit` and `source`.
#' @examples
#' parameters(gizzard_shad())
#' @export
parameters <- function(model) {
  model <- check_model(model)
  table <- parameter_table(list(river_parameters(model), model$parameters))
  plain_table(table[c("name", "value", "unit", "source")])
}

# Every model has the same two parts: `species`, the structure of each member,
# and `parameters`, one flat table of all its numbers. A member is one species in
# one pool. Linked pools add their names, as `pools`.
new_model <- function(species, parameters, class) {
  new_object(list(species = species, parameters = parameters), c(class, "model"))
}

check_model <- function(model, arg = caller_arg(model)) {
  check_object(model, "model", "ipm(), community(), leslie() or a preset", arg)
  if (attr(model, "format_version") < format_version) migrate_model(model, arg) else model
}

# One row of a parameter table. `kind` names its domain.
parameter <- function(name, value, unit, kind, source = "user", arg = name) {
  list(
    name = name, value = check_number(value, kind, arg), unit = unit,
    source = source, kind = kind
  )
}

# Joins rows, or whole tables, skipping any that are NULL. It keeps every column,
# as the search terms of fit_series() have more.
parameter_table <- function(rows) {
  cells <- do.call(rbind, unname(rows))
  lapply(setNames(nm = colnames(cells)), function(field) {
    unlist(cells[, field], use.names = FALSE)
  })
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

# The model's values as a named list, with `changes` (single or by case) applied.
model_values <- function(model, changes = list()) {
  table <- model$parameters
  values <- `names<-`(as.vector(table$value, "list"), table$name)
  if (length(changes) > 0) values[names(changes)] <- changes
  values
}

# One species' own values, under the names they would have if it were alone.
member_values <- function(values, species) {
  if (species$prefix == "") {
    return(values)
  }
  own <- values[startsWith(as.character(names(values)), species$prefix)]
  setNames(own, substring(names(own), nchar(species$prefix) + 1))
}

# The parameter for the effect of species `from` on species `on`, which acts
# `through` "recruits", "survival" or "growth".
effect_name <- function(from, on, through) {
  if (from$name == on$name) {
    paste0(on$prefix, "crowding.", through)
  } else {
    paste0(pool_prefix(on$pool), from$name, "_on_", on$name, ".", through)
  }
}

# Sets values that are already checked and have their full names.
set_values <- function(model, values, source = "user") {
  rows <- match(names(values), model$parameters$name)
  model$parameters$value[rows] <- as.double(unlist(values))
  model$parameters$source[rows] <- source
  model
}

# Replaces one member's parameters whose names match `pattern` with `rows`.
replace_settings <- function(model, key, pattern, rows) {
  prefix <- model$species[[key]]$prefix
  names <- model$parameters$name
  old <- startsWith(names, prefix) &
    grepl(paste0("^", pattern), substring(names, nchar(prefix) + 1), perl = TRUE)
  model$parameters <- take_rows(model$parameters, !old)
  add_parameters(model, prefix, rows)
}

add_parameters <- function(model, prefix, rows) {
  if (length(unlist(rows)) > 0) {
    added <- parameter_table(rows)
    added$name <- paste0(prefix, added$name)
    model$parameters <- parameter_table(list(model$parameters, added))
  }
  model
}

is_managed <- function(model, verb) {
  any(grepl(managed_patterns[[verb]], model$parameters$name, perl = TRUE))
}

managed_patterns <- c(
  harvest = "(^|\\.)harvest\\.([^.]+\\.)?rate$", quota = "(^|\\.)harvest\\.([^.]+\\.)?quota($|\\.)",
  rule = "\\.quota\\.share$", stock = "(^|\\.)stock\\.success$", cost = "(^|\\.)stock\\.cost$",
  young = "(^|\\.)stock\\.crowded$", barrier = "barrier\\.", growth = "(^|\\.)crowding\\.growth$"
)

# The values once every species has arrived, all management has begun, and any
# fishery with a last year has ended.
long_run_values <- function(model, values = model_values(model)) {
  table <- model$parameters
  values[table$name[table$unit == "year" & table$kind != "last"]] <- 0
  for (end in table$name[table$kind == "last"]) {
    own <- paste0(sub("end$", "", end), c("rate", "start"))
    values[own] <- list(
      values[[own[1]]] * (values[[end]] == Inf), ifelse(values[[end]] == Inf, 0, Inf)
    )
    values[[end]] <- Inf
  }
  values
}

tell_ended <- function(model, changes = list()) {
  ends <- model_values(model, changes)[model$parameters$name[model$parameters$kind == "last"]]
  if (any(unlist(ends) < Inf)) {
    tell(
      "A fishery with a last year plays no part in the long run.",
      i = "Use {.fn project} to see its effect, or leave out {.arg end}."
    )
  }
}
