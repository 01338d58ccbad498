# Simulated tables. Net C caught nothing.
fish <- c("Net,Species,TL (mm)", "A,Zander,300", "A,Zander,410", "B,Zander,305", "B,Roach,150")
nets <- c("Net,Date,Effort (h)", "A,2020-05-13,1.5", "B,2020-05-13,2", "C,2020-05-14,0.5")
aged <- c("Species,Year,TL (mm),Age", "Zander,2020,302,2", "Zander,2020,415,3", "Roach,2019,140,4")

read <- function(lines = fish, ...) hush(read_survey(file_of(lines), ...))
rate <- function(survey) unlist(hush(cpue(survey))[c("samples", "cpue")], use.names = FALSE)

test_that("Big Hill Reservoir's two tables give its known rate", {
  skip_if_not_installed("FSAdata")
  said <- capture_messages(bass <- read_survey(
    FSAdata::BGHRfish, "118", samples = FSAdata::BGHRsample, units = c(effort = "minutes")
  ))
  expect_match(said, "Joined 20 samples to the fish by \"uid\"")
  rates <- expect_no_warning(hush(cpue(bass)))
  expect_equal(round(c(rates$cpue, rates$se), c(1, 3)), c(38.4, 7.392))
})

test_that("samples and ages read the same however they were saved or typed", {
  skip_on_cran()
  forms <- list(
    file_of, function(lines) file_of(chartr(",.", ";,", lines), eol = "\r\n"),
    function(lines) file_of(gsub(",", "\t", tolower(lines)), encoding = "UTF-16"),
    function(lines) file_of("Simulated", "", lines[1:2], lines[1], lines[-1:-2], "Notes: none"),
    function(lines) zip_of(file_of(gsub(",", " , ", sub("2020-05-(..)", "5/\\1/20", lines)))),
    function(lines) utils::read.csv(text = lines, check.names = FALSE, stringsAsFactors = TRUE)
  )
  for (form in forms) {
    zander <- expect_no_warning(read(species = "zander", samples = form(nets), ages = form(aged)))
    expect_equal(rate(zander), c(3, 0.75))
    expect_equal(tidy(zander, "ages")$length, c(302, 415))
  }
  rows <- function(lines) lapply(strsplit(lines, ","), lapply, utils::type.convert, as.is = TRUE)
  book <- workbook_of(Aged = rows(aged), Nets = rows(nets), Fish = rows(fish))
  zander <- hush(read_survey(book, "zander", samples = "Nets", ages = "Aged"))
  expect_equal(c(rate(zander), nrow(tidy(zander, "ages"))), c(3, 0.75, 2))
  skip_if_not_installed("jsonlite")
  again <- hush(read_survey(book, "zander", profile = write_profile(zander, tempfile())))
  expect_equal(lapply(c("records", "samples", "ages"), tidy, x = again), list(
    tidy(zander), tidy(zander, "samples"), tidy(zander, "ages")
  ))
})

test_that("every row that finds no partner is listed", {
  expect_warning(
    survey <- read(c(fish, "D,Zander,35"), "zander", samples = file_of(nets), ages = file_of(aged)),
    "lacks \"D\""
  )
  problems <- read_problems(survey)
  expect_equal(problems$row[order(problems$problem)], c(4, 4, 6))
  expect_match(toString(sort(problems$problem)), "sample with no fish.*no catch.*no row")
  rates <- hush(cpue(survey))
  expect_equal(c(nrow(survey), rates$cpue[rates$unit == "hour"]), c(4, 0.75))
  expect_warning(read(samples = file_of(nets, "D,2021-05-14,1")), "2021.*no fish at all")
  expect_error(read(samples = file_of(nets, "A,2020-06-01,1")), "Row 5.*same")
  expect_error(read(samples = file_of("Depth,Hours", "3,1")), "share no column")
  expect_error(read(samples = "nets.csv"), "`samples`")
  expect_error(read(ages = file_of(fish)), "`ages`.*age")
})

test_that("a name used again is joined with its date, and each table can have its answers", {
  skip_on_cran()
  dated <- c("Net,Date,TL", "01,2020-05-13,300", "01,2020-05-14,310", "01,2020-05-14,320")
  sets <- file_of("Net,Date,Hours", "1,5/13/2020,1", "1,5/14/2020,2", "1,5/15/2020,3")
  expect_equal(tidy(read(dated, samples = sets), "samples")$count, c(1, 2, 0))
  other <- file_of(sub("Net", "Garn", nets))
  named <- read(fish, "zander", samples = other, columns = c(samples.sample = "Garn"))
  expect_equal(rate(named)[1], 3)
  path <- file_of(fish)
  inches <- file_of("Species,TL,Age", "Zander,12,2", "Zander,16,3")
  calls <- printed_calls(doubt_of(read_survey(path, ages = inches)))
  both <- hush(eval(str2lang(grep("\"in\"", calls, value = TRUE))))
  expect_equal(c(both$length[1], tidy(both, "ages")$length[1]), c(300, 304.8))
  twice <- read(c("Species,Year,TL,Age", "Zander,2020,302,2"), "zander", ages = file_of(aged))
  expect_equal(tidy(twice, "ages")$length, 415)
})

test_that("a water, gear or effort is the same however it was typed", {
  sets <- file_of(
    "Net,Lake,Gear,Effort", "A,L\u00e9man,Gill net,90 min", "B,L\u00e9man,GILL NET,2:00:00",
    "C,Le\u0301man.,Gill net,0.5 h"
  )
  zander <- expect_no_warning(read(species = "zander", samples = sets))
  expect_equal(rate(zander), c(3, 0.75))
  expect_equal(with(read_problems(zander), row[grepl("spelt", problem)]), 3:4)
  by_gear <- read(species = "zander", samples = sets, units = c("effort.Gill net" = "minutes"))
  expect_equal(rate(by_gear), c(3, 0.75))
  expect_equal(unique(read(c(fish, "B,Zander.,310"))$species), c("Zander", "Roach"))
  metres <- file_of("Net,Effort (km)", "A,500 m", "B,1.5", "C,1 km")
  expect_equal(rate(read(species = "zander", samples = metres)), c(3, 1))
})
