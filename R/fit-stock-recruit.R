#' Fit a stock-recruit curve
#'
#' Estimates how the number of recruits depends on the spawning stock that produced them, with the
#' curve of Beverton and Holt (1957) or of Ricker (1954). You can give the fit to a model as its
#' `stock_recruit`.
#'
#' | `form` | Recruits from S spawners |
#' |---|---|
#' | `"beverton_holt"` | `a * S / (1 + b * S)`, which levels off |
#' | `"ricker"` | `a * S * exp(-b * S)`, which falls again in a crowded stock |
#'
#' `a` is the recruits per spawner when spawners are few, and `b` the strength of density
#' dependence. The fit is by least squares on the natural logarithm of recruits, and the residuals
#' and deviance are on that scale too. [AIC()] compares the two forms.
#'
#' @section Median and mean:
#' A fit on the log scale estimates *median* recruitment, and that is what `coef()`, `predict()`
#' and the plot show. A few strong years make the *mean* larger, by a factor of `exp(sigma^2 / 2)`,
#' where `sigma` is the residual standard deviation in `glance()`. For a `sigma` of 0.8, the factor
#' is 1.38.
#'
#' A population model needs the mean, because [pva()] multiplies recruitment by random numbers that
#' average 1. So a model that is given the fit multiplies `a` by that factor, and says so.
#' [draw_parameters()] does the same. If you copy the coefficients into [beverton_holt()], multiply
#' `a` by the factor yourself.
#'
#' @section Units:
#' A model counts recruits as individual fish of age 1, and spawning biomass in kg. If a column's
#' name shows another unit, as `ssb_tonnes`, `ssb_lb` and `recruits_thousands` do, the model
#' converts the curve and says so. Tons are taken as metric. The fit itself stays in the
#' units of the data. If the name does not give the unit, convert it in the formula, as in
#' `recruits ~ 1000 * ssb`.
#'
#' @section What the fit assumes:
#' The intervals assume that years are independent, and that spawners are measured without error.
#' You get a warning if the data have a column `year` and show long runs of good or poor
#' recruitment. You also get one if the largest stock is under twice the smallest, because so
#' narrow a range says little about `a`.
#'
#' @inheritParams fit_growth
#' @param formula `recruits ~ spawners`. Each row must pair a year class with the spawners that
#'   produced it, so shift the recruits back by their age first. Both must be above 0.
#' @param form String: `"beverton_holt"` or `"ricker"`.
#' @param spawners String: how the spawning stock is measured: `"eggs"`, the `"biomass"` of mature
#'   fish, or their `"number"`. By default it is eggs or biomass if the predictor's name suggests
#'   so, and otherwise number. The fit's title says which.
#' @return A [fit][fit_methods] with coefficients `a` and `b`, or with `by` a
#'   [grouped fit][grouped_fits].
#' @references
#' Beverton and Holt (1957). *On the Dynamics of Exploited Fish Populations*. Fisheries
#' Investigations, Series 2, volume 19. United Kingdom Ministry of Agriculture and Fisheries.
#'
#' Ricker (1954). Stock and recruitment. *Journal of the Fisheries Research Board of Canada*
#' 11:559-623.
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
