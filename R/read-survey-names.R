# Matches headers to roles, by the words of R/read-survey-words.R.

# The name of the first of `words` that each text has, between `before` and `after`, or NA.
first_match <- function(text, words, before = "^", after = "$") {
  found <- rep(NA_character_, length(text))
  for (one in if (length(text) > 0) rev(names(words))) {
    found[grepl(paste0(before, any_of(words[[one]]), after), text, perl = TRUE)] <- one
  }
  found
}

words_for_units <- function(role) unit_words[names(unit_sizes[[role]])]

role_units <- function(role) any_of(words_for_units(role), "(?!)")

# Headers in lower case, with a space between words.
header_words <- function(header) {
  header <- chartr("\u00e9\u00e8\u00e2\u00e4\u00c2", "eeaaA", header)
  header <- gsub("([a-z])([A-Z])|([A-Za-z])([0-9])", "\\1\\3 \\2\\4", header)
  header <- sub("[([]m[])]", " metres", sub("[([]d[])]", " days", tolower(header)))
  header <- gsub("(^|[ _.])in[ _.]+(?=[a-z])", " ", sub("\"$", " inches", header), perl = TRUE)
  header <- gsub("[^a-z0-9]+", " ", gsub("%", " percent ", sub("#", " no ", header)))
  trimws(gsub("\\b([tfs]) l\\b", "\\1l", header, perl = TRUE))
}

has_word <- function(words, pattern) {
  grepl(paste0("\\b", any_of(pattern), "\\b"), words, perl = TRUE)
}

# A reader asks about one header many times, and the patterns are slow to compile.
matched_headers <- new.env()

# How each header fits a role, in the first few `ways`: its `rank` and the `unit` that it
# states, or NA.
match_headers <- function(header, role, ways = 3, words = header_words(unname(header))) {
  if (length(matched_headers) > 2000) rm(list = ls(matched_headers), envir = matched_headers)
  rlang::env_cache(matched_headers, rlang::hash(list(header, role, ways)), {
    fit <- list(rank = rep(NA_real_, length(words)), unit = rep(NA_character_, length(words)))
    for (way in list(match_usual, match_composed, match_loosely)[seq_len(ways)]) {
      open <- which(is.na(fit$rank))
      if (length(open) == 0) break
      fit <- Map(replace, fit, list(open), way(words[open], role, header[open]))
    }
    fit
  })
}

match_usual <- function(words, role, header) {
  bare <- gsub(" ", "", words, fixed = TRUE)
  usual <- survey_words[[role]]$usual
  sized <- role %in% c("length", "weight")
  suffix <- if (sized) paste0("((in)?", role_units(role), ")?")
  rank <- as.double(first_match(bare, setNames(usual, seq_along(usual)), "^", paste0(suffix, "$")))
  # A header may be just a unit, if that is not too short or too large.
  alone <- paste0("^(?!g$|gr$|mg$|met)", role_units(role), "$")
  if (sized) rank[is.na(rank) & grepl(alone, bare, perl = TRUE)] <- 9
  unit <- rep(NA_character_, length(bare))
  at <- which(!is.na(rank) & sized)
  unit[at] <- first_match(bare[at], words_for_units(role), paste0("^", any_of(usual), "?(in)?"))
  list(rank = rank, unit = unit)
}

match_composed <- function(words, role, header) {
  entry <- survey_words[[role]]
  # A letter is a word only where it stands alone, and is not a suffix as in "age S".
  letter <- c(length = "\\bl\\b", weight = "\\bw\\b", count = "\\bn\\b")[role]
  short <- !is.na(letter) & !has_word(words, entry$core)
  if (any(short)) words[short] <- sub(paste0("(", letter, ")"), "\\1_", words[short], perl = TRUE)
  unit_letters <- c(weight = "g", age = "y")[role]
  suffixed <- grepl(paste0("[a-z] (?!", unit_letters, "\\b)[a-z]\\b"), words, perl = TRUE)
  bare <- gsub(" ", "", words, fixed = TRUE)
  core <- any_of(entry$core, "[lwn]_")
  fits <- function(bare, unit = NULL) {
    extra <- any_of(core, entry$extra, if (!is.null(unit)) paste0("(in)?(", unit, ")"))
    pattern <- paste0("^", extra, "*", core, extra, "*$") # slow to compile
    if (length(bare) > 0) grepl(pattern, bare, perl = TRUE) else logical()
  }
  at <- which(!suffixed & nchar(bare) < 60 & grepl(core, bare, perl = TRUE))
  at <- at[!grepl(entry$never %||% "^$", bare[at]) & fits(bare[at], role_units(role))]
  stated <- at[!fits(bare[at])]
  unit <- rep(NA_character_, length(bare))
  for (one in rev(names(unit_sizes[[role]]))) {
    unit[stated[fits(bare[stated], unit_words[[one]])]] <- one
  }
  place <- rep(match("", entry$order, 1), length(bare))
  for (i in which(entry$order != "")) place[grepl(entry$order[i], bare)] <- i
  list(rank = ifelse(seq_along(bare) %in% at, 10 + place, NA), unit = unit)
}

match_loosely <- function(words, role, header) {
  entry <- survey_words[[role]]
  bare <- gsub(" ", "", words, fixed = TRUE)
  parted <- header_words(gsub("([A-Z])([A-Z][a-z]{2})", "\\1 \\2", header))
  other <- has_word(parted, other_measure_words)
  inside <- any_of(
    paste0(other_measure_words, any_of(entry$core), "$"), if (role %in% c("length", "weight")) role
  )
  like <- has_word(parted, c(entry$like, "(?!)")) & !other | grepl(inside, bare, perl = TRUE)
  doubtful <- other | role == "count" | has_word(parted, c(
    "[0-9]+", "[a-fh-z]", survey_words$count$core, if (role != "weight") "g",
    if (role != "age") structure_words
  ))
  rank <- ifelse(has_word(parted, entry$core), ifelse(doubtful, 30, 20), ifelse(like, 30, NA))
  elsewhere <- has_word(parted, not_fish_words) | grepl(entry$never %||% "^$", bare) |
    role == "count" & grepl("[a-z] (no|num|number|nbr)$", parted) # as in "Specimen number"
  list(
    rank = replace(rank, elsewhere | role %in% c("date", "year"), NA),
    # Any header that the user chooses can state a unit.
    unit = first_match(words, words_for_units(role), "\\b", "\\b")
  )
}

# The role that each header plainly names, or NA.
header_roles <- function(header, roles = names(survey_words), below = 20) {
  role <- rep(NA_character_, length(header))
  best <- rep(below, length(header))
  wordy <- which(grepl("[[:alpha:]#]", header))
  words <- header_words(unname(header[wordy]))
  for (one in if (length(wordy) > 0) roles) {
    rank <- match_headers(header[wordy], one, 2 + (below > 20), words)$rank
    better <- which(rank < best[wordy])
    role[wordy[better]] <- one
    best[wordy[better]] <- rank[better]
  }
  role
}

header_unit <- function(header, role) {
  unit <- match_headers(header, role)$unit
  if (!is.na(unit)) unit
}

is_unit_word <- function(text) {
  grepl(paste0("^[[(]?(in )?", any_of(unit_words), "\\.?[])]?$"), tolower(text), perl = TRUE)
}
