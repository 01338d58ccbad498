#' Change a model's parameters
#'
#' @section Leslie models:
#' If age-0 survival is balanced (see [leslie()]), a change to life history
#' rebalances it, with a message, so that the unharvested \eqn{\lambda} stays
#' at 1. Give `age0_survival` as a number to hold it from then on, or as
#' `"balanced"` to return to balancing.
#'
#' @param object A model.
#' @param ... New values, named as in [parameters()]; or one named list, named
#'   vector or one-row table of them. `bins` and `lengths` change the mesh of
#'   every species, and `carp.bins` or `carp.lengths` that of one.
#' @return A changed copy of the model.
#' @examples
#' update(gizzard_shad(), survival.inflection = 100, bins = 100)
#' update(walleye("swanson"), adult_survival = 0.5)
#' @export
update.riverpop_model <- function(object, ...) {
  model <- check_model(object)
  changes <- named_changes(rlang::list2(...))
  is_mesh <- grepl("^([^.]+\\.)?(bins|lengths)$", names(changes)) &
    !names(changes) %in% model$parameters$name & !is_a(model, "leslie")
  model <- change_meshes(model, changes[is_mesh])
  changes <- changes[!is_mesh]
  if (is_a(model, "leslie") && "age0_survival" %in% names(changes)) {
    model$species[[1]]$balanced <- identical(changes$age0_survival, "balanced")
    if (model$species[[1]]$balanced) changes$age0_survival <- NULL
  }
  rows <- parameter_rows(model, names(changes), "update()")
  values <- Map(check_number, changes, model$parameters$kind[rows], names(changes))
  model <- set_values(model, setNames(values, model$parameters$name[rows]))
  if (isTRUE(model$species[[1]]$balanced)) model <- rebalance(model)
  # Competition cannot spoil a vital rate, and presets set it on every call.
  only_multiply <- grepl("(^|\\.)(crowding|[^.]+_on_[^.]+)\\.", names(changes))
  if (any(is_mesh) || !all(only_multiply) || length(changes) == 0) validate_model(model)
  model
}

named_changes <- function(changes) {
  if (length(changes) == 1 && !rlang::is_named(changes) && !is_a(changes[[1]], "fit")) {
    changes <- if (rlang::is_named(changes[[1]])) as.list(changes[[1]]) else changes
  }
  if (!all(nzchar(rlang::names2(changes)))) {
    fail("Name every value in {.arg ...}, as in {.code update(model, growth.k = 0.3)}.")
  }
  setNames(changes, rlang::names2(changes))
}

change_meshes <- function(model, changes) {
  for (name in names(changes)) {
    parts <- strsplit(name, ".", fixed = TRUE)[[1]]
    targets <- names(model$species)
    if (length(parts) == 2) targets <- check_choice(parts[1], targets, name)
    for (target in targets) {
      mesh <- model$species[[target]]$mesh
      settings <- list(lengths = c(mesh$lower, mesh$upper), bins = mesh$bins)
      settings[parts[length(parts)]] <- changes[name]
      model$species[[target]]$mesh <- new_mesh(settings$lengths, settings$bins)
    }
  }
  model
}

rebalance <- function(model) {
  before <- model_values(model)$age0_survival
  model <- balance(model)
  after <- model_values(model)$age0_survival
  if (after != before) {
    tell(
      "Rebalanced {.field age0_survival} from {pretty_number(before)} to
       {pretty_number(after)}, so that lambda is 1 without harvest.",
      i = "To hold it, give {.arg age0_survival} as a number."
    )
  }
  model
}
