#' Link river pools
#'
#' Use this to ask where along a river to fish, or what a barrier would do. It
#' puts a copy of a model in each pool, and lets fish move between them. Each
#' pool has its own crowding. In a year, fish spawn, are harvested, die and grow
#' in their pool. Then the survivors move, and recruits join the pool where they
#' were spawned, unless they `drift` to another.
#'
#' @section Parameters:
#' Any parameter can differ by pool, in [update()][update.riverpop_model], `vary`
#' and grids. In a model of one species, leave out `carp.`.
#'
#' | Name | Means |
#' |---|---|
#' | `upper.carp.viability` | One pool's value |
#' | `carp.viability` | Every pool's value |
#' | `carp.moves.middle_to_upper` | The share of survivors that make this move. The rest stay |
#' | `carp.barrier.middle_to_upper` | The share of the fish making this move that a barrier stops |
#' | `carp.barrier.middle_to_upper.start` | The barrier's first year |
#' | `carp.drift.upper_to_lower` | The share of the upper pool's recruits that settle in the lower |
#'
#' Every pool starts with the same fish as the original model. If that model starts at its
#' unfished equilibrium, the pools start at the unfished equilibrium of the linked river, with its
#' moves. To start a species in one pool only, set `start.abundance` to 0 in the others. That one
#' pool then starts with the fish that it would have if it were not linked.
#'
#' If the fish of a [leslie()] model can move, all pools get the same number of age classes: the
#' largest that any of them needs. So no fish is too old for the pool that it enters.
#'
#' @section Results:
#' [project()], [scan_parameters()], [equilibrium()] and [per_recruit()] give a
#' row for each `pool`. For all but [per_recruit()], `tidy(result, by_pool = FALSE)` adds those up
#' over the river. [pva()] gives each pool, and also the whole river, as pool `"all"`.
#' The other analyses describe the whole river, unless you give them a `pool`.
#'
#' @param model A model or [community()]. For `barrier()`, linked pools.
#' @param pools Character: the names of up to 200 pools, in river order. A pool cannot be called
#'   `"all"`, or have the name of a species.
#' @param moves The yearly shares of survivors that move. A matrix with a row for
#'   each pool of origin, which sums to 1; or a table of `from`, `to` and `share`;
#'   or a list of those, named by species. Fish with no moves stay.
#' @param mobility A [vital rate][vital_rates] from 0 to 1, for fish whose movement depends on
#'   their size; or a list of them, named by species. Each share in `moves` is multiplied by its
#'   value at the fish's length after the year's growth. Its numbers are parameters such as
#'   `carp.mobility.inflection`.
#' @param ... Not used.
#' @param drift The shares of wild recruits that settle in other pools, in the same form as
#'   `moves`. Their first-year survival depends on crowding in the pool where they were spawned,
#'   and they drift after that. No barrier stops them.
#' @param from,to Strings: the pools of the move to block. A barrier works one way.
#' @param blocked Probability that a fish making that move is stopped, and stays.
#' @param species Character: the species stopped. The default is all that make the
#'   move.
#' @param start Whole number: the first year whose moves are blocked.
#' @return A model.
#' @examples
#' moves <- data.frame(from = c("lower", "upper"), to = c("upper", "lower"), share = c(0.05, 0.1))
#' river <- link_pools(silver_carp(), c("lower", "upper"), moves) |>
#'   update(upper.start.abundance = 0) |>
#'   barrier("lower", "upper", blocked = 0.9) |>
#'   harvest(rate = 0.1, min_length = 500, pool = "lower")
#' autoplot(project(river, years = 80))
#' @export
link_pools <- function(model, pools, moves = NULL, mobility = NULL, ..., drift = NULL) {
  check_dots_empty(...)
  model <- check_model(model)
  if (!is.null(model$pools)) fail("{.arg model} is linked already: link all pools in one call.")
  pools <- check_pool_names(pools, model)
  moves <- by_species(moves, model, "moves")
  drift <- by_species(drift, model, "drift")
  mobility <- by_species(mobility, model, "mobility")
  river <- model
  river$pools <- pools
  river$species <- list()
  for (species in model$species) {
    given <- mobility[[species$name]]
    mobility[species$name] <- list(if (!is.null(given)) as_rate(given, "mobility"))
    if (!is.null(given)) species$rates$mobility <- rate_structure(mobility[[species$name]])
    for (pool in pools) {
      key <- paste0(pool, if (is_a(model, "community")) paste0(".", species$name))
      river$species[[key]] <- c(
        replace(species, "prefix", paste0(pool, ".", species$prefix)), list(pool = pool)
      )
    }
  }
  table <- lapply(model$parameters, rep, length(pools))
  table$pool <- rep(pools, each = length(model$parameters$name))
  river$parameters <- named_rows(river, table)
  for (name in model_species(model)) {
    key <- member_keys(river, name, pools[1])
    river <- with_moves(with_moves(river, key, moves[[name]], "moves"), key, drift[[name]], "drift")
    if (!is.null(mobility[[name]])) {
      river <- add_parameters(river, key, rate_parameters(mobility[[name]], "mobility"), pool = "")
    }
  }
  class(river) <- c("riverpop_pools", utils::tail(class(model), 2 + is_a(model, "community")))
  values <- model_values(check_distinct_names(river))
  pass_gate(river, values, take_rows(river$parameters, river$parameters$pool == ""))
  for (name in model_species(river)) {
    member_mobility(river_species(river)[[name]][[1]], river_values(river, name, values)[[1]])
  }
  river
}

check_pool_names <- function(pools, model) {
  pools <- check_strings(pools)
  check_limit(length(pools), "pools", "The number of `pools`")
  bad <- pools %in% c("all", model_species(model)) | duplicated(pools)
  if (any(bad)) {
    fail(
      "{.arg pools} cannot include {.val {pools[bad][1]}}.",
      i = "Give each pool its own name, which is not that of a species, or {.val all}."
    )
  }
  pools
}

# One value for every species, or a list of them named by species.
by_species <- function(x, model, arg) {
  species <- model_species(model)
  if (!rlang::is_bare_list(x)) {
    return(setNames(rep(list(x), length(species)), species))
  }
  if (!rlang::is_named(x) || anyDuplicated(names(x))) {
    fail("A list of {.arg {arg}} must be named by species: {.val {species}}.")
  }
  check_choices(names(x), species, paste0("names(", arg, ")"))
  x
}

# Gives the species of one member its "moves" or "drift", as `arg` says.
with_moves <- function(model, key, moves, arg) {
  if (is.null(moves)) {
    return(model)
  }
  pools <- model$pools
  if (is.matrix(moves)) moves <- matrix_moves(moves, pools, arg)
  if (!is.data.frame(moves)) {
    fail("{.arg {arg}} must be a matrix, or a table of from, to and share, not {describe(moves)}.")
  }
  if (nrow(moves) == 0) {
    return(model)
  }
  check_table(moves, c("from", "to", "share"), arg)
  ends <- lapply(moves[c("from", "to")], as.character)
  for (end in names(ends)) check_choices(ends[[end]], pools, paste0(arg, "$", end))
  share <- check_numbers(moves$share, "probability", paste0(arg, "$share"), "row")
  twice <- anyDuplicated(group_index(ends))
  if (twice > 0) fail("Row {twice} of {.arg {arg}} repeats a move.")
  stays <- ends$from == ends$to
  check_move_sums(rowsum(share, ends$from)[ends$from[stays], 1], arg)
  rows <- lapply(share[!stays], parameter, setting = arg, "probability", "probability")
  add_moves(model, key, rows, ends$from[!stays], ends$to[!stays])
}

# These belong to a species, in no one pool.
add_moves <- function(model, keys, rows, from, to) {
  add_parameters(model, keys, rows, pool = "", from = from, to = to)
}

matrix_moves <- function(moves, pools, arg) {
  if (!is.numeric(moves) || any(dim(moves) != length(pools))) {
    fail(
      "{.arg {arg}} must be numbers, with a row and a column for each of the {length(pools)}
       pools, not {nrow(moves)} by {ncol(moves)}."
    )
  }
  places <- lapply(list(rownames(moves), colnames(moves)), function(names) {
    names <- check_choices(
      names %||% rownames(moves) %||% colnames(moves) %||% pools, pools,
      paste0("dimnames(", arg, ")")
    )
    if (length(names) < length(pools)) fail("{.arg {arg}} names a pool twice.")
    match(pools, names)
  })
  moves <- moves[places[[1]], places[[2]], drop = FALSE]
  check_numbers(moves, "probability", arg)
  if (any(abs(rowSums(moves) - 1) > 1e-8) && all(abs(colSums(moves) - 1) < 1e-8)) {
    fail(
      "{.arg {arg}} looks transposed: its columns sum to 1, but its rows do not.",
      i = "Each row is a pool of origin. Use {.code t({arg})}."
    )
  }
  check_move_sums(setNames(rowSums(moves), pools), arg)
  cells <- which(t(moves) > 0, arr.ind = TRUE)
  cells <- cells[cells[, 1] != cells[, 2], , drop = FALSE]
  data.frame(from = pools[cells[, 2]], to = pools[cells[, 1]], share = t(moves)[cells])
}

check_move_sums <- function(sums, arg) {
  bad <- which(abs(sums - 1) > 1e-8)[1]
  if (!is.na(bad)) {
    fail(
      "Each row of {.arg {arg}} must sum to 1, but the shares from {.val {names(sums)[bad]}} sum
       to {pretty_number(sums[[bad]], 8)}.",
      i = "Count the fish that stay in their pool too."
    )
  }
}

#' @rdname link_pools
#' @export
barrier <- function(model, from, to, blocked, species = NULL, start = 0) {
  model <- check_model(model)
  if (is.null(model$pools)) fail("{.arg model} must come from {.fn link_pools}.")
  ends <- c(check_choice(from, model$pools), check_choice(to, model$pools))
  rows <- list(
    parameter("barrier", blocked, "probability", "probability", arg = "blocked"),
    parameter(c("barrier", "start"), start, "year", "whole", arg = "start")
  )
  chosen <- check_choices(species %||% model_species(model), model_species(model), "species")
  table <- model$parameters
  here <- table$from == ends[1] & table$to == ends[2]
  moving <- chosen %in% table$species[here & table$part == "moves" & table$value > 0]
  if (!any(moving) || !is.null(species) && !all(moving)) {
    fail(
      "No {.or {chosen[!moving]}} moves {.arg from} {.val {ends[1]}} {.arg to} {.val {ends[2]}}, so
       a barrier there blocks nothing.",
      i = "{.fn parameters} lists the moves."
    )
  }
  old <- here & table$part == "barrier" & table$species %in% chosen[moving]
  model$parameters <- take_rows(table, !old)
  model <- add_moves(model, member_keys(model, chosen[moving], ends[1]), rows, ends[1], ends[2])
  pass_gate(model, model_values(model), take_rows(model$parameters, -seq_len(sum(!old))))
  model
}
