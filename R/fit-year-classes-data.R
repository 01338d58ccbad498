# A table as fit_year_classes() sees it. Each year is read apart, so that a hindcast
# can drop the later ones.

# The `catches` by year and age, the `surveys` by year, the `ages` asked for, and the
# age of any `plus` group. A catch of NA is unknown, and one not listed is zero.
age_records <- function(formula, data, effort, ages, plus_group) {
  survey <- source_table(data)
  if (is_a(data, "fit")) data <- key_catches(data, survey)
  if (length(unique(stats::na.omit(survey[["species"]]))) > 1) {
    fail("{.arg data} must hold one species, not {.val {unique(survey$species)}}.")
  }
  terms <- age_terms(formula, data)
  rows <- age_rows(terms, data)
  surveys <- age_surveys(rows, data)
  if (surveys$rates[1]) effort <- effort %||% FALSE
  effort <- survey_effort(effort, survey, terms, surveys$year)
  # Only the aged share of the catch is counted, so only that share of the effort is.
  surveys$effort <- effort * surveys$aged
  rows <- take_rows(rows, rows$year %in% surveys$year & !is.na(rows$age))
  plus <- plus_age(rows, ages, plus_group)
  rows$age <- pmin(rows$age, plus %||% Inf)
  wanted <- rows$age %in% (ages %||% without_strays(rows))
  if (!isTRUE(plus %in% rows$age[wanted])) plus <- NULL
  if (!any(rows$count[wanted] > 0, na.rm = TRUE)) {
    fail(
      "{.arg data} has no fish of the {.arg ages} asked for: its own run from {min(rows$age)} to
       {max(rows$age)}."
    )
  }
  rows <- take_rows(rows, wanted)
  cell <- group_index(rows[c("year", "age")])
  catches <- take_rows(rows[c("year", "age")], !duplicated(cell))
  catches$count <- as.vector(rowsum(rows$count, cell))
  caught <- surveys$year %in% catches$year[which(catches$count > 0)]
  if (!all(caught)) {
    tell("Left out {few_labels(surveys$year[!caught])}, with no fish of these ages.")
  }
  surveys <- take_rows(surveys, caught)
  list(catches = catches, surveys = surveys, plus = plus, terms = terms, ages = ages)
}

# By `year` with aged fish: the share of its catch that was `aged`, the number of fish
# that one of its counts is `worth`, and whether those are `rates` or shares.
age_surveys <- function(rows, data) {
  count <- replace(rows$count, is.na(rows$count), 0)
  aged <- !is.na(rows$age)
  year <- sort(unique(rows$year[aged & count > 0]))
  by_year <- function(x) as.vector(tapply(x, factor(rows$year, year), sum, default = 0))
  total <- by_year(count * aged)
  empty <- setdiff(rows$year, c(year, NA))
  if (length(empty) > 0) tell("Left out {few_labels(sort(empty))}, with no aged fish.")
  unaged <- sum(by_year(count * !aged))
  measured <- any(grepl("length|^(tl|fl|sl|len)$", tolower(names(data))))
  if (measured && unaged > sum(total) / 4) {
    caution(
      "Left out {count_of(unaged, 'fish', 'fish')} with no age. If fish were chosen for ageing by
       length, the rest misstate the ages in the catch.",
      i = "Give as {.arg data} the result of {.fn age_length_key}, with {.code by = \"year\"}."
    )
  } else if (unaged > 0) {
    tell("Took the {count_of(unaged, 'fish', 'fish')} with no age to be like the rest.")
  }
  whole <- function(x) all(abs(x - round(x)) < 1e-6)
  worth <- rep(1, length(year))
  rates <- FALSE
  if (all(c("term", "estimate", "std.error") %in% names(data))) {
    # A key's counts are as sure as a random sample with its standard errors.
    fish <- by_year(data$estimate * (1 - data$estimate)) / by_year(data$std.error^2)
    worth <- pmin(fish / total, 1, na.rm = TRUE)
  } else if (!whole(count) && (!whole(total) || all(total < 101))) {
    tell(
      "The catches are not numbers of fish, so each survey is taken to be worth 200 fish.",
      i = "Effort is then used only if you give it. For catch rates, give {.code effort = 1}."
    )
    worth <- 200 / total
    rates <- TRUE
  }
  list(year = year, aged = total / by_year(count), worth = worth, rates = rep(rates, length(year)))
}

# The effort of each of `years`, or NA. `effort` is what the user gave, evaluated.
survey_effort <- function(effort, survey, terms, years) {
  if (isFALSE(effort) || is.null(effort) && !has_effort(survey)) {
    return(NA * years)
  }
  if (rlang::is_string(effort)) effort <- survey[[check_choice(effort, names(survey))]]
  if (is.numeric(effort) && rlang::is_named(effort) && any(names(effort) %in% years)) {
    effort <- data.frame(year = suppressWarnings(as.double(names(effort))), effort)
  }
  known <- if (is.data.frame(effort)) {
    check_table(effort, c("year", "effort"))
    check_numbers(effort$effort, "nonnegative", "effort$effort", "row", missing_ok = TRUE)
    if (anyDuplicated(effort$year)) fail("{.arg effort} must have one row for each year.")
    effort
  } else {
    if (!is.null(effort)) {
      effort <- check_numbers(effort, "nonnegative", "effort", "row", TRUE)
      if (all(is.na(effort))) fail("{.arg effort} has only missing values: leave it out.")
      survey$effort <- for_each_row(effort, survey, "effort")
      attr(survey, "design") <- survey_design(survey, effort = "effort")
    }
    survey$year <- term_values(terms, "year", survey, 0)
    yearly_effort(survey[!is.na(survey$year), ])
  }
  if (length(unique(unlist(known[["gears"]]))) > 1) {
    caution(
      "{.arg data} mixes gears, which catch different ages, so its effort is not used.",
      i = "Keep one gear. If the mix is steady, {.code effort = FALSE} silences this."
    )
    return(NA * years)
  }
  effort <- known$effort[match(years, known$year)]
  if (all(is.na(effort))) tell("{.arg effort} is not known for any year, so it is not used.")
  if (any(effort %in% 0)) fail("{.arg effort} is 0 in {years[effort %in% 0][1]}, which has fish.")
  effort
}

# The ages of `rows`, but for a few fish that are far older than all the rest.
without_strays <- function(rows) {
  caught <- sort(unique(rows$age[which(rows$count > 0)]))
  older <- vapply(caught, function(age) sum(rows$count[rows$age > age], na.rm = TRUE), 0)
  few <- older < sum(rows$count, na.rm = TRUE) / 20
  last <- caught[which(c(caught[-1], 0) > 1.5 * caught + 3 & few)[1]]
  if (is.na(last)) {
    return(rows$age)
  }
  caution(
    "Left out the fish of age {toString(caught[caught > last])}, as the next oldest is {last}.",
    i = "That may be a slip, or a code for no age. To keep such fish, give {.arg ages}."
  )
  rows$age[rows$age <= last]
}

# The age from which fish are pooled, or NULL. Years that differ in it take the lowest.
plus_age <- function(rows, ages, plus_group) {
  marked <- unique(rows$age[rows$plus])
  if (plus_group) {
    marked <- c(marked, max(ages %||% rows$age[which(rows$count > 0)]))
  }
  if (length(marked) == 0) {
    return(NULL)
  }
  if (length(unique(rows$age[rows$plus])) > 1) {
    tell("The plus group starts at several ages, so all fish from age {min(marked)} are pooled.")
  }
  min(marked)
}

# The catch of every age in every survey, but for those that are unknown.
age_cells <- function(records) {
  catches <- records$catches
  ages <- as.double(min(catches$age[which(catches$count > 0)]):max(catches$age))
  ages <- intersect(ages, records$ages %||% ages)
  surveys <- records$surveys
  cells <- lapply(surveys[c("year", "effort", "worth")], rep, each = length(ages))
  cells$age <- rep(ages, length(surveys$year))
  row <- match(paste(cells$year, cells$age), paste(catches$year, catches$age))
  cells$count <- ifelse(is.na(row), 0, catches$count[row])
  take_rows(cells, !is.na(cells$count))
}
