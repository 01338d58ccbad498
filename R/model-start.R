# Starts a model from the user's own fish, in place of its default start. A
# member keeps them as `start`, the shares of one fish by reported class. Where their
# sexes are known, it has a column for each.

with_start <- function(model, start) {
  if (is.null(start)) {
    return(model)
  }
  if (is_a(start, "run")) {
    return(continue_run(model, start))
  }
  if (is.data.frame(start) || !is.list(start) || is_a(start, "fit")) {
    if (length(model$species) > 1) {
      fail(
        "{.arg start} must be a run, or a list named by species: {.val {names(model$species)}}."
      )
    }
    start <- setNames(list(start), names(model$species))
  }
  for (key in check_choices(names(start), names(model$species), "names(start)")) {
    model <- set_start(model, key, start[[key]])
  }
  model
}

# Members that the run did not have, or that had not arrived, keep their start.
continue_run <- function(model, run) {
  if (!is.null(run$scenarios)) {
    fail("{.arg start} holds several scenarios: give one, as {.code start$scenarios[[1]]}.")
  }
  shared <- intersect(names(model$species), names(run$states))
  kinds <- function(model) lapply(model$species[shared], is_by_age)
  if (length(shared) == 0 || !identical(kinds(model), kinds(run$model))) {
    fail("{.arg start} must be a run of the same species, pools and kind of model.")
  }
  warn_about_clocks(model, run)
  for (key in shared) {
    if (all(run$states[[key]] == 0)) next
    then <- run$model$species[[key]]
    now <- model$species[[key]]
    fish <- matrix(run$states[[key]][, run$years + 1], ncol = count_sexes(then))
    if (count_sexes(now) == 1) fish <- rowSums(fish)
    if (!identical(then$mesh, now$mesh)) fish <- on_other_mesh(fish, then$mesh, now$mesh)
    model <- set_start(model, key, fish)
    arrival <- intersect(paste0(model$species[[key]]$prefix, "arrival"), model$parameters$name)
    model <- set_values(model, setNames(rep(list(0), length(arrival)), arrival))
  }
  model
}

# A new run counts from year 0, which is wrong for a plan that the old one had begun.
warn_about_clocks <- function(model, run) {
  table <- model$parameters
  old <- model_values(run$model)[table$name]
  same <- mapply(identical, unname(old), table$value)
  # A start in year 0, or stocking from year 1, is the same for every run.
  late <- table$value > (table$kind == "count") | table$kind == "last"
  arrived <- table$part == "arrival" & table$value <= run$years
  dated <- table$unit == "year" & late & table$value < Inf & !arrived
  periodic <- is_about(table, c("stock.every", "quota.every")) & run$years %% table$value != 0
  names <- table$name[same & (dated | periodic) & run$years > 0]
  if (length(names) > 0) {
    caution(
      "This run counts its years from 0 again, so {.field {names}} {?does/do} not carry on from the
       {run$years} years of {.arg start}.",
      i = "Make one longer run, or {.fn update} those to count from the end of {.arg start}.",
      class = "riverpop_clock_warning"
    )
  }
}

on_other_mesh <- function(fish, from, to) {
  edges <- mesh_edges(from)
  drop(apply(as.matrix(fish), 2, function(count) {
    table <- data.frame(lower = edges[-length(edges)], upper = edges[-1], count = count)
    fold_onto(mesh_edges(to), table, "start")
  }))
}

set_start <- function(model, key, start) {
  species <- model$species[[key]]
  by_age <- is_by_age(species)
  p <- river_values(model, species$name)[[key]]
  size <- count_classes(species, p)
  if (is_a(start, "year_class_fit")) start <- year_class_start(start, species, p, by_age)
  # A pool may have gained classes from the others.
  own <- count_classes(species, member_values(model_values(model), species))
  if (is.data.frame(start) && !by_age) start <- lengths_on_mesh(start, species$mesh)
  sexes <- if (NCOL(start) == count_sexes(species)) NCOL(start) else 1
  if (!is.numeric(start) || !length(start) %in% (sexes * c(own, size))) {
    fail(
      "{.arg start} must be a run, {.val settled}, or the fish in each of {size}
       {if (by_age) 'classes' else 'bins, or a length frequency'}, not {describe(start)}."
    )
  }
  fish <- matrix(check_numbers(start, "nonnegative"), ncol = sexes)
  fish <- rbind(fish, matrix(0, size - nrow(fish), sexes))
  total <- sum(if (by_age) fish[-1, ] else fish)
  if (total == 0 && any(fish > 0)) {
    fail("{.arg start} must hold some fish of age 1 or older, in classes 2 and up.")
  }
  model$species[[key]]$start <- drop(if (total > 0) fish / total else fish)
  replace_settings(model, key, "start", list(start_parameter(total)))
}

lengths_on_mesh <- function(table, mesh) {
  table <- as_length_frequency(table, "start")
  if (anyDuplicated(table$lower)) {
    fail("{.arg start} must be one length frequency, but it has several groups.")
  }
  fold_onto(mesh_edges(mesh), table, "start")
}

# Spreads a length frequency over `edges`. Fish beyond them go to the end
# classes, as the model's own fish do.
fold_onto <- function(edges, table, arg) {
  spread <- function(edges) drop(class_shares(table$lower, table$upper, edges) %*% table$count)
  outside <- 1 - sum(spread(edges)) / sum(table$count)
  if (isTRUE(outside > 0.01)) {
    caution(
      "{percent(outside)} of the fish in {.arg {arg}} lie outside the model's
       {edges[1]} to {edges[length(edges)]} mm, and count in its end classes.",
      i = "To widen the mesh, use {.code update(model, lengths = )}."
    )
  }
  spread(open_ended(edges))
}
