# Rules, quotas and crowded growth, against plain R. Each checks that both sides agree.

# panfish() in plain R. `kernel(d)` is its growth with linf times d.
plain_panfish <- function() {
  z <- (1:200 - 0.5) * 2.5
  step <- function(d) 353 * d + (z - 353 * d) * exp(-0.374)
  kernel <- function(d) {
    density <- outer(z, pmax(step(d), pmin(z, step(1))), stats::dnorm, sd = 15)
    density / rep(colSums(density), each = 200)
  }
  weight <- 10^-8.6 * z^3.31
  spawn <- weight * stats::plogis(0.1 * (z - 180))
  recruit <- proportions(stats::dnorm(z, 100, 15))
  start <- 1000 * solve(diag(200) - 0.6 * kernel(1), recruit)
  spawn <- spawn / sum(spawn * start)
  list(
    z = z, kernel = kernel, growth = kernel(1), weight = weight, spawn = spawn, recruit = recruit,
    start = start, recruits = function(stock) 2800 * stock / (0.3 + 2.5 * stock)
  )
}

# The chance to live through an all-year season, and the kg landed, for one fish of each bin.
plain_season_fates <- function(fish, rate, legal) {
  fishing <- -log(1 - rate)
  total <- fishing - log(0.6)
  list(
    kept = 0.6 * (1 - rate * legal),
    yield = legal * fish$weight * fishing / total * (1 - exp(-total))
  )
}

benchmarks$rule <- function() {
  fish <- plain_panfish()
  legal <- fish$z > 200
  plain <- seconds(times = 1, {
    n <- matrix(fish$start, 200, 10000)
    low <- FALSE
    for (year in 1:50) {
      stock <- drop((legal * fish$weight) %*% n)
      rate <- pmin(0.5 * pmax(stock - 40, 0) / stock, 0.9)
      recruits <- fish$recruits(drop(fish$spawn %*% n)) * stats::rlnorm(10000, -0.32, 0.8)
      n <- (0.6 * fish$growth) %*% (n * (1 - outer(legal, rate))) + outer(fish$recruit, recruits)
      low <- low | colSums(n) <= 700
    }
  })
  model <- harvest(panfish(), min_length = 200, quota = harvest_rule(0.5, 40))
  ours <- seconds(risk <- pva(model, lognormal_years(0.8), 50, minimum = 700))
  stopifnot(abs(summary(risk)$risk - mean(low)) < 0.03)
  report_ratio("Viability under a rule, against vectorised R", plain, ours, 15)
}

benchmarks$quota <- function() {
  fish <- plain_panfish()
  grid <- expand.grid(harvest.quota = seq(5, 50, length.out = 20), harvest.min_length = 16:35 * 10)
  run <- function(row) {
    n <- fish$start
    legal <- fish$z > row[[2]]
    for (year in 1:60) {
      gap <- function(rate) sum(n * plain_season_fates(fish, rate, legal)$yield) - row[[1]]
      rate <- if (gap(0.9) <= 0) 0.9 else stats::uniroot(gap, c(0, 0.9), tol = 1e-12)$root
      n <- drop(fish$growth %*% (n * plain_season_fates(fish, rate, legal)$kept)) +
        fish$recruit * fish$recruits(sum(fish$spawn * n))
    }
    sum(n)
  }
  ours <- seconds(
    map <- scan_parameters(harvest(panfish(), quota = 1, season = "all_year"), grid, 60, last = 1)
  )
  stopifnot(abs(map$abundance[150] / run(grid[150, ]) - 1) < 1e-8)
  report_ratio(
    "20 by 20 map of quota and limit, against plain R", loop_seconds(grid, run), ours, 50
  )
}

benchmarks$stunting <- function() {
  fish <- plain_panfish()
  model <- crowd_growth(harvest(panfish(), 0.4, 200, season = "all_year"), 0.25, 160)
  start <- project(model, 0)$states[[1]][, 1]
  run <- function(row, years = 60, luck = rep(1, years)) {
    n <- start
    kept <- plain_season_fates(fish, row[[1]], fish$z > row[[2]])$kept
    for (year in seq_len(years)) {
      n <- drop(fish$kernel(1.25 / (1 + 0.25 * sum(fish$weight * n) / 160)) %*% (n * kept)) +
        fish$recruit * fish$recruits(sum(fish$spawn * n)) * luck[year]
    }
    sum(n)
  }
  grid <- expand.grid(harvest.rate = 1:20 / 40, harvest.min_length = 16:35 * 10)
  ours <- seconds(map <- scan_parameters(model, grid, 60, last = 1))
  stopifnot(abs(map$abundance[150] / run(grid[150, ]) - 1) < 1e-8)
  report_ratio(
    "20 by 20 map with crowded growth, against plain R", loop_seconds(grid, run), ours, 100
  )
  # Each replicate has its own kernel, so plain R cannot take them together.
  plain <- 100 * seconds(for (i in 1:10) run(list(0.4, 200), 50, stats::rlnorm(50, -0.32, 0.8)))
  ours <- seconds(pva(model, lognormal_years(0.8), 50, 1000, minimum = 700))
  report_ratio("1,000 replicates of it, against plain R", plain, ours, 100)
}
