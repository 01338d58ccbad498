# All that fit_series() knows of a model's insides: the rates that it takes from
# one, and the model that it gives back.

series_source <- "fitted to a series of surveys"

check_series_model <- function(model) {
  model <- check_model(model)
  if (length(model$species) > 1) {
    fail(
      "{.arg model} must be of one species in one pool, not of {.val {names(model$species)}}.",
      i = "Fit each apart, and join their {.code $model}s afterwards."
    )
  }
  if (length(with_meshes(model)) == 0) {
    fail(
      "{.arg model} must be structured by length, not by age.",
      i = "Use {.fn ipm}, or leave out {.arg model}."
    )
  }
  if (has_part(model, "males")) {
    fail(
      "{.arg model} must have one sex, as a series of lengths cannot tell two apart.",
      i = "Fit it without males, and call {.fn add_males} on the fit's {.code $model}."
    )
  }
  if (reshapes(parts_in(model$parameters)) || has_part(model, "harvest.end")) {
    fail(
      "{.arg model} must have rates that hold through the series, whatever the number of fish.",
      i = "Fit it with no quota, {.arg trips}, {.arg end} or {.fn crowd_growth}, and add those to
           the fit's {.code $model}."
    )
  }
  model
}

is_von_bertalanffy <- function(model) {
  is.null(model) || model$species[[1]]$rates$growth$form == "von_bertalanffy"
}

# The `name`, `value`, `kind` and `part` of the model's parameters and of the gear's.
series_parameters <- function(settings) {
  rows <- c(
    list(take_rows(parameter("", 0, "", "real"), 0)),
    if (!is.null(settings$model)) list(stored_model(settings$model)$parameters),
    if (!is.null(settings$selectivity)) rate_parameters(settings$selectivity, "selectivity")
  )
  parameter_table(lapply(rows, `[`, c("name", "value", "kind", "part")))
}

gear_selectivity <- function(settings, p, at) {
  if (is.null(settings$selectivity)) {
    return(1)
  }
  species <- settings$model$species[[1]] %||% list(prefix = "")
  species$rates$selectivity <- rate_structure(settings$selectivity)
  evaluate_rate(species, "selectivity", p, at)
}

# The model's rates are found on its own mesh, where they are known to be valid,
# and interpolated to `lengths`. Survival is net of any harvest.
model_series_rates <- function(model, p, lengths, cases) {
  model <- check_model(model)
  species <- model$species[[1]]
  p <- member_values(model_values(model, changes_in(model, p)), species)
  cycle <- life_cycle(species, p, function(case) " for some values of `free`", start = FALSE)
  own <- mesh_midpoints(species$mesh)
  place <- pmin(pmax((lengths - own[1]) / species$mesh$width + 1, 1), length(own))
  below <- pmin(floor(place), length(own) - 1)
  on_mesh <- function(rate, less = 0) {
    values <- matrix(columns_for(rate, seq_len(cases)) - less, length(own), cases)
    values[below, , drop = FALSE] * (below + 1 - place) +
      values[below + 1, , drop = FALSE] * (place - below)
  }
  term <- function(name, otherwise = NULL) {
    rep(rep_len(p[[name]] %||% otherwise, cases), each = length(lengths))
  }
  rates <- list(sd = on_mesh(cycle$growth_sd), survival = on_mesh(cycle$kept %||% cycle$survival))
  growth <- if (is_von_bertalanffy(model)) {
    asymptotic_growth(lengths, term("growth.linf"), term("growth.k"), term("growth.shrink", 1))
  } else {
    list(increment = on_mesh(cycle$growth, own), reach = 0, shrink = 1)
  }
  recruits <- if (species$rates$recruit_length$form == "normal") {
    normal_recruits(lengths, term("recruit_length.mean"), term("recruit_length.sd"))
  } else {
    shaped_recruits(lengths, on_mesh(cycle$recruit))
  }
  c(rates, growth, recruits)
}

# The model with the latest year's `values` and `fish`. Without a model of the
# user's, those fish are counted in thousandths of an average year class.
series_model <- function(problem, values, fish, name) {
  design <- problem$design
  model <- problem$settings$model
  if (is.null(model)) {
    model <- default_series_model(as.list(values), design, name)
    total <- 1000 * sum(fish)
  } else {
    model <- check_model(model)
    total <- model_values(model)[["start.abundance"]] %||%
      ((model_values(model)[["stock_recruit.unfished"]] %||% 1000) * sum(fish))
  }
  values <- values[names(values) %in% model$parameters$name]
  # harvest() looks for these words. A model with a harvest has it apart already.
  fished <- rows_named(model, names(values))$part == "survival" & !has_part(model, "harvest")
  sources <- paste0(series_source, ifelse(fished, "; includes fishing", ""))
  model <- set_values(model, values, sources)
  start <- data.frame(
    lower = design$lengths - design$step / 2, upper = design$lengths + design$step / 2,
    count = total * shares_of(fish)
  )
  with_start(model, start)
}

# The mesh holds the survey's, and the oldest fish as they wander about linf.
default_series_model <- function(p, design, name) {
  growth <- new_rate("von_bertalanffy", c(
    linf = p$growth.linf, k = p$growth.k, sd = p$growth.sd, shrink = p$growth.shrink
  ))
  memory <- p$survival.value * (1 - p$growth.shrink * (1 - exp(-p$growth.k)))^2
  top <- max(design$edges, p$growth.linf + 5 * p$growth.sd / sqrt(1 - memory))
  steps <- ceiling(top / design$step)
  ipm(
    growth, p$survival.value,
    recruit_length = normal_lengths(p$recruit_length.mean, p$recruit_length.sd),
    lengths = c(0, steps * design$step), bins = steps * if (steps < 400) 3 else 1, name = name
  )
}
