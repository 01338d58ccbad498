test_that("three pools match the reference, by every method", {
  expected <- reference("three_pools.csv")
  river <- three_pool_river()
  fished <- function(model, ...) harvest(model, 0.2, ..., species = "carp", pool = "middle")
  blocked <- barrier(river, "middle", "upper", 0.9, "carp")
  models <- list(
    open = river, harvest = fished(river, 500), barrier = blocked,
    harvest_barrier = fished(blocked, 500), harvest_all_lengths = fished(river)
  )
  check <- function(table) {
    both <- merge(table, expected, by = c("scenario", "year", "pool", "species"))
    expect_equal(nrow(both), nrow(table))
    expect_close(
      both[c("abundance.x", "biomass", "yield")], both[c("abundance.y", "biomass_kg", "yield_kg")],
      1e-8
    )
  }
  check(tidy(project(models, 60)))
  for (name in names(models)) {
    grid <- data.frame(scenario = name, carp.spawning = 0.9)
    lapply(by_each_method(scan_parameters(models[[name]], grid, 60, trajectories = TRUE)), check)
  }
})

random_moves <- function(size) {
  proportions(
    matrix(runif(size^2) * (runif(size^2) < 0.7), size) + diag(runif(size, 0.1, 6), size), 1
  )
}

test_that("pools match a plain loop", {
  set.seed(1)
  model <- random_community()
  moves <- list(a = random_moves(4), b = random_moves(4))
  river <- harvest(link_pools(model, letters[23:26], moves), 0.3, 210, species = "b", pool = "x")
  species <- lapply(c("a", "b"), function(name) {
    c(plain_random(model, name), list(moves = moves[[name]], starts = rep(1, 4)))
  })
  species[[2]]$taken <- outer(plain_above(species[[2]]$z, 210), c(0, 0.3, 0, 0))
  effects <- function(through) {
    matrix(
      value_of(model, paste0(c("a.crowding.", "a_on_b.", "b_on_a.", "b.crowding."), through)), 2
    )
  }
  plain <- plain_river(species, effects("recruits"), effects("survival"), 25)
  run <- tidy(project(river, 25))
  expect_close(run[names(plain)], lapply(plain, aperm, c(3, 1, 2)))
})

test_that("moves neither make nor lose fish", {
  skip_on_cran()
  set.seed(2)
  for (trial in 1:8) {
    size <- sample(2:7, 1)
    model <- if (trial %% 2 == 0) {
      update(random_species(), crowding.recruits = 0, crowding.survival = 0)
    } else {
      history_leslie(random_history())
    }
    mobility <- if (trial > 4) logistic_curve(1, 150, -0.02)
    river <- link_pools(model, paste0("p", 1:size), random_moves(size), mobility)
    river <- update(river, p1.start.abundance = 0, moves.p2_to_p1 = 0)
    expected <- (size - 1) * abundance(project(model, 25))
    expect_close(tidy(project(river, 25), by_pool = FALSE)$abundance, expected)
    expect_close(demography(river)[c("lambda", "r0")], demography(model)[c("lambda", "r0")], 1e-9)
  }
})

test_that("every reduction gives what direct iteration does", {
  skip_on_cran()
  set.seed(3)
  used <- character()
  for (trial in 1:12) {
    kind <- trial %% 4
    model <- if (trial > 8) update(random_fishery(TRUE), harvest.rate = 0) else random_species()
    if (kind == 1 && trial <= 8) model <- update(model, crowding.survival = 0)
    limit <- value_of(model, "growth.linf") / 2
    mobility <- if (trial %in% c(1, 6)) logistic_curve(1, limit, -0.03)
    river <- link_pools(model, c("x", "y", "z"), 0.5 * random_moves(3) + 0.5 / 3, mobility) |>
      harvest(0, if (kind == 3) limit else 0, start = 7 * (kind != 1)) |>
      barrier("x", "y", 0.5, start = 9 * (kind != 1))
    if (kind %in% 1:2) river <- harvest(river, 0.2, limit, pool = "y", season = "all_year")
    grid <- data.frame(barrier.x_to_y = runif(20), y.harvest.rate = c(0.1, 0.4))
    if (kind == 3) names(grid)[2] <- "harvest.rate"
    values <- model_values(river, check_grid(river, grid)$changes)
    used <- c(used, unlist(by_each_method(choose_methods(river, values, 20, 250))))
    scans <- by_each_method(scan_parameters(river, grid, 250)[c("abundance", "yield", "harvested")])
    for (scan in scans[-1]) expect_close(
      scan, scans$direct, floor = 1e-4 * max(scans$direct$abundance)
    )
    expect_close(scans$direct$abundance[58:60], subset(
      tidy(project(update(river, grid[20, ]), 250)), year > 240
    ) |>
      with(tapply(abundance, pool, mean)))
  }
  expect_setequal(used, method_names)
})

test_that("one pool with no moves is the model itself", {
  for (model in list(shad_carp(0.01, bins = 60), walleye("swanson"))) {
    expect_identical(
      abundance(project(link_pools(model, "lake"), 20)), abundance(project(model, 20))
    )
  }
})

test_that("the long run of a river is found directly", {
  skip_on_cran()
  set.seed(4)
  for (trial in 1:6) {
    model <- if (trial > 3) {
      random_community()
    } else {
      community(a = random_fishery(), b = random_species())
    }
    moves <- list(a = random_moves(3), b = random_moves(3))
    mobility <- if (trial %% 2 == 0) logistic_curve(1, 200, -0.03)
    river <- link_pools(model, c("x", "y", "z"), moves, mobility)
    river <- update(river, z.b.viability = 0) |> stock(30, species = "b", pool = "y")
    point <- equilibrium(river)
    run <- tidy(project(river, 3000))
    if (point$modulus[1] < 0.99) {
      expect_close(point$abundance, run$abundance[run$year == 3000], 1e-7, floor = 1e-3)
    }
  }
  river <- three_pool_river(60)
  point <- equilibrium(river)
  run <- tidy(project(river, 3000))
  expect_close(point$abundance, run$abundance[run$year == 3000], 1e-7, floor = 1)
  sealed <- equilibrium(barrier(river, "middle", "upper", 1, "carp"))
  expect_equal(sealed$abundance[sealed$species == "carp"] > 0, c(TRUE, TRUE, FALSE))
  expect_close(
    tidy(point, by_pool = FALSE)$biomass, rowsum(point$biomass, rep(1:2, each = 3)), floor = 1
  )
})

test_that("a river's demography and stability are those of its dense matrix", {
  set.seed(5)
  model <- random_species(40)
  moves <- random_moves(2)
  river <- update(link_pools(model, c("x", "y"), moves), y.viability = 1e-4)
  plain <- plain_random(model)
  breed <- diag(
    c(1, 1e-4 / value_of(model, "viability"))
  ) %x% (plain$s0 * outer(plain$recruit, plain$eggs))
  survive <- t(moves) %x% (plain$growth * rep(plain$survival, each = 40))
  right <- eigen(survive + breed)
  left <- abs(Re(eigen(t(survive + breed))$vectors[, 1]))
  result <- demography(river)
  expect_close(result$lambda, Mod(right$values[1]))
  expect_close(result$r0, Mod(eigen(breed %*% solve(diag(80) - survive))$values[1]))
  expect_close(tidy(result)$stable, proportions(abs(Re(right$vectors[, 1]))), 1e-6)
  expect_close(proportions(tidy(result)$reproductive_value), proportions(left), 1e-6)
  expect_close(demography(river, pool = "x")$lambda, demography(model)$lambda)
  expect_close(
    equilibrium(link_pools(model, c("x", "y"), matrix(0.5, 2, 2)))$modulus,
    equilibrium(model)$modulus, 1e-7
  )
})

test_that("a long chain has the growth and stability of its dense matrix", {
  skip_on_cran()
  set.seed(6)
  pools <- paste0("p", 1:16)
  moves <- matrix(0, 16, 16)
  moves[abs(row(moves) - col(moves)) == 1] <- runif(30, 0.01, 0.1)
  diag(moves) <- 1 - rowSums(moves)
  h <- list(linf = 500, k = 0.3, t0 = 0, survival = 0.7, maturity = 4)
  life <- hand_life(500, 0.3, 0, 0.7, 4, 20)
  spawn <- life$length^3 * life$mature
  breed <- outer(1:20 == 1, spawn / sum(spawn * life$alive))
  survive <- t(moves) %x% rbind(0, cbind(diag(0.7, 19), 0))
  for (steepness in c(0.6, 4)) {
    model <- history_leslie(h, classes = 20, stock_recruit = ricker(steepness, 1000))
    river <- link_pools(model, pools, moves)
    gain <- (5 * steepness)^1.25
    rare <- survive + gain * diag(16) %x% breed
    expect_close(demography(river)$lambda, Mod(eigen(rare)$values[1]))
    point <- equilibrium(river)
    stock <- colSums(matrix(solve(diag(320) - survive, point$recruits %x% (1:20 == 1)), 20) * spawn)
    relative <- stock / sum(spawn * life$alive) / 1000
    slopes <- gain^(1 - relative) * (1 - log(gain) * relative)
    expect_leading(point, survive + diag(slopes) %x% breed, 1e-9)
  }
})

test_that("twin reaches that are cut off from each other share the stable population", {
  moves <- data.frame(from = c("a", "b", "c", "d"), to = c("b", "a", "d", "c"), share = 1:2 / 10)
  stable <- tidy(demography(link_pools(silver_carp(60), letters[1:4], moves)))
  expect_close(rowsum(stable$stable, stable$pool), c(2, 1, 2, 1) / 6, 1e-8)
})

test_that("analyses answer for the river or for one pool", {
  skip_on_cran()
  model <- crappie(20, stock_recruit = beverton_holt(0.7, hold = "curve"))
  river <- link_pools(model, c("open", "refuge"), rbind(c(0.9, 0.1), c(0.2, 0.8))) |>
    harvest(0.3, 200, pool = "open", season = "all_year")
  at <- function(...) equilibrium(update(river, ...))
  table <- sensitivity(river, "yield")
  slope <- function(name) table$sensitivity[table$parameter == name]
  gap <- function(up, down) (sum(up$yield) - sum(down$yield)) / 2e-4
  expect_close(slope("growth.k"), gap(at(growth.k = 0.3741), at(growth.k = 0.3739)), 1e-5)
  expect_close(
    slope("moves.refuge_to_open"),
    gap(at(moves.refuge_to_open = 0.2001), at(moves.refuge_to_open = 0.1999)), 1e-5
  )
  found <- find_threshold(river, "harvest.rate", c(0, 0.9), target = 2000, pool = "refuge")
  expect_close(at(harvest.rate = found$value)$abundance[2], 2000, 1e-7)
  best <- find_optimum(river, "harvest.min_length", c(100, 300))
  expect_close(sum(at(harvest.min_length = best$value)$yield), best$best)
  expect_close(
    sum(per_recruit(river)$yield * equilibrium(river)$recruits), sum(equilibrium(river)$yield)
  )

  pair <- update(three_pool_river(60), carp_on_shad.recruits = 0.01)
  tiny <- update(pair, shad.start.abundance = 1e-80, shad.arrival = 600)
  fish <- subset(tidy(project(tiny, 750), by_pool = FALSE), species == "shad")
  expect_close(invasion_rate(pair, "shad")$lambda, fish$growth_rate[750], 1e-3)
  alone <- invasion_rate(shad_carp(0.01, 5e-4, 60), "shad")$lambda
  expect_close(invasion_rate(pair, "shad", pool = "lower")$lambda, alone)
})

test_that("pools share their years, or have their own", {
  model <- crappie(20, stock_recruit = beverton_holt(0.7))
  risk <- function(model, minimum, ...) {
    set.seed(6)
    summary(
      pva(model, lognormal_years(0.8), 40, 3000, minimum = minimum, survival = hard_years(0.1), ...)
    )$risk
  }
  river <- link_pools(model, c("x", "y"), matrix(0.5, 2, 2))
  expect_equal(risk(river, 900)[1:2], rep(risk(model, 900), 2))
  expect_equal(risk(river, 1800)[3], risk(model, 900))
  expect_lt(risk(river, 1800, shared_years = FALSE)[3], risk(model, 900) / 3)
})

test_that("names reach one pool or all, by year too", {
  river <- three_pool_river(40)
  changed <- update(river, upper.carp.viability = 0, carp.viability = 1e-4)
  expect_equal(value_of(changed, paste0(three_pools, ".carp.viability")), c(1e-4, 1e-4, 0))
  expect_equal(value_of(river, c("carp.viability", "carp.moves.middle_to_upper")), c(5e-5, 0.04))
  late <- barrier(river, "lower", "middle", 0.7, "carp", start = 5)
  vary <- data.frame(year = 5:12, carp.moves.lower_to_middle = 0.15 * 0.3)
  expect_close(abundance(project(late, 12)), abundance(project(river, 12, vary)))
  resumed <- project(river, 5, start = project(river, 7))
  expect_close(late_mean(resumed, 1), late_mean(project(river, 12), 1))
  expect_output(print(late), "River of 3 pools.*barrier")
})

test_that("bad moves, pools and barriers are refused by name", {
  link <- function(moves, pools = three_pools) link_pools(silver_carp(40), pools, moves)
  expect_error(link(three_moves$carp * 0.9), "row of `moves` must sum to 1.*lower")
  expect_error(link(t(three_moves$carp)), "transposed")
  expect_error(link(data.frame(from = "lower", to = "uper", share = 0.1)), "moves\\$to.*upper")
  expect_error(
    link(data.frame(from = "lower", to = c("middle", "upper"), share = 0.6)), "1 or less"
  )
  expect_error(link(NULL, c("a", "a")), "`pools`")
  expect_error(link(NULL, as.character(1:201)), "limit of 200")
  river <- link(three_moves$carp)
  expect_error(barrier(river, "lower", "upper", 0.5), "blocks nothing")
  expect_error(harvest(river, 0.1, pool = "top"), "`pool`")
  expect_error(stock(silver_carp(), 9, pool = "top"), "link_pools")
  expect_error(scan_parameters(river, data.frame(moves.middle_to_upper = c(0, 0.99))), "row 2")
})

test_that("a pool with no spawning has only the fish that come to it", {
  lake <- crappie(30, stock_recruit = ricker(a = 50, b = 0.01, spawners = "biomass"))
  moves <- data.frame(from = "b", to = "a", share = 0.2)
  river <- update(link_pools(lake, c("a", "b"), moves), a.stock_recruit.a = 0)
  point <- equilibrium(river)
  expect_equal(point$recruits > 0, c(FALSE, TRUE))
  expect_close(late_mean(project(river, 60), 1), sum(point$abundance) / 2, 1e-8)
})
