#' Catch per unit effort (CPUE)
#'
#' Calculates the catch per unit effort of each species, with its standard error and the number of
#' samples needed for a precise estimate. Samples, gears and efforts come from the
#' [survey's design][survey_design], and a message says which columns were used.
#'
#' The rate for a group of samples is its total catch divided by its total effort, including
#' samples that caught nothing. This is a ratio estimator, and has the usual standard error of one
#' (Cochran 1977). Gears with no recorded effort, such as seines, get a catch per sample. Each gear
#' gets its own rate even if it is not in `by`, since an hour of netting is not an hour of
#' electrofishing. Efforts in units that cannot be added, such as hours and miles, also get
#' separate rates. Fish that belong to no sample are left out, with a warning.
#'
#' @section Samples that caught none:
#' Leaving out the nets that caught none of a species makes its rate too high. The
#' readers note every sample, from empty nets and the rows of other species, before
#' they select your species. So read the whole file, and select with the reader's
#' `species` argument. If you filter the survey afterwards, those samples are lost.
#'
#' You get a warning unless there is evidence that the file includes its empty samples:
#'
#' * for an LTRM export, at least ten species, or "no fish" rows and at least two species;
#' * for any other table, an empty sample, a count of 0, or a separate table of samples.
#'
#' You may edit or add columns such as `effort` and `year` after reading. Samples that caught none
#' of your species have no row to edit. If your edit follows a clear rule, such as multiplying
#' every effort by 60, adding 1 to every year or renaming a gear, it is applied to those samples
#' too. Otherwise they keep the values in the file, and a message says so. A new column that
#' follows no rule is unknown for those samples, so using it gives an error.
#'
#' @section Sampling design:
#' LTRM's fixed sites were chosen subjectively, and can yield many times the catch of its random
#' ones. Pooling the two gives a warning: add `"site_type"` to `by`, or give `site_types` to
#' [read_ltrm()].
#'
#' For a stratified survey, give the `areas` of the strata (the habitats that were
#' sampled separately). The rate is then the mean of the strata's rates, weighted by
#' area. Its variance is the sum of the strata's variances, each multiplied by the square of that
#' stratum's share of the area.
#' Strata that lack an area or a sample are left out, with a warning.
#'
#' @param survey A result of [read_ltrm()] or [read_survey()], or any table with a
#'   `count` of fish and a column that names the sample.
#' @param by Character: the columns to give separate rates for. Each must have one value for a
#'   whole sample, as `year` does and `sex` does not. The default is the water, `year` and the
#'   gear, where present.
#' @param lengths Two numbers, mm: count only fish from the first length up to, but not including,
#'   the second. For example, `c(0, 150)` could give an index of recruits. Fish that were counted
#'   but not measured are given the length distribution of those measured with them.
#' @param per Character: the amount of effort to express the rate per, such as `"hour"`,
#'   `"15 minutes"`, `"net-day"` (24 hours), `"100 m"` or `"sample"`. A night counts as 24 hours.
#'   For a different unit in each gear, name them by gear, as in
#'   `c(D = "15 minutes", F = "net-day")`. [survey_design] gives the units used by default.
#' @param areas Numbers named by stratum, in any one unit. Or a table of `stratum` and `area`. If
#'   the areas differ by a column of `by`, such as `pool`, put that column in the table too.
#' @param combine_gears `TRUE` to add up the catch and effort of different gears.
#' @param complete `TRUE` if you know that `survey` holds every sample taken, which
#'   silences the warning about samples that caught none.
#' @param ... Must be empty. The arguments after it are given by their full names.
#' @param sample,gear,effort Character: the columns that hold these, in place of those that the
#'   reader chose. A sample may be identified by several columns. Give `NA` if there is no gear or
#'   no effort.
#' @param effort_unit The unit that the effort is written in, as [survey_design] describes.
#' @return A tibble with a row for each `species` and group of `by`:
#'
#' | Column | Meaning |
#' |---|---|
#' | `samples`, `count`, `effort` | The number of samples, their fish, and their effort |
#' | `effort_unit` | The unit of that effort. Times are given in hours |
#' | `cpue`, `unit` | The catch rate, and what it is per |
#' | `se` | Its standard error, between samples. `NA` if a group or stratum has only one sample |
#' | `rse` | The relative standard error: `se` as a percentage of `cpue` |
#' | `samples_needed` | How many such samples would give an `rse` of 20% |
#' @references
#' Cochran (1977). *Sampling Techniques*, 3rd edition. Wiley.
#' @examples
#' file <- system.file("extdata", "simulated_ltrm.csv", package = "riverpop")
#' shad <- read_ltrm(file, "gizzard shad")
#' rates <- cpue(shad, by = "year", per = c(D = "15 minutes", F = "net-day"))
#' rates
#' autoplot(rates)
#'
#' cpue(shad, by = "gear", areas = c(SCB = 120, "MCB-U" = 410, "BWC-S" = 260))
#' @export
cpue <- function(survey, by = NULL, lengths = NULL, per = NULL, areas = NULL,
                 combine_gears = FALSE, complete = FALSE, ..., sample = NULL, gear = NULL,
                 effort = NULL, effort_unit = NULL) {
  check_given(survey, "survey")
  check_dots_empty(...)
  check_flag(combine_gears)
  check_flag(complete)
  asked <- list(name = "cpue", arguments = as.list(match.call())[-1])
  if (!is.language(asked$arguments$survey)) asked$arguments$survey <- quote(survey)
  sampling <- attr(survey, "sampling")
  intact <- is_intact(survey)
  if (!intact) check_table(survey, "count")
  design <- survey_design(survey, sample = sample, gear = gear, effort = effort, unit = effort_unit)
  if (length(design$sample) == 0) with_cures(asked, ask_for_sample(survey))
  if (!is.null(by)) by <- measure_groups(survey, by, character(), design)
  if (any(names(design$codes) %in% by)) design$gear <- intersect(by, names(design$codes))[1]
  if (!is.null(areas)) areas <- check_areas(areas, survey)
  found <- survey_samples(survey, design, c(by, setdiff(names(areas), "area")))
  by <- rate_groups(found$samples, by, combine_gears, design)
  count <- counted_fish(survey, lengths, design)
  units <- asked_units(found$samples, per, by, design)
  strata <- sampling_strata(found$samples, by, rated_efforts(found$effort, units), areas)
  # LTRM's columns are always the same.
  if (is.null(sampling$samples)) tell(literal(design_note(design, found$effort$unit)))
  if (!is_unheard("warning")) {
    warn_of_design(survey, design, found, any(!units$label %in% "sample"), asked)
    if (!complete) warn_of_missing_zeros(survey, sampling, intact, asked)
    warn_of_mixed_sites(found$samples, strata)
  }
  species <- survey[["species"]] %||% rep(NA_character_, nrow(survey))
  rated <- union(if (intact) sampling$species, sort(species, na.last = TRUE))
  tables <- lapply(rated, function(name) {
    own <- species %in% name & !is.na(found$sample)
    catch <- numeric(nrow(found$samples))
    catch[unique(found$sample[own])] <- rowsum(count[own], found$sample[own], reorder = FALSE)
    c(list(species = rep(name, length(strata$unit))), strata$keys, catch_rates(catch, strata))
  })
  table <- with_gear_codes(stack_rows(tables), design)
  new_table(table, "cpue", taken = design[intersect(c(design_roles, "codes"), names(design))])
}

rate_groups <- function(samples, by, combine_gears, design) {
  by <- by %||% Filter(function(name) !all(is.na(samples[[name]])), unique(c(
    "pool", varying_columns(samples, design$water), "year",
    if (!combine_gears) intersect(design$gear, "gear")
  )))
  gear <- setdiff(varying_columns(samples, design$gear), by)
  if (length(gear) > 0 && !combine_gears) {
    tell("Each {.field {gear}} is rated apart; {.code combine_gears = TRUE} adds them up.")
    by <- c(by, gear)
  }
  by
}

warn_of_design <- function(survey, design, found, uses_effort, asked) {
  lost <- which(is.na(found$sample))
  if (length(lost) > 0) {
    caution(
      "Left out {count_of(sum(survey$count[lost]), 'fish', 'fish')} with no
       {.field {design$sample[1]}}, as in row {lost[1]} of {.arg survey}, so these rates run low.",
      i = "Fill it in. If a blank means the row before, give {.fn read_survey} {.arg fill_down}."
    )
  }
  doubts <- c(design_doubts(survey, design, found), list(effort_question(survey, design, found)))
  for (doubt in Filter(length, doubts)) {
    if (doubt$about != "sample" && !uses_effort) next
    kinds <- union(doubt$about, if (doubt$about == "unit") "effort")
    warn_of_doubts(doubt_table(list(doubt), asked), paste0("riverpop_", kinds, "_warning"))
  }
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

warn_of_mixed_sites <- function(samples, strata) {
  type <- samples[["site_type"]]
  used <- strata$effort > 0 & type %in% ltrm_site_types
  # A trend from fixed sites in one year to random ones in the next misleads too.
  if (!is.null(type) && length(unique(type[used])) > 1 &&
    !any(c("site_type", "sitetype") %in% names(strata$keys))) {
    caution(
      "These rates mix random sites with {count_of(sum(type[used] == 'fixed'), 'sample')} from
       fixed sites, which were chosen by eye and may catch far more.",
      i = "Add {.val site_type} to {.arg by}, or read with {.code site_types = \"random\"}.",
      class = "riverpop_site_type_warning"
    )
  }
}

# The fish of each row that are of these `lengths`.
counted_fish <- function(survey, lengths, design) {
  count <- survey$count
  if (length(count) > 0) check_numbers(count, "nonnegative", "survey$count", "row")
  if (is.null(lengths)) {
    return(count)
  }
  ends <- check_range(lengths, "limit")
  fish <- with_lengths(check_table(survey, "length"), design)
  unmeasured <- sum(fish$count[is.na(fish$length)])
  if (unmeasured > 0) tell("Left out {count_of(unmeasured, 'fish', 'fish')} with no length.")
  within <- (fish$length >= ends[1] & fish$length < ends[2]) %in% TRUE
  as.vector(rowsum(fish$count * within, attr(fish, "row")))
}
