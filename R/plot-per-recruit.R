#' Plot yield per recruit
#'
#' Shows what a fishery yields under each regulation or harvest rate, and where it leaves too
#' few spawners. That is judged by the spawning potential ratio (SPR): a recruit's lifetime
#' eggs under fishing, as a share of those with none. The kind of plot follows from the `grid`
#' that you gave [per_recruit()], unless you choose it with `type`.
#'
#' | `type` | Shows | Default when |
#' |---|---|---|
#' | `"bars"` | Each result, for each scenario | There is no grid |
#' | `"line"` | `what` against the harvest rate, for each limit or scenario | Any other grid |
#' | `"map"` | Contours of `what` and of SPR | Two parameters each have over eight values |
#'
#' Lines are dashed where SPR is under `spr`.
#'
#' @param object A result of [per_recruit()].
#' @param what String: the column of the result to draw, such as `"yield"`, `"harvested"` or
#'   `"spr"`.
#' @param type String: the kind of plot, from the table below.
#' @param spr Shares between 0 and 1: the SPR to mark. A map can mark several.
#' @inheritParams plot.riverpop
#' @param ... Not used.
#' @return A ggplot.
#' @inherit per_recruit examples
#' @export
autoplot.riverpop_per_recruit <- function(object, what = "yield", type = NULL, spr = 0.3,
                                          units = NULL, ...) {
  check_dots_empty(...)
  use_units(units)
  check_choice(what, per_recruit_columns)
  spr <- check_numbers(spr, "fraction")
  labels <- setNames(
    result_labels[c("harvested_per_recruit", "yield_per_recruit", per_recruit_columns[-(1:2)])],
    per_recruit_columns
  )
  axes <- if (length(varying_columns(object, grid_columns(object))) > 0) grid_axes(object)
  settings <- lapply(axes, function(axis) named_row(axis, attr(object, "model"))[["row"]]$setting)
  axes <- axes[order(!settings %in% "harvest.rate")]
  fine <- vapply(axes, function(name) length(unique(object[[name]])) > 8, NA)
  type <- type %||% if (length(axes) == 0) "bars" else if (sum(fine) > 1) "map" else "line"
  if (check_choice(type, c("bars", "line", "map")) == "bars") {
    return(
      plot_measures(object, labels[c("yield", "harvested", "mean_length", "spr")], c(spr = spr[1]))
    )
  }
  if (length(axes) == 0) fail("{.arg type} {.val {type}} needs a {.arg grid}.")
  if (type == "map") {
    return(plot_contours(object, what, labels[[what]], axes, spr))
  }
  plot_yield_curves(object, what, labels[[what]], axes, spr[1])
}

plot_yield_curves <- function(data, what, label, axes, spr) {
  others <- varying_columns(data, c("scenario", other_columns(data, axes[1]), "species", "pool"))
  colour <- c(others, "species")[1]
  data$line <- in_order(data[[colour]])
  title <- NULL
  if (is.numeric(data[[colour]])) {
    data$line <- factor(data[[colour]])
    levels(data$line) <- make.unique(
      with_unit(as.double(levels(data$line)), parameter_unit(colour, attr(data, "model")))
    )
    title <- parameter_words(colour, attr(data, "model"))
  }
  states <- paste(c("at least", "under"), spr)
  curves <- stretches(
    data[!is.na(data[[what]]), ], axes[1], others, "spr", function(x) states[1 + (x < spr)]
  )
  canvas(curves, x = axes[1], y = what, colour = "line", linetype = "state", group = "stretch") +
    ggplot2::geom_line(linewidth = 0.8) +
    ggplot2::scale_linetype_manual("SPR", values = setNames(c("solid", "22"), states)) +
    panels(data, others[-1]) +
    parameter_axis(data, axes[1]) +
    y_axis(label) +
    colour_by(data$line, title, ordered = !is.null(title))
}

plot_contours <- function(data, what, label, axes, spr) {
  if (!is_full_grid(data, axes)) {
    fail("A map needs a full grid of two parameters, as from {.fn expand.grid}.")
  }
  shown <- in_shown_units(label)
  data$z <- data[[what]] * shown$factor
  breaks <- pretty(data$z[is.finite(data$z)], 9)
  marked <- spr[spr > min(data$spr) & spr < max(data$spr)]
  canvas(data[is.finite(data$z), ], x = axes[1], y = axes[2]) +
    ggplot2::geom_contour_filled(map_columns(z = "z"), breaks = breaks) +
    (if (length(marked) > 0) {
      ggplot2::geom_contour(
        ggplot2::aes(z = .data$spr, linetype = factor(ggplot2::after_stat(.data$level))),
        breaks = marked, colour = "black", linewidth = 0.8
      )
    }) +
    ggplot2::scale_fill_viridis_d(
      name = sub(" (", "\n(", shown$label, fixed = TRUE), begin = 0.25, drop = FALSE,
      labels = paste(axis_numbers(breaks[-length(breaks)]), "to", axis_numbers(breaks[-1])),
      guide = ggplot2::guide_legend(order = 1, reverse = TRUE)
    ) +
    (if (length(marked) > 0) ggplot2::labs(linetype = "SPR")) +
    panels(data, c(label_columns(data), other_columns(data, axes[1:2]))) +
    parameter_axis(data, axes[1], expand = c(0, 0)) +
    parameter_axis(data, axes[2], y_axis, expand = c(0, 0)) +
    ggplot2::theme(legend.key.height = ggplot2::unit(0.8, "lines"))
}
