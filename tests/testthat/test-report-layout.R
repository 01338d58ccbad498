# Simulated nets of burbot, whose stock and quality lengths are 200 and 380 mm, or 8 and 15 inches.
nets <- function(catch, year = 2024, lake = "Long", gear = "Fyke", length = c(250, 400),
                 hours = 2) {
  net <- rep(seq_along(catch), pmax(catch, 1))
  data.frame(
    species = "burbot", lake, year, gear, net, hours, count = pmin(catch, 1)[net],
    length = ifelse(catch[net] > 0, rep_len(length, length(net)), NA)
  )
}
usual <- c(8, 12, 10, 14, 6, 10)

test_that("a year has its own tables, and later years are left out", {
  fish <- rbind(nets(usual, 2022), nets(usual, 2023, length = c(250, 400, 520, 400)), nets(usual))
  report <- survey_report(fish, year = 2023)
  expect_equal(unlist(tidy(report)[c("count", "psd")]), c(count = 60, psd = 75))
  expect_equal(tidy(report, "size_trend")$year, rep(2022:2023, each = 5))
  expect_equal(tidy(report, "effort")[c("year", "samples", "effort", "count")], tibble(
    year = c(2022, 2023), samples = 6, effort = 12, count = 60
  ))
  by_size <- tidy(report, "catch_by_size")
  expect_equal(by_size$class, c("below stock", "stock", "quality"))
  expect_equal(by_size$cpue, c(0, 15, 45) / 12)
  expect_equal(tidy(survey_report(fish))$count, 180)
  expect_error(survey_report(fish, year = 2020), "`year`.*2022")
  expect_error(survey_report(fish, gear = "seine"), "`gear`.*Fyke")
  expect_error(survey_report(fish, water = "Lonk"), "`water`.*Long")
})

test_that("a change is named only where its intervals part, in one gear and unit", {
  skip_on_cran()
  changes <- function(...) found_text(report_page(rbind(...)), "//main/ul/li")
  expect_length(changes(nets(usual, 2020), nets(usual + 2)), 0)
  expect_length(changes(nets(usual, 2020, gear = "Gill"), nets(5 * usual)), 0)
  expect_equal(
    changes(nets(usual, 2020), nets(3 * usual, length = 250)),
    "Burbot: the catch rate rose from 5.00 in 2020 to 15.0 per hour; PSD fell from 50 in 2020 to 0."
  )
  gone <- transform(nets(usual), species = "roach")
  expect_match(changes(nets(usual, 2020), gone), "Burbot: .*rate fell .* to 0 ", all = FALSE)
  units <- list(effort = data.frame(year = c(2020, 2024), unit = c("hours", "nights")))
  fish <- hush(read_survey(
    rbind(nets(usual, 2020, hours = 24), nets(usual, hours = 1)),
    columns = c(effort = "hours"), units = units
  ))
  rows <- page_rows(report_page(fish), "main species")
  expect_equal(rows[2], "Burbot, per net-night")
  expect_match(rows[3:4], "|60|10.0 (", fixed = TRUE)
})

test_that("a rate's interval holds the truth, even for patchy or few fish", {
  set.seed(1)
  for (mean in c(0.3, 3, 30)) {
    fish <- data.frame(year = rep(1:400, each = 12), net = 1:12, species = "burbot")
    fish$count <- stats::rnbinom(4800, size = 1.5, mu = mean)
    ends <- rate_ends(hush(cpue(rbind(fish, transform(fish, species = "roach", count = 1)))))
    expect_gt(mean((ends$low <= mean & mean <= ends$high)[1:400]), 0.9)
  }
})

test_that("a water has a percentile among five or more others on its gear", {
  skip_on_cran()
  others <- Map(nets, lapply(c(1, 2, 4, 5, 6), `*`, usual), 2019:2023, LETTERS[1:5])
  fish <- do.call(rbind, c(others, list(nets(3 * usual), nets(usual, lake = "F", gear = "Gill"))))
  page <- report_page(transform(fish, lake_name = paste(lake, "Lake")), water = "long")
  expect_equal(found_text(page, "//header/p"), "Long Lake, 2024")
  expect_equal(page_rows(page, "main species")[4], "Percentile||40 (5 waters)|50 (5 waters)")
  page <- report_page(fish[fish$lake != "A", ], water = c("Long", "B"), gear = "fyke")
  expect_equal(found_text(page, "//main/h1")[2:3], c("B, 2020", "Long, 2024"))
  expect_no_match(found_text(page, "//td"), "Percentile")
})

test_that("species with few fish share a table, and imperial units hold in cautions too", {
  skip_on_cran()
  set.seed(1)
  fish <- simulated_survey(400, c(burbot = 700), 2023:2024)
  fish$age[fish$year == 2024] <- NA
  fish$weight[match(2024, fish$year)] <- 90000
  few <- transform(fish[fish$year == 2024, ][2:4, ], species = c("roach", "roach", "ruffe"))
  page <- report_page(rbind(fish, few), units = "imperial")
  expect_equal(sub("[|].*", "", page_rows(page, "few were caught")), c("Species", "Roach", "Ruffe"))
  expect_false("Roach" %in% found_text(page, "//h1"))
  text <- found_text(page, "//p|//figcaption|//th")
  expect_no_match(text, "\\b(mm|g)\\b")
  expect_match(text, "Caution.*198 lb", all = FALSE)
  expect_match(text, "8 inches (stock), 15 inches (quality)", fixed = TRUE, all = FALSE)
  expect_length(grep("In 2024, no fish were aged. .*rests on the fish aged in 2023", text), 3)
})

test_that("age frequency and weight at age follow the key", {
  fish <- data.frame(
    length = rep(c(105, 205), c(40, 20)), weight = rep(c(10, 20, 100, 80), c(5, 35, 5, 15)),
    age = c(rep(1:2, each = 5), rep(NA, 30), rep(2:3, each = 5), rep(NA, 10))
  )
  ages <- tidy(survey_report(fish), "length_at_age")
  expect_equal(ages$share, c(20, 30, 10) / 60)
  expect_equal(ages$mean_weight, c(10, (20 * 20 + 10 * 100) / 30, 80))
  fish$weight <- ifelse(is.na(fish$age), 1e-5 * fish$length^3, NA)
  expect_close(tidy(survey_report(fish), "length_at_age")$mean_weight[3], 1e-5 * 205^3)
})

test_that("no plot has an empty panel, or a negative catch", {
  young <- rbind(nets(usual, 2023), nets(usual), nets(usual, gear = "Seine", length = 90))
  panels <- function(plot) ggplot2::ggplot_build(plot)$layout$panel_params
  expect_length(panels(autoplot(survey_report(young), "catch_rate")), 1)
  rates <- hush(cpue(young, lengths = c(200, Inf), complete = TRUE))
  expect_equal(min(panels(autoplot(rates))[[2]]$y$get_breaks(), na.rm = TRUE), 0)
  fish <- rbind(nets(usual, 2023), nets(usual), nets(usual, lake = "Round"))
  built <- ggplot2::ggplot_build(autoplot(survey_report(fish), "length_frequency"))
  expect_equal(nrow(built$layout$layout), 3)
})
