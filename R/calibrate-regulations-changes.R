# From each draw's measures to changes from today, and what their doubt is owed to.

regulation_labels <- c(
  yield = "Yield (kg per year)", harvested = "Fish kept (fish)",
  mean_weight = "Mean weight kept (g)", psd = "PSD in the lake (%)",
  n_preferred = "Preferred-length fish (fish)", spr = "Spawning potential ratio"
)

change_columns <- c("change", "change_low", "change_high")

# As a share of `today`. What is within the error of solving is no change.
change_from <- function(x, today) {
  change <- ifelse(x == today, 0, x / today - 1)
  replace(change, abs(change) < 1e-7, 0)
}

# `measures` have a value for each draw, or a row of them for each of `years`.
change_rows <- function(measures, today, years = NULL) {
  stack_rows(lapply(names(measures), function(name) {
    own <- matrix(measures[[name]], max(length(years), 1))
    change <- change_from(own, today[[name]])
    level <- apply(own, 1, draw_range)
    shift <- apply(change, 1, draw_range)
    c(
      list(measure = rep(name, nrow(own))), if (!is.null(years)) list(year = years),
      list(
        estimate = level[1, ], conf.low = level[2, ], conf.high = level[3, ], change = shift[1, ],
        change_low = shift[2, ], change_high = shift[3, ],
        better = rowMeans(change > 0 & !is.na(change))
      )
    )
  }))
}

# The columns of the draws that each unknown is made of.
lake_unknowns <- function(values) {
  single <- setdiff(names(assumption_kinds), "stocked_share")
  sexes <- c("", "males.")
  unknowns <- c(as.list(setNames(nm = single)), list(
    growth = outer(sexes, c("growth.linf", "growth.k", "recruit_length.mean"), paste0),
    weight = "weight.b"
  ))
  Filter(length, lapply(unknowns, intersect, varying_columns(values, names(values))))
}

unknown_rows <- function(run, today, lake) {
  terms <- lapply(lake_unknowns(run$values), function(columns) {
    ranks <- vapply(run$values[columns], rank, run$values$rate) / length(run$values$rate)
    if (length(columns) == 1) cbind(ranks, ranks^2, ranks^3) else ranks
  })
  stack_rows(lapply(names(run$point), function(name) {
    shares <- doubt_shares(change_from(run$point[[name]], today$point[[name]]), terms)
    list(
      measure = rep(name, length(shares)), unknown = as.character(names(shares)),
      share = unname(shares)
    )
  }))
}

# Takes the unknown that explains most of the variance in the ranks of `change`, then the one that
# explains most of the rest, and so on. Unknowns that the survey ties together so share their part
# rightly. Each pays for its columns, so that chance gives none a share.
doubt_shares <- function(change, terms) {
  known <- !is.na(change)
  y <- rank(change[known])
  if (length(unique(y)) < 2) {
    return(numeric())
  }
  left <- function(x) {
    line <- stats::.lm.fit(x, y)
    df <- length(y) - line$rank
    if (df < 10) Inf else sum(line$residuals^2) / df / stats::var(y)
  }
  x <- matrix(1, length(y))
  rest <- 1
  shares <- setNames(numeric(length(terms)), names(terms))
  while (length(terms) > 0) {
    tried <- vapply(terms, function(own) left(cbind(x, own[known, ])), 0)
    best <- names(which.min(tried))
    if (tried[[best]] >= rest) break
    shares[[best]] <- rest - tried[[best]]
    rest <- tried[[best]]
    x <- cbind(x, terms[[best]][known, ])
    terms[[best]] <- NULL
  }
  c(sort(shares, TRUE), "several together" = rest)
}

# What would measure each unknown.
unknown_words <- list(
  exploitation = c("exploitation", "a tagging study"),
  survival = c("natural survival", "a tagging study, to tell fishing from other deaths"),
  growth = c("growth", "ageing more fish"), weight = c("weight at length", "weighing more fish"),
  maturity = c("the length at maturity", "staging females in spring"),
  steepness = c("how recruitment depends on spawners", "many years of surveys"),
  gain = c("how much crowding slows growth", "growth in years or waters of different density"),
  release_mortality = c("how many released fish die", "holding released fish in pens"),
  per_trip = c("the catch on a trip", "a creel survey"),
  dispersion = c("how unevenly anglers share the catch", "a creel survey"),
  abundance = c("the size of the stock", "a mark-recapture estimate"),
  stocked_survival = c("how many stocked fish survive", "marking the stocked fish")
)

# Each option's shares of the doubt in its change of yield, for the unknowns that can be measured.
yield_unknowns <- function(x) {
  table <- attr(x, "unknowns")
  table[table$measure == "yield" & table$unknown %in% names(unknown_words), ]
}

# The unknown with most of the doubt in the changes of yield, over all options.
next_to_measure <- function(x) {
  table <- yield_unknowns(x)
  if (!any(table$share > 0)) {
    return(NULL)
  }
  options <- length(unique(table$regulation))
  shares <- tapply(table$share, table$unknown, sum) / options
  words <- unknown_words[[names(which.max(shares))]]
  paste0(
    "The unknown most worth measuring is ", words[1], ", by ", words[2], ". It accounts for ",
    percent(max(shares)), " of the uncertainty in yield",
    if (options > 1) ", on average over the options", "."
  )
}

# As in "+12% (-3% to +30%)".
change_words <- function(table, unit = "%") {
  signed <- function(x) {
    shown <- round(100 * x)
    text <- paste0(ifelse(shown > 0, "+", ""), pretty_number(shown + 0, 10), unit)
    replace(text, which(shown > 1000), paste0("over +1,000", unit))
  }
  text <- lapply(as.list(table)[change_columns], signed)
  ends <- ifelse(text[[2]] == text[[3]], "", paste0(" (", text[[2]], " to ", text[[3]], ")"))
  replace(paste0(text[[1]], ends), is.na(table$change), "no fish")
}

# A table that has been cut or added to is only a table.
is_whole_comparison <- function(x) {
  options <- attr(x, "options")
  measures <- names(options$today$point)
  ncol(x) == 9 && nrow(x) > 0 && identical(x[["measure"]], rep(measures, length(options)))
}

#' @rdname compare_regulations
#' @export
tidy.riverpop_regulations <- function(x, what = "changes", ...) {
  check_dots_empty(...)
  check_format(x)
  if (check_choice(what, c("changes", "years", "risk", "unknowns")) == "changes") {
    return(plain_table(x))
  }
  table <- attr(x, what) %||% fail("{.arg x} has lost its {what}: use the whole comparison.")
  if (is.null(x[["regulation"]])) table else table[table$regulation %in% x$regulation, ]
}

#' @export
print.riverpop_regulations <- function(x, ...) {
  if (!is_whole_comparison(check_format(x))) {
    return(NextMethod())
  }
  lake <- attr(x, "lake")
  risk <- attr(x, "risk")
  say(
    if (lake$what_if) "A what-if: changes" else "Changes", " from today in the long run, with 90%",
    " ranges. ", scale_words(lake)
  )
  labels <- format(c(
    vapply(regulation_labels[unique(x$measure)], shown_label, ""),
    paste("Risk of halving in", count_of(risk$years[1], "year"))
  ))
  for (name in risk$regulation) {
    own <- x[x$regulation == name, ]
    rules <- attr(x, "options")[[name]]$rules
    words <- if (!is.null(rules)) regulation_words(rules)
    say(capitalise(name), sprintf(": %s", words[capitalise(words) != name]))
    values <- if (name == "today") level_words(own) else change_words(own)
    values <- c(values, percent(risk$risk[risk$regulation == name]))
    writeLines(paste0("  ", labels, "  ", values))
  }
  lapply(c(next_to_measure(x), doubt_words(union(lake$doubts, attr(x, "doubts")))), say)
  invisible(x)
}

level_words <- function(table) {
  vapply(seq_len(nrow(table)), function(i) {
    values <- unlist(as.list(table[i, ])[c("estimate", "conf.low", "conf.high")])
    if (anyNA(values)) "no fish" else with_range(values, regulation_labels[[table$measure[i]]])
  }, "")
}
