# The Regulations view: a model, its assumptions, and up to four regulations side by side.

regulations_view <- function() {
  tags <- shiny::tags
  tags$div(
    class = "columns",
    tags$div(class = "settings", fish_panel(), assumed_panel()),
    tags$div(
      tags$div(class = "regulations", lapply(names(regulation_names), regulation_panel)),
      page_panel(
        "In the long run", shiny::uiOutput("comparison"), shiny::uiOutput("progress"),
        notes_slot("future")
      ),
      page_panel("Does the ranking hold across the assumed ranges?", shiny::uiOutput("ranking")),
      page_panel("Size structure", shiny::plotOutput("sizes", height = "280px"))
    )
  )
}

assumed_panel <- function() {
  page_panel(
    "Assumed, not from the survey", class = "assumed",
    lapply(names(assumptions), function(name) {
      inputs <- assumption_fields(name)
      shiny::tags$div(
        class = "assumption", field_input(name, inputs[[1]]),
        shiny::tags$div(class = "range", unname(
          Map(field_input, names(inputs)[-1], inputs[-1], c("Range", "to"))
        ))
      )
    }),
    folded("Anglers and risk", field_inputs(c(angler_fields, risk_fields))), notes_slot("assumed")
  )
}

regulation_panel <- function(id) {
  inputs <- field_inputs(rule_fields, paste0(id, "_"))
  rules <- list(inputs[1], folded("Slot, bag, quota, stocking", inputs[-1]), notes_slot(id))
  if (id == "today") {
    return(page_panel("Today (set it to yours)", rules, class = id))
  }
  switch <- paste0(id, "_on")
  page_panel(
    shiny::checkboxInput(switch, regulation_names[[id]], id == "option_a"), class = id,
    shiny::conditionalPanel(paste0("input.", switch), rules)
  )
}

# Gives the work up to the comparison, as a reactive, with the `set` of values and the `rules` of
# each regulation that could be worked out. Each stage reruns only if its own fields change.
comparison_server <- function(input, curves, units) {
  lake <- shiny::reactive({
    use_units(units())
    work <- with_fields(curves(), input, c(assumptions, stock_fields, angler_fields))
    work <- run_step(work, assumed_step(work$set))
    work$repeated_from <- length(work$steps) + 1
    run_step(work, lake_step(work$fitted, work$set))
  })
  rules <- lapply(setNames(nm = names(regulation_names)), function(id) {
    shiny::reactive(if (id == "today" || isTRUE(input[[paste0(id, "_on")]])) {
      use_units(units())
      read_rules(input, id)
    })
  })
  anchored <- shiny::reactive({
    if (!lake()$ok) {
      return(lake())
    }
    use_units(units())
    today <- rules$today()
    run_steps(halted(lake(), today$notes), today_steps(today$values, lake()$set))
  })
  shiny::reactive({
    use_units(units())
    work <- anchored()
    for (id in names(rules)[work$ok]) {
      own <- rules[[id]]()
      work$notes <- c(work$notes, own$notes)
      if (is.null(own) || length(own$notes) > 0) next
      work <- run_step(work, regulation_step(id, own$values, work$set), needed = id == "today")
      if (regulation_names[[id]] %in% work$values$comparison$regulation) {
        work$rules[[id]] <- own$values
      }
    }
    work
  })
}

# Risk, sizes and the assumed ranges, which take seconds and so follow the comparison.
slow_plan <- function(input, work) {
  ends <- do.call(c, lapply(names(assumptions), function(name) assumption_fields(name)[-1]))
  risk <- read_fields(input, risk_fields)
  ranges <- read_fields(input, ends)
  work$set <- c(work$set, risk$values, ranges$values)
  work$notes <- c(work$notes, risk$notes, ranges$notes)
  if (!work$ok) {
    return(list(work = work))
  }
  ranked <- length(ranges$notes) == 0 && length(work$rules) > 1
  if (ranked) work$ends <- range_ends(work$set)
  list(work = work, steps = c(
    if (length(risk$notes) == 0) future_steps(names(work$rules), work$set),
    if (ranked) range_steps(work$steps[-seq_len(work$repeated_from - 1)], work$ends)
  ))
}

# Gives the work of the comparison: `compared()` at once, and `finish()` with its slow parts.
regulations_server <- function(input, output, session, reported, units) {
  shown <- shiny::reactive(any(input$view %in% c("regulations", "take_away")))
  curves <- fish_server(input, output, session, reported, units, shown)
  compared <- comparison_server(input, curves, units)
  plan <- shiny::reactive({
    use_units(units())
    slow_plan(input, compared())
  })
  slow <- in_background(plan, shown)
  # A reactive value tells its readers only of a change, so that each part is drawn once.
  part <- function(of) {
    value <- shiny::reactiveVal()
    shiny::observe(value(of(slow$job())), priority = 0.5)
    value
  }
  notes <- part(function(job) job$work$notes)
  quick <- part(function(job) {
    c(job$work[c("ok", "set", "rules")], list(values = job$work$values[c("comparison", "risk")]))
  })
  sizes <- part(function(job) job$work$values$sizes)
  finished <- part(function(job) if (length(job$steps) == 0) job$work)
  shiny::observe(session$sendCustomMessage("notes", unique(as.list(notes()))))
  output$comparison <- shiny::renderUI({
    use_units(units())
    comparison_tags(quick(), notes())
  })
  output$progress <- shiny::renderUI(if (length(slow$job()$steps) > 0) {
    shiny::tags$label(class = "working", "Working out risk and the ranges", shiny::tags$progress(
      value = slow$job()$total - length(slow$job()$steps), max = slow$job()$total
    ))
  })
  output$ranking <- shiny::renderUI({
    if (is.null(finished())) {
      return(shiny::tags$p("Working it out."))
    }
    ranking <- show_ranking(finished())
    list(
      shiny::tags$p(ranking$text), table_tag(ranking$table, "ranking"), note_tags(ranking$cautions)
    )
  })
  output$sizes <- shiny::renderPlot(res = 96, alt = "Fish by length under each regulation", {
    use_units(units())
    print(plot_sizes(shiny::req(sizes())))
  })
  list(compared = compared, finish = slow$finish)
}

comparison_tags <- function(work, notes) {
  tags <- shiny::tags
  errors <- Filter(function(note) note$kind == "error" && note$place != "ranges", notes)
  if (!isTRUE(work$ok)) {
    return(list(
      tags$p("The comparison is waiting for this:"),
      note_tags(unique(lapply(errors, `[[`, "text")), "error")
    ))
  }
  numbers <- comparison_numbers(work)
  table <- as.list(show_comparison(work))
  for (id in names(work$rules)) {
    name <- regulation_names[[id]]
    shares <- vapply(numbers, function(x) x[match(id, names(work$rules))] / max(x, 1e-300), 0)
    shares[c("spr", "risk")] <- unlist(numbers[match(id, names(work$rules)), c("spr", "risk")])
    bars <- Map(function(text, share) {
      width <- sprintf("--share: %.0f%%", 100 * max(share, 0, na.rm = TRUE))
      tags$span(class = paste("bar", id), style = width, text)
    }, table[[name]][-1], shares, USE.NAMES = FALSE)
    table[[name]] <- c(list(table[[name]][1]), bars)
  }
  list(table_tag(table, "comparison"), tags$small(comparison_key(work$set)))
}
