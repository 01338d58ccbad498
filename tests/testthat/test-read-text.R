test_that("stray quotes are text, and sound ones still enclose separators and lines", {
  fish <- survey_of(c(
    "Species,TL mm,Note", "Perch,150,\"big", "Perch,160,ok", "Perch,170,mesh 2\"",
    "Perch,180,\"two", "lines, here\"", "Perch,190,\"a \"\"b\"\", c\"",
    "Perch,200,\"5\" hook, bent\"", "Perch,210,\"never closed"
  ))
  expect_equal(fish$length, 15:21 * 10)
  expect_equal(fish$note[4:6], c("two\nlines, here", "a \"b\", c", "5\" hook, bent"))
  expect_equal(read_problems(fish)$row, c(2, 8))
  dittos <- survey_of(c("Lake,Gear,TL mm", "Erie,\"net, big\",150", "\",\",160", "Huron,\",170"))
  expect_equal(dittos$lake, c("Erie", "Erie", "Huron"))
  expect_equal(dittos$gear, rep("net, big", 3))
})

test_that("a stray quote loses no row of a long export, skimmed or not", {
  lines <- readLines(example_file("simulated_ltrm.csv"))
  broken <- replace(lines, c(300, 420), paste0("\"", lines[c(300, 420)]))
  broken[500] <- sub("SIMULATED", "12\"", lines[500])
  for (species in list(NULL, "SVCP")) {
    clean <- hush(read_ltrm(file_of(lines), species))
    fish <- hush(read_ltrm(file_of(broken), species))
    expect_equal(fish[names(fish) != "site"], clean[names(fish) != "site"], ignore_attr = TRUE)
    expect_true(all(c(300, 420) %in% read_problems(fish)$row))
  }
})

test_that("the real carp export survives a stray quote", {
  lines <- readLines(shared_file("data", "ltrm_silver_carp_la_grange.csv"))
  lines[5000] <- sub(",([^,]*,[^,]*,[^,]*,[^,]*)$", ",\"\\1", lines[5000])
  expect_equal(sum(hush(read_ltrm(file_of(lines)))$count), 231977)
})

test_that("mixed line ends and line breaks in a header lose nothing", {
  expect_equal(survey_of("Species,TL mm\nPerch,150\rPerch,160\r\nPerch,170")$length, 15:17 * 10)
  expect_equal(survey_of(c("Species,\"Length", "(cm)\"", "Perch,15"))$length, 150)
})

test_that("text set out with spaces is read", {
  skip_on_cran()
  fish <- survey_of(c(
    "# tl = total length, wt = weight", "species tl wt age", "dace 110 13 .", "dace 150 . 2",
    "# second net", "dace 180 60 3"
  ))
  expect_equal(c(fish$weight, fish$age), c(13, NA, 60, NA, 2, 3))
  expect_equal(dropped_rows(fish), c(1, 5))
  expect_equal(survey_of(c("# tl wt", "110 13", "150 34"))$weight, c(13, 34))
  expect_equal(survey_of(c("\"tl\" \"sp\"", "\"1\" 200 \"Sea trout\""))$species, "Sea trout")
  report <- survey_of(c(
    "Species       Total Length (mm)  Weight (g)  Age",
    "-----------   -----------------  ----------  ---",
    "Brown trout   210                100         2",
    "Brown trout   250                            3",
    "Total         460                100"
  ))
  expect_equal(c(report$length, report$weight, report$age), c(210, 250, 100, NA, 2, 3))
  pairs <- survey_of(c("Wt       Species    Fish Measured", "#VALUE!  Sea trout  23"))
  expect_equal(list(pairs$species, pairs$count), list("Sea trout", 23))
  expect_error(survey_of(c("tl wt age", "110 13 1", "150 34", "1800 60 3")), "Row 3")
})

test_that("a row with too many fields is refused, with a way past it", {
  path <- file_of("Species,TL mm", "Perch,150", "Net 2, east shore, 3 m", "Perch,160")
  expect_equal(on_advice(path, "skip_rows")$length, c(150, 160))
})
