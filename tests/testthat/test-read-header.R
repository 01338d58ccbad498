test_that("a header of several rows is joined", {
  skip_on_cran()
  forms <- list(
    c("Survey 2020,,,", ",Total,Fork,Body", "Species,Length,Length,Weight", ",(cm),(cm),(kg)"),
    c("Species,Length,,Weight", ",Total,Fork,", ",cm,cm,kg"),
    c("Species,TL,FL,Weight", "Name,Nose to tip,To the fork,Blotted", "text,cm,cm,kg", "a,b,c,d"),
    c("Column,Meaning", "Length,Total length in mm", "", "Species,TL cm,FL cm,Weight kg"),
    c("Target,Pike", "Species,Length (cm),FL,Weight (kg)")
  )
  for (header in forms) {
    fish <- survey_of(c(header, "Pike,50,47,0.9", "Pike,60,56,1.5"))
    expect_equal(c(fish$length, fish$weight), c(500, 600, 900, 1500))
    expect_length(dropped_rows(fish), sum(header != "") - 1)
  }
  means <- survey_of(c("Age,Length (mm),,,N", ",Min,Mean,SD,", "1,100,120,5,30", "2,180,200,8,12"))
  expect_equal(means$length, c(120, 200))
  expect_equal(survey_of(c("Species,TL", "Perch,lost", "Perch,200"))$length, c(NA, 200))
})

test_that("the user can give the header's row and rows to skip", {
  skip_on_cran()
  lines <- c(rep("Cover text", 250), "Fish,Size", "test,999", "a,200", "b,300")
  expect_error(survey_of(lines), "header_row")
  fish <- survey_of(lines, header_row = 251, skip_rows = 252)
  expect_equal(fish$length, c(200, 300))
  expect_equal(dropped_rows(fish), c(1:250, 252))
  expect_error(survey_of(lines, header_row = 400), "header_row")
  export <- file_of("fishcode,length", "code,mm", "GZSD,100")
  expect_equal(hush(read_ltrm(export, header_row = 1:2))$length, 100)
  expect_equal(hush(read_ltrm(export, skip_rows = 2))$length, 100)
})

test_that("a second table with other columns is not read under the first one's header", {
  skip_on_cran()
  path <- file_of("Species,TL,Wt", "Perch,200,90", "", "Species,Wt,TL", "Pike,800,500")
  expect_equal(on_advice(path, "skip_rows")$length, 200)
  expect_equal(on_advice(path, "header_row")$length, 500)
})

test_that("a row of counts is not taken for the header of a wide table", {
  expect_error(survey_of(c("Lake,Perch,Roach,Rudd", "A,1,2,3", "B,2,4,0")), "Perch")
})

test_that("a workbook's numbers do not depend on any decimal mark", {
  skip_on_cran()
  path <- workbook_of(Fish = list(list("TL (cm)", "Weight (kg)"), list(50.5, 1.234), list(60, 2)))
  withr::local_options(OutDec = ",")
  for (decimal in list(NULL, ".", ",")) {
    fish <- suppressWarnings(hush(read_survey(path, decimal = decimal)))
    expect_equal(c(fish$length, fish$weight), c(505, 600, 1234, 2000))
  }
  typed <- workbook_of(Fish = list(list("TL (cm)"), list("50,5"), list(60.125)))
  expect_equal(suppressWarnings(hush(read_survey(typed)))$length, c(505, 601.25))
})

test_that("a workbook's covers are passed over, its errors listed, and its sheet named", {
  skip_on_cran()
  path <- workbook_of(
    Front = list(list("Species", "Perch"), list("Year", 2020)),
    Summary = list(list("Species", "Count"), list("Perch", 3)),
    Fish = list(list("TL", "Wt"), list(200, "#DIV/0!"), list(300, 350), list(250, "#N/A")),
    Fry = list(list("TL"), list(20))
  )
  expect_match(words_of(read_survey(path)), "sheet \"Fish\".*Not read.*\"Fry\"")
  expect_equal(read_problems(hush(read_survey(path)))$row, c(2, 4))
  expect_match(words_of(read_survey(path, sheet = 4)), "no unit.*sheet \"Fry\"")
})
