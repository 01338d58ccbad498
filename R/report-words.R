# The report's sentences, and its tables as they are shown, in the chosen units.

decimals <- function(x, digits) {
  x <- round(as.double(x), digits) + 0
  text <- sprintf("%.*f", as.integer(digits), x)
  large <- which(abs(x) >= 1000)
  if (length(large) > 0) text[large] <- trimws(prettyNum(text[large], ",", decimal.mark = "."))
  replace(text, !is.finite(x), "")
}

whole <- function(x) {
  decimals(x, 0)
}

significant <- function(x, digits = 3) {
  ifelse(is.finite(x), pretty_number(x, digits), "")
}

show_lengths <- function(mm, more_digits = 0) {
  factor <- in_shown_units("(mm)")$factor
  decimals(mm * factor, (factor != 1) + more_digits)
}

show_weights <- function(g) {
  factor <- in_shown_units("(g)")$factor
  light <- any(g < if (factor == 1) 10 else 45, na.rm = TRUE)
  decimals(g * factor, 2 * (factor != 1) + light)
}

length_span <- function(overview) {
  ends <- lapply(overview[c("min_length", "max_length")], show_lengths)
  ifelse(ends[[1]] == ends[[2]], ends[[1]], paste(ends[[1]], "to", ends[[2]]))
}

length_words <- function(mm) {
  paste(show_lengths(mm), gsub("[()]", "", in_shown_units("(mm)")$label))
}

# "49 (41 to 57)". `show` turns the numbers into text.
with_interval <- function(x, low, high, show, ...) {
  ends <- paste0(" (", show(low, ...), " to ", show(high, ...), ")")
  paste0(show(x, ...), ifelse(is.finite(low + high), ends, ""))
}

label_text <- function(x) {
  replace(as.character(x), is.na(x), "Not given")
}

# A table of text: the columns `by` of `table`, and then `columns`, less any that are blank.
show_table <- function(table, by, columns) {
  keys <- lapply(as.list(table)[by], label_text)
  names(keys) <- column_title(by)
  names(columns) <- vapply(names(columns), function(name) in_shown_units(name)$label, "")
  plain_table(c(keys, Filter(function(text) any(text != ""), columns)))
}

column_title <- function(name) capitalise(chartr("_", " ", as.character(name)))

with_ends <- function(name) {
  paste0(name, c("", "_low", "_high"))
}

# What plot_estimates() needs to draw the column `name`, if there is a `table`.
estimates <- function(table, name, groups, label, mark = NULL) {
  if (!is.null(table)) {
    table <- plain_table(table)
    table$class <- table[["class"]] %||% "all"
    list(table = table, columns = with_ends(name), groups = groups, label = label, mark = mark)
  }
}

# The rows of a trend to plot. Two years of one water are told as well by their table.
trend_rows <- function(table, own) {
  if (nrow(unique(table[c(own$water, "year")])) > 2) commonest(table, water_limit(own))
}

cited <- function(source) {
  sub(" ([0-9]{4})$", " (\\1)", source)
}

# Cuts a section's long table to its latest years, where its plot has the rest.
latest_years <- function(section) {
  year <- section$shown[["Year"]]
  if (length(year) <= 25 || length(unique(year)) < 2 || is.null(section$drawn)) {
    return(section)
  }
  rows <- rev(table(year))
  kept <- names(rows)[seq_len(max(sum(cumsum(rows) <= 15), 1))]
  section$shown <- section$shown[year %in% kept, ]
  section$text <- c(section$text, paste0("The table starts at ", kept[length(kept)], "."))
  section
}

# The most waters or gears that a plot can hold, named by their column.
water_limit <- function(own, panelled = FALSE) {
  lapply(setNames(nm = own$water), function(name) list(most = 7 - 3 * panelled, of = "waters"))
}

gear_limit <- function(gear, most = 3) {
  lapply(setNames(nm = gear), function(name) list(most = most, of = "gears"))
}

# Keeps a plot readable, by keeping the rows of the waters and gears with most fish.
commonest <- function(table, limits) {
  text <- character()
  for (name in intersect(names(limits), names(table))) {
    values <- paste(table[[name]])
    fish <- sort(-tapply(table[["count"]] %||% rep(1, nrow(table)), values, sum))
    most <- limits[[name]]$most
    if (length(fish) > most) {
      table <- table[values %in% names(fish)[seq_len(most)], ]
      text <- c(text, sprintf(
        "Of the %d %s, the plot shows the %d with most fish.", length(fish), limits[[name]]$of, most
      ))
    }
  }
  list(table = table, text = text)
}

main_gear_text <- function(own) {
  if (length(own$gear) > 0) {
    main <- gear_words(own$main_gears[[own$gear]], own$fish)
    if (length(unique(main)) > 1) main <- paste(main, "in", own$main_gears[[own$water]])
    paste0("Years are compared in the main gear, which is ", few_labels(unique(main)), ".")
  }
}

pooled_text <- function(own) {
  if (count_years(own$fish) > 1) "All years are pooled."
}

interval_text <- function(methods) {
  over_samples <- methods == "samples"
  if (length(methods) == 0) {
    NULL
  } else if (all(over_samples)) {
    "Intervals are based on the differences between samples."
  } else if (any(over_samples)) {
    "Intervals are based on the differences between samples, where there was more than one."
  } else {
    "Intervals treat the fish as independent, so are too narrow if they came from a few samples."
  }
}

show_overview <- function(table, names) {
  table$species <- unname(names)[match(table$species, names(names))]
  count <- function(x) if (any(x > 0)) whole(x) else ""
  show_table(table, names(table)[seq_len(match("count", names(table)) - 1)], list(
    Fish = whole(table$count), Measured = count(table$measured), Weighed = count(table$weighed),
    Aged = count(table$aged), "Lengths (mm)" = length_span(table),
    PSD = whole(table$psd), Wr = whole(table$wr), "Mortality (%)" = whole(100 * table$mortality)
  ))
}

report_subtitle <- function(overview, years) {
  years <- sort(unique(years))
  ends <- unique(years[c(1, length(years))])
  paste0(
    count_of(sum(overview$count), "fish", "fish"),
    if (!all(is.na(overview$species))) {
      paste(" of", count_of(length(unique(stats::na.omit(overview$species))), "species", "species"))
    },
    if (length(years) > 0) paste0(", ", paste(ends, collapse = " to "))
  )
}

# One line for each reason, with the topics and species that it holds for.
left_out_lines <- function(report) {
  left <- report$tables$left_out
  left$reason <- paste(left$problem, left$advice)
  if (nrow(left) == 0) {
    return(character())
  }
  names <- unname(report$names)[match(left$species, names(report$names))]
  cases <- by_group(left, c("species", "reason"), function(rows) {
    list(name = names[rows[1]], topics = toString(tolower(topic_titles(left$topic[rows]))))
  })
  same <- split(seq_len(nrow(cases)), group_index(cases[c("topics", "reason")]))
  vapply(same, function(rows) {
    all <- length(rows) == length(report$names)
    whose <- if (!all) toString(cases$name[rows]) else if (length(rows) > 1) "all species"
    paste0(
      capitalise(cases$topics[rows[1]]), if (!is.null(whose)) paste0(", for ", whose), ". ",
      cases$reason[rows[1]]
    )
  }, "", USE.NAMES = FALSE)
}

# What the reader doubted, and the rows that it dropped or changed.
reading_doubts <- function(survey) {
  if (!is_a(survey, "survey")) {
    return(character())
  }
  problems <- read_problems(survey)
  rows <- split(seq_len(NROW(problems)), paste(problems$action, problems$problem))
  c(unique(tidy(survey, "doubts")[["doubt"]]), vapply(rows, function(rows) {
    first <- rows[1]
    paste0(
      capitalise(problems$action[first]), ": ", problems$problem[first], " (",
      if (length(rows) > 1) paste0(count_of(length(rows), "row"), ", the first being "), "row ",
      problems$row[first], " of ", problems$file[first], ")."
    )
  }, "", USE.NAMES = FALSE))
}

# The columns of the file that were used, and as what.
show_columns <- function(survey) {
  columns <- if (is_a(survey, "survey")) tidy(survey, "columns")
  if (all(is.na(columns[["role"]]))) {
    return(NULL)
  }
  used <- columns[!is.na(columns$role), ]
  unit <- paste0(used$unit, ifelse(used$assumed %in% TRUE, " (assumed)", ""))
  show_table(used, "file", list(
    Column = used$header,
    "Read as" = trimws(paste(ifelse(is.na(used$length_type), "", used$length_type), used$role)),
    Unit = ifelse(is.na(used$unit), "", unit)
  ))
}
