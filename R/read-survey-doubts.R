# Tests a read against the table's values, once the headers have had their say.
#
# `table` is the sheet with its `fish` as read, its `roles`, each column's `numbers`, and the roles
# that each `could_be`.

check_against_values <- function(table, settled, profiled) {
  table$has <- has <- Filter(function(role) !all(is.na(table$fish[[role]])), names(table$roles))
  table$sized <- any(c("length", "weight", "age") %in% has)
  table$free <- setdiff(seq_along(table$cells), c(unlist(table$roles), table$totals))
  for (role in setdiff(c("length", "weight", "count", "species"), settled)) {
    if (role %in% has) doubt_read(table, role) else doubt_unread(table, role)
  }
  if ("length" %in% has && !"fish" %in% settled) doubt_repeated_fish(table)
  # A profile says what a column is, and not that its values are right.
  unchecked <- setdiff(has, setdiff(settled, profiled))
  for (role in intersect(c("length", "weight", "age"), unchecked)) doubt_impossible(table, role)
  doubt_future(table)
}

# Asks about the unused columns that could hold a role which was not read.
doubt_unread <- function(table, role) {
  found <- switch(role,
    length = utils::head(length_candidates(table), 3), weight = weight_candidates(table),
    count = count_candidates(table), species = species_candidates(table)
  )
  header <- table$header[found]
  cures <- c(column_cures(header, role), none_cure(role, paste("If it has no", plural(role))))
  if (length(found) > 0) {
    doubt(
      "No {plural(role)} were read from {.file {table$name}}, but {.or {.val {header}}} could hold
       them.", if (role == "count") "So each row was taken as one fish.",
      cures = if (role == "count") count_cures(table, found) else cures, about = role
    )
  }
}

# Asks about a column whose values do not suit its role. A check gives a `reason` and `cures`.
doubt_read <- function(table, role, found = NULL) {
  header <- unname(table$header[table$roles[[role]][1]])
  found <- found %||% switch(role,
    length = lengths_of_samples(table), weight = weights_of_batches(table),
    count = counts_of_no_fish(table), species = species_named_once(table$fish$species, header)
  )
  if (length(found$reason) > 0) {
    cures <- found$cures %||% none_cure(role, paste("To leave the", plural(role), "out"))
    cures[["To read it as it is"]] <- for_role(header, "columns", role)
    text <- "{.val {header}} was read as each row's {role}, but {found$reason}."
    doubt(text, cures = cures, about = role)
  }
}

# The unused columns whose values fit a role, or those `like` it, and whose headers allow it.
candidate_columns <- function(table, role, veto = unrelated_words, like = role) {
  words <- header_words(gsub("([A-Z])([A-Z][a-z]{2})", "\\1 \\2", table$header))
  hinted <- hints_at(table$header, role)
  others <- any_cell(setdiff(measure_roles, role), hints_at, header = table$header) &
    !(role == "count" & has_word(words, "at|by|per")) # "at length"
  named <- !is.na(match_headers(table$header, role)$rank) & role != "weight" # not a gonad's
  fit <- vapply(table$could_be, function(roles) any(like %in% roles), NA) &
    (named | !has_word(words, veto) & (hinted | !others))
  fit[c(unlist(table$roles), table$totals)] <- FALSE
  unname(which(fit & (hinted | role == "count" | !any(fit & hinted))))
}

# By a word, or by the unit of a length or weight.
hints_at <- function(header, role) {
  fit <- match_headers(header, role)
  !is.na(fit$rank) | role != "age" & !is.na(fit$unit)
}

# A length rises with weight and age. A table with one row for each species in a year, date or
# sample is of catches, not of sizes.
length_candidates <- function(table) {
  times <- table$cells[c(table$roles$date, table$roles$year, sample_position(table$header))]
  once <- \(text) !anyDuplicated(group_index(c(list(text), table$cells[table$roles$species])))
  by_time <- any_cell(times, once) && length(table$row) > 3 && !mean(table$fish$count %in% 1) > 0.5
  Filter(function(j) {
    rises <- vapply(table$fish[c("weight", "age")], rise_together, 0, table$numbers[[j]])
    least <- c(0.6, if (length(table$row) >= 30) 0.3) # species of one age differ in size
    hints_at(table$header[j], "length") || stats::median(table$numbers[[j]], na.rm = TRUE) > 3 &&
      if (all(is.na(rises))) !by_time else any(rises > least, na.rm = TRUE)
  }, candidate_columns(table, "length"))
}

# Weight goes roughly as the cube of length.
weight_candidates <- function(table) {
  length <- table$fish$length
  Filter(function(j) {
    x <- replace(table$numbers[[j]], table$numbers[[j]] <= 0, NA)
    both <- which(!is.na(x) & length > 0)
    power <- stats::sd(log(x[both])) / stats::sd(log(length[both]))
    isTRUE(rise_together(x, length) > 0.75 && power > 2.2 && power < 4.2) &&
      "mm" %in% units_that_fit(x, length)$length
  }, candidate_columns(table, "weight", c(unrelated_words, structure_words)))
}

# Words that part the rows of a catch, or name known fish.
species_candidates <- function(table) {
  known <- has_word(header_words(table$header), c(not_fish_words, sample_words))
  Filter(function(j) {
    text <- table$cells[[j]]
    kinds <- distinct_text(text)
    parts <- !table$sized && !known[j] && all(grepl("^\\D{3,}$", kinds)) &&
      repeat_share(match(text, text)) < 0.5
    length(kinds) %in% 2:200 &&
      (parts || any(lengths(lapply(utils::head(kinds, 20), standard_rows)) > 0))
  }, intersect(which(lengths(table$numbers) == 0), table$free))
}

lengths_of_samples <- function(table) {
  steps <- diff(table$fish$length[!is.na(table$fish$length)])
  counted <- "count" %in% table$has && !"age" %in% table$has
  unsorted <- all(steps == 0) || sum(steps < 0) > sum(steps > 0) / 2 && any(steps > 0)
  if (counted && length(steps) > 4 && mean(steps == 0) >= 0.6 && unsorted) {
    list(reason = "it is the same on row after row, as the length of a net or a reach would be")
  }
}

weights_of_batches <- function(table) {
  fish <- take_rows(table$fish[c("length", "weight", "count")], which(table$fish$length > 0))
  condition <- log(1e5 * fish$weight / fish$length^3)
  usual <- c(stats::na.omit(c(stats::median(condition[fish$count == 1], TRUE), 0)))[1]
  excess <- stats::na.omit(((condition - usual) / log(fish$count))[fish$count > 2])
  if (length(excess) > 1 && stats::median(excess) > 0.75) {
    list(reason = "on rows of several it looks like their total. If so, divide it by the count")
  }
}

# As merged cells are, when they are saved as text.
species_named_once <- function(species, header) {
  blank <- is.na(species)
  if (!blank[1] && mean(blank) > 0.3 && sum(blank) > 1 && all(rle(species)$lengths == 1)) {
    list(
      reason = paste(sum(blank), "rows have none. It may be written only on the first of its rows"),
      cures = list("If a blank means the species above" = list(fill_down = header))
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
  text <- unique(table$cells[[table$roles[[role]][1]]][odd])
  first <- utils::head(table$row[odd], 1)
  doubt_read(table, role, list(
    reason = sprintf("it has %s, far above the rest, as in row %d", toString(text, 40), first),
    cures = list("If that is a slip, or a code for a missing value" = list(na = text))
  ))
}

doubt_future <- function(table) {
  year <- table$fish[["year"]]
  now <- data.table::year(Sys.Date())
  late <- if (is.numeric(year)) which(year > now + 1 & year < 10000)
  # A whole table that is a little ahead may be a plan or an exercise.
  if (length(late) < length(year) / 2 || any(year[late] > now + 10)) {
    fate <- paste("kept. The year", year[late[1]], "is yet to come. Correct it, in four figures")
    doubt_rows(table, late, "misdated", fate)
  }
}
