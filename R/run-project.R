#' Project a model through time
#'
#' @inheritParams parameters
#' @param years Whole number of years to run.
#' @param vary A table of `year` and [parameter][parameters] columns. A row's
#'   values hold for that year's census and the step from it to the next, so
#'   year 0 shapes year 1. Years not listed use the model's own values.
#' @param start The fish of year 0, in place of the model's own start: a
#'   [length_frequency()] or a survey, whose counts are taken as numbers of
#'   fish; a numeric vector by bin or class; or a run, to go on from its last
#'   year. For a community, a run or a list named by species.
#' @return A run. `tidy()` gives a row for each year and species:
#'
#'   | Column | Meaning |
#'   |---|---|
#'   | `abundance`, `biomass` | Fish of age 1 and older, and their weight in kg |
#'   | `yield` | Harvest taken after this census, kg |
#'   | `recruits`, `stocked` | Wild and stocked fish that joined this census |
#'   | `age0_density` | Thousands of age-0 fish (eggs, in a Leslie model) |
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
  check_model(model)
  check_stocking(model)
  years <- check_size(years, "years", "whole")
  bins <- vapply(model$species, function(species) {
    species$mesh$bins %||% count_classes(species, model_values(model))
  }, 0L)
  check_limit(sum(bins) * (years + 1), "numbers", "`years` times the bins")
  started <- with_start(model, start)
  values <- model_values(started, yearly_values(model, vary, years))
  problem <- make_problem(
    started, values, years,
    by_year = !is.null(vary),
    label = if (is.null(vary)) no_label else function(case) paste(" in year", case - 1)
  )
  out <- run_engine(problem, series = TRUE, states = TRUE, progress = new_progress("Projecting"))
  table <- series_table(out$series, names(model$species), years)
  warn_about_mesh(model, values, out$summary$escaped)
  states <- Map(function(fish, size) `dim<-`(fish, c(size, years + 1)), out$states, bins)
  for (name in unique(table$species[table$abundance == Inf])) {
    overflowed <- table$abundance[table$species == name] == Inf
    states[[name]][, overflowed] <- Inf
    warn_about_overflow(name, paste("in year", which.max(overflowed) - 1))
  }
  new_object(
    list(model = model, years = years, table = blank_weights(table, model), states = states),
    "run"
  )
}

yearly_values <- function(model, vary, years) {
  if (is.null(vary)) {
    return(list())
  }
  check_table(vary, "year")
  year <- check_numbers(vary$year, "whole", "vary$year", "row")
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

# The engine's series run through years, then species, then grid rows.
series_table <- function(series, species, years) {
  size <- length(series$abundance)
  year <- rep_len(0:years, size)
  growth_rate <- c(series$abundance[-1], NA) / series$abundance
  growth_rate[year == years | !is.finite(growth_rate)] <- NA
  plain_table(c(
    list(year = year, species = rep_len(rep(species, each = years + 1), size)),
    series[c("abundance", "biomass", "yield", "recruits", "age0_density", "age0_survival")],
    list(growth_rate = growth_rate, stocked = series$stocked)
  ))
}

#' @export
tidy.riverpop_run <- function(x, ...) {
  check_format(x)$table
}

#' @export
summary.riverpop_run <- function(object, ...) {
  find_cycle(object)
}

#' @export
print.riverpop_run <- function(x, ...) {
  table <- tidy(x)
  say("Run of ", count_of(x$years, "year"))
  for (name in unique(table$species)) {
    own <- table[table$species == name, ]
    last <- own[nrow(own), ]
    print_field(
      name, pretty_number(own$abundance[1]), " fish at the start, ",
      if (last$abundance == Inf) "overflowed" else pretty_number(last$abundance),
      " at the end",
      if (is.finite(last$biomass)) paste0(" (", pretty_number(last$biomass), " kg)"),
      if (isTRUE(last$yield > 0)) paste0(", yield ", pretty_number(last$yield), " kg")
    )
  }
  say("See tidy() for each year, find_cycle() for the long run, or autoplot().")
  invisible(x)
}
