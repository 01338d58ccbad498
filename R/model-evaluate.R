# Evaluates vital rates for many sets of parameter values ("cases") at once.
#
# `p` lists one species' parameters, each a single value or one for each case.
# `at` lists the points wanted: `length`, the `case` of each, and `label`, a
# function that names a case in messages.

evaluate_rate <- function(species, role, p, at) {
  rate <- species$rates[[role]]
  terms <- setNames(p[sprintf("%s.%s", role, rate$terms)], rate$terms)
  x <- at$length
  if (rate$scale == "weight") x <- evaluate_rate(species, "weight", p, at)
  values <- if (rate$form == "custom") {
    call_user_rate(rate$fn, role, terms, x, at$case)
  } else {
    curve_values(rate$form, rate$scale, lapply(terms, for_cases, at$case), x)
  }
  check_rate_values(values, role, species, at)
  values
}

for_cases <- function(values, case) {
  if (length(values) == 1) values else values[case]
}

# A user's function need only be vectorised over length, so cases go one by one.
call_user_rate <- function(fn, role, terms, x, case) {
  once <- function(x, terms) {
    values <- tryCatch(do.call(fn, c(list(x), terms)), error = function(error) {
      fail(
        "The function given for {.arg {role}} failed.",
        i = "It is called with a vector of lengths: use {.fn ifelse}, not
             {.code if}.",
        parent = error
      )
    })
    if (!(is.numeric(values) || is.logical(values)) || length(values) != length(x)) {
      fail(
        "The function given for {.arg {role}} must return a number for each of
         the {length(x)} lengths, not {describe(values)}.",
        i = "For a constant rate, give the number itself."
      )
    }
    as.vector(values, "double")
  }
  if (all(lengths(terms) == 1)) {
    return(once(x, terms))
  }
  values <- numeric(length(x))
  for (points in split(seq_along(x), case)) {
    values[points] <- once(x[points], lapply(terms, for_cases, case[points[1]]))
  }
  values
}

check_rate_values <- function(values, role, species, at) {
  kind <- rate_level(role)[2]
  if (all(in_domain(c(min(values), max(values)), kind))) {
    return(invisible())
  }
  bad <- which.min(in_domain(values, kind))
  fail(
    "{.arg {paste0(species$prefix, role)}} must be {domains[[kind]]$says} at
     every length, but is {describe(values[bad])} at
     {pretty_number(at$length[bad])} mm{at$label(at$case[bad])}.",
    percent_hint(values[bad], kind)
  )
}

no_label <- function(case) ""

# The share of fish open to harvest. A length limit that falls inside a bin of
# this `width` takes that bin's share; with no width, the fish is in or out.
harvest_selectivity <- function(species, p, at, width = 0) {
  if (is.null(p[["harvest.rate"]])) {
    return(numeric(length(at$length)))
  }
  limit <- function(name) for_cases(p[[paste0("harvest.", name)]], at$case)
  between <- function(lower, upper) {
    if (width == 0) {
      return(as.double(at$length >= lower & at$length < upper))
    }
    overlap(at$length - width / 2, at$length + width / 2, lower, upper) / width
  }
  open <- between(limit("min_length"), limit("max_length"))
  if (!is.null(p[["harvest.slot_min"]])) {
    open <- open - between(
      pmax(limit("slot_min"), limit("min_length")),
      pmin(limit("slot_max"), limit("max_length"))
    )
  }
  open <- pmin(open, 1)
  if (is.null(species$rates[["harvest.selectivity"]])) {
    return(open)
  }
  open * evaluate_rate(species, "harvest.selectivity", p, at)
}
