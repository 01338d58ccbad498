# Calls the C++ core, and chooses how it works.

run_engine <- function(problem, first_year = 0L, series = FALSE, states = FALSE,
                       threads = 1L, progress = no_progress, survey = NULL) {
  out <- core_project(
    problem, first_year, series, states, survey, threads, progress, vector_engine()
  )
  names(out) <- c("summary", "series", "states", "shares")
  names(out$summary) <- c(
    "abundance", "biomass", "yield", "abundance_min", "abundance_max", "harvested", "escaped"
  )
  if (series) {
    names(out$series) <- c(
      "abundance", "biomass", "yield", "harvested", "recruits", "stocked", "age0_density",
      "age0_survival"
    )
  }
  out
}

# Picks each species' cheapest exact method. The option `riverpop.method` lets
# tests and benchmarks force one, where it holds.
#
# * `states`: fish by class are wanted.
# * `own_starts`: the number of rows, if every row and pool has a start of its own.
# * `apart`: chance thins each pool differently.
choose_methods <- function(model, values, rows, years, states = FALSE, own_starts = NULL,
                           apart = FALSE) {
  # Many runs of the same fish in one pool need no reckoning.
  if (rows >= 256 && is.null(c(model$pools, getOption("riverpop.method"))) && !states &&
    max(lengths(values)) == 1) {
    return(lapply(model$species, function(species) "cohort"))
  }
  lapply(river_species(model), function(members) {
    p <- lapply(members, member_values, values = values)
    links <- river_links(members, model, values, row_label(seq_len(rows)))
    flat <- all(mapply(is_flat_harvest, members, p))
    shaping <- Map(shape_parameters, members, p, flat)
    opens <- max(unlist(lapply(p, `[[`, "harvest.start")), 0)
    holds <- c(direct = TRUE, basis = !is.null(members[[1]]$mesh), cohort = !states, natal = FALSE)
    if (length(members) > 1 && !states) {
      holds[["cohort"]] <- is.null(own_starts) && by_numbers_only(members, shaping, flat)
      holds[["natal"]] <- !apart && opens == 0 && is_fixed_river(
        members[[1]]$name, model, values, links
      )
    }
    forced <- getOption("riverpop.method")
    if (!is.null(forced)) {
      return(if (holds[[forced]]) forced else "direct")
    }
    distinct <- function(values) max(shared_index(NULL, unname(values)), own_starts)
    every <- unlist(unname(Map(shape_parameters, members, p)), recursive = FALSE)
    moves <- unlist(lapply(links, `[`, c("share", "blocked")), recursive = FALSE)
    counts <- c(
      rows = rows, years = years, pools = length(members), links = length(links),
      opens = if (flat || opens > years) 0 else opens,
      cohort = distinct(unlist(shaping, recursive = FALSE)), shapes = distinct(every),
      natal = distinct(c(every, moves)),
      bases = distinct(
        every[grepl(if (is.null(p[[1]][["start.sd"]])) "" else "^(gr|recruit|start)", names(every))]
      )
    )
    names(which.min(method_costs(members[[1]], p[[1]], as.list(counts))[holds]))
  })
}

# Pools that differ only in how many fish they hold share each age's shape.
by_numbers_only <- function(members, shaping, flat) {
  alike(members, c("balanced", if (flat) "season")) && is.null(members[[1]]$rates$mobility) &&
    all(vapply(shaping[-1], identical, NA, shaping[[1]]))
}

# With no crowding of survival and no late barrier, a recruit's fate is fixed.
is_fixed_river <- function(name, model, values, links) {
  pattern <- paste0("(^[^.]+\\.(", name, "\\.)?crowding|_on_", name, ")\\.survival$")
  max(unlist(values[grepl(pattern, names(values))]), unlist(lapply(links, `[[`, "start")), 0) == 0
}

# Rough multiplications for each method, from the counts `n`. A reduction traces
# each distinct shape, then sums over ages for each block of up to 16 rows. The
# basis is exact only to rounding in the whole stock, so it must win clearly.
method_costs <- function(species, p, n) {
  mesh <- species$mesh
  size <- as.double(max(count_classes(species, p)))
  product <- if (is.null(mesh)) 0 else 0.65 * size^2
  step <- product + 10 * size + 1500
  ages <- min(n$years, if (is.null(mesh)) size else 160)
  traced <- function(shapes, traces, ages, terms) {
    shapes * traces * ages * 1.3 * step +
      max(n$rows, 16 * shapes) * n$pools * n$years * (60 + terms * ages * (1 - ages / n$years / 2))
  }
  rank <- if (is.null(mesh)) size else basis_size(species, p)
  c(
    direct = n$rows * n$years * n$pools * step,
    basis = 2 * (n$bases * ((rank + 16) * (product + 6 * rank * size) + rank * size^2) +
      n$shapes * min(n$pools, 2) * (rank + 10) * rank * size +
      n$rows * n$years * n$pools * (rank^2 + 10 * rank + 1500)),
    cohort = traced(
      n$cohort, 2 + min(n$opens, ages), ages, 3 + (n$pools > 1) * (4 + 4 * n$links / n$pools)
    ),
    natal = traced(n$natal, 2 * n$pools^2, if (is.null(mesh)) ages else n$years, 3 * n$pools)
  )
}

# For the long run: a basis pays once a few shapes share each growth kernel.
steady_methods <- function(model, values) {
  lapply(river_species(model), function(members) {
    p <- lapply(members, member_values, values = values)
    shaping <- unlist(unname(Map(shape_parameters, members, p)), recursive = FALSE)
    count <- function(pattern) max(
      shared_index(NULL, unname(shaping[grepl(pattern, names(shaping))]))
    )
    mesh <- members[[1]]$mesh
    smooth <- !is.null(mesh) && basis_size(members[[1]], p[[1]]) < mesh$bins / 2
    if (smooth && count("") >= 8 * count("^(growth|recruit)")) "basis" else "direct"
  })
}

# About how many vectors span a species' growth.
basis_size <- function(species, p) {
  mesh <- species$mesh
  span <- (mesh$upper - mesh$lower) / min(p[["growth.sd"]] %||% (6 * mesh$width))
  min(mesh$bins, span * if (is.null(species$rates$mobility)) 2 else 3)
}
