skip_if_not_installed("jsonlite")

test_that("Oklahoma's export, through a profile, has its known results", {
  read <- function(profile) {
    expect_no_warning(hush(read_survey(
      shared_file("data", "oklahoma_catch.csv"),
      ages = shared_file("data", "oklahoma_ages.csv"), profile = profile
    )))
  }
  fish <- read(write_profile(read(test_path("fixtures", "profile-1.json")), tempfile()))
  expect_equal(sum(fish$count), 2743)
  rates <- expect_no_warning(hush(cpue(fish, per = c("Gill Net" = "24 hours"))))
  crappie <- subset(rates, species == "White crappie" & year == 2022 & gear_code == 31)
  expect_equal(
    list(crappie$count, crappie$samples, round(crappie$cpue, 3), crappie$unit),
    list(819, 19, 43.105, "net-night")
  )
  saugeye <- subset(rates, species == "Saugeye" & year == 2022 & gear_code == 23)
  expect_digits(saugeye$cpue, "4.1215")
  bass <- hush(cpue(fish, "year", combine_gears = TRUE))
  bass <- subset(bass, species == "Largemouth bass" & year == 2021)
  expect_equal(c(bass$count, bass$samples, round(bass$cpue, 3)), c(152, 53, 17.208))
  trapped <- subset(fish, species == "White crappie" & year == 2022 & gear_code == 31)
  expect_digits(size_structure(trapped)$psd[2], "68.238")
  expect_warning(key <- hush(age_length_key(age ~ length, trapped)), "12 fish shorter")
  expect_equal(round(tidy(key)$count[1:5], 1), c(1, 119.4, 153, 469.2, 48))
})

test_that("a date that was found in three columns is read the same by its profile", {
  lines <- c("Net,Day,Month,Year,TL (mm)", "1,2,5,2020,300", "1,3,5,2020,310")
  again <- survey_of(lines, profile = write_profile(survey_of(lines), tempfile()))
  expect_equal(again$date, as.Date(c("2020-05-02", "2020-05-03")))
})

test_that("a profile holds what was answered and found, and arguments overrule it", {
  header <- "Fiske,Dag,Kod,Langd,Antal,Tid,K\u00f6n"
  first <- survey_of(
    c(header, "1,25/04/2020,7,40,2,30,F", "2,25/04/2020,98,,0,30,"),
    columns = list(sample = 1, species = "Kod", length = "Langd", effort = "Tid", sex = 7),
    units = c(length = "cm", effort = "min"),
    species_names = c("7" = "g\u00e4dda", "98" = "no fish")
  )
  profile <- write_profile(first, tempfile())
  later <- c(header, "1,03/04/2021,7,50,3,20,M")
  fish <- expect_no_warning(survey_of(later, profile = profile))
  expect_equal(
    as.list(tidy(fish))[c("length", "species", "date", "sex")],
    list(length = 500, species = "G\u00e4dda", date = as.Date("2021-04-03"), sex = "M")
  )
  expect_equal(hush(cpue(fish, complete = TRUE))$cpue, 9)
  expect_equal(readLines(write_profile(fish, tempfile())), readLines(profile))
  expect_equal(survey_of(later, profile = profile, units = c(length = "in"))$length, 1270)
  expect_error(survey_of(sub("Tid", "Time", later), profile = profile), "`profile`.*Tid")
  slip <- c(later, "1,03/04/2021,7,51,1,20,M", "1,03/04/2021,7,5100,1,20,M")
  expect_warning(survey_of(slip, profile = profile), "5100")
})

test_that("a profile is only data, and a wrong one is named", {
  skip_on_cran()
  read <- function(json) survey_of(c("TL,Net", "300,1"), profile = file_of(json))
  expect_error(read("stop('ran')"), "could not be read")
  expect_error(read("{\"columns\": {\"length\": \"{stop('ran')}\"}}"), "names.*stop")
  expect_error(read("[1]"), "not a profile")
  expect_error(read("{\"colums\": {\"length\": \"TL\"}}"), "columns")
  expect_error(read("{\"units\": {\"length\": \"ell\"}}"), "wrong entry")
  expect_error(read("{\"riverpop_profile\": 2}"), "newer")
  expect_error(read("{\"samples\": \"Nets\"}"), "Excel")
  expect_equal(read("\ufeff{\"units\": {\"effort\": {\"Fyke\": \"nights\"}}}")$length, 300)
  doubted <- quiet(read_survey(case_file("group_count.csv")))
  expect_warning(write_profile(doubted, tempfile()), "question open")
})
