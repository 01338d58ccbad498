#' Catch per unit effort
#'
#' The catch rate of a group is its fish over its hours of fishing, counting the
#' samples that caught none. Gears with no recorded time, such as seines, are
#' rated per sample. Rates are not weighted by the area of each stratum.
#'
#' Zero catches are known from the rows of other species, which [read_ltrm()]
#' notes before it selects yours. So use an export of all species, and select
#' with that function's arguments. A one-species export, or a survey filtered
#' afterwards, lacks those samples: its rates run high, and you get a warning.
#'
#' @param survey A result of [read_ltrm()], or any table with `count`, a
#'   `barcode` or `sample` column, and optionally `effort` in hours.
#' @param by Character: columns that describe a sample. The default is `pool`,
#'   `year` and `gear`, where present.
#' @param lengths Two numbers: count only fish from the first length up to the
#'   second, mm, as for an index of recruits.
#' @return A tibble by `species` and `by`: the `samples`, their `count` of fish
#'   and `effort` in hours, the rate `cpue`, its standard error `se` between
#'   samples (`NA` for just one), and its `unit`, `"hour"` or `"sample"`.
#' @examples
#' file <- system.file("extdata", "simulated_ltrm.csv", package = "riverpop")
#' rates <- cpue(read_ltrm(file, "gizzard shad"), by = c("year", "gear"))
#' rates
#' autoplot(rates)
#' @export
cpue <- function(survey, by = NULL, lengths = NULL) {
  check_given(survey, "survey")
  sampling <- attr(survey, "sampling")
  intact <- is.data.frame(survey) && identical(sampling$signature, survey_signature(survey))
  if (!intact) check_table(survey, "count")
  id <- intersect(c("barcode", "sample"), names(survey))[1]
  if (is.na(id)) {
    fail("{.arg survey} needs a {.field barcode} or {.field sample} column, to tell samples apart.")
  }
  if (anyNA(survey[[id]])) {
    fail(
      "Row {which.max(is.na(survey[[id]]))} of {.arg survey} has no {.field {id}}: fill it in or
       remove it."
    )
  }
  samples <- plain_table(if (intact) sampling$samples else survey)
  samples <- samples[!duplicated(samples[[id]]) & !is.na(samples[[id]]), ]
  if (nrow(samples) == 0) fail("{.arg survey} has no samples.")
  by <- by %||% Filter(function(name) !all(is.na(samples[[name]])), c("pool", "year", "gear"))
  if (!identical(by, character())) {
    by <- setdiff(check_choices(by, c("species", names(samples))), "species")
  }
  count <- counted_fish(survey, lengths)
  has_zeros <- if (is.null(sampling)) any(survey$count == 0) else intact && sampling$complete
  if (!has_zeros) {
    caution(
      "Samples that caught none are missing from {.arg survey}, so these rates run high.",
      i = "Read an export of all species, and select with {.fn read_ltrm}'s own arguments.",
      class = "riverpop_zero_catch_warning"
    )
  }
  design <- sampling_design(samples, by)
  species <- survey[["species"]] %||% rep(NA_character_, nrow(survey))
  sample <- match(survey[[id]], samples[[id]])
  rated <- union(if (intact) sampling$species, sort(species, na.last = TRUE))
  tables <- lapply(rated, function(name) {
    own <- species %in% name
    catch <- numeric(nrow(samples))
    catch[unique(sample[own])] <- rowsum(count[own], sample[own], reorder = FALSE)
    c(list(species = rep(name, length(design$hours))), design$keys, catch_rates(catch, design))
  })
  new_table(stack_rows(tables), "cpue")
}

# Tells whether a survey still has the rows that it was read with.
survey_signature <- function(records) {
  c(
    length(records[["count"]]),
    if (is.numeric(records[["count"]])) round(sum(records[["count"]]), 3)
  )
}

counted_fish <- function(survey, lengths) {
  count <- survey$count
  if (length(count) > 0) check_numbers(count, "nonnegative", "survey$count", "row")
  if (is.null(lengths)) {
    return(count)
  }
  ends <- check_range(lengths, "limit")
  length <- check_table(survey, "length")[["length"]]
  unmeasured <- sum(count[is.na(length)])
  if (unmeasured > 0) tell("Left out {count_of(unmeasured, 'fish', 'fish')} with no length.")
  count * (!is.na(length) & length >= ends[1] & length < ends[2])
}

# Each sample's group and effort. Effort is 0 for a sample that cannot be used.
sampling_design <- function(samples, by) {
  groups <- split_rows(samples, by)
  group <- rep(seq_along(groups), lengths(groups))[order(unlist(groups))]
  hours <- samples[["effort"]] %||% rep(NA_real_, nrow(samples))
  if (!all(is.na(hours))) {
    check_numbers(hours, "nonnegative", "survey$effort", "sample", missing_ok = TRUE)
  }
  hours <- replace(as.double(hours), is.na(hours), 0)
  total <- as.vector(rowsum(hours, group))
  effort <- ifelse(total[group] > 0, hours, 1)
  if (any(effort == 0)) {
    tell("Left out {count_of(sum(effort == 0), 'sample')} with no recorded effort.")
  }
  list(
    keys = take_rows(samples[by], vapply(groups, `[`, 0L, 1)), group = group, effort = effort,
    hours = total
  )
}

# A ratio of sums, with the usual standard error of a ratio estimator.
catch_rates <- function(catch, design) {
  used <- design$effort > 0
  total <- function(x) as.vector(rowsum(x * used, design$group))
  samples <- total(1)
  rate <- total(catch) / total(design$effort)
  scatter <- total((catch - rate[design$group] * design$effort)^2)
  list(
    samples = samples, count = total(catch), effort = replace(design$hours, design$hours == 0, NA),
    cpue = rate,
    se = ifelse(
      samples > 1, sqrt(scatter * samples / (samples - 1)) / total(design$effort), NA_real_
    ),
    unit = ifelse(design$hours > 0, "hour", "sample")
  )
}
