# The look that all plots share.

#' Plot any model, fit or result
#'
#' Models, fits and results all have a standard plot, with labelled axes and
#' colours that are safe for colour-blind readers. `plot()` draws it at once.
#' `autoplot()` returns it as a ggplot, which you can restyle, add to, or save with
#' [ggplot2::ggsave()].
#'
#' A model shows its vital rates (growth, survival, eggs and so on), a fit its curve
#' over the data, and a survey its length frequency. Catch rates, size structure and
#' relative weight are drawn with their uncertainty, and as trends where they are by
#' year. [Runs][autoplot.riverpop_run],
#' [scans][autoplot.riverpop_scan], [yields][autoplot.riverpop_per_recruit] and
#' [other results][autoplot.riverpop_pva] have options.
#'
#' Some inputs to a model, such as a [von_bertalanffy()] curve, a [bag_limit()] or
#' [lognormal_years()], have no plot of their own. To see a curve, plot the model that uses it.
#'
#' @param x A model, fit or result.
#' @param ... Passed to `autoplot()`.
#' @param units String: `"metric"`, or `"imperial"` to label lengths in inches and
#'   weights in pounds. The default is the option `riverpop.units`, or else metric.
#'   Only the plot changes: arguments and results are always metric.
#' @return The ggplot, invisibly.
#' @examples
#' plot(gizzard_shad())
#' plot(walleye("swanson"), units = "imperial")
#' @export
plot.riverpop <- function(x, ..., units = NULL) {
  use_units(units)
  drawing <- autoplot(x, ...)
  print(drawing)
  invisible(drawing)
}

# Okabe and Ito's palette.
palette <- c("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")

# Starts a plot. `...` names the column for each aesthetic.
canvas <- function(data, ...) {
  ggplot2::ggplot(in_model_order(plain_table(data)), map_columns(...)) + house_theme()
}

# It takes ggplot2 4 a tenth of a second to make.
house_theme <- local({
  made <- NULL
  function() made <<- made %||% make_theme()
})

make_theme <- function() {
  ggplot2::theme_bw() +
    ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(),
      panel.grid.major = ggplot2::element_line(colour = "grey94"),
      panel.spacing.x = ggplot2::unit(1, "lines"),
      strip.background = ggplot2::element_blank(), strip.placement = "outside",
      strip.text = ggplot2::element_text(size = ggplot2::rel(0.9))
    )
}

map_columns <- function(...) {
  ggplot2::aes(!!!rlang::syms(Filter(Negate(is.null), list(...))))
}

axis_numbers <- function(x) {
  far <- any(x != 0 & (abs(x) >= 1e9 | abs(x) < 1e-4), na.rm = TRUE)
  format(
    x, big.mark = if (all(x > 1800 & x < 2200, na.rm = TRUE)) "" else ",", scientific = far,
    trim = TRUE, drop0trailing = TRUE
  )
}

# Scenarios, species and a model's pools are drawn in the order that they came.
in_model_order <- function(data) {
  for (name in intersect(c("scenario", "species", "pool"), names(data))) {
    if (is.character(data[[name]])) data[[name]] <- in_order(data[[name]])
  }
  data
}

x_axis <- function(name, log = FALSE, ...) {
  scale <- if (log) ggplot2::scale_x_log10 else ggplot2::scale_x_continuous
  unit_scale(scale, name, log, guide = ggplot2::guide_axis(check.overlap = TRUE), ...)
}

y_axis <- function(name, log = FALSE, ...) {
  unit_scale(if (log) ggplot2::scale_y_log10 else ggplot2::scale_y_continuous, name, log, ...)
}

# The data stay metric, and the ticks fall on round numbers of the unit shown.
unit_scale <- function(scale, name, log, ...) {
  shown <- in_shown_units(name)
  in_years <- !log && any(grepl("^Year( class)?$|^(Age|Time) \\(years\\)$", name))
  settings <- utils::modifyList(
    c(list(labels = axis_numbers), if (in_years) list(breaks = whole_breaks)), list(...)
  )
  if (shown$factor != 1) {
    count <- settings$n.breaks %||% 5
    settings$labels <- function(x) axis_numbers(signif(x * shown$factor, 10))
    settings$breaks <- function(limits) {
      limits <- limits * shown$factor
      (if (log) grDevices::axisTicks(log10(limits), TRUE) else pretty(limits, count)) / shown$factor
    }
  }
  # ggplot2 4 warns of a count of ticks that a function of breaks cannot take.
  if (!is.null(settings[["breaks"]])) settings$n.breaks <- NULL
  do.call(scale, c(list(name = shown$label), settings))
}

# Two or three round ticks inside a narrow panel, so that its scale can be read.
few_breaks <- function(limits) {
  inner <- limits + c(0.03, -0.03) * diff(limits)
  for (count in 2:12) {
    breaks <- pretty(inner, count)
    breaks <- breaks[breaks >= inner[1] & breaks <= inner[2]]
    if (length(breaks) > 1) break
  }
  if (length(breaks) > 3) breaks[c(TRUE, FALSE)] else breaks
}

in_order <- function(x) {
  factor(x, unique(x))
}

# Colours for a few categories, with no legend for just one.
colour_by <- function(values, name = NULL, ordered = FALSE, both = c("colour", "fill")) {
  count <- length(unique(values))
  guide <- legend_for(count)
  if (count > length(palette) || ordered && count > 1) {
    return(
      ggplot2::scale_colour_viridis_d(
        name = name, end = 0.88, aesthetics = both, guide = guide, labels = value_words
      )
    )
  }
  ggplot2::scale_colour_manual(
    name = name, values = palette, aesthetics = both, guide = guide, labels = value_words
  )
}

legend_for <- function(count) {
  if (count > 1) ggplot2::guide_legend(order = 1, ncol = 1 + (count > 7)) else "none"
}

# Open shapes, so that points on one spot all show. They share the legend of colour_by().
shape_by <- function(values) {
  count <- length(unique(values))
  ggplot2::scale_shape_manual(
    name = NULL, values = rep_len(c(1, 2, 0, 5, 6, 3, 4), count), guide = legend_for(count),
    labels = value_words
  )
}

# A panel for each value of those `columns` that vary; two columns make a grid if they fill one.
panels <- function(data, columns, ...) {
  columns <- varying_columns(data, columns)
  units <- getOption("riverpop.units")
  titles <- if (length(columns) <= 2) long_titles(data, columns)
  label <- function(values) {
    use_units(units)
    Map(value_words, values, names(values), list(data), names(values) %in% names(titles))
  }
  facets <- rlang::syms(columns)
  kinds <- function(columns) max(group_index(as.list(data)[columns]))
  grid <- length(columns) == 2 && kinds(columns) == kinds(columns[1]) * kinds(columns[2])
  layout <- if (grid) {
    ggplot2::facet_grid(
      ggplot2::vars(!!facets[[1]]), ggplot2::vars(!!facets[[2]]),
      labeller = label, ...
    )
  } else if (length(columns) > 0) {
    ggplot2::facet_wrap(ggplot2::vars(!!!facets), labeller = label, ...)
  }
  if (length(titles) == 0) {
    return(layout)
  }
  places <- if (grid) c("Rows", "Columns") else c("Panels", "Panels")
  lines <- paste0(places[match(names(titles), columns)], ": ", titles)
  list(layout, ggplot2::labs(subtitle = paste(lines, collapse = "\n")))
}

# The labels of those parameters among `columns` that would not fit on a panel.
long_titles <- function(data, columns) {
  model <- attr(data, "model")
  named <- Filter(function(name) is.numeric(data[[name]]), intersect(columns, grid_columns(data)))
  titles <- vapply(if (!is.null(model)) named, function(name) {
    in_shown_units(gsub("\n", " ", parameter_label(name, model)))$label
  }, "")
  titles[nchar(titles) > 32]
}

# Stacks columns as `value`, labelled by `measure`, beside the columns in `keep`.
stack_measures <- function(table, labels, keep) {
  stacked <- stack_rows(lapply(names(labels), function(name) {
    shown <- in_shown_units(labels[[name]])
    c(
      as.list(table)[keep],
      list(measure = rep(shown$label, nrow(table)), value = table[[name]] * shown$factor)
    )
  }))
  stacked$measure <- in_order(stacked$measure)
  stacked[is.finite(stacked$value), ]
}

# Panels whose strips serve as the titles of their y axes.
measure_panels <- function(columns = 1) {
  # A long title would be cut off by its panel, so its unit goes below it.
  fold <- function(titles) {
    longest <- if (length(titles) > 2 * columns) 15 else 22
    ifelse(nchar(titles) > longest, sub(" (", "\n(", titles, fixed = TRUE), titles)
  }
  ggplot2::facet_wrap(
    "measure", ncol = columns, scales = "free_y", strip.position = "left",
    labeller = ggplot2::as_labeller(fold)
  )
}

reference_line <- function(y) {
  ggplot2::geom_hline(yintercept = y, linetype = "dashed", colour = "grey40")
}

# Of the labels that vary, the one that gets the `colour`, and the rest, for `panels`.
assign_labels <- function(data) {
  labels <- varying_columns(data, label_columns(data))
  colour <- c(setdiff(labels, "pool"), "species")[1]
  list(colour = colour, panels = setdiff(labels, colour))
}

# Bars of several measures, a row for each scenario, species or pool. `marks` are
# reference values, named by measure.
plot_measures <- function(table, labels, marks = NULL) {
  columns <- c(varying_columns(table, c(label_columns(table), grid_columns(table))), "species")
  columns <- columns[seq_len(max(length(columns) - 1, 1))]
  words <- lapply(columns, function(name) gsub("\n", " ", value_words(table[[name]], name, table)))
  table$bar <- do.call(paste, c(words, sep = ", "))
  table$bar <- factor(table$bar, rev(unique(table$bar)))
  table$fill <- in_order(table[[columns[1]]])
  data <- stack_measures(table, labels, c("bar", "fill"))
  marks <- plain_table(
    list(measure = factor(labels[names(marks)], levels(data$measure)), at = as.double(marks))
  )
  canvas(data, x = "value", y = "bar", fill = "fill") +
    ggplot2::geom_col(width = 0.65, show.legend = FALSE) +
    ggplot2::geom_vline(
      map_columns(xintercept = "at"), marks[!is.na(marks$measure), ], linetype = "dashed"
    ) +
    ggplot2::facet_wrap("measure", ncol = 2, scales = "free_x", strip.position = "bottom") +
    x_axis(NULL, n.breaks = 4) +
    ggplot2::labs(y = NULL) +
    colour_by(data$fill)
}

# Cuts lines along `axis` into each `stretch` of one `state`, which is `judge()` of
# the column `by`. Each runs on to the next one's first point, to leave no gaps.
stretches <- function(data, axis, groups, by, judge) {
  data <- in_model_order(plain_table(data))
  stack_rows(lapply(split_rows(data, groups), function(rows) {
    rows <- rows[order(data[[axis]][rows])]
    runs <- rle(judge(data[[by]][rows]))
    parts <- lapply(split_at(cumsum(runs$lengths)), function(part) {
      rows[c(part, min(max(part) + 1, length(rows)))]
    })
    c(take_rows(data, unlist(parts)), list(
      stretch = paste(rows[1], rep(seq_along(parts), lengths(parts))),
      state = rep(runs$values, lengths(parts))
    ))
  }))
}

# Ticks on whole numbers, unless the axis spans less than a year of age.
whole_breaks <- function(limits) {
  breaks <- pretty(limits)
  whole <- breaks[abs(breaks - round(breaks)) < 1e-9]
  if (any(whole >= limits[1] & whole <= limits[2]) && (diff(limits) >= 1 || limits[1] > 1000)) {
    round(whole)
  } else {
    breaks
  }
}
