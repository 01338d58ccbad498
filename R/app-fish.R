# The fish of the Regulations view: its growth and weight, from the survey or as typed.

fish_panel <- function() {
  page_panel(
    "The fish",
    shiny::conditionalPanel("output.has_report", plain_menu("species", "Species")),
    shiny::conditionalPanel("output.has_waters", plain_menu("water", "Water")),
    shiny::uiOutput("fitted"),
    shiny::conditionalPanel("output.typed_growth", field_inputs(growth_fields)),
    shiny::conditionalPanel("output.typed_weight", field_inputs(weight_fields)),
    folded(
      "Maturity, numbers and sizes", field_inputs(stock_fields),
      shiny::checkboxInput("typed", "Type growth and weight, in place of the survey's")
    ),
    notes_slot("fish")
  )
}

# Gives the work up to the fish's curves, as a reactive. Its `fitted` is as for curves_step().
fish_server <- function(input, output, session, reported, units, shown) {
  report <- shiny::reactive(reported()$values$report)
  species <- shiny::reactive(chosen_number(input$species, length(report()$names)))
  waters <- shiny::reactive({
    fits <- if (!is.null(species())) report()$fits[[species()]]
    fits <- Filter(function(fit) is_a(fit, "grouped_fit"), fits[c("growth", "weight")])
    unique(unlist(lapply(fits, function(fit) names(fit$fits))))
  })
  water <- shiny::reactive(waters()[chosen_number(input$water, length(waters()))])
  follow_labels(session, "species", function() if (shown()) report()$names)
  follow_labels(session, "water", function() if (shown()) waters())
  fitted <- shiny::reactive(if (!isTRUE(input$typed)) {
    lapply(c(growth = "growth", weight = "weight"), function(topic) {
      survey_fit(report(), species(), water(), topic)
    })
  })
  output$has_waters <- shiny::reactive(length(waters()) > 0)
  output$typed_growth <- shiny::reactive(is.null(fitted()$growth))
  output$typed_weight <- shiny::reactive(is.null(fitted()$weight))
  shiny::observe(for (id in c("has_waters", "typed_growth", "typed_weight")) {
    shiny::outputOptions(output, id, suspendWhenHidden = !shown())
  })
  curves <- shiny::reactive({
    use_units(units())
    work <- replace(reported(), "notes", list(list()))
    if (is.null(fitted()$growth)) work <- with_fields(work, input, growth_fields)
    if (is.null(fitted()$weight)) work <- with_fields(work, input, weight_fields)
    work <- run_step(work, curves_step(fitted(), work$set))
    work$fitted <- fitted()
    work$source <- source_words(report(), species(), water(), fitted(), work$values$growth)
    work
  })
  output$fitted <- shiny::renderUI({
    list(shiny::tags$small(curves()$source$text), note_tags(curves()$source$cautions))
  })
  shiny::observe(priority = 2, if (shown() && curves()$ok) {
    use_units(units())
    growth <- curves()$values$growth
    # A fitted curve may level off far beyond any fish that was caught.
    linf <- curves()$set$linf %||%
      min(coef(growth)[["linf"]], own_overview(report(), species(), water())$max_length)
    sizes <- published_sizes(report(), species())
    values <- starting_values(growth, linf, sizes)
    # A change of units must not move a limit to a rounder one.
    session$sendCustomMessage("starts", list(
      values = values, longest = linf, fish = rlang::hash(list(linf, values$survival, sizes))
    ))
  })
  curves
}

published_sizes <- function(report, species) {
  table <- report$tables$size_structure
  table <- table[table$species %in% names(report$names)[species], ]
  unlist(as.list(setNames(table$length, table$class))[unique(table$class)])
}

# Says where growth and weight came from, with the report's cautions about them.
source_words <- function(report, species, water, fitted, growth) {
  code <- names(report$names)[species]
  used <- names(Filter(length, fitted))
  own <- function(table, topics) table[table$species %in% code & table$topic %in% topics, ]
  mortality <- own_overview(report, species, water)$mortality
  list(
    cautions = own(report$tables$cautions, used)$problem,
    text = paste(collapse = " ", c(
      if (!is.null(species)) paste0(paste(c(report$names[[species]], water), collapse = ", "), "."),
      if (is.null(report)) "There is no survey: add one under Data, or describe the fish here.",
      if (!"growth" %in% used) {
        c(own(report$tables$left_out, "growth")$problem, "Growth is as typed.")
      } else if (!is.null(growth)) {
        paste0(
          "Growth is fitted to ", count_of(nobs(growth), "aged fish", "aged fish"),
          ": an asymptotic length of ", length_words(coef(growth)[["linf"]]), ", and a K of ",
          decimals(coef(growth)[["k"]], 2), "."
        )
      },
      if ("weight" %in% used) "Weight is from the survey." else "Weight is as typed.",
      if (isTRUE(is.finite(mortality))) {
        paste0("The catch curve puts all deaths at ", whole(100 * mortality), "% a year.")
      }
    ))
  )
}

# The overview's second column names the water, where there are several.
own_overview <- function(report, species, water) {
  table <- report$tables$overview
  own <- table$species %in% names(report$names)[species]
  table[own & (is.null(water) | table[[2]] %in% water), ]
}

# Where the fields start for a fish that grows so. The page keeps any that the user has set.
# `sizes` are the species' published length classes, if it has any.
starting_values <- function(growth, linf, sizes) {
  inch <- if (getOption("riverpop.units") == "imperial") 25.4 else 10
  rounded <- function(mm) inch * pmax(round(mm / inch), 1)
  guess <- !all(c("stock", "quality", "preferred") %in% names(sizes))
  sizes <- if (guess) round(c(0.35, 0.55, 0.75) * linf) else sizes[1:3]
  survival <- hear(natural_survival(growth = growth))$value
  if (!is.numeric(survival)) survival <- assumptions$survival$value
  survival <- round(survival + c(0, -0.1, 0.1), 2)
  # A long-lived fish bears little fishing.
  exploitation <- round(min(max(1 - survival[1], 0.02), 0.25) * c(1, 0.6, 1.4), 2)
  limits <- rounded(sizes[[2]]) + 0:3 * rounded(0.07 * linf)
  c(
    setNames(as.list(pmin(pmax(survival, 0.05), 0.98)), with_ends("survival")),
    setNames(as.list(exploitation), with_ends("exploitation")),
    setNames(as.list(sizes), c("stock_size", "quality_size", "preferred_size")),
    setNames(as.list(limits), paste0(names(regulation_names), "_min_length")),
    list(maturity = rounded(0.6 * linf))
  )
}
