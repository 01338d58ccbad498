# Random plans of a model, from every feature, and the models that they describe.
# helper-plain-year.R runs the same plans without the package.

# `rich` is the chance of each feature that no shortcut carries.
random_plan <- function(rich) {
  pools <- c("up", "mid", "low")[seq_len(sample(3, 1, prob = c(2, 2, 1)))]
  names <- c("x", "y")[seq_len(sample(2, 1))]
  list(pools = pools, species = lapply(stats::setNames(nm = names), function(name) {
    random_plan_species(length(pools), length(names) > 1, rich)
  }))
}

maybe <- function(chance = 0.5) stats::runif(1) < chance

between <- function(lower, upper, n = 1) stats::runif(n, lower, upper)

random_plan_species <- function(pools, rivals, rich) {
  by_age <- maybe(0.4)
  unlike <- c(0, rep(maybe(0.4), pools - 1))
  shares <- function() proportions(matrix(stats::runif(pools^2), pools) + diag(4, pools), 1)
  linf <- between(250, 700)
  curve <- sample(c("beverton_holt", "ricker", "none"), 1, prob = c(5, 4, 1))
  own <- list(
    by_age = by_age, size = if (by_age) sample(6:9, 1) else sample(17:24, 1), plus = maybe(),
    top = 1.5 * linf, sd = linf / 12, linf = linf * (1 - 0.15 * unlike), k = between(0.25, 0.5),
    t0 = between(-0.5, 0.2), survival = between(0.5, 0.75) - 0.1 * unlike, curve = curve,
    held = maybe(), crowding = 0, arrival = rivals * maybe(0.3) * 2, moves = shares(),
    drift = if (maybe(rich)) shares() else diag(pools), barrier = sample(c(0, 3, Inf), 1),
    mobile = pools > 1 && maybe(0.3), sizes = maybe(rich)
  )
  kg <- 4e-6 * linf^3 # about that of a stock
  if (maybe()) {
    own$steepness <- between(0.6, 0.9)
  } else {
    own[c("rates", "crowding")] <- list(
      c(between(4e3, 8e3), 2) / kg, (!by_age && maybe()) * 0.1 / kg
    )
  }
  if (!by_age && maybe(rich)) own[c("gain", "anchor")] <- list(between(0.05, 0.3), kg)
  own$on <- rivals * c(recruits = 200, survival = 0.03, growth = 0.4 * kg * !is.null(own$gain)) *
    stats::runif(3) / kg
  if (curve == "none" || maybe(0.4)) {
    own$stock <- list(
      number = between(200, 900), every = 1 + maybe(0.2), start = sample(2, 1), larger = maybe(rich)
    )
    own$stock$crowded <- (curve != "none" && !own$stock$larger && maybe(rich)) * between(0.1, 1)
  }
  names <- c("harvest", "nets", "traps")[c(maybe(0.85), maybe(rich), maybe(rich / 3))]
  own$fisheries <- lapply(stats::setNames(nm = names), random_fishery_plan, linf, kg, pools, rich)
  own$males <- withr::with_seed(1e6 * linf, if (maybe(0.4)) random_males_plan(linf, by_age))
  own
}

# What is NULL is as for the females.
random_males_plan <- function(linf, by_age) {
  list(
    share = between(0.3, 0.6), linf = if (maybe(0.8)) between(0.75, 1) * linf,
    k = between(0.3, 0.6), survival = if (maybe(0.8)) between(0.4, 0.8),
    heavy = if (maybe()) 1.2e-5, first = if (!by_age && maybe()) 0.25 * linf
  )
}

random_fishery_plan <- function(name, linf, kg, pools, rich) {
  own <- list(
    name = name, rate = between(0.1, 0.4), min = maybe(0.8) * between(0.35, 0.55) * linf,
    max = if (maybe(0.2)) 0.8 * linf else Inf, all_year = maybe(), release = maybe() * 0.2,
    slot = if (maybe(0.2)) c(0.6, 0.62) * linf else c(Inf, Inf), dome = if (maybe(0.3)) 0.6 * linf,
    start = maybe(0.3) * 2, end = if (maybe(rich / 3)) 5 else Inf, in_fish = maybe(),
    pools = if (maybe(0.7)) seq_len(pools) else 1
  )
  stock <- if (own$in_fish) 800 else kg
  varies <- maybe(1.5 * rich)
  kind <- if (varies) sample(c("quota", "rule", "trips"), 1) else if (maybe(0.3)) "bag" else "rate"
  c(own, switch(kind,
    quota = list(quota = between(0.02, 0.1) * stock),
    rule = list(share = between(0.1, 0.3), floor = 0.1 * stock, every = sample(3, 1)),
    trips = list(bag = 2, trips = 80),
    bag = list(bag = 3, per_trip = 1.5)
  ))
}

plan_species <- function(own) {
  linf <- own$linf[1]
  curve <- if (own$curve == "none") {
    "none"
  } else if (is.null(own$steepness)) {
    match.fun(own$curve)(a = own$rates[1], b = own$rates[2], spawners = "biomass")
  } else {
    hold <- if (own$held) "curve" else "steepness"
    match.fun(own$curve)(own$steepness, spawners = "biomass", hold = hold)
  }
  growth <- von_bertalanffy(linf, own$k, own$sd, own$t0)
  model <- if (own$by_age) {
    leslie(
      growth, power_curve(1e-5, 3), adult_survival = own$survival[1], classes = own$size,
      plus_group = own$plus, stock_recruit = curve, start_abundance = 800
    )
  } else {
    ipm(
      growth, own$survival[1], weight = power_curve(1e-5, 3), lengths = c(0, own$top),
      bins = own$size,
      recruit_length = normal_lengths(0.3 * linf, own$sd), maturity = 0.45 * linf,
      stock_recruit = curve,
      crowding_survival = own$crowding, start_abundance = 800, start_mean = 0.5 * linf
    )
  }
  if (!is.null(own$males)) model <- plan_males(model, own)
  if (!is.null(own$gain)) model <- crowd_growth(model, own$gain, own$anchor)
  if (own$sizes) count_sizes(model, c(big = linf / 2)) else model
}

plan_males <- function(model, own) {
  males <- own$males
  add_males(
    model, if (!is.null(males$linf)) von_bertalanffy(males$linf, males$k, t0 = own$t0),
    males$survival, if (!is.null(males$heavy)) power_curve(males$heavy, 3),
    if (!is.null(males$first)) normal_lengths(males$first, own$sd), males$share
  )
}

# The model with its species and pools in the `order` that this gives.
plan_model <- function(plan, order = identity) {
  names <- names(plan$species)
  model <- community(!!!lapply(plan$species[order(names)], plan_species))
  pools <- if (length(plan$pools) > 1) plan$pools
  if (!is.null(pools)) {
    each <- function(name) {
      lapply(plan$species, function(own) `dimnames<-`(own[[name]], list(pools, pools)))
    }
    mobility <- lapply(
      Filter(function(own) own$mobile, plan$species), function(own) logistic_curve(1, 150, -0.02)
    )
    model <- link_pools(
      model, order(pools), each("moves"), if (length(mobility) > 0) mobility, drift = each("drift")
    )
  }
  for (name in names) {
    model <- plan_management(model, plan$species[[name]], name, setdiff(names, name), pools)
  }
  model
}

plan_management <- function(model, own, name, rival, pools) {
  values <- stats::setNames(own$arrival, paste0(name, ".arrival"))
  for (through in names(which(own$on > 0))) {
    values[paste0(rival, "_on_", name, ".", through)] <- own$on[[through]]
  }
  for (q in seq_along(pools)[-1]) {
    terms <- c("growth.linf", if (own$by_age) "adult_survival" else "survival.value")
    values[paste(pools[q], name, terms, sep = ".")] <- c(own$linf[q], own$survival[q])
  }
  model <- update(model, values)
  if (!is.null(pools) && own$barrier < Inf) {
    model <- barrier(model, pools[1], pools[2], 0.7, name, own$barrier)
  }
  for (f in own$fisheries) model <- plan_fishery(model, f, name, pools)
  if (is.null(own$stock)) {
    return(model)
  }
  stock(
    model, own$stock$number, own$stock$every, NULL, 0.8, name, own$stock$start, pools[1],
    survival = 0.5, crowded = own$stock$crowded, sd = 0.4, cost = 2,
    age = if (own$stock$larger && own$by_age) 3,
    length = if (own$stock$larger && !own$by_age) normal_lengths(0.6 * own$linf[1], own$sd)
  )
}

plan_fishery <- function(model, f, name, pools) {
  harvest(
    model, f$rate, f$min, f$max, name, if (f$slot[1] < Inf) f$slot,
    if (!is.null(f$dome)) dome_curve(f$dome, 0.3), f$start,
    if (f$all_year) "all_year" else "after_spawning", f$release, pools[f$pools],
    name = f$name, end = if (f$end < Inf) f$end, quota_unit = if (f$in_fish) "fish" else "kg",
    quota = if (is.null(f$share)) f$quota else harvest_rule(f$share, f$floor, 0.3, f$every),
    bag = if (!is.null(f$bag)) bag_limit(f$bag, f$per_trip, f$trips)
  )
}

# The numbers that every verb gives, or where it has no answer.
every_answer <- function(plan, slow, ignored = NULL) {
  model <- plan_model(plan)
  table <- parameters(model)
  first <- names(plan$species)[1]
  named <- function(part, term) {
    utils::head(table$name[table$species == first & table$part == part & table$term %in% term], 1)
  }
  varied <- c(named("growth", "k"), named("harvest", "rate"), named("stock", "number"))
  grid <- data.frame(outer(c(1, 0.9), table$value[match(varied, table$name)]))
  names(grid) <- varied
  slopes <- function(x) sort(x$elasticity[x$parameter %in% table$name[table$part != "males"]])
  verbs <- alist(
    tidy(project(model, 4, cbind(year = 1:2, grid), start = "settled")),
    tidy(project(update(model, grid[2, , drop = FALSE]), 4), by_fishery = TRUE),
    scan_parameters(model, grid, 5), equilibrium(model, grid = grid), per_recruit(model, grid),
    tidy(demography(model)), summary(pva(model, lognormal_years(0.5), 5, 4, draws = grid)),
    invasion_rate(model, years = 30),
    if (slow) list(slopes = slopes(sensitivity(model, "lambda", first))),
    if (slow) find_threshold(model, varied[1], c(0.2, 0.5), "r0", 2, first)
  )
  lapply(verbs, function(verb) {
    set.seed(1)
    answer <- unless_refused(eval(verb, environment(named)))
    answer <- as.list(answer)[setdiff(names(answer), c(varied, ignored))]
    Filter(Negate(is.character), answer)
  })
}
