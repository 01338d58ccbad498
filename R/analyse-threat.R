#' Summarise risk and harvest
#'
#' Gives one row for each scenario of a [pva()]: its risk, what it yields, and a category of threat.
#'
#' The categories are those of Mace and Lande (1991). A population gets the worst one whose level
#' of risk it reaches in the time allowed. For example, it is at least vulnerable if its risk
#' reaches 10% within 100 years.
#'
#' | Category | Risk | Within |
#' |---|---|---|
#' | critical | 50% | 5 years or 2 generations, whichever is longer |
#' | endangered | 20% | 20 years or 10 generations, whichever is longer |
#' | vulnerable | 10% | 100 years |
#' | safe | otherwise | |
#'
#' A generation is the age that lays most eggs at the stable age distribution:
#' `"peak"` in [demography()]. The categories were made for the risk of extinction. If your
#' `minimum` is only a management target, ignore them and read the risk itself.
#'
#' @param object A result of [pva()].
#' @param ... Not used.
#' @return A tibble by `every`, `species`, and any `scenario` or `pool`:
#'
#'   * `category`;
#'   * `uncertain`: `TRUE` if a risk two standard errors higher or lower would change the
#'     category, or if the run was too short to rule out a worse one;
#'   * `risk` and `se` in the last year;
#'   * `longest_safe`: with [strong_years()], the longest interval between strong classes
#'     (`every`) that is safe, with all the shorter ones tried safe too. It is `NA` if there is
#'     none;
#'   * under harvest: the mean yearly `yield` (kg) and fish `harvested`, and `yield_cv`, the
#'     standard deviation of yield between the years of a run, divided by the mean yield. All
#'     scenarios are averaged over the same years, from the first to the last in which any of them
#'     fishes that species. So if one scenario closes the fishery for some of those years, they
#'     count as years of no catch;
#'   * under a quota, `quota_met`: the share of years in which it was landed in full. Under a
#'     [harvest_rule()], also `closed`: the share in which the fishery was closed. Only the years
#'     and pools that have such a quota count;
#'   * under stocking, the mean number of `stockings` in a run, and any yearly `cost`;
#'   * with [count_sizes()], the means of its columns over the years;
#'   * for [strong_years()], `mean_multiplier`: the average of the number that multiplies
#'     recruitment. If it is under 1, an otherwise steady population declines for that reason
#'     alone.
#' @references
#' Kill (2013). A population model for walleye in Nebraska irrigation reservoirs. M.S. thesis,
#' University of Nebraska.
#'
#' Morris and Doak (2002). *Quantitative Conservation Biology: Theory and Practice of Population
#' Viability Analysis*. Sinauer.
#' @inherit pva examples
#' @export
summary.riverpop_pva <- function(object, ...) {
  check_dots_empty(...)
  scenarios <- object$scenarios %||% list(object)
  fished <- common_years(lapply(scenarios, years_fished))
  tables <- lapply(scenarios, threat_table, fished)
  table <- tables[[1]]
  if (!is.null(object$scenarios)) {
    table <- stack_scenarios(tables)
    unmanaged <- intersect(c("yield", "harvested", "stockings"), names(table))
    idle <- is.na(table[["harvested"]] %||% NA)
    for (name in unmanaged) table[[name]][if (name == "yield") idle else is.na(table[[name]])] <- 0
  }
  new_table(table, "threat", years = object$years, fished = fished)
}

# A saved analysis may have only its model to say when it was fished.
years_fished <- function(object) {
  object$fished %||% {
    model <- stored_model(object$model)
    harvest_years(model, model_values(model), object$years)
  }
}

threat_table <- function(object, fished) {
  risk <- tidy(object)
  model <- stored_model(object$model)
  managed <- function(what) has_part(model, what)
  table <- by_group(risk, c("every", label_columns(risk)), function(rows) {
    curve <- take_rows(risk, rows)
    zones <- threat_zones(object$generation[[curve$species[1]]])
    category <- function(shift) threat_category(curve$year, curve$risk + shift * curve$se, zones)
    worse <- seq_len(match(category(0), threat_levels) - 1)
    last <- length(rows)
    c(
      list(
        category = category(0),
        uncertain = category(-2) != category(2) || any(zones$years[worse] > object$years),
        risk = curve$risk[last], se = curve$se[last]
      ),
      if (managed("harvest")) summarise_catch(object, curve, rows, fished[, curve$species[1]]),
      if (managed("stock")) list(stockings = curve$stockings[last]),
      if (!is.null(curve[["cost"]])) list(cost = mean(curve$cost[-1])),
      lapply(
        curve[grepl("^(n_|psd$)", names(curve))],
        function(x) ratio_of(sum(x, na.rm = TRUE), sum(!is.na(x)))
      ),
      if (!is.na(curve$every[1])) {
        list(
          mean_multiplier = mean_multiplier(object, curve$every[1], curve$species[1], curve$pool[1])
        )
      }
    )
  })
  table$longest_safe <- NA_real_
  for (rows in split_rows(table, label_columns(table))) {
    safe <- rows[cumprod(table$category[rows] == "safe") == 1]
    if (length(safe) > 0) table$longest_safe[rows] <- max(table$every[safe])
  }
  table
}

# Means of one `curve`, which is these `rows` of the risk, over the years `fished`.
summarise_catch <- function(object, curve, rows, fished) {
  open <- curve$year >= fished[1] & curve$year <= fished[2] | fished[1] > fished[2]
  columns <- intersect(c("yield", "harvested", "closed", "quota_met"), names(curve))
  means <- lapply(setNames(nm = columns), function(name) {
    weight <- object$quota_years[[name]][rows] %||% open
    ratio_of(sum((curve[[name]] * weight)[weight > 0]), sum(weight))
  })
  variance <- object$yield_variance[max(rows) / length(rows)]
  if (is.null(variance)) {
    return(means)
  }
  # A scenario that was saved with years of its own has the variance of those.
  if (any(years_fished(object)[, curve$species[1]] != fished)) variance <- NA
  c(means, list(yield_cv = ratio_of(sqrt(variance), means$yield)))
}

threat_levels <- c("critical", "endangered", "vulnerable", "safe")

threat_zones <- function(generation) {
  list(
    category = threat_levels[1:3], risk = c(0.5, 0.2, 0.1),
    years = c(pmax(c(5, 20), c(2, 10) * generation, na.rm = TRUE), 100)
  )
}

threat_category <- function(year, risk, zones) {
  reached <- mapply(
    function(level, years) any(risk[year <= years] >= level), zones$risk, zones$years
  )
  threat_levels[which.max(c(reached, TRUE))]
}

#' @export
print.riverpop_threat <- function(x, ...) {
  if (!all(c("every", "species", "uncertain", "longest_safe") %in% names(x))) {
    return(NextMethod())
  }
  print(tidy(x)[!names(x) %in% c("longest_safe", if (all(is.na(x$every))) "every")], ...)
  if ("yield" %in% names(x)) say_years_fished(attr(x, "fished"))
  for (rows in if (nrow(x) > 0 && !anyNA(x$every)) split_rows(x, label_columns(x))) {
    longest <- x$longest_safe[rows[1]]
    say(
      "Longest safe interval for ", toString(as.list(x[rows[1], label_columns(x)])), ": ",
      if (is.na(longest)) "none of those tried" else count_of(longest, "year"),
      if (isTRUE(longest == max(x$every))) ", the longest tried", "."
    )
  }
  if (any(abs(x[["mean_multiplier"]] - 1) > 0.05)) {
    say(
      "Strong years also multiply mean recruitment, by ",
      paste(unique(pretty_number(range(x$mean_multiplier), 3)), collapse = " to "),
      ". That trend is part of these risks."
    )
  }
  if (isTRUE(attr(x, "years") < 100)) {
    say("The categories look 100 years ahead, but this run has ", attr(x, "years"), ".")
  } else if (any(x$uncertain)) {
    say("Sampling error could flip an uncertain category: use more replicates.")
  }
  invisible(x)
}

say_years_fished <- function(fished) {
  fished <- fished[, fished[1, ] <= fished[2, ], drop = FALSE]
  if (length(fished) == 0) {
    return(invisible())
  }
  spans <- paste(fished[1, ], "to", fished[2, ])
  if (any(spans != spans[1])) spans <- paste(spans, "for", colnames(fished))
  say("Catches are means over years ", toString(unique(spans)), ".")
}
