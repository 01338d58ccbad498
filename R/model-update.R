#' Change a model's parameters
#'
#' Returns a copy of a model with some values changed, and leaves the original as it was. Use
#' it to ask "what if": a higher length limit, lower survival, slower growth. [parameters()]
#' lists the names.
#'
#' @section Models of ages:
#' A [leslie()] model with no stock-recruit curve usually has its age-0 survival *balanced*:
#' set so that the unfished population holds steady. A change to growth, survival or eggs then
#' balances it again, with a message. To see what such a change does to the population's trend,
#' give `age0_survival` as a number. It then stays fixed, until you set it to `"balanced"` again.
#'
#' For a model with a stock-recruit curve, `hold` in [beverton_holt()] says what such a change
#' does to recruitment.
#'
#' @param object A model.
#' @param ... The new values, as in `growth.k = 0.3`; or one named list, named vector or
#'   one-row table of them. You can also give:
#'
#'   * a whole curve, under its argument's name, as in `maturity = logistic_curve(...)` or
#'     `stock_recruit = beverton_holt(...)`;
#'   * `bins` or `lengths`, for the length classes of an [ipm()]. In a community they change
#'     every species, and `carp.bins` or `carp.lengths` changes one;
#'   * `classes`, for the number of ages of a [leslie()] model.
#' @return A changed copy of the model.
#' @examples
#' update(gizzard_shad(), survival.inflection = 100, bins = 100)
#' update(walleye("swanson"), adult_survival = 0.5)
#' @export
update.riverpop_model <- function(object, ...) {
  model <- check_model(object)
  changes <- named_changes(rlang::list2(...))
  numbers <- list()
  replaced <- list()
  # Whole parts go first, so that their own numbers can be set in the same call.
  for (i in seq_along(changes)) {
    place <- structure_named(model, names(changes)[i], changes[[i]])
    if (is.null(place)) {
      numbers <- c(numbers, changes[i])
      next
    }
    model <- change_structure(model, place, changes[[i]])
    replaced <- c(replaced, list(whole_part(model, place$keys, place$role, place$sex)))
  }
  model <- with_named_defaults(model, names(numbers))
  values <- spread_values(model, numbers, "update()", function(x, kind, name) {
    structure(check_number(x, kind, name), source = source_of(x))
  })
  model <- set_values(model, values, vapply(values, source_of, ""))
  changed <- parameter_table(c(list(rows_named(model, names(values))), replaced))
  accept_changes(model, changed, names(values))
}

# Passes the rows that `changed` through the gate, and balances the model again, unless its age-0
# survival is among the names `given`.
accept_changes <- function(model, changed, given = NULL) {
  before <- model <- validate_model(model, changed)
  # Linked pools share their classes, so a change to one may rebalance all.
  for (key in member_keys(model, changed$species[changed$from == ""])) {
    if (!isTRUE(model$species[[key]]$balanced)) next
    if (paste0(model$species[[key]]$prefix, "age0_survival") %in% given) {
      model$species[[key]]$balanced <- FALSE
    } else {
      model <- balance(model, key)
    }
  }
  tell_rebalanced(before, model)
}

# If `name` asks for a new mesh, part or balance: its reading, with the `role`, the `sex` and the
# `keys` of those members.
structure_named <- function(model, name, x) {
  if (is.numeric(x) && name %in% model$parameters$name) {
    return(NULL)
  }
  for (place in readings(model, name)) {
    first <- model$species[[place_keys(model, place)[1]]]
    roles <- if (!is.null(first$males)) male_roles(first)
    male <- roles[sprintf("males.%s", roles) == place$key]
    place[c("role", "sex")] <- if (length(male) > 0) list(male, "male") else list(place$key, "")
    place$keys <- keys_to_change(model, place, x)
    if (length(place$keys) == 0) next
    # Beside a pool named "stock", a number for "stock.survival" is still the stocking's.
    other <- if (is.numeric(x)) read_name(with_named_defaults(model, name), name)
    if ((other$key %||% place$key) == place$key) {
      return(place)
    }
  }
}

keys_to_change <- function(model, place, x) {
  keys <- place_keys(model, place)
  if (place$key %in% c("bins", "lengths")) {
    return(intersect(keys, names(with_meshes(model))))
  }
  species <- model$species[[keys[1]]]
  balances <- identical(x, "balanced") && !is.null(species$balanced)
  if (place$role %in% c(part_roles(species), if (balances) "age0_survival") &&
    (!is.null(place$species) || !is_a(model, "community"))) {
    keys
  }
}

change_structure <- function(model, place, x) {
  for (key in place$keys) {
    if (place$key %in% c("bins", "lengths")) {
      if (!is.null(place$pool)) fail("{.arg {place$key}} must be the same in every pool.")
      model$species[[key]] <- change_mesh(model$species[[key]], setNames(list(x), place$key))
    } else if (place$key == "age0_survival") {
      check_one_source(c(age0_survival = !is.null(model$species[[key]]$stock_recruit)))
      model$species[[key]]$balanced <- TRUE
    } else {
      model <- replace_part(model, key, place$role, x, place$sex)
    }
  }
  model
}

named_changes <- function(changes) {
  if (length(changes) == 1 && !rlang::is_named(changes) &&
    !inherits(changes[[1]], c("riverpop_fit", "riverpop_rate", "riverpop_stock_recruit"))) {
    changes <- if (rlang::is_named(changes[[1]])) as.list(changes[[1]]) else changes
  }
  if (!all(nzchar(rlang::names2(changes)))) {
    fail("Name every value in {.arg ...}, as in {.code update(model, growth.k = 0.3)}.")
  }
  setNames(changes, rlang::names2(changes))
}

change_mesh <- function(species, given) {
  old <- species$mesh
  settings <- replace(list(lengths = c(old$lower, old$upper), bins = old$bins), names(given), given)
  species$mesh <- new_mesh(settings$lengths, settings$bins)
  if (!is.null(species$start)) {
    species$start <- on_other_mesh(species$start, old, species$mesh)
  }
  species
}

tell_rebalanced <- function(before, model) {
  names <- model$parameters$name[model$parameters$source == "balanced so that lambda = 1"]
  old <- unlist(model_values(before)[names])
  new <- unlist(model_values(model)[names(old)])
  moved <- which(abs(new - old) > 1e-12 * new)
  if (length(moved) > 0) {
    tell(
      "Rebalanced {.field {names(old)[moved]}} from {pretty_number(old[moved[1]])} to
       {pretty_number(new[moved[1]])}, so that lambda is 1 without harvest.",
      i = "To hold it, give {.arg age0_survival} as a number."
    )
  }
  model
}
