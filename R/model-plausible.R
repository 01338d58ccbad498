# Checks a model's parts against each other, for a fish that cannot be.
#
# `p` lists one member's parameters, each a single value or one for each case. A check
# is skipped if `p` lacks what it needs, and names the first case that fails it by
# `label(i)`.

# R/model-gate.R says what `x` holds.
doubt_parts <- function(x) {
  species <- x$species
  p <- x$p
  # A wrong unit would set off the other checks too. doubt_units() tells of one in a single sex.
  if (any(is_slip(p[["growth.linf"]], "mm", x$both$species, x$both$p, "growth")) ||
    warn_if_misshapen(species, p, x$label) ||
    warn_if_stunted(p[["growth.linf"]], p[["growth.k"]], species$name, x$label)) {
    return(invisible())
  }
  warn_about_maturity(species, p, x$label)
  warn_about_recruit_length(species, p, x$label)
  warn_about_plus_group(species, p, x$label)
  if (!is.null(p[["stock_recruit.a"]]) && has_maturity(species, p)) {
    by_distinct_rows(x, values_apart(p, fishery_parts), function(p, label) {
      warn_about_replacement(
        species, p, label, life_cycle(unfished(species), p, label, start = FALSE)
      )
    })
  }
}

# Warns of the first case that is `bad`, and returns whether there was one. The text
# may use `at(x)`, the value of x in that case, and `where`, its label.
warn_of_first <- function(bad, label, ..., class, .envir = parent.frame()) {
  force(.envir)
  at_first(bad, function(case, value) {
    at <- function(x, digits = 3) value(signif(x, digits))
    names <- rlang::env(.envir, at = at, where = label(case))
    caution(..., class = c(class, "riverpop_implausible_warning"), .envir = names)
  })
}

# A rate for one fish in each case, or NULL if it is not a curve on size that `p` gives.
rate_at_length <- function(species, role, p, length, label) {
  rate <- species$rates[[role]]
  if (is.null(rate) || length(length) == 0) {
    return(NULL)
  }
  roles <- c(role, if ("weight" %in% rate_scales(rate)) "weight")
  terms <- unlist(lapply(roles, function(role) sprintf("%s.%s", role, species$rates[[role]]$terms)))
  if (rate$form != "constant" && !"age" %in% rate_scales(rate) && all(terms %in% names(p))) {
    cases <- max(lengths(p[terms]), length(length))
    at <- list(length = rep_len(length, cases), case = seq_len(cases), label = label)
    # A user's function need not hold at a length that the model never uses.
    unless_refused(evaluate_rate(species, role, p, at))
  }
}

# The length that the largest fish reach, kept within any mesh.
full_length <- function(species, p, spreads = 0) {
  linf <- p[["growth.linf"]] %||% if (identical(species$rates$growth$form, "custom")) {
    species$mesh$upper
  }
  if (!is.null(p[["growth.linf"]]) && !is.null(p[["growth.sd"]]) && !is.null(p[["growth.k"]])) {
    linf <- linf + spreads * p[["growth.sd"]] / sqrt(-expm1(-2 * p[["growth.k"]]))
  }
  pmin(linf, species$mesh$upper %||% Inf)
}

# Fulton's condition factor is near 1 for most fish, 0.05 for a pipefish and 5 for a puffer.
warn_if_misshapen <- function(species, p, label) {
  length <- 0.8 * full_length(species, p)
  weight <- rate_at_length(species, "weight", p, length, label)
  condition <- 1e5 * weight / length^3
  warn_of_first(
    condition < 0.03 | condition > 15, label,
    "A {species$name} of {at(length)} mm would weigh {at(weight)} g{where}, where most fish of that
     length weigh about {at(1e-5 * length^3, 1)} g.",
    i = "A model works in mm and g. Check the units of {.arg growth} and {.arg weight}: for lengths
         in cm, multiply {.field linf} by 10 and divide {.field a} by {.code 10^b}.",
    class = "riverpop_unit_warning"
  )
}

# Fish that stay small grow quickly. `linf * k` is the fastest growth, in mm a year.
warn_if_stunted <- function(linf, k, name, label = no_label) {
  warn_of_first(
    linf < 100 & linf * k < 20, label,
    "The growth of {name} levels off at only {at(linf)} mm{where}, and takes {at(3 / k, 2)} years to
     get there. Few fish are both so small and so slow.",
    i = "{.field linf} must be in mm: {at(linf)} cm is {at(10 * linf)} mm, and {at(linf)} inches
         {at(25.4 * linf)} mm.",
    class = "riverpop_unit_warning"
  )
}

warn_about_maturity <- function(species, p, label) {
  rate <- species$rates$maturity
  if (is.null(rate)) {
    return(FALSE)
  }
  logistic <- rate$form == "logistic"
  middle <- if (logistic) p[["maturity.inflection"]]
  top <- full_length(species, p, 2)
  mature <- rate_at_length(species, "maturity", p, top, label)
  # Another curve may fall again in the largest fish.
  if (!logistic && !is.null(mature)) {
    mature <- pmax(mature, rate_at_length(species, "maturity", p, 0.7 * top, label) %||% 0)
  }
  warn <- function(bad, ...) {
    warn_of_first(bad, label, ..., class = "riverpop_maturity_warning", .envir = parent.frame())
  }
  warn(
    logistic & p[["maturity.slope"]] > 0 & p[["maturity.max"]] > p[["maturity.min"]],
    "The share of {species$name} that are mature falls as they grow{where}.",
    i = "In {.fn logistic_curve}, a negative {.arg slope} rises."
  ) || warn(
    mature < if (logistic) p[["maturity.max"]] / 2 else 0.1,
    "Most {species$name} never mature{where}: they grow to about {at(top)} mm, where only
     {at(100 * mature, 2)}% are mature.",
    i = "Check that {.arg maturity} and {.arg growth} are for the same stock and sex, and in mm."
  ) || warn(
    rate$scale == "age" & middle > p[["classes"]],
    "Most {species$name} never mature{where}: half do by age {at(middle)}, past the last of
     {at(p$classes)} classes.",
    i = "Give more {.arg classes}."
  )
}

warn_about_recruit_length <- function(species, p, label) {
  warn_of_first(
    p[["recruit_length.mean"]] > p[["growth.linf"]], label,
    "Recruits of {species$name} are {at(p$recruit_length.mean)} mm long{where}, beyond the
     {.field linf} of {at(p$growth.linf)} mm, so they shrink with age.",
    i = "Check that {.arg recruit_length} is the length at age 1, and that both are in mm.",
    class = "riverpop_growth_warning"
  )
}

# Fish in a plus group keep the size at which they entered it.
warn_about_plus_group <- function(species, p, label) {
  classes <- species$classes %||% p[["classes"]]
  if (!isTRUE(species$plus_group) || is.null(classes) || is.null(p[["growth.t0"]])) {
    return(FALSE)
  }
  age <- classes - 1
  growth <- list(linf = 1, k = p[["growth.k"]], t0 = p[["growth.t0"]])
  lost <- plus_group_shortfall(growth, oldest_survival(species, p, age, label), age)
  warn_of_first(
    lost > 0.05, label,
    "The plus group of {species$name} stops growing at age {at(age)}{where}, at
     {at(100 * length_at_age(growth, age), 2)}% of {.field linf}. That leaves out about
     {at(100 * lost, 2)}% of the unfished biomass, so yield is too low and SPR too high.",
    i = "Give it {at(ceiling(growth$t0 + 3 / growth$k) + 1)} or more {.arg classes}.",
    class = "riverpop_plus_group_warning"
  )
}

oldest_survival <- function(species, p, age, label) {
  rate <- species$rates$adult_survival
  if (is.null(rate)) {
    return(p[["adult_survival"]] %||% p[[paste0("survival.", age[1] + 1)]])
  }
  if (all(c("growth.linf", "growth.k", sprintf("adult_survival.%s", rate$terms)) %in% names(p))) {
    cases <- seq_len(max(lengths(p)))
    at <- age_points(species, p, rep_len(age, length(cases)), cases, label)
    evaluate_rate(species, "adult_survival", p, at)
  }
}

# The share of a recruit's lifetime biomass that is lost if it stops growing at `age`.
# Weight is taken as length cubed, whose terms sum as geometric series.
plus_group_shortfall <- function(growth, survival, age) {
  from <- function(first) {
    survival^(first - 1) * Reduce(`+`, lapply(0:3, function(power) {
      rate <- power * growth$k
      choose(3, power) * (-1)^power * exp(-rate * (first - growth$t0)) / (1 - survival * exp(-rate))
    }))
  }
  (from(age) - survival^(age - 1) * length_at_age(growth, age)^3 / (1 - survival)) / from(1)
}

spawner_counts <- c(eggs = "single eggs", biomass = "kg", number = "single fish")

# In a small, unfished stock, a recruit of most fish leaves from 2 to 100 more. A slip
# of units moves that a thousandfold.
warn_about_replacement <- function(species, p, label, cycle) {
  gain <- p[["stock_recruit.a"]] * cycle$fertility * cycle$unfished$eggs
  warn_of_first(
    gain > 500 | gain > 0 & gain < 0.1, label,
    "By {.arg stock_recruit}, one recruit of {species$name} leaves {at(gain, 2)} more when spawners
     are few{where}. For most fish that is 2 to 100.",
    i = "Check that the curve counts spawners in {spawner_counts[[species$stock_recruit$spawners]]},
         and recruits as single fish of age 1. If it was fitted, check that the data pin down
         {.field a}.",
    class = "riverpop_unit_warning"
  )
}
