#' Plot year classes, or a forecast of ages
#'
#' A fit shows the strength of each year class, or with `what = "ages"` the fitted ages
#' of each survey over those that were caught. A forecast shows each age's share of the
#' catch, with its interval.
#'
#' @param object A result of [fit_year_classes()], or its
#'   [forecast()][forecast.riverpop_year_class_fit].
#' @param what String: `"years"` or `"ages"`.
#' @param ... Not used.
#' @inheritParams plot.riverpop
#' @return A ggplot.
#' @seealso [fit_year_classes()] for an example.
#' @export
autoplot.riverpop_year_class_fit <- function(object, what = "years", units = NULL, ...) {
  check_dots_empty(...)
  use_units(units)
  check_format(object)
  if (check_choice(what, c("years", "recruits", "ages")) == "ages") {
    return(plot_fitted_ages(object))
  }
  label <- if (any(object$layout$years > 0)) "Year class" else "Year class (the survey's year = 0)"
  plot_strengths(tidy(object, "years"), "year_class", "strength", label, "Strength")
}

plot_fitted_ages <- function(fit) {
  data <- augment(fit)
  data$share <- stats::ave(data$count, data$year, FUN = proportions)
  data$.fitted <- stats::ave(data$.fitted, data$year, FUN = proportions)
  canvas(data, x = "age", y = "share") +
    ggplot2::geom_col(fill = "grey75") +
    ggplot2::geom_point(map_columns(y = ".fitted"), colour = palette[1], size = 1.2) +
    (if (any(data$year > 0)) years_down_page(data)) +
    age_axis(fit$layout$plus) +
    y_axis("Share of the catch", n.breaks = 3) +
    ggplot2::labs(subtitle = "Observed (bars) and fitted (points)")
}

age_axis <- function(plus) {
  x_axis(
    "Age (years)",
    breaks = function(limits) {
      breaks <- whole_breaks(limits)
      c(breaks[breaks < (plus %||% Inf)], plus)
    },
    labels = function(age) paste0(age, ifelse(age %in% plus, "+", ""))
  )
}

#' @rdname autoplot.riverpop_year_class_fit
#' @export
autoplot.riverpop_age_forecast <- function(object, units = NULL, ...) {
  check_dots_empty(...)
  use_units(units)
  check_table(object, c("year", "age", "share", "share_low", "share_high"))
  level <- attr(object, "level")
  canvas(object, x = "age", y = "share", ymin = "share_low", ymax = "share_high") +
    ggplot2::geom_pointrange(colour = palette[1], size = 0.3) +
    ggplot2::facet_wrap("year") +
    age_axis(attr(object, "plus")) +
    y_axis("Share of the catch") +
    ggplot2::labs(caption = if (!is.null(level)) paste0("Bars: ", 100 * level, "% intervals"))
}
