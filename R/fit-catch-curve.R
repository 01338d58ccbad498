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
#'   `-log(survival)`. That paper starts one age past the peak; set `ages` to
#'   follow it.
#'
#' A zero catch has no logarithm, so the regressions leave it out, with a
#' message. Chapman-Robson counts it, and takes an age that is not listed as a
#' zero. Point estimates match those of the FSA package.
#'
#' Only `"regression"` suits catch rates or shares. The others change with the unit
#' of catch, and warn if it is not fish. If `data` has a column `year`, a message
#' says when years are pooled, and a warning when they do not cover the same ages.
#'
#' @section Uncertainty:
#' Uneven recruitment scatters catches far more than sampling does. So, as Smith et
#' al. advise, Chapman-Robson's variance is multiplied by the overdispersion: here
#' Pearson's chi-squared (with divisors of at least one fish) over the number of ages
#' less 2, and at least 1. Intervals use t on those degrees of freedom. Its
#' bootstrap resamples fish, and widens their effect in the same way. That of the
#' regressions resamples residuals.
#'
#' @inheritParams fit_growth
#' @param formula `catch ~ age`; for a survey, `count ~ age`. With `~age`, each
#'   row is `count` fish, or else one.
#' @param ages Numbers: the ages to use.
#' @param method String: the estimator.
#' @return A [fit][fit_methods] with coefficients `z`, the instantaneous total
#'   mortality, and the yearly `survival`. It can be the `adult_survival` of
#'   [leslie()]. With `by`, a [grouped fit][grouped_fits].
#' @seealso [age_length_key()], if only some fish were aged.
#' @examples
#' catches <- data.frame(age = 1:7, catch = c(40, 160, 95, 52, 33, 14, 9))
#' curve <- fit_catch_curve(catch ~ age, catches)
#' curve
#' autoplot(curve)
#' @export
fit_catch_curve <- function(formula, data, ages = NULL, method = "weighted", weights = NULL,
                            by = NULL) {
  check_choice(method, c("weighted", "regression", "chapman_robson"))
  if (!is.null(ages)) check_numbers(ages, "nonnegative")
  input <- counted <- fit_input("fit_catch_curve")
  if (inherits(formula, "formula") && length(formula) == 2) {
    counted$values$data$count <- data[["count"]] %||% 1
    counted$values$formula <- rlang::new_formula(quote(count), formula[[2]], environment(formula))
  }
  frame <- fit_data(counted, c("nonnegative", "nonnegative"))
  frame$input <- input
  check_ages(frame$x[frame$keep], frame$formula[[3]], "catch ~ age")
  fit_groups(without_plus_group(frame), function(rows) one_catch_curve(rows, ages, method))
}

one_catch_curve <- function(frame, ages, method) {
  all_ages <- plain_table(list(
    age = sort(unique(frame$x)), catch = as.vector(rowsum(frame$y * frame$weights, frame$x))
  ))
  used <- descending_limb(all_ages, ages, method)
  fit <- new_fit(list(
    formula = frame$formula, x = used$age, y = used$catch, data = used, all_ages = all_ages,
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
  fit$rates <- are_rates(frame)
  if (fit$rates && method != "regression") warn_of_rates(fit$formula, method)
  report_pooled_years(frame, fit$x)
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
         others.",
        i = if (method == "chapman_robson" && nrow(used) > 2) {
          "Smith et al. (2012) start this method one age past the peak, at age {used$age[2]}."
        }
      )
    }
  } else {
    absent <- setdiff(ages, table$age)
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

chapman_robson_estimates <- function(age, catch) {
  n <- sum(catch)
  total <- sum((age - min(age)) * catch)
  survival <- if (n > 1 && n + total > 2) total / (n + total - 1) else NA
  bias <- (n - 1) * (n - 2) / (n * (total + 1) * (n + total - 1))
  c(z = -log(survival) - bias, survival = survival)
}

chapman_robson <- function(age, catch) {
  coefficients <- chapman_robson_estimates(age, catch)
  survival <- coefficients[["survival"]]
  n <- sum(catch)
  total <- sum((age - min(age)) * catch)
  variance <- survival * (survival - (total - 1) / (n + total - 2))
  scatter <- overdispersion(age, catch, survival)
  list(
    coefficients = coefficients, first_catch = n * (1 - survival),
    vcov = scatter$factor * variance * tcrossprod(c(-1 / survival, 1)),
    weights = rep(1, length(age)), df = scatter$df
  )
}

# The variance of the catches over that of sampling alone. Ages between those
# listed had no catch.
overdispersion <- function(age, catch, survival) {
  since <- age - min(age)
  unlisted <- if (all(abs(since - round(since)) < 1e-9)) setdiff(0:max(since), round(since))
  expected <- sum(catch) * (1 - survival) * survival^c(since, unlisted)
  df <- max(length(expected) - 2, 1)
  # One stray fish, at an age where far less than one is expected, must not swamp the sum.
  misfit <- sum((c(catch, 0 * unlisted) - expected)^2 / pmax(expected, 1))
  list(factor = max(misfit / df, 1), df = df)
}

# Resamples fish, and widens the change in the log odds of survival by the
# overdispersion. That is drawn too, as it rests on a few ages.
resample_chapman_robson <- function(fit, draw) {
  survival <- fit$coefficients[["survival"]]
  drawn <- chapman_robson_estimates(fit$x, resample_counts(fit$y, draw))[["survival"]]
  scatter <- overdispersion(fit$x, fit$y, survival)
  widen <- sqrt(scatter$factor * scatter$df / stats::qchisq(draw(1), scatter$df))
  odds <- stats::qlogis(c(survival, min(drawn, 1)))
  log_survival <- stats::plogis(odds[1] + widen * (odds[2] - odds[1]), log.p = TRUE)
  c(z = fit$coefficients[["z"]] * log_survival / log(survival), survival = exp(log_survival))
}

resample_line <- function(fit, draw) {
  # Residuals are put on one scale, and enlarged for the two fitted coefficients.
  used <- fit$weights > 0
  pool <- (fit$residuals * sqrt(fit$weights))[used] * sqrt(sum(used) / max(fit$df, 1))
  picked <- (pool - mean(pool))[1 + floor(draw(sum(used)) * sum(used))]
  catch <- replace(fit$y, used, fit$fitted[used] * exp(picked / sqrt(fit$weights[used])))
  catch_regression(fit$x, catch, fit$method)$coefficients
}

catch_band <- function(fit, age, interval, level) {
  catch <- fit_curve(fit, age)
  critical <- critical_value(fit, level)
  if (fit$method == "chapman_robson") {
    survival <- coef(fit)[["survival"]]
    factor <- overdispersion(fit$x, fit$y, survival)$factor
    slope <- (age - min(fit$x)) / survival - 1 / (1 - survival)
    variance <- factor / sum(fit$y) + slope^2 * fit$vcov[2, 2]
    if (interval == "prediction") {
      # A count's square root has a steady variance, even near 0.
      margin <- critical * sqrt(catch * variance + factor) / 2
      return(as_band(catch, pmax(sqrt(catch) - margin, 0)^2, (sqrt(catch) + margin)^2))
    }
  } else {
    weights <- fit$weights
    own <- if (fit$method == "weighted") pmax(log(catch), min(weights[weights > 0])) else 1
    variance <- fit$vcov[1, 1] * (age - stats::weighted.mean(fit$x, weights))^2 +
      fit_sigma(fit)^2 * (1 / sum(weights) + (interval == "prediction") / own)
  }
  margin <- critical * sqrt(variance)
  as_band(catch, catch * exp(-margin), catch * exp(margin))
}

catch_log_likelihood <- function(fit) {
  if (fit$method == "chapman_robson") {
    return(c(value = sum(fit$y * log(fit$fitted / sum(fit$y))), df = 1, nobs = sum(fit$y)))
  }
  weights <- fit$weights[fit$weights > 0]
  value <- normal_log_likelihood(fit$deviance, length(weights)) + sum(log(weights)) / 2
  c(value = value, df = 3, nobs = length(weights))
}
