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

test_that("members must be IPMs with usable names", {
  shad <- gizzard_shad()
  expect_error(community(), "at least one")
  expect_error(community(a = shad, a = shad), "its own name")
  expect_error(community(a = shad, b = walleye("swanson")), "`b` must come from ipm")
  expect_error(community(a = shad, b = shad, a_on_b = 1), "recruits")
})
