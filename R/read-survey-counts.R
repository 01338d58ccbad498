# Whether rows are single fish or tallies. `table` is as in R/read-survey-doubts.R.

# The columns that sort rows into groups: their values come in runs, or are words, or are
# numbers of no more than so many `codes`.
grouping_columns <- function(table, codes) {
  which(vapply(seq_along(table$cells), function(j) {
    text <- table$cells[[j]]
    index <- data.table::chmatch(text, text)
    size <- length(text)
    most <- if (is.null(table$numbers[[j]])) 0.75 * size else min(codes, size / 4)
    few <- sum(index == seq_along(index)) <= most
    !j %in% unlist(table$roles[measure_roles]) && (few || repeat_share(index) >= 0.5)
  }, NA))
}

# In a tally, each size is written once in each group. Returns 2 if the sizes also rise by even
# steps, 1 if chance is unlikely to explain it or the table has `few` rows to tell by, and else 0.
tally_strength <- function(table, groups, few = 30) {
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
  short <- length(rows) < few && classed && length(sizes) == 1 && all(is.na(table$fish$weight))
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
  groups <- grouping_columns(table, 3)
  finer <- grouping_columns(table, Inf)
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
    if (own == 0) own <- min(tally_strength(table, setdiff(finer, j), few = 0), 1)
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

# Whether numbers are the same for all rows of a group, as a sample's total is.
is_constant_in_groups <- function(x, table) {
  constant <- function(group) {
    first <- match(group, group)
    sum(first != seq_along(x) & x > 1) >= max(3, length(x) / 3) && all(x == x[first])
  }
  others <- table$cells[setdiff(seq_along(table$cells), unlist(table$roles[measure_roles]))]
  length(x) > 4 && mean(diff(x) == 0 & x[-1] > 1) > 0.6 || any(vapply(others, constant, NA))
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
