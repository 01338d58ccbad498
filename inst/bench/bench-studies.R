# The published studies' tasks, against plain R and peer packages.

shad <- plain_values(gizzard_shad())
pair <- plain_pair(shad_carp())
plain_shad_run <- function(p, years, growth = NULL) {
  plain_run(list(plain_shad(p, growth = growth)), matrix(0.003), matrix(0), years)[[1]]
}

benchmarks$map <- function() {
  grid <- map_grid(100)
  plain <- loop_seconds(grid, function(row) plain_pair_run(pair, row[[1]], row[[2]], 60))
  report_ratio(
    "Persistence map, against plain R", plain, seconds(scan_parameters(shad_carp(), grid, 60)), 5000
  )
}

benchmarks$run <- function() {
  ours <- seconds(project(gizzard_shad(), 100))
  report_ratio("One shad run, against plain R", seconds(plain_shad_run(shad, 100)), ours, 3)
  peer <- seconds(abundance <- ipmr_shad(shad, 100))
  stopifnot(max(abs(abundance / tidy(project(gizzard_shad(), 100))$abundance - 1)) < 1e-8)
  report_ratio("One shad run, against ipmr (same result)", peer, ours, 500)
}

benchmarks$scan <- function() {
  grid <- data.frame(survival.inflection = seq(60, 160, length.out = 1000))
  growth <- plain_shad(shad)$growth
  plain <- loop_seconds(
    grid, function(row) plain_shad_run(utils::modifyList(shad, row), 100, growth)
  )
  report_ratio(
    "1,000-row survival scan, against plain R", plain,
    seconds(scan_parameters(gizzard_shad(), grid)), 20
  )
}

benchmarks$million <- function() {
  times <- vapply(c(100, 1000), function(size) {
    grid <- map_grid(size)
    seconds(scan_parameters(shad_carp(), grid, 60))
  }, 0)
  report("Time for a million rows over that for 10,000", times[2] / times[1], 120, FALSE)
  memory <- peak_memory(bquote(scan_parameters(shad_carp(), .(map_grid)(1000), 60)))
  report("Peak memory for a million rows, MB", memory, 500, FALSE)
}

benchmarks$harvest <- function() {
  grid <- expand.grid(
    carp.harvest.rate = seq(0, 0.6, length.out = 50),
    carp.harvest.min_length = seq(300, 900, length.out = 50)
  )
  plain <- loop_seconds(grid, function(row) {
    pair[[2]]$taken <- row[[1]] * plain_above(pair[[2]]$z, row[[2]])
    plain_pair_run(pair, 0.1, 1e-4, 60)
  })
  ours <- seconds(scan_parameters(harvest(shad_carp(0.1, 1e-4), 0, species = "carp"), grid, 60))
  report_ratio("50 by 50 harvest map, against plain R", plain, ours, 50)
}

benchmarks$pva <- function() {
  model <- walleye("swanson")
  matrix <- as.matrix(model)
  ours <- seconds(pva(model, strong_years(6)))
  report_ratio(
    "Viability, against vectorised R", seconds(plain_pva(matrix, 6, 18.3, 100, 10000)), ours, 50
  )
  report_ratio(
    "The same for intervals 3 to 10",
    seconds(for (every in 3:10) plain_pva(matrix, every, 18.3, 100, 10000)),
    seconds(pva(model, strong_years(3:10))), 50
  )
  # popbio draws whole matrices, so it gets one weak and one strong year.
  matrices <- lapply(c(0.5, 9.65), function(times) replace(matrix, 2, matrix[2] * times))
  start <- abs(Re(eigen(matrix)$vectors[, 1]))
  start <- 1000 * start / sum(start[-1]) # popbio rounds to whole fish
  peer <- seconds(times = 1, popbio::stoch.quasi.ext(
    matrices, start, 0.1 * sum(start[-1]),
    tmax = 100, maxruns = 1, nreps = 10000, prob = c(5, 1) / 6,
    sumweight = seq_along(start) > 1, verbose = FALSE
  ))
  report_ratio("Viability, against popbio", peer, ours, 2000)
  memory <- vapply(c(1e4, 1e7), function(replicates) {
    peak_memory(bquote(pva(walleye("swanson"), strong_years(6), replicates = .(replicates))))
  }, 0)
  report("Memory for 10 million replicates over 10,000", memory[2] / memory[1], 1.1, FALSE)
}

benchmarks$fit <- function() {
  free <- c("survival.inflection", "survival.slope")
  observed <- ltrm_shad[ltrm_shad$pool != "LG", ]
  shares <- proportions(rowsum(observed$count, observed$lower))
  growth <- plain_shad(shad)$growth
  error <- function(values) {
    fish <- plain_shad_run(replace(shad, free, values), 200, growth)[, 102:201]
    sum((rowsum(rowMeans(proportions(fish, 2)), rep(1:50, each = 8)) - shares)^2)
  }
  plain <- seconds(best <- stats::optim(unlist(shad[free]), error))
  ours <- seconds(fit <- fit_ipm(gizzard_shad(), observed, free))
  report_ratio("Two-parameter fit, against optim() on plain R", plain, ours, 20)
  cat(sprintf("  squared error %.7f against %.7f\n", deviance(fit), best$value))
}
