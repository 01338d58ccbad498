# How many fish a row stands for. `table` is as in R/read-survey-doubts.R.

# In a tally, lengths are in classes, and each is written once in each group. The columns that
# could sort the rows into groups are all but the one that is `counting`.
is_tally <- function(table, counting) {
  sizes <- Filter(function(x) !all(is.na(x)), table$fish[c("length", "age")])
  groups <- Filter(function(j) {
    index <- data.table::chmatch(table$cells[[j]], table$cells[[j]])
    length(unique(index)) <= length(index) / 4 || repeat_share(index) >= 0.5 ||
      is.null(table$numbers[[j]]) && length(unique(index)) <= 0.75 * length(index)
  }, setdiff(seq_along(table$cells), c(counting, unlist(table$roles[measure_roles]))))
  rows <- !is.na(sizes[[1]])
  x <- sizes[[1]][rows]
  classed <- all(x %% 5 == 0 | round(x / 12.7, 6) %% 1 == 0) || mean(diff(x) %in% 1:2) > 0.6
  once <- mean(duplicated(group_index(take_rows(c(table$cells[groups], sizes), rows)))) < 0.05
  length(x) > 2 && classed && once && all(is.na(table$fish$weight))
}

# Counts describe neither a sample, whose values come in runs, nor a fish, whose measures rise
# together. They are those of a tally, or else mostly of one fish, with a few of many.
looks_like_counts <- function(j, table) {
  x <- table$numbers[[j]]
  given <- x[!is.na(x)]
  hinted <- hints_at(table$header[j], "count")
  tally <- is_tally(table, j) && min(given) <= max(given) / 2
  by_chance <- sum((tabulate(match(given, given)) / length(given))^2)
  describes <- all(diff(given) %in% 0:1) || repeat_share(given) > (1 + by_chance) / 2
  rises <- vapply(table$fish[c("length", "age")], rise_together, 0, x)
  batches <- min(given) >= 1 && mean(x %in% c(1, NA)) >= 0.5 &&
    (hinted || max(given) > 9 && table$header[j] != "")
  (tally || batches) && max(given) > 1 && !describes && !counts_own_rows(table$cells[[j]]) &&
    !any(rises > if (tally) 0.95 else 0.6, na.rm = TRUE)
}

doubt_missing_count <- function(table) {
  if (all(is.na(c(table$fish$length, table$fish$age)))) {
    return()
  }
  # The columns of a plain tally are often named for sites or years, and may hold raised numbers.
  steps <- signif(diff(c(stats::na.omit(table$fish$length), stats::na.omit(table$fish$age))), 6)
  even <- length(steps) > 2 && mean(steps == stats::median(steps) & steps != 0) > 0.6
  found <- if (even && all(is.na(table$fish$weight))) {
    table$could_be[vapply(table$could_be, function(roles) "weight" %in% roles, NA)] <- "count"
    candidate_columns(table, "count", veto = any_of(other_measure_words, sample_words))
  }
  found <- Filter(
    function(j) looks_like_counts(j, table), found %||% candidate_columns(table, "count")
  )
  if (length(found) > 0) {
    doubt(
      "Each row of {.file {table$name}} was read as one fish, but {.val {table$header[found]}} could
       say how many fish each stands for.",
      cures = c(count_cures(table, found), none_cure("count", "If each row is one fish")),
      about = "count"
    )
  }
}

# A column may total the others, or several may each count a group.
count_cures <- function(table, found) {
  sums <- vapply(table$numbers[found], sum, 0, na.rm = TRUE)
  total <- found[length(found) > 2 & abs(2 * sums - sum(sums)) < 1e-6 * sums]
  header <- ifelse(table$header == "", paste("column", table$place), table$header)
  parts <- unname(header[setdiff(found, total)])
  c(
    column_cures(header[total], "count"),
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
  rivals <- Filter(function(j) {
    x <- table$numbers[[j]]
    !is.na(header_roles(table$header[j], "count")) && any(x != count, na.rm = TRUE) &&
      could_be_counts(x)
  }, candidate_columns(table, "count"))
  rivals <- table$header[rivals]
  reason <- if (sized && is_constant_in_groups(count, table)) {
    "it is the same for all the rows of a group, as a total would be"
  } else if (length(count) > 4 && all(diff(count) == 1) || sized && is_label_number(count)) {
    "it looks like a serial or tag number"
  } else if (any(count %% 1 != 0)) {
    "not all are whole numbers, so they may be rates or raised numbers"
  } else if (length(rivals) > 0) {
    "{.or {.val {rivals}}} could be that number too"
  }
  if (!is.null(reason)) {
    doubt(
      "{.val {table$header[table$roles$count]}} was read as the number of fish on each row, which
       makes {count_of(sum(count), 'fish', 'fish')}.", paste0("But ", reason, "."),
      cures = c(
        if (sized) none_cure("count", "If each row is one fish"), column_cures(rivals, "count"),
        keep_cure(table, "count")
      ),
      about = "count"
    )
  }
}

# The rows that repeat an earlier one's species, length and date, and its `tag`.
repeats_fish <- function(sheet, tag, roles) {
  same <- c(tag, unlist(roles[c("species", "length", "date", "year")]))
  duplicated(group_index(sheet$cells[same])) & !tolower(sheet$cells[[tag]]) %in% missing_words
}

# A tag names one fish. So where it repeats, the length does too, yet it is no measure of length.
doubt_repeated_fish <- function(table) {
  length <- table$fish$length
  free <- setdiff(seq_along(table$cells), unlist(table$roles))
  tag <- Find(function(j) {
    text <- table$cells[[j]]
    x <- table$numbers[[j]]
    if (length(distinct_text(text)) < max(3, length(text) / 30) || any(x %% 1 != 0, na.rm = TRUE)) {
      return(FALSE)
    }
    fish <- group_index(table$cells[c(j, unlist(table$roles[c("species", "date", "year")]))])
    repeats <- duplicated(fish) & !is.na(length) & !tolower(text) %in% missing_words
    again <- repeats & (length == length[match(fish, fish)]) %in% TRUE
    mean(again) > 0.05 && sum(again) > max(0.8 * sum(repeats), 1) &&
      !(is_twin(text, length) && !isTRUE(rise_together(x %||% NA, length) < 0.95))
  }, free)
  if (!is.null(tag)) {
    header <- unname(table$header[tag])
    doubt(
      "Each row of {.file {table$name}} was read as another fish, but
       {count_of(sum(repeats_fish(table, tag, table$roles)), 'row')} repeat the {.val {header}} and
       the length of an earlier one.",
      cures = c(
        list("To keep the first row of each fish" = for_role(header, "columns", "fish")),
        none_cure("fish", "If each row is another fish")
      ),
      about = "count"
    )
  }
}
