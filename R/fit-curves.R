#' Fit growth, weight, fecundity and age-0 survival
#'
#' These fit the curves that a population model is built from. They need no starting
#' values. Each result goes straight into [ipm()] or [leslie()], and works with `coef()`,
#' `confint()`, `predict()` and the other [usual methods][fit_methods].
#'
#' | Function | Curve | Coefficients |
#' |---|---|---|
#' | `fit_growth()` | [von_bertalanffy()] length (mm) at age | `linf`, `k`, `t0` |
#' | `fit_weight()` | [power_curve()] of weight (g) on length (mm) | `a`, `b` |
#' | `fit_eggs()` | Eggs per female: a [logistic_curve()] from zero | `max`, `inflection`, `slope` |
#' | | or a [linear_curve()] | `intercept`, `slope` |
#' | `fit_age0_survival()` | Exponential fall with density | `age0_survival`, `crowding.recruits` |
#'
#' Age-0 survival is `age0_survival * exp(-crowding.recruits * density)`.
#'
#' All are least-squares fits. Each searches the whole range of its coefficients, so it finds the
#' best curve if there is one. If there is none, as when growth never levels off, the error says
#' which coefficient to fix (with `fixed`) or bound (with `lower` or `upper`). Rows with a missing
#' value are left out, with a message.
#'
#' You can fit in any unit, but a population model assumes that the curve is in mm and g. The model
#' warns if a column's name suggests another unit, as `length_cm` does.
#'
#' By default weight is fitted on the log scale, so the curve gives the median weight at each
#' length. It is not corrected to the mean, which is about 1% higher in ordinary data.
#'
#' @section Fish aged by length class:
#' Crews often age a set number of fish from each length class. The fastest and slowest growers are
#' then over-represented, which biases the curve (Bettoli and Miranda 2001). To correct this, give
#' the whole survey, with age `NA` for the unaged fish, and give the width of the classes as
#' `stratified`. Each aged fish is then weighted by the number measured in its class divided by the
#' number aged. Standard errors and the bootstrap allow for both stages of sampling. Without
#' `stratified`, you get a warning if the aged fish are clearly not a random sample of the measured
#' ones.
#'
#' With `by`, those weights are calculated within each group. But if the grouping column is known
#' mainly for the aged fish, as sex often is, they are calculated from its groups together.
#'
#' @section Warnings:
#' A fit warns when the data do not suit it, and says what to do. Suspect fish are listed by row,
#' and stay in the fit until you remove them.
#'
#' | Fit | Warns of |
#' |---|---|
#' | Growth | A fish far too long or short for its age, or 0 or 99 used as a code for "not aged" |
#' | | Old fish only, or a `linf` over 1.5 times the longest fish |
#' | | Small fish missing from the young ages, as under a minimum length limit |
#' | | Mean lengths given with counts, in place of single fish |
#' | Weight | A fish over four times, or under a quarter of, the usual weight for its length |
#' | | An exponent `b` outside 2 to 4, or weights rounded too coarsely for the smallest fish |
#' | Eggs | Large females with no eggs |
#' | Age-0 survival | Survival that rises with density |
#'
#' Some problems give no warning. Standard errors assume that each row is a different fish, so they
#' are too small for several lengths back-calculated from each fish. They also assume the same
#' variance all along the curve. If large fish vary much more, as their egg counts do, use
#' `confint(fit, method = "bootstrap")`.
#'
#' @param formula What is measured and what it depends on, such as `length ~ age` or
#'   `weight ~ length`. You can convert a unit on either side, as in `1000 * eggs ~ length` for
#'   eggs recorded in thousands, or `survival / 100 ~ density` for percentages. Density is in
#'   thousands of age-0 fish. Logarithms, powers and further predictors are not allowed. Put
#'   arithmetic on several columns inside `I()`.
#' @param data A table, such as one from [read_survey()].
#' @param weights A column of `data`, or a numeric vector: the number of fish that
#'   each row stands for. The default is the column `count`, if there is one. The
#'   result is the same as repeating the rows.
#' @param fixed,lower,upper Named numbers: coefficients to fix at a value, as in
#'   `fixed = c(t0 = 0)`, or their lower and upper bounds. A coefficient that is fixed, or whose
#'   estimate is at a bound, has no standard error.
#' @param error String: `"lognormal"` for least squares on log10 weight, or `"normal"` for least
#'   squares on weight itself. Residuals and deviance are on the same scale.
#' @param form String: `"logistic"` or `"linear"`.
#' @param scale String: what egg number is a function of, `"log_length"`, `"length"` or `"weight"`.
#'   By default it is weight if the predictor's name suggests a weight. Otherwise it is log length
#'   for the logistic curve, and length for the line.
#' @param pad `TRUE` to add artificial points as Peirce et al. (2023) did, which forces the curve
#'   to level off. They are zero eggs at each mm below the smallest fish, and the largest egg count
#'   at each mm from the largest fish up to `pad_to`. Standard errors treat these points as data.
#'   The bootstrap keeps them as they are, and resamples only the real fish.
#' @param pad_to Number: the last padded length, mm.
#' @param by Character: columns of `data`. Each of their groups gets its own fit.
#'   See [grouped_fits].
#' @param shared Character: the coefficients that the groups have in common.
#' @param stratified Number: the width (mm) of the length classes from which fish
#'   were chosen for ageing.
#' @return A [fit][fit_methods], or with `by` a [grouped fit][grouped_fits].
#' @references
#' Bettoli and Miranda (2001). A cautionary note about estimating mean length at age with
#' subsampled data. *North American Journal of Fisheries Management* 21:425-428.
#'
#' Peirce, Sandland, Bennie and Erickson (2023). An integral projection model for gizzard shad
#' (*Dorosoma cepedianum*) utilizing density-dependent age-0 survival. *Ecological Modelling*
#' 477:110260.
#'
#' von Bertalanffy (1938). A quantitative theory of organic growth. *Human Biology* 10:181-213.
#' @seealso [fit_maturity()], [fit_tag_growth()], [fit_stock_recruit()]
#' @examples
#' file <- system.file("extdata", "simulated_survey.csv", package = "riverpop")
#' fish <- read_survey(file)
#' growth <- fit_growth(length ~ age, fish, stratified = 25)
#' growth
#' autoplot(growth)
#' fit_weight(weight ~ length, fish)
#' @export
fit_growth <- function(formula, data, weights = NULL, fixed = NULL, lower = NULL, upper = NULL,
                       by = NULL, shared = NULL, stratified = NULL) {
  input <- fit_input("fit_growth")
  frame <- design_frame(input, c("positive", "nonnegative"))
  check_ages(frame$x[frame$keep], formula[[3]], "length ~ age")
  if (is.null(stratified)) {
    warn_if_stratified(frame)
  } else {
    frame <- stratify(frame, check_number(stratified, "positive"))
  }
  fit_curves(without_plus_group(frame), "growth_fit", list(
    title = "Von Bertalanffy growth", terms = c(linf = "positive", k = "positive", t0 = "real"),
    labels = c(x = "Age (years)", y = "Length (mm)"), stratified = stratified,
    cure = "Bound or hold a coefficient, as in {.code upper = c(linf = )} with the
            largest plausible length, or {.code fixed = c(t0 = 0)}."
  ))
}

#' @rdname fit_growth
#' @export
fit_weight <- function(formula, data, error = "lognormal", weights = NULL,
                       fixed = NULL, lower = NULL, upper = NULL, by = NULL, shared = NULL) {
  input <- fit_input("fit_weight")
  logged <- check_choice(error, c("lognormal", "normal")) == "lognormal"
  frame <- fit_data(input, c("positive", "positive"), zero_is_missing = TRUE)
  warn_of_impossible_fish(frame)
  fit_curves(frame, "weight_fit", list(
    title = paste0("Weight at length, with ", error, " error"),
    terms = c(a = "positive", b = "real"),
    labels = c(x = "Length (mm)", y = "Weight (g)"), logged = logged,
    cure = "Hold the exponent, as in {.code fixed = c(b = 3)}."
  ))
}

#' @rdname fit_growth
#' @export
fit_eggs <- function(formula, data, form = "logistic", scale = NULL, pad = FALSE, pad_to = 500,
                     weights = NULL, fixed = NULL, lower = NULL, upper = NULL,
                     by = NULL, shared = NULL) {
  input <- fit_input("fit_eggs")
  logistic <- check_choice(form, c("logistic", "linear")) == "logistic"
  frame <- fit_data(input, c("nonnegative", "positive"))
  scales <- c(if (logistic) "log_length", "length", "weight")
  by_weight <- is_named_like(formula[[3]], "weight|mass|^wt?$")
  scale <- check_choice(scale %||% if (by_weight) "weight" else scales[1], scales, "scale")
  check_number(pad_to, "positive")
  prepare <- if (check_flag(pad)) function(rows) pad_eggs(rows, pad_to, scale) else identity
  fit_curves(frame, "eggs_fit", prepare = prepare, list(
    title = paste("Eggs,", describe_rate(list(form = form, scale = scale))), form = form,
    scale = scale,
    terms = if (logistic) {
      c(max = "positive", inflection = "positive", slope = "real")
    } else {
      c(intercept = "real", slope = "real")
    },
    labels = c(x = if (scale == "weight") "Weight (g)" else "Length (mm)", y = "Eggs per female"),
    cure = "Hold or bound a coefficient, as in {.code upper = c(max = )}; or use
            {.code pad = TRUE} or {.code form = \"linear\"}."
  ))
}

pad_eggs <- function(frame, pad_to, scale) {
  if (scale == "weight") fail("{.arg pad} works in mm, so it needs a curve on length.")
  if (pad_to < max(frame$x) || pad_to > 1e4) {
    fail("{.arg pad_to} must be from the largest fish, {max(frame$x)} mm, to 10,000 mm.")
  }
  below <- seq_len(ceiling(min(frame$x)) - 1)
  above <- setdiff(seq_len(pad_to), seq_len(max(frame$x)))
  added <- length(below) + length(above)
  frame$padding <- rep(c(FALSE, TRUE), c(length(frame$x), added))
  frame$y <- c(frame$y, 0 * below, rep(max(frame$y), length(above)))
  frame$x <- c(frame$x, below, above)
  frame$weights <- c(frame$weights, rep(1, added))
  frame$row <- c(frame$row, rep(NA, added))
  frame$data <- frame$data[c(seq_len(nrow(frame$data)), rep(NA, added)), ]
  frame$data$.padding <- frame$padding
  if (is.name(frame$formula[[3]])) frame$data[[as.character(frame$formula[[3]])]] <- frame$x
  frame
}

#' @rdname fit_growth
#' @export
fit_age0_survival <- function(formula, data, weights = NULL, fixed = NULL, lower = NULL,
                              upper = NULL, by = NULL, shared = NULL) {
  frame <- fit_data(fit_input("fit_age0_survival"), c("nonnegative", "nonnegative"))
  highest <- max(frame$y[frame$keep])
  if (highest > 1) {
    fail(
      "{.field {deparse1(formula[[2]])}} must be a share from 0 to 1, but reaches {highest}.",
      i = "For percentages, write
           {.code {deparse1(formula[[2]])} / 100 ~ {deparse1(formula[[3]])}}."
    )
  }
  fit_curves(frame, "age0_fit", list(
    title = "Age-0 survival at density",
    terms = c(age0_survival = "positive", crowding.recruits = "real"),
    labels = c(x = measure_labels[["age0_density"]], y = measure_labels[["age0_survival"]]),
    cure = "Hold a coefficient, as in {.code fixed = c(age0_survival = 1)}."
  ))
}
