# What the core needs for a viability analysis.

# The members, and after each species' several pools, the whole river.
pva_units <- function(model) {
  pools <- c(model$pools, if (length(model$pools) > 1) "all")
  species <- rep(model_species(model), each = max(length(pools), 1))
  c(list(species = species), if (!is.null(pools)) list(pool = rep_len(pools, length(species))))
}

pva_inputs <- function(result, how, ceiling) {
  settled <- identical(how$start, "settled")
  grid <- check_grid(with_start(result$model, if (!settled) how$start), how$draws, "draws")
  model <- unclass(grid$model)
  values <- model_values(model, grid$changes)
  label <- if (is.null(how$draws)) no_label else row_label(seq_len(grid$rows), "draws")
  if (grid$rows > 1) {
    sizes <- lapply(
      model$species, function(own) max(count_classes(own, member_values(values, own), label))
    )
    check_limit(
      12 * sum(unlist(sizes)) * as.double(grid$rows), "numbers", "The size of `draws`", "Use fewer."
    )
  }
  methods <- choose_methods(
    model, values, result$replicates, result$years,
    own_starts = if (settled || !is.null(how$founders)) grid$rows
  )
  problem <- make_problem(
    model, values, result$years, grid$rows,
    methods = methods, label = label,
    founders = if (settled) settled_starts(model, values, grid$rows) else how$founders
  )
  problem$shared_years <- how$shared_years
  own_start <- is.null(how$start %||% how$founders)
  generation <- check_pva_model(model, problem, values, result, own_start)
  if (!is.null(result$survival)) problem <- with_hard_years(problem, model, result$survival, label)
  for (name in names(problem$species)) {
    problem$species[[name]]$stream <- match(name, how$streams) - 1L
    for (i in seq_along(problem$species[[name]]$pools)[!is.null(ceiling)]) {
      problem$species[[name]]$pools[[i]]$ceiling <- for_species(ceiling, name)
    }
  }
  wanted <- c(
    if (has_part(model, "harvest")) c("yield", "harvested"),
    if (has_part(model, "quota")) "limited",
    if (has_part(model, "quota.share")) c("ruled", "closed"),
    if (has_part(model, "stock")) c("stockings", "recruits", "stocked"),
    setdiff(managed_reports(model), c("male_abundance", "male_biomass"))
  )
  fished <- if ("yield" %in% wanted) {
    how$fished[, model_species(model), drop = FALSE] %||% harvest_years(model, values, result$years)
  }
  list(
    model = model, wanted = c(unique(wanted), "low"), fished = fished,
    problem = problem, recruitment = unclass(result$recruitment), threads = how$threads,
    generation = generation,
    # A replicate by cohorts is so quick that small tiles would cost more to add up.
    least_tile = if (all(methods == "cohort")) 512,
    settings = list(
      seed = how$seed, threshold = result$threshold %||% 0, ever = result$rule == "ever",
      minimum = vapply(names(problem$species), for_species, 0, x = result$minimum, otherwise = 0),
      wanted = report_numbers(unique(wanted), problem$sizes), first_fished = fished[1, ],
      last_fished = fished[2, ]
    )
  )
}

# The first and last year in which any fishery is open, in a column for each species.
harvest_years <- function(model, values, years) {
  vapply(river_species(model), function(members) {
    fisheries <- unlist(lapply(members, function(species) {
      fishery_values(species, member_values(values, species))
    }), recursive = FALSE)
    ends <- unlist(lapply(fisheries, function(own) own[["end"]] %||% Inf))
    c(min(unlist(lapply(fisheries, `[[`, "start")), Inf), min(max(ends %||% Inf), years))
  }, c(0, 0))
}

# The years that span all of these, for each species. One that is never fished has none.
common_years <- function(spans) {
  spans <- do.call(cbind, unname(spans))
  spans[2, spans[1, ] > spans[2, ]] <- -Inf
  by_species <- function(row, reduce) tapply(spans[row, ], colnames(spans), reduce)
  rbind(by_species(1, min), by_species(2, max))
}

# Warns about the model's start and mesh, and returns each species' generation.
check_pva_model <- function(model, problem, values, result, own_start) {
  cycles <- member_cycles(problem)
  if (is.null(result$minimum)) {
    warn_about_start(model, cycles, own_start)
  } else if (result$rule == "ever") {
    warn_about_empty_start(model, cycles)
  }
  if (length(with_meshes(model)) > 0) {
    steady <- run_engine(problem, "linf", threads = default_threads())$summary
    warn_about_rows(model, at_fastest_growth(model, values, steady$linf), steady$escaped)
  }
  if (problem$rows > 1 || !all(vapply(cycles, is_linear, NA))) problem <- steady_problem(model)
  vapply(birth_schedules(model, problem), peak_age, 0)
}
