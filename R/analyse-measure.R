# The results that sensitivity(), find_threshold() and find_optimum() can watch.

point_measures <- c("abundance", "biomass", "yield", "harvested", "recruits")

# Those, and the columns that this model's management adds.
point_measures_of <- function(model) {
  has <- function(what) has_part(model, what)
  sizes <- size_columns(model)
  c(
    point_measures, if (has("harvest")) c("exploitation", "legal", "rate"),
    if (has("quota")) "quota_met",
    if (has("stock")) "stocked", if (has("stock.cost")) "cost",
    if (has("crowding.growth")) "linf", sizes, if (all(c("n_stock", "n_quality") %in% sizes)) "psd"
  )
}

growth_measures <- c("lambda", "r0")
recruit_measures <- c(
  spr = "spr", yield_per_recruit = "yield", mean_length = "mean_length", mean_weight = "mean_weight"
)

measures_of <- function(model) {
  weighed <- c("biomass", "yield", "yield_per_recruit", "mean_weight")
  setdiff(
    c(point_measures_of(model), growth_measures, names(recruit_measures)),
    if (!has_weight(model)) weighed
  )
}

# A matrix of the measure, with a row for each species and a column for each of
# the `rows` of `changes`. It is that of one `pool`, or else of the river.
measure_rows <- function(model, changes, rows, of, pool = NULL, near = NULL, fishery = NULL) {
  check_breeding(model, recruits = !of %in% names(recruit_measures))
  grid <- list(model = model, changes = changes, rows = rows)
  labels <- member_labels(model)
  summed <- function(values) {
    values <- matrix(values, length(model$species))
    if (!is.null(pool)) values[labels$pool != pool, ] <- 0
    unname(rowsum(values, labels$species, reorder = FALSE))
  }
  if (of %in% point_measures_of(model)) {
    point <- fixed_points(grid, stability = FALSE, near = near)
    if (of %in% point_measures && is.null(fishery)) {
      return(summed(point$totals[[of]]))
    }
    table <- if (is.null(fishery) && of != "rate") {
      c(member_labels(model, times = rows), point_columns(model, point$totals))
    } else {
      point$fisheries
    }
    table$row <- rep(seq_len(rows), each = length(table$species) / rows)
    return(do.call(rbind, lapply(model_species(model), function(name) {
      c(watched_column(table, of, name, pool, fishery), rep(NA_real_, rows))[seq_len(rows)]
    })))
  }
  if (of %in% growth_measures) {
    shared <- list(threads = default_threads(), pool = pool, of = of)
    return(matrix(over_grid(grid, growth_chunk, shared, "Solving")$growth[[of]], ncol = rows))
  }
  out <- recruit_totals(grid)
  # The river's recruit comes from each pool alike.
  mean_of <- function(totals) {
    lapply(totals, function(x) summed(x) / max(length(pool %||% model$pools), 1))
  }
  recruit_result(mean_of(out$totals), mean_of(out$unfished))[[recruit_measures[[of]]]]
}

# One species' column of a result, for one `pool` or else the river, and any `fishery`.
watched_column <- function(table, of, species, pool, fishery) {
  table <- as.list(table)
  keep <- table$species == species & (is.null(pool) | (table$pool %||% "") %in% pool)
  if (!is.null(fishery)) keep <- keep & table$fishery == fishery
  table <- take_rows(table, keep)
  several <- function(name) length(unique(table[[name]])) > 1
  if (several("fishery") || several("pool") && of %in% c("rate", "linf")) {
    fail("Each {if (several('fishery')) 'fishery' else 'pool'} has its own {.field {of}}: give
          {.arg {if (several('fishery')) 'fishery' else 'pool'}}.")
  }
  as.double((if (several("pool")) over_pools(table, FALSE, NULL) else table)[[of]])
}

growth_chunk <- function(task, shared, progress) {
  model <- shared$model
  problem <- steady_problem(
    model, task$changes, length(task$rows), task$label, methods = shared$methods
  )
  for (name in names(problem$species)[!is.null(shared$pool)]) {
    own <- problem$species[[name]]$pools[match(shared$pool, model$pools)]
    problem$species[[name]][c("pools", "links", "drift")] <- list(own, NULL, NULL)
  }
  life <- read_lifetimes(problem, shared$of, progress = progress, threads = shared$threads)
  check_mortal(life, if (is.null(shared$pool)) species_of(model) else model_species(model))
  list(growth = life[shared$of])
}

# Raises what the measure's own analysis would. Returns the fixed point, if it rests
# on one, for searches `near` it.
check_measure <- function(model, of, cure) {
  if (of %in% names(recruit_measures)) {
    per_recruit(model)
    return(NULL)
  }
  if (of %in% growth_measures) {
    check_rare_harvest(model)
    warn_about_totals(model, attr(birth_schedules(check_breeding(model)), "stable"))
    return(NULL)
  }
  grid <- check_grid(check_breeding(model), NULL)
  tell_ended(model)
  point <- fixed_points(grid)
  warn_about_point(grid, point)
  check_point_is_reached(model, point, cure)
  point$near
}

# A search over one parameter: its full `name` and `kind`, the `range`, the `label`
# of the measure, `result(value)`, and `check(value)`, which raises its warnings.
search_over <- function(model, parameter, range, of, species, pool, years, last, fishery) {
  model <- with_named_defaults(check_model(model), check_string(parameter))
  rows <- resolve_parameters(model, parameter, "parameter")[[1]]
  names <- model$parameters$name[rows]
  kind <- model$parameters$kind[rows[1]]
  watch <- watched_result(model, of, species, pool, years, last, fishery)
  at <- function(value) set_values(model, setNames(rep(list(value), length(names)), names))
  label <- if (is.function(of)) "result" else of
  list(
    model = model, name = if (length(names) == 1) names else parameter,
    whole = domains[[kind]]$whole, label = label,
    range = check_range(check_numbers(range, kind), arg = "range"),
    result = function(value) {
      suppressWarnings(watch$result(at(value)), classes = "riverpop_warning")
    },
    check = function(value) {
      gated <- if (isTRUE(label %in% names(recruit_measures))) for_one_recruit(model) else model
      pass_gate(gated, model_values(at(value)), rows_named(model, names))
      (watch$check %||% watch$result)(at(value))
    }
  )
}

watched_result <- function(model, of, species, pool, years, last, fishery) {
  if (!is.null(pool)) pool <- check_string(pick_pools(model, pool), "pool")
  if (!is.null(years)) check_size(years, "years")
  check_number(last, "count")
  if (is.function(of)) {
    return(list(result = function(model) check_number(of(model), arg = "of(model)")))
  }
  check_choice(of, c(measures_of(model), "invasion", "modulus"))
  if (!is.null(fishery)) {
    fisheries <- unique(unlist(lapply(model$species, function(own) names(own$fisheries))))
    if (is.null(fisheries)) fail("{.arg fishery} needs a model with a {.fn harvest}.")
    check_choice(fishery, fisheries)
    check_choice(of, c("rate", "harvested", "yield", "exploitation", "legal", "quota_met"))
  }
  if (of == "modulus") {
    return(list(result = function(model) equilibrium(model)$modulus[1]))
  }
  name <- check_string(pick_species(model, species), "species")
  if (of == "invasion") {
    return(list(result = function(model) invasion_rate(model, name, pool = pool)$lambda))
  }
  if (is.null(years) || !of %in% point_measures_of(model)) {
    return(list(
      result = function(model) {
        measure_rows(model, list(), 1L, of, pool, fishery = fishery)[model_species(model) == name]
      },
      check = function(model) check_measure(model, of, "Give {.arg years}, to judge by runs.")
    ))
  }
  first <- years - last
  list(result = function(model) {
    run <- tidy(project(model, years), by_fishery = !is.null(fishery) || of == "rate")
    late <- watched_column(run[run$year > first, ], of, name, pool, fishery)
    if (of == "quota_met") min(late) else mean(late)
  })
}

# Evenly spaced `value`s over a search's range, and their `result`s.
try_values <- function(search, count) {
  value <- seq(search$range[1], search$range[2], length.out = count)
  if (search$whole) value <- unique(round(value))
  result <- vapply(value, search$result, 0)
  if (all(is.na(result))) fail("The {search$label} has no value anywhere in {.arg range}.")
  plain_table(list(value = value, result = result))[!is.na(result), ]
}
