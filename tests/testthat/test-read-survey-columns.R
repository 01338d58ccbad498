test_that("headers are read as words, in any order and run together", {
  headers <- list(
    length = c("lencap", "Avg. T.L. (in.)", "mm_total_length", "LengthAtCapture", "meanFLcm"),
    weight = c("Mean Wt. (lbs.)", "WetWeightGrams", "wt_measured", "Average W (kg)"),
    age = c("otoage", "Age at Capture", "age.mon", "Ring count", "Age (otolith)"),
    count = c("# Sampled", "nFish", "Fish Measured", "Number of individuals", "abundance"),
    species = c("spname", "fish_sp", "Scientific Name", "specCode")
  )
  for (role in names(headers)) expect_equal(unique(header_roles(headers[[role]])), role)
  expect_equal(match_headers(headers$length, "length")$unit, c(NA, "in", "mm", NA, "cm"))
  expect_null(header_unit("Length in field", "length"))
  others <- c(
    "Fish No", "Net length", "Stage", "Lat", "Gonad weight", "ageS", "tlL", "Year class", "Agency",
    "Catch weight", "Length SD", "Notes"
  )
  expect_equal(header_roles(others), rep(NA_character_, length(others)))
})

test_that("a guess is checked against the values", {
  skip_on_cran()
  body <- c("S,200,90,3", "M,300,300,3", "L,400,700,3")
  expect_equal(survey_of(c("Size,Board length,Weight (g),x", body))$length, 2:4 * 100)
  expect_warning(fish <- survey_of(c("Size,TL,x,Bucket weight", body)), "No weights.*\"x\"")
  expect_equal(fish$weight, rep(NA_real_, 3))
  expect_equal(survey_of(c("Size,TL,Otolith weight,x", body))$weight, rep(NA_real_, 3))
  repeated <- c("TL,Total Catch", paste0(20:24 * 10, ",", c(3, 3, 3, 2, 2)))
  expect_equal(survey_of(repeated)$count, rep(1, 5))
})

test_that("a nearly empty column never beats a full one", {
  expect_equal(survey_of(c("Age,Scale age", "2,2", paste0(",", 3:6)))$age, 2:6)
  expect_equal(survey_of(c("TL,FL", "0,200", "0,300"))$length, c(200, 300))
  expect_equal(survey_of(c("TL,FL", "210,200", ",300"))$length, c(210, NA))
})

test_that("columns that look like a measure are named, and can be chosen", {
  skip_on_cran()
  path <- file_of("TL,Age1,Age2,Net length", "200,2,2,30", "300,3,4,30", "400,5,5,30")
  expect_match(words_of(read_survey(path)), "Left alone: \"Age1\", \"Age2\" (age?).", fixed = TRUE)
  expect_equal(on_advice(path, "columns")$age, c(2, 3, 5))
  expect_equal(on_advice(file_of("reader1,reader2", "2,3"), "columns")$age, 2)
})

test_that("rows that are not fish are listed, and unmeasured fish are kept", {
  fish <- survey_of(c(
    "Species,Length,Weight", "Net 1,,", "Perch,200,90", "Perch,210,100", "Perch total,410,190",
    "Gar,,", "Pike,500,800", "No fish,,", "Perch,n=12,", "Mean length,303,", "Max,500,800", "SD,9,3"
  ))
  expect_equal(fish$species, c("Perch", "Perch", "GAR", "PIKE"))
  expect_equal(dropped_rows(fish), c(2, 5, 8:12))
  states <- survey_of(c("State,Length", "SD,200", "ND,210", "SD,220", ",630"))
  expect_equal(states$length, c(200, 210, 220))
  nets <- survey_of(c("Net,Length,Temp", "1,200,9", "1,,9", "1,210,9", "2,,8", "3,no fish,7"))
  expect_equal(dropped_rows(nets), 5:6)
  expect_equal(survey_of(c("Species,TL,Count", "Perch,200,1", "Perch,tally,40"))$count, c(1, 40))
  expect_equal(nrow(survey_of(c("Tag,TL", "#1,200", "#2 east net,300", "!,310"))), 3)
})

test_that("wide tables of every kind give their fish", {
  skip_on_cran()
  cells <- c("A,5,4,3", "B,9,8,7")
  keys <- list(
    age = list("Lake,I,II,III", "Lake,N age 1,N age 2,N age 3", c("Lake,Age,,", ",1,2,3")),
    length = list("Net,100-199,200-299,300+", c(",Length class (cm),,", "Net,10,20,30")),
    year = list("Species,Catch 2001,Catch 2002,Catch 2003", "Species,yr01,yr02,yr03")
  )
  values <- list(age = 1:3, length = 1:3 * 100, year = 2001:2003)
  for (key in names(keys)) {
    for (header in keys[[key]]) {
      fish <- survey_of(c(header, cells), wide = "count")
      expect_equal(fish$count, c(5, 4, 3, 9, 8, 7))
      expect_equal(fish[[key]], rep(values[[key]], 2))
    }
  }
  sizes <- survey_of(c("Lake,Mean TL (cm) at age 1,Mean TL (cm) at age 2", "A,10,20"))
  expect_equal(sizes$length, c(100, 200))
  short <- survey_of(c("Year,Age 1,Age 2,Total", "2001,3,4,7", "2002,1,2,4", "Total,4,6,11"))
  expect_equal(c(sum(short$count), read_problems(short)$row), c(10, 3, 4))
  expect_equal(survey_of(c("Net,20,30", "A,1,2"), across = "age")$age, c(20, 30))
  expect_equal(survey_of(c("TL,20,30", "200,1,2"), across = "none")$count, 1)
})

test_that("a wide table's title, footnote and unaged fish are each taken for what they are", {
  counts <- function(...) survey_of(c(...), wide = "count")
  fish <- counts("Catch at age", "Year,1,2,Unaged", "2001,10,5,2", "", "Source: agency, 2020")
  expect_equal(c(fish$count, fish$age, dropped_rows(fish)), c(10, 5, 2, 1, 2, NA, 1, 5))
  expect_equal(counts("      1  2", "2001 10  5", "2002 11  .")$count, c(10, 5, 11))
  expect_equal(survey_of(c("Year,Age,N", "2001,1,5", "2001,2,3", "2001,All,8"))$count, c(5, 3))
})

test_that("numbered columns about one fish do not make a table wide", {
  tables <- list(
    c("TL,1,2", "200,90,160", "300,95,170"), c("TL,Wt,I,II", "200,90,5,6", "300,300,7,8"),
    c("TL,Y2001,Y2002", "200,yes,no", "300,no,yes"), c("TL,Age,L1,L2", "200,2,9,16", "300,2,9,17")
  )
  for (lines in tables) expect_equal(survey_of(lines)$count, c(1, 1))
})

test_that("ages are read however they are written", {
  skip_on_cran()
  ages <- function(ages, lengths = seq_along(ages) * 100 + 100, ...) {
    survey_of(c("TL,Age", paste0(lengths, ",", ages)), ...)
  }
  expect_equal(ages(c("I", "II", "IV", ">4"))$age, c(1, 2, 4, 5))
  expect_equal(ages(c("0+", 1, 2, "3+"))$plus_group, c(FALSE, FALSE, FALSE, TRUE))
  expect_null(ages(c("0+", "1+"))[["plus_group"]])
  expect_equal(survey_of(c("Age (months)", 18, 30))$age, c(1.5, 2.5))
  expect_error(ages(c(12, 24, 36, 60)), "months")
  fractions <- c(0.3, 1.2, 1.4, 2.3, 2.4, 3.2)
  expect_equal(ages(fractions, 200 + 100 * fractions)$age, fractions)
  expect_equal(ages(c(1.5, 2.5, 3))$age, c(1.5, 2.5, 3))
  expect_equal(ages(c(12, 13, 22), units = c(age = "european"))$age, c(4, 5, 5))
  expect_error(ages(c(1.25, 2), units = c(age = "european")), "Row 2")
})

test_that("big fish in cm are asked about, and small fish in mm are not", {
  skip_on_cran()
  expect_error(survey_of(c("TL,Weight (kg)", "120,14", "170,40")), "TL.*no unit")
  expect_error(survey_of(c("Species,TL,Age", "Sturgeon,110,9", "Sturgeon,150,11")), "unit")
  expect_equal(survey_of(c("TL,Age", "62.5,1", "131.5,5", "176,9"))$length, c(62.5, 131.5, 176))
})

test_that("odd cells are reported at once, as they were written", {
  skip_on_cran()
  path <- file_of("TL (mm),Weight (g)", "200,{x}", "300,#DIV/0!", "400,-9", "50 cm,1.4 kg")
  expect_match(words_of(read_survey(path)), "\"-9\".*\"[{]x[}]\".*spreadsheet error")
  fish <- hush(read_survey(path))
  expect_equal(c(fish$length[4], fish$weight), c(500, NA, NA, NA, 1400))
  counts <- file_of("TL,Count", "200,{x}", "300,many", "400,3")
  expect_equal(on_advice(counts, "na")$count, c(1, 1, 3))
  export <- file_of("fishcode,length,catch", "GZSD,{a},1", "GZSD,100,few")
  expect_match(words_of(read_ltrm(export)), "Row 2 has \"[{]a[}]\".*Row 3 has \"few\"")
  expect_equal(survey_of(c("Date,TL", "June 1998,200", "1999-06,300"))$year, 1998:1999)
})
