#' Write the standard report of a survey
#'
#' Works out the usual measures of each species in a survey. With `file`, it writes them as a
#' report that you can hand on, as one web page or a Word document.
#'
#' @section The written report:
#' The report covers one water in one year, and compares it with that water's earlier years. If the
#' survey has several waters, each gets a chapter. The first page says what was sampled, and gives
#' each main species' catch rate, PSD, condition and mortality beside those of earlier surveys.
#' Catch rate and PSD are for the species' main gear, while condition and mortality use the fish of
#' all gears. A measure is said to have risen or fallen only if the 95% intervals of the two
#' surveys do not overlap. If the same gear caught the species in five or more other waters, its
#' catch rate, PSD and condition are also ranked among those waters, as percentiles.
#'
#' A *main species* is one with at least 30 fish in that year, or at least 10 if it is the
#' commonest or you name it in `species`. Each has its own section, and the other species share a
#' table. Ages, growth and mortality are for that year, or else for the latest year with enough
#' aged fish, and the text says which. Year-class strength is shown if fish were aged in at least
#' three years. The report ends with any warnings about the data, the methods and the references.
#'
#' Text from your file is always shown as plain text. A web page needs the package htmltools, and
#' Word needs officer too.
#'
#' @section The tables:
#' Each species gets whichever of these topics its data support. A topic that cannot be
#' worked out is listed as left out, and never stops the rest.
#'
#' | Topic | Needs | Made by |
#' |---|---|---|
#' | `"catch_rate"` | A column that names the samples | [cpue()] |
#' | `"catch_by_size"` | The same, and size classes (stock, quality and so on) | [cpue()] |
#' | `"length_frequency"` | 10 measured fish | [length_frequency()] |
#' | `"size_structure"` | Size classes, and a stock-length fish | [size_structure()] |
#' | `"condition"` | Weights, and a standard weight | [relative_weight()] |
#' | `"weight"` | 10 weighed fish | [fit_weight()] |
#' | `"length_at_age"` | 10 aged fish. It has each age's share and weight too | [age_length_key()] |
#' | `"growth"` | 10 aged fish, of three ages | [fit_growth()] |
#' | `"mortality"` | 20 aged fish of age 1 or more | [fit_catch_curve()] |
#' | `"year_classes"` | 30 aged fish | [fit_year_classes()] |
#'
#' Each water has its own rows. Catch rates and length frequencies are given for each year. The
#' other topics are for the `year` that you give. If you give none, these tables pool all years,
#' whereas the written report uses the last. For results by year, see the topics `"size_trend"`,
#' `"condition_trend"`, `"growth_trend"` and `"mortality_trend"`. Gears are kept apart for catch
#' rate, length frequency and size structure. [survey_design] explains how samples, age-length keys
#' and unmeasured fish are treated. The page of each function above gives its method and
#' references.
#'
#' Warnings from these analyses do not appear as R warnings. They are printed with the result as
#' cautions, and appear in the written report beside the figures that they concern.
#'
#' @inheritParams size_structure
#' @inheritParams relative_weight
#' @param survey A result of [read_survey()] or [read_ltrm()], or a table with their columns
#'   and units.
#' @param file String: the file to write, ending in `.html` or `.docx`. It is replaced if it
#'   exists. By default none is written.
#' @param units String: `"metric"`, or `"imperial"` for inches and pounds in the report's text,
#'   plots and printed tables. The default is the option `riverpop.units`, or else metric.
#' @param title,author,agency Strings: the report's title, and who wrote it.
#' @param species Character: the species to report, as the survey names them. The default is
#'   all. Choose them here, and not by filtering the survey, so that catch rates still count
#'   the samples that caught none.
#' @param water Character: the waters to report, by default all. The other waters are still used
#'   for percentiles. You can instead give the name of the column that identifies the lake or
#'   reach, or `NA` to pool all waters.
#' @param year Number: the year to report, by default each water's last. Later years are left out.
#' @param gear Character: the gears to report, by name, code or the start of a name. The default is
#'   all. A species' main gear is the one with its heaviest catch, judged from lengths. You can
#'   instead give the name of the column that identifies the gear.
#' @param width Number: the width (mm) of the length classes from which fish were chosen for
#'   ageing. The default is 25 for a species that reaches 400 mm, and otherwise 10.
#' @param catch_rates A result of [cpue()], to report in place of the usual ones. Use it to
#'   choose the unit of effort, or to say which columns hold the sample, gear and effort.
#' @param appendix Chapters of your own, such as a comparison of regulations: a list with one
#'   element for each chapter, named by its heading. Each chapter is a list of paragraphs (plain
#'   text), tables and ggplots. The names of the tables and plots become their captions.
#' @param x,object A report.
#' @param what String: a topic. For `tidy()`, also `"overview"`, `"effort"`, `"left_out"`,
#'   `"cautions"` or `"doubts"` (the warnings from reading the file).
#' @return A report, invisibly if it was written to a file. `tidy(report, what)` gives a table
#'   of all species, always in mm and g. `autoplot(report, what, species)` gives one plot, by
#'   default of the first species that has it. The report is a list, whose elements include:
#'
#'   * `tables`: all those tables, by name. `left_out` and `cautions` have the `species`, the
#'     `topic`, the `problem` in plain words, and any `advice` on what to do in R.
#'   * `sections`: the report's text and formatted tables, for a layout of your own. It has a row
#'     for each `species` and `topic`, with the species' `name`, the `title`, the `text`, the
#'     `table` in the chosen units, the `cautions`, and whether there is a `plot`.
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
#' if (requireNamespace("htmltools", quietly = TRUE)) {
#'   survey_report(read_survey(file), tempfile(fileext = ".html"), title = "A simulated lake")
#' }
#' }
#' @export
survey_report <- function(survey, file = NULL, units = NULL, ..., title = "Fish survey report",
                          species = NULL, water = NULL, sizes = NULL, standard = NULL,
                          width = NULL, catch_rates = NULL, appendix = NULL, year = NULL,
                          gear = NULL, author = NULL, agency = NULL) {
  check_dots_empty(...)
  use_units(units)
  scope <- report_scope(survey, species, water, gear, year, sizes, standard)
  if (!is.null(file)) check_report_file(file)
  if (!is.null(width)) scope$width <- check_number(width, "positive")
  if (!is.null(catch_rates)) check_object(catch_rates, "cpue", "cpue()")
  report <- list(
    title = check_string(title), units = getOption("riverpop.units"),
    appendix = check_appendix(appendix)
  )
  byline <- list(
    author = if (!is.null(author)) check_string(author),
    agency = if (!is.null(agency)) check_string(agency)
  )
  rates <- hear(
    if (is.null(catch_rates)) report_rates(scope) else list(all = catch_rates),
    messages = "^Left out .* sample"
  )
  scope$rates <- rates$value
  scope$samples <- Find(is.data.frame, list(hear(sample_table(scope$survey))$value))
  scope <- narrow_scope(scope, NULL)
  chosen <- narrow_scope(scope, scope$waters)
  caught <- intersect(scope$species, in_year(chosen["fish"], scope$year)$fish$species)
  chapters <- lapply(cli::cli_progress_along(caught, "Working out the measures"), function(i) {
    species_chapter(species_data(caught[i], chosen))
  })
  report <- new_object(c(report, gather_chapters(chapters, rates$heard, chosen)), "report")
  if (is.null(file)) {
    return(report)
  }
  write_document(survey_document(report, scope, byline), file)
  tell("Wrote {.file {file}}.")
  invisible(report)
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

#' @export
print.riverpop_report <- function(x, ...) {
  check_format(x)
  say(x$title, ": ", x$subtitle)
  print(as.data.frame(x$overview, check.names = FALSE), row.names = FALSE)
  print_field("Topics", toString(intersect(names(report_topics), x$sections$topic)))
  for (line in left_out_lines(x)) print_field("Left out", line)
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
  if (!is.null(drawn$ages)) {
    return(
      canvas(drawn$ages, x = "age", y = "share") +
        ggplot2::geom_col(fill = palette[1]) +
        panels(drawn$ages, drawn$groups) +
        x_axis("Age (years)") +
        y_axis("Share of the catch (%)", labels = function(share) 100 * share)
    )
  }
  plot_estimates(drawn$table, drawn$columns, drawn$groups, drawn$label, 0.95, mark = drawn$mark)
}
