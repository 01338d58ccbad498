#' Estimate survival from catch at age
#'
#' Catches of one age are summed, in whatever order the rows come. By default
#' the fit uses the descending limb, from the age with the largest catch to the
#' oldest with any, and says so. A plus group is left out.
#'
#' * `"regression"`: `z` is minus the slope of log catch on age.
#' * `"weighted"`: the same, fitted again with the first fit's log catches as
#'   weights (negative ones as 0), after Maceina and Bettoli (1998).
#' * `"chapman_robson"`: `survival` from the mean age, after Chapman and Robson
#'   (1960). `z` has the bias correction of Smith et al. (2012), so is not quite
#'   `-log(survival)`.
#'
#' A zero catch has no logarithm, so the regressions leave it out, with a
#' message. Chapman-Robson counts it, and takes an age that is not listed as a
#' zero. Point estimates match those of the FSA package. The bootstrap resamples
#' residuals for the regressions, and fish for Chapman-Robson.
#'
#' @inheritParams fit_growth
#' @param formula `catch ~ age`; for a survey, `count ~ age`. With `~age`, each
#'   row is `count` fish, or else one.
#' @param ages Numbers: the ages to use.
#' @param method String: the estimator.
#' @return A [fit][fit_methods] with coefficients `z`, the instantaneous total
#'   mortality, and the yearly `survival`. It can be the `adult_survival` of
#'   [leslie()].
#' @seealso [age_length_key()], if only some fish were aged.
#' @examples
#' catches <- data.frame(age = 1:7, catch = c(40, 160, 95, 52, 33, 14, 9))
#' curve <- fit_catch_curve(catch ~ age, catches)
#' curve
#' autoplot(curve)
#' @export
fit_catch_curve <- function(formula, data, ages = NULL, method = "weighted", weights = NULL) {
  check_choice(method, c("weighted", "regression", "chapman_robson"))
  check_given(formula, "formula")
  if (inherits(formula, "formula") && length(formula) == 2) {
    check_table(data)
    data$count <- data[["count"]] %||% 1
    formula <- rlang::new_formula(quote(count), formula[[2]], environment(formula))
  }
  frame <- fit_data(formula, data, rlang::enquo(weights), c("nonnegative", "nonnegative"))
  frame <- without_plus_group(frame)
  all_ages <- plain_table(list(
    age = sort(unique(frame$x)), catch = as.vector(rowsum(frame$y * frame$weights, frame$x))
  ))
  used <- descending_limb(all_ages, ages, method)
  fit <- new_fit(list(
    formula = formula, x = used$age, y = used$catch, data = used, all_ages = all_ages,
    method = method,
    title = paste0(
      "Catch curve (", sub("_", "-", method), ") on ages ", min(used$age), " to ", max(used$age)
    )
  ), "catch_curve")
  estimate <- if (method == "chapman_robson") {
    chapman_robson(fit$x, fit$y)
  } else {
    catch_regression(fit$x, fit$y, method)
  }
  if (!all(is.finite(estimate$coefficients))) {
    fail(
      "The catches in {.arg data} are too few for the {.val {method}} method.",
      i = "It needs numbers of fish, not rates or shares. Try {.code method = \"regression\"}."
    )
  }
  fit[names(estimate)] <- estimate
  dimnames(fit$vcov) <- rep(list(c("z", "survival")), 2)
  fit$fitted <- fit_curve(fit, fit$x)
  fit$residuals <- if (method == "chapman_robson") fit$y - fit$fitted else log(fit$y / fit$fitted)
  fit$deviance <- sum(fit$weights * fit$residuals^2)
  fit$nobs <- length(fit$x)
  if (coef(fit)[["z"]] <= 0) {
    caution("Catch does not fall with age, so survival comes out at 1 or more. Check {.arg ages}.")
  } else if (fit$df == 0) {
    caution("Only two ages carry weight, so the fit has no standard error.")
  }
  fit
}

descending_limb <- function(table, ages, method) {
  if (is.null(ages)) {
    caught <- table$age[table$catch > 0]
    used <- table[table$age >= table$age[which.max(table$catch)] & table$age <= max(caught, 0), ]
    if (nrow(used) > 0) {
      tell(
        "Using the descending limb, ages {min(used$age)} to {max(used$age)}. {.arg ages} sets
         others."
      )
    }
  } else {
    absent <- setdiff(check_numbers(ages, "nonnegative"), table$age)
    if (length(absent) > 0) tell("{.arg data} has no catch of age {toString(absent)}.")
    used <- table[table$age %in% ages, ]
    if (method == "chapman_robson") used <- rbind(used, list(age = absent, catch = 0 * absent))
    used <- used[order(used$age), ]
  }
  needed <- if (method == "chapman_robson") 2 else 3
  if (sum(used$catch > 0) < needed) {
    fail(
      "This method needs catches at {needed} or more ages, and the chosen {.arg ages} have
       {sum(used$catch > 0)}.",
      i = "The catches are {paste0(pretty_number(table$catch), ' at age ', table$age)}."
    )
  }
  if (method == "chapman_robson" || all(used$catch > 0)) {
    return(used)
  }
  tell("Left out age {toString(used$age[used$catch == 0])}: a zero catch has no logarithm.")
  used[used$catch > 0, ]
}

catch_regression <- function(age, catch, method) {
  points <- list(x = age - min(age), y = log(catch), w = rep(1, length(age)))
  line <- solve_line(points)
  if (method == "weighted") {
    points$w <- pmax(line$coef[1] + line$coef[2] * points$x, 0)
    line <- if (sum(points$w > 0) >= 2) solve_line(points) else list(coef = c(NA, NA), sse = NA)
  }
  df <- sum(points$w > 0) - 2
  spread <- sum(points$w * (points$x - stats::weighted.mean(points$x, points$w))^2)
  survival <- exp(line$coef[[2]])
  list(
    coefficients = c(z = -line$coef[[2]], survival = survival), first_catch = exp(line$coef[[1]]),
    vcov = (if (df > 0) line$sse / df / spread else NA) * tcrossprod(c(1, -survival)),
    weights = points$w, df = df
  )
}

chapman_robson <- function(age, catch) {
  n <- sum(catch)
  total <- sum((age - min(age)) * catch)
  survival <- if (n > 1 && n + total > 2) total / (n + total - 1) else NA
  bias <- (n - 1) * (n - 2) / (n * (total + 1) * (n + total - 1))
  variance <- survival * (survival - (total - 1) / (n + total - 2))
  list(
    coefficients = c(z = -log(survival) - bias, survival = survival),
    first_catch = n * (1 - survival),
    vcov = variance * tcrossprod(c(-1 / survival, 1)), weights = rep(1, length(age)), df = Inf
  )
}

resample_catch_curve <- function(fit, draw) {
  if (fit$method == "chapman_robson") {
    return(chapman_robson(fit$x, resample_counts(fit$y, draw))$coefficients)
  }
  # Residuals are put on one scale, and enlarged for the two fitted coefficients.
  used <- fit$weights > 0
  pool <- (fit$residuals * sqrt(fit$weights))[used] * sqrt(sum(used) / max(fit$df, 1))
  picked <- (pool - mean(pool))[1 + floor(draw(sum(used)) * sum(used))]
  catch <- replace(fit$y, used, fit$fitted[used] * exp(picked / sqrt(fit$weights[used])))
  catch_regression(fit$x, catch, fit$method)$coefficients
}

#' Derive a strong-year ceiling from catch rates of recruits
#'
#' The rule is the largest yearly catch rate over the mean of all of them. In
#' [strong_years()], a multiplier of 1 gives the year class that just holds the
#' population steady. If the surveyed population was steady, that is its mean
#' class, so this ratio is the largest multiplier seen. A short series tends to
#' miss the strongest years, and survey noise to exaggerate them.
#'
#' @param catch_rates Numeric vector: the catch rate of one young age in each of
#'   three or more years, zeros included. Or a result of [cpue()] with one row for
#'   each year.
#' @return A number, 1 or more, for the `ceiling` of [strong_years()] or
#'   [leslie()].
#' @examples
#' strong_year_ceiling(c(0.4, 0, 6.1, 0.9, 0.2, 1.3, 0.1, 3.5))
#' @export
strong_year_ceiling <- function(catch_rates) {
  check_given(catch_rates, "catch_rates")
  if (is_a(catch_rates, "cpue")) {
    if (anyDuplicated(check_table(catch_rates, c("year", "cpue"))$year)) {
      fail("{.arg catch_rates} must have one row for each year: keep one species, pool and gear.")
    }
    catch_rates <- catch_rates$cpue
  }
  rates <- check_numbers(catch_rates, "nonnegative", "catch_rates", missing_ok = TRUE)
  if (anyNA(rates)) tell("Left out {count_of(sum(is.na(rates)), 'year')} with no catch rate.")
  rates <- rates[!is.na(rates)]
  if (length(rates) < 3 || all(rates == 0)) {
    fail("{.arg catch_rates} must cover three or more years, and not all be zero.")
  }
  max(max(rates) / mean(rates), 1)
}
