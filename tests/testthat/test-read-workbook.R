header <- list("Species", "Length (mm)")
dated <- function(days) sprintf("<c r='@' s='1'><v>%s</v></c>", days)
read <- function(..., na = NULL) hush(read_survey(workbook_of(...), na = na, wide = "count"))

test_that("a merged cell belongs to each of its rows, unless it is their total", {
  fish <- read(
    Fish = list(
      c(header, "Weight (g)"), list("WAE", 300, 280), list("", 310), list("", 320), list("YEP", 200)
    ),
    after = "<mergeCells><mergeCell ref='A2:A4'/><mergeCell ref='C2:C4'/></mergeCells>"
  )
  expect_equal(fish$species, c("WAE", "WAE", "WAE", "YEP"))
  expect_equal(fish$weight, c(280, NA, NA, NA))
  expect_equal(read_problems(fish)$row, c(3, 3, 4, 4))
})

test_that("length classes that became dates are restored, and dates of sampling are not", {
  skip_on_cran()
  for (dates in c("9-Aug,11-Oct", "08-Sep,10-Nov", "2024-08-09,2024-10-11", "8/9/2024,Oct-11")) {
    lines <- c(paste0("Lake,", dates, ",12-13,14-15"), "A,50,60,7,8")
    fish <- survey_of(lines, across = "length", units = c(length = "cm"))
    expect_equal(c(fish$length, fish$count), c(4:7 * 20, 50, 60, 7, 8))
  }
  fish <- read(Fish = list(
    list("Species", dated(45293), dated(45355), "13-14 in", "15-16 in"), list("WAE", 5, 6, 7, 8)
  ))
  expect_equal(fish$length, c(1, 3, 13, 15) * 25.4)
  expect_equal(restore_ranges(c("3-may", "9-jun", "1-jul")), c("3-may", "9-jun", "1-jul"))
  lines <- c("Lake,30-Aug,12-13 cm,14-15 cm", "A,5,6,7")
  expect_warning(survey_of(lines, wide = "count"), "not counted")
})

test_that("dates, times and numbers formatted as dates are each read as what they are", {
  rows <- list(
    c(header, "Date", "Effort"), list("WAE", dated(300), dated(43000), dated(0.0104166667)),
    list("WAE", 310, dated(-9), dated(1.25))
  )
  fish <- read(Fish = rows, na = "-9")
  expect_equal(c(fish$length, fish$effort), c(300, 310, 0.25, 30))
  expect_equal(fish$date, as.Date(c("2017-09-22", NA)))
  for (flag in c("1", "true")) {
    fish <- read(Fish = rows, settings = sprintf("<workbookPr date1904='%s'/>", flag))
    expect_equal(fish$date[1], as.Date("2021-09-23"))
    expect_equal(fish$effort, c(0.25, 30))
  }
})

test_that("a formula that was never worked out is listed", {
  fish <- read(Fish = list(
    header, list("WAE", 300), list("WAE", "<c r='@'><f>B2*2</f><v></v></c>"),
    list("WAE", "<c r='@' t='str'><f>\"\"</f><v></v></c>"), list("WAE", "<c r='@'><f>1</f></c>")
  ))
  expect_equal(read_problems(fish)$row, c(3, 5))
})

test_that("a hidden sheet is read only on request", {
  path <- workbook_of(
    Old = list(header, list("WAE", 211)), Fish = list(header, list("WAE", 300)),
    state = "state='veryHidden'"
  )
  expect_equal(hush(read_survey(path))$length, 300)
  expect_equal(hush(read_survey(path, sheet = "Old"))$length, 211)
  path <- workbook_of(
    Old = list(header, list("WAE", 211)), Cover = list(list("Hello")),
    state = "state='hidden'"
  )
  expect_equal(on_advice(path, "sheet")$length, 211)
})

test_that("far-off cells are read or listed, without the space between", {
  fish <- read(Fish = c(
    list("1" = header, "2" = list("WAE", 300, "<c r='XFD2'><v>1</v></c>")),
    stats::setNames(rep(list(list("YEP", 200)), 4), 90001:90004), list("1048576" = list("", 1))
  ))
  expect_equal(fish$length, c(300, rep(200, 4)))
  expect_equal(read_problems(fish)$row, c(2, 1048576))
  unplaced <- read(Fish = list(header, list("WAE", 300), list("<c/>", "<c><v>200</v></c>")))
  expect_equal(unplaced$length, c(300, 200))
})

test_that("a long sheet is parsed in pieces with nothing lost", {
  skip_if_not_installed("xml2")
  rows <- sprintf("<x:row><x:c r='A%d' t='e'><x:v>%s</x:v></x:c></x:row>", 1:9000, strrep("#", 999))
  layout <- sheet_layout(file_of(
    "<x:worksheet xmlns:x='x'><x:sheetData>", rows,
    "</x:sheetData><x:mergeCells><x:mergeCell ref='AB2:AB9'/></x:mergeCells></x:worksheet>"
  ), "long")
  expect_equal(layout$errors$row, 1:9000)
  expect_equal(layout$to, list(row = 9, column = 28))
})

test_that("codes keep the figures that tell them apart", {
  fish <- survey_of(c("Lokal,TL,Tag,Temp", "1.1,300,12E3,9.5", "1.10,310,45E10,9.50"))
  expect_equal(as.list(tidy(fish))[c("lokal", "tag", "temp")], list(
    lokal = c("1.1", "1.10"), tag = c("12E3", "45E10"), temp = c(9.5, 9.5)
  ))
})
