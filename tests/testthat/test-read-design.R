case <- function(name, ...) hush(read_survey(case_file(paste0(name, ".csv")), ...))
rate <- function(survey, ...) hush(cpue(survey, complete = TRUE, ...))

# Sixty simulated fish in four samples, of which the last is empty.
sampled <- function(..., arguments = list()) {
  table <- data.frame(
    Sample = rep(1:4, c(10, 20, 30, 1)), Species = "Burbot", TL_mm = c(300 + 1:60, NA),
    Count = c(rep(1, 60), 0), ..., check.names = FALSE
  )
  hush(do.call(read_survey, c(list(table), arguments)))
}

test_that("a net on another date is another sample, however the date is written", {
  for (name in c("month_day_year", "set_date")) expect_equal(rate(case(name))$cpue, 5)
  expect_true(all(c("set_date", "date") %in% names(case("set_date"))))
  lines <- c("T,M,J,TL", "3,4,2020,200", "25,4,2020,210")
  parts <- survey_of(lines, columns = list(date = c("T", "M", "J")))
  expect_equal(parts$date, as.Date(c("2020-04-03", "2020-04-25")))
  named <- survey_of(c("Day,Month,Year,TL", "3,Apr,2020,200", "4,5,2020,210"))
  expect_equal(named$date, as.Date(c("2020-04-03", "2020-05-04")))
})

test_that("effort keeps its own unit, from its header, a column or the user", {
  skip_on_cran()
  is_rate <- function(survey, cpue, unit, ...) {
    expect_equal(c(rate(survey, ...))[c("cpue", "unit")], list(cpue = cpue, unit = unit))
  }
  miles <- sampled(Effort = 0.5, Effort_Unit = "miles")
  is_rate(miles, 30, "mile")
  is_rate(miles, 30 / 16.09344, "100 m", per = "100 m")
  is_rate(miles, 30, "mile", per = "hour")
  is_rate(sampled(`Effort (ha)` = 0.25), 60, "hectare")
  is_rate(sampled(`Net nights` = 1), 15, "net-night")
  is_rate(sampled(`Net nights` = 1), 0.625, "hour", per = "hour")
  is_rate(sampled(arguments = list(units = c(effort = "nights"))), 15, "net-night")
  is_rate(sampled(Effort = 3, arguments = list(units = c(effort = "nets"))), 5, "sample")
  is_rate(sampled(Effort = "0:15"), 60, "hour")
  reach <- list(columns = c(effort = "Length"), units = c(effort = "m"))
  is_rate(sampled(Length = 150, arguments = reach), 0.1, "metre")
  is_rate(case("one_odd_effort"), 40, "hour")
  expect_error(sampled(arguments = list(units = c(effort = "hours"))), "no column of effort")
  expect_error(sampled(Effort = 1, arguments = list(units = c(effort = "rods"))), "`units`")
})

test_that("effort can differ by gear and year, and efforts that do not add up stay apart", {
  nets <- data.frame(
    Net = 1:8, Year = rep(2020:2021, each = 4), Gear = c("Fyke net", "Fyke net", "Boat", "Boat"),
    Effort = c(22, 26, 1, 1, 1, 1, 1, 1), Run = 15, Species = "Tench", Count = 6
  )
  expect_warning(hush(read_survey(nets)), "Fyke net.*2021")
  rules <- data.frame(
    gear = c(NA, "fyke", "Boat"), year = c(NA, 2021, NA), column = c(NA, NA, "Run"),
    unit = c("hours", "net-nights", "minutes")
  )
  fish <- expect_no_warning(hush(read_survey(nets, units = list(effort = rules))))
  expect_equal(rate(fish)$cpue, c(24, 0.25, 24, 6))
  expect_equal(rate(fish, "gear")$unit, c("hour", "hour", "net-night"))
  expect_equal(rate(fish, "gear", per = c(Fyke = "net-day"))$cpue, c(24, 6))
  expect_equal(tidy(fish, "samples")$effort, c(22, 26, 15, 15, 1, 1, 15, 15))
  expect_error(read_survey(nets, units = list(effort = c(Seine = "m"))), "Seine")
  expect_warning(rate(data.frame(net = 1:5, count = 9, hours = c(1, 1, 1, 60, 1))), "one size")
})

test_that("an unclear sample or effort is asked about, and the advice settles it", {
  skip_on_cran()
  on_cure <- function(survey, pattern) {
    calls <- printed_calls(doubt_of(cpue(survey, complete = TRUE)))
    expect_no_warning(hush(eval(str2lang(grep(pattern, calls, value = TRUE)[1]))))$cpue
  }
  expect_equal(on_cure(case("effort_in_runs"), "minutes_run"), 40)
  expect_equal(on_cure(case("units_of_effort"), "hours"), 0.5)
  expect_equal(rate(on_advice(case_file("effort_in_runs.csv"), "Minutes.Run"))$cpue, 40)
  expect_warning(expect_equal(rate(case("one_blank_net"))$cpue, 29 / 3), "row 14")
  visits <- data.frame(net = rep(1:2, each = 3), tur = rep(1:2, each = 6), count = 1)
  expect_equal(on_cure(visits, "tur"), 3)
  slip <- data.frame(sample = rep(1:3, each = 2), date = Sys.Date() - (1:6 == 6), count = 1)
  expect_equal(on_cure(slip, "date"), 1.5)
  expect_warning(hush(read_survey(slip)), "several")
})

test_that("waters are kept apart, and a column that looks like waters is named", {
  table <- data.frame(
    impd = rep(c("AAA", "BBB"), each = 50), net = rep(1:2, each = 25), species = "Bluegill",
    length_mm = c(90:139, 150:199)
  )
  fish <- hush(read_survey(table, columns = c(water = "impd")))
  expect_equal(rate(fish)$samples, c(2, 2))
  expect_equal(subset(size_structure(fish), class == "quality")$psd, c(0, 100))
  expect_equal(size_structure(fish, by = character())$psd[2], 50)
  expect_equal(size_structure(fish, by = "water"), size_structure(fish))
  pooled <- hush(read_survey(table[-2]))
  expect_match(tidy(survey_report(pooled), "cautions")$problem, "impd", all = FALSE)
  expect_equal(nrow(tidy(survey_report(pooled, water = NA), "cautions")), 0)
})

test_that("names are preferred to codes, which stay usable", {
  lines <- c(
    "Net,Species Code,Species Name,Gear Code,Gear Name,TL", "1,501,Bowfin,23,Gill net,500",
    "2,109,White Bass (Sand Bass),31,Trap net,300", "3,98,No fish in sample,31,Trap net,"
  )
  expect_equal(survey_of(lines, species = "501")$species, "Bowfin")
  bass <- survey_of(lines, species = "white bass")
  expect_equal(c(bass$species_code, bass$species_name), c("109", "White Bass (Sand Bass)"))
  expect_equal(c(rate(bass))[c("gear_name", "gear_code", "cpue")], list(
    gear_name = c("Gill net", "Trap net"), gear_code = c(23, 31), cpue = c(0, 0.5)
  ))
  expect_equal(survey_of(lines, columns = c(species = "Species Code"))$species, c("501", "109"))
  own <- c("7" = "walleye", "98" = "no fish")
  expect_equal(survey_of(c("Spp,TL", "007,300", "98,"), species_names = own)$species, "Walleye")
})

test_that("nets of fish in a few length classes are not taken for tags", {
  set.seed(1)
  fish <- data.frame(net = rep(1:8, each = 28), length_in = sample(5:8, 224, TRUE))
  expect_no_warning(hush(read_survey(fish)))
})
