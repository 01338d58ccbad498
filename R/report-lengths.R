# The report's sections on length and weight. R/report-chapters.R says what a section is.

lengths_section <- function(own) {
  lately <- in_year(own)
  measured <- lately$fish[!is.na(lately$fish$length), ]
  need_fish(measured, TRUE, 10, "measured")
  warn_of_lent_lengths(lately)
  fish <- own$raised[!is.na(own$raised$length), ]
  years <- if (count_years(fish) > 1) "year"
  by <- c(own$water, years, own$gear)
  table <- length_frequency(fish, plot_width(own), by = as.character(by))
  drawn <- list(table = table)
  if (length(by) > 0) {
    one_gear <- length(by) > 1 && length(own$gear) > 0
    if (one_gear) drawn$table <- in_main_gear(table, own)
    most <- if (!is.null(own$year)) 3 else if (is.null(own$water)) 9 else 4
    recent <- utils::tail(sort(unique(drawn$table[["year"]])), most)
    cut <- length(recent) < count_years(drawn$table)
    if (cut) drawn$table <- drawn$table[drawn$table$year %in% recent, ]
    drawn <- commonest(drawn$table, c(gear_limit(own$gear, 9), water_limit(own, !is.null(years))))
    drawn$text <- c(
      if (one_gear) main_gear_text(own),
      if (cut) paste0("The plot shows the last ", length(recent), " years with fish."), drawn$text
    )
    drawn$table <- drawn$table[drawn$table$lower <= max(drawn$table$lower[drawn$table$count > 0]), ]
  }
  ends <- range(middle_lengths(measured))
  list(
    table = table, drawn = drawn$table, about_plot = drawn$text,
    text = paste0(
      count_of(sum(measured$count), "fish", "fish"), " were measured",
      if (!is.null(own$year)) paste(" in", own$year), ", from ", show_lengths(ends[1]), " to ",
      length_words(ends[2]), "."
    )
  )
}

warn_of_lent_lengths <- function(own) {
  unmeasured <- function(fish) sum(fish$count[is.na(fish$length)])
  lent <- unmeasured(own$fish) - unmeasured(own$raised)
  if (lent > 0) caution(lent_text(lent))
}

# Classes of about a centimetre or an inch, unless the fish were recorded in coarser ones.
plot_width <- function(own) {
  imperial <- getOption("riverpop.units") == "imperial"
  width <- if (imperial) c(12.7, 25.4)[1 + own$large] else c(10, 20)[1 + own$large]
  lengths <- sort(unique(own$fish$length))
  step <- if (length(lengths) > 3) signif(min(diff(lengths)), 6) else 0
  grid <- step > width / 3 && all(abs(diff(lengths) / step - round(diff(lengths) / step)) < 1e-3)
  if (grid) step * max(round(width / step), 1) else width
}

# A species' standard, as size_structure() and relative_weight() take it.
standard_argument <- function(own, standard, kind) {
  if (!inherits(standard, "error")) {
    return(standard[["name"]] %||% standard$values)
  }
  rows <- if (!is.na(own$species)) standard_rows(own$species)
  if (is.na(own$species) || length(rows) > 1) stop(standard)
  leave_out(
    "No published ", standard_kinds[[kind]]$what, " could be found for the species.",
    advice = if (kind == "sizes") "See `sizes`." else "See `standard`."
  )
}

size_section <- function(own) {
  need_fish(own$fish, !is.na(own$fish$length), 1, "measured")
  warn_of_lent_lengths(own)
  by <- c(own$water, own$gear)
  table <- size_structure(own$fish, standard_argument(own, own$sizes, "sizes"), by)
  classes <- class_starts(own$sizes, in_inches(own$fish)[!is.na(own$fish$length)])
  if (all(is.na(table$psd))) leave_out("No fish reached ", names(classes)[1], " length.")
  stocked <- table[!is.na(table$psd), ]
  main <- in_main_gear(table, own)
  drawn <- commonest(stocked, c(gear_limit(own$gear), water_limit(own)))
  if (max(table$count) < 30) {
    caution(
      "These percentages are rough, as they rest on no more than
       {count_of(round(max(table$count)), 'fish', 'fish')} of {names(classes)[1]} length."
    )
  }
  list(
    table = table, drawn = if (length(classes) > 1) drawn$table, shown = show_sizes(stocked, by),
    headline = main[main$class == "quality" & names(classes)[1] == "stock", c(own$water, "psd")],
    text = c(
      paste0(
        "The size classes start at ",
        toString(paste0(class_words(own$sizes, classes), " (", names(classes), ")")),
        if (!is.null(own$sizes[["source"]])) paste0(", after ", cited(own$sizes$source)), "."
      ),
      if (anyNA(table$psd)) "Waters or gears with no fish in any class are not shown.",
      pooled_text(own), interval_text(stocked$interval)
    ),
    about_plot = drawn$text
  )
}

# Classes are published in both systems, so neither is converted from the other.
class_words <- function(standard, classes) {
  inches <- if (getOption("riverpop.units") == "imperial") standard[["inches"]]
  if (is.null(inches)) length_words(classes) else with_unit(inches, "mm")
}

size_trend_section <- function(own) {
  fish <- in_main_gear(own$fish[!is.na(own$fish$year), ], own)
  by <- c(own$water, "year")
  table <- size_structure(fish, standard_argument(own, own$sizes, "sizes"), by)
  stocked <- need_years(table[!is.na(table$psd), ])
  drawn <- trend_rows(reached_classes(stocked), own)
  list(
    table = table, drawn = drawn$table, shown = show_sizes(stocked, by),
    text = c(main_gear_text(own), interval_text(stocked$interval)), about_plot = drawn$text
  )
}

need_years <- function(table) {
  if (count_years(table) < 2) leave_out("Only one year has the data for it.")
  table
}

# The first two classes, and any others that some fish reached.
reached_classes <- function(table) {
  table[table$class %in% c(utils::head(table$class, 2), table$class[table$count > 0]), ]
}

# A row for each group, and a column for each class.
show_sizes <- function(table, by) {
  table <- reached_classes(table)
  classes <- unique(table$class)
  first <- table[table$class == classes[1], ]
  usual <- c(quality = "PSD", preferred = "PSD-P", memorable = "PSD-M", trophy = "PSD-T")
  titles <- ifelse(
    classes %in% names(usual) & classes[1] == "stock", usual[classes], paste(classes, "(%)")
  )
  shares <- lapply(setNames(classes[-1], titles[-1]), function(class) {
    own <- table[table$class == class, ]
    with_interval(own$psd, own$psd_low, own$psd_high, whole)
  })
  counts <- setNames(list(whole(first$count)), paste0(capitalise(classes[1]), "-length fish"))
  show_table(first, by, c(counts, list(Samples = whole(first$samples)), shares))
}

# The fish with their relative weights, less those that cannot be right.
judged_fish <- function(own) {
  need_fish(own$fish, !is.na(own$fish$length + own$fish$weight), 1, "measured and weighed")
  fish <- suppressWarnings(
    relative_weight(own$fish, standard_argument(own, own$standard, "weight")),
    classes = "riverpop_condition_warning"
  )
  odd <- is_odd_condition(fish$wr)
  if (all(is.na(fish$wr))) leave_out("No weighed fish was of a length that the standard covers.")
  if (sum(odd) > sum(!is.na(fish$wr)) / 2) {
    leave_out("Most weights are far from the standard, so a unit or the species may be wrong.")
  }
  if (any(odd)) {
    caution(
      "{count_of(sum(fish$count[odd]), 'fish', 'fish')} under a third of the standard weight, or
       over three times it, {cli::qty(sum(odd))}{?was/were} taken to be wrongly recorded and left
       out.",
      i = "{.fn relative_weight} names the rows."
    )
  }
  fish[!is.na(fish$wr) & !odd, ]
}

overall_condition <- function(fish, by) {
  table <- condition_means(fish, list(NULL), as.character(by), NULL, 0.95)
  table[setdiff(names(table), c("class", "length"))]
}

condition_section <- function(own) {
  fish <- judged_fish(own)
  other <- any(is_other_length(fish, needed_length(own$sizes)))
  sizes <- if (!other) class_starts(own$sizes, in_inches(fish))
  table <- condition_means(fish, list(sizes), as.character(own$water), NULL, 0.95)
  overall <- overall_condition(fish, own$water)
  drawn <- commonest(table, water_limit(own))
  source <- own$standard[["source"]]
  limits <- if (!is.null(source)) own$standard$values[c("min_length", "max_length")]
  list(
    table = table, drawn = if (nrow(table) > 1) drawn$table,
    headline = overall[c(own$water, "wr")], shown = show_condition(table, c(own$water, "class")),
    text = c(
      if (nrow(overall) == 1) {
        paste0(
          "The mean relative weight of ", count_of(overall$count, "fish", "fish"), " was ",
          whole(overall$wr), "."
        )
      },
      if (!is.null(source)) {
        paste0(
          "The standard weight is that of ", cited(source), ", for fish from ",
          paste(length_words(limits[!is.na(limits)]), collapse = " to "), ".",
          if (own$standard$percentile == 50) " It is a median, so 100 is an ordinary fish."
        )
      },
      pooled_text(own), interval_text(table$interval[table$count > 1])
    ),
    about_plot = drawn$text
  )
}

condition_trend_section <- function(own) {
  fish <- judged_fish(own)
  by <- c(own$water, "year")
  table <- overall_condition(need_years(fish[!is.na(fish$year), ]), by)
  drawn <- trend_rows(table, own)
  list(
    table = table, shown = show_condition(table, by),
    text = "Each year's mean pools fish of all sizes.", about_plot = drawn$text,
    drawn = estimates(drawn$table, "wr", by, "Mean relative weight (%)", mark = 100)
  )
}

show_condition <- function(table, by) {
  if ("class" %in% by) table$class <- capitalise(table$class)
  show_table(table, by, list(
    Fish = whole(table$count),
    "Mean relative weight" = with_interval(table$wr, table$wr_low, table$wr_high, whole)
  ))
}

weight_section <- function(own) {
  weighed <- !is.na(own$fish$length + own$fish$weight)
  need_fish(own$fish, weighed, 10, "measured and weighed")
  fit <- fit_weight(weight ~ length, own$exact[weighed, ], by = own$water)
  table <- rows_of_fit(fit, function(one) c(list(count = nobs(one)), coefficient_columns(one)))
  length <- in_shown_units("(mm)")
  weight <- in_shown_units("(g)")
  intercept <- log10(table$a * weight$factor) - table$b * log10(length$factor)
  list(
    table = table, fit = fit, drawn = if (nrow(table) <= 12) fit,
    text = paste0(
      "The curve is log10 weight ", weight$label, " = intercept + slope \u00d7 log10 length ",
      length$label, ". A slope over 3 means that fish grow plumper as they grow longer."
    ),
    shown = show_table(table, own$water, list(
      Fish = whole(table$count), Intercept = decimals(intercept, 3),
      Slope = with_interval(table$b, table$b_low, table$b_high, decimals, 3)
    ))
  )
}

# The columns that `of()` gives for a fit, or for each of its groups.
rows_of_fit <- function(fit, of) {
  tables <- lapply(member_fits(fit), function(one) plain_table(of(one)))
  if (is_a(fit, "grouped_fit")) stack_groups(fit, tables) else tables[[1]]
}

# Each coefficient, followed by the ends of its interval.
coefficient_columns <- function(fit, terms = names(coef(fit))) {
  values <- rbind(coef(fit)[terms], t(confint(fit)[terms, , drop = FALSE]))
  setNames(as.list(values), paste0(rep(terms, each = 3), c("", "_low", "_high")))
}
