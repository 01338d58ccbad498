# How many fish a row stands for. `table` is as in R/read-survey-doubts.R.

# A tally has each size once in each group, where single fish would share sizes by chance. In a
# small one, only the classes show it. All columns but that which is `counting` may make the groups.
is_tally <- function(table, counting) {
  sizes <- table$fish[intersect(c("length", "age"), table$has)]
  rows <- which(!is.na(sizes[[1]]))
  x <- sizes[[1]][rows]
  others <- table$cells[-c(counting, unlist(table$roles[measure_roles]))]
  groups <- Filter(function(text) {
    kinds <- distinct_text(text)
    most <- if (mean(is_numeral(kinds)) > 0.5) 0.25 else 0.75
    length(kinds) <= most * length(text) || repeat_share(match(text, text)) >= 0.5
  }, others)
  group <- rep_len(group_index(take_rows(groups, rows)), length(x))
  size <- group_index(take_rows(sizes, rows))
  pairs <- function(index) sum(choose(tabulate(index), 2))
  again <- mean(duplicated(group_index(list(group, size))))
  classed <- all(x %% 5 == 0 | round(x / 12.7, 6) %% 1 == 0) || mean(diff(x) %in% 1:2) > 0.6
  length(x) > 2 && !"weight" %in% table$has &&
    (classed && again < 0.05 || again == 0 && pairs(group) * pairs(size) > 4 * choose(length(x), 2))
}

# Counts describe neither a sample, whose values come in runs, nor a fish, whose measures rise
# together. They are those of a tally, or else mostly of one fish, with a few of many.
looks_like_counts <- function(j, table) {
  x <- table$numbers[[j]]
  given <- x[!is.na(x)]
  tally <- min(given) <= max(given) / 2 && is_tally(table, j)
  by_chance <- sum((tabulate(match(given, given)) / length(given))^2)
  describes <- all(diff(given) %in% 0:1) || repeat_share(given) > (1 + by_chance) / 2
  rises <- vapply(table$fish[c("length", "age")], rise_together, 0, x)
  batches <- min(given) >= 1 && mean(x %in% c(1, NA)) >= 0.5 &&
    (hints_at(table$header[j], "count") || max(given) > 9 && table$header[j] != "")
  (tally || batches) && max(given) > 1 && !describes && !counts_own_rows(table$cells[[j]]) &&
    !any(rises > if (tally) 0.95 else 0.6, na.rm = TRUE)
}

doubt_missing_count <- function(table) {
  # The columns of a plain tally are often named for sites or years, and may hold raised numbers.
  steps <- signif(diff(c(stats::na.omit(table$fish$length), stats::na.omit(table$fish$age))), 6)
  even <- length(steps) > 2 && mean(steps == stats::median(steps) & steps != 0) > 0.6
  found <- if (even && !"weight" %in% table$has) {
    candidate_columns(table, "count", c(other_measure_words, sample_words), c("count", "weight"))
  }
  found <- found %||% candidate_columns(table, "count")
  found <- Filter(function(j) looks_like_counts(j, table), found)
  doubt_unread(
    table, "count", found, "Each row of {.file {table$name}} was read as one fish, but
    {.val {header}} could say how many fish each stands for.", "If each row is one fish",
    count_cures(table, found)
  )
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
    sum(duplicated(group) & x > 1) >= max(3, length(x) / 3) && is_twin(x, group)
  }
  others <- table$cells[-unlist(table$roles[measure_roles])]
  length(x) > 4 && mean(diff(x) == 0 & x[-1] > 1) > 0.6 || any(vapply(others, constant, NA))
}

doubt_count <- function(table) {
  count <- table$fish$count
  rivals <- table$header[Filter(function(j) {
    x <- table$numbers[[j]]
    !is.na(header_roles(table$header[j], "count")) && any(x != count, na.rm = TRUE) &&
      could_be_counts(x)
  }, candidate_columns(table, "count"))]
  reason <- if (table$sized && is_constant_in_groups(count, table)) {
    "it is the same for all the rows of a group, as a total would be"
  } else if (length(count) > 4 && all(diff(count) == 1) || table$sized && is_label_number(count)) {
    "it looks like a serial or tag number"
  } else if (any(count %% 1 != 0)) {
    "not all are whole numbers, so they may be rates or raised numbers"
  } else if (length(rivals) > 0) {
    "{.or {.val {rivals}}} could be that number too"
  }
  if (!is.null(reason)) {
    single <- if (table$sized) none_cure("count", "If each row is one fish")
    doubt_read(table, "count", c(
      "{.val {table$taken$count}} was read as the number of fish on each row, which makes
       {count_of(sum(count), 'fish', 'fish')}.", paste0("But ", reason, ".")
    ), c(single, column_cures(rivals, "count")))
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
  }, table$free)
  doubt_unread(
    table, "fish", tag, "Each row of {.file {table$name}} was read as another fish, but
    {count_of(sum(repeats_fish(table, found, table$roles)), 'row')} repeat the {.val {header}} and
    the length of an earlier one.", "If each row is another fish",
    list("To keep the first row of each fish" = for_role(table$header[tag], "columns", "fish")),
    about = "count"
  )
}
