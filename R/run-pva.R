#' The risk that a population falls low
#'
#' A population viability analysis (PVA). Real year classes are strong or weak by chance,
#' so this runs a model many times, each with its own sequence of good and bad years. The *risk*
#' is the share of those runs, or *replicates*, in which the population falls to a level that you
#' choose. Under harvest it also gives the mean yield, and how much that varies.
#'
#' Use [set.seed()] to get the same result again. [Scenarios][scenarios] are all run with the same
#' sequences of good and bad years. So are the values of `every` in [strong_years()], and any
#' models that you run after setting the same seed. The differences between them are therefore far
#' more precise than their separate standard errors suggest.
#'
#' More `replicates` take no more memory, unless you ask for `quantiles`.
#'
#' @inheritParams project
#' @inheritParams scan_parameters
#' @param recruitment A pattern from [lognormal_years()], [observed_years()] or
#'   [strong_years()], or a result of [fit_year_classes()]. It may be left
#'   out if `survival` or `draws` is given.
#' @param replicates Whole number of runs.
#' @param threshold Share between 0 and 1: a species counts as *low* when its fish of age 1 and
#'   older are at or under this share of their starting number. If a density-dependent model
#'   starts far from its long-run size, use `start = "settled"` to measure the fall from that
#'   size.
#' @param rule String. `"ever"`: risk is the share of replicates that have been
#'   low by that year. `"below"`: the share that are low in that year.
#' @param quantiles Probabilities at which to report abundance in each year.
#' @param trajectories Whole number of replicates whose yearly abundance to keep, as for a plot.
#' @param minimum Number of fish at or under which a species is low, in place of
#'   `threshold`; or a vector of them named by species.
#' @param survival A pattern from [hard_years()].
#' @param draws A table of [parameters], as from [draw_parameters()]. Each
#'   replicate uses one row, and the rows are used equally often. The risk then includes the
#'   uncertainty in the parameters. A [leslie()] model's age-0 survival is not balanced again for
#'   each row.
#' @param shared_years `TRUE` for all [linked pools][link_pools] to meet the same
#'   good and bad years, or `FALSE` for each to have its own.
#' @param x A result of `pva()`.
#' @param what String: `"risk"`, `"quantiles"` or `"trajectories"`.
#' @param by_fishery `TRUE` for each fishery's mean catch in each year and pool:
#'   `harvested`, `yield`, `exploitation` and `legal`.
#' @param by_sex `TRUE` for each sex's mean `yield` and `harvested`, in a model from [add_males()].
#' @param ... Not used.
#' @return A viability analysis. [summary()][summary.riverpop_pva] gives threat
#'   categories. `tidy()` gives a table by `year`, `species`, any `pool` (`"all"` for the whole
#'   river) and `every` (`NA` except with [strong_years()]). Its other columns depend on `what`:
#'
#'   * `"risk"`: `risk`, and its Monte Carlo standard error `se`. Also, as means over the
#'     replicates, that year's `yield` (kg), fish `harvested` and fish of `legal` length, and the
#'     number of `stockings` so far. `exploitation` is the share of those legal fish that are
#'     landed.
#'   * `"quantiles"`: `probability` and `abundance`.
#'   * `"trajectories"`: `replicate` and `abundance`.
#'
#'   Some parts of a model add columns to the table of risk. [project()] explains most of them.
#'
#'   | With | Columns |
#'   |---|---|
#'   | [stock()] | The mean `recruits`, `stocked` and any `cost` |
#'   | [crowd_growth()] | The mean `linf` |
#'   | [count_sizes()] | The mean `n_stock`, `n_quality` and so on, and their `psd` |
#'   | [add_males()] | The mean `male_yield` and `male_harvested` |
#'   | A quota | `quota_met`: the share of replicates that land the whole quota |
#'   | A [harvest_rule()] | `closed`: the share of replicates in which the rule closes the fishery |
#'
#'   The last two are `NA` in a pool or year that has no such quota.
#' @references
#' Kill (2013). A population model for walleye in Nebraska irrigation reservoirs. M.S. thesis,
#' University of Nebraska.
#'
#' Morris and Doak (2002). *Quantitative Conservation Biology: Theory and Practice of Population
#' Viability Analysis*. Sinauer.
#' @examples
#' set.seed(1)
#' risk <- pva(walleye("swanson"), strong_years(every = 3:10))
#' summary(risk)
#' autoplot(risk)
#' @export
pva <- function(model, recruitment, years = 100, replicates = 10000,
                threshold = 0.1, rule = "ever",
                threads = getOption("riverpop.threads", 2),
                quantiles = NULL, trajectories = 0, start = NULL,
                minimum = NULL, survival = NULL, draws = NULL, shared_years = TRUE) {
  several <- is_scenarios(model)
  models <- if (several) each_scenario(model, identity, FALSE) else list(check_model(model))
  if (missing(recruitment) && !is.null(survival %||% draws)) recruitment <- lognormal_years(0)
  check_given(recruitment, "recruitment")
  if (is_a(recruitment, "year_class_fit")) {
    recruitment <- do.call(lognormal_years, year_class_recruitment(recruitment))
  }
  if (!is.null(minimum)) minimum <- check_by_species(minimum, "nonnegative")
  if (!is.null(minimum) && !missing(threshold)) {
    fail("Give {.arg threshold} or {.arg minimum}, not both.")
  }
  asked <- list(
    recruitment = recruitment, years = check_size(years, "years"),
    replicates = check_size(replicates, "replicates"),
    threshold = if (is.null(minimum)) check_number(threshold, "fraction"),
    rule = check_choice(rule, c("ever", "below")), minimum = minimum,
    survival = if (!is.null(survival)) check_object(survival, "hard_years", "hard_years()")
  )
  how <- list(
    threads = check_threads(threads), start = start, draws = draws,
    quantiles = if (!is.null(quantiles)) check_numbers(quantiles, "probability"),
    trajectories = min(check_number(trajectories, "whole"), replicates),
    shared_years = check_flag(shared_years), seed = draw_seed(),
    streams = unique(unlist(lapply(models, model_species)))
  )
  if (!several) {
    return(assess(models[[1]], asked, how))
  }
  how$fished <- common_years(each_scenario(models, function(own) {
    # It has its say when it is assessed.
    rlang::local_options(riverpop.unheard = c("message", "warning"))
    grid <- check_grid(own, draws, "draws")
    harvest_years(grid$model, model_values(grid$model, grid$changes), asked$years)
  }, FALSE))
  results <- each_scenario(models, function(own) assess(own, asked, how))
  result <- results[[1]]
  result$fisheries <- stack_fisheries(lapply(results, `[[`, "fisheries"))
  for (name in intersect(c("risk", "quantiles", "trajectories"), names(result))) {
    result[[name]] <- stack_scenarios(lapply(results, `[[`, name))
  }
  result$scenarios <- results
  result
}

assess <- function(model, asked, how) {
  result <- c(list(model = model), asked)
  # Each `$` on a classed list looks for a method, which tells in a run this short.
  model <- check_breeding(unclass(model))
  result$recruitment <- complete_recruitment(asked$recruitment, model)
  check_named_by_species(asked, "minimum", model)
  units <- pva_units(model)
  cells <- (result$years + 1) * length(units$species) * length(result$recruitment$every)
  check_limit(cells * 4 * pva_tiles, "numbers", "The size of the tallies for `years` and `every`")
  check_limit(
    cells * max(5 * how$trajectories, result$replicates * !is.null(how$quantiles)), "numbers",
    "The size of `replicates` kept for `quantiles` or `trajectories`",
    "Ask for fewer replicates or years."
  )
  shared <- c(pva_inputs(result, how, asked$recruitment$ceiling), units = length(units$species))
  drawn <- shared$model # which has any parameter that `draws` adds
  shared$model <- NULL
  runs <- run_replicates(shared, result$replicates, !is.null(how$quantiles))
  result$risk <- risk_table(result, runs, model)
  result$fished <- shared$fished
  if (!is.null(shared$fished)) {
    result$yield_variance <- runs$variance / result$replicates
    result$quota_years <- Filter(length, list(quota_met = runs$limited, closed = runs$ruled))
    result$fisheries <- catch_by_fishery(result, runs, drawn)
  }
  if (!is.null(runs$backfired)) {
    members <- which((units$pool %||% character(length(units$species))) != "all")
    totals <- lapply(runs[c("backfired", "stockings")], matrix, result$years + 1)
    warn_about_stocking(model, lapply(totals, function(by_year) colSums(by_year)[members]))
  }
  if (!is.null(how$quantiles)) {
    result$quantiles <- abundance_table(result, runs, "probability", how$quantiles, function(fish) {
      apply(fish, 2, stats::quantile, how$quantiles, names = FALSE)
    })
  }
  if (how$trajectories > 0) {
    kept <- run_replicates(shared, how$trajectories, TRUE)
    result$trajectories <- abundance_table(
      result, kept, "replicate", seq_len(how$trajectories), identity
    )
  }
  if (any(runs$overflowed > 0)) {
    overflowed <- rep_len(units$species, length(runs$overflowed))[runs$overflowed > 0]
    warn_about_overflow(overflowed, "in some replicates")
  }
  result$generation <- shared$generation
  result$draws <- nrow(how$draws)
  if (is.null(asked$recruitment$ceiling) && !is.null(how$draws[["ceiling"]])) {
    result$recruitment$ceiling <- mean(how$draws$ceiling)
  }
  new_object(result, "pva")
}

# The columns `every`, `species`, any `pool` and `year`, each row given `each` times.
pva_keys <- function(result, each = 1) {
  every <- result$recruitment$every
  units <- pva_units(result$model)
  censuses <- (result$years + 1) * each
  size <- censuses * length(units$species)
  for (name in names(units)) units[[name]] <- rep(units[[name]], length(every), each = censuses)
  c(
    list(every = rep(every, each = size)), units,
    list(year = rep(0:result$years, each = each, length.out = size * length(every)))
  )
}

replicate_means <- function(result, runs) {
  lapply(runs[!names(runs) %in% c("abundance", "variance", "overflowed")], `/`, result$replicates)
}

risk_table <- function(result, runs, model) {
  means <- replicate_means(result, runs)
  risk <- means$low
  stockings <- means$stockings %||% (0 * risk)
  if (any(stockings > 0)) {
    stockings <- as.vector(apply(matrix(stockings, result$years + 1), 2, cumsum))
  }
  table <- c(pva_keys(result), list(
    risk = risk, se = sqrt(risk * (1 - risk) / result$replicates),
    yield = means$yield %||% (0 * risk),
    stockings = stockings, harvested = means$harvested %||% (0 * risk)
  ))
  if (length(means) > 1) {
    # The whole river has the sums of its pools, of which some should be means.
    whole <- (table$pool %||% "") == "all"
    pools <- ifelse(whole, length(model$pools), 1)
    if (!is.null(means$linf)) means$linf <- means$linf / pools
    if (!is.null(means$ruled)) means$closed <- ratio_of(means$closed, means$ruled)
    members <- do.call(paste, member_labels(model))
    member <- match(do.call(paste, table[label_columns(table)]), members)
    member[whole] <- match(table$species, species_of(model))[whole]
    added <- managed_columns(means, model, member)
    if (!is.null(means$limited)) added$quota_met <- 1 - ratio_of(means$short, means$limited)
  } else {
    added <- catch_columns(means)
  }
  added <- Filter(length, added)
  table <- c(table, added, means[intersect(c("recruits", "stocked", "closed"), names(means))])
  plain_table(blank_weights(table, result$model))
}

catch_by_fishery <- function(result, runs, model) {
  keys <- pva_keys(result)
  member <- (keys$pool %||% character(length(keys$year))) != "all"
  means <- take_rows(replicate_means(result, runs[names(runs) != "short"]), member)
  table <- fishery_columns(means, model, model_values(model), years = 0:result$years)
  every <- result$recruitment$every
  table$rate <- NULL # it may differ by draw
  c(list(every = rep(every, each = length(table$year) / length(every))), table)
}

abundance_table <- function(result, runs, name, levels, reduce) {
  columns <- pva_keys(result, length(levels))
  columns[[name]] <- rep_len(levels, length(columns$year))
  columns$abundance <- unlist(lapply(runs$abundance, function(fish) as.vector(reduce(fish))))
  plain_table(columns)
}

#' @rdname pva
#' @export
tidy.riverpop_pva <- function(x, what = "risk", ..., by_fishery = FALSE, by_sex = FALSE) {
  check_dots_empty(...)
  check_one_split(by_fishery, by_sex)
  check_format(x)
  what <- check_choice(what, c("risk", "quantiles", "trajectories"))
  if (by_fishery || by_sex) {
    if (what != "risk") {
      fail("Give {.arg what} or {.arg {if (by_sex) 'by_sex' else 'by_fishery'}}, not both.")
    }
    return(plain_table(
      if (by_sex) by_sex_rows(x$risk, "every") else fisheries_of(x$risk, x$fisheries, NULL)
    ))
  }
  x[[what]] %||% fail("This analysis kept no {what}: give {.fn pva} the argument {.arg {what}}.")
}

#' @export
print.riverpop_pva <- function(x, ...) {
  say(
    "Viability over ", count_of(x$years, "year"), ", from ",
    count_of(x$replicates, "replicate"), " with ", describe_recruitment(x$recruitment),
    if (!is.null(x$survival)) paste0("; ", describe_hard_years(x$survival)),
    if (!is.null(x$draws)) paste0("; ", count_of(x$draws, "draw"), " of the parameters")
  )
  say("Risk: ", tolower(risk_label(x)))
  print(summary(x))
  invisible(x)
}

risk_label <- function(x) {
  paste(
    if (x$rule == "ever") "Chance of having fallen to" else "Chance of being at or under",
    if (is.null(x$minimum)) {
      paste(percent(x$threshold), "of the start")
    } else {
      paste(show_by_species(x$minimum), "fish")
    }
  )
}
