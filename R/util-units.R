# Metric or imperial units, for what is shown. Arguments and results are always metric.

# Numbers with their unit, unless they are shares.
with_unit <- function(values, unit, named = TRUE) {
  shown <- in_shown_units(paste0("(", unit, ")"))
  numbers <- vapply(
    signif(values * shown$factor, 3 + (shown$factor == 1)), format, "", scientific = 4,
    big.mark = ","
  )
  if (!named || unit == "" || startsWith(unit, "share")) {
    numbers
  } else {
    paste(numbers, gsub("[()]", "", shown$label))
  }
}

imperial_units <- list(
  "mm" = list("inches", 1 / 25.4), "g" = list("lb", 1 / 453.59237),
  "kg" = list("lb", 1 / 0.45359237),
  "kg per year" = list("lb per year", 1 / 0.45359237),
  "kg per recruit" = list("lb per recruit", 1 / 0.45359237),
  "fish per mm" = list("fish per inch", 25.4), "share per mm" = list("share per inch", 25.4)
)

# Shows the rest of the calling function in these `units`.
use_units <- function(units, frame = parent.frame()) {
  units <- check_choice(
    units %||% getOption("riverpop.units", "metric"), c("metric", "imperial"), "units"
  )
  rlang::local_options(riverpop.units = units, .frame = frame)
}

# A `label` that ends in its unit as it is to be shown, and the `factor` on its values.
in_shown_units <- function(label) {
  unit <- sub(".*\\(([^()]*)\\)$", "\\1", label)
  other <- if (is.character(label) && identical(getOption("riverpop.units"), "imperial")) {
    imperial_units[[unit]]
  }
  if (is.null(other)) {
    return(list(label = label, factor = 1))
  }
  list(label = sub("\\([^()]*\\)$", paste0("(", other[[1]], ")"), label), factor = other[[2]])
}

# A number as people read it, by the unit that its `label` ends in.
labelled_words <- function(x, label) {
  if (endsWith(label, "(share)")) {
    return(percent(round(x, 4)))
  }
  x <- x * in_shown_units(label)$factor
  pretty_number(signif(x, 2 + (max(x) >= 10 && !endsWith(label, "(%)"))))
}

with_range <- function(x, label) {
  text <- labelled_words(x, label)
  paste0(text[1], if (text[2] != text[3]) paste0(" (", text[2], " to ", text[3], ")"))
}

shown_label <- function(label) sub(" \\((share|fish)\\)$", "", in_shown_units(label)$label)
