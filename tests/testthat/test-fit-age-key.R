test_that("the Nebraska walleye have the reference mean lengths at age", {
  key <- hush(age_length_key(age ~ length, nebraska_fish("WAE"), 25))
  lengths <- tidy(key, "lengths")
  expect_equal(round(lengths$mean_length[lengths$age %in% 1:3], 2), c(325.35, 398.06, 433.70))
  expect_equal(lengths$count, tidy(key)$count)
  expect_equal(tidy(key, what = "lengths"), lengths)
  expect_equal(tidy(key, TRUE), tidy(key, conf.int = TRUE))
  expect_error(tidy(key, "length"), "Did you mean")
})

test_that("with every fish aged, they are plain means and standard errors", {
  set.seed(1)
  fish <- data.frame(age = c(rep(1:3, 20), 9), count = c(rep(1:2, 30), 1))
  fish$length <- stats::rnorm(61, 100 * fish$age, 25)
  lengths <- tidy(age_length_key(age ~ length, fish), "lengths")
  each <- split(rep(fish$length, fish$count), rep(fish$age, fish$count))
  expect_equal(lengths$mean_length, unname(vapply(each, mean, 0)))
  expect_equal(lengths$se, unname(vapply(each, stats::sd, 0) / sqrt(lengths(each))))
})

test_that("with ten aged in each class, the means are unbiased and their errors right", {
  skip_on_cran()
  set.seed(2)
  trials <- replicate(300, {
    age <- sample(4, 600, TRUE, 0.5^(1:4))
    length <- stats::rnorm(600, 150 + 60 * age, 30)
    age[stats::ave(length, length %/% 25, FUN = seq_along) > 10] <- NA
    key <- hush(age_length_key(age ~ length, data.frame(age, length), 25))
    unlist(tidy(key, "lengths")[1:2, c("mean_length", "se")])
  })
  expect_within(rowMeans(trials[1:2, ]), c(210, 270), 1)
  expect_within(sqrt(rowMeans(trials[3:4, ]^2)) / apply(trials[1:2, ], 1, stats::sd), 1, 0.12)
})

test_that("a key that is given ages says that it needs lengths", {
  key <- age_length_key(age ~ length, data.frame(age = 1:3, length = 1:3 * 10))
  error <- expect_error(predict(key, data.frame(age = 2)), "needs the column.*lengths")
  expect_no_match(conditionMessage(error), "Choose from")
  expect_equal(predict(key, data.frame(length = 20)), 2)
})
