# A lake's values as a model. `values` are columns with a row for each draw, named by term.

# The terms that go by another name in a model.
lake_parameters <- c(
  survival = "survival.value", steepness = "stock_recruit.steepness",
  unfished = "stock_recruit.unfished", rate = "harvest.rate",
  release_mortality = "harvest.release_mortality", per_trip = "harvest.bag.per_trip",
  trips = "harvest.bag.trips", dispersion = "harvest.bag.dispersion",
  stocked_survival = "stock.survival", gain = "crowding.growth",
  biomass = "crowding.growth_biomass", maturity = "maturity.inflection"
)

parameter_of <- function(terms, model) {
  other <- lake_parameters[terms]
  unname(ifelse(other %in% model$parameters$name, other, terms))
}

# The model with these values, as a checked grid would be. What is the same in every draw stays in
# the model.
lake_grid <- function(model, values) {
  names <- parameter_of(names(values), model)
  changes <- setNames(as.list(values), names)[names %in% model$parameters$name]
  own <- model_values(model)[names(changes)]
  changes <- changes[!mapply(function(x, own) all(x == own), changes, own)]
  list(model = model, changes = changes, rows = max(lengths(values)))
}

# The unfished lake for `one` set of values. `frame` has what no draw changes.
unfished_lake <- function(one, frame) {
  growth <- function(sex) {
    p <- one[paste0(sex, "growth.", c("linf", "k", "sd", "t0"))]
    do.call(von_bertalanffy, unname(p))
  }
  young <- function(sex) {
    do.call(normal_lengths, unname(one[paste0(sex, "recruit_length.", c("mean", "sd"))]))
  }
  maturity <- frame$maturity
  if (!is.null(maturity)) maturity$values[["inflection"]] <- one$maturity
  model <- ipm(
    growth(""), one$survival,
    weight = power_curve(one$weight.a, one$weight.b), recruit_length = young(""),
    lengths = c(0, frame$top), bins = frame$bins, name = frame$name,
    maturity = maturity %||% one$maturity,
    stock_recruit = beverton_holt(one$steepness, one[["unfished"]] %||% 1000)
  )
  if (!is.null(one[["males.growth.linf"]])) {
    model <- add_males(model, growth("males."), recruit_length = young("males."))
  }
  count_sizes(model, frame$sizes)
}

# The model under these `rules`, in place of any that it had. Anglers fish no harder for a quota.
under_rules <- function(model, rules, one, arg = "today") {
  shortest <- max(rules[["min_length"]], one$smallest_kept)
  if (isTRUE(rules[["max_length"]] <= shortest)) {
    fail(
      "The maximum length of {.arg {arg}} is under the {shortest} mm from which anglers keep fish.",
      i = "Give {.fn fit_lake} a lower {.arg smallest_kept}."
    )
  }
  bag <- if (identical(rules[["bag"]], 0)) {
    bag_limit(0, per_trip = 1)
  } else if (!is.null(rules[["bag"]])) {
    catch <- one[if (is.null(one[["trips"]])) "per_trip" else "trips"]
    do.call(bag_limit, c(list(rules$bag), catch, one["dispersion"]))
  }
  model <- without_parameters(model, c(fishery_parts, "stock"))
  model$species <- lapply(model$species, unfished)
  model <- harvest(
    model, one$rate, shortest, rules[["max_length"]] %||% Inf,
    slot = rules[["slot"]], season = "all_year", release_mortality = one$release_mortality,
    quota = rules[["quota"]], quota_unit = rules[["quota_unit"]] %||% "kg", bag = bag
  )
  if (is.null(rules[["stocked"]])) {
    return(model)
  }
  stock(model, rules$stocked, survival = one$stocked_survival)
}

# Refuses rules whose effect would rest on a number that nobody gave.
check_rule_needs <- function(rules, given, whose) {
  counted <- c("stocking", "quota")[c("stocked", "quota") %in% names(rules)]
  if (length(counted) > 0 && !"abundance" %in% given) {
    fail(
      "The {counted[1]} of {whose} means much or little by the size of the stock, so {.fn fit_lake}
       needs {.arg abundance}.",
      i = "That is the number of fish of stock length or more, from a mark-recapture estimate, or
           from a density in like waters times the area. A wide range will do:
           {.code abundance = c(5000, 20000)}."
    )
  }
  if (isTRUE(rules[["bag"]] > 0) && !"per_trip" %in% given) {
    fail(
      "The bag of {whose} binds only if anglers catch that many, so {.fn fit_lake} needs
       {.arg per_trip}.",
      i = "That is today's mean catch of legal fish on a trip, kept or not, from a creel survey or
           anglers' diaries. A wide range will do: {.code per_trip = c(0.5, 2)}."
    )
  }
}

# Gives the `frame` bins that hold the largest fish of any refit, and are no wider than its yearly
# spread. A spread under their width would be lost between them.
with_mesh <- function(parts, longest) {
  refits <- parts$growth$refits
  of <- function(term) colnames(refits) %in% paste0(c("", "males."), "growth.", term)
  gain <- assumed_values(parts$assumed$gain$range, "nonnegative", 2)
  p <- list(
    growth.linf = refits[, of("linf")] * (1 + gain), growth.k = refits[, of("k")],
    growth.sd = refits[, of("sd")]
  )
  top <- 10 * ceiling(max(settled_length(p, 3), 1.05 * longest) / 10)
  bins <- min(max(ceiling(top / draw_range(p$growth.sd)[2]), 60), 150)
  parts$growth$refits[, of("sd")] <- pmax(p$growth.sd, top / bins)
  parts$frame[c("top", "bins")] <- list(top, bins)
  parts
}

# Today's lake for each recruit, with growth as measured.
todays_model <- function(one, frame, rules) {
  under_rules(unfished_lake(one, frame), steady_rules(rules), one[names(one) != "trips"])
}

# What is left of one recruit at each age from 1, in each row of a grid: the fish `alive`, and with
# `states` those in each class.
lake_cohorts <- function(grid, ages, states = FALSE) {
  problem <- steady_problem(grid$model, grid$changes, grid$rows)
  life <- problem$species[[1]]$pools[[1]]
  life[c("start", "start_abundance", "fertility")] <- list(life$recruit, 1, 0)
  problem$species[[1]]$pools[[1]] <- life
  problem$years <- ages - 1L
  out <- run_engine(problem, series = TRUE, states = states, threads = default_threads())
  list(alive = matrix(out$series$abundance, ages), states = if (states) out$states[[1]])
}

# One recruit's life in each row of a grid: its `totals`, with `spr` and the fish of stock length,
# and its `states`, which are the lake's fish by class for each recruit a year.
lake_lives <- function(grid) {
  problem <- steady_problem(grid$model, grid$changes, grid$rows)
  cycle <- member_cycles(problem)[[1]]
  life <- read_lifetimes(problem, "states")
  states <- matrix(life$states[[1]], ncol = grid$rows)
  stock <- cycle$sizes[[match("n_stock", problem$sizes)]]
  totals <- c(life$each, list(
    spr = life$each$eggs / cycle$unfished$eggs,
    n_stock = colSums(states * columns_for(stock, seq_len(grid$rows)))
  ))
  list(totals = totals, states = states)
}
