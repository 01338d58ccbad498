read <- function(name, ...) hush(read_survey(case_file(name), ...))

# Fish, mm and g.
totals <- function(fish) {
  colSums(fish$count * cbind(1, fish$length, fish$weight), na.rm = TRUE)
}

test_that("the cases that need no question have their known fish", {
  skip_on_cran()
  known <- list(
    ditto_marks.csv = c(6, 1050, 0), fork_mostly_total_rarely.csv = c(7, 1170, 732),
    unknown_length_and_count_headers.csv = c(100, 22301.2, 0),
    wide_years_with_prefix.csv = c(464, 0, 0), wide_with_row_total_column.csv = c(49, 0, 0),
    wide_bare_ages_unknown_first_header.csv = c(685, 0, 0),
    rows_that_are_not_fish.csv = c(3, 900, 1270), space_separated.txt = c(5, 855, 292),
    second_header_row.csv = c(5, 1500, 1945), censored_weight.csv = c(6, 3300, 4640),
    batch_count_in_weight_column.csv = c(4, 540, 77)
  )
  for (name in names(known)) {
    fish <- read(name, wide = if (startsWith(name, "wide")) "count")
    expect_equal(totals(fish), known[[name]], label = name)
  }
  fish <- read("unknown_species_and_age_headers.csv")
  expect_equal(fish$species, rep(c("PIKE", "Roach"), each = 3))
  expect_equal(fish$age, c(4, 5, 7, 3, 4, 5))
  expect_equal(read("space_separated.txt")$age, 1:5)
  expect_equal(unique(read("wide_years_with_prefix.csv", wide = "count")$year), 2004:2006)
  expect_equal(read("year_only_in_date_column.csv")$year, c(1998, 1998, 1999, 1999, 2000))
})

test_that("the cases list the rows that they drop or doubt", {
  listed <- list(
    fork_mostly_total_rarely.csv = 8, rows_that_are_not_fish.csv = c(4, 5, 7),
    censored_weight.csv = 5:6, batch_count_in_weight_column.csv = 6
  )
  for (name in names(listed)) expect_equal(read_problems(read(name))$row, listed[[name]])
})

test_that("empty nets are samples", {
  rates <- cpue(read("rows_that_are_not_fish.csv"))
  expect_equal(tidy(rates)[c("species", "samples", "cpue")], tibble::tibble(
    species = "Tench", samples = 5, cpue = 0.6
  ))
})

test_that("a plus on every age makes no plus group", {
  fish <- read("every_age_written_with_plus.csv")
  expect_false("plus_group" %in% names(fish))
  expect_digits(coef(suppressWarnings(fit_growth(length ~ age, fish)))[["linf"]], "252.0")
})

test_that("the data sheet is found behind its dictionary", {
  skip_on_cran()
  skip_if_not_installed("readxl")
  skip_if_not_installed("xml2")
  expect_equal(totals(read("dictionary_sheet_first.xlsx")), c(5, 1610, 1960))
  expect_match(words_of(read("dictionary_sheet_first.xlsx", sheet = 1)), "\"Key\".*\"Fish\"")
})

test_that("the doubtful cases ask, and read on their own advice", {
  skip_on_cran()
  groups <- on_advice(case_file("numbered_length_groups_not_ages.csv"), "across")
  expect_equal(c(sum(groups$count), sum(!is.na(groups$age))), c(49, 0))
  expect_equal(sort(unique(groups$length)), 4:8 * 50)
  expect_equal(unique(groups$length_group), 50)
  expect_equal(sum(on_advice(case_file("big_fish_in_cm_no_unit.csv"), "units")$length), 7205)
  expect_equal(on_advice(case_file("salmon_european_ages.csv"), "units")$age, c(4, 4, 5, 6, 6, 7))
})

test_that("a row with a species and a length is a fish, and one that says no fish is not", {
  skip_on_cran()
  known <- c(
    summary_beside_fish = 12, comment_ends_in_total = 12, species_none = 3, starred_no_fish = 4,
    placeholder_species = 3
  )
  for (name in names(known)) expect_equal(sum(read(paste0(name, ".csv"))$count), known[[name]])
  path <- file_of("Net,Species,TL", "1,Perch,200", "2,Perch,220", "Mean,Perch,210")
  expect_warning(expect_equal(nrow(hush(read_survey(path))), 3), "Row 4.*summary")
  expect_equal(nrow(on_advice(path, "skip_rows")), 2)
  path <- file_of("Net,Species,TL", "1,Perch,200", "1,Perch,220", "2,Inget,", "3,Perch,210")
  expect_equal(hush(cpue(on_advice(path, "no fish")))$cpue, 1)
})

test_that("what would multiply the fish is asked, and the advice gives the right number", {
  skip_on_cran()
  known <- list(
    pulse_frequency = c(total_number = 32), group_count = c(group_count = 45),
    back_calculated = c(none = 10), row_per_annulus = c(fish_id = 9)
  )
  for (name in names(known)) {
    path <- case_file(paste0(name, ".csv"))
    expect_s3_class(doubt_of(read_survey(path)), "riverpop_doubt_warning")
    expect_equal(sum(on_advice(path, names(known[[name]]))$count), known[[name]][[1]], label = name)
  }
  expect_equal(sum(read("unnamed_count_columns.csv", columns = list(count = 2:4))$count), 63)
  expect_length(unique(on_advice(case_file("swedish_catch.csv"), "FISKART")$species), 2)
  expect_warning(survey_of(c("Age,Catch", "1,2.5", "2,1.1")), "whole")
  doubts <- tidy(quiet(read_survey(case_file("impossible_values.csv"))), "doubts")$doubt
  expect_match(toString(doubts), "154162.*2066")
})

test_that("a row of sums is asked about, whatever it is called", {
  skip_on_cran()
  catch <- c("Net,Species,Count", "1,Perch,12", "1,Roach,30", "2,Perch,7")
  for (rest in list("Summa,,49", c(",,49", "3,Perch,5"))) {
    path <- file_of(catch, rest)
    expect_warning(hush(read_survey(path)), "Row 5.*summary")
    expect_equal(on_advice(path, "skip_rows")$count, c(12, 30, 7, if (length(rest) > 1) 5))
  }
  expect_equal(nrow(expect_no_warning(survey_of(c(catch, "4,,", "5,Perch,49")))), 4)
})

test_that("a last row of means is asked about, whatever it is called", {
  skip_on_cran()
  fish <- c("Species,TL,Sex", "Perch,200,F", "Perch,231,M", "Roach,150,F", "Perch,260,M")
  for (last in c("Medel,210.3,", "Keskiarvo,210,F", ",210.25,")) {
    path <- file_of(fish, last)
    expect_warning(hush(read_survey(path)), "Row 6.*summary")
    expect_equal(on_advice(path, "skip_rows")$length, c(200, 231, 150, 260))
  }
  for (last in c("Perch,210,F", "Rudd,215,")) {
    expect_equal(nrow(expect_no_warning(survey_of(c(fish, last)))), 5)
  }
  expect_warning(expect_equal(nrow(survey_of(c(fish, "MIN,60,F"))), 5), "Row 6.*summary")
  dated <- c("Date,TL", "2020-05-13,200", "2020-05-14,231", "Max,231")
  expect_equal(expect_no_warning(survey_of(dated))$length, c(200, 231))
})

test_that("a last row of sums that has words in it is never dropped unasked", {
  catch <- paste0("2020-05-13,Perch,", c("F,12", "M,30", "F,7", ",49"))
  expect_warning(fish <- survey_of(c("Date,Species,Sex,Count", catch)), "Row 5.*summary")
  expect_equal(sum(fish$count), 98)
})

test_that("a file whose every fish is unmeasured and alone in its sample is read", {
  expect_equal(survey_of(c("Net,Species,Count", "1,Zope,1", "2,Asp,1"))$count, c(1, 1))
})

test_that("sizes that never repeat in a group are a tally, with or without classes", {
  skip_on_cran()
  withr::local_seed(4)
  fish <- data.frame(Net = sort(sample(6, 900, TRUE)), TL = round(stats::rnorm(900, 250, 20)))
  tally <- stats::aggregate(list(Kpl = rep(2, 900)), fish, sum)
  expect_warning(hush(read_survey(tally[sample(nrow(tally)), ])), "Kpl")
  expect_no_warning(hush(read_survey(cbind(fish, Kpl = sample(6, 900, TRUE)))))
})

test_that("a fish with a length is kept, though its weight speaks of a tally", {
  lines <- c("Species,TL (mm),Weight (g)", "Perch,200,90", "Perch,210,bulk", "Perch,12 fish,")
  expect_warning(fish <- survey_of(lines), "Row 3.*tally")
  expect_equal(fish$length, c(200, 210))
})

test_that("a stray zero byte is named, and not taken for UTF-16", {
  path <- withr::local_tempfile(fileext = ".csv")
  writeBin(c(charToRaw("Species,TL\nPerch,2"), as.raw(0), charToRaw("1\nPerch,220\n")), path)
  expect_error(read_survey(path), "damaged: byte 19")
})
