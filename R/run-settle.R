# The state that a model settles in, to start a run from or to judge a start by.

# Abundance over the last half of a run, with a column for each member.
late_abundance <- function(model, values, years, rare = FALSE) {
  problem <- make_problem(model, values, years, methods = choose_methods(model, values, 1L, years))
  for (name in names(problem$species)) problem$species[[name]]$held_at <- rare + 0
  out <- run_engine(problem, first_year = years %/% 2L, series = TRUE)
  matrix(out$series$abundance, ncol = length(model$species))
}

# The first fish of each member and row, for make_problem(). With nothing to set
# its size, a population settles only in shape.
settled_starts <- function(model, values, rows) {
  free <- !has_crowding(model, values) && !has_part(model, "stock") &&
    !has_part(model, "quota")
  early <- in_force(values, 0)
  years <- settling_years(model, in_force(model_values(model), 0), free)
  methods <- choose_methods(model, early, rows, years, states = TRUE)
  problem <- make_problem(model, early, years, rows, methods = methods)
  for (name in names(problem$species)) problem$species[[name]]$held_at <- free + 0
  out <- run_engine(problem, first_year = years, states = TRUE, threads = default_threads())
  fish <- matrix(out$summary$abundance, length(model$species))
  if (any(fish == Inf)) {
    fail(
      "{.arg start} cannot be {.val settled}: {species_of(model)[row(fish)[fish == Inf][1]]} grows
       without limit.",
      i = "Give it crowding of its own."
    )
  }
  cycles <- member_cycles(problem)
  own <- do.call(rbind, lapply(cycles, function(cycle) rep_len(cycle$start_abundance, rows)))
  by_species <- function(x) rowsum(x, species_of(model))[species_of(model), , drop = FALSE]
  size <- if (free) fish * by_species(own) / pmax(by_species(fish), 1e-300) else fish
  size[size < 1e-9 * pmax(by_species(size), by_species(own))] <- 0
  lapply(seq_along(cycles), function(i) {
    if (any(cycles[[i]]$arrival > 0)) {
      return(NULL)
    }
    columns <- matrix(out$states[[i]], ncol = rows)
    columns <- columns / rep(pmax(fish[i, ], 1e-200), each = nrow(columns))
    list(
      start = list(columns = columns, index = seq_len(rows)), start_abundance = size[i, ],
      start_eggs = NULL
    )
  })
}

# A year by which abundance has levelled off, or else one late in a cycle when it
# is nearest to its mean.
settling_years <- function(model, values, rare) {
  for (years in c(400L, 1600L, 6400L)) {
    fish <- late_abundance(model, values, years, rare)
    gaps <- rowSums((sweep(fish, 2, pmax(colMeans(fish), 1e-9), `/`) - (fish > 1e-9))^2)
    if (!isTRUE(max(gaps) > 1e-18)) {
      return(years)
    }
  }
  years %/% 2L + which.min(gaps) - 1L
}

warn_about_empty_start <- function(model, cycles) {
  for (i in seq_along(cycles)) {
    species <- model$species[[i]]
    if (identical(species$stock_recruit$form, "none") && all(cycles[[i]]$start_abundance == 0)) {
      return(caution(
        "{species$name} starts with no fish, so it counts as low from the first year.",
        i = "Use {.code start = \"settled\"}, or {.code rule = \"below\"}.",
        class = "riverpop_start_warning"
      ))
    }
  }
}

# A threshold that is a share of the start means little if the start does.
warn_about_start <- function(model, cycles, own_start) {
  founders <- crowded <- NULL
  for (cycle in cycles) {
    founders <- c(founders, sum(cycle$start_abundance) / length(cycle$start_abundance))
    crowded <- max(crowded, unlist(cycle[c("on_recruits", "on_survival")], use.names = FALSE))
  }
  if (any(founders == 0)) {
    return(caution(
      "{toString(take_rows(member_labels(model), which.min(founders)))} starts with no fish, so it
       is judged against zero, and counts as low from the first year.",
      i = "Give {.arg minimum}, a number of fish{if (own_start) ', or use `start = \"settled\"`'}.",
      class = "riverpop_start_warning"
    ))
  }
  # A model that starts at its unfished equilibrium has no number of its own.
  if (!own_start || crowded == 0 || !has_part(model, "start.abundance")) {
    return(invisible())
  }
  values <- in_force(model_values(model), 0)
  settled <- colMeans(late_abundance(model, values, 300L))
  is_far <- function(settled) {
    settled > 1e-3 & is.finite(settled) & abs(log(settled / founders)) > log(2.5)
  }
  far <- is_far(settled)
  # A start that suits the species left in peace makes any fall a real one.
  pressures <- among(values, c("harvest.rate", "competition"))
  if (any(far) && any(pressures)) {
    values[pressures] <- 0
    far <- far & is_far(colMeans(late_abundance(model, values, 300L)))
  }
  if (any(far)) {
    caution(
      "{species_of(model)[far][1]} starts at {pretty_number(founders[far][1], 3)} fish but settles
       near {pretty_number(settled[far][1], 3)}, so its risk mostly reflects that start.",
      i = "Use {.code start = \"settled\"}, or give {.arg minimum}, a number of fish.",
      class = "riverpop_start_warning"
    )
  }
}
