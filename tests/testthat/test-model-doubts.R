test_that("a model that is probably not what was meant says so", {
  model <- crappie(20)
  expect_warning(hush(update(model, growth.t0 = 1.4)), "no length at age 1")
  expect_warning(scan_parameters(model, data.frame(growth.t0 = 0:1)), "row 2")
  expect_warning(harvest(model, 0.3, 400), "above every crappie")
  expect_warning(harvest(gizzard_shad(), 0.3, 520), "above every shad")
  expect_warning(harvest(model, 0.3, 10), "10 inches is 254 mm")
  expect_no_warning(harvest(model, 0.3, 50))
  expect_error(harvest(model, 1.2), "instantaneous rate F.*0.699")
  expect_no_match(tryCatch(harvest(model, 1.2), error = conditionMessage), "percent")
})

test_that("harvest on top of a catch curve's survival is flagged", {
  catches <- data.frame(age = 1:5, catch = c(200, 95, 52, 23, 14))
  curve <- hush(fit_catch_curve(catch ~ age, catches))
  model <- hush(update(crappie(20), adult_survival = curve))
  expect_warning(harvest(model, 0.2), "already includes.*natural_survival")
  expect_warning(
    harvest(update(gizzard_shad(bins = 50), survival = curve), 0.2), "already includes"
  )
  expect_no_warning(harvest(hush(update(model, adult_survival = 0.7)), 0.2))
})

test_that("a mesh that cuts off lifetime eggs is flagged, with a cure that works", {
  fish <- function(linf) {
    ipm(
      von_bertalanffy(linf, 0.15, 15), 0.7, power_curve(1e-4, 3.5), power_curve(1e-5, 3),
      normal_lengths(90, 12),
      viability = 0.01, age0_survival = 0.1, crowding_recruits = 0.001
    )
  }
  grown <- update(fish(500), growth.linf = 800)
  for (verb in list(demography, equilibrium, per_recruit, project)) {
    expect_warning(hush(verb(grown)), "too short", class = "riverpop_mesh_warning")
  }
  expect_warning(demography(grown), "lifetime eggs.*lengths = c\\(0, 960\\), bins = 310")
  expect_no_warning(cured <- demography(update(grown, lengths = c(0, 960), bins = 310)))
  expect_close(cured$r0, demography(fish(800))$r0, 1e-5)
})
