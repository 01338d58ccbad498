# The species of an agency's table, by name where the file or the user gives names for its codes.

tidy_species <- function(text) {
  text <- gsub(" +", " ", trimws(text))
  ifelse(nchar(text) <= 4, toupper(text), capitalise(tolower(text)))
}

# Returns the species' `column`, the `sheet` with names in it, and the name for each of the
# `codes`. A column of names that displaces one of codes is kept `also` under its own header.
name_species <- function(sheet, roles, choices, dialect) {
  column <- code <- roles$species
  if (is.null(column)) {
    return(list(sheet = sheet))
  }
  given <- function(j) !is_missing_cell(sheet$cells[[j]], dialect)
  wordy <- function(j) mean(grepl("[[:alpha:]]{3}.*[[:alpha:]]{2}$|[)]$", unique(sheet$cells[[j]])))
  fit <- column_fits(sheet, "species", dialect)
  others <- setdiff(fit$column[fit$rank < 20][order(fit$rank[fit$rank < 20])], column)
  full <- function(j) sum(given(j) & given(code)) > sum(given(code)) / 2
  if (wordy(code) < 0.3) {
    named <- Find(function(j) wordy(j) > 0.5 && full(j), others)
    if (!"species" %in% names(choices$columns)) column <- named %||% column
  } else {
    code <- Find(function(j) wordy(j) < 0.3 && full(j), others) %||% code
  }
  text <- ifelse(given(column), sheet$cells[[column]], sheet$cells[[code]])
  keys <- plain_key(sheet$cells[[code]])
  for (key in list(plain_key(text), keys)) {
    at <- match(key, plain_key(names(choices$species_names)))
    text[!is.na(at)] <- choices$species_names[at[!is.na(at)]]
  }
  text <- usual_spelling(text)
  first <- !duplicated(keys) & given(code)
  displaced <- column != code && other_names(sheet$header[column]) != "species"
  sheet$cells[[column]] <- text
  list(
    sheet = sheet, column = column, code = code, also = if (displaced) column,
    codes = setNames(tidy_species(text[first]), keys[first])
  )
}
