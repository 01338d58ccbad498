# Tests a read against the table's values, once the headers have had their say.
#
# `table` is the sheet with its `fish` as read, its `roles`, each column's `numbers`, the roles
# that each `could_be`, and those that the user has `settled`, some perhaps only `profiled`.

check_against_values <- function(table) {
  has <- Filter(function(role) !all(is.na(table$fish[[role]])), names(table$roles))
  open <- setdiff(names(survey_words), table$settled)
  missed <- setdiff(open, has)
  taken <- intersect(open, has)
  if ("length" %in% missed) doubt_missing_length(table)
  if ("weight" %in% missed) doubt_missing_weight(table)
  if ("count" %in% missed) doubt_missing_count(table)
  if ("count" %in% taken) doubt_count(table)
  if ("length" %in% taken && "count" %in% has) doubt_sample_length(table)
  if ("weight" %in% taken) doubt_batch_weights(table)
  if ("species" %in% taken) doubt_blank_species(table)
  if ("species" %in% missed) doubt_missing_species(table)
  if ("length" %in% has && !"fish" %in% table$settled) doubt_repeated_fish(table)
  # A profile says what a column is, and not that its values are right.
  unchecked <- intersect(has, c(open, table$profiled))
  for (role in intersect(c("length", "weight", "age"), unchecked)) doubt_impossible(table, role)
  doubt_future(table)
}

# The unused columns whose values fit a role, and whose headers do not rule it out.
candidate_columns <- function(table, role, veto = unrelated_words) {
  words <- header_words(gsub("([A-Z])([A-Z][a-z]{2})", "\\1 \\2", table$header))
  hinted <- hints_at(table$header, role)
  others <- lapply(setdiff(measure_roles, role), hints_at, header = table$header)
  if (role == "count") others <- lapply(others, `&`, !has_word(words, "at|by|per")) # "at length"
  named <- !is.na(match_headers(table$header, role)$rank) & role != "weight" # not a gonad's
  fit <- vapply(table$could_be, function(roles) role %in% roles, NA) &
    (named | !has_word(words, veto) & (hinted | !Reduce(`|`, others)))
  fit[c(unlist(table$roles), table$totals)] <- FALSE
  unname(which(fit & (hinted | role == "count" | !any(fit & hinted))))
}

# By a word, or by the unit of a length or weight.
hints_at <- function(header, role) {
  fit <- match_headers(header, role)
  !is.na(fit$rank) | role != "age" & !is.na(fit$unit)
}

none_cure <- function(role, label) setNames(list(for_role(NA, "columns", role)), label)

keep_cure <- function(table, role, label = paste0("If those are the ", role, "s")) {
  setNames(list(for_role(unname(table$header[table$roles[[role]][1]]), "columns", role)), label)
}

# A length rises with weight and age. A table with one row for each species in a year, date or
# sample is of catches, not of sizes.
length_candidates <- function(table) {
  sample <- match(sample_column(other_names(table$header, NULL)), other_names(table$header, NULL))
  times <- table$cells[stats::na.omit(c(unlist(table$roles[c("date", "year")]), sample))]
  once <- vapply(times, function(text) {
    !anyDuplicated(group_index(c(list(text), table$cells[table$roles$species])))
  }, NA)
  by_time <- any(once) && length(table$row) > 3 && !isTRUE(mean(table$fish$count %in% 1) > 0.5)
  least <- if (length(table$row) < 30) 0.6 else c(0.6, 0.3) # species of one age differ in size
  Filter(function(j) {
    rises <- vapply(table$fish[c("weight", "age")], rise_together, 0, table$numbers[[j]])
    hints_at(table$header[j], "length") ||
      stats::median(table$numbers[[j]], na.rm = TRUE) > 3 &&
        if (all(is.na(rises))) !by_time else any(rises > least, na.rm = TRUE)
  }, candidate_columns(table, "length"))
}

doubt_missing_length <- function(table) {
  found <- table$header[utils::head(length_candidates(table), 3)]
  if (length(found) > 0) {
    doubt(
      "No lengths were read from {.file {table$name}}, but {.or {.val {found}}} could hold them.",
      cures = c(column_cures(found, "length"), none_cure("length", "If it has no lengths")),
      about = "length"
    )
  }
}

# Weight goes roughly as the cube of length.
doubt_missing_weight <- function(table) {
  length <- table$fish$length
  found <- Filter(function(j) {
    x <- replace(table$numbers[[j]], table$numbers[[j]] <= 0, NA)
    both <- which(!is.na(x) & length > 0)
    power <- stats::sd(log(x[both])) / stats::sd(log(length[both]))
    isTRUE(rise_together(x, length) > 0.75 && power > 2.2 && power < 4.2) &&
      "mm" %in% units_that_fit(x, length)$length
  }, candidate_columns(table, "weight", c(unrelated_words, structure_words)))
  found <- table$header[utils::head(found, 3)]
  if (length(found) > 0) {
    doubt(
      "No weights were read from {.file {table$name}}, but {.or {.val {found}}} rises with length
       as a weight would.",
      cures = c(column_cures(found, "weight"), none_cure("weight", "If it has no weights")),
      about = "weight"
    )
  }
}

doubt_sample_length <- function(table) {
  length <- table$fish$length[!is.na(table$fish$length)]
  steps <- diff(length)
  if (length(length) > 5 && all(is.na(table$fish$age)) && repeat_share(length) >= 0.6 &&
    (all(steps == 0) || sum(steps < 0) > sum(steps > 0) / 2 && sum(steps > 0) > 0)) {
    doubt(
      "{.val {table$header[table$roles$length[1]]}} was read as the length of the fish, but it is
       the same on row after row, as the length of a net or a reach would be.",
      cures = c(none_cure("length", "If the fish were not measured"), keep_cure(table, "length")),
      about = "length"
    )
  }
}

doubt_batch_weights <- function(table) {
  fish <- take_rows(table$fish[c("length", "weight", "count")], which(table$fish$length > 0))
  condition <- log(1e5 * fish$weight / fish$length^3)
  usual <- c(stats::na.omit(c(stats::median(condition[fish$count == 1], TRUE), 0)))[1]
  several <- which(fish$count > 2 & !is.na(condition))
  excess <- (condition[several] - usual) / log(fish$count[several])
  if (length(several) > 1 && stats::median(excess) > 0.75) {
    doubt(
      "{.val {table$header[table$roles$weight[1]]}} was read as the weight of one fish, but on rows
       of several it looks like the weight of them all. If so, divide it by the count.",
      cures = c(
        none_cure("weight", "To leave the weights out"),
        keep_cure(table, "weight", "To read them as they are")
      ),
      about = "weight"
    )
  }
}

# A name written only on the first of its rows, as merged cells are when they are saved as text.
doubt_blank_species <- function(table) {
  species <- table$fish$species
  named <- !is.na(species)
  repeated <- species[-1] == species[-length(species)]
  if (named[1] && mean(named) < 0.7 && sum(!named) > 1 && !any(repeated, na.rm = TRUE)) {
    header <- unname(table$header[table$roles$species])
    doubt(
      "{count_of(sum(!named), 'row')} of {.file {table$name}} have no species. It may be written
       only on the first row of each.",
      cures = c(
        list("If a blank means the species above" = list(fill_down = header)),
        keep_cure(table, "species", "If those fish were not identified")
      ),
      about = "species"
    )
  }
}

# Words that part the rows of a catch, or name known fish.
doubt_missing_species <- function(table) {
  counted <- all(is.na(unlist(table$fish[c("length", "weight", "age")])))
  known <- has_word(header_words(table$header), c(not_fish_words, sample_words))
  found <- Filter(function(j) {
    text <- table$cells[[j]]
    kinds <- distinct_text(text)
    is.null(table$numbers[[j]]) && length(kinds) %in% 2:min(length(text), 200) && (
      any(lengths(lapply(utils::head(kinds, 20), standard_rows)) > 0) ||
        counted && !known[j] && all(grepl("^\\D{3,}$", kinds)) &&
          repeat_share(match(text, text)) < 0.5
    )
  }, setdiff(seq_along(table$cells), unlist(table$roles)))
  if (length(found) > 0) {
    doubt(
      "All fish of {.file {table$name}} were read as one species, but {.val {table$header[found]}}
       could name several.",
      cures = c(
        column_cures(table$header[found], "species"), none_cure("species", "If they are one")
      ),
      about = "species"
    )
  }
}

# Values that no fish has, in mm, g and years, or 99 or 9999 far above the others.
doubt_impossible <- function(table, role) {
  x <- table$numbers[[table$roles[[role]][1]]]
  top <- max(x, 0, na.rm = TRUE)
  others <- x[which(x < top)]
  lone <- c(length = 2, weight = 8, age = 2)[[role]]
  coded <- top %in% (10^(2:6) - 1) && length(others) > 2 && top > lone * max(others)
  over <- table$fish[[role]] > c(length = 6000, weight = 2e6, age = 210)[[role]]
  odd <- which(over & mean(over, na.rm = TRUE) < 0.5 | coded & x == top)
  if (length(odd) > 0) {
    text <- unique(table$cells[[table$roles[[role]][1]]][odd])
    doubt(
      "{.val {table$header[table$roles[[role]][1]]}} has {toString(text, 40)}, as in row
       {table$row[odd[1]]}, far above its other values. That may be a slip, or a code for a missing
       {role}.",
      cures = c(
        list("If it is missing" = list(na = text)), keep_cure(table, role, "If it is real")
      ),
      about = role
    )
  }
}

doubt_future <- function(table) {
  year <- table$fish[["year"]]
  now <- year_of(Sys.Date())
  late <- if (is.numeric(year)) which(year > now + 1 & year < 10000)
  few <- length(late) < length(year) / 2
  # A whole table that is a little ahead may be a plan or an exercise.
  if (length(late) > 0 && (few || max(year[late]) > now + 10)) {
    doubt(
      "Row {table$row[late[1]]} of {.file {table$name}} is dated {paste(year[late[1]])}, which is
       yet to come. Correct it, with the year in four figures.",
      cures = if (few) list("To leave such rows out" = list(skip_rows = unique(table$row[late]))),
      about = "rows"
    )
  }
}
