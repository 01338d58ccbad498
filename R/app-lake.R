# The Lake view: today's regulation, what is known of the fishing, and the model beside the survey.

lake_view <- function() {
  tags <- shiny::tags
  inputs <- function(names) field_inputs(lake_fields[names])
  no_limits <- tags$input(id = "no_limits", type = "checkbox", `data-set` = "no_limits")
  list(no_survey_panel(), shown_when("survey", tags$div(
    class = "columns",
    tags$div(
      class = "settings", page_panel("The fish", shiny::uiOutput("lake_menus")),
      page_panel(
        "What is today's regulation?", rule_inputs("today"),
        shown_when("!today_rules", tags$label(class = "tick", no_limits, "It has no limits at all"))
      ),
      page_panel(
        "Tag returns, if you have any", inputs(c("tagged", "returned")),
        shown_when("tags", inputs(c("reporting", "loss")))
      ),
      page_panel(
        "What the survey cannot tell", class = "assumed",
        tags$small(
          "Grey ranges are the defaults. Type over one to give a range that you are 90% sure of,",
          "or the same number twice."
        ),
        shown_when("!tags", inputs("exploitation")),
        inputs(c("survival", "release_mortality", "maturity", "steepness", "gain")),
        folded(
          "The stock and its anglers",
          shown_when("!today_abundance", inputs("abundance")),
          shown_when("!today_per_trip", inputs("per_trip")),
          inputs(c("dispersion", "smallest_kept")),
          shown_when("today_stocked", inputs("stocked_share"))
        ),
        folded("A growth curve, if too few fish were aged", inputs(names(growth_fields))),
        folded("Size classes of your own", inputs(names(size_fields)))
      )
    ),
    tags$div(
      class = "results",
      page_panel(
        "The model beside the survey", shiny::uiOutput("lake_status"), notes_slot("lake"),
        dimmed_with("lake", shown_when(
          "lake", shiny::uiOutput("lake_text"), plot_slot("lake_plot"), table_slot("lake_check")
        ))
      ),
      shown_when("lake", page_panel(
        "What it rests on", dimmed_with("lake", table_slot("lake_terms"))
      ))
    )
  )))
}

# Gives the `key` and the `settings` of the lake in hand, its `today`, its `plan(draws)`, and its
# `fit` as from in_background(). Each species in each water has settings of its own.
lake_server <- function(output, session, state, fish, units, folder) {
  menus <- shiny::reactive(if (!is.null(fish())) lake_menus(fish(), state$settings))
  chosen <- shiny::reactive(lapply(menus(), `[[`, "chosen"))
  key <- shiny::reactive(if (!is.null(fish())) {
    species <- c(stats::na.omit(chosen()$lake_species), unnamed_species(fish(), state$settings))
    paste(c(species, "fish")[1], "in", toString(stats::na.omit(chosen()$water)))
  })
  settings <- shiny::reactive(if (!is.null(key())) state$lakes[[key()]])
  all_menus <- shiny::reactive(c(menus(), own_lake_menus(shiny::req(fish()), chosen(), settings())))
  today <- shiny::reactive(read_regulation(settings(), "today", units()))
  stated <- function() today()$typed || isTRUE(settings()$no_limits)
  given <- shiny::reactive(read_lake_fields(settings(), today(), units()))
  plan <- function(draws = NULL) {
    if (stated() && today()$ok && length(given()$notes) == 0) {
      step <- lake_step(lake_choice(fish(), all_menus(), state$settings), given()$values, draws)
      new_plan(list(fish = fish()), list(today()$step, step), units())
    }
  }
  subject <- shiny::reactive(list(key(), state$uploads))
  fit <- in_background(shiny::reactive(plan()), subject, folder, session)
  drawn <- shiny::reactiveVal()
  shiny::observe(priority = 5, drawn(if (!is.null(fish())) all_menus()))
  output$lake_menus <- shiny::renderUI(list(
    setting_menus(drawn(), "lake"),
    shiny::tags$small("Each species in each water has its own regulation, assumptions and options.")
  ))
  output$lake_status <- shiny::renderUI({
    if (!stated()) {
      shiny::tags$p("First give today's regulation. The model cannot be fitted without it.")
    } else if (is.null(plan())) {
      shiny::tags$p("The model is waiting for the boxes that are marked in red.")
    } else if (fit$busy()) {
      working_tag("Fitting the model")
    }
  })
  show_lake(output, session, function() shiny::req(fit$last())$values$lake, units)
  list(
    key = key, settings = settings, today = today, plan = plan, fit = fit, subject = subject,
    conditions = function() {
      c(
        today()$conditions, today_rules = today()$typed, lake = !is.null(fit$last()),
        tags = has_tags(settings())
      )
    },
    notes = function() c(today()$notes, given()$notes, fit$work()$notes)
  )
}

has_tags <- function(settings) any(c("tagged", "returned") %in% names(settings))

# The fields that are hidden have no say.
read_lake_fields <- function(settings, today, units) {
  use_units(units)
  hidden <- c(
    if (has_tags(settings)) "exploitation" else names(tag_fields),
    if (is.null(today$rules[["stocked"]])) "stocked_share"
  )
  read <- read_fields(settings, lake_fields[setdiff(names(lake_fields), hidden)])
  if (length(read$notes) == 0) {
    pairs <- list(c("tagged", "returned"), names(growth_fields), names(size_fields))
    read$notes <- do.call(c, lapply(pairs, unpaired_notes, values = read$values))
  }
  read
}

# What blank fields stand for: the functions' defaults, some of which only a fitted `lake` knows.
blank_ranges <- function(lake) {
  stockings <- paste0(c("today", option_ids), "_stocked_survival")
  ranges <- c(
    lapply(formals(tag_returns)[c("reporting", "loss")], eval),
    rlang::rep_named(stockings, list(usual_stocked_survival)),
    utils::modifyList(default_ranges(stated_assumptions(list(), list())), as.list(lake$defaults))
  )
  do.call(c, unname(Map(function(range, name) {
    setNames(as.list(range[c(1, 1, length(range))]), with_ends(name))
  }, ranges, names(ranges))))
}

show_lake <- function(output, session, lake, units) {
  output$lake_text <- shiny::renderUI({
    use_units(units())
    years <- lake()$about$years
    young <- any(lake()$check$shown$lengths$young > 0)
    list(
      shiny::tags$p(paste0(
        capitalise(lake_name(lake())), ", from ", catch_words(lake()),
        if (length(years) > 0) paste(" in", year_words(years)), ". Today: ",
        regulation_words(lake()$today$rules), "."
      )),
      shiny::tags$small(paste(c(lake_caption(lake(), young), lake()$notes), collapse = " "))
    )
  })
  offer_plot(
    output, session, "lake_plot", function() autoplot(lake()), units,
    "Lengths, ages and growth in the survey and in the model"
  )
  offer_table(output, "lake_check", stacked = TRUE, function() {
    use_units(units())
    match_table(lake())
  })
  offer_table(output, "lake_terms", stacked = TRUE, function() {
    use_units(units())
    terms <- assumption_words(lake())
    sources <- c(survey = "Survey", user = "You", default = "Default")
    plain_table(list(
      Quantity = terms$label, "Value (90% range)" = terms$value,
      From = unname(sources[terms$source]), Basis = terms$basis
    ))
  })
}
