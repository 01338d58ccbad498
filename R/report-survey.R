#' Write the standard report of a survey
#'
#' Works out the usual measures of each species in a survey, and sets them out as a report
#' that you can hand on: tables, plots, the methods in words, what was left out and why, and
#' any doubts about the file. With `file`, it is written as one HTML page or a Word document.
#'
#' Each species gets whichever of these topics its data support. A topic that cannot be
#' worked out is listed as left out, and never stops the rest.
#'
#' | Topic | Needs | Made by |
#' |---|---|---|
#' | `"catch_rate"` | A column that names the samples | [cpue()] |
#' | `"length_frequency"` | 10 measured fish | [length_frequency()] |
#' | `"size_structure"` | Length classes, and a stock-length fish | [size_structure()] |
#' | `"condition"` | Weights, and a standard weight | [relative_weight()] |
#' | `"weight"` | 10 weighed fish | [fit_weight()] |
#' | `"length_at_age"` | 10 aged fish | [age_length_key()] |
#' | `"growth"` | 10 aged fish, of three ages | [fit_growth()] |
#' | `"mortality"` | 20 aged fish of age 1 or more | [fit_catch_curve()] |
#' | `"year_classes"` | 30 aged fish | [fit_year_classes()] |
#'
#' Waters are kept apart. Where there are several years, these topics pool them, except for
#' catch rate and length frequency. `"size_trend"`, `"condition_trend"`, `"growth_trend"` and
#' `"mortality_trend"` then give each year. Gears are kept apart for catch rate, length
#' frequency and size structure. Samples, keys and fish that were only counted are treated as
#' [the survey's design][survey_design] says.
#'
#' Warnings from these steps are not raised. They are printed with the result, and stand in
#' the report beside the figures that they concern. Text from your file is always shown as
#' plain text. Writing a file needs the package rmarkdown, and pandoc, which comes with RStudio.
#'
#' @inheritParams size_structure
#' @inheritParams relative_weight
#' @param survey A result of [read_survey()] or [read_ltrm()], or a table with their columns
#'   and units.
#' @param file String: the file to write, ending in `.html` or `.docx`. It is replaced if it
#'   exists. By default none is written.
#' @param units String: `"metric"`, or `"imperial"` for inches and pounds in the report's text,
#'   plots and printed tables. The default is the option `riverpop.units`, or else metric.
#' @param title String: the report's title.
#' @param species Character: the species to report, as the survey names them. The default is
#'   all. Choose them here, and not by filtering the survey, so that catch rates still count
#'   the samples that caught none.
#' @param water String: the column that names the lake or reach, or `NA` to pool them all. The
#'   default is the survey's own.
#' @param width Number: the width (mm) of the length classes from which fish were chosen for
#'   ageing. The default is 25 for a species that reaches 400 mm, and otherwise 10.
#' @param catch_rates A result of [cpue()], to report in place of the usual ones. Use it to
#'   choose the unit of effort, or to say which columns hold the sample, gear and effort.
#' @param appendix Chapters of your own, such as a comparison of regulations: a list, named by
#'   heading. Each is a list of paragraphs of plain text, tables and ggplots.
#' @param x,object A report.
#' @param what String: a topic. For `tidy()`, also `"overview"`, `"left_out"`, `"cautions"` or
#'   `"doubts"`.
#' @return A report, invisibly if it was written to a file. `tidy(report, what)` gives a table
#'   of all species, always in mm and g. `autoplot(report, what, species)` gives one plot, by
#'   default of the first species that has it. The report is a list of:
#'
#'   * `tables`: all those tables, by name. `left_out` and `cautions` have the `species`, the
#'     `topic`, the `problem` in plain words, and any `advice` on what to do in R.
#'   * `sections`: the report as it is written, for a layout of your own. It has a row for each
#'     `species` and `topic`, with the species' `name`, the `title`, the `text`, the `table` in
#'     the chosen units, the `cautions`, and whether there is a `plot`.
#'   * `fits`: for each species, its `weight`, `growth` and `mortality` fits, and that of its
#'     `year_classes`, where there are any.
#'   * `methods`: a paragraph for each topic.
#' @examples
#' file <- system.file("extdata", "simulated_survey.csv", package = "riverpop")
#' report <- survey_report(read_survey(file), units = "imperial")
#' report
#' tidy(report, "size_structure")
#' autoplot(report, "condition")
#'
#' \donttest{
#' if (requireNamespace("rmarkdown", quietly = TRUE) && rmarkdown::pandoc_available("2.0")) {
#'   survey_report(read_survey(file), tempfile(fileext = ".html"), title = "A simulated lake")
#' }
#' }
#' @export
survey_report <- function(survey, file = NULL, units = NULL, ..., title = "Fish survey report",
                          species = NULL, water = NULL, sizes = NULL, standard = NULL,
                          width = NULL, catch_rates = NULL, appendix = NULL) {
  check_dots_empty(...)
  use_units(units)
  attr(survey, "design") <- design <- survey_design(check_table(survey), water = water)
  fish <- report_records(survey)
  if (!is.null(file)) check_report_file(file)
  if (!is.null(width)) check_number(width, "positive")
  if (!is.null(catch_rates)) check_object(catch_rates, "cpue", "cpue()")
  report <- list(
    title = check_string(title), units = getOption("riverpop.units"),
    appendix = check_appendix(appendix)
  )
  present <- names(sort(-tapply(fish$count, addNA(fish$species, ifany = TRUE), sum)))
  classes <- match_standards(present, sizes, "sizes", "sizes")
  weights <- match_standards(present, standard, "weight", "standard")
  water <- if (is.null(water)) varying_columns(fish, design$water) else design$water
  if (anyNA(fish[water])) fish[[water]] <- label_text(fish[[water]])
  rates <- hear(
    if (is.null(catch_rates)) {
      report_rates(survey, water, setNames(classes, present))
    } else {
      list(all = catch_rates)
    },
    messages = "^Left out .* sample"
  )
  chosen <- chosen_species(species, present)
  chapters <- lapply(cli::cli_progress_along(chosen, "Working out the measures"), function(i) {
    at <- chosen[i]
    species_chapter(species_data(
      fish[fish$species %in% present[at], ], water, width, rates$value, classes[[at]], weights[[at]]
    ))
  })
  report <- new_object(c(report, gather_chapters(chapters, rates, survey)), "report")
  if (is.null(file)) {
    return(report)
  }
  write_report(report, file)
  tell("Wrote {.file {file}}.")
  invisible(report)
}

# The survey, with every column that the topics read.
report_records <- function(survey) {
  fish <- plain_survey(survey)
  if (!any(c("length", "weight", "age", "count") %in% names(fish))) check_table(survey, "length")
  for (name in c("length", "weight", "age")) {
    values <- fish[[name]]
    fish[[name]] <- if (all(is.na(values))) {
      NA_real_
    } else {
      check_numbers(values, "nonnegative", paste0("survey$", name), "row", missing_ok = TRUE)
    }
  }
  fish$length[middle_lengths(fish) %in% 0] <- NA
  fish$weight[fish$weight %in% 0] <- NA
  fish$count <- fish_counts(fish)
  fish$species <- row_species(fish)
  if (sum(fish$count) == 0) fail("{.arg survey} has no fish: every {.field count} is 0.")
  fish[fish$count > 0, ]
}

chosen_species <- function(species, present) {
  if (is.null(species)) {
    return(seq_along(present))
  }
  at <- match(tolower(check_strings(species)), tolower(present))
  if (anyNA(at)) check_choices(species[is.na(at)], as.character(present), "species")
  unique(at)
}

warn_of_waters <- function(survey) {
  like <- water_like_columns(survey, attr(survey, "design"))
  if (length(like) > 0) {
    caution(
      "The figures pool every value of {.field {like}}, which may name different waters.",
      i = "To keep them apart, give {.code water = {deparse1(like[1])}}, and otherwise
           {.code water = NA}."
    )
  }
}

# The catch rates of `all` fish, and of those of `stock` length.
report_rates <- function(survey, water, classes) {
  if (is.null(survey[["count"]])) survey$count <- 1
  if (all(is.na(survey[["length"]]))) survey$length <- NA_real_
  if (length(attr(survey, "design")$sample) == 0) {
    leave_out(
      "No column of the survey plainly names its samples (nets, hauls or runs).",
      advice = "If one does, read the file with {.code columns = c(sample = )}."
    )
  }
  years <- if (!all(is.na(survey[["year"]]))) "year"
  by <- c(water, years, varying_columns(survey, "site_type"))
  all <- rlang::inject(cpue(survey, by = !!by)) # so that its cures print as whole calls
  own <- match(row_species(survey), names(classes))
  starts <- function(inches) {
    vapply(classes, function(one) c(class_starts(one, inches), stock = NA_real_)[["stock"]], 0)[own]
  }
  stock <- ifelse(in_inches(survey), starts(TRUE), starts(FALSE))
  stock[is_other_length(survey, vapply(classes, needed_length, "")[own])] <- NA
  # One call serves every species, with lengths as multiples of each one's stock length.
  survey$length <- (middle_lengths(survey) + 1e-9) / stock
  list(all = all, stock = hear(cpue(survey, by, lengths = c(1, Inf)))$value)
}

#' @export
print.riverpop_report <- function(x, ...) {
  check_format(x)
  say(x$title, ": ", x$subtitle)
  print(as.data.frame(x$overview, check.names = FALSE), row.names = FALSE)
  print_field("Topics", toString(intersect(names(report_topics), x$sections$topic)))
  for (line in left_out_lines(x, advise = TRUE)) print_field("Left out", line)
  cautions <- x$tables$cautions
  for (row in seq_len(nrow(cautions))) {
    about <- toString(stats::na.omit(c(cautions$species[row], cautions$topic[row])))
    print_field("Caution", about, ": ", cautions$problem[row], " ", cautions$advice[row])
  }
  if ("catch_rate" %in% cautions$topic) {
    print_field("", "survey_report() takes any result of cpue() as `catch_rates`.")
  }
  for (doubt in x$tables$doubts$doubt) print_field("The file", doubt)
  invisible(x)
}

#' @rdname survey_report
#' @export
tidy.riverpop_report <- function(x, what = "overview", ...) {
  check_dots_empty(...)
  check_format(x)$tables[[check_topic(x, what, names(x$tables))]]
}

#' @rdname survey_report
#' @export
autoplot.riverpop_report <- function(object, what = NULL, species = NULL, units = object$units,
                                     ...) {
  check_dots_empty(...)
  sections <- check_format(object)$sections
  use_units(units)
  rows <- which(sections$plot)
  if (!is.null(species)) {
    present <- unique(object$tables$overview$species)
    wanted <- present[chosen_species(check_string(species), present)]
    rows <- rows[sections$species[rows] %in% wanted]
  }
  if (length(rows) == 0) fail("The report has no plots{if (!is.null(species)) ' of that species'}.")
  what <- check_topic(object, what %||% sections$topic[rows[1]], sections$topic[rows], species)
  draw_section(object$drawn[[rows[match(what, sections$topic[rows])]]])
}

check_topic <- function(report, what, present, species = NULL) {
  left <- report$tables$left_out
  left <- left[is.null(species) | tolower(left$species) %in% tolower(species), ]
  if (!check_string(what) %in% present && what %in% left$topic) {
    reason <- paste(left$problem, left$advice)[match(what, left$topic)]
    fail("{.val {what}} was left out of the report.", i = literal(reason))
  }
  check_choice(what, unique(present))
}

# Plots are made when they are asked for, as they take far longer than the tables.
draw_section <- function(drawn) {
  if (is_a(drawn, "lengths")) {
    # As numbers of fish, so that a year with three does not pass for a distribution.
    groups <- panels(drawn, length_groups(drawn), scales = "free_y")
    return(histogram(drawn, "count", palette[1]) + groups)
  }
  if (inherits(drawn, "riverpop")) {
    return(autoplot(drawn))
  }
  plot_estimates(drawn$table, drawn$columns, drawn$groups, drawn$label, 0.95, mark = drawn$mark)
}
