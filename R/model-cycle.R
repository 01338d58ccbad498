# The one life cycle that every model reduces to: classes, and for each of them
# survival, growth, eggs, weight and harvest. The core and every analysis read
# this alone. src/core/base/problem.h explains the fields.

is_by_age <- function(species) {
  is.null(species$mesh)
}

cycle_kind <- function(species) {
  if (is_by_age(species)) age_cycle else length_cycle
}

# The members whose classes are the bins of a mesh, for what is about the mesh itself.
with_meshes <- function(model) {
  Filter(Negate(is_by_age), model$species)
}

# The lengths that nearly all of a member's fish lie between.
length_range <- function(species, p) {
  ends <- each_sex(species, p, cycle_kind(species)$lengths)
  list(do.call(pmin, lapply(ends, `[[`, 1)), do.call(pmax, lapply(ends, `[[`, 2)))
}

# One member's cycle, for all the cases in `p`.
#
# * `size`: the number of classes to pad to.
# * `own`: the model's own values, if the cases are years. They set the classes,
#   the start and what steepness means, which no one year can change.
# * `start`: FALSE if no run will be made, to save finding its first fish.
# * `rare`: give the harvest and growth that a rare fish meets, which do not respond.
# * `landings`: give the length of the catch, in place of exploitation.
life_cycle <- function(species, p, label = no_label, size = NULL, own = NULL, start = TRUE,
                       rare = !start, landings = FALSE) {
  frame <- cycle_frame(species, p, label, size, own)
  if (!is.null(own)) frame$usual <- life_cycle(species, own, size = size)
  kind <- frame$kind
  cycle <- c(by_sex(frame, kind$rates), list(
    fertility = (p[["spawning"]] %||% 1) * (p[["viability"]] %||% 1),
    crowding = p[["crowding.recruits"]] %||% 0, start_abundance = p[["start.abundance"]],
    arrival = p[["arrival"]] %||% 0, ceiling = p[["ceiling"]] %||% 1, harvest_start = 0
  ))
  cycle$age0_survival <- cycle$age0_survival %||% p[["age0_survival"]] %||% 0
  if (!is.null(species$males)) cycle <- with_two_sexes(cycle, frame)
  if (!is.null(own)) cycle$eggs <- yearly_eggs(cycle$eggs, frame)
  if (!is.null(species$stock_recruit)) cycle <- with_stock_recruit(cycle, frame)
  if (!is.null(own)) {
    first <- c("start", "start_abundance", "start_eggs")
    cycle[first] <- lapply(first, function(name) frame$usual[[name]])
  } else if (start) {
    cycle <- kind$start(cycle, frame)
    if (nrow(cycle[["start"]]$columns) < cycle$mesh$bins) cycle$start <- split_start(cycle, frame)
  }
  cycle$start_abundance <- cycle$start_abundance %||% 0
  cycle$stocking <- stocking_inputs(frame)
  cycle$sizes <- by_sex(frame, size_vectors)
  cycle$responds <- member_responds(p, rare)
  if (!is.null(p[["crowding.growth"]])) cycle <- with_crowded_growth(cycle, frame, rare)
  if (is.null(species$fisheries)) cycle else with_harvest(cycle, frame, rare, landings)
}

# What by_case() needs: the `points(cases)` of the classes, and the `inputs(roles)`
# that rates depend on.
cycle_frame <- function(species, p, label, size = NULL, own = NULL) {
  classes <- count_classes(species, own %||% p, label)
  frame <- list(
    species = species, p = p, label = label, classes = classes, size = size %||% max(classes),
    varying = varying(p), kind = cycle_kind(species)
  )
  c(frame, frame$kind$frame(frame))
}

count_classes <- function(species, p, label = no_label) {
  if (is_by_age(species)) count_ages(species, p, label) else species$mesh$bins
}

# The parts that these rates depend on.
rate_inputs <- function(species, roles) {
  by_weight <- vapply(species$rates[roles], function(rate) "weight" %in% rate_scales(rate), NA)
  c(roles, if (any(by_weight)) "weight")
}

# Weight in kg, or zero where the model has none.
weight_at <- function(species, p, at) {
  if (is.null(species$rates$weight)) {
    return(0 * at$case)
  }
  (at[["weight"]] %||% evaluate_rate(species, "weight", p, at)) / 1000
}

# What each fish adds to the spawning stock, given the share that are `mature`.
# `females` is the share that lay. Without egg counts, eggs follow weight, and
# without that the cube of length.
spawn_at <- function(species, p, at, mature, females = 1) {
  spawners <- species$stock_recruit$spawners %||% "eggs"
  if (spawners == "number") {
    return(mature + 0 * at$case)
  }
  mature * if (spawners == "eggs" && !is.null(species$rates$eggs)) {
    evaluate_rate(species, "eggs", p, at) * females
  } else if (!is.null(species$rates$weight)) {
    weight_at(species, p, at)
  } else {
    1e-8 * at$length^3
  }
}

# Equal for cases in which all of these `vectors` agree.
shared_index <- function(vectors, values = list()) {
  keys <- c(lapply(vectors, `[[`, "index"), values)
  keys <- unique(keys[lengths(keys) > 1])
  if (length(keys) == 0) 1L else group_index(keys)
}

cycle_vectors <- c(
  "growth", "survival", "counted", "eggs", "weight", "recruit", "kept", "yield", "legal"
)

# Whether one table of rates holds in every year of the long run, as the sums over a life need.
is_linear <- function(cycle) {
  !isTRUE(cycle$responds) && is.null(cycle$fisheries)
}

# What one recruit does in its life, alone in its pool: see read_lifetimes().
# `cases` picks the cases to follow, and `crowd` is their yearly recruits, if
# these crowd each other by `crowding`.
lone_lifetimes <- function(cycle, wanted = NULL, cases = 1L, crowd = 0, crowding = 0) {
  life <- cycle[match(c(cycle_vectors, "growth_sd", "escape", "harvested"), names(cycle), 0)]
  shape <- 1L
  if (!identical(cases, 1L)) {
    life <- lapply(life, columns_of_cases, cases)
    shape <- shared_index(life)
  }
  life[c("fertility", "responds")] <- list(1, !is_linear(cycle))
  life$age0_survival <- for_cases(cycle$fertility * cycle$age0_survival, cases)
  life$on_survival <- list(for_cases(crowding, cases))
  problem <- lone_problem(life, cycle$mesh, length(cases), shape = shape)
  read_lifetimes(problem, wanted, for_cases(crowd, cases))
}

# The core's problem for one member alone.
lone_problem <- function(life, mesh, rows, years = 0L, shape = 1L) {
  species <- list(method = 1L, mesh = mesh, pools = list(life), shape = shape, kernel = 1L)
  list(species = list(species), rows = rows, years = years)
}

# What is left of one recruit at each age, by class, with a column for each.
cohort_by_age <- function(cycle, ages) {
  cycle[c("start", "start_abundance", "fertility", "arrival")] <- list(cycle$recruit, 1, 0, 0)
  cycle$stocking <- NULL
  problem <- lone_problem(cycle, cycle$mesh, 1L, ages - 1L)
  settings <- list(first_year = 0L, states = TRUE)
  matrix(core_project(problem, settings, 1L, no_progress, vector_engine())$states[[1]], ncol = ages)
}

# `each` recruit's lifetime totals, and whichever are `wanted` of "r0", "lambda"
# (with the totals of one `stable` fish), "states" and "schedules".
# src/core/long-run/lifetime.h has the details.
read_lifetimes <- function(problem, wanted = NULL, crowd = 0, progress = no_progress,
                           threads = if (problem$rows > 1) default_threads() else 1L) {
  settings <- list(crowd = crowd)
  settings[wanted] <- TRUE
  out <- core_lifetimes(problem, settings, threads, progress, vector_engine())
  names(out$each) <- names(out$stable) <- report_names[seq_along(out$each)]
  out
}

# For each of the `rows` of a member alone in its pool, the fish of its fixed point
# as `states` (NaN if there is none), and its `reports`.
lone_points <- function(cycle, p, rows = 1L, wanted = NULL) {
  life <- c(cycle, list(
    on_recruits = list(cycle$crowding), on_survival = list(p[["crowding.survival"]] %||% 0),
    on_growth = if (!is.null(cycle$crowded_growth)) list(1)
  ))
  if (!is.null(life$stocking)) life$stocking$start <- 0
  settings <- list(allowed = 1, period = 1, states = TRUE, wanted = report_numbers(wanted))
  out <- core_fixed_points(
    lone_problem(life, cycle$mesh, rows), settings, default_threads(), no_progress, vector_engine()
  )
  out$states[[1]][rep(out$outcome != 0, each = cycle$mesh$bins)] <- NaN
  out
}

check_mortal <- function(lifetimes, species) {
  fish <- lifetimes$each$abundance
  if (!isTRUE(max(fish) < 1e9)) {
    fail(
      "Some {rep_len(species, length(fish))[which.max(is.na(fish) | fish >= 1e9)]} never die, so
       there is no long run: {.arg survival} must be under 1."
    )
  }
  lifetimes
}

# Fish by class, with a column for each year, as users see them.
reported_fish <- function(species, cycle, fish, eggs) {
  if (!is_by_age(species)) {
    return(fish)
  }
  do.call(rbind, lapply(sex_rows(species, nrow(fish)), function(rows) {
    as_matrix_classes(cycle, fish[rows, , drop = FALSE], if (rows[1] == 1) eggs else 0)
  }))
}

# The size of each reported class, and the worth of a fish in it. `value` is the
# reproductive value of a fish at its census, and `later` what is left of that
# once it has spawned, both for a recruit of value 1.
reported_values <- function(species, cycle, value, later, egg) {
  if (!is_by_age(species)) {
    return(list(length = mesh_midpoints(species$mesh), reproductive_value = value))
  }
  ages <- seq_len(cycle$classes)
  list(age = ages, reproductive_value = if (egg > 0) c(1, later / egg)[ages] else NA * ages)
}

has_weight <- function(model) {
  all(vapply(model$species, function(species) !is.null(species$rates$weight), NA))
}

# A species with no weights has no biomass, and a yield only if that is zero.
blank_weights <- function(table, model) {
  for (species in model$species) {
    if (!is.null(species$rates$weight)) next
    fished <- !is.null(species$fisheries)
    weights <- c("biomass", "male_biomass", if (fished) c("yield", "male_yield", "mean_weight"))
    for (name in intersect(weights, names(table))) {
      table[[name]][table$species == species$name] <- NA_real_
    }
  }
  table
}

# The parameters that shape the vectors over the classes. The others only
# multiply, so cases or pools that agree on these share all set-up.
shape_parameters <- function(species, p) {
  crowded_start <- !is.null(species$stock_recruit) && any(p[["crowding.survival"]] > 0)
  shaping <- c(
    age_inputs, "growth_sd", "recruit_length", "start.mean", "start.sd", fishery_parts,
    if (is_by_age(species)) "age0_survival",
    if (crowded_start) c("stock_recruit.unfished", "crowding.survival"),
    if (any(unlist(values_about(p, "harvest.start")) > 0)) "arrival"
  )
  values_about(p, shaping)
}

# For each case, the highest natural survival of any class.
highest_survival <- function(species, cycle) {
  survival <- cycle$survival$columns
  if (!is.null(species$classes) && !species$plus_group) {
    survival[vapply(sex_rows(species, nrow(survival)), `[`, 0L, species$classes - 1), ] <- 0
  }
  apply(survival, 2, max)[cycle$survival$index]
}

# Whether density can limit any species.
has_crowding <- function(model, values = model_values(model)) {
  any(vapply(values_about(values, c("crowding", "stock_recruit", "competition")), max, 0) > 0)
}
