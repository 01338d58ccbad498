# Tests a read against the table's values, once the headers have had their say.
#
# `table` is the sheet with its `fish` as read, its `roles`, each column's `numbers`, the roles
# that each `could_be`, and those that the user has `settled`, some perhaps only `profiled`.

check_against_values <- function(table) {
  table$has <- has <- Filter(function(role) !all(is.na(table$fish[[role]])), names(table$roles))
  table$sized <- any(c("length", "weight", "age") %in% has)
  table$taken <- lapply(table$roles, function(columns) unname(table$header[columns[1]]))
  table$free <- setdiff(seq_along(table$cells), unlist(table$roles))
  open <- setdiff(names(survey_words), table$settled)
  missed <- setdiff(open, has)
  taken <- intersect(open, has)
  if ("length" %in% missed) doubt_missing_length(table)
  if ("weight" %in% missed) doubt_missing_weight(table)
  if ("count" %in% missed && any(c("length", "age") %in% has)) doubt_missing_count(table)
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

# The unused columns whose values fit a role, or those `like` it, and whose headers allow it.
candidate_columns <- function(table, role, veto = unrelated_words, like = role) {
  words <- header_words(gsub("([A-Z])([A-Z][a-z]{2})", "\\1 \\2", table$header))
  hinted <- hints_at(table$header, role)
  others <- lapply(setdiff(measure_roles, role), hints_at, header = table$header)
  if (role == "count") others <- lapply(others, `&`, !has_word(words, "at|by|per")) # "at length"
  named <- !is.na(match_headers(table$header, role)$rank) & role != "weight" # not a gonad's
  fit <- vapply(table$could_be, function(roles) any(like %in% roles), NA) &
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

# Asks about any columns `found` for a role that was not read. `none` is the case that it has none.
doubt_unread <- function(table, role, found, text, none, cures = NULL, about = role) {
  if (length(found) == 0) {
    return()
  }
  header <- table$header[found]
  cures <- c(cures %||% column_cures(header, role), none_cure(role, none))
  doubt(text, cures = cures, about = about)
}

# Asks about a role's column. The last cure is to `keep` it.
doubt_read <- function(table, role, text, cures, keep = paste0("If those are the ", role, "s")) {
  cures[[keep]] <- for_role(table$taken[[role]], "columns", role)
  doubt(text, cures = cures, about = role, .envir = parent.frame())
}

# A length rises with weight and age. A table with one row for each species in a year, date or
# sample is of catches, not of sizes.
length_candidates <- function(table) {
  times <- table$cells[c(table$roles$date, table$roles$year, sample_position(table$header))]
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
  doubt_unread(
    table, "length", utils::head(length_candidates(table), 3), "No lengths were read from
    {.file {table$name}}, but {.or {.val {header}}} could hold them.", "If it has no lengths"
  )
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
  doubt_unread(
    table, "weight", utils::head(found, 3), "No weights were read from {.file {table$name}}, but
    {.or {.val {header}}} rises with length as a weight would.", "If it has no weights"
  )
}

doubt_sample_length <- function(table) {
  length <- table$fish$length[!is.na(table$fish$length)]
  steps <- diff(length)
  if (length(length) > 5 && !"age" %in% table$has && repeat_share(length) >= 0.6 &&
    (all(steps == 0) || sum(steps < 0) > sum(steps > 0) / 2 && sum(steps > 0) > 0)) {
    doubt_read(
      table, "length", "{.val {table$taken$length}} was read as the length of the fish, but it is
      the same on row after row, as the length of a net or a reach would be.",
      none_cure("length", "If the fish were not measured")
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
    doubt_read(
      table, "weight", "{.val {table$taken$weight}} was read as the weight of one fish, but on rows
      of several it looks like the weight of them all. If so, divide it by the count.",
      none_cure("weight", "To leave the weights out"), "To read them as they are"
    )
  }
}

# A name written only on the first of its rows, as merged cells are when they are saved as text.
doubt_blank_species <- function(table) {
  species <- table$fish$species
  named <- !is.na(species)
  repeated <- species[-1] == species[-length(species)]
  if (named[1] && mean(named) < 0.7 && sum(!named) > 1 && !any(repeated, na.rm = TRUE)) {
    doubt_read(
      table, "species", "{count_of(sum(!named), 'row')} of {.file {table$name}} have no species. It
      may be written only on the first row of each.",
      list("If a blank means the species above" = list(fill_down = table$taken$species)),
      "If those fish were not identified"
    )
  }
}

# Words that part the rows of a catch, or name known fish.
doubt_missing_species <- function(table) {
  known <- has_word(header_words(table$header), c(not_fish_words, sample_words))
  found <- Filter(function(j) {
    text <- table$cells[[j]]
    kinds <- distinct_text(text)
    is.null(table$numbers[[j]]) && length(kinds) %in% 2:min(length(text), 200) && (
      any(lengths(lapply(utils::head(kinds, 20), standard_rows)) > 0) ||
        !table$sized && !known[j] && all(grepl("^\\D{3,}$", kinds)) &&
          repeat_share(match(text, text)) < 0.5
    )
  }, table$free)
  doubt_unread(
    table, "species", found, "All fish of {.file {table$name}} were read as one species, but
    {.val {header}} could name several.", "If they are one"
  )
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
    doubt_read(
      table, role, "{.val {table$taken[[role]]}} has {toString(text, 40)}, as in row
      {table$row[odd[1]]}, far above its other values. That may be a slip, or a code for a missing
      {role}.", list("If it is missing" = list(na = text)), "If it is real"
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
