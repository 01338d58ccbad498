#' Find the value of a parameter that meets a target
#'
#' Answers questions such as which harvest collapses a population, or how much
#' competition excludes a species. It tries 13 values across `range`, and
#' narrows down the first crossing of the target. Crossings closer together than
#' those values can be missed. The age-0 survival of a [leslie()] model is never
#' rebalanced.
#'
#' | `of` | The result compared with `target` |
#' |---|---|
#' | `"abundance"`, `"biomass"`, `"yield"` | At [equilibrium()], or over the `last` of `years` |
#' | `"r0"`, `"lambda"` | From [demography()]. The species collapses under 1 |
#' | `"invasion"` | From [invasion_rate()]. The species is excluded under 1 |
#' | `"modulus"` | From [equilibrium()]. The point is stable under 1 |
#' | A function | Whatever one number it returns for a model |
#'
#' @inheritParams parameters
#' @param parameter String: the [parameter][parameters] to change.
#' @param range Two numbers: the values to search between.
#' @param of String or function: the result to watch.
#' @param target Number. The default is 1 for the rates, and none otherwise.
#' @param species String: whose result, in a community.
#' @param years,last Whole numbers, as in [scan_parameters()], to judge by a run.
#' @return A tibble of one row: `parameter`, its `value`, `of`, `target`, and
#'   `above`, which is `"higher"` if values higher than this put the result above
#'   the target, and otherwise `"lower"`. For a whole-number parameter, `value`
#'   is the first past the crossing. If the range holds no such value, `value` is
#'   `NA`, with a warning.
#' @examples
#' carp <- harvest(silver_carp(), rate = 0, min_length = 600)
#' find_threshold(carp, "harvest.rate", c(0, 1), of = "r0")
#' @export
find_threshold <- function(model, parameter, range, of = "abundance", target = NULL,
                           species = NULL, years = NULL, last = 10) {
  check_model(model)
  row <- parameter_rows(model, check_string(parameter), "parameter")
  name <- model$parameters$name[row]
  kind <- model$parameters$kind[row]
  range <- check_range(check_numbers(range, kind), arg = "range")
  watch <- watched_result(model, of, species, years, last)
  label <- if (is.function(of)) "result" else of
  if (is.null(target) && !label %in% c("r0", "lambda", "invasion", "modulus")) {
    fail("{.arg target} must give the {label} to reach.")
  }
  target <- check_number(target %||% 1, arg = "target")
  result <- function(value) watch(set_values(model, setNames(list(value), name)))
  quietly <- function(value) suppressWarnings(result(value), classes = "riverpop_warning")
  tried <- seq(range[1], range[2], length.out = 13)
  if (domains[[kind]]$whole) tried <- unique(round(tried))
  results <- vapply(tried, quietly, 0)
  crossings <- which(diff(results > target) != 0)
  value <- NA_real_
  if (length(crossings) == 0) {
    caution(
      "No value of {.field {name}} from {range[1]} to {range[2]} brings the
       {label} to {pretty_number(target)}.",
      i = "It runs from {pretty_number(min(results))} to
           {pretty_number(max(results))} there. Try another {.arg range}.",
      class = "riverpop_no_threshold"
    )
  } else {
    if (length(crossings) > 1) {
      tell("The target is crossed {length(crossings)} times. This is the first.")
    }
    ends <- crossings[1] + 0:1
    value <- narrow_crossing(quietly, tried[ends], results[ends], target, domains[[kind]]$whole)
    result(value) # for its warnings
  }
  new_table(
    list(
      parameter = name, value = value, of = label, target = target,
      above = c("higher", "lower")[1 + (results[crossings[1]] > target)]
    ),
    "threshold",
    tried = plain_table(list(value = tried, result = results)), model = model
  )
}

# A function that gives the watched number for a model.
watched_result <- function(model, of, species, years, last) {
  if (is.function(of)) {
    return(function(model) check_number(of(model), arg = "of(model)"))
  }
  totals <- c("abundance", if (has_weight(model)) c("biomass", "yield"))
  check_choice(of, c(totals, "r0", "lambda", "invasion", "modulus"))
  if (of == "modulus") {
    return(function(model) equilibrium(model)$modulus[1])
  }
  name <- check_string(pick_species(model, species), "species")
  pick <- function(table) table[[of]][table$species == name]
  if (of == "invasion") {
    function(model) invasion_rate(model, name)$lambda
  } else if (!of %in% totals) {
    function(model) birth_schedules(model)[[name]][[of]]
  } else if (is.null(years)) {
    function(model) pick(equilibrium(model))
  } else {
    first <- check_size(years, "years") - check_number(last, "count")
    function(model) {
      run <- tidy(project(model, years))
      mean(pick(run[run$year > first, ]))
    }
  }
}

narrow_crossing <- function(result, ends, results, target, whole) {
  if (whole) {
    while (diff(ends) > 1) {
      middle <- round(mean(ends))
      ends[1 + ((result(middle) > target) != (results[1] > target))] <- middle
    }
    return(ends[2])
  }
  # A result that rests on the target, as abundance does on 0, counts as under.
  gap <- function(x) if (x == target) -min(abs(diff(results)), 1e300) else min(x - target, 1e300)
  stats::uniroot(
    function(value) gap(result(value)), ends,
    f.lower = gap(results[1]), f.upper = gap(results[2]), tol = 1e-9 * diff(ends)
  )$root
}
