# The results that sensitivity(), find_threshold() and find_optimum() can watch.

point_measures <- c("abundance", "biomass", "yield", "harvested", "recruits")
growth_measures <- c("lambda", "r0")
recruit_measures <- c(
  spr = "spr", yield_per_recruit = "yield", mean_length = "mean_length", mean_weight = "mean_weight"
)

measures_of <- function(model) {
  weighed <- c("biomass", "yield", "yield_per_recruit", "mean_weight")
  setdiff(
    c(point_measures, growth_measures, names(recruit_measures)), if (!has_weight(model)) weighed
  )
}

# A matrix of the measure, with a row for each species and a column for each of
# the `rows` of `changes`. It is that of one `pool`, or else of the river.
measure_rows <- function(model, changes, rows, of, pool = NULL, near = NULL) {
  check_breeding(model, recruits = !of %in% names(recruit_measures))
  grid <- list(model = model, changes = changes, rows = rows)
  labels <- member_labels(model)
  summed <- function(values) {
    values <- matrix(values, length(model$species))
    if (!is.null(pool)) values[labels$pool != pool, ] <- 0
    unname(rowsum(values, labels$species, reorder = FALSE))
  }
  if (of %in% point_measures) {
    return(summed(fixed_points(grid, stability = FALSE, near = near)$totals[[of]]))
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

growth_chunk <- function(task, shared, progress) {
  model <- shared$model
  problem <- steady_problem(
    model, task$changes, length(task$rows), task$label, methods = shared$methods
  )
  for (name in names(problem$species)[!is.null(shared$pool)]) {
    own <- problem$species[[name]]$pools[match(shared$pool, model$pools)]
    problem$species[[name]][c("pools", "links", "mobility")] <- list(own, NULL, NULL)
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
    warn_about_totals(model, attr(birth_schedules(check_breeding(model)), "stable"))
    return(NULL)
  }
  point <- fixed_points(check_grid(check_breeding(model), NULL))
  warn_about_totals(model, point$totals)
  check_point_is_reached(model, point, cure)
  point$near
}

# A search over one parameter: its full `name` and `kind`, the `range`, the `label`
# of the measure, `result(value)`, and `check(value)`, which raises its warnings.
search_over <- function(model, parameter, range, of, species, pool, years, last) {
  model <- with_named_defaults(check_model(model), check_string(parameter))
  rows <- resolve_parameters(model, parameter, "parameter")[[1]]
  names <- model$parameters$name[rows]
  kind <- model$parameters$kind[rows[1]]
  watch <- watched_result(model, of, species, pool, years, last)
  at <- function(value) set_values(model, setNames(rep(list(value), length(names)), names))
  list(
    model = model, name = if (length(names) == 1) names else parameter,
    whole = domains[[kind]]$whole, label = if (is.function(of)) "result" else of,
    range = check_range(check_numbers(range, kind), arg = "range"),
    result = function(value) {
      suppressWarnings(watch$result(at(value)), classes = "riverpop_warning")
    },
    check = function(value) (watch$check %||% watch$result)(at(value))
  )
}

watched_result <- function(model, of, species, pool, years, last) {
  if (!is.null(pool)) pool <- check_string(pick_pools(model, pool), "pool")
  if (!is.null(years)) check_size(years, "years")
  check_number(last, "count")
  if (is.function(of)) {
    return(list(result = function(model) check_number(of(model), arg = "of(model)")))
  }
  check_choice(of, c(measures_of(model), "invasion", "modulus"))
  if (of == "modulus") {
    return(list(result = function(model) equilibrium(model)$modulus[1]))
  }
  name <- check_string(pick_species(model, species), "species")
  if (of == "invasion") {
    return(list(result = function(model) invasion_rate(model, name, pool = pool)$lambda))
  }
  if (is.null(years) || !of %in% point_measures) {
    return(list(
      result = function(model) {
        measure_rows(model, list(), 1L, of, pool)[model_species(model) == name]
      },
      check = function(model) check_measure(model, of, "Give {.arg years}, to judge by runs.")
    ))
  }
  first <- years - last
  list(result = function(model) {
    run <- tidy(project(model, years), by_pool = !is.null(pool))
    if (!is.null(pool)) run <- run[run$pool == pool, ]
    mean(run[[of]][run$year > first & run$species == name])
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
