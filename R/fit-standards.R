#' Species with published length classes and standard weights
#'
#' [size_structure()], [relative_weight()] and [survey_report()] judge a survey against
#' the published standards below. For any other species, give them your own numbers.
#'
#' A species may be named in any letter case by its common name, its scientific name, its
#' LTRM code (`"WLYE"`) or a usual agency code (`"WAE"`). Codes that agencies use for
#' different fish are not known: `"BLC"` is black crappie to some, and blue catfish to
#' others. Say what yours mean, as in `sizes = c(BLC = "black crappie")`. Three trouts have
#' standards for lakes and for streams, so name one, as in `"brown trout (stream)"`.
#'
#' All lengths are total lengths. The classes are the published metric ones, which differ
#' a little from those in whole inches: a stock-length crappie is 130 mm, and 5 inches is 127.
#'
#' The standard weight is usually that of a well-fed fish, at the 75th percentile of
#' populations. Those of silver and bighead carp are at the median. The figures were taken
#' from the package FSA's compilation of the papers named here.
#'
#' @eval source("data-raw/standards-help.R", local = new.env())$value
#' @name species_standards
NULL

# A survey's `species` as text, which is NA if it names none.
row_species <- function(survey) {
  as.character(survey[["species"]] %||% rep(NA, nrow(survey)))
}

# For each of `species`, its standard of one `kind`, or else the error that says why it has
# none. `given` is NULL, one standard for all, or standards named by species.
match_standards <- function(species, given, kind, arg) {
  resolve <- function(one, arg) {
    if (is.character(one) || is.factor(one)) {
      return(published_standard(check_string(one, arg), kind, arg))
    }
    list(values = if (kind == "sizes") size_classes(one, arg) else own_weight_standard(one, arg))
  }
  if (!is.null(given) && !is_by_species(given)) {
    one <- resolve(given, arg)
    if (length(species) > 1) {
      caution(
        "The survey has {length(species)} species, and all are judged by the same
         {standard_kinds[[kind]]$what}.",
        i = "Name {.arg {arg}} by species, as in {.code list({.val {species[1]}} = ...)}."
      )
    }
    return(rep(list(one), length(species)))
  }
  named <- match(tolower(names(given)), tolower(species))
  if (anyNA(named)) check_choices(names(given)[is.na(named)], species, paste0("names(", arg, ")"))
  lapply(seq_along(species), function(i) {
    if (i %in% named) {
      return(resolve(given[[match(i, named)]], paste0(arg, "$", species[i])))
    }
    tryCatch(standard_of(species[i], kind, arg), riverpop_no_standard = identity)
  })
}

is_by_species <- function(given) {
  (is.character(given) || rlang::is_bare_list(given)) && rlang::is_named(given)
}

standard_of <- function(species, kind, arg) {
  if (is.na(species)) {
    fail(
      "The survey does not say which species these fish are.",
      i = "Give {.arg {arg}} the species' name, or your own numbers, as in
           {.code {standard_kinds[[kind]]$own}}.",
      class = "riverpop_no_standard"
    )
  }
  published_standard(species, kind, arg)
}

# Gives each row of a survey the number of its `standard` among those `found`, or NA if it
# cannot be judged, and says why.
judge_rows <- function(survey, given, kind, arg) {
  labels <- row_species(survey)
  species <- unique(labels)
  found <- match_standards(species, given, kind, arg)
  lacking <- vapply(found, inherits, NA, "error")
  if (all(lacking)) stop(found[[1]])
  if (any(lacking)) {
    tell(
      "Left out {.val {species[lacking]}}, for want of the
       {standard_kinds[[kind]]$what}.",
      i = "Give {.arg {arg}} a name or numbers for each, as in
           {.code list({.val {species[lacking][1]}} = {standard_kinds[[kind]]$own})}."
    )
  }
  standard <- match(labels, species)
  standard[lacking[standard]] <- NA
  published <- vapply(found, function(one) !is.null(one[["source"]]), NA)
  other <- published[standard] %in% TRUE & !is.na(survey$length) & is_other_length(survey)
  if (any(other)) {
    none_left <- !any(!other & !is.na(standard) & !is.na(survey$length))
    (if (none_left) fail else caution)(
      "The lengths in {count_of(sum(other), 'row')} are {unique(survey$length_type[other])} lengths,
       and cannot be judged by the published {standard_kinds[[kind]]$what}, for total length.",
      i = "Convert {.field length} and set {.field length_type} to {.val total}, or give
           {.arg {arg}} your own numbers.",
      class = "riverpop_length_type"
    )
  }
  list(found = found, species = species, standard = replace(standard, other, NA))
}

is_other_length <- function(survey) {
  grepl("^(f|s)", tolower(survey[["length_type"]] %||% character(nrow(survey))))
}
