#' Fit the share of fish that are mature
#'
#' A logistic regression with binomial error, as from [glm()], given as the
#' `inflection` and `slope` of [logistic_curve()]. Half the fish are mature at the
#' inflection, and **a negative slope rises**. It can be the `maturity` of a model.
#'
#' If no immature fish is larger than a mature one, the best curve is a step, and
#' the error says what to hold. `deviance()` is minus twice the log likelihood of
#' the single fish, and `residuals()` are observed less fitted shares.
#'
#' @inheritParams fit_growth
#' @param formula `mature ~ length` (mm) or `mature ~ age`. The response is `TRUE`
#'   or `FALSE`, 1 or 0, or words such as `"mature"` and `"immature"` or `"yes"`
#'   and `"no"`. For stages, write `stage >= 3 ~ length`. It may also be the share
#'   mature among a row's `weights` fish.
#' @param scale String: `"length"` or `"age"`. By default it is age if the
#'   predictor is named so.
#' @return A [fit][fit_methods] with coefficients `inflection` and `slope`, or with
#'   `by` a [grouped fit][grouped_fits].
#' @examples
#' # Simulated fish
#' set.seed(1)
#' fish <- data.frame(length = runif(200, 200, 600))
#' fish$mature <- runif(200) < plogis((fish$length - 400) / 30)
#' maturity <- fit_maturity(mature ~ length, fish)
#' confint(maturity)
#' autoplot(maturity)
#' @export
fit_maturity <- function(formula, data, scale = NULL, weights = NULL, fixed = NULL, lower = NULL,
                         upper = NULL, by = NULL, shared = NULL) {
  frame <- fit_data(
    fit_input("fit_maturity"), c("probability", "nonnegative"),
    convert = as_mature
  )
  scale <- scale %||% if (is_named_age(formula[[3]])) "age" else "length"
  on_age <- check_choice(scale, c("length", "age")) == "age"
  split <- frame$keep & frame$y > 0 & frame$y < 1 & frame$weights <= 1
  if (any(split)) {
    fail(
      "Row {which.max(split)} of {.arg data} is a share, {pretty_number(frame$y[split][1])}, but not
       of several fish.",
      i = "Give the number of fish in each row as {.arg weights}."
    )
  }
  if (on_age) {
    check_ages(frame$x[frame$keep], formula[[3]], "mature ~ age")
    frame <- without_plus_group(frame)
  }
  fit_curves(frame, "maturity_fit", list(
    title = paste("Maturity at", scale), scale = scale,
    terms = c(inflection = "real", slope = "real"),
    labels = c(x = if (on_age) "Age (years)" else "Length (mm)", y = "Share mature"),
    cure = "Add fish near the {.field inflection}, or hold the steepness, as in
            {.code fixed = c(slope = )} with a negative number."
  ))
}

as_mature <- function(values, name) {
  if (is.numeric(values) && any(values > 1, na.rm = TRUE)) {
    fail(
      "{.field {name}} must be 0 or 1, or a share, but reaches {max(values, na.rm = TRUE)}.",
      i = "For stages, say which are mature, as in {.code {name} >= 3 ~ length}. Divide a
           percentage by 100."
    )
  }
  if (is.numeric(values) || is.logical(values)) {
    return(as.double(values))
  }
  words <- tolower(trimws(as.character(values)))
  yes <- words %in% c("mature", "mat", "m", "yes", "y", "true", "1")
  no <- words %in% c("immature", "imm", "i", "no", "n", "false", "0")
  odd <- !yes & !no & !words %in% c(NA, "", "?", "u", "unk", "unknown")
  if (any(odd)) {
    fail(
      "Row {which.max(odd)} of {.field {name}} is {.val {as.character(values[odd][1])}}, which is
       neither mature nor immature.",
      i = "Say which values are mature, as in {.code {name} %in% c(\"ripe\", \"spent\") ~ length}."
    )
  }
  ifelse(yes | no, as.double(yes), NA_real_)
}

# The log odds of maturity are slope * (middle - x). Either is NULL unless held.
solve_maturity <- function(points, middle = NULL, slope = NULL) {
  x <- points$x
  trouble <- maturity_trouble(x[points$y > 0], x[points$y < 1], middle, slope)
  if (is.null(slope)) {
    centre <- middle %||% mean(x)
    line <- suppressWarnings(stats::glm.fit(
      cbind(x - centre, if (is.null(middle)) 1), points$y, points$w,
      family = stats::quasibinomial(), control = list(epsilon = 1e-12, maxit = 50)
    ))$coefficients
    slope <- -line[[1]]
    middle <- middle %||% (centre + line[[2]] / slope)
  } else if (is.null(middle)) {
    excess <- function(at) sum(points$w * (points$y - stats::plogis(slope * (at - x))))
    middle <- if (is.null(trouble) && slope != 0) {
      stats::uniroot(excess, range(x) + c(-40, 40) / abs(slope), tol = 1e-12)$root
    } else {
      NA
    }
  }
  odds <- slope * (middle - x)
  fits <- points$y * stats::plogis(odds, log.p = TRUE) +
    (1 - points$y) * stats::plogis(-odds, log.p = TRUE)
  sse <- -2 * sum(points$w * fits)
  flat <- !is.finite(sse) || abs(slope * middle) > 0 && abs(middle) > 1e8 * max(x)
  list(
    coef = c(middle, slope), sse = if (flat) Inf else sse,
    trouble = trouble %||% if (flat) "the share mature does not change"
  )
}

maturity_trouble <- function(mature, immature, middle, slope) {
  apart <- function(low, high) max(low, middle, -Inf) <= min(high, middle, Inf)
  if (is.null(middle) && min(length(mature), length(immature)) == 0) {
    paste(if (length(mature) == 0) "no" else "every", "fish is mature")
  } else if (is.null(slope) && (apart(immature, mature) || apart(mature, immature))) {
    "mature and immature fish do not overlap, so the curve is a step"
  }
}
