#' The published models of walleye in four Nebraska reservoirs
#'
#' Ready-made age-structured models from Kill (2013), who asked how rare strong year classes can
#' be before a population is at risk. `vignette("walleye")` redoes that study. Age-0 survival is
#' set so that each population holds steady, and eggs are counted as in the thesis
#' (`spawn_first = TRUE` in [leslie()]). The models have no density dependence.
#'
#' **Four inputs are not published, and we inferred them:** the intercept of eggs against weight,
#' and the strong-year `ceiling` of each reservoir but Swanson. [parameters()] marks those, and
#' the vignette says how they were found.
#'
#' @param reservoir String: `"harlan_county"`, `"medicine_creek"`,
#'   `"red_willow"` or `"swanson"`.
#' @param climate String: `"historic"`, or `"warm"` for the thesis's faster
#'   growth and lower adult survival.
#' @return A [leslie()] model.
#' @references Kill (2013). A population model for walleye in Nebraska
#'   irrigation reservoirs. M.S. thesis, University of Nebraska.
#' @examples
#' walleye("swanson")
#' parameters(walleye("red_willow", climate = "warm"))
#' @export
walleye <- function(reservoir, climate = "historic") {
  check_choice(reservoir, c("harlan_county", "medicine_creek", "red_willow", "swanson"))
  preset <- published[[reservoir]]
  if (check_choice(climate, c("historic", "warm")) == "warm") {
    changed <- names(published$warm$value)
    preset$value[changed] <- published$warm$value
    preset$source[changed] <- published$warm$source
  }
  p <- as.list(preset$value)
  leslie(
    growth = von_bertalanffy(p$growth.linf, p$growth.k, t0 = p$growth.t0),
    weight = power_curve(p$weight.a, p$weight.b),
    eggs = linear_curve(p$eggs.intercept, p$eggs.slope, scale = "weight"),
    adult_survival = p$adult_survival, maturity = p$maturity, females = p$females,
    ceiling = p$ceiling, start_abundance = p$start.abundance,
    name = "walleye", sources = preset$source, spawn_first = TRUE
  )
}

#' Draw plausible walleye populations
#'
#' Draws growth, weight, survival and eggs from across the walleye's range, as Kill (2013) did to
#' ask which measurement matters most. Run the draws with [scan_parameters()], and rank them with
#' [rank_sensitivity()], as `vignette("walleye")` does. Below, a normal distribution is given by its
#' mean and standard deviation (sd).
#'
#' | Parameter | Distribution |
#' |---|---|
#' | `adult_survival` | Normal (0.5155, 0.1427), kept within 0.0001 to 0.99 |
#' | `growth.k` | Uniform from 0.16 to 0.32 |
#' | | But 0.16 to 0.24 if survival is over one sd above its mean |
#' | | And 0.24 to 0.32 if it is over one sd below |
#' | `growth.linf` | Normal (**885** - 810 k, 105), at least 600 |
#' | `growth.t0` | **-2 + 5 k** |
#' | `weight.b` | Normal (3.14, 0.24) |
#' | `weight.a` | Its log10 is normal (**2.942** - 2.64 b, 0.05) |
#' | `eggs.slope`, `eggs.intercept` | Uniform within 10% of 94.35 and **-20,000** |
#'
#' Values in bold are ours, as the thesis does not print them. A draw past a
#' bound is set to that bound.
#'
#' @param n Whole number of populations.
#' @param age0_survival Two probabilities: the range of an egg's survival to age 1.
#' @return A tibble, to use as the `grid` of [scan_parameters()].
#' @references
#' Kill (2013). A population model for walleye in Nebraska irrigation reservoirs. M.S. thesis,
#' University of Nebraska.
#' @examples
#' set.seed(1)
#' scan <- scan_parameters(walleye("swanson"), walleye_draws(1000))
#' rank_sensitivity(scan)
#' @export
walleye_draws <- function(n, age0_survival = c(9.1e-5, 1e-4)) {
  n <- check_size(n, "rows")
  range <- check_range(age0_survival, "probability")
  spread <- stats::rnorm(n)
  k <- stats::runif(n, ifelse(spread < -1, 0.24, 0.16), ifelse(spread > 1, 0.24, 0.32))
  b <- stats::rnorm(n, 3.14, 0.24)
  near <- function(name) published$swanson$value[[name]] * stats::runif(n, 0.9, 1.1)
  plain_table(list(
    adult_survival = pmin(pmax(0.5155 + 0.1427 * spread, 1e-4), 0.99),
    growth.linf = pmax(stats::rnorm(n, 885 - 810 * k, 105), 600),
    growth.k = k, growth.t0 = -2 + 5 * k,
    weight.a = 10^stats::rnorm(n, 2.942 - 2.64 * b, 0.05), weight.b = b,
    eggs.slope = near("eggs.slope"), eggs.intercept = near("eggs.intercept"),
    age0_survival = stats::runif(n, range[1], range[2])
  ))
}
