# Reads a fit's formula. Each side is arithmetic, so whatever a user of lm() would
# mean otherwise is refused.

check_formula <- function(formula, data) {
  if (!inherits(formula, "formula") || length(formula) != 3 ||
    any(lengths(lapply(as.list(formula)[2:3], all.vars)) == 0) || "." %in% all.vars(formula)) {
    fail("{.arg formula} must have one variable on each side, as in {.code length ~ age}.")
  }
  varies <- function(term) {
    any(vapply(all.vars(term), function(name) {
      name %in% names(data) || !rlang::is_bare_numeric(get0(name, environment(formula)), 1)
    }, NA))
  }
  check_one_term(formula[[3]], varies)
  for (side in 2:3) check_unit_change(formula[[side]], varies)
}

check_one_term <- function(term, varies) {
  if (!rlang::is_call(term, c("+", "-", "*", "/", ":", "|", "%in%", "("))) {
    return(invisible())
  }
  parts <- as.list(term)[-1]
  varying <- vapply(parts, varies, NA)
  if (sum(varying) > 1) {
    fail(
      "{.arg formula} must have one variable on each side, not {.code {deparse1(term)}}.",
      i = "For a curve for each group, use {.code by = \"{rev(all.vars(term))[1]}\"}.",
      i = "For arithmetic, write {.code I({deparse1(term)})}."
    )
  }
  intercept <- vapply(parts, function(part) is.numeric(part) && part %in% 0:1, NA)
  if (rlang::is_call(term, c("+", "-")) && any(intercept) || identical(parts[[1]], quote(-1))) {
    fail(
      "{.code {deparse1(term)}} in {.arg formula} does not set an intercept, as it would in
       {.fn lm}.",
      i = "Hold a coefficient with {.arg fixed}. For arithmetic, write {.code I({deparse1(term)})}."
    )
  }
  for (part in parts[varying]) check_one_term(part, varies)
}

check_unit_change <- function(term, varies) {
  if (!is.call(term) || !varies(term)) {
    return(invisible())
  }
  cure <- if (rlang::is_call(term, c("log", "log10", "log2", "log1p", "logb"))) {
    "Give the plain values: a fit takes logarithms itself where it needs them."
  } else if (rlang::is_call(term, c("factor", "as.factor", "interaction"))) {
    "For a curve for each group, use {.arg by}."
  } else if (rlang::is_call(term, "cbind")) {
    "For counts, give a share and its total, as in {.code mature / fish ~ length, weights = fish}."
  } else if (rlang::is_call(term, c("sqrt", "poly", "scale", "offset", "s", "ns", "bs")) ||
    rlang::is_call(term, "^") && varies(term[[2]])) {
    "Give the plain values, as the fit has its own curve. A side may only change its unit."
  }
  if (!is.null(cure)) fail("{.arg formula} cannot use {.code {deparse1(term)}}.", i = cure)
  for (part in Filter(is.call, as.list(term)[-1])) check_unit_change(part, varies)
}

# One side's numbers. `convert(values, term, data)` may first turn other values into numbers.
formula_side <- function(formula, side, data, arg = "data", convert = NULL) {
  term <- formula[[side]]
  for (name in setdiff(all.vars(term), names(data))) {
    value <- get0(name, environment(formula))
    is_codes <- is.character(value) && !is.null(convert) && is.call(term)
    if (!is.numeric(value) && !is.data.frame(value) && !is_codes) {
      fail(
        "{.arg {arg}} has no column {.field {name}}.",
        # A new table must have the fit's own columns, so there is nothing to choose.
        if (arg == "data") suggest(name, names(data)),
        i = if (arg != "data") "The fit predicts from that, and it has only {.field {names(data)}}."
      )
    }
  }
  values <- eval(term, data, environment(formula))
  if (length(values) != nrow(data)) {
    fail("{.code {deparse1(term)}} must have one value for each row of {.arg {arg}}.")
  }
  if (!is.null(convert)) values <- convert(values, term, data)
  if (is.logical(values) && all(is.na(values))) values <- as.double(values)
  if (!is.numeric(values)) check_numbers(unclass(format(values)), arg = deparse1(term))
  as.vector(unclass(values), "double")
}

# Checks the `rows` that will be used, and numbers them as the user's table does.
check_side <- function(values, term, kind, rows = TRUE) {
  check_numbers(replace(values, !rows, NA), kind, deparse1(term), "row", TRUE)
}

is_named_like <- function(term, pattern) {
  any(grepl(pattern, tolower(gsub("([a-z])([A-Z])", "\\1_\\2", all.vars(term)))))
}

is_named_age <- function(term) {
  is_named_like(term, "(^|[^a-z])(age|years?$|yrs?$|annuli)")
}

# No fish is known to pass 400 years, and no catch is mostly centenarians.
check_ages <- function(ages, term, example) {
  ages <- ages[!is.na(ages)]
  named <- is.name(term) && is_named_like(term, "length|^(tl|fl|sl|len)($|[^a-z])") &&
    !is_named_age(term)
  if (length(ages) > 0 && (named || max(ages) > 400 || mean(ages > 100) > 0.5)) {
    fail(
      "{.field {deparse1(term)}} runs from {pretty_number(min(ages))} to
       {pretty_number(max(ages))}, and does not look like ages in years.",
      i = "{.arg formula} should be like {.code {example}}.",
      i = "If these are lengths, {.fn age_length_key} turns them into ages."
    )
  }
  warn_if_not_years(term)
  oldest <- max(ages, 0)
  if (oldest == 99 && max(ages[ages < 99], 0) < 60) {
    caution(
      "{.field {deparse1(term)}} is 99 in {count_of(sum(ages == 99), 'row')}, far past every other
       age.",
      i = "If that is a code for no age, set it to {.code NA}."
    )
  }
}
