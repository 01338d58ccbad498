# Takes the variables of a fit out of a formula and a table.

# Returns `x`, `y`, `weights` and `data` for the usable rows. `kinds` gives the
# domains of y and x. A missing y is allowed if `keep_missing_y`.
fit_data <- function(formula, data, weights, kinds, keep_missing_y = FALSE) {
  check_formula(formula)
  check_table(data)
  y <- formula_side(formula, 2, data, kinds[1])
  x <- formula_side(formula, 3, data, kinds[2])
  weights <- row_weights(weights, formula, data)
  complete <- !is.na(x) & (keep_missing_y | !is.na(y))
  if (!any(complete & weights > 0)) {
    fail(
      "No row of {.arg data} has both {.field {deparse1(formula[[2]])}} and
       {.field {deparse1(formula[[3]])}}."
    )
  }
  if (!all(complete)) {
    tell(
      "Left out {count_of(sum(!complete), 'row')} with a missing value;
       {pretty_number(sum(complete))} remain."
    )
  }
  species <- unique(data[["species"]][complete])
  if (length(species) > 1) {
    caution(
      "{.arg data} mixes {length(species)} species ({.val {species}}), and all are fitted as one."
    )
  }
  rows <- which(complete & weights > 0)
  list(
    formula = formula, x = x[rows], y = y[rows], weights = weights[rows],
    data = plain_table(data)[rows, ]
  )
}

check_formula <- function(formula) {
  check_given(formula, "formula")
  if (!inherits(formula, "formula") || length(formula) != 3 ||
    rlang::is_call(formula[[3]], "+") && length(all.vars(formula[[3]])) > 1) {
    fail("{.arg formula} must have one variable on each side, as in {.code length ~ age}.")
  }
}

formula_side <- function(formula, side, data, kind, arg = "data") {
  term <- formula[[side]]
  for (name in setdiff(all.vars(term), names(data))) {
    if (!is.numeric(get0(name, environment(formula)))) {
      fail("{.arg {arg}} has no column {.field {name}}.", suggest(name, names(data)))
    }
  }
  values <- eval(term, data, environment(formula))
  if (length(values) != nrow(data)) {
    fail("{.code {deparse1(term)}} must have one value for each row of {.arg {arg}}.")
  }
  if (is.logical(values) && all(is.na(values))) values <- as.double(values)
  check_numbers(
    unclass(if (is.numeric(values)) values else format(values)), kind, deparse1(term), "row", TRUE
  )
}

# `weights` is a quosure. By default a column `count` says how many fish a row is.
row_weights <- function(weights, formula, data) {
  values <- tryCatch(rlang::eval_tidy(weights, data), error = function(error) {
    fail("{.arg weights} must be a column of {.arg data}, or a vector.", parent = error)
  })
  arg <- "weights"
  if (is.null(values) && !"count" %in% all.vars(formula)) {
    values <- data[["count"]]
    arg <- "data$count"
  }
  if (rlang::is_string(values) && values %in% names(data)) values <- data[[values]]
  values <- check_numbers(values %||% 1, "nonnegative", arg, "row")
  if (!length(values) %in% c(1, nrow(data))) {
    fail(
      "{.arg weights} must have a value for each of the {nrow(data)} rows, not {length(values)}."
    )
  }
  rep_len(values, nrow(data))
}

# A plus group's true ages are unknown, so it would bend a curve on age.
without_plus_group <- function(frame) {
  plus <- frame$data[["plus_group"]] %in% TRUE
  if (any(plus) && !all(plus)) {
    tell("Left out {count_of(sum(plus), 'row')} of a plus group, whose true ages are unknown.")
    frame[c("x", "y", "weights")] <- take_rows(frame[c("x", "y", "weights")], !plus)
    frame$data <- frame$data[!plus, ]
  }
  frame
}

# Named numbers that hold or bound some of a fit's `terms`.
check_terms <- function(x, terms, arg = caller_arg(x)) {
  if (is.null(x)) {
    return(numeric())
  }
  force(arg)
  if (is.list(x)) x <- unlist(x)
  if (!is.numeric(x) || !rlang::is_named(x) || !all(is.finite(x)) || anyDuplicated(names(x))) {
    fail("{.arg {arg}} must be finite numbers named by {.or {.val {terms}}}, not {describe(x)}.")
  }
  check_choices(names(x), terms, paste0("names(", arg, ")"))
  x
}
