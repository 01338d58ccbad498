# Lays out the written report as a document (see R/report-document.R): each water in one year, set
# against its earlier years.

survey_document <- function(report, scope, byline) {
  scope$effort_rates <- scope$rates
  if (!inherits(scope$rates, "error")) scope$rates <- in_latest_units(scope$rates)
  measures <- lapply(scope$species, function(species) {
    if (species %in% scope$fish$species) species_measures(species_data(species, scope), scope)
  })
  fish <- scope$fish[scope$fish$species %in% scope$species, ]
  waters <- if (length(scope$water) > 0) label_text(sort(unique(fish[[scope$water]]))) else ""
  if (length(scope$water) > 0) waters <- intersect(waters, scope$waters %||% waters)
  years <- lapply(waters, function(water) {
    own <- fish[["year"]][in_waters(fish, scope, water)]
    if (!all(is.na(own))) max(own, na.rm = TRUE)
  })
  skipped <- !is.null(scope$year) & !vapply(years, identical, NA, scope$year)
  several <- sum(!skipped) > 1
  parts <- lapply(cli::cli_progress_along(which(!skipped), "Writing each water"), function(i) {
    at <- which(!skipped)[i]
    water_part(scope, waters[at], years[[at]], measures, several)
  })
  cautions <- report$tables$cautions
  front <- c(
    text_blocks(cautions$problem[is.na(cautions$species) & cautions$topic == "catch_rate" |
      cautions$topic == "overview" & is.na(cautions$species)], "caution"),
    if (any(skipped)) text_blocks(paste0(
      "No fish were caught in ", scope$year, " in ", few_labels(waters[skipped]), "."
    ))
  )
  body <- if (several) {
    c(
      heading_block("Summary"),
      text_blocks(paste("Each of these", length(parts), "waters has a chapter.")),
      table_block(show_waters(parts), "The waters, and the survey of each that is reported."), front,
      do.call(c, lapply(parts, function(part) c(part$summary, part$details)))
    )
  } else {
    c(parts[[1]]$summary, front, parts[[1]]$details)
  }
  list(
    title = report$title, author = byline$author,
    under = c(
      if (several) paste(length(parts), "waters") else parts[[1]]$name,
      toString(unlist(byline))
    ) |> setdiff(""),
    blocks = c(body, appendix_blocks(report$appendix), closing_blocks(report, scope, parts))
  )
}

show_waters <- function(parts) {
  table <- stack_rows(lapply(parts, `[[`, "row"))
  show_table(table, character(), as.list(table))
}

# One water's `summary` and `details`, with its `name`, its `row` among the waters, and its
# species' `chapters`. With `several` waters, its headings are a level lower.
water_part <- function(whole, water, year, measures, several) {
  scope <- narrow_scope(whole, water, year, alone = TRUE)
  fish <- scope$fish[scope$fish$species %in% scope$species, ]
  lately <- if (is.null(year)) fish else fish[fish$year %in% year, ]
  caught <- vapply(scope$species, function(one) sum(lately$count[lately$species %in% one]), 0)
  at <- Filter(function(i) scope$species[i] %in% fish$species, order(-caught))
  main <- caught[at] >= 30 | caught[at] >= 10 & (scope$named | seq_along(at) == 1)
  owns <- lapply(scope$species[at], species_data, scope)
  names <- vapply(owns, species_title, "")
  chapters <- lapply(owns[main], species_chapter)
  standings <- lapply(seq_along(at), function(i) {
    mortality <- if (main[i]) mortality_measures(chapters[[sum(main[1:i])]], scope)
    species_standing(measures[[at[i]]], water, year, owns[[i]]$main_gears[[1]], mortality)
  })
  # A species that has dwindled still belongs in the summary.
  shown <- vapply(seq_along(at), function(i) {
    before <- standings[[i]]$before
    !is.null(before) && (main[i] || isTRUE(before$estimate[before$measure == "fish"][1] >= 30))
  }, NA)
  title <- c(water[water != ""], water_name(whole))[1]
  where <- if (several) paste0(title, ": ") else ""
  words <- function(gear) gear_words(gear, scope$survey)
  effort <- effort_table(narrow_scope(replace(whole, "rates", whole["effort_rates"]), water, year, TRUE))
  recent <- if (is.null(year)) TRUE else (effort[["year"]] %||% year) %in% year
  for (gear in intersect(scope$gear, names(effort))) effort[[gear]] <- words(effort[[gear]])
  level <- 1 + several
  list(
    name = toString(c(title[!is.na(title)], year)), chapters = chapters, owns = owns[caught[at] > 0],
    row = list(
      Water = title, Year = toString(year), Fish = whole(sum(caught)),
      Samples = whole(if (is.null(effort)) NA else sum(effort$samples[recent])),
      "Main species" = toString(names[main])
    ),
    summary = c(
      if (several) heading_block(toString(c(title, year)), new_page = TRUE),
      heading_block("Summary", level),
      text_blocks(catch_sentence(lately, year, is.null(effort))),
      change_blocks(standings[shown], names[shown]),
      if (!is.null(effort)) table_block(
        show_effort(effort[recent, names(effort) != "year"]),
        capitalise(paste0(where, "what was sampled", if (!is.null(year)) paste(" in", year), "."))
      ),
      summary_table(standings[shown], names[shown], words, where)
    ),
    details = c(
      do.call(c, lapply(chapters, chapter_blocks, level, where)),
      other_species(owns[!main], standings[!main], names[!main], words, level, where),
      if (!all(recent)) c(heading_block("Earlier surveys", level), table_block(
        show_effort(effort[!recent, ]), capitalise(paste0(where, "what was sampled before ", year, "."))
      ))
    )
  )
}

# The name of a survey's only water, or NA.
water_name <- function(scope) {
  names <- unique(unlist(lapply(scope$fish[attr(scope$survey, "design")$water], as.character)))
  if (length(names) == 1) names else NA_character_
}

catch_sentence <- function(fish, year, no_effort) {
  species <- length(unique(stats::na.omit(fish$species)))
  paste0(
    "The survey", if (!is.null(year)) paste(" of", year), " caught ",
    count_of(sum(fish$count), "fish", "fish"),
    if (species > 0) paste(" of", count_of(species, "species", "species")), ".",
    if (no_effort) " Its samples are not known, so it has no effort or catch rate."
  )
}

change_blocks <- function(standings, names) {
  changes <- unlist(Map(change_sentence, standings, names))
  earlier <- any(vapply(standings, function(one) nrow(one$before) > 0, NA))
  text <- if (!earlier) {
    "There is no earlier survey with the same gear to compare it with."
  } else if (length(changes) == 0) {
    "No main measure differs clearly from the survey before: where both have 95% intervals, they
     overlap."
  } else {
    "These measures differ from the survey before by so much that their 95% intervals do not
     overlap. No other difference is clear."
  }
  if (length(standings) > 0) c(text_blocks(text), text_blocks(changes, "list"))
}

# The species with few fish share a table.
other_species <- function(owns, standings, names, gear_words, level, where) {
  caught <- vapply(owns, function(own) nrow(in_year(own)$fish) > 0, NA)
  rows <- Map(function(own, standing, name) {
    overview <- species_overview(in_year(own), NULL)
    now <- standing$now
    text <- c(setNames(show_measures(now, FALSE), now$measure), rate = "", psd = "", wr = "")
    list(
      Species = name, Fish = whole(overview$count), "Lengths (mm)" = length_span(overview),
      PSD = text[["psd"]], Wr = text[["wr"]], "Main gear" = gear_words(standing$gear),
      "Catch rate" = text[["rate"]], Per = c(now$unit[now$measure == "rate"], "")[1]
    )
  }, owns[caught], standings[caught], names[caught])
  table <- if (any(caught)) stack_rows(rows)
  if (length(owns) > 0) c(
    heading_block("Other species", level),
    if (any(caught)) table_block(show_table(table, character(), as.list(table)), capitalise(paste0(
      where, "species of which few were caught, so that these figures are rough."
    ))),
    if (!all(caught)) text_blocks(paste0("Caught only in earlier years: ", toString(names[!caught]), "."))
  )
}

chapter_blocks <- function(chapter, level, where) {
  sections <- chapter$sections
  # One or two surveys say little of year classes.
  if (length(sections$year_classes$years) < 3) sections$year_classes <- NULL
  parents <- vapply(report_topics[names(sections)], function(topic) topic$of %||% "", "")
  left <- chapter$left_out[is.na(match(names(chapter$left_out), c(
    "catch_rate", "year_classes", names(Filter(function(topic) !is.null(topic$of), report_topics))
  )))]
  reasons <- split(tolower(topic_titles(names(left))), vapply(left, `[[`, "", "problem"))
  general <- Filter(function(one) one$topic == "overview", chapter$cautions)
  c(
    heading_block(chapter$name, level),
    text_blocks(vapply(general, `[[`, "", "problem"), "caution"),
    do.call(c, lapply(names(sections)[parents == ""], function(topic) {
      family <- sections[c(topic, names(sections)[parents == topic])]
      c(heading_block(topic_titles(topic), level + 1), topic_blocks(family, chapter$name, where))
    })),
    if (length(left) > 0) c(heading_block("Left out", level + 1), text_blocks(paste0(
      capitalise(vapply(reasons, toString, "")), ". ", names(reasons), collapse = " "
    )))
  )
}

# A topic, with those that follow from it.
topic_blocks <- function(sections, name, where) {
  each <- function(field) unique(unlist(lapply(sections, `[[`, field), use.names = FALSE))
  # A single row is also in its trend's table.
  trend <- paste0(sub("_structure", "", names(sections)[1]), "_trend") %in% names(sections)
  if (trend && NROW(sections[[1]]$shown) == 1 && length(sections[[1]]$years) == 1) {
    sections[[1]]$shown <- NULL
  }
  shown <- Map(function(section, topic) {
    caption <- function(words, years) {
      paste0(where, toString(c(name, year_words(years))), ": ", words, ".")
    }
    drawn <- section$drawn
    # A trend of three years is told as well by its table.
    brief <- topic$span == "all" && !is.null(topic$table) && length(section$years) < 4
    c(
      table_block(section$shown, caption(topic$table, section$shown[["Year"]] %||% section$years)),
      if (!is.null(topic$figure) && !is.null(drawn) && !brief) {
        years <- if (is.data.frame(drawn)) drawn[["year"]]
        words <- c(caption(topic$figure, years %||% section$years), section$about_plot)
        figure_block(function() draw_section(drawn), paste(words, collapse = " "))
      }
    )
  }, sections, report_topics[names(sections)])
  c(
    text_blocks(paste(each("text"), collapse = " ")), text_blocks(each("cautions"), "caution"),
    do.call(c, unname(shown))
  )
}

closing_blocks <- function(report, scope, parts) {
  each <- function(field) do.call(c, lapply(parts, `[[`, field))
  topics <- unlist(lapply(each("chapters"), function(chapter) {
    setdiff(names(chapter$sections), if (length(chapter$sections$year_classes$years) < 3) "year_classes")
  }))
  topics <- union(topics, c(
    if (!inherits(scope$rates, "error")) "catch_rate",
    intersect(c("size_structure", "condition"), report$sections$topic)
  ))
  methods <- method_paragraphs(c("summary", topics), scope$survey)
  sources <- unlist(lapply(each("owns"), function(own) {
    measured <- !is.na(own$fish$length)
    c(
      if (any(measured)) own$sizes[["source"]],
      if (any(measured & !is.na(own$fish$weight))) own$standard[["source"]]
    )
  }))
  undated <- sum(scope$survey[["count"]][is.na(scope$survey[["year"]])])
  notes <- c(
    if (undated > 0 && count_years(scope$survey) > 0) {
      paste(count_of(undated, "fish", "fish"), "with no year are left out of the years reported.")
    },
    report$tables$doubts$doubt
  )
  references <- reference_list(methods, sources)
  c(
    heading_block("The data, and doubts about them"),
    text_blocks(if (length(notes) == 0) "No doubts were recorded."), text_blocks(notes, "list"),
    table_block(report$columns, "The columns that were read, and as what."),
    heading_block("Methods"), text_blocks(paste0(names(methods), ". ", methods)),
    if (length(references) > 0) c(heading_block("References"), text_blocks(references, "reference"))
  )
}

check_appendix <- function(appendix) {
  is_part <- function(x) is.character(x) || is.data.frame(x) || inherits(x, "ggplot")
  chapters <- if (rlang::is_bare_list(appendix)) {
    lapply(appendix, function(chapter) if (rlang::is_bare_list(chapter)) chapter else list(chapter))
  }
  valid <- rlang::is_named(chapters) && all(unlist(lapply(chapters, lapply, is_part)))
  if (!is.null(appendix) && !valid) {
    fail(
      "{.arg appendix} must be a list of chapters, named by heading, that hold only text, tables and
       ggplots.",
      i = "For example, {.code list(Regulations = list(\"Some text.\", table, plot))}."
    )
  }
  chapters
}

# A table or plot has its own name as its caption, or else its chapter's.
appendix_blocks <- function(appendix) {
  part_blocks <- function(part, caption) {
    if (is.character(part)) {
      return(text_blocks(part))
    }
    if (inherits(part, "ggplot")) {
      return(figure_block(function() part, caption))
    }
    table_block(caption = caption, if (length(part) > 0) plain_table(lapply(part, function(x) {
      if (!is.numeric(x) || all(x %in% 1800:2200)) as.character(x) else significant(x)
    })))
  }
  do.call(c, unname(Map(function(parts, title) {
    captions <- sub("[.]?$", ".", ifelse(rlang::names2(parts) == "", title, rlang::names2(parts)))
    c(heading_block(title), do.call(c, unname(Map(part_blocks, parts, captions))))
  }, appendix, names(appendix))))
}
