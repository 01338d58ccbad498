#' Project a model through time
#'
#' @param model A model, or a named list of them as [scenarios].
#' @param years Whole number of years to run.
#' @param vary A table of `year` and [parameter][parameters] columns. A row's
#'   values hold for that year's census and the step from it to the next, so
#'   year 0 shapes year 1. Years not listed use the model's own values.
#' @param start The fish of year 0, in place of the model's own start: a
#'   [length_frequency()] or a survey, whose counts are taken as numbers of
#'   fish; a numeric vector by bin or class; a run, to go on from its last year;
#'   or `"settled"`, the state that the model settles in under whatever is in
#'   force in year 0. For a community or pools, a table or vector goes in a list,
#'   named as in `carp` or `upper.carp`.
#' @param x A result with linked pools.
#' @param by_pool `FALSE` to sum over the pools.
#' @param ... Not used.
#' @return A run. `tidy()` gives a row for each year, species and any pool:
#'
#'   | Column | Meaning |
#'   |---|---|
#'   | `abundance`, `biomass` | Fish of age 1 and older, and their weight in kg |
#'   | `harvested`, `yield` | Fish kept in the year after this census, and their weight in kg |
#'   | `recruits`, `stocked` | Wild and stocked fish that joined this census |
#'   | `age0_density` | Thousands of age-0 fish (or eggs, or a stock-recruit curve's spawners) |
#'   | `age0_survival` | The share of them that will join the next census |
#'   | `growth_rate` | Next year's abundance over this year's; `NA` at the end, or with no fish |
#'
#'   A population that grows past 1e250 is `Inf` from then on, with a warning.
#' @seealso [find_cycle()], [length_frequency()], [autoplot.riverpop_run()]
#' @examples
#' run <- project(gizzard_shad(), years = 100)
#' run
#' tidy(run)
#'
#' # Small fish survive better after a warm spring (simulated temperatures).
#' spring <- 14 + 2 * sin(0:49)
#' vary <- data.frame(year = 0:49, survival.inflection = 80 - 5 * (spring - 14))
#' autoplot(project(gizzard_shad("gradual"), years = 50, vary = vary))
#' @export
project <- function(model, years = 100, vary = NULL, start = NULL) {
  if (is_scenarios(model)) {
    runs <- each_scenario(model, function(own) project(own, years, vary, start))
    table <- stack_scenarios(lapply(runs, tidy))
    return(
      new_object(c(runs[[1]][c("model", "years")], list(table = table, scenarios = runs)), "run")
    )
  }
  model <- check_breeding(check_model(model))
  check_stocking(model)
  years <- check_size(years, "years", "whole")
  settled <- identical(start, "settled")
  started <- with_start(model, if (!settled) start)
  own <- model_values(started)
  sizes <- vapply(
    model$species, function(species) count_classes(species, member_values(own, species)), 0L
  )
  check_limit(sum(sizes) * (years + 1), "numbers", "`years` times the bins")
  values <- model_values(started, yearly_values(model, vary, years))
  problem <- make_problem(
    started, values, years,
    by_year = !is.null(vary), founders = if (settled) settled_starts(model, own, 1L),
    label = if (is.null(vary)) no_label else function(case) paste(" in year", case - 1)
  )
  out <- run_engine(problem, series = TRUE, states = TRUE, progress = new_progress("Projecting"))
  warn_about_mesh(model, values, out$summary$escaped, lasting = own)
  fish <- matrix(out$series$abundance, years + 1)
  states <- Map(function(species, cycle, i) {
    state <- matrix(out$states[[i]], ncol = years + 1)
    eggs <- 1000 * out$series$age0_density[(i - 1) * (years + 1) + 1:(years + 1)]
    state <- reported_fish(species, cycle, state, eggs)
    if (fish[years + 1, i] == Inf) state[, fish[, i] == Inf] <- Inf
    state
  }, model$species, member_cycles(problem), seq_along(model$species))
  if (any(fish == Inf)) {
    first <- which.max(rowSums(fish) == Inf) - 1
    warn_about_overflow(species_of(model)[colSums(fish) == Inf], paste("in year", first))
  }
  table <- blank_weights(series_table(out$series, model, years), model)
  new_object(list(model = model, years = years, table = table, states = states), "run")
}

yearly_values <- function(model, vary, years) {
  if (is.null(vary)) {
    return(list())
  }
  check_table(vary, "year")
  year <- check_numbers(vary$year, "whole", "vary$year", "row")
  if ("classes" %in% names(vary)) {
    fail("{.field classes} cannot be in {.arg vary}: use {.fn update}.")
  }
  columns <- check_parameter_columns(model, as.list(vary)[names(vary) != "year"], "vary")
  timeless <- model$parameters$name[model$parameters$unit %in% c("year", "classes")]
  fixed <- names(columns) %in% timeless |
    grepl("(^|\\.)(start\\.[a-z]+|stock\\.(every|after))$", names(columns))
  if (any(fixed)) {
    fail("{.field {names(columns)[fixed]}} cannot be in {.arg vary}: use {.fn update}.")
  }
  if (anyDuplicated(year)) {
    fail("{.arg vary} lists year {year[anyDuplicated(year)]} twice, in row {anyDuplicated(year)}.")
  }
  used <- year <= years
  if (!any(used)) {
    fail(
      "No year in {.arg vary} falls within the run, years 0 to {years}.",
      i = "Count years from the start of the run, not by the calendar."
    )
  }
  if (!all(used)) tell("{.arg vary} has {sum(!used)} row{?s} after year {years}, not used.")
  own <- model_values(model)
  Map(function(column, name) {
    replace(rep(own[[name]], years + 1), year[used] + 1, column[used])
  }, columns, names(columns))
}

# The engine's series run through years, then members, then grid rows.
series_table <- function(series, model, years) {
  size <- length(series$abundance)
  plain_table(c(
    list(year = rep_len(0:years, size)), lapply(member_labels(model, years + 1), rep_len, size),
    series[c("abundance", "biomass", "yield", "recruits", "age0_density", "age0_survival")],
    list(growth_rate = growth_rates(series$abundance, years)), series[c("stocked", "harvested")]
  ))
}

growth_rates <- function(abundance, years) {
  rates <- c(abundance[-1], NA) / abundance
  replace(rates, seq_along(rates) %% (years + 1) == 0 | !is.finite(rates), NA)
}

#' @rdname project
#' @export
tidy.riverpop_run <- function(x, by_pool = TRUE, ...) {
  table <- over_pools(check_format(x)$table, by_pool, NULL)
  if (!by_pool) table$growth_rate <- growth_rates(table$abundance, x$years)
  table
}

#' @rdname project
#' @export
tidy.riverpop_table <- function(x, by_pool = TRUE, ...) {
  if (isFALSE(by_pool) && !"abundance" %in% names(x)) {
    fail("{.arg by_pool} cannot be FALSE: this result does not add up over pools.")
  }
  over_pools(x, by_pool, grid_columns(x))
}

#' @export
print.riverpop_run <- function(x, ...) {
  table <- tidy(x, by_pool = FALSE)
  pools <- length(x$model$pools)
  say("Run of ", count_of(x$years, "year"), if (pools > 1) paste(", summed over", pools, "pools"))
  for (rows in split_rows(table, label_columns(table))) {
    own <- table[rows, ]
    last <- own[nrow(own), ]
    print_field(
      toString(last[label_columns(table)]), pretty_number(own$abundance[1]), " fish at the start, ",
      if (last$abundance == Inf) "overflowed" else pretty_number(last$abundance),
      " at the end",
      if (is.finite(last$biomass)) paste0(" (", pretty_number(last$biomass), " kg)"),
      if (isTRUE(last$yield > 0)) paste0(", yield ", pretty_number(last$yield), " kg")
    )
  }
  say("See tidy() for each year, find_cycle() for the long run, or autoplot().")
  invisible(x)
}
