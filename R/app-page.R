#' Open a page for those who write no R
#'
#' A page in your web browser that goes from a survey file to a memo on fishing regulations. It
#' needs the packages shiny and bslib, and loads nothing from the internet.
#'
#' | View | What you do there | The function behind it |
#' |---|---|---|
#' | Data | Upload text or Excel files, and check or correct how they were read | [read_survey()] |
#' | Survey | Choose a water, year, gear and species, and see the results | [survey_report()] |
#' | Lake | Give today's regulation, and see the model beside the survey | [fit_lake()] |
#' | Options | Name up to four regulations, and see what each would do | [compare_regulations()] |
#' | Take away | Download the report, memo, tables, R script and project | [regulation_report()] |
#'
#' Each plot and table has its own download. Under Data you can also get a blank template, and save
#' your answers as a [profile][write_profile] for your agency's other files.
#'
#' @section The lake and its options:
#' There is no model until you give today's regulation, or say that there are no limits. A blank
#' assumption takes the default range of [fit_lake()], which its boxes show in grey. Each species in
#' each water has its own regulation, assumptions and options.
#'
#' When you change an option, a rough first answer comes at once, from 20 draws. The ranges follow
#' from 500 draws, and the old ones are dimmed until then. With the package callr, they are worked
#' out in another R process, so that you can go on typing. Without it, the page waits for them.
#'
#' The script gives the page's numbers. For anything that the page lacks, download it and change it.
#'
#' @section Projects:
#' The page keeps nothing once you close or reload it, so save a project under Take away, and open
#' it under Data next time. A project is a zip file of your uploads, in the folder `files`, and of
#' your settings, in `project.json`. It is only data: nothing in it is run, and a damaged one is
#' refused. Later releases will open every project.
#'
#' @section Sharing the page:
#' It listens only on your own computer. To serve it to an agency, put
#' `riverpop::riverpop_app()` in the `app.R` of a Shiny server. The page has no log-in of its
#' own. Each user's settings and files are their own, and the files are removed when they leave.
#' Each file may have up to 50 MB. Users of one R process wait while another's file is read, or
#' another's report is written.
#'
#' Text from a file is never run. In downloaded tables, text that a spreadsheet would take
#' for a formula starts with an apostrophe.
#'
#' @return A Shiny app, which opens when it is printed or given to [shiny::runApp()].
#' @examples
#' if (interactive()) riverpop_app()
#' @export
riverpop_app <- function() {
  rlang::check_installed(c("shiny", "bslib"), "to open the page.")
  limit_uploads <- function() {
    before <- options(shiny.maxRequestSize = upload_megabytes * 2^20)
    shiny::onStop(function() options(before))
  }
  shiny::shinyApp(page_view(), page_server, limit_uploads, options = list(host = "127.0.0.1"))
}

page_view <- function() {
  tags <- shiny::tags
  asset <- function(name) system.file("app", name, package = "riverpop")
  units <- c("mm and kg" = "metric", "inches and pounds" = "imperial")
  shiny::fluidPage(
    title = "riverpop", lang = "en", theme = bslib::bs_theme(version = 5),
    tags$head(
      tags$link(rel = "icon", href = "data:,"), shiny::includeCSS(asset("page.css")),
      shiny::includeScript(asset("page.js"))
    ),
    tags$header(
      tags$h1("riverpop"), tags$label("Units", menu_tag("units", units, NULL, `data-set` = "units"))
    ),
    tags$main(shiny::tabsetPanel(
      id = "view",
      shiny::tabPanel("1. Data", data_view(), value = "data"),
      shiny::tabPanel("2. Survey", survey_view(), value = "survey"),
      shiny::tabPanel("3. Lake", lake_view(), value = "lake"),
      shiny::tabPanel("4. Options", options_view(), value = "options"),
      shiny::tabPanel("5. Take away", downloads_view(), value = "take_away")
    ))
  )
}

# The server holds the project (see R/app-project.R), and the browser only shows it. Each edit has
# its `turn`, so that the browser knows when the server has caught up.
page_server <- function(input, output, session) {
  folder <- tempfile("visit")
  dir.create(file.path(folder, "files"), recursive = TRUE, mode = "0700")
  state <- do.call(shiny::reactiveValues, c(new_project(), uploads = 0, turn = 0))
  units <- shiny::reactiveVal()
  shiny::observe(priority = 20, {
    chosen <- c(state$settings$units, getOption("riverpop.units"))
    units(c(intersect(chosen, c("metric", "imperial")), "metric")[1])
  })
  reading <- data_server(input, output, state, folder, units)
  fish <- shiny::reactive(reading()$values$fish)
  survey <- survey_server(input, output, session, state, fish, units)
  lake <- lake_server(output, session, state, fish, units, folder)
  edit_lake <- function(change) {
    if (!is.null(lake$key())) state$lakes[[lake$key()]] <- change(as.list(lake$settings()))
  }
  options <- options_server(input, output, session, lake, edit_lake, units, folder)
  downloads <- downloads_server(output, state, reading, survey, lake, options, units, folder)
  session$onSessionEnded(function() unlink(folder, recursive = TRUE))
  shiny::observeEvent(input$edit, priority = 30, {
    id <- input$edit$id
    change <- function(settings) {
      settings[[id]] <- if (is_setting(input$edit$value)) input$edit$value
      settings
    }
    if (isTRUE(id %in% page_settings)) state$settings <- change(state$settings)
    if (isTRUE(id %in% lake_settings())) edit_lake(change)
    if (identical(id, "species") && isTRUE(state$settings$species != "")) {
      state$settings$lake_species <- state$settings$species
    }
    state$turn <- input$edit$turn %||% state$turn
  })
  shown <- shiny::reactive({
    conditions <- c(
      survey = !is.null(fish()), survey$conditions(), lake$conditions(), options$conditions(),
      downloads()
    )
    notes <- c(survey$notes(), lake$notes(), options$notes())
    stale <- !c(
      lake = isTRUE(lake$fit$work()$ok), comparison = isTRUE(options$comparison$work()$ok)
    )
    fitted <- lake$fit$last()$values$lake
    list(
      turn = state$turn, values = c(replace(state$settings, "units", units()), lake$settings()),
      blanks = blank_ranges(fitted), longest = max(fitted$check$shown$lengths$length, 100),
      conditions = as.list(names(which(conditions))), stale = as.list(names(which(stale))),
      notes = unique(lapply(notes, `[`, c("place", "text", "kind")))
    )
  })
  # Sent after the results, so that no old one is shown as new.
  shiny::observe(priority = -10, {
    now <- shown()
    session$onFlushed(function() session$sendCustomMessage("page", now))
  })
}
