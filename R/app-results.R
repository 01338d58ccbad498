# The comparison of regulations in words, tables and a plot, for the page and the report alike.

compared_measures <- c(
  harvested = "Harvest (fish per year)", yield = "Yield (kg per year)",
  abundance = "Fish of age 1 or more", psd = "PSD", n_preferred = "Fish of preferred length",
  spr = "SPR (%)", risk = "Risk (%)"
)

measure_titles <- function(names) {
  vapply(compared_measures[names], function(label) in_shown_units(label)$label, "")
}

# A row for each regulation. Risk is NA until it has been worked out.
comparison_numbers <- function(work) {
  table <- work$values$comparison
  risk <- work$values$risk
  table$risk <- as.double(risk$risk)[match(table$regulation, risk$regulation)]
  table[names(compared_measures)]
}

show_rules <- function(work) {
  plain_table(list(
    Regulation = unname(regulation_names[names(work$rules)]),
    Rules = capitalise(vapply(work$rules, rule_words, "", USE.NAMES = FALSE))
  ))
}

show_comparison <- function(work) {
  numbers <- comparison_numbers(work)
  numbers$yield <- numbers$yield * in_shown_units(compared_measures[["yield"]])$factor
  numbers[c("spr", "risk")] <- 100 * numbers[c("spr", "risk")]
  text <- do.call(rbind, lapply(numbers, function(x) {
    decimals(x, as.integer(max(x, 0, na.rm = TRUE) < 100))
  }))
  text["risk", ] <- whole(numbers$risk)
  rules <- show_rules(work)$Rules
  columns <- lapply(seq_along(rules), function(i) unname(c(rules[i], text[, i])))
  plain_table(c(
    list(Measure = c("Regulation", unname(measure_titles(names(numbers))))),
    setNames(columns, regulation_names[names(work$rules)])
  ))
}

comparison_key <- function(set) {
  paste0(
    "Numbers are for a water with ", pretty_number(set$unfished), " wild age-1 fish a year when ",
    "unfished, and the same fishing effort throughout. PSD is the percentage of stock-length fish ",
    "that reach quality length. SPR is a fish's lifetime eggs against those with no fishing, at ",
    "today's growth; under 30% is often taken as too low.",
    if (!is.null(set$low_share)) {
      paste0(
        " Risk is the chance of falling to ", field_words(set$low_share, "%"), " of today's fish ",
        "within ", risk_years, " years, from ", risk_replicates, " runs."
      )
    }
  )
}

# Which of each pair is ahead. Those within a thousandth, as under one quota, are level.
pair_order <- function(x) {
  gaps <- outer(x, x, "-")
  gaps[is.na(gaps) | abs(gaps) <= 1e-3 * outer(abs(x), abs(x), pmax)] <- 0
  sign(gaps)
}

order_words <- function(x, names) {
  ahead <- rowSums(pair_order(x) < 0)
  paste(vapply(split(names, ahead), paste, "", collapse = " = "), collapse = " > ")
}

# Whether the order of the regulations on one `measure` is reversed in any of the `cases`, and
# which assumptions reverse it when they alone are changed.
rank_measure <- function(measure, comparison, cases) {
  orders <- lapply(cases, function(case) pair_order(case[[measure]]))
  usual <- pair_order(comparison[[measure]])
  changed <- vapply(orders, function(order) any(order != usual & order != 0), NA)
  first <- rowSums(usual < 0) == 0
  overtaken <- vapply(orders, function(order) any(order[first, ] < 0), NA)
  holds <- function(not) if (any(not)) paste("In", sum(!not), "of", length(not)) else "Always"
  values <- do.call(rbind, lapply(cases, function(case) unlist(case[1, names(assumptions)])))
  pairs <- expand.grid(one = which(changed), other = which(!changed))
  differ <- values[pairs$one, , drop = FALSE] != values[pairs$other, , drop = FALSE]
  turning <- colSums(differ[rowSums(differ) == 1, , drop = FALSE]) > 0
  list(
    Measure = sub(" [(].*", "", compared_measures[[measure]]),
    "Order, highest first" = order_words(comparison[[measure]], comparison$regulation),
    "First place holds" = holds(overtaken), "Whole order holds" = holds(changed),
    "Depends on" = tolower(toString(vapply(assumptions[turning], `[[`, "", "label")))
  )
}

show_ranking <- function(work) {
  if (is.null(work$ends)) {
    return(list(text = "This needs two regulations that work, and a range for each assumption."))
  }
  ranges <- work$values$ranges
  cases <- if (!is.null(ranges)) split(ranges, ranges[names(assumptions)], drop = TRUE)
  said <- function(kind) {
    notes <- Filter(function(note) note$place == "ranges" && note$kind == kind, work$notes)
    setdiff(vapply(notes, `[[`, "", "text"), vapply(elsewhere, `[[`, "", "text"))
  }
  elsewhere <- Filter(function(note) note$place != "ranges", work$notes)
  failed <- nrow(work$ends) - length(cases)
  list(
    text = paste(
      "The comparison was repeated at", count_of(length(cases), "combination"),
      "of the low and high ends of the assumptions. Risk was not."
    ),
    table = if (length(cases) > 0) {
      measures <- setdiff(names(compared_measures), "risk")
      stack_rows(lapply(measures, rank_measure, work$values$comparison, cases))
    },
    cautions = c(
      if (failed > 0) paste(c(failed, "more gave no answer.", said("error")), collapse = " "),
      sprintf("At some of those ends: %s", utils::head(said("warning"), 1))
    )
  )
}

# Every setting that the comparison rests on, but for the regulations themselves.
show_settings <- function(set) {
  fields <- c(assumptions, growth_fields, weight_fields, stock_fields, angler_fields, risk_fields)
  stack_rows(lapply(intersect(names(fields), names(set)), function(name) {
    words <- function(values) field_words(values, fields[[name]]$unit)
    ends <- if (name %in% names(assumptions)) words(range(unlist(set[with_ends(name)])))
    list(
      Setting = paste0(fields[[name]]$label, if (!is.null(ends)) " (assumed)"),
      Value = words(set[[name]]), Range = paste(ends, collapse = " to ")
    )
  }))
}

plot_sizes <- function(sizes) {
  sizes$length <- (sizes$lower + sizes$upper) / 2
  seen <- range(sizes$length[sizes$count >= max(sizes$count) / 1000])
  sizes <- sizes[sizes$length >= seen[1] & sizes$length <= seen[2], ]
  style <- function(scale, values) {
    scale(name = NULL, values = setNames(values, regulation_names), limits = unique(sizes$scenario))
  }
  canvas(sizes, x = "length", y = "count", colour = "scenario", linetype = "scenario") +
    ggplot2::geom_line(linewidth = 0.8) +
    x_axis("Length (mm)") +
    y_axis(paste("Fish in each class of", length_words(25.4))) +
    style(ggplot2::scale_colour_manual, palette[1:4]) +
    style(ggplot2::scale_linetype_manual, c("solid", "longdash", "dotdash", "dotted"))
}

# The report's chapter on the regulations.
comparison_chapter <- function(work) {
  ranking <- show_ranking(work)
  beside <- Filter(function(note) note$place != "ranges", work$notes)
  cautions <- vapply(beside, function(note) {
    about <- regulation_names[startsWith(note$place, names(regulation_names))]
    paste(c(paste0(about, ":")[seq_along(about)], note$text), collapse = " ")
  }, "")
  cautions <- unique(c(work$source$cautions, cautions, ranking$cautions))
  Filter(length, list(
    paste("The table compares the regulations in the long run.", work$source$text),
    "The regulations" = show_rules(work), "Results in the long run" = show_comparison(work)[-1, ],
    comparison_key(work$set), ranking$text, "The ranking of the regulations" = ranking$table,
    sprintf("Caution. %s", cautions),
    "Lengths of the fish" = if (!is.null(work$values$sizes)) plot_sizes(work$values$sizes),
    "The comparison rests on these settings, which the survey does not measure.",
    "The settings" = show_settings(work$set)
  ))
}
