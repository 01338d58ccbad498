#' Say which species persist in each row of a scan
#'
#' A scan runs a model once for each row of a table of parameter values. This sorts those runs by
#' which species *persist*. A species persists if its mean abundance over the run's last years is
#' above a number that you choose. With two parameters, `autoplot()` draws the outcomes as a map.
#'
#' @param scan A result of [scan_parameters()].
#' @param threshold One or more numbers of fish that a species must exceed.
#' @param pool String: one of the [linked pools][link_pools] to judge. The default
#'   is the whole river.
#' @return A table of the scanned values, the `threshold` and the `outcome`. For one species that
#'   is `"persists"` or `"lost"`. For two, such as shad and carp, it is `"both"`, `"shad only"`,
#'   `"carp only"` or `"neither"`. For more it is `"all"`, `"none"`, or a list
#'   such as `"shad + carp only"`.
#' @references
#' Peirce, Sandland, Schumann, Thompson and Erickson (2023). Using a coupled integral projection
#' model to investigate interspecific competition during an invasion.
#' @inherit scan_parameters examples
#' @export
persistence <- function(scan, threshold, pool = NULL) {
  scan <- pool_of_scan(check_scan(scan, "abundance"), pool)
  threshold <- check_numbers(threshold, "nonnegative")
  grid <- as.list(scan)[grid_columns(scan)]
  rows <- rows_by_species(scan, grid)
  outcome <- lapply(threshold, function(level) {
    name_outcomes(lapply(rows, function(own) scan$abundance[own] > level))
  })
  new_table(
    c(
      take_rows(grid, rep(rows[[1]], length(threshold))),
      list(threshold = rep(threshold, each = length(rows[[1]])), outcome = unlist(outcome))
    ),
    "persistence",
    grid = names(grid), model = attr(scan, "model")
  )
}

check_scan <- function(scan, columns = NULL, arg = caller_arg(scan)) {
  check_object(scan, "scan", "scan_parameters()", arg)
  check_table(scan, c("species", columns), arg)
}

# A scan of linked pools as one of a single pool, or else of the whole river.
pool_of_scan <- function(scan, pool) {
  model <- attr(scan, "model")
  if (!is.null(pool)) pool <- check_string(pick_pools(model, pool), "pool")
  if (is.null(model$pools)) {
    return(scan)
  }
  own <- if (is.null(pool)) scan else scan[scan$pool == pool, ]
  new_table(
    over_pools(own, FALSE, grid_columns(scan)), "scan", grid = attr(scan, "grid"), model = model
  )
}

# Each species' rows, lined up by grid row even if the scan has been sorted.
rows_by_species <- function(scan, grid) {
  species <- intersect(model_species(attr(scan, "model")), scan$species)
  rows <- lapply(setNames(nm = species), function(name) which(scan$species == name))
  lined_up <- function(rows) length(unique(lapply(rows, take_rows, columns = grid))) == 1
  if (lined_up(rows)) {
    return(rows)
  }
  rows <- lapply(rows, function(own) own[do.call(order, unname(take_rows(grid, own)))])
  if (!lined_up(rows)) {
    fail(
      "{.arg scan} must hold the same grid rows for every species. Filter it by the grid's columns
       only."
    )
  }
  rows
}

name_outcomes <- function(present) {
  size <- length(present)
  kind <- group_index(present)
  names <- vapply(which(!duplicated(kind)), function(row) {
    here <- vapply(present, `[`, NA, row)
    if (all(here)) {
      c("persists", "both", "all")[min(size, 3)]
    } else if (!any(here)) {
      c("lost", "neither", "none")[min(size, 3)]
    } else {
      paste(paste(names(present)[here], collapse = " + "), "only")
    }
  }, "")
  names[kind]
}

# The result column to analyse: by default lambda, or else abundance.
scan_measure <- function(scan, of) {
  choices <- intersect(names(labels_for(names(scan))), names(scan))
  check_choice(of %||% intersect(c("lambda", "abundance"), choices)[1], choices, "of")
}

#' Rank uncertain parameters by how much they matter
#'
#' Shows which measurement would most improve your answer. Draw plausible values with
#' [draw_parameters()], run them with [scan_parameters()], and pass the scan here. Each parameter
#' gets its rank correlation (Spearman's) with the result. Near 1 or -1, it drives the result.
#' Near 0, it hardly matters over the range that you drew.
#'
#' If the draws of some parameters are correlated, as are those of one growth fit, each one's
#' correlation includes some of the others' effect. A named list of scans gives one table, with a
#' column `scenario`. For small changes to one model, use [sensitivity()].
#'
#' @inheritParams persistence
#' @param of String: the column of the scan to use as the result. The default is `"lambda"`, the
#'   yearly rate of increase, for a [leslie()] model with no stock-recruit curve, and otherwise
#'   `"abundance"`.
#' @return A table, strongest first: `parameter`, its correlation `rho`, and `species`.
#'   Parameters that do not vary in the scan have no row.
#' @references
#' Hollander and Wolfe (1973). *Nonparametric Statistical Methods*. John Wiley & Sons.
#'
#' Kill (2013). A population model for walleye in Nebraska irrigation reservoirs. M.S. thesis,
#' University of Nebraska.
#' @inherit walleye_draws examples
#' @export
rank_sensitivity <- function(scan, of = NULL, pool = NULL) {
  check_given(scan, "scan")
  if (rlang::is_bare_list(scan) && rlang::is_named(scan)) {
    tables <- lapply(scan, rank_sensitivity, of, pool)
    first <- attributes(tables[[1]])
    return(new_table(stack_scenarios(tables), "ranks", of = first$of, model = first$model))
  }
  scan <- pool_of_scan(check_scan(scan), pool)
  of <- scan_measure(scan, of)
  inputs <- Filter(function(x) is.numeric(x) && any(x != x[1]), as.list(scan)[grid_columns(scan)])
  if (length(inputs) == 0) fail("No parameter varies in {.arg scan}, so there is nothing to rank.")
  tables <- lapply(unique(scan$species), function(name) {
    rows <- which(scan$species == name)
    result <- rank(scan[[of]][rows], na.last = "keep")
    rho <- if (isTRUE(any(result != result[1]))) {
      vapply(inputs, function(x) stats::cor(rank(x[rows]), result), 0)
    } else {
      caution("The {of} of {name} does not vary in {.arg scan}, so {.field rho} is NA.")
      rep(NA_real_, length(inputs))
    }
    take_rows(
      list(parameter = names(inputs), rho = unname(rho), species = rep(name, length(rho))),
      order(-abs(rho))
    )
  })
  new_table(stack_rows(tables), "ranks", of = of, model = attr(scan, "model"))
}

#' Summarise the uncertainty in a scan
#'
#' When a scan's rows are plausible values from [draw_parameters()], the spread of its results
#' shows how unsure the answer is. This gives that spread as an interval, and the chance that
#' the result is above a goal.
#'
#' @param object A result of [scan_parameters()].
#' @inheritParams rank_sensitivity
#' @param threshold One or more goals: numbers that the result must exceed.
#' @param level Share between 0 and 1: the share of the draws that the interval holds.
#' @param by Character: the scanned columns to summarise separately, such as a harvest rate.
#' @param ... Not used.
#' @return A table with a row for each `species` and any `pool`: the `mean`, the `median`, and the
#'   interval from `lower` to `upper`. For each `threshold` it also has `persistence`, the share
#'   of draws above it, and `se`, that share's standard error. More draws make `se` smaller.
#' @inherit draw_parameters examples
#' @export
summary.riverpop_scan <- function(object, threshold = NULL, level = 0.95, of = NULL,
                                  by = NULL, ...) {
  check_dots_empty(...)
  check_scan(object)
  of <- scan_measure(object, of)
  tail <- (1 - check_number(level, "fraction")) / 2
  if (!is.null(threshold)) threshold <- check_numbers(threshold)
  if (!is.null(by)) check_choices(by, grid_columns(object))
  table <- by_group(object, c(by, label_columns(object)), function(rows) {
    x <- check_numbers(object[[of]][rows], "limit", of)
    ends <- stats::quantile(x, c(0.5, tail, 1 - tail), names = FALSE)
    columns <- list(mean = mean(x), median = ends[1], lower = ends[2], upper = ends[3])
    if (is.null(threshold)) {
      return(columns)
    }
    above <- vapply(threshold, function(level) mean(x > level), 0)
    c(lapply(columns, rep, length(above)), list(
      threshold = threshold, persistence = above, se = sqrt(above * (1 - above) / length(x))
    ))
  })
  new_table(table, "intervals", of = of, level = level, grid = by, model = attr(object, "model"))
}
