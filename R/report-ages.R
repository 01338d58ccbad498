# The report's sections that need ages. R/report-chapters.R says what a section is.

ageing_width <- function(own) {
  own$width %||% c(10, 25)[1 + own$large]
}

# The measured fish, of the groups in which some were aged.
aged_samples <- function(own, by = c(own$water, intersect("year", names(own$keyed)))) {
  fish <- own$keyed
  need_fish(fish, !is.na(fish$age), 10, "aged")
  need_fish(fish, !is.na(fish$age + fish$length), 10, "both aged and measured")
  in_aged_groups(fish[!is.na(fish$length), ], by)
}

# The rows of the groups with enough aged fish.
in_aged_groups <- function(fish, by, fewest = 0) {
  group <- rep_len(group_index(fish[by]), nrow(fish))
  aged <- rowsum(fish$count * !is.na(fish$age), group)[group]
  few <- aged > 0 & aged < fewest
  what <- if (length(by) > 0) paste(" in any one", paste(by, collapse = " and "))
  if (!any(aged > 0 & !few)) leave_out("Too few fish were aged", what, ".")
  if (any(few)) {
    caution(
      "Left out, with fewer than {fewest} aged fish:
       {few_labels(group_labels(unique(fish[few, by])))}."
    )
  }
  fish[aged > 0 & !few, ]
}

# The catch of each age, and its mean length, in each group of `by`. Each water and year has its
# own key. With `weights`, each age has its share and mean weight too.
keyed_ages <- function(own, by, fewest = 0, weights = FALSE) {
  fish <- in_aged_groups(aged_samples(own, by), by, fewest)
  width <- ageing_width(own)
  groups <- split_rows(fish, by)
  key <- integer(nrow(fish))
  borrowed <- NULL
  for (rows in groups) {
    keys <- row_keys(fish[rows, ], own$water, fish$count[rows], !is.na(fish$age[rows]))
    key[rows] <- keys + max(key)
    lent <- attr(keys, "borrowed")
    if (nrow(lent) > 0) borrowed <- c(borrowed, group_labels(lent))
  }
  if (length(borrowed) > 0) {
    caution(
      "Fewer than 10 fish were aged in {few_labels(borrowed)}, so the key of another year was
       borrowed. That gives wrong ages where year classes differ in strength."
    )
  }
  fish$.key <- key
  fish <- fish[!is_below_key(fish$length, fish$age, fish$count, width, key), ]
  fish <- fish[fish$.key %in% fish$.key[in_catch(fish)], ]
  if (nrow(fish) == 0) leave_out("No catch is of the lengths, waters and years that were aged.")
  by_group(fish, by, function(rows) {
    one <- fish[rows, ]
    key <- with_keys(list(
      x = one$length, y = one$age, weights = one$count, data = one, ages = sort(unique(one$age)),
      edges = class_edges(min(one$length), max(one$length) + width * 1e-6, width)
    ), one$.key)
    table <- key_lengths(key)
    if (weights) {
      table$share <- proportions(table$count)
      table$mean_weight <- key_lengths(key, filled_weights(one))$mean_length
    }
    plus <- one$age[one[["plus_group"]] %in% TRUE]
    if (length(plus) > 0) table$plus_group <- table$age >= min(plus)
    table
  })
}

# A fish that was not weighed takes the usual weight for its length.
filled_weights <- function(fish) {
  open <- is.na(fish$weight)
  fit <- if (any(open & !is.na(fish$age)) && sum(fish$count[!open]) >= 10) {
    hear(fit_weight(weight ~ length, fish[!open, c("length", "weight", "count")]))$value
  }
  if (is_a(fit, "fit")) fish$weight[open] <- predict(fit, fish[open, "length"])
  fish$weight
}

age_words <- function(table) {
  paste0(pretty_number(table$age), ifelse(table[["plus_group"]] %in% TRUE, "+", ""))
}

ageing_text <- function(own) {
  if (needs_key(own$keyed)) {
    paste0(
      "Not every measured fish was aged, so each aged fish stands for the measured ones in its",
      " length class of ", length_words(ageing_width(own)), "."
    )
  }
}

age_section <- function(own) {
  table <- keyed_ages(own, own$water, weights = TRUE)
  columns <- list(
    Age = age_words(table), "Fish aged" = whole(table$aged),
    "Estimated fish in the catch" = if (needs_key(own$keyed)) whole(table$count),
    "Share (%)" = decimals(100 * table$share, 1),
    "Mean length (mm)" = show_lengths(table$mean_length), "SE (mm)" = show_lengths(table$se, 1),
    "Mean weight (g)" = show_weights(table$mean_weight)
  )
  drawn <- commonest(table, water_limit(own))
  list(
    table = table, shown = show_table(table, own$water, columns),
    text = c(aged_text(own), ageing_text(own)), about_plot = drawn$text,
    drawn = list(ages = drawn$table, groups = own$water)
  )
}

aged_years <- function(own) sort(unique(own$keyed[["year"]][!is.na(own$keyed$age)]))

aged_text <- function(own) {
  years <- aged_years(own)
  if (length(years) > 0) {
    pooled <- if (length(years) > 1) ", pooled"
    paste0("This rests on the fish aged in ", year_words(years), pooled, ".")
  }
}

growth_section <- function(own) {
  fish <- aged_samples(own)
  if (length(unique(stats::na.omit(fish$age))) < 3) leave_out("Fewer than three ages were found.")
  stratified <- if (anyNA(fish$age)) ageing_width(own)
  fit <- tryCatch(
    fit_growth(length ~ age, fish, by = own$water, stratified = stratified),
    riverpop_no_optimum = function(error) {
      leave_out("Growth does not level off over the ages sampled, so no one curve fits best.")
    }
  )
  table <- rows_of_fit(fit, function(one) c(list(count = nobs(one)), coefficient_columns(one)))
  if (!is.null(own$year) && all(table$linf_low < 0)) {
    leave_out("Growth hardly levels off over the ages sampled, so its curve is not known.")
  }
  show <- function(term, ...) {
    with_interval(table[[term]], table[[paste0(term, "_low")]], table[[paste0(term, "_high")]], ...)
  }
  list(
    table = table, fit = fit, drawn = if (nrow(table) <= 12) fit,
    text = aged_text(own),
    shown = show_table(table, own$water, list(
      "Fish aged" = whole(table$count), "Asymptotic length (mm)" = show("linf", show_lengths),
      "K (per year)" = show("k", decimals, 3), "t0 (years)" = show("t0", decimals, 2)
    ))
  )
}

growth_trend_section <- function(own) {
  by <- c(own$water, "year")
  table <- need_years(keyed_ages(own, by))
  table$class <- paste("Age", age_words(table))
  usual <- utils::head(names(sort(-tapply(table$aged, table$class, sum))), 4)
  points <- table[table$class %in% usual, ]
  points <- points[order(points$age), ]
  margin <- stats::qt(0.975, pmax(points$aged - 1, 1)) * points$se
  points$mean_length_low <- pmax(points$mean_length - margin, 0)
  points$mean_length_high <- points$mean_length + margin
  groups <- unique(table[by])
  columns <- lapply(split(points, in_order(paste(points$class, "(mm)"))), function(age) {
    text <- with_interval(age$mean_length, age$mean_length_low, age$mean_length_high, show_lengths)
    c(text, "")[match(do.call(paste, groups), do.call(paste, age[by]), length(text) + 1)]
  })
  drawn <- trend_rows(points, own)
  list(
    table = table[names(table) != "class"], shown = show_table(groups, by, columns),
    text = "The ages that were found most often are followed through the years.",
    about_plot = drawn$text,
    drawn = estimates(drawn$table, "mean_length", by, "Mean length (mm)")
  )
}

# Catch curves from age 1 on, since gears and seasons differ most in their catch of age 0.
catch_curves <- function(own, by) {
  fish <- own$keyed
  need_fish(fish, !is.na(fish$age), 20, "aged")
  need_fish(fish, which(fish$age >= 1), 20, "aged at 1 or more")
  ages <- if (needs_key(fish)) {
    keyed_ages(own, by, 20)
  } else {
    in_aged_groups(fish[!is.na(fish$age) & in_catch(fish), ], by, 20)
  }
  fit_catch_curve(count ~ age, ages[ages$age >= 1, ], by = by)
}

needs_key <- function(fish) {
  anyNA(fish$age[!is.na(fish$length)])
}

mortality_rows <- function(fit) {
  table <- rows_of_fit(fit, function(one) {
    c(list(min_age = min(one$x), max_age = max(one$x)), coefficient_columns(one, "z"))
  })
  # A curve that does not fall measures no mortality, and its warning says so.
  table[with_ends("mortality")] <- lapply(
    table[with_ends("z")], function(z) ifelse(table$z > 0, -expm1(-pmax(z, 0)), NA_real_)
  )
  table
}

show_mortality <- function(table, by) {
  show_table(table, by, list(
    "Ages used" = paste(table$min_age, "to", table$max_age),
    "Z (per year)" = with_interval(table$z, table$z_low, table$z_high, decimals, 2),
    "Annual mortality (%)" = with_interval(
      100 * table$mortality, 100 * table$mortality_low, 100 * table$mortality_high, whole
    )
  ))
}

mortality_section <- function(own) {
  fit <- catch_curves(own, own$water)
  table <- mortality_rows(fit)
  list(
    table = table, fit = fit, drawn = if (nrow(table) <= 12) fit,
    headline = table[c(own$water, "mortality")], shown = show_mortality(table, own$water),
    text = c(
      "Z is the instantaneous rate of total mortality, from fishing and natural causes together.",
      aged_text(own),
      if (length(varying_columns(own$fish, own$gear)) > 0) "All gears are pooled."
    )
  )
}

mortality_trend_section <- function(own) {
  by <- c(own$water, "year")
  table <- need_years(mortality_rows(catch_curves(own, by)))
  drawn <- trend_rows(table, own)
  list(
    table = table, shown = show_mortality(table, by),
    text = paste(
      "Each year's Z is from that year's own catch curve, and so varies as strong year classes",
      "pass through it."
    ),
    about_plot = drawn$text,
    drawn = estimates(drawn$table, "z", by, "Total mortality, Z (per year)")
  )
}

year_class_section <- function(own) {
  need_fish(own$keyed, !is.na(own$keyed$age), 30, "aged")
  if (count_years(own$fish) == 0 || !is.numeric(own$fish$year)) {
    leave_out("The survey does not give the year in which its fish were caught.")
  }
  fish <- in_aged_groups(own$keyed[!is.na(own$keyed$year), ], own$water, 30)
  waters <- split_rows(fish, own$water)
  fits <- lapply(waters, function(rows) {
    tryCatch(one_year_class_fit(own, fish[rows, ]), riverpop_error = identity)
  })
  failed <- vapply(fits, inherits, NA, "error")
  if (all(failed)) stop(fits[[1]])
  keys <- fish[vapply(waters, `[`, 0L, 1), own$water]
  for (i in which(failed)) caution(literal(paste0(keys[[1]][i], ": ", condition_text(fits[[i]]))))
  table <- stack_rows(lapply(which(!failed), function(i) {
    years <- tidy(fits[[i]], "years")
    c(take_rows(keys, rep(i, nrow(years))), years)
  }))
  largest <- which.max(lengths(waters) * !failed)
  fit <- fits[[largest]]
  z <- coefficient_columns(fit, "z")
  z <- with_interval(z$z, z$z_low, z$z_high, decimals, 2)
  last <- table[unlist(lapply(split_rows(table, own$water), utils::tail, 8)), ]
  list(
    table = table, drawn = fit, years = aged_years(own),
    fit = if (is.null(own$water)) fit else setNames(fits, keys[[1]])[!failed],
    text = c(
      "A year class is the fish hatched in one year. A typical one has a strength of 1.",
      if (length(fits) > 1) {
        paste0("The plot and Z are for the water with most fish, ", keys[[1]][largest], ".")
      },
      paste0(
        "With the fish aged in ", year_words(aged_years(own)), ", and allowing for uneven year ",
        "classes and any trend in them, Z is ", z, ". It differs from a catch curve's Z, which",
        " takes year classes to start equal."
      ),
      if (nrow(last) < nrow(table)) "The table has the latest eight."
    ),
    shown = show_table(last, c(own$water, "year_class"), list(
      Strength = with_interval(last$strength, last$strength_low, last$strength_high, decimals, 2)
    ))
  )
}

# Only the shares of ages are used, since gears and ageing often change from year to year.
one_year_class_fit <- function(own, fish) {
  data <- if (needs_key(fish)) {
    measured <- in_aged_groups(fish[!is.na(fish$length), ], "year")
    measured <- measured[measured$year %in% measured$year[in_catch(measured)], ]
    rlang::with_options(
      age_length_key(age ~ length, measured, ageing_width(own), by = "year"),
      riverpop.unheard = c("message", "warning") # said of length at age
    )
  } else {
    fish[!is.na(fish$age) & in_catch(fish), ]
  }
  fit_year_classes(count ~ age + year, data, effort = FALSE)
}
