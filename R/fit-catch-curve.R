#' Estimate mortality from a catch curve
#'
#' Estimates total mortality, Z, and yearly survival from the number of fish caught
#' at each age. A catch curve assumes that mortality and catchability are the same at
#' every age used, and that recruitment has no trend. Its Z counts fishing and natural
#' deaths together.
#'
#' Most gears catch young fish poorly. So by default the fit uses the *descending limb*: from the
#' age with the largest catch to the oldest age caught. A message says which ages those are, and
#' `ages` sets others. Rows may be in any order, and rows of the same age are summed.
#'
#' @section Methods:
#' * `"regression"`: Z is minus the slope of log catch on age (Ricker 1975).
#' * `"weighted"` (the default): the same regression, with less weight on the scarce old ages. The
#'   weights are the log catches that a first, unweighted line predicts, or 0 where those are
#'   negative (Maceina and Bettoli 1998).
#' * `"chapman_robson"`: survival from the mean age of the catch (Chapman and Robson
#'   1960). Z has the bias correction of Smith et al. (2012), so is not quite
#'   `-log(survival)`. That paper starts one age past the peak; set `ages` to follow it.
#'
#' A zero catch has no logarithm, so the regressions leave it out, with a message.
#' Chapman-Robson counts it, and takes an age that is not listed as a zero. An age whose
#' catch is `NA` is left out by all three.
#'
#' Use `"regression"` for catch rates or proportions. The other two methods give results that
#' depend on the unit of catch, and warn if it is not numbers of fish.
#'
#' @section Plus groups and chosen ages:
#' A *plus group*, such as "8+", holds all fish of that age and older. [read_survey()]
#' marks it `TRUE` in a column `plus_group`, which you can also add yourself. The
#' regressions leave it out, and Chapman-Robson counts its fish as at least that old.
#'
#' Chapman and Robson's formula needs an exact age for every fish, up to the oldest. With a plus
#' group, or with `ages` that skip some fish or end before the oldest, the method finds survival by
#' maximum likelihood instead, with no bias correction. The FSA package still uses the formula in
#' those cases, and so gives too high a Z. Otherwise the estimates match FSA's.
#'
#' @section Ages that are not whole years:
#' Evenly spaced age classes, such as quarter-years or 5-year groups, are used as they are. Other
#' fractional ages, such as those calculated from the date of capture, are rounded down to whole
#' years, with a message. Z and survival are always for one year.
#'
#' @section Warnings:
#' The fit warns, and says what to do, if:
#'
#' * only some fish were aged, and they were not a random sample of those measured;
#' * `ages` starts well before the largest catch;
#' * the oldest age looks like a plus group that is not marked;
#' * the curve plainly bends, as when fishing starts part-way along it;
#' * the data end at an age that is still common in the catch (Chapman-Robson only);
#' * many ages have one fish or none (the regressions only);
#' * the data pool several years (in a column `year`) that do not cover the same ages.
#'
#' The assumptions can fail without any warning. Uneven year classes can hide a gentle bend, and a
#' steady trend in recruitment or catchability looks just like mortality.
#'
#' @section Uncertainty:
#' Uneven recruitment scatters catches far more than sampling does. So, as Smith et al. (2012)
#' advise, the Chapman-Robson variance is multiplied by the *overdispersion*: the ratio of the
#' observed variance of the catches to that expected from sampling alone. It is estimated as
#' Pearson's chi-squared divided by its degrees of freedom (the number of ages minus 2), and is
#' never less than 1. In the chi-squared, each age's squared difference is divided by its expected
#' catch, or by 1 if that is larger. Intervals use Student's t with the same degrees of freedom.
#'
#' With `confint(fit, method = "bootstrap")`, Chapman-Robson resamples fish, and widens the
#' interval for overdispersion too. The regressions resample residuals.
#'
#' @inheritParams fit_growth
#' @param formula `catch ~ age`; for a survey, `count ~ age`. With `~age`, each
#'   row is `count` fish, or else one.
#' @param ages Numbers: the ages to use.
#' @param method String: `"weighted"`, `"regression"` or `"chapman_robson"`. See "Methods".
#' @return A [fit][fit_methods] with coefficients `z`, the instantaneous total mortality, and the
#'   yearly `survival`. You can give the fit to [leslie()] as its `adult_survival`. With `by`, a
#'   [grouped fit][grouped_fits].
#' @references
#' Chapman and Robson (1960). The analysis of a catch curve. *Biometrics* 16:354-368.
#'
#' Maceina and Bettoli (1998). Variation in largemouth bass recruitment in four mainstream
#' impoundments on the Tennessee River. *North American Journal of Fisheries Management*
#' 18:998-1003.
#'
#' Ricker (1975). Computation and interpretation of biological statistics of fish populations.
#' *Bulletin of the Fisheries Research Board of Canada* 191.
#'
#' Smith, Then, Wor, Ralph, Pollock and Hoenig (2012). Recommendations for catch-curve analysis.
#' *North American Journal of Fisheries Management* 32:956-967.
#' @seealso [age_length_key()], if only some fish were aged.
#' @examples
#' catches <- data.frame(age = 1:7, catch = c(40, 160, 95, 52, 33, 14, 9))
#' curve <- fit_catch_curve(catch ~ age, catches)
#' curve
#' autoplot(curve)
#' @export
fit_catch_curve <- function(formula, data, ages = NULL, method = "weighted", weights = NULL,
                            by = NULL) {
  input <- counted <- fit_input("fit_catch_curve")
  check_choice(method, c("weighted", "regression", "chapman_robson"))
  if (!is.null(ages)) check_numbers(ages, "nonnegative")
  if (inherits(formula, "formula") && length(formula) == 2) {
    counted$values$data$count <- data[["count"]] %||% 1
    counted$values$formula <- rlang::new_formula(quote(count), formula[[2]], environment(formula))
  }
  frame <- fit_data(counted, c("nonnegative", "nonnegative"))
  frame$input <- input
  check_ages(frame$x[frame$keep], frame$formula[[3]], "catch ~ age")
  warn_if_aged_by_length(frame)
  fit_groups(frame, function(rows) {
    blank <- frame$x[is.na(frame$y) & frame$group %in% frame$group[rows$row[1]]]
    one_catch_curve(in_age_classes(rows), ages, method, setdiff(blank, c(rows$x, NA)))
  })
}

# `unknown` are the ages whose catch is missing.
one_catch_curve <- function(rows, ages, method, unknown) {
  table <- catch_at_age(rows)
  absent <- ages[!is_among(ages, c(table$age, unknown)) & ages < min(rows$plus$age, Inf)]
  if (rows$width > 1) absent <- absent[(absent - table$age[1]) %% rows$width == 0]
  used <- descending_limb(table, ages, method, unique(absent))
  classes <- chosen_classes(used, table, rows, ages, unknown)
  geometric <- method == "chapman_robson"
  with_plus <- geometric && classes$open && !is.null(rows$plus)
  if (with_plus) {
    tell("Counted the plus group too, as fish of age {rows$plus$age} or older.")
  } else if (!is.null(rows$plus)) {
    tell("Left out the plus group, age {rows$plus$age} and older, whose true ages are unknown.")
  }
  fit <- new_fit(list(
    formula = rows$formula, x = used$age, y = used$catch, data = used, all_ages = table,
    method = method,
    title = paste0(
      "Catch curve (", sub("_", "-", method), ") on ages ", pretty_number(min(used$age)), " to ",
      if (with_plus) paste0(rows$plus$age, "+") else pretty_number(max(used$age))
    )
  ), "catch_curve")
  estimate <- if (geometric) {
    chapman_robson(classes, fit$x)
  } else {
    catch_regression(fit$x, fit$y, method)
  }
  if (!all(is.finite(estimate$coefficients))) {
    fail(
      "The catches in {.arg data} are too few for the {.val {method}} method.",
      i = "It needs numbers of fish, not rates or shares. Try {.code method = \"regression\"}."
    )
  }
  fit$rates <- are_rates(rows)
  report_pooled_years(rows, fit$x)
  fit[names(estimate)] <- estimate
  dimnames(fit$vcov) <- rep(list(c("z", "survival")), 2)
  fit$fitted <- fit_curve(fit, fit$x)
  fit$residuals <- if (geometric) fit$y - fit$fitted else log(fit$y / fit$fitted)
  fit$deviance <- sum(fit$weights * fit$residuals^2)
  fit$nobs <- length(fit$x)
  warn_if_odd_catches(fit, classes)
  fit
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

resample_line <- function(fit, draw) {
  # Residuals are put on one scale, and enlarged for the two fitted coefficients.
  used <- fit$weights > 0
  pool <- (fit$residuals * sqrt(fit$weights))[used] * sqrt(sum(used) / max(fit$df, 1))
  picked <- (pool - mean(pool))[1 + floor(draw(sum(used)) * sum(used))]
  catch <- replace(fit$y, used, fit$fitted[used] * exp(picked / sqrt(fit$weights[used])))
  catch_regression(fit$x, catch, fit$method)$coefficients
}

catch_band <- function(fit, age, interval, level) {
  critical <- critical_value(fit, level)
  if (fit$method == "chapman_robson") {
    return(geometric_band(fit, age, interval, critical))
  }
  catch <- fit_curve(fit, age)
  weights <- fit$weights
  own <- if (fit$method == "weighted") pmax(log(catch), min(weights[weights > 0])) else 1
  variance <- fit$vcov[1, 1] * (age - stats::weighted.mean(fit$x, weights))^2 +
    fit_sigma(fit)^2 * (1 / sum(weights) + (interval == "prediction") / own)
  margin <- critical * sqrt(variance)
  as_band(catch, catch * exp(-margin), catch * exp(margin))
}

catch_log_likelihood <- function(fit) {
  if (fit$method == "chapman_robson") {
    return(geometric_log_likelihood(fit))
  }
  weights <- fit$weights[fit$weights > 0]
  value <- normal_log_likelihood(fit$deviance, length(weights)) + sum(log(weights)) / 2
  c(value = value, df = 3, nobs = length(weights))
}
