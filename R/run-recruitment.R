#' Good and bad years for recruitment
#'
#' Year classes vary far more than the number of spawners explains. These functions tell
#' [pva()] how much. Each year the model's recruits are multiplied by a random number, drawn
#' separately for each species.
#'
#' * `lognormal_years()` is the usual choice. Most years are below average, and a few far above
#'   it. The multiplier averages 1. [fit_year_classes()] estimates its `sd` and `autocorrelation`
#'   from ages.
#' * `observed_years()` draws from your own series of catch rates (CPUE) of young fish, scaled
#'   to average 1. Sampling error in that series counts as real variation.
#' * `strong_years()` is the pattern of Kill (2013). On average one year in `every` is strong,
#'   with a multiplier anywhere from 1 to `ceiling`. In the others it is anywhere from 0 to 1.
#'   **It does not average 1**, so it changes the population's trend as well as its ups and
#'   downs. A lower ceiling therefore means more risk, though recruitment is steadier.
#'   [summary()][summary.riverpop_pva] gives the average as `mean_multiplier`.
#'
#' Age-0 survival times the multiplier may exceed 1, since a good year can also mean that more
#' eggs hatch.
#'
#' @param every Numbers, 1 or more: the mean number of years between strong classes. Give
#'   several, and [pva()] tries each.
#' @param ceiling Number, 1 or more: the largest multiplier. The default is the
#'   model's own, from [leslie()]. [strong_year_ceiling()] estimates it from catch rates.
#' @param sd Number: the standard deviation of the multiplier's natural logarithm. At 0.8, one
#'   year class in ten is more than twice the average, and one in ten about a quarter of it or
#'   less.
#' @param autocorrelation Number between -1 and 1: the correlation of that logarithm between
#'   one year and the next. Above 0, good and bad years come in runs.
#'
#'   For a community, `ceiling`, `sd` and `autocorrelation` can be vectors named
#'   by species.
#' @param index Numbers: the catch rate of one young age in each of three or more
#'   years, zeros included. Or a result of [cpue()] with one row for each year.
#' @return A recruitment pattern, for [pva()].
#' @references
#' Kill (2013). A population model for walleye in Nebraska irrigation reservoirs. M.S. thesis,
#' University of Nebraska.
#' @examples
#' strong_years(every = 3:10)
#' lognormal_years(sd = 0.8, autocorrelation = 0.3)
#' observed_years(c(0.4, 0, 6.1, 0.9, 0.2, 1.3, 0.1, 3.5))
#' @export
strong_years <- function(every, ceiling = NULL) {
  every <- check_numbers(every, "multiplier")
  new_object(list(
    kind = "strong", every = if (length(every) > 1) sort(unique(every)) else every,
    ceiling = if (!is.null(ceiling)) check_by_species(ceiling, "multiplier")
  ), "recruitment")
}

#' @rdname strong_years
#' @export
lognormal_years <- function(sd, autocorrelation = 0) {
  sd <- check_by_species(sd, "nonnegative")
  doubt_unit("sd", max(sd), "log scale")
  new_object(list(
    kind = "lognormal", every = NA_real_, sd = sd,
    autocorrelation = check_by_species(autocorrelation, "correlation")
  ), "recruitment")
}

#' @rdname strong_years
#' @export
observed_years <- function(index) {
  rates <- yearly_catch_rates(index, "index")
  new_object(list(kind = "observed", every = NA_real_, index = rates / mean(rates)), "recruitment")
}

check_by_species <- function(x, kind, arg = caller_arg(x)) {
  check_given(x, arg)
  if (length(x) > 1 && rlang::is_named(x)) {
    return(setNames(check_numbers(x, kind, arg), names(x)))
  }
  check_number(x, kind, arg)
}

show_by_species <- function(values) {
  paste(trimws(paste(names(values), pretty_number(values))), collapse = ", ")
}

for_species <- function(x, species, otherwise = NULL) {
  if (length(x) > 1) x[[species]] else x %||% otherwise
}

check_named_by_species <- function(pattern, fields, model) {
  for (name in fields) {
    given <- names(.subset2(pattern, name))
    if (!is.null(given) && !all(model_species(model) %in% given)) {
      fail("{.arg {name}} must be one number, or be named {.val {model_species(model)}}.")
    }
  }
}

describe_recruitment <- function(x) {
  show <- show_by_species
  if (x$kind == "observed") {
    return(paste("recruitment drawn from", length(x$index), "observed years"))
  }
  if (x$kind == "lognormal") {
    return(
      paste0("lognormal years, sd ", show(x$sd), ", autocorrelation ", show(x$autocorrelation))
    )
  }
  paste0(
    "a strong year every ", show(x$every), " years",
    if (!is.null(x$ceiling)) paste0("; ceiling ", show(x$ceiling))
  )
}

#' @export
print.riverpop_recruitment <- function(x, ...) {
  say("Recruitment: ", describe_recruitment(x))
  invisible(x)
}

# Fills in what the pattern takes from the model.
complete_recruitment <- function(recruitment, model) {
  check_object(recruitment, "recruitment", "strong_years(), lognormal_years() or observed_years()")
  if (recruitment$kind != "strong") {
    check_stocking(model)
  } else if (is.null(recruitment$ceiling)) {
    own <- model$parameters$value[model$parameters$unit == "times age-0 survival"]
    if (length(own) < length(model$species)) {
      fail("{.arg model} has no ceiling of its own: give {.fn strong_years} a {.arg ceiling}.")
    }
    if (length(own) == 1) recruitment$ceiling <- own[[1]]
  }
  check_named_by_species(recruitment, c("ceiling", "sd", "autocorrelation"), model)
  recruitment
}

# The mean of the multiplier of strong years, over the pools if there is no `pool`.
mean_multiplier <- function(result, every, species, pool = NULL) {
  model <- result$model
  keys <- member_keys(model, species, if (isTRUE(pool %in% model$pools)) pool else model$pools)
  own <- model_values(model)[paste0(vapply(model$species[keys], `[[`, "", "prefix"), "ceiling")]
  0.5 + mean(for_species(result$recruitment$ceiling, species, unlist(own))) / every / 2
}

noise_inputs <- function(recruitment, every, species) {
  list(
    kind = match(recruitment$kind, c("none", "strong", "lognormal", "observed")),
    every = if (is.na(every)) 1 else every, sd = for_species(recruitment$sd, species, 0),
    autocorrelation = for_species(recruitment$autocorrelation, species, 0),
    observed = recruitment$index
  )
}
