#' Open a page for those who write no R
#'
#' A page in your web browser that goes from a survey file to a comparison of fishing
#' regulations. It needs the packages shiny and bslib, and loads nothing from the internet.
#'
#' | View | What you do there |
#' |---|---|
#' | Data | Upload a text or Excel file of up to 50 MB, and check or overrule how it was read |
#' | Survey | See the tables and plots of [survey_report()], by species |
#' | Regulations | Set today's length limits, bag, quota and stocking beside up to three others |
#' | Take away | Download the report, its tables, and an R script that gives the same numbers |
#'
#' @section How regulations are compared:
#' The model is an [ipm()], with the growth and weight that the report fitted. Where the
#' survey has no ages, or there is no survey, you type them. Fishing goes on all year, at the
#' rate that gives today's exploitation, and that rate is the same under every regulation.
#' A quota can only lower it. A [bag_limit()] takes the catch on a trip to stay as it is.
#' Stocked fish join at age 1, and do not displace wild young.
#'
#' Harvest, yield and sizes are those of the [equilibrium()]. The spawning potential ratio
#' (SPR) is from [per_recruit()], at today's growth. Risk is from [pva()]: the chance of
#' falling to a share of today's fish within 25 years. It rests on 500 runs, so its standard
#' error is up to 2.2 percentage points.
#'
#' A survey cannot tell natural survival, steepness, exploitation or the
#' [gain from thinning][crowd_growth], so each has a range. The comparison is repeated at
#' every combination of their ends, and the page says whether any two regulations change
#' places. Values between the ends are not tried.
#'
#' For anything else, download the script and change it.
#'
#' @section Sharing the page:
#' It listens only on your own computer. To serve it to an agency, put
#' `riverpop::riverpop_app()` in the `app.R` of a Shiny server. The page has no log-in of its
#' own. Each user's settings and file are their own, and the file is removed when they leave.
#' Users of one R process do wait for each other's work.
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
      tags$h1("riverpop"),
      shiny::radioButtons("units", "Units", units, getOption("riverpop.units"), inline = TRUE)
    ),
    tags$main(shiny::tabsetPanel(
      id = "view",
      shiny::tabPanel("1. Data", data_view(), value = "data"),
      shiny::tabPanel("2. Survey", survey_view(), value = "survey"),
      shiny::tabPanel("3. Regulations", regulations_view(), value = "regulations"),
      shiny::tabPanel("4. Take away", downloads_view(), value = "take_away")
    ))
  )
}

page_server <- function(input, output, session) {
  units <- shiny::reactive(if (identical(input$units, "imperial")) "imperial" else "metric")
  reading <- data_server(input, output, session)
  reported <- survey_server(input, output, session, reading, units)
  regulations <- regulations_server(input, output, session, reported, units)
  downloads_server(output, reported, regulations, units)
}
