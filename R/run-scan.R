#' Run a model for each row of a grid
#'
#' Tries many settings at once, such as every pair of harvest rate and length limit. Each
#' row of `grid` is one run, and the result is its mean over the last years. This is far
#' quicker than a loop over [project()].
#' Long scans show a progress bar and can be interrupted.
#'
#' @section Leslie models:
#' A [leslie()] model with no stock-recruit curve grows or declines for ever, so its mean
#' abundance says little. Each row gets its \eqn{\lambda} instead: the yearly rate of increase,
#' without any stocked fish. The model is also run, to give the usual means, if it has stocking, a
#' quota, a bag with `trips`, a fishery with an `end`, several fisheries, linked pools or
#' [count_sizes()].
#'
#' In any Leslie model, the number of age classes is worked out from each row's survival and
#' maturity, unless you set `classes`. Age-0 survival is not balanced again for each row: it is
#' the grid's value, or else the model's.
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
#'   columns, the means `abundance`, `biomass`, `yield`, `harvested` and `legal`, the
#'   `exploitation`, and the range of abundance from `abundance_min` to `abundance_max`. Stocking,
#'   crowded growth, counts by size and males add the means of their own columns, which
#'   [project()] explains. With a quota, `quota_met` is `TRUE` if it was met in all those years. A
#'   population that grows past 1e250 is `Inf`, with a warning.
#'
#'   For a Leslie model with no stock-recruit curve: the grid's columns, `species` and `lambda`.
#'   Under harvest it also has the `yield` and `harvested` from `start.abundance` fish at the
#'   stable age distribution. If the model is also run, it has the means above, and `lambda`.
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
  by_lambda <- !trajectories && is_uncrowded_matrix(model, checked$changes)
  shared$first_year <- if (trajectories) 0L else as.integer(years + 1 - last)
  only_lambda <- by_lambda && is.null(model$pools) && carries("lambda", model_parts(model)[[1]])
  out <- if (!only_lambda) scan_runs(checked, shared)
  if (by_lambda) {
    growth <- scan_lambda(checked, shared)
    out <- if (only_lambda) {
      growth
    } else {
      replace(out, "result", list(c(out$result, growth$result["lambda"])))
    }
  }
  grid_table(
    grid, out$result, if (trajectories) "trajectories" else "scan", model, each, out$fisheries
  )
}

# Left to itself, such a model has only a growth rate to show.
is_uncrowded_matrix <- function(model, changes) {
  length(with_meshes(model)) == 0 && !is_a(model, "community") &&
    !has_crowding(model, model_values(model, changes))
}

scan_runs <- function(grid, shared) {
  model <- grid$model
  check_stocking(model)
  values <- model_values(model, grid$changes)
  shared$methods <- choose_methods(model, values, grid$rows, shared$years)
  out <- over_grid(grid, scan_chunk, shared, "Scanning")
  warn_about_rows(model, at_fastest_growth(model, values, out$summary$linf), out$summary$escaped)
  warn_about_stocking(model, out$summary)
  if (max(out$summary$abundance) == Inf) {
    overflowed <- matrix(out$summary$abundance == Inf, length(model$species))
    rows <- which(colSums(overflowed) > 0)
    warn_about_overflow(
      species_of(model)[rowSums(overflowed) > 0],
      paste0("in ", count_of(length(rows), "grid row"), " (first in row ", rows[1], ")")
    )
  }
  if (!shared$series) {
    first <- c("abundance", "biomass", "yield", "abundance_min", "abundance_max")
    return(list(fisheries = out$fisheries, result = c(
      member_labels(model, times = grid$rows), out$summary[union(first, scan_reports(model))],
      managed_columns(out$summary, model, seq_along(model$species))
    )))
  }
  numbered <- function(table) {
    if (!is.null(table)) {
      c(list(row = rep(seq_len(grid$rows), each = length(table$year) / grid$rows)), table)
    }
  }
  list(
    result = numbered(series_table(out$series, model, shared$years)),
    fisheries = numbered(out$fisheries)
  )
}

scan_reports <- function(model) {
  c(point_reports[1:4], if (has_part(model, "stock")) c("recruits", "stocked"))
}

scan_chunk <- function(task, shared, progress) {
  model <- shared$model
  values <- model_values(model, task$changes)
  rows <- length(task$rows)
  problem <- make_problem(
    model, values, shared$years, rows, methods = shared$methods, label = task$label
  )
  wanted <- if (shared$series) series_reports else scan_reports(model)
  out <- run_engine(
    problem, c(wanted, managed_reports(model)), shared$first_year, shared$series,
    threads = shared$threads, progress = progress
  )
  years <- shared$first_year:shared$years
  out$fisheries <- if (shared$series) {
    fishery_columns(
      out$series, model, values, function(own) years >= by_cell(own$start, length(years), rows),
      years
    )
  } else {
    fishery_columns(
      out$summary, model, values,
      function(own) pmin(pmax(shared$years + 1 - own$start, 0) / length(years), 1)
    )
  }
  out[intersect(c("summary", "series", "fisheries"), names(out))]
}

scan_lambda <- function(grid, shared) {
  out <- over_grid(grid, lambda_chunk, shared, "Scanning")
  out$result <- c(member_labels(grid$model, times = grid$rows), out$result)
  out
}

# The catch is that of the starting number of fish, at their stable distribution.
lambda_chunk <- function(task, shared, progress) {
  model <- shared$model
  problem <- steady_problem(
    model, task$changes, length(task$rows), task$label, methods = shared$methods
  )
  life <- read_lifetimes(problem, "lambda", progress = progress, threads = shared$threads)
  result <- list(lambda = rep(life$lambda, each = length(model$species)))
  if (!is.null(model$pools) || !has_part(model, "harvest")) {
    return(list(result = result))
  }
  fish <- lapply(life$stable, `*`, member_cycles(problem)[[1]]$start_abundance)
  values <- model_values(model, task$changes)
  list(
    result = c(
      result, fish[c("yield", "harvested")], Filter(length, catch_columns(fish)),
      male_columns(fish, model, of = c("yield", "harvested"))
    ),
    fisheries = if (is_steady_harvest(fishery_values(model$species[[1]], values))) {
      fishery_columns(fish, model, values)
    }
  )
}

#' @export
print.riverpop_scan <- function(x, ...) {
  if (length(grid_columns(x)) > 0) say("Scan over ", toString(grid_columns(x)))
  NextMethod()
}
