test_that("a regulation prints in words, in either system", {
  expect_output(print(regulation()), "no limits")
  expect_equal(regulation(0, Inf, stocked = 0), regulation())
  rules <- regulation(381, slot = c(508, 660.4), bag = 4, stocked = 5e4)
  expect_equal(
    regulation_words(rules$rules),
    paste(
      "a minimum length of 381 mm, a protected slot from 508 to 660.4 mm, a bag of 4 and 50,000",
      "fish stocked a year"
    )
  )
  expect_equal(tidy(rules)$value, c(381, 508, 660.4, 4, 5e4))
  expect_output(print(regulation(bag = 0)), "catch and release")
  expect_output(print(regulation(quota = 90, quota_unit = "fish")), "quota of 90 fish a year")
  withr::local_options(riverpop.units = "imperial")
  expect_match(regulation_words(rules$rules), "of 15 inches, a protected slot from 20 to 26 inches")
})

test_that("rules that cannot be, or that look like inches, are caught", {
  expect_error(regulation(400, 300), "`max_length` must be above")
  expect_error(regulation(bag = 2, quota = 100), "not both")
  expect_error(regulation(stocked_survival = 0.1), "needs the number `stocked`")
  expect_error(regulation(stocked = 9, stocked_survival = 5), "0.05 for 5%")
  expect_warning(regulation(15), "15 inches is 381 mm")
  expect_warning(regulation(381, slot = c(20, 26)), "`slot`")
})
