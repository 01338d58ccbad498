# The page's settings as calls to the exported functions.

# A vector with names becomes a call of c(): deparse() escapes the names in a call, but not those of
# a vector, and they may come from a file.
call_with <- function(name, ...) {
  spelt <- function(x) if (is.atomic(x) && !is.null(names(x))) call_with("c", as.list(x)) else x
  as.call(c(as.name(name), lapply(Filter(length, c(...)), spelt)))
}

# `files` are the names of the uploads, by role. `answers` are as in R/app-answers.R.
read_step <- function(files, answers, is_example = FALSE) {
  rules <- take_rows(as.list(answers$effort), !is.na(answers$effort$unit))
  rules <- Filter(function(column) !all(is.na(column)), rules)
  units <- unlist(answers$units)
  if (length(rules) > 0) {
    units <- call_with("list", answers$units, effort = call_with("data.frame", rules))
  }
  # Marked as the names of sheets, so that they are never taken for paths.
  sheets <- lapply(answers[intersect(names(answers), other_tables)], structure, sheet = TRUE)
  arguments <- c(
    files[names(files) != "fish"], sheets, list(columns = unlist(answers$columns), units = units),
    answers[setdiff(names(answers), c("columns", "units", "effort", other_tables))]
  )
  arguments <- arguments[!duplicated(names(arguments))]
  file <- if (is_example) example_call else files$fish
  new_step(
    if (is_example) "A simulated survey." else "Put files of these names in the working folder.",
    "data", bquote(fish <- .(call_with("read_survey", list(file), arguments)))
  )
}

example_call <- quote(system.file("extdata", "simulated_survey.csv", package = "riverpop"))

report_step <- function(arguments) {
  new_step(
    "The survey's tables and plots. Add file = \"report.docx\" to write the report.", "survey",
    bquote(report <- .(call_with("survey_report", quote(fish), arguments)))
  )
}

# `id` is "today" or an option's. Its notes stand on its card.
regulation_step <- function(id, rules) {
  about <- if (id == "today") "Today's regulation." else "An option."
  new_step(about, id, bquote(.(as.name(id)) <- .(call_with("regulation", rules))))
}

# `chosen` says which fish, and `given` has the values of the lake's fields.
lake_step <- function(chosen, given, draws = NULL) {
  take <- function(names) given[intersect(names, names(given))]
  made <- list(
    exploitation = if (!is.null(given$tagged)) call_with("tag_returns", take(names(tag_fields))),
    growth = if (!is.null(given$linf)) call_with("von_bertalanffy", take(names(growth_fields))),
    sizes = unlist(take(names(size_fields)))
  )
  arguments <- c(Filter(length, made), take(names(assumed_fields)))
  new_step(
    "A model that agrees with the survey. See ?fit_lake for what is left at its default.", "lake",
    quote(set.seed(1)),
    bquote(lake <- .(call_with(
      "fit_lake", quote(fish), quote(today), chosen, arguments[!duplicated(names(arguments))],
      draws = draws
    )))
  )
}

# The `names` of the options are named by their ids.
comparison_step <- function(names, ...) {
  options <- call_with("list", setNames(lapply(names(names), as.name), names))
  new_step(
    "What each option would do. regulation_report(comparison, \"memo.docx\") writes the memo.",
    "options", quote(set.seed(1)),
    bquote(comparison <- .(call_with("compare_regulations", quote(lake), options, ...)))
  )
}

print_step <- function(names) {
  new_step("The results.", NULL, lapply(names, function(name) call("print", as.name(name))))
}
