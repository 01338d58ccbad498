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
#'
#' @param model A model from [ipm()], [community()], [leslie()] or a preset.
#' @return A tibble: `name`, `value`, `unit`, `source`.
#' @examples
#' parameters(gizzard_shad())
#' @export
parameters <- function(model) {
  check_model(model)
  plain_table(model$parameters[c("name", "value", "unit", "source")])
}

# Every model has the same two parts: `species`, the structure of each member,
# and `parameters`, one flat table of all its numbers.
new_model <- function(species, parameters, class) {
  new_object(list(species = species, parameters = parameters), c(class, "model"))
}

check_model <- function(model, arg = caller_arg(model)) {
  check_object(model, "model", "ipm(), community(), leslie() or a preset", arg)
}

# One row of a parameter table. `kind` names its domain.
parameter <- function(name, value, unit, kind, source = "user", arg = name) {
  list(
    name = name, value = check_number(value, kind, arg), unit = unit,
    source = source, kind = kind
  )
}

# Joins rows, or whole tables, skipping any that are NULL.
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
  values <- setNames(as.list(model$parameters$value), model$parameters$name)
  values[names(changes)] <- changes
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
# `through` "recruits" or "survival".
effect_name <- function(from, on, through) {
  if (from$name == on$name) {
    paste0(on$prefix, "crowding.", through)
  } else {
    paste0(from$name, "_on_", on$name, ".", through)
  }
}

# Where the parameters that a user named stand in the table.
parameter_rows <- function(model, names, arg) {
  known <- model$parameters$name
  rows <- match(names, known)
  for (i in which(is.na(rows))) {
    owners <- which(known %in% paste0(names(model$species), ".", names[i]))
    if (length(owners) != 1 || !grepl("^(harvest|stock)\\.", names[i])) {
      fail(
        "{.arg {arg}} names {.val {names[i]}}, which is not a parameter of this
         model.",
        unknown_parameter_hint(names[i], known)
      )
    }
    rows[i] <- owners
  }
  if (anyDuplicated(rows)) {
    fail("{.arg {arg}} names {.val {known[rows[duplicated(rows)][1]]}} twice.")
  }
  rows
}

unknown_parameter_hint <- function(name, known) {
  for (verb in c("harvest", "stock")) {
    pattern <- paste0("(^|\\.)", verb, "\\.")
    if (grepl(pattern, name) && !any(grepl(pattern, known))) {
      return(c(i = paste0("Call {.fn ", verb, "} on the model first.")))
    }
  }
  suggest(name, known)
}

# Checks columns of parameter values, and returns them under their full names.
check_parameter_columns <- function(model, columns, arg) {
  if (length(columns) == 0) {
    fail(
      "{.arg {arg}} needs a column named after a parameter.",
      i = "{.fn parameters} lists them."
    )
  }
  rows <- parameter_rows(model, names(columns), arg)
  checked <- Map(function(column, name, kind) {
    check_numbers(column, kind, paste0(arg, "$", name), "row")
  }, columns, names(columns), model$parameters$kind[rows])
  setNames(checked, model$parameters$name[rows])
}

# Sets values that are already checked and have their full names.
set_values <- function(model, values, source = "user") {
  rows <- match(names(values), model$parameters$name)
  model$parameters$value[rows] <- as.double(unlist(values))
  model$parameters$source[rows] <- source
  model
}

drop_parameters <- function(model, prefix) {
  kept <- !startsWith(model$parameters$name, prefix)
  model$parameters <- take_rows(model$parameters, kept)
  model
}

# Evaluates every rate once, so that a bad one fails where it was given.
validate_model <- function(model) {
  values <- model_values(model)
  for (species in model$species) {
    check_length_limits(member_values(values, species), species$prefix)
  }
  if (is_a(model, "leslie")) life_table(model, values) else make_problem(model, values, years = 0L)
  model
}

pick_species <- function(model, species, arg = caller_arg(species)) {
  choices <- names(model$species)
  if (is.null(species) && length(choices) > 1) {
    fail("{.arg {arg}} must say which species: {.or {.val {choices}}}.")
  }
  if (is.null(species)) choices else check_choices(species, choices, arg)
}
