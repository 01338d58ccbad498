#' Plot a run
#'
#' @param object A result of [project()].
#' @param what Character: columns of `tidy(object)` to draw through time, each in
#'   its own panel; or `"lengths"` for the length distributions.
#' @param years Numbers: the years to show. The default is all, or for lengths
#'   the last nine.
#' @param log `TRUE` for a logarithmic y axis.
#' @param ... Not used.
#' @return A ggplot.
#' @examples
#' run <- project(gizzard_shad(), years = 100)
#' autoplot(run, c("abundance", "age0_survival"))
#' autoplot(run, "lengths", years = 92:100)
#' @export
autoplot.riverpop_run <- function(object, what = "abundance", years = NULL, log = FALSE, ...) {
  check_dots_empty(...)
  table <- tidy(object)
  check_flag(log)
  if (identical(what, "lengths")) {
    return(plot_run_lengths(object, years %||% utils::tail(0:object$years, 9)))
  }
  if (!is.null(years)) table <- table[table$year %in% check_numbers(years, "whole"), ]
  if (nrow(table) == 0) fail("{.arg years} must lie within the run, 0 to {object$years}.")
  plot_series(table, check_choices(what, intersect(names(measure_labels), names(table))), log)
}

plot_series <- function(table, what, log = FALSE, keep = NULL) {
  data <- stack_measures(table, measure_labels[what], c("year", "species", keep))
  if (log) data <- data[data$value > 0, ]
  if (nrow(data) == 0) fail("There are no values of {.arg what} to draw: {.val {what}}.")
  data$species <- in_order(data$species)
  canvas(data, x = "year", y = "value", colour = "species") +
    ggplot2::geom_line(linewidth = 0.7) +
    (if (length(what) > 1) measure_panels()) +
    x_axis("Time (years)") +
    y_axis(if (length(what) == 1) measure_labels[[what]], log, limits = if (!log) c(0, NA)) +
    colour_by(data$species)
}

plot_run_lengths <- function(run, years) {
  width <- max(vapply(run$model$species, function(own) own$mesh$width %||% 1, 0))
  data <- length_frequency(run, width, years, average = FALSE)
  data$length <- (data$lower + data$upper) / 2
  data$density <- data$count / width
  data$year <- factor(data$year)
  data$species <- in_order(data$species)
  canvas(data, x = "length", y = "density", colour = "year") +
    ggplot2::geom_line(linewidth = 0.7) +
    panels(data, "species", scales = "free") +
    x_axis("Length (mm)") +
    y_axis("Density (fish per mm)") +
    colour_by(data$year, "Year", ordered = TRUE)
}

#' @export
autoplot.riverpop_cycle <- function(object, ...) {
  series <- attr(object, "series")
  series <- series[series$species %in% object$species, ]
  label <- paste0(
    object$species, ": ", object$state,
    ifelse(is.na(object$period), "", paste0(" of ", pretty_number(object$period, 3), " years"))
  )
  plot_series(series, "abundance") +
    reference_line(object$mean[is.finite(object$mean)]) +
    ggplot2::labs(subtitle = paste(label, collapse = "; "), caption = "Dashed: mean")
}

#' @export
autoplot.riverpop_model <- function(object, ...) {
  check_model(object)
  labels <- c(
    length = "Length (mm)", growth = "Mean length next year (mm)",
    survival = "Survival (per year)", eggs = "Eggs per spawner",
    fecundity = "Female eggs per female", recruit = "Recruits (share per mm)",
    weight = "Weight (kg)"
  )
  by_age <- is_a(object, "leslie")
  table <- if (by_age) rates_by_class(object) else rates_by_length(object)
  data <- stack_measures(table, labels[intersect(names(labels), names(table))], c("x", "species"))
  data$species <- in_order(data$species)
  canvas(data, x = "x", y = "value", colour = "species") +
    ggplot2::geom_line(linewidth = 0.7) +
    (if (by_age) ggplot2::geom_point()) +
    measure_panels(2) +
    x_axis(if (by_age) "Age at spawning (years)" else "Length (mm)") +
    y_axis(NULL, limits = c(0, NA)) +
    colour_by(data$species)
}

rates_by_length <- function(model) {
  inputs <- make_problem(model, model_values(model), 0L)$species
  stack_rows(Map(function(own, name) {
    vectors <- lapply(
      own[c("growth", "survival", "eggs", "recruit")], function(pool) drop(pool$columns)
    )
    vectors$recruit <- vectors$recruit / own$mesh$width
    vectors$survival <- vectors$survival * (1 - own$harvest_rate * drop(own$selectivity$columns))
    c(list(x = mesh_midpoints(own$mesh), species = rep(name, own$mesh$bins)), vectors)
  }, inputs, names(inputs)))
}

rates_by_class <- function(model) {
  life <- life_table(model)
  plain_table(c(
    list(
      x = seq_len(life$classes), species = rep(names(model$species), life$classes),
      survival = life$net_survival, fecundity = life$fecundity
    ),
    if (has_weight(model)) life[c("length", "weight")]
  ))
}
