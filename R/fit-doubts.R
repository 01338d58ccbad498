# Warnings about curves that fit their data, but could not be true of a fish.

# Weight goes roughly as length cubed, whatever the unit or the species. Judging
# by that, and by the median, keeps a wrong record from hiding itself.
warn_of_impossible_fish <- function(frame) {
  rows <- which(frame$keep)
  plumpness <- log(frame$y[rows]) - 3 * log(frame$x[rows])
  kind <- group_index(c(list(frame$group[rows]), take_rows(
    frame$data[intersect("species", names(frame$data))], rows
  )))
  oddness <- abs(plumpness - stats::ave(plumpness, kind, FUN = stats::median))
  odd <- rows[order(-oddness)][seq_len(sum(oddness > log(4)))]
  warn_of_rows(odd, "a weight that is impossible for the length", function(i) {
    paste(with_unit(frame$x[odd[i]], "mm"), "and", with_unit(frame$y[odd[i]], "g"))
  })
}

# Names the first few `rows`, each by `describe_row(i)`. The warning carries them all.
# Returns whether there were any.
warn_of_rows <- function(rows, fault, describe_row, hint = NULL) {
  if (length(rows) == 0 || is_unheard("warning")) {
    return(length(rows) > 0)
  }
  shown <- seq_len(min(length(rows), 5))
  fish <- paste0("Row ", rows[shown], ": ", describe_row(shown), ".")
  if (length(rows) > 5) fish <- c(fish, paste0("And ", length(rows) - 5, " more."))
  warning <- rlang::catch_cnd(caution(
    "{length(rows)} row{?s} of {.arg data} {?has/have} {fault}.",
    setNames(fish, rep("*", length(fish))),
    i = "Correct or remove {cli::qty(length(rows))}{?it/them}: even one can bend the curve.",
    i = hint, class = "riverpop_impossible_fish_warning"
  ), "warning")
  warning$rows <- sort(rows)
  warning(warning)
  TRUE
}

# Returns the fit.
warn_if_doubtful <- function(fit) {
  p <- as.list(fit$coefficients)
  free <- free_terms(fit)
  switch(class(fit)[1],
    riverpop_growth_fit = warn_if_odd_growth(fit, free),
    riverpop_weight_fit = if ("b" %in% free && (p$b < 2 || p$b > 4)) {
      caution(
        "The exponent {.field b} is {pretty_number(p$b, 3)}, and that of a fish is near 3.",
        i = "Look for mistyped fish with {.fn autoplot}. If the lengths span little, use
             {.code fixed = c(b = 3)}."
      )
    } else if ("b" %in% free && fit$logged) {
      warn_if_coarse_weights(fit)
    },
    riverpop_eggs_fit = warn_of_barren_fish(fit),
    riverpop_age0_fit = if (p$crowding.recruits < 0) {
      wrong_crowding("Survival rises with density", "crowding.recruits")
    },
    riverpop_stock_recruit_fit = if (p$b < 0) {
      wrong_crowding("Recruits per spawner rise with spawners", "b")
    } else {
      warn_if_odd_spawners(fit, free)
    },
    riverpop_maturity_fit = warn_if_odd_maturity(fit, p, free),
    riverpop_tag_growth_fit = warn_if_odd_tags(fit, free)
  )
  fit
}

wrong_crowding <- function(finding, term) {
  caution(
    "{finding}, so {.field {term}} is negative: the wrong sign for crowding, which a model cannot
     take.",
    i = "These data show no crowding. {.code lower = c({term} = 0)} fits them with none."
  )
}

warn_if_odd_maturity <- function(fit, p, free) {
  levels_off <- !"max" %in% names(p) && "inflection" %in% free && warn_if_plateau(fit)
  if (levels_off) {
    return(invisible())
  }
  if (p$slope > 0) {
    caution(
      "The share mature falls with {fit$scale}.",
      i = "Check that {.field {deparse1(fit$formula[[2]])}} is 1 or {.code TRUE} for mature fish."
    )
  } else if ("inflection" %in% free && (p$inflection < min(fit$x) || p$inflection > max(fit$x))) {
    caution(
      "Half are mature at {fit$scale} {pretty_number(p$inflection)}, which is beyond the data
       ({pretty_number(min(fit$x))} to {pretty_number(max(fit$x))}).",
      i = "Add fish from that side before relying on it."
    )
  }
}

# Returns whether a curve that levels off under 0.95 is much the more likely, at
# about 1 in 400.
warn_if_plateau <- function(fit) {
  points <- distinct_points(distinct_values(fit$x), fit$y, fit$weights)
  best <- if (length(points$x) > 3) solve_plateau(points, slope = held(fit$fixed, "slope"))
  found <- isTRUE(best$coef[2] < 0 && best$coef[3] < 0.95 && fit$deviance - best$sse > 8)
  if (found) {
    caution(
      "The share mature levels off near {pretty_number(best$coef[3], 2)}, but this curve must rise
       to 1. So it is too flat, and its {.field inflection} too high.",
      i = "If some adults skip spawning, fit that level with {.code plateau = TRUE}. If resting
           adults were staged as immature, correct them.",
      class = "riverpop_plateau_warning"
    )
  }
  found
}

# A scale that reads to the gram, or to 10 g, cannot weigh the smallest fish, and on
# a log scale those pull hardest.
warn_if_coarse_weights <- function(fit) {
  unit <- least_gap(distinct_values(fit$y)$x)
  coarse <- fit$fitted < 2.5 * unit
  if (sum(coarse) < 5 || length(unique(fit$x[!coarse])) < 10) {
    return(invisible())
  }
  rest <- take_rows(list(x = log(fit$x), y = log(fit$y), w = fit$weights), !coarse)
  b <- solve_line(rest)$coef[[2]]
  if (abs(b - fit$coefficients[["b"]]) > max(0.1, 4 * standard_errors(fit)[["b"]])) {
    caution(
      "The weights go in steps of {with_unit(unit, 'g')}, too coarse for the smallest fish.
       Without those, {.field b} is {pretty_number(b, 3)}, not
       {pretty_number(coef(fit)[['b']], 3)}.",
      i = "Keep the fish over {pretty_number(max(fit$x[coarse]))} mm."
    )
  }
}

# A female with no eggs, among the larger half of those that have some, is spent or
# was not counted.
warn_of_barren_fish <- function(fit) {
  real <- !(fit$padding %||% FALSE)
  barren <- real & fit$y == 0 & fit$x > stats::median(fit$x[real & fit$y > 0])
  if (any(barren, na.rm = TRUE)) {
    caution(
      "{count_of(sum(barren), 'row')} of large fish {cli::qty(sum(barren))}{?has/have} no eggs,
       which lowers the curve. The first is row {fit$row[barren][1]}.",
      i = "If the eggs were not counted, or the fish was spent or male, give {.code NA}. A model
           takes the share that spawn from {.arg maturity}."
    )
  }
}

warn_if_odd_spawners <- function(fit, free) {
  if (all(c("a", "b") %in% free) && max(fit$x) < 2 * min(fit$x)) {
    caution(
      "The largest stock is only {pretty_number(max(fit$x) / min(fit$x), 2)} times the smallest. So
       these years say little of {.field a}, the recruits per spawner in a small stock, which sets
       how much fishing it can bear.",
      i = "Add years of few spawners, or try a range of {.arg steepness} in {.fn beverton_holt}."
    )
  }
  year <- year_column(fit$data)
  before <- if (is.numeric(year) && !anyDuplicated(year)) fit$residuals[match(year - 1, year)]
  lag <- sum(fit$residuals * before, na.rm = TRUE) / sum(fit$residuals^2)
  if (isTRUE(lag > max(0.5, 2.5 / sqrt(sum(!is.na(before)))))) {
    caution(
      "Good and poor year classes come in runs (autocorrelation {pretty_number(lag, 2)}). So the
       intervals are too narrow, and a change in the water may pass for an effect of spawners.",
      i = "Fit the periods apart with {.arg by}, or give {.fn pva} the runs:
           {.code lognormal_years({signif(fit_sigma(fit), 2)}, {signif(lag, 2)})}."
    )
  }
}
