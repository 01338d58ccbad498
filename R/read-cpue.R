#' Catch per unit effort (CPUE)
#'
#' Works out how many fish were caught for each hour of fishing, by species, with
#' the precision of that rate and the number of samples that a precise one would
#' take. A *sample* is one net set, haul or electrofishing run.
#'
#' The rate of a group of samples is all its fish over all its hours, counting the
#' samples that caught none. Gears with no recorded time, such as seines, are rated
#' per sample. Gears are kept apart even if `by` leaves them out, since an hour of
#' netting is not an hour of electrofishing.
#'
#' @section Which columns are used:
#' Unless the survey is LTRM's, a message says which columns were taken for the sample,
#' the gear and the effort.
#' The arguments of the same names overrule it.
#'
#' * The sample is `barcode` or `sample`, or else a column such as `net`, `haul`,
#'   `eventID` or `station`. Net 1 on another date or water, or of another gear, is
#'   another sample.
#' * The gear is a column such as `gear` or `netType`, or one that holds only the
#'   names of gears.
#' * The effort is `effort`, or a column whose header gives a unit of time, such as
#'   `Effort (min)` or `Shock time (s)`. With no unit it is taken as hours, and you
#'   get a warning if the values look too long for that.
#'
#' @section Samples that caught none:
#' Leaving out the nets that caught none of a species makes its rate too high. The
#' readers note every sample, from empty nets and the rows of other species, before
#' they select your species. So read the whole file, and select with the reader's
#' `species` argument. If you filter the survey afterwards, those samples are lost.
#'
#' You get a warning unless the file shows that it has its empty samples. An LTRM
#' export does so if it has "no fish" rows and two species, or ten species. Any
#' other table does if it has an empty sample or a count of 0.
#'
#' You may edit or add columns such as `effort` and `year`. Samples that caught none
#' have no row to edit, so they follow a change that is plainly a rule (multiplying,
#' adding or recoding), and otherwise stay as read. A message says which.
#'
#' @section Sampling design:
#' LTRM's fixed sites were chosen by eye, and can yield many times the catch of its
#' random ones. Pooling the two gives a warning: add `"site_type"` to `by`, or give
#' `site_types` to [read_ltrm()].
#'
#' For a stratified survey, give the `areas` of the strata (the habitats that were
#' sampled separately). The rate is then the mean of the strata's rates, weighted by
#' area. Its variance is the sum of theirs, weighted by the squared shares of area.
#' Strata that lack an area or a sample are left out, with a warning.
#'
#' @param survey A result of [read_ltrm()] or [read_survey()], or any table with a
#'   `count` of fish and a column that names the sample.
#' @param by Character: the columns to give separate rates for, which must describe
#'   whole samples. The default is `pool`, `year` and `gear`, where present.
#' @param lengths Two numbers: count only fish from the first length up to the
#'   second, mm, as for an index of recruits.
#' @param per Character: what the rate is per: `"hour"`, `"15 minutes"`, `"net-day"`
#'   (24 hours) or `"sample"`. Name it by gear for a unit each, as in
#'   `c(D = "15 minutes", F = "net-day")`; other gears are per hour.
#' @param areas Numbers named by stratum, in any one unit. Or a table of `stratum`
#'   and `area`, with any columns of `by`, such as `pool`, that areas differ by.
#' @param combine_gears `TRUE` to add up the catch and effort of different gears.
#' @param complete `TRUE` if you know that `survey` holds every sample taken, which
#'   silences the warning about samples that caught none.
#' @param ... Must be empty. The arguments after it are given by their full names.
#' @param sample Character: the column, or columns, that name each sample.
#' @param gear,effort String: the column of the gear, or of the time fished. `NA`
#'   for none.
#' @param effort_unit String: the unit that the effort is written in: `"seconds"`,
#'   `"minutes"`, `"hours"` or `"days"`.
#' @return A tibble with a row for each `species` and group of `by`:
#'
#' | Column | Meaning |
#' |---|---|
#' | `samples`, `count`, `effort` | The number of samples, their fish, and their hours |
#' | `cpue`, `unit` | The catch rate, and what it is per |
#' | `se` | Its standard error between samples. `NA` if a group or stratum has just one |
#' | `rse` | The relative standard error: `se` as a percentage of `cpue` |
#' | `samples_needed` | How many such samples would give an `rse` of 20% |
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
                 combine_gears = FALSE, complete = FALSE, ..., sample = NULL, gear = NULL,
                 effort = NULL, effort_unit = NULL) {
  check_given(survey, "survey")
  check_dots_empty(...)
  check_flag(combine_gears)
  check_flag(complete)
  asked <- list(name = "cpue", arguments = as.list(match.call())[-1])
  if (!is.language(asked$arguments$survey)) asked$arguments$survey <- quote(survey)
  sampling <- attr(survey, "sampling")
  intact <- is.data.frame(survey) && identical(sampling$signature, survey_signature(survey))
  if (!intact) check_table(survey, "count")
  if (!is.null(by) && !identical(by, character())) {
    by <- setdiff(check_choices(by, c("species", names(survey))), "species")
  }
  if (!is.null(areas)) areas <- check_areas(areas, survey)
  taken <- with_cures(asked, cpue_columns(survey, sample, gear, effort, effort_unit))$value
  found <- find_samples(
    survey, if (intact) sampling, c(taken$effort, taken$gear, by, setdiff(names(areas), "area")),
    sample_keys(names(survey), taken$sample, taken$gear)
  )
  samples <- with_hours(found$samples, taken)
  by <- rate_groups(samples, by, combine_gears, taken$gear)
  count <- counted_fish(survey, lengths)
  units <- sample_units(samples, per, by, taken$gear)
  design <- sampling_design(samples, by, units, areas)
  if (is.null(sampling$samples)) tell_cpue_columns(taken) # LTRM's are always the same
  if (any(units != "sample")) warn_of_effort(survey, samples, taken, is.null(effort), asked)
  if (!complete) warn_of_missing_zeros(survey, sampling, intact, asked)
  warn_of_mixed_sites(samples, design)
  species <- survey[["species"]] %||% rep(NA_character_, nrow(survey))
  rated <- union(if (intact) sampling$species, sort(species, na.last = TRUE))
  tables <- lapply(rated, function(name) {
    own <- species %in% name
    catch <- numeric(nrow(samples))
    catch[unique(found$sample[own])] <- rowsum(count[own], found$sample[own], reorder = FALSE)
    c(list(species = rep(name, length(design$unit))), design$keys, catch_rates(catch, design))
  })
  new_table(stack_rows(tables), "cpue", taken = taken)
}

# The samples, with their `effort` in hours.
with_hours <- function(samples, taken) {
  effort <- if (length(taken$effort) > 0) samples[[taken$effort]]
  if (!all(is.na(effort))) {
    check_numbers(effort, "nonnegative", paste0("survey$", taken$effort), "sample", TRUE)
  }
  samples$effort <- if (!is.null(effort)) {
    as.double(effort) * if (is.na(taken$unit)) 1 else time_units[[taken$unit]]
  }
  samples
}

rate_groups <- function(samples, by, combine_gears, gear) {
  by <- by %||% Filter(
    function(name) !all(is.na(samples[[name]])),
    c("pool", "year", if (!combine_gears) intersect(gear, "gear"))
  )
  gear <- setdiff(varying_columns(samples, gear), by)
  if (length(gear) > 0 && !combine_gears) {
    tell("Each {.field {gear}} is rated apart; {.code combine_gears = TRUE} adds them up.")
    by <- c(by, gear)
  }
  by
}

# LTRM's effort is always in hours.
warn_of_effort <- function(survey, samples, taken, guessed, asked) {
  doubt <- if (length(taken$effort) == 0) {
    if (guessed) doubt_of_unused_effort(survey)
  } else if (is.na(taken$unit) && !"barcode" %in% names(survey)) {
    doubt_of_hours(samples, taken)
  }
  if (!is.null(doubt)) warn_of_doubts(doubt_table(list(doubt), asked), "riverpop_effort_warning")
}

warn_of_missing_zeros <- function(survey, sampling, intact, asked) {
  if (if (intact) sampling$complete else is.null(sampling) && any(survey$count == 0)) {
    return(invisible())
  }
  several <- intact || is.null(sampling) && length(unique(survey[["species"]])) > 1
  text <- if (several && is.null(sampling$samples)) {
    "Every sample caught something. If those that caught nothing at all were left out of the file,
     these rates run high: add a row with a count of 0 for each."
  } else if (!intact && !is.null(sampling)) {
    "Rows were added or removed after reading, which loses the samples that caught none, so these
     rates run high. Select species as you read the file, not afterwards."
  } else {
    "Samples that caught none seem to be missing, so these rates run high. Read a file that also
     has the other species or the empty samples, and select species as you read it."
  }
  doubt <- new_doubt(text, list("If no sample is missing" = list(complete = TRUE)), "sample")
  warn_of_doubts(doubt_table(list(doubt), asked), "riverpop_zero_catch_warning")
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
