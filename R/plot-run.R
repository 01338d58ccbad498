#' Plot a run
#'
#' Draws a population through time: its abundance, or any other result, such as yield or PSD.
#' Species and [scenarios] are drawn together, so that you can compare them.
#'
#' @param object A result of [project()].
#' @param what Character: what to draw.
#'
#'   * Columns of `tidy(object)`, such as `c("abundance", "yield")`. Each gets a panel.
#'   * `"lengths"`: the length frequency in each of several years.
#'   * `"front"`: for linked pools, a map of abundance by pool and year, which shows an invasion's
#'     spread.
#' @param years Numbers: the years to show. The default is all, or for lengths
#'   the last nine.
#' @param log `TRUE` for a logarithmic y axis.
#' @param by_pool `FALSE` to draw the sum of linked pools, not a panel for each.
#' @inheritParams plot.riverpop
#' @param ... Not used.
#' @return A ggplot.
#' @examples
#' run <- project(gizzard_shad(), years = 100)
#' autoplot(run, c("abundance", "age0_survival"))
#' autoplot(run, "lengths", years = 92:100)
#' @export
autoplot.riverpop_run <- function(object, what = "abundance", years = NULL, log = FALSE,
                                  by_pool = TRUE, units = NULL, ...) {
  check_dots_empty(...)
  use_units(units)
  table <- tidy(object, by_pool)
  check_flag(log)
  if (identical(what, "lengths")) {
    return(plot_run_lengths(object, years %||% utils::tail(0:object$years, 9)))
  }
  if (!is.null(years)) table <- table[table$year %in% check_numbers(years, "whole"), ]
  if (nrow(table) == 0) fail("{.arg years} must lie within the run, 0 to {object$years}.")
  if (identical(what, "front")) {
    return(plot_front(table))
  }
  plot_series(
    table, check_choices(what, intersect(names(labels_for(names(table))), names(table))), log
  )
}

plot_series <- function(table, what, log = FALSE, keep = NULL) {
  data <- stack_measures(table, labels_for(what)[what], c("year", label_columns(table), keep))
  if (log) data <- data[data$value > 0, ]
  if (nrow(data) == 0) fail("There are no values of {.arg what} to draw: {.val {what}}.")
  labels <- assign_labels(data)
  facets <- if (length(what) == 1) {
    panels(data, labels$panels, scales = if ("species" %in% labels$panels) "free_y" else "fixed")
  } else if (length(labels$panels) == 0) {
    measure_panels()
  } else {
    ggplot2::facet_grid(
      ggplot2::vars(.data$measure), ggplot2::vars(!!!rlang::syms(labels$panels)),
      scales = "free_y", switch = "y",
      labeller = function(values) Map(value_words, values, names(values))
    )
  }
  canvas(data, x = "year", y = "value", colour = labels$colour) +
    ggplot2::geom_line(linewidth = 0.7) +
    facets +
    x_axis("Time (years)") +
    y_axis(if (length(what) == 1) levels(data$measure), log, limits = if (!log) c(0, NA)) +
    colour_by(data[[labels$colour]])
}

# Abundance spans powers of ten along a front, so the colours are logarithmic.
plot_front <- function(table) {
  if (!"pool" %in% names(table)) {
    fail("{.arg what} can be {.val front} only for a run of {.fn link_pools}.")
  }
  top <- max(table$abundance[is.finite(table$abundance)], 10)
  table$level <- log10(pmin(table$abundance, top))
  table$level[table$abundance < 1] <- NA
  canvas(table, x = "year", y = "pool", fill = "level") +
    ggplot2::geom_raster() +
    ggplot2::scale_fill_viridis_c(
      name = "Abundance\n(fish)", na.value = "grey90", limits = c(0, log10(top)),
      breaks = whole_breaks,
      labels = function(x) axis_numbers(10^x)
    ) +
    ggplot2::scale_y_discrete(
      "Pool", labels = function(x) capitalise(value_words(x)), expand = c(0, 0)
    ) +
    panels(table, c("scenario", "species")) +
    x_axis("Time (years)", expand = c(0, 0)) +
    ggplot2::labs(caption = if (anyNA(table$level)) "Grey: under one fish")
}

plot_run_lengths <- function(run, years) {
  width <- max(vapply(with_meshes(run$model), function(own) own$mesh$width, 0), 0)
  data <- length_frequency(run, width, years, average = FALSE)
  data$length <- (data$lower + data$upper) / 2
  data$density <- data$count / width
  data$year <- factor(data$year)
  canvas(data, x = "length", y = "density", colour = "year") +
    ggplot2::geom_line(linewidth = 0.7) +
    panels(data, rev(label_columns(data)), scales = "free") +
    x_axis("Length (mm)") +
    y_axis("Density (fish per mm)") +
    colour_by(data$year, "Year", ordered = TRUE)
}

#' @export
autoplot.riverpop_cycle <- function(object, ...) {
  check_dots_empty(...)
  series <- attr(object, "series")
  series <- series[series$species %in% object$species, ]
  label <- paste0(
    do.call(paste, c(as.list(object)[label_columns(object)], sep = ", ")), ": ", object$state,
    ifelse(is.na(object$period), "", paste0(" of ", pretty_number(object$period, 3), " years"))
  )
  means <- in_model_order(plain_table(object))[is.finite(object$mean), ]
  plot_series(series, "abundance") +
    ggplot2::geom_hline(
      map_columns(yintercept = "mean"), means, linetype = "dashed", colour = "grey40"
    ) +
    ggplot2::labs(
      subtitle = paste(strwrap(paste(label, collapse = "; "), 85), collapse = "\n"),
      caption = "Dashed: mean"
    )
}
