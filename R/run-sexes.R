# Results by sex.

# The males' part of each total in `reports`. It is NA for a member of one sex.
male_columns <- function(reports, model, member = seq_along(model$species), of = sex_measures) {
  sexless <- vapply(model$species, count_sexes, 0L, USE.NAMES = FALSE)[member] == 1
  if (!all(sexless)) {
    reports <- reports[intersect(paste0("male_", of), names(reports))]
    lapply(reports, function(x) replace(x, rep_len(sexless, length(x)), NA))
  }
}

# A row for each sex, with the totals that are known by sex. A member of one sex keeps its one row.
by_sex_rows <- function(table, keys) {
  table <- as.list(table)
  known <- male_reports %in% names(table)
  if (!any(known)) nothing_by_sex()
  sexed <- !is.na(table[[male_reports[max(which(known))]]])
  rows <- rep(seq_along(sexed), 1 + sexed)
  male <- duplicated(rows)
  keys <- intersect(names(table), c("scenario", "species", "pool", "row", "year", keys))
  plain_table(c(
    take_rows(table[keys], rows),
    list(sex = ifelse(sexed[rows], c("female", "male")[1 + male], NA)),
    Map(function(both, males) {
      males <- ifelse(sexed, males, 0)[rows]
      ifelse(male, males, ifelse(both[rows] == Inf, Inf, pmax(both[rows] - males, 0)))
    }, table[sex_measures[known]], table[male_reports[known]])
  ))
}

check_one_split <- function(by_fishery, by_sex) {
  if (check_flag(by_fishery) + check_flag(by_sex) == 2) {
    fail("Give {.arg by_fishery} or {.arg by_sex}, not both.")
  }
}

nothing_by_sex <- function() {
  fail("{.arg by_sex} cannot be TRUE: this result has nothing by sex.", i = "See {.fn add_males}.")
}
