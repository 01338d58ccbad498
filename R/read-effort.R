# Each sample's effort, and its unit.
#
# A design's `rules` are a table: for a `gear` and `year` (NA for any), the `column` and `unit`.

# The `size` of each unit in hours, metres or square metres, and the `words` for it.
effort_units <- utils::read.table(header = TRUE, row.names = 1, text = "
  unit            kind     size         words
  samples         samples  1            (sample|run|haul|tow|set|lift|net|trap)s?
  hours           time     3600         h|hrs?|hours?
  minutes         time     60           min(ute)?s?
  seconds         time     1            s|sec(ond)?s?
  days            time     86400        d|(net_?|trap_?)?days?
  net-nights      time     86400        (net_?|trap_?)?nights?
  metres          distance 1            m|met(er|re)s?
  kilometres      distance 1000         km|kilomet(er|re)s?
  miles           distance 1609.344     mi|miles?
  feet            distance 0.3048       ft|feet|foot
  'square metres' area     1            m_?2|sq(uare)?_?(m|met(er|re)s?)
  hectares        area     10000        ha|hectares?
  acres           area     4046.8564224 ac|acres?
") |> transform(size = size / ifelse(kind == "time", 3600, 1))

about_unit <- function(unit, what) effort_units[[what]][match(unit, rownames(effort_units))]

# With no column of effort, a sample is one of these.
counted_units <- c("net-nights", "samples")

effort_words <- paste0(
  "(total_?|sample_?)?effort(_?time)?|([a-z]+_?)?duration|soak|",
  "(soak|shock(ing)?|pedal|fishing|tow|run|on|ef)_?time|time_?(fished|shocked)"
)
# NEON, DATRAS and FN2 fix the unit, and leave it out of the name.
standard_efforts <- c(eftime = "seconds", hauldur = "minutes", effdur = "hours")

# The unit that each text names, between the patterns `before` and `after`, or NA.
effort_unit_in <- function(text, before = "^", after = "$") {
  on_distinct(as.character(text), function(text) {
    text <- gsub("[^a-z0-9]+", "_", chartr("\u00b2", "2", tolower(trimws(text))))
    first_match(text, rev(setNames(effort_units$words, rownames(effort_units))), before, after)
  })
}

# The unit that each name states for an effort: "" if it states none, and NA if it is not the name
# of an effort. An effort in "m" may be in minutes.
effort_in_name <- function(names) {
  unit <- effort_unit_in(sub("_m$", "", names), paste0("^(", effort_words, ")_?(in_)?"))
  unit[grepl(paste0("^(", effort_words, ")(_m)?$"), names)] <- ""
  bare <- grepl("^(minutes|seconds|hours)$|^(minutes|seconds|hours|days)_?fished$", names) |
    grepl("^(net|trap)_?(nights|days)$", names)
  unit[bare] <- effort_unit_in(sub("_?fished$", "", names[bare]))
  unit[names == "efforts"] <- NA
  ifelse(names %in% names(standard_efforts), standard_efforts[names], unit)
}

is_clock <- function(text) grepl("^[0-9]+(:[0-5][0-9]){1,2}$", text) | is.na(text)

is_timed <- function(text) {
  all(is_clock(text) | about_unit(effort_unit_in(text, "^[0-9_]+"), "kind") %in% "time")
}

# Efforts that are mostly numbers, or are written as times, in their `unit` or else in hours.
read_effort <- function(text, unit, dialect, log) {
  if (unit == "" && is_timed(text)) unit <- "hours"
  written <- effort_unit_in(text, "^[0-9_]+")
  alike <- which(about_unit(written, "kind") == about_unit(unit, "kind"))
  bare <- replace(text, alike, sub(" *[[:alpha:]].*", "", text[alike]))
  numbers <- cell_numbers(replace(bare, is.na(text), ""), dialect)
  numbers[alike] <- numbers[alike] * about_unit(written[alike], "size") / about_unit(unit, "size")
  clocks <- which(is_clock(text) & about_unit(unit, "kind") %in% "time")
  numbers[clocks] <- vapply(strsplit(text[clocks], ":"), function(parts) {
    short <- length(parts) == 2 && unit %in% c("minutes", "seconds")
    sum(as.double(parts) / 60^(seq_along(parts) - !short)) / about_unit(unit, "size")
  }, 0)
  read <- sum(!is.na(numbers)) > sum(!is.na(text)) / 2
  log(read & is.na(numbers) & !is.na(text), "changed", "unreadable effort, set to NA")
  if (read) numbers else text
}

# A duration is too unsure to take unless its unit is `known`, and so are two that may be parts
# of one.
find_effort <- function(table, known) {
  if ("effort" %in% names(table)) {
    return("effort")
  }
  units <- setNames(effort_in_name(names(table)), names(table))
  units <- units[!is.na(units) & vapply(table, is.numeric, NA)]
  if (!known || length(units) > 1) units <- units[units != ""]
  sizes <- Map(`*`, table[names(units)], about_unit(units, "size"))
  agree <- vapply(sizes, function(x) isTRUE(all.equal(x, sizes[[1]], 0.05)), NA)
  if (all(agree) || length(units) == 1) utils::head(names(units), 1)
}

# Rules from one unit, units named by gear, or a table.
effort_rules <- function(x, arg) {
  if (!is.list(x) || is.null(x[["unit"]])) {
    x <- list(gear = rlang::names2(x), unit = unlist(x, use.names = FALSE))
  }
  check_choices(names(x), c("gear", "year", "column", "unit"), paste0("names(", arg, ")"))
  written <- check_strings(x$unit, arg)
  unit <- effort_unit_in(written)
  if (anyNA(unit)) check_choices(written[is.na(unit)], rownames(effort_units), arg)
  if (!all(lengths(x) %in% c(1, length(unit)))) fail("{.arg {arg}} needs a unit for each row.")
  if (!all(is.na(x$year))) check_numbers(x$year, "whole", paste0(arg, "$year"), "row", TRUE)
  given <- function(name) {
    text <- rep_len(as.character(x[[name]] %||% NA), length(unit))
    replace(text, text %in% "", NA)
  }
  data.frame(gear = given("gear"), year = as.double(given("year")), column = given("column"), unit)
}

# Which rows a rule's gear is for: by the gear's code, its name, or the start of its name.
is_gear <- function(gear, table, design) {
  table <- with_gear_codes(as.list(table), design)
  Reduce(`|`, lapply(table[union(design$gear, names(design$codes))], function(x) {
    x <- plain_key(x)
    x %in% plain_key(gear) | grepl("[[:alpha:]]{4}", gear) & startsWith(x, plain_key(gear))
  }), FALSE) %in% TRUE
}

check_rules <- function(table, design, arg) {
  rules <- design$rules
  if (length(design$effort) == 0 && anyNA(rules$column[!rules$unit %in% counted_units])) {
    fail(
      "{.arg {arg}} gives a unit of effort, but no column of effort was found.",
      i = "Name it with {.code {if (arg == 'units') 'columns = c(effort = )' else 'effort = '}}."
    )
  }
  for (gear in stats::na.omit(design$rules$gear)) {
    if (any(is_gear(gear, table, design))) next
    gears <- as.character(unique(unlist(as.list(table)[design$gear])))
    hint <- if (length(gears) > 0) suggest(gear, gears) else c(i = "It has no column of gears.")
    fail("{.arg {arg}} names the gear {.val {gear}}, which the survey lacks.", hint)
  }
}

# The columns that sample_efforts() reads.
effort_columns <- function(survey, design) {
  beside <- grep("effort|^units?$|_?units?$", names(survey), TRUE, value = TRUE)
  own <- grepl("effort|^units?$", tolower(beside)) | sub("_?units?$", "", beside) %in% design$effort
  beside <- Filter(function(name) {
    !is.numeric(survey[[name]]) && !all(is.na(effort_unit_in(survey[[name]])))
  }, beside[own])
  list(amount = union(design$effort, stats::na.omit(design$rules$column)), unit = beside[1])
}

# Each sample's `amount` of effort and its `unit`, or NA, and whether a rule was for it `alone`.
sample_efforts <- function(samples, design, columns) {
  size <- nrow(samples)
  column <- rep(design$effort[1], size)
  unit <- rep(NA_character_, size)
  alone <- logical(size)
  rules <- design$rules
  # The narrowest rule comes last, and so prevails.
  for (i in if (!is.null(rules)) order(!is.na(rules$gear), !is.na(rules$year), nchar(rules$gear))) {
    rows <- (is.na(rules$gear[i]) | is_gear(rules$gear[i], samples, design)) &
      (is.na(rules$year[i]) | (samples[["year"]] %||% NA) %in% rules$year[i])
    rows <- rep_len(rows, size)
    unit[rows] <- rules$unit[i]
    alone[rows] <- !is.na(rules$year[i])
    if (!is.na(rules$column[i])) column[rows] <- rules$column[i]
  }
  amount <- ifelse(is.na(column) & unit %in% counted_units, 1, NA_real_)
  for (name in intersect(columns$amount, column)) {
    values <- samples[[name]]
    if (all(is.na(values))) next
    check_numbers(values, "nonnegative", paste0("survey$", name), "sample", TRUE)
    amount[column %in% name] <- values[column %in% name]
    open <- column %in% name & is.na(unit)
    unit[open] <- rep_len(written_unit(name, samples, columns$unit), size)[open]
  }
  list(amount = replace(amount, amount %in% 0, NA), unit = unit, alone = alone)
}

# The unit in a column's name, or else in a column `beside` it. LTRM's effort is in hours.
written_unit <- function(name, samples, beside) {
  named <- effort_in_name(other_names(name))
  if (is.na(named)) named <- effort_unit_in(other_names(name), "(^|_)", "(_fished)?$")
  ltrm <- if (name == "effort" && "barcode" %in% names(samples)) "hours" else NA
  written <- if (is.na(beside)) ltrm else samples[[beside]]
  one <- unique(stats::na.omit(written))
  if (length(one) == 1) written <- one
  if (named %in% c("", NA, "samples")) effort_unit_in(written) else named
}
