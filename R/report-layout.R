# Lays out the written report as a document (see R/report-document.R): each water in one year, set
# against its earlier years.

survey_document <- function(report, scope, byline) {
  scope$effort <- effort_table(scope)
  if (!inherits(scope$rates, "error")) scope$rates <- in_latest_units(scope$rates)
  measures <- lapply(scope$species, function(species) {
    if (species %in% scope$fish$species) species_measures(species_data(species, scope), scope)
  })
  fish <- scope$fish[scope$fish$species %in% scope$species, ]
  fish <- fish[in_waters(fish, scope, scope$waters), ]
  groups <- split_rows(fish, scope$water)
  waters <- vapply(groups, function(rows) toString(lapply(fish[rows[1], scope$water], paste)), "")
  years <- lapply(groups, function(rows) utils::tail(sort(fish[["year"]][rows]), 1))
  kept <- which(vapply(years, function(year) all(scope$year %in% year), NA))
  several <- length(kept) > 1
  parts <- lapply(cli::cli_progress_along(kept, "Writing each water"), function(i) {
    year <- years[[kept[i]]]
    water_part(scope, waters[kept[i]], if (length(year) > 0) year, measures, several)
  })
  cautions <- report$tables$cautions
  general <- c(
    text_blocks(cautions$problem[cautions$topic %in% c("catch_rate", "overview") &
      is.na(cautions$species)], "caution"),
    if (length(kept) < length(waters)) {
      text_blocks(paste0("No fish are of ", scope$year, " in ", few_labels(waters[-kept]), "."))
    }
  )
  body <- if (several) {
    table <- stack_rows(lapply(parts, `[[`, "row"))
    c(
      heading_block("Summary"),
      text_blocks(paste("Each of these", length(parts), "waters has a chapter.")),
      table_block(show_table(table, NULL, as.list(table)), "The waters and their surveys."),
      general, do.call(c, lapply(parts, function(part) c(part$summary, part$details)))
    )
  } else {
    c(parts[[1]]$summary, general, parts[[1]]$details)
  }
  about <- if (several) paste(length(parts), "waters") else parts[[1]]$name
  list(
    title = report$title, author = byline$author,
    under = setdiff(c(about, toString(unlist(byline))), ""),
    blocks = c(body, appendix_blocks(report$appendix), closing_blocks(report, scope, parts))
  )
}

# One water's `summary` and `details`, with its `name`, its `row` among the waters, and the `topics`
# and `sources` that it used. With `several` waters, its headings are a level lower.
water_part <- function(survey, water, year, measures, several) {
  scope <- narrow_scope(survey, water, year, alone = TRUE)
  name <- water_name(scope)
  place <- list(level = 1 + several, where = if (several) name, survey = scope$survey)
  species <- water_species(scope, water, measures)
  field <- function(name, chosen = species) lapply(chosen, `[[`, name)
  main <- Filter(function(one) !is.null(one$chapter), species)
  few <- Filter(function(one) is.null(one$chapter), species)
  # A species that has dwindled still belongs in the summary.
  leading <- Filter(function(one) {
    before <- one$standing$before
    !is.null(one$chapter) || isTRUE(before$estimate[before$measure == "fish"][1] >= main_catch)
  }, species)
  counts <- unlist(field("count"))
  effort <- scope$effort
  recent <- if (is.null(year)) TRUE else (effort[["year"]] %||% year) %in% year
  earlier <- effort[["year"]] %in% utils::tail(sort(unique(effort[["year"]][!recent])), 4)
  details <- c(
    do.call(c, lapply(field("chapter", main), chapter_blocks, place)), other_species(few, place),
    if (any(earlier)) {
      c(heading_block("Earlier surveys", place$level), effort_block(effort[earlier, ], place))
    }
  )
  if (length(main) > 2) details[[1]]$new_page <- !several
  list(
    name = toString(c(name, year)), details = details,
    topics = unlist(lapply(field("chapter", main), function(chapter) names(chapter$sections))),
    sources = unlist(field("sources")),
    row = list(
      Water = toString(name), Year = toString(year), Fish = whole(sum(counts)),
      Samples = whole(if (is.null(effort)) NA else sum(effort$samples[recent])),
      "Main species" = toString(field("name", main))
    ),
    summary = c(
      if (several) heading_block(toString(c(name, year)), new_page = TRUE),
      heading_block("Summary", place$level),
      text_blocks(catch_sentence(counts[!is.na(names(counts))], sum(counts), year, effort)),
      change_blocks(field("standing", leading), field("name", leading)),
      if (!is.null(effort)) effort_block(effort[recent, ], place),
      summary_table(field("standing", leading), field("name", leading), scope$survey, place$where)
    )
  )
}

main_catch <- 30

# For each species, by its `count` in the year: its `name`, `overview`, `standing`, the `sources`
# of its standards, and for a main species its `chapter`.
water_species <- function(scope, water, measures) {
  lately <- in_year(scope)$fish
  counts <- vapply(scope$species, function(one) sum(lately$count[lately$species %in% one]), 0)
  at <- Filter(function(i) scope$species[i] %in% scope$fish$species, order(-counts))
  setNames(lapply(at, function(i) {
    own <- species_data(scope$species[i], scope)
    main <- counts[i] >= if (scope$named || i == at[1]) 10 else main_catch
    chapter <- if (main) species_chapter(own)
    # One or two surveys say little of year classes.
    if (main && length(aged_years(own)) < 3) chapter$sections$year_classes <- NULL
    mortality <- mortality_measures(chapter, scope)
    standing <- species_standing(measures[[i]], water, scope$year, own$main_gears[[1]], mortality)
    used <- c(standing$now$measure, standing$before$measure[main], names(chapter$sections))
    list(
      name = species_title(own), count = counts[[i]], chapter = chapter, standing = standing,
      overview = if (counts[i] > 0) species_overview(in_year(own), NULL),
      sources = c(
        if (any(c("psd", "size_structure") %in% used)) own$sizes[["source"]],
        if (any(c("wr", "condition") %in% used)) own$standard[["source"]]
      )
    )
  }), scope$species[at])
}

# The name of a scope's water, if it has just one. A name is preferred to a code.
water_name <- function(scope) {
  column <- attr(scope$survey, "design")$water
  stem <- sub("_?(id|code)$", "", column)
  columns <- intersect(c(sprintf("%s_name", stem), stem, column), names(scope$fish))
  names <- lapply(scope$fish[columns], function(x) unique(as.character(x)))
  Find(function(name) length(name) == 1 && !is.na(name), unname(names))
}

catch_sentence <- function(by_species, fish, year, effort) {
  species <- sum(by_species > 0)
  paste0(
    "This report covers ", count_of(fish, "fish", "fish"),
    if (species > 0) paste(" of", count_of(species, "species", "species")),
    if (!is.null(year)) paste(", caught in", year), ".",
    if (is.null(effort)) {
      " The file does not tell its samples apart. So there are no catch rates, and the intervals of
       PSD and Wr may be too narrow."
    }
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
    "These measures differ so much from the survey before that their 95% intervals do not overlap.
     No other difference is clear."
  }
  if (length(standings) > 0) c(text_blocks(text), text_blocks(changes, "list"))
}

effort_block <- function(effort, place) {
  years <- year_words(effort[["year"]])
  table <- show_effort(effort[names(effort) != "year" | count_years(effort) > 1])
  gear <- names(table) %in% column_title(attr(place$survey, "design")$gear)
  table[gear] <- lapply(table[gear], gear_words, place$survey)
  table_block(table, caption_text(place$where, toString(c("what was sampled", years))))
}

# A table whose rows go under their gear and unit, which would crowd it as columns.
table_by_gear <- function(table, caption, survey) {
  gear <- intersect(c(column_title(attr(survey, "design")$gear), "Main gear"), names(table))
  if (length(gear) == 0) {
    return(table_block(table, caption))
  }
  groups <- gear_words(table[[gear[1]]], survey)
  if (!is.null(table[["Per"]])) groups <- sub(", per $", "", paste0(groups, ", per ", table$Per))
  table_block(table[!names(table) %in% c(gear, "Per")], caption, capitalise(groups))
}

# The species with few fish share a table.
other_species <- function(species, place) {
  caught <- Filter(function(one) one$count > 0, species)
  gone <- vapply(Filter(function(one) one$count == 0, species), `[[`, "", "name")
  rows <- lapply(unname(caught), function(one) {
    now <- one$standing$now
    text <- c(setNames(show_measures(now), now$measure), rate = "", psd = "", wr = "")
    list(
      Species = one$name, Fish = whole(one$count), "Lengths (mm)" = length_span(one$overview),
      "Catch rate" = text[["rate"]], Per = c(now$unit[now$measure == "rate"], "")[1],
      PSD = text[["psd"]], Wr = text[["wr"]], "Main gear" = one$standing$gear
    )
  })
  table <- if (length(rows) > 0) show_table(list(), NULL, as.list(stack_rows(rows)))
  caption <- caption_text(
    place$where, "species of which few were caught",
    if ("Main gear" %in% names(table)) "Catch rate and PSD are for each one's main gear."
  )
  c(
    if (length(species) > 0) heading_block("Species with few fish", place$level),
    table_by_gear(table, caption, place$survey),
    if (length(gone) > 0) text_blocks(paste0("Caught only in earlier years: ", toString(gone), "."))
  )
}

chapter_blocks <- function(chapter, place) {
  parents <- vapply(report_topics, function(topic) topic$of %||% "", "")
  sections <- chapter$sections
  told <- setdiff(names(parents)[parents == ""], c("catch_rate", "year_classes"))
  left <- chapter$left_out[intersect(told, names(chapter$left_out))]
  reasons <- split(tolower(topic_titles(names(left))), vapply(left, `[[`, "", "problem"))
  general <- Filter(function(one) one$topic == "overview", chapter$cautions)
  c(
    heading_block(chapter$name, place$level),
    text_blocks(vapply(general, `[[`, "", "problem"), "caution"),
    do.call(c, lapply(intersect(names(parents)[parents == ""], names(sections)), function(topic) {
      family <- sections[intersect(c(topic, names(parents)[parents == topic]), names(sections))]
      heading <- heading_block(topic_titles(topic), place$level + 1)
      c(heading, topic_blocks(family, chapter$name, place))
    })),
    if (length(left) > 0) heading_block("Left out", place$level + 1),
    text_blocks(names(reasons), lead = capitalise(sprintf("%s.", vapply(reasons, toString, ""))))
  )
}

# A topic, with those that follow from it.
topic_blocks <- function(sections, name, place) {
  # A single row is also in its trend's table.
  trend <- sections[[paste0(sub("_structure", "", names(sections)[1]), "_trend")]]
  repeated <- NROW(sections[[1]]$shown) == 1 && any(sections[[1]]$years %in% trend$shown[["Year"]])
  if (repeated) sections[[1]]$shown <- NULL
  cautions <- Map(function(section, topic) {
    sprintf(if (endsWith(topic, "_trend")) "Over all the years: %s" else "%s", section$cautions)
  }, sections, names(sections))
  text <- unique(unlist(lapply(sections, `[[`, "text")))
  shown <- Map(section_blocks, sections, report_topics[names(sections)], name, list(place))
  c(
    text_blocks(paste(text, collapse = " ")), text_blocks(unlist(cautions), "caution"),
    do.call(c, unname(shown))
  )
}

section_blocks <- function(section, topic, name, place) {
  caption <- function(words, years, ...) {
    years <- year_words(years %||% section$years)
    caption_text(toString(c(place$where, name, years)), words, ...)
  }
  drawn <- section$drawn
  # A trend of three years is told as well by its table.
  brief <- is.null(section$fit) && "Year" %in% names(section$shown) && length(section$years) < 4
  c(
    table_by_gear(section$shown, caption(topic$table, section$shown[["Year"]]), place$survey),
    if (!is.null(topic$figure) && !is.null(drawn) && !brief) {
      plain <- list(ggplot2::labs(subtitle = NULL), ggplot2::guides(size = "none"))
      figure_block(
        function() draw_section(drawn) + plain,
        caption(topic$figure, if (is.data.frame(drawn)) drawn[["year"]], section$about_plot)
      )
    }
  )
}

# A paragraph for each file, on the columns that were read from it.
column_blocks <- function(columns) {
  if (!is.null(columns)) {
    read <- by_group(columns, c("File", "Read as"), function(rows) {
      unit <- setdiff(columns[["Unit"]][rows], "")
      list(text = paste(c(quoted(columns$Column[rows]), sprintf("in %s", unit)), collapse = " "))
    })
    words <- split(paste(read$`Read as`, "from", read$text), read$File)[unique(columns$File)]
    words <- vapply(words, paste, "", collapse = "; ")
    text_blocks(paste0(capitalise(words), "."), lead = paste0(as_text(names(words)), "."))
  }
}

closing_blocks <- function(report, scope, parts) {
  each <- function(field) unlist(lapply(parts, `[[`, field))
  summarised <- intersect(c("catch_rate", "size_structure", "condition"), report$sections$topic)
  methods <- method_paragraphs(c("summary", summarised, each("topics")), scope$survey)
  references <- reference_list(methods, each("sources"))
  undated <- sum(fish_counts(scope$survey)[is.na(scope$survey[["year"]])])
  notes <- c(
    if (undated > 0 && count_years(scope$survey) > 0) {
      paste("Not in any year's figures:", count_of(undated, "fish", "fish"), "with no year.")
    },
    sub(" for cpue()", "", report$tables$doubts$doubt, fixed = TRUE)
  )
  c(
    heading_block("Notes on the data"),
    text_blocks(if (length(notes) == 0) "Reading the data raised no questions."),
    text_blocks(notes, "list"),
    column_blocks(report$columns),
    heading_block("Methods"), text_blocks(methods, lead = paste0(names(methods), ".")),
    if (length(references) > 0) heading_block("References"), text_blocks(references, "reference")
  )
}
