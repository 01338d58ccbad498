# Plots of demography, equilibria, rankings and searches.

#' @rdname autoplot.riverpop_pva
#' @export
autoplot.riverpop_demography <- function(object, what = "state", units = NULL, ...) {
  check_dots_empty(...)
  use_units(units)
  table <- tidy(object, what)
  if (all(c("age", "length") %in% names(table))) table <- tidy(object, "age")
  by_age <- "age" %in% names(table)
  x <- if (by_age) "age" else "length"
  labels <- label_columns(table)
  # A Leslie model's eggs would dwarf its fish, and its class j is of age j - 1.
  states <- object$state
  matrices <- if ("age" %in% names(states)) states$species[!is.na(states$age)]
  for (rows in if (by_age) split_rows(table, labels)) {
    if (!table$species[rows[1]] %in% matrices) next
    table$stable[rows] <- c(shares_of(table$stable[rows[-1]]), NA)
    table$reproductive_value[rows] <- c(table$reproductive_value[rows[-1]], NA)
  }
  if (by_age) {
    visible <- pmax(table$stable, table$egg_share, na.rm = TRUE) > 1e-3
    table <- table[table$age <= max(3, table$age[visible]), ]
  }
  data <- stack_measures(table, c(
    stable = "Stable fish\n(share)", egg_share = "Eggs laid\n(share)",
    reproductive_value = "Reproductive\nvalue (relative)"
  ), c(x, labels))
  colour <- c(varying_columns(data, labels), "species")[1]
  data$line <- group_index(as.list(data)[labels])
  other <- setdiff(varying_columns(data, labels), colour)[1]
  canvas(
    data, x = x, y = "value", colour = colour, group = "line", linetype = if (!is.na(other)) other
  ) +
    (if (anyDuplicated(data[c("line", "measure")])) ggplot2::geom_line(linewidth = 0.7)) +
    (if (by_age) ggplot2::geom_point()) +
    measure_panels() +
    (if (by_age) x_axis("Age (years)", breaks = whole_breaks) else x_axis("Length (mm)")) +
    y_axis(NULL) +
    colour_by(data[[colour]]) +
    (if (!is.na(other)) ggplot2::labs(linetype = capitalise(other)))
}

#' @rdname autoplot.riverpop_pva
#' @export
autoplot.riverpop_equilibrium <- function(object, what = "abundance", units = NULL, ...) {
  check_dots_empty(...)
  use_units(units)
  check_choices(what, intersect(names(labels_for(names(object))), names(object)))
  if (length(varying_columns(object, grid_columns(object))) > 0) {
    return(plot_point_grid(object, check_string(what), grid_axes(object)))
  }
  plot_measures(object, labels_for(what)[what]) +
    ggplot2::labs(subtitle = if (all(object$stable)) {
      NULL
    } else if (any(object$stable)) {
      paste("Unstable:", toString(unique(object$scenario[!object$stable])))
    } else {
      "Unstable equilibrium"
    })
}

# Lines along the first parameter, or a map if two have too many values for panels.
plot_point_grid <- function(points, what, axes) {
  levels <- lapply(as.list(points)[axes], function(values) sort(unique(values)))
  fine <- lengths(levels) > 8
  if (sum(fine) < 2 || !is_full_grid(points, axes)) {
    plot <- plot_along(points, what, axes[1], together = TRUE)
    points[["level"]] <- plot$data[["level"]]
    return(plot + fixed_point_lines(points, axes[1]))
  }
  axes <- axes[order(!fine)]
  points$species <- in_order(points$species)
  dotted <- !points$stable
  for (name in axes[1:2]) {
    step <- ceiling(length(levels[[name]]) / 25)
    dotted <- dotted & match(points[[name]], levels[[name]]) %% step == step %/% 2
  }
  plot_amount_map(points, what, axes) +
    if (any(dotted)) {
      list(
        ggplot2::geom_point(
          map_columns(x = axes[1], y = axes[2]), points[dotted, ],
          inherit.aes = FALSE, shape = 21, fill = "white", size = 0.9, stroke = 0.2
        ),
        ggplot2::labs(caption = "Dots: the equilibrium is unstable")
      )
    }
}

#' @export
autoplot.riverpop_invasion <- function(object, ...) {
  check_dots_empty(...)
  table <- plain_table(list(species = object$invader, lambda = object$lambda))
  plot_measures(table, c(lambda = result_labels[["invasion"]]), c(lambda = 1))
}

#' @rdname autoplot.riverpop_pva
#' @export
autoplot.riverpop_sensitivity <- function(object, top = 15, ...) {
  check_dots_empty(...)
  plot_ranking(
    object, "elasticity", top, paste0("Elasticity of ", result_words(object), " (% per 1% change)")
  )
}

#' @rdname autoplot.riverpop_pva
#' @export
autoplot.riverpop_ranks <- function(object, top = 15, what = "mean", ...) {
  check_dots_empty(...)
  label <- paste("Rank correlation with", result_words(object))
  if (check_choice(what, c("mean", "each")) == "each") {
    return(plot_rank_lines(object, if (missing(top)) 4 else check_number(top, "count"), label))
  }
  if (is.null(object[["scenario"]])) {
    return(plot_ranking(object, "rho", top, label))
  }
  plot_ranking(mean_ranks(object), "rho", top, paste("Mean", sub("^R", "r", label))) +
    ggplot2::geom_linerange(
      ggplot2::aes(xmin = .data$rho - .data$se, xmax = .data$rho + .data$se)
    ) +
    ggplot2::labs(caption = "Lines: one standard error between scenarios")
}

result_words <- function(object) {
  of <- attr(object, "of")
  switch(of,
    r0 = "R0",
    spr = "SPR",
    psd = "PSD",
    linf = "asymptotic length",
    harvested = "fish harvested",
    gsub("_", " ", of)
  )
}

mean_ranks <- function(object) {
  structure(model = attr(object, "model"), by_group(object, c(
    "species", "parameter"
  ), function(rows) {
    rho <- object$rho[rows]
    list(rho = mean(rho), se = if (length(rho) > 1) stats::sd(rho) / sqrt(length(rho)) else 0)
  }))
}

plot_rank_lines <- function(object, top, label) {
  check_table(object, "scenario")
  means <- mean_ranks(object)
  strongest <- utils::head(unique(means$parameter[order(-abs(means$rho))]), top)
  data <- plain_table(object)[object$parameter %in% strongest, ]
  data$parameter <- factor(
    data$parameter, strongest, vapply(strongest, parameter_words, "", attr(object, "model"))
  )
  canvas(data, x = "scenario", y = "rho", colour = "parameter", group = "parameter") +
    ggplot2::geom_line(linewidth = 0.7) +
    ggplot2::geom_point() +
    panels(data, "species") +
    ggplot2::scale_x_discrete(
      "Scenario", labels = value_words, guide = ggplot2::guide_axis(angle = 45)
    ) +
    y_axis(label) +
    colour_by(data$parameter)
}

plot_ranking <- function(object, column, top, label) {
  check_number(top, "count")
  data <- plain_table(object)[which(object[[column]] != 0), ]
  if (nrow(data) == 0) fail("{.arg object} has no {column} to draw: all are zero or missing.")
  data <- data[order(-abs(data[[column]])), ]
  data <- data[unlist(lapply(split_rows(data, "species"), utils::head, top)), ]
  data$bar <- factor(seq_len(nrow(data)), rev(seq_len(nrow(data))))
  data$sign <- factor(data[[column]] > 0, c(TRUE, FALSE))
  canvas(data, x = column, y = "bar", fill = "sign") +
    ggplot2::geom_col(show.legend = FALSE) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey40") +
    ggplot2::scale_fill_manual(values = c("TRUE" = palette[1], "FALSE" = palette[2])) +
    ggplot2::scale_y_discrete(
      NULL,
      labels = setNames(
        vapply(data$parameter, parameter_words, "", attr(object, "model")), data$bar
      )
    ) +
    panels(data, "species", scales = "free") +
    x_axis(label)
}

#' @export
autoplot.riverpop_threshold <- function(object, units = NULL, ...) {
  check_dots_empty(...)
  use_units(units)
  plot_search(object, object$target, "Target met at") + reference_line(object$target)
}

#' @export
autoplot.riverpop_optimum <- function(object, units = NULL, ...) {
  check_dots_empty(...)
  use_units(units)
  plot_search(object, object$best, "Highest at")
}

plot_search <- function(object, result, says) {
  model <- attr(object, "model")
  found <- plain_table(list(value = object$value, result = result))[!is.na(object$value), ]
  canvas(rbind(attr(object, "tried"), found), x = "value", y = "result") +
    ggplot2::geom_line(colour = palette[1], linewidth = 0.7) +
    ggplot2::geom_point(data = found, colour = palette[2], size = 3) +
    x_axis(parameter_label(object$parameter, model)) +
    y_axis(labels_for(object$of, result_labels)[[object$of]]) +
    ggplot2::labs(subtitle = if (nrow(found) > 0) {
      paste(says, with_unit(object$value, parameter_unit(object$parameter, model)))
    } else {
      "The target is not met in this range"
    })
}
