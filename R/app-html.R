# Small pieces of the page. Text goes in only as the content of tags, which escapes it.

# Where inst/app/page.js writes the notes of one place.
notes_slot <- function(place) {
  shiny::tags$div(id = paste0(place, "-notes"), class = "notes", `aria-live` = "polite")
}

note_tags <- function(texts, kind = "warning") {
  lapply(texts, function(text) shiny::tags$p(class = paste("note", kind), text))
}

page_panel <- function(title, ..., class = NULL) {
  shiny::tags$section(class = paste("panel", class), shiny::tags$h2(title), ...)
}

folded <- function(title, ...) {
  shiny::tags$details(shiny::tags$summary(title), ...)
}

# The first column heads the rows. A cell is text or a tag.
table_tag <- function(table, class = NULL) {
  tags <- shiny::tags
  if (length(table) == 0 || length(table[[1]]) == 0) {
    return(NULL)
  }
  rows <- lapply(seq_along(table[[1]]), function(row) {
    cells <- lapply(unname(as.list(table)), `[[`, row)
    tags$tr(tags$th(scope = "row", cells[[1]]), lapply(cells[-1], tags$td))
  })
  tags$div(class = "table-responsive", tags$table(
    class = paste("table table-sm", class),
    tags$thead(tags$tr(lapply(names(table), tags$th, scope = "col"))), tags$tbody(rows)
  ))
}

# Long tables are cut, since the download has them whole.
short_table_tag <- function(table, most = 100) {
  list(
    table_tag(utils::head(table, most)),
    if (NROW(table) > most) shiny::tags$p(paste("These are the first", most, "of", nrow(table)))
  )
}

plain_menu <- function(id, label, size = NULL) {
  shiny::selectInput(id, label, character(), selectize = FALSE, size = size)
}

# A menu's options are numbered, so that no text from a file comes back from the browser.
numbered <- function(labels) {
  setNames(as.character(seq_along(labels)), labels)
}

chosen_number <- function(value, count) {
  if (count > 0) match(value %||% "", seq_len(count), 1L)[1]
}

# Fills a menu whenever `labels()` change, and keeps its choice if that is still there.
follow_labels <- function(session, id, labels) {
  before <- character()
  shiny::observe(priority = 2, {
    now <- as.character(labels())
    if (length(now) > 0 && !identical(now, before)) {
      kept <- before[chosen_number(shiny::isolate(session$input[[id]]), length(before))]
      before <<- now
      selected <- match(c(kept, "")[1], now, 1L)
      shiny::updateSelectInput(session, id, choices = numbered(now), selected = selected)
    }
  })
}
