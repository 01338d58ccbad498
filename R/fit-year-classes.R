#' Estimate mortality and year-class strength from ages
#'
#' Finds total mortality, and how strong each year class (the fish hatched in one
#' year) has been, from the ages in one survey or many. A catch curve has to assume
#' that recruitment is steady. This fit follows each year class from survey to
#' survey instead, and so tells a weak year class from a high mortality. Years may
#' be missing. `vignette("year-classes")` has a worked case.
#'
#' @section What the data can be:
#' * **Counts** by age and year: `count ~ age + year`. An age that is not listed in a
#'   year counts as a catch of zero. Give `NA` for a catch that is unknown. You can also give catch
#'   rates or shares, but each survey is then treated as a sample of 200 fish.
#' * **Aged fish**, a row each: `~ age + year`. They should be a random sample of
#'   the catch.
#' * **Age-length keys**, if fish were chosen for ageing by length: give the result of
#'   `age_length_key(age ~ length, fish, by = "year")` as `data`. Each year is then weighted by the
#'   precision of its key.
#'
#' Use data from one water and one gear, at about the same season each year. A plus group, such as
#' "8+", is fitted as the sum of all the year classes in it. [read_survey()] marks one for you.
#'
#' @section The model:
#' The expected catch of an age in a year is the product of effort, that year's catchability, the
#' strength of the year class and `exp(-z * age)`. Fish younger than `full_age` are less vulnerable
#' to the gear, by an amount that is estimated. The model also allows for:
#'
#' * a slight bend in the catch curve;
#' * gradual change over the years in the gear's selectivity for old fish;
#' * counts that vary more than sampling alone would explain (they are negative binomial);
#' * recruitment that has good and bad years, runs of such years, and slow trends.
#'
#' The size of each of these effects is estimated from the data. If few fish of a year class have
#' been caught, its estimate is pulled towards those of neighbouring year classes, and has a wide
#' interval.
#'
#' @section Limits:
#' `z` is an average over the fully caught ages and all the years. It **includes
#' fishing**, and also any decline in the catchability of old fish.
#'
#' With only one survey, or without data on effort, a steady rise in recruitment looks just like
#' high mortality. The interval for `z` allows for that, and so is wider than a catch curve's. One
#' survey also says little about `sd`, and less about `autocorrelation`, so both then depend
#' largely on built-in values that are typical of fish. Ageing errors blur strong year classes into
#' their neighbours, which lowers `sd` and raises `autocorrelation`.
#'
#' @section In a model:
#' The fit can be given as
#'
#' * the `adult_survival` of [leslie()], or the `survival` of [ipm()]. This survival already
#'   includes the fishing of the years surveyed, so any [harvest()] is additional fishing;
#' * the `recruitment` of [pva()], where it stands for [lognormal_years()] with the fitted `sd` and
#'   `autocorrelation`;
#' * the `start` of [pva()] or [project()]. Year 0 is then the last survey, with the strong and
#'   weak year classes present at that time. Their numbers fall with age at the fitted `z` from
#'   `full_age` on, and by the model's own survival before that. A survey gives only relative
#'   numbers, so the total is the model's `start.abundance`. If the model has none, an average year
#'   class is set equal to its unfished recruitment.
#'
#' @param formula `count ~ age + year`, with your own column names. With
#'   `~ age + year`, each row is `count` fish, or else one. For a single survey, the
#'   year can be left out.
#' @param data A table of one species, or a result of [age_length_key()].
#' @param effort The sampling effort of each year's survey, in any one unit. Give a column of
#'   `data`, a table of `year` and `effort` such as [cpue()] gives, or numbers named by year. If
#'   `data` identifies its samples, as for [cpue()], a column must hold the effort of the row's
#'   sample. Otherwise it must hold the total for the row's year. Effort may be `NA` in some years.
#'   The default is the column `effort`, if there is one. `FALSE` ignores it.
#' @param ages Whole numbers: the ages to use. The default is all that were caught, except for a
#'   few fish that are far older than the rest. Keep the young ages, since they give the first
#'   information on a new year class.
#' @param plus_group `TRUE` if the oldest of `ages` stands for all older fish too.
#'   Older fish in `data` are then added to it.
#' @param full_age Whole number: the first age that the gear catches fully. The
#'   default is estimated from the peak of the catch curve, over all years.
#' @return A fit, with [its own methods][year_class_methods] and a
#'   [forecast()][forecast.riverpop_year_class_fit]. Its coefficients are:
#'
#'   | Coefficient | Meaning |
#'   |---|---|
#'   | `z` | Instantaneous total mortality, per year |
#'   | `survival` | The share that survive a year, `exp(-z)` |
#'   | `sd` | The standard deviation of the logarithm of year-class strength |
#'   | `autocorrelation` | The correlation of that logarithm from one year to the next |
#' @seealso [fit_catch_curve()] for the classic estimates, and [fit_series()] if you
#'   have lengths but no ages.
#' @examples
#' # Simulated: eight surveys of a fish whose z is 0.5, with none in 2015.
#' set.seed(1)
#' strength <- setNames(rlnorm(20, 0, 0.8), 2001:2020)
#' catches <- expand.grid(age = 1:8, year = c(2012:2014, 2016:2020))
#' catches$count <- with(catches, rpois(
#'   64, 300 * strength[paste(year - age)] * exp(-0.5 * age) * pmin(age / 3, 1)
#' ))
#'
#' fit <- fit_year_classes(count ~ age + year, catches)
#' fit
#' tidy(fit, "years")
#' autoplot(fit)
#' forecast(fit)
#' hindcast(fit)
#' @export
fit_year_classes <- function(formula, data, effort = NULL, ages = NULL, plus_group = FALSE,
                             full_age = NULL) {
  check_given(formula, "formula")
  check_given(data, "data")
  effort <- effort_argument(rlang::enquo(effort), source_table(data))
  if (!is.null(ages)) ages <- sort(unique(check_numbers(ages, "whole")))
  if (!is.null(full_age)) full_age <- check_number(full_age, "whole")
  records <- age_records(formula, data, effort, ages, check_flag(plus_group))
  fit <- solve_year_classes(records, full_age)
  fit$arguments <- list(
    formula = formula, data = data, effort = effort, ages = ages, plus_group = plus_group,
    full_age = full_age
  )
  describe_year_classes(fit)
}

effort_argument <- function(quosure, table) {
  tryCatch(rlang::eval_tidy(quosure, table), error = function(error) {
    fail("{.arg effort} must be a column of {.arg data}, a table or numbers.", parent = error)
  })
}

# Adds what users see.
describe_year_classes <- function(fit) {
  cells <- fit$cells
  years <- fit$layout$years
  fit$title <- paste0(
    "Year classes from ", count_of(length(years), "survey"),
    if (any(years > 0)) paste0(", ", paste(unique(range(years)), collapse = " to ")),
    ", ages ", min(cells$age), " to ", max(cells$age), if (!is.null(fit$layout$plus)) "+"
  )
  z <- 5 * fit$beta[["fixed_z 1"]]
  recruitment <- recruitment_moments(fit)
  fit$coefficients <- c(z = z, survival = exp(-z), recruitment$estimate)
  fit$vcov <- matrix(0, 4, 4, dimnames = rep(list(names(fit$coefficients)), 2))
  fit$vcov[1:2, 1:2] <- 25 * fit$covariance["fixed_z 1", "fixed_z 1"] * tcrossprod(c(1, -exp(-z)))
  fit$vcov[3:4, 3:4] <- diag(recruitment$variance)
  fit$data <- plain_table(c(
    cells[c("year", "age")], list(year_class = cells$year - cells$age, count = cells$count)
  ))
  fit$y <- count <- cells$count * cells$worth
  density <- function(mean) count_log_density(count, mean, fit$spreads[["scatter"]]^-2)
  fit$log_likelihood <- sum(density(fit$fitted * cells$worth))
  squares <- pmax(2 * (density(count) - density(fit$fitted * cells$worth)), 0)
  fit[c("residuals", "deviance", "nobs", "df")] <- list(
    sign(cells$count - fit$fitted) * sqrt(squares), sum(squares), length(count),
    length(count) - fit$freedom
  )
  if (!fit$settled) caution("The search had not settled when it stopped. Try fewer {.arg ages}.")
  if (z <= 0) {
    caution(
      "Catch does not fall with age, so survival comes out at 1 or more. Check {.arg ages} and
       {.arg full_age}."
    )
  }
  fit
}

# From the oldest year class that was caught at a known age, to the youngest surveyed.
seen_classes <- function(fit) {
  cells <- take_rows(fit$cells, !fit$cells$age %in% fit$layout$plus)
  class <- cells$year - cells$age
  as.double(min(class[cells$count > 0]):max(class))
}

# The design for the log strength of `classes`, where that of a typical one is 0.
strength_design <- function(fit, classes = seen_classes(fit)) {
  design <- stack_terms(recruitment_terms(fit$layout, classes))
  typical <- colMeans(stack_terms(recruitment_terms(fit$layout, seen_classes(fit)))$x)
  design$x <- design$x - rep(typical, each = length(classes))
  design
}

year_class_strengths <- function(fit, classes = seen_classes(fit), level = 0.95) {
  x <- strength_design(fit, classes)$x
  centre <- drop(x %*% fit$beta[colnames(x)])
  sd <- sqrt(rowSums((x %*% fit$covariance[colnames(x), colnames(x)]) * x))
  margin <- stats::qnorm(0.5 + level / 2) * sd
  cells <- take_rows(fit$cells, !fit$cells$age %in% fit$layout$plus)
  class <- factor(cells$year - cells$age, classes)
  plain_table(list(
    year_class = classes, strength = exp(centre), strength_low = exp(centre - margin),
    strength_high = exp(centre + margin),
    count = as.vector(tapply(cells$count, class, sum, default = 0)),
    surveys = as.vector(table(class))
  ))
}

# The spread and autocorrelation of the year classes seen. Estimated strengths are drawn
# towards each other, so both come from draws of the true ones. Their variances add the
# doubt about these year classes to that of their being only a sample.
recruitment_moments <- function(fit) {
  design <- strength_design(fit)
  logs <- design$x %*% draw_coefficients(fit, design)
  n <- nrow(logs)
  squares <- colSums(logs^2)
  sd <- sqrt(squares / (n - 1))
  lagged <- colSums(logs[-1, , drop = FALSE] * logs[-n, , drop = FALSE]) / squares
  # A short series understates its autocorrelation, by about 1 / n if there is none.
  r <- min(mean(lagged) + 1 / n, 0.95)
  list(
    estimate = c(sd = mean(sd), autocorrelation = r),
    variance = c(
      stats::var(sd) + mean(sd)^2 * (1 + r^2) / (1 - r^2) / (2 * (n - 1)),
      stats::var(lagged) + (1 - r^2) / n
    )
  )
}
