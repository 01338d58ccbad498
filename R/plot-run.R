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
  model <- check_model(object)
  labels <- c(
    length = "Length (mm)", growth = "Mean length next year (mm)",
    survival = "Survival (per year)", eggs = "Eggs per fish",
    recruit = "Recruits (share per mm)", weight = "Weight (kg)"
  )
  table <- stack_rows(Map(rates_by_class, model$species, member_cycles(steady_problem(model)), list(model)))
  shown <- Filter(function(name) any(table[[name]] > 0, na.rm = TRUE), intersect(names(labels), names(table)))
  data <- stack_measures(table, labels[shown], c("x", "axis", label_columns(table)))
  data$species <- in_order(data$species)
  mixed <- length(unique(data$axis)) > 1
  canvas(data, x = "x", y = "value", colour = "species") +
    ggplot2::geom_line(map_columns(linetype = if ("pool" %in% names(data)) "pool"), linewidth = 0.7) +
    (if (mixed) {
      ggplot2::facet_wrap(c("measure", "axis"), scales = "free")
    } else {
      measure_panels(2)
    }) +
    x_axis(if (!mixed) data$axis[1]) +
    y_axis(NULL, limits = c(0, NA)) +
    colour_by(data$species)
}

# Survival is net of harvest.
rates_by_class <- function(species, cycle, model) {
  p <- member_values(model_values(model), species)
  at <- cycle_frame(species, p, no_label, cycle$mesh$bins)$points(1L)
  vector <- function(x) drop(x$columns)
  rates <- list(survival = vector(cycle$kept %||% cycle$survival))
  if (!follows_weight(species) || !is.null(species$classes)) rates$eggs <- vector(cycle$eggs)
  rates <- c(rates, if (is.null(at$age)) {
    list(growth = vector(cycle$growth), recruit = vector(cycle$recruit) / at$width)
  } else {
    list(length = at$length, weight = vector(cycle$weight))
  })
  size <- length(at$case)
  table <- c(Filter(length, rates), lapply(c(species = species$name, pool = species$pool), rep, size), list(
    x = at$age %||% at$length, axis = rep(if (is.null(at$age)) "Length (mm)" else "Age (years)", size)
  ))
  take_rows(table, at$counted %||% TRUE)
}
