# The reader's part in a survey's design. `account` has the `name` in the survey of each `header`.

# `clocks` are the columns whose efforts were written as times, and are now in hours.
read_design <- function(rows, design, answers, account, clocks) {
  design$rules <- rules <- answers$effort
  if (!is.null(rules)) {
    at <- match_header(rules$column, account)
    lost <- setNames(rules$column, rep("effort", length(at)))[is.na(at) & !is.na(rules$column)]
    no_columns(lost, answers, account$file[1], account$header)
    design$rules$column <- account$name[at]
    design$stated <- union(design$stated, "effort")
  }
  design <- settle_design(rows, design)
  if (any(design$effort %in% clocks)) {
    design$rules <- rbind(effort_rules("hours", ""), design$rules)
    design$rules$unit[design$rules$column %in% c(NA, clocks)] <- "hours"
  }
  # A profile serves files that lack some of its gears.
  if (!"effort" %in% answers$profiled) check_rules(rows, design, "units")
  design
}

# Raises the doubts about a design. The `question` of effort matters only to catch rates, so it
# and any columns that look like waters are left as `notes` and `offers`.
check_design <- function(rows, design, account, known) {
  rows <- plain_table(rows)
  headers <- function(names) {
    unique(account$header[account$table != "ages" & (account$name %in% names |
      account$role %in% intersect(names, "date"))])
  }
  with_own_cures <- function(doubt) {
    doubt$cures <- lapply(doubt$cures, function(cure) {
      role <- names(cure)[1]
      unit <- if (!is.null(cure$effort_unit)) for_role(cure$effort_unit, "units", "effort")
      c(for_role(if (anyNA(cure[[role]])) NA else headers(cure[[role]]), "columns", role), unit)
    })
    doubt
  }
  rlang::local_options(riverpop.unheard = c("message", "warning"))
  found <- if (length(design$sample) > 0) unless_refused(survey_samples(rows, design))
  question <- if (!is.null(found)) {
    lapply(lapply(design_doubts(rows, design, found), with_own_cures), raise_doubt)
    doubt_placeholders(rows, found$sample, tidy_species(known))
    effort_question(rows, design, found)
  }
  like <- headers(utils::head(water_like_columns(rows, design), 1))
  waters <- if (length(like) > 0) {
    text <- "All fish are of one water, unless {quoted(like)} says."
    new_doubt(text, column_cures(like, "water"), "water")
  }
  notes <- c(design_note(design, found$effort$unit), sprintf("For catch rates: %s", question$text))
  offers <- c(lapply(Filter(length, list(question)), with_own_cures), list(waters))
  list(question = question$text, notes = c(notes, waters$text), offers = offers)
}

# A "species" that is never measured, and always alone in its sample, may stand for no catch.
doubt_placeholders <- function(rows, sample, known) {
  bare <- is.na(rows$length) & is.na(rows$weight) & is.na(rows$age) & rows$count <= 1 &
    tabulate(sample)[sample] %in% 1
  names <- setdiff(rows$species[which(bare)], c(rows$species[!bare %in% TRUE], known, NA))
  names <- Filter(function(name) length(standard_rows(name)) == 0, names)
  if (length(names) > 0 && isTRUE(mean(!is.na(rows$length[!bare])) > 0.5)) {
    doubt(
      "{.val {names}} was read as a species, but is never measured, and is alone in its samples.",
      cures = list(
        "If it means no fish" = list(species_names = vapply(names, \(name) "no fish", "")),
        "If it is a fish" = list(species_names = setNames(nm = names))
      ),
      about = "species name"
    )
  }
}
