#' Run a model for each row of a grid
#'
#' Work that rows share is done once, so a scan is far quicker than a loop over
#' [project()]. Long scans show a progress bar and can be interrupted.
#'
#' @section Leslie models:
#' One with no stock-recruit curve has no level to settle at, so each row gets its
#' \eqn{\lambda}, which no stocking affects. In any Leslie model the number of
#' classes follows the row's survival and maturity. Age-0 survival is never
#' rebalanced: it is the grid's value, or else the model's.
#'
#' @inheritParams parameters
#' @inheritParams project
#' @param grid A table whose numeric columns are named after [parameters], as
#'   from [expand.grid()] or [draw_parameters()]. Other text columns are kept as
#'   labels.
#' @param last Whole number of final years to average. The default is 10, or
#'   all of a shorter run.
#' @param threads Whole number of threads.
#' @param trajectories `TRUE` to return every year of every run, not averages.
#' @return A tibble with a row for each grid row, species and any pool: the grid's
#'   columns, the means `abundance`, `biomass`, `yield` and `harvested`, and the
#'   range `abundance_min` and `abundance_max`. A population that overflows is
#'   `Inf`, with a warning.
#'
#'   For an uncrowded Leslie model: the grid's columns, `species` and `lambda`, and
#'   under harvest the `yield` and `harvested` from `start.abundance` fish at the
#'   stable distribution. In pools, it gets the means and the river's `lambda`.
#'
#'   With `trajectories = TRUE`: the grid's columns, `row`, and the columns of a
#'   [run][project].
#' @seealso [persistence()], [rank_sensitivity()], [summary.riverpop_scan()],
#'   [autoplot.riverpop_scan()]
#' @examples
#' grid <- expand.grid(
#'   carp_on_shad.recruits = seq(1e-4, 0.1, length.out = 40),
#'   shad_on_carp.recruits = seq(1e-5, 3e-3, length.out = 40)
#' )
#' scan <- scan_parameters(shad_carp(), grid, years = 60)
#' autoplot(persistence(scan, threshold = 10000))
#' @export
scan_parameters <- function(model, grid, years = 100, last = 10,
                            threads = getOption("riverpop.threads", 2),
                            trajectories = FALSE) {
  model <- check_breeding(check_model(model))
  years <- check_size(years, "years")
  last <- if (missing(last)) min(last, years + 1) else check_number(last, "count")
  if (last > years + 1) {
    fail("{.arg last} must be at most {years + 1}, the censuses in {years} year{?s}.")
  }
  shared <- list(years = years, threads = check_threads(threads), series = check_flag(trajectories))
  checked <- check_grid(model, check_table(grid), taken = "harvested")
  model <- checked$model
  each <- length(model$species) * if (trajectories) years + 1 else 1
  check_limit(
    as.double(nrow(grid)) * each * (ncol(grid) + if (trajectories) 12 else 7), "numbers",
    paste("The size of the", if (trajectories) "`trajectories` of" else "result for", "`grid`"),
    "Scan fewer rows or years."
  )
  by_lambda <- !trajectories && is_plain_matrix(model)
  shared$first_year <- if (trajectories) 0L else as.integer(years + 1 - last)
  result <- if (by_lambda && is.null(model$pools)) {
    scan_lambda(checked, shared)
  } else {
    c(scan_runs(checked, shared), if (by_lambda) scan_lambda(checked, shared)["lambda"])
  }
  grid_table(grid, result, if (trajectories) "trajectories" else "scan", model, each)
}

scan_runs <- function(grid, shared) {
  model <- grid$model
  check_stocking(model)
  values <- model_values(model, grid$changes)
  shared$methods <- choose_methods(model, values, grid$rows, shared$years)
  out <- over_grid(grid, scan_chunk, shared, "Scanning")
  warn_about_rows(model, values, out$summary$escaped)
  if (max(out$summary$abundance) == Inf) {
    overflowed <- matrix(out$summary$abundance == Inf, length(model$species))
    rows <- which(colSums(overflowed) > 0)
    warn_about_overflow(
      species_of(model)[rowSums(overflowed) > 0],
      paste0("in ", count_of(length(rows), "grid row"), " (first in row ", rows[1], ")")
    )
  }
  if (!shared$series) {
    return(c(member_labels(model, times = grid$rows), out$summary[names(out$summary) != "escaped"]))
  }
  c(
    list(row = rep(seq_len(grid$rows), each = length(model$species) * (shared$years + 1))),
    series_table(out$series, model, shared$years)
  )
}

scan_chunk <- function(task, shared, progress) {
  problem <- make_problem(
    shared$model, model_values(shared$model, task$changes), shared$years, length(task$rows),
    methods = shared$methods, label = task$label
  )
  run_engine(
    problem, shared$first_year, shared$series,
    threads = shared$threads, progress = progress
  )
}

scan_lambda <- function(grid, shared) {
  model <- grid$model
  if (is.null(model$pools) && any(startsWith(names(grid$changes), "stock."))) {
    caution(
      "Stocking has no effect on lambda, which is all that this scan gives.",
      i = "Use {.code trajectories = TRUE}, {.fn equilibrium} or {.fn pva}."
    )
  }
  columns <- c("lambda", if (is_managed(model, "harvest")) c("yield", "harvested"))
  c(
    member_labels(model, times = grid$rows),
    over_grid(grid, lambda_chunk, shared, "Scanning")$growth[columns]
  )
}

lambda_chunk <- function(task, shared, progress) {
  problem <- steady_problem(
    shared$model, task$changes, length(task$rows), task$label, methods = shared$methods
  )
  life <- read_lifetimes(problem, "lambda", progress = progress, threads = shared$threads)
  fish <- member_cycles(problem)[[1]]$start_abundance
  list(growth = list(
    lambda = rep(life$lambda, each = length(shared$model$species)),
    yield = life$stable$yield * fish, harvested = life$stable$harvested * fish
  ))
}

#' @export
print.riverpop_scan <- function(x, ...) {
  if (length(grid_columns(x)) > 0) say("Scan over ", toString(grid_columns(x)))
  NextMethod()
}
