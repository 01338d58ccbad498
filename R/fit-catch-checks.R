# What a catch curve assumes of its table, and the warnings when that fails.

# Whether the catches of a fit's rows are plainly not numbers of fish. An
# age-length key gives fractions of fish too, but they add up to a whole catch.
are_rates <- function(rows) {
  catch <- rows$y * rows$weights
  whole <- function(x) all(abs(x - round(x)) < 1e-6)
  words <- "cpu?e|percent|pct|share|prop|(^|[^a-z])(rate|per)($|[^a-z])"
  if (is_named_like(rows$formula[[2]], words)) {
    return(TRUE)
  }
  from_key <- all(c("term", "estimate", "count") %in% names(rows$data)) &&
    identical(rows$formula[[2]], quote(count))
  tables <- max(tabulate(group_index(list(rows$x))))
  !whole(catch) && !from_key && !(whole(sum(catch)) && sum(catch) / tables > 101)
}

warn_of_rates <- function(formula, method) {
  caution(
    "{.field {deparse1(formula[[2]])}} looks like rates or shares, not numbers of fish, and the
     {.val {method}} method changes with the unit of catch.",
    i = "Use {.code method = \"regression\"}, which does not.",
    class = "riverpop_rates_warning"
  )
}

# Says when years are summed, and warns if some lack ages that the fit uses.
report_pooled_years <- function(rows, ages) {
  column <- match("year", tolower(names(rows$data)))
  year <- if (!is.na(column)) rows$data[[column]]
  if (length(unique(year)) < 2 || names(rows$data)[column] %in% all.vars(rows$formula)) {
    return(invisible())
  }
  # One year class, followed through the years, has one age in each by design.
  if (is.numeric(year) && length(unique(year - rows$x)) == 1) {
    return(invisible())
  }
  tell(
    "Pooled the catches of {length(unique(year))} years. {.code by = \"year\"} fits each alone."
  )
  short <- years_short_of_ages(rows, factor(year, exclude = NULL), ages)
  if (length(short) > 0) {
    caution(
      "The pooled years do not cover the same ages, which bends the curve:
       {few_labels(short)} {cli::qty(length(short))}{?lacks/lack} some of ages {min(ages)} to
       {max(ages)}.",
      i = "Set {.arg ages} to those that every year has, or use {.code by = \"year\"}."
    )
  }
}

# A small catch lacks old fish by chance, so a year is short only if the others
# have five fish of the ages that it does not list, and suggest ten for it.
years_short_of_ages <- function(rows, year, ages) {
  catch <- tapply(rows$y * rows$weights, list(factor(rows$x), year), sum)
  all_ages <- sort(unique(rows$x))
  tabulated <- !anyDuplicated(group_index(list(rows$x, year)))
  fewest <- if (are_rates(rows)) 0 else 10
  Filter(function(name) {
    own <- catch[, match(name, levels(year))]
    listed <- !is.na(own)
    if (!tabulated) listed <- all_ages >= min(all_ages[listed]) & all_ages <= max(all_ages[listed])
    others <- rowSums(catch, na.rm = TRUE) - replace(own, is.na(own), 0)
    lacking <- sum(others[!listed & all_ages %in% ages])
    lacking > fewest / 2 && isTRUE(lacking * sum(own, na.rm = TRUE) / sum(others[listed]) > fewest)
  }, levels(year))
}
