#' Curves for growth, survival, weight, maturity and eggs
#'
#' A *vital rate* says how something about a fish depends on its length, weight or age.
#' Use these functions to give [ipm()], [leslie()] or [harvest()] a curve whose numbers you
#' know, as from a paper. To estimate one from data, see [fit_growth()].
#'
#' Each number becomes a parameter of the model, named after the rate that it serves:
#' `survival = logistic_curve(...)` gives `survival.min`, `survival.max`,
#' `survival.inflection` and `survival.slope`.
#'
#' | Curve | Value |
#' |---|---|
#' | `von_bertalanffy()` | Mean length a year after length z: `linf + (z - linf) * exp(-k)` |
#' | | Length at age t: `linf * (1 - exp(-k * (t - t0)))` |
#' | `logistic_curve()` | `min + (max - min) / (1 + exp(slope * (x - inflection)))` |
#' | | **A negative slope rises** |
#' | `power_curve()` | `a * x^b` |
#' | `dome_curve()` | `exp(-log(length / mode)^2 / (2 * spread^2))`: a gill net's selectivity |
#' | `linear_curve()` | `intercept + slope * x`, or 0 where that is negative |
#' | `normal_lengths()` | A normal distribution of lengths |
#'
#' Growth from [fit_series()] has one more term, `shrink`, for fish that are longer than `linf`.
#' At 1 they shrink towards `linf`, as the formula says. At 0 they keep their length, and at 0.5
#' they lose half as much as the formula says.
#'
#' @section Other kinds of rate:
#' A rate can also be one number (named `survival.value`, say), a fit from
#' [fit_growth()] or a similar function, or any vectorised function of your own. Each argument of
#' that function whose default is a number becomes a parameter too:
#' `survival = function(length, top = 0.6) ...` gives `survival.top`.
#'
#' The name of a function's first argument says what it gets. `weight` (or `wt`,
#' `w`, `mass`) gets weight in g, and `age` gets age in years, which only a
#' [leslie()] model knows. Any other name gets length in mm. Further arguments
#' with no default can ask for these too, as in `function(length, age)`. The function
#' sees one fish's measures only, and not the stock's biomass or the year.
#'
#' @section Parts that do not fit together:
#' A model works in mm, g and years. It checks its parts against each other, and warns if:
#'
#' * a grown fish is far too heavy or light for its length, as when lengths are in cm;
#' * fish stay under 100 mm, and yet grow under 20 mm a year at their fastest;
#' * most fish never reach the length at maturity, or the share mature falls as they grow;
#' * a length that you give, such as a limit, is far too small for the fish, as when it is in
#'   inches;
#' * a share or a standard deviation looks like a percentage, or a number or weight of fish looks
#'   like a share;
#' * recruits are longer than `linf`;
#' * a plus group stops fish growing so early that over 5% of the biomass is lost;
#' * a stock-recruit curve implies that, at low density, each recruit produces over 500 recruits
#'   in its life, or under 0.1.
#'
#' If your fish really is like that, silence these with
#' `suppressWarnings(..., classes = "riverpop_implausible_warning")`.
#'
#' @param linf Number: asymptotic length, mm.
#' @param k Number: growth coefficient, per year.
#' @param sd Number: standard deviation of length, mm. For growth it is the
#'   spread after one year among fish of one length, which only [ipm()] needs.
#' @param t0 Number: age at length zero, years. [leslie()] uses it. [ipm()] uses it only to find
#'   the length at age 1, when `recruit_length` is left out.
#' @param min,max Numbers: the curve's two levels.
#' @param inflection Number: the length, weight or age at which the curve is half-way between
#'   them.
#' @param slope Number. For a line, the change for each unit of x. For a logistic curve, its
#'   steepness: negative for a curve that rises with x, and positive for one that falls.
#' @param scale String: what x is. `"length"`, `"weight"`, `"age"`, or for the
#'   logistic curve `"log_length"`, which takes the natural logarithm of both length and
#'   `inflection`.
#' @param a,b Numbers: multiplier and exponent.
#' @param intercept Number: the line's value at x = 0.
#' @param mode Number: the length that is caught best, mm.
#' @param spread Number: the width of the dome, as a standard deviation of log length.
#' @param mean Number: mean length, mm.
#' @return A vital rate, to pass to a model.
#' @references
#' Fabens (1965). Properties and fitting of the von Bertalanffy growth curve. *Growth* 29:265-289.
#'
#' von Bertalanffy (1938). A quantitative theory of organic growth. *Human Biology* 10:181-213.
#' @examples
#' logistic_curve(max = 0.6, inflection = 120, slope = -0.05)
#' @name vital_rates
NULL

#' @rdname vital_rates
#' @export
von_bertalanffy <- function(linf, k, sd = NULL, t0 = 0) {
  new_rate("von_bertalanffy", c(
    linf = check_number(linf, "positive"),
    k = check_number(k, "positive"),
    sd = if (!is.null(sd)) check_number(sd, "positive"),
    t0 = check_number(t0)
  ))
}

#' @rdname vital_rates
#' @export
logistic_curve <- function(max = 1, inflection, slope, min = 0,
                           scale = "length") {
  new_rate("logistic", c(
    min = check_number(min, "nonnegative"),
    max = check_number(max, "nonnegative"),
    inflection = check_number(inflection, "positive"),
    slope = check_number(slope)
  ), check_choice(scale, c("length", "log_length", "weight", "age")))
}

#' @rdname vital_rates
#' @export
power_curve <- function(a, b, scale = "length") {
  new_rate(
    "power", c(a = check_number(a, "positive"), b = check_number(b)),
    check_choice(scale, c("length", "weight", "age"))
  )
}

#' @rdname vital_rates
#' @export
linear_curve <- function(intercept, slope, scale = "length") {
  new_rate(
    "linear",
    c(intercept = check_number(intercept), slope = check_number(slope)),
    check_choice(scale, c("length", "weight", "age"))
  )
}

#' @rdname vital_rates
#' @export
dome_curve <- function(mode, spread) {
  new_rate(
    "dome", c(mode = check_number(mode, "positive"), spread = check_number(spread, "positive"))
  )
}

#' @rdname vital_rates
#' @export
normal_lengths <- function(mean, sd) {
  new_rate("normal", c(
    mean = check_number(mean, "positive"), sd = check_number(sd, "positive")
  ))
}

# A rate names its form, and holds no function of ours, so that saved models
# keep working when the code changes.
new_rate <- function(form, values, scale = "length", fn = NULL,
                     source = "user") {
  new_object(
    list(form = form, values = values, scale = scale, fn = fn, source = source),
    "rate"
  )
}

#' @export
print.riverpop_rate <- function(x, ...) {
  say(
    "Vital rate: ", describe_rate(x), ", ",
    paste(names(x$values), "=", pretty_number(x$values), collapse = ", ")
  )
  invisible(x)
}

# Turns whatever the user gave for `role` into a rate.
as_rate <- function(x, role, arg = role) {
  check_given(x, arg)
  rate <- if (is_a(x, "rate")) {
    x
  } else if (is_a(x, "fit")) {
    fit_as_rate(x, arg)
  } else if (is.function(x)) {
    warn_if_not_of_fish(x, arg)
    new_rate("custom", numeric_defaults(x), argument_scales(x)[[1]], x)
  } else if (is.numeric(x)) {
    value <- check_number(x, "nonnegative", arg)
    new_rate("constant", c(value = value), source = source_of(x))
  } else {
    fail(
      "{.arg {arg}} must be a curve, a fit, a function or a number,
       not {describe(x)}.",
      i = "See {.code ?vital_rates}."
    )
  }
  owner <- c(von_bertalanffy = "growth", normal = "recruit_length")[rate$form]
  if (!is.na(owner) && owner != role) {
    fail("{.arg {arg}} cannot be {describe_rate(rate)}: that is for {.arg {owner}}.")
  }
  if ("weight" %in% rate_scales(rate) && role %in% c("weight", "growth")) {
    fail("{.arg {arg}} must be a curve on length, not on weight.")
  }
  rate
}

# The first argument gets length unless it is named for weight or age, whatever else
# its name asks for.
warn_if_not_of_fish <- function(fn, arg) {
  first <- names(formals(args(fn)))[1]
  if (isTRUE(grepl("^(biomass|density|abundance|year|temp|ssb|spawners)", tolower(first)))) {
    caution(
      "The function given for {.arg {arg}} gets the length of each fish as {.arg {first}}.",
      i = "A vital rate knows only the length, weight and age of one fish. See
           {.code ?vital_rates}."
    )
  }
}

source_of <- function(number) {
  attr(number, "source") %||% "user"
}

# What a user's function asks for, by argument: its first, and any others that
# have no default and name a measure of the fish.
argument_scales <- function(fn) {
  arguments <- as.list(formals(args(fn)))
  patterns <- c(weight = "weights?|wt|w|mass", age = "ages?", length = "lengths?")
  scales <- vapply(names(arguments), function(name) {
    named <- vapply(paste0("^(", patterns, ")($|[._])"), grepl, NA, name, ignore.case = TRUE)
    names(patterns)[named][1]
  }, "")
  asked <- !is.na(scales) & vapply(arguments, rlang::is_missing, NA)
  c(if (is.na(scales[1])) "length" else scales[[1]], scales[-1][asked[-1]])
}

rate_scales <- function(rate) {
  c(rate$scale, if (!is.null(rate$fn)) argument_scales(rate$fn)[-1])
}

# The arguments after the first whose default is written as a number.
numeric_defaults <- function(fn) {
  defaults <- as.list(formals(fn))[-1]
  is_number <- vapply(defaults, function(default) {
    !rlang::is_missing(default) && length(all.vars(default)) == 0 &&
      all(all.names(default) %in% c("-", "+", "*", "/", "^", "(")) &&
      rlang::is_bare_numeric(eval(default, baseenv()), 1) &&
      is.finite(eval(default, baseenv()))
  }, NA)
  vapply(defaults[is_number], eval, 0, baseenv())
}

# What each role measures: its unit, and the values that it may take.
rate_level <- function(role) {
  switch(role,
    growth = c("mm", "nonnegative"),
    growth_sd = c("mm", "positive"),
    weight = c("g", "nonnegative"),
    eggs = c("eggs", "nonnegative"),
    recruit_length = c("relative density", "nonnegative"),
    c("probability", "probability")
  )
}

# The rows that a rate adds to its model's parameter table.
rate_parameters <- function(rate, role) {
  level <- rate_level(role)
  x <- switch(rate$scale,
    weight = "g",
    age = "years",
    "mm"
  )
  per_x <- paste("per", if (rate$scale == "log_length") "log mm" else sub("s$", "", x))
  kinds <- switch(rate$form,
    custom = list(),
    linear = list(
      intercept = c(level[1], "real"), slope = c(paste(level[1], per_x), "real")
    ),
    list(
      linf = c("mm", "positive"), k = c("per year", "positive"),
      t0 = c("years", "real"), shrink = c("share", "probability"),
      mean = c("mm", "positive"), mode = c("mm", "positive"), spread = c("log mm", "positive"),
      sd = c("mm", "positive"), min = level, max = level, value = level,
      inflection = c(x, "positive"), slope = c(per_x, "real"),
      a = c(paste0(level[1], " per ", x, "^b"), "positive")
    )
  )
  lapply(names(rate$values), function(term) {
    kind <- kinds[[term]] %||% c("", "real")
    parameter(c(role, term), rate$values[[term]], kind[1], kind[2], rate$source)
  })
}

# What a model keeps of a rate. The values live in its parameter table alone.
rate_structure <- function(rate) {
  list(
    form = rate$form, terms = names(rate$values), scale = rate$scale, fn = rate$fn
  )
}
