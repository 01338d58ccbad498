# Chooses the columns that name a survey's samples and gears, and that hold its effort.
# Patterns are matched against column names, or values in lower case.

sample_kinds <- c(
  "sample", "sam", "haul", "tow", "set", "lift", "net", "trap", "run", "transect", "event",
  "station", "site"
)
active_gears <- "electr|shock|^b?ef$|boom|backpack|trawl|seine|^(haul|tow|run|transect|pass)"
passive_gears <- "fyke|gill|hoop|trap|trammel|line|pot|^(net|set|lift|sam$)"

# Hours in each unit that effort may be written in.
time_units <- c(minutes = 1 / 60, seconds = 1 / 3600, hours = 1, days = 24)
time_words <- c(
  minutes = "min(ute)?s?", seconds = "s|sec(ond)?s?", hours = "h|hrs?|hours?",
  days = "d|(net_?|trap_?)?(days?|nights?)"
)
effort_words <- paste0(
  "(total_?|sample_?)?effort(_?time)?|([a-z]+_?)?duration|soak|",
  "(soak|shock(ing)?|pedal|fishing|tow|run|on|ef)_?time|time_?(fished|shocked)"
)
# NEON, DATRAS and FN2 fix the unit, and leave it out of the name.
standard_efforts <- c(eftime = "seconds", hauldur = "minutes", effdur = "hours")

sample_column <- function(names) {
  numbered <- paste0("^", sample_kinds, "_?(id|no|num|number|code|name)?$")
  unlist(lapply(c("^barcode$", "^sample$", numbered), grep, names, value = TRUE))[1]
}

gear_column <- function(names) {
  patterns <- c(
    "^gear$", "^gear_?(id|code|type|name|used)$",
    "^((net|trap|sampler)_?type|(sampling|capture|fishing)_?(gear|method|protocol))$"
  )
  as.character(utils::head(unlist(lapply(patterns, grep, names, value = TRUE)), 1))
}

# Net 1 is another sample on another day or lake. Barcodes are never used twice.
sample_keys <- function(names, id = sample_column(names), gear = gear_column(names)) {
  if (anyNA(id)) {
    fail("{.arg survey} needs a {.field barcode} or {.field sample} column, to tell samples apart.")
  }
  context <- grep(paste0(
    "^(date|year|pool|(lake|river|reservoir|waterbody|site|station)(_?(id|name|code))?|",
    "prj_cd|ship|country|quarter|namedlocation|passnumber)$"
  ), names, value = TRUE)
  union(id, if (id[1] != "barcode") c(context, gear))
}

# The `sample`, `gear` and `effort` columns, and the effort's `unit`. Gear and effort may be empty.
cpue_columns <- function(survey, sample, gear, effort, unit) {
  sample <- chosen_columns(sample, survey, "sample") %||% sample_column(names(survey))
  if (length(sample) == 0 || anyNA(sample)) ask_for_sample(survey)
  gear <- chosen_columns(gear, survey, "gear") %||% find_gear(survey, sample)
  effort <- chosen_columns(effort, survey, "effort") %||% find_effort(survey)
  if (!is.null(unit)) check_choice(unit, names(time_units), "effort_unit")
  if (!is.null(unit) && length(effort) == 0) {
    fail("{.arg effort_unit} needs a column of effort: name it with {.arg effort}.")
  }
  list(
    sample = sample, gear = gear, effort = effort,
    unit = unit %||% if (length(effort) > 0) effort_unit_of(survey, effort) else NA_character_
  )
}

# A column may be named as in the survey or as in its file. NA is for none.
chosen_columns <- function(x, survey, arg) {
  if (is.null(x) || identical(x, NA) || identical(x, NA_character_)) {
    return(if (!is.null(x)) character())
  }
  x <- if (arg == "sample") check_strings(x, arg) else check_string(x, arg)
  check_choices(ifelse(x %in% names(survey), x, other_names(x, NULL)), names(survey), arg)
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
    "The survey has no column, such as {.field sample} or {.field barcode}, that plainly tells
     its samples apart.",
    if (length(fits) == 0) "Add one that names each net, haul or run.",
    cures = cures_for(fits, paste0("If \"", fits, "\" names them"), function(x) list(sample = x)),
    about = "sample"
  )
}

# By its name, or else by values that are all the names of gears.
find_gear <- function(survey, sample) {
  others <- as.list(survey)[setdiff(names(survey), c(fish_columns, sample))]
  gears <- function(x) {
    kinds <- if (is.character(x) || is.factor(x)) tolower(stats::na.omit(unique(x)))
    length(kinds) > 1 && !anyNA(x) &&
      all(grepl("electro|shock|trawl|seine|fyke|gill|hoop|trap|net|angling", kinds)) &&
      !any(grepl("[0-9]", kinds))
  }
  named <- gear_column(names(survey))
  if (length(named) > 0) named else as.character(utils::head(names(Filter(gears, others)), 1))
}

# The unit of time that each name states for an effort: "" if it states none, and NA if it
# is not the name of an effort.
effort_in_name <- function(names) {
  unit <- ifelse(grepl(paste0("^(", effort_words, ")$"), names), "", NA)
  for (one in names(time_words)) {
    pattern <- sprintf("^(%s)_?(in_)?(%s)$|^%s(_?fished)?$", effort_words, time_words[[one]], one)
    unit[is.na(unit) & grepl(pattern, names) & !names %in% c("efforts", "days")] <- one
  }
  unit[grepl("^(net|trap)_?(nights|days)$", names)] <- "days"
  ifelse(names %in% names(standard_efforts), standard_efforts[names], unit)
}

# A duration with no unit is too unsure to take, and so are two that may be parts of one.
find_effort <- function(survey) {
  if ("effort" %in% names(survey)) {
    return("effort")
  }
  units <- setNames(effort_in_name(names(survey)), names(survey))
  units <- units[units %in% names(time_units) & vapply(survey, is.numeric, NA)]
  hours <- Map(`*`, as.list(survey)[names(units)], time_units[units])
  agree <- vapply(hours, function(x) isTRUE(all.equal(x, hours[[1]], 0.05)), NA)
  as.character(if (all(agree)) utils::head(names(units), 1))
}

# NA if neither the column's name nor a column of units says.
effort_unit_of <- function(survey, effort) {
  words <- unique(tolower(unlist(as.list(survey)[paste0(effort, c("_unit", "_units", "unit"))])))
  words <- c(chartr(" -", "__", stats::na.omit(words)))
  named <- c(effort_in_name(effort), effort_in_name(sub("^.*_", "effort_", effort)))
  if (length(words) == 1) named <- c(named, effort_in_name(paste0("effort_", words)))
  if (length(words) > 1) {
    fail(
      "{.field {effort}} is in several units: {.val {words}}.",
      i = "Convert it to one and give {.arg effort_unit}, or give {.code effort = NA}."
    )
  }
  intersect(named, names(time_units))[1]
}

tell_cpue_columns <- function(taken) {
  unit <- if (is.na(taken$unit)) "hours" else taken$unit
  tell(literal(paste0(
    "Took the sample from ", quoted(taken$sample), ", ",
    if (length(taken$gear) > 0) paste("the gear from", quoted(taken$gear)) else "no gear", ", and ",
    if (length(taken$effort) > 0) {
      paste0("the effort from ", quoted(taken$effort), " (", unit, ").")
    } else {
      "no effort, so rates are per sample."
    }
  )))
}

# A column that looks like the effort, where none was taken.
doubt_of_unused_effort <- function(survey) {
  like <- !is.na(effort_in_name(names(survey))) & vapply(survey, is.numeric, NA)
  if (any(like)) {
    name <- names(survey)[like][1]
    units <- setdiff(effort_in_name(name), "")
    if (length(units) == 0) units <- names(time_units)[1:3]
    new_doubt(
      "{.field {names(survey)[like]}} may be the effort, but no one column gives it with its unit.
       So these rates are per sample.",
      c(
        cures_for(units, paste0("If \"", name, "\" is the effort in ", units), function(unit) {
          list(effort = name, effort_unit = unit)
        }),
        list("For rates per sample" = list(effort = NA))
      ),
      "effort"
    )
  }
}

# Nets are left for about a night or a whole number of days. No crew shocks or tows for hours.
doubt_of_hours <- function(samples, taken) {
  gear <- tolower(if (length(taken$gear) > 0) samples[[taken$gear]] else character(nrow(samples)))
  for (one in unique(gear)) {
    effort <- samples$effort[gear %in% one & samples$effort > 0 & !is.na(samples$effort)]
    typical <- stats::median(effort)
    clues <- c(one, taken$sample[1])
    kind <- c(rbind(grepl(active_gears, clues), grepl(passive_gears, clues) & clues != "sample"))
    soaks <- (effort >= 11 & effort <= 28 | effort > 28 & abs((effort + 12) %% 24 - 12) <= 5)
    absurd <- switch(paste(which(kind)[1] %% 2),
      "1" = typical > 4,
      "0" = typical > 240,
      typical > 100 || typical >= 5 && (mean(soaks) < 0.5 || all(effort %% 5 == 0))
    )
    if (isTRUE(absurd)) {
      units <- c(if (typical > 200) c("seconds", "minutes") else c("minutes", "seconds"), "hours")
      return(new_doubt(
        "{.field {taken$effort}} gives no unit and was taken as hours, but
         {pretty_number(typical)} hours is long for one sample.",
        cures_for(units, paste("If it is in", units), function(unit) list(effort_unit = unit)),
        "effort"
      ))
    }
  }
}
