#' Population viability analysis
#'
#' Runs a model many times under chance recruitment, and counts how often each
#' species falls low.
#'
#' Each replicate has its own random stream, seeded from R's generator, so
#' [set.seed()] fixes the result. Every value of `every` meets the same draws,
#' as do models run from the same seed, which makes their differences far more
#' precise than their standard errors suggest. Memory does not grow with
#' `replicates` unless `quantiles` are asked for.
#'
#' @inheritParams project
#' @inheritParams scan_parameters
#' @param recruitment A pattern from [strong_years()] or [lognormal_years()].
#' @param replicates Whole number of runs.
#' @param threshold Share between 0 and 1: a species is low when its fish of age
#'   1 and older are at or under this share of their starting number. To judge an
#'   [ipm()] against its settled size, give a long run as `start`.
#' @param rule String. `"ever"`: risk is the share of replicates that have been
#'   low by that year. `"below"`: the share that are low in that year.
#' @param quantiles Probabilities at which to report abundance in each year.
#' @param trajectories Whole number of replicates whose abundance to keep.
#' @param x A result of `pva()`.
#' @param what String: `"risk"`, `"quantiles"` or `"trajectories"`.
#' @param ... Not used.
#' @return A viability analysis. [summary()][summary.riverpop_pva] gives threat
#'   categories. `tidy()` gives, by `every` (`NA` for lognormal years),
#'   `species` and `year`:
#'
#'   * `"risk"`: `risk`, its Monte Carlo standard error `se`, the mean `yield`
#'     in that year (kg), and the mean number of `stockings` so far;
#'   * `"quantiles"`: `probability` and `abundance`;
#'   * `"trajectories"`: `replicate` and `abundance`.
#' @examples
#' set.seed(1)
#' risk <- pva(walleye("swanson"), strong_years(every = 3:10))
#' summary(risk)
#' autoplot(risk)
#' @export
pva <- function(model, recruitment, years = 100, replicates = 10000,
                threshold = 0.1, rule = "ever",
                threads = getOption("riverpop.threads", 2),
                quantiles = NULL, trajectories = 0, start = NULL) {
  check_model(model)
  result <- list(
    model = model,
    recruitment = complete_recruitment(recruitment, model),
    years = check_size(years, "years"),
    replicates = check_size(replicates, "replicates"),
    threshold = check_number(threshold, "fraction"),
    rule = check_choice(rule, c("ever", "below"))
  )
  threads <- check_threads(threads)
  if (!is.null(quantiles)) check_numbers(quantiles, "probability")
  trajectories <- min(check_number(trajectories, "whole"), replicates)
  cells <- (years + 1) * length(model$species) * length(result$recruitment$every)
  check_limit(cells * 3 * pva_tiles, "numbers", "The size of the tallies for `years` and `every`")
  check_limit(
    cells * max(5 * trajectories, replicates * !is.null(quantiles)), "numbers",
    "The size of `replicates` kept for `quantiles` or `trajectories`",
    "Ask for fewer replicates or years."
  )
  shared <- pva_inputs(with_start(model, start), result, threads)
  runs <- run_replicates(shared, result$replicates, !is.null(quantiles))
  result$risk <- risk_table(result, runs)
  if (!is.null(quantiles)) {
    result$quantiles <- abundance_table(result, runs, "probability", quantiles, function(fish) {
      apply(fish, 2, stats::quantile, quantiles, names = FALSE)
    })
  }
  if (trajectories > 0) {
    kept <- run_replicates(shared, trajectories, TRUE)
    result$trajectories <- abundance_table(
      result, kept, "replicate", seq_len(trajectories), identity
    )
  }
  overflowed <- Reduce(`|`, lapply(runs, `[[`, "overflowed"))
  if (any(overflowed)) warn_about_overflow(names(model$species)[overflowed], "in some replicates")
  result$generation <- peak_generation(model)
  new_object(result, "pva")
}

# Replicates are tallied in at most this many tiles, whose sums are added in
# order. So memory is bounded, and no split between workers changes a digit.
pva_tiles <- 64

pva_inputs <- function(model, result, threads) {
  values <- model_values(model)
  methods <- choose_methods(model, values, result$replicates, result$years)
  if (!is_a(model, "leslie")) {
    steady <- run_engine(make_problem(model, values, result$years))
    warn_about_mesh(model, values, steady$summary$escaped)
  }
  list(
    problem = make_problem(model, values, result$years, methods = methods),
    recruitment = result$recruitment, threads = threads,
    settings = list(seed = draw_seed(), threshold = result$threshold, ever = result$rule == "ever")
  )
}

# For each value of `every`: sums over replicates by year and species, and if
# asked a matrix of abundance with a row for each replicate.
run_replicates <- function(shared, replicates, keep_abundance) {
  # A Leslie replicate is so quick that small tiles would cost more to add up.
  quick <- shared$problem$species[[1]]$method == method_code("leslie")
  tile_size <- max(16 * ceiling(replicates / (16 * pva_tiles)), if (quick) 512)
  shared$settings[c("tile_size", "keep_abundance")] <- list(tile_size, keep_abundance)
  ends <- pmin(even_ends(ceiling(replicates / tile_size), pva_tiles) * tile_size, replicates)
  every <- shared$recruitment$every
  tasks <- Map(
    function(every, first, end) list(every = every, first = first, replicates = end - first),
    rep(every, each = length(ends)), c(0, ends[-length(ends)]), ends
  )
  parts <- map_tasks(tasks, pva_chunk, shared, "Simulating")
  species <- length(shared$problem$species)
  cells <- (shared$problem$years + 1) * species
  lapply(unname(split(parts, rep(seq_along(every), each = length(ends)))), function(parts) {
    total <- function(k) {
      tiles <- if (length(parts) == 1) parts[[1]][[k]] else unlist(lapply(parts, `[[`, k))
      .rowSums(tiles, cells, length(tiles) / cells)
    }
    list(
      low = total(1), yield = total(2), stockings = total(3),
      overflowed = Reduce(`+`, lapply(parts, `[[`, 4)) > 0,
      abundance = if (keep_abundance) {
        do.call(rbind, lapply(parts, function(part) matrix(part[[5]], ncol = cells)))
      }
    )
  })
}

pva_chunk <- function(task, shared, progress) {
  problem <- shared$problem
  for (name in names(problem$species)) {
    problem$species[[name]]$noise <- noise_inputs(shared$recruitment, task$every, name)
  }
  settings <- c(shared$settings, first_replicate = task$first, replicates = task$replicates)
  out <- core_viability(
    problem, settings, usable_threads(shared$threads), progress, vector_engine()
  )
  out[[4]] <- rowSums(matrix(out[[4]], length(problem$species)))
  out
}

# The columns `every`, `species` and `year`, with each row given `each` times.
pva_keys <- function(result, each = 1) {
  every <- result$recruitment$every
  species <- names(result$model$species)
  censuses <- (result$years + 1) * each
  list(
    every = rep(every, each = censuses * length(species)),
    species = rep(species, each = censuses, times = length(every)),
    year = rep(0:result$years, each = each, times = length(species) * length(every))
  )
}

risk_table <- function(result, runs) {
  mean_of <- function(name) unlist(lapply(runs, `[[`, name)) / result$replicates
  risk <- mean_of("low")
  stockings <- apply(matrix(mean_of("stockings"), result$years + 1), 2, cumsum)
  plain_table(blank_weights(c(pva_keys(result), list(
    risk = risk, se = sqrt(risk * (1 - risk) / result$replicates),
    yield = mean_of("yield"), stockings = as.vector(stockings)
  )), result$model))
}

abundance_table <- function(result, runs, name, levels, reduce) {
  columns <- pva_keys(result, length(levels))
  columns[[name]] <- rep_len(levels, length(columns$year))
  columns$abundance <- unlist(lapply(runs, function(run) as.vector(reduce(run$abundance))))
  plain_table(columns)
}

#' @rdname pva
#' @export
tidy.riverpop_pva <- function(x, what = "risk", ...) {
  check_format(x)
  x[[check_choice(what, c("risk", "quantiles", "trajectories"))]] %||%
    fail("This analysis kept no {what}: give {.fn pva} the argument {.arg {what}}.")
}

#' @export
print.riverpop_pva <- function(x, ...) {
  say(
    "Viability over ", count_of(x$years, "year"), ", from ",
    count_of(x$replicates, "replicate"), " with ", describe_recruitment(x$recruitment)
  )
  say("Risk: ", tolower(risk_label(x)))
  print(summary(x))
  invisible(x)
}

risk_label <- function(x) {
  paste(
    if (x$rule == "ever") "Chance of having fallen to" else "Chance of being at or under",
    percent(x$threshold), "of the start"
  )
}
