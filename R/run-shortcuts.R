# Which shortcuts a model may take. The plain step carries everything. A shortcut runs only if it
# names every part of the model, and none of them reshapes the year: see R/model-year-parts.R.

# The parts that each carries. Besides those of the year: "ages" or "lengths"; "yearly_fates", a
# harvest that one table cannot hold; "unlike_pools"; and "by_class", to give fish by class.
#
# * `cohort` and `basis` run the years: see src/core/shortcuts/.
# * `balance` finds fixed points: see src/core/long-run/balance/.
# * `lambda` scans an uncrowded matrix by its growth rate, with no run.
shortcuts <- local({
  common <- c("life_history", "males", "start", "thinning", "harvest", "bag", "stocking", "moves")
  list(
    cohort = c(common, "ages", "lengths", "crowded_stocking", "drift"),
    basis = c(
      common, "lengths", "crowded_stocking", "drift", "mobility", "unlike_pools", "by_class"
    ),
    balance = c(common, "ages", "lengths", "sizes", "mobility", "unlike_pools", "by_class"),
    lambda = c("life_history", "males", "start", "harvest", "bag", "ages")
  )
})

# The parts of one species, whose values in each pool are `p`.
species_parts <- function(members, p, values) {
  table <- attr(values, "table")
  idle <- values_about(values, "stock.crowded")
  idle <- names(idle)[vapply(idle, max, 0) == 0]
  fields <- unique(unlist(lapply(members, names)))
  steady <- mapply(function(own, p) is_steady_harvest(fishery_values(own, p)), members, p)
  unique(c(
    cycle_kind(members[[1]])$name, parts_in(list(setting = fields, part = fields)),
    parts_in(table, table$species == members[[1]]$name & !table$name %in% idle),
    if (!all(steady)) "yearly_fates",
    if (length(members) > 1 && !by_numbers_only(members, p)) "unlike_pools"
  ))
}

model_parts <- function(model, values = model_values(model)) {
  lapply(river_species(model), function(members) {
    species_parts(members, river_values(model, members[[1]]$name, values), values)
  })
}

# The option `riverpop.method` lets tests and benchmarks force one of these, where it
# holds. "direct", the plain step, also turns off the balance.
method_names <- c("direct", "basis", "cohort")

carries <- function(shortcut, parts) {
  all(parts %in% shortcuts[[shortcut]]) && !reshapes(intersect(parts, names(year_parts)))
}

by_balance <- function(model, values) {
  !identical(getOption("riverpop.method"), "direct") &&
    carries("balance", unlist(model_parts(model, values)))
}

# Each species' cheapest way to run: a `Method` of src/core/base/problem.h.
#
# * `states`: fish by class are wanted.
# * `own_starts`: the number of rows, if every row and pool has a start of its own.
choose_methods <- function(model, values, rows, years, states = FALSE, own_starts = NULL) {
  forced <- getOption("riverpop.method")
  lapply(river_species(model), function(members) {
    p <- river_values(model, members[[1]]$name, values, row_label(seq_len(rows)))
    own_starts <- own_starts %||% if (has_solved_start(members, p, values)) 1
    parts <- c(
      species_parts(members, p, values), if (states) "by_class",
      if (length(members) > 1 && !is.null(own_starts)) "unlike_pools"
    )
    holds <- c(direct = TRUE, basis = carries("basis", parts), cohort = carries("cohort", parts))
    if (!is.null(forced) || sum(holds) == 1) {
      return(if (isTRUE(holds[forced %||% "direct"])) forced %||% "direct" else "direct")
    }
    # Many runs of the same fish need no reckoning.
    if (holds[["cohort"]] && rows >= 256 && max(lengths(p[[1]]), own_starts) == 1) {
      return("cohort")
    }
    counts <- c(rows = rows, years = years, count_shapes(members, p, own_starts))
    names(which.min(method_costs(members[[1]], p[[1]], counts)[holds]))
  })
}

# For the long run: a basis pays once a few shapes share each growth kernel.
steady_methods <- function(model, values) {
  lapply(river_species(model), function(members) {
    p <- lapply(members, member_values, values = values)
    step <- step_size(members[[1]], p[[1]])
    if (step$rank > step$size / 2) {
      return("direct")
    }
    shaping <- Map(shape_parameters, members, p)
    spanned <- lapply(shaping, values_about, c("growth", "growth_sd", "recruit_length"))
    if (count_cases(shaping) >= 8 * count_cases(spanned)) "basis" else "direct"
  })
}

step_size <- function(species, p) {
  size <- as.double(max(count_classes(species, p)))
  c(cycle_kind(species)$step(species, p, size), size = size)
}

# The number of distinct cases among the values of these pools.
count_cases <- function(values) {
  max(shared_index(NULL, unlist(values, recursive = FALSE, use.names = FALSE)))
}

# Pools that differ only in how many fish they hold share each age's shape.
by_numbers_only <- function(members, p) {
  shaping <- lapply(Map(shape_parameters, members, p), c)
  alike(members, "balanced") && all(vapply(shaping[-1], identical, NA, shaping[[1]]))
}

# What the costs depend on: the distinct shapes and bases that must be set up.
count_shapes <- function(members, p, own_starts) {
  shaping <- Map(shape_parameters, members, p)
  # An unfished start depends on everything but the harvest.
  spanned <- if (is.null(p[[1]][["start.sd"]])) {
    lapply(shaping, values_apart, fishery_parts)
  } else {
    lapply(shaping, values_about, c("growth", "growth_sd", "recruit_length", "start"))
  }
  list(
    shapes = max(count_cases(shaping), own_starts), bases = max(count_cases(spanned), own_starts),
    pools = length(members),
    opens = max(unlist(lapply(shaping, values_about, "harvest.start"), use.names = FALSE), 0)
  )
}

# Rough multiplications for each method, from the counts `n`. Cohorts trace each
# distinct shape, then sum over ages for each block of up to 16 rows. The basis is exact
# only to rounding in the whole stock, so it must win clearly.
method_costs <- function(species, p, n) {
  cost <- step_size(species, p)
  size <- cost$size
  product <- cost$product
  step <- product + 10 * size + 1500
  passes <- as.double(n$years) * n$pools
  ages <- min(n$years, cost$ages)
  yearly <- 60 + (if (n$pools > 1) 15 else 3) * ages * (1 - ages / max(n$years, 1) / 2)
  rank <- cost$rank
  spanning <- (rank + 16) * (product + 6 * rank * size) + rank * size^2
  projecting <- min(n$pools, 2) * (rank + 10) * rank * size
  c(
    direct = n$rows * passes * step,
    basis = 2 * (n$bases * spanning + n$shapes * projecting + n$rows * passes * (rank^2 + 2000)),
    cohort = 1.3 * n$shapes * (2 + min(n$opens, ages)) * ages * step +
      max(n$rows, 16 * n$shapes) * passes * yearly
  )
}
