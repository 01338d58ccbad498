#' Plot the result of an analysis
#'
#' Draws the risk that a population falls too low, its stable age or length distribution, its
#' equilibrium, or the parameters that matter most to it. Each result has a usual plot, and `what`
#' chooses another.
#'
#' @param object A result of [pva()], [demography()], [equilibrium()],
#'   [sensitivity()] or [rank_sensitivity()].
#' @param what What to draw.
#'
#'   * For [pva()], `"risk"` is the chance of having fallen too low by each year, drawn over the
#'     zones of the [threat categories][summary.riverpop_pva]. `"quantiles"` shows the range of
#'     abundance among the runs, and `"trajectories"` some single runs, if [pva()] was asked to keep
#'     them. `"yield"`, `"harvested"` and `"stockings"` show a trade-off: each of the [scenarios]
#'     is a point, with that result on the x axis and its risk in the last year on the y axis.
#'   * For demography: `"state"` for results by the model's own length bins or age classes, or
#'     `"age"` for results by age.
#'   * For an equilibrium: any of its results, such as `"abundance"`, `"yield"` or `"psd"`.
#'     A fine grid of two parameters is drawn as a colour map.
#'   * For [rank_sensitivity()] of several scans: `"mean"` for each parameter's mean correlation,
#'     with its standard error, or `"each"` for every scan's own.
#' @param top Whole number: how many of the strongest parameters to show for each
#'   species.
#' @inheritParams plot.riverpop
#' @param ... Not used.
#' @return A ggplot.
#' @examples
#' set.seed(1)
#' risk <- pva(walleye("swanson"), strong_years(c(5, 8)), quantiles = c(0.1, 0.5, 0.9))
#' autoplot(risk)
#' autoplot(risk, "quantiles")
#' @export
autoplot.riverpop_pva <- function(object, what = "risk", units = NULL, ...) {
  check_dots_empty(...)
  use_units(units)
  check_choice(what, c("risk", "quantiles", "trajectories", "yield", "harvested", "stockings"))
  switch(what,
    risk = plot_risk(object),
    quantiles = ,
    trajectories = plot_spread(tidy(object, what), what),
    plot_trade_off(object, what)
  )
}

plot_risk <- function(object) {
  data <- tidy(object)
  colour <- c(varying_columns(data, c("scenario", "every")), "species")[1]
  facets <- setdiff(
    varying_columns(data, c("every", label_columns(data))), colour[colour != "species"]
  )
  data$line <- if (colour == "species") "" else in_order(data[[colour]])
  canvas(data) +
    threat_bands(object) +
    ggplot2::geom_line(map_columns(x = "year", y = "risk", colour = "line"), linewidth = 0.8) +
    colour_by(
      data$line, if (colour == "every") "Years between\nstrong classes", colour == "every", "colour"
    ) +
    panels(data, facets) +
    x_axis("Time (years)") +
    y_axis(risk_axis(object), limits = c(0, 1))
}

# Zones depend on the generation time, so scenarios that differ in it get none.
threat_bands <- function(object) {
  zones <- lapply(object$scenarios %||% list(object), function(own) {
    zones <- stack_rows(lapply(names(own$generation), function(name) {
      c(list(species = rep(name, 3)), take_rows(threat_zones(own$generation[[name]]), 3:1))
    }))
    zones$years <- pmin(zones$years, object$years)
    zones
  })
  if (length(unique(zones)) > 1) {
    return(NULL)
  }
  zones <- in_model_order(zones[[1]])
  zones$category <- factor(zones$category, threat_levels)
  list(
    ggplot2::geom_rect(
      ggplot2::aes(
        xmin = 0, xmax = .data$years, ymin = .data$risk, ymax = 1, fill = .data$category
      ),
      zones
    ),
    ggplot2::scale_fill_manual(
      "Category",
      values = c(critical = "#EFB48F", endangered = "#F8D9BD", vulnerable = "#FDF3E7")
    )
  )
}

plot_spread <- function(data, what) {
  data <- data[data$abundance > 0 & is.finite(data$abundance), ]
  lines <- if (what == "quantiles") {
    data$probability <- factor(data$probability)
    list(
      ggplot2::geom_line(map_columns(colour = "probability"), linewidth = 0.7),
      colour_by(data$probability, "Quantile", ordered = TRUE)
    )
  } else {
    ggplot2::geom_line(map_columns(group = "replicate"), colour = palette[1], alpha = 0.3)
  }
  canvas(data, x = "year", y = "abundance") + lines +
    panels(data, c(label_columns(data), "every")) +
    x_axis("Time (years)") +
    y_axis(measure_labels[["abundance"]], log = TRUE)
}

# Scenarios that differ only in their numbers, such as "every 2" and "every 3", are
# joined as one series. Names go in the legend, since regulations often land on nearly the
# same spot. If there are too many for that, series are named, and numbered where there is room.
plot_trade_off <- function(object, what) {
  data <- plain_table(summary(object))
  if (!all(c("scenario", what) %in% names(data))) {
    fail("{.arg what} can be {.val {what}} only for {.help scenarios} that have some.")
  }
  data$series <- trimws(gsub("[0-9.]+", "", data$scenario))
  joined <- all(data$series %in% data$series[duplicated(data$series)] & data$series != "")
  data$text <- trimws(gsub("[^0-9.]+", " ", data$scenario))
  numbered <- joined && length(unique(data$scenario)) > length(palette)
  data$line <- data$series
  data$series <- in_order(if (numbered) data$series else data$scenario)
  label <- c(measure_labels, stockings = paste("Stockings in", object$years, "years"))[[what]]
  canvas(data, x = what, y = "risk", colour = "series") +
    reference_line(0.1) +
    (if (joined) ggplot2::geom_line(map_columns(group = "line"), colour = "grey65")) +
    ggplot2::geom_point(map_columns(shape = "series"), size = 2.5, stroke = 0.9) +
    (if (numbered) {
      ggplot2::geom_text(
        map_columns(label = "text"),
        vjust = -0.9, size = 3.2, show.legend = FALSE, check_overlap = TRUE
      )
    }) +
    shape_by(data$series) +
    panels(data, c(setdiff(label_columns(data), "scenario"), "every")) +
    x_axis(label, expand = c(0.12, 0)) +
    y_axis(risk_axis(object), limits = c(0, NA), expand = ggplot2::expansion(c(0.03, 0.1))) +
    colour_by(data$series) +
    ggplot2::labs(caption = "Dashed: the risk that counts as vulnerable")
}

#' @export
autoplot.riverpop_threat <- function(object, ...) {
  check_dots_empty(...)
  data <- plain_table(object)
  x <- c(varying_columns(data, c("every", "scenario", "pool")), "species")[1]
  data$bar <- in_order(if (x == "every") data$every else value_words(data[[x]], x))
  data$category <- factor(data$category, threat_levels)
  canvas(data, x = "bar", y = "risk", fill = "category") +
    ggplot2::geom_col() +
    ggplot2::scale_fill_manual(
      "Category", values = setNames(palette[c(7, 2, 5, 1)], threat_levels)
    ) +
    panels(data, setdiff(label_columns(data), x)) +
    ggplot2::labs(x = if (x == "every") "Mean interval between strong classes (years)") +
    y_axis(paste0("Risk in year ", attr(object, "years"), " (probability)"), limits = c(0, 1))
}

risk_axis <- function(object) {
  sub("(fallen|under) ", "\\1\n", risk_label(object))
}
