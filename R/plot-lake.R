# Plots of a fitted lake, its regulations and their comparison.

lake_panels <- list(
  lengths = c(x = "Length (mm)", y = "Share of the catch (%)"),
  ages = c(x = "Age (years)", y = "Share of the catch (%)"),
  growth = c(x = "Age (years)", y = "Mean length (mm)")
)

#' @rdname lake_methods
#' @export
autoplot.riverpop_lake <- function(object, what = "all", ..., units = NULL) {
  check_dots_empty(...)
  use_units(units)
  shown <- check_format(object)$check$shown
  if (check_choice(what, c("all", names(shown))) != "all") shown <- shown[what]
  titles <- lapply(lake_panels[names(shown)], lapply, in_shown_units)
  data <- stack_rows(Map(function(table, axes, name) {
    scale <- axes$y$factor * if (name == "growth") 1 else 100
    x <- (table[["length"]] %||% table$age) * axes$x$factor
    half <- 0.45 * (x[2] - x[1])
    plain_table(lapply(list(
      panel = name, x = x, left = x - half, right = x + half, sex = table[["sex"]] %||% "All fish",
      survey = table$survey * scale, young = (table[["young"]] %||% NA) * scale,
      model = table$model * scale
    ), rep_len, nrow(table)))
  }, shown, titles, names(shown)))
  data[c("panel", "sex")] <- lapply(data[c("panel", "sex")], in_order)
  bars <- data[data$panel != "growth", ]
  points <- data[data$panel == "growth" & !is.na(data$survey), ]
  bar <- function(top, fill) {
    sides <- map_columns(xmin = "left", xmax = "right", ymax = top)
    ggplot2::geom_rect(sides, bars, ymin = 0, fill = fill, inherit.aes = FALSE)
  }
  plot <- canvas(data, x = "x", colour = "sex") +
    bar("survey", "grey68") +
    bar("young", "grey87") +
    ggplot2::geom_point(map_columns(y = "survey", shape = "sex"), points, show.legend = FALSE) +
    ggplot2::geom_line(map_columns(y = "model"), data[!is.na(data$model), ], linewidth = 0.7) +
    ggplot2::expand_limits(y = 0) +
    colour_by(data$sex, both = "colour") +
    ggplot2::scale_shape_manual(values = c(1, 2, 0)) +
    ggplot2::labs(caption = lake_caption(object, any(bars$young > 0)))
  if (length(shown) == 1) {
    return(plot + ggplot2::labs(x = titles[[1]]$x$label, y = titles[[1]]$y$label))
  }
  # The strips are the titles of the x axes, and each y axis has its title at its top.
  title <- function(axis) vapply(titles, function(axes) axes[[axis]]$label, "")
  tops <- plain_table(list(panel = in_order(names(shown)), label = title("y")))
  plot +
    ggplot2::geom_text(
      map_columns(label = "label"), tops,
      x = -Inf, y = Inf, hjust = -0.05, vjust = 1.5, size = 2.9, inherit.aes = FALSE
    ) +
    ggplot2::facet_wrap(
      "panel", 1, scales = "free", strip.position = "bottom",
      labeller = ggplot2::as_labeller(title("x"))
    ) +
    x_axis(NULL, breaks = whole_breaks) +
    y_axis(NULL, expand = ggplot2::expansion(c(0.02, 0.2)))
}

lake_caption <- function(lake, young) {
  paste0(
    if (lake$what_if) "A what-if: no ages check its mortality.\n",
    "Bars and points: the survey", if (young) " (pale bars are too young for the model)",
    ".\nLines: the model, as caught by a gear that is fitted to the same survey."
  )
}

#' @rdname compare_regulations
#' @inheritParams plot.riverpop
#' @param object A result of `compare_regulations()`.
#' @param measures Character: the measures to plot. By default, all.
#' @export
autoplot.riverpop_regulations <- function(object, what = "changes", ..., measures = NULL,
                                          units = NULL) {
  check_dots_empty(...)
  use_units(units)
  yearly <- check_choice(what, c("changes", "years")) == "years"
  data <- check_table(tidy(object, what), c("regulation", "measure", change_columns), "object")
  measures <- check_choices(measures %||% data$measure, data$measure, "measures")
  data <- data[data$regulation != "today" & data$measure %in% measures & is.finite(data$change), ]
  if (nrow(data) == 0) fail("{.arg object} has no change from today to plot.")
  data[change_columns] <- 100 * data[change_columns]
  data$measure <- in_order(sub(" \\(.*", "", regulation_labels[data$measure]))
  data$regulation <- in_order(vapply(data$regulation, function(name) {
    paste(strwrap(name, 22), collapse = "\n")
  }, "", USE.NAMES = FALSE))
  title <- "Change from today (%), with 90% range"
  plot <- if (yearly) {
    canvas(data, x = "year", y = "change", colour = "regulation", fill = "regulation") +
      reference_line(0) +
      ggplot2::geom_ribbon(
        map_columns(ymin = "change_low", ymax = "change_high"), alpha = 0.18, colour = NA
      ) +
      ggplot2::geom_line(linewidth = 0.7) +
      ggplot2::facet_wrap("measure", scales = "free_y") +
      x_axis("Year") +
      y_axis(title)
  } else {
    canvas(data, x = "change", y = "regulation", colour = "regulation") +
      ggplot2::geom_vline(xintercept = 0, linetype = "dashed", colour = "grey40") +
      ggplot2::geom_linerange(
        map_columns(xmin = "change_low", xmax = "change_high"), linewidth = 0.9, show.legend = FALSE
      ) +
      ggplot2::geom_point(size = 2, show.legend = FALSE) +
      ggplot2::facet_wrap("measure", scales = "free_x") +
      x_axis(title, n.breaks = 4) +
      ggplot2::scale_y_discrete(NULL, limits = rev(levels(data$regulation)))
  }
  what_if <- isTRUE(attr(object, "lake")$what_if)
  plot + colour_by(data$regulation) +
    ggplot2::labs(caption = if (what_if) "A what-if: no ages check this lake's mortality.")
}

#' @export
autoplot.riverpop_tag_returns <- function(object, ...) {
  check_dots_empty(...)
  data <- tidy(object)
  data[2:4] <- 100 * data[2:4]
  data$term <- factor(3:1, labels = c("Tags lost", "Tags reported", "Exploitation"))
  canvas(data, x = "estimate", xmin = "conf.low", xmax = "conf.high", y = "term") +
    ggplot2::geom_pointrange(colour = palette[1]) +
    x_axis("Share (%), with 90% range", limits = c(0, 100)) +
    ggplot2::labs(y = NULL)
}

#' @export
autoplot.riverpop_regulation <- function(object, ..., units = NULL) {
  check_dots_empty(...)
  use_units(units)
  rules <- check_regulation(object)
  limits <- sort(unique(c(0, unlist(rules[intersect(limit_rules, names(rules))]))))
  edges <- c(limits, 1.3 * max(limits, 300))
  fishery <- list(
    min_length = rules[["min_length"]] %||% 0, max_length = rules[["max_length"]],
    slot_min = rules[["slot"]][1], slot_max = rules[["slot"]][2]
  )
  legal <- is_legal(fishery, limits, 1) & !keeps_none(rules)
  data <- list(from = limits, to = edges[-1], rule = ifelse(legal, "May be kept", "Released"))
  words <- strwrap(capitalise(regulation_words(rules)), 70)
  canvas(data, x = "from", xend = "to", y = "rule", yend = "rule") +
    ggplot2::geom_segment(linewidth = 6, colour = palette[1]) +
    x_axis("Length (mm)") +
    ggplot2::labs(y = NULL, subtitle = paste(words, collapse = "\n"))
}
