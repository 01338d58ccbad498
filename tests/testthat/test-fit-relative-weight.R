test_that("the Nebraska walleye have the reference relative weight", {
  survey <- nebraska_fish("WAE")
  fish <- relative_weight(survey)
  expect_equal(sum(!is.na(fish$wr)), 760)
  expect_equal(round(mean(fish$wr, na.rm = TRUE), 3), 89.872)
  expect_equal(read_problems(fish), read_problems(survey))
  means <- summary(fish)
  expect_equal(sum(means$count), 760)
  quality <- stats::t.test(fish$wr[fish$length >= 380 & fish$length < 510])
  expect_equal(
    unlist(means[means$class == "quality", c("wr", "wr_low", "wr_high")]),
    c(quality$estimate, quality$conf.int), ignore_attr = TRUE
  )
})

test_that("relative weights and size structure agree with FSA's", {
  skip_if_not_installed("FSA", "0.10.1")
  skip_if_not_installed("FSAdata")
  fish <- subset(FSAdata::InchLake2, species %in% c("Bluegill", "Largemouth Bass"))
  fish <- transform(fish, length = 25.4 * length, species = as.character(species))
  theirs <- suppressMessages(FSA::wrAdd(weight ~ length + species, fish))
  expect_equal(quiet(relative_weight(fish))$wr, theirs)
  bass <- fish[fish$species == "Largemouth Bass", ]
  theirs <- suppressWarnings(FSA::psdCalc(~length, bass, "Largemouth Bass", digits = 8))
  expect_equal(size_structure(bass)$psd[2], theirs["PSD-Q", "Estimate"])
})

test_that("linear and quadratic standards agree with FSA's, within their lengths", {
  skip_if_not_installed("FSA", "0.10.1")
  fish <- expand.grid(
    length = c(120, 240, 500, 809, 820), species = c("River Carpsucker", "Blue Sucker"),
    stringsAsFactors = FALSE
  )
  fish$weight <- 1e-5 * fish$length^3
  expect_equal(relative_weight(fish)$wr, FSA::wrAdd(weight ~ length + species, fish))
})

test_that("the user's equation may be quadratic, and a species may lack classes", {
  fish <- data.frame(length = c(200, 500), weight = c(60, 1100))
  named <- relative_weight(fish, "blue sucker")
  own <- c(intercept = -2.98, slope = 0.977, quadratic = 0.461, min_length = 240)
  expect_equal(relative_weight(fish, own)$wr, named$wr)
  expect_equal(summary(named)$class, "all")
  expect_equal(is.na(relative_weight(fish, c(-5, 3, 240))$wr), c(TRUE, FALSE))
})

test_that("a standard for another kind of length judges only that kind", {
  fish <- data.frame(species = c("SNSG", "PDFH", "WLYE"), length = 700, weight = c(1.5, 6, 4) * 1e3)
  expect_error(relative_weight(fish[1, ]), "total lengths.*for fork length")
  expect_error(size_structure(fish[2, ]), "total lengths.*for body length")
  fish$length_type <- c("fork", "fork", NA)
  expect_warning(judged <- relative_weight(fish), "fork lengths.*for body length")
  expect_equal(is.na(judged$wr), c(FALSE, TRUE, FALSE))
  fish$length_type[2] <- "body"
  expect_equal(summary(relative_weight(fish))$class, c("all", "quality", "memorable"))
  own <- relative_weight(data.frame(species = "PDFH", length = 700, weight = 3000), c(-5, 3))
  expect_equal(summary(own)$class, "all")
  expect_warning(expect_equal(summary(own, "paddlefish")$class, "all"), "for body length")
})

test_that("a standard can be a name, an equation, a curve or a function", {
  fish <- data.frame(length = c(100, 200, 400, NA), weight = c(8, 80, 0, 50))
  expected <- 100 * fish$weight / (10^-5.453 * fish$length^3.18) * c(1, 1, NA, NA)
  forms <- list(
    c(-5.453, 3.18), c(slope = 3.18, intercept = -5.453), power_curve(10^-5.453, 3.18),
    function(length) 10^-5.453 * length^3.18
  )
  for (standard in forms) expect_equal(relative_weight(fish, standard)$wr, expected)
  named <- relative_weight(fish, "walleye")
  expect_equal(named$wr, replace(expected, 1, NA))
  expect_equal(summary(named)$class, "substock")
  expect_equal(summary(named, c(legal = 180))$class, "legal")
  ranged <- c(intercept = -5.453, slope = 3.18, max_length = 150)
  expect_equal(relative_weight(fish, ranged)$wr, replace(expected, 2, NA))
  expect_error(relative_weight(fish, c(a = 1, b = 3)), "`standard`.*intercept")
  expect_error(relative_weight(fish, "grass carp"), "no published standard weight")
  expect_error(relative_weight(fish, "rainbow trout"), "lake.*stream")
  expect_error(relative_weight(fish, function(length) 1), "each length")
})

test_that("slips and wrong units draw a warning", {
  fish <- data.frame(species = "WAE", length = 400, weight = c(600, 650, 6200))
  expect_warning(relative_weight(fish), "row 3")
  expect_warning(relative_weight(transform(fish, weight = weight / 1000)), "weights in g")
  expect_warning(relative_weight(transform(fish, length = 40)), "in mm")
})

test_that("a length group is judged at its middle, and a row as its count", {
  fish <- data.frame(
    species = "WAE", length = c(400, 405, 420), length_group = c(10, NA, 1), weight = 650,
    count = c(1, 2, 4)
  )
  judged <- relative_weight(fish)
  expect_equal(judged$wr[1], judged$wr[2])
  expect_equal(summary(judged), summary(relative_weight(fish[rep(1:3, fish$count), 1:4])))
})

test_that("a mean over equal samples has the t interval of the samples' means", {
  set.seed(1)
  fish <- data.frame(species = "WAE", net = rep(1:8, each = 10), length = 400)
  fish$weight <- 600 + stats::rnorm(8, 0, 40)[fish$net] + stats::rnorm(80, 0, 20)
  fish <- relative_weight(fish)
  means <- summary(fish, level = 0.9)
  nets <- stats::t.test(tapply(fish$wr, fish$net, mean), conf.level = 0.9)
  expect_equal(c(means$wr_low, means$wr_high), as.vector(nets$conf.int))
  expect_equal(means$interval, "samples")
  expect_identical(summary(fish[1, ])$wr_low, NA_real_)
})
