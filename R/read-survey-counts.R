# How many fish a row stands for. `table` is as in R/read-survey-doubts.R.

# A tally has each size once in each group, where single fish would share sizes by chance. In a
# small one, only the classes show it. All columns but those `counting` may make the groups.
is_tally <- function(table, counting) {
  sizes <- table$fish[intersect(c("length", "age"), table$has)]
  rows <- which(!is.na(sizes[[1]]))
  x <- sizes[[1]][rows]
  groups <- Filter(function(text) {
    kinds <- distinct_text(text)
    most <- if (mean(is_numeral(kinds)) > 0.5) 0.25 else 0.75
    length(kinds) <= most * length(text) || repeat_share(match(text, text)) >= 0.5
  }, table$cells[-c(counting, unlist(table$roles[measure_roles]))])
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
  (tally || batches) && max(given) > 1 && !describes && !counts_own_rows(x) &&
    !any(rises > if (tally) 0.95 else 0.6, na.rm = TRUE)
}

# The columns of a plain tally are often named for sites or years, and may hold raised numbers.
count_candidates <- function(table) {
  steps <- signif(diff(stats::na.omit(c(table$fish$length, table$fish$age))), 6)
  even <- length(steps) > 2 && mean(steps == stats::median(steps) & steps != 0) > 0.6
  found <- if (even && !"weight" %in% table$has) {
    candidate_columns(table, "count", c(other_measure_words, sample_words), c("count", "weight"))
  } else if (any(c("length", "age") %in% table$has)) {
    candidate_columns(table, "count")
  }
  Filter(function(j) looks_like_counts(j, table), found)
}

single_fish_cure <- none_cure("count", "If each row is one fish")

# A column may total the others, or several may each count a group.
count_cures <- function(table, found) {
  sums <- vapply(table$numbers[found], sum, 0, na.rm = TRUE)
  total <- length(found) > 2 & abs(2 * sums - sum(sums)) < 1e-6 * sums
  header <- unname(ifelse(table$header == "", paste("column", table$place), table$header)[found])
  parts <- list("If each counts a group" = for_role(header[!total], "columns", "count"))
  whole <- if (any(total)) header[total] else utils::head(header, 3)
  append(c(column_cures(whole, "count"), single_fish_cure), parts[sum(!total) > 1], sum(total))
}

counts_of_no_fish <- function(table) {
  count <- table$fish$count
  rivals <- table$header[Filter(function(j) {
    x <- table$numbers[[j]]
    any(x != count, na.rm = TRUE) && could_be_counts(x)
  }, intersect(candidate_columns(table, "count"), which(header_roles(table$header) == "count")))]
  totals <- length(count) > 4 && mean(diff(count) == 0 & count[-1] > 1) > 0.6 ||
    any_cell(table$cells[-unlist(table$roles[measure_roles])], function(group) {
      sum(duplicated(group) & count > 1) >= max(3, length(count) / 3) && is_twin(count, group)
    })
  reason <- if (table$sized && totals) {
    "it is the same for all the rows of a group, as a total would be"
  } else if (length(count) > 4 && all(diff(count) == 1) || table$sized && is_label_number(count)) {
    "it looks like a serial or tag number"
  } else if (any(count %% 1 != 0)) {
    "not all are whole numbers, so they may be rates or raised numbers"
  } else if (length(rivals) > 0) {
    paste(quoted(rivals), "could hold those too")
  }
  reason <- sprintf("%s. As read, there are %s fish", reason, pretty_number(sum(count), 10))
  list(reason = reason, cures = c(single_fish_cure[table$sized], column_cures(rivals, "count")))
}

# The rows that repeat an earlier one's species, length and date, and its `tag`.
repeats_fish <- function(sheet, tag, roles) {
  same <- c(tag, unlist(roles[c("species", "length", "date", "year")]))
  duplicated(group_index(sheet$cells[same])) & !tolower(sheet$cells[[tag]]) %in% missing_words
}

# A tag names one fish. So where it repeats, the length does too, yet it is no measure of length.
is_repeated_tag <- function(j, table) {
  text <- table$cells[[j]]
  x <- table$numbers[[j]] %||% NA
  length <- table$fish$length
  if (length(distinct_text(text)) < max(3, length(text) / 30) || any(x %% 1 != 0, na.rm = TRUE)) {
    return(FALSE)
  }
  fish <- group_index(table$cells[c(j, unlist(table$roles[c("species", "date", "year")]))])
  repeats <- duplicated(fish) & !is.na(length) & !tolower(text) %in% missing_words
  again <- repeats & (length == length[match(fish, fish)]) %in% TRUE
  mean(again) > 0.05 && sum(again) > max(0.8 * sum(repeats), 1) &&
    !(is_twin(text, length) && !isTRUE(rise_together(x, length) < 0.95))
}

doubt_repeated_fish <- function(table) {
  tag <- Find(\(j) is_repeated_tag(j, table), table$free)
  header <- unname(table$header[tag])
  labels <- c("To keep the first row of each fish", "If each row is another fish")
  if (!is.null(tag)) {
    doubt(
      "Each row of {.file {table$name}} was read as another fish, but the {.val {header}} and the
       length repeat on {count_of(sum(repeats_fish(table, tag, table$roles)), 'row')}.",
      cures = cures_for("columns", c(header, NA), "%s", labels, "fish"), about = "count"
    )
  }
}
