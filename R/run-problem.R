# Puts a model's life cycles together as the problem that the C++ core reads. The
# other side is src/bind-problem.h.

# `values` holds each parameter once, or once for each case: a grid row, or a
# year if `by_year`. `methods` gives each species' method, direct by default.
# `founders` replaces members' first fish. `...` goes to life_cycle().
make_problem <- function(model, values, years, rows = 1L, by_year = FALSE,
                         methods = NULL, label = no_label, founders = NULL, start = TRUE, ...) {
  usual <- if (by_year) model_values(model)
  river <- species <- river_species(model)
  sizes <- size_columns(model)
  for (s in seq_along(river)) {
    members <- river[[s]]
    name <- members[[1]]$name
    method <- methods[[s]] %||% "direct"
    p <- river_values(model, name, values, label)
    own <- if (by_year) river_values(model, name, usual)
    cycles <- river_cycles(members, p, own, label, start = start, ...)
    if (start && is.null(founders) && has_solved_start(members, own %||% p, usual %||% values)) {
      cycles <- with_unfished_start(cycles, model, name, usual %||% values, label)
    }
    pools <- list()
    for (i in seq_along(members)) {
      life <- c(cycles[[i]], competition(members[[i]], river, values, cycles[[i]]))
      # Fisheries' own reports come after the counts by size, so those are all there.
      if (length(sizes) > 0 && !is.null(life$sizes %||% life$fisheries)) {
        life$sizes <- lapply(sizes, function(size) life$sizes[[size]] %||% life$counted)
      }
      given <- founders[[(s - 1) * length(members) + i]]
      life[names(given)] <- given
      pools[[i]] <- share_vectors(life, pools)
    }
    species[[s]] <- list(
      method = match(method, method_names), mesh = cycles[[1]]$mesh, pools = pools,
      links = river_links(members, model, values, label),
      drift = river_links(members, model, values, label, "drift"), stream = s - 1L, shape = 1L,
      kernel = 1L
    )
    if (rows > 1) species[[s]][c("shape", "kernel")] <- case_keys(pools, method)
  }
  list(
    species = species, rows = rows, years = years, by_year = by_year, shared_years = TRUE,
    sizes = sizes
  )
}

# A species' life cycle in each pool, all with as many classes as the longest.
river_cycles <- function(members, p, own, label, ...) {
  size <- if (length(members) > 1) max(unlist(Map(count_classes, members, own %||% p, list(label))))
  cycles <- list()
  for (i in seq_along(members)) {
    if (i > 1 && is.null(own) && identical(p[[i]], p[[i - 1]]) && alike(members[i - 0:1])) {
      cycles[[i]] <- cycles[[i - 1]]
      next
    }
    cycles[[i]] <- life_cycle(members[[i]], p[[i]], label, size, own[[i]], ...)
    cycles[[i]]$mobility <- member_mobility(members[[i]], p[[i]], label, size, own[[i]])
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
competition <- function(member, river, values, cycle) {
  gain <- values[[paste0(member$prefix, "crowding.growth")]]
  on_recruits <- on_survival <- on_growth <- list()
  for (members in river) {
    from <- members[[1]]
    own <- from$name == member$name
    effect <- function(through) values[[effect_name(from$name, member, through)]] %||% 0
    on_recruits[[from$name]] <- if (own) cycle$crowding else effect("recruits")
    on_survival[[from$name]] <- effect("survival")
    on_growth[[from$name]] <- if (own) 1 else effect("growth")
    # A community may be given this before its gain, so no door can refuse it.
    if (!own && is.null(gain) && any(effect("growth") > 0)) {
      fail(
        "{.field {effect_name(from$name, member, 'growth')}} has no effect, as the growth of
         {member$name} does not slow with crowding.",
        i = "Give it a gain: {.code crowd_growth(model, gain = , species = \"{member$name}\")}."
      )
    }
  }
  list(
    on_recruits = on_recruits, on_survival = on_survival,
    on_growth = if (!is.null(cycle$crowded_growth)) on_growth
  )
}

# The core tells equal vectors by their address, so equal ones become one.
share_vectors <- function(life, others) {
  for (other in if (length(others) > 0) others[c(1, length(others))]) {
    sets <- c(
      list(c("growth", "growth_sd")),
      as.list(c(cycle_vectors[-1], "escape", "harvested", "exploited", "start", "mobility"))
    )
    for (set in sets) {
      if (all(set %in% names(life)) && identical(life[set], other[set])) life[set] <- other[set]
    }
  }
  life
}

# The `shape` and `kernel` of src/core/base/problem.h.
case_keys <- function(pools, method) {
  gather <- function(names) unlist(lapply(pools, `[`, names), recursive = FALSE, use.names = FALSE)
  opens <- gather("harvest_start")
  timing <- if (max(unlist(opens)) > 0) c(opens, gather("arrival"))
  gear <- lapply(gather("fisheries"), `[[`, "piece_class")
  spanned <- if (method == "basis") gather(c("recruit", "start", "mobility"))
  list(
    shape = shared_index(c(gather(c(cycle_vectors, "start", "mobility")), gear), timing),
    kernel = shared_index(c(gather("growth"), spanned))
  )
}

# The life cycle of every member, in the order of `model$species`.
member_cycles <- function(problem) {
  unlist(lapply(problem$species, `[[`, "pools"), recursive = FALSE, use.names = FALSE)
}

# For questions about the long run, which need no start. By default they are about a
# rare fish.
steady_problem <- function(model, changes = list(), rows = 1L, label = no_label, ...) {
  values <- long_run_values(model, changes)
  make_problem(model, values, 0L, rows, label = label, start = FALSE, ...)
}
