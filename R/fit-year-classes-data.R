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
  effort <- survey_effort(effort, survey, terms, surveys$year)
  # Only the aged share of the catch is counted, so only that share of the effort is.
  surveys$effort <- effort * surveys$aged
  rows <- take_rows(rows, rows$year %in% surveys$year & !is.na(rows$age))
  plus <- plus_age(rows, ages, plus_group)
  rows$age <- pmin(rows$age, plus %||% Inf)
  wanted <- rows$age %in% (ages %||% rows$age)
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
  if (!all(caught)) tell("Left out {few_labels(surveys$year[!caught])}, with no fish of these ages.")
  list(
    catches = catches, surveys = take_rows(surveys, caught), plus = plus, terms = terms,
    ages = if (!is.null(ages)) ages[ages <= (plus %||% Inf)]
  )
}

# The table that `data` is, or that its keys were made from.
source_table <- function(data) {
  if (!is_a(data, "fit") || !is_a(member_fits(data)[[1]], "age_key")) {
    return(check_table(data, arg = "data"))
  }
  data[["input"]]$values$data %||% fitted_rows(data)
}

# Keys as a table. One key of one year's survey takes that year.
key_catches <- function(keys, survey) {
  table <- tidy(keys)
  column <- setdiff(names(survey)[tolower(names(survey)) == "year"], names(table))[1]
  years <- if (!is.na(column)) unique(stats::na.omit(survey[[column]]))
  if (length(years) > 1) {
    fail(
      "The key in {.arg data} pools {length(years)} years, which blurs their year classes.",
      i = "Give {.fn age_length_key} {.code by = \"{column}\"}, or the fish of one year."
    )
  }
  if (length(years) == 1) table[[column]] <- years
  table
}

# The expressions for `count`, `age` and `year`, of which only `age` must be there.
age_terms <- function(formula, data) {
  right <- if (inherits(formula, "formula")) rlang::f_rhs(formula)
  parts <- if (rlang::is_call(right, "+", 2)) as.list(right)[-1] else list(right)
  if (any(lengths(lapply(parts, all.vars)) != 1) || "." %in% all.vars(right)) {
    fail(
      "{.arg formula} must be like {.code count ~ age + year}, or {.code ~ age + year} for a table
       with a row for each fish."
    )
  }
  if (length(parts) == 2 && is_named_like(parts[[2]], "^age") && !is_named_like(parts[[1]], "^age")) {
    parts <- rev(parts)
  }
  column <- function(name) lapply(names(data)[tolower(names(data)) == name], as.name)[1][[1]]
  list(
    count = rlang::f_lhs(formula) %||% column("count"), age = parts[[1]],
    year = if (length(parts) == 2) parts[[2]] else column("year"), envir = environment(formula)
  )
}

# One of the `terms` as numbers. Labels such as "3" and "8+" count as numbers.
term_values <- function(terms, name, data, otherwise = NULL, arg = "data") {
  if (is.null(terms[[name]])) {
    return(rep(otherwise, nrow(data)))
  }
  from_labels <- function(values, label) {
    if (!is.character(values) && !is.factor(values)) {
      return(values)
    }
    text <- trimws(sub("+", "", values, fixed = TRUE))
    numbers <- suppressWarnings(as.double(text))
    wrong <- which(is.na(numbers) & !text %in% c(NA, ""))
    if (length(wrong) > 0) {
      fail("{.field {label}} must be numbers, but row {wrong[1]} is {.val {text[wrong[1]]}}.")
    }
    numbers
  }
  formula <- rlang::new_formula(NULL, terms[[name]], terms$envir)
  values <- formula_side(formula, 2, data, arg, from_labels)
  check_side(values, terms[[name]], if (name == "year") "whole" else "nonnegative")
}

age_rows <- function(terms, data) {
  rows <- list(
    count = term_values(terms, "count", data, 1), age = term_values(terms, "age", data),
    year = term_values(terms, "year", data, 0)
  )
  check_ages(rows$age, terms$age, "count ~ age + year")
  if (!any(!is.na(rows$age + rows$year) & rows$count > 0, na.rm = TRUE)) {
    fail("{.arg data} has no fish with both an age and a year.")
  }
  if (anyNA(rows$year)) tell("Left out {count_of(sum(is.na(rows$year)), 'row')} with no year.")
  if (diff(range(rows$year, na.rm = TRUE)) >= 150) {
    fail(
      "{.field {deparse1(terms$year)}} runs from {min(rows$year, na.rm = TRUE)} to
       {max(rows$year, na.rm = TRUE)}, over the limit of 150 years.",
      i = "Look for a mistyped year in {.arg data}."
    )
  }
  if (any(rows$age %% 1 != 0, na.rm = TRUE)) tell("Ages were rounded down to whole years.")
  rows$age <- floor(rows$age)
  if (anyNA(rows$count)) {
    tell("Took the catch as unknown, not zero, in {count_of(sum(is.na(rows$count)), 'row')}.")
  }
  signed <- endsWith(trimws(eval(terms$age, data, terms$envir)), "+") %in% TRUE
  rows$plus <- (data[["plus_group"]] %||% FALSE) %in% TRUE |
    is_plus_group(rows$age, signed, 0 * signed)
  rows
}

# By `year` with aged fish: the share of its catch that was `aged`, and the number
# of fish that one of its counts is `worth`.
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
  if (all(c("term", "estimate", "std.error") %in% names(data))) {
    # A key's counts are as sure as a random sample with its standard errors.
    fish <- by_year(data$estimate * (1 - data$estimate)) / by_year(data$std.error^2)
    worth <- pmin(fish / total, 1, na.rm = TRUE)
  } else if (!whole(count) && (!whole(total) || all(total < 101))) {
    tell("The catches are not numbers of fish, so each survey is taken to be worth 200 fish.")
    worth <- 200 / total
  }
  list(year = year, aged = total / by_year(count), worth = worth)
}

# The effort of each of `years`, or NA. `effort` is what the user gave, evaluated.
survey_effort <- function(effort, survey, terms, years) {
  if (isFALSE(effort) || is.null(effort) && all(is.na(survey[["effort"]]))) {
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
    effort <- check_numbers(effort %||% survey$effort, "nonnegative", "effort", "row", TRUE)
    survey$effort <- for_each_row(effort, survey, "effort")
    survey$year <- term_values(terms, "year", survey, 0)
    yearly_effort(survey)
  }
  if (length(unique(unlist(known[["gears"]]))) > 1) {
    caution(
      "{.arg data} mixes gears, which catch different ages, so its effort is not used.",
      i = "Keep one gear. If the mix is steady, {.code effort = FALSE} silences this."
    )
    return(NA * years)
  }
  effort <- known$effort[match(years, known$year)]
  if (any(effort %in% 0)) fail("{.arg effort} is 0 in {years[effort %in% 0][1]}, which has fish.")
  effort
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
  caught <- range(catches$age[which(catches$count > 0)])
  ages <- records$ages %||% as.double(caught[1]:caught[2])
  ages <- ages[ages >= caught[1] & ages <= caught[2]]
  surveys <- records$surveys
  cells <- c(take_rows(surveys[c("year", "effort", "worth")], rep(
    seq_along(surveys$year), each = length(ages)
  )), list(age = rep(ages, length(surveys$year))))
  row <- match(paste(cells$year, cells$age), paste(catches$year, catches$age))
  cells$count <- ifelse(is.na(row), 0, catches$count[row])
  take_rows(cells, !is.na(cells$count))
}
