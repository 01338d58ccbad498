#' Fit a population to yearly length frequencies
#'
#' Estimates growth, survival and the strength of each year class from a series of
#' surveys in which fish were measured but not aged. A strong year class makes a peak
#' in the length frequency, which moves right and shrinks from year to year, and the
#' fit follows those peaks. It needs no starting values.
#'
#' The fit gives a [forecast()][forecast.riverpop_series_fit] of later surveys, and a
#' model that starts from the latest year. `vignette("la-grange")` has a worked case.
#' **If you have ages, use [fit_year_classes()]**, which does much better.
#'
#' @section The surveys:
#' Use one water, and one gear or a steady mix of gears. Years may be missing.
#'
#' Surveys should be at one season. If the table has a `date` or `month`, you are told
#' of years that lie two months or more from the usual time, with a warning if they are
#' over a tenth of the years.
#'
#' Lengths may have been written down by class, in mm or in inches converted to mm. The
#' fit then uses those classes. It reads multiples of the class's width (100, 125, 150)
#' as lower edges, and other values (112.5, 137.5) as midpoints.
#'
#' A column `age` is used only as a check: you get a warning if the fitted
#' growth misses the mean length of a well-sampled age by clearly more than 10%.
#'
#' @section The model:
#' Each year, fish survive and grow as in [ipm()], and recruits join them. A
#' recruit is a fish in the first year that the fit follows it, which may be at
#' age 0.
#'
#' | Parameter, with no `model` | Meaning |
#' |---|---|
#' | `growth.linf`, `growth.k`, `growth.sd` | As in [von_bertalanffy()] |
#' | `growth.shrink` | 1 if fish beyond `linf` fall back to it, 0 if they keep their length |
#' | `survival.value` | Yearly survival at all lengths, **fishing included** |
#' | `recruit_length.mean`, `recruit_length.sd` | As in [normal_lengths()] |
#'
#' The number of recruits, their mean length and how readily they are caught differ by
#' year. The asymptotic length, `growth.linf`, may drift slowly. The data set how much
#' each of these varies. `coef()` gives `growth.linf` over all the years, and `$model`
#' has the latest year's. Where the data say little, estimates lean on broad
#' assumptions (weak priors) that take their scale from the lengths.
#'
#' With a `model`, its own growth, survival, harvest and recruit lengths are used,
#' and only the `free` parameters change. Growth drifts only if `growth.linf` is
#' free. Its eggs, crowding and stocking play no part, as each year class is
#' estimated.
#'
#' If the model has [males][add_males], the fit follows both sexes, and the survey counts them
#' together. Lengths alone seldom tell two sets of rates apart, so take each sex's growth from aged
#' fish and leave it out of `free`. Males' own growth drifts with the females' if
#' `males.growth.linf` is free too.
#'
#' @section The weight of a year:
#' Fish caught together are alike, so 1,000 fish from a few nets tell less than 1,000
#' taken one by one. So each year is weighted by an `effective` sample size, which the fit
#' estimates from the scatter in that survey's lengths. It is never more than the number of fish.
#'
#' The fit also allows for two smooth distortions of the catch. One survey may catch too many or
#' too few fish over a whole range of lengths, and the gear may do so in every year. If a single
#' year has a large catch of fish that are shorter than the recruits of other years, those fish
#' are left out, with a message.
#'
#' @section Catch rates:
#' With a column `effort`, catch rates are also used, as an index of abundance. Each row gives the
#' effort of its sample, as in [cpue()]. If no column identifies the samples, it gives the effort
#' of its whole year. Include the samples that caught nothing. Fish that were not measured are
#' taken to have the same lengths as the rest. Catch rates are not used if the column `gear` has
#' several gears.
#'
#' @section Limits:
#' Survival is the least sure estimate. A gear that misses large fish, or a steady
#' rise in recruitment, looks like low survival. Where year classes are even, or
#' form no peaks, growth is unsure too. A warning names any parameter that the data
#' cannot pin down. Intervals assume that the model's structure is right, so they can be too
#' narrow.
#'
#' On many waters the model forecasts no better than an average of the past surveys.
#' `vignette("la-grange")` gives the scores. Use [hindcast()] on your own series.
#'
#' @param observed A survey of one species: any table with `year` and `length`
#'   (mm), and optionally `count` and `effort`. Or a [length_frequency()] by year.
#'   At least four years must have fish.
#' @param model `NULL`, or a model from [ipm()].
#' @param free Character: the [parameters] of `model` or of `selectivity` to fit.
#'   The default is those of a model's growth, survival and recruit length. With no
#'   `model`, all in the table below are always fitted.
#' @param width Number: the width of a length class, mm. The default is 20 for
#'   fish that reach 260 to 1,500 mm, and otherwise in keeping with their size, or
#'   with the classes that they were recorded in.
#' @param min_length Number: leave out shorter fish, mm, as where the catch of the
#'   young is erratic.
#' @param selectivity A [vital rate][vital_rates] from 0 to 1: the gear's chance
#'   of catching a fish of each length. Its terms, such as
#'   `selectivity.inflection`, can be in `free`.
#' @param drift `FALSE` to keep growth the same in all years.
#' @param catch_rates `FALSE` to ignore `effort`.
#' @return A fit, with [its own methods][series_methods].
#'
#'   `$model` is an [ipm()] with the latest year's growth, which starts from that
#'   year's fish. Lengths say nothing of eggs or weight, so add what a question needs
#'   with [update()][update.riverpop_model]: `maturity`, `stock_recruit` and
#'   `weight`. Its numbers are scaled so that the average year class is 1,000 recruits, unless
#'   your own `model` has a `start.abundance`. Its survival includes the fishing of the years
#'   surveyed, so any [harvest()] is on top of that.
#' @references
#' Ellner, Childs and Rees (2016). *Data-driven Modelling of Structured Populations: A Practical
#' Guide to the Integral Projection Model*. Springer.
#' @examples
#' # Simulated: ten surveys of a fish whose linf is 400 mm, k 0.35 and survival 0.6.
#' set.seed(1)
#' strength <- rlnorm(20, 0, 0.8)
#' survey <- do.call(rbind, lapply(1:10, function(i) {
#'   age <- sample(10, 400, replace = TRUE, prob = strength[i + 10:1] * 0.6^(1:10))
#'   data.frame(year = 2010 + i, length = rnorm(400, 400 * (1 - exp(-0.35 * age)), 15))
#' }))
#'
#' fit <- fit_series(survey)
#' fit
#' tidy(fit, "years")
#' autoplot(fit)
#' forecast(fit)
#' hindcast(fit, 2019:2020)
#' @export
fit_series <- function(observed, model = NULL, free = NULL, width = NULL, min_length = 0,
                       selectivity = NULL, drift = TRUE, catch_rates = TRUE) {
  check_given(observed, "observed")
  settings <- series_settings(model, free, width, min_length, selectivity, drift, catch_rates)
  records <- series_records(observed, settings$min_length)
  fit <- solve_series(records, settings)
  fit$observed <- observed
  describe_series(fit, as.character(stats::na.omit(c(observed[["species"]][1], "fish"))[1]))
}

series_settings <- function(model, free, width, min_length, selectivity, drift, catch_rates) {
  settings <- list(
    model = if (!is.null(model)) check_series_model(model),
    selectivity = if (!is.null(selectivity)) as_rate(selectivity, "selectivity"),
    width = if (!is.null(width)) check_number(width, "positive"),
    min_length = check_number(min_length, "nonnegative"),
    drift = check_flag(drift), catch_rates = check_flag(catch_rates), asked = free
  )
  settings$free <- series_free(settings, free)
  settings
}

series_free <- function(settings, free) {
  known <- series_parameters(settings)
  if (is.null(free)) {
    rates <- known$part %in% c("growth", "growth_sd", "survival", "recruit_length")
    return(known$name[rates & known$value != 0 & known$setting != "survival.min"])
  }
  if (identical(free, character())) {
    return(free)
  }
  always <- if (is.null(settings$model)) default_series_names
  free <- setdiff(check_choices(free, c(always, known$name), "free"), always)
  whole <- intersect(free, known$name[known$kind %in% c("whole", "count")])
  if (length(whole) > 0) fail("{.arg free} cannot include {.field {whole[1]}}, a whole number.")
  free
}

# The estimates, and all that a forecast needs.
solve_series <- function(records, settings) {
  problem <- series_problem(records, settings)
  state <- series_search(problem)
  new_fit(list(
    records = records, problem = problem, theta = state$theta, noise = state$noise,
    covariance = state$covariance, latest = latest_state(problem, state), settled = state$settled,
    expected = state$now$expected, fish = state$now$fish, freedom = sum(state$freedom)
  ), "series_fit")
}

# Adds what users see, and the model.
describe_series <- function(fit, name) {
  problem <- fit$problem
  design <- problem$design
  space <- problem$space
  rates <- problem$at$rates
  fit$title <- paste0(
    "Fit to the lengths of ", count_of(sum(design$totals > 0), "year"), ", ",
    paste(range(design$years[design$shown]), collapse = " to ")
  )
  fit$coefficients <- setNames(as.vector(from_positions(fit$theta[rates], space)), space$name)
  slopes <- position_slopes(fit$coefficients, space)
  fit$vcov <- fit$covariance[rates, rates, drop = FALSE] * outer(slopes, slopes)
  dimnames(fit$vcov) <- list(space$name, space$name)
  fit[c("data", "fitted", "residuals", "deviance", "nobs", "df")] <- series_residuals(fit)
  fit$years <- series_years(fit)
  fit$loose <- loose_parameters(fit)
  warn_about_series(fit)
  fit$model <- series_model(
    problem, latest_values(problem, fit$theta[rates], fit$theta[max(problem$at$drift)]),
    fit$latest$fish / mean(exp(fit$theta[problem$at$strength[design$shown]])), name
  )
  fit
}

latest_values <- function(problem, positions, drift) {
  values <- setNames(as.vector(from_positions(positions, problem$space)), problem$space$name)
  linf <- problem$drifts & names(values) %in% series_linf_names
  values[linf] <- values[linf] * exp(drift)
  values
}

series_residuals <- function(fit) {
  design <- fit$problem$design
  surveyed <- design$totals > 0
  classes <- nrow(design$shares)
  share <- as.vector(design$shares[, surveyed])
  fitted <- as.vector(fit$expected[, surveyed])
  each <- function(by_year) rep(by_year[surveyed], each = classes)
  data <- c(
    list(year = each(design$years)), lapply(class_ends(design$edges), rep, sum(surveyed)),
    list(count = share * each(design$totals), share = share)
  )
  list(
    data = plain_table(data), fitted = fitted, residuals = share - fitted,
    deviance = 2 * sum((each(fit$noise$weight) * share * log(share / fitted))[share > 0]),
    nobs = sum(design$totals), df = max(length(share) - sum(surveyed) - fit$freedom, 0)
  )
}

class_ends <- function(edges) {
  list(lower = edges[-length(edges)], upper = edges[-1])
}
