# Picks each species' cheapest exact method: a `Method` of src/core/problem.h. The
# option `riverpop.method` lets tests and benchmarks force one, where it holds.

method_names <- c("direct", "basis", "cohort", "natal")

# * `states`: fish by class are wanted.
# * `own_starts`: the number of rows, if every row and pool has a start of its own.
# * `apart`: chance thins each pool differently.
choose_methods <- function(model, values, rows, years, states = FALSE, own_starts = NULL,
                           apart = FALSE) {
  forced <- getOption("riverpop.method")
  # Many runs of the same fish in one pool need no reckoning.
  if (rows >= 256 && is.null(c(model$pools, forced)) && !states &&
    is_one_shape(model, values, own_starts)) {
    return(lapply(model$species, function(species) "cohort"))
  }
  lapply(river_species(model), function(members) {
    p <- lapply(members, member_values, values = values)
    links <- river_links(members, model, values, row_label(seq_len(rows)))
    lone <- length(members) == 1
    holds <- c(direct = TRUE, basis = !is.null(members[[1]]$mesh), !states & c(
      cohort = lone || is.null(own_starts) && by_numbers_only(members, p),
      natal = !lone && !apart && is_fixed_river(members, p, values, links)
    ))
    if (!is.null(forced)) {
      return(if (holds[[forced]]) forced else "direct")
    }
    counts <- c(rows = rows, years = years, count_shapes(members, p, links, own_starts))
    names(which.min(method_costs(members[[1]], p[[1]], counts)[holds]))
  })
}

# For the long run: a basis pays once a few shapes share each growth kernel.
steady_methods <- function(model, values, flats = FALSE) {
  Map(river_species(model), flats, f = function(members, flat) {
    p <- lapply(members, member_values, values = values)
    mesh <- members[[1]]$mesh
    if (is.null(mesh) || basis_size(members[[1]], p[[1]]) > mesh$bins / 2) {
      return("direct")
    }
    shaping <- river_shaping(members, p, flat)
    if (count_cases(shaping) >= 8 * count_cases(shaping, "^(growth|recruit)")) "basis" else "direct"
  })
}

is_one_shape <- function(model, values, own_starts) {
  varying <- names(values)[lengths(values) > 1]
  max(own_starts, 1) == 1 && (length(varying) == 0 || all(grepl("_on_", varying, fixed = TRUE)))
}

is_flat_river <- function(members, p) {
  all(mapply(is_flat_harvest, members, p))
}

river_shaping <- function(members, p, flat = FALSE) {
  unlist(unname(Map(shape_parameters, members, p, flat)), recursive = FALSE)
}

# The number of distinct cases among the `values` whose names match `pattern`.
count_cases <- function(values, pattern = "") {
  max(shared_index(NULL, unname(values[grepl(pattern, names(values))])))
}

# Pools that differ only in how many fish they hold share each age's shape.
by_numbers_only <- function(members, p) {
  flat <- is_flat_river(members, p)
  shaping <- Map(shape_parameters, members, p, flat)
  alike(members, c("balanced", if (flat) "season")) && is.null(members[[1]]$rates$mobility) &&
    all(vapply(shaping[-1], identical, NA, shaping[[1]]))
}

# With no crowding of survival, and nothing that starts late, a recruit's fate is fixed.
is_fixed_river <- function(members, p, values, links) {
  changing <- c(
    values[endsWith(names(values), paste0("_on_", members[[1]]$name, ".survival"))],
    lapply(p, `[`, c("crowding.survival", "harvest.start")), lapply(links, `[[`, "start")
  )
  max(unlist(changing), 0) == 0
}

# What the costs depend on, such as the distinct shapes that each method must set up.
count_shapes <- function(members, p, links, own_starts) {
  flat <- is_flat_river(members, p)
  shaping <- river_shaping(members, p)
  moves <- unlist(lapply(links, `[`, c("share", "blocked")), recursive = FALSE)
  # An unfished start depends on everything but the harvest.
  spanned <- if (is.null(p[[1]][["start.sd"]])) "^[^h]" else "^(growth|recruit|start)"
  distinct <- list(
    cohort = count_cases(river_shaping(members, p, flat)), shapes = count_cases(shaping),
    natal = count_cases(c(shaping, moves)), bases = count_cases(shaping, spanned)
  )
  c(lapply(distinct, max, own_starts), list(
    pools = length(members), links = length(links),
    opens = if (flat) 0 else max(unlist(lapply(p, `[[`, "harvest.start")), 0)
  ))
}

# Rough multiplications for each method, from the counts `n`. A reduction traces
# each distinct shape, then sums over ages for each block of up to 16 rows. The
# basis is exact only to rounding in the whole stock, so it must win clearly.
method_costs <- function(species, p, n) {
  by_length <- !is.null(species$mesh)
  size <- as.double(max(count_classes(species, p)))
  product <- 0.65 * size^2 * by_length
  step <- product + 10 * size + 1500
  passes <- as.double(n$years) * n$pools
  traced <- function(shapes, traces, ages, terms) {
    yearly <- 60 + terms * ages * (1 - ages / max(n$years, 1) / 2)
    1.3 * shapes * traces * ages * step + max(n$rows, 16 * shapes) * passes * yearly
  }
  ages <- min(n$years, if (by_length) 160 else size)
  rank <- if (by_length) basis_size(species, p) else size
  spanning <- (rank + 16) * (product + 6 * rank * size) + rank * size^2
  projecting <- min(n$pools, 2) * (rank + 10) * rank * size
  moving <- (n$pools > 1) * (4 + 4 * n$links / n$pools)
  c(
    direct = n$rows * passes * step,
    basis = 2 * (n$bases * spanning + n$shapes * projecting + n$rows * passes * (rank^2 + 2000)),
    cohort = traced(n$cohort, 2 + min(n$opens, ages), ages, 3 + moving),
    natal = traced(n$natal, 2 * n$pools^2, if (by_length) n$years else ages, 3 * n$pools)
  )
}

# About how many vectors span a species' growth.
basis_size <- function(species, p) {
  mesh <- species$mesh
  span <- (mesh$upper - mesh$lower) / min(p[["growth.sd"]] %||% (6 * mesh$width))
  min(mesh$bins, span * if (is.null(species$rates$mobility)) 2 else 3)
}
