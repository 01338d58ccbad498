# Tests a read against the table's values, once the headers have had their say.
#
# `table` is the sheet with its `fish` as read, its `roles`, each column's `numbers`, the roles
# that each `could_be`, and the roles that the user has `settled`.

check_against_values <- function(table) {
  open <- function(role) !role %in% table$settled
  has <- function(role) any(!is.na(table$fish[[role]])) && !is.null(table$roles[[role]])
  if (open("length") && !has("length")) doubt_missing_length(table)
  if (open("weight") && !has("weight") && has("length")) doubt_missing_weight(table)
  if (open("count")) if (has("count")) doubt_count(table) else doubt_missing_count(table)
  if (open("length") && has("length") && has("count")) doubt_sample_length(table)
  if (open("weight") && has("weight")) doubt_batch_weights(table)
  if (open("species") && has("species")) doubt_blank_species(table)
  for (role in Filter(function(role) open(role) && has(role), c("length", "weight", "age"))) {
    doubt_missing_code(table, role)
  }
}

# The unused columns whose values fit a role, and whose headers do not rule it out.
candidate_columns <- function(table, role, veto = unrelated_words) {
  words <- header_words(gsub("([A-Z])([A-Z][a-z]{2})", "\\1 \\2", table$header))
  hinted <- hints_at(table$header, role)
  others <- lapply(setdiff(measure_roles, role), hints_at, header = table$header)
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
  by_time <- length(table$row) > 3 && !isTRUE(mean(table$fish$count %in% 1) > 0.5) && any(vapply(times, function(text) {
    !anyDuplicated(group_index(c(list(text), table$cells[table$roles$species])))
  }, NA))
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

# The columns that sort rows into groups: their values come in runs, or are words or a few codes.
grouping_columns <- function(table) {
  which(vapply(seq_along(table$cells), function(j) {
    text <- table$cells[[j]]
    index <- data.table::chmatch(text, text)
    most <- if (is.null(table$numbers[[j]])) 0.75 * length(text) else min(3, length(text) / 4)
    few <- sum(index == seq_along(index)) <= most
    !j %in% unlist(table$roles[measure_roles]) && (few || repeat_share(index) >= 0.5)
  }, NA))
}

# In a tally, each size is written once in each group. Returns 2 if the sizes also rise by even
# steps, 1 if chance is unlikely to explain it or the table is too short to tell, and otherwise 0.
tally_strength <- function(table, groups) {
  sizes <- Filter(function(x) !all(is.na(x)), table$fish[c("length", "age")])
  rows <- which(Reduce(`|`, lapply(sizes, Negate(is.na)), FALSE))
  if (length(rows) < 3) {
    return(0)
  }
  group <- rep_len(group_index(take_rows(table$cells[groups], rows)), length(rows))
  size <- group_index(take_rows(sizes, rows))
  repeats <- sum(duplicated(group_index(list(group, size))))
  by_chance <- sum(choose(tabulate(group), 2)) * sum(choose(tabulate(size), 2)) /
    choose(length(rows), 2)
  if (repeats > 0.1 * min(by_chance, length(rows))) {
    return(0)
  }
  steps <- signif(diff(sizes[[1]][rows][order(group)])[diff(sort(group)) == 0], 6)
  even <- length(steps) > 2 && isTRUE(mean(steps == stats::median(steps) & steps != 0) > 0.6)
  classed <- all(sizes[[1]] %% 5 == 0 | round(sizes[[1]] / 25.4, 6) %% 1 == 0, na.rm = TRUE) ||
    all(sizes[[1]] < 150, na.rm = TRUE)
  short <- length(rows) < 30 && classed && length(sizes) == 1 && all(is.na(table$fish$weight))
  if (even && repeats == 0) 2 else as.numeric(short || by_chance >= 4)
}

# Whether a column looks like counts, given how much the sizes look like a tally.
looks_like_counts <- function(x, table, tallied) {
  given <- x[!is.na(x)]
  # Samples are numbered in order, and what describes them repeats more than chance would have it.
  by_chance <- sum((tabulate(match(given, given)) / length(given))^2)
  describes <- all(diff(given) %in% 0:1) || tallied < 2 && repeat_share(given) > (1 + by_chance) / 2
  # An age, a stage or another size rises with length.
  rises <- vapply(table$fish[c("length", "age")], rise_together, 0, x)
  if (max(given) <= 1 || describes || any(rises > if (tallied == 2) 0.95 else 0.6, na.rm = TRUE)) {
    return(FALSE)
  }
  tallied == 2 || tallied == 1 && min(given) <= max(given) / 2 || looks_like_batches(x, table$fish)
}

# Most rows are one fish or a few, and some are many. Those are not the big or the weighed fish.
looks_like_batches <- function(x, fish) {
  many <- which(x > 1)
  ones <- mean(x %in% c(1, NA))
  unmeasured <- mean(is.na(fish$length[many])) > 0.8
  skewed <- ones > 0.5 || max(x[many]) > 9 && mean(x, na.rm = TRUE) > 1.25 * stats::median(x, TRUE)
  larger <- stats::median(fish$length[many], TRUE) > 1.2 * stats::median(fish$length, TRUE)
  weighed <- mean(!is.na(fish$weight[many]) | !is.na(fish$age[many])) > 0.5
  unmeasured && ones > 0.5 || length(unique(x[many])) > 3 && min(x, na.rm = TRUE) == 1 &&
    skewed && !isTRUE(larger) && !weighed
}

doubt_missing_count <- function(table) {
  if (all(is.na(c(table$fish$length, table$fish$age)))) {
    return()
  }
  groups <- grouping_columns(table)
  tallied <- tally_strength(table, groups)
  # The columns of a plain tally are often named for sites or years, and may hold raised numbers.
  found <- if (tallied == 2 && all(is.na(table$fish$weight))) {
    table$could_be[vapply(table$could_be, function(roles) "weight" %in% roles, NA)] <- "count"
    candidate_columns(table, "count", veto = any_of(other_measure_words, sample_words))
  } else {
    candidate_columns(table, "count")
  }
  found <- Filter(function(j) {
    own <- if (j %in% groups) tally_strength(table, setdiff(groups, j)) else tallied
    !counts_own_rows(table$cells[[j]]) && looks_like_counts(table$numbers[[j]], table, own)
  }, found)
  if (length(found) > 0) {
    doubt(
      "Each row of {.file {table$name}} was read as one fish, but the rows look like tallies, and
       {.val {table$header[found]}} could say how many fish each stands for.",
      cures = c(count_cures(table, found), none_cure("count", "If each row is one fish")),
      about = "count"
    )
  }
}

# A column may total the others, or several may each count a group.
count_cures <- function(table, found) {
  sums <- vapply(table$numbers[found], sum, 0, na.rm = TRUE)
  total <- found[length(found) > 2 & abs(2 * sums - sum(sums)) < 1e-6 * sums]
  parts <- unname(table$header[setdiff(found, total)])
  c(
    column_cures(table$header[total], "count"),
    if (length(parts) > 1) list("If each counts a group" = for_role(parts, "columns", "count")),
    if (length(total) == 0) column_cures(utils::head(parts, 3), "count")
  )
}

# Whether numbers are the same for all rows of a group, as a sample's total or a reach's length is.
is_constant_in_groups <- function(x, table) {
  constant <- function(group) {
    first <- match(group, group)
    sum(first != seq_along(x) & x > 1) >= max(3, length(x) / 3) && all(x == x[first])
  }
  mean(diff(x) == 0 & x[-1] > 1) > 0.6 && length(x) > 4 ||
    any(vapply(table$cells[setdiff(seq_along(table$cells), unlist(table$roles[measure_roles]))],
               constant, NA))
}

doubt_count <- function(table) {
  count <- table$fish$count
  sized <- !all(is.na(unlist(table$fish[c("length", "weight", "age")])))
  reason <- if (sized && is_constant_in_groups(count, table)) {
    "is the same for all the rows of a group, as a total would be"
  } else if (length(count) > 4 && all(diff(count) == 1) || sized && is_label_number(count)) {
    "looks like a serial or tag number"
  }
  if (!is.null(reason)) {
    others <- candidate_columns(table, "count")
    others <- table$header[others][!is.na(header_roles(table$header[others], "count"))]
    doubt(
      "{.val {table$header[table$roles$count]}} was read as the number of fish on each row, which
       makes {count_of(sum(count), 'fish', 'fish')}. But it {reason}.",
      cures = c(
        if (sized) none_cure("count", "If each row is one fish"), column_cures(others, "count"),
        keep_cure(table, "count")
      ),
      about = "count"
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

# 99 or 9999, far above the other values.
doubt_missing_code <- function(table, role) {
  x <- table$numbers[[table$roles[[role]][1]]]
  x <- x[!is.na(x)]
  top <- max(x, 0)
  others <- x[x < top]
  lone <- c(length = 2, weight = 8, age = 2)[[role]]
  if (top %in% (10^(2:6) - 1) && length(others) > 2 && top > lone * max(others)) {
    doubt(
      "{.val {table$header[table$roles[[role]][1]]}} has {pretty_number(top)}, far above its other
       values. That may be a code for a missing {role}.",
      cures = c(
        list("If it means missing" = list(na = sprintf("%.0f", top))),
        keep_cure(table, role, "If it is real")
      ),
      about = role
    )
  }
}
