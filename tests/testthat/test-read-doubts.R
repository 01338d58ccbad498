run <- function(call) hush(eval(str2lang(call)))

# Fish, and their mean length and weight.
means <- function(fish) {
  mean <- function(x) round(stats::weighted.mean(x, fish$count, na.rm = TRUE), 1)
  c(sum(fish$count), mean(fish$length), mean(fish$weight))
}

csv_of <- function(...) {
  path <- tempfile(fileext = ".csv")
  utils::write.csv(data.frame(..., check.names = FALSE), path, row.names = FALSE, na = "")
  path
}

test_that("a doubtful case asks, and its first call settles it with the right fish", {
  skip_on_cran()
  known <- list(
    cm_with_one_big_fish.csv = c(7, 440, NaN), count_in_spanish.csv = c(16, 167.5, NaN),
    n_is_not_a_count.csv = c(8, 559.4, NaN), length_missed_swedish.csv = c(4, 344, NaN),
    length_missed_portuguese.csv = c(4, 297.5, 324.1), weight_missed.csv = c(4, 1086.2, 8050),
    length_frequency_by_zone.csv = c(295, 100.8, NaN), line_break_in_header.csv = c(3, 522.3, NaN),
    lengths_under_years.csv = c(8, 446.4, NaN), datras_exchange.csv = c(8, 299.4, 464.5)
  )
  for (name in names(known)) {
    call <- printed_calls(doubt_of(read_survey(case_file(name))))[1]
    expect_equal(means(expect_no_warning(run(call))), known[[name]], label = name)
  }
})

test_that("standard formats and plain cases are read without a question", {
  skip_on_cran()
  known <- list(
    length_missed_total_mm.csv = c(4, 390, 555), unmeasured_fish_dropped.csv = c(5, 289.2, NaN),
    fn124_tally.csv = c(12, 166.7, NaN), standard_count_refused.csv = c(12, NaN, NaN),
    darwin_core_long.csv = c(3, 184, 65.6), datras_hl.csv = c(45, 212.7, NaN),
    datras_ca.csv = c(8, 299.4, 464.5), neon_cpue.csv = c(6, 155.5, 53)
  )
  for (name in names(known)) {
    said <- capture_messages(fish <- expect_no_warning(read_survey(case_file(name))))
    expect_equal(means(fish), known[[name]], label = name)
    expect_no_match(said, "count = ") # no tag or specimen number is suggested
  }
  expect_error(read_survey(case_file("lowestoft_cn.dat")), "Lowestoft")
})

test_that("the formats' codes are followed", {
  hauls <- survey_of(c(
    "RecordType,HaulNo,SpecCode,TotalNo,SubFactor,LngtCode,LngtClass,HLNoAtLngt",
    "HL,1,1,20,2,.,155,10", "HL,1,2,7,1,-9,-9,-9", "HL,2,2,5,1,1,42,5"
  ))
  expect_equal(c(hauls$count, hauls$length), c(20, 7, 5, 155, NA, 420))
  expect_error(survey_of(c("RecordType,HaulNo,HaulDur", "HH,1,30")), "table of hauls")
  catches <- survey_of(c("SAM,EFF,SPC,CATCNT,CATWT,BIOCNT", "1,038,334,12,4.2,10"))
  expect_equal(c(catches$count, catches$weight), c(12, NA))
  long <- survey_of(c(
    "occurrenceID,measurementType,measurementValue,measurementUnit", ",temperature,12,C",
    "a,length,20,cm", "a,length,22,cm", "b,length,300,mm"
  ))
  expect_equal(c(long$length, dropped_rows(long)), c(200, 220, 300, 2))
})

test_that("every printed call runs, and keeps the arguments that were given", {
  skip_on_cran()
  paths <- c(
    list.files(case_file(""), "csv$", full.names = TRUE),
    file_of("TL,Total length", "301,302"), file_of("TL,Count", "200,many", "9,1"),
    file_of("Length (mm);Weight (g)", "500;1,234"), file_of("Date,TL", "01/02/2024,300"),
    file_of("Pituus,Weight", "40,0.6", "50,1.3", "60,2.1"), file_of("TL,Age", "200,1", "300,999"),
    file_of("TL,Length unit", "200,mm", "300,rods"), file_of("TL,Wt (kg)", "200,90", "300,300")
  )
  calls <- unlist(lapply(paths, function(path) {
    doubt <- doubt_of(read_survey(path))
    if (!is.null(doubt)) expect_gt(length(printed_calls(doubt)), 0, label = basename(path))
    if (!is.null(doubt)) printed_calls(doubt)
  }))
  expect_gt(length(calls), 50)
  for (call in calls) expect_s3_class(suppressWarnings(run(call)), "riverpop_survey")
  withr::local_options(cli.condition_width = 30)
  path <- file.path(withr::local_tempdir(), "a {long} name with  spaces.csv")
  writeLines(c("Species,Size,Wt", "Pike,50,2", "Perch,20,0.2"), path)
  doubt <- doubt_of(read_survey(path, "pike", units = c(weight = "lb")))
  expect_equal(unlist(run(printed_calls(doubt)[1])[1:2]), c(length = 500, weight = 907.18474))
})

test_that("tallies under an unknown header ask, and single fish with other numbers do not", {
  skip_on_cran()
  withr::local_seed(3)
  for (size in c(40, 400)) {
    fish <- data.frame(
      Lokal = sort(sample(4, size, TRUE)), Species = sample(c("Perch", "Roach"), size, TRUE),
      TL = round(stats::rlnorm(size, 5.5, 0.2))
    )
    expect_null(doubt_of(read_survey(csv_of(
      fish,
      Stadium = sample(6, size, TRUE), Lopnr = seq_len(size), Djup = fish$Lokal * 3,
      Loss = stats::rnbinom(size, 0.5, mu = 3)
    ))))
    tally <- stats::aggregate(list(Kpl = rep(3, size)), transform(fish, TL = TL %/% 50 * 50), sum)
    batches <- cbind(fish, Kpl = replace(rep(1, size), 1:8 * 5, 8:1 * 7))
    for (table in list(tally, tally[sample(nrow(tally)), ], batches)) {
      calls <- printed_calls(doubt_of(read_survey(csv_of(table))))
      expect_equal(sum(run(calls[1])$count), sum(table$Kpl))
      expect_equal(sum(expect_no_warning(run(rev(calls)[1]))$count), nrow(table))
    }
  }
})

test_that("other values that speak against a default are doubted", {
  skip_on_cran()
  first <- function(...) run(printed_calls(doubt_of(read_survey(csv_of(...))))[1])
  sizes <- c(210, 250, 300, 340, 280, 260)
  expect_equal(first(TL = c(sizes, 9999))$length, c(sizes, NA))
  expect_equal(first(`TL (cm)` = sizes)$length, sizes)
  expect_equal(first(Species = c("WAE", NA, NA, "YEP", NA, NA), TL = sizes)$species[3], "WAE")
  reaches <- first(Length = rep(c(200, 150, 250), each = 4), N = c(9, 2, 5, 1))
  expect_equal(reaches$length[1], NA_real_)
  growth <- first(Lake = 1:2, `Age 1` = 90:91, `Age 2` = 150, `Age 3` = 200)
  expect_equal(growth$length[1:2], c(90, 150))
  count <- c(1, 1, 9, 1, 20, 1)
  expect_equal(first(TL = sizes, N = count, `Wt (g)` = 1e-5 * sizes^3 * count)$weight[1], NA_real_)
  sexes <- first(Age = 1:4, numF = c(9, 7, 4, 1), numM = c(8, 9, 2, 2))
  expect_equal(c(tapply(sexes$count, sexes$group, sum)), c(numF = 21, numM = 21))
})

test_that("a survey keeps the account of its columns and doubts", {
  skip_on_cran()
  path <- case_file("length_missed_total_mm.csv")
  expect_match(words_of(read_survey(path)), "\"Floy #\" (7708 to 7790)", fixed = TRUE)
  columns <- tidy(hush(read_survey(path)), "columns")
  expect_equal(columns$role, c("species", NA, NA, "length", "weight"))
  expect_equal(columns$unit, c(NA, NA, NA, "mm", "g"))
  expect_equal(columns$max, c(NA, 7790, 420, 442, 800))
  expect_equal(vapply(columns$could_be, is.element, NA, el = "length"), 1:5 > 2)
  fork <- hush(read_survey(path, columns = c(length = "Fork (mm)")))
  expect_equal(c(fork$length_type[1], tidy(fork, "columns")$length_type[3]), c("fork", "fork"))
  path <- case_file("cm_with_one_big_fish.csv")
  fish <- suppressWarnings(hush(read_survey(path)))
  expect_equal(tidy(fish, "columns")$assumed, c(FALSE, FALSE, TRUE))
  doubts <- tidy(fish[1:2, ], "doubts")
  expect_no_match(doubts$doubt, "`|=")
  expect_equal(mean(hush(do.call(read_survey, c(path, doubts$arguments[[1]])))$length), 440)
  wide <- tidy(survey_of(c("Year,Age 1,Age 2,Total", "2001,5,4,9")), "columns")
  expect_equal(wide$role[match(c("Age 2", "Total"), wide$header)], c("count", "total"))
  shad <- tidy(hush(read_ltrm(example_file("simulated_ltrm.csv"))), "columns")
  expect_equal(shad$header[shad$role %in% "count"], "catch")
  attributes(fish)[c("account", "doubts")] <- NULL
  expect_equal(tidy(fish, "columns"), columns[0, ])
  expect_equal(tidy(fish, "doubts"), doubts[0, ])
  expect_equal(tidy(fish, by_pool = TRUE), tidy(fish, TRUE))
})

test_that("real tables that need no question get none", {
  skip_on_cran()
  skip_if_not_installed("FSAdata")
  for (name in c(
    "BGHRfish", "BrookTroutOnt", "LakeTroutEggs", "MuskieWI06MR", "RuffeTL89", "ShadCR",
    "SiscowetMI2004", "WalleyePL", "WalleyeRL", "YPerchTL"
  )) {
    expect_null(doubt_of(read_survey(csv_of(getExportedValue("FSAdata", name)))), label = name)
  }
})
