#' Stock-recruit curves
#'
#' The number of age-1 recruits that a spawning stock S gives, for the
#' `stock_recruit` of [leslie()] or [ipm()]. It takes the place of egg viability,
#' age-0 survival and the crowding of recruits. *Steepness* says how well recruitment
#' holds up as spawners are lost. A survey does not measure it, so try a range.
#'
#' | Curve | Recruits |
#' |---|---|
#' | `beverton_holt()` | `a * S / (1 + b * S)`, which levels off |
#' | `ricker()` | `a * S * exp(-b * S)`, which falls again in a crowded stock |
#'
#' Give `a` and `b`, as from [fit_stock_recruit()], or else the `steepness` and
#' the `unfished` recruits. With a steepness, the actual number of eggs does not matter, only how
#' it changes with a fish's size. So you may leave out the model's `eggs`, which are then taken to
#' be in proportion to weight.
#'
#' Unless it is given a start, the model begins at its unfished equilibrium. For a
#' water with no wild recruits, give the model `stock_recruit = "none"`. It starts
#' empty, and has only the fish that you add with [stock()].
#'
#' @section When the fish change:
#' The `a` and `b` that match a steepness depend on survival, growth and maturity. If you change
#' any of those, the steepness and the curve cannot both stay the same. `hold` says which does:
#'
#' * `"steepness"` keeps the steepness and the unfished recruits, and recalculates `a` and `b`.
#'   Use it when you are unsure of a value, and want to try others.
#' * `"curve"` keeps `a` and `b` as they were when the model was made. Use it when the fish
#'   themselves change, as in a warmer lake or a poorer pool. Lower survival then means fewer
#'   recruits.
#'
#' Whatever you choose, `a` and `b` stay fixed when [sensitivity()] changes the fish's rates, and
#' when you change those rates from year to year with `vary` in [project()].
#'
#' @param steepness Number above 0.2: recruitment when the spawning stock is at 20% of its
#'   unfished size, as a share of unfished recruitment. At 1, Beverton-Holt recruitment does not
#'   depend on the stock. Only a Ricker curve can have a steepness above 1.
#' @param unfished Number of age-1 recruits a year at the unfished equilibrium.
#' @param a Number: recruits for each unit of S, when spawners are few. Give 0 for a pool with no
#'   spawning.
#' @param b Number: the strength of density dependence, for each unit of S.
#' @param spawners String: what S counts. `"eggs"`, the `"biomass"` of mature
#'   fish in kg, or their `"number"`.
#' @param ... Not used.
#' @param hold String: `"steepness"` or `"curve"`.
#' @return A stock-recruit curve. In a model its numbers are the [parameters]
#'   `stock_recruit.steepness` and `stock_recruit.unfished`, or `stock_recruit.a`
#'   and `stock_recruit.b`.
#' @references
#' Beverton and Holt (1957). *On the Dynamics of Exploited Fish Populations*. Fisheries
#' Investigations, Series 2, volume 19. United Kingdom Ministry of Agriculture and Fisheries.
#'
#' Quinn and Deriso (1999). *Quantitative Fish Dynamics*. Oxford University Press.
#'
#' Ricker (1954). Stock and recruitment. *Journal of the Fisheries Research Board of Canada*
#' 11:559-623.
#' @examples
#' curve <- beverton_holt(steepness = 0.7, unfished = 1000)
#' autoplot(curve)
#' leslie(
#'   von_bertalanffy(linf = 353, k = 0.374, t0 = 0.197), power_curve(10^-5.6, 3.31),
#'   adult_survival = 0.6, maturity = 2, stock_recruit = curve
#' )
#' @export
beverton_holt <- function(steepness = NULL, unfished = 1000, a = NULL, b = NULL,
                          spawners = "eggs", ..., hold = "steepness") {
  check_dots_empty(...)
  stock_recruit_curve(
    "beverton_holt", steepness, unfished, a, b, spawners, !missing(unfished), hold = hold
  )
}

#' @rdname beverton_holt
#' @export
ricker <- function(steepness = NULL, unfished = 1000, a = NULL, b = NULL, spawners = "eggs", ...,
                   hold = "steepness") {
  check_dots_empty(...)
  stock_recruit_curve(
    "ricker", steepness, unfished, a, b, spawners, !missing(unfished), hold = hold
  )
}

stock_recruit_curve <- function(form, steepness, unfished, a, b, spawners, unfished_given,
                                source = "user", hold = "steepness") {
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
    spawners = check_choice(spawners, names(spawner_units)), source = source,
    hold = check_choice(hold, c("steepness", "curve"))
  ), "stock_recruit")
}

# What a model keeps of a curve. One that is held gains `spawn`: see hold_curves().
curve_structure <- function(curve) {
  c(curve[c("form", "spawners")], if (identical(curve$hold, "curve")) list(hold = TRUE))
}

follows_steepness <- function(species, model) {
  !is.null(species$stock_recruit) && is.null(species$stock_recruit$hold) &&
    paste0(species$prefix, "stock_recruit.steepness") %in% model$parameters$name
}

# Notes what an unfished recruit adds to the stock in its life, for each curve that is
# to be held, or for `all`. Its steepness refers to that from then on.
hold_curves <- function(model, all = FALSE) {
  for (key in names(model$species)) {
    species <- model$species[[key]]
    curve <- species$stock_recruit
    if (is.null(curve) || !is.null(curve[["spawn"]]) || !all && is.null(curve$hold)) next
    cycle <- life_cycle(unfished(species), river_values(model, species$name)[[key]], start = FALSE)
    model$species[[key]]$stock_recruit[c("hold", "spawn")] <-
      list(TRUE, cycle$unfished$eggs * cycle$fertility)
  }
  model
}

spawner_units <- c(eggs = "egg", biomass = "kg", number = "spawner")

curve_kinds <- function(form) {
  c(
    steepness = if (form == "ricker") "overcompensation" else "steepness",
    unfished = "positive", a = "nonnegative", b = "nonnegative"
  )
}

describe_stock_recruit <- function(curve) {
  if (curve$form == "none") {
    return("none, so no wild recruits")
  }
  paste(if (curve$form == "ricker") "Ricker" else "Beverton-Holt", "on", curve$spawners)
}

#' @export
print.riverpop_stock_recruit <- function(x, ...) {
  say("Stock-recruit curve: ", describe_stock_recruit(x), ", ", list_values(x$values))
  invisible(x)
}

#' @export
tidy.riverpop_stock_recruit <- function(x, ...) {
  check_dots_empty(...)
  plain_table(parameter_table(stock_recruit_parameters(x))[c("name", "value", "unit", "source")])
}

as_stock_recruit <- function(x) {
  if (identical(x, "none")) {
    return(list(form = "none", spawners = "eggs"))
  }
  if (!is_a(x, "stock_recruit_fit")) {
    from <- "beverton_holt(), ricker() or fit_stock_recruit(), or be \"none\""
    if (is_a(x, "fit")) check_single_fit(x, "stock_recruit")
    return(check_object(x, "stock_recruit", from, "stock_recruit"))
  }
  values <- stock_recruit_values(x)
  stock_recruit_curve(x$form, NULL, NULL, values$a, values$b, x$spawners, FALSE, values$source)
}

stock_recruit_parameters <- function(curve) {
  per <- paste("per", spawner_units[[curve$spawners]])
  units <- c(steepness = "", unfished = "recruits", a = paste("recruits", per), b = per)
  lapply(names(curve$values), function(term) {
    parameter(
      c("stock_recruit", term), curve$values[[term]], units[[term]],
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
  cycle$saturates <- curve$form == "beverton_holt"
  unfished <- frame$usual$unfished %||% unfished_life(cycle, frame)
  cycle[c("start", "unfished")] <- list(unfished$start, unfished)
  if (curve$form == "none") {
    return(replace(cycle, "fertility", 0))
  }
  spawn <- unfished$eggs * (frame$usual$fertility %||% cycle$fertility)
  rates <- list(a = p[["stock_recruit.a"]], b = p[["stock_recruit.b"]])
  recruits <- p[["stock_recruit.unfished"]]
  if (!is.null(recruits)) {
    held <- curve[["spawn"]] %||% spawn
    if (any(held <= 0)) {
      fail(
        "No {frame$species$name} lives to spawn{frame$label(which.min(held))}, so
         {.arg stock_recruit} can have no steepness.",
        i = "Check {.arg maturity} and survival. For a pool or a scenario with no spawning, give
             the curve {.code hold = \"curve\"}."
      )
    }
    rates <- steepness_rates(curve$form, p[["stock_recruit.steepness"]], recruits, held)
  }
  if (is.null(recruits) || !is.null(curve[["spawn"]])) {
    gain <- rates$a * spawn
    level <- (if (cycle$saturates) gain - 1 else log(gain)) / rates$b / spawn
    # A stock that cannot last has no such level, so it starts as it was described.
    recruits <- ifelse(
      is.finite(level) & level > 0, level, recruits %||% (1000 / unfished$abundance)
    )
  }
  cycle$start_abundance <- cycle$start_abundance %||% (recruits * unfished$abundance)
  replace(cycle, c("age0_survival", "crowding"), list(rates$a, 1000 * rates$b))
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
  shares <- life$states[[1]] / rep(life$each$abundance, each = cycle$mesh$bins)
  list(
    eggs = life$each$eggs[index], abundance = life$each$abundance[index],
    start = list(columns = matrix(shares, cycle$mesh$bins), index = index, cases = cases)
  )
}
