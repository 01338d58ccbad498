# How fits become parts of a model.

# The vital rate that a fit describes, if it is one.
fit_role <- function(fit) {
  switch(class(fit)[1],
    riverpop_growth_fit = "growth",
    riverpop_weight_fit = "weight",
    riverpop_eggs_fit = "eggs"
  )
}

fit_source <- function(fit) {
  paste("fitted:", fit$title)
}

fit_as_rate <- function(fit, arg) {
  if (!identical(fit_role(fit), arg)) {
    fail(
      "{.arg {arg}} cannot be this fit ({fit$title}).",
      i = "See {.code ?vital_rates} for what it can be."
    )
  }
  values <- coef(fit)
  source <- fit_source(fit)
  switch(arg,
    # A yearly spread of this size settles to the fitted spread of length at age.
    growth = new_rate("von_bertalanffy", c(
      values[c("linf", "k")],
      sd = glance(fit)$sigma * sqrt(1 - exp(-2 * values[["k"]])), values["t0"]
    ), source = source),
    weight = new_rate("power", values, source = source),
    eggs = new_rate(
      fit$form, c(if (fit$form == "logistic") c(min = 0), values), fit$scale,
      source = source
    )
  )
}

# The model parameter that each coefficient estimates.
fit_parameter_names <- function(fit) {
  terms <- names(coef(fit))
  if (is_a(fit, "catch_curve")) {
    return(c("", "adult_survival"))
  }
  if (is.null(fit_role(fit))) terms else paste0(fit_role(fit), ".", terms)
}
