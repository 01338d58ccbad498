#' Draw plausible values of uncertain parameters
#'
#' No growth curve or mortality is known exactly. This draws many plausible sets of values, so
#' that you can see how far your answer depends on them. Give the result to [scan_parameters()]
#' as its `grid`, or to [pva()] as its `draws`.
#'
#' For a fit, the draws come from refitting it to resampled data (a bootstrap). That keeps
#' the correlations between estimates, such as a high `linf` with a low `k`. An impossible draw,
#' such as a survival over 1, is drawn again, with a message.
#'
#' A parameter that is a whole number, such as `stock.every`, takes each whole number
#' of a range with equal chance. A function's draws for it are rounded.
#'
#' @inheritParams parameters
#' @param n Whole number of draws.
#' @param ... What to draw, in any mix:
#'
#'   * a range, named by [parameter][parameters], as in `survival.max = c(0.4, 0.6)`. All values
#'     in it are equally likely;
#'   * a function that gives `n` draws, as in `growth.k = function(n) rnorm(n, 0.26, 0.02)`;
#'   * a fit, to draw each of its parameters that the model has. In a community, name it by
#'     species: `shad = fit`. In linked pools it applies to all of them, unless you name one:
#'     `upper.shad = fit`. For the males' own curve, write `males = fit`.
#' @param resamples Whole number: the most bootstrap resamples to take for each fit. If `n` is
#'   larger, some are used more than once.
#' @return A table with a row for each draw, and a column for each parameter.
#' @seealso [summary.riverpop_scan()]
#' @references
#' Efron and Tibshirani (1993). *An Introduction to the Bootstrap*. Chapman & Hall.
#' @examples
#' set.seed(1)
#' model <- shad_carp(shad_on_carp = 1e-4)
#' draws <- draw_parameters(model, 500,
#'   carp_on_shad.recruits = c(0.01, 0.1),
#'   carp.viability = function(n) rlnorm(n, log(5e-5), 0.3)
#' )
#' summary(scan_parameters(model, draws, years = 60), threshold = 10000)
#' @export
draw_parameters <- function(model, n, ..., resamples = 500) {
  model <- check_model(model)
  n <- check_size(n, "rows")
  resamples <- check_size(resamples, "resamples")
  given <- rlang::list2(...)
  if (length(given) == 0) fail("{.arg ...} must give a fit or a distribution to draw from.")
  model <- with_named_defaults(model, rlang::names2(given))
  columns <- unlist(unname(Map(function(source, name) {
    sampler <- if (is_a(source, "fit")) {
      fit_sampler(model, source, name, min(n, resamples))
    } else {
      stated_sampler(model, source, name)
    }
    valid_draws(model, sampler, n)
  }, given, rlang::names2(given))), recursive = FALSE)
  parameter_rows(model, names(columns), "...")
  plain_table(columns)
}

# A sampler takes a number of draws, and returns named columns.
stated_sampler <- function(model, source, name) {
  if (name == "") fail("Name each distribution in {.arg ...} after its parameter.")
  whole <- domains[[model$parameters$kind[parameter_rows(model, name, "...")]]]$whole
  draw <- source
  if (!is.function(source)) {
    ends <- check_range(source, arg = name)
    if (whole) ends <- c(ceiling(ends[1]) - 0.5, floor(ends[2]) + 0.5)
    if (ends[1] >= ends[2]) fail("The range of {.arg {name}} must hold a whole number.")
    draw <- function(n) stats::runif(n, ends[1], ends[2])
  }
  function(n) {
    values <- draw(n)
    if (!is.numeric(values) || length(values) != n) {
      fail("The function for {.arg {name}} must return {n} numbers, not {describe(values)}.")
    }
    values <- check_numbers(values, "real", name, "draw")
    setNames(list(if (whole) round(values) else values), name)
  }
}

fit_sampler <- function(model, fit, name, resamples) {
  check_single_fit(fit, "...")
  place <- place_of(model, paste0(dotted(name), "fit"), c("fit", "males.fit")) %||% list()
  if (is_a(model, "community") && is.null(place$species)) {
    fail("Name each fit in {.arg ...} by its species: {.or {.val {model_species(model)}}}.")
  }
  members <- model$species[place_keys(model, place)]
  if (identical(place$key, "males.fit")) {
    members <- lapply(members, function(own) {
      own$rates[names(own$males$rates)] <- own$males$rates
      own
    })
  }
  prefix <- paste0(
    dotted(place$pool %||% ""), species_prefix(members[[1]]),
    if (identical(place$key, "males.fit")) "males."
  )
  names <- paste0(prefix, fit_parameter_names(fit, members[[1]]))
  used <- which(lengths(lapply(names, parameter_matches, model = model)) > 0)
  if (length(used) == 0 || !all(vapply(members, has_curve_of, NA, fit))) {
    fail(
      "The {tolower(fit$title)} in {.arg ...} does not match a curve or parameter of {.arg model}.",
      i = "Build the model from that fit."
    )
  }
  refits <- sweep(bootstrap_fit(fit, resamples), 2, model_factors(fit), `*`)
  function(n) {
    rows <- sample.int(nrow(refits), n, replace = n > nrow(refits))
    setNames(lapply(used, function(column) refits[rows, column]), names[used])
  }
}

valid_draws <- function(model, sampler, n) {
  columns <- sampler(n)
  kinds <- model$parameters$kind[parameter_rows(model, names(columns), "...")]
  invalid <- function() which(!Reduce(`&`, Map(in_domain, columns, kinds)))
  redrawn <- length(invalid())
  if (redrawn > max(n / 2, 5)) check_parameter_columns(model, columns, "draws")
  for (attempt in seq_len(if (redrawn > 0) 100 else 0)) {
    rows <- invalid()
    if (length(rows) == 0) break
    columns <- Map(replace, columns, list(rows), sampler(length(rows)))
  }
  check_parameter_columns(model, columns, "draws")
  if (redrawn > 0) {
    tell("Drew {redrawn} impossible value{?s} of {.field {names(columns)}} again.")
  }
  columns
}
