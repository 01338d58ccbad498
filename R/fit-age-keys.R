# Where an age-length key holds: for the lengths, water and year that it came from.

# Which fish are in a class below any that has an aged fish of their `key`.
is_below_key <- function(length, age, count, width, key = 1) {
  class <- floor(length / width + 1e-9)
  below <- class < stats::ave(replace(class, is.na(age), Inf), rep_len(key, length(age)), FUN = min)
  if (any(below)) {
    caution(
      "Left out {count_of(round(sum(count[below]), 1), 'fish', 'fish')} shorter than any that were
       aged, whose age is not known.",
      i = "If you know it, as for young of the year, fill in their {.field age}.",
      class = "riverpop_below_key_warning"
    )
  }
  below
}

# Numbers the key that serves each row: that of its water and year. A year with fewer than 10 aged
# fish, and others to age, shares the key of the nearest year that has enough.
row_keys <- function(fish, water, count, aged) {
  year <- if (is.numeric(fish[["year"]])) fish$year else rep(NA_real_, nrow(fish))
  waters <- rep_len(group_index(fish[water]), nrow(fish))
  group <- group_index(list(waters, year))
  first <- which(!duplicated(group))
  enough <- as.vector(rowsum(count * aged, group)) >= 10
  open <- !enough & as.vector(rowsum(count * !aged, group)) > 0
  key <- vapply(seq_along(first), function(i) {
    own <- waters[first] == waters[first[i]]
    gap <- abs(year[first] - year[first[i]])
    if (!any(own & enough)) {
      return(which.max(own))
    }
    if (open[i]) which.min(ifelse(own & enough, replace(gap, is.na(gap), 1e4), Inf)) else i
  }, 0L)
  lent <- first[open & key != seq_along(first) & !is.na(year[first])]
  structure(key[group], borrowed = fish[lent, intersect(c(water, "year"), names(fish))])
}

# The fit, with the `keys` of its rows.
with_keys <- function(fit, keys) replace(fit, "keys", list(group_index(list(c(keys)))))

warn_of_pooled_keys <- function(fit, counts, water) {
  water <- varying_columns(fit$data, water)
  apart <- c(water, varying_columns(fit$data, "year"))
  if (length(apart) == 0 || !anyNA(fit$y)) {
    return(invisible())
  }
  keys <- row_keys(fit$data, water, fit$weights, !is.na(fit$y))
  keyless <- !keys %in% keys[!is.na(fit$y)]
  moved <- max(abs(key_counts(with_keys(fit, keys), fit$weights)$by_age - counts$by_age))
  if (any(keyless) || nrow(attr(keys, "borrowed")) > 0 || isTRUE(moved > 0.05)) {
    caution(
      "This key pools each {.field {apart}}, and so gives some of them ages that were found in
       others.",
      i = "For a key for each, give {.code by = {deparse1(apart)}}."
    )
  }
}
