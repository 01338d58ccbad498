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
#' | `"harvested"`, `"recruits"` | The same |
#' | `"spr"`, `"yield_per_recruit"` | From [per_recruit()] |
#' | `"mean_length"`, `"mean_weight"` | The same, of the fish kept |
#' | `"r0"`, `"lambda"` | From [demography()]. The species collapses under 1 |
#' | `"invasion"` | From [invasion_rate()]. The species is excluded under 1 |
#' | `"modulus"` | From [equilibrium()]. The point is stable under 1 |
#' | A function | Whatever one number it returns for a model |
#'
#' An equilibrium need not be stable, so you are told if runs cycle about the one
#' found, and warned if they leave it.
#'
#' @inheritParams parameters
#' @param parameter String: the [parameter][parameters] to change.
#' @param range Two numbers: the values to search between.
#' @param of String or function: the result to watch.
#' @param target Number. The default is 1 for the rates, and none otherwise.
#' @param species String: whose result, in a community.
#' @param years,last Whole numbers, as in [scan_parameters()], to judge by a run.
#' @param pool String: one of the [linked pools][link_pools], whose result to
#'   watch. Growth rates are then that pool's with no moves. The default is the
#'   whole river, whose recruit comes from each pool alike.
#' @return A tibble of one row: `parameter`, its `value`, `of`, `target`, and
#'   `above`, which is `"higher"` if values higher than this put the result above
#'   the target, and otherwise `"lower"`. For a whole-number parameter, `value`
#'   is the first past the crossing. If the range holds no such value, `value` is
#'   `NA`, with a warning.
#' @seealso [find_optimum()]
#' @examples
#' carp <- harvest(silver_carp(), rate = 0, min_length = 600)
#' find_threshold(carp, "harvest.rate", c(0, 1), of = "r0")
#' @export
find_threshold <- function(model, parameter, range, of = "abundance", target = NULL,
                           species = NULL, years = NULL, last = 10, pool = NULL) {
  search <- search_over(model, parameter, range, of, species, pool, years, last)
  name <- search$name
  label <- search$label
  if (is.null(target) && !label %in% c("r0", "lambda", "invasion", "modulus")) {
    fail("{.arg target} must give the {label} to reach.")
  }
  target <- check_number(target %||% 1, arg = "target")
  tried <- try_values(search, 13)
  results <- tried$result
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
    value <- narrow_crossing(search$result, tried$value[ends], results[ends], target, search$whole)
    if (!search$whole) tell_about_jump(search, value, tried[ends, ])
  }
  search$check(if (is.na(value)) tried$value[which.min(abs(results - target))] else value)
  new_table(
    list(
      parameter = name, value = value, of = label, target = target,
      above = c("higher", "lower")[1 + (results[crossings[1]] > target)]
    ),
    "threshold",
    tried = tried, model = search$model
  )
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

# A limit that passes an age class, or a species that takes over, moves a result
# in one step, so no value meets the target.
tell_about_jump <- function(search, value, ends) {
  sides <- pmin(pmax(value + c(-1e-7, 1e-7) * diff(ends$value), ends$value[1]), ends$value[2])
  results <- vapply(sides, search$result, 0)
  if (isTRUE(abs(diff(results)) > 0.01 * abs(diff(ends$result)))) {
    tell(
      "The {search$label} jumps past the target here, from {pretty_number(results[1])} to
       {pretty_number(results[2])}."
    )
  }
}
