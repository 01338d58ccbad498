test_that("the presets have their worked fixed points", {
  shad <- equilibrium(gizzard_shad())
  expect_false(shad$stable)
  expect_digits(shad[c("abundance", "modulus", "period")], c("13247.517", "1.048148", "8.269906"))
  expect_digits(equilibrium(gizzard_shad("gradual"))$modulus, "0.936785")
  expect_digits(equilibrium(silver_carp())[c("abundance", "biomass")], c("69603.22", "47784.35"))
})

test_that("long runs end on stable points, and stay off unstable ones", {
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
    jacobian <- apply(
      diag(1e-3, length(fish)), 2, function(h) (step(fish + h) - step(fish - h)) / 2e-3
    )
    leading <- eigen(jacobian)$values[1]
    point <- equilibrium(model)
    expect_close(point[c("abundance", "modulus")], c(sum(fish), Mod(leading)), 1e-6)
    expect_equal(
      point$period, if (Arg(leading) == 0) NA_real_ else 2 * pi / abs(Arg(leading)),
      tolerance = 1e-6
    )
  }
})

test_that("exclusion, collapse and stocking have their fixed points", {
  expect_equal(equilibrium(shad_carp(0.1))$abundance > 0, c(FALSE, TRUE))
  expect_equal(equilibrium(shad_carp(0.1), "shad")$abundance > 0, c(TRUE, FALSE))
  expect_equal(equilibrium(harvest(silver_carp(), 0.5))$abundance, 0)
  stocked <- stock(harvest(walleye("swanson"), 0.3), 100)
  expect_close(equilibrium(stocked)$abundance, late_mean(project(stocked, 600), 1), 1e-8)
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
