# Plots of length frequencies and catch rates.

#' @export
autoplot.riverpop_lengths <- function(object, ...) {
  check_table(object, c("lower", "upper", "share"))
  histogram(object, "share", palette[1]) + panels(object, length_groups(object))
}

histogram <- function(data, height, fill) {
  canvas(data) +
    ggplot2::geom_rect(
      ggplot2::aes(xmin = .data$lower, xmax = .data$upper, ymin = 0, ymax = .data[[height]]),
      fill = fill, colour = fill, linewidth = 0.1
    ) +
    x_axis("Length (mm)", n.breaks = 4) +
    y_axis(paste0("Share of fish per ", pretty_number(data$upper[1] - data$lower[1]), " mm"))
}

#' @export
autoplot.riverpop_survey <- function(object, ...) {
  autoplot(length_frequency(object, ...))
}

#' @export
autoplot.riverpop_comparison <- function(object, ...) {
  classes <- attr(object, "classes")
  groups <- setdiff(names(classes), c("lower", "upper", "modelled", "observed"))
  if (length(groups) > 0) classes <- merge(classes, plain_table(object)[groups])
  histogram(classes, "observed", "grey75") +
    ggplot2::geom_line(
      ggplot2::aes(x = (.data$lower + .data$upper) / 2, y = .data$modelled),
      colour = palette[1], linewidth = 0.9
    ) +
    panels(classes, groups) +
    ggplot2::labs(subtitle = paste0(
      "Observed (bars) and modelled (line)",
      if (nrow(object) == 1) sprintf("; overlap %.3f", object$overlap)
    ))
}

#' @export
autoplot.riverpop_cpue <- function(object, ...) {
  by <- setdiff(names(object), c("samples", "count", "effort", "unit", "cpue", "se"))
  x <- c(intersect("year", by), setdiff(by, "species"), "species")[1]
  data <- plain_table(object)[!is.na(object[[x]]), ]
  spread <- replace(data$se, is.na(data$se), 0)
  data$low <- pmax(data$cpue - spread, 0)
  data$high <- data$cpue + spread
  mixed <- length(unique(data$unit)) > 1
  gear <- gear_column(by)
  if (mixed) data[gear] <- lapply(data[gear], paste0, ", per ", data$unit)
  if ("site_type" %in% setdiff(by, x)) data$site_type <- paste(data$site_type, "sites")
  others <- varying_columns(data, setdiff(c(gear, by), x)) # gears differ in scale
  years <- if (x == "year" && is.numeric(data$year)) {
    x_axis("Year", breaks = function(ends) unique(round(pretty(ends))))
  }
  canvas(data, x = x, y = "cpue", ymin = "low", ymax = "high") +
    ggplot2::geom_pointrange(colour = palette[1], size = 0.2) +
    panels(data, others, scales = "free_y") +
    years +
    ggplot2::labs(x = tools::toTitleCase(chartr("_", " ", x))) +
    ggplot2::labs(caption = "Bars: one standard error") +
    y_axis(paste0("Catch rate (fish per ", paste(unique(data$unit), collapse = " or "), ")"))
}
