#' Fit vital rates
#'
#' Least-squares fits that need no starting values. Each goes straight into
#' [ipm()] or [leslie()], and answers to the [usual methods][fit_methods].
#'
#' | Function | Curve | Coefficients |
#' |---|---|---|
#' | `fit_growth()` | [von_bertalanffy()] length (mm) at age | `linf`, `k`, `t0` |
#' | `fit_weight()` | [power_curve()] of weight (g) on length (mm) | `a`, `b` |
#' | `fit_eggs()` | [logistic_curve()] from zero | `max`, `inflection`, `slope` |
#' | | or [linear_curve()] | `intercept`, `slope` |
#' | `fit_age0_survival()` | Exponential fall with density | `age0_survival`, `crowding.recruits` |
#'
#' Age-0 survival is `age0_survival * exp(-crowding.recruits * density)`.
#'
#' Each fit searches the whole range of its nonlinear coefficients, so it finds
#' the optimum if there is one. If there is none, as when growth never levels
#' off, the error says what to hold or bound. Rows with a missing value are left
#' out, with a message.
#'
#' @param formula The response and one predictor. Either may be an expression, as
#'   in `1000 * eggs ~ length` for eggs in thousands, or `survival / 100 ~ density`
#'   for percentages. Density is in thousands of age-0 fish.
#' @param data A table, such as one from [read_survey()].
#' @param weights A column of `data`, or a numeric vector: the number of fish that
#'   each row stands for. The default is the column `count`, if there is one. The
#'   result is the same as repeating the rows.
#' @param fixed,lower,upper Named numbers: coefficients to hold, or their bounds.
#'   One that is held, or ends on a bound, has no standard error.
#' @param error String: `"lognormal"` for least squares on log10 weight, the scale
#'   of its residuals and deviance too; `"normal"` for least squares on weight.
#' @param form String: `"logistic"` or `"linear"`.
#' @param scale String: `"log_length"`, `"length"` or `"weight"`. By default it is
#'   weight if the predictor is named so, and otherwise log length for the
#'   logistic curve and length for the line.
#' @param pad `TRUE` to pad the data as Peirce et al. (2023) did, which forces the
#'   curve to level off: zero eggs at each mm below the smallest fish, and the
#'   largest count at each mm from the largest fish up to `pad_to`. Standard
#'   errors count the padding as data; the bootstrap holds it fixed.
#' @param pad_to Number: the last padded length, mm.
#' @return A fit.
#' @examples
#' file <- system.file("extdata", "simulated_survey.csv", package = "riverpop")
#' fish <- read_survey(file)
#' growth <- fit_growth(length ~ age, fish)
#' growth
#' autoplot(growth)
#' fit_weight(weight ~ length, fish)
#' @export
fit_growth <- function(formula, data, weights = NULL, fixed = NULL, lower = NULL, upper = NULL) {
  frame <- fit_data(formula, data, rlang::enquo(weights), c("positive", "nonnegative"))
  fit_least_squares(without_plus_group(frame), "growth_fit", fixed, lower, upper, list(
    title = "Von Bertalanffy growth", terms = c(linf = "positive", k = "positive", t0 = "real"),
    labels = c(x = "Age (years)", y = "Length (mm)"),
    cure = "Bound or hold a coefficient, as in {.code upper = c(linf = )} with the
            largest plausible length, or {.code fixed = c(t0 = 0)}."
  ))
}

#' @rdname fit_growth
#' @export
fit_weight <- function(formula, data, error = "lognormal", weights = NULL,
                       fixed = NULL, lower = NULL, upper = NULL) {
  logged <- check_choice(error, c("lognormal", "normal")) == "lognormal"
  frame <- fit_data(formula, data, rlang::enquo(weights), c("positive", "positive"))
  fit_least_squares(frame, "weight_fit", fixed, lower, upper, list(
    title = paste0("Weight at length, with ", error, " error"),
    terms = c(a = "positive", b = "real"),
    labels = c(x = "Length (mm)", y = "Weight (g)"), logged = logged,
    cure = "Hold the exponent, as in {.code fixed = c(b = 3)}."
  ))
}

#' @rdname fit_growth
#' @export
fit_eggs <- function(formula, data, form = "logistic", scale = NULL, pad = FALSE, pad_to = 500,
                     weights = NULL, fixed = NULL, lower = NULL, upper = NULL) {
  logistic <- check_choice(form, c("logistic", "linear")) == "logistic"
  frame <- fit_data(formula, data, rlang::enquo(weights), c("nonnegative", "positive"))
  scales <- c(if (logistic) "log_length", "length", "weight")
  by_weight <- any(grepl("weight|mass|^wt?$", tolower(all.vars(formula[[3]]))))
  scale <- check_choice(scale %||% if (by_weight) "weight" else scales[1], scales, "scale")
  check_number(pad_to, "positive")
  if (check_flag(pad)) frame <- pad_eggs(frame, pad_to, scale)
  fit_least_squares(frame, "eggs_fit", fixed, lower, upper, list(
    title = paste("Eggs,", describe_rate(list(form = form, scale = scale))), form = form,
    scale = scale,
    terms = if (logistic) {
      c(max = "positive", inflection = "positive", slope = "real")
    } else {
      c(intercept = "real", slope = "real")
    },
    labels = c(x = if (scale == "weight") "Weight (g)" else "Length (mm)", y = "Eggs per female"),
    cure = "Hold or bound a coefficient, as in {.code upper = c(max = )}; or use
            {.code pad = TRUE} or {.code form = \"linear\"}."
  ))
}

pad_eggs <- function(frame, pad_to, scale) {
  if (scale == "weight") fail("{.arg pad} works in mm, so it needs a curve on length.")
  if (pad_to < max(frame$x) || pad_to > 1e4) {
    fail("{.arg pad_to} must be from the largest fish, {max(frame$x)} mm, to 10,000 mm.")
  }
  below <- seq_len(ceiling(min(frame$x)) - 1)
  above <- setdiff(seq_len(pad_to), seq_len(max(frame$x)))
  added <- length(below) + length(above)
  frame$padding <- rep(c(FALSE, TRUE), c(length(frame$x), added))
  frame$y <- c(frame$y, 0 * below, rep(max(frame$y), length(above)))
  frame$x <- c(frame$x, below, above)
  frame$weights <- c(frame$weights, rep(1, added))
  frame$data <- frame$data[c(seq_len(nrow(frame$data)), rep(NA, added)), ]
  frame$data$.padding <- frame$padding
  if (is.name(frame$formula[[3]])) frame$data[[as.character(frame$formula[[3]])]] <- frame$x
  frame
}

#' @rdname fit_growth
#' @export
fit_age0_survival <- function(formula, data, weights = NULL, fixed = NULL, lower = NULL,
                              upper = NULL) {
  frame <- fit_data(formula, data, rlang::enquo(weights), c("nonnegative", "nonnegative"))
  if (max(frame$y) > 1) {
    fail(
      "{.field {deparse1(formula[[2]])}} must be a share from 0 to 1, but reaches {max(frame$y)}.",
      i = "For percentages, write
           {.code {deparse1(formula[[2]])} / 100 ~ {deparse1(formula[[3]])}}."
    )
  }
  fit_least_squares(frame, "age0_fit", fixed, lower, upper, list(
    title = "Age-0 survival at density",
    terms = c(age0_survival = "positive", crowding.recruits = "real"),
    labels = c(x = measure_labels[["age0_density"]], y = measure_labels[["age0_survival"]]),
    cure = "Hold a coefficient, as in {.code fixed = c(age0_survival = 1)}."
  ))
}

# `spec` holds the fit's `title`, axis `labels`, the domain of each of its
# `terms`, and the `cure` for data with no optimum.
fit_least_squares <- function(frame, kind, fixed, lower, upper, spec) {
  constraints <- check_constraints(list(fixed = fixed, lower = lower, upper = upper), spec$terms)
  fit <- new_fit(c(frame, spec[names(spec) != "cure"], constraints), kind)
  free <- length(spec$terms) - length(fixed)
  if (length(unique(fit$x)) < free || sum(fit$weights) <= free) {
    fail(
      "{.arg data} has {count_of(sum(fit$weights), 'observation')} at
       {length(unique(fit$x))} value{?s} of {.field {deparse1(fit$formula[[3]])}}:
       too few to fit {free} coefficient{?s}.",
      i = "Add data, or hold some with {.arg fixed}."
    )
  }
  best <- solve_curve(fit, fit$weights)
  if (length(best$trouble) > 0) {
    fail(
      "There is no finite best fit: {best$trouble}.",
      i = spec$cure, class = "riverpop_no_optimum"
    )
  }
  bounded <- setdiff(best$held, names(fixed))
  if (length(bounded) > 0) tell("{.field {bounded}} ended on {?its/their} bound{?s}.")
  fit$coefficients <- best$coef
  fit$held <- best$held
  add_least_squares_errors(fit)
}

check_constraints <- function(constraints, terms) {
  constraints <- Map(function(values, arg) {
    values <- check_terms(values, names(terms), arg)
    # Positive coefficients are above 0 already.
    if (arg == "lower") values <- values[values != 0 | terms[names(values)] != "positive"]
    for (name in names(values)) {
      check_number(values[[name]], terms[[name]], paste0(arg, "[\"", name, "\"]"))
    }
    values
  }, constraints, names(constraints))
  check_bounds_order(constraints$lower, constraints$upper)
  constraints
}

check_bounds_order <- function(lower, upper) {
  both <- intersect(names(lower), names(upper))
  crossed <- both[lower[both] >= upper[both]]
  if (length(crossed) > 0) fail("{.arg lower} must be under {.arg upper} for {.field {crossed}}.")
}

# The optimum for the fit's data under any `weights`.
solve_curve <- function(fit, weights) {
  on_log <- is_a(fit, "weight_fit") || identical(fit$scale, "log_length")
  points <- distinct_points(if (on_log) log(fit$x) else fit$x, on_fit_scale(fit, fit$y), weights)
  solve_within(function(fixed) {
    # Growth is measured from its youngest age, unless t0 is held.
    fewest <- if (is_a(fit, "growth_fit") && !"t0" %in% names(fixed)) 2 else 1
    if (length(points$x) < max(length(fit$terms) - length(fixed), fewest)) {
      return(
        list(coef = fit$terms[0], sse = Inf, trouble = "the data have too few distinct values")
      )
    }
    best <- solve_held(fit, points, fixed)
    names(best$coef) <- names(fit$terms)
    best
  }, fit$fixed, fit$lower, fit$upper)
}

# Hands each curve to its solver, converting coefficients there and back.
solve_held <- function(fit, points, fixed) {
  given <- function(name, convert = identity) if (name %in% names(fixed)) convert(fixed[[name]])
  converted <- function(best, convert) replace(best, "coef", list(convert(best$coef)))
  if (is_a(fit, "growth_fit")) {
    solve_growth(points, fixed)
  } else if (is_a(fit, "age0_fit")) {
    best <- solve_exponential(points, given("age0_survival"), given("crowding.recruits", `-`))
    converted(best, function(p) p * c(1, -1))
  } else if (isTRUE(fit$logged)) {
    best <- solve_line(points, given("a", log10), given("b", function(b) b / log(10)))
    converted(best, function(p) c(10^p[1], p[2] * log(10)))
  } else if (is_a(fit, "weight_fit")) {
    solve_exponential(points, given("a"), given("b"))
  } else if (fit$form == "linear") {
    solve_line(points, given("intercept"), given("slope"))
  } else {
    to_x <- if (fit$scale == "log_length") log else identity
    from_x <- if (fit$scale == "log_length") exp else identity
    earlier <- unname(fit$coefficients)
    near <- if (!is.null(earlier)) c(to_x(earlier[2]), earlier[3])
    best <- solve_logistic(points, given("max"), given("inflection", to_x), given("slope"), near)
    converted(best, function(p) replace(p, 2, from_x(p[2])))
  }
}

# The scale on which a fit measures its errors.
on_fit_scale <- function(fit, y) {
  if (isTRUE(fit$logged)) log10(y) else y
}

fit_curve <- function(fit, x, coefficients = fit$coefficients) {
  p <- as.list(coefficients)
  switch(class(fit)[1],
    riverpop_growth_fit = length_at_age(p, x),
    riverpop_weight_fit = curve_values("power", "length", p, x),
    riverpop_age0_fit = p$age0_survival * exp(-p$crowding.recruits * x),
    riverpop_catch_curve = fit$first_catch * p$survival^(x - min(fit$x)),
    riverpop_age_key = key_mean_age(fit, x),
    if (fit$form == "linear") {
      p$intercept + p$slope * x
    } else {
      curve_values("logistic", fit$scale, c(p, min = 0), x)
    }
  )
}

add_least_squares_errors <- function(fit) {
  at <- function(coefficients) on_fit_scale(fit, fit_curve(fit, fit$x, coefficients))
  free <- setdiff(names(fit$terms), fit$held)
  fit$fitted <- fit_curve(fit, fit$x)
  fit$residuals <- on_fit_scale(fit, fit$y) - at(fit$coefficients)
  fit$deviance <- sum(fit$weights * fit$residuals^2)
  fit$nobs <- sum(fit$weights)
  fit$df <- fit$nobs - length(free)
  slopes <- vapply(free, function(name) {
    value <- fit$coefficients[[name]]
    step <- 1e-6 * max(abs(value), if (fit$terms[[name]] == "real") 1e-4)
    moved <- function(by) at(replace(fit$coefficients, name, value + by))
    sqrt(fit$weights) * (moved(step) - moved(-step)) / (2 * step)
  }, fit$x)
  fit$vcov <- matrix(
    0, length(fit$terms), length(fit$terms),
    dimnames = rep(list(names(fit$terms)), 2)
  )
  if (length(free) > 0) {
    inverse <- pseudo_inverse(matrix(slopes, length(fit$x)))
    fit$vcov[free, free] <- fit$deviance / fit$df * tcrossprod(inverse)
  }
  fit
}

# (J'J)^-1 J', with columns scaled first, as coefficients differ vastly in size.
# A direction that the data do not see gets a huge entry, not an error.
pseudo_inverse <- function(slopes) {
  size <- pmax(sqrt(colSums(slopes^2)), 1e-30)
  parts <- svd(slopes / rep(size, each = nrow(slopes)))
  parts$v %*% (t(parts$u) / pmax(parts$d, 1e-12)) / size
}
