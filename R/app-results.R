# A table or a plot on the page, with its download.

download_link <- function(id, label) shiny::downloadLink(id, label, class = "download")

table_slot <- function(id) {
  shiny::tags$div(shiny::uiOutput(id), download_link(paste0(id, "_csv"), "Download the table"))
}

plot_slot <- function(id) {
  shiny::tags$div(
    shiny::plotOutput(id, height = "auto"), download_link(paste0(id, "_png"), "Download the plot")
  )
}

# `table()` is text, as it is to be read. Its file has that `name()`, and holds `saved()`.
offer_table <- function(output, id, table, name = function() id, saved = table, ...) {
  output[[id]] <- shiny::renderUI(table_tag(table(), ...))
  output[[paste0(id, "_csv")]] <- shiny::downloadHandler(
    function() paste0(safe_name(name()), ".csv"),
    function(file) write_inert_csv(saved(), file)
  )
}

offer_plot <- function(output, session, id, plot, units, alt, name = function() id) {
  made <- function(narrow) {
    use_units(units())
    own <- plot()
    if (narrow) own <- own + ggplot2::theme(legend.position = "top", legend.direction = "vertical")
    facet <- own$facet
    if (narrow && inherits(facet, "FacetWrap")) facet$params[c("nrow", "ncol")] <- list(NULL, 1)
    rows <- max(ggplot2::ggplot_build(own)$layout$layout$ROW)
    # A narrow plot needs room for a legend above it.
    list(plot = own, rows = rows + narrow)
  }
  shown <- shiny::reactive({
    made(isTRUE(session$clientData[[paste0("output_", id, "_width")]] < 560))
  })
  output[[id]] <- shiny::renderPlot(
    {
      use_units(units())
      print(shown()$plot + ggplot2::labs(caption = NULL))
    },
    height = function() min(150 + 140 * shown()$rows, 3000), res = 96, alt = alt
  )
  output[[paste0(id, "_png")]] <- shiny::downloadHandler(
    function() paste0(safe_name(name()), ".png"),
    function(file) {
      use_units(units())
      own <- made(FALSE)
      ggplot2::ggsave(file, own$plot, "png", width = 7, height = min(2 + 1.3 * own$rows, 20))
    }
  )
}

write_inert_csv <- function(table, path) {
  columns <- lapply(table, function(x) if (is.character(x) || is.factor(x)) inert_text(x) else x)
  data.table::fwrite(setNames(columns, inert_text(names(table))), path, quote = TRUE, bom = TRUE)
}

# Puts an apostrophe wherever a spreadsheet could start a formula, but not before a plain number.
# Some split cells at a semicolon or a tab, whatever the quotes say.
inert_text <- function(text) {
  text <- enc2utf8(as.character(text))
  risky <- !grepl("^[-+][0-9.,]+%?$", text)
  replace(text, risky, gsub("(^|[;\t\r\n])(?=[\\s\"]*[-=+@])", "\\1'", text[risky], perl = TRUE))
}
