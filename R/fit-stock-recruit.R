#' Fit a stock-recruit curve
#'
#' Estimates how the number of recruits depends on the spawning stock that made them.
#' The fit can be the `stock_recruit` of a model.
#'
#' | `form` | Recruits from S spawners |
#' |---|---|
#' | `"beverton_holt"` | `a * S / (1 + b * S)`, which levels off |
#' | `"ricker"` | `a * S * exp(-b * S)`, which falls again in a crowded stock |
#'
#' `a` is the recruits per spawner when spawners are few, and `b` the strength of
#' crowding. The fit is by least squares on the natural logarithm of recruits, which is
#' the scale of the residuals and deviance too. [AIC()] compares the two forms.
#'
#' @section Median and mean:
#' A fit to logarithms gives the *median* year class, and so do `coef()`, `predict()` and
#' the plot. A few strong years make the *mean* larger, by `exp(sigma^2 / 2)`, where
#' `sigma` is in `glance()`. That is 1.38 times for a `sigma` of 0.8.
#'
#' A model needs the mean, since the chance years of [pva()] average 1. So a model that
#' is given the fit multiplies `a` by that factor, and says so. [draw_parameters()] does
#' the same. If you copy the coefficients into [beverton_holt()], do it yourself.
#'
#' @section Units:
#' A model counts single fish of age 1, and spawning biomass in kg. If a column is named
#' for another unit, as `ssb_tonnes`, `ssb_lb` and `recruits_thousands` are, the model
#' converts the curve and says so. Tons are taken as metric. The fit itself stays in the
#' units of the data. If the name does not give the unit, convert it in the formula, as in
#' `recruits ~ 1000 * ssb`.
#'
#' @section What the fit assumes:
#' The intervals take the years as independent, and the spawners as measured without
#' error. A warning says when a column `year` shows long runs of good or poor years. Another
#' says when the largest stock is under twice the smallest, which tells little of `a`.
#'
#' @inheritParams fit_growth
#' @param formula `recruits ~ spawners`, with each year class in the row of the
#'   spawners that made it. Both must be above 0.
#' @param form String: `"beverton_holt"` or `"ricker"`.
#' @param spawners String: what the predictor counts. `"eggs"`, the `"biomass"` of
#'   mature fish, or their `"number"`. By default it is eggs or biomass if the
#'   predictor is named so, and otherwise number. The fit's title says which.
#' @return A [fit][fit_methods] with coefficients `a` and `b`, or with `by` a
#'   [grouped fit][grouped_fits].
#' @examples
#' # Simulated years
#' set.seed(1)
#' lake <- data.frame(biomass = runif(25, 200, 4000))
#' lake$recruits <- 12 * lake$biomass / (1 + 0.001 * lake$biomass) * rlnorm(25, 0, 0.3)
#' fit <- fit_stock_recruit(recruits ~ biomass, lake)
#' autoplot(fit)
#' AIC(fit, update(fit, form = "ricker"))
#' @export
fit_stock_recruit <- function(formula, data, form = "beverton_holt", spawners = NULL,
                              weights = NULL, fixed = NULL, lower = NULL, upper = NULL,
                              by = NULL, shared = NULL) {
  input <- fit_input("fit_stock_recruit")
  forms <- c(beverton_holt = "Beverton-Holt", ricker = "Ricker")
  form <- check_choice(form, names(forms))
  frame <- fit_data(input, c("nonnegative", "nonnegative"))
  zero <- frame$keep & (frame$x == 0 | frame$y == 0)
  if (any(zero)) {
    fail(
      "Row {which.max(zero)} of {.arg data} has no recruits or no spawners, and 0 has no
       logarithm.",
      i = "Leave that year out, or give it the least that the survey could have detected."
    )
  }
  axes <- c(eggs = "Eggs", biomass = "Spawning biomass (kg)", number = "Spawners (fish)")
  named <- c(
    eggs = is_named_like(formula[[3]], "egg"),
    biomass = is_named_like(formula[[3]], "mass|ssb|weight|kg|tonne|pound|(^|[^a-z])(lb|ton)s?$"),
    number = TRUE
  )
  spawners <- check_choice(spawners %||% names(which.max(named)), names(axes), "spawners")
  fit_curves(frame, "stock_recruit_fit", list(
    title = paste(
      forms[[form]], "recruitment from",
      if (spawners == "eggs") "eggs" else paste("spawner", spawners)
    ),
    form = form, spawners = spawners, terms = c(a = "positive", b = "real"),
    labels = c(x = axes[[spawners]], y = measure_labels[["recruits"]]),
    logged = TRUE, log_base = exp(1),
    cure = "Add years of few spawners, bound the recruits per spawner with {.code upper = c(a = )},
            or try {.code form = \"ricker\"}."
  ))
}

# The errors are lognormal, so the curve is the median year class.
mean_over_median <- function(fit) {
  exp(fit_sigma(fit)^2 / 2)
}

# The points' y is log recruits. `log_a` and `b` are NULL unless held.
solve_stock_recruit <- function(points, form, log_a = NULL, b = NULL) {
  most <- max(points$x)
  each <- list(x = points$x / most, y = points$y - log(points$x), w = points$w)
  if (form == "ricker") {
    best <- solve_line(each, log_a, if (!is.null(b)) -b * most)
    return(replace(best, "coef", list(c(exp(best$coef[1]), -best$coef[2] / most))))
  }
  # The search is over the logarithm of 1 + b * S, at the most spawners.
  grid <- if (is.null(b)) {
    seq.int(-8, 14 - log(min(each$x)), length.out = 60)
  } else {
    log1p(max(b * most, -1))
  }
  best <- search_profile("saturation", each$x, each$y, each$w, grid, log_a)
  end <- if (is.finite(best$sse)) best$end else 1
  list(
    coef = c(exp(best$intercept), expm1(best$at) / most), sse = best$sse,
    trouble = c("recruits rise ever faster", "recruits do not rise with spawners")[end]
  )
}
