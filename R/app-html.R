# Small pieces of the page. Text goes in only as the content of tags, which escapes it.
#
# inst/app/page.js gives these attributes their meaning:
#
#   data-set     a control that holds this setting
#   data-event   a control that sends this input, with its value and its other data- attributes
#   data-when    shown only while the server lists this condition, or with "!" while it does not
#   data-stale   dimmed while this result is out of date
#   data-notes   holds the notes of this place

shown_when <- function(condition, ...) shiny::tags$div(`data-when` = condition, hidden = NA, ...)

dimmed_with <- function(result, ...) shiny::tags$div(`data-stale` = result, ...)

notes_slot <- function(place) {
  shiny::tags$div(class = "notes", `data-notes` = place, `aria-live` = "polite")
}

note_tags <- function(texts, kind = "warning") {
  lapply(unname(texts), function(text) shiny::tags$p(class = paste("note", kind), text))
}

working_tag <- function(text) {
  shiny::tags$p(class = "note hint", role = "status", paste0(text, "\u2026"))
}

page_panel <- function(title, ..., class = NULL) {
  shiny::tags$section(class = paste("panel", class), shiny::tags$h2(title), ...)
}

folded <- function(title, ..., open = FALSE) {
  shiny::tags$details(open = if (open) NA, `data-fold` = title, shiny::tags$summary(title), ...)
}

event_button <- function(label, event, ...) {
  shiny::tags$button(type = "button", class = "btn btn-default", `data-event` = event, ..., label)
}

# `choices` are values, named by their labels if those differ.
menu_tag <- function(id, choices, selected, ...) {
  options <- Map(function(value, label) {
    shiny::tags$option(label, value = value, selected = if (value %in% selected) NA)
  }, unname(choices), ifelse(rlang::names2(choices) == "", choices, rlang::names2(choices)))
  shiny::tags$select(id = id, class = "form-select form-select-sm", ..., unname(options))
}

# Of a menu's `choices`, that `chosen` is the setting's `value`, or else the one to `start` at.
new_menu <- function(title, choices, value, start = choices[1]) {
  list(title = title, choices = choices, chosen = unname(c(intersect(value, choices), start)[1]))
}

# Menus that are named by their settings. One with nothing to choose between is left out.
setting_menus <- function(menus, view) {
  unname(Map(function(menu, name) {
    if (length(setdiff(menu$choices, "")) > 1) {
      shiny::tags$label(class = "menu", menu$title, menu_tag(
        paste0(view, "-", name), menu$choices, menu$chosen, `data-event` = "edit", `data-id` = name
      ))
    }
  }, menus, names(menus)))
}

text_input <- function(name, label) {
  shiny::tags$label(class = "menu", label, shiny::tags$input(
    id = name, type = "text", class = "form-control form-control-sm", `data-set` = name,
    maxlength = longest_text, autocomplete = "off"
  ))
}

# The first column heads the rows. A cell is text or a tag. On a phone, the rows of a table that
# is `stacked` become lists.
table_tag <- function(table, stacked = FALSE, most = 100) {
  tags <- shiny::tags
  count <- if (length(table) > 0) length(table[[1]]) else 0
  if (count == 0) {
    return(NULL)
  }
  rows <- lapply(seq_len(min(count, most)), function(row) {
    cells <- lapply(unname(as.list(table)), `[[`, row)
    labelled <- Map(tags$td, lapply(cells[-1], unbroken_range), `data-label` = names(table)[-1])
    tags$tr(tags$th(scope = "row", cells[[1]]), labelled)
  })
  list(
    tags$div(class = "table-responsive", tags$table(
      class = c("table table-sm", if (stacked) "stacked"),
      tags$thead(tags$tr(lapply(names(table), tags$th, scope = "col"))), tags$tbody(rows)
    )),
    if (count > most) tags$p(paste0("These are the first ", most, " rows of ", count, "."))
  )
}

# "12 (3 to 20)" may break only before its bracket.
unbroken_range <- function(cell) {
  if (!is.character(cell) || !grepl("[0-9%] [(][^(]* to [^(]*[)]$", cell)) {
    return(cell)
  }
  range <- shiny::tags$span(class = "range", sub(".* [(]", "(", cell))
  shiny::tags$span(sub(" [(][^(]*$", "", cell), range)
}
