# Takes the variables of a fit out of a formula and a table.

# The arguments of the calling function `verb`, kept so that update() can call it
# again. Those that are read within the table are `quoted`.
fit_input <- function(verb, envir = parent.frame()) {
  for (name in c("formula", "data")) {
    if (eval(call("missing", as.name(name)), envir)) {
      fail("{.arg {name}} is missing, and has no default.")
    }
  }
  names <- names(formals(get(verb, mode = "function")))
  check_formula_place(envir, verb, names)
  data <- check_table(envir$data, arg = "data")
  quote_argument <- function(name) eval(rlang::call2(rlang::enquo, as.name(name)), envir)
  quoted <- intersect(c("weights", "years"), names)
  values <- lapply(setNames(nm = setdiff(names, c(quoted, "by"))), get, envir)
  values$by <- by_columns(quote_argument("by"), data)
  list(
    verb = verb, values = values,
    quoted = lapply(setNames(nm = quoted), function(name) {
      column_argument(quote_argument(name), data, name)
    })
  )
}

# Whatever takes the formula's place pushes the other arguments along, and an error
# about one of those would mislead. R takes `form =` to be short for `formula =`.
check_formula_place <- function(envir, verb, names) {
  if (inherits(envir$formula, "formula")) {
    return(invisible())
  }
  given <- setdiff(rlang::names2(rlang::frame_call(envir)), c("", names))
  short <- given[startsWith("formula", given)]
  if (length(short) > 0) {
    fail(
      "{.fn {verb}} has no argument {.arg {short}}: it fits one form of curve.",
      i = "Besides {.arg formula} and {.arg data}, it takes {.arg {names[-(1:2)]}}."
    )
  }
  fail(
    "{.arg formula} must be a formula, such as {.code length ~ age}, not
     {describe(envir$formula)}.",
    i = if (is.data.frame(envir$formula)) {
      "The formula comes first, and then the table. In a pipe, write {.code data = _}."
    }
  )
}

# An expression in the columns of `data` stays one, so that it can serve other
# tables too. Anything else becomes its value.
column_argument <- function(quosure, data, arg) {
  if (rlang::quo_is_missing(quosure)) fail("{.arg {arg}} is missing, and has no default.")
  values <- tryCatch(rlang::eval_tidy(quosure, data), error = function(error) {
    fail("{.arg {arg}} must be a column of {.arg data}, or a vector.", parent = error)
  })
  if (rlang::is_string(values) && values %in% names(data)) {
    return(as.name(values))
  }
  term <- rlang::quo_squash(quosure)
  portable <- any(all.vars(term) %in% names(data)) &&
    identical(tryCatch(in_table(term, data), error = function(error) NULL), values)
  if (portable) term else values
}

in_table <- function(term, data) {
  if (is.language(term)) eval(term, data, baseenv()) else term
}

# Column names, with or without their quotes.
by_columns <- function(quosure, data) {
  term <- rlang::quo_squash(quosure)
  parts <- if (rlang::is_call(term, "c")) as.list(term)[-1] else list(term)
  bare <- length(parts) > 0 && all(vapply(parts, is.name, NA)) &&
    all(all.vars(term) %in% names(data))
  by <- if (bare) all.vars(term) else tryCatch(rlang::eval_tidy(quosure), error = function(error) {
    fail("{.arg by} must name columns of {.arg data}.", parent = error)
  })
  if (!is.null(by) && !identical(by, character())) check_choices(by, names(data), "by")
}

# The "frame" of a fit: `x`, `y`, `weights`, `group` and `data` for every row, and
# which rows to `keep`. `kinds` gives the domains of y and x, which only rows that
# are used need meet. A missing y is allowed if `keep_missing_y`.
fit_data <- function(input, kinds, keep_missing_y = FALSE, zero_is_missing = FALSE,
                     convert = NULL, also_needed = TRUE) {
  formula <- input$values$formula
  data <- plain_table(input$values$data)
  check_formula(formula, data)
  y <- formula_side(formula, 2, data, convert = convert)
  x <- formula_side(formula, 3, data)
  complete <- !is.na(x) & (keep_missing_y | !is.na(y)) & also_needed
  zero <- zero_is_missing & complete & (x == 0 | y == 0)
  complete <- complete & !zero
  check_side(y, formula[[2]], kinds[1], complete)
  check_side(x, formula[[3]], kinds[2], complete)
  weights <- row_weights(input$quoted$weights, formula, data, complete)
  if (!any(complete & weights > 0)) no_complete_rows(formula)
  frame <- c(
    list(input = input, formula = formula, x = x, y = y, weights = weights, data = data),
    find_groups(data, input$values$by, formula)
  )
  complete <- complete & !is.na(frame$group)
  frame$keep <- complete & weights > 0
  # A stratified fit does use its unaged fish.
  used <- complete | !is.null(input$values$stratified) & !is.na(y) & is.na(x)
  if (!all(used)) {
    tell(
      "Left out {count_of(sum(!used), 'row')} with a missing{if (any(zero)) ' or zero' else ''}
       value; {pretty_number(sum(used))} remain."
    )
  }
  warn_of_mixed_species(data[["species"]][complete], frame$group[complete])
  frame
}

no_complete_rows <- function(formula) {
  fail(
    "No row of {.arg data} has both {.field {deparse1(formula[[2]])}} and
     {.field {deparse1(formula[[3]])}}."
  )
}

warn_of_mixed_species <- function(species, group) {
  group <- group[!is_blank_value(species)]
  species <- species[!is_blank_value(species)]
  if (length(unique(species)) > 1 &&
    max(group_index(list(group, species))) > length(unique(group))) {
    species <- as.character(unique(species))
    caution(
      "{.arg data} mixes {length(species)} species ({.val {species}}), and all are fitted as one.",
      i = "Keep one, or add {.val species} to {.arg by}."
    )
  }
}

# read.csv() leaves an empty cell of text as "", where it makes one of numbers NA.
is_blank_value <- function(values) {
  is_one_of(values, "")
}

is_unrecorded <- function(values) {
  is_one_of(values, c("", "?", "u", "unk", "unknown", "unsexed", "unstaged", "n/a"))
}

# Whether each value is NA or one of these `words`, whatever its case and spaces.
is_one_of <- function(values, words) {
  if (!is.character(values) && !is.factor(values)) {
    return(is.na(values))
  }
  distinct <- unique(values)
  is.na(values) | values %in% distinct[tolower(trimws(distinct)) %in% words]
}

# The fields that one fit takes from some `rows` of a frame.
frame_rows <- function(frame, rows) {
  if (length(rows) == 0) no_complete_rows(frame$formula)
  taken <- c(
    list(formula = frame$formula, row = rows, data = frame$data[rows, ]),
    take_rows(frame[intersect(c("x", "y", "weights", "years"), names(frame))], rows)
  )
  if (!is.null(frame$strata)) {
    taken$strata <- take_rows(frame$strata, rows)
    taken$weights <- design_weights(taken$strata)
  }
  taken
}

# By default a column `count` says how many fish a row is.
row_weights <- function(weights, formula, data, used) {
  values <- in_table(weights, data)
  arg <- "weights"
  if (is.null(values) && !"count" %in% all.vars(formula)) {
    values <- data[["count"]]
    arg <- "data$count"
  }
  values <- values %||% 1
  if (is.numeric(values) && length(values) == nrow(data)) {
    values[!used & !in_domain(values, "nonnegative")] <- 0
  }
  for_each_row(check_numbers(values, "nonnegative", arg, "row"), data, "weights")
}

# Weights such as 1 / variance mean nothing as numbers of fish, unless they average 1.
warn_if_not_counts <- function(frame) {
  weights <- frame$weights[frame$keep]
  given <- !is.null(frame$input$quoted$weights)
  if (given && !are_whole(weights) && abs(log(mean(weights))) > log(1.5)) {
    caution(
      "{.arg weights} are taken as numbers of fish, so the standard errors are those of
       {pretty_number(sum(weights))} fish, from {count_of(length(weights), 'row')}.",
      i = "To weight rows by their precision, scale the weights to a mean of 1, as in
           {.code w / mean(w)}."
    )
  }
}

for_each_row <- function(values, data, arg) {
  if (!length(values) %in% c(1, nrow(data))) {
    fail("{.arg {arg}} must have a value for each of the {nrow(data)} rows, not {length(values)}.")
  }
  rep_len(values, nrow(data))
}

year_column <- function(data) {
  column <- match("year", tolower(names(data)))
  if (!is.na(column)) data[[column]]
}

# A plus group's true ages are unknown, so it would bend a curve on age.
without_plus_group <- function(frame) {
  plus <- frame$keep & (frame$data[["plus_group"]] %||% FALSE) %in% TRUE
  if (any(plus) && !all(plus[frame$keep])) {
    tell("Left out {count_of(sum(plus), 'row')} of a plus group, whose true ages are unknown.")
    frame$keep <- frame$keep & !plus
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
