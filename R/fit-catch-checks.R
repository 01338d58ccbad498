# What a catch curve assumes of its table, and the warnings when that fails.

# Whether the catches of a fit's rows are plainly not numbers of fish. An
# age-length key gives fractions of fish too, but they add up to a whole catch.
are_rates <- function(rows) {
  catch <- rows$y * rows$weights
  words <- "cpu?e|percent|pct|share|prop|(^|[^a-z])(rate|per)($|[^a-z])"
  if (is_named_like(rows$formula[[2]], words)) {
    return(TRUE)
  }
  has <- function(...) all(c(...) %in% names(rows$data))
  from_key <- (has("term", "estimate") || has("mean_length", "aged")) &&
    identical(rows$formula[[2]], quote(count))
  tables <- max(tabulate(group_index(list(rows$x))))
  !are_whole(catch) && !from_key && !(are_whole(sum(catch)) && sum(catch) / tables > 101)
}

# The fish that were aged, a set number from each length class, are not the catch.
warn_if_aged_by_length <- function(frame) {
  lengths <- frame$data[["length"]]
  if (is.numeric(lengths) && is_aged_unevenly(frame, lengths, frame$y * frame$weights)) {
    caution(
      "The aged fish are not a random sample of the measured ones, so their ages are not those of
       the catch. Mortality usually comes out far too low.",
      i = "Make a key with {.code key <- age_length_key(age ~ length, data)}, and then fit
           {.code count ~ age} to {.code tidy(key)}.",
      class = "riverpop_stratified_warning"
    )
  }
}

# Gives the first doubt that applies, as its cure may settle the others.
warn_if_odd_catches <- function(fit, classes) {
  if (fit$rates && fit$method != "regression") {
    caution(
      "{.field {deparse1(fit$formula[[2]])}} looks like rates or shares, not numbers of fish, and
       the {.val {fit$method}} method changes with the unit of catch.",
      i = "Use {.code method = \"regression\"}, which does not.",
      class = "riverpop_rates_warning"
    )
  }
  doubt <- if (coef(fit)[["z"]] <= 0) {
    "Catch does not fall with age, so survival comes out at 1 or more. Check {.arg ages}."
  } else if (fit$df == 0) {
    "Only two ages carry weight, so the fit has no standard error."
  } else {
    rising_start(fit) %||% hidden_plus_group(fit, classes) %||% bent_limb(fit) %||%
      if (fit$method == "chapman_robson") sudden_end(fit, classes) else thin_tail(fit, classes)
  }
  if (!is.null(doubt)) caution(doubt, class = "riverpop_catch_warning")
}

# Each of these gives the lines of a warning, or NULL. Year classes differ severalfold
# in size, so each asks for more than that would explain.

rising_start <- function(fit) {
  peak <- which.max(fit$y)
  younger <- fit$all_ages$catch[fit$all_ages$age <= fit$x[1]]
  if (max(younger, 0) < fit$y[peak] / 4 && (fit$rates || fit$y[peak] >= 25)) {
    c(
      paste0(
        "The catch at age ", pretty_number(fit$x[1]), " is under a quarter of that at age ",
        pretty_number(fit$x[peak]), ". If the gear misses young fish, {.field z} is too low."
      ),
      i = "Start {.arg ages} at the largest catch, as the default does."
    )
  }
}

hidden_plus_group <- function(fit, classes) {
  last <- length(fit$x)
  ends <- classes$open && classes$catch[length(classes$catch)] == 0
  few <- if (fit$rates) 0.03 * sum(fit$y) else 10
  if (!ends || last < 5 || fit$y[last] < max(few, fit$y[last - 1]) || any(fit$y == 0)) {
    return(NULL)
  }
  line <- stats::lm(log(catch) ~ age, fit$data[-last, ])
  usual <- exp(stats::predict(line, fit$data[last, ], interval = "prediction", level = 0.98))
  if (fit$y[last] > max(1.8 * usual[1], usual[3])) {
    c(
      paste0(
        "The oldest age, ", pretty_number(fit$x[last]), ", has ",
        pretty_number(fit$y[last] / usual[1], 2), " times the catch that the others suggest. If it
        also holds all older fish, {.field z} is wrong."
      ),
      i = "Mark it {.code TRUE} in a column {.field plus_group}, or end {.arg ages} before it."
    )
  }
}

bent_limb <- function(fit) {
  used <- fit$data[cumsum(fit$y <= if (fit$rates) 0 else 3) == 0, ]
  if (nrow(used) < 7) {
    return(NULL)
  }
  age <- used$age - mean(range(used$age))
  design <- cbind(1, age, age^2)
  curve <- stats::lm.fit(design, log(used$catch))
  # A few ages may lie closer to a curve than sampling allows.
  spread <- max(sum(curve$residuals^2) / curve$df.residual, if (!fit$rates) mean(1 / used$catch))
  error <- sqrt(spread * sum(pseudo_inverse(design)[3, ]^2))
  z <- -curve$coefficients[[2]] + c(1, -1) * curve$coefficients[[3]] * max(age)
  sure <- abs(curve$coefficients[[3]]) > stats::qt(0.998, curve$df.residual) * error
  if (sure && max(z) > 2 * min(z)) {
    c(
      paste0(
        "The catch curve bends: {.field z} is about ", pretty_number(z[1], 2), " over its younger
        half, and ", pretty_number(z[2], 2), " over its older. Fishing may start part-way along it,
        or the gear may miss young or old fish."
      ),
      i = "Look at {.fn autoplot}, and set {.arg ages} to a straight part."
    )
  }
}

sudden_end <- function(fit, classes) {
  if (!is_whole_limb(classes)) {
    return(NULL)
  }
  within <- geometric_classes(fit$data, classes$width, NULL)
  survival <- geometric_estimates(within)$survival
  beyond <- min(survival, 1)^length(within$steps)
  if (isTRUE(beyond > 0.1 && beyond * sum(fit$y) > 10 && fit$y[length(fit$y)] >= 10)) {
    c(
      paste0(
        "The catches stop at age ", pretty_number(max(fit$x)), ", where there are still ",
        pretty_number(fit$y[length(fit$y)]), " fish. This method takes it that no older fish was
        caught, so if the table was cut short, {.field z} is too high."
      ),
      i = "Add the older fish, or use {.code method = \"weighted\"}."
    )
  }
}

thin_tail <- function(fit, classes) {
  thin <- !fit$rates && stats::weighted.mean(fit$y <= 2, fit$weights) > 0.3
  z <- if (thin) geometric_estimates(classes)$z / classes$width
  if (isTRUE(coef(fit)[["z"]] < 0.7 * z) && mean(classes$catch == 0) > 0.15) {
    c(
      paste0(
        "Many ages have one fish or none, which flattens a line through the logarithms. Chapman
        and Robson's method counts the empty ages too, and gives a {.field z} of ",
        pretty_number(z, 2), ", not ", pretty_number(coef(fit)[["z"]], 2), "."
      ),
      i = "Use {.code method = \"chapman_robson\"}."
    )
  }
}

# Says when years are summed, and warns if some lack ages that the fit uses.
report_pooled_years <- function(rows, ages) {
  year <- year_column(rows$data)
  if (length(unique(year)) < 2 || "year" %in% tolower(all.vars(rows$formula))) {
    return(invisible())
  }
  # One year class, followed through the years, has one age in each by design.
  if (is.numeric(year) && length(unique(year - rows$x)) == 1) {
    return(invisible())
  }
  tell(
    "Pooled the catches of {length(unique(year))} years. {.code by = \"year\"} fits each alone."
  )
  short <- years_short_of_ages(rows, factor(year, exclude = NULL), ages)
  if (length(short) > 0) {
    caution(
      "The pooled years do not cover the same ages, which bends the curve:
       {few_labels(short)} {cli::qty(length(short))}{?lacks/lack} some of ages {min(ages)} to
       {max(ages)}.",
      i = "Set {.arg ages} to those that every year has, or use {.code by = \"year\"}."
    )
  }
}

# A small catch lacks old fish by chance, so a year is short only if the others
# have five fish of the ages that it does not list, and suggest ten for it.
years_short_of_ages <- function(rows, year, ages) {
  catch <- tapply(rows$y * rows$weights, list(factor(rows$x), year), sum)
  all_ages <- sort(unique(rows$x))
  tabulated <- !anyDuplicated(group_index(list(rows$x, year)))
  fewest <- if (are_rates(rows)) 0 else 10
  Filter(function(name) {
    own <- catch[, match(name, levels(year))]
    listed <- !is.na(own)
    if (!tabulated) listed <- all_ages >= min(all_ages[listed]) & all_ages <= max(all_ages[listed])
    others <- rowSums(catch, na.rm = TRUE) - replace(own, is.na(own), 0)
    lacking <- sum(others[!listed & all_ages %in% ages])
    lacking > fewest / 2 && isTRUE(lacking * sum(own, na.rm = TRUE) / sum(others[listed]) > fewest)
  }, levels(year))
}
