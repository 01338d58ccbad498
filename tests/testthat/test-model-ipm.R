test_that("any vectorised function can be a rate, and its defaults are parameters", {
  model <- ipm(
    growth = function(length, gain = 60) gain + 0.8 * length, growth_sd = 20,
    survival = function(length, top = 0.6) top * length / (length + 40),
    eggs = function(length) 0.002 * length^3, weight = function(length) 1e-5 * length^3,
    recruit_length = function(length) dgamma(length, 20, 0.2),
    lengths = c(0, 500), bins = 50, viability = 0.001, crowding_recruits = 0.01
  )
  z <- seq(5, 495, 10)
  plain <- list(
    growth = proportions(outer(z, 60 + 0.8 * z, dnorm, sd = 20), 2),
    survival = 0.4 * z / (z + 40), eggs = 2e-6 * z^3, weight = 1e-8 * z^3, s0 = 1,
    recruit = proportions(dgamma(z, 20, 0.2)), start = 1000 * proportions(dnorm(z, 250, 30)),
    taken = 0, arrival = 0
  )
  expect_equal(value_of(model, c("growth.gain", "survival.top")), c(60, 0.6))
  expect_close(
    abundance(project(update(model, survival.top = 0.4), 30)),
    colSums(plain_run(list(plain), matrix(0.01), matrix(0), 30)[[1]])
  )
})

test_that("a bad rate fails where it is given, and says at what length", {
  with_survival <- function(survival) {
    ipm(von_bertalanffy(300, 0.3, 20), survival, 100, power_curve(1e-5, 3), normal_lengths(80, 9))
  }
  expect_error(with_survival(function(z) z / 100), "`survival` must be a probability.*mm")
  expect_error(with_survival(function(z) 0.5), "`survival` must return a number for each")
  expect_error(with_survival(function(z) if (z > 1) 0.5), "ifelse")
  expect_error(with_survival(function(z) NA * z), "`survival`")
  expect_error(with_survival(60), "0.6 for 60%")
  expect_error(with_survival(normal_lengths(1, 1)), "recruit_length")
})

test_that("very steep and very narrow curves stay finite", {
  model <- update(gizzard_shad(bins = 50), survival.slope = -1e5, recruit_length.sd = 1e-3)
  expect_true(all(is.finite(abundance(project(model, 20)))))
})

test_that("every preset value has a unit, or none by nature, and a source", {
  for (model in list(gizzard_shad(), shad_carp(), walleye("swanson"))) {
    table <- parameters(model)
    expect_named(table[1:4], c("name", "value", "unit", "source"))
    expect_true(all(nzchar(table$source)))
    expect_equal(sub(".*weight", "", table$name[table$unit == ""])[1], ".b")
  }
})

test_that("models and rates print a short summary", {
  expect_output(print(harvest(shad_carp(0.1), 0.2, species = "carp")), "carp_on_shad.recruits 0.1")
  expect_output(print(walleye("swanson")), "11 classes, lambda 1")
  expect_output(print(power_curve(1, 3)), "power on length")
})
