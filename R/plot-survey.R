# Plots of a survey's length frequencies, catch rates, size structure and condition.

#' @export
autoplot.riverpop_lengths <- function(object, ..., units = NULL) {
  check_dots_empty(...)
  use_units(units)
  check_table(object, c("lower", "upper", "share"))
  histogram(object, "share", palette[1]) + panels(object, length_groups(object))
}

histogram <- function(data, height, fill) {
  width <- with_unit(data$upper[1] - data$lower[1], "mm")
  canvas(data) +
    ggplot2::geom_rect(
      ggplot2::aes(xmin = .data$lower, xmax = .data$upper, ymin = 0, ymax = .data[[height]]),
      fill = fill, colour = fill, linewidth = 0.1
    ) +
    x_axis("Length (mm)", n.breaks = 4) +
    y_axis(paste(
      if (height == "count") "Fish per" else "Share of fish per", sub("^1 inches", "inch", width)
    ), breaks = if (height == "count") whole_breaks else ggplot2::waiver())
}

#' @export
autoplot.riverpop_survey <- function(object, ..., units = NULL) {
  autoplot(length_frequency(object, ...), units = units)
}

#' @export
autoplot.riverpop_comparison <- function(object, ...) {
  check_dots_empty(...)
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

# The columns that a table of catch rates is grouped by. A gear's code only repeats its name.
rate_keys <- function(rates) {
  setdiff(names(rates), c(
    "samples", "count", "effort", "unit", "cpue", "se", "rse", "samples_needed", "effort_unit",
    setdiff(names(attr(rates, "taken")$codes), rated_gear(rates))
  ))
}

rated_gear <- function(rates) {
  intersect(attr(rates, "taken")$gear %||% gear_column(names(rates)), names(rates))
}

#' @export
autoplot.riverpop_cpue <- function(object, ...) {
  check_dots_empty(...)
  by <- rate_keys(object)
  gear <- rated_gear(object)
  x <- c(intersect("year", varying_columns(object, by)), setdiff(by, c("species", "year")))
  x <- c(varying_columns(object, x), intersect("year", by), x, "species")[1]
  data <- plain_table(object)[!is.na(object[[x]]) | x == "species", ]
  spread <- replace(data$se, is.na(data$se), 0)
  data$low <- pmax(data$cpue - spread, 0)
  data$high <- data$cpue + spread
  if (length(unique(data$unit)) > 1) {
    gear <- c(gear, "unit")[1]
    data[[gear]] <- paste0(if (gear != "unit") paste0(data[[gear]], ",\n"), "per ", data$unit)
  }
  if ("site_type" %in% setdiff(by, x)) data$site_type <- paste(data$site_type, "sites")
  others <- varying_columns(data, setdiff(c(gear, by), x)) # gears differ in scale
  # A panel of zeros would otherwise run below zero.
  panel <- rep_len(group_index(data[others]), nrow(data))
  data$top <- as.double(stats::ave(data$cpue, panel, FUN = function(x) !any(x > 0, na.rm = TRUE)))
  per <- paste(unique(data$unit), collapse = " or ")
  years <- x == "year" && is.numeric(data$year)
  if (!years && is.numeric(data[[x]])) data[[x]] <- factor(data[[x]]) # codes, not amounts
  canvas(data, x = x, y = "cpue", ymin = "low", ymax = "high") +
    ggplot2::geom_pointrange(colour = palette[1], size = 0.2) +
    ggplot2::geom_blank(map_columns(y = "top")) +
    panels(data, others, scales = "free_y") +
    (if (years) x_axis("Year")) +
    ggplot2::labs(x = tools::toTitleCase(chartr("_", " ", x))) +
    ggplot2::labs(caption = "Bars: one standard error") +
    y_axis(paste0("Catch rate", if (nchar(per) > 6) "\n" else " ", "(fish per ", per, ")"),
      limits = c(0, NA)
    )
}

#' @export
autoplot.riverpop_size_structure <- function(object, ...) {
  check_dots_empty(...)
  check_table(object, c("species", psd_columns))
  data <- plain_table(object)
  # The shortest class is 100% by definition.
  above <- data$length > stats::ave(data$length, group_index(data["species"]), FUN = min)
  if (any(above)) data <- data[above, ]
  plot_estimates(
    data, c("psd", "psd_low", "psd_high"), setdiff(names(data), psd_columns),
    "Fish at least this size\n(% of stock-length fish)", attr(object, "level"), c(0, 100)
  )
}

#' @export
autoplot.riverpop_condition <- function(object, ...) {
  check_dots_empty(...)
  check_table(object, c("species", condition_columns))
  plot_estimates(
    plain_table(object), c("wr", "wr_low", "wr_high"), setdiff(names(object), condition_columns),
    "Mean relative weight (%)", attr(object, "level"), mark = 100
  )
}

#' @export
autoplot.riverpop_relative_weight <- function(object, ..., units = NULL) {
  check_dots_empty(...)
  use_units(units)
  check_table(object, c("length", "wr"))
  data <- list(species = row_species(object), length = middle_lengths(object), wr = object$wr)
  data <- plain_table(data)[!is.na(object$wr), ]
  if (nrow(data) == 0) fail("No fish of {.arg object} has a relative weight.")
  canvas(data, x = "length", y = "wr") +
    ggplot2::geom_point(colour = palette[1], alpha = 0.8 - 0.4 * (nrow(data) > 100), stroke = 0) +
    reference_line(100) +
    panels(data, "species", scales = "free_x") +
    x_axis("Length (mm)") +
    y_axis("Relative weight (%)") +
    ggplot2::labs(caption = "Dashed: the standard weight")
}

# Estimates and their intervals, which `columns` names, for each `class` and each of the
# `groups`. Several years go along the axis, with a panel for each class.
plot_estimates <- function(data, columns, groups, label, level, limits = NULL, mark = NULL) {
  data[c("y", "low", "high")] <- data[columns]
  data <- data[!is.na(data$y), ]
  if (nrow(data) == 0) fail("{.arg object} has no estimates to plot.")
  classes <- unique(data$class[order(data[["length"]] %||% seq_along(data$y))])
  data$class <- factor(data$class, classes, capitalise(classes))
  groups <- varying_columns(data, groups)
  trend <- "year" %in% groups && is.numeric(data$year) && !anyNA(data$year)
  coloured <- setdiff(groups, c("species", if (trend) "year"))
  data$series <- ""
  if (length(coloured) > 0) {
    sorted <- unlist(split_rows(data, coloured))
    series <- do.call(paste, c(unname(lapply(coloured, function(name) {
      chartr("\n", " ", value_words(data[[name]], name, data))
    })), sep = ", "))
    data$series <- factor(series, unique(series[sorted]))
  }
  dodge <- ggplot2::position_dodge(0.5)
  # The vast interval of two or three fish runs off the panel, and does not flatten the rest.
  span <- range(data$y) + c(-1, 1) * max(diff(range(data$y)) / 2, 0.25 * abs(mean(data$y)))
  ends <- range(data$y, data$low, data$high, na.rm = TRUE)
  limits <- limits %||% range(max(ends[1], span[1]), min(ends[2], span[2]), mark)
  canvas(data, x = if (trend) "year" else "class", y = "y", colour = "series") +
    (if (!is.null(mark)) reference_line(mark)) +
    ggplot2::geom_linerange(
      map_columns(ymin = "low", ymax = "high"), position = dodge, alpha = 0.6, na.rm = TRUE
    ) +
    ggplot2::geom_point(position = dodge, size = if (trend) 1.4 else 2.2) +
    colour_by(data$series, both = "colour") +
    panels(data, c("species", if (trend) "class")) +
    (if (trend) x_axis("Year") else ggplot2::labs(x = if (length(classes) > 1) "Size class")) +
    y_axis(label) +
    ggplot2::coord_cartesian(ylim = limits) +
    ggplot2::labs(caption = paste0("Bars: ", 100 * (level %||% 0.95), "% confidence intervals"))
}
