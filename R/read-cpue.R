#' Catch per unit effort
#'
#' The catch rate of a group is its fish over its hours of fishing, counting the
#' samples that caught none. Gears with no recorded time, such as seines, are
#' rated per sample. Gears are kept apart even if `by` leaves them out, since an
#' hour of netting is not an hour of electrofishing.
#'
#' @section Zero catches:
#' The readers note every sample, from empty nets and the rows of other species,
#' before they select yours. So read a file of all species, and select with the
#' reader's own arguments. A file of some species, or a survey filtered afterwards,
#' lacks those samples: its rates run high, and you get a warning. An LTRM export is
#' taken to be whole if it has "no fish" rows and two species, or ten species.
#' Any other table is if it has an empty sample or a count of 0.
#'
#' You may edit or add columns such as `effort` and `year`. Samples that caught none
#' have no row to edit, so they follow a change that is plainly a rule (a factor, a
#' shift, a recoding), and otherwise stay as read. A message says which.
#'
#' @section Sampling design:
#' LTRM's fixed sites were chosen by eye, and can yield many times the catch of its
#' random ones. Pooling the two gives a warning: add `"site_type"` to `by`, or give
#' `site_types` to [read_ltrm()].
#'
#' With `areas`, the rate is the mean of the strata's rates, weighted by area. Its
#' variance is the sum of theirs, weighted by the squared shares of area. Strata that
#' lack an area or a sample are left out, with a warning.
#'
#' @param survey A result of [read_ltrm()] or [read_survey()], or any table with
#'   `count`, optionally `effort` in hours, and a column that names the sample:
#'   `barcode`, `sample`, or else one such as `net`, `haul` or `station`. Samples of
#'   one name on other dates, waters or gears are told apart.
#' @param by Character: columns that describe a sample. The default is `pool`,
#'   `year` and `gear`, where present.
#' @param lengths Two numbers: count only fish from the first length up to the
#'   second, mm, as for an index of recruits.
#' @param per Character: the unit of effort, `"hour"`, `"15 minutes"`, `"net-day"`
#'   (24 hours) or `"sample"`. Name it by gear for a unit each, as in
#'   `c(D = "15 minutes", F = "net-day")`; other gears are per hour.
#' @param areas Numbers named by stratum, in any one unit. Or a table of `stratum`
#'   and `area`, with any columns of `by`, such as `pool`, that areas differ by.
#' @param combine_gears `TRUE` to add up the catch and effort of different gears.
#' @param complete `TRUE` if you know that `survey` holds every sample taken, which
#'   silences the warning about zero catches.
#' @return A tibble by `species` and `by`: the `samples`, their `count` of fish
#'   and `effort` in hours, the rate `cpue`, its standard error `se` between
#'   samples (`NA` if a group or stratum has just one), and its `unit`.
#' @examples
#' file <- system.file("extdata", "simulated_ltrm.csv", package = "riverpop")
#' shad <- read_ltrm(file, "gizzard shad")
#' rates <- cpue(shad, by = "year", per = c(D = "15 minutes", F = "net-day"))
#' rates
#' autoplot(rates)
#'
#' cpue(shad, by = "gear", areas = c(SCB = 120, "MCB-U" = 410, "BWC-S" = 260))
#' @export
cpue <- function(survey, by = NULL, lengths = NULL, per = "hour", areas = NULL,
                 combine_gears = FALSE, complete = FALSE) {
  check_given(survey, "survey")
  check_flag(combine_gears)
  check_flag(complete)
  sampling <- attr(survey, "sampling")
  intact <- is.data.frame(survey) && identical(sampling$signature, survey_signature(survey))
  if (!intact) check_table(survey, "count")
  if (!is.null(by) && !identical(by, character())) {
    by <- setdiff(check_choices(by, c("species", names(survey))), "species")
  }
  if (!is.null(areas)) areas <- check_areas(areas, survey)
  found <- find_samples(survey, if (intact) sampling, c(by, setdiff(names(areas), "area")))
  samples <- found$samples
  by <- rate_groups(samples, by, combine_gears)
  count <- counted_fish(survey, lengths)
  design <- sampling_design(samples, by, sample_units(samples, per, by), areas)
  has_zeros <- if (intact) sampling$complete else is.null(sampling) && any(survey$count == 0)
  if (!has_zeros && !complete) {
    caution(
      "Samples that caught none seem to be missing from {.arg survey}, so these rates run high.",
      i = "Read a file of all species, and select with the reader's own arguments.",
      i = "If no sample is missing, give {.code complete = TRUE}.",
      class = "riverpop_zero_catch_warning"
    )
  }
  warn_of_mixed_sites(samples, design)
  species <- survey[["species"]] %||% rep(NA_character_, nrow(survey))
  rated <- union(if (intact) sampling$species, sort(species, na.last = TRUE))
  tables <- lapply(rated, function(name) {
    own <- species %in% name
    catch <- numeric(nrow(samples))
    catch[unique(found$sample[own])] <- rowsum(count[own], found$sample[own], reorder = FALSE)
    c(list(species = rep(name, length(design$unit))), design$keys, catch_rates(catch, design))
  })
  new_table(stack_rows(tables), "cpue")
}

rate_groups <- function(samples, by, combine_gears) {
  by <- by %||% Filter(
    function(name) !all(is.na(samples[[name]])), c("pool", "year", if (!combine_gears) "gear")
  )
  gear <- setdiff(varying_columns(samples, gear_column(names(samples))), by)
  if (length(gear) > 0 && !combine_gears) {
    tell("Each {.field {gear}} is rated apart; {.code combine_gears = TRUE} adds them up.")
    by <- c(by, gear)
  }
  by
}

warn_of_mixed_sites <- function(samples, design) {
  type <- samples[["site_type"]]
  used <- design$effort > 0 & type %in% ltrm_site_types
  # A trend from fixed sites in one year to random ones in the next misleads too.
  if (!is.null(type) && length(unique(type[used])) > 1 &&
    !any(c("site_type", "sitetype") %in% names(design$keys))) {
    caution(
      "These rates mix random sites with {count_of(sum(type[used] == 'fixed'), 'sample')} from
       fixed sites, which were chosen by eye and may catch far more.",
      i = "Add {.val site_type} to {.arg by}, or read with {.code site_types = \"random\"}.",
      class = "riverpop_site_type_warning"
    )
  }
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
