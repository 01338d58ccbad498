test_that("three fully coupled species, one arriving late, match a plain loop", {
  set.seed(1)
  model <- update(random_community(3), c.arrival = 7)
  names <- c("a", "b", "c")
  effects <- function(through) {
    own <- outer(names, names, function(on, from) {
      ifelse(on == from, paste0(on, ".crowding."), paste0(from, "_on_", on, "."))
    })
    matrix(value_of(model, paste0(own, through)), 3)
  }
  species <- lapply(names, plain_random, model = model)
  species[[3]]$arrival <- 7
  expect_true(all(effects("recruits") > 0, effects("survival") > 0))
  plain <- lapply(plain_run(species, effects("recruits"), effects("survival"), 40), colSums)
  expect_close(abundance(project(model, 40)), plain)
  expect_equal(abundance(project(model, 40), "c")[1:7], numeric(7))
  withr::local_options(riverpop.method = "cohort")
  scan <- scan_parameters(model, data.frame(c.arrival = 7), 40, trajectories = TRUE)
  expect_close(scan$abundance, plain)
})

test_that("species that do not compete run as they do alone", {
  pair <- project(shad_carp(bins = 100), 30)
  expect_close(abundance(pair, "carp"), abundance(project(silver_carp(100), 30)))
})

test_that("members must be single species with usable names", {
  shad <- gizzard_shad()
  expect_error(community(), "at least one")
  expect_error(community(a = shad, a = shad), "its own name")
  expect_error(community(a = shad, b = shad_carp()), "`b` must be one species")
  expect_error(community(a = shad, b = shad, a_on_b = 1), "recruits")
})

test_that("a model of ages competes with a model of lengths", {
  set.seed(2)
  lengths <- update(random_species(), crowding.survival = 0)
  model <- community(
    a = lengths, b = crappie(stock_recruit = beverton_holt(0.7, 1000)),
    a_on_b.recruits = 1e-3, b_on_a.survival = 1e-4
  )
  plain <- plain_random(lengths)
  life <- hand_life(353, 0.374, 0.197, 0.6, 2, 60)
  eggs <- 0.0005 * life$length^3.3 * (life$age >= 2)
  weight <- 10^-8.6 * life$length^3.31
  spawn <- sum(life$alive * eggs)
  a <- plain$start
  b <- 1000 * life$alive
  for (year in 1:30) {
    age0 <- sum(plain$eggs * a)
    stock <- sum(eggs * b) / spawn
    a <- exp(-1e-4 * sum((weight * b)[-60])) * drop(plain$growth %*% (plain$survival * a)) +
      plain$recruit * plain$s0 * age0 * exp(-value_of(lengths, "crowding.recruits") * age0 / 1000)
    b <- c(2.8 / 0.3 * stock / (1 + 2.5 / 0.3 * stock / 1000 + 1e-6 * age0), 0.6 * b[-60])
  }
  expect_close(late_mean(project(model, 30), 1), c(sum(a), sum(b)))
  expect_close(equilibrium(model)$abundance, late_mean(project(model, 1500), 1), 1e-8)
})
