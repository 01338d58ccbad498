# The Data view's files: uploads, the example, and a project that was saved.

upload_megabytes <- 50

data_view <- function() {
  tags <- shiny::tags
  upload <- function(role, label, ...) {
    input <- shiny::fileInput(paste0("upload_", role), label, ...)
    list(input, shiny::uiOutput(paste0("file_", role)))
  }
  tags$div(
    class = "columns",
    tags$div(
      page_panel(
        "Your survey",
        upload("fish", "Fish: a row for each fish, or each tally"),
        upload("samples", "Samples, if they have a file of their own"),
        upload("ages", "Aged fish, if they have a file of their own"),
        upload("profile", "Your agency's profile, if it has one", accept = ".json"),
        tags$small(
          paste("Text or Excel files, of up to", upload_megabytes, "MB each."),
          "They are removed when you leave this page, so save a project under Take away."
        ),
        event_button("Use the simulated example", "example", id = "use-example"),
        download_link("template", "Download a blank template")
      ),
      page_panel("Or carry on", upload("project", "A project that you saved", accept = ".zip")),
      tags$datalist(id = "known-species", lapply(c("no fish", known_species()), tags$option))
    ),
    tags$div(lapply(c("reading", "species", "problems"), shiny::uiOutput))
  )
}

known_species <- function() sort(unique(standards$species))

# Keeps each upload in the user's `folder`, under files/.
upload_server <- function(input, output, state, folder) {
  keep <- function(role, path, name = NULL) {
    files <- state$files
    unlink(file.path(folder, "files", files[[role]]))
    files[[role]] <- NULL
    if (!is.null(path)) {
      while (tolower(safe_name(name)) %in% tolower(files)) name <- paste0(role, "-", name)
      files[[role]] <- safe_name(name)
      file.copy(path, file.path(folder, "files", files[[role]]), copy.mode = FALSE)
    }
    if (role == "fish") {
      state$answers <- list()
      state$settings <- state$settings[names(state$settings) %in% c("units", "author", "agency")]
      # Another file may be of another lake, unless it names the same water.
      state$lakes <- state$lakes[!endsWith(rlang::names2(state$lakes), " in ")]
    }
    state$files <- files
    state$uploads <- state$uploads + 1
  }
  lapply(file_roles, function(role) {
    id <- paste0("upload_", role)
    shiny::observeEvent(input[[id]], {
      keep(role, input[[id]]$datapath[1], input[[id]]$name[1])
      unlink(input[[id]]$datapath)
    })
    output[[paste0("file_", role)]] <- shiny::renderUI(if (!is.null(state$files[[role]])) {
      remove <- event_button("Remove", "remove", id = paste0("remove-", role), `data-role` = role)
      shiny::tags$p(class = "file", state$files[[role]], remove)
    })
  })
  shiny::observeEvent(input$remove, for (role in intersect(input$remove$role, file_roles)) {
    keep(role, NULL)
  })
  shiny::observeEvent(input$example, {
    for (role in file_roles) keep(role, NULL)
    keep("fish", eval(example_call), "simulated_survey.csv")
  })
  refusal <- shiny::reactiveVal()
  output$file_project <- shiny::renderUI(note_tags(refusal(), "error"))
  shiny::observeEvent(input$upload_project, {
    scratch <- tempfile("project", folder)
    dir.create(scratch)
    upload <- input$upload_project
    on.exit(unlink(c(scratch, upload$datapath), recursive = TRUE))
    read <- hear(read_project(upload$datapath[1], safe_name(upload$name[1]), scratch))$value
    refusal(if (inherits(read, "error")) plain_words(conditionMessage(read)))
    if (is.null(refusal())) {
      for (role in file_roles) keep(role, NULL)
      file.copy(read$paths, file.path(folder, "files", read$project$files))
      for (part in names(read$project)) state[[part]] <- read$project[[part]]
    }
  })
}
