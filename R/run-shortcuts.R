# Which shortcuts a model may take. The plain step carries everything. A shortcut runs
# only if it names every part of the model, and whatever has no name here is a part of
# its own. So a new parameter or field goes to the plain step until it is declared.

# The parameters and fields of a member that make up each part. A parameter is known by
# its first word, or its first two after "harvest", "stock" and "crowding".
year_parts <- list(
  life_history = c(
    "name", "prefix", "pool", "rates", "mesh", "spawn_first", "plus_group", "balanced",
    "thesis_classes", "thesis_harvest", "held_classes", "growth", "growth_sd", "survival",
    "adult_survival", "weight", "eggs", "fecundity", "maturity", "females", "classes", "spawning",
    "viability", "age0_survival", "recruit_length", "ceiling", "selectivity"
  ),
  start = c("start", "arrival"),
  thinning = c("stock_recruit", "crowding.recruits", "crowding.survival"),
  harvest = c("fisheries", paste0("harvest.", c(
    "rate", "min_length", "max_length", "slot_min", "slot_max", "start", "release_mortality",
    "selectivity"
  ))),
  bag = "harvest.bag", quota = "harvest.quota", last_year = "harvest.end",
  stocking = paste0(
    "stock.", c("number", "every", "after", "success", "start", "survival", "sd", "cost")
  ),
  crowded_stocking = "stock.crowded", larger_stocking = c("stock.length", "stock.age"),
  crowded_growth = c("crowding.growth", "crowding.growth_biomass"), sizes = "sizes",
  moves = c("moves", "barrier"), mobility = "mobility", drift = "drift"
)

part_of <- setNames(rep(names(year_parts), lengths(year_parts)), unlist(year_parts))

# What each carries, besides those: "ages" or "lengths"; "yearly_fates", a harvest that
# one table cannot hold; "unlike_pools"; and "by_class", where fish by class are wanted.
#
# * `cohort` and `basis` run the years: see src/core/shortcuts/.
# * `balance` finds fixed points: see src/core/long-run/balance/.
# * `lambda` scans an uncrowded matrix by its growth rate, with no run.
shortcuts <- local({
  common <- c("life_history", "start", "thinning", "harvest", "bag", "stocking", "moves")
  list(
    cohort = c(common, "ages", "lengths", "crowded_stocking", "drift"),
    basis = c(
      common, "lengths", "crowded_stocking", "drift", "mobility", "unlike_pools", "by_class"
    ),
    balance = c(common, "ages", "lengths", "sizes", "mobility", "unlike_pools", "by_class"),
    lambda = c("life_history", "start", "harvest", "bag", "ages")
  )
})

# The parts of one species, whose values in each pool are `p`.
species_parts <- function(members, p, values) {
  named <- if (length(members) > 1) own_names(names(values), species_prefix(members[[1]]))
  named <- named[!sub("\\..*", "", named) %in% vapply(members, function(own) own$pool %||% "", "")]
  parts <- cycle_kind(members[[1]])$name
  for (i in seq_along(members)) {
    species <- members[[i]]
    own <- names(p[[i]])
    if (!any(p[[i]][["stock.crowded"]] > 0)) own <- own[own != "stock.crowded"]
    fisheries <- fishery_values(species, p[[i]])
    if (length(fisheries) > 0) {
      own <- c(
        own[!startsWith(own, "harvest.")], paste0("harvest.", unlist(lapply(fisheries, names)))
      )
    }
    named <- c(named, own, names(species))
    if (!is_steady_harvest(fisheries)) parts <- c(parts, "yearly_fates")
  }
  named <- named[!grepl("_on_", named, fixed = TRUE)]
  words <- unique(
    sub("^((harvest|stock|crowding)\\.)?([^.]+).*", "\\1\\3", unique(named), perl = TRUE)
  )
  known <- part_of[words]
  if (length(members) > 1 && !by_numbers_only(members, p)) parts <- c(parts, "unlike_pools")
  unique(c(parts, known[!is.na(known)], words[is.na(known)]))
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
  all(parts %in% shortcuts[[shortcut]])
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
    mesh <- members[[1]]$mesh
    if (is.null(mesh) || basis_size(members[[1]], p[[1]]) > mesh$bins / 2) {
      return("direct")
    }
    shaping <- river_shaping(members, p)
    if (count_cases(shaping) >= 8 * count_cases(shaping, "^(growth|recruit|crowding.growth)")) {
      "basis"
    } else {
      "direct"
    }
  })
}

river_shaping <- function(members, p) {
  unlist(unname(Map(shape_parameters, members, p)), recursive = FALSE)
}

# The number of distinct cases among the `values` whose names match `pattern`.
count_cases <- function(values, pattern = "") {
  max(shared_index(NULL, unname(values[grepl(pattern, names(values))])))
}

# Pools that differ only in how many fish they hold share each age's shape.
by_numbers_only <- function(members, p) {
  shaping <- Map(shape_parameters, members, p)
  alike(members, "balanced") && all(vapply(shaping[-1], identical, NA, shaping[[1]]))
}

# What the costs depend on: the distinct shapes and bases that must be set up.
count_shapes <- function(members, p, own_starts) {
  shaping <- river_shaping(members, p)
  # An unfished start depends on everything but the harvest.
  spanned <- if (is.null(p[[1]][["start.sd"]])) "^[^h]" else "^(growth|recruit|start)"
  list(
    shapes = max(count_cases(shaping), own_starts),
    bases = max(count_cases(shaping, spanned), own_starts),
    pools = length(members),
    opens = max(unlist(shaping[grepl("^harvest.*start$", names(shaping))]), 0)
  )
}

# Rough multiplications for each method, from the counts `n`. Cohorts trace each
# distinct shape, then sum over ages for each block of up to 16 rows. The basis is exact
# only to rounding in the whole stock, so it must win clearly.
method_costs <- function(species, p, n) {
  by_length <- !is.null(species$mesh)
  size <- as.double(max(count_classes(species, p)))
  product <- 0.65 * size^2 * by_length
  step <- product + 10 * size + 1500
  passes <- as.double(n$years) * n$pools
  ages <- min(n$years, if (by_length) 160 else size)
  yearly <- 60 + (if (n$pools > 1) 15 else 3) * ages * (1 - ages / max(n$years, 1) / 2)
  rank <- if (by_length) basis_size(species, p) else size
  spanning <- (rank + 16) * (product + 6 * rank * size) + rank * size^2
  projecting <- min(n$pools, 2) * (rank + 10) * rank * size
  c(
    direct = n$rows * passes * step,
    basis = 2 * (n$bases * spanning + n$shapes * projecting + n$rows * passes * (rank^2 + 2000)),
    cohort = 1.3 * n$shapes * (2 + min(n$opens, ages)) * ages * step +
      max(n$rows, 16 * n$shapes) * passes * yearly
  )
}

# About how many vectors span a species' growth.
basis_size <- function(species, p) {
  mesh <- species$mesh
  span <- (mesh$upper - mesh$lower) / min(p[["growth.sd"]] %||% (6 * mesh$width))
  min(mesh$bins, span * if (is.null(species$rates$mobility)) 2 else 3)
}
