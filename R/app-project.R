# A project: all that a user has told the page, and the zip file that keeps it.
#
# It has the names of its `files` by role, the reader's `answers` (see R/app-answers.R), its
# `settings`, and the settings of each of its `lakes`, which are named for a species in a water.
# The zip holds that as project.json, beside the files. Old formats must keep opening: see
# CONTRIBUTING.md.

project_format <- 1

file_roles <- c("fish", "samples", "ages", "profile")

other_tables <- c("samples", "ages")

option_ids <- paste0("option_", 1:4)

longest_text <- 200

page_settings <- c(
  "units", "unnamed", "water", "year", "gear", "species", "topic", "lake_species", "author",
  "agency"
)

lake_settings <- function() {
  rules <- lapply(paste0(c("today", option_ids), "_"), field_settings, fields = rule_fields)
  c(
    "no_limits", "first_year", "last_year", "lake_gear", field_settings(lake_fields), unlist(rules),
    paste0(option_ids, "_name")
  )
}

new_project <- function() list(files = list(), answers = list(), settings = list(), lakes = list())

is_setting <- function(value) {
  rlang::is_bool(value) || rlang::is_string(value) && nchar(value) <= 5 * longest_text ||
    is.numeric(value) && length(value) == 1 && is.finite(value)
}

# A name that is safe for a file on any system.
safe_name <- function(name) {
  name <- gsub("[^A-Za-z0-9 ._()-]", "_", iconv(name, "UTF-8", "ASCII", "_"))
  name <- sub("^[. ]*$|^[. ]+", "_", substring(name, nchar(name) - 99))
  sub("^(aux|con|nul|prn|com[0-9]|lpt[0-9])\\b", "_\\1", name, ignore.case = TRUE) # devices
}

# `folder` holds the project's files, in files/.
write_project <- function(project, folder, path) {
  answers <- project$answers
  by_name <- function(x) if (length(x) > 0) split(unlist(x, FALSE, FALSE), in_turn(names(x)))
  answers[c("columns", "units")] <- lapply(answers[c("columns", "units")], by_name)
  rules <- project$answers$effort
  if (any(!is.na(rules$unit))) answers$units$effort <- rules[!is.na(rules$unit), ]
  answers$effort <- NULL
  answers$species_names <- as.list(answers$species_names)
  project$answers <- Filter(length, answers)
  json <- jsonlite::toJSON(
    c(list(riverpop_project = project_format), Filter(length, project)),
    auto_unbox = TRUE, pretty = TRUE, digits = NA
  )
  writeLines(json, file.path(folder, "project.json"), useBytes = TRUE)
  zip::zipr(path, file.path(folder, c("project.json", "files")), include_directories = FALSE)
}

# Gives the project, and the `paths` in `folder` of its unpacked files. No name in the zip is ever
# used as a path: see R/read-zip.R.
read_project <- function(path, name, folder) {
  sound <- function(test) {
    if (!isTRUE(test)) fail("{.file {name}} is not a project of this page, or is damaged.")
  }
  sound(identical(readBin(path, "raw", 4), charToRaw("PK\003\004")))
  entries <- zip_entries(path, name, folder)
  unpack <- function(names, megabytes) {
    own <- take_rows(entries, match(names, entries$name))
    sound(all(own$size <= megabytes * 2^20))
    unzip_files(own, name)
  }
  json <- readLines(unpack("project.json", 2), warn = FALSE, encoding = "UTF-8", skipNul = TRUE)
  # Not fromJSON(), which would fetch a file that held an address.
  saved <- tryCatch(
    jsonlite::parse_json(paste(clean_text(json), collapse = "\n"), simplifyVector = TRUE),
    error = function(error) NULL
  )
  sound(is_record(saved) && is.numeric(saved[["riverpop_project"]]))
  if (!identical(as.double(saved$riverpop_project), project_format)) {
    fail("{.file {name}} was saved by a newer riverpop. Update riverpop to open it.")
  }
  project <- new_project()
  sound(is_record(saved, c("riverpop_project", names(project)), function(part) TRUE))
  project[] <- lapply(saved[names(project)], function(part) part %||% list())
  sound(is_whole_project(project))
  with_na <- function(x) if (rlang::is_bare_list(x)) lapply(x, with_na) else x %||% NA
  answers <- tryCatch(as_answers(with_na(project$answers)), error = function(error) NULL)
  sound(is.list(answers))
  project$answers <- answers
  list(project = project, paths = unpack(paste0("files/", project$files), upload_megabytes))
}

# A list with names that are `known`, and values that all pass a `test`.
is_record <- function(x, known = names(x), test = function(value) TRUE) {
  rlang::is_bare_list(x) && all(rlang::names2(x) %in% known) && !anyDuplicated(names(x)) &&
    all(vapply(x, test, NA))
}

is_whole_project <- function(project) {
  is_name <- function(name) rlang::is_string(name) && identical(safe_name(name), name)
  is_lake <- function(lake) is_record(lake, lake_settings(), is_setting)
  is_record(project$files, file_roles, is_name) && !is.null(project$files$fish) &&
    !anyDuplicated(tolower(project$files)) && is_record(project$answers, answer_names()) &&
    is_record(project$settings, page_settings, is_setting) &&
    is_record(project$lakes, test = is_lake)
}
