#' Read a fitted lake
#'
#' What a result of [fit_lake()] assumed and found, and how well it matches its survey.
#'
#' @param x,object A result of [fit_lake()].
#' @param what String. For `tidy()`, `"terms"` or `"check"`. For `autoplot()`, `"all"`, or one of
#'   `"lengths"`, `"ages"` and `"growth"`.
#' @param ... For `update()`, arguments of [fit_lake()] to change. Otherwise not used.
#' @param parm Character: the terms to give. By default, all.
#' @param level Number: the share of the draws that the range holds.
#' @inheritParams plot.riverpop
#' @return `tidy()` has each `term`, with its `estimate` (the median of the draws) and its 90% range
#'   from `conf.low` to `conf.high`. Its `source` is `"survey"`, `"user"` or `"default"`, and
#'   `basis` says how it was obtained. `coef()` gives those estimates, and `confint()` ranges at
#'   any `level`. `glance()` counts the fish `measured` and `aged` and the `draws`. It also says
#'   whether the lake is a `what_if` (one fitted without ages), and whether it `agrees` with the
#'   survey in every measure.
#'
#'   `tidy(x, "check")` gives the value of each `measure` in the `survey` and in the `model`. The
#'   model `agrees` if its value is between `low` and `high`, a range about the survey's value.
#'
#'   | Measure | Meaning | `low` to `high` |
#'   |---|---|---|
#'   | `z` | Total mortality, over the ages of the catch curve | Its 95% interval |
#'   | `psd`, `psd_preferred` | PSD and PSD-P | Its 95% interval, or 10 points if that is wider |
#'   | `length_at_age` | Mean length of the fish of those ages, mm | 5% either way |
#'
#'   In a what-if the survey has no `z`, so that row is `NA`.
#'
#'   `autoplot()` shows the survey as bars and points, and the model as lines. `update()` fits the
#'   lake again.
#' @examples
#' fish <- read_survey(system.file("extdata", "simulated_survey.csv", package = "riverpop"))
#' set.seed(1)
#' lake <- fit_lake(fish, regulation(min_length = 381), draws = 50)
#' tidy(lake, "check")
#' tidy(update(lake, exploitation = c(0.1, 0.2)))
#' @name lake_methods
NULL

#' @rdname lake_methods
#' @export
tidy.riverpop_lake <- function(x, what = "terms", ...) {
  check_dots_empty(...)
  check_format(x)
  if (check_choice(what, c("terms", "check")) == "terms") x$terms else x$check$table
}

#' @rdname lake_methods
#' @export
coef.riverpop_lake <- function(object, ...) {
  check_dots_empty(...)
  setNames(tidy(object)$estimate, object$terms$term)
}

#' @rdname lake_methods
#' @export
confint.riverpop_lake <- function(object, parm = NULL, level = 0.9, ...) {
  check_dots_empty(...)
  terms <- names(coef(object))
  parm <- check_choices(if (is.numeric(parm)) terms[parm] else parm %||% terms, terms, "parm")
  tails <- 0.5 + c(-0.5, 0.5) * check_number(level, "fraction")
  ends <- t(vapply(object$values[parm], draw_range, tails, tails))
  `colnames<-`(ends, paste(signif(100 * tails, 10), "%"))
}

#' @rdname lake_methods
#' @export
glance.riverpop_lake <- function(x, ...) {
  check_dots_empty(...)
  agrees <- if (!check_format(x)$what_if) all(x$check$table$agrees, na.rm = TRUE)
  plain_table(c(
    x$about[c("measured", "aged")],
    list(draws = nrow(x$values), what_if = x$what_if, agrees = agrees %||% NA)
  ))
}

#' @export
summary.riverpop_lake <- function(object, ...) {
  check_dots_empty(...)
  tidy(object)
}

#' @rdname lake_methods
#' @export
update.riverpop_lake <- function(object, ...) {
  changes <- rlang::list2(...)
  if (length(changes) > 0) check_choices(rlang::names2(changes), names(formals(fit_lake)), "...")
  arguments <- check_format(object)$arguments
  arguments[names(changes)] <- changes
  # By name, so that an error does not print the whole survey.
  eval(rlang::call2("fit_lake", !!!lapply(setNames(nm = names(arguments)), as.name)), arguments)
}

#' @export
print.riverpop_lake <- function(x, ...) {
  check_format(x)
  say(
    if (x$what_if) "A what-if for " else "A model of ", lake_name(x), ", from ", catch_words(x),
    if (length(x$about$years) > 0) paste(" in", year_words(x$about$years)), "."
  )
  say("Today: ", regulation_words(x$today$rules), ". ", scale_words(x))
  terms <- assumption_words(x)
  headings <- c(survey = "From the survey", user = "From you", default = "By default")
  for (source in intersect(names(headings), terms$source)) {
    say(headings[[source]], ", with 90% ranges:")
    own <- terms[terms$source == source, ]
    writeLines(paste0("  ", format(own$label, width = max(nchar(terms$label))), "  ", own$value))
  }
  for (i in which(x$terms$term %in% c("exploitation", "survival") & x$terms$basis != "")) {
    say(shown_label(lake_labels[[x$terms$term[i]]]), ": ", x$terms$basis[i], ".")
  }
  check <- check_words(x$check$table)
  if (nrow(check) > 0) {
    say("The model beside the survey:")
    writeLines(paste0(
      "  ", format(check$label, width = max(nchar(terms$label))), "  ", check$model, " against ",
      check$survey, ifelse(check$agrees, "", ": they disagree")
    ))
  }
  for (line in c(x$notes, doubt_words(x$doubts))) say(line)
  invisible(x)
}

doubt_words <- function(doubts) {
  vapply(doubts, function(doubt) paste("Caution.", doubt[["problem"]]), "")
}

# "walleye in Long Lake"
lake_name <- function(lake) {
  water <- lake$about$water
  paste0(lake$about$species %||% "these fish", if (length(water) > 0) paste(" in", listed(water)))
}

catch_words <- function(lake) {
  counts <- pretty_number(round(unlist(lake$about[c("measured", "aged")])), 10)
  paste(counts[1], "fish measured and", counts[2], "aged")
}

scale_words <- function(lake) {
  if (is.null(lake$values[["abundance"]])) {
    "Numbers and weights are for each 1,000 of today's recruits."
  } else {
    "Numbers and weights are for the whole lake."
  }
}

# Each term's `label`, its `value` with its range, its `source` and its `basis`.
assumption_words <- function(lake) {
  terms <- lake$terms
  labels <- lake_labels[terms$term]
  values <- vapply(seq_along(labels), function(i) {
    with_range(unlist(terms[i, c("estimate", "conf.low", "conf.high")]), labels[[i]])
  }, "")
  sizes <- lake$sizes$values[intersect(class_names[1:3], names(lake$sizes$values))]
  plain_table(list(
    label = unname(vapply(c(
      labels, paste0(capitalise(paste(names(sizes), collapse = ", ")), " (mm)"),
      "Spread of year classes (log scale)"
    ), shown_label, "")),
    value = c(
      values, toString(labelled_words(sizes, "(mm)")), pretty_number(lake$recruitment$sd, 2)
    ),
    source = c(terms$source, lake$sizes$source, lake$recruitment$source),
    basis = c(terms$basis, "", "how much they vary by chance, for the risk")
  ))
}

check_labels <- c(
  z = "Total mortality, Z (per year)", psd = "PSD (%)", psd_preferred = "PSD-P (%)",
  length_at_age = "Mean length at age (mm)"
)

check_words <- function(table) {
  table <- table[!is.na(table$agrees), ]
  labels <- unname(check_labels[table$measure])
  each <- function(words) vapply(seq_along(labels), words, "")
  plain_table(list(
    label = each(function(i) shown_label(labels[i])),
    survey = each(function(i) with_range(unlist(table[i, c("survey", "low", "high")]), labels[i])),
    model = each(function(i) labelled_words(table$model[i], labels[i])), agrees = table$agrees
  ))
}
