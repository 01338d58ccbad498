#' List a model's parameters
#'
#' One set of names serves [update()][update.riverpop_model], `vary` in
#' [project()], [scan_parameters()], [fit_ipm()] and [sensitivity()].
#'
#' * A vital rate's numbers are named after it: `growth.k`, `survival.max`.
#' * In a [community()], a member's own parameters start with its name:
#'   `carp.growth.k`. Those between two are `carp_on_shad.recruits` and
#'   `carp_on_shad.survival`.
#' * [harvest()] and [stock()] add `harvest.rate`, `stock.every` and so on. If
#'   one member alone is managed that way, its name may be left off.
#' * In [linked pools][link_pools], `upper.carp.growth.k` is one pool's value,
#'   and `carp.growth.k` every pool's. The second is listed where all agree.
#'
#' @param model A model from [ipm()], [leslie()], [community()],
#'   [link_pools()] or a preset.
#' @return A tibble: `name`, `value`, `unit`, `source`.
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
