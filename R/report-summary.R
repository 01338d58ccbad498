# The summary of a water: its main measures beside its earlier years', and beside other waters'.
#
# `measures` has a row for each `water`, `gear`, `year` and `measure` of a species: its `estimate`,
# the `low` and `high` ends of its interval, the `count` of fish behind it, and any `unit`.

summary_titles <- c(
  fish = "Fish", rate = "Catch rate", psd = "PSD", wr = "Wr", mortality = "Mortality (%)"
)

# `ends` are the three columns of an estimate. A table that lacks a key has "" for it.
summary_rows <- function(table, scope, measure, ends) {
  if (!is.data.frame(table) || nrow(table) == 0) {
    return(NULL)
  }
  key <- function(name) {
    if (any(name %in% names(table))) label_text(table[[name]]) else character(nrow(table))
  }
  rows <- plain_table(c(
    list(water = key(scope$water), gear = key(scope$gear), year = key("year")),
    setNames(as.list(table)[ends], c("estimate", "low", "high")),
    lapply(list(
      measure = measure, count = table[["count"]] %||% NA, unit = table[["unit"]] %||% ""
    ), rep_len, nrow(table))
  ))
  rows[!is.na(rows$estimate), ]
}

# Those of one species in every water, but for mortality.
species_measures <- function(own, scope) {
  years <- if (count_years(own$fish) > 0) "year"
  by <- as.character(c(own$water, scope$gear, years))
  catch <- by_group(own$fish, by, function(rows) list(count = sum(own$fish$count[rows]), end = NA))
  sizes <- hear({
    table <- size_structure(own$fish, standard_argument(own, own$sizes, "sizes"), by)
    quality <- which(table$class == "quality" & c("", utils::head(table$class, -1)) == "stock")
    replace(table[quality, ], "count", list(table$count[quality - 1]))
  })$value
  condition <- hear(overall_condition(judged_fish(own), c(own$water, years)))$value
  rows <- rbind(
    summary_rows(catch, scope, "fish", c("count", "end", "end")),
    summary_rows(summary_rates(own, by), scope, "rate", c("cpue", "low", "high")),
    summary_rows(sizes, scope, "psd", with_ends("psd")),
    summary_rows(condition, scope, "wr", with_ends("wr"))
  )
  rows[rows$measure %in% c("fish", "rate") | rows$count >= 5, ]
}

# A species' rates, where there is just one for each group of `by`. Random sites stand for all.
summary_rates <- function(own, by) {
  rates <- if (!inherits(own$rates, "error")) own$rates$all
  if (!is.null(rates) && all(varying_columns(own$fish, by) %in% names(rates))) {
    rates <- plain_table(c(rates, rate_ends(rates)))[rate_rows(own), ]
    if (any(rates[["site_type"]] %in% "random")) rates <- rates[rates$site_type %in% "random", ]
    group <- rep_len(group_index(rates[intersect(by, names(rates))]), nrow(rates))
    rates[tabulate(group)[group] == 1, ]
  }
}

mortality_measures <- function(chapter, scope) {
  table <- chapter$sections$mortality_trend$table %||% chapter$sections$mortality$table
  if (!is.null(table)) {
    table$year <- table[["year"]] %||% chapter$sections$mortality$years[1]
    table[with_ends("mortality")] <- 100 * table[with_ends("mortality")]
    summary_rows(table, scope, "mortality", with_ends("mortality"))
  }
}

# One species in one water: the `gear` that it is judged by; its measures in that gear `now`, and
# `before` in order of years; and its `percentiles`. NULL if the year's gears never caught it.
species_standing <- function(measures, water, year, main_gear, mortality = NULL) {
  own <- rbind(measures[measures$water == water, ], mortality)
  year <- as.character(year %||% own$year[1])
  own <- own[own$year %in% years_up_to(own$year, year), ]
  caught <- own[own$measure == "fish" & own$gear %in% own$gear[own$year == year], ]
  caught <- caught[order(caught$year != year, -caught$estimate), ]
  if (nrow(caught) == 0 || !any(own$year == year)) {
    return(NULL)
  }
  gear <- c(main_gear, caught$gear)[1]
  used <- own$year[own$gear == gear & own$measure %in% c("fish", "rate")]
  own <- own[own$gear %in% c(gear, "") & own$year %in% used | own$measure == "mortality", ]
  own <- own[order(match(own$year, years_up_to(own$year, year))), ]
  now <- own[own$year == year, ]
  list(
    gear = gear, now = now, before = own[own$year != year, ],
    percentiles = percentiles(now, measures[measures$water != water, ], gear, year)
  )
}

# In order, and with the last first.
years_up_to <- function(years, last) {
  values <- utils::type.convert(c(last, setdiff(years, "Not given")), as.is = TRUE)
  union(last, as.character(sort(values[values <= values[1]], decreasing = TRUE)))
}

# Each measure's place among the other waters with this gear, where five or more have it.
percentiles <- function(now, others, gear, year) {
  held <- others[others$measure == "fish" & others$gear == gear, ]
  others <- others[others$water %in% held$water, ]
  surveys <- others[others$gear == gear & others$measure %in% c("fish", "rate"), ]
  # The nearest year, and of two the earlier.
  gap <- suppressWarnings(as.double(surveys$year) - as.double(year))
  surveys <- surveys[order(surveys$year != year, abs(gap), gap), ]
  nearest <- surveys$year[match(others$water, surveys$water)]
  others <- others[others$year == nearest & others$gear %in% c(gear, ""), ]
  ranked <- which(now$measure %in% c("rate", "psd", "wr"))
  places <- vapply(ranked, function(i) {
    enough <- function(rows) rows$measure == "rate" | rows$count >= 10
    peers <- others$estimate[
      others$measure == now$measure[i] & others$unit == now$unit[i] & enough(others)
    ]
    place <- 100 * mean((peers < now$estimate[i]) + (peers == now$estimate[i]) / 2)
    text <- sprintf("%.0f (%d waters)", place, length(peers))
    if (length(peers) >= 5 && enough(now[i, ])) text else ""
  }, "")
  setNames(places, now$measure[ranked])[places != ""]
}

show_measures <- function(rows, interval = TRUE) {
  show <- function(x) ifelse(rows$measure == "rate", show_rates(x, rows$estimate), whole(x))
  if (interval) with_interval(rows$estimate, rows$low, rows$high, show) else show(rows$estimate)
}

# The measures whose intervals part from those of the last survey that had them.
change_sentence <- function(standing, name) {
  now <- standing$now
  key <- function(rows) paste(rows$measure, rows$unit)
  before <- standing$before[match(key(now), key(standing$before)), ]
  way <- ifelse(now$low > before$high, "rose", ifelse(now$high < before$low, "fell", NA))
  words <- c(rate = "the catch rate", psd = "PSD", wr = "Wr", mortality = "annual mortality")
  share <- ifelse(now$measure == "mortality", "%", "")
  changes <- paste0(
    words[now$measure], " ", way, " from ", show_measures(before, FALSE), share, " in ",
    before$year, " to ", show_measures(now, FALSE), share,
    ifelse(now$unit == "", "", paste(" per", now$unit))
  )[!is.na(way)]
  if (length(changes) > 0) paste0(name, ": ", paste(changes, collapse = "; "), ".")
}

# A row for each of a species' last four surveys, and one for its percentiles.
standing_rows <- function(standing, name, survey) {
  rows <- rbind(standing$now, standing$before)
  years <- utils::head(unique(rows$year), 4)
  rates <- rows[rows$measure == "rate", ]
  unit <- utils::head(rates$unit, 1)
  other_unit <- ifelse(rows$unit %in% c("", unit), "", paste(" per", rows$unit))
  text <- setNames(paste0(show_measures(rows), other_unit), paste(rows$measure, rows$year))
  text[sprintf("fish %s", rates$year[rates$count == 0])] <- "0"
  text[sprintf("%s Percentile", names(standing$percentiles))] <- standing$percentiles
  years <- c(years, if (length(standing$percentiles) > 0) "Percentile")
  label <- c(name, gear_words(setdiff(standing$gear, ""), survey), sprintf("per %s", unit))
  c(
    list(label = rep(toString(label), length(years)), Year = years),
    lapply(setNames(names(summary_titles), summary_titles), function(measure) {
      as_text(text[paste(measure, years)])
    })
  )
}

summary_table <- function(standings, names, survey, where) {
  if (length(standings) == 0) {
    return(NULL)
  }
  table <- stack_rows(Map(standing_rows, standings, names, list(survey)))
  shown <- show_table(table, character(), as.list(table)[-1])
  key <- c(
    PSD = "PSD is the percentage of stock-length fish that reach quality length.",
    Wr = "Wr is mean relative weight, where 100 is the standard.",
    "Mortality (%)" = "Mortality is the share that die in a year, from all causes."
  )
  table_block(shown, groups = table$label, caption_text(
    where, "the main species, with 95% intervals", key[names(key) %in% names(shown)],
    if (length(varying_columns(survey, attr(survey, "design")$gear)) > 0) {
      "Fish, catch rate and PSD are for the gear named, and the rest for all gears."
    },
    if ("Percentile" %in% table$Year) "A percentile is among the other waters with that gear.",
    if (length(varying_columns(survey, "site_type")) > 0) "Catch rates are those of random sites."
  ))
}

# `where` names the water, in a report of several.
caption_text <- function(where, words, ...) {
  paste(c(capitalise(paste0(paste(c(where, words), collapse = ": "), ".")), ...), collapse = " ")
}
