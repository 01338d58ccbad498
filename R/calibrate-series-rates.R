# The vital rates behind fit_series(): their parameters, priors and values.
#
# The search works on "positions": the logit of a probability, the logarithm of
# what keeps its sign, and otherwise the value itself. Each has a normal prior.

# The order of the core's `Rate`.
series_rate_names <- c(
  "increment", "reach", "shrink", "sd",  "survival", "log_recruits", "tilt", "seen"
)

series_term <- function(name, value, link, prior_sd, floor = 0, sign = 1) {
  list(name = name, value = value, link = link, prior_sd = prior_sd, floor = floor, sign = sign)
}

default_series_names <- c(
  "growth.linf", "growth.k", "growth.sd", "growth.shrink", "survival.value", "recruit_length.mean",
  "recruit_length.sd"
)

# These drift together.
series_linf_names <- c("growth.linf", "males.growth.linf")

# With no model, the priors take their scale from the lengths alone. Growth
# cannot spread by much less than a bin of the mesh.
default_terms <- function(design) {
  longest <- design$typical[["longest"]]
  small <- design$typical[["small"]]
  least <- 0.45 * design$step
  list(
    series_term("growth.linf", longest, "log", 0.3),
    series_term("growth.k", 0.3, "log", 0.5),
    series_term("growth.sd", least + 0.015 * longest, "log", 1, least),
    series_term("growth.shrink", 0.5, "logit", 2),
    series_term("survival.value", 0.6, "logit", 1.2),
    series_term("recruit_length.mean", small, "log", 0.5),
    series_term("recruit_length.sd", least + 0.06 * longest, "log", 0.7, least)
  )
}

# A parameter with a value of the user's, about which its prior is wide.
given_term <- function(name, value, kind, setting) {
  if (kind %in% c("probability", "part")) {
    series_term(name, if (value %in% 0:1) abs(value - 0.01) else value, "logit", 2)
  } else if (value != 0) {
    series_term(name, value, "log", if (setting == "growth.linf") 0.4 else 1, sign = sign(value))
  } else if (kind == "real") {
    series_term(name, 0, "identity", 1)
  } else {
    fail("{.field {name}} is 0, which sets no scale: start it from a value above 0.")
  }
}

series_space <- function(design, settings) {
  known <- series_parameters(settings)
  rows <- match(settings$free, known$name, nomatch = 0)
  terms <- c(
    if (is.null(settings$model)) default_terms(design),
    Map(given_term, known$name[rows], known$value[rows], known$kind[rows], known$setting[rows])
  )
  none <- take_rows(series_term("", 0, "", 0), 0)
  space <- if (length(terms) > 0) parameter_table(terms) else none
  space$held <- setNames(as.list(known$value), known$name)
  space$prior <- to_positions(space$value, space)
  space
}

to_positions <- function(values, space) {
  logit <- space$link == "logit"
  logged <- space$link == "log"
  values[logit] <- stats::qlogis(values[logit])
  values[logged] <- log(values[logged] * space$sign[logged] - space$floor[logged])
  unname(values)
}

# The change in each value for a unit change in its position.
position_slopes <- function(values, space) {
  ifelse(
    space$link == "logit", values * (1 - values),
    ifelse(space$link == "log", values - space$sign * space$floor, 1)
  )
}

# `positions` has a row for each parameter, and any number of columns.
from_positions <- function(positions, space) {
  values <- as.matrix(positions)
  logit <- space$link == "logit"
  logged <- space$link == "log"
  values[logit, ] <- stats::plogis(values[logit, ])
  values[logged, ] <- space$sign[logged] * (space$floor[logged] + exp(values[logged, ]))
  rownames(values) <- space$name
  values
}

# The rates on the mesh, stacked by rate and then by sex, with a column for each of `positions`.
series_rates <- function(problem, positions) {
  values <- from_positions(positions, problem$space)
  cases <- ncol(values)
  bins <- length(problem$design$lengths)
  p <- problem$space$held
  for (name in rownames(values)) p[[name]] <- values[name, ]
  at <- list(
    length = rep(problem$design$lengths, cases), case = rep(seq_len(cases), each = bins),
    label = function(case) " for some values of `free`"
  )
  sexes <- if (is.null(problem$settings$model)) {
    seen <- gear_selectivity(problem$settings$selectivity, p, at)
    list(c(default_rates(p, at), list(seen = seen)))
  } else {
    model_series_rates(problem, p, at)
  }
  for (i in seq_along(sexes)) sexes[[i]]$seen <- problem$design$visible * sexes[[i]]$seen
  by_rate <- do.call(rbind, lapply(sexes, `[`, series_rate_names))
  do.call(rbind, lapply(by_rate, matrix, bins, cases))
}

default_rates <- function(p, at) {
  p <- lapply(p, for_cases, at$case)
  c(
    list(sd = p$growth.sd, survival = p$survival.value),
    asymptotic_growth(at$length, p$growth.linf, p$growth.k, p$growth.shrink),
    normal_recruits(at$length, p$recruit_length.mean, p$recruit_length.sd)
  )
}

asymptotic_growth <- function(length, linf, k, shrink) {
  list(increment = (linf - length) * -expm1(-k), reach = linf * -expm1(-k), shrink = shrink)
}

# A tilt of one unit moves recruits by their own standard deviation.
normal_recruits <- function(length, mean, sd) {
  score <- (length - mean) / sd
  list(log_recruits = -score^2 / 2, tilt = score)
}

# The same for any `density`, with a column for each case.
shaped_recruits <- function(length, density) {
  shares <- proportions(density, 2)
  gap <- outer(length, colSums(length * shares), "-")
  sd <- pmax(sqrt(colSums(gap^2 * shares)), length[1])
  list(log_recruits = log(density + 1e-100), tilt = gap / rep(sd, each = nrow(gap)))
}
