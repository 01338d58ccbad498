# Evaluates vital rates for many sets of parameter values ("cases") at once.
#
# `p` lists one species' parameters, each a single value or one for each case.
# `at` lists the points wanted: the `case` of each, its `length`, `age` and
# `weight` as far as they are known, and `label`, which names a case in messages.

evaluate_rate <- function(species, role, p, at) {
  rate <- species$rates[[role]]
  terms <- `names<-`(p[sprintf("%s.%s", role, rate$terms)], rate$terms)
  measure <- function(scale) fish_measure(scale, species, role, p, at)
  values <- switch(rate$form,
    custom = call_user_rate(rate, role, terms, lapply(rate_scales(rate), measure), at$case),
    constant = rep_len(for_cases(terms$value, at$case), length(at$case)),
    curve_values(rate$form, rate$scale, terms_for(terms, at$case), measure(rate$scale))
  )
  check_rate_values(values, role, species, at)
  values
}

fish_measure <- function(scale, species, role, p, at) {
  if (scale == "log_length") scale <- "length"
  x <- at[[scale]] %||% if (scale == "weight" && !is.null(species$rates$weight)) {
    evaluate_rate(species, "weight", p, at)
  }
  x %||% fail(
    "{.arg {paste0(species$prefix, role)}} depends on {scale}, but this model has no {scale}s.",
    i = switch(scale,
      age = "Write it as a function of length, or use {.fn leslie}.",
      weight = "Give the model a {.arg weight} curve.",
      length = "Give {.fn leslie} a {.arg growth} curve."
    )
  )
}

# A user's function need only be vectorised over fish, so cases go one by one.
call_user_rate <- function(rate, role, terms, inputs, case) {
  once <- function(inputs, terms) {
    force(inputs)
    values <- tryCatch(do.call(rate$fn, c(inputs, terms)), error = function(error) {
      fail(
        "The function given for {.arg {role}} failed.",
        i = user_rate_cure(rate, inputs, terms), parent = error
      )
    })
    size <- length(inputs[[1]])
    if (!(is.numeric(values) || is.logical(values)) || length(values) != size) {
      fail(
        "The function given for {.arg {role}} must return a number for each of
         the {size} {rate$scale}s, not {describe(values)}.",
        i = if (length(values) == 1) {
          "Use {.fn pmin} and {.fn pmax}, not {.fn min} and {.fn max}. For a constant rate, give
           the number itself."
        }
      )
    }
    as.vector(values, "double")
  }
  if (all(lengths(terms) == 1)) {
    return(once(inputs, terms))
  }
  values <- numeric(length(case))
  for (points in split(seq_along(case), case)) {
    values[points] <- once(take_rows(inputs, points), terms_for(terms, case[points[1]]))
  }
  values
}

# Why a user's function failed, if that can be told.
user_rate_cure <- function(rate, inputs, terms) {
  arguments <- as.list(formals(args(rate$fn)))[-1]
  needed <- names(arguments)[vapply(arguments, rlang::is_missing, NA)]
  unmet <- setdiff(needed, c("...", names(inputs)))
  if (length(unmet) > 0) {
    return(literal(cli::format_inline(
      "Nothing gives it {.arg {unmet}}: a vital rate knows only the length, weight and age of one ",
      "fish. An argument with a number as its default, as in {.code {unmet[1]} = 1}, becomes a ",
      "parameter, which {.arg vary} can change by year. For growth that slows as biomass rises, ",
      "use {.fn crowd_growth}."
    )))
  }
  takes_one <- function(i) {
    !inherits(try(do.call(rate$fn, c(take_rows(inputs, i), terms)), silent = TRUE), "try-error")
  }
  if (all(vapply(unique(c(1, length(inputs[[1]]))), takes_one, NA))) {
    "It is called with many fish at once: use {.fn ifelse}, not {.code if}, and {.code &}, not
     {.code &&}."
  }
}

check_rate_values <- function(values, role, species, at) {
  kind <- rate_level(role)[2]
  if (all(in_domain(c(min(values), max(values)), kind))) {
    return(invisible())
  }
  bad <- which.min(in_domain(values, kind))
  fail(
    "{.arg {paste0(species$prefix, role)}} must be {domains[[kind]]$says} for every fish, but is
     {describe(values[bad])} at {describe_point(at, bad)}{at$label(at$case[bad])}.",
    percent_hint(values[bad], kind, role)
  )
}

no_label <- function(case) ""

describe_point <- function(at, i) {
  toString(c(
    if (!is.null(at$age)) paste("age", pretty_number(at$age[i])),
    if (!is.null(at$length)) paste(pretty_number(at$length[i]), "mm")
  ))
}

# A vector over the classes, evaluated once for each distinct value of the
# parameters that are about `what`: its `columns`, each case's `index` into them,
# and the first of the `cases` that has each. If `evaluate(at)` returns a list of
# vectors, so does this. `frame` comes from life_cycle().
by_case <- function(frame, what, evaluate) {
  shared <- case_index(frame, what)
  index <- shared$index
  cases <- shared$cases
  shape <- function(values) {
    if (length(values) < frame$size * length(cases)) values <- rep(values, length(cases))
    dim(values) <- c(frame$size, length(cases))
    list(columns = values, index = index, cases = cases)
  }
  values <- evaluate(frame$points(cases))
  if (!is.list(values)) {
    return(shape(values))
  }
  for (i in seq_along(values)) values[[i]] <- shape(values[[i]])
  values
}

rate_by_class <- function(frame, role) {
  by_case(frame, frame$inputs(role), function(at) evaluate_rate(frame$species, role, frame$p, at))
}

case_index <- function(frame, what) {
  if (length(frame$varying) == 0) {
    return(list(index = 1L, cases = 1L))
  }
  index <- group_index(values_about(frame$varying, what))
  list(index = index, cases = which(!duplicated(index)))
}

# The columns of these cases, end to end; or one column, if it serves them all.
columns_for <- function(x, cases) {
  index <- for_cases(x$index, cases)
  same <- ncol(x$columns) == 1 || identical(index, seq_len(ncol(x$columns)))
  as.vector(if (same) x$columns else x$columns[, index])
}

one_column <- function(values) {
  list(columns = matrix(as.double(values)), index = 1L, cases = 1L)
}

# The same vector, with these as its only cases.
columns_of_cases <- function(x, cases) {
  list(columns = x$columns, index = for_cases(x$index, cases))
}
