#' Estimate natural survival from life history
#'
#' Gives the share of fish that would survive a year with no fishing, for a water where
#' that was never measured. A model needs it to ask what a harvest would do. A catch curve
#' cannot supply it, as that counts natural and fishing deaths together.
#'
#' Give either the oldest age or the growth curve.
#'
#' | Given | Natural mortality M | Source |
#' |---|---|---|
#' | `max_age` | `5.40 / max_age` | Hamel and Cope (2022) |
#' | `growth` | `4.118 * k^0.73 * linf^-0.33`, with `linf` in cm | Then et al. (2015) |
#'
#' **Both are rough.** Run your analysis with each, and with values on either side of them.
#' Fishing removes the oldest fish, so take `max_age` from a lightly fished water.
#'
#' @param max_age Number: the age of the oldest fish, years.
#' @param growth [von_bertalanffy()], or a fit of growth, in mm. A warning says if the curve
#'   describes a fish so small and slow-growing that its lengths are probably in cm or inches.
#' @return The number `exp(-M)`, for the survival of [leslie()] or [ipm()]. It has an attribute
#'   `source`, which names the formula, and which [parameters()] shows for a model that uses it.
#' @references
#' Hamel and Cope (2022). Development and considerations for application of a longevity-based
#' prior for the natural mortality rate. *Fisheries Research* 256:106477.
#'
#' Then, Hoenig, Hall and Hewitt (2015). Evaluating the predictive performance of empirical
#' estimators of natural mortality rate using information on over 200 fish species. *ICES Journal
#' of Marine Science* 72:82-92.
#' @examples
#' natural_survival(max_age = 10)
#' natural_survival(growth = von_bertalanffy(linf = 353, k = 0.374))
#' @export
natural_survival <- function(max_age = NULL, growth = NULL) {
  if (is.null(max_age) == is.null(growth)) {
    fail("Give {.arg max_age} or {.arg growth}{if (!is.null(growth)) ', not both'}.")
  }
  if (is.null(growth)) {
    mortality <- 5.4 / check_number(max_age, "positive")
    return(structure(exp(-mortality), source = "Hamel and Cope 2022, from the oldest age"))
  }
  curve <- von_bertalanffy_rate(growth)$values
  warn_if_stunted(curve[["linf"]], curve[["k"]], "this fish")
  mortality <- 4.118 * curve[["k"]]^0.73 * (curve[["linf"]] / 10)^-0.33
  structure(exp(-mortality), source = "Then et al. 2015, from growth")
}

von_bertalanffy_rate <- function(growth) {
  rate <- if (is_a(growth, "rate") || is_a(growth, "fit")) as_rate(growth, "growth")
  if (!identical(rate$form, "von_bertalanffy")) {
    fail(
      "{.arg growth} must come from von_bertalanffy() or fit_growth(), not be {describe(growth)}."
    )
  }
  rate
}
