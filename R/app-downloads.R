# The Take away view: the report, the memo, the project, the tables and the script.

downloads_view <- function() {
  tags <- shiny::tags
  button <- function(id, label) shiny::downloadButton(id, label, icon = NULL)
  formats <- function(name) {
    list(
      if (rlang::is_installed("officer")) button(paste0(name, "_docx"), "Word document"),
      button(paste0(name, "_html"), "Web page")
    )
  }
  list(no_survey_panel(), shown_when(
    "survey", class = "narrow",
    page_panel(
      "The project", button("project", "Save the project"),
      tags$small("Your files and all your settings. Open it under Data, to carry on another day.")
    ),
    page_panel(
      "For the top of the report and the memo",
      tags$div(class = "menus", text_input("author", "Author"), text_input("agency", "Agency"))
    ),
    page_panel("The survey's report", shiny::uiOutput("report_about"), formats("report")),
    page_panel(
      "The memo on the options", shiny::uiOutput("memo_about"), shown_when("memo", formats("memo"))
    ),
    page_panel(
      "The tables and the R script",
      tags$p(
        "The tables are unrounded, in mm, g and kg. The script has the calls that this page ran:",
        "run it beside your files to get the same numbers."
      ),
      shown_when("settled", button("tables", "Tables (zip)"), button("script", "Script (R)")),
      shown_when("!settled", working_tag("Waiting for the model"))
    )
  ))
}

# Gives the view's conditions.
downloads_server <- function(output, state, reading, survey, lake, options, units, folder) {
  comparison <- function() options$comparison$work()$values$comparison
  byline <- function() {
    given <- state$settings[names(state$settings) %in% c("author", "agency")]
    Filter(nzchar, lapply(given, as_text))
  }
  output$report_about <- shiny::renderUI({
    chosen <- survey$arguments()
    about <- c(chosen$water, chosen$year, chosen$gear, chosen$species)
    about <- if (length(about) > 0) toString(about) else "the whole survey"
    shiny::tags$p(paste0("Of ", about, ", as chosen under Survey."))
  })
  output$memo_about <- shiny::renderUI({
    if (options$busy()) {
      return(working_tag("Working out the ranges"))
    }
    shiny::tags$p(if (is.null(comparison())) {
      "There are no options to report yet. See Lake, and then Options."
    } else {
      names <- paste0("\"", unique(comparison()$regulation)[-1], "\"")
      paste0("On ", listed(names), ", for ", lake_name(attr(comparison(), "lake")), ".")
    })
  })
  writers <- list(
    report = function(file) {
      rlang::inject(survey_report(reading()$values$fish, file, !!!survey$arguments(), !!!byline()))
    },
    memo = function(file) rlang::inject(regulation_report(comparison(), file, !!!byline()))
  )
  for (id in outer(names(writers), c("_docx", "_html"), paste0)) {
    output[[id]] <- document_download(sub("_", ".", id), writers[[sub("_.*", "", id)]], units)
  }
  works <- function() {
    all <- list(reading(), survey$work(), lake$fit$work(), options$comparison$work())
    Filter(function(work) isTRUE(work$ok), all)
  }
  gathered <- function(part) do.call(c, lapply(works(), `[[`, part))
  output$tables <- shiny::downloadHandler("riverpop-tables.zip", function(file) {
    save_tables(gathered("values"), file, folder)
  })
  output$script <- shiny::downloadHandler("riverpop-script.R", function(file) {
    results <- intersect(c("report", "lake", "comparison"), names(gathered("values")))
    lines <- script_lines(c(gathered("steps"), list(print_step(results))), units())
    writeLines(enc2utf8(lines), file, useBytes = TRUE)
  })
  output$project <- shiny::downloadHandler(
    function() paste0(tools::file_path_sans_ext(state$files$fish), "-project.zip"),
    function(file) {
      write_project(shiny::reactiveValuesToList(state)[names(new_project())], folder, file)
    }
  )
  function() c(memo = !is.null(comparison()), settled = !lake$fit$busy() && !options$busy())
}

document_download <- function(name, write, units) {
  force(name)
  force(write)
  shiny::downloadHandler(name, function(file) {
    use_units(units())
    written <- shiny::withProgress(hear(write(file))$value, message = "Writing the document")
    if (inherits(written, "error")) {
      text <- plain_words(conditionMessage(written))
      shiny::showNotification(text, type = "error", duration = NULL)
      stop(shiny::safeError(text))
    }
  })
}

save_tables <- function(values, file, folder) {
  parts <- function(x, name, kinds) {
    if (!is.null(x)) setNames(lapply(kinds, function(what) tidy(x, what)), paste0(name, kinds))
  }
  tables <- Filter(NROW, c(
    values$report$tables, list(changed_rows = read_problems(values$fish)),
    parts(values$lake, "lake_", c("terms", "check")),
    parts(values$comparison, "options_", c("changes", "years", "risk", "unknowns"))
  ))
  own <- tempfile("tables", folder)
  dir.create(own)
  on.exit(unlink(own, recursive = TRUE))
  paths <- file.path(own, paste0(names(tables), ".csv"))
  Map(write_inert_csv, tables, paths)
  zip::zipr(file, paths)
}
