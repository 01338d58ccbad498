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
#' give `age0_survival` as a number, which holds it from then on. Give `"balanced"` to go back.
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
  before <- model <- check_model(object)
  changes <- named_changes(rlang::list2(...))
  numbers <- list()
  replaced <- character()
  # Whole parts go first, so that their own numbers can be set in the same call.
  for (i in seq_along(changes)) {
    rebuilt <- change_structure(model, names(changes)[i], changes[[i]])
    if (is.null(rebuilt)) {
      numbers <- c(numbers, changes[i])
      next
    }
    model <- rebuilt
    parts <- split_name(model, names(changes)[i])
    replaced <- c(replaced, full_names(model, parts$keys, parts$rest))
  }
  model <- with_named_defaults(model, names(numbers))
  values <- spread_values(model, numbers, "update()", function(x, kind, name) {
    structure(check_number(x, kind, name), source = source_of(x))
  })
  model <- set_values(model, values, vapply(values, source_of, ""))
  model <- validate_model(model, c(names(values), replaced))
  # Linked pools share their classes, so a change to one may rebalance all.
  touched <- vapply(
    model$species, function(own) any(startsWith(c(names(values), replaced), own$prefix)), NA
  )
  for (key in member_keys(model, species_of(model)[touched])) {
    if (!isTRUE(model$species[[key]]$balanced)) next
    if (paste0(model$species[[key]]$prefix, "age0_survival") %in% names(values)) {
      model$species[[key]]$balanced <- FALSE
    } else {
      model <- balance(model, key)
    }
  }
  tell_rebalanced(before, model)
}

# The model with a new mesh, part or balance, or NULL if `name` asks for none.
change_structure <- function(model, name, x) {
  if (is.numeric(x) && name %in% model$parameters$name) {
    return(NULL)
  }
  parts <- split_name(model, name)
  if (parts$rest %in% c("bins", "lengths")) {
    return(change_meshes(model, parts, x))
  }
  if (is.null(parts$species) && is_a(model, "community")) {
    return(NULL)
  }
  species <- model$species[[parts$keys[1]]]
  if (parts$rest == "age0_survival" && identical(x, "balanced") && !is.null(species$balanced)) {
    check_one_source(c(age0_survival = !is.null(species$stock_recruit)))
    for (key in parts$keys) model$species[[key]]$balanced <- TRUE
  } else if (parts$rest %in% part_roles(species)) {
    for (key in parts$keys) model <- replace_part(model, key, parts$rest, x)
  } else {
    return(NULL)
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

change_meshes <- function(model, parts, x) {
  keys <- Filter(function(key) !is.null(model$species[[key]]$mesh), parts$keys)
  if (length(keys) == 0) {
    return(NULL)
  }
  if (!is.null(parts$pool)) fail("{.arg {parts$rest}} must be the same in every pool.")
  for (key in keys) {
    species <- model$species[[key]]
    settings <- list(lengths = c(species$mesh$lower, species$mesh$upper), bins = species$mesh$bins)
    settings[parts$rest] <- list(x)
    mesh <- model$species[[key]]$mesh <- new_mesh(settings$lengths, settings$bins)
    if (is.null(species$start)) next
    model$species[[key]]$start <- lengths_on_mesh(mesh_frequency(species$mesh, species$start), mesh)
  }
  model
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
