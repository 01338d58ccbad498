#' Stock-recruit curves
#'
#' The number of age-1 recruits that a spawning stock S gives, for the
#' `stock_recruit` of [leslie()] or [ipm()]. It takes the place of egg viability,
#' age-0 survival and the crowding of recruits.
#'
#' | Curve | Recruits |
#' |---|---|
#' | `beverton_holt()` | `a * S / (1 + b * S)`, which levels off |
#' | `ricker()` | `a * S * exp(-b * S)`, which falls again in a crowded stock |
#'
#' Give `a` and `b`, as from [fit_stock_recruit()], or else the `steepness` and
#' the `unfished` recruits. Then only the shape of the egg curve matters, so the
#' model's `eggs` may be left out, and follow weight. When another parameter is
#' changed, steepness and the unfished recruits hold, and `a` and `b` move. A
#' single year in `vary` is the exception: a bad year does not move the curve.
#'
#' Unless it is given a start, the model begins at its unfished equilibrium.
#'
#' @param steepness Number above 0.2: the share of the unfished recruits that a
#'   fifth of the unfished stock gives. At 1, Beverton-Holt recruitment does not
#'   depend on the stock. Only Ricker's can be higher.
#' @param unfished Number of age-1 recruits a year at the unfished equilibrium.
#' @param a Number: recruits for each unit of S, when spawners are few.
#' @param b Number: crowding, for each unit of S.
#' @param spawners String: what S counts. `"eggs"`, the `"biomass"` of mature
#'   fish in kg, or their `"number"`.
#' @return A stock-recruit curve. In a model its numbers are the [parameters]
#'   `stock_recruit.steepness` and `stock_recruit.unfished`, or `stock_recruit.a`
#'   and `stock_recruit.b`.
#' @examples
#' curve <- beverton_holt(steepness = 0.7, unfished = 1000)
#' autoplot(curve)
#' leslie(
#'   von_bertalanffy(linf = 353, k = 0.374, t0 = 0.197), power_curve(10^-5.6, 3.31),
#'   adult_survival = 0.6, maturity = 2, stock_recruit = curve
#' )
#' @export
beverton_holt <- function(steepness = NULL, unfished = 1000, a = NULL, b = NULL,
                          spawners = "eggs") {
  stock_recruit_curve("beverton_holt", steepness, unfished, a, b, spawners, !missing(unfished))
}

#' @rdname beverton_holt
#' @export
ricker <- function(steepness = NULL, unfished = 1000, a = NULL, b = NULL, spawners = "eggs") {
  stock_recruit_curve("ricker", steepness, unfished, a, b, spawners, !missing(unfished))
}

stock_recruit_curve <- function(form, steepness, unfished, a, b, spawners, unfished_given,
                                source = "user") {
  by_rates <- !is.null(a) || !is.null(b)
  if (by_rates == (!is.null(steepness) || by_rates && unfished_given)) {
    fail(
      "Give {.arg steepness} and {.arg unfished}, or else {.arg a} and
       {.arg b}{if (by_rates) ', not both'}."
    )
  }
  given <- if (by_rates) list(a = a, b = b) else list(steepness = steepness, unfished = unfished)
  new_object(list(
    form = form,
    values = unlist(Map(check_number, given, curve_kinds(form)[names(given)], names(given))),
    spawners = check_choice(spawners, names(spawner_units)), source = source
  ), "stock_recruit")
}

spawner_units <- c(eggs = "egg", biomass = "kg", number = "spawner")

curve_kinds <- function(form) {
  c(
    steepness = if (form == "ricker") "overcompensation" else "steepness",
    unfished = "positive", a = "positive", b = "nonnegative"
  )
}

describe_stock_recruit <- function(curve) {
  paste(if (curve$form == "ricker") "Ricker" else "Beverton-Holt", "on", curve$spawners)
}

#' @export
print.riverpop_stock_recruit <- function(x, ...) {
  say("Stock-recruit curve: ", describe_stock_recruit(x), ", ", list_values(x$values))
  invisible(x)
}

#' @export
tidy.riverpop_stock_recruit <- function(x, ...) {
  plain_table(parameter_table(stock_recruit_parameters(x))[c("name", "value", "unit", "source")])
}

as_stock_recruit <- function(x) {
  if (!is_a(x, "stock_recruit_fit")) {
    from <- "beverton_holt(), ricker() or fit_stock_recruit()"
    if (is_a(x, "fit")) check_single_fit(x, "stock_recruit")
    return(check_object(x, "stock_recruit", from, "stock_recruit"))
  }
  values <- coef(x)
  stock_recruit_curve(
    x$form, NULL, NULL, values[["a"]], values[["b"]], x$spawners, FALSE, fit_source(x)
  )
}

stock_recruit_parameters <- function(curve) {
  per <- paste("per", spawner_units[[curve$spawners]])
  units <- c(steepness = "", unfished = "recruits", a = paste("recruits", per), b = per)
  lapply(names(curve$values), function(term) {
    parameter(
      paste0("stock_recruit.", term), curve$values[[term]], units[[term]],
      curve_kinds(curve$form)[[term]], curve$source
    )
  })
}

# A curve's `a` and `b`, if an unfished recruit adds `spawn` to the stock in its life.
steepness_rates <- function(form, steepness, unfished, spawn) {
  if (form == "ricker") {
    return(list(a = (5 * steepness)^1.25 / spawn, b = 1.25 * log(5 * steepness) / unfished / spawn))
  }
  spawn <- spawn * pmax(1 - steepness, 1e-13)
  list(a = 4 * steepness / spawn, b = (5 * steepness - 1) / unfished / spawn)
}

# Gives a life cycle its curve, as the engine's two numbers and a form, and its
# unfished start.
with_stock_recruit <- function(cycle, frame) {
  p <- frame$p
  curve <- frame$species$stock_recruit
  if (curve$spawners != "eggs") cycle$fertility <- 1
  cycle$saturates <- curve$form == "beverton_holt"
  unfished <- frame$usual$unfished %||% unfished_life(cycle, frame)
  spawn <- unfished$eggs * (frame$usual$fertility %||% cycle$fertility)
  rates <- list(a = p[["stock_recruit.a"]], b = p[["stock_recruit.b"]])
  recruits <- p[["stock_recruit.unfished"]]
  if (is.null(recruits)) {
    gain <- rates$a * spawn
    recruits <- (if (cycle$saturates) gain - 1 else log(gain)) / rates$b / spawn
    recruits <- ifelse(is.finite(recruits) & recruits > 0, recruits, 1000 / unfished$abundance)
  } else if (any(spawn <= 0)) {
    fail(
      "No {frame$species$name} lives to spawn{frame$label(which.min(spawn))}, so
       {.arg stock_recruit} can have no steepness.",
      i = "Check {.arg maturity} and survival."
    )
  } else {
    rates <- steepness_rates(curve$form, p[["stock_recruit.steepness"]], recruits, spawn)
  }
  cycle$start_abundance <- cycle$start_abundance %||% (recruits * unfished$abundance)
  cycle[c("age0_survival", "crowding", "start", "unfished")] <-
    list(rates$a, 1000 * rates$b, unfished$start, unfished)
  cycle
}

# For each case, an unfished recruit's lifetime `eggs` and `abundance`, and the
# `start` of one fish that they add up to.
unfished_life <- function(cycle, frame) {
  crowding <- frame$p[["crowding.survival"]] %||% 0
  crowd <- if (any(crowding > 0)) frame$p[["stock_recruit.unfished"]] %||% 0 else 0
  index <- shared_index(
    Filter(length, cycle[cycle_vectors]), list(crowd, if (any(crowd > 0)) crowding)
  )
  cases <- which(!duplicated(index))
  life <- check_mortal(
    lone_lifetimes(cycle, "states", cases, crowd, crowding), frame$species$name
  )
  shares <- life$states[[1]] / rep(life$each$abundance, each = frame$size)
  list(
    eggs = life$each$eggs[index], abundance = life$each$abundance[index],
    start = list(columns = matrix(shares, frame$size), index = index, cases = cases)
  )
}
