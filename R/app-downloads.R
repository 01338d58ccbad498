# The Take away view: the report, the tables and the script.

downloads_view <- function() {
  tags <- shiny::tags
  tags$div(
    class = "narrow", shiny::uiOutput("contents"),
    page_panel(
      "The report", tags$p("The survey's tables and plots, and the comparison of regulations."),
      shiny::uiOutput("report_buttons")
    ),
    page_panel(
      "The tables",
      tags$p("Unrounded CSV files, with lengths in mm, weights in g and yields in kg."),
      shiny::downloadButton("tables", "Tables (zip)", icon = NULL)
    ),
    page_panel(
      "The R script",
      tags$p("The calls that this page ran. Run it beside your file to get the same numbers."),
      shiny::downloadButton("script", "Script (R)", icon = NULL)
    )
  )
}

downloads_server <- function(output, reported, regulations, units) {
  finished <- regulations$finish
  output$contents <- shiny::renderUI(note_tags(c(
    if (is.null(reported()$values$report)) "There is no survey to include. See Data.",
    if (!regulations$compared()$ok) "There is no comparison to include. See Regulations."
  )))
  output$report_buttons <- shiny::renderUI({
    if (!is.null(reported()$values$report)) {
      list(
        shiny::downloadButton("html", "Web page", icon = NULL),
        if (rlang::is_installed("officer")) {
          shiny::downloadButton("docx", "Word document", icon = NULL)
        } else {
          note_tags("A Word document needs the R package officer, which this computer lacks.")
        }
      )
    }
  })
  lapply(c("html", "docx"), function(format) {
    output[[format]] <- shiny::downloadHandler(paste0("survey-report.", format), function(file) {
      work <- finished()
      shiny::withProgress(save_report(work, file, units()), message = "Writing the report")
    })
  })
  output$tables <- shiny::downloadHandler("riverpop-tables.zip", function(file) {
    use_units(units())
    save_tables(finished(), file)
  })
  output$script <- shiny::downloadHandler("riverpop-script.R", function(file) {
    work <- finished()
    lines <- script_lines(c(work$steps, list(print_step(work$values))))
    writeLines(enc2utf8(lines), file, useBytes = TRUE)
  })
}

save_report <- function(work, file, units) {
  use_units(units)
  appendix <- if (work$ok) list(Regulations = comparison_chapter(work))
  suppressMessages(survey_report(work$values$fish, file, units, appendix = appendix))
}

save_tables <- function(work, file) {
  values <- work$values
  tables <- Filter(NROW, c(
    values$report$tables, values[intersect(c("comparison", "risk", "ranges"), names(values))],
    if (!is.null(values$fish)) list(changed_rows = read_problems(values$fish)),
    if (work$ok) list(settings = show_settings(work$set), regulations = show_rules(work))
  ))
  if (length(tables) == 0) tables <- list(empty = data.frame(note = "There are no results yet."))
  folder <- tempfile("tables")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  paths <- file.path(folder, paste0(names(tables), ".csv"))
  Map(write_inert_csv, tables, paths)
  zip::zipr(file, paths)
}

write_inert_csv <- function(table, path) {
  columns <- lapply(table, function(x) if (is.character(x) || is.factor(x)) inert_text(x) else x)
  data.table::fwrite(setNames(columns, inert_text(names(table))), path, quote = TRUE, bom = TRUE)
}

# Puts an apostrophe wherever a spreadsheet could start a formula. Some split cells at a
# semicolon or a tab, whatever the quotes say.
inert_text <- function(text) {
  gsub("(^|[;\t\r\n])(?=[\\s\"]*[-=+@])", "\\1'", enc2utf8(as.character(text)), perl = TRUE)
}
