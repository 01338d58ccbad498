#' Project a model through time
#'
#' Runs a model year by year, with no random variation, to show how a population and its
#' fishery would change. For good and bad years at random, use [pva()]. For where it ends
#' up, use [equilibrium()].
#'
#' The fish are counted once a year, just before they spawn. We call that count the
#' *census*. Year 0 is the start.
#'
#' @param model A model, or a named list of them as [scenarios].
#' @param years Whole number of years to run.
#' @param vary A table with a column `year`, and a column for each [parameter][parameters] that
#'   changes from year to year. A row's values apply from that year's census to the next, so the
#'   survival given for year 0 decides how many fish reach year 1. Years not listed use the
#'   model's own values.
#' @param start The fish of year 0, in place of the model's own start. One of:
#'
#'   * `"settled"`: the state that the model settles in under the harvest and stocking of year 0;
#'   * a [length_frequency()] or a survey, whose counts are taken as the numbers of fish in the
#'     water;
#'   * a result of [fit_year_classes()], to start from the year classes of its last survey;
#'   * an earlier run, to go on from its last year. Years are counted from 0 again;
#'   * a numeric vector of the fish in each length bin or age class, or a matrix with a column for
#'     the females and one for the males.
#'
#'   For a community or linked pools, put each table or vector in a list, named as in `carp` or
#'   `upper.carp`.
#' @param x A run, a scan or an equilibrium.
#' @param by_pool `FALSE` to sum over linked pools.
#' @param by_fishery `TRUE` for a row for each `fishery`, with its own `rate`, `harvested`,
#'   `yield`, `exploitation` and any `quota_met`.
#' @param by_sex `TRUE` for a row for each `sex`, in a model from [add_males()].
#' @param ... Not used.
#' @return A run. `tidy()` gives a row for each year, species and any pool:
#'
#'   | Column | Meaning |
#'   |---|---|
#'   | `abundance`, `biomass` | Fish of age 1 and older, and their weight in kg |
#'   | `harvested`, `yield` | Fish kept in the year after this census, and their weight in kg |
#'   | `recruits`, `stocked` | Wild and stocked fish that joined this census; 0 in year 0 |
#'   | `age0_density` | Age-0 fish, eggs, or a stock-recruit curve's spawners, in thousands |
#'   | `age0_survival` | The share of those that will reach age 1 |
#'   | `legal`, `exploitation` | Fish of legal length, and the share of them kept within the year |
#'   | `growth_rate` | Next year's abundance over this year's; `NA` at the end, or with no fish |
#'
#'   With a stock-recruit curve, `age0_survival` is `NA` unless the curve counts eggs and the
#'   model has its own `eggs`.
#'
#'   Some parts of a model add columns:
#'
#'   | Column | With | Meaning |
#'   |---|---|---|
#'   | `quota_met` | A quota | `FALSE` only if a quota is missed; `NA` for a species with none |
#'   | `cost` | [stock()] with a `cost` | The cost of the stocking that joins this census |
#'   | `linf` | [crowd_growth()] | This year's asymptotic length, mm |
#'   | `n_stock`, `psd` and so on | [count_sizes()] | Fish at least that long, and their PSD |
#'   | `male_yield` and so on | [add_males()] | The males' part of each total |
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
    fisheries <- stack_fisheries(lapply(runs, `[[`, "fisheries"))
    fields <- list(table = table, scenarios = runs, fisheries = fisheries)
    return(new_object(c(runs[[1]][c("model", "years")], fields), "run"))
  }
  model <- check_breeding(check_model(model))
  check_stocking(model)
  years <- check_size(years, "years", "whole")
  settled <- identical(start, "settled")
  started <- with_start(model, if (!settled) start)
  own <- model_values(started)
  sizes <- unlist(
    Map(count_classes, model$species, lapply(model$species, member_values, values = own))
  )
  check_limit(sum(sizes) * (years + 1), "numbers", "`years` times the bins")
  if (!is.null(vary)) started <- with_named_defaults(started, names(check_table(vary, "year")))
  label <- if (is.null(vary)) no_label else function(case) paste(" in year", case - 1)
  changes <- yearly_values(started, vary, years)
  values <- model_values(started, changes)
  if (!is.null(vary)) {
    pass_gate(started, values, check_yearly(rows_named(started, names(changes))), label, TRUE)
  }
  problem <- make_problem(
    started, values, years,
    by_year = !is.null(vary), founders = if (settled) settled_starts(model, own, 1L),
    label = label
  )
  out <- run_engine(
    problem, c(series_reports, managed_reports(started)), series = TRUE, states = TRUE,
    progress = new_progress("Projecting")
  )
  lasting <- at_fastest_growth(model, own, out$series$linf, years + 1)
  warn_about_mesh(model, values, out$summary$escaped, lasting = lasting)
  warn_about_stocking(model, out$summary)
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
  table <- blank_weights(series_table(out$series, started, years), model)
  fisheries <- fishery_columns(
    out$series, model, values, function(own) 0:years >= own$start, 0:years
  )
  warn_about_quota(fisheries)
  new_object(
    list(model = model, years = years, table = table, states = states, fisheries = fisheries), "run"
  )
}

# Refuses the parameters that describe a whole run.
check_yearly <- function(changed) {
  whole_run <- c("classes", "start", "stock.every", "stock.after", "quota.every")
  fixed <- unique(changed$key[changed$unit == "year" | is_about(changed, whole_run)])
  if (length(fixed) > 0) fail("{.field {fixed}} cannot be in {.arg vary}: use {.fn update}.")
  changed
}

yearly_values <- function(model, vary, years) {
  if (is.null(vary)) {
    return(list())
  }
  year <- check_numbers(vary$year, "whole", "vary$year", "row")
  columns <- check_parameter_columns(model, as.list(vary)[names(vary) != "year"], "vary")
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

#' @rdname project
#' @export
tidy.riverpop_run <- function(x, by_pool = TRUE, ..., by_fishery = FALSE, by_sex = FALSE) {
  check_dots_empty(...)
  check_one_split(by_fishery, by_sex)
  table <- check_format(x)$table
  if (by_fishery) {
    return(over_pools(fisheries_of(table, x$fisheries, NULL), by_pool, NULL))
  }
  table <- over_pools(table, by_pool, NULL)
  if (!by_pool) table$growth_rate <- growth_rates(table$abundance, x$years)
  if (by_sex) by_sex_rows(table, NULL) else table
}

#' @rdname project
#' @export
tidy.riverpop_table <- function(x, by_pool = TRUE, ..., by_fishery = FALSE, by_sex = FALSE) {
  check_dots_empty(...)
  check_one_split(by_fishery, by_sex)
  if (isFALSE(by_pool) && !"abundance" %in% names(x)) {
    fail("{.arg by_pool} cannot be FALSE: this result does not add up over pools.")
  }
  keys <- grid_columns(x)
  table <- if (by_fishery) fisheries_of(x, attr(x, "fisheries"), keys) else x
  table <- over_pools(table, by_pool, keys)
  if (by_sex) by_sex_rows(table, keys) else table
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
      if (isTRUE(last$yield > 0)) paste0(", yield ", pretty_number(last$yield), " kg"),
      if (any(!(own[["quota_met"]] %||% TRUE), na.rm = TRUE)) {
        paste("; quota first not met in year", own$year[which.min(own$quota_met)])
      }
    )
  }
  say("See tidy() for each year, find_cycle() for the long run, or autoplot().")
  invisible(x)
}
