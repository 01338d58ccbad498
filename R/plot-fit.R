# Plots of fits over their data.

#' @export
autoplot.riverpop_fit <- function(object, ...) {
  check_format(object)
  data <- plain_table(list(x = object$x, y = object$y, fish = object$weights))
  x <- seq(min(data$x), max(data$x), length.out = 200)
  curve <- plain_table(list(x = x, y = fit_curve(object, x)))
  data$kind <- ifelse(object$padding %||% FALSE, "padding", "data")
  counted <- any(data$fish != 1)
  canvas(data, x = "x", y = "y") +
    ggplot2::geom_point(
      map_columns(colour = "kind", size = if (counted) "fish"),
      alpha = if (nrow(data) > 100) 0.35 else 0.8, stroke = 0
    ) +
    ggplot2::geom_line(data = curve, colour = palette[1], linewidth = 0.9) +
    ggplot2::scale_colour_manual(
      NULL,
      values = c(data = "grey20", padding = palette[5]),
      guide = if (any(data$kind == "padding")) "legend" else "none"
    ) +
    (if (counted) ggplot2::scale_size("Fish", range = c(1.5, 6))) +
    x_axis(object$labels[["x"]], labels = axis_numbers) +
    y_axis(object$labels[["y"]])
}

#' @export
autoplot.riverpop_catch_curve <- function(object, ...) {
  data <- object$all_ages[object$all_ages$catch > 0, ]
  data$used <- factor(data$age %in% object$x, c(TRUE, FALSE), c("used", "not used"))
  canvas(data, x = "age", y = "catch") +
    ggplot2::geom_line(
      data = plain_table(list(age = object$x, catch = fit_curve(object, object$x))),
      colour = palette[1], linewidth = 0.9
    ) +
    ggplot2::geom_point(map_columns(shape = "used"), size = 2.5) +
    ggplot2::scale_shape_manual(NULL, values = c(used = 16, "not used" = 1)) +
    x_axis("Age (years)") +
    y_axis("Catch (fish)", log = TRUE) +
    ggplot2::labs(
      subtitle = sprintf("Z %.3f, yearly survival %.3f", coef(object)[[1]], coef(object)[[2]])
    )
}

#' @export
autoplot.riverpop_age_key <- function(object, ...) {
  key <- object$key[object$key$share > 0, ]
  key$length <- (key$lower + key$upper) / 2
  canvas(key, x = "length", y = "age", size = "share") +
    ggplot2::geom_point(colour = palette[1], alpha = 0.7, stroke = 0) +
    ggplot2::scale_size_area("Share of the\nlength class", max_size = 5) +
    x_axis("Length (mm)") +
    y_axis("Age (years)")
}

#' @export
autoplot.riverpop_ipm_fit <- function(object, ...) {
  classes <- as.list(object$data)[c("lower", "upper")]
  side <- function(share) plain_table(c(classes, list(share = share)))
  autoplot(compare_lengths(side(fitted(object)), side(object$y)))
}
