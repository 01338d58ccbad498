#' Compare scenarios
#'
#' Give a named list of models to [project()], [pva()], [per_recruit()],
#' [equilibrium()] or [demography()].
#' The result is of the usual kind, with a column `scenario`, and
#' its plot draws the scenarios together. In [pva()] they are all run with the same good and bad
#' years, so the differences between them are far more precise than their separate standard errors
#' suggest.
#'
#' Every other argument applies to each model. A run or a viability analysis also
#' holds each scenario's own result, in `$scenarios`.
#'
#' @examples
#' carp <- silver_carp()
#' options <- list(
#'   "no harvest" = carp,
#'   "over 600 mm" = harvest(carp, 0.2, min_length = 600, start = 30),
#'   "all sizes" = harvest(carp, 0.2, start = 30)
#' )
#' equilibrium(options)
#' autoplot(project(options, years = 80))
#' @name scenarios
NULL

is_scenarios <- function(model) {
  check_given(model, "model")
  rlang::is_bare_list(model)
}

# Calls `analyse(model)` for each scenario, naming it in any warning or error.
each_scenario <- function(models, analyse, compare = TRUE) {
  if (length(models) == 0 || !rlang::is_named(models) || anyDuplicated(names(models))) {
    fail(
      "A list given as {.arg model} must give each scenario its own name.",
      i = "Write {.code list(today = , proposed = )}."
    )
  }
  results <- Map(function(model, name) {
    labelled(
      paste0("In scenario \"", name, "\": "), analyse(check_model(model, paste0("model$", name)))
    )
  }, models, names(models))
  if (compare) doubt_scenarios(models)
  results
}

# One table of each scenario's. Beside linked pools, an unlinked model is "all".
stack_scenarios <- function(tables) {
  table <- stack_rows(Map(function(table, name) {
    if ("scenario" %in% names(table)) {
      fail("{.arg grid} cannot have a column {.field scenario} here.")
    }
    c(list(scenario = rep(name, length(table[[1]]))), table)
  }, tables, names(tables)))
  if ("pool" %in% names(table)) table$pool[is.na(table$pool)] <- "all"
  # A scenario that lacks a part has none of it.
  for (name in intersect(c("cost", "stocked"), names(table))) {
    table[[name]][is.na(table[[name]])] <- 0
  }
  table
}

stack_fisheries <- function(tables) {
  if (any(lengths(tables) > 0)) stack_scenarios(Filter(length, tables))
}

# The same for results that are themselves tables.
scenario_table <- function(models, analyse, class) {
  tables <- each_scenario(models, analyse)
  first <- attributes(tables[[1]])
  new_table(stack_scenarios(tables), class, grid = first$grid, model = first$model,
    fisheries = stack_fisheries(lapply(tables, attr, "fisheries")))
}
