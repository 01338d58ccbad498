# The Options view: up to four regulations, and what each would change.

options_view <- function() {
  tags <- shiny::tags
  cards <- lapply(option_ids, function(id) {
    shown_when(id, tags$section(
      class = "panel option", text_input(paste0(id, "_name"), "Name of the option"),
      rule_inputs(id),
      event_button("Remove", "drop_option", id = paste0("drop-", id), `data-id` = id)
    ))
  })
  ranged <- function(title, ...) {
    shown_when("comparison", page_panel(title, dimmed_with("comparison", ...)))
  }
  list(no_survey_panel(), shown_when("survey", tags$div(
    class = "columns",
    tags$div(
      class = "settings",
      page_panel(
        "Today", dimmed_with("lake", shiny::uiOutput("options_today")),
        shown_when("can_add", event_button("Add an option", "add_option", id = "add-option"))
      ),
      cards
    ),
    tags$div(
      class = "results",
      page_panel(
        "Changes from today, in the long run", shiny::uiOutput("options_status"),
        dimmed_with("first", shiny::uiOutput("first_answer")), notes_slot("options"),
        dimmed_with("comparison", shown_when(
          "comparison", plot_slot("changes_plot"), table_slot("changes"),
          shiny::uiOutput("changes_text"), tags$small(untested_words())
        ))
      ),
      ranged(
        "The first years", plot_slot("years_plot"),
        tags$small("From today's fish, if every year class is average. Bands are 90% ranges.")
      ),
      ranged("The risk", table_slot("risk")),
      ranged("What to measure next", shiny::uiOutput("next_text"), table_slot("unknowns"))
    )
  )))
}

# An option is in use if it has a name, even a blank one.
used_options <- function(settings) option_ids[paste0(option_ids, "_name") %in% names(settings)]

with_new_option <- function(settings) {
  id <- setdiff(option_ids, used_options(settings))[1]
  if (!is.na(id)) {
    copied <- settings[names(settings) %in% field_settings(rule_fields, "today_")]
    settings[sub("^today", id, names(copied))] <- copied
    settings[[paste0(id, "_name")]] <- capitalise(sub("_", " ", id))
  }
  settings
}

# Each option as from read_regulation(), with its `name`. One that is still today's is not `ok`.
read_options <- function(settings, today, units) {
  ids <- used_options(settings)
  names <- vapply(settings[paste0(ids, "_name", recycle0 = TRUE)], as_text, "")
  unfit <- names == "" | duplicated(tolower(c("today", names)))[-1]
  setNames(Map(function(id, name, unfit) {
    own <- read_regulation(settings, id, units)
    note <- if (unfit) {
      new_note(id, "Give this option a name of its own.")
    } else if (own$ok && identical(own$rules, today$rules)) {
      new_note(id, "This is still today's regulation. Change a rule to compare it.", "hint")
    }
    own$notes <- c(own$notes, if (!is.null(note)) list(note))
    c(replace(own, "ok", own$ok && is.null(note)), name = name)
  }, ids, names, unfit), ids)
}

comparison_plan <- function(lake, options, units, ...) {
  if (!is.null(lake) && length(options) > 0) {
    last <- comparison_step(vapply(options, `[[`, "", "name"), ...)
    new_plan(list(lake = lake), c(unname(lapply(options, `[[`, "step")), list(last)), units)
  }
}

# The fewest that fit_lake() takes.
first_draws <- 20

# Gives the `comparison`, as from in_background(), and whether it or its lake is `busy`.
options_server <- function(input, output, session, lake, edit_lake, units, folder) {
  shiny::observeEvent(input$add_option, edit_lake(with_new_option))
  shiny::observeEvent(input$drop_option, for (id in intersect(input$drop_option$id, option_ids)) {
    edit_lake(function(settings) settings[!startsWith(rlang::names2(settings), paste0(id, "_"))])
  })
  options <- shiny::reactive(read_options(lake$settings(), lake$today(), units()))
  ready <- shiny::reactive(Filter(function(option) option$ok, options()))
  plan <- shiny::reactive(comparison_plan(lake$fit$work()$values$lake, ready(), units()))
  comparison <- in_background(plan, lake$subject, folder, session)
  busy <- shiny::reactive(comparison$busy() || lake$fit$busy() && length(ready()) > 0)
  runs <- lapply(setNames(nm = c("lake", option_ids)), function(id) remembering())
  output$first_answer <- shiny::renderUI({
    use_units(units())
    # The small lake is fitted as the view opens, so that it is there for the first change.
    small <- if (!is.null(lake$plan())) runs$lake(lake$plan(first_draws))$values$lake
    rows <- lapply(names(ready())[busy() && !is.null(small)], function(id) {
      plan <- comparison_plan(small, ready()[id], units(), years = 1, replicates = 1)
      runs[[id]](plan)$values$comparison
    })
    first_answer_tags(Filter(length, rows))
  })
  output$options_today <- shiny::renderUI(today_tags(lake$fit$last(), units()))
  output$options_status <- shiny::renderUI({
    if (is.null(lake$plan()) || isFALSE(lake$fit$work()$ok)) {
      errors <- note_texts(notes_of_kind(lake$notes(), "error"))
      shiny::tags$p(if (length(errors) > 0) {
        "There is no model to compare with. See what is marked in red, here or under Lake."
      } else {
        "First give today's regulation, under Lake."
      })
    } else if (busy()) {
      working_tag("Working out the ranges")
    } else if (length(ready()) == 0) {
      shiny::tags$p("Add an option, and change its rules.")
    }
  })
  shown <- function() shiny::req(comparison$last())$values$comparison
  show_comparison(output, session, shown, units)
  list(
    comparison = comparison, busy = busy,
    conditions = function() {
      c(
        unlist(lapply(unname(options()), `[[`, "conditions")),
        rlang::rep_named(names(options()), TRUE),
        can_add = length(options()) < length(option_ids) && !is.null(lake$fit$last()),
        comparison = !is.null(comparison$last()) && length(options()) > 0
      )
    },
    notes = function() {
      own <- Filter(function(note) note$place == "options", comparison$work()$notes)
      c(do.call(c, lapply(unname(options()), `[[`, "notes")), own)
    }
  )
}

today_tags <- function(work, units) {
  use_units(units)
  lake <- work$values$lake
  if (is.null(lake)) {
    return(shiny::tags$p("There is no model of the lake yet."))
  }
  rules <- regulation_words(lake$today$rules)
  cautions <- count_of(length(lake$doubts), "caution")
  list(
    shiny::tags$p(paste0(capitalise(lake_name(lake)), ": ", rules, ".")),
    if (length(lake$doubts) > 0) note_tags(paste("Read the model's", cautions, "under Lake."))
  )
}

# A row for each option, and a column for each measure.
changes_table <- function(rows) {
  rows <- rows[rows$regulation != "today", ]
  measures <- unique(rows$measure)
  columns <- lapply(measures, function(measure) change_words(rows[rows$measure == measure, ]))
  names(columns) <- sub(" [(].*", "", regulation_labels[measures])
  plain_table(c(list(Option = unique(rows$regulation)), columns))
}

first_answer_tags <- function(comparisons) {
  if (length(comparisons) > 0) {
    rows <- stack_rows(lapply(comparisons, tidy))
    rows$change_low <- rows$change_high <- rows$change
    list(
      table_tag(changes_table(rows), stacked = TRUE),
      shiny::tags$small(paste("A rough first answer, from", first_draws, "draws."))
    )
  }
}

show_comparison <- function(output, session, comparison, units) {
  offer_plot(
    output, session, "changes_plot", function() autoplot(comparison()), units,
    "The change in each measure under each option, with its 90% range"
  )
  offer_plot(output, session, "years_plot", function() {
    measures <- intersect(c("yield", "harvested", "n_preferred"), comparison()$measure)
    autoplot(comparison(), "years", measures = measures)
  }, units, "The changes in each of the first years")
  rows <- function() tidy(comparison())
  offer_table(output, "changes", function() changes_table(rows()), saved = rows, stacked = TRUE)
  output$changes_text <- shiny::renderUI({
    use_units(units())
    x <- comparison()
    lapply(c(option_blocks(x), tie_blocks(attr(x, "options"))), html_block, NULL)
  })
  offer_table(output, "risk", function() {
    risk <- tidy(comparison(), "risk")
    title <- paste("Chance that the stock halves within", count_of(risk$years[1], "year"))
    plain_table(setNames(list(capitalise(risk$regulation), percent(risk$risk)), c("Option", title)))
  })
  output$next_text <- shiny::renderUI(shiny::tags$p(
    next_to_measure(comparison()) %||% "No one unknown stands out."
  ))
  offer_table(output, "unknowns", stacked = TRUE, function() {
    rows <- yield_unknowns(comparison())
    rows <- rows[!duplicated(rows$regulation) & rows$share > 0, ]
    words <- function(i) capitalise(vapply(unname(unknown_words[rows$unknown]), `[`, "", i))
    plain_table(list(
      Option = rows$regulation, "Chief unknown" = words(1),
      "Share of the uncertainty in yield" = percent(rows$share), "Measured by" = words(2)
    ))
  })
}
