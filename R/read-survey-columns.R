# Works out what the columns of an agency's table hold, from their headers (see
# R/read-survey-words.R) and their values.

# The columns for each role that has any. A measure may have several, in different
# units, with the preferred one first. A wide table has settled `sheet$roles`.
assign_roles <- function(sheet, chosen, dialect) {
  named <- chosen[!is.na(chosen) & !names(chosen) %in% names(sheet$roles)]
  roles <- c(sheet$roles, split(match_header(unlist(named), sheet), in_turn(names(named))))
  open <- setdiff(names(survey_words), c(names(chosen), names(roles)))
  fits <- lapply(setNames(nm = open), function(role) column_fits(sheet, role, dialect))
  # Plain headers go first, so that the others can be checked against them.
  for (tier in c(10, 20, 30)) {
    for (role in setdiff(open, names(roles))) {
      fit <- fits[[role]]
      # A date may name the samples too.
      taken <- roles[!(names(roles) == "sample" & role %in% c("date", "year"))]
      free <- !fit$column %in% unlist(taken) & fit$usable & fit$rank < max(tier, 20)
      if (tier == 30) free[free] <- vapply(fit$column[free], is_borne_out, NA, role, roles, sheet)
      roles[[role]] <- best_columns(take_rows(fit, free), role, sheet, tier)
    }
  }
  roles[order(match(names(roles), names(survey_words)))]
}

match_header <- function(header, sheet) {
  known <- c(sheet$header, rlang::names2(sheet$header), other_names(sheet$header))
  (match(tolower(one_line(trimws(header))), tolower(known)) - 1L) %% length(sheet$header) + 1L
}

# The columns that look like a role: their `rank`, `unit`, which cells are `filled`,
# and whether their values are `usable`.
column_fits <- function(sheet, role, dialect) {
  fit <- match_headers(sheet$header, role)
  fit <- take_rows(c(fit, list(column = seq_along(sheet$header))), !is.na(fit$rank))
  fit$filled <- lapply(sheet$cells[fit$column], function(text) {
    !is_missing_cell(text, dialect) & !(role %in% c("length", "weight") & text == "0")
  })
  fit$usable <- as.logical(Map(function(header, text, filled, rank, unit) {
    of_sample <- role == "count" && cells_match(header, "tot|catch|caught") &&
      counts_own_rows(rough_numbers(text))
    if (any(filled)) values_suit(text[filled], role, rank, unit) && !of_sample else rank < 10
  }, sheet$header[fit$column], sheet$cells[fit$column], fit$filled, fit$rank, fit$unit))
  fit
}

# `text` is a column's filled cells.
values_suit <- function(text, role, rank, unit) {
  numeral <- on_distinct(text, \(text) is_numeral(if (role == "age") age_text(text) else text))
  numbers <- rough_numbers(text)
  if (rank < 10) {
    serial <- role == "count" && rank > 1 && is_serial_number(numbers)
    unmeasured <- role != "count" && all(cells_match(text, unmeasured_words))
    return(!role %in% measure_roles || any(numeral) && !serial || unmeasured)
  }
  typical <- stats::median(numbers, na.rm = TRUE)
  switch(role,
    species = rank < 20 && !is_serial_number(numbers) || mean(numeral) < 0.5,
    date = mean(!is.na(text_to_date(text, "mdy")) | !is.na(text_to_date(text, "dmy"))) > 0.5,
    year = mean(numbers %in% 1800:2200) > 0.5,
    count = mean(numeral) > 0.5 && (rank == 30 || could_be_counts(numbers)),
    age = mean(numeral) > 0.5 && !(unit %in% c(NA, "years") && isTRUE(typical > 100)),
    mean(numeral) > 0.5 && !(unit %in% "m" && isTRUE(typical > 6))
  )
}

# Length and weight must fit a fish, and rise with age. A lone measure cannot be checked.
is_borne_out <- function(column, role, roles, sheet) {
  others <- vapply(roles[intersect(c("length", "weight", "age"), names(roles))], `[`, 0, 1)
  at <- c(setNames(column, role), others)
  values <- setNames(lapply(sheet$cells[at], rough_numbers), names(at))
  size <- \(one) values[[one]] * unit_sizes[[one]][[header_unit(sheet$header[at[one]], one) %||% 1]]
  if (role == "species" || length(others) == 0) {
    role == "species" || is.null(roles$count) && role %in% measures_that_fit(values[[1]])
  } else if (role != "age" && all(c("length", "weight") %in% names(at))) {
    isTRUE(is_fish_shaped(size("weight"), size("length")))
  } else {
    any(vapply(values[-1], rise_together, 0, values[[1]]) > 0.5, na.rm = TRUE)
  }
}

best_columns <- function(fit, role, sheet, tier) {
  # A nearly empty column never beats a full one. A blank count has a meaning, though.
  filled <- vapply(seq_along(fit$rank), function(i) {
    twins <- fit$rank == fit$rank[i] & !is.na(fit$unit) & !fit$unit %in% fit$unit[i]
    sum(Reduce(`|`, fit$filled[twins], fit$filled[[i]]))
  }, 0)
  full <- filled >= if (role == "count") min(max(filled, 0), 1) else max(filled, 0) / 3
  fit <- take_rows(fit, full & fit$rank == min(fit$rank[full], tier - 1))
  tied <- role %in% measure_roles && anyDuplicated(fit$unit)
  header <- sheet$header[fit$column]
  if (tied && tier == 10) {
    refuse(
      "{.file {sheet$name}} has several columns that could be the {role}: {.val {header}}.",
      if (anyDuplicated(header)) "To choose a later one of a name, rename it.",
      cures = column_cures(unique(header), role), about = role
    )
  }
  # Of two units, an unstated one cannot be relied on.
  columns <- fit$column[order(match(fit$unit, names(unit_sizes[[role]])))]
  kept <- if (role == "age") 1 else max(sum(!is.na(fit$unit)), 1)
  if (!tied && length(columns) > 0) columns[seq_len(kept)]
}

# The headers, by role, of columns that look like one but were not taken. Also lists
# the fish whose only measurement is in such a column.
columns_left_alone <- function(sheet, roles, chosen, dialect, log) {
  taken <- c(unlist(roles), sheet$totals)
  left <- list()
  settled <- names(chosen)[is.na(chosen) | names(chosen) == "count"]
  for (role in setdiff(c(measure_roles, "species"), settled)) {
    fit <- column_fits(sheet, role, dialect)
    own <- Reduce(`|`, fit$filled[fit$column %in% roles[[role]]])
    for (i in which((fit$usable | fit$rank < 20) & vapply(fit$filled, any, NA))) {
      j <- fit$column[i]
      plain <- fit$rank[i] < 20 && role != "count" || role == "species"
      fits <- plain || role %in% measures_that_fit(rough_numbers(sheet$cells[[j]]))
      if (j %in% taken || !fits) next
      only <- fit$filled[[i]] & !(own %||% TRUE) & plain & role %in% c("length", "weight")
      log(sheet, only, "kept", paste("no", role, "but that under", quoted(sheet$header[j])))
      left[[role]] <- c(left[[role]], sheet$header[j])
      taken <- c(taken, j)
    }
  }
  left
}
