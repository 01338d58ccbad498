# Works through the topics for each species, and gathers them into one report.
#
# A topic's function takes species_data(), and gives a section: its `table` in mm and g, that
# table as it is `shown`, its `text`, and perhaps the object to be `drawn`, words `about_plot`, its
# `fit`, and a `headline` for the overview. It calls leave_out() if the data will not do.

# `of` names the topic that this one follows from. In a report of one year, its `span` is that
# "year", the latest that was "aged" well enough, or "all" up to it. `table` and `figure` are
# captions, and a written report has only the figures that have one.
report_topic <- function(title, make, span, table = NULL, figure = NULL, of = NULL) {
  list(title = title, make = make, span = span, table = table, figure = figure, of = of)
}

report_topics <- list(
  catch_rate = report_topic(
    "Catch rate", "catch_section", "all", "catch rate of all sizes", "catch rate"
  ),
  catch_by_size = report_topic(
    "Catch rate by size", "catch_by_size_section", "year",
    "catch rate of each size class, up to the start of the next",
    of = "catch_rate"
  ),
  length_frequency = report_topic(
    "Length frequency", "lengths_section", "all", figure = "lengths of the catch"
  ),
  size_structure = report_topic(
    "Size structure", "size_section", "year", "proportional size distribution"
  ),
  size_trend = report_topic(
    "Size structure by year", "size_trend_section", "all",
    "proportional size distribution in each year", "proportional size distribution",
    of = "size_structure"
  ),
  condition = report_topic("Condition", "condition_section", "year", "relative weight by size"),
  condition_trend = report_topic(
    "Condition by year", "condition_trend_section", "all", "relative weight in each year",
    "relative weight",
    of = "condition"
  ),
  weight = report_topic("Weight at length", "weight_section", "year", "the length-weight curve"),
  length_at_age = report_topic(
    "Length at age", "age_section", "aged", "age frequency, and mean size at age", "age frequency"
  ),
  growth = report_topic(
    "Growth", "growth_section", "aged", "the von Bertalanffy curve",
    "length at age, with the von Bertalanffy curve. A larger point stands for more fish"
  ),
  growth_trend = report_topic(
    "Length at age by year", "growth_trend_section", "all", "mean length at age in each year",
    "mean length at age",
    of = "length_at_age"
  ),
  mortality = report_topic(
    "Mortality", "mortality_section", "aged", "total mortality", "the catch curve"
  ),
  mortality_trend = report_topic(
    "Mortality by year", "mortality_trend_section", "all", "total mortality in each year",
    "total mortality",
    of = "mortality"
  ),
  year_classes = report_topic(
    "Year classes", "year_class_section", "all", "strength of the year classes",
    "strength of the year classes"
  )
)

# Not fail(), whose wording would take a third of a report's time.
leave_out <- function(..., advice = "") {
  parts <- list(problem = paste0(...), advice = advice)
  stop(errorCondition(parts$problem, parts = parts, class = "riverpop_error"))
}

# Leaves a topic out unless at least `fewest` fish are in these `rows`.
need_fish <- function(fish, rows, fewest, done) {
  found <- sum(fish$count[rows])
  if (found == 0) leave_out("No fish were ", done, ".")
  if (found < fewest) leave_out("Fewer than ", fewest, " fish were ", done, ".")
}

# The `value` of some code, or its error, and the warnings that were `heard`. Messages count
# as warnings if they match the pattern `messages`.
hear <- function(code, messages = NULL) {
  rlang::local_options(riverpop.unheard = c("layout", if (is.null(messages)) "message"))
  heard <- list()
  value <- withCallingHandlers(
    tryCatch(code, error = identity),
    warning = function(condition) {
      heard <<- c(heard, list(condition))
      invokeRestart("muffleWarning")
    },
    riverpop_message = function(condition) {
      wanted <- !is.null(messages) && grepl(messages, condition_text(condition))
      if (wanted) heard <<- c(heard, list(condition))
      invokeRestart("muffleMessage")
    }
  )
  list(value = value, heard = heard)
}

# Parts a condition into the `problem`, which needs no R to read, and the `advice`.
condition_parts <- function(condition) {
  if (!is.null(condition[["parts"]])) {
    return(condition$parts)
  }
  text <- cli::ansi_strip(conditionMessage(condition))
  bullets <- strsplit(gsub("(^|\n)[!*\u2022] ", " ", text), "\n(i|\u2139) ")[[1]]
  bullets <- trimws(gsub("\\s+", " ", bullets))
  plain <- gsub("`(data|survey|x)`", "the survey", bullets[1])
  # The topics are given a species' rows, whose numbers are not those of the survey.
  plain <- gsub("Row [0-9,]+: |^Take care with [0-9]+ groups?[.] ", "", plain)
  sentences <- capitalise(strsplit(plain, "(?<=[.]) ", perl = TRUE)[[1]])
  coded <- grepl("`", sentences, fixed = TRUE) & seq_along(sentences) > 1
  list(
    problem = gsub("`", "", paste(sentences[!coded], collapse = " "), fixed = TRUE),
    advice = paste(unique(c(sentences[coded], bullets[-1])), collapse = " ")
  )
}

caution_rows <- function(conditions, species, topic) {
  lapply(conditions, function(one) c(list(species = species, topic = topic), condition_parts(one)))
}

# As hear(), for a topic's section, which is given the `years` that it rests on.
hear_topic <- function(topic, own) {
  years <- list(if (topic$span != "all") own$year)
  if (topic$span == "aged" && !is.null(own$year)) {
    years <- as.list(union(own$year, rev(intersect(aged_years(own), own$fish$year))))
  }
  first <- NULL
  for (year in years) {
    part <- in_year(own, year)
    result <- hear(do.call(topic$make, list(part)))
    first <- first %||% result
    if (inherits(result$value, "error")) next
    result$value$years <- result$value[["years"]] %||% sort(unique(part$fish[["year"]]))
    if (inherits(first$value, "error")) {
      reason <- sub("^(.)", "\\L\\1", condition_parts(first$value)$problem, perl = TRUE)
      result$value$text <- c(paste0("In ", own$year, ", ", reason), result$value$text)
    }
    return(result)
  }
  first
}

species_chapter <- function(own) {
  chapter <- list(species = own$species, name = species_title(own), cautions = own$cautions)
  for (topic in names(report_topics)) {
    of <- report_topics[[topic]]$of
    trend <- endsWith(topic, "_trend")
    if (!is.null(of) && is.null(chapter$sections[[of]]) || trend && count_years(own$fish) < 2) next
    result <- hear_topic(report_topics[[topic]], own)
    if (inherits(result$value, "error")) {
      if (!is.null(of) && !trend) next # the topics before it say why
      chapter$left_out[[topic]] <- condition_parts(result$value)
    } else {
      # A trend's warnings are often those of its topic over again.
      cautions <- caution_rows(result$heard, own$species, topic)
      said <- c(unlist(lapply(chapter$cautions, `[[`, "problem")), "")
      problems <- vapply(cautions, `[[`, "", "problem")
      new <- !problems %in% said & !duplicated(problems)
      chapter$cautions <- c(chapter$cautions, cautions[new])
      chapter$sections[[topic]] <- c(latest_years(result$value), list(cautions = problems[new]))
    }
  }
  current <- Filter(function(section) all(own$year %in% section$years), chapter$sections)
  chapter$overview <- species_overview(in_year(own), lapply(current, `[[`, "headline"))
  chapter
}

count_years <- function(table) {
  length(unique(stats::na.omit(table[["year"]])))
}

# "Walleye (WAE)", where the survey has a code or a scientific name.
species_title <- function(own) {
  if (is.na(own$species)) {
    return(capitalise(c(own$sizes[["name"]], own$standard[["name"]], "unnamed species")[1]))
  }
  known <- c(
    standards$species[standard_rows(own$species)], ltrm_species[names(ltrm_species) == own$species]
  )
  known <- c(if (!inherits(own$sizes, "error")) own$sizes[["name"]], known, own$species)[[1]]
  same <- startsWith(tolower(known), tolower(own$species)) && nchar(own$species) > 4
  worded <- grepl("[ (]", own$species) && !name_key(own$species) %in% name_key(standards$scientific)
  if (worded) known <- own$species
  capitalise(if (same || known == own$species) known else paste0(known, " (", own$species, ")"))
}

species_overview <- function(own, headlines) {
  fish <- own$exact
  key <- function(table) if (is.null(own$water)) "" else paste(table[[own$water]])
  apart <- own$keyed[!in_catch(own$keyed), ]
  table <- by_group(fish, own$water, function(rows) {
    total <- function(name) sum(fish$count[rows][!is.na(fish[[name]][rows])])
    aged <- total("age") + sum(apart$count * (key(apart) == key(fish[rows[1], ])))
    lengths <- if (total("length") > 0) range(fish$length[rows], na.rm = TRUE) else c(NA, NA)
    list(
      count = total("count"), measured = total("length"), weighed = total("weight"),
      aged = aged, min_length = as.double(lengths[1]), max_length = as.double(lengths[2]),
      psd = NA_real_, wr = NA_real_, mortality = NA_real_
    )
  })
  for (headline in Filter(NROW, headlines)) {
    name <- setdiff(names(headline), own$water)
    table[[name]] <- headline[[name]][match(key(table), key(headline))]
  }
  with_species(table, own$species)
}

with_species <- function(table, species) {
  table <- as.list(table)[setdiff(names(table), "species")]
  plain_table(c(list(species = rep(species, length(table[[1]]))), table))
}

# `heard` are the warnings of the catch rates.
gather_chapters <- function(chapters, heard, scope) {
  survey <- scope$survey
  each <- function(part_of) unlist(lapply(chapters, part_of), recursive = FALSE)
  sections <- each(function(chapter) {
    Map(function(section, topic) {
      c(section, list(species = chapter$species, name = chapter$name, topic = topic))
    }, chapter$sections, names(chapter$sections))
  })
  field <- function(name) unname(lapply(sections, `[[`, name))
  words <- function(name) as.character(unlist(field(name)))
  topics <- intersect(names(report_topics), words("topic"))
  tables <- c(
    list(overview = stack_rows(lapply(chapters, `[[`, "overview"))),
    lapply(setNames(nm = topics), function(topic) {
      own <- Map(with_species, field("table"), field("species"))[words("topic") == topic]
      with_gear_codes(stack_rows(own), attr(survey, "design"))
    }),
    Filter(length, list(effort = effort_table(scope))),
    list(
      left_out = problem_table(each(function(chapter) {
        Map(function(parts, topic) {
          c(list(species = chapter$species, topic = topic), parts)
        }, chapter$left_out, names(chapter$left_out))
      })),
      cautions = problem_table(c(
        if ("catch_rate" %in% topics) caution_rows(heard, NA_character_, "catch_rate"),
        caution_rows(hear(warn_of_waters(survey))$heard, NA_character_, "overview"),
        each(function(chapter) chapter$cautions)
      )),
      doubts = plain_table(list(doubt = reading_doubts(survey)))
    )
  )
  species <- vapply(chapters, `[[`, "", "species")
  names <- setNames(vapply(chapters, `[[`, "", "name"), species)
  plotted <- lengths(field("drawn")) > 0
  about_plots <- replace(field("about_plot"), !plotted, list(NULL))
  cautions <- field("cautions")
  general <- tables$cautions$problem[seq_len(length(heard) * ("catch_rate" %in% topics))]
  cautions[words("topic") == "catch_rate"] <- list(general)
  list(
    subtitle = report_subtitle(tables$overview, scope$year %||% survey[["year"]]),
    tables = tables, names = names,
    overview = show_overview(tables$overview, names), columns = show_columns(survey),
    sections = plain_table(list(
      species = words("species"), name = words("name"), topic = words("topic"),
      title = topic_titles(words("topic")), text = Map(c, field("text"), about_plots),
      table = field("shown"), cautions = cautions, plot = plotted
    )),
    drawn = field("drawn"), methods = method_paragraphs(topics, survey),
    fits = setNames(lapply(chapters, function(chapter) {
      Filter(length, lapply(chapter$sections, `[[`, "fit"))
    }), species)
  )
}

topic_titles <- function(topics) {
  vapply(report_topics[topics], `[[`, "", "title", USE.NAMES = FALSE)
}

# Stacks rows of problems, of which there may be none.
problem_table <- function(rows) {
  columns <- c("species", "topic", "problem", "advice")
  stack_rows(c(list(lapply(setNames(nm = columns), function(name) character())), rows))
}
