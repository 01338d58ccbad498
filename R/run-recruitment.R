#' Patterns of chance recruitment
#'
#' Say how age-0 survival varies from year to year in [pva()]. Each year it is
#' multiplied by a random number, drawn apart for each species.
#'
#' * `strong_years()`: a year is strong with probability `1 / every`. The
#'   multiplier is then uniform from 1 to `ceiling`, and otherwise uniform from
#'   0 to 1 (Kill 2013).
#' * `lognormal_years()`: the multiplier is lognormal with mean 1. Its logarithm
#'   follows a stationary first-order autoregression.
#'
#' The product is not capped at 1, because in an [ipm()] the chance may equally
#' stand for the number of eggs that hatch.
#'
#' @param every Numbers, 1 or more: mean years between strong classes. [pva()]
#'   runs each.
#' @param ceiling Number, 1 or more: the largest multiplier. The default is the
#'   model's own, from [leslie()]. See also [strong_year_ceiling()].
#' @param sd Number: standard deviation of the multiplier's logarithm.
#' @param autocorrelation Number between -1 and 1: the correlation of that
#'   logarithm between one year and the next.
#'
#'   For a community, `ceiling`, `sd` and `autocorrelation` can be vectors named
#'   by species.
#' @return A recruitment pattern, for [pva()].
#' @examples
#' strong_years(every = 3:10)
#' lognormal_years(sd = 0.8, autocorrelation = 0.3)
#' @export
strong_years <- function(every, ceiling = NULL) {
  new_object(list(
    kind = "strong", every = sort(unique(check_numbers(every, "multiplier"))),
    ceiling = if (!is.null(ceiling)) check_by_species(ceiling, "multiplier")
  ), "recruitment")
}

#' @rdname strong_years
#' @export
lognormal_years <- function(sd, autocorrelation = 0) {
  new_object(list(
    kind = "lognormal", every = NA_real_, sd = check_by_species(sd, "nonnegative"),
    autocorrelation = check_by_species(autocorrelation, "correlation")
  ), "recruitment")
}

check_by_species <- function(x, kind, arg = caller_arg(x)) {
  check_given(x, arg)
  if (length(x) > 1 && rlang::is_named(x)) {
    return(setNames(check_numbers(x, kind, arg), names(x)))
  }
  check_number(x, kind, arg)
}

describe_recruitment <- function(x) {
  show <- function(values) {
    paste(trimws(paste(names(values), pretty_number(values))), collapse = ", ")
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
  check_object(recruitment, "recruitment", "strong_years() or lognormal_years()")
  if (recruitment$kind == "lognormal") {
    check_stocking(model)
  } else {
    recruitment$ceiling <- recruitment$ceiling %||% model_values(model)[["ceiling"]] %||%
      fail("{.arg model} has no ceiling of its own: give {.fn strong_years} a {.arg ceiling}.")
  }
  for (name in c("ceiling", "sd", "autocorrelation")) {
    given <- names(recruitment[[name]])
    if (!is.null(given) && !setequal(given, names(model$species))) {
      fail("{.arg {name}} must be one number, or be named {.val {names(model$species)}}.")
    }
  }
  recruitment
}

noise_inputs <- function(recruitment, every, species) {
  own <- function(x, otherwise) if (length(x) > 1) x[[species]] else x %||% otherwise
  list(
    kind = match(recruitment$kind, c("none", "strong", "lognormal")),
    every = if (is.na(every)) 1 else every, ceiling = own(recruitment$ceiling, 1),
    sd = own(recruitment$sd, 0), autocorrelation = own(recruitment$autocorrelation, 0)
  )
}
