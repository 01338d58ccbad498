fish_tables <- list(
  lengths = c("TL (mm)", "200", "231", "150"),
  sizes = c("TL (mm),Weight (g)", "200,90", "231,140", "150,35"),
  named = c("Species,TL (mm)", "Perch,200", "Perch,231", "Roach,150"),
  dated = c("Date,TL (mm)", "2020-05-13,200", "2020-05-13,231", "2020-05-14,150"),
  tagged = c("Tag,TL (mm),Age", "A11,200,2", "A45,231,3", "A27,150,2"),
  netted = c("Net,Species,TL (mm)", "1,Perch,200", "1,Perch,231", "2,Roach,150")
)

with_row <- function(table, row, after) append(fish_tables[[table]], row, after + 1)

test_that("an unmeasured fish is kept without a question, on any row", {
  skip_on_cran()
  rows <- c(
    lengths = "lost", sizes = "lost,lost", named = "Gar,lost", named = "Perch,tappad",
    named = ",not measured", dated = "2020-05-13,escaped", tagged = "A77,lost,unk",
    netted = "2,Gar,lost", netted = "2,Gar,"
  )
  for (i in seq_along(rows)) {
    for (after in c(0, 2, 3)) {
      fish <- expect_no_warning(survey_of(with_row(names(rows)[i], rows[i], after)))
      expect_equal(fish$length, append(c(200, 231, 150), NA, after), label = rows[i])
    }
  }
})

test_that("a label, note or summary is dropped and listed without a question, on any row", {
  skip_on_cran()
  rows <- c(
    lengths = "Lake Mendota", sizes = "Mendota,", named = "Notes,see over",
    named = "Recorder,Smith", tagged = "Site 2,,", netted = "2,,net torn", netted = "1,Overall,194"
  )
  for (i in seq_along(rows)) {
    for (after in c(0, 2, 3)) {
      fish <- expect_no_warning(survey_of(with_row(names(rows)[i], rows[i], after)))
      expect_equal(fish$length, c(200, 231, 150), label = rows[i])
      expect_equal(dropped_rows(fish), after + 2)
    }
  }
})

test_that("a row that could be a fish or a note is asked about, and either answer works", {
  skip_on_cran()
  rows <- c(sizes = "tappad,", named = "Gar,tappad", dated = "2020-05-13,non mesure")
  for (table in names(rows)) {
    path <- file_of(with_row(table, rows[table], 2))
    expect_warning(expect_equal(nrow(hush(read_survey(path))), 3), "Row 4.*dropped as a note")
    expect_equal(expect_no_warning(on_advice(path, "na ="))$length, c(200, 231, NA, 150))
    expect_equal(expect_no_warning(on_advice(path, "skip_rows"))$length, c(200, 231, 150))
  }
  rows <- c(
    dated = "2020-05-13,tappad", netted = "2,Gar,tappad", named = "Perch,12 st", named = "Gar,"
  )
  for (i in seq_along(rows)) {
    path <- file_of(with_row(names(rows)[i], rows[i], 3))
    expect_warning(expect_equal(nrow(hush(read_survey(path))), 4), "Row 5.*note.*read as fish")
    expect_equal(expect_no_warning(on_advice(path, "skip_rows"))$length, c(200, 231, 150))
  }
  expect_equal(expect_no_warning(survey_of(with_row("sizes", "25 cm,190 grams", 2)))$weight[3], 190)
})

test_that("a column in which no fish was measured keeps its role", {
  expect_equal(survey_of(c("Species,TL", "Perch,lost", "Perch,lost"))$length, c(NA_real_, NA))
  fish <- survey_of(c("TL,Weight", "200,not weighed", "210,not weighed"))
  expect_named(fish, c("length", "weight", "age", "count", "species"))
})

test_that("a header of two rows keeps its unit when it is repeated further down", {
  header <- c("Species,Length", "name,cm")
  fish <- expect_no_warning(survey_of(c(header, "Pike,110", "Pike,121", header, "Pike,105")))
  expect_equal(fish$length, c(1100, 1210, 1050))
})

test_that("a kind of length may be written as a letter", {
  kinds <- c(F_Length = "fork", "F Len (mm)" = "fork", "S Length" = "standard")
  for (header in names(kinds)) {
    expect_equal(survey_of(c(header, "200", "210"))$length_type, rep(kinds[[header]], 2))
  }
})

test_that("advice writes long runs of rows as ranges", {
  asked <- list(name = "read_survey")
  call <- call_text(list(file = "a.csv", skip_rows = c(2, 40:9000)), asked)
  expect_equal(call, "read_survey(\"a.csv\", skip_rows = c(2, 40:9000))")
})

test_that("cells that cannot be read are named together, with the reason", {
  skip_on_cran()
  said <- words_of(read_survey(file_of("Length,Length unit", "20,cm", "3,rods", "4,ells")))
  expect_match(said, "Row 3.*rods.*not a known unit.*Row 4.*ells")
  path <- file_of("TL (mm);Weight (g)", "500;1,234", "510;1,345")
  expect_match(words_of(read_survey(path)), "Row 2.*thousands mark.*Row 3")
  expect_equal(on_advice(path, "decimal = \"[.]\"")$weight, c(1234, 1345))
  path <- file_of("Age", "1.2", "2.25", "1.3")
  expect_match(words_of(read_survey(path, units = c(age = "european"))), "Row 3.*European age")
})
