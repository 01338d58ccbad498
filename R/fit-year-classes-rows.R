# Reads the formula and the rows of fit_year_classes().

# The table that `data` is, or that its keys were made from.
source_table <- function(data) {
  if (!is_a(data, "fit") || !is_a(member_fits(data)[[1]], "age_key")) {
    return(check_table(data, arg = "data"))
  }
  data[["input"]]$values$data %||% fitted_rows(data)
}

# Keys as a table. One key of one year's survey takes that year.
key_catches <- function(keys, survey) {
  table <- tidy(keys)
  column <- setdiff(names(survey)[tolower(names(survey)) == "year"], names(table))[1]
  years <- if (!is.na(column)) unique(stats::na.omit(survey[[column]]))
  if (length(years) > 1) {
    fail(
      "The key in {.arg data} pools {length(years)} years, which blurs their year classes.",
      i = "Give {.fn age_length_key} {.code by = \"{column}\"}, or the fish of one year."
    )
  }
  if (length(years) == 1) table[[column]] <- years
  table
}

# The expressions for `count`, `age` and `year`, of which only `age` must be there.
age_terms <- function(formula, data) {
  right <- if (inherits(formula, "formula")) rlang::f_rhs(formula)
  parts <- if (rlang::is_call(right, "+", 2)) as.list(right)[-1] else list(right)
  if (any(lengths(lapply(parts, all.vars)) != 1) || "." %in% all.vars(right)) {
    fail(
      "{.arg formula} must be like {.code count ~ age + year}, or {.code ~ age + year} for a table
       with a row for each fish."
    )
  }
  parts <- parts[order(!vapply(parts, is_named_like, NA, "(^|[^a-z])age"))]
  column <- function(name) lapply(names(data)[tolower(names(data)) == name], as.name)[1][[1]]
  list(
    count = rlang::f_lhs(formula) %||% column("count"), age = parts[[1]],
    year = if (length(parts) == 2) parts[[2]] else column("year"), envir = environment(formula)
  )
}

# One of the `terms` as numbers. Labels such as "3" and "8+" count as numbers.
term_values <- function(terms, name, data, otherwise = NULL, arg = "data") {
  if (is.null(terms[[name]])) {
    return(rep(otherwise, nrow(data)))
  }
  from_labels <- function(values, label, ...) {
    if (!is.character(values) && !is.factor(values)) {
      return(values)
    }
    text <- trimws(sub("+", "", values, fixed = TRUE))
    numbers <- suppressWarnings(as.double(text))
    wrong <- which(is.na(numbers) & !text %in% c(NA, ""))
    if (length(wrong) > 0) {
      fail("{.field {label}} must be numbers, but row {wrong[1]} is {.val {text[wrong[1]]}}.")
    }
    numbers
  }
  formula <- rlang::new_formula(NULL, terms[[name]], terms$envir)
  values <- formula_side(formula, 2, data, arg, from_labels)
  check_side(values, terms[[name]], if (name == "year") "whole" else "nonnegative")
}

age_rows <- function(terms, data) {
  rows <- list(
    count = term_values(terms, "count", data, 1), age = term_values(terms, "age", data),
    year = term_values(terms, "year", data, 0)
  )
  # A code of 99 is left out later, with its own warning.
  check_ages(rows$age[rows$age != 99], terms$age, "count ~ age + year")
  if (!any(!is.na(rows$age + rows$year) & rows$count > 0, na.rm = TRUE)) {
    fail("{.arg data} has no fish with both an age and a year.")
  }
  if (anyNA(rows$year)) tell("Left out {count_of(sum(is.na(rows$year)), 'row')} with no year.")
  if (diff(range(rows$year, na.rm = TRUE)) >= 150) {
    fail(
      "{.field {deparse1(terms$year)}} runs from {min(rows$year, na.rm = TRUE)} to
       {max(rows$year, na.rm = TRUE)}, over the limit of 150 years.",
      i = "Look for a mistyped year in {.arg data}."
    )
  }
  if (any(rows$age %% 1 != 0, na.rm = TRUE)) tell("Ages were rounded down to whole years.")
  rows$age <- floor(rows$age)
  if (anyNA(rows$count)) {
    tell("Took the catch as unknown, not zero, in {count_of(sum(is.na(rows$count)), 'row')}.")
  }
  signed <- endsWith(trimws(eval(terms$age, data, terms$envir)), "+") %in% TRUE
  rows$plus <- (data[["plus_group"]] %||% FALSE) %in% TRUE |
    is_plus_group(rows$age, signed, 0 * signed)
  rows
}
