test_that("the Nebraska walleye have the reference size structure", {
  sizes <- hush(size_structure(nebraska_fish("WAE")))
  expect_equal(sizes$class, c("stock", "quality", "preferred", "memorable", "trophy"))
  expect_equal(sizes$count, c(1519, 742, 254, 26, 0))
  expect_equal(round(sizes$psd[1:3], 3), c(100, 48.848, 16.722))
  expect_equal(unique(sizes$interval), "binomial")
  wilson <- stats::prop.test(742, 1519, correct = FALSE)$conf.int
  expect_equal(c(sizes$psd_low[2], sizes$psd_high[2]), 100 * as.vector(wilson))
})

test_that("counts, groups and length groups agree with a plain count", {
  set.seed(1)
  fish <- data.frame(
    species = sample(c("Bluegill", "LMB"), 300, TRUE), year = sample(2020:2021, 300, TRUE),
    length = sample(5:40, 300, TRUE) * 10, count = sample(0:3, 300, TRUE)
  )
  sizes <- size_structure(fish, by = "year")
  expect_equal(nrow(sizes), 20)
  for (row in seq_len(nrow(sizes))) {
    own <- fish[fish$species == sizes$species[row] & fish$year == sizes$year[row], ]
    expect_equal(sizes$count[row], sum(own$count[own$length >= sizes$length[row]]))
  }
  expect_equal(size_structure(fish[rep(1:300, fish$count), 1:3], by = "year"), sizes)
  grouped <- data.frame(length = c(250, 375), length_group = 25, count = 10)
  expect_equal(size_structure(grouped, "walleye")$count[1:2], c(20, 8))
})

test_that("intervals over samples rest on a ratio's variance, and hold the truth", {
  skip_on_cran()
  set.seed(2)
  fish <- clustered_nets(200, c(10, 40))
  psd <- size_structure(fish)[2, ]
  expect_equal(list(psd$interval, psd$samples), list("samples", 200))
  stock <- tabulate(fish$net)
  quality <- tapply(fish$length > 380, fish$net, sum)
  error <- stats::sd(quality - psd$psd / 100 * stock) / sqrt(200) / mean(stock)
  expect_equal(psd$psd_high - psd$psd_low, 200 * stats::qt(0.975, 199) * error, tolerance = 0.01)
  held <- replicate(200, with(size_structure(clustered_nets())[2, ], psd_low < 40 & psd_high > 40))
  expect_gte(mean(held), 0.88)
})

test_that("samples are found or named, and told apart by year", {
  set.seed(3)
  fish <- cbind(clustered_nets(4), year = 2020:2021)
  expect_equal(size_structure(fish)$samples[1], 8)
  names(fish)[2] <- "UID"
  expect_equal(size_structure(fish)$interval[1], "binomial")
  expect_equal(size_structure(fish, sample = "UID", by = "year")$samples[1], 4)
  expect_equal(size_structure(fish[1:25, 1:3], sample = "UID")$interval[1], "binomial")
  # No fish is a trophy, which is not certainty that there are none.
  expect_gt(size_structure(fish, sample = "UID")$psd_high[5], 1)
})

test_that("any species takes the user's classes", {
  fish <- data.frame(species = rep(c("roach", "BLC", "WAE"), each = 3), length = c(120, 260, 390))
  expect_message(known <- size_structure(fish), "roach.*BLC")
  expect_equal(unique(known$species), "WAE")
  all <- size_structure(fish, list(Roach = c(small = 100, big = 300), BLC = "black crappie"))
  expect_equal(all$psd[all$class %in% c("big", "quality")], c(100 / 3, 100, 50))
  expect_error(size_structure(fish[1:3, ]), "roach.*`sizes`")
  expect_error(size_structure(fish["length"]), "which species")
  expect_error(size_structure(fish, list(rach = "walleye")), "Did you mean")
  expect_warning(size_structure(fish, "walleye"), "all are judged by the same")
  expect_warning(size_structure(fish[1:3, ], c(stock = 4, quality = 7)), "inches")
  expect_error(size_structure(fish, by = "length"), "`by`")
  none <- size_structure(data.frame(length = 90), "walleye")
  expect_identical(c(none$count[1], none$psd[2], none$psd_low[1]), c(0, NA, NA))
})

test_that("a fork length is not judged by a total-length standard", {
  fish <- data.frame(species = "WAE", length = c(300, 400, 500), weight = c(250, 600, 1200))
  fish$length_type <- c("total", "total", "fork")
  expect_warning(sizes <- size_structure(fish), "1 row.*fork")
  expect_equal(sizes$count[1], 2)
  expect_warning(expect_equal(is.na(relative_weight(fish)$wr), c(FALSE, FALSE, TRUE)), "fork")
  fish$length_type <- "fork"
  expect_error(size_structure(fish), "fork")
  expect_error(relative_weight(fish), "fork")
  expect_equal(size_structure(fish, c(stock = 240, quality = 360))$count, c(3, 2))
  expect_equal(summary(relative_weight(fish, c(-5.4, 3.18)))$class, "all")
})
