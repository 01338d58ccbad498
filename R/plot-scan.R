#' Plot a scan
#'
#' Shows how a result changes over the values that [scan_parameters()] tried. The kind of plot
#' follows from your `grid`, unless you choose it with `type`.
#'
#' | `type` | Shows | Default when |
#' |---|---|---|
#' | `"line"` | The result against the first parameter, with panels for the others | One varies |
#' | `"map"` | The result as colour, over the first two parameters | Every pair was tried |
#' | `"scatter"` | The result against each parameter | The values were drawn at random |
#' | `"bifurcation"` | The lowest and highest abundance of the last years, and the equilibrium | |
#'
#' A bifurcation plot shows where a steady population starts to boom and bust. It needs runs long
#' enough to settle, and a `last` that covers several cycles.
#'
#' A scan with `trajectories = TRUE` is drawn through time, with a panel for each row. More than
#' 36 rows are drawn together. A result of [persistence()] is drawn as a map of which species
#' persist, or as points if the values were drawn at random.
#'
#' @param object A result of [scan_parameters()].
#' @param what String: the column of the scan to draw. The default is `"lambda"`, the yearly rate of
#'   increase, for a [leslie()] model with no stock-recruit curve, and otherwise `"abundance"`.
#' @param type String: the kind of plot.
#' @inheritParams autoplot.riverpop_run
#' @param ... Not used.
#' @return A ggplot.
#' @examples
#' grid <- data.frame(age0_survival = seq(0.02, 0.4, by = 0.01))
#' scan <- scan_parameters(gizzard_shad(bins = 100), grid, years = 1000, last = 100)
#' autoplot(scan, type = "bifurcation")
#' @export
autoplot.riverpop_scan <- function(object, what = NULL, type = NULL, by_pool = TRUE, units = NULL,
                                   ...) {
  check_dots_empty(...)
  use_units(units)
  check_scan(object)
  if (!check_flag(by_pool)) object <- pool_of_scan(object, NULL)
  what <- scan_measure(object, what)
  axes <- grid_axes(object)
  type <- type %||%
    if (length(axes) == 1) "line" else if (is_full_grid(object, axes)) "map" else "scatter"
  data <- object
  data$species <- in_order(data$species)
  switch(check_choice(type, c("line", "map", "scatter", "bifurcation")),
    line = plot_along(data, what, axes[1]) + ggplot2::geom_line(linewidth = 0.7),
    map = plot_amount_map(data, what, axes),
    scatter = plot_scatter(pool_of_scan(data, NULL), what, axes),
    bifurcation = plot_bifurcation(data, axes)
  )
}

# The grid's parameters that vary, or its first if none does.
grid_axes <- function(x) {
  numbers <- Filter(function(name) is.numeric(x[[name]]), grid_columns(x))
  if (length(numbers) == 0) fail("{.arg object} has no parameter column to plot against.")
  varying <- varying_columns(x, numbers)
  if (length(varying) > 0) varying else numbers[1]
}

is_full_grid <- function(x, axes) {
  sizes <- vapply(axes, function(name) length(unique(x[[name]])), 0L)
  length(axes) > 1 && prod(sizes) == max(group_index(as.list(x)[axes]))
}

# TRUE for values spaced evenly in their logarithms.
is_geometric <- function(values) {
  values <- sort(unique(values))
  length(values) > 2 && values[1] > 0 && is_even(log(values))
}

is_even <- function(values) {
  steps <- diff(sort(unique(values)))
  diff(range(steps)) < 1e-6 * steps[1]
}

parameter_axis <- function(data, name, axis = x_axis, ...) {
  axis(parameter_label(name, attr(data, "model")), is_geometric(data[[name]]), ...)
}

# The grid's other columns, less any that merely label the values of `axes`.
other_columns <- function(data, axes) {
  cases <- function(columns) max(group_index(as.list(data)[columns]))
  Filter(function(name) cases(c(axes, name)) > cases(axes), setdiff(grid_columns(data), axes))
}

# With `together`, a few values of one more parameter share a panel.
plot_along <- function(data, what, axis, together = FALSE) {
  labels <- assign_labels(data)
  others <- other_columns(data, axis)
  colours <- colour_by(data[[labels$colour]])
  if (together && length(others) == 1 && length(unique(data[[labels$colour]])) == 1 &&
    is.numeric(data[[others]]) && length(unique(data[[others]])) <= 6) {
    levels <- sort(unique(data[[others]]))
    words <- make.unique(value_words(levels, others, data, bare = TRUE))
    data$level <- factor(data[[others]], levels, words)
    title <- in_shown_units(parameter_label(others, attr(data, "model")))$label
    colours <- colour_by(data$level, title, ordered = TRUE)
    labels$colour <- "level"
    others <- NULL
  }
  canvas(data, x = axis, y = what, colour = labels$colour) +
    panels(data, c(others, labels$panels)) +
    parameter_axis(data, axis) +
    y_axis(labels_for(what)[[what]]) +
    colours
}

plot_map <- function(data, fill, axes, facets) {
  if (!is_full_grid(data, axes)) {
    fail("A map needs a full grid of two parameters, as from {.fn expand.grid}.")
  }
  even <- TRUE
  for (i in 1:2) {
    values <- data[[axes[i]]]
    even <- even && (is_even(values) || is_geometric(values))
    data[paste0(c("x", "y")[i], c("min", "max"))] <- cell_edges(values)
  }
  cells <- if (even) {
    ggplot2::geom_raster(map_columns(x = axes[1], y = axes[2]))
  } else {
    ggplot2::geom_rect(map_columns(xmin = "xmin", xmax = "xmax", ymin = "ymin", ymax = "ymax"))
  }
  canvas(data, fill = fill) + cells +
    panels(data, c(other_columns(data, axes[1:2]), facets)) +
    parameter_axis(data, axes[1], expand = c(0, 0), n.breaks = 4) +
    parameter_axis(data, axes[2], y_axis, expand = c(0, 0)) +
    ggplot2::theme(panel.spacing.x = ggplot2::unit(1.8, "lines"))
}

plot_amount_map <- function(data, what, axes) {
  label <- sub(" (", "\n(", labels_for(what)[[what]], fixed = TRUE)
  plot_map(data, what, axes, label_columns(data)) +
    unit_scale(ggplot2::scale_fill_viridis_c, label, FALSE)
}

cell_edges <- function(values) {
  levels <- sort(unique(values))
  edges <- c(levels[1], levels[-1] - diff(levels) / 2, levels[length(levels)])
  list(edges[match(values, levels)], edges[match(values, levels) + 1])
}

plot_scatter <- function(data, what, axes, colour = "species") {
  labels <- vapply(axes, parameter_label, "", attr(data, "model"))
  stacked <- stack_measures(data, sub(" \\(", "\n(", labels), union(what, colour))
  canvas(stacked, x = "value", y = what, colour = colour) +
    ggplot2::geom_point(
      size = 0.7, alpha = max(0.15, min(1, 300 / nrow(data))),
      position = ggplot2::position_jitter(0, if (is.factor(data[[what]])) 0.3 else 0, seed = 1)
    ) +
    ggplot2::facet_wrap("measure", scales = "free_x", strip.position = "bottom") +
    ggplot2::scale_x_continuous(NULL, few_breaks, labels = axis_numbers) +
    (if (what %in% names(labels_for(what))) {
      y_axis(labels_for(what)[[what]])
    } else {
      ggplot2::labs(y = NULL)
    }) +
    colour_by(stacked[[colour]])
}

plot_bifurcation <- function(data, axes) {
  if (length(axes) > 1 || !"abundance_min" %in% names(data)) {
    fail("A bifurcation plot needs a scan of a crowded model over one parameter.")
  }
  grid <- unique(as.data.frame(data)[grid_columns(data)])
  spread <- unique(round(seq(1, nrow(grid), length.out = 100)))
  grid <- grid[order(grid[[axes]])[spread], , drop = FALSE]
  # Some models, such as those stocked every few years, have no fixed point.
  points <- unless_refused(suppressWarnings(equilibrium(attr(data, "model"), grid = grid)))
  plot_along(data, "abundance", axes) +
    ggplot2::geom_ribbon(
      map_columns(ymin = "abundance_min", ymax = "abundance_max", fill = "species"),
      alpha = 0.2, linewidth = 0.3
    ) +
    (if (!is.null(points)) fixed_point_lines(points[points$species %in% data$species, ], axes)) +
    ggplot2::labs(caption = "Band: range over the last years of each run")
}

# Solid where stable and dashed where not.
fixed_point_lines <- function(points, axis) {
  groups <- c(label_columns(points), other_columns(points, axis))
  lines <- stretches(points, axis, groups, "stable", function(x) ifelse(x, "stable", "unstable"))
  list(
    ggplot2::geom_line(map_columns(linetype = "state", group = "stretch"), lines, linewidth = 0.7),
    ggplot2::scale_linetype_manual(
      "Equilibrium", values = c(stable = "solid", unstable = "22"),
      guide = if (all(points$stable)) "none" else "legend"
    )
  )
}

#' @export
autoplot.riverpop_trajectories <- function(object, what = "abundance", log = FALSE, units = NULL,
                                           ...) {
  check_dots_empty(...)
  use_units(units)
  check_choice(what, intersect(names(labels_for(names(object))), names(object)))
  columns <- varying_columns(object, grid_columns(object))
  plot <- plot_series(object, what, check_flag(log), c("row", setdiff(columns, "scenario"))) +
    ggplot2::aes(group = interaction(.data$row, .data$species))
  if (length(unique(object$row)) <= 36) {
    return(plot + panels(object, c(columns, intersect("pool", names(object)))))
  }
  plot$layers[[1]] <- ggplot2::geom_line(alpha = 0.15)
  plot
}

#' @export
autoplot.riverpop_persistence <- function(object, units = NULL, ...) {
  check_dots_empty(...)
  use_units(units)
  axes <- grid_axes(object)
  data <- object
  levels <- unique(data$outcome)
  rank <- 2 * (levels %in% c("neither", "none", "lost")) + endsWith(levels, "only")
  first <- match(sub(" .*", "", levels), model_species(attr(object, "model")))
  data$outcome <- factor(data$outcome, levels[order(rank, first)])
  if (!is_full_grid(data, axes)) {
    data <- data[order(data$threshold, data$outcome), ]
    data$level <- in_order(paste0(data$outcome, ",\nover ", pretty_number(data$threshold)))
    return(plot_scatter(data, "level", axes, "outcome") + ggplot2::theme(legend.position = "none"))
  }
  plot_map(data, "outcome", axes, "threshold") +
    ggplot2::scale_fill_manual("Persists", values = outcome_colours(levels(data$outcome), object))
}

# A species that persists alone has the colour that it has in other plots.
outcome_colours <- function(levels, object) {
  species <- model_species(attr(object, "model"))
  if (length(species) > 2) {
    return(ggplot2::scale_fill_viridis_d()$palette(length(levels)))
  }
  c(
    setNames(palette[seq_along(species)], paste(species, "only")),
    both = "#F0E442", neither = "grey80", persists = palette[1], lost = "grey80"
  )[levels]
}

#' @export
autoplot.riverpop_intervals <- function(object, units = NULL, ...) {
  check_dots_empty(...)
  use_units(units)
  data <- plain_table(object)
  data$species <- in_order(data$species)
  x <- c(grid_columns(object), "species")[1]
  label <- if (is.numeric(data[[x]])) parameter_label(x, attr(object, "model"))
  shown <- in_shown_units(label)
  data[[x]] <- in_order(
    if (is.null(label)) value_words(data[[x]]) else signif(data[[x]] * shown$factor, 4)
  )
  canvas(data, x = x, y = "median", ymin = "lower", ymax = "upper", colour = "species") +
    ggplot2::geom_pointrange(position = ggplot2::position_dodge(0.4)) +
    (if ("threshold" %in% names(data)) reference_line(unique(data$threshold))) +
    panels(object, c(grid_columns(object)[-1], intersect("pool", names(data)))) +
    y_axis(labels_for(attr(object, "of"))[[attr(object, "of")]]) +
    colour_by(data$species) +
    ggplot2::labs(
      x = shown$label, caption = paste("Median and", percent(attr(object, "level")), "interval")
    )
}
