# Plots of a model's vital rates.

#' @export
autoplot.riverpop_model <- function(object, units = NULL, ...) {
  check_dots_empty(...)
  use_units(units)
  model <- without_parameters(check_model(object), crowded_growth_settings)
  labels <- c(
    length = "Length (mm)", growth = "Next length (mm)",
    survival = "Survival (per year)", eggs = "Eggs per fish",
    recruit = "Recruits (share per mm)", weight = "Weight (kg)"
  )
  values <- long_run_values(model)
  table <- stack_rows(unlist(lapply(names(model$species), function(key) {
    species <- model$species[[key]]
    p <- river_values(model, species$name, values)[[key]]
    p$classes <- count_classes(species, p)
    sexes <- each_sex(species, p, rates_by_class)
    if (length(sexes) == 2) {
      sexes[[2]]$eggs <- NULL
      for (i in 1:2) sexes[[i]]$species[] <- paste0(species$name, c(", females", ", males")[i])
    }
    sexes
  }), recursive = FALSE))
  shown <- Filter(
    function(name) any(table[[name]] > 0, na.rm = TRUE), intersect(names(labels), names(table))
  )
  data <- stack_measures(table, labels[shown], c("x", "axis", label_columns(table)))
  data$line <- group_index(as.list(data)[label_columns(data)])
  mixed <- length(unique(data$axis)) > 1
  if (mixed) {
    shown <- in_shown_units("Length (mm)")
    by_length <- data$axis == "Length (mm)"
    data[by_length, c("x", "axis")] <- list(data$x[by_length] * shown$factor, shown$label)
  }
  canvas(data, x = "x", y = "value", colour = "species") +
    ggplot2::geom_line(
      map_columns(linetype = if (length(model$pools) %in% 2:6) "pool", group = "line"),
      linewidth = 0.7
    ) +
    (if (mixed) {
      ggplot2::facet_wrap(
        ggplot2::vars(in_order(paste(.data$measure, "\nagainst", tolower(.data$axis)))),
        scales = "free"
      )
    } else {
      measure_panels(2)
    }) +
    x_axis(if (!mixed) data$axis[1], n.breaks = 5 - 2 * mixed) +
    y_axis(NULL, limits = c(0, NA)) +
    colour_by(data$species) +
    ggplot2::labs(caption = if (reshapes(parts_in(model$parameters))) {
      "Harvest depends on the number of fish. Survival is drawn for a very small stock."
    }) +
    (if (length(model$pools) %in% 2:6) ggplot2::labs(linetype = "Pool"))
}

# Survival is net of harvest.
rates_by_class <- function(species, p) {
  cycle <- life_cycle(species, p, start = FALSE)
  at <- cycle_frame(species, p, no_label, cycle$mesh$bins)$points(1L)
  vector <- function(x) drop(x$columns)
  rates <- list(survival = vector(cycle$kept %||% cycle$survival))
  if (!follows_weight(species) || !is.null(species$classes)) rates$eggs <- vector(cycle$eggs)
  rates <- c(rates, if (is.null(at$age)) {
    list(growth = vector(cycle$growth), recruit = vector(cycle$recruit) / at$width)
  } else {
    list(length = at$length, weight = vector(cycle$weight))
  })
  size <- length(at$case)
  table <- c(Filter(length, rates), lapply(
    c(species = species$name, pool = species$pool), rep, size
  ), list(
    x = at$age %||% at$length,
    axis = rep(if (is.null(at$age)) "Length (mm)" else "Age (years)", size)
  ))
  take_rows(table, at$counted %||% TRUE)
}

#' @export
autoplot.riverpop_stock_recruit <- function(object, units = NULL, ...) {
  check_dots_empty(...)
  use_units(units)
  p <- as.list(object$values)
  label <- paste0(
    "Spawners (", c(eggs = "eggs", biomass = "kg", number = "fish")[[object$spawners]], ")"
  )
  top <- if (isTRUE(p$b > 0)) (if (object$form == "ricker") 3 else 8) / p$b else 1
  if (is.null(p$a)) {
    p <- steepness_rates(object$form, p$steepness, p$unfished, 1 / p$unfished)
    label <- "Spawners (share of unfished)"
    top <- 1.2
  }
  x <- seq(0, top, length.out = 300)
  recruits <- p$a * x * if (object$form == "ricker") exp(-p$b * x) else 1 / (1 + p$b * x)
  canvas(list(x = x, y = recruits), x = "x", y = "y") +
    ggplot2::geom_line(colour = palette[1], linewidth = 0.9) +
    x_axis(label, labels = axis_numbers) +
    y_axis("Recruits (age-1 fish)")
}
