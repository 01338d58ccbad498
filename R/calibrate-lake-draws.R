# Draws of the lakes that could have given a survey. `vignette("methods")` has the method.
#
# The `parts` are the `growth`, `weight` and `mortality` of the survey, the `assumed` ranges, the
# `rules` of today, and the `frame` of the model.

# The domain of each assumption.
assumption_kinds <- c(
  exploitation = "part", survival = "fraction", maturity = "positive", steepness = "steepness",
  gain = "nonnegative", release_mortality = "probability", smallest_kept = "nonnegative",
  per_trip = "positive", dispersion = "positive", abundance = "positive",
  stocked_survival = "probability", stocked_share = "probability"
)

# The `values` of the draws and the `central` ones, their `frame`, and the `effective` share of
# the candidates that carried the weight.
draw_lakes <- function(parts, draws) {
  pool <- lake_candidates(parts, max(20000, 20 * draws))
  first <- replace(lapply(pool, stats::median), "rate", 0.2)
  bare <- unfished_lake(first, parts$frame)
  weights <- as.double(!is.na(pool$rate))
  if (!is.null(parts$mortality)) {
    pool$z <- model_slopes(pool, bare, first, parts)
    gaps <- (pool$z - parts$mortality$z) / parts$mortality$se
    weights <- replace(stats::dt(gaps, parts$mortality$df), is.na(gaps), 0)
  }
  if (sum(weights) == 0) {
    fail(
      "Under {.arg today}'s rules, no rate of fishing gives this {.arg exploitation}.",
      i = "Give a lower {.arg exploitation} or {.arg per_trip}."
    )
  }
  steady <- under_rules(bare, steady_rules(parts$rules), first)
  values <- lasting_draws(pool, weights, draws, steady, parts)
  drawn <- setdiff(names(pool), "refit")
  central <- lapply(values[drawn], stats::median)
  central$rate <- c(stats::na.omit(fishing_rate(central, parts$rules)), central$rate)[1]
  central <- scale_lakes(central, steady, parts$rules)
  # Each value's median need not make a lake that lasts.
  if (!isTRUE(central$lasts)) central <- take_rows(values, order(values$rate)[draws %/% 2])
  list(
    values = values, central = central, frame = parts$frame,
    effective = mean(weights)^2 / mean(weights^2)
  )
}

# The rules whose effect on a fish does not depend on how many there are.
steady_rules <- function(rules) rules[setdiff(names(rules), c("quota", "stocked"))]

lake_candidates <- function(parts, size) {
  pool <- Map(function(own, term) {
    assumed_values(own$range, own[["kind"]] %||% assumption_kinds[[term]], stats::rnorm(size))
  }, parts$assumed, names(parts$assumed))
  if (identical(parts$assumed$survival[["kind"]], "positive")) pool$survival <- exp(-pool$survival)
  # No fish may live for ever, nor die at once.
  pool$survival <- pmin(pmax(pool$survival, 1e-3), 0.995)
  for (part in parts[c("weight", "growth")]) {
    pool$refit <- sample.int(nrow(part$refits), size, TRUE)
    for (name in colnames(part$refits)) pool[[name]] <- unname(part$refits[pool$refit, name])
  }
  pool$rate <- fishing_rate(pool, parts$rules)
  pool
}

# The share of the legal catch that a bag lets anglers keep.
kept_share <- function(values, rules) {
  limit <- rules[["bag"]]
  if (is.null(limit)) {
    return(1)
  }
  size <- values$dispersion
  chance <- size / (size + values$per_trip)
  stats::pnbinom(limit - 2, size + 1, chance) +
    limit * stats::pnbinom(limit - 1, size, chance, lower.tail = FALSE) / values$per_trip
}

# The `rate` of harvest() that gives each exploitation all year, or NA if none does.
fishing_rate <- function(values, rules) {
  kept <- kept_share(values, rules)
  deadly <- kept + (1 - kept) * values$release_mortality
  natural <- -log(values$survival)
  landed <- function(f) kept * f / (natural + deadly * f) * -expm1(-natural - deadly * f)
  most <- 8
  f <- 0 * natural
  for (step in most / 2^(1:45)) f <- f + step * (landed(f + step) <= values$exploitation)
  ifelse(landed(most) > values$exploitation, -expm1(-f), NA_real_)
}

# Each candidate's slope, over the ages of the catch curve. Deaths that fall on all fish alike just
# add to it. What is left falls on legal fish alone, and its effect is read from a few runs of
# each refit of growth.
model_slopes <- function(pool, bare, first, parts) {
  extra <- c(0.02, 0.15, 0.4, 0.9, 2, 4, 8)
  refits <- parts$growth$refits
  runs <- lapply(asplit(refits, 2), function(column) rep(as.vector(column), length(extra)))
  runs$rate <- rep(-expm1(-extra), each = nrow(refits))
  first[c("release_mortality", "survival")] <- list(0, 0.9)
  model <- under_rules(bare, parts$rules[intersect(names(parts$rules), limit_rules)], first)
  grid <- lake_grid(model, c(runs, first["survival"]))
  slopes <- slope_like(parts$mortality, lake_cohorts(grid, max(parts$mortality$ages))$alive)
  felt <- matrix(slopes + log(first$survival), nrow(refits)) / rep(extra, each = nrow(refits))
  f <- -log1p(-pool$rate)
  own <- f * kept_share(pool, parts$rules) * (1 - pool$release_mortality)
  share <- unsplit(Map(function(own, refit) {
    stats::spline(extra, felt[refit[1], ], xout = own, method = "natural")$y
  }, split(own, pool$refit), split(pool$refit, pool$refit)), pool$refit)
  -log(pool$survival) + f * pool$release_mortality + own * share
}

limit_rules <- c("min_length", "max_length", "slot")

# Takes candidates by their weights, evenly through the range of exploitation, and leaves out those
# that could not last under today's rules.
lasting_draws <- function(pool, weights, draws, steady, parts) {
  sorted <- order(pool$exploitation, pool$survival)
  edges <- cumsum(proportions(weights[sorted]))
  for (size in ceiling(c(1.15, 3, 12) * draws)) {
    at <- (seq_len(size) - stats::runif(1)) / size * edges[length(edges)]
    values <- take_rows(pool, sorted[findInterval(at, edges) + 1])
    values <- scale_lakes(values, steady, parts$rules)
    if (!is.null(parts$rules[["quota"]])) values <- within_quota(values, steady, parts$rules)
    kept <- which(values$lasts)
    if (length(kept) >= draws) break
  }
  if (length(kept) < draws) no_lasting_lakes(values, parts$rules)
  if (length(kept) < 0.5 * size) {
    lake_note(
      percent(1 - length(kept) / size), " of the lakes drawn were left out, as they could not last",
      " under today's rules."
    )
  }
  kept <- kept[floor((seq_len(draws) - 0.5) / draws * length(kept)) + 1]
  take_rows(values, kept[sample.int(draws)])
}

# Adds the values that make each lake as large as it is today: its `unfished` recruits, its
# `biomass`, its anglers' `trips`, and the part that stocking plays. And whether it `lasts`.
scale_lakes <- function(values, steady, rules) {
  life <- lake_lives(lake_grid(steady, values))$totals
  recruits <- if (is.null(values[["abundance"]])) 1000 else values$abundance / life$n_stock
  values$recruits <- rep_len(recruits, length(life$spr))
  stocked <- rules[["stocked"]]
  if (!is.null(stocked)) {
    share <- values[["stocked_share"]] %||% (stocked * values$stocked_survival / recruits)
    values$stocked_share <- pmin(share, stocked / recruits, 1 - 1e-6)
    values$stocked_survival <- pmin(values$stocked_share * recruits / stocked, 1)
  }
  h <- values$steepness
  spawning <- life$spr / (1 - (values[["stocked_share"]] %||% 0))
  # Beverton and Holt's recruits today, as a share of the unfished ones.
  level <- (4 * h * spawning - (1 - h)) / ((5 * h - 1) * life$spr)
  values$unfished <- recruits / level
  values$biomass <- recruits * life$biomass
  in_fish <- identical(rules[["quota_unit"]], "fish")
  values$landed <- recruits * if (in_fish) life$harvested else life$yield
  if (!is.null(values[["per_trip"]])) {
    caught <- recruits * life$harvested / kept_share(values, rules)
    values$trips <- pmax(caught / values$per_trip, 1e-9)
  }
  values$lasts <- (level > 0.01 & is.finite(values$unfished + values$biomass)) %in% TRUE
  values
}

# Today's catch is within its quota, and the quota holds no larger stock than today's.
within_quota <- function(values, steady, rules) {
  values$lasts <- values$lasts & values$landed <= rules$quota
  if (any(values$lasts)) {
    own <- take_rows(values, values$lasts)
    model <- under_rules(steady, rules, lapply(own, `[`, 1))
    point <- fixed_points(lake_grid(model, own), stability = FALSE)$totals
    values$lasts[values$lasts] <- abs(point$biomass / own$biomass - 1) < 1e-4
  }
  values
}

no_lasting_lakes <- function(values, rules) {
  landed <- stats::median(values$landed)
  if (isTRUE(landed > rules[["quota"]])) {
    fail(
      "This lake would land about {pretty_number(signif(landed, 2))} {rules$quota_unit} a year,
       which is over the quota of {.arg today}.",
      i = "Give a lower {.arg exploitation} or {.arg abundance}."
    )
  }
  fail(
    "In nearly all of the lakes drawn, today's fishing leaves too few spawners for the stock to
     last.",
    i = "Check {.arg maturity}, {.arg steepness} and {.arg exploitation}. If the water is stocked,
         give {.arg today} the number {.arg stocked}."
  )
}
