# Regulations and linked pools, against plain R and rFAMS.

benchmarks$limits <- function() {
  rates <- seq(0.01, 0.9, length.out = 100)
  limits <- seq(150, 330, length.out = 100)
  grid <- expand.grid(harvest.rate = rates, harvest.min_length = limits)
  peer <- seconds(times = 1, theirs <- fams_crappie(limits, rates))
  ours <- seconds(map <- per_recruit(harvest(crappie(), 0, season = "all_year"), grid))
  stopifnot(max(abs(sort(map$yield) * 600 / sort(theirs$yield) - 1)) < 1e-5)
  report_ratio("100 by 100 map of rate and limit, against rFAMS", peer, ours, 50)
}

benchmarks$hard <- function() {
  lake <- crappie(stock_recruit = beverton_holt(0.7, 1000))
  report_ratio(
    "Viability with hard years, against vectorised R",
    seconds(plain_hard_pva(0.1, 10, 0.5, 800, 50, 10000)),
    seconds(
      pva(lake, lognormal_years(0.8), 50, minimum = 800, survival = hard_years(0.1, 10, 0.5))
    ), 15
  )
}

river_grid <- function(barrier) {
  grid <- expand.grid(seq(0, 0.6, length.out = 50), seq(0, 1, length.out = 50))
  stats::setNames(grid, c("harvest.rate", barrier))
}

benchmarks$river <- function() {
  grid <- river_grid("carp.barrier.middle_to_upper")
  species <- Map(c, plain_pair(shad_carp()), list(
    list(moves = three_moves$shad, starts = c(1, 1, 1)), list(starts = c(1, 0, 0))
  ))
  plain <- loop_seconds(grid, function(row) {
    carp <- species[[2]]
    carp$taken <- outer(plain_above(carp$z, 500), c(0, row[[1]], 0))
    carp$moves <- three_moves$carp + outer(c(0, 0.04 * row[[2]], 0), c(0, 1, -1))
    plain_river(list(species[[1]], carp), rbind(c(0.003, 0.1), c(5e-4, 0)), diag(c(0, 5e-6)), 60)
  })
  ours <- seconds(
    three_pool_river() |>
      harvest(0, 500, species = "carp", pool = "middle") |>
      barrier("middle", "upper", 0, "carp") |>
      scan_parameters(grid, 60)
  )
  report_ratio("50 by 50 map of harvest and barrier, against plain R", plain, ours, 200)
}

benchmarks$chain <- function() {
  times <- vapply(c(3, 30), function(size) {
    pools <- paste0("p", seq_len(size))
    moves <- data.frame(
      from = c(pools[-size], pools[-1]), to = c(pools[-1], pools[-size]), share = 0.05
    )
    seconds(
      link_pools(shad_carp(0.1, 5e-4), pools, moves) |>
        harvest(0, 500, species = "carp", pool = "p2") |>
        barrier("p2", "p3", 0, "carp") |>
        scan_parameters(river_grid("carp.barrier.p2_to_p3"), 60)
    )
  }, 0)
  report_cost("That map on 30 pools, over 3", times[2], times[1], 15)
}
