# The look that all plots share.

#' Plot any model, fit or result
#'
#' `autoplot()` returns a ggplot, which you can restyle or add to. `plot()` draws
#' it at once. Colours are safe for colour-blind readers.
#'
#' A model shows its vital rates, a fit its curve over the data, and a survey its
#' length frequency. [Runs][autoplot.riverpop_run],
#' [scans][autoplot.riverpop_scan] and [other results][autoplot.riverpop_pva]
#' have options.
#'
#' @param x A model, fit or result.
#' @param ... Passed to `autoplot()`.
#' @return The ggplot, invisibly.
#' @examples
#' plot(gizzard_shad())
#' @export
plot.riverpop <- function(x, ...) {
  drawing <- autoplot(x, ...)
  print(drawing)
  invisible(drawing)
}

# Okabe and Ito's palette.
palette <- c("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")

# Starts a plot. `...` names the column for each aesthetic.
canvas <- function(data, ...) {
  ggplot2::ggplot(plain_table(data), map_columns(...)) +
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
  format(x, big.mark = ",", scientific = far, trim = TRUE, drop0trailing = TRUE)
}

x_axis <- function(name, log = FALSE, ...) {
  scale <- if (log) ggplot2::scale_x_log10 else ggplot2::scale_x_continuous
  scale(name = name, guide = ggplot2::guide_axis(check.overlap = TRUE), ...)
}

y_axis <- function(name, log = FALSE, ...) {
  scale <- if (log) ggplot2::scale_y_log10 else ggplot2::scale_y_continuous
  scale(name = name, labels = axis_numbers, ...)
}

in_order <- function(x) {
  factor(x, unique(x))
}

# Colours for a few categories, with no legend for just one.
colour_by <- function(values, name = NULL, ordered = FALSE) {
  count <- length(unique(values))
  both <- c("colour", "fill")
  guide <- if (count > 1) "legend" else "none"
  if (count > length(palette) || ordered && count > 1) {
    return(
      ggplot2::scale_colour_viridis_d(name = name, end = 0.88, aesthetics = both, guide = guide)
    )
  }
  ggplot2::scale_colour_manual(name = name, values = palette, aesthetics = both, guide = guide)
}

# A panel for each value of those `columns` that vary; two columns make a grid.
panels <- function(data, columns, ...) {
  columns <- varying_columns(data, columns)
  label <- function(values) {
    Map(function(value, name) {
      if (is.numeric(data[[name]]) && name != "year" || name %in% c("pool", "gear")) {
        paste(if (nchar(name) > 14) sub("\\.", "\n", name) else name, value)
      } else {
        as.character(value)
      }
    }, values, names(values))
  }
  facets <- rlang::syms(columns)
  if (length(columns) == 2) {
    ggplot2::facet_grid(
      ggplot2::vars(!!facets[[1]]), ggplot2::vars(!!facets[[2]]),
      labeller = label, ...
    )
  } else if (length(columns) > 0) {
    ggplot2::facet_wrap(ggplot2::vars(!!!facets), labeller = label, ...)
  }
}

# Stacks columns as `value`, labelled by `measure`, beside the columns in `keep`.
stack_measures <- function(table, labels, keep) {
  stacked <- stack_rows(lapply(names(labels), function(name) {
    c(as.list(table)[keep], list(measure = rep(labels[[name]], nrow(table)), value = table[[name]]))
  }))
  stacked$measure <- in_order(stacked$measure)
  stacked[is.finite(stacked$value), ]
}

# Panels whose strips serve as the titles of their y axes.
measure_panels <- function(columns = 1) {
  ggplot2::facet_wrap("measure", ncol = columns, scales = "free_y", strip.position = "left")
}

parameter_label <- function(name, model) {
  unit <- model$parameters$unit[parameter_rows(model, name, "parameter")]
  if (unit == "") name else paste0(name, if (nchar(unit) > 15) "\n(" else " (", unit, ")")
}

reference_line <- function(y) {
  ggplot2::geom_hline(yintercept = y, linetype = "dashed", colour = "grey40")
}
