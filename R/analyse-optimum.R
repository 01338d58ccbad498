#' Find the value of a parameter that maximises a result
#'
#' Answers questions such as which harvest rate or length limit gives the most
#' yield, or what the largest sustainable quota is. It tries 25 values across `range`, and then
#' searches closely around the best of them.
#'
#' Yield is that at [equilibrium()], so it allows for the loss of recruits as fishing removes
#' spawners. A model with no density dependence and no stocking has no equilibrium yield, so its
#' yield per recruit is maximised instead, with a message.
#'
#' @inheritParams find_threshold
#' @param of String or function: the result to maximise, as in [find_threshold()].
#' @return A tibble of one row: `parameter`, its `value`, `of`, and `best`, the
#'   result there. A warning says if that is at an end of `range`.
#' @examples
#' carp <- harvest(silver_carp(), rate = 0, min_length = 600)
#' best <- find_optimum(carp, "harvest.rate", c(0, 0.5))
#' best
#' autoplot(best)
#' @export
find_optimum <- function(model, parameter, range, of = "yield", species = NULL, years = NULL,
                         last = 10, pool = NULL, ..., fishery = NULL) {
  check_dots_empty(...)
  model <- check_model(model)
  if (identical(of, "yield") && is.null(years) && !has_crowding(model) &&
    !has_part(model, "stock") && is.null(fishery)) {
    tell("{.arg model} has no crowding, so this is the most yield per recruit.")
    of <- "yield_per_recruit"
  }
  search <- search_over(model, parameter, range, of, species, pool, years, last, fishery)
  tried <- try_values(search, 25)
  best <- narrow_peak(search, tried)
  if (diff(base::range(tried$result)) == 0) {
    caution("The {search$label} is the same throughout {.arg range}, so no value is best.")
  } else if (best$value %in% search$range) {
    caution(
      "The {search$label} is highest at the end of {.arg range}, {best$value}, so this is no peak.",
      i = "Widen {.arg range}, if values past it are possible."
    )
  }
  search$check(best$value)
  new_table(
    list(parameter = search$name, value = best$value, of = search$label, best = best$result),
    "optimum",
    tried = tried, model = search$model
  )
}

narrow_peak <- function(search, tried) {
  top <- which.max(tried$result)
  ends <- tried$value[c(max(top - 1, 1), min(top + 1, nrow(tried)))]
  if (search$whole && diff(ends) > 2) {
    search$range <- ends
    return(narrow_peak(search, try_values(search, 25)))
  }
  if (search$whole || diff(ends) == 0) {
    return(as.list(tried[top, ]))
  }
  finite <- function(value) min(max(search$result(value), -1e300, na.rm = TRUE), 1e300)
  peak <- stats::optimize(finite, ends, maximum = TRUE, tol = 1e-8 * diff(ends))
  if (peak$objective > tried$result[top]) {
    list(value = peak$maximum, result = peak$objective)
  } else {
    as.list(tried[top, ])
  }
}
