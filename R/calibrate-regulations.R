#' What other regulations would do in a lake
#'
#' Tries each option in every draw of a [fitted lake][fit_lake], with anglers fishing as hard as
#' today. It gives each change from today with its range, how the first years would go, the risk to
#' the stock, and which unknown is most worth measuring. [regulation_report()] writes it as a memo.
#'
#' Look at the range of a change before its median. If the range includes 0, the survey cannot say
#' whether the option gains or loses. Do not rely on the column `better` unless exploitation was
#' measured, as by tagging.
#'
#' To try a bag limit, you must have given [fit_lake()] a `per_trip`. To try stocking or a quota,
#' you must have given it an `abundance`. A quota only caps the catch: anglers do not fish harder
#' to reach it. Stocked fish add to the wild recruits and do not displace them, but their biomass
#' slows the growth of all the fish.
#'
#' @section Measures:
#' Each is for one year, once the lake has settled under the option.
#'
#' | Measure | Meaning |
#' |---|---|
#' | `yield` | The weight of fish kept, kg |
#' | `harvested` | The number kept |
#' | `mean_weight` | Their mean weight, g. It is `NA` if none is kept |
#' | `psd` | The PSD of the fish in the lake. A gear that misses small fish sees a higher one |
#' | `n_preferred` | The fish in the lake of preferred length or more |
#' | `spr` | Spawning potential ratio: a recruit's lifetime eggs, over those with no fishing |
#'
#' @param lake A result of [fit_lake()].
#' @param options A named list. Each is a [regulation()], or a function that takes today's model and
#'   changes it, as in `function(model) update(model, harvest.rate = 0.5)`. A function is called for
#'   every draw, so it is slower than a regulation.
#' @param ... Not used.
#' @param years Whole number of years to follow from today's fish.
#' @param replicates Whole number of runs for the risk.
#' @param x A result of `compare_regulations()`.
#' @param what String: `"changes"`, `"years"`, or for `tidy()` also `"risk"` or `"unknowns"`.
#' @return A table by `regulation`, starting with `"today"`, and `measure`. It has the `estimate`
#'   (the median of the draws) and its 90% range from `conf.low` to `conf.high`; the `change` as a
#'   share of today's value (0.1 is a gain of 10%), and its 90% range from `change_low` to
#'   `change_high`; and `better`, the share of draws in which the measure is above today's.
#'
#'   * `tidy(x, "years")` has the same for each `year`, if every year class is average. Year 0 is
#'     the first under the new rules.
#'   * `tidy(x, "risk")` has the `risk` that the fish of age 1 and older fall to half of today's
#'     number within those `years`, when year classes vary by chance, and its standard error `se`.
#'     It comes from [pva()], and every option is run with the same good and bad years.
#'   * `tidy(x, "unknowns")` has the `share` of the uncertainty in each change that comes from
#'     each `unknown`, largest first. The first is what to measure next. Each later share is the
#'     further uncertainty that you would remove by also knowing that one. The last row,
#'     `"several together"`, is what no single unknown explains, so the shares add up to 1.
#' @examples
#' fish <- read_survey(system.file("extdata", "simulated_survey.csv", package = "riverpop"))
#' set.seed(1)
#' lake <- fit_lake(fish, regulation(min_length = 381), tag_returns(400, 38), draws = 50)
#' options <- compare_regulations(lake, list(
#'   "18 inches" = regulation(min_length = 457),
#'   "Slot" = regulation(min_length = 381, slot = c(508, 660))
#' ), replicates = 200)
#' options
#' autoplot(options)
#' tidy(options, "risk")
#' @export
compare_regulations <- function(lake, options, ..., years = 10, replicates = 1000) {
  check_dots_empty(...)
  check_object(lake, "lake", "fit_lake()")
  options <- check_options(options, lake)
  years <- check_size(years, "years")
  check_limit(20 * (years + 1) * nrow(lake$values), "numbers", "`years` times the draws")
  how <- list(
    years = years, replicates = check_size(replicates, "replicates"), seed = draw_seed(),
    founders = todays_fish(lake), scores = stats::rnorm(nrow(lake$values))
  )
  said <- with_lake_doubts(try_options(options, lake, how))
  runs <- said$value
  by_option <- function(make, some = runs) {
    stack_rows(Map(function(run, name) {
      table <- make(run)
      c(list(regulation = rep(name, length(table[[1]]))), table)
    }, some, names(some)))
  }
  lake$arguments <- NULL
  new_table(
    by_option(function(run) change_rows(run$point, runs$today$point)), "regulations",
    years = by_option(function(run) change_rows(run$series, runs$today$series, 0:years)),
    risk = by_option(function(run) run$risk),
    unknowns = by_option(function(run) unknown_rows(run, runs$today, lake), runs[-1]),
    lake = lake, options = lapply(runs, `[`, c("rules", "changed", "point")),
    doubts = said$doubts
  )
}

try_options <- function(options, lake, how) {
  if (lake$what_if) doubt_what_if()
  progress <- new_progress("Comparing regulations")
  runs <- Map(function(option, name, i) {
    progress((i - 1) / length(options))
    labelled(paste0("In option \"", name, "\": "), {
      grid <- option_grid(option, name, lake, how)
      try_option(grid, lake, how)
    })
  }, options, names(options), seq_along(options))
  doubt_outcomes(runs)
  runs
}

# Today, and then each option.
check_options <- function(options, lake) {
  check_given(options, "options")
  if (is_a(options, "regulation") || is.function(options)) options <- list(options)
  is_option <- function(x) is_a(x, "regulation") || is.function(x)
  if (!rlang::is_bare_list(options) || !all(vapply(options, is_option, NA))) {
    fail(
      "{.arg options} must be a list of results of {.fn regulation}, or of functions of a model.",
      i = "Write {.code list(\"18 inches\" = regulation(min_length = 457))}."
    )
  }
  names <- rlang::names2(options)
  for (i in which(names == "")) {
    if (is.function(options[[i]])) fail("Each function in {.arg options} must have a name.")
    names[i] <- capitalise(regulation_words(options[[i]]$rules))
  }
  restated <- tolower(names) == "today" & vapply(options, identical, NA, lake$today)
  options <- c(list(today = lake$today), setNames(options, names)[!restated])
  twice <- anyDuplicated(tolower(names(options)))
  if (twice > 0 || length(options) == 1) {
    fail("{.arg options} needs one or more, each with a name of its own other than {.val today}.")
  }
  for (name in names(Filter(Negate(is.function), options[-1]))) {
    rules <- check_regulation(options[[name]], "options")
    check_rule_needs(rules, names(lake$values), paste0("\"", name, "\""))
    lost <- c(bag = "bag", quota = "quota", stocked = "stocking", min_length = "minimum length")
    lost <- lost[setdiff(intersect(names(lost), names(lake$today$rules)), names(rules))]
    if (length(lost) > 0 && !keeps_none(rules)) tell("{.val {name}} does away with today's {lost}.")
  }
  options
}

# Each draw's fish today, as the `founders` of make_problem().
todays_fish <- function(lake) {
  rlang::local_options(riverpop.unheard = c("message", "warning"))
  model <- todays_model(lake$central, lake$frame, lake$today$rules)
  life <- lake_lives(lake_grid(model, lake$values))
  list(list(
    start = list(columns = proportions(life$states, 2), index = seq_len(ncol(life$states))),
    start_abundance = lake$values$recruits * life$totals$abundance, start_eggs = NULL
  ))
}

# An option's model and draws, as a checked grid, with its `rules` or what it `changed`, and the
# `values` that it rests on.
option_grid <- function(option, name, lake, how) {
  values <- as.list(lake$values)
  if (is.function(option)) {
    return(c(function_grid(option, lake), list(values = values)))
  }
  rules <- option$rules
  one <- lake$central
  own <- rules[["stocked_survival"]]
  same <- identical(own, lake$today$rules[["stocked_survival"]]) || is.null(own)
  if (!is.null(rules[["stocked"]]) && !(same && !is.null(one[["stocked_survival"]]))) {
    if (is.null(own)) doubt_stocked_survival(paste0("\"", name, "\""))
    own <- own %||% usual_stocked_survival
    values$stocked_survival <- assumed_values(own, "probability", how$scores)
    one$stocked_survival <- assumed_values(own, "probability", 0)
  }
  new_limit <- setdiff(rules[["min_length"]], lake$today$rules[["min_length"]])
  if (isTRUE(new_limit < one$smallest_kept)) {
    lake_doubt(
      "The minimum length of \"", name, "\" protects nothing, as anglers are taken to keep no fish
       under ", with_unit(round(one$smallest_kept), "mm"), " anyway.",
      cure = "If they do, give `fit_lake()` a lower `smallest_kept`."
    )
  }
  model <- if (name == "today") lake$model else under_rules(lake$model, rules, one, name)
  drawn <- if (identical(rules[["bag"]], 0)) setdiff(names(values), c("per_trip", "dispersion"))
  c(lake_grid(model, values[drawn %||% TRUE]), list(rules = rules, values = values))
}

# A function may set a value, or scale it, or do anything else, so each draw is put to it.
function_grid <- function(option, lake) {
  model <- option(lake$model)
  classes <- function(model) {
    lapply(model$species, function(own) c(own[c("mesh", "sizes")], count_sexes(own)))
  }
  if (!is_a(model, "ipm") || !identical(classes(model), classes(lake$model))) {
    fail(
      "A function in {.arg options} must return the model, with the same species, sexes, length
       bins and sizes.",
      i = "For other changes, give {.code lake$model} and {.code lake$draws} to {.fn equilibrium}."
    )
  }
  rlang::local_options(riverpop.unheard = c("message", "warning"))
  names <- model$parameters$name
  progress <- new_progress("Changing each draw")
  rows <- nrow(lake$draws)
  values <- vapply(seq_len(rows), function(row) {
    progress(row / rows)
    own <- option(set_values(lake$model, take_rows(lake$draws, row)))$parameters
    if (!setequal(own$name, names)) {
      fail("A function in {.arg options} must give every draw the same parts.")
    }
    own$value[match(names, own$name)]
  }, model$parameters$value)
  changes <- setNames(lapply(seq_along(names), function(i) values[i, ]), names)
  before <- model_values(lake$model)[names]
  moved <- !mapply(identical, unname(before), model$parameters$value)
  c(lake_grid(model, changes), list(changed = list(
    model = model, values = model_values(model)[moved],
    dropped = setdiff(lake$model$parameters$name, names)
  )))
}

# In each draw, an option's measures at its fixed `point` and in the `series` of its first years;
# and its `risk` over them all.
try_option <- function(grid, lake, how) {
  rlang::local_options(riverpop.unheard = c("message", "warning"))
  totals <- fixed_points(grid, stability = FALSE)$totals
  values <- model_values(grid$model, grid$changes)
  problem <- make_problem(grid$model, values, how$years, grid$rows, founders = how$founders)
  wanted <- c("yield", "harvested", size_columns(grid$model))
  series <- run_engine(problem, wanted, series = TRUE, threads = default_threads())$series
  recruits <- totals$recruits + totals$stocked
  lost <- recruits < 1e-4 * lake$values$recruits
  point <- regulation_measures(lapply(totals[wanted], `*`, !lost))
  point$spr <- totals$eggs / recruits / member_cycles(problem)[[1]]$unfished$eggs
  if (any(lost)) point$spr[lost] <- lake_lives(grid)$totals$spr[lost]
  c(grid[intersect(c("rules", "changed", "values"), names(grid))], list(
    point = point, series = lapply(regulation_measures(series), matrix, how$years + 1),
    risk = option_risk(grid, lake, how), lost = mean(lost), short = mean(totals[["short"]] > 0),
    shares = vapply(totals[wanted], function(x) stats::median(x / totals$n_stock), 0)
  ))
}

regulation_measures <- function(totals) {
  any_kept <- totals$harvested > 1e-6 * totals$n_stock
  Filter(length, list(
    yield = totals$yield, harvested = totals$harvested,
    mean_weight = 1000 * ratio_of(totals$yield, totals$harvested * any_kept),
    psd = size_index(totals), n_preferred = totals[["n_preferred"]]
  ))
}

option_risk <- function(grid, lake, how) {
  asked <- list(
    recruitment = lognormal_years(lake$recruitment$sd, lake$recruitment$autocorrelation),
    years = how$years, replicates = how$replicates, threshold = 0.5, rule = "ever"
  )
  table <- assess(grid$model, asked, list(
    threads = default_threads(), draws = plain_table(grid$changes), founders = how$founders,
    trajectories = 0, shared_years = TRUE, seed = how$seed, streams = model_species(grid$model)
  ))$risk
  c(list(years = how$years), take_rows(table[c("risk", "se")], nrow(table)))
}
