test_that("update() changes a copy, and marks the source", {
  model <- gizzard_shad()
  changed <- update(model, growth.k = 0.3)
  expect_equal(value_of(changed, "growth.k"), 0.3)
  expect_equal(value_of(model, "growth.k"), 0.26)
  expect_equal(value_of(changed, "survival.max"), value_of(model, "survival.max"))
  expect_equal(with(parameters(changed), source[name == "growth.k"]), "user")
  expect_identical(update(model, c(growth.k = 0.3)), changed)
  expect_identical(update(model, bins = 50), gizzard_shad(bins = 50))
})

test_that("a wrong name gets a suggestion, and a wrong value its domain", {
  expect_error(update(gizzard_shad(), survival.inflexion = 1), "survival.inflection")
  expect_error(update(shad_carp(), growth.k = 1), "shad.growth.k")
  expect_error(update(gizzard_shad(), harvest.rate = 0.1), "Call `harvest\\(\\)`")
  expect_error(update(gizzard_shad(), age0_survival = 27), "0.27 for 27%")
  expect_error(update(gizzard_shad(), 0.3), "Name every value")
})

test_that("a Leslie model is rebalanced aloud, unless age-0 survival is held", {
  expect_message(balanced <- update(walleye("swanson"), adult_survival = 0.5), "Rebalanced")
  expect_equal(demography(balanced)$lambda, 1)
  held <- update(walleye("swanson"), age0_survival = 1e-5)
  expect_no_message(held <- update(held, adult_survival = 0.5))
  expect_equal(value_of(held, "age0_survival"), 1e-5)
  expect_equal(as.matrix(hush(update(held, age0_survival = "balanced"))), as.matrix(balanced))
})
