# Reads a survey's tables of fish, samples and ages, and joins them.
#
# A table has its `records`, the `origin` of each in a file, the rows of `empty` samples, the
# `account` of its columns, its design's `stated` columns, and the `parts` for each of its sheets.

is_sheet_name <- function(source, files) {
  rlang::is_string(source) && (isTRUE(attr(source, "sheet")) ||
    !file.exists(source) && is.character(files) && all(grepl("[.]xls[xm]?$", tolower(files))))
}

read_table <- function(table, answers, log) {
  arg <- if (table == "fish") "file" else table
  source <- answers[[arg]]
  answers <- table_answers(answers, table)
  if (table != "fish" && is_sheet_name(source, answers$file)) {
    answers$sheet <- c(source)
    source <- answers$file
  } else if (is.data.frame(source)) {
    path <- file.path(tempfile("riverpop"), table)
    dir.create(dirname(path))
    on.exit(unlink(dirname(path), TRUE))
    if (is_a(source, "survey")) answers$units <- list(length = "mm", weight = "g", age = "years")
    plus <- which(source[["plus_group"]] %in% TRUE)
    if (length(plus) > 0) source$age[plus] <- paste0(source$age[plus], "+")
    as_read_error(data.table::fwrite(check_table(source, arg = table), path), table)
    source <- path
    answers[c("decimal", "encoding")] <- list(".", NULL)
  }
  dialect <- survey_dialect(answers, table)
  read_sheet <- if (table == "samples") read_samples_sheet else read_survey_sheet
  parts <- with_files(check_files(source, arg), dialect, function(sheet) {
    # For the page's menus, which a file that is refused needs most.
    rlang::signal("", "riverpop_sheet", table = table, sheet = sheet[c("name", "header")])
    part <- read_sheet(sheet, answers, dialect, log)
    if (table != "fish") part$notes <- sprintf("In the table of %s: %s", table, part$notes)
    part
  })
  part <- function(name) lapply(parts, `[[`, name)
  account <- replace(stack_rows(part("columns")), "table", table)
  list(
    parts = parts, records = stack_records(part("records")), empty = Filter(length, part("empty")),
    origin = stack_records(lapply(part("sheet"), function(x) lapply(x, rep_len, length(x$row)))),
    account = account, stated = parts[[1]]$stated, codes = unlist(part("codes"))
  )
}

survey_dialect <- function(answers, table) {
  chosen <- answers$columns
  of_sample <- function(cells) {
    names <- other_names(cells)
    table == "samples" & (!is.na(effort_in_name(names)) | names %in% sample_column(names))
  }
  dialect <- do.call(new_dialect, answers[intersect(names(formals(new_dialect)), names(answers))])
  c(dialect, list(
    known = function(cells) is_survey_header(cells, unlist(chosen)) | of_sample(cells),
    measures = function(cells) {
      is_survey_header(cells, unlist(chosen[measure_roles]), measure_roles) | of_sample(cells)
    },
    find = find_unknown_header, join = join_header, vet = vet_survey_text,
    wanted = function(cells) TRUE, skim = function(cells) NULL,
    other_sheets = unlist(Filter(is.character, answers[c("samples", "ages")]))
  ))
}

# Words the doubts of a second table, and their cures, as being about that table.
in_table_of <- function(table, code) {
  reword <- function(doubt) {
    usable <- \(cure) all(names(cure) %in% c("columns", "units", "na", "decimal", "date_order"))
    doubt$cures <- lapply(Filter(usable, doubt$cures), lapply, function(value) {
      setNames(value, if (!is.null(names(value))) paste0(table, ".", names(value)))
    })
    replace(doubt, "text", paste0(doubt$text, " This is the table of ", table, "."))
  }
  withCallingHandlers(
    code,
    riverpop_doubt = function(one) invokeRestart("heard", raise_doubt(reword(one$doubt))),
    riverpop_refusal = function(one) stop(replace(one, "doubt", list(reword(one$doubt))))
  )
}

# Values as they are compared between tables: 007 is 7, and case and a last full stop do not count.
plain_key <- function(x) {
  text <- if (is.numeric(x)) sprintf("%.15g", unique(x)) else as.character(unique(x))
  text <- utf8::utf8_normalize(clean_text(text), map_case = TRUE, map_compat = TRUE)
  text <- gsub("^0+(?=[0-9]+$)|[.]$| (?= )", "", text, perl = TRUE)
  replace(text[match(x, unique(x))], is.na(x), NA)
}

# The row of `to` that has the same `keys` as each row of `from`, or NA.
match_rows <- function(from, to, keys) {
  index <- group_index(Map(c, lapply(from[keys], plain_key), lapply(to[keys], plain_key)))
  own <- seq_along(from[[keys[1]]])
  match(index[own], index[-own])
}

rename <- function(table, from, to) {
  free <- length(from) == length(to) && !any(to %in% names(table))
  if (free) setNames(table, replace(names(table), match(from, names(table)), to)) else table
}

# Gives the `rows` of the fish table the columns of their samples, and adds the samples that have
# none. Returns those `rows`, the `id` of a sample, and a `note`.
join_samples <- function(rows, fish, samples, log) {
  id <- fish$stated$sample %||% sample_column(names(rows))
  theirs <- samples$stated$sample %||% sample_column(names(samples$records))
  named <- !is.null(samples$stated$sample) || !any(theirs %in% names(rows))
  table <- rename(samples$records, if (named) theirs, id)
  keys <- join_keys(rows, table, fish$stated$sample, samples$origin)
  row <- replace(match_rows(rows, table, keys), is.na(rows[[keys[1]]]), NA)
  if (all(is.na(row))) {
    fail("No fish has the {.field {keys}} of any row of {.arg samples}.", i = name_the_samples)
  }
  log_fish <- function(which, ...) log(fish$origin, which[seq_along(fish$origin$row)], "kept", ...)
  for (name in names(table)) {
    own <- rows[[name]] %||% table[[name]][row]
    if (!identical(class(own), class(table[[name]])) && !all(is.na(own))) {
      own <- as.character(own)
      table[[name]] <- as.character(table[[name]])
    }
    differs <- plain_key(own) != plain_key(table[[name]])[row]
    log_fish(differs, paste(name, "unlike that in the table of samples"))
    kept <- differs %in% TRUE | is.na(table[[name]][row])
    rows[[name]] <- replace(table[[name]][row], kept, own[kept])
  }
  again <- duplicated(match_rows(table, table, keys)) | is.na(table[[keys[1]]])
  empty <- !seq_along(again) %in% row & !again
  log(samples$origin, again, "dropped", "a sample that has no name, or is listed twice")
  log(samples$origin, empty, "kept", "a sample with no fish")
  log_fish(is.na(row), "fish with no row in the table of samples")
  doubt_partners(rows, table, row, empty, keys)
  note <- paste0("Joined ", count_of(sum(!again), "sample"), " to the fish by ", quoted(keys), ".")
  list(rows = stack_records(list(rows, take_rows(table, empty))), id = keys[1], note = note)
}

name_the_samples <- "Name each table's: {.code columns = c(sample = 'Net', samples.sample = 'ID')}."

# The fewest shared columns that tell the samples apart.
join_keys <- function(rows, table, stated, origin) {
  shared <- intersect(names(table), names(rows))
  repeats <- function(keys, x = table) duplicated(group_index(lapply(x[keys], plain_key)))
  names_them <- function(name) {
    !any(repeats(name) & !repeats(names(table))) && anyDuplicated(rows[[name]]) > 0 &&
      mean(!is.na(match_rows(rows, table, name))) > 0.5
  }
  named <- sample_column(shared)
  id <- stated %||% Find(names_them, c(named, setdiff(shared, c("date", "year")))) %||% named
  if (length(shared) == 0 || !all(id %in% shared)) {
    fail("{.arg samples} and the fish share no column that names samples.", i = name_the_samples)
  }
  context <- settle_design(table[shared], list(sample = id))$keys
  alone <- length(id) > 0 && identical(repeats(id, rows), repeats(context, rows))
  for (keys in Filter(length, list(if (alone) id, context, union(context, shared)))) {
    clash <- repeats(keys) & !repeats(names(table)) & !is.na(table[[keys[1]]])
    if (!any(clash)) {
      return(keys)
    }
  }
  fail(
    "Row {origin$row[clash][1]} of {.file {origin$name[1]}} has the same {.field {keys}} as an
     earlier sample, so their fish cannot be told apart.",
    i = "Give the fish, too, the column in which those samples differ."
  )
}

doubt_partners <- function(rows, table, row, empty, keys) {
  if (anyNA(row)) {
    doubt(
      "The {.field {keys}} of {count_of(sum(is.na(row)), 'row')} of fish is not in the table of
       samples, which lacks {.val {unique(paste(rows[[keys[1]]][is.na(row)]))}}. Those fish have no
       effort, so the others' catch rates leave them out. Add their samples, or mend their names.",
      about = "partner"
    )
  }
  surveys <- c(find_water(table), intersect("year", names(table)))
  none <- if (length(surveys) > 0) empty & is.na(match_rows(table, rows, surveys))
  if (any(none)) {
    doubt(
      "The table of samples has {.val {unique(do.call(paste, take_rows(table[surveys], none)))}},
       with no fish at all. Those samples count as catches of none. If their fish are in another
       file, read it too, or remove them.",
      about = "partner"
    )
  }
}

# The aged fish, each with its species, water and year as the `rows` of the survey have them.
join_ages <- function(rows, design, ages, log) {
  aged <- rename(ages$records, ages$stated$water %||% find_water(ages$records), design$water)
  if (all(is.na(aged$age + aged$length))) {
    fail(
      "{.arg ages} has no fish with both an age and a length.",
      i = "Name its columns, as in {.code columns = c(ages.age = \"Annuli\")}."
    )
  }
  keys <- Filter(function(name) !all(is.na(rows[[name]])), c("species", design$water, "year"))
  shared <- intersect(design$keys, names(aged))
  sample <- if (any(design$sample %in% shared)) match_rows(aged, rows, shared)
  for (name in keys) {
    values <- unique(rows[[name]][!is.na(rows[[name]])])
    own <- aged[[name]] %||% rep(NA, length(aged$age))
    known <- if (length(values) == 1) values else if (name != "species") rows[[name]][sample]
    if (all(is.na(own)) && length(known) > 0) own <- rep_len(known, length(own))
    if (all(is.na(own)) && name != "year") {
      fail("{.arg ages} needs a column for the {.field {name}}, as the survey has several.")
    }
    at <- match(plain_key(own), plain_key(values))
    aged[[name]] <- replace(own, !is.na(at), values[at[!is.na(at)]])
  }
  same <- c(keys, "length", "age")
  turn <- function(x) c(x[same], list(.turn = data.table::rowidv(x[same])))
  twice <- !is.na(match_rows(turn(aged), turn(rows), c(same, ".turn"))) & !is.na(aged$age)
  lone <- if (length(keys) > 0) is.na(match_rows(aged, rows, keys)) else logical(length(twice))
  log(ages$origin, is.na(aged$age), "dropped", "no age")
  log(ages$origin, twice, "dropped", "an aged fish that the table of fish has too")
  log(ages$origin, lone, "kept", paste("an aged fish with no catch of its", toString(keys)))
  if (all(lone) && !anyNA(aged[["year"]])) {
    doubt("No aged fish has the {.field {keys}} of any fish in the catch.", about = "partner")
  }
  kept <- !twice & !is.na(aged$age)
  list(rows = take_rows(aged, kept), note = paste0(
    "Took ", count_of(sum(aged$count[kept]), "aged fish", "aged fish"), " for keys and growth",
    if (length(keys) > 0) paste0(", by ", quoted(keys)), ". They add no fish to the catch."
  ))
}
