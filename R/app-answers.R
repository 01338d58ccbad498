# The menus that overrule the reader, and the answers that they give.
#
# Answers are arguments of read_survey(), as check_answers() leaves them. `samples` and `ages` are
# the names of sheets. A row of `effort` may still lack its unit.

answer_names <- function() c(profile_fields, "skip_rows")

as_answers <- function(arguments) {
  for (name in intersect(c("sheet", other_tables), names(arguments))) {
    check_string(arguments[[name]], name)
  }
  answers <- check_answers(arguments[intersect(names(arguments), answer_names())])
  Filter(length, answers)
}

role_titles <- c(
  length = "Length", weight = "Weight", age = "Age", count = "Number of fish", species = "Species",
  sex = "Sex", fish = "Tag of a fish listed twice", water = "Water", date = "Date", year = "Year",
  gear = "Gear", sample = "Sample", effort = "Effort"
)

table_roles <- list(
  fish = names(role_titles), samples = c("sample", "water", "date", "year", "gear", "effort"),
  ages = setdiff(names(role_titles), "effort")
)

# The answers that take one of a few values.
plain_answers <- list(
  header_row = list("Header's row", as.double(1:30)),
  encoding = list("Encoding", c("UTF-8", "latin1", "UTF-16LE")),
  decimal = list("Decimal mark", c(Point = ".", Comma = ",")),
  date_order = list("Dates", c("Month first" = "mdy", "Day first" = "dmy")),
  across = list("A column for each", c(
    Age = "age", Year = "year", "Length group" = "length", "None of these" = "none"
  )),
  wide = list("Whose cells hold", c(Counts = "count", Lengths = "length", Weights = "weight"))
)

# The answers after one control's `event`. It has the `kind` of answer, the `name` of the role or
# code, the place it is `at` among several, and its `value`, which is "" for no answer. `rules` are
# those of effort, as they were shown.
with_answer <- function(answers, event, rules) {
  kind <- event$kind
  value <- if (nzchar(event$value)) event$value
  at <- as.integer(event$at)
  if (kind %in% c("columns", "units", "species_names")) {
    own <- names(answers[[kind]]) == event$name
    values <- unlist(answers[[kind]][own], use.names = FALSE)
    if (kind == "columns") {
      # A unit was that of the last column, and a column has one role in its table.
      answers$units[[event$name]] <- NULL
      value <- if (identical(value, "none")) NA_character_ else substring(value, 2)
      table <- function(name) sub("[a-z]+$", "", name)
      taken <- answers$columns %in% stats::na.omit(value) &
        table(names(answers$columns)) == table(event$name)
      answers$columns <- answers$columns[own | !taken]
      own <- own[own | !taken]
    }
    values <- if (isTRUE(at > 1)) c(values[-at], value) else c(value, if (!anyNA(value)) values[-1])
    values <- setNames(as.list(values), rep(event$name, length(values)))
    answers[[kind]] <- c(answers[[kind]][!own], values)
    answers$species_names <- unlist(answers$species_names)
  } else if (kind == "effort") {
    rules[at, check_choice(event$name, names(no_rule))] <- value %||% NA
    rules$year <- as.double(rules$year)
    answers$effort <- rules[rowSums(!is.na(rules)) > 0, ]
  } else if (kind %in% c(names(plain_answers), "sheet", other_tables)) {
    answers[[kind]] <- if (kind == "header_row" && !is.null(value)) as.double(value) else value
  }
  Filter(NROW, answers)
}

no_rule <- data.frame(
  gear = NA_character_, year = NA_real_, column = NA_character_, unit = NA_character_
)

answer_menu <- function(title, choices, selected, kind, name = NULL, at = NULL) {
  menu_tag(
    paste(c("answer", kind, chartr(".", "-", name), at), collapse = "-"), choices, selected,
    `data-event` = "answer", `data-kind` = kind, `data-name` = name, `data-at` = at,
    `aria-label` = title
  )
}

# A header that is blank, or used twice, goes by its place.
header_choices <- function(header) {
  unclear <- header %in% c("", header[duplicated(header)])
  values <- ifelse(unclear, paste("column", seq_along(header)), header)
  setNames(values, ifelse(unclear, paste0(header, " (", values, ")"), header))
}

# A row of menus for each role of a `table`. The `account` is NULL if the file was refused.
role_table <- function(table, sheet, account, answers) {
  headers <- header_choices(sheet$header)
  headers[] <- paste0("=", headers)
  own <- account[account$file == sheet$name & (account[["table"]] %||% table) == table, ]
  # A column of that name serves as it stands.
  own$role[tolower(own$header) == "sex" & !"sex" %in% own$role] <- "sex"
  stack_rows(lapply(table_roles[[table]], function(role) {
    name <- if (table == "fish") role else paste0(table, ".", role)
    title <- role_titles[[role]]
    taken <- take_rows(own, own$role %in% role)
    found <- if (length(taken$header) > 0) toString(taken$header, 50) else "none"
    given <- unlist(answers$columns[names(answers$columns) == name], use.names = FALSE)
    selected <- ifelse(is.na(given), "none", paste0("=", given))
    unasked <- if (is.null(account) || length(given) > 0) "Automatic" else paste("Found:", found)
    more <- role %in% c("date", "sample", "count") && length(given) > 0 && !anyNA(given)
    columns <- lapply(seq_len(max(length(given) + more, 1)), function(at) {
      blank <- if (at == 1) setNames(c("", "none"), c(unasked, "None")) else c("and no other" = "")
      answer_menu(paste(title, "column"), c(blank, headers), selected[at], "columns", name, at)
    })
    unit <- if (role %in% names(unit_sizes) && (is.null(account) || length(taken$header) > 0)) {
      units <- names(unit_sizes[[role]])
      unasked <- if (is.null(account) || !is.null(answers$units[[name]])) {
        "Automatic"
      } else {
        paste(if (taken$assumed[1]) "Assumed:" else "Found:", taken$unit[1])
      }
      choices <- setNames(c("", units), c(unasked, sub("^in$", "inches", units)))
      answer_menu(paste(title, "unit"), choices, answers$units[[name]], "units", name)
    }
    list(
      "What" = title, Column = list(columns), Unit = list(unit),
      "Values in the file" = if (length(taken$header) == 1 && taken$numeric) {
        paste(signif(taken$min, 6), "to", signif(taken$max, 6))
      } else {
        ""
      }
    )
  }))
}

# `known` has the survey's `gears` and `years`, and `header` those of its tables. The last row adds
# a rule.
effort_menus <- function(rules, known, header) {
  rules <- rbind(rules, no_rule)
  choices <- list(
    unit = c("Choose a unit" = "", rownames(effort_units)),
    gear = c("Any gear" = "", known$gears), year = c("Any year" = "", known$years),
    column = c("The column of effort" = "", setdiff(header, ""))
  )
  setNames(Map(function(name, own) {
    own <- c(own, setdiff(rules[[name]], c(NA, own)))
    lapply(seq_len(nrow(rules)), function(at) {
      answer_menu(paste("Effort", name), own, rules[[name]][at], "effort", name, at)
    })
  }, names(choices), choices), c("Effort is in", "For", "In", "From"))
}

# The species as the file has them, whether or not the user has `named` them.
codes_to_name <- function(present, named) {
  codes <- c(names(named), present[!plain_key(present) %in% plain_key(c(named, names(named)))])
  utils::head(sort(codes), 300)
}

species_inputs <- function(codes, named) {
  shiny::tags$div(class = "menus", lapply(seq_along(codes), function(i) {
    shiny::tags$label(class = "menu", codes[i], shiny::tags$input(
      id = paste0("answer-species-", i), type = "text", class = "form-control form-control-sm",
      value = if (codes[i] %in% names(named)) named[[codes[i]]], list = "known-species",
      placeholder = if (length(standard_rows(codes[i])) > 0) "recognised" else "its name",
      maxlength = longest_text, `data-event` = "answer", `data-kind` = "species_names",
      `data-name` = codes[i]
    ))
  }))
}

# `sheets` are those of the fish's workbook, and `free` the tables that have no file of their own.
file_menus <- function(answers, sheets, free) {
  titles <- c(sheet = "Sheet of fish", samples = "Sheet of samples", ages = "Sheet of ages")
  of_sheets <- if (length(sheets) > 1) lapply(titles[c("sheet", free)], list, sheets)
  menus <- c(of_sheets, plain_answers)
  shiny::tags$div(class = "menus", unname(Map(function(menu, kind) {
    blank <- setNames("", if (kind %in% other_tables) "None" else "Automatic")
    menu_tag <- answer_menu(menu[[1]], c(blank, menu[[2]]), answers[[kind]], kind)
    shiny::tags$label(class = "menu", menu[[1]], menu_tag)
  }, menus, names(menus))))
}
