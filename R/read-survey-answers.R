# What the user has told read_survey(), by its arguments or by a profile.
#
# `columns` and `units` become lists with one string in each element, named by its role. A role of
# one table alone is named as "ages.length". A position is written "column 2". The unit of effort
# becomes the rules `effort`.

# The arguments that were `given`, over those of their profile.
survey_answers <- function(given) {
  given <- check_answers(given)
  answers <- if (!is.null(given$profile)) read_profile(given$profile)
  answers$units[names(given$columns)] <- NULL # a unit is that of its column
  answers$profiled <- setdiff(
    c(names(answers$columns), names(answers)), c(names(given$columns), names(given))
  )
  if (!is.null(given$na)) answers$na <- NULL
  add_arguments(given, answers)
}

check_answers <- function(x) {
  units <- if (length(x$units) > 0) as.list(x$units) else x$units
  effort <- grepl("^effort([.].+|[0-9]*)$", rlang::names2(units))
  if (any(effort)) {
    by_gear <- setNames(units[effort], sub("^effort([.]|[0-9]*)", "", names(units)[effort]))
    x$effort <- effort_rules(if (identical(names(by_gear), "")) by_gear[[1]] else by_gear, "units")
  }
  x$units <- by_role(units[!effort], c(names(unit_sizes), "effort"), "units")
  x$units <- Map(function(unit, role) {
    named <- first_match(tolower(check_string(unit, "units")), words_for_units(role))
    check_choice(if (is.na(named)) unit else named, names(unit_sizes[[role]]), "units")
  }, x$units, sub(".*[.]", "", names(x$units)))
  x$columns <- by_role(x$columns, c(names(survey_words), design_roles, "sex", "fish"), "columns")
  roles <- names(x$columns)
  twice <- setdiff(sub(".*[.]", "", roles[duplicated(roles)]), c("sample", "date"))
  if (length(twice) > 1 || !all(twice %in% c("count", "length", "weight"))) {
    fail(
      "{.arg columns} can name several columns for a date, a sample, and just one of count, length
       and weight.",
      i = if ("effort" %in% twice) "For each gear's column of effort, see {.help survey_design}."
    )
  }
  x$species_names <- codes <- unlist(x$species_names)
  if (!is.null(codes) && !rlang::is_named(check_strings(codes, "species_names"))) {
    fail("{.arg species_names} must be text named by code: {.code c(\"101\" = \"walleye\")}.")
  }
  if (!is.null(x$wide)) check_choice(x$wide, c("count", "length", "weight"), "wide")
  if (!is.null(x$across)) check_choice(x$across, c(names(wide_layouts), "none"), "across")
  if (!is.null(x$fill_down)) check_strings(x$fill_down, "fill_down")
  do.call(new_dialect, x[intersect(names(formals(new_dialect)), names(x))])
  x
}

by_role <- function(x, roles, arg) {
  if (is.null(x) || is.list(x) && length(x) == 0) {
    return(list())
  }
  place <- function(at) setNames(paste("column", check_numbers(at, "count", arg)), names(at))
  flat <- if (is.vector(x)) rapply(as.list(x), place, c("numeric", "integer"), how = "replace")
  flat <- unlist(flat)
  if (!rlang::is_named(x) || !is.character(flat) && !(is.logical(flat) && all(is.na(flat)))) {
    fail("{.arg {arg}} must be text, named by {.or {.val {roles}}}, not {describe(x)}.")
  }
  names(flat) <- sub("[0-9]+$", "", names(flat))
  check_choices(sub("^(samples|ages)[.]", "", names(flat)), roles, paste0("names(", arg, ")"))
  as.list(flat)
}

# The answers for one `table`: "fish", "samples" or "ages". Those of the fish serve the others,
# where they fit. The roles that are `needed` must be found in this table.
table_answers <- function(answers, table) {
  both <- answers[c("columns", "units")]
  own <- lapply(both, function(x) x[startsWith(rlang::names2(x), paste0(table, "."))])
  own <- lapply(own, function(x) setNames(x, sub(".*[.]", "", names(x))))
  shared <- Map(function(x, own) x[!grepl("[.]", names(x)) & !names(x) %in% names(own)], both, own)
  if (table == "fish") {
    elsewhere <- list(samples = c("date", "year", design_roles), ages = c("age", "sex"))
    answers$needed <- setdiff(names(shared$columns), unlist(elsewhere[names(answers)]))
  } else {
    answers[c("sheet", "header_row", "skip_rows", "fill_down", "across")] <- NULL
    answers[c("wide", "needed", "lent")] <- list("count", names(own$columns), names(shared$units))
    shared$columns <- shared$columns[!is.na(shared$columns)]
  }
  replace(answers, names(both), Map(c, shared, own))
}

# Keeps the answers that fit a sheet, with each column as the sheet heads it.
fit_answers <- function(sheet, answers) {
  wanted <- as.character(unlist(answers$columns))
  at <- match_header(wanted, sheet)
  lost <- is.na(at) & !is.na(wanted)
  roles <- names(answers$columns)
  no_columns(answers$columns[lost & roles %in% answers$needed], answers, sheet$name, sheet$header)
  answers$columns[!is.na(at)] <- unname(sheet$header[at[!is.na(at)]])
  answers$columns <- answers$columns[!roles %in% roles[lost]]
  for (role in answers$lent) {
    if (!all(is.na(match_headers(sheet$header, role, 2)$unit))) answers$units[[role]] <- NULL
  }
  answers
}

no_columns <- function(lost, answers, file, headers) {
  if (length(lost) > 0) {
    arg <- if (names(lost)[1] %in% answers$profiled) "profile" else "columns"
    fail(
      "{.arg {arg}} names {.val {unlist(lost, use.names = FALSE)}}, which {?is/are} not in
       {.file {file}}.",
      suggest(lost[[1]], headers),
      i = if (arg == "profile") "Overrule it with {.code columns = c({names(lost)[1]} = )}."
    )
  }
}

# The answers to keep for write_profile(): those given, and what was found and not doubted.
settled_answers <- function(answers, read, doubted) {
  used <- read$account[!read$account$role %in% c(NA, doubted, "total") & !read$account$made, ]
  used <- used[used$table != "ages" | used$role %in% names(survey_words), ]
  files <- vapply(used$table, function(table) length(unique(used$file[used$table == table])), 0)
  shared <- group_index(used[c("table", "role", "header")])
  used <- used[tabulate(shared)[shared] == files & !duplicated(shared), ]
  role <- sub("^fish[.]", "", sprintf("%s.%s", used$table, used$role))
  single <- !role %in% role[duplicated(role)] | used$role %in% c("date", "sample")
  open <- single & !role %in% names(answers$columns)
  assumed <- single & used$assumed & !role %in% names(answers$units)
  answers$columns <- c(answers$columns, setNames(as.list(used$header), role)[open])
  answers$units <- c(answers$units, setNames(as.list(used$unit), role)[assumed])
  answers$date_order <- answers$date_order %||% unlist(lapply(read$parts, `[[`, "date_order"))[1]
  for (name in c("samples", "ages")) {
    answers[[name]] <- if (is_sheet_name(answers[[name]], answers$file)) c(answers[[name]])
  }
  answers[intersect(c(profile_fields, "effort"), names(answers))]
}
