#' Plot a fit to a series of surveys, its forecast or its skill
#'
#' Shows how well a fit follows the surveys, and what it found. With `what = "lengths"`,
#' the fitted length frequency of each year is drawn over the observed one. `"recruits"`
#' shows the strength of each year class, and `"growth"` how the asymptotic length has
#' changed.
#'
#' A forecast is drawn with its interval. A [hindcast()], of lengths or of ages, shows
#' each year's score beside those of the baselines.
#'
#' @param object A result of [fit_series()], [forecast()][forecast.riverpop_series_fit]
#'   or [hindcast()].
#' @param what String: `"lengths"`, `"recruits"` or `"growth"`.
#' @param ... Not used.
#' @inheritParams plot.riverpop
#' @return A ggplot.
#' @seealso [fit_series()] for an example.
#' @export
autoplot.riverpop_series_fit <- function(object, what = "lengths", units = NULL, ...) {
  check_dots_empty(...)
  use_units(units)
  check_format(object)
  switch(check_choice(what, c("lengths", "recruits", "years", "growth")),
    lengths = plot_series_lengths(object),
    growth = plot_series_growth(object),
    plot_strengths(object$years, "year", "recruits", "Year", "Recruits")
  )
}

plot_series_lengths <- function(fit) {
  data <- augment(fit)
  data$length <- (data$lower + data$upper) / 2
  canvas(data) +
    ggplot2::geom_rect(
      ggplot2::aes(xmin = .data$lower, xmax = .data$upper, ymin = 0, ymax = .data$share),
      fill = "grey75"
    ) +
    ggplot2::geom_line(map_columns(x = "length", y = ".fitted"), colour = palette[1]) +
    years_down_page(data) +
    x_axis("Length (mm)", n.breaks = 4) +
    y_axis(share_label(data), n.breaks = 3) +
    ggplot2::labs(subtitle = "Observed (bars) and fitted (line)")
}

# Years run down the page, so that a year class is seen to move right.
years_down_page <- function(data) {
  columns <- ceiling(sqrt(length(unique(data$year)) / 3))
  list(
    ggplot2::facet_wrap("year", ncol = columns, dir = "v", strip.position = "right"),
    ggplot2::theme(panel.spacing.y = ggplot2::unit(0.3, "lines"))
  )
}

share_label <- function(classes) {
  paste0("Share of fish per ", pretty_number(max(classes$upper - classes$lower)), " mm")
}

year_axis <- function(name = "Year") {
  x_axis(name, breaks = whole_breaks, labels = as.character)
}

plot_strengths <- function(table, x, y, x_label, y_label) {
  canvas(table, x = x, y = y, ymin = paste0(y, "_low"), ymax = paste0(y, "_high")) +
    reference_line(1) +
    ggplot2::geom_pointrange(colour = palette[1], size = 0.3) +
    year_axis(x_label) +
    y_axis(paste(y_label, "(typical year = 1)"), log = TRUE) +
    ggplot2::labs(caption = "Bars: 95% intervals")
}

plot_series_growth <- function(fit) {
  if (!fit$problem$drifts) {
    fail(
      "Growth does not drift in this fit, so it has no years to plot.",
      i = "It needs {.code drift = TRUE}, and {.field growth.linf} in {.arg free}."
    )
  }
  with_band(canvas(fit$years, x = "year", y = "linf", ymin = "linf_low", ymax = "linf_high")) +
    year_axis() +
    y_axis("Asymptotic length (mm)") +
    ggplot2::labs(caption = "Band: 95% interval")
}

with_band <- function(plot) {
  plot +
    ggplot2::geom_ribbon(fill = palette[1], alpha = 0.2) +
    ggplot2::geom_line(colour = palette[1], linewidth = 0.9)
}

#' @rdname autoplot.riverpop_series_fit
#' @export
autoplot.riverpop_forecast <- function(object, units = NULL, ...) {
  check_dots_empty(...)
  use_units(units)
  check_table(object, c("year", "lower", "upper", "share", "share_low", "share_high"))
  data <- plain_table(object)
  data$length <- (data$lower + data$upper) / 2
  level <- attr(object, "level")
  with_band(canvas(data, x = "length", y = "share", ymin = "share_low", ymax = "share_high")) +
    ggplot2::facet_wrap("year") +
    ggplot2::theme(panel.spacing.x = ggplot2::unit(1.8, "lines")) +
    x_axis("Length (mm)", n.breaks = 4, expand = ggplot2::expansion(c(0.03, 0.08))) +
    y_axis(share_label(data)) +
    ggplot2::labs(caption = if (!is.null(level)) paste0("Band: ", 100 * level, "% interval"))
}

#' @rdname autoplot.riverpop_series_fit
#' @export
autoplot.riverpop_hindcast <- function(object, units = NULL, ...) {
  check_dots_empty(...)
  use_units(units)
  check_table(object, c("year", "overlap", "last_year", "all_years"))
  means <- mean_overlaps(object)
  means <- means[names(means) != "model"]
  labels <- setNames(sprintf("%s (%.2f)", hindcast_labels[names(means)], means), names(means))
  data <- stack_measures(object, labels, "year")
  legend <- "Mean overlap"
  canvas(data, x = "year", y = "value", colour = "measure", shape = "measure") +
    (if (nrow(object) > 1) ggplot2::geom_line()) +
    ggplot2::geom_point(size = 2) +
    ggplot2::scale_colour_manual(legend, values = palette) +
    ggplot2::labs(shape = legend) +
    year_axis() +
    y_axis("Overlap with the survey", limits = c(0, 1 + 1e-9))
}
