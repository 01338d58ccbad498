# Units that the names of a fit's columns give away, as `length_cm` and `ssb_tonnes` do.

# The size of each in mm, g, years or kg, by the words that name it. "t" and "m" more
# often mean something else, and so do "in" and "g" unless they come last.
named_units <- list(
  length = c("cm|centimet(er|re)s?" = 10, "in[^a-z]*$|inch|inches" = 25.4),
  weight = c("kgs?|kilograms?" = 1000, "lbs?|pounds?" = 453.59237, "oz|ounces?" = 28.349523125),
  age = c("months?" = 1 / 12, "weeks?" = 7 / 365.25, "days?" = 1 / 365.25),
  biomass = c(
    "kt|kiloton(ne)?s?" = 1e6, "(metric)?ton(ne)?s?|mt" = 1000, "lbs?|pounds?" = 0.45359237,
    "g[^a-z]*$|grams?" = 0.001
  ),
  number = c("thousands?|x1000|1?000s" = 1e3, "millions?" = 1e6, "billions?" = 1e9)
)

# The size of the unit that a side of a formula is named for, or NULL. A side with
# arithmetic in it has been converted already.
foreign_unit <- function(term, measure) {
  while (rlang::is_call(term, c("I", "(", "as.numeric", "as.double"))) term <- term[[2]]
  if (!is.name(term) && !rlang::is_call(term, "$")) {
    return(NULL)
  }
  if (is.call(term)) term <- term[[3]]
  sizes <- named_units[[measure]]
  patterns <- paste0("(^|[^a-z0-9])(", names(sizes), ")($|[^a-z])")
  named <- vapply(patterns, is_named_like, NA, term = term)
  if (any(named)) sizes[[which.max(named)]]
}

converted_code <- function(term, size) {
  name <- deparse1(term, backtick = TRUE)
  if (size > 1) paste(signif(size, 6), "*", name) else paste(name, "/", signif(1 / size, 6))
}

warn_if_not_years <- function(term) {
  size <- foreign_unit(term, "age")
  if (!is.null(size)) {
    caution(
      "{.field {deparse1(term)}} is taken to be in years, though its name says otherwise.",
      i = "Write {.code {converted_code(term, size)}} in its place.",
      class = "riverpop_unit_warning"
    )
  }
}

# What the y and the x of a curve measure, where that has a unit.
side_measures <- function(fit) {
  switch(class(fit)[1],
    riverpop_growth_fit = c(y = "length", x = "age"),
    riverpop_tag_growth_fit = c(y = "length", x = "length"),
    riverpop_weight_fit = c(y = "weight", x = "length"),
    riverpop_eggs_fit = c(y = "number", x = sub("log_", "", fit$scale)),
    riverpop_maturity_fit = c(x = fit$scale),
    riverpop_stock_recruit_fit = c(y = "number", x = "number", x = if (fit$spawners == "biomass") {
      "biomass"
    })
  )
}

# The size of the unit of a fit's `y` and `x`, which is 1 if it is the package's own.
side_units <- function(fit) {
  measures <- side_measures(fit)
  vapply(c(y = "y", x = "x"), function(side) {
    term <- side_term(fit, side)
    prod(unlist(lapply(measures[names(measures) == side], foreign_unit, term = term)))
  }, 0)
}

# The code that converts each side which is in another unit, named by that side.
unit_conversions <- function(fit) {
  sizes <- Filter(function(size) size != 1, side_units(fit))
  terms <- lapply(names(sizes), side_term, fit = fit)
  setNames(as.character(Map(converted_code, terms, sizes)), vapply(terms, deparse1, ""))
}

side_term <- function(fit, side) {
  fit$formula[[if (side == "y") 2 else 3]]
}
