# Fits again, from the arguments that a fit keeps as its `input`.

#' @rdname fit_comparisons
#' @export
update.riverpop_fit <- function(object, ...) {
  input <- check_format(object)[["input"]] %||% recovered_input(object)
  changes <- rlang::enquos(...)
  if (is.null(input$values$data) && !"data" %in% names(changes)) {
    fail(
      "This group's fit rests on the other groups too.",
      i = "Update the grouped fit, or give {.arg data}."
    )
  }
  # Not an argument of its own, as `form = ` would match that in part.
  is_formula <- rlang::names2(changes) %in% c("", "formula", "formula.")
  for (change in changes[is_formula]) {
    input$values$formula <- new_formula_from(object$formula, rlang::eval_tidy(change))
  }
  changes <- changes[!is_formula]
  if ("by" %in% names(changes) && rlang::quo_is_null(changes$by)) input$values$shared <- NULL
  fit_again(input, changes)
}

new_formula_from <- function(old, new) {
  if (!inherits(new, "formula")) {
    fail(
      "An unnamed change must be a formula, not {describe(new)}.",
      i = "Name any other change, as in {.code update(fit, data = fish)}."
    )
  }
  side <- function(term, was) do.call(substitute, list(term, list(. = was)))
  rlang::new_formula(
    side(rlang::f_lhs(new) %||% quote(.), old[[2]]), side(rlang::f_rhs(new), old[[3]]),
    environment(new)
  )
}

# `changes` are quosures.
fit_again <- function(input, changes) {
  if (length(changes) > 0) {
    if (!rlang::is_named(changes)) fail("Name every change in {.arg ...}.")
    check_choices(names(changes), names(formals(get(input$verb, mode = "function"))), "...")
  }
  values <- input$values
  quoted <- c(input$quoted, if (!is.null(values$by)) values["by"])
  is_quoted <- names(changes) %in% c(names(input$quoted), "by")
  quoted[names(changes)[is_quoted]] <- as.list(changes)[is_quoted]
  values[names(changes)[!is_quoted]] <- lapply(changes[!is_quoted], rlang::eval_tidy)
  values$by <- NULL
  # Values go by name, so that no traceback has to print a table.
  call <- as.call(c(as.name(input$verb), lapply(setNames(nm = names(values)), as.name), quoted))
  eval(call, list2env(values, parent = environment()))
}

# Fits saved by version 0.1.0 have no `input`, but their fields tell most of it.
recovered_input <- function(fit) {
  real <- !(fit$padding %||% logical(length(fit$x)))
  values <- list(formula = fit$formula, data = fit$data[real, ])
  curve <- c(values, lapply(fit[intersect(c("fixed", "lower", "upper"), names(fit))], function(x) {
    if (length(x) > 0) x
  }))
  counted <- isTRUE(all(fit$weights[real] == (values$data[["count"]] %||% 1)))
  input <- function(verb, values, weights = if (!counted) fit$weights[real]) {
    list(verb = verb, values = values, quoted = list(weights = weights))
  }
  switch(sub("riverpop_", "", class(fit)[1]),
    growth_fit = input("fit_growth", curve),
    age0_fit = input("fit_age0_survival", curve),
    weight_fit = input("fit_weight", c(curve, error = if (fit$logged) "lognormal" else "normal")),
    eggs_fit = input(
      "fit_eggs", c(curve, fit[c("form", "scale")], pad = !all(real), pad_to = max(fit$x))
    ),
    age_key = input("age_length_key", c(values, width = diff(fit$edges[1:2]))),
    catch_curve = input("fit_catch_curve", list(
      formula = rlang::new_formula(quote(catch), quote(age), baseenv()), data = fit$all_ages,
      ages = fit$x, method = fit$method
    ), NULL),
    fail("This fit ({fit$title}) cannot be updated. Make it anew.")
  )
}
