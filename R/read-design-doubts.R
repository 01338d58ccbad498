# Tests a design against the survey's values. `found` is from survey_samples().
#
# Cures are written as arguments of cpue(). The reader turns them into its own.

# What is amiss, whatever the survey is used for. LTRM's barcodes need no such test.
design_doubts <- function(survey, design, found) {
  Filter(length, if (!identical(design$keys, "barcode")) list(
    if (length(design$sample) == 1) doubt_of_dates(found$samples, design),
    if (!"sample" %in% design$stated) doubt_of_revisits(survey, design, found$sample),
    doubt_of_sizes(found$samples, design, found$effort)
  ))
}

# Nets are set again and again. But if most names have one date, those with two may be slips.
doubt_of_dates <- function(samples, design) {
  dates <- intersect(c("date", "month", "day"), design$keys)
  named <- grepl("^(sample|event)", tolower(design$sample))
  id <- samples[[design$sample]]
  afresh <- setequal(samples[["year"]], samples[["year"]][id == id[1]]) # as from 1, each year
  name <- group_index(samples[setdiff(design$keys, c(dates, if (named && !afresh) "year"))])
  again <- unique(id[duplicated(name)])
  if (length(again) > 0 && mean(tabulate(name) > 1) <= if (named) 0.5 else 0.1) {
    new_doubt(
      "Most values of {.field {design$sample}} have one date, but {.val {paste(again)}} {?has/have}
       several. Each date was taken as another sample. If that is wrong, correct the dates.",
      list("If each date is a sample" = list(sample = c(design$sample, dates))), "sample"
    )
  }
}

# The unused columns that sort all rows into a few groups.
unused_groups <- function(survey, design) {
  used <- c(fish_columns, "date", "year", "sex", design$keys, design$effort, names(design$codes))
  Filter(function(x) {
    is.atomic(x) && !anyNA(x) && length(unique(x)) %in% 2:max(length(x) / 3, 2)
  }, as.list(survey)[setdiff(names(survey), c(used, design$water, design$gear))])
}

# A sample's rows come in several runs, and another column tells those apart.
doubt_of_revisits <- function(survey, design, sample) {
  run <- data.table::rleid(sample)
  first <- !duplicated(run)
  revisited <- max(run) <= length(run) / 2 && anyDuplicated(sample[first])
  apart <- names(Filter(function(x) {
    all(x == x[first][run]) && !anyDuplicated(group_index(list(sample[first], x[first]))) &&
      !is_twin(x, survey[["species"]])
  }, if (revisited) unused_groups(survey, design)))
  if (length(apart) > 0) {
    new_doubt(
      "Rows with the same {.field {design$sample}} were taken as one sample, but they come in
       several runs, which differ in {.field {apart[1]}}.",
      list(
        "If each run is a sample" = list(sample = c(design$sample, apart[1])),
        "If they are one" = list(sample = design$sample)
      ), "sample"
    )
  }
}

# Whether each value of `other` has just one of `x`.
is_twin <- function(x, other) !is.null(other) && all(x == x[match(other, other)])

# Columns of names or codes that could be waters: in long runs, and never parting a sample.
water_like_columns <- function(survey, design) {
  open <- length(design$water) == 0 && !"water" %in% design$stated
  others <- as.list(survey)[intersect(c("species", "year", design$gear), names(survey))]
  sample <- if (open && length(design$keys) > 0) group_index(as.list(survey)[design$keys])
  found <- Filter(function(x) {
    (!is.numeric(x) || all(x %% 1 == 0 & x > 9999)) && !is.logical(x) &&
      (if (is.null(sample)) repeat_share(match(x, x)) > 0.7 else is_twin(x, sample)) &&
      !any(vapply(others, is_twin, NA, x = x))
  }, if (open) unused_groups(survey, design))
  found <- as.character(names(found))
  found[!has_word(header_words(found), c(sample_words, "time", "date", "units?"))]
}

# A gear's efforts are of one size, within and between years.
doubt_of_sizes <- function(samples, design, effort) {
  size <- effort$amount * replace(about_unit(effort$unit, "size"), is.na(effort$unit), 1)
  rows <- which(!is.na(size) & !effort$alone)
  gear <- c(take_rows(samples[design$gear], rows), list(about_unit(effort$unit[rows], "kind")))
  year <- rep_len(samples[["year"]] %||% NA, nrow(samples))[rows]
  usual <- function(group) stats::ave(size[rows], group, FUN = stats::median)
  yearly <- group_index(c(gear, list(year)))
  others <- stats::ave(usual(yearly), group_index(gear), FUN = max)
  several <- tabulate(yearly)[yearly] > 1
  odd <- several & (abs(log10(size[rows] / usual(yearly))) > 1 | others > 10 * usual(yearly))
  if (any(odd)) {
    own <- rows[group_index(gear) == group_index(gear)[which.max(odd)]]
    gears <- unique(unlist(lapply(take_rows(samples[design$gear], rows[odd]), as.character)))
    years <- sort(unique(year[odd]))
    ends <- paste(pretty_number(range(effort$amount[own])), collapse = " to ")
    new_doubt(about = "effort", paste0(
      "Efforts", if (length(gears) > 0) " of {quoted(gears)}", " are not of one size: ",
      "they run from ", ends, if (length(years) > 0) ", with odd ones in {toString(years)}",
      ". Some may be in another unit. Correct them, or state the unit of each gear and year, as
       {.code ?survey_design} shows."
    ))
  }
}

# What must be known before there is a catch rate: the column of effort, and its unit.
effort_question <- function(survey, design, found) {
  effort <- found$effort
  open <- is.na(effort$unit) & !is.na(effort$amount)
  gear <- if (length(design$gear) > 0) paste(found$samples[[design$gear]])[open]
  usual <- if (!is.null(gear)) tapply(effort$amount[open], gear, stats::median)
  plain <- other_names(names(survey))
  like <- vapply(survey, is.numeric, NA) & !names(survey) %in% design$effort &
    (!is.na(effort_in_name(plain)) | grepl("effort|(^|_)(minutes|seconds|hours)(_|$)", plain))
  rival <- if (!"effort" %in% design$stated) utils::head(names(survey)[like], 1)
  cures <- function(name, units) {
    labels <- sprintf("If \"%s\" is the effort in %s", name, units)
    lapply(setNames(units, labels), function(unit) list(effort = name, effort_unit = unit))
  }
  offers <- c(if (length(rival) > 0) {
    named <- stats::na.omit(effort_unit_in(other_names(rival), "(^|_)", "(_|$)"))
    cures(rival, if (length(named) > 0) c(named) else possible_units(survey[[rival]]))
  }, list("For rates per sample" = list(effort = NA)))
  if (any(open)) {
    # One unit for all would be poor advice where gears differ.
    apart <- !is.null(design$rules) || length(usual) > 1 && max(usual) > 3 * min(usual)
    new_doubt(
      c(
        "{.field {design$effort}} gives no unit, so it is not known what a catch rate is per.",
        if (apart) "State one for each gear, as {.code ?survey_design} shows.",
        if (apart && length(usual) > 0) "Usual values are: {list_values(as.list(usual))}."
      ),
      c(if (!apart) cures(design$effort, possible_units(effort$amount[open])), offers), "unit"
    )
  } else if (all(is.na(effort$amount)) && length(rival) > 0) {
    new_doubt(
      "{.field {names(survey)[like]}} may be the effort, but no one column gives it with its unit.
       So rates are per sample.", offers, "effort"
    )
  }
}

# The usual units that no effort rules out.
possible_units <- function(amount) {
  ends <- stats::quantile(amount, c(0.1, 0.9), na.rm = TRUE, type = 1)
  few <- all(amount %% 1 == 0, na.rm = TRUE) && ends[2] <= 30
  names(which(c(
    minutes = ends[[1]] >= 2, seconds = ends[[1]] >= 30, hours = ends[[2]] <= 240,
    "net-nights" = few, samples = few
  )))
}

# A sample's name is never missing, and is shared by its fish.
ask_for_sample <- function(survey) {
  others <- as.list(survey)[setdiff(names(survey), c(fish_columns, "year"))]
  kinds <- vapply(others, function(x) {
    if (anyNA(x) || is.double(x) && any(unclass(x) %% 1 != 0)) 0L else length(unique(x))
  }, 0L)
  fits <- kinds > 1 & kinds < nrow(survey) & is.na(effort_in_name(names(others)))
  fits <- utils::head(names(sort(-kinds[fits])), 3)
  refuse(
    "The survey has no column, such as {.field sample}, that plainly tells its samples apart.",
    if (length(fits) == 0) "Add one that names each net, haul or run.",
    cures = cures_for("sample", fits, "If \"%s\" names them"), about = "sample"
  )
}
