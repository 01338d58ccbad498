# How a member's fish meet its fisheries: which are legal, and how well each gear
# catches them. The core applies the harvest: src/core/base/problem.h
# explains the fields of its `Fisheries`.

# Gives a life cycle its `fisheries`, for the core to work out each year. Or, where
# their rates never change, their table of fates.
with_harvest <- function(cycle, frame, rare, landings) {
  fisheries <- fishery_values(frame$species, frame$p)
  if (rare) fisheries <- lapply(fisheries, when_rare)
  if (!rare && !is_steady_harvest(fisheries)) {
    return(c(cycle, list(fisheries = fishery_gear(cycle, frame, fisheries))))
  }
  cycle$harvest_start <- fisheries[[1]]$start
  fates <- function(frame) tabulate_fates(cycle, frame, fisheries, landings)
  if (isTRUE(frame$species$thesis_harvest) && all(cycle$harvest_start == 0)) {
    return(thesis_harvest(cycle, frame, fates))
  }
  c(cycle, fates(frame))
}

gear_inputs <- function(frame, roles = NULL) {
  rates <- frame$inputs(c(selectivity_roles(names(frame$species$fisheries)), roles))
  c(rates, "selectivity", "halvings", paste0("harvest.", limit_terms))
}

# For each fish, the chance that it is `kept` alive, and what it adds to the catch.
tabulate_fates <- function(cycle, frame, fisheries, landings) {
  gear <- fishery_gear(cycle, frame, fisheries)
  frame[c("points", "size")] <- list(identity, cycle$mesh$bins)
  frame$varying <- values_apart(frame$varying, "harvest.start")
  inputs <- c(fishery_parts, gear_inputs(frame, c("survival", "weight")))
  fates <- by_case(frame, inputs, function(cases) {
    own <- inputs_of_cases(cycle[c("survival", "weight")], cases)
    own$fisheries <- inputs_of_cases(gear[names(gear) != "each"], cases)
    own$fisheries$each <- lapply(gear$each, inputs_of_cases, cases)
    Filter(length, core_fates(own, length(cases), landings, default_threads(), vector_engine()))
  })
  # The core tells equal vectors by their address.
  if (identical(fates$exploited, fates$harvested)) fates$exploited <- fates$harvested
  fates
}

# Nodes are found through their columns, so they stay whole.
inputs_of_cases <- function(inputs, cases) {
  by_case <- !names(inputs) %in% c("first_node", node_fields)
  inputs[by_case] <- lapply(inputs[by_case], function(x) {
    if (is.list(x)) columns_of_cases(x, cases) else for_cases(x, cases)
  })
  inputs
}

# The `Fisheries` of the core.
fishery_gear <- function(cycle, frame, fisheries) {
  by_sex(
    frame, function(frame) gear_for_sex(cycle, frame, fisheries),
    function(female, male) stack_gear(female, male, frame$size)
  )
}

gear_for_sex <- function(cycle, frame, fisheries) {
  species <- frame$species
  all_year <- vapply(species$fisheries, function(own) own$season == "all_year", NA)
  growing <- any(all_year) && frame$kind$grows_in_season && !is.null(species$rates$growth)
  if (growing) {
    halvings <- count_halvings(cycle, fisheries[all_year])
    if (length(halvings) > 1) frame$varying$halvings <- halvings
  }
  shared <- case_index(frame, gear_inputs(frame))
  at <- frame$points(shared$cases)
  pieces <- cut_classes(at, length_limits(fisheries), species$mesh, frame$size)
  gear <- Map(function(fishery, role) {
    caught <- (selectivity_at(species, role, frame$p, at) * (at$counted %||% 1))[pieces$point]
    legal <- is_legal(fishery, pieces$length, at$case[pieces$point]) *
      for_cases(at$counted %||% 1, pieces$point)
    list(legal = legal, keepable = caught * legal, other = caught - caught * legal)
  }, fisheries, selectivity_roles(names(fisheries)))
  season <- if (growing) season_nodes(frame, at, fisheries[all_year], for_cases(halvings, at$case))
  for (name in names(season$each)) gear[[name]][names(season$each[[name]])] <- season$each[[name]]
  as_columns <- function(values) {
    list(columns = matrix(as.double(values), ncol = length(shared$cases)), index = shared$index)
  }
  each <- Map(function(fishery, gear, kind) {
    fishery$end <- fishery[["end"]] %||% Inf
    c(
      fishery, lapply(gear[1:3], as_columns), gear[-(1:3)],
      all_year = kind$season == "all_year", in_fish = kind$quota_unit == "fish"
    )
  }, fisheries, gear, species$fisheries)
  c(season$nodes, list(each = each), lapply(list(
    piece_class = (pieces$point - 1) %% frame$size, piece_share = pieces$share,
    piece_length = (at$length %||% (0 * at$case))[pieces$point]
  ), as_columns))
}

selectivity_at <- function(species, role, p, at) {
  if (is.null(species$rates[[role]])) {
    rep(1, length(at$case))
  } else {
    evaluate_rate(species, role, p, at)
  }
}

limit_terms <- c("min_length", "max_length", "slot_min", "slot_max")

# The limits of all these fisheries that any fish could meet.
length_limits <- function(fisheries) {
  limits <- unlist(lapply(unname(fisheries), `[`, limit_terms), recursive = FALSE)
  unique(Filter(function(limit) any(limit > 0 & limit < Inf), unname(limits)))
}

is_legal <- function(fishery, length, case) {
  limit <- function(name) for_cases(fishery[[name]] %||% Inf, case)
  length >= limit("min_length") & length < limit("max_length") &
    !(length >= limit("slot_min") & length < limit("slot_max"))
}

# Puts a list of vectors in order, entry by entry.
sort_across <- function(vectors) {
  for (i in seq_along(vectors)[-1]) {
    for (j in i:2) {
      pair <- vectors[j - 1:0]
      vectors[j - 1:0] <- list(do.call(pmin, pair), do.call(pmax, pair))
    }
  }
  vectors
}

# The pieces of each case in turn: the `point` of `at` that each is part of, its
# `share` of that class, and a `length` inside it. Each limit cuts one off a bin.
cut_classes <- function(at, limits, mesh, size) {
  point <- seq_along(at$case)
  if (is.null(at$width) || length(limits) == 0) {
    return(list(point = point, share = 1 + 0 * point, length = at$length %||% (0 * point)))
  }
  firsts <- seq.int(1, length(point), size)
  cuts <- sort_across(lapply(limits, function(limit) {
    limit <- rep_len(for_cases(limit, at$case[firsts]), length(firsts))
    pmin.int(pmax.int((limit - mesh$lower) / mesh$width, 0), size)
  }))
  from <- matrix(seq_len(size + length(cuts)) - 1, size + length(cuts), length(firsts))
  to <- from + 1
  bin <- from
  for (k in rev(seq_along(cuts))) {
    own <- bin[size + k, ] <- pmin.int(floor(cuts[[k]]), size - 1)
    cell <- cbind(own + 1, seq_along(firsts))
    to[size + k, ] <- to[cell]
    to[cell] <- from[size + k, ] <- cuts[[k]]
  }
  list(
    point = as.vector(bin) + rep(firsts, each = nrow(bin)), share = as.vector(to - from),
    length = mesh$lower + mesh$width * as.vector(from + to) / 2
  )
}
