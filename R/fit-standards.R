#' Species with published length classes and standard weights
#'
#' [size_structure()], [relative_weight()] and [survey_report()] judge a survey against
#' the published standards below. For any other species, give them your own numbers.
#'
#' A species may be named in any letter case by its common name, its scientific name, its LTRM code
#' (`"WLYE"`) or a usual agency code (`"WAE"`). Codes that mean different fish in different
#' agencies are not recognised: `"BLC"` is black crappie to some, and blue catfish to others. Say
#' what yours mean, as in `sizes = c(BLC = "black crappie")`.
#'
#' @section Groups and brackets:
#' Some species have standards for a group, named in brackets: `"muskellunge (female)"`, or
#' `"brown trout (stream)"`. `(lentic)` is `(lake)`, and `(lotic)` is `(stream)`. `(original)` is
#' an older standard that has since been revised, for comparing with older reports. A name with no
#' bracket gets the species' overall standard, and so does a group that has no standard of its own.
#' If there is no overall standard and the groups differ, you must name a group.
#'
#' Other text in brackets is ignored, so `"White Bass (Sand Bass)"` is white bass, unless it
#' indicates a hybrid or another species. Thus `"Striped Bass (hybrid)"` is palmetto bass,
#' `"Sunfish (Green)"` is green sunfish, and `"Bluegill (hybrid)"` has no standard.
#'
#' @section Kinds of length:
#' Each standard is for the kind of length shown in the tables below, and is applied only to fish
#' measured that way. Lengths are taken to be total unless the survey's column `length_type` says
#' `"fork"`, `"standard"`, `"body"` or `"caudal"`. Body length is that of a paddlefish, from the
#' eye to the fork, so set `length_type` to `"body"` for paddlefish measured that way.
#'
#' Classes are published both in metric units and in inches, and the two differ a little: a
#' stock-length crappie is 130 mm or 5 inches, which is 127 mm. Lengths recorded in inches are
#' classed by the published inches, and others by the metric classes.
#'
#' @section Sources and limits:
#' The figures come from the compilation in the package FSA, version 0.10.1 (Ogle et al. 2026). The
#' tables name the original papers as FSA cites them. The figures differ from FSA's only where it
#' has an obvious error:
#'
#' | Species | Here | In FSA |
#' |---|---|---|
#' | longear sunfish | Intercept -5.2861 | 5.2861 |
#' | pallid sturgeon | Trophy at 1270 mm, or 50 inches | 1470 mm |
#' | sardine | The equation converted to mm | Marked as mm, but its weights fit cm |
#' | saugeye | Preferred at 18 inches, or 460 mm | 15 inches |
#' | white perch | Trophy at 15 inches, or 380 mm | 35 inches |
#'
#' Kokanee's two stock lengths, 120 mm and 8 inches, disagree. Both are as in FSA, so check
#' the paper before you rely on either.
#'
#' The standard weight is usually that of a well-fed fish, at the 75th percentile of populations.
#' Those of silver carp, bighead carp and northern pikeminnow are at the median. The paper on
#' Arctic grayling gives two equations, and the one from the empirical-percentile (EmP) method is
#' used.
#'
#' The classes of striped bass and Chinook salmon are for landlocked fish. Some standard weights
#' are based on data from one region: Turkey for African sharptooth catfish, Ankara nase, Nile
#' tilapia and the scrapers, and Italy for European chub, horse barbel and riffle dace.
#'
#' @references
#' Gabelhouse (1984). A length-categorization system to assess fish stocks. *North American Journal
#' of Fisheries Management* 4:273-285.
#'
#' Neumann, Guy and Willis (2012). Length, weight, and associated indices. Chapter 14 in Zale,
#' Parrish and Sutton (editors), *Fisheries Techniques*, 3rd edition. American Fisheries Society,
#' Bethesda, Maryland.
#'
#' Ogle, Doll, Wheeler and Dinno (2026). *FSA: Simple Fisheries Stock Assessment Methods*. R
#' package version 0.10.1.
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
  needed <- vapply(found, needed_length, "")[standard]
  other <- !is.na(survey$length) & is_other_length(survey, needed)
  if (any(other)) {
    none_left <- !any(!other & !is.na(standard) & !is.na(survey$length))
    for (rows in split(which(other), needed[other])) {
      (if (none_left) fail else caution)(
        "The lengths in {count_of(length(rows), 'row')} are taken to be
         {unique(length_kinds(survey)[rows])} lengths, and cannot be judged by the published
         {standard_kinds[[kind]]$what}, for {needed[rows[1]]} length.",
        i = "Convert {.field length} if need be and set {.field length_type} to
             {.val {needed[rows[1]]}}, or give {.arg {arg}} your own numbers.",
        class = "riverpop_length_type"
      )
    }
  }
  list(found = found, species = species, standard = replace(standard, other, NA))
}

# The kind of length that a standard is for. It is NA for a user's own, which suits any.
needed_length <- function(standard) {
  standard[["length_type"]] %||% NA_character_
}

# The kind of each row's length, which is total unless the survey says otherwise.
length_kinds <- function(survey) {
  said <- tolower(survey[["length_type"]] %||% character(nrow(survey)))
  starts <- c(fork = "f", standard = "s", body = "body", caudal = "caudal")
  kinds <- rep("total", length(said))
  for (kind in names(starts)) kinds[which(startsWith(said, starts[[kind]]))] <- kind
  kinds
}

is_other_length <- function(survey, needed = "total") {
  !is.na(needed) & length_kinds(survey) != needed
}
