# Simulated fish of each age, spread evenly over 40 mm about its mean length.
cohorts <- function(n, mean, ...) {
  data.frame(
    species = "white crappie", age = rep(seq_along(n), n), ...,
    length = unlist(Map(function(n, mean) round(mean + seq(-20, 19, length.out = n)), n, mean))
  )
}

topic <- function(survey, name) tidy(survey_report(survey), name)

test_that("fish that were only counted take the lengths of their sample, or gear and date", {
  withr::local_seed(1)
  fish <- data.frame(
    net = sample(6, 200, TRUE), species = sample(c("Burbot", "Warmouth"), 200, TRUE),
    length = round(stats::runif(200, 60, 500)), count = sample(3, 200, TRUE)
  )
  fish$date <- as.Date("2020-05-01") + c(0, 0, 0, 1, 1, 2)[fish$net]
  fish$length[fish$net %in% c(3, 6) | stats::runif(200) < 0.2] <- NA
  long <- vapply(seq_len(200), function(i) {
    like <- fish$species == fish$species[i] & !is.na(fish$length)
    from <- if (like[i]) i else which(like & fish$net == fish$net[i])
    if (length(from) == 0) from <- which(like & fish$date == fish$date[i])
    long <- sum(fish$count[from] * (fish$length[from] >= 200))
    fish$count[i] * long / max(sum(fish$count[from]), 1)
  }, 0)
  classes <- list(Warmouth = c(stock = 200))
  expect_message(sizes <- size_structure(fish[fish$net < 6, ], classes), "took")
  expect_equal(sizes$count[sizes$class == "stock"], as.vector(rowsum(long, fish$species)))
  rates <- hush(cpue(fish, lengths = c(200, Inf), complete = TRUE))
  expect_equal(rates$cpue, as.vector(rowsum(long, fish$species)) / 6)
})

test_that("counted fish move the report's PSD and stock rate, and add no precision", {
  fish <- data.frame(
    sample = c(rep(1, 21), rep(2, 20), 3), species = "bluegill",
    length = c(rep(100, 20), NA, rep(160, 20), NA), count = c(rep(1, 20), 180, rep(1, 20), 0)
  )
  report <- survey_report(fish)
  expect_equal(c(tidy(report, "catch_rate")$stock_cpue, tidy(report)$psd), c(220 / 3, 100 / 11))
  expect_match(tidy(report, "cautions")$problem, "180 fish", all = FALSE)
  fish$sample <- 1
  expect_equal(
    hush(size_structure(fish))$psd_low, hush(size_structure(fish[-21, ]))$psd_low
  )
})

test_that("fish below the key are of unknown age", {
  fish <- cohorts(c(160, 80, 40, 20, 10), 4:8 * 40)
  fish <- rbind(fish, data.frame(species = "white crappie", age = NA, length = rep(70:99, 20)))
  expect_warning(key <- age_length_key(age ~ length, fish), "600 fish shorter")
  expect_equal(tidy(key)$count, c(160, 80, 40, 20, 10))
  expect_equal(topic(fish, "mortality")$z, log(2))
})

test_that("each year has its own key", {
  fish <- rbind(
    cohorts(c(160, 80, 40, 20), 4:7 * 40, year = 2021),
    cohorts(c(3200, 1600, 800, 400, 200), 3:7 * 40, year = 2022)
  )
  right <- tabulate(fish$age)
  fish$age[fish$year == 2022 & seq_len(nrow(fish)) %% 20 != 0] <- NA
  expect_equal(topic(fish, "length_at_age")$count, right)
  expect_warning(age_length_key(age ~ length, fish), "by = \"year\"")
})

test_that("a table of ages gives what the same ages in the catch give, and adds no fish", {
  skip_on_cran()
  withr::local_seed(2)
  age <- sample(8, 900, TRUE, 0.6^(1:8))
  fish <- data.frame(species = "Burbot", year = 2020:2021, age)
  fish$length <- round(800 * (1 - exp(-0.25 * age)) * stats::rlnorm(900, 0, 0.08))
  fish$age[stats::ave(age, fish$year, fish$length %/% 25, FUN = seq_along) > 6] <- NA
  apart <- hush(read_survey(fish[-3], ages = stats::na.omit(fish)))
  key <- function(data) hush(age_length_key(age ~ length, data, 25, by = "year"))
  expect_equal(tidy(key(apart)), tidy(key(fish)))
  expect_equal(tidy(key(apart), "lengths"), tidy(key(fish), "lengths"))
  growth <- function(data) hush(fit_growth(length ~ age, data, stratified = 25))
  expect_equal(tidy(growth(apart)), tidy(growth(fish)))
  expect_equal(coef(hush(update(growth(apart), stratified = 25))), coef(growth(fish)))
  reports <- lapply(list(apart, fish), survey_report)
  for (name in c("overview", "growth", "length_at_age", "mortality_trend", "year_classes")) {
    expect_equal(tidy(reports[[1]], name), tidy(reports[[2]], name), tolerance = 1e-6, label = name)
  }
  early <- hush(read_survey(fish[-3], ages = stats::na.omit(fish[fish$year == 2020, ])))
  late <- capture_warnings(hush(age_length_key(age ~ length, early[early$year == 2021, ], 25)))
  expect_match(late, "2020 stand in", all = FALSE)
})

test_that("lengths in inches are classed by the published inches, and those in mm by mm", {
  inches <- rep(c(7, 9, 11, 13), c(20, 30, 30, 20))
  bass <- survey_of(c("Net,Species,Length (in)", paste0(1:2, ",Smallmouth bass,", inches)))
  expect_equal(size_structure(bass)[1:2, ]$length, c(7, 11) * 25.4)
  expect_equal(c(topic(bass, "overview")$psd, topic(bass, "catch_rate")$stock_cpue), c(50, 50))
  mixed <- survey_of(c("Species,Length,Length unit", "SMB,11,in", "SMB,279,mm", "SMB,200,mm"))
  expect_equal(size_structure(mixed)$count[1:2], c(3, 1))
})

test_that("each water has its main gear, and a gear that never caught a species has no rate", {
  fish <- data.frame(
    lake = rep(c("A", "B"), c(200, 60)), gear = rep(c("fyke", "shocker"), c(200, 60)), net = 1,
    species = "bluegill", length = c(100, 160)
  )
  fish[261, ] <- list("A", "gill", 1, "burbot", 500)
  report <- survey_report(fish, species = "bluegill")
  expect_equal(tidy(report)$psd, c(50, 50))
  expect_equal(tidy(report, "catch_rate")$gear, c("fyke", "shocker"))
})
