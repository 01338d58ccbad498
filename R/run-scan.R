#' Run a model for each row of a grid
#'
#' Work that rows share is done once, so a scan is far quicker than a loop over
#' [project()]. Long scans show a progress bar and can be interrupted.
#'
#' @section Leslie models:
#' Each row gets its \eqn{\lambda}, which no stocking affects. The number of
#' classes follows the row's `adult_survival`. Age-0 survival is never
#' rebalanced: it is the grid's value, or else the model's.
#'
#' @inheritParams project
#' @param grid A table whose numeric columns are named after [parameters], as
#'   from [expand.grid()] or [draw_parameters()]. Other text columns are kept as
#'   labels.
#' @param last Whole number of final years to average. The default is 10, or
#'   all of a shorter run.
#' @param threads Whole number of threads.
#' @param trajectories `TRUE` to return every year of every run, not averages.
#' @return A tibble with a row for each grid row and species: the grid's
#'   columns, `species`, the means `abundance`, `biomass` and `yield`, and the
#'   range `abundance_min` and `abundance_max`. A population that overflows is
#'   `Inf`, with a warning.
#'
#'   For a Leslie model: the grid's columns, `species` and `lambda`, and under
#'   harvest the `yield` from `start.abundance` fish at the stable distribution.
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
  check_model(model)
  years <- check_size(years, "years")
  last <- if (missing(last)) min(last, years + 1) else check_number(last, "count")
  if (last > years + 1) {
    fail("{.arg last} must be at most {years + 1}, the censuses in {years} year{?s}.")
  }
  shared <- list(model = model, years = years, threads = check_threads(threads))
  changes <- check_grid(model, grid)
  rows <- nrow(grid)
  size <- length(model$species)
  result <- if (check_flag(trajectories)) {
    size <- size * (years + 1)
    check_limit(
      as.double(rows) * size * (ncol(grid) + 11), "numbers",
      "The size of the `trajectories` of `grid`", "Scan fewer rows or years."
    )
    scan_runs(c(shared, first_year = 0L, series = TRUE), changes, rows)
  } else if (is_a(model, "leslie")) {
    scan_lambda(shared, changes, rows)
  } else {
    check_limit(as.double(rows) * size * (ncol(grid) + 6), "numbers", "The result for `grid`")
    scan_runs(c(shared, first_year = as.integer(years + 1 - last), series = FALSE), changes, rows)
  }
  new_table(
    c(lapply(grid, rep, each = size), blank_weights(result, model)),
    if (trajectories) "trajectories" else "scan",
    grid = names(grid), model = model
  )
}

# Returns the grid's parameter columns under their full names.
check_grid <- function(model, grid) {
  check_table(grid)
  check_limit(nrow(grid), "rows", "The number of rows in `grid`", "Scan it in parts.")
  is_text <- vapply(grid, function(column) is.character(column) || is.factor(column), NA)
  is_label <- is_text & !names(grid) %in% model$parameters$name & !grepl(
    ".", names(grid),
    fixed = TRUE
  )
  taken <- intersect(names(grid), c(
    "species", "row", "year", "abundance", "biomass", "yield", "lambda", "threshold", "outcome"
  ))
  if (length(taken) > 0) {
    fail("{.arg grid} cannot have a column {.field {taken[1]}}: results use that name.")
  }
  check_parameter_columns(model, as.list(grid)[!is_label], "grid")
}

scan_runs <- function(shared, changes, rows) {
  model <- shared$model
  check_stocking(model)
  values <- model_values(model, changes)
  # Chosen for the whole grid, so that chunks and workers cannot change a digit.
  shared$methods <- choose_methods(model, values, rows, shared$years)
  chunks <- scan_chunks(model, values, rows)
  parts <- map_tasks(chunk_tasks(chunks, changes), scan_chunk, shared, "Scanning")
  species <- names(model$species)
  summary <- join_chunks(lapply(parts, `[[`, "summary"), chunks)
  warn_about_scan(model, values, summary)
  if (!shared$series) {
    return(c(list(species = rep(species, rows)), summary[names(summary) != "escaped"]))
  }
  series <- join_chunks(lapply(parts, `[[`, "series"), chunks)
  c(
    list(row = rep(seq_len(rows), each = length(species) * (shared$years + 1))),
    series_table(series, species, shared$years)
  )
}

# Splits the rows into chunks of bounded memory. Rows with the same vectors over
# the mesh go together, so that those are computed once.
scan_chunks <- function(model, values, rows) {
  if (is_a(model, "leslie")) {
    return(as.list(seq_len(rows)))
  }
  keys <- unlist(lapply(model$species, function(species) {
    p <- shape_parameters(member_values(values, species))
    unname(p[order(!startsWith(as.character(names(p)), "growth."))])
  }), recursive = FALSE, use.names = FALSE)
  if (length(keys) == 0) {
    return(split_at(even_ends(rows, rows)))
  }
  sorted <- do.call(order, keys)
  shape <- group_index(take_rows(keys, sorted))
  bins <- max(vapply(model$species, function(species) species$mesh$bins, 0L))
  full <- which(diff((shape - 1L) %/% max(2e5 %/% bins, 64)) > 0)
  lapply(split_at(sort(union(even_ends(rows, 65536), full))), function(part) sorted[part])
}

# The last rows of even chunks: none over `most`, and one for every worker.
even_ends <- function(rows, most) {
  parts <- max(ceiling(rows / most), count_workers())
  unique(ceiling(seq_len(parts) * as.double(rows) / parts))
}

chunk_tasks <- function(chunks, changes) {
  if (length(chunks) == 1 && !is.unsorted(chunks[[1]])) {
    return(list(list(rows = chunks[[1]], changes = changes)))
  }
  lapply(chunks, function(rows) list(rows = rows, changes = take_rows(changes, rows)))
}

row_label <- function(rows) {
  function(case) paste0(" in row ", rows[case], " of `grid`")
}

scan_chunk <- function(task, shared, progress) {
  model <- shared$model
  # A Leslie row has its own classes and start, so it is a model of its own.
  if (is_a(model, "leslie")) model <- set_values(model, task$changes)
  problem <- make_problem(
    model, model_values(model, task$changes), shared$years, length(task$rows),
    methods = shared$methods, label = row_label(task$rows)
  )
  run_engine(
    problem, shared$first_year, shared$series,
    threads = shared$threads, progress = progress
  )
}

# Joins the chunks' columns, and puts them back in the order of the grid.
join_chunks <- function(parts, chunks) {
  columns <- if (length(parts) == 1) parts[[1]] else as.list(stack_rows(parts))
  rows <- if (length(chunks) == 1) chunks[[1]] else unlist(chunks)
  if (!is.unsorted(rows)) {
    return(columns)
  }
  back <- order(rows)
  lapply(columns, function(column) as.vector(matrix(column, ncol = length(rows))[, back]))
}

warn_about_scan <- function(model, values, summary) {
  species <- names(model$species)
  escaped <- numeric(length(species))
  where <- character(length(species))
  for (i in seq_along(species)[max(summary$escaped) > 0.01]) {
    # Growth is what a mesh must suit, so rows that share it are judged together.
    shares <- summary$escaped[seq.int(i, length(summary$escaped), length(species))]
    p <- shape_parameters(member_values(values, model$species[[i]]))
    group <- group_index(p[startsWith(as.character(names(p)), "growth.")])
    means <- if (length(group) == 1) mean(shares) else rowsum(shares, group) / tabulate(group)
    escaped[i] <- max(means)
    where[i] <- row_label(match(which.max(means), group))(1)
  }
  warn_about_mesh(model, values, escaped, where)
  if (max(summary$abundance) == Inf) {
    overflowed <- matrix(summary$abundance == Inf, length(species))
    rows <- which(colSums(overflowed) > 0)
    warn_about_overflow(
      species[rowSums(overflowed) > 0],
      paste0("in ", count_of(length(rows), "grid row"), " (first in row ", rows[1], ")")
    )
  }
}

scan_lambda <- function(shared, changes, rows) {
  model <- shared$model
  if (any(startsWith(names(changes), "stock."))) {
    caution(
      "Stocking has no effect on lambda, which is all that this scan gives.",
      i = "Use {.code trajectories = TRUE}, {.fn equilibrium} or {.fn pva}."
    )
  }
  classes <- count_classes(
    model$species[[1]], model_values(model, changes), row_label(seq_len(rows))
  )
  chunks <- split_at(even_ends(rows, 2e5 / mean(classes)))
  parts <- map_tasks(chunk_tasks(chunks, changes), lambda_chunk, shared, "Scanning")
  columns <- c("lambda", if ("harvest.rate" %in% model$parameters$name) "yield")
  c(list(species = rep(names(model$species), rows)), join_chunks(parts, chunks)[columns])
}

lambda_chunk <- function(task, shared, progress) {
  p <- model_values(shared$model, task$changes)
  growth <- life_growth(life_table(shared$model, p, length(task$rows), row_label(task$rows)))
  growth$yield <- growth$yield * p[["start.abundance"]]
  growth
}

#' @export
print.riverpop_scan <- function(x, ...) {
  if (length(grid_columns(x)) > 0) say("Scan over ", toString(grid_columns(x)))
  NextMethod()
}

# The columns of a result that came from its grid and are still there.
grid_columns <- function(x) {
  intersect(attr(x, "grid"), names(x))
}
