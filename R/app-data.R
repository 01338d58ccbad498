# The Data view: a file, how it was read, and menus that overrule the reader.

upload_megabytes <- 50

data_view <- function() {
  shiny::tags$div(
    class = "columns",
    page_panel(
      "Your survey",
      shiny::tags$p("A text or Excel file, with a row for each fish or each tally of fish."),
      shiny::fileInput("upload", paste0("File, of up to ", upload_megabytes, " MB")),
      shiny::actionButton("example", "Use the simulated example"),
      shiny::tags$small("Your file is removed when you close this page.")
    ),
    shiny::tags$div(shiny::uiOutput("reading"))
  )
}

# Gives the work of reading the survey, as a reactive.
data_server <- function(input, output, session) {
  folder <- tempfile("upload")
  session$onSessionEnded(function() unlink(folder, recursive = TRUE))
  source <- shiny::reactiveVal()
  arguments <- shiny::reactiveVal(list())
  # The menus outlast a choice that the reader refuses, so that it can be undone.
  account <- NULL
  take <- function(work) {
    account <<- NULL
    arguments(list())
    source(work)
  }
  shiny::observeEvent(input$example, take(run_step(new_work(), example_step())))
  shiny::observeEvent(input$upload, take(keep_upload(input$upload, folder)))
  reading <- shiny::reactive({
    if (is.null(source())) {
      return(new_work())
    }
    work <- shiny::withProgress(
      run_step(source(), read_step(arguments()), messages = "."), message = "Reading the file"
    )
    if (work$ok) account <<- tidy(work$values$fish, "columns")
    work
  })
  menus <- shiny::reactive({
    file <- reading()$values$file
    if (!is.null(file)) reading_menus(account, arguments(), file)
  })
  shiny::observeEvent(input$choice, {
    options <- c(menus(), list(cure = list(arguments = reading_cures(reading())$arguments)))
    options <- options[[as.character(input$choice$menu)[1]]]$arguments
    chosen <- chosen_number(input$choice$option, length(options))
    if (!is.null(chosen)) arguments(Filter(length, options[[chosen]]))
  })
  shiny::observeEvent(input$undo, arguments(list()))
  output$reading <- shiny::renderUI(reading_tags(reading(), menus(), length(arguments()) > 0))
  reading
}

# Moves an upload to the user's own folder, under a name that is safe on any system.
keep_upload <- function(upload, folder) {
  name <- gsub("[^A-Za-z0-9 ._()-]", "_", iconv(upload$name[1], "UTF-8", "ASCII", "_"))
  name <- sub("^[. ]*$|^[. ]+", "_", substring(name, nchar(name) - 99))
  name <- sub("^(aux|con|nul|prn|com[0-9]|lpt[0-9])\\b", "_\\1", name, ignore.case = TRUE) # devices
  unlink(folder, recursive = TRUE)
  dir.create(folder, mode = "0700")
  file.copy(upload$datapath[1], file.path(folder, name))
  unlink(upload$datapath)
  work <- run_step(new_work(), upload_step(name))
  work$values$file <- file.path(folder, name)
  work
}

reading_cures <- function(work) {
  if (is.null(work$values$fish)) work$error$doubts else tidy(work$values$fish, "doubts")
}

# A menu has `labels`, the one `selected`, and the reader's `arguments` under each.
new_menu <- function(title, labels, arguments, selected) {
  list(title = title, labels = labels, arguments = arguments, selected = selected)
}

reading_menus <- function(account, given, file) {
  menu_of <- function(title, name, values) {
    options <- lapply(c(list(NULL), as.list(unname(values))), function(value) {
      replace(given, name, list(value))
    })
    selected <- match(c(given[[name]], "")[1], values, 0) + 1
    new_menu(title, c("As the reader finds", names(values)), options, selected)
  }
  sheets <- tryCatch(readxl::excel_sheets(file), error = function(error) NULL)
  c(
    if (!is.null(account)) do.call(c, lapply(names(survey_words), role_menus, account, given)),
    if (length(sheets) > 1) list(sheet = menu_of("Sheet", "sheet", setNames(nm = sheets))),
    list(
      header_row = menu_of("Header's row", "header_row", setNames(nm = as.double(1:30))),
      encoding = menu_of("Encoding", "encoding", setNames(nm = c("UTF-8", "latin1", "UTF-16LE"))),
      decimal = menu_of("Decimal mark", "decimal", c(Point = ".", Comma = ",")),
      date_order = menu_of("Dates", "date_order", c("Month first" = "mdy", "Day first" = "dmy"))
    )
  )
}

# The menus of the column that is taken for one role, and of its unit.
role_menus <- function(role, account, given) {
  setting <- function(value, argument) add_arguments(for_role(value, argument, role), given)
  taken <- account[account$role %in% role, ]
  headers <- c(NA, unique(account$header))
  labels <- c("None", headers[-1])
  options <- lapply(headers, function(header) {
    arguments <- setting(header, "columns")
    # A unit was that of the last column, and a column has one role.
    arguments$units <- arguments$units[names(arguments$units) != role]
    others <- unique(stats::na.omit(account$role[account$header %in% header]))
    arguments$columns[setdiff(others, c(role, "total"))] <- NA
    arguments
  })
  current <- if (role %in% names(given$columns)) given$columns[names(given$columns) == role]
  current <- current %||% c(taken$header, NA[nrow(taken) == 0])
  if (length(current) > 1) {
    labels <- c(labels, toString(current, 60))
    options <- c(options, list(given))
  }
  selected <- if (length(current) > 1) length(labels) else match(current, headers)
  menus <- list(column = new_menu(paste("Column of", role), labels, options, selected))
  if (role %in% names(unit_sizes) && nrow(taken) > 0) {
    unit <- c(given$units[names(given$units) == role], taken$unit)[[1]]
    units <- names(unit_sizes[[role]])
    labels <- sub("^in$", "inches", units)
    options <- lapply(units, setting, "units")
    # A unit that was assumed is an option apart, so that it can be confirmed.
    if (taken$assumed[1] || !unit %in% units) {
      labels <- c(paste0(label_text(unit), if (taken$assumed[1]) " (assumed)"), labels)
      options <- c(list(given), options)
      units <- c(unit, units)
    }
    menus$unit <- new_menu(paste("Unit of", role), labels, options, match(unit, units))
  }
  setNames(menus, paste0(role, "_", names(menus)))
}

menu_tag <- function(menus, id) {
  menu <- menus[[id]]
  if (is.null(menu)) {
    return(NULL)
  }
  options <- Map(function(label, number) {
    shiny::tags$option(label, value = number, selected = if (number %in% menu$selected) NA)
  }, menu$labels, seq_along(menu$labels), USE.NAMES = FALSE)
  shiny::tags$select(
    id = paste0("menu-", id), class = "form-select form-select-sm", `data-menu` = id,
    `aria-label` = menu$title, options
  )
}

reading_tags <- function(work, menus, overruled) {
  tags <- shiny::tags
  fish <- work$values$fish
  if (is.null(work$values$file)) {
    return(page_panel("From a survey to a regulation", tags$ol(
      tags$li("Upload a survey, or take the example, and check how it was read."),
      tags$li("See each species' sizes, condition, growth and mortality under Survey."),
      tags$li("Compare limits, bags, quotas and stocking under Regulations."),
      tags$li("Take away the report, its tables, and a script that gives the same numbers.")
    )))
  }
  name <- basename(work$values$file)
  others <- intersect(c("sheet", "header_row", "encoding", "decimal", "date_order"), names(menus))
  list(
    page_panel(
      if (work$ok) {
        paste("Read", count_of(sum(fish$count), "fish", "fish"), "from", name)
      } else if (!all(is.na(reading_cures(work)$choice))) {
        paste("Could not read", name, "yet: which of these is true?")
      } else {
        paste("Could not read", name)
      },
      doubt_tags(work)
    ),
    page_panel(
      "How it was read", role_table(menus, fish),
      tags$div(class = "menus", lapply(others, function(id) {
        tags$label(menus[[id]]$title, menu_tag(menus, id))
      })),
      if (overruled) tags$button(id = "undo-choices", class = "btn btn-default", "Undo my choices")
    ),
    if (NROW(attr(fish, "problems")) > 0) {
      problems <- read_problems(fish)
      page_panel("Rows that were dropped or changed", short_table_tag(
        show_table(problems, setdiff(names(problems), "file"), list())
      ))
    }
  )
}

# Every doubt or refusal, with a button for each way to settle it.
doubt_tags <- function(work) {
  cures <- reading_cures(work)
  kind <- if (work$ok) "warning" else "error"
  is_told <- vapply(work$heard, inherits, NA, "message")
  told <- unlist(lapply(work$heard[is_told], function(one) {
    strsplit(cli::ansi_strip(conditionMessage(one)), "\n(i|\u2139) ")[[1]][-1]
  }))
  told <- vapply(told[!startsWith(as.character(told), "Took ")], function(text) {
    plain_words(simpleCondition(text))
  }, "")
  said <- vapply(if (work$ok) work$notes[!is_told] else work$notes, `[[`, "", "text")
  doubts <- unique(cures$doubt)
  plain <- vapply(doubts, function(text) plain_words(simpleCondition(text)), "")
  said <- setdiff(said, plain)
  list(
    lapply(seq_along(doubts), function(i) {
      buttons <- lapply(which(cures$doubt == doubts[i] & !is.na(cures$choice)), function(row) {
        shiny::tags$button(class = "btn btn-default btn-sm", `data-cure` = row, cures$choice[row])
      })
      shiny::tags$div(class = paste("note", kind), shiny::tags$p(plain[[i]]), buttons)
    }),
    note_tags(gsub(paste0(dirname(work$values$file), "/"), "", said, fixed = TRUE), kind),
    if (length(c(doubts, said)) == 0) shiny::tags$p("The reader had no doubts."),
    lapply(unname(told), shiny::tags$small)
  )
}

role_table <- function(menus, fish) {
  roles <- names(survey_words)[paste0(names(survey_words), "_column") %in% names(menus)]
  account <- if (!is.null(fish)) tidy(fish, "columns")
  table_tag(list(
    "Taken for" = capitalise(roles),
    Column = lapply(paste0(roles, "_column"), menu_tag, menus = menus),
    Unit = lapply(paste0(roles, "_unit"), menu_tag, menus = menus),
    "Values in the file" = lapply(match(roles, account$role), function(row) {
      if (isTRUE(account$numeric[row])) {
        paste(signif(account$min[row], 6), "to", signif(account$max[row], 6))
      }
    })
  ))
}
