# The Survey view: the report's sections, a species and a topic at a time.

survey_view <- function() {
  list(
    shiny::uiOutput("overview"),
    shiny::conditionalPanel("output.has_report", shiny::tags$div(
      class = "columns",
      page_panel(
        "Show", plain_menu("shown_species", "Species"), plain_menu("topic", "Topic", size = 13),
        shiny::uiOutput("left_out")
      ),
      shiny::uiOutput("section")
    ))
  )
}

# Gives the work of the report, as a reactive. Without a survey it is empty, and can go on.
survey_server <- function(input, output, session, reading, units) {
  reported <- shiny::reactive({
    if (is.null(reading()$values$fish)) {
      return(new_work())
    }
    work <- replace(reading(), "notes", list(list()))
    shiny::withProgress(
      run_step(work, report_step(units()), needed = FALSE), message = "Working out the survey"
    )
  })
  report <- shiny::reactive(reported()$values$report)
  species <- shiny::reactive({
    names(report()$names)[chosen_number(input$shown_species, length(report()$names))]
  })
  rows <- shiny::reactive(which(report()$sections$species %in% species()))
  row <- shiny::reactive(shiny::req(rows()[chosen_number(input$topic, length(rows()))]))
  shown <- shiny::reactive(identical(input$view, "survey"))
  follow_labels(session, "shown_species", function() if (shown()) report()$names)
  follow_labels(session, "topic", function() if (shown()) report()$sections$title[rows()])
  output$has_report <- shiny::reactive(!is.null(reading()$values$fish))
  shiny::outputOptions(output, "has_report", suspendWhenHidden = FALSE)
  output$overview <- shiny::renderUI({
    if (is.null(report())) {
      return(page_panel(
        "No survey yet", note_tags(lapply(reported()$notes, `[[`, "text"), "error"),
        shiny::tags$p("Upload one under Data, or take the example there.")
      ))
    }
    page_panel(report()$subtitle, shiny::tags$div(class = "short", table_tag(report()$overview)))
  })
  output$left_out <- shiny::renderUI({
    left <- shiny::req(report())$tables$left_out
    left <- left[left$species %in% species(), ]
    lapply(sprintf("%s is left out. %s", topic_titles(left$topic), left$problem), shiny::tags$small)
  })
  output$section <- shiny::renderUI({
    section <- lapply(report()$sections, `[[`, row())
    page_panel(
      paste0(section$name, ": ", tolower(section$title)),
      shiny::tags$p(paste(section$text, collapse = " ")), note_tags(section$cautions),
      short_table_tag(section$table), if (section$plot) shiny::plotOutput("survey_plot")
    )
  })
  output$survey_plot <- shiny::renderPlot(res = 96, alt = "The plot of this topic", {
    drawn <- shiny::req(report()$drawn[[row()]])
    use_units(units())
    shiny::withProgress(message = "Drawing", print(draw_section(drawn)))
  })
  reported
}
