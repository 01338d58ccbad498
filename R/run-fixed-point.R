# Fixed points, and the starts that rest on one.

# The core's answer for the `rows` of `changes`. `settings` may ask for the
# `stability`, the `states`, and the abundance that a `depleted` stock tends to.
solve_points <- function(model, changes, rows, wanted, settings, label = no_label, methods = NULL,
                         threads = default_threads(), progress = no_progress) {
  allowed <- model_species(model) %in% (settings$allowed %||% model_species(model))
  problem <- steady_problem(model, changes, rows, label, methods = methods, rare = FALSE)
  for (s in which(!allowed)) {
    problem$species[[s]]$pools <- lapply(
      problem$species[[s]]$pools, replace, "stocking", list(NULL)
    )
  }
  surveys <- values_about(model_values(model, changes), "quota.every")
  # The balance gives its fish by class, to be counted by size here.
  counted <- if (isTRUE(settings$by_balance)) intersect(wanted, problem$sizes)
  wanted <- setdiff(wanted, counted)
  if (length(counted) > 0) settings$states <- TRUE
  settings[c("allowed", "period", "wanted")] <- list(
    as.double(allowed), Reduce(common_multiple, surveys, 1), report_numbers(wanted, problem$sizes)
  )
  out <- core_fixed_points(problem, settings, threads, progress, vector_engine())
  names(out$reports) <- wanted
  for (size in counted) {
    counts <- Map(function(life, fish) {
      over <- life$sizes[[match(size, problem$sizes)]] %||% life$counted
      colSums(matrix(fish * columns_for(over, seq_len(rows)), ncol = rows))
    }, member_cycles(problem), out$states)
    out$reports[[size]] <- as.vector(do.call(rbind, counts))
  }
  out
}

common_multiple <- function(a, b) {
  mapply(function(a, b) a * which.max((a * seq_len(b)) %% b == 0), a, b)
}

# Whether a species starts at an unfished equilibrium that no closed form gives.
has_solved_start <- function(members, p, values) {
  for (i in seq_along(members)) {
    curve <- members[[i]]$stock_recruit
    if (is.null(curve) || curve$form == "none" || any(among(p[[i]], "start"))) {
      return(FALSE)
    }
  }
  table <- attr(values, "table")
  linked <- values[is_about(table, c("moves", "drift")) & table$species == members[[1]]$name]
  any(unlist(linked) > 0) || any(mapply(function(species, p) {
    fixed <- is.null(p[["stock_recruit.unfished"]]) || !is.null(species$stock_recruit$hold)
    !is.null(p[["crowding.growth"]]) || fixed && any(p[["crowding.survival"]] > 0)
  }, members, p))
}

# That is the species' own, with no other beside it, and no management but the
# barriers of year 0. Where it has none, its cycles keep the start that they have.
with_unfished_start <- function(cycles, model, name, values, label) {
  model$species <- lapply(model$species[member_keys(model, name)], function(species) {
    unfished(species[names(species) != "sizes"])
  })
  model$parameters <- take_rows(model$parameters, model$parameters$species == name)
  model <- without_parameters(model, c(fishery_parts, "stock", "competition"))
  values <- model_values(model, changes_in(model, in_force(values, 0)))
  index <- group_index(varying(values))
  cases <- which(!duplicated(index))
  values <- terms_for(values, cases)
  progress <- new_progress("Finding the start")
  out <- solve_points(
    model, values, length(cases), "abundance",
    list(states = TRUE, by_balance = by_balance(model, values)),
    function(row) label(cases[row]),
    progress = progress
  )
  fish <- matrix(out$reports$abundance, length(cycles))
  solved <- out$outcome == 0 & colSums(fish) > 0
  lapply(seq_along(cycles), function(i) {
    cycle <- cycles[[i]]
    size <- cycle$mesh$bins
    shares <- matrix(columns_for(cycle[["start"]], cases), size, length(cases))
    found <- sweep(matrix(out$states[[i]], size), 2, pmax(fish[i, ], 1e-200), `/`)
    shares[, solved] <- found[, solved]
    cycle[["start"]] <- list(columns = shares, index = index)
    numbers <- ifelse(solved, fish[i, ], for_cases(cycle$start_abundance, cases))
    cycle$start_abundance <- numbers[index]
    cycle
  })
}
