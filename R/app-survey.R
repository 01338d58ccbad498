# The Survey view: the report of one water, year, gear and species, a topic at a time.

survey_view <- function() {
  tags <- shiny::tags
  list(no_survey_panel(), shown_when("survey", tags$div(
    class = "columns",
    page_panel("Show", shiny::uiOutput("survey_menus"), shiny::uiOutput("left_out")),
    tags$div(
      page_panel(
        shiny::textOutput("survey_title", inline = TRUE), notes_slot("survey"),
        shown_when("report", tags$div(class = "short", table_slot("overview")))
      ),
      shown_when("section", page_panel(
        shiny::textOutput("section_title", inline = TRUE), shiny::uiOutput("section_text"),
        shown_when("section_plot", plot_slot("section_plot")),
        shown_when("section_table", table_slot("section_table"))
      ))
    )
  )))
}

no_survey_panel <- function() {
  shown_when("!survey", page_panel(
    "No survey yet", shiny::tags$p("Upload one under Data, or take the example there.")
  ))
}

# Each menu offers what the choices above it leave. "" is for all. Waters are never pooled.
survey_menus <- function(fish, settings) {
  design <- attr(fish, "design")
  rows <- TRUE
  # Makes the menu of one setting, and narrows the rows to its choice.
  menu <- function(name, title, all, column, choices, start = choices[1]) {
    own <- new_menu(title, c(choices, setNames("", all)), settings[[name]], c(start, "")[1])
    if (own$chosen != "") rows <<- rows & label_text(fish[[column]]) %in% own$chosen
    own
  }
  left <- function(what) survey_contents(fish, rows)[[what]]
  list(
    water = menu("water", "Water", "Every water, each apart", design$water, left("waters")),
    year = menu("year", "Year", "All years", "year", rev(left("years"))),
    gear = menu("gear", "Gear", "All gears", design$gear, left("gears"), ""),
    species = menu("species", "Species", "All species", "species", left("species"), "")
  )
}

# Gives the report's `arguments` and `work`, and the view's `conditions` and `notes`.
survey_server <- function(input, output, session, state, fish, units) {
  menus <- shiny::reactive(survey_menus(shiny::req(fish()), state$settings))
  arguments <- shiny::reactive({
    chosen <- Filter(nzchar, lapply(menus(), `[[`, "chosen"))
    # A survey's only water or year needs no naming.
    chosen[c("water", "year")[lengths(survey_contents(fish())[c("waters", "years")]) < 2]] <- NULL
    chosen$year <- if (!is.null(chosen$year)) as.double(chosen$year)
    unnamed <- unnamed_species(fish(), state$settings)
    c(chosen, sizes = unnamed, standard = unnamed)
  })
  run <- remembering()
  work <- shiny::reactive({
    plan <- new_plan(list(fish = fish()), list(report_step(arguments())), units())
    shiny::withProgress(run(plan), message = "Working out the survey")
  })
  report <- shiny::reactive(shiny::req(work()$values$report))
  topics <- shiny::reactive({
    sections <- work()$values$report$sections
    several <- length(unique(sections$species)) > 1
    labels <- if (several) paste0(sections$name, ": ", tolower(sections$title)) else sections$title
    choices <- setNames(paste(sections$species, sections$topic), labels)
    # Another species opens at the same topic.
    same <- choices[sections$topic %in% sub(".* ", "", state$settings$topic)]
    new_menu("Topic", choices, state$settings$topic, c(same, choices)[1])
  })
  row <- shiny::reactive(match(topics()$chosen, topics()$choices))
  section <- shiny::reactive(if (!is.na(row())) lapply(report()$sections, `[[`, row()))
  title <- function() paste0(shiny::req(section())$name, ": ", tolower(section()$title))
  output$survey_menus <- shiny::renderUI({
    setting_menus(c(menus(), list(topic = topics())), "survey")
  })
  output$survey_title <- shiny::renderText({
    paste(c(arguments()$water, arguments()$gear, work()$values$report$subtitle), collapse = ", ")
  })
  offer_table(output, "overview", function() report()$overview)
  output$left_out <- shiny::renderUI({
    left <- report()$tables$left_out
    left <- left[left$species %in% c(section()$species, left$species[is.null(section())]), ]
    lapply(sprintf("%s is left out. %s", topic_titles(left$topic), left$problem), shiny::tags$small)
  })
  output$section_title <- shiny::renderText(title())
  output$section_text <- shiny::renderUI(list(
    shiny::tags$p(paste(section()$text, collapse = " ")),
    note_tags(unique(vapply(section()$cautions, plain_words, "")))
  ))
  offer_table(output, "section_table", function() section()$table, title)
  offer_plot(output, session, "section_plot", function() {
    shiny::req(section()$plot)
    autoplot(report(), section()$topic, if (!is.na(section()$species)) section()$species)
  }, units, "The plot of this topic", title)
  in_view <- function() identical(input$view, "survey") && !is.null(fish())
  list(
    arguments = arguments, work = work,
    conditions = function() {
      if (in_view()) {
        c(
          report = work()$ok, section = !is.null(section()), section_plot = section()$plot,
          section_table = NROW(section()$table) > 0
        )
      }
    },
    notes = function() {
      if (in_view()) {
        cautions <- work()$values$report$tables$cautions
        texts <- vapply(cautions$problem[cautions$topic %in% "overview"], plain_words, "")
        c(work()$notes, lapply(unique(texts), new_note, place = "survey", kind = "warning"))
      }
    }
  )
}

# The species that the user says a survey is of, if it names none.
unnamed_species <- function(fish, settings) {
  if (all(is.na(fish$species)) && isTRUE(settings$unnamed %in% known_species())) settings$unnamed
}
