test_that("classes include their lower edge, and rows count as many fish as they hold", {
  fish <- data.frame(length = c(0, 9.9, 10, 30, NA), count = c(1, 2, 3, 4, 5))
  expect_message(table <- length_frequency(fish), "5 fish with no length")
  expect_equal(table$lower, c(0, 10, 20, 30))
  expect_equal(table$count, c(3, 3, 0, 4))
  expect_equal(table$share, c(0.3, 0.3, 0, 0.4))
  expect_equal(hush(length_frequency(fish, max_length = 30))$count, c(3, 3, 4))
})

test_that("a length group is shared between the classes that it spans", {
  expect_equal(
    length_frequency(data.frame(length = 10, length_group = 20, count = 8))$count, c(0, 4, 4)
  )
})

test_that("groups share classes and each sums to one", {
  fish <- data.frame(length = c(5, 25, 15), net = c("a", "a", "b"))
  expect_equal(length_frequency(fish, by = "net")$share, c(0.5, 0, 0.5, 0, 1, 0))
})

test_that("a run's classes keep every fish, and its mean is of yearly shares", {
  run <- project(gizzard_shad(bins = 73), 20)
  yearly <- length_frequency(run, 25)
  expect_close(tapply(yearly$count, yearly$year, sum), abundance(run))
  late <- yearly[yearly$year > 10, ]
  expect_close(length_frequency(run, 25, years = 11:20)$share, tapply(late$share, late$lower, mean))
})

test_that("comparison has its hand-worked values, whatever the widths", {
  one <- length_frequency(c(5, 15, 15, 15))
  other <- length_frequency(c(5, 25))
  expect_equal(unlist(compare_lengths(one, other)), c(overlap = 0.25, sse = 0.875))
  expect_equal(compare_lengths(one, length_frequency(c(5, 25), 20))$overlap, 0.5)
  expect_error(compare_lengths(one, length_frequency(c(5, 25), 7)), "line up")
})

test_that("the published model overlaps La Grange by 0.769", {
  modelled <- length_frequency(project(gizzard_shad(), 200), years = 101:200)
  by_pool <- compare_lengths(modelled, ltrm_shad)
  expect_digits(by_pool$overlap[by_pool$pool == "LG"], "0.769")
  mississippi <- ltrm_shad[ltrm_shad$pool != "LG", -1]
  expect_digits(compare_lengths(modelled, mississippi)$sse, "0.013595")
  expect_digits(compare_lengths(mississippi, subset(ltrm_shad, pool == "LG"))$overlap, "0.888")
})
