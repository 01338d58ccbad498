# Puts a model's life cycles together as the problem that the C++ core reads. The
# other side is src/bind-problem.h.

# `values` holds each parameter once, or once for each case: a grid row, or a
# year if `by_year`. `methods` gives each species' method, direct by default.
# `founders` replaces members' first fish. `flats` says whose harvest of all fish
# alike may be left to the core, by default the cohorts'. `...` goes to life_cycle().
make_problem <- function(model, values, years, rows = 1L, by_year = FALSE,
                         methods = NULL, label = no_label, founders = NULL, flats = NULL, ...) {
  usual <- if (by_year) model_values(model)
  river <- species <- river_species(model)
  for (s in seq_along(river)) {
    members <- river[[s]]
    method <- methods[[s]] %||% "direct"
    p <- lapply(members, member_values, values = values)
    own <- if (by_year) lapply(members, member_values, values = usual)
    flat <- (flats[[s]] %||% (method == "cohort")) && is_managed(model, "harvest") &&
      is_flat_river(members, p)
    cycles <- river_cycles(members, p, own, label, flat = flat, ...)
    pools <- list()
    for (i in seq_along(members)) {
      life <- c(cycles[[i]], competition(members[[i]], river, values, cycles[[i]]$crowding))
      life$stocking <- stocking_inputs(p[[i]])
      given <- founders[[(s - 1) * length(members) + i]]
      life[names(given)] <- given
      pools[[i]] <- share_vectors(life, pools)
    }
    mesh <- cycles[[1]]$mesh
    links <- river_links(members, model, values, label)
    mobility <- if (length(links) > 0) {
      river_mobility(members[[1]], values, label, mesh$bins, own[[1]])
    }
    species[[s]] <- list(
      method = match(method, method_names), mesh = mesh, pools = pools, links = links,
      mobility = mobility, stream = s - 1L, shape = 1L, kernel = 1L
    )
    if (rows > 1) species[[s]][c("shape", "kernel")] <- case_keys(pools, links, mobility, method)
  }
  list(species = species, rows = rows, years = years, by_year = by_year, shared_years = TRUE)
}

# A species' life cycle in each pool, all with as many classes as the longest.
river_cycles <- function(members, p, own, label, ...) {
  size <- if (length(members) > 1) max(unlist(Map(count_classes, members, own %||% p, list(label))))
  cycles <- list()
  for (i in seq_along(members)) {
    same <- i > 1 && is.null(own) && identical(p[[i]], p[[i - 1]]) && alike(members[i - 0:1])
    cycles[[i]] <- if (same) {
      cycles[[i - 1]]
    } else {
      life_cycle(members[[i]], p[[i]], label, size, own[[i]], ...)
    }
  }
  cycles
}

# Whether members differ in nothing but their pools and numbers.
alike <- function(members, ignored = NULL) {
  parts <- lapply(members, function(species) {
    species[sort(setdiff(names(species), c("prefix", "pool", ignored)))]
  })
  all(vapply(parts[-1], identical, NA, parts[[1]]))
}

# The effect on a member of each species in its pool.
competition <- function(member, river, values, own_crowding) {
  on_recruits <- on_survival <- list()
  for (members in river) {
    from <- members[[1]]
    own <- if (from$name == member$name) own_crowding
    on_recruits[[from$name]] <- own %||% values[[effect_name(from, member, "recruits")]] %||% 0
    on_survival[[from$name]] <- values[[effect_name(from, member, "survival")]] %||% 0
  }
  list(on_recruits = on_recruits, on_survival = on_survival)
}

# The core tells equal vectors by their address, so equal ones become one.
share_vectors <- function(life, others) {
  for (other in if (length(others) > 0) others[c(1, length(others))]) {
    sets <- c(
      list(c("growth", "growth_sd")), as.list(c(cycle_vectors[-1], "escape", "harvested", "start"))
    )
    for (set in sets) {
      if (all(set %in% names(life)) && identical(life[set], other[set])) life[set] <- other[set]
    }
  }
  life
}

# The `shape` and `kernel` of src/core/problem.h.
case_keys <- function(pools, links, mobility, method) {
  gather <- function(names) unlist(lapply(pools, `[`, names), recursive = FALSE, use.names = FALSE)
  opens <- gather("harvest_start")
  late <- is.null(pools[[1]]$flat_harvest) && max(unlist(opens)) > 0
  timing <- c(
    if (late) c(opens, gather("arrival")),
    if (method == "natal") unlist(lapply(links, `[`, c("share", "blocked")), recursive = FALSE)
  )
  spanned <- if (method == "basis") c(gather(c("recruit", "start")), list(mobility))
  list(
    shape = shared_index(c(gather(c(cycle_vectors, "start")), list(mobility)), unname(timing)),
    kernel = shared_index(c(gather("growth"), spanned))
  )
}

# The life cycle of every member, in the order of `model$species`.
member_cycles <- function(problem) {
  unlist(lapply(problem$species, `[[`, "pools"), recursive = FALSE, use.names = FALSE)
}

# For questions about the long run, which need no start.
steady_problem <- function(model, changes = list(), rows = 1L, label = no_label, ...) {
  values <- model_values(model, changes)
  dates <- model$parameters$name[model$parameters$unit == "year"]
  values[dates] <- model_values(in_long_run(model))[dates]
  make_problem(model, values, 0L, rows, label = label, start = FALSE, ...)
}

stocking_inputs <- function(p) {
  if (is.null(p[["stock.success"]])) {
    return(NULL)
  }
  list(
    rule = if (is.null(p[["stock.after"]])) 2L else 3L,
    makes_strong_year = is.null(p[["stock.number"]]),
    number = p[["stock.number"]] %||% 0,
    interval = p[["stock.after"]] %||% p[["stock.every"]],
    start = p[["stock.start"]], success = p[["stock.success"]]
  )
}
