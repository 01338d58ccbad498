#' Find the value of a parameter that meets a target
#'
#' Answers questions such as which fishing rate brings the spawning potential ratio down to
#' 0.3, which rate matches the exploitation from tags, what quota is sustainable, or how many kg
#' of an invader must be removed each year to hold it to a target.
#'
#' It changes one parameter, and leaves the rest as they are. It tries 13 values across `range`,
#' and looks more closely at any peak or dip that might reach the target between them. It returns
#' the lowest value at which the result crosses the target. If there is a second crossing, a
#' message gives it.
#'
#' | `of` | The result compared with `target` |
#' |---|---|
#' | `"abundance"`, `"biomass"`, `"yield"` | At [equilibrium()], or from a run if you give `years` |
#' | `"harvested"`, `"recruits"`, `"exploitation"` | The same |
#' | `"stocked"`, `"cost"`, `"linf"`, `"psd"`, `"n_stock"` | The same, where a model has them |
#' | `"rate"` | The same: the rate at which one `fishery` must fish to land its quota |
#' | `"quota_met"` | The same. It needs no `target`, and finds the largest sustainable quota |
#' | `"spr"`, `"yield_per_recruit"` | From [per_recruit()] |
#' | `"mean_length"`, `"mean_weight"` | From [per_recruit()], for the fish kept |
#' | `"r0"`, `"lambda"` | From [demography()]. Under 1, the population collapses |
#' | `"invasion"` | From [invasion_rate()]. Under 1, the species cannot invade |
#' | `"modulus"` | From [equilibrium()]. Under 1, the equilibrium is stable |
#' | A function | The one number that it returns when it is given a model |
#'
#' The equilibrium at the value found may be unstable. You get a message if runs cycle about it,
#' and a warning if they move away from it.
#'
#' @inheritParams parameters
#' @param parameter String: the [parameter][parameters] to change.
#' @param range Two numbers: the values to search between.
#' @param of String or function: the result to compare with `target`. See the table below.
#' @param target Number: the result to reach. The default is 1 for `"r0"`, `"lambda"`,
#'   `"invasion"` and `"modulus"`. Other results need one, except `"quota_met"`.
#' @param species String: in a community, the species whose result to use.
#' @param years,last Whole numbers. Give `years` to use a run of that length in place of the
#'   equilibrium. The run begins at the model's own start, and the result is its mean over the
#'   `last` years. For a run from today's fish, give `of` a function that calls [project()] with a
#'   `start`.
#' @param pool String: one of the [linked pools][link_pools], whose result to use. For `"r0"`,
#'   `"lambda"` and `"invasion"`, that pool is taken alone, with no moves. The default is the
#'   whole river. Its results per recruit are then for equal numbers of recruits from each pool.
#' @param ... Not used.
#' @param fishery String: the name of one fishery, to use its own catch in place of the total.
#' @return A tibble of one row: `parameter`, its `value`, `of`, `target` and `above`. The last
#'   says which side of `value` puts the result above the target: `"higher"` or `"lower"` values
#'   of the parameter.
#'
#'   For a whole-number parameter, `value` is the first whole number past the crossing, and a
#'   message gives the result on each side. If no value in `range` meets the target, `value` is
#'   `NA`, with a warning.
#' @seealso [find_optimum()]
#' @examples
#' carp <- harvest(silver_carp(), rate = 0, min_length = 600)
#' find_threshold(carp, "harvest.rate", c(0, 1), of = "r0")
#' @export
find_threshold <- function(model, parameter, range, of = "abundance", target = NULL,
                           species = NULL, years = NULL, last = 10, pool = NULL, ...,
                           fishery = NULL) {
  check_dots_empty(...)
  search <- search_over(model, parameter, range, of, species, pool, years, last, fishery)
  name <- search$name
  label <- search$label
  if (label == "quota_met") target <- 0.5
  if (is.null(target) && !label %in% c("r0", "lambda", "invasion", "modulus")) {
    fail("{.arg target} must give the {label} to reach.")
  }
  target <- check_number(target %||% 1, arg = "target")
  tried <- with_hidden_peaks(search, try_values(search, 13), target)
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
    values <- vapply(utils::head(crossings, 2), function(first) {
      narrow_crossing(
        search$result, tried$value[first + 0:1], results[first + 0:1], target, search$whole,
        label == "quota_met"
      )
    }, 0)
    value <- values[1]
    if (length(crossings) > 1) {
      tell(
        "The target is crossed {length(crossings)} times. This is the first, and the next is at
         {pretty_number(values[2])}."
      )
    }
    if (search$whole && label != "quota_met") {
      sides <- paste(pretty_number(vapply(value - 1:0, search$result, 0)), "at", value - 1:0)
      tell(paste0("The {label} is ", sides[1], ", and ", sides[2], "."))
    } else if (label != "quota_met") {
      tell_about_jump(search, value, tried[crossings[1] + 0:1, ])
    }
  }
  search$check(if (is.na(value)) tried$value[which.min(abs(results - target))] else value)
  new_table(
    list(
      parameter = name, value = value, of = label,
      target = if (label == "quota_met") 1 else target,
      above = c("higher", "lower")[1 + (results[crossings[1]] > target)]
    ),
    "threshold",
    tried = tried, model = search$model
  )
}

# A result may rise past the target and fall back between two values tried. So this adds
# the tip of each bend towards the target that comes before the first crossing.
with_hidden_peaks <- function(search, tried, target) {
  side <- if (tried$result[1] > target) -1 else 1
  before <- sum(cumsum(diff(tried$result > target) != 0) == 0) + 1
  near <- side * tried$result
  bends <- which(near > c(-Inf, near[-nrow(tried)]) & near >= c(near[-1], -Inf))
  towards <- replace(search, "result", list(function(value) side * search$result(value)))
  for (bend in if (search$label != "quota_met") bends[bends < before | before == nrow(tried)]) {
    towards$range <- tried$value[c(max(bend - 1, 1), min(bend + 1, nrow(tried)))]
    peak <- narrow_peak(towards, try_values(towards, 9))
    if (peak$result > side * target) {
      tried <- stack_rows(list(tried, list(value = peak$value, result = side * peak$result)))
      return(tried[order(tried$value), ])
    }
  }
  tried
}

# For a result that is `met` or not, it gives the last value that meets it.
narrow_crossing <- function(result, ends, results, target, whole, met) {
  if (whole || met) {
    least <- if (whole) 1 else 1e-8 * diff(ends)
    while (diff(ends) > least) {
      middle <- if (whole) round(mean(ends)) else mean(ends)
      ends[1 + ((result(middle) > target) != (results[1] > target))] <- middle
    }
    return(ends[if (met) which.max(results) else 2])
  }
  # A result that rests on the target, as abundance does on 0, counts as under.
  gap <- function(x) if (x == target) -min(abs(diff(results)), 1e300) else min(x - target, 1e300)
  stats::uniroot(
    function(value) gap(result(value)), ends,
    f.lower = gap(results[1]), f.upper = gap(results[2]), tol = 1e-10 * diff(ends)
  )$root
}

# A limit that passes an age class, or a species that takes over, moves a result
# in one step, so no value meets the target.
tell_about_jump <- function(search, value, ends) {
  sides <- pmin(pmax(value + c(-4e-9, 4e-9) * diff(ends$value), ends$value[1]), ends$value[2])
  results <- vapply(sides, search$result, 0)
  if (isTRUE(abs(diff(results)) > 0.01 * abs(diff(ends$result)))) {
    tell(
      "The {search$label} jumps past the target here, from {pretty_number(results[1])} to
       {pretty_number(results[2])}."
    )
  }
}
