# What an ordinary change to the question costs.

benchmarks$long <- function() {
  times <- vapply(
    c(400, 4000), function(years) seconds(scan_parameters(shad_carp(), map_grid(100), years)), 0
  )
  report_cost("A map over 4,000 years, over 400", times[2], times[1], 13)
}

benchmarks$late <- function() {
  cost <- function(what, analyse) {
    times <- vapply(c(0, 20), function(start) {
      model <- harvest(shad_carp(0.1, 1e-4), 0.2, 600, species = "carp", start = start)
      seconds(analyse(model))
    }, 0)
    report_cost(paste(what, "with harvest from year 20, over year 0"), times[2], times[1], 3)
  }
  cost("A map", function(model) scan_parameters(model, map_grid(100), 60))
  cost("Viability", function(model) pva(model, lognormal_years(0.5), minimum = 1000))
}

benchmarks$equilibrium <- function() {
  cost <- function(what, model, grid) {
    report_cost(
      paste("Equilibria of", what, "over a 60-year scan"), seconds(equilibrium(model, grid = grid)),
      seconds(scan_parameters(model, grid, 60)), 10
    )
  }
  harvests <- expand.grid(
    harvest.rate = 0:19 / 40, harvest.min_length = seq(300, 900, length.out = 20)
  )
  cost("400 harvests,", harvest(silver_carp(), 0), harvests)
  rates <- data.frame(harvest.rate = 0:1999 / 4000)
  cost("2,000 rates with no limit,", harvest(silver_carp(), 0), rates)
  for (size in c(20, 100, 400)) {
    cost(paste(format(size^2, big.mark = ","), "competitions,"), shad_carp(), map_grid(size))
  }
  river <- barrier(three_pool_river(), "middle", "upper", 0, "carp")
  cost(
    "100 plans for three pools,", harvest(river, 0, 500, species = "carp", pool = "lower"),
    expand.grid(harvest.rate = 0:9 / 20, carp.barrier.middle_to_upper = 0:9 / 10)
  )
}

# Whether the shortcut to a fixed point earns its code.
benchmarks$balance <- function() {
  gain <- function(what, solve) {
    ours <- seconds(suppressMessages(solve()))
    old <- options(riverpop.method = "direct")
    on.exit(options(old))
    plain <- seconds(suppressMessages(solve()), times = 1)
    report_ratio(paste(what, "against the plain step"), plain, ours, 2)
  }
  river <- harvest(three_pool_river(), 0, 500, species = "carp", pool = "lower")
  carp <- harvest(silver_carp(), 0)
  harvests <- expand.grid(harvest.rate = 0:19 / 40, harvest.min_length = 10:29 * 30)
  gain("400 harvests' equilibria,", function() equilibrium(carp, grid = harvests))
  gain("400 competitions',", function() equilibrium(shad_carp(), grid = map_grid(20)))
  gain("20 in three pools,", function() equilibrium(river, grid = harvests[1:20, ]))
  gain("Sensitivities of two species,", function() sensitivity(shad_carp(0.01, 1e-4)))
}

# Every verb on each kind of model, at its usual size and with ten times the
# years, rows or replicates, and then ten times the classes or pools.
benchmarks$sizes <- function() {
  fished <- function(model) {
    harvest(model, 0.1, 250, species = last_species(model), season = "all_year")
  }
  last_species <- function(model) utils::tail(tidy(project(model, 0))$species, 1)
  chain <- function(size) {
    pools <- paste0("p", seq_len(size))
    moves <- data.frame(
      from = c(pools[-size], pools[-1]), to = c(pools[-1], pools[-size]), share = 0.05
    )
    link_pools(silver_carp(100), pools, moves)
  }
  kinds <- list(
    lengths = function(times) silver_carp(200 * times),
    ages = function(times) crappie(30 * times, stock_recruit = beverton_holt(0.7)),
    community = function(times) shad_carp(0.01, 1e-4, 200 * times),
    pools = function(times) chain(3 * times)
  )
  rates <- function(times) data.frame(harvest.rate = seq(0, 0.2, length.out = 20 * times))
  verbs <- list(
    project = function(model, times) project(model, 100 * times),
    scan = function(model, times) scan_parameters(model, rates(times)),
    pva = function(model, times) {
      pva(model, lognormal_years(0.5), replicates = 1000 * times, minimum = 1)
    },
    equilibrium = function(model, times) equilibrium(model, grid = rates(times)),
    per_recruit = function(model, times) per_recruit(model, rates(times)),
    invasion_rate = function(model, times) invasion_rate(model, years = 2400 * times),
    demography = function(model, times) demography(model),
    sensitivity = function(model, times) suppressMessages(sensitivity(model)),
    find_threshold = function(model, times) {
      find_threshold(
        model, "harvest.rate", c(0, 1), "r0", species = last_species(model), target = 1.5
      )
    }
  )
  cat("Seconds at the usual size, then the cost of ten times the work, and ten times the model\n")
  for (kind in names(kinds)) {
    models <- lapply(c(1, 10), function(times) fished(kinds[[kind]](times)))
    for (verb in names(verbs)) {
      time <- function(model, times) seconds(suppressWarnings(verbs[[verb]](model, times)), 1, 0.1)
      usual <- time(models[[1]], 1)
      cat(sprintf(
        "%-10s %-15s %8.3f %7.1f %7.1f\n", kind, verb, usual, time(models[[1]], 10) / usual,
        time(models[[2]], 1) / usual
      ))
    }
  }
}
