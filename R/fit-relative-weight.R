#' Condition of a survey's fish: relative weight
#'
#' Says how plump each fish is for its length. Relative weight (Wr) is its weight as a
#' percentage of the standard weight for its species and length (Neumann et al. 2012). Around
#' 100 is good condition. Values well under that in one size of fish suggest that it is short
#' of food. `summary()` gives the mean of each size class.
#'
#' The standards of [about 100 species][species_standards] are built in, and are found from
#' the survey's `species`. A fish gets `NA` if it was not both measured and weighed, if its
#' species has no standard, or if it is outside the lengths that the standard covers. Most
#' published standards are for total length, and a few for another kind, such as fork length
#' for sturgeons. A fish whose kind of length differs from its standard's gets `NA` too, with a
#' warning. Lengths are taken as total lengths unless the column `length_type` says otherwise. A
#' fish recorded in a length group is given the group's midpoint.
#'
#' A warning lists fish that weigh under a third of their standard weight, or over three times it.
#' These are usually recording errors or wrong units. They stay in until you remove them.
#'
#' Confidence intervals for the means use Student's t. If the survey identifies its samples, the
#' intervals are based on the variation between samples, because fish that are caught together tend
#' to be alike (see [size_structure()]).
#'
#' @inheritParams size_structure
#' @param survey A result of [read_survey()] or [read_ltrm()], or any table with `length`
#'   in mm and `weight` in g.
#' @param standard The standard weight, if it cannot be found from the survey's `species`. One of:
#'
#'   * a species' name, such as `"walleye"`;
#'   * the numbers of a published equation, log10(g) = intercept + slope * log10(mm), such as
#'     `c(intercept = -5.453, slope = 3.18, min_length = 150)`. `min_length` and `max_length`
#'     are optional, as is `quadratic`, which multiplies log10(mm)^2;
#'   * a [power_curve()], or any function from length (mm) to weight (g);
#'   * a list of these, named by the survey's species.
#' @param object A result of `relative_weight()`.
#' @return `relative_weight()` gives the survey, with the column `wr`.
#'
#'   `summary()` gives a tibble with a row for each `species`, group and `class` that has
#'   fish. Each fish is in just one class: `"stock"` runs up to quality length, and
#'   `"substock"` is below stock length. A species with no classes has the one class `"all"`.
#'
#'   * `length`: where the class starts, mm.
#'   * `count`: its fish that have a relative weight.
#'   * `wr`, `wr_low`, `wr_high`: their mean, and its interval, which is `NA` for one fish.
#'   * `interval`: whether the interval is based on variation between `"samples"` or `"fish"`.
#'   * `samples`: how many samples the fish came from, or `NA` if none are named.
#' @references
#' Neumann, Guy and Willis (2012). Length, weight, and associated indices. Chapter 14 in Zale,
#' Parrish and Sutton (editors), *Fisheries Techniques*, 3rd edition. American Fisheries Society,
#' Bethesda, Maryland.
#' @seealso [size_structure()], [fit_weight()], [survey_report()]
#' @examples
#' file <- system.file("extdata", "simulated_survey.csv", package = "riverpop")
#' fish <- relative_weight(read_survey(file))
#' summary(fish)
#' autoplot(fish)
#' @export
relative_weight <- function(survey, standard = NULL) {
  check_table(survey, c("length", "weight"))
  if (all(is.na(survey$length) | is.na(survey$weight))) {
    fail("{.arg survey} has no fish with both a length and a weight.")
  }
  weight <- check_numbers(survey$weight, "nonnegative", "survey$weight", "row", missing_ok = TRUE)
  length <- middle_lengths(survey)
  judged <- judge_rows(survey, standard, "weight", "standard")
  wr <- rep(NA_real_, nrow(survey))
  weighed <- which(weight > 0 & length > 0)
  for (rows in split(weighed, judged$standard[weighed])) {
    values <- judged$found[[judged$standard[rows[1]]]]$values
    wr[rows] <- 100 * weight[rows] / standard_weight(values, length[rows])
  }
  if (all(is.na(wr))) {
    caution(
      "No weighed fish is within the lengths that its standard weight covers.",
      i = "Check that {.field length} is in mm."
    )
  }
  warn_of_odd_condition(wr)
  if (!is_a(survey, "table")) survey <- new_table(survey, NULL)
  survey$wr <- wr
  # The standards that were named tell summary() which species these are.
  names <- unlist(Map(function(one, species) {
    if (!is.null(one[["source"]])) setNames(one$name, species)
  }, judged$found, judged$species))
  structure(survey, class = union("riverpop_relative_weight", class(survey)), standards = names)
}

middle_lengths <- function(survey) {
  length <- check_numbers(survey$length, "nonnegative", "survey$length", "row", missing_ok = TRUE)
  group <- survey[["length_group"]] %||% 0
  length + ifelse(group > 1 & !is.na(group), group / 2, 0)
}

# A function of length, or the numbers that a published standard has.
own_weight_standard <- function(standard, arg) {
  if (is.function(standard)) {
    return(standard)
  }
  if (is_a(standard, "rate") && standard$form == "power" && standard$scale == "length") {
    standard <- c(log10(standard$values[["a"]]), standard$values[["b"]])
  }
  terms <- standard_kinds$weight$columns
  if (is.numeric(standard) && is.null(names(standard))) {
    names(standard) <- terms[seq_along(standard)]
  }
  if (!is.numeric(standard) || !all(terms[1:2] %in% names(standard))) {
    fail(
      "{.arg {arg}} must be a species' name, a function of length, or an equation's
       {.field intercept} and {.field slope}, not {describe(standard)}.",
      i = "For example, {.val {standards$name[1]}} or {.code {standard_kinds$weight$own}}."
    )
  }
  check_terms(standard, terms, arg)
}

# In g, and NA outside the standard's range.
standard_weight <- function(standard, length) {
  if (is.function(standard)) {
    weight <- standard(length)
    if (!is.numeric(weight) || length(weight) != length(length) || any(weight <= 0, na.rm = TRUE)) {
      fail("The function {.arg standard} must give a weight above 0, or NA, for each length.")
    }
    return(weight)
  }
  standard <- c(standard, min_length = 0, max_length = Inf, quadratic = 0)
  covered <- length >= standard[["min_length"]] - 1e-9 & length <= standard[["max_length"]] + 1e-9
  power <- standard[["slope"]] + standard[["quadratic"]] * log10(length)
  ifelse(covered, 10^standard[["intercept"]] * length^power, NA)
}

is_odd_condition <- function(wr) {
  !is.na(wr) & (wr < 100 / 3 | wr > 300)
}

warn_of_odd_condition <- function(wr) {
  odd <- which(is_odd_condition(wr))
  if (length(odd) > 0) {
    caution(
      "In {count_of(length(odd), 'row')}, the weight is under a third of the standard, or over
       three times it.",
      i = if (length(odd) > sum(!is.na(wr)) / 2) {
        "Check that lengths are in mm and weights in g, and that the standard is for those units."
      } else {
        "Correct or remove {cli::qty(length(odd))}row{?s} {few_labels(odd)}."
      },
      class = "riverpop_condition_warning"
    )
  }
}

condition_columns <- c("class", "length", "count", "wr", "wr_low", "wr_high", "interval", "samples")

#' @rdname relative_weight
#' @export
summary.riverpop_relative_weight <- function(object, sizes = NULL, by = NULL, ..., sample = NULL,
                                             level = 0.95) {
  check_dots_empty(...)
  check_table(check_format(object), c("length", "wr"))
  species <- row_species(object)
  known <- attr(object, "standards")
  found <- Map(function(one, name) {
    named <- unname(known[match(name, names(known))])
    if (inherits(one, "error") && isTRUE(!is.na(named))) {
      one <- match_standards(named, NULL, "sizes", "sizes")[[1]]
    }
    judged <- species %in% name & !is.na(object$wr)
    other <- any(is_other_length(object, needed_length(one))[judged])
    if (other && !is.null(sizes)) {
      caution(
        "The classes of {one$name} are for {one$length_type} length, so they are not used.",
        i = "Give {.arg sizes} your own numbers.", class = "riverpop_length_type"
      )
    }
    if (!other) class_starts(one, in_inches(object)[judged])
  }, match_standards(unique(species), sizes, "sizes", "sizes"), unique(species))
  condition_means(object, found, by, sample, level)
}

# `sizes` has the classes, or NULL, for each of the survey's species in turn.
condition_means <- function(survey, sizes, by, sample, level) {
  check_number(level, "fraction")
  by <- measure_groups(survey, by, condition_columns)
  sample <- sample_index(survey, sample)
  species <- row_species(survey)
  own <- match(species, unique(species))
  count <- fish_counts(survey)
  length <- middle_lengths(survey)
  used <- which(!is.na(survey$wr) & count > 0)
  if (length(used) == 0) fail("No fish of {.arg object} has a relative weight.")
  keys <- plain_table(take_rows(c(list(species = species), survey[by]), used))
  table <- by_group(keys, names(keys), function(rows) {
    rows <- used[rows]
    starts <- sizes[[own[rows[1]]]]
    bottom <- if (is.null(starts)) "all" else paste0("sub", names(starts)[1])
    starts <- c(setNames(0, bottom), starts)
    classes <- split(rows, findInterval(length[rows] + 1e-9, starts))
    stack_rows(Map(function(rows, class) {
      found <- mean_interval(survey$wr[rows], count[rows], sample[rows], level)
      list(
        class = names(starts)[class], length = starts[[class]], count = sum(count[rows]),
        wr = found$mean, wr_low = found$low, wr_high = found$high,
        interval = if (found$samples > 1) "samples" else "fish",
        samples = if (is.null(sample)) NA_integer_ else found$samples
      )
    }, classes, as.integer(names(classes))))
  })
  new_table(table, "condition", level = level)
}
