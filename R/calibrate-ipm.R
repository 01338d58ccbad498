#' Fit a model to a length frequency
#'
#' Adjusts some parameters of a length-based model until its lengths look like those in
#' your catch. Use it for rates that are hard to measure directly, such as the survival of
#' small fish.
#'
#' The model is run for `years` years, and its share of fish in each length class is
#' averaged over the `last` of them. The fit minimises the summed squared difference
#' between those shares and the observed ones. Every class of the model's range of lengths
#' (its *mesh*) counts, and fish beyond that range count in its end classes.
#'
#' @section What the fit assumes:
#' The catch must stand for the population's long-run average, so pool many years. If a
#' few year classes make up most of it, use [fit_series()]. Without a `selectivity`, the
#' gear is taken to catch every length equally well.
#'
#' If anything else in the model is wrong, the fit distorts the `free` parameters to make up for
#' it. Two warnings help you to notice that:
#'
#' * With no `selectivity`, over 15% of the model's fish are smaller than nearly all that were
#'   caught. The gear probably misses small fish.
#' * The best fit's *overlap*, the share that the two length frequencies have in common, is under
#'   0.7 by more than sampling error explains.
#'
#' @section Bounds and starts:
#' Unless you give `lower` and `upper`, each parameter is kept within these bounds:
#'
#' | Parameter | Bounds |
#' |---|---|
#' | A probability | 0 to 1; or if it is under 0.01, a factor of 100 about the model's value |
#' | A length, such as an inflection | The mesh, but no less than 2% of its longest length |
#' | A logistic slope | From nearly flat to nearly a step, with the same sign |
#' | Anything else | A factor of 10 about the model's value |
#'
#' You need no starting values. The search tries points spread across those bounds, and then
#' improves on the best of them. A warning names any parameter that ends on a bound, or that the
#' data cannot pin down.
#'
#' @section Uncertainty:
#' Fish caught together are alike, so a survey holds far less information than
#' its count suggests. Standard errors (by the jackknife, linearised) and the
#' bootstrap therefore resample whole years, or whole samples. They need
#' `observed` to be a survey, a length frequency made from one, or a length
#' frequency with groups. Otherwise neither is available. Both assume that the model's structure
#' is right.
#'
#' @inheritParams scan_parameters
#' @param model A model from [ipm()] or [community()].
#' @param observed A [length_frequency()], whose groups are pooled, or a survey,
#'   which is counted in 10 mm classes.
#' @param free Character: the [parameters] to fit.
#' @param selectivity A [vital rate][vital_rates] from 0 to 1: the gear's chance
#'   of catching a fish of each length. Its terms, such as
#'   `selectivity.inflection`, can be in `free`.
#' @param lower,upper Named numbers that replace the default bounds.
#' @param resample String: the column of `observed` whose groups are independent,
#'   such as `"barcode"` for samples. The default is the year, if there are
#'   several.
#' @param last Whole number: the final years that are averaged. The default is half of
#'   `years`.
#' @param species String: the member of a community that was observed.
#' @return A [fit][fit_methods]. `coef()` gives the parameters, `deviance()` the
#'   squared error, and `$model` the fitted model. `predict()` gives shares, for
#'   the classes `lower` to `upper` of any `newdata`, with a confidence
#'   `interval` if there are standard errors.
#' @references
#' Efron (1982). *The Jackknife, the Bootstrap and Other Resampling Plans*. SIAM.
#'
#' Peirce, Sandland, Bennie and Erickson (2023). An integral projection model for gizzard shad
#' (*Dorosoma cepedianum*) utilizing density-dependent age-0 survival. *Ecological Modelling*
#' 477:110260.
#' @examples
#' mississippi <- subset(ltrm_shad, pool != "LG")
#' fit <- fit_ipm(gizzard_shad(), mississippi, c("survival.inflection", "survival.slope"))
#' fit
#' autoplot(fit)
#' @export
fit_ipm <- function(model, observed, free, selectivity = NULL, lower = NULL, upper = NULL,
                    resample = NULL, species = NULL, years = 200, last = ceiling(years / 2),
                    threads = getOption("riverpop.threads", 2)) {
  model <- check_breeding(check_model(model))
  if (!is.null(model$pools) || length(with_meshes(model)) < length(model$species)) {
    fail("{.arg model} must be one pool, structured by length and not by age.")
  }
  check_table(observed)
  input <- list(verb = "fit_ipm", values = c(
    list(
      model = model, observed = observed, free = check_strings(free), selectivity = selectivity,
      lower = lower, upper = upper, resample = resample, species = species, years = years,
      threads = threads
    ),
    if (!missing(last)) list(last = last)
  ))
  check_stocking(model)
  years <- check_size(years, "years")
  last <- check_number(last, "count")
  if (last > years) fail("{.arg last} must be at most {.arg years}, {years}.")
  species <- check_string(pick_species(model, species), "species")
  fit <- new_fit(c(
    list(
      title = paste("Model of", species, "fitted to a length frequency"), species = species,
      years = years, last = last, threads = check_threads(threads), input = input,
      surveyed = with_selectivity(model, species, selectivity)
    ),
    observed_classes(observed, model$species[[species]]$mesh, resample)
  ), "ipm_fit")
  fit$space <- search_space(fit$surveyed, free, lower, upper)
  if (length(free) >= length(fit$y)) {
    fail("{.arg free} must be fewer than the {length(fit$y)} length classes.")
  }
  shares <- share_function(fit, fit$threads)
  best <- search_shares(shares, fit$y, fit$space)
  fit$position <- best$par
  fit$coefficients <- unlist(from_unit(matrix(best$par, 1), fit$space))
  own <- names(fit$coefficients) %in% model$parameters$name
  fit$surveyed <- set_values(fit$surveyed, fit$coefficients)
  fit$model <- set_values(model, fit$coefficients[own], "fitted to a length frequency")
  local <- shares_and_slopes(shares, best$par)
  warn_about_mesh(fit$model, model_values(fit$model), attr(local$shares, "escaped"))
  fit$fitted <- as.vector(local$shares)
  fit$residuals <- fit$y - fit$fitted
  fit$deviance <- sum(fit$residuals^2)
  warn_if_unpinned(fit, local$slopes)
  warn_if_unlike(fit)
  add_cluster_errors(fit, shares, local$slopes)
}

# The model with the gear's selectivity as one more rate of the observed species.
with_selectivity <- function(model, species, selectivity) {
  if (is.null(selectivity)) {
    return(model)
  }
  rate <- as_rate(selectivity, "selectivity")
  model$species[[species]]$rates$selectivity <- rate_structure(rate)
  replace_settings(model, species, "selectivity", rate_parameters(rate, "selectivity"))
}

# Puts the observations in classes that span the mesh, pooled and by cluster.
observed_classes <- function(observed, mesh, resample) {
  if (!is.null(resample)) check_choice(resample, length_groups(observed))
  table <- as_length_frequency(observed, "observed")
  if (length(unique(table[["species"]])) > 1) {
    fail("{.arg observed} must hold one species, not {.val {unique(table$species)}}.")
  }
  if (sum(table$count) == 0) fail("{.arg observed} has no fish.")
  edges <- class_edges(mesh$lower, mesh$upper, max(table$upper - table$lower))
  count <- fold_onto(edges, table, "observed")
  clusters <- observed_clusters(observed, table, resample)
  if (!is.null(clusters)) {
    classes <- clusters$classes
    clusters <- list(
      unit = if (clusters$unit == "barcode") "sample" else clusters$unit,
      counts = class_shares(classes$lower, classes$upper, open_ended(edges)) %*% clusters$counts
    )
    clusters$counts <- clusters$counts[, colSums(clusters$counts) > 0, drop = FALSE]
  }
  list(
    data = plain_table(frequency_columns(edges, count)), y = shares_of(count), nobs = sum(count),
    clusters = if (NCOL(clusters$counts) > 1) clusters
  )
}

# Counts by class and cluster: from a survey's rows, from the table's own groups,
# or as length_frequency() noted them, if the table has not been changed since.
observed_clusters <- function(observed, table, resample) {
  if (!is.null(resample) && !"lower" %in% names(observed)) {
    table <- suppressMessages(length_frequency(observed, by = resample))
  }
  class <- group_index(as.list(table)[c("lower", "upper")])
  classes <- take_rows(as.list(table)[c("lower", "upper")], !duplicated(class))
  noted <- attr(table, "clusters")
  pooled <- as.vector(rowsum(table$count, class))
  if (is.null(resample) && !is.null(noted) && isTRUE(all.equal(rowSums(noted$counts), pooled))) {
    return(c(noted, list(classes = classes)))
  }
  groups <- varying_columns(table, length_groups(table))
  unit <- resample %||% c(intersect("year", groups), groups)[1]
  if (!is.na(unit)) {
    counts <- tapply(table$count, list(class, group_index(list(table[[unit]]))), sum, default = 0)
    list(unit = unit, counts = unname(counts), classes = classes)
  }
}

# Returns a function from positions (a row each, in the unit cube) to modelled
# shares (a column each). All the rows go through the engine together.
share_function <- function(fit, threads, classes = fit$data) {
  model <- check_model(fit$surveyed)
  species <- model$species[[fit$species]]
  bins <- mesh_edges(species$mesh)
  width <- species$mesh$width
  into <- t(outer(bins[-length(bins)], seq_along(classes$lower), function(from, i) {
    overlap(from, from + width, classes$lower[i], classes$upper[i]) / width
  }))
  into <- matrix(into, nrow(into), ncol(into) * count_sexes(species))
  # Chosen once, so that no two runs differ by their method.
  trial <- model_values(model, from_unit(spread_points(16, length(fit$space$name)), fit$space))
  methods <- choose_methods(model, trial, 16L, fit$years, states = TRUE)
  function(positions) {
    rows <- nrow(positions)
    values <- model_values(model, from_unit(positions, fit$space))
    problem <- make_problem(
      model, values, fit$years, rows,
      methods = methods,
      label = function(case) " within the bounds of `free`"
    )
    caught <- one_column(rep(1, ncol(into)))
    if (!is.null(species$rates$selectivity)) {
      frame <- cycle_frame(species, member_values(values, species), no_label)
      caught <- by_sex(frame, function(frame) rate_by_class(frame, "selectivity"))
    }
    out <- run_engine(
      problem, first_year = as.integer(fit$years + 1 - fit$last),
      threads = threads,
      survey = list(member = match(fit$species, names(model$species)), caught = caught)
    )
    shares <- matrix(out$shares * columns_for(caught, seq_len(rows)), ncol = rows)
    shares <- shares / rep(pmax(colSums(shares), 1e-300), each = nrow(shares))
    structure(into %*% shares, escaped = out$summary$escaped[seq_along(model$species)])
  }
}

# A parameter is loose if the misfit that remains could move it by over a quarter
# of its range, once the others are allowed to make up for it.
warn_if_unpinned <- function(fit, slopes) {
  if (sum(fit$fitted) == 0) {
    fail("The fitted {.arg model} dies out or overflows, so it has no lengths to compare.")
  }
  noise <- max(sqrt(fit$deviance / (length(fit$y) - ncol(slopes))), 1e-4)
  loose <- noise * sqrt(rowSums(pseudo_inverse(slopes)^2)) > 0.25 | colSums(slopes^2) < 1e-14
  at_bound <- !loose & pmin(fit$position, 1 - fit$position) < 1e-4
  if (any(loose)) {
    caution(
      "The data cannot pin down {.field {fit$space$name[loose]}}: quite different values fit about
       as well.",
      i = "Take {cli::qty(sum(loose))}{?it/some} out of {.arg free}, or bring other data.",
      class = "riverpop_unpinned_warning"
    )
  }
  if (any(at_bound)) {
    caution(
      "{.field {fit$space$name[at_bound]}} ended on {?its bound/their bounds}, so
       the data do not pin {?it/them} down within that range.",
      i = "Change {.arg lower} or {.arg upper} if other values are plausible.",
      class = "riverpop_unpinned_warning"
    )
  }
}

# The free parameters take up whatever else differs between the model and the catch.
warn_if_unlike <- function(fit) {
  overlap <- sum(pmin(fit$y, fit$fitted))
  # What sampling alone would take from the overlap.
  chance <- sum(sqrt(fit$fitted * (1 - fit$fitted) / (2 * pi * fit$nobs)))
  uncaught <- sum(fit$fitted[cumsum(fit$y) < 0.005])
  if (uncaught > 0.15 && is.null(fit$surveyed$species[[fit$species]]$rates$selectivity)) {
    caution(
      "{percent(uncaught)} of the model's fish are smaller than nearly all that were caught. The
       fit takes the gear to catch every length alike, so its estimates are biased.",
      i = "Give a {.arg selectivity}, such as {.fn logistic_curve}, and add
           {.val selectivity.inflection} to {.arg free}.",
      class = "riverpop_misfit_warning"
    )
  } else if (overlap + chance < 0.7) {
    caution(
      "Even the best fit overlaps the observed lengths by only {pretty_number(overlap, 2)}, so its
       estimates mean little.",
      i = "Check that lengths are in mm, and free other parameters or give a {.arg selectivity}. If
           a few year classes make up the catch, use {.fn fit_series}.",
      class = "riverpop_misfit_warning"
    )
  }
}

# Leaves out each cluster in turn, and follows the change in shares through the
# fit's linear response.
add_cluster_errors <- function(fit, shares, slopes) {
  fit$df <- max(NCOL(fit$clusters$counts) - 1, 0)
  if (is.null(fit$clusters)) {
    return(fit)
  }
  rest <- proportions(rowSums(fit$clusters$counts) - fit$clusters$counts, 2)
  moves <- linear_response(fit, shares, slopes) %*% (rest - rowMeans(rest)) *
    unit_slopes(fit$position, fit$space)
  fit$vcov <- tcrossprod(moves) * fit$df / (fit$df + 1)
  dimnames(fit$vcov) <- rep(list(fit$space$name), 2)
  fit
}

# How the position moves with the observed shares. A model never fits exactly, so
# the curvature of its misfit counts, unless that shows no clear minimum.
linear_response <- function(fit, shares, slopes) {
  gradient <- function(slopes, fitted) crossprod(slopes, as.vector(fitted) - fit$y)
  step <- ifelse(fit$position > 0.5, -1e-4, 1e-4)
  curvature <- do.call(cbind, lapply(seq_along(step), function(i) {
    moved <- shares_and_slopes(shares, fit$position + step * (seq_along(step) == i))
    (gradient(moved$slopes, moved$shares) - gradient(slopes, fit$fitted)) / step[i]
  }))
  curvature <- (curvature + t(curvature)) / 2
  bends <- eigen(curvature, symmetric = TRUE, only.values = TRUE)$values
  if (min(bends) > 1e-8 * max(abs(bends))) solve(curvature, t(slopes)) else pseudo_inverse(slopes)
}
