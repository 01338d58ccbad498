#' Summarise risk and harvest
#'
#' Gives one row for each scenario of a [pva()]: its risk, what it yields, and a category of threat.
#'
#' The category is the worst that the risk curve reaches (Mace and Lande 1991).
#'
#' | Category | Risk | Within |
#' |---|---|---|
#' | critical | 50% | 5 years or 2 generations, whichever is longer |
#' | endangered | 20% | 20 years or 10 generations, whichever is longer |
#' | vulnerable | 10% | 100 years |
#' | safe | otherwise | |
#'
#' A generation is the age that lays most eggs at the stable age distribution:
#' `"peak"` in [demography()]. The categories were made for extinction, so with a
#' `minimum` that is only a manager's target, read the risk itself.
#'
#' @param object A result of [pva()].
#' @param ... Not used.
#' @return A tibble by `every`, `species`, and any `scenario` or `pool`:
#'
#'   * `category`;
#'   * `uncertain`: `TRUE` if two standard errors either way would change it, or
#'     if the run was too short to rule out a worse one;
#'   * `risk` and `se` in the last year;
#'   * `longest_safe`: the longest `every` tried that is safe, along with all
#'     shorter ones, or `NA` if there is none;
#'   * under harvest, over the years from its first to its last: the mean yearly `yield`
#'     (kg) and fish `harvested`, and `yield_cv`, the standard deviation of yield between
#'     the years of a run over that mean. A quota adds the share of those years with
#'     `quota_met`, and a [harvest_rule()] the share `closed`;
#'   * under stocking, the mean number of `stockings` in a run, and any yearly `cost`;
#'   * with [count_sizes()], the means of its columns over the years;
#'   * for [strong_years()], the `mean_multiplier` of recruitment. Under 1 it makes
#'     a steady population decline, whatever the spread.
#' @inherit pva examples
#' @export
summary.riverpop_pva <- function(object, ...) {
  check_dots_empty(...)
  if (!is.null(object$scenarios)) {
    table <- stack_scenarios(lapply(object$scenarios, summary))
    unmanaged <- intersect(c("yield", "harvested", "stockings"), names(table))
    idle <- is.na(table[["harvested"]] %||% NA)
    for (name in unmanaged) table[[name]][if (name == "yield") idle else is.na(table[[name]])] <- 0
    return(new_table(table, "threat", years = object$years))
  }
  risk <- tidy(object)
  managed <- function(verb) is_managed(object$model, verb)
  # A saved analysis has only its model to say when it was fished.
  fished <- object$fished %||% harvest_years(object$model, model_values(object$model), object$years)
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
      if (managed("harvest")) {
        summarise_catch(curve, fished[, curve$species[1]], object$yield_variance[rows[last] / last])
      },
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
  new_table(table, "threat", years = object$years)
}

# Means over the years from the first of any harvest to the last.
summarise_catch <- function(curve, fished, variance) {
  open <- curve$year >= fished[1] & curve$year <= fished[2]
  columns <- intersect(c("yield", "harvested", "closed", "quota_met"), names(curve))
  means <- lapply(curve[columns], function(x) mean(if (any(open)) x[open] else x))
  c(means, if (!is.null(variance)) list(yield_cv = ratio_of(sqrt(variance), means$yield)))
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
