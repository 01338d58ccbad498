# The report's sentences, and its tables as they are shown, in the chosen units.

decimals <- function(x, digits) {
  text <- formatC(round(as.double(x), digits) + 0, format = "f", digits = digits, big.mark = ",")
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
  names(keys) <- capitalise(chartr("_", " ", by))
  names(columns) <- vapply(names(columns), function(name) in_shown_units(name)$label, "")
  plain_table(c(keys, Filter(function(text) any(text != ""), columns)))
}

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
    main <- own$main_gears[[own$gear]]
    words <- if (!is.null(own$fish[["barcode"]])) ltrm_gear_words[main] else NA
    main <- ifelse(rep_len(is.na(words), length(main)), main, words)
    if (length(unique(main)) > 1) main <- paste(main, "in", own$main_gears[[own$water]])
    paste0("Only the main gear is shown, which is ", few_labels(unique(main)), ".")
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
  lengths <- paste(show_lengths(table$min_length), "to", show_lengths(table$max_length))
  show_table(table, names(table)[seq_len(match("count", names(table)) - 1)], list(
    Fish = whole(table$count), Measured = count(table$measured), Weighed = count(table$weighed),
    Aged = count(table$aged), "Lengths (mm)" = ifelse(table$measured > 0, lengths, ""),
    PSD = whole(table$psd), Wr = whole(table$wr), "Mortality (%)" = whole(100 * table$mortality)
  ))
}

report_subtitle <- function(overview, survey) {
  years <- sort(unique(survey[["year"]]))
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
left_out_lines <- function(report, advise = FALSE) {
  left <- report$tables$left_out
  left$reason <- if (advise) paste(left$problem, left$advice) else left$problem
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

topic_methods <- c(
  catch_rate = "The catch rate is the total catch over the total effort, counting all recorded
    samples. Where no effort was recorded, it is the catch per sample. Gears are rated apart.
    The standard error is that of a ratio, from the differences between samples. RSE is the standard
    error as a percentage of the rate, and \"samples for 20%\" is how many would bring it to that.
    The stock-length rate counts only fish of stock length or more.",
  length_frequency = "Each bar is the number of measured fish in one length class. Fish recorded
    in a length group that spans two classes are shared evenly between them.",
  size_structure = "Proportional size distribution (PSD) is the percentage of stock-length fish that
    are of quality length or longer. PSD-P, PSD-M and PSD-T are the same for preferred, memorable
    and trophy length (Gabelhouse 1984). Intervals are Wilson's. Where samples are named, they are
    widened for the likeness of fish caught together (after Korn and Graubard 1998).",
  condition = "Relative weight (Wr) is a fish's weight as a percentage of the standard weight for
    its species and length (Neumann et al. 2012). Fish outside the standard's range of lengths are
    left out. Each size class runs up to the start of the next. Intervals use Student's t, over
    samples where they are named.",
  weight = "A straight line is fitted by least squares to the logarithms of weight and length.",
  length_at_age = "An age-length key gives each measured fish the ages found in its length class,
    water and year. Fish shorter than any that were aged are left out.
    Mean lengths weight each aged fish by the number measured over the number aged in its class
    (Bettoli and Miranda 2001). Standard errors allow for both stages of sampling.",
  growth = "The von Bertalanffy curve is fitted by least squares to the aged fish, weighted as for
    mean length at age. Sexes and seasons are pooled.",
  mortality = "A catch curve is a line through the logarithm of the catch at each age, from the
    commonest age of 1 or more to the oldest, by weighted regression (Maceina and Bettoli 1998).
    Its slope is -Z, and annual mortality is 1 - exp(-Z). It assumes that recruitment has no trend,
    and that the gear catches those ages equally well. A plus group is left out.",
  year_classes = "The catch of each age in each year is modelled as the strength of its year class,
    reduced by a steady mortality, with an allowance for young fish that the gear misses. Only the
    shares of ages within each year are used. A year class that has barely been seen is drawn
    towards its neighbours, and has a wide interval."
)

ltrm_gear_words <- c(
  D = "day electrofishing", N = "night electrofishing", F = "fyke net", M = "mini fyke net",
  X = "tandem fyke net", Y = "tandem mini fyke net", HS = "small hoop net", HL = "large hoop net",
  GR = "gill net across the shore", GL = "gill net along the shore", S = "seine", T = "trawl",
  TP = "plankton trawl", TA = "anchored trammel net", TD = "drifting trammel net"
)

# Spells out the gear codes of an LTRM export.
gear_key <- function(survey) {
  used <- if (!is.null(survey[["barcode"]])) intersect(names(ltrm_gear_words), survey[["gear"]])
  if (length(used) > 0) paste0(paste(used, ltrm_gear_words[used], sep = ": ", collapse = "; "), ".")
}

method_paragraphs <- function(topics, survey) {
  topics <- intersect(topics, names(topic_methods))
  kinds <- unique(tolower(survey[["length_type"]][is_other_length(survey)]))
  c(
    General = paste0(
      "Figures in brackets are 95% confidence intervals. ",
      if (length(kinds) > 0) {
        paste0("The survey has ", paste(kinds, collapse = " and "), " lengths, used as recorded. ")
      } else {
        "Lengths are taken to be total lengths. "
      },
      if (length(varying_columns(survey, attr(survey, "design")$gear)) > 0) {
        "A species' main gear in a water is the one with the heaviest catch, judged from lengths. "
      },
      if (getOption("riverpop.units") == "imperial") "Cautions quote lengths in mm, weights in g. ",
      "The report was made with the R package riverpop ", utils::packageVersion("riverpop"), "."
    ),
    Gears = gear_key(survey),
    setNames(gsub("\\s+", " ", topic_methods[topics]), topic_titles(topics))
  )
}
