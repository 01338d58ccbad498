# Length classes and standard weights: a species' published ones, or the user's own.
# The table `standards` and its index `fish_keys` are built from data-raw/species-standards.csv.

class_names <- c("stock", "quality", "preferred", "memorable", "trophy")

# What the table holds for each purpose, and how users give their own.
standard_kinds <- list(
  sizes = list(
    what = "length classes", columns = class_names, beside = paste0(class_names, "_in"),
    source = "sizes_source", own = "c(stock = 200, quality = 300)"
  ),
  weight = list(
    what = "standard weight",
    columns = c("intercept", "slope", "min_length", "max_length", "quadratic"),
    beside = "percentile", source = "weight_source",
    own = "c(intercept = -5.2, slope = 3.1, min_length = 120)"
  )
)

name_key <- function(text) {
  gsub("[^[:alnum:]]", "", tolower(text))
}

# The rows of `standards` that any of `names` means, with NA for a fish known to have none.
fish_rows <- function(names) {
  unique(fish_keys[names(fish_keys) %in% name_key(names)])
}

# The rows of `standards` that a name could mean. Case, spaces and punctuation do not
# count, and "Bass, largemouth" and "Bass (largemouth)" are "largemouth bass". A bracket
# picks the group that it names, and is otherwise passed over unless it hints at another fish.
standard_rows <- function(name) {
  spellings <- function(name) c(name, sub("^([^,]+),(.+)$", "\\2 \\1", name))
  rows <- fish_rows(spellings(name))
  bracket <- "[[(][^])]*[])]?"
  if (length(rows) == 0 && grepl(bracket, name)) {
    notes <- tolower(regmatches(name, gregexpr(bracket, name))[[1]])
    bare <- spellings(gsub(bracket, " ", name))
    rows <- fish_rows(paste(c(notes, bare[1]), collapse = " "))
    notes <- trimws(unlist(strsplit(notes, "[][(),;/]")))
    if (length(rows) == 0 && is_same_fish(bare[2], fish_rows(bare), notes)) {
      rows <- fish_rows(outer(bare, notes[nzchar(notes)], paste))
      if (length(rows) == 0) rows <- fish_rows(bare)
    }
  }
  rows[!is.na(rows)]
}

# Whether the `notes` in brackets leave `name` as the species of `rows`.
is_same_fish <- function(name, rows, notes) {
  notes <- setdiff(notes, c("", standards$group))
  surname <- sub(".*[^[:alnum:]]", "", trimws(name)) # "Spotted bass (Alabama)" is Alabama bass
  hinted <- fish_rows(c(notes, paste(notes, surname), unlist(strsplit(notes, " "))))
  crossed <- grepl("hyb|\\b(x|f1)\\b|\u00d7|cross$|tiger|cutbow|sunshine", notes)
  vague <- name_key(name) == "carp" && length(hinted) == 0 # LTRM's code, but "Carp (Asian)"
  !vague && all(standards$species[hinted] %in% standards$species[rows]) &&
    (!any(crossed) || any(grepl(" x ", standards$scientific[rows])))
}

# A species' published `values` of one `kind`, with its `name`, their `source` and the
# `length_type` that they are for. Classes also have `inches`: those published in inches, as mm.
published_standard <- function(name, kind, arg) {
  classes <- kind == "sizes"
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
      "Groups of {found$species[1]} differ in their {kind$what}.",
      i = "Give {.arg {arg}} as {.or {.val {found$name}}}.",
      class = "riverpop_no_standard"
    )
  }
  figures <- function(columns) {
    values <- setNames(vapply(found[1, columns], as.double, 0), kind$columns)
    values[!is.na(values)]
  }
  list(
    values = figures(kind$columns), inches = if (classes) 25.4 * figures(kind$beside),
    source = found[[kind$source]][1], name = if (nrow(found) > 1) found$species[1] else found$name,
    percentile = found$percentile[1], length_type = found$length_type[1]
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
