# Turns samples into catch rates: units of effort, strata and standard errors.

# Hours in each unit of effort.
effort_units <- c(hour = 1, "15 minutes" = 0.25, "net-day" = 24, sample = NA)

# The unit of effort that was asked for, for each sample.
sample_units <- function(samples, per, by, column) {
  gears <- names(per)
  per <- sub("^15 ?min.*", "15 minutes", sub("^(net.?)?day$", "net-day", check_strings(per)))
  check_choices(per, names(effort_units), "per")
  if (is.null(gears)) {
    return(rep(check_string(per), nrow(samples)))
  }
  if (length(column) == 0 || !column %in% by && length(unique(samples[[column]])) > 1) {
    fail("{.arg per} can be named by gear only if gears are rated apart.")
  }
  gear <- as.character(samples[[column]])
  check_choices(gears, union(gear[!is.na(gear)], intersect(gears, ltrm_gears)), "names(per)")
  c(unname(per), "hour")[match(gear, gears, length(per) + 1)]
}

check_areas <- function(areas, survey) {
  if (!is.data.frame(areas)) {
    if (!is.numeric(areas) || !rlang::is_named(areas)) {
      fail("{.arg areas} must be numbers named by stratum, or a table, not {describe(areas)}.")
    }
    areas <- data.frame(stratum = names(areas), area = as.vector(areas))
  }
  areas <- plain_table(check_table(areas, c("stratum", "area")))
  check_numbers(areas$area, "nonnegative", "areas", "area")
  if (!"stratum" %in% names(survey)) fail("{.arg areas} needs a {.field stratum} in {.arg survey}.")
  if ("pool" %in% names(areas) && "barcode" %in% names(survey)) areas$pool <- pool_codes(areas$pool)
  areas[c(intersect(setdiff(names(areas), "area"), names(survey)), "area")]
}

# The row of `areas` for each sample, or NA.
stratum_areas <- function(samples, by, areas) {
  keys <- setdiff(names(areas), "area")
  absent <- setdiff(keys, c(by, "stratum", "pool")) # the strata of several pools can be added
  if (length(absent) > 0) fail("{.arg areas} differ by {.field {absent}}: add that to {.arg by}.")
  key <- function(table) do.call(paste, unname(as.list(table)[keys]))
  if (anyDuplicated(key(areas))) {
    fail("{.arg areas} has two areas for {.val {key(areas)[anyDuplicated(key(areas))]}}.")
  }
  row <- match(key(samples), key(areas))
  if (!any(areas$area[row] > 0, na.rm = TRUE)) {
    fail("{.arg areas} has none of the sampled strata: {.val {unique(key(samples))}}.")
  }
  if (anyNA(row)) {
    caution(
      "Left out {count_of(sum(is.na(row)), 'sample')} from
       {.val {unique(key(samples)[is.na(row)])}}, for which {.arg areas} has no area."
    )
  }
  row
}

warn_of_unsampled_strata <- function(design, row, areas) {
  shared <- intersect(names(areas), names(design$keys))
  missed <- lapply(seq_along(design$unit), function(group) {
    due <- areas$area > 0
    for (name in shared) due <- due & paste(areas[[name]]) == paste(design$keys[[name]][group])
    setdiff(which(due), row[design$group == group & design$effort > 0])
  })
  if (any(lengths(missed) > 0)) {
    caution(
      "In {sum(lengths(missed) > 0)} of {count_of(length(missed), 'group')}, some strata have no
       sample: {.val {unique(as.character(areas$stratum[unlist(missed)]))}}.",
      i = "Those rates are for the strata that were sampled. To compare like with like, keep only
           strata that every group has in {.arg areas}."
    )
  }
}

# Each sample's `group`, `stratum`, `hours`, and `effort` in its group's `unit`, which
# is 0 if it cannot be used. Strata are numbered across groups, and each has a `share`
# of its group. Without `areas`, a group is one stratum.
sampling_design <- function(samples, by, units, areas) {
  groups <- split_rows(samples, by)
  first <- vapply(groups, `[`, 0L, 1)
  group <- rep(seq_along(groups), lengths(groups))[order(unlist(groups))]
  hours <- samples[["effort"]] %||% rep(NA_real_, nrow(samples))
  hours <- replace(as.double(hours), is.na(hours), 0)
  unit <- ifelse(as.vector(rowsum(hours, group)) > 0, units[first], "sample")
  effort <- ifelse(unit[group] == "sample", 1, hours / effort_units[unit[group]])
  if (any(effort == 0)) {
    tell("Left out {count_of(sum(effort == 0), 'sample')} with no recorded effort.")
  }
  row <- if (is.null(areas)) rep(1, length(group)) else stratum_areas(samples, by, areas)
  area <- if (is.null(areas)) row else areas$area[row]
  effort[is.na(area) | area == 0] <- 0
  stratum <- group_index(list(group, row))
  owner <- group[!duplicated(stratum)]
  area <- ifelse(as.vector(rowsum(effort, stratum)) > 0, area[!duplicated(stratum)], 0)
  design <- list(
    keys = take_rows(samples[by], first), group = group, stratum = stratum, owner = owner,
    share = area / as.vector(rowsum(area, owner))[owner], effort = effort, hours = hours,
    unit = unit
  )
  if (!is.null(areas)) warn_of_unsampled_strata(design, row, areas)
  design
}

# Within a stratum, a ratio of sums with the usual standard error of a ratio estimator.
catch_rates <- function(catch, design) {
  used <- design$effort > 0
  total <- function(x, within = design$stratum) as.vector(rowsum(ifelse(used, x, 0), within))
  samples <- total(1)
  effort <- total(design$effort)
  rate <- total(catch) / effort
  scatter <- total((catch - rate[design$stratum] * design$effort)^2)
  variance <- ifelse(samples > 1, scatter * samples / (samples - 1) / effort^2, NA_real_)
  weigh <- function(x, power) {
    as.vector(rowsum(ifelse(design$share > 0, x * design$share^power, 0), design$owner))
  }
  hours <- total(design$hours, design$group)
  rates <- list(
    samples = total(1, design$group), count = total(catch, design$group),
    effort = replace(hours, hours == 0, NA), cpue = as.double(weigh(rate, 1)),
    se = sqrt(weigh(variance, 2)), unit = design$unit
  )
  rates$rse <- as.double(ifelse(rates$cpue > 0, 100 * rates$se / rates$cpue, NA))
  # A standard error falls with the square root of the number of samples.
  rates$samples_needed <- pmax(ceiling(round(rates$samples * (rates$rse / 20)^2, 8)), 1)
  rates
}
