# Which of a survey's fish a report or a lake is about.

# The survey, with all of the usual columns, and without its rows of no fish.
survey_records <- function(survey) {
  fish <- plain_survey(survey)
  if (!any(c("length", "weight", "age", "count") %in% names(fish))) check_table(survey, "length")
  for (name in c("length", "weight", "age")) {
    values <- fish[[name]]
    fish[[name]] <- if (all(is.na(values))) {
      NA_real_
    } else {
      check_numbers(values, "nonnegative", paste0("survey$", name), "row", missing_ok = TRUE)
    }
  }
  fish$length[middle_lengths(fish) %in% 0] <- NA
  fish$weight[fish$weight %in% 0] <- NA
  fish$count <- fish_counts(fish)
  fish$species <- row_species(fish)
  if (is.factor(fish[["year"]])) fish$year <- as.character(fish$year)
  if (sum(fish$count) == 0) fail("{.arg survey} has no fish: every {.field count} is 0.")
  fish[fish$count > 0, ]
}

# The values of a `column` in the rows that each of `x` `matches`.
chosen_values <- function(x, column, arg, matches) {
  x <- check_strings(if (is.numeric(x) && !anyNA(x)) as.character(x) else x, arg)
  values <- as.character(unlist(lapply(column, as.character)))
  unique(unlist(lapply(x, function(one) {
    if (length(values) == 0 || !any(matches(one))) {
      fail(
        "{.arg {arg}} is {.val {one}}, but {.arg survey} has no such {arg}.",
        if (length(values) > 0) suggest(one, unique(stats::na.omit(values)))
      )
    }
    values[matches(one)]
  })))
}

# In each water, the gear that caught most by weight, so that swarms of young do not choose it.
main_gears <- function(fish, water, gear) {
  length <- middle_lengths(fish)
  bulk <- fish$count * replace(length, is.na(length), 1)^3
  by_group(fish, water, function(rows) {
    sums <- rowsum(bulk[rows], paste(fish[[gear]][rows]))
    setNames(list(rownames(sums)[which.max(sums)]), gear)
  })
}
