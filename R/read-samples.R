# Works out which samples a survey stands for, with those that have no row in it.
#
# A reader leaves the attribute `sampling`: a `signature` of the rows, whether zero
# catches are `complete`, and either LTRM's `samples`, or the columns as `read` with
# the `unseen` rows of empty samples and other species.

fish_columns <- c(
  "length", "weight", "age", "count", "species", "plus_group", "length_group", "length_type"
)

survey_sampling <- function(records, unseen, complete) {
  described <- function(table) table[setdiff(names(table), fish_columns)]
  if (length(described(records)) > 0 && (complete || length(unseen$count) > 0)) {
    unseen <- described(unseen)
    list(
      read = described(records), unseen = take_rows(unseen, !duplicated(group_index(unseen))),
      complete = complete, signature = survey_signature(records)
    )
  }
}

# Tells whether a survey still has the rows that it was read with.
survey_signature <- function(records) {
  count <- records[["count"]]
  c(length(count), if (is.numeric(count)) round(sum(count), 3))
}

is_intact <- function(survey) {
  is.data.frame(survey) && identical(attr(survey, "sampling")$signature, survey_signature(survey))
}

# Returns a table of `samples`, their `effort`, and the `sample` of each row of the survey, which
# is NA if it names none. `wanted` names the columns that the caller needs, besides the usual ones.
survey_samples <- function(survey, design, wanted = NULL) {
  keys <- design$keys
  efforts <- effort_columns(survey, design)
  wanted <- c("pool", "year", "site_type", design$water, design$gear, unlist(efforts), wanted)
  columns <- union(keys, intersect(wanted, names(survey)))
  rows <- lapply(as.list(survey)[columns], function(x) if (is.factor(x)) factor(x) else x)
  index <- group_index(rows[keys])
  first <- which(!duplicated(index) & !is.na(rows[[keys[1]]]))
  sample <- match(index, index[first])
  samples <- take_rows(rows, first)
  for (name in setdiff(columns, keys)) {
    # Effort is often written on a sample's first row only, or on its last.
    known <- which(!is.na(rows[[name]]))
    samples[[name]] <- rows[[name]][known[match(seq_along(first), sample[known])]]
    mixed <- which(rows[[name]] != samples[[name]][sample])
    if (length(mixed) > 0) {
      caution(
        "{.field {name}} differs within a sample, as in row {mixed[1]} of {.arg survey}.",
        i = "The first value of each sample was used."
      )
    }
  }
  unseen <- if (is_intact(survey)) unseen_samples(survey, samples, first, keys)
  if (!is.null(unseen)) samples <- Map(join_values, samples, unseen)
  if (length(samples[[1]]) == 0) fail("{.arg survey} has no samples.")
  samples <- plain_table(samples)
  list(samples = samples, sample = sample, effort = sample_efforts(samples, design, efforts))
}

sample_table <- function(survey) {
  design <- survey_design(survey)
  if (length(design$sample) == 0) fail("No column of {.arg x} names its samples.")
  found <- survey_samples(survey, design, "date")
  table <- found$samples[setdiff(names(found$samples), design$effort)]
  count <- tapply(survey$count, factor(found$sample, seq_len(nrow(table))), sum, default = 0)
  table[c("effort", "effort_unit", "count")] <- c(found$effort[1:2], list(as.vector(count)))
  table
}

join_values <- function(shown, unseen) {
  as_text <- is.factor(shown) || xor(inherits(shown, "Date"), inherits(unseen, "Date"))
  both <- if (as_text) c(as.character(shown), as.character(unseen)) else c(shown, unseen)
  if (is.factor(shown)) factor(both, union(levels(shown), as.character(unseen))) else both
}

# The samples with no row in the survey, in the columns of `shown` and with the user's
# edits. `first` is a row of the survey for each sample that is shown.
unseen_samples <- function(survey, shown, first, keys) {
  sampling <- attr(survey, "sampling")
  ltrm <- sampling$samples
  read <- sampling$read %||% take_rows(ltrm, match(survey[["barcode"]], ltrm[["barcode"]]))
  id <- survey[[keys[1]]]
  # The sample's column may have been copied or renamed since, or the rows sorted.
  same <- function(name) identical(read[[name]], id) || identical(paste(read[[name]]), paste(id))
  source <- Find(same, c(keys[1], names(read))) %||% keys[1]
  if (!setequal(read[[source]], id)) {
    caution(
      "The samples that caught none cannot be matched to {.field {keys[1]}}, so rates run high.",
      i = "Leave the column that names the samples as it was read.",
      class = "riverpop_zero_catch_warning"
    )
    return(NULL)
  }
  context <- intersect(keys[-1], names(read))
  if (!same(source)) {
    by_sample <- function(table, id) do.call(order, unname(c(list(id), as.list(table)[context])))
    read <- take_rows(read, by_sample(read, read[[source]])[order(by_sample(survey, id))])
  }
  others <- sampling$unseen %||% ltrm
  named <- c(source, context)
  new <- !duplicated(group_index(stack_records(list(read[named], others[named]))))[-seq_along(id)]
  unseen <- take_rows(others, new & !is.na(others[[source]]))
  before <- take_rows(replace(read, keys[1], list(id)), first)
  unseen[[keys[1]]] <- unseen[[source]]
  if (length(unseen[[1]]) > 0) Map(follow_edit, names(shown), shown, list(before), list(unseen))
}

# A column of the unseen samples, given that in the others it went from `before` to `now`.
follow_edit <- function(name, now, before, unseen) {
  old <- before[[name]]
  text <- function(x) replace(as.character(x), is.na(x), "")
  changed <- if (is.null(old)) TRUE else text(now) != text(old)
  if (!any(changed)) {
    return(unseen[[name]])
  }
  others <- paste(count_of(length(unseen[[1]]), "sample"), "that caught none")
  values <- edit_by_arithmetic(name, now, before, unseen) %||%
    edit_by_recoding(name, now, before, unseen)
  if (!is.null(values)) {
    tell(paste0("Your {.field {name}} was carried over to the ", others, "."))
    return(values)
  }
  if (is.null(old)) {
    fail(
      "{.field {name}} is not known for the {others}, which have no row.",
      i = "Add it to the file, or make it from a column that was read."
    )
  }
  (if (mean(changed) > 0.5) caution else tell)(
    "Your edits to {.field {name}} are used, but the {others} keep theirs as read.",
    i = "To change those too, edit the file."
  )
  unseen[[name]]
}

# These two are NULL unless the samples show a rule, and it covers the unseen ones. Effort is
# rescaled, perhaps for one gear. Any other number, such as a year, is shifted.
edit_by_arithmetic <- function(name, now, before, unseen) {
  old <- before[[name]]
  numeric <- is.numeric(now) && is.numeric(old) && !(all_alike(now) && !all_alike(old))
  scaled <- !is.na(effort_in_name(name))
  for (key in if (numeric) c("", gear_column(names(before)))) {
    step <- signif(if (scaled) now / old else now - old, 13)
    steps <- recode_values(step, before[[key]] %||% 0, unseen[[key]] %||% 0)
    if (!anyNA(steps %||% NA)) {
      return(if (scaled) unseen[[name]] * steps else unseen[[name]] + steps)
    }
  }
}

# A column may be set to one value, or recoded. A new one may be made from any, or from the month.
edit_by_recoding <- function(name, now, before, unseen) {
  if (length(now) < 2 || all_alike(now)) {
    return(if (length(now) > 1) rep(now[1], length(unseen[[1]])))
  }
  if (inherits(before[["date"]], "Date")) {
    before$.month <- format(before$date, "%m")
    unseen$.month <- format(unseen$date, "%m")
  }
  sources <- names(before)[order(lengths(lapply(before, unique)))]
  for (source in if (name %in% sources) name else sources) {
    covered <- all(unseen[[source]] %in% before[[source]])
    values <- if (covered) recode_values(now, before[[source]], unseen[[source]])
    if (identical(before[[source]], now)) values <- unseen[[source]]
    if (!is.null(values)) {
      return(values)
    }
  }
}

all_alike <- function(x) length(unique(x)) == 1

# The `values` for `wanted` keys, if each of `keys` has one value and most occur twice.
recode_values <- function(values, keys, wanted) {
  keys <- rep_len(keys, length(values))[!is.na(values)]
  values <- values[!is.na(values)]
  repeats <- length(values) > 1 && length(unique(keys)) <= length(keys) / 2
  if (repeats && all(values == values[match(keys, keys)])) values[match(wanted, keys)]
}
