# Turns samples into catch rates: units of effort, strata and standard errors.

# What each sample's rate was asked to be `per`: a `label`, and so `many` of a `unit`. NA is for
# the sample's own unit.
asked_units <- function(samples, per, by, design) {
  gears <- names(per)
  at <- rep(if (is.null(gears)) 1 else NA_integer_, nrow(samples))
  if (!is.null(per)) per <- if (is.null(gears)) check_string(per) else check_strings(per)
  per <- sub("^15 ?min.*", "15 minutes", sub("^(net.?)?day$", "net-day", per %||% NA))
  many <- as.double(sub("^$", "1", sub("^([1-9][0-9]*([.][0-9]+)?)?.*", "\\1", per)))
  unit <- effort_unit_in(sub("^[1-9][0-9]*([.][0-9]+)? *", "", per))
  if (any(is.na(unit) & !is.na(per))) {
    check_choices(per[is.na(unit)], c("15 minutes", one_of_unit(rownames(effort_units))), "per")
  }
  if (!is.null(gears)) {
    if (length(design$gear) == 0 || !all(varying_columns(samples, design$gear) %in% by)) {
      fail("{.arg per} can be named by gear only if gears are rated apart.")
    }
    for (i in order(nchar(gears))) at[is_gear(gears[i], samples, design)] <- i
    unknown <- setdiff(gears, c(gears[at], ltrm_gears))
    present <- unique(paste(samples[[design$gear]]))
    if (length(unknown) > 0) check_choices(unknown, present, "names(per)")
  }
  label <- ifelse(many == 1 & unit != "days", one_of_unit(unit), per)
  take_rows(list(label = label, many = many, unit = unit), at)
}

one_of_unit <- function(unit) sub("s$", "", sub("feet", "foot", unit))

# Each sample's effort as the `amount` of what its rate is `per`, and as it is `shown`, in a `unit`.
rated_efforts <- function(effort, asked) {
  kind <- function(unit) about_unit(unit, "kind")
  size <- function(unit) about_unit(unit, "size")
  own <- replace(effort$unit, is.na(effort$unit) & kind(asked$unit) %in% "time", "hours")
  alike <- (kind(own) == kind(asked$unit)) %in% TRUE
  each <- asked$unit %in% "samples" & !alike
  unit <- ifelse(kind(own) %in% "time", "hours", own[match(kind(own), kind(own))])
  unit[ifelse(alike, asked$unit, own) %in% "net-nights"] <- "net-nights"
  shown <- effort$amount * ifelse(is.na(own), 1, size(own) / size(unit))
  unlike <- which(!alike & !each & !is.na(asked$unit) & !is.na(shown))
  if (length(unlike) > 0) {
    tell("Effort in {unit[unlike[1]]} gives no rate per {asked$label[unlike[1]]}, so it is kept.")
  }
  amount <- ifelse(alike, effort$amount * size(own) / size(asked$unit) / asked$many, shown)
  per <- ifelse(alike | each, asked$label, ifelse(is.na(own), "unit of effort", one_of_unit(unit)))
  amount[each] <- 1 / asked$many[each]
  list(amount = amount, per = replace(per, is.na(amount), NA), shown = shown, unit = unit)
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

warn_of_unsampled_strata <- function(strata, row, areas) {
  shared <- intersect(names(areas), names(strata$keys))
  missed <- lapply(seq_along(strata$unit), function(group) {
    due <- areas$area > 0
    for (name in shared) due <- due & paste(areas[[name]]) == paste(strata$keys[[name]][group])
    setdiff(which(due), row[strata$group == group & strata$effort > 0])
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

# Each sample's `group`, `stratum`, and `effort` in its group's `unit`, which is 0 if it cannot
# be used. Strata are numbered across groups, and each has a `share` of its group. Without
# `areas`, a group is one stratum.
sampling_strata <- function(samples, by, rated, areas) {
  group <- rep_len(group_index(samples[by]), nrow(samples))
  known <- which(!is.na(rated$per))
  per <- ifelse(is.na(rated$per), rated$per[known][match(group, group[known])], rated$per)
  effort <- ifelse(is.na(per), 1, replace(rated$amount, is.na(rated$amount), 0))
  samples$.per <- replace(per, is.na(per), "sample")
  groups <- split_rows(samples, c(by, ".per"))
  if (length(groups) > max(group)) {
    tell("Efforts in {.val {unique(samples$.per)}} do not add up, so each unit has its own row.")
  }
  first <- vapply(groups, `[`, 0L, 1)
  group <- rep(seq_along(groups), lengths(groups))[order(unlist(groups))]
  if (any(effort == 0)) {
    tell("Left out {count_of(sum(effort == 0), 'sample')} with no recorded effort.")
  }
  row <- if (is.null(areas)) rep(1, length(group)) else stratum_areas(samples, by, areas)
  area <- if (is.null(areas)) row else areas$area[row]
  effort[is.na(area) | area == 0] <- 0
  stratum <- group_index(list(group, row))
  owner <- group[!duplicated(stratum)]
  area <- ifelse(as.vector(rowsum(effort, stratum)) > 0, area[!duplicated(stratum)], 0)
  strata <- list(
    keys = take_rows(samples[by], first), group = group, stratum = stratum, owner = owner,
    share = area / as.vector(rowsum(area, owner))[owner], effort = effort,
    unit = samples$.per[first], shown = replace(rated$shown, is.na(rated$shown), 0),
    effort_unit = vapply(groups, function(rows) {
      units <- unique(rated$unit[rows][!is.na(rated$shown[rows])])
      if (length(units) == 1) as.character(units) else if (length(units) > 1) "" else NA_character_
    }, "")
  )
  if (!is.null(areas)) warn_of_unsampled_strata(strata, row, areas)
  strata
}

# Within a stratum, a ratio of sums with the usual standard error of a ratio estimator.
catch_rates <- function(catch, strata) {
  used <- strata$effort > 0
  total <- function(x, within = strata$stratum) as.vector(rowsum(ifelse(used, x, 0), within))
  samples <- total(1)
  effort <- total(strata$effort)
  rate <- total(catch) / effort
  scatter <- total((catch - rate[strata$stratum] * strata$effort)^2)
  variance <- ifelse(samples > 1, scatter * samples / (samples - 1) / effort^2, NA_real_)
  weigh <- function(x, power) {
    as.vector(rowsum(ifelse(strata$share > 0, x * strata$share^power, 0), strata$owner))
  }
  shown <- total(strata$shown, strata$group)
  mixed <- strata$effort_unit %in% ""
  rates <- list(
    samples = total(1, strata$group), count = total(catch, strata$group),
    effort = replace(shown, shown == 0 | mixed, NA), cpue = as.double(weigh(rate, 1)),
    se = sqrt(weigh(variance, 2)), unit = strata$unit
  )
  rates$rse <- as.double(ifelse(rates$cpue > 0, 100 * rates$se / rates$cpue, NA))
  # A standard error falls with the square root of the number of samples.
  rates$samples_needed <- pmax(ceiling(round(rates$samples * (rates$rse / 20)^2, 8)), 1)
  rates$effort_unit <- replace(strata$effort_unit, mixed, NA)
  rates
}
