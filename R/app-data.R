# The Data view: how the files were read, and the reader's questions.

# The work of reading, with the name and header of each table's sheet, even if it was refused.
read_uploads <- function(files, answers, folder) {
  before <- setwd(folder)
  on.exit(setwd(before))
  sums <- tools::md5sum(c(files$fish, eval(example_call)))
  step <- read_step(files, answers, sums[1] == sums[2])
  sheets <- list()
  work <- withCallingHandlers(
    run_plan(c(new_plan(NULL, list(step), NULL), messages = ".")),
    riverpop_sheet = function(seen) sheets[[seen$table]] <<- sheets[[seen$table]] %||% seen$sheet
  )
  tabs <- tryCatch(readxl::excel_sheets(files$fish), error = function(error) NULL)
  c(work, list(sheets = sheets, tabs = tabs, questions = reader_questions(work$notes)))
}

# The reader's doubts, a row for each way to settle each.
reader_questions <- function(notes) {
  table <- stack_rows(c(list(doubt_table(list(), NULL)), lapply(notes, `[[`, "doubts")))
  pooled <- table[table$about %in% "water" & !duplicated(table$about), ]
  pooled$choice <- rep("If all are of one water", nrow(pooled))
  none <- for_role(NA, "columns", "water")
  pooled$arguments <- lapply(pooled$arguments, add_arguments, cure = none)
  table <- rbind(table, pooled)
  table[!duplicated(table[c("doubt", "choice")]), ]
}

# Gives the work of reading the survey, as a reactive. It is NULL while there is no file of fish.
data_server <- function(input, output, state, folder, units) {
  upload_server(input, output, state, folder)
  # The menus outlast a choice that the reader refuses, so that it can be undone.
  known <- list()
  reading <- shiny::reactive(if (!is.null(state$files$fish)) {
    if (!identical(known$uploads, state$uploads)) known <<- list(uploads = state$uploads)
    work <- shiny::withProgress(
      read_uploads(state$files, state$answers, file.path(folder, "files")),
      message = "Reading the survey"
    )
    known$sheets[names(work$sheets)] <<- work$sheets
    if (work$ok) known <<- c(survey_contents(work$values$fish), known[c("uploads", "sheets")])
    work
  })
  rules <- function() state$answers$effort %||% known$answers$effort %||% no_rule[0, ]
  answer <- function(changed) {
    changed <- hear(changed)$value
    if (!inherits(changed, "error")) state$answers <- changed
  }
  shiny::observeEvent(input$answer, answer(with_answer(state$answers, input$answer, rules())))
  shiny::observeEvent(input$settle, answer({
    cure <- reading()$questions$arguments[[as.integer(input$settle$row)]]
    as_answers(cure[!names(cure) %in% names(state$files)])
  }))
  shiny::observeEvent(input$undo, state$answers <- list())
  output$reading <- shiny::renderUI({
    if (is.null(reading())) {
      return(welcome_panel())
    }
    list(
      verdict_panel(reading(), state$files$fish, known),
      answers_panel(reading(), state$files, state$answers, known, rules())
    )
  })
  # These boxes are not drawn afresh for a name that is typed, as the next is being typed by then.
  boxes <- shiny::reactiveVal()
  shiny::observe(boxes(if (!is.null(reading()) && !is.null(known$answers)) {
    codes <- codes_to_name(known$species, state$answers$species_names)
    list(codes = codes, state$uploads, input$undo, input$settle)
  }))
  output$species <- shiny::renderUI(if (!is.null(boxes())) {
    shiny::isolate({
      species_panel(boxes()$codes, state$answers$species_names, state$settings$unnamed)
    })
  })
  output$problems <- shiny::renderUI(problems_panel(shiny::req(reading()$values$fish)))
  output$profile <- shiny::downloadHandler("profile.json", function(file) {
    suppressWarnings(write_profile(reading()$values$fish, file))
  })
  output$template <- shiny::downloadHandler("survey-template.csv", function(file) {
    measures <- if (units() == "imperial") "Length (in),Weight (lb)" else "Length (mm),Weight (g)"
    design <- "Water,Date,Gear,Sample,Effort,Effort unit"
    writeLines(paste(design, "Species", measures, "Age,Sex,Count", sep = ","), file)
  })
  reading
}

# What the menus offer. `rows` narrows it to some of the survey's.
survey_contents <- function(fish, rows = TRUE) {
  design <- attr(fish, "design")
  values <- function(name, blanks = NA) {
    if (any(name %in% names(fish))) {
      label_text(sort(unique(fish[[name]][rows & fish$count > 0]), na.last = blanks))
    }
  }
  list(
    waters = values(design$water, TRUE), gears = values(design$gear), years = values("year"),
    species = values("species"), answers = attr(fish, "answers")
  )
}

welcome_panel <- function() {
  page_panel("From a survey to a memo on regulations", shiny::tags$ol(lapply(c(
    "Data. Upload a survey, or take the example, and check how it was read.",
    "Survey. See the catch rates, sizes, condition, growth and mortality of a water.",
    "Lake. Give today's regulation, and see whether a model matches the survey.",
    "Options. See what other limits, bags, quotas or stockings would do.",
    "Take away the report, the memo, and a project file to carry on with another day."
  ), shiny::tags$li)))
}

# What was read, and each question with a button for each way to settle it.
verdict_panel <- function(work, name, known) {
  tags <- shiny::tags
  questions <- work$questions
  kind <- if (work$ok) "warning" else "error"
  others <- Filter(function(note) is.null(note$doubts) && note$kind != "message", work$notes)
  counts <- lengths(known[c("waters", "years", "gears", "species")])
  found <- count_of(counts, c("water", "year", "gear", "species"), names(counts))
  # The menus and the questions say the rest.
  said <- note_texts(notes_of_kind(work$notes, "message"))
  said <- said[!grepl("(^|: )Took [a-z]|^For catch rates|^All fish are of|Numbers kept", said)]
  page_panel(
    if (work$ok) {
      paste("Read", count_of(sum(work$values$fish$count), "fish", "fish"), "from", name)
    } else {
      paste("Could not read", name)
    },
    if (work$ok && any(counts > 0)) tags$p(paste0("It has ", listed(found[counts > 0]), ".")),
    if (work$ok && counts[1] == 0 && !"water" %in% questions$about) {
      tags$p("No column was taken for the water, so all the fish are taken to be from one.")
    },
    lapply(unique(questions$doubt), function(doubt) {
      buttons <- lapply(which(questions$doubt == doubt & !is.na(questions$choice)), function(row) {
        event_button(questions$choice[row], "settle", `data-row` = row)
      })
      tags$div(class = paste("note", kind), tags$p(plain_words(doubt)), buttons)
    }),
    note_tags(note_texts(others), kind), lapply(said, tags$small)
  )
}

answers_panel <- function(work, files, answers, known, rules) {
  account <- if (work$ok) tidy(work$values$fish, "columns")
  tables <- intersect(c("fish", names(files), names(answers)), names(known$sheets))
  headers <- unique(unlist(lapply(known$sheets[c("fish", "samples")], `[[`, "header")))
  page_panel(
    "How it was read",
    lapply(tables, function(table) {
      menus <- table_tag(role_table(table, known$sheets[[table]], account, answers), TRUE)
      title <- paste("Columns of the table of", table)
      if (table == "fish") menus else folded(title, menus, open = table == "samples" || !work$ok)
    }),
    folded(
      "The unit of effort", open = NROW(rules) > 0 || "unit" %in% work$questions$about,
      shiny::tags$small("Add a row for each gear or year that differs. The most specific is used."),
      table_tag(effort_menus(rules, known, headers), stacked = TRUE)
    ),
    file_menus(answers, work$tabs, setdiff(other_tables, names(files))),
    if (length(answers) > 0) event_button("Undo my answers", "undo", id = "undo-answers"),
    if (work$ok) download_link("profile", "Download the answers as a profile, for files like it")
  )
}

species_panel <- function(codes, named, unnamed) {
  if (length(codes) == 0) {
    menu <- new_menu("The file names none. It is of", c("Not given" = "", known_species()), unnamed)
    return(page_panel("Species", setting_menus(list(unnamed = menu), "data")))
  }
  page_panel(
    "Species", shiny::tags$small("Name each code, so that its published standards are used."),
    species_inputs(codes, named)
  )
}

problems_panel <- function(fish) {
  problems <- read_problems(fish)
  if (NROW(problems) > 0) {
    columns <- setdiff(names(problems), if (length(unique(problems$file)) == 1) "file")
    problems$problem <- sub(" for cpue()", "", problems$problem, fixed = TRUE)
    page_panel("Rows that were dropped or changed", shiny::tags$div(
      class = "short", table_tag(show_table(problems, columns, list()))
    ))
  }
}
