# Length classes and standard weights: a species' published ones, or the user's own.
# The table `standards` is built from data-raw/species-standards.csv.

class_names <- c("stock", "quality", "preferred", "memorable", "trophy")

# What the table holds for each purpose, and how users give their own.
standard_kinds <- list(
  sizes = list(
    what = "length classes", columns = class_names, source = "sizes_source",
    own = "c(stock = 200, quality = 300)"
  ),
  weight = list(
    what = "standard weight", columns = c("intercept", "slope", "min_length", "max_length"),
    source = "weight_source", own = "c(intercept = -5.2, slope = 3.1, min_length = 120)"
  )
)

# The rows of `standards` that a name could mean. Case, spaces and punctuation do not
# count, and "Bass, largemouth" is "largemouth bass".
standard_rows <- function(name) {
  key <- function(text) gsub("[^[:alnum:]]", "", tolower(text))
  spellings <- key(c(name, sub("^([^,]+),(.+)$", "\\2 \\1", name)))
  rows <- rep(seq_len(nrow(standards)), lengths(standards$known_as))
  unique(rows[key(unlist(standards$known_as)) %in% spellings])
}

# A species' published `values` of one `kind`, with its `name` and their `source`.
published_standard <- function(name, kind, arg) {
  kind <- standard_kinds[[kind]]
  found <- standards[standard_rows(name), ]
  found <- found[!is.na(found[[kind$source]]), ]
  if (nrow(found) == 0) {
    listed <- unique(standards$species[!is.na(standards[[kind$source]])])
    near <- if (nchar(name) > 3 && length(standard_rows(name)) == 0) suggest(name, listed)
    fail(
      "riverpop has no published {kind$what} for {.val {name}}.",
      near[startsWith(as.character(near), "Did you mean")],
      i = "Give {.arg {arg}} a name from {.help species_standards}, or your own numbers, as in
           {.code {kind$own}}.",
      class = "riverpop_no_standard"
    )
  }
  if (nrow(unique(found[kind$columns])) > 1) {
    fail(
      "Lakes and streams differ in the {kind$what} of {found$species[1]}.",
      i = "Give {.arg {arg}} as {.or {.val {found$name}}}.",
      class = "riverpop_no_standard"
    )
  }
  values <- vapply(found[1, kind$columns], as.double, 0)
  list(
    values = values[!is.na(values)], source = found[[kind$source]][1],
    name = if (nrow(found) > 1) found$species[1] else found$name, percentile = found$percentile[1]
  )
}

# The shortest length (mm) of each class, named and increasing. `sizes` is a species'
# name, or named lengths.
size_classes <- function(sizes, arg = "sizes") {
  if (missing(sizes)) check_given(sizes, arg)
  if (is.character(sizes) || is.factor(sizes)) {
    return(published_standard(check_string(sizes, arg), "sizes", arg)$values)
  }
  if (!is.numeric(sizes) || !rlang::is_named(sizes) || anyDuplicated(tolower(names(sizes)))) {
    fail(
      "{.arg {arg}} must be a species' name, or lengths in mm with a different name each, not
       {describe(sizes)}.",
      i = "For example, {.val {standards$name[1]}} or {.code {standard_kinds$sizes$own}}."
    )
  }
  sizes <- sizes[!(names(sizes) == "substock" & sizes %in% 0)] # as FSA::psdVal() starts
  usual <- match(tolower(names(sizes)), class_names)
  names <- ifelse(is.na(usual), names(sizes), class_names[usual])
  sizes <- setNames(check_numbers(sizes, "positive", arg), names)
  if (anyDuplicated(sizes) || is.unsorted(sizes[order(usual, na.last = NA)])) {
    fail(
      "Each class of {.arg {arg}} must start at a greater length than the one before.",
      i = "It has {list_values(sizes)}. The usual order is {.field {class_names}}."
    )
  }
  sort(sizes)
}
