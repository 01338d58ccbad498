#' Plot the result of an analysis
#'
#' @param object A result of [pva()], [demography()], [equilibrium()],
#'   [sensitivity()] or [rank_sensitivity()].
#' @param what String. For a viability analysis: `"risk"`, drawn over the zones
#'   of the threat categories, `"quantiles"` or `"trajectories"`. For demography:
#'   `"state"` or `"age"`. For an equilibrium: `"abundance"`, `"biomass"` or
#'   `"yield"`.
#' @param top Whole number: how many of the strongest parameters to show for each
#'   species.
#' @param ... Not used.
#' @return A ggplot.
#' @examples
#' set.seed(1)
#' risk <- pva(walleye("swanson"), strong_years(c(5, 8)), quantiles = c(0.1, 0.5, 0.9))
#' autoplot(risk)
#' autoplot(risk, "quantiles")
#' @export
autoplot.riverpop_pva <- function(object, what = "risk", ...) {
  check_dots_empty(...)
  data <- tidy(object, what)
  data$species <- in_order(data$species)
  if (what != "risk") {
    return(plot_spread(data, what))
  }
  data$every <- factor(data$every, exclude = NULL)
  zones <- stack_rows(lapply(names(object$generation), function(name) {
    c(list(species = rep(name, 3)), take_rows(threat_zones(object$generation[[name]]), 3:1))
  }))
  zones$species <- in_order(zones$species)
  zones$years <- pmin(zones$years, object$years)
  zones$category <- factor(zones$category, threat_levels)
  legend <- ggplot2::guide_legend(order = 1, ncol = 2)
  canvas(data) +
    ggplot2::geom_rect(
      ggplot2::aes(
        xmin = 0, xmax = .data$years, ymin = .data$risk, ymax = 1, fill = .data$category
      ),
      zones
    ) +
    ggplot2::geom_line(map_columns(x = "year", y = "risk", colour = "every"), linewidth = 0.8) +
    ggplot2::scale_fill_manual(
      "Category",
      values = c(critical = "#EFB48F", endangered = "#F8D9BD", vulnerable = "#FDF3E7")
    ) +
    ggplot2::scale_colour_viridis_d(
      name = "Years between\nstrong classes", end = 0.8, na.value = palette[1],
      guide = if (is.na(object$recruitment$every[1])) "none" else legend
    ) +
    panels(data, "species") +
    x_axis("Time (years)") +
    y_axis(risk_label(object), limits = c(0, 1))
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
    panels(data, c("species", "every")) +
    x_axis("Time (years)") +
    y_axis(measure_labels[["abundance"]], log = TRUE)
}

#' @export
autoplot.riverpop_threat <- function(object, ...) {
  data <- plain_table(object)
  data$every <- factor(
    ifelse(is.na(data$every), "lognormal", data$every), c(unique(data$every), "lognormal")
  )
  data$category <- factor(data$category, threat_levels)
  canvas(data, x = "every", y = "risk", fill = "category") +
    ggplot2::geom_col() +
    ggplot2::scale_fill_manual(
      "Category",
      values = setNames(palette[c(7, 2, 5, 1)], threat_levels)
    ) +
    panels(data, "species") +
    ggplot2::labs(x = "Mean interval between strong classes (years)") +
    y_axis(paste0("Risk in year ", attr(object, "years"), " (probability)"), limits = c(0, 1))
}

#' @rdname autoplot.riverpop_pva
#' @export
autoplot.riverpop_demography <- function(object, what = "state", ...) {
  table <- tidy(object, what)
  by_age <- "age" %in% names(table)
  x <- if (by_age) "age" else "length"
  # A Leslie model's eggs would dwarf its fish.
  has_eggs <- identical(object$state, object$age)
  if (has_eggs) table$stable <- c(NA, shares_of(table$stable[-1]))
  if (by_age) {
    visible <- pmax(table$stable, table$egg_share, na.rm = TRUE) > 1e-3
    table <- table[table$age <= max(3, table$age[visible]), ]
  }
  data <- stack_measures(table, c(
    stable = paste0("Stable distribution\n(share", if (has_eggs) ", without eggs", ")"),
    egg_share = "Eggs laid\n(share)",
    reproductive_value = "Reproductive value\n(relative)"
  ), c(x, "species"))
  data$species <- in_order(data$species)
  canvas(data, x = x, y = "value", colour = "species") +
    ggplot2::geom_line(linewidth = 0.7) +
    (if (by_age) ggplot2::geom_point()) +
    measure_panels() +
    x_axis(if (by_age) "Age at spawning (years)" else "Length (mm)") +
    y_axis(NULL) +
    colour_by(data$species)
}

#' @rdname autoplot.riverpop_pva
#' @export
autoplot.riverpop_equilibrium <- function(object, what = "abundance", ...) {
  check_choice(what, c("abundance", "biomass", "yield"))
  data <- object
  data$species <- in_order(data$species)
  if (length(varying_columns(data, grid_columns(data))) > 0) {
    axis <- grid_axes(data)[1]
    return(plot_along(data, what, axis) + fixed_point_lines(data, axis))
  }
  plot_bars(data, "species", what, measure_labels[[what]]) +
    ggplot2::labs(subtitle = if (all(data$stable)) "Stable fixed point" else "Unstable fixed point")
}

plot_bars <- function(data, x, y, label) {
  data[[x]] <- in_order(data[[x]])
  canvas(data, x = x, y = y, fill = x) +
    ggplot2::geom_col(width = 0.6, show.legend = FALSE) +
    colour_by(data[[x]]) +
    ggplot2::labs(x = tools::toTitleCase(x)) +
    y_axis(label)
}

#' @export
autoplot.riverpop_invasion <- function(object, ...) {
  plot_bars(object, "invader", "lambda", "Growth rate when rare, lambda (per year)") +
    reference_line(1)
}

#' @rdname autoplot.riverpop_pva
#' @export
autoplot.riverpop_sensitivity <- function(object, top = 15, ...) {
  plot_ranking(
    object, "elasticity", top, paste0("Elasticity of ", attr(object, "of"), " (% per 1% change)")
  )
}

#' @rdname autoplot.riverpop_pva
#' @export
autoplot.riverpop_ranks <- function(object, top = 15, ...) {
  plot_ranking(object, "rho", top, paste("Rank correlation with", attr(object, "of")))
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
    ggplot2::scale_y_discrete(NULL, labels = setNames(data$parameter, data$bar)) +
    panels(data, "species", scales = "free") +
    x_axis(label)
}

#' @export
autoplot.riverpop_threshold <- function(object, ...) {
  labels <- c(
    measure_labels,
    r0 = "Lifetime offspring, R0", modulus = "Modulus (per year)",
    invasion = "Growth rate when rare (per year)", result = "Result"
  )
  found <- plain_table(list(value = object$value, result = object$target))[!is.na(object$value), ]
  canvas(rbind(attr(object, "tried"), found), x = "value", y = "result") +
    reference_line(object$target) +
    ggplot2::geom_line(colour = palette[1], linewidth = 0.7) +
    ggplot2::geom_point(data = found, colour = palette[2], size = 3) +
    x_axis(parameter_label(object$parameter, attr(object, "model"))) +
    y_axis(labels[[object$of]]) +
    ggplot2::labs(subtitle = if (nrow(found) > 0) {
      paste("Target met at", pretty_number(object$value))
    } else {
      "The target is not met in this range"
    })
}
