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
  if (reshapes(parts_in(model$parameters)) || has_part(model, "harvest.end")) {
    fail(
      "{.arg model} must have rates that hold through the series, whatever the number of fish.",
      i = "Fit it with no quota, {.arg trips}, {.arg end} or {.fn crowd_growth}, and add those to
           the fit's {.code $model}."
    )
  }
  model
}

is_von_bertalanffy <- function(species) {
  is.null(species) || species$rates$growth$form == "von_bertalanffy"
}

# The model's parameters and the gear's.
series_parameters <- function(settings) {
  rows <- c(
    list(take_rows(parameter("", 0, "", "real"), 0)),
    if (!is.null(settings$model)) list(stored_model(settings$model)$parameters),
    if (!is.null(settings$selectivity)) rate_parameters(settings$selectivity, "selectivity")
  )
  parameter_table(lapply(rows, `[`, c("name", "value", "kind", "part", "setting")))
}

gear_selectivity <- function(gear, p, at, species = list(prefix = "")) {
  if (is.null(gear)) {
    return(1)
  }
  species$rates$selectivity <- rate_structure(gear)
  evaluate_rate(species, "selectivity", p, at)
}

# Males have the same bins again, after the females'. The founders are split between the sexes as
# any start is that gives none.
with_both_sexes <- function(design, model) {
  if (is.null(model$species[[1]]$males)) {
    return(design)
  }
  model <- with_start(model, rep(1, model$species[[1]]$mesh$bins))
  species <- model$species[[1]]
  start <- life_cycle(species, member_values(model_values(model), species))$start$columns
  shares <- between_bins(proportions(matrix(start, ncol = 2), 1), species$mesh, design$lengths)
  design$founders <- rbind(design$founders * shares[, 1], design$founders * shares[, 2])
  design$class_of <- rep(design$class_of, 2)
  design
}

# The rows of `values`, one for each bin of a `mesh`, interpolated to `lengths`.
between_bins <- function(values, mesh, lengths) {
  place <- pmin(pmax((lengths - mesh$lower) / mesh$width + 0.5, 1), mesh$bins)
  below <- pmin(floor(place), mesh$bins - 1)
  values[below, , drop = FALSE] * (below + 1 - place) +
    values[below + 1, , drop = FALSE] * (place - below)
}

# The rates of each sex. They are found on the model's own mesh, where they are known to be valid,
# and interpolated to the fit's. Survival is net of any harvest.
model_series_rates <- function(problem, values, at) {
  model <- check_model(problem$settings$model)
  species <- model$species[[1]]
  p <- member_values(model_values(model, changes_in(model, values)), species)
  cycle <- life_cycle(species, p, at$label, start = FALSE)
  lengths <- problem$design$lengths
  cases <- length(at$case) / length(lengths)
  gear <- values[!names(values) %in% model$parameters$name]
  of_sex <- function(sex, rows, drifts) {
    on_mesh <- function(rate, less = 0) {
      both <- matrix(columns_for(rate, seq_len(cases)), cycle$mesh$bins, cases)
      between_bins(both[rows, , drop = FALSE] - less, species$mesh, lengths)
    }
    term <- function(name, otherwise = NULL) for_cases(sex$p[[name]] %||% otherwise, at$case)
    growth <- if (is_von_bertalanffy(sex$species)) {
      asymptotic_growth(at$length, term("growth.linf"), term("growth.k"), term("growth.shrink", 1))
    } else {
      list(increment = on_mesh(cycle$growth, mesh_midpoints(species$mesh)), reach = 0, shrink = 1)
    }
    if (!drifts) growth$reach <- 0
    recruits <- if (sex$species$rates$recruit_length$form == "normal") {
      normal_recruits(at$length, term("recruit_length.mean"), term("recruit_length.sd"))
    } else {
      shaped_recruits(lengths, on_mesh(cycle$recruit))
    }
    c(growth, recruits, list(
      sd = on_mesh(cycle$growth_sd), survival = on_mesh(cycle$kept %||% cycle$survival),
      seen = gear_selectivity(problem$settings$selectivity, c(sex$p, gear), at, sex$species)
    ))
  }
  sexes <- each_sex(species, p, function(species, p) list(species = species, p = p))
  # Males drift with the females, unless they have a curve of their own that is held.
  follow <- !"growth" %in% names(species$males$rates) || "males.growth.linf" %in% problem$space$name
  rates <- Map(of_sex, sexes, sex_rows(species, cycle$mesh$bins), c(TRUE, follow)[seq_along(sexes)])
  if (length(rates) == 1) {
    return(rates)
  }
  Map(with_recruit_share, rates, list(1 - cycle$share, cycle$share), length(lengths))
}

# Scales the recruits of one sex so that they sum to its `share`.
with_recruit_share <- function(rates, share, bins) {
  total <- colSums(matrix(exp(rates$log_recruits), bins))
  rates$log_recruits <- rates$log_recruits +
    rep(log(share + 1e-100) - log(total + 1e-300), each = bins)
  rates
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
  bins <- length(design$lengths)
  mesh <- list(lower = 0, upper = bins * design$step, width = design$step, bins = bins)
  fish <- matrix(total * shares_of(fish), bins)
  with_start(model, on_other_mesh(fish, mesh, model$species[[1]]$mesh))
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
