two_lakes <- function() {
  withr::local_seed(1)
  simulated_survey(2400, c(WAE = 650, roach = 300), 2021:2023, c("Long", "Round"))
}

test_that("the report's figures are those of the functions behind it", {
  fish <- nebraska_fish()
  report <- expect_no_condition(survey_report(fish))
  walleye <- function(what) subset(tidy(report, what), species == "WAE")
  expect_equal(walleye("size_structure")$count, c(1519, 742, 254, 26, 0))
  expect_equal(round(c(walleye("overview")$psd, walleye("overview")$wr), 3), c(48.848, 89.872))
  own <- fish[fish$species == "WAE", ]
  growth <- quiet(fit_growth(length ~ age, own, stratified = 25))
  expect_equal(coef(report$fits$WAE$growth), coef(growth))
  ages <- tidy(hush(age_length_key(age ~ length, own, 25, by = "year")), "lengths")
  means <- tapply(ages$count * ages$mean_length, ages$age, sum) / tapply(ages$count, ages$age, sum)
  expect_equal(walleye("length_at_age")$mean_length, as.vector(means))
  expect_equal(walleye("mortality")$z, coef(quiet(fit_catch_curve(count ~ age, ages)))[["z"]])
  expect_equal(tidy(report, "left_out")$topic, c("catch_rate", "catch_rate"))
  expect_error(tidy(report, "catch_rate"), "left out.*samples")
  expect_match(tidy(report, "cautions")$problem, "596 mm", all = FALSE)
})

test_that("waters and years are kept apart, and every plot draws", {
  skip_on_cran()
  fish <- two_lakes()
  report <- survey_report(fish, sizes = list(roach = c(stock = 100, quality = 180)))
  expect_setequal(report$sections$topic, names(report_topics))
  expect_equal(nrow(tidy(report)), 4)
  expect_within(tidy(report, "mortality")$z, -log(0.6), 0.2)
  expect_equal(
    tidy(report, "left_out")[c("species", "topic")], tibble(species = "roach", topic = "condition")
  )
  rates <- subset(tidy(report, "catch_rate"), species == "WAE" & lake == "Long" & year == 2022)
  own <- subset(fish, species == "WAE" & lake == "Long" & year == 2022)
  expect_equal(c(rates$cpue, rates$stock_cpue), c(nrow(own), sum(own$length >= 250)) / (12 * 24))
  for (topic in with(report$sections, topic[plot & species == "WAE"])) {
    draws_cleanly(autoplot(report, topic, "wae", "imperial"))
  }
  expect_error(autoplot(report, "condition", "roach"), "left out")
  expect_equal(nrow(tidy(survey_report(fish, water = NA, species = "roach"))), 1)
})

test_that("imperial units change what is shown, and not the tables", {
  fish <- subset(two_lakes(), species == "WAE" & lake == "Long" & year == 2021)
  metric <- survey_report(fish)
  imperial <- survey_report(fish, units = "imperial")
  expect_equal(tidy(imperial, "growth"), tidy(metric, "growth"))
  shown <- function(topic) imperial$sections$table[[match(topic, imperial$sections$topic)]]
  expect_within(
    as.double(shown("length_at_age")[["Mean length (inches)"]]),
    tidy(metric, "length_at_age")$mean_length / 25.4, 0.05
  )
  line <- stats::lm(log10(weight / 453.59237) ~ log10(length / 25.4), fish)
  expect_within(as.double(shown("weight")$Intercept), coef(line)[[1]], 5e-4)
  expect_no_match(unlist(imperial$sections$text), "\\bmm\\b")
  expect_null(getOption("riverpop.units"))
})

test_that("a species that cannot be fitted never stops the rest", {
  skip_on_cran()
  good <- subset(two_lakes(), species == "WAE" & lake == "Long")
  odd <- function(name, ...) transform(good[1:200, ], species = name, ...)
  fish <- rbind(
    good, odd("straight", length = 50 * rep(1:8, 25), age = rep(1:8, 25)),
    odd("same", length = 100, weight = 10, age = 2), odd("unmeasured", length = NA),
    odd("sauger", weight = weight / 1000), odd(NA), odd("one")[1, ]
  )
  report <- expect_no_condition(survey_report(fish))
  expect_equal(nrow(tidy(report)), 7)
  alone <- survey_report(good)
  expect_equal(subset(tidy(report, "growth"), species %in% "WAE"), tidy(alone, "growth"))
  left <- tidy(report, "left_out")
  reason <- function(name, topic) left$problem[left$species %in% name & left$topic == topic]
  expect_match(reason("straight", "growth"), "does not level off")
  expect_match(reason("same", "growth"), "three ages")
  expect_match(reason("sauger", "condition"), "unit")
  expect_no_match(left$problem, "`")
  expect_output(print(report), "Left out")
})

test_that("a year with no ages borrows a key, and a water with few is named", {
  fish <- subset(two_lakes(), species == "WAE")
  fish$age[fish$year == 2023] <- NA
  fish$age[fish$lake == "Round"][-(1:40)] <- NA
  report <- survey_report(fish)
  aged <- subset(tidy(report, "length_at_age"), lake == "Long")
  expect_equal(sum(aged$count), sum(fish$lake == "Long"))
  expect_match(tidy(report, "cautions")$problem, "Long, 2023.*borrowed", all = FALSE)
  expect_equal(tidy(report, "mortality_trend")$year, 2021:2022)
  expect_equal(tidy(report, "mortality")$lake, "Long")
  expect_match(tidy(report, "cautions")$problem, "fewer than 20 aged fish: Round", all = FALSE)
})

test_that("a table of only ages, lengths or counts gets what it supports", {
  skip_on_cran()
  topics <- function(...) survey_report(data.frame(...))$sections$topic
  expect_equal(topics(age = 1:5, count = c(80, 40, 22, 9, 5)), "mortality")
  expect_equal(topics(length = 101:130), "length_frequency")
  expect_equal(topics(net = 1:3, count = 0:2), "catch_rate")
  expect_equal(topics(length = 100), character())
  expect_error(survey_report(data.frame(size = 1)), "`survey`")
})

test_that("the reader's doubts and the user's catch rates are reported", {
  fish <- quiet(read_survey(file_of(c("Length,Date", "300,1/2/2020", "310,3/4/2020"))))
  report <- survey_report(fish)
  expect_match(tidy(report, "doubts")$doubt, "day or the month")
  expect_equal(report$columns$Unit[1], "mm (assumed)")
  shad <- hush(read_ltrm(example_file("simulated_ltrm.csv"), "GZSD"))
  rates <- quiet(cpue(shad, "gear", per = "sample"))
  report <- survey_report(shad, catch_rates = rates)
  expect_equal(tidy(report, "catch_rate")$cpue, rates$cpue)
  for (problem in unique(read_problems(shad)$problem)) {
    expect_match(tidy(report, "doubts")$doubt, problem, fixed = TRUE, all = FALSE)
  }
})
