test_that("the presets have their worked fixed points", {
  shad <- equilibrium(gizzard_shad())
  expect_false(shad$stable)
  expect_digits(shad[c("abundance", "modulus", "period")], c("13247.517", "1.048148", "8.269906"))
  expect_digits(equilibrium(gizzard_shad("gradual"))$modulus, "0.936785")
  expect_digits(equilibrium(silver_carp())[c("abundance", "biomass")], c("69603.22", "47784.35"))
})

test_that("long runs end on stable points, and stay off unstable ones", {
  skip_on_cran()
  set.seed(1)
  seen <- logical()
  for (trial in 1:14) {
    model <- harvest(random_community(1 + trial %% 3), 0.1, 250, species = "a")
    model <- update(model, a.viability = exp(runif(1, -6, -1)), a.crowding.survival = 1e-6)
    if (trial %% 4 == 0) model <- stock(model, 100, species = "a")
    point <- equilibrium(model)
    run <- project(model, 3000)
    if (point$modulus[1] < 0.99) {
      for (what in c("abundance", "biomass", "yield")) {
        expect_close(late_mean(run, 1, what), point[[what]], 1e-7, floor = 1)
      }
    } else if (!point$stable[1]) {
      expect_true(any(find_cycle(run)$state %in% c("cycle", "unsettled")))
    }
    seen <- c(seen, point$stable[1])
  }
  expect_setequal(seen, c(TRUE, FALSE))
})

# Of `step()` at `fish`, by central differences.
plain_jacobian <- function(step, fish) {
  apply(diag(1e-3, length(fish)), 2, function(h) (step(fish + h) - step(fish - h)) / 2e-3)
}

test_that("modulus and period match a finite-difference Jacobian", {
  set.seed(2)
  for (trial in 1:3) {
    model <- random_species()
    plain <- plain_random(model)
    crowding <- value_of(model, c("crowding.recruits", "crowding.survival"))
    step <- function(fish) {
      own <- replace(plain, "start", list(fish))
      plain_run(list(own), matrix(crowding[1]), matrix(crowding[2]), 1)[[1]][, 2]
    }
    fish <- plain$start
    for (i in 1:1500) fish <- 0.7 * fish + 0.3 * step(fish) # damping finds unstable points too
    point <- equilibrium(model)
    expect_close(point$abundance, sum(fish), 1e-6)
    expect_leading(point, plain_jacobian(step, fish), 1e-6)
  }
})

test_that("so do those of a community, whether or not it has lost a species", {
  skip_on_cran()
  set.seed(2)
  absent <- logical()
  for (size in c(2, 2, 2, 3, 5)) {
    model <- random_community(size)
    names <- unique(tidy(project(model, 0))$species)
    if (length(absent) %% 2 == 1) model <- update(model, b.viability = 1e-4)
    plain <- lapply(names, plain_random, model = model)
    effects <- lapply(c(".recruits", ".survival"), function(through) {
      outer(names, names, function(on, from) {
        pair <- ifelse(on == from, paste0(on, ".crowding"), paste0(from, "_on_", on))
        value_of(model, paste0(pair, through))
      })
    })
    owner <- rep(seq_along(names), lengths(lapply(plain, `[[`, "z")))
    step <- function(fish) {
      own <- Map(replace, plain, "start", lapply(split(fish, owner), list))
      unlist(lapply(plain_run(own, effects[[1]], effects[[2]], 1), function(years) years[, 2]))
    }
    fish <- unlist(lapply(plain, `[[`, "start"))
    for (i in 1:2500) fish <- 0.7 * fish + 0.3 * step(fish) # damping finds unstable points too
    point <- equilibrium(model)
    expect_close(point$abundance, rowsum(fish, owner), 1e-6, floor = 1)
    expect_leading(point, plain_jacobian(step, fish), 1e-6)
    absent <- c(absent, any(point$abundance == 0))
  }
  expect_setequal(absent, c(TRUE, FALSE))
})

test_that("the stability of any life history is that of its renewal equation", {
  set.seed(3)
  for (trial in 1:24) {
    h <- random_history()
    steepness <- runif(1, 0.3, if (trial %% 2 == 0) 0.95 else 8)
    curve <- (if (trial %% 2 == 0) beverton_holt else ricker)(steepness, h$fish)
    ages <- h$maturity + sample(2:40, 1)
    plus <- trial %% 3 == 0
    model <- suppressWarnings(
      history_leslie(h, classes = ages, plus_group = plus, stock_recruit = curve),
      classes = "riverpop_plus_group_warning"
    )
    life <- hand_life(h$linf, h$k, h$t0, h$survival, h$maturity, ages)
    spawn <- life$length[pmin(life$age, ages - plus)]^3 * life$mature
    lived <- life$alive / c(rep(1, ages - 1), 1 - plus * h$survival)
    if (sum(spawn * lived) == 0) next
    # The slope of recruits on spawn at the unfished point, as an elasticity.
    slope <- if (trial %% 2 == 0) (1 - steepness) / 4 / steepness else 1 - 1.25 * log(5 * steepness)
    jacobian <- rbind(slope * spawn / sum(spawn * lived), cbind(diag(h$survival, ages - 1), 0))
    jacobian[ages, ages] <- plus * h$survival
    point <- equilibrium(model)
    expect_close(point$recruits, h$fish)
    expect_close(point$modulus, Mod(eigen(jacobian, only.values = TRUE)$values[1]), 1e-9)
  }
})

test_that("twenty rivals have the point that their run ends on", {
  set.seed(1)
  model <- random_community(20)
  point <- equilibrium(model)
  expect_true(point$stable[1] && any(point$abundance == 0))
  years <- ceiling(log(1e-12) / log(point$modulus[1]))
  run <- scan_parameters(model, data.frame(a.spawning = 0.9), years, last = 1)
  expect_close(point$abundance, run$abundance, 1e-7, floor = 1)
})

test_that("twin species that ignore each other are as stable as one", {
  twins <- equilibrium(community(a = silver_carp(100), b = silver_carp(100)))
  one <- equilibrium(silver_carp(100))
  expect_close(twins[c("abundance", "modulus")], rep(c(one$abundance, one$modulus), each = 2))
})

test_that("of two points with the same species, the one that runs can reach is given", {
  grid <- expand.grid(
    carp_on_shad.recruits = seq(0.03, 0.065, length.out = 15),
    shad_on_carp.recruits = seq(1.7e-3, 3e-3, length.out = 15)
  )
  model <- update(shad_carp(), shad.start.abundance = 1, carp.start.abundance = 7e4)
  runs <- scan_parameters(model, grid, 3000)
  level <- runs$abundance > 1 & runs$abundance_max / runs$abundance_min < 1 + 1e-9
  both <- rep(colSums(matrix(level, 2)) == 2, each = 2)
  expect_gt(mean(both), 0.4)
  points <- equilibrium(model, grid = grid)
  expect_close(points$abundance[both], runs$abundance[both], 1e-7)
  expect_true(all(points$stable[both]))
})

test_that("a point is found where the invader only just gets in", {
  points <- equilibrium(shad_carp(0, 0.00171857142857), grid = data.frame(
    carp_on_shad.recruits = 0.00761127819549 + c(-1e-5, 0, 1e-5)
  ))
  carp <- points$abundance[points$species == "carp"]
  expect_close(carp[2], mean(carp[-2]), 1e-5)
  expect_gt(carp[2], 1)
  edge <- expand.grid(
    carp_on_shad.recruits = seq(0.001, 0.03, length.out = 60),
    shad_on_carp.recruits = seq(1.70e-3, 1.73e-3, length.out = 60)
  )
  points <- equilibrium(shad_carp(), grid = edge)
  expect_true(all(points$abundance[points$species == "shad"] > 0))
})

test_that("a row's point does not depend on its neighbours, or on threads", {
  set.seed(4)
  grid <- data.frame(
    carp_on_shad.recruits = runif(200, 0, 0.1), shad_on_carp.recruits = runif(200, 0, 3e-3),
    carp.viability = sample(value_of(shad_carp(), "carp.viability") * 1:2, 200, TRUE)
  )
  forward <- equilibrium(shad_carp(), grid = grid)
  back <- withr::with_options(
    list(riverpop.threads = 1), equilibrium(shad_carp(), grid = grid[200:1, ])
  )
  for (name in c("abundance", "modulus", "period")) {
    expect_identical(matrix(back[[name]], 2)[, 200:1], matrix(forward[[name]], 2))
  }
})

test_that("exclusion, collapse and stocking have their fixed points", {
  expect_equal(equilibrium(shad_carp(0.1))$abundance > 0, c(FALSE, TRUE))
  expect_equal(equilibrium(shad_carp(0.1), "shad")$abundance > 0, c(TRUE, FALSE))
  expect_equal(equilibrium(harvest(silver_carp(), 0.5))$abundance, 0)
  stocked <- stock(harvest(walleye("swanson"), 0.3), 100)
  expect_close(equilibrium(stocked)$abundance, late_mean(project(stocked, 600), 1), 1e-8)
})

test_that("a harvest of all fish alike has the points of one with a limit under them all", {
  rates <- data.frame(harvest.rate = c(0, 0.05, 0.2, 0.6, 1))
  moves <- data.frame(from = c("x", "y"), to = c("y", "x"), share = c(0.1, 0.3))
  for (model in list(silver_carp(80), crappie(stock_recruit = beverton_holt(0.7)))) {
    for (pool in list(NULL, "x")) {
      river <- if (is.null(pool)) model else link_pools(model, c("x", "y"), moves)
      points <- lapply(c(0, 1e-9), function(limit) {
        point <- equilibrium(harvest(river, 0, limit, pool = pool), grid = rates)
        point[c("abundance", "yield", "harvested", "recruits", "modulus")]
      })
      expect_close(points[[1]], points[[2]], 1e-9, floor = 1e-3)
    }
  }
})

test_that("a model with no single fixed point says why", {
  expect_error(equilibrium(walleye("swanson")), "lambda 1")
  expect_error(equilibrium(runaway()), "without limit")
  expect_error(equilibrium(stock(gizzard_shad(), 10, every = 2)), "stock.every")
})

test_that("fish that never die have no long run", {
  immortal <- ipm(von_bertalanffy(353, 0.374, 10), 1, 1, 1, normal_lengths(90, 9))
  for (verb in list(equilibrium, demography, per_recruit)) expect_error(verb(immortal), "never die")
})

test_that("the plain step finds the balance's points, on hard cases too", {
  set.seed(5)
  models <- c(
    list(
      gizzard_shad(bins = 60), update(gizzard_shad(bins = 60), viability = 0.05),
      three_pool_river(60),
      shad_carp(0.06, 0.0018, 60), harvest(silver_carp(100), 0.28, 600),
      harvest(silver_carp(80), 0.5)
    ),
    suppressWarnings(replicate(10, random_fishery(), FALSE))
  )
  for (model in models) {
    points <- by_each_method(any_mesh(equilibrium(model)), c("direct", "cohort"))
    expect_close(points$direct[point_reports], points$cohort[point_reports], 1e-8, 1e-3)
    expect_close(points$direct$modulus, points$cohort$modulus, 1e-5)
  }
})
