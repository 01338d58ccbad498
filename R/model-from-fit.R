# How fits become parts of a model.

# The vital rate that a fit describes, if it is one.
fit_role <- function(fit) {
  switch(class(fit)[1],
    riverpop_growth_fit = ,
    riverpop_tag_growth_fit = "growth",
    riverpop_maturity_fit = "maturity",
    riverpop_weight_fit = "weight",
    riverpop_eggs_fit = "eggs"
  )
}

fit_source <- function(fit) {
  paste("fitted:", fit$title)
}

# A model takes the fit of one group. Anything else passes.
check_single_fit <- function(fit, arg) {
  if (is_a(fit, "grouped_fit")) {
    fail(
      "{.arg {arg}} must be the fit of one group, not of {length(fit$fits)} by {.field {fit$by}}.",
      i = "Take one out, as in {.code fit{group_code(fit)}}."
    )
  }
  invisible(fit)
}

fit_as_rate <- function(fit, arg) {
  check_single_fit(fit, arg)
  if (!identical(fit_role(fit), arg)) {
    fail(
      "{.arg {arg}} cannot be this fit ({fit$title}).",
      i = "See {.code ?vital_rates} for what it can be."
    )
  }
  warn_of_fit_units(fit, arg)
  values <- coef(fit)
  source <- fit_source(fit)
  if (is_a(fit, "tag_growth_fit")) {
    return(new_rate("von_bertalanffy", values, source = source))
  }
  switch(arg,
    # A yearly spread of this size settles to the fitted spread of length at age.
    growth = new_rate("von_bertalanffy", c(
      values[c("linf", "k")],
      sd = fit_sigma(fit) * sqrt(1 - exp(-2 * values[["k"]])), values["t0"]
    ), source = source),
    maturity = new_rate(
      "logistic", c(min = 0, max = held(values, "max") %||% 1, values[c("inflection", "slope")]),
      fit$scale,
      source = source
    ),
    weight = new_rate("power", values, source = source),
    eggs = new_rate(
      fit$form, c(if (fit$form == "logistic") c(min = 0), values), fit$scale,
      source = source
    )
  )
}

# A curve may be fitted in any unit, but a model reads it in mm, g and single eggs.
warn_of_fit_units <- function(fit, arg) {
  cures <- unit_conversions(fit)
  if (length(cures) > 0) {
    caution(
      "{.arg {arg}} was fitted to {.field {names(cures)}}, but a model works in mm, g, years and
       single eggs.",
      i = "Fit it again with {.code {cures}} in the formula.",
      class = "riverpop_unit_warning"
    )
  }
}

# What a model multiplies each coefficient of a fit by. A stock-recruit fit is a median,
# in the units of its data, and a model needs the mean, in single fish and kg.
model_factors <- function(fit) {
  if (!is_a(fit, "stock_recruit_fit")) {
    return(rep(1, length(coef(fit))))
  }
  sizes <- side_units(fit)
  c(a = mean_over_median(fit) * sizes[["y"]], b = 1) / sizes[["x"]]
}

# The `a` and `b` that a model takes from a stock-recruit fit, and their `source`.
stock_recruit_values <- function(fit) {
  values <- coef(fit) * model_factors(fit)
  converted <- unit_conversions(fit)
  tell(
    "The model takes the mean year class, which is {pretty_number(mean_over_median(fit), 3)} times
     the fitted median. {.code lognormal_years({signif(fit_sigma(fit), 2)})} gives {.fn pva} the
     spread about it.",
    i = if (length(converted) > 0) "It counts kg and single fish, so it uses {.code {converted}}."
  )
  c(as.list(values), source = paste0(fit_source(fit), ", as a mean"))
}

# The model parameter that each coefficient estimates, in this member.
fit_parameter_names <- function(fit, species = NULL) {
  terms <- names(coef(fit))
  if (is_a(fit, "catch_curve") || is_a(fit, "year_class_fit")) {
    constant <- identical(species$rates$survival$form, "constant")
    return(replace(terms, 2, if (constant) "survival.value" else "adult_survival"))
  }
  owner <- if (is_a(fit, "stock_recruit_fit")) "stock_recruit" else fit_role(fit)
  if (is.null(owner)) terms else paste0(owner, ".", terms)
}

# Whether a member's parameters mean what the fit's coefficients do.
has_curve_of <- function(species, fit) {
  alike <- function(a, b, fields) identical(unclass(a)[fields], unclass(b)[fields])
  if (is_a(fit, "stock_recruit_fit")) {
    return(alike(species$stock_recruit, fit, c("form", "spawners")))
  }
  role <- fit_role(fit)
  is.null(role) || alike(
    species$rates[[role]], suppressWarnings(fit_as_rate(fit, role), "riverpop_unit_warning"),
    c("form", "scale")
  )
}
