# Works out what the columns of an agency's table hold, from their headers (see
# R/read-survey-words.R) and their values.

# The columns for each role that has any. A measure may have several, in different
# units, with the preferred one first. A wide table has settled `sheet$roles`.
assign_roles <- function(sheet, chosen, dialect) {
  chosen <- chosen[!names(chosen) %in% names(sheet$roles)]
  named <- vapply(chosen[!is.na(chosen)], match_header, 0L, sheet)
  roles <- c(sheet$roles, split(unname(named), in_turn(names(named))))
  open <- setdiff(names(survey_words), c(names(chosen), names(roles)))
  fits <- lapply(setNames(nm = open), function(role) column_fits(sheet, role, dialect))
  # Plain headers go first, so that the others can be checked against them.
  for (tier in c(10, 20, 30)) {
    for (role in setdiff(open, names(roles))) {
      fit <- fits[[role]]
      # A date may name the samples too.
      taken <- roles[!(names(roles) == "sample" & role %in% c("date", "year"))]
      free <- !fit$column %in% unlist(taken) & fit$usable & fit$rank < max(tier, 20)
      fit <- take_rows(fit, free)
      if (tier == 30) {
        fit <- take_rows(fit, vapply(fit$column, is_borne_out, NA, role, roles, sheet, dialect))
      }
      roles[[role]] <- best_columns(fit, role, sheet, tier)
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
  cells <- sheet$cells[fit$column]
  fit$filled <- lapply(cells, function(text) {
    !is_missing_cell(text, dialect) & !(role %in% c("length", "weight") & text == "0")
  })
  fit$usable <- vapply(seq_along(cells), function(i) {
    values_suit(cells[[i]][fit$filled[[i]]], role, fit$rank[i], fit$unit[i])
  }, NA)
  if (role == "count") {
    of_sample <- cells_match(sheet$header[fit$column], "tot|catch|caught")
    fit$usable <- fit$usable & !(of_sample & vapply(cells, counts_own_rows, NA))
  }
  fit
}

# `text` is a column's filled cells.
values_suit <- function(text, role, rank, unit) {
  if (length(text) == 0) {
    return(rank < 10)
  }
  numeral <- on_distinct(text, function(text) {
    is_numeral(if (role == "age") age_text(text) else text)
  })
  numbers <- rough_numbers(text)
  if (rank < 10) {
    return(switch(role,
      count = any(numeral) && (rank == 1 || !is_serial_number(numbers)),
      length = ,
      weight = ,
      age = any(numeral) || all(grepl(unmeasured_words, tolower(unique(text)))),
      TRUE
    ))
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
is_borne_out <- function(column, role, roles, sheet, dialect) {
  others <- unlist(lapply(roles[intersect(c("length", "weight", "age"), names(roles))], `[`, 1))
  values <- rough_numbers(sheet$cells[[column]])
  if (role == "species" || length(others) == 0) {
    return(role == "species" || is.null(roles$count) && role %in% measures_that_fit(values))
  }
  sizes <- c(setNames(column, role), others)[c("length", "weight")]
  if (role != "age" && !anyNA(sizes)) {
    converted <- Map(function(column, role) {
      unit <- header_unit(sheet$header[column], role) %||% 1
      rough_numbers(sheet$cells[[column]]) * unit_sizes[[role]][[unit]]
    }, sizes, names(sizes))
    return(isTRUE(is_fish_shaped(converted$weight, converted$length)))
  }
  rises <- vapply(lapply(sheet$cells[others], rough_numbers), rise_together, 0, values)
  any(rises > 0.5, na.rm = TRUE)
}

best_columns <- function(fit, role, sheet, tier) {
  # A nearly empty column never beats a full one. A blank count has a meaning, though.
  filled <- vapply(seq_along(fit$rank), function(i) {
    twins <- fit$rank == fit$rank[i] & !is.na(fit$unit) & !fit$unit %in% fit$unit[i]
    sum(Reduce(`|`, fit$filled[twins], fit$filled[[i]]))
  }, 0)
  enough <- if (role == "count") min(max(filled, 0), 1) else max(filled, 0) / 3
  fit <- take_rows(fit, filled >= enough)
  if (!any(fit$rank < tier)) {
    return(NULL)
  }
  fit <- take_rows(fit, fit$rank == min(fit$rank))
  if (role %in% measure_roles && anyDuplicated(fit$unit)) {
    if (tier > 10) {
      return(NULL)
    }
    refuse(
      "{.file {sheet$name}} has several columns that could be the {role}:
       {.val {sheet$header[fit$column]}}.",
      if (anyDuplicated(sheet$header[fit$column])) "To choose a later one of a name, rename it.",
      cures = column_cures(unique(sheet$header[fit$column]), role), about = role
    )
  }
  # Of two units, an unstated one cannot be relied on.
  fit <- take_rows(fit, if (all(is.na(fit$unit))) 1 else !is.na(fit$unit))
  columns <- fit$column[order(match(fit$unit, names(unit_sizes[[role]])))]
  if (role == "age") columns[1] else columns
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
    named <- (fit$usable | fit$rank < 20) & vapply(fit$filled, any, NA) & !fit$column %in% taken
    if (role != "species") {
      fits <- lapply(lapply(sheet$cells[fit$column], rough_numbers), measures_that_fit)
      named <- named & (fit$rank < 20 & role != "count" | vapply(fits, is.element, NA, el = role))
    }
    for (i in if (role %in% c("length", "weight") && !is.null(own)) which(named & fit$rank < 20)) {
      log(
        sheet, fit$filled[[i]] & !own, "kept",
        paste("no", role, "but that under", quoted(sheet$header[fit$column[i]]))
      )
    }
    if (any(named)) left[[role]] <- sheet$header[fit$column[named]]
    taken <- c(taken, fit$column[named])
  }
  left
}

left_alone_note <- function(left) {
  named <- paste0(vapply(left, quoted, ""), " (", names(left), "?)", collapse = "; ")
  if (length(left) > 0) paste0("Left alone: ", named, ".")
}
