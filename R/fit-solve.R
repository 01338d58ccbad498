# From the rows of a fit to its coefficients, for every kind of curve.

# `spec` holds the fit's `title`, axis `labels`, the domain of each of its
# `terms`, and the `cure` for data with no optimum. `prepare` may change the rows
# of each group.
fit_curves <- function(frame, kind, spec, prepare = identity) {
  constraints <- check_constraints(frame$input$values[c("fixed", "lower", "upper")], spec$terms)
  warn_if_not_counts(frame)
  shared <- check_shared(frame, spec$terms, constraints$fixed)
  fields <- c(Filter(Negate(is.null), spec[names(spec) != "cure"]), constraints)
  unsolved <- function(rows) check_enough(new_fit(c(prepare(rows), fields), kind), shared)
  if (length(shared) > 0) {
    return(fit_shared(frame, unsolved, shared, spec$cure))
  }
  fit_groups(frame, function(rows) {
    fit <- unsolved(rows)
    best <- solve_curve(fit, fit$weights)
    if (length(best$trouble) > 0) no_optimum(best$trouble, spec$cure)
    tell_of_bounds(setdiff(best$held, names(fit$fixed)))
    warn_if_doubtful(add_errors(with_solution(fit, best)))
  })
}

check_enough <- function(fit, shared) {
  free <- length(setdiff(curve_terms(fit), c(names(fit$fixed), shared)))
  values <- length(unique(fit$x))
  # With shared coefficients, other groups can supply the measure of error.
  if (values < free || count_fish(fit) <= free - (length(shared) > 0)) {
    fail(
      "{.arg data} has {count_of(count_fish(fit), 'observation')} at
       {values} value{?s} of {.field {deparse1(fit$formula[[3]])}}:
       too few to fit {free} coefficient{?s}.",
      i = "Add data, or hold some with {.arg fixed}."
    )
  }
  fit
}

# The coefficients that shape the curve, as against its spread.
curve_terms <- function(fit) {
  setdiff(names(fit$terms), "sd")
}

count_fish <- function(fit) {
  sum(fit$strata$fish %||% fit$weights)
}

no_optimum <- function(trouble, cure) {
  fail("There is no finite best fit: {trouble}.", i = cure, class = "riverpop_no_optimum")
}

tell_of_bounds <- function(bounded) {
  if (length(bounded) > 0) tell("{.field {bounded}} ended on {?its/their} bound{?s}.")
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
  shares <- setdiff(names(terms)[terms == "probability"], names(constraints$upper))
  constraints$upper[shares] <- 1
  check_bounds_order(constraints$lower, constraints$upper)
  constraints
}

check_bounds_order <- function(lower, upper) {
  both <- intersect(names(lower), names(upper))
  crossed <- both[lower[both] >= upper[both]]
  if (length(crossed) > 0) fail("{.arg lower} must be under {.arg upper} for {.field {crossed}}.")
}

# The optimum for the fit's data under any `weights`. Its `sse` is whatever that
# kind of fit minimises.
solve_curve <- function(fit, weights, fixed = fit$fixed, kind = class(fit)[1]) {
  force(kind)
  fit <- unclass(fit)
  points <- if (kind == "riverpop_tag_growth_fit") {
    take_rows(list(x = fit$x, y = fit$y, w = weights, years = fit$years), weights > 0)
  } else {
    distinct_points(fit$distinct %||% solver_values(fit, kind), on_fit_scale(fit, fit$y), weights)
  }
  solve_within(function(fixed) {
    if (length(points$x) < max(length(fit$terms) - length(fixed), 1)) {
      return(list(coef = numeric(), sse = Inf, trouble = "the data have too few distinct values"))
    }
    best <- solve_held(fit, kind, points, fixed)
    names(best$coef) <- names(fit$terms)
    best
  }, fixed, fit$lower, fit$upper)
}

solver_values <- function(fit, kind = class(fit)[1]) {
  on_log <- kind == "riverpop_weight_fit" || identical(fit$scale, "log_length")
  distinct_values(if (on_log) log(fit$x) else fit$x)
}

# Hands each curve to its solver, converting coefficients there and back.
solve_held <- function(fit, kind, points, fixed) {
  given <- function(name, convert = identity) if (name %in% names(fixed)) convert(fixed[[name]])
  converted <- function(best, convert) replace(best, "coef", list(convert(best$coef)))
  switch(kind,
    riverpop_growth_fit = solve_growth(points, fixed),
    riverpop_tag_growth_fit = solve_tag_growth(points, fixed, error_inflation(fit)),
    riverpop_maturity_fit = if ("max" %in% names(fit$terms)) {
      solve_plateau(points, given("inflection"), given("slope"), given("max"))
    } else {
      solve_maturity(points, given("inflection"), given("slope"))
    },
    riverpop_stock_recruit_fit = solve_stock_recruit(points, fit$form, given("a", log), given("b")),
    riverpop_age0_fit = converted(
      solve_exponential(points, given("age0_survival"), given("crowding.recruits", `-`)),
      function(p) p * c(1, -1)
    ),
    riverpop_weight_fit = if (fit$logged) {
      best <- solve_line(points, given("a", log10), given("b", function(b) b / log(10)))
      converted(best, function(p) c(10^p[1], p[2] * log(10)))
    } else {
      solve_exponential(points, given("a"), given("b"))
    },
    riverpop_eggs_fit = if (fit$form == "linear") {
      solve_line(points, given("intercept"), given("slope"))
    } else {
      to_x <- if (fit$scale == "log_length") log else identity
      from_x <- if (fit$scale == "log_length") exp else identity
      earlier <- unname(fit$coefficients)
      near <- if (!is.null(earlier)) c(to_x(earlier[2]), earlier[3])
      best <- solve_logistic(points, given("max"), given("inflection", to_x), given("slope"), near)
      converted(best, function(p) replace(p, 2, from_x(p[2])))
    }
  )
}

# The scale on which a fit measures its errors. `logged` means base 10, unless
# the fit has another `log_base`.
on_fit_scale <- function(fit, y) {
  if (isTRUE(fit$logged)) log(y, fit$log_base %||% 10) else y
}

fit_curve <- function(fit, x, coefficients = fit$coefficients) {
  p <- as.list(coefficients)
  switch(class(fit)[1],
    riverpop_growth_fit = length_at_age(p, x),
    riverpop_tag_growth_fit = p$linf + (x - p$linf) * exp(-p$k * fit$years),
    riverpop_weight_fit = curve_values("power", "length", p, x),
    riverpop_age0_fit = p$age0_survival * exp(-p$crowding.recruits * x),
    riverpop_maturity_fit = (p$max %||% 1) * stats::plogis(p$slope * (p$inflection - x)),
    riverpop_stock_recruit_fit = {
      p$a * x * if (fit$form == "ricker") exp(-p$b * x) else 1 / pmax(1 + p$b * x, 0)
    },
    riverpop_catch_curve = fit$first_catch * p$survival^(x - min(fit$x)),
    riverpop_age_key = key_mean_age(fit, x),
    if (fit$form == "linear") {
      p$intercept + p$slope * x
    } else {
      curve_values("logistic", fit$scale, c(p, min = 0), x)
    }
  )
}
