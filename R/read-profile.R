#' Save how a survey was read, to use on other files
#'
#' [read_survey()] may need to be told which column is which, or what the units are. Tell it once,
#' and save those settings as a *profile*. You can then read any file with the same layout, such as
#' next year's export, with `read_survey(file, profile = "agency.json")`.
#'
#' A profile is a JSON file that you can edit. Its entries are the arguments of [read_survey()],
#' with `null` for `NA`. It holds those that you gave, and the columns, units and date order that
#' the reader found. It leaves out paths, `species` and `skip_rows`, which apply to one file only.
#' The setting for a question that you have not answered is left out too, with a warning.
#'
#' A profile holds only settings, and nothing in it is run as code. A file that lacks one of the
#' profile's columns gives an error that names the column. You are still warned of impossible
#' values, and of efforts that seem to be in mixed units. Profiles will keep working in later
#' releases. They need the package jsonlite.
#'
#' @param survey A result of [read_survey()].
#' @param file String: the file to write. It is replaced if it exists.
#' @return `file`, invisibly.
#' @examplesIf requireNamespace("jsonlite", quietly = TRUE)
#' file <- system.file("extdata", "simulated_survey.csv", package = "riverpop")
#' profile <- write_profile(read_survey(file, species_names = c(WAE = "walleye")), tempfile())
#' writeLines(readLines(profile))
#' read_survey(file, profile = profile)
#' @export
write_profile <- function(survey, file) {
  answers <- attr(check_object(survey, "survey", "read_survey()"), "answers")
  if (is.null(answers)) fail("{.arg survey} holds no answers. Read it with {.fn read_survey}.")
  check_new_file(file)
  rlang::check_installed("jsonlite", "to write a profile.")
  open <- c(tidy(survey, "doubts")$doubt, attr(survey, "design")$question)
  if (length(open) > 0) {
    caution(
      "The profile leaves a question open.", x = literal(open[1]),
      i = "Read the file again with the call that answers it, and save that survey."
    )
  }
  by_role <- function(x) if (length(x) > 0) split(unlist(x, FALSE, FALSE), in_turn(names(x)))
  answers[c("columns", "units")] <- lapply(answers[c("columns", "units")], by_role)
  answers$units$effort <- if (NROW(answers$effort) > 0) answers$effort
  answers$species_names <- as.list(answers$species_names)
  entries <- c(list(riverpop_profile = 1), Filter(length, answers[profile_fields]))
  json <- jsonlite::toJSON(entries, auto_unbox = TRUE, pretty = TRUE)
  as_read_error(writeLines(json, file, useBytes = TRUE), file, verb = "written")
  invisible(file)
}

in_turn <- function(x) factor(x, unique(x))

profile_fields <- c(
  "columns", "units", "species_names", "date_order", "na", "encoding", "decimal", "wide", "across",
  "fill_down", "header_row", "sheet", "samples", "ages"
)

# A profile's entries, as arguments of read_survey().
read_profile <- function(profile) {
  path <- check_files(check_string(profile), "profile")
  rlang::check_installed("jsonlite", "to read a profile.")
  # Not fromJSON(), which would fetch a file that held an address.
  entries <- as_read_error(jsonlite::parse_json(
    paste(clean_text(readLines(path, warn = FALSE), trim = FALSE), collapse = "\n"),
    simplifyVector = TRUE
  ), profile, "A profile is JSON, as {.fn write_profile} writes it.")
  if (!rlang::is_bare_list(entries) || !rlang::is_named(entries)) {
    fail("{.file {profile}} is not a profile, as {.fn write_profile} writes one.")
  }
  if (!isTRUE(all.equal(entries$riverpop_profile %||% 1, 1))) {
    fail("{.file {profile}} was written by a newer riverpop. Update riverpop to use it.")
  }
  with_na <- function(x) if (rlang::is_bare_list(x)) lapply(x, with_na) else x %||% NA
  entries <- lapply(Filter(length, entries), with_na)
  withCallingHandlers(
    {
      check_choices(names(entries), c(profile_fields, "riverpop_profile"), "names(profile)")
      for (name in intersect(c("samples", "ages"), names(entries))) {
        entries[[name]] <- structure(check_string(entries[[name]], name), sheet = TRUE)
      }
      check_answers(entries)
    },
    riverpop_error = function(error) fail("{.file {profile}} has a wrong entry.", parent = error)
  )
}
