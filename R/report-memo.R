#' Write a memo on the options for a regulation
#'
#' Writes two or three pages for a commission or a manager: the question, the options in words, what
#' each is likely to do, how well the model matches the survey, and every assumption.
#'
#' The memo calls a change likely only if its whole 90% range lies on one side of today. It says
#' where the ranges cannot tell options apart. It recommends none, since that depends on what
#' anglers and managers value.
#'
#' @param comparison A result of [compare_regulations()].
#' @param file String: the path to write, ending in `.html` or `.docx`. HTML needs the packages
#'   htmltools and base64enc, and Word needs officer.
#' @param ... Not used. The arguments after it must be named in full.
#' @param title,author,agency Strings for the top of the memo.
#' @param units String: `"metric"`, or `"imperial"` for inches and pounds. The default is the option
#'   `riverpop.units`, or else metric.
#' @return The path of the file, invisibly.
#' @examplesIf rlang::is_installed(c("htmltools", "base64enc"))
#' fish <- read_survey(system.file("extdata", "simulated_survey.csv", package = "riverpop"))
#' set.seed(1)
#' lake <- fit_lake(fish, regulation(min_length = 381), draws = 50)
#' options <- compare_regulations(lake, list("18 inches" = regulation(457)), replicates = 200)
#' regulation_report(options, tempfile(fileext = ".html"), units = "imperial")
#' @export
regulation_report <- function(comparison, file, ..., title = NULL, author = NULL, agency = NULL,
                              units = NULL) {
  check_dots_empty(...)
  check_object(comparison, "regulations", "compare_regulations()")
  if (!is_whole_comparison(comparison)) {
    fail(
      "{.arg comparison} must be whole, as it came from {.fn compare_regulations}.",
      i = "To leave out an option, compare the others again."
    )
  }
  check_report_file(file)
  use_units(units)
  if (!is.null(title)) check_string(title)
  if (!is.null(author)) check_string(author)
  if (!is.null(agency)) check_string(agency)
  lake <- attr(comparison, "lake")
  write_document(list(
    title = title %||% paste("Options for", lake_name(lake)), author = author,
    under = toString(c(author, agency, format(Sys.Date()))),
    blocks = c(
      question_blocks(comparison, lake), outcome_blocks(comparison, lake),
      match_blocks(comparison, lake), assumption_blocks(comparison, lake)
    )
  ), file)
  invisible(file)
}

question_blocks <- function(x, lake) {
  others <- length(attr(x, "options")) - 1
  about <- lake$about
  c(
    heading_block("The question"),
    text_blocks(paste0(
      "Should the regulation for ", lake_name(lake), " change? Today there ",
      if (length(lake$today$rules) == 0) "are " else "is ", regulation_words(lake$today$rules),
      ". This memo sets ", if (others == 1) "one option" else paste(others, "options"),
      " against that, with a model ", if (lake$what_if) "of assumed fish, beside" else "fitted to",
      " the survey", if (length(about$years) > 0) paste(" of", year_words(about$years)), " (",
      catch_words(lake), "). It recommends none: that depends on which results matter most to you."
    )),
    text_blocks(untested_words()), doubt_blocks(intersect(lake$doubts, attr(x, "doubts")))
  )
}

untested_words <- function() {
  paste0(
    "The method (R package riverpop ", utils::packageVersion("riverpop"), ") has been tested on ",
    "simulated lakes. None of its predictions has yet been confirmed on a real one."
  )
}

doubt_blocks <- function(doubts) text_blocks(vapply(doubts, `[[`, "", "problem"), "caution")

memo_measures <- c(
  yield = "yield", harvested = "the number of fish kept", mean_weight = "the size of fish kept",
  n_preferred = "the number of large fish", spr = "spawning potential"
)

outcome_blocks <- function(x, lake) {
  options <- attr(x, "options")
  drawn <- intersect(c("yield", "harvested", "n_preferred"), x$measure)
  c(
    heading_block("What each option is likely to do"),
    option_blocks(x), doubt_blocks(setdiff(attr(x, "doubts"), lake$doubts)),
    table_block(outcome_table(x), paste0(
      "Changes from today once the lake has settled (%), with 90% ranges. The risk is that the ",
      "stock falls to half of today's within ", count_of(attr(x, "risk")$years[1], "year"), "."
    )),
    if (any(is.finite(x$change[x$regulation != "today" & x$measure %in% drawn]))) {
      figure_block(
        function() autoplot(x, measures = drawn) + ggplot2::labs(caption = NULL),
        "A line that crosses zero could be a gain or a loss. Large fish are of preferred length."
      )
    },
    tie_blocks(options), text_blocks(next_to_measure(x), lead = "What to measure next.")
  )
}

option_blocks <- function(x) {
  names <- names(attr(x, "options"))
  texts <- c(today_text(x, attr(x, "lake")), vapply(names[-1], option_text, "", x = x))
  text_blocks(texts, lead = paste0(capitalise(names), "."))
}

today_text <- function(x, lake) {
  today <- x[x$regulation == "today", ]
  level <- setNames(level_words(today), today$measure)
  large <- lake$sizes$values["preferred"]
  paste0(
    "Anglers keep about ", level[["harvested"]], " fish a year. Their weight, the yield, is ",
    level[["yield"]], " ", gsub("[()]", "", in_shown_units("(kg)")$label), ". ",
    if (!is.na(large)) {
      paste0(
        "The lake holds ", level[["n_preferred"]], " large fish, of ", with_unit(large, "mm"),
        " or more. "
      )
    },
    scale_words(lake), " Figures in brackets are 90% ranges."
  )
}

option_text <- function(name, x) {
  own <- x[x$regulation == name & x$measure %in% names(memo_measures) & !is.na(x$change), ]
  words <- function(rows, ...) listed(memo_measures[own$measure[rows]], ...)
  up <- own$change_low > 0
  down <- own$change_high < 0
  none <- own$change_low == 0 & own$change_high == 0
  no_fall <- own$change_low == 0 & !none
  no_rise <- own$change_high == 0 & !none
  unsure <- own$change_low < 0 & own$change_high > 0
  first <- attr(x, "years")
  first <- first[first$regulation == name & first$measure == "yield" & first$year == 0, ]
  sentences <- c(
    capitalise(option_words(attr(x, "options")[[name]])),
    if (any(up)) paste("It is likely to raise", words(up)),
    if (any(down)) paste("It is likely to lower", words(down)),
    if (any(no_fall)) paste0("It may raise ", words(no_fall), ", or make no difference"),
    if (any(no_rise)) paste0("It may lower ", words(no_rise), ", or make no difference"),
    if (any(unsure)) paste("The ranges cannot say if it raises or lowers", words(unsure, "or")),
    if (all(none)) "It would change nothing",
    if (first$change_high < 0) paste("In the first year, yield changes by", change_words(first))
  )
  paste0(sentences, ".", collapse = " ")
}

# A regulation in words, or what a function changed in the model.
option_words <- function(option) {
  if (is.null(option$changed)) {
    return(regulation_words(option$rules))
  }
  values <- option$changed$values
  words <- vapply(names(values), function(name) {
    shown <- in_shown_units(squeezed(parameter_label(name, option$changed$model)))
    paste(tolower(shown$label), "of", pretty_number(values[[name]] * shown$factor, 3))
  }, "")
  dropped <- option$changed$dropped
  words <- c(words, if (length(dropped) > 0) paste("no", listed(dropped, "or")))
  if (length(words) == 0) "today's model" else paste("today's model, with", listed(words))
}

# Each draw meets both options, so it is the range of their difference that tells them apart.
tie_blocks <- function(options) {
  measures <- intersect(c("yield", "n_preferred"), names(options$today$point))
  pairs <- utils::combn(names(options), 2, simplify = FALSE)
  ties <- vapply(pairs, function(pair) {
    tied <- Filter(function(measure) {
      points <- lapply(options[pair], function(option) option$point[[measure]])
      ends <- draw_range(change_from(points[[1]], points[[2]]))[-1]
      ends[1] <= 0 && ends[2] >= 0
    }, measures)
    listed(memo_measures[tied])
  }, "")
  labels <- vapply(pairs, function(pair) {
    listed(ifelse(pair == "today", "today", paste0("\"", pair, "\"")))
  }, "")
  kinds <- setdiff(ties[order(-nchar(ties))], "")
  lines <- vapply(kinds, function(kind) {
    paste0("In ", kind, ": ", paste(labels[ties == kind], collapse = "; "), ".")
  }, "")
  if (length(lines) > 0) {
    text <- "The ranges cannot tell these apart, so give no ground to prefer either."
    c(text_blocks(text, lead = "Too close to call."), text_blocks(lines, "list"))
  }
}

outcome_table <- function(x) {
  risk <- attr(x, "risk")
  titles <- c(
    yield = "Yield", harvested = "Fish kept", mean_weight = "Size kept", n_preferred = "Large fish"
  )
  titles <- titles[names(titles) %in% x$measure]
  columns <- lapply(setNames(names(titles), titles), function(measure) {
    c("", change_words(x[x$measure == measure, ], "")[-1])
  })
  columns$Risk <- percent(risk$risk)
  plain_table(c(list(Option = capitalise(risk$regulation)), columns))
}

match_table <- function(lake) {
  check <- check_words(lake$check$table)
  plain_table(list(
    Measure = check$label, Survey = check$survey, Model = check$model,
    Agree = ifelse(check$agrees, "Yes", "No")
  ))
}

match_blocks <- function(x, lake) {
  c(
    heading_block("How well the model matches the survey"),
    doubt_blocks(setdiff(lake$doubts, attr(x, "doubts"))),
    table_block(
      match_table(lake),
      "The model agrees if it is in the survey's range. PSD is the percentage of stock-length fish
       that reach quality length, and PSD-P preferred length."
    ),
    figure_block(
      function() autoplot(lake) + ggplot2::labs(caption = NULL),
      paste(
        "The survey (bars and points) and the model (lines), as caught by a gear that is fitted to",
        "the same survey. Any pale bars are fish too young for the model."
      )
    )
  )
}

assumption_blocks <- function(x, lake) {
  terms <- assumption_words(lake)
  groups <- c(survey = "From the survey", user = "Given by the author", default = "Defaults")
  terms <- terms[order(match(terms$source, names(groups))), ]
  rules <- lapply(attr(x, "options"), `[[`, "rules")
  stocking <- Filter(function(own) !is.null(own[["stocked"]]), rules)
  survivals <- Filter(length, lapply(rules[-1], `[[`, "stocked_survival"))
  c(
    heading_block("Assumptions"),
    table_block(
      setNames(terms[c("label", "value", "basis")], c("Quantity", "Value (90% range)", "Basis")),
      paste0("What the model rests on, over ", count_of(nrow(lake$values), "draw"), "."),
      unname(groups[terms$source])
    ),
    text_blocks(c(
      "Anglers fish as hard as today under every option, obey it, and catch all sizes alike.",
      "Recruitment has no trend, and today's rules have held for as long as these fish have lived.",
      if (!is.null(lake$values[["males.growth.linf"]])) {
        "Half of the recruits are males, which differ from the females only in growth."
      },
      if (length(stocking) > 0) "Stocked fish add to the wild recruits, and do not displace them.",
      sprintf(
        "Under \"%s\", %s of the stocked fish reach age 1.", names(survivals),
        vapply(survivals, range_words, "")
      ),
      lake$notes
    ), "list")
  )
}
