#' Fit a maturity ogive
#'
#' Estimates the share of fish that are mature at each length or age, and the length
#' or age at which half are (L50 or A50). You can give the fit to a model as its `maturity`.
#'
#' It is a logistic regression with binomial error, as from [glm()]. The coefficients
#' are those of [logistic_curve()]: `inflection` is L50 or A50, and `slope` is the
#' steepness. **A curve that rises has a negative slope.**
#'
#' If the immature and mature fish do not overlap in length (or age), the slope cannot be
#' estimated, and the error says which coefficient to fix. `deviance()` is minus twice the log
#' likelihood of the individual fish. `residuals()` are the observed shares mature minus the fitted
#' ones.
#'
#' @section Stages:
#' Say in the formula which stages are mature, as in `stage >= 3 ~ length` or
#' `stage %in% c("ripe", "spent") ~ length`. A fish whose stage is `NA`, blank, `"?"`,
#' `"U"` or `"unknown"` is left out, with a message, unless the formula itself names that
#' value. If a number such as 9 is your code for "not staged", change it to `NA` first.
#'
#' @section When not every adult spawns:
#' The usual curve rises to 1. If some large fish skip spawning, or are staged as
#' immature while resting, it comes out too flat and L50 too high. A warning says when the
#' data level off well under 1.
#'
#' `plateau = TRUE` then estimates that level as a third coefficient, `max`. Or set it yourself, as
#' in `fixed = c(max = 0.8)`. `inflection` is then where the curve reaches half of `max`, and half
#' of all fish are mature at `inflection + log(2 * max - 1) / slope`. A population model uses `max`
#' as the share of adults that spawn each year.
#'
#' @inheritParams fit_growth
#' @param formula `mature ~ length` (mm) or `mature ~ age`. The left side is `TRUE`
#'   or `FALSE`, 1 or 0, or words such as `"mature"` and `"immature"` or `"yes"`
#'   and `"no"`. For grouped data it may be the share mature, with the number of fish in each row
#'   given as `weights`.
#' @param scale String: `"length"` or `"age"`. By default it is age if the predictor's name
#'   suggests an age, and otherwise length.
#' @param plateau `TRUE` to estimate the share mature at which the curve levels off.
#' @return A [fit][fit_methods] with coefficients `inflection` and `slope`, and `max` if it has a
#'   plateau. With `by`, a [grouped fit][grouped_fits].
#' @references
#' McCullagh and Nelder (1989). *Generalized Linear Models*, 2nd edition. Chapman and Hall, London.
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
                         upper = NULL, by = NULL, shared = NULL, plateau = FALSE) {
  frame <- fit_data(
    fit_input("fit_maturity"), c("probability", "nonnegative"),
    convert = as_mature
  )
  plateau <- check_flag(plateau) || "max" %in% names(c(fixed, lower, upper))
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
    terms = c(inflection = "real", slope = "real", max = if (plateau) "probability"),
    labels = c(x = if (on_age) "Age (years)" else "Length (mm)", y = "Share mature"),
    cure = "Add fish near the {.field inflection}, or hold the steepness, as in
            {.code fixed = c(slope = )} with a negative number."
  ))
}

as_mature <- function(values, term, data) {
  if (is.call(term)) values[unstaged_rows(term, data)] <- NA
  mature_shares(values, deparse1(term))
}

mature_shares <- function(values, name) {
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
  odd <- !yes & !no & !is_unrecorded(words)
  if (any(odd)) {
    fail(
      "Row {which.max(odd)} of {.field {name}} is {.val {as.character(values[odd][1])}}, which is
       neither mature nor immature.",
      i = "Say which values are mature, as in {.code {name} %in% c(\"ripe\", \"spent\") ~ length}.
           Fish with no stage are left out."
    )
  }
  ifelse(yes | no, as.double(yes), NA_real_)
}

# A test such as `stage %in% "ripe"` or `stage != "immature"` answers even for a fish
# that has no stage. One that itself names the unknown value, or NA, means to.
unstaged_rows <- function(term, data) {
  text <- deparse1(term)
  named <- gsub("\"", "", regmatches(text, gregexpr("\"[^\"]*\"", text))[[1]])
  if (grepl("is\\.na|\\bNA\\b|coalesce|replace_na", text)) named <- c(named, NA)
  unlist(lapply(intersect(all.vars(term), names(data)), function(name) {
    values <- data[[name]]
    unknown <- is_unrecorded(values) & !values %in% named
    words <- as.character(unique(values[unknown & !is_blank_value(values)]))
    if (length(words) > 0) {
      tell(
        "Took {.val {words}} in {.field {name}} to mean not staged.",
        i = "To count such fish as immature, list the immature stages instead, as in
             {.code !{name} %in% c(\"{words[1]}\", \"immature\") ~ length}."
      )
    }
    which(unknown)
  }))
}
