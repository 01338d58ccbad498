#' Threat categories from a viability analysis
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
#' `"peak"` in [demography()].
#'
#' @param object A result of [pva()].
#' @param ... Not used.
#' @return A tibble by `every` and `species`:
#'
#'   * `category`;
#'   * `uncertain`: `TRUE` if two standard errors either way would change it, or
#'     if the run was too short to rule out a worse one;
#'   * `risk` and `se` in the last year;
#'   * `longest_safe`: the longest `every` tried that is safe, along with all
#'     shorter ones, or `NA` if there is none;
#'   * under management, the mean yearly `yield` (kg) and the mean number of
#'     `stockings` in a run.
#' @inherit pva examples
#' @export
summary.riverpop_pva <- function(object, ...) {
  check_dots_empty(...)
  risk <- tidy(object)
  managed <- function(verb) any(grepl(paste0("(^|\\.)", verb, "\\."), object$model$parameters$name))
  table <- by_group(risk, c("every", "species"), function(rows) {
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
      if (managed("harvest")) list(yield = mean(curve$yield)),
      if (managed("stock")) list(stockings = curve$stockings[last])
    )
  })
  table$longest_safe <- NA_real_
  for (rows in split_rows(table, "species")) {
    safe <- rows[cumprod(table$category[rows] == "safe") == 1]
    if (length(safe) > 0) table$longest_safe[rows] <- max(table$every[safe])
  }
  new_table(table, "threat", years = object$years)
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
  print(tidy(x)[names(x) != "longest_safe"], ...)
  for (rows in if (nrow(x) > 0 && !anyNA(x$every)) split_rows(x, "species")) {
    longest <- x$longest_safe[rows[1]]
    say(
      "Longest safe interval for ", x$species[rows[1]], ": ",
      if (is.na(longest)) "none of those tried" else count_of(longest, "year"),
      if (isTRUE(longest == max(x$every))) ", the longest tried", "."
    )
  }
  if (isTRUE(attr(x, "years") < 100)) {
    say("The categories look 100 years ahead, but this run has ", attr(x, "years"), ".")
  } else if (any(x$uncertain)) {
    say("Sampling error could flip an uncertain category: use more replicates.")
  }
  invisible(x)
}
