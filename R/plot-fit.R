# Plots of fits over their data.

#' Plot a fit over its data
#'
#' Draws the data, the fitted curve and a band about it, so that you can see how well the
#' curve fits and spot odd fish. The band is the interval that [predict()][fit_methods]
#' gives. Up to seven groups share a panel, and more get one each.
#'
#' Maturity is shown as the share mature in each length class or age. For tagged fish, each point
#' is a fish's growth, converted to growth in one year. An age-length key is drawn with the mean
#' age at each length.
#'
#' @inheritParams plot.riverpop
#' @param object A fit.
#' @param interval String: the band. `"confidence"`, `"prediction"` or `"none"`.
#' @param level Share between 0 and 1: the band's coverage.
#' @param ... Not used.
#' @return A ggplot.
#' @examples
#' file <- system.file("extdata", "simulated_survey.csv", package = "riverpop")
#' autoplot(fit_weight(weight ~ length, read_survey(file)), interval = "prediction")
#' @export
autoplot.riverpop_fit <- function(object, interval = "confidence", level = 0.95,
                                  units = NULL, ...) {
  check_dots_empty(...)
  use_units(units)
  first <- member_fits(check_format(object))[[1]]
  parts <- plot_parts(object, curve_points, curve_line, interval, level)
  points <- parts$points
  counted <- any(points$fish != 1)
  padded <- any(points$kind == "padding")
  dots <- ggplot2::geom_point(
    map_columns(size = if (counted) "fish", shape = if (padded) "kind", colour = parts$colour),
    alpha = if (nrow(points) > 100) 0.35 else 0.7, stroke = if (padded) 0.4 else 0
  )
  fit_canvas(parts, dots) +
    (if (padded) ggplot2::scale_shape_manual(NULL, values = c(data = 16, padding = 3))) +
    (if (counted) {
      stands_for <- if (is.null(first$strata)) "Fish" else "Measured fish\nrepresented"
      ggplot2::scale_size(stands_for, range = c(1.5, if (parts$panelled) 3 else 6))
    }) +
    x_axis(side_label(first, "x"), labels = axis_numbers) +
    y_axis(side_label(first, "y")) +
    ggplot2::labs(subtitle = if (is_a(first, "stock_recruit_fit")) {
      "The line is the median year class"
    })
}

# A column that is named for another unit labels its own axis.
side_label <- function(fit, side) {
  if (side_units(fit)[[side]] == 1) fit$labels[[side]] else deparse1(side_term(fit, side))
}

#' @export
autoplot.riverpop_grouped_fit <- function(object, ...) {
  draw <- switch(class(object$fits[[1]])[1],
    riverpop_catch_curve = autoplot.riverpop_catch_curve,
    riverpop_age_key = autoplot.riverpop_age_key,
    autoplot.riverpop_fit
  )
  draw(object, ...)
}

# The `points` and `line` of every group of a fit, and how groups are told apart.
plot_parts <- function(fit, points_of, line_of, interval, level, most = length(palette)) {
  interval <- check_interval(interval, level)
  fits <- member_fits(fit)
  labels <- if (is_a(fit, "grouped_fit")) group_labels(fit$groups) else ""
  stack <- function(part_of) {
    stack_rows(Map(function(one, label) {
      part <- part_of(one)
      c(part, list(group = factor(rep(label, length(part$x)), labels)))
    }, fits, labels))
  }
  grouped <- is_a(fit, "grouped_fit")
  list(
    points = stack(points_of), line = stack(function(one) line_of(one, interval, level)),
    colour = if (grouped && length(fits) <= most) "group", panelled = length(fits) > most,
    legend = if (grouped) sub("^(.)", "\\U\\1", toString(gsub("_", " ", fit$by)), perl = TRUE),
    caption = if (interval != "none") paste0("Band: ", 100 * level, "% ", interval, " interval")
  )
}

fit_canvas <- function(parts, dots) {
  banded <- parts$line[is.finite(parts$line$lwr + parts$line$upr), ]
  # A symmetric interval can reach under zero, where the curve itself cannot.
  if (isTRUE(all(parts$line$y >= 0))) banded$lwr <- pmax(banded$lwr, 0)
  plain <- function(...) if (is.null(parts$colour)) list(...)
  band <- rlang::exec(
    ggplot2::geom_ribbon, map_columns(ymin = "lwr", ymax = "upr", fill = parts$colour), banded,
    alpha = 0.22, !!!plain(fill = palette[1])
  )
  line <- rlang::exec(
    ggplot2::geom_line, map_columns(colour = parts$colour), parts$line,
    linewidth = if (parts$panelled) 0.6 else 0.9, !!!plain(colour = palette[1])
  )
  canvas(parts$points, x = "x", y = "y") +
    (if (nrow(banded) > 0) list(band, ggplot2::labs(caption = parts$caption))) + dots + line +
    (if (!is.null(parts$colour)) colour_by(parts$points$group, parts$legend)) +
    (if (parts$panelled) ggplot2::facet_wrap("group", labeller = ggplot2::label_wrap_gen(16)))
}

line_at <- function(fit, x, interval, level) {
  band <- if (interval == "none") {
    as_band(fit_curve(fit, x), NA, NA)
  } else {
    fit_band(fit, x, interval, level)
  }
  list(x = x, y = band[, "fit"], lwr = band[, "lwr"], upr = band[, "upr"])
}

curve_line <- function(fit, interval, level) {
  from <- if (is_a(fit, "stock_recruit_fit")) 0 else min(fit$x)
  tagged <- is_a(fit, "tag_growth_fit")
  if (tagged) fit$years <- 1
  line <- line_at(fit, seq(from, max(fit$x), length.out = 200), interval, level)
  if (tagged) line[-1] <- lapply(line[-1], `-`, line$x)
  line
}

curve_points <- function(fit) {
  points <- list(x = fit$x, y = fit$y, fish = fit$weights)
  if (!is.null(fit$strata)) points$fish <- fit$strata$fish * fit$strata$measured / fit$strata$aged
  if (is_a(fit, "tag_growth_fit")) {
    yearly <- (coef(fit)[["linf"]] - fit$x) * -expm1(-coef(fit)[["k"]])
    points$y <- yearly + fit$residuals / sqrt(relative_variance(fit))
  }
  if (is_a(fit, "maturity_fit")) {
    class <- if (length(unique(fit$x)) > 25) findInterval(fit$x, pretty(fit$x, 20)) else fit$x
    sums <- unname(rowsum(fit$weights * cbind(fit$x, fit$y, 1), class))
    points <- list(x = sums[, 1] / sums[, 3], y = sums[, 2] / sums[, 3], fish = sums[, 3])
  }
  c(points, list(kind = ifelse(fit$padding %||% logical(length(points$x)), "padding", "data")))
}

#' @export
autoplot.riverpop_catch_curve <- function(object, interval = "confidence", level = 0.95,
                                          units = NULL, ...) {
  check_dots_empty(...)
  use_units(units)
  points_of <- function(fit) {
    caught <- fit$all_ages[fit$all_ages$catch > 0, ]
    used <- factor(caught$age %in% fit$x, c(TRUE, FALSE), c("used", "not used"))
    list(x = caught$age, y = caught$catch, used = used)
  }
  line_of <- function(fit, interval, level) {
    line <- line_at(fit, seq(min(fit$x), max(fit$x), length.out = 50), interval, level)
    # The axis is logarithmic, and a vast band would flatten the rest.
    line$upr <- pmin(line$upr, max(line$y, fit$y) * 20)
    replace(line, "lwr", list(pmax(line$lwr, min(line$y) / 20)))
  }
  parts <- plot_parts(object, points_of, line_of, interval, level, most = 4)
  dots <- ggplot2::geom_point(
    map_columns(shape = "used", colour = parts$colour),
    size = if (parts$panelled) 1.5 else 2.5
  )
  fit_canvas(parts, dots) +
    ggplot2::scale_shape_manual(NULL, values = c(used = 16, "not used" = 1)) +
    x_axis("Age (years)") +
    y_axis(if (isTRUE(member_fits(object)[[1]]$rates)) "Catch" else "Catch (fish)", log = TRUE) +
    ggplot2::labs(subtitle = if (!is_a(object, "grouped_fit")) {
      sprintf("Z %.3f, yearly survival %.3f", coef(object)[[1]], coef(object)[[2]])
    })
}

#' @export
autoplot.riverpop_age_key <- function(object, interval = "confidence", level = 0.95,
                                      units = NULL, ...) {
  check_dots_empty(...)
  use_units(units)
  points_of <- function(fit) {
    key <- fit$key[fit$key$share > 0, ]
    list(x = (key$lower + key$upper) / 2, y = key$age, share = key$share)
  }
  line_of <- function(fit, interval, level) line_at(fit, unique(points_of(fit)$x), interval, level)
  parts <- plot_parts(object, points_of, line_of, interval, level, most = 1)
  # A class of two aged fish has a vast interval, which would flatten the rest.
  parts$line$upr <- pmin(parts$line$upr, max(parts$points$y) + 1)
  dots <- ggplot2::geom_point(map_columns(size = "share"), alpha = 0.6, stroke = 0)
  fit_canvas(parts, dots) +
    ggplot2::scale_size_area("Share of the\nlength class", max_size = 5 - 2 * parts$panelled) +
    x_axis("Length (mm)") +
    y_axis("Age (years)") +
    ggplot2::labs(subtitle = "The line is the mean age")
}

#' @export
autoplot.riverpop_ipm_fit <- function(object, interval = "confidence", level = 0.95,
                                      units = NULL, ...) {
  check_dots_empty(...)
  use_units(units)
  classes <- as.list(object$data)[c("lower", "upper")]
  side <- function(share) plain_table(c(classes, list(share = share)))
  plot <- autoplot(compare_lengths(side(fitted(object)), side(object$y)))
  if (check_interval(interval, level) == "none" || is.null(object$vcov)) {
    return(plot)
  }
  band <- data.frame(
    x = (classes$lower + classes$upper) / 2, predict(object, interval = interval, level = level)
  )
  plot +
    ggplot2::geom_ribbon(
      map_columns(x = "x", ymin = "lwr", ymax = "upr"), band,
      fill = palette[1], alpha = 0.22, inherit.aes = FALSE
    ) +
    ggplot2::labs(caption = paste0("Band: ", 100 * level, "% confidence interval"))
}
