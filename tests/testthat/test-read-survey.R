read <- function(...) hush(read_survey(...))

test_that("agency headers and units are converted, and reported", {
  path <- file_of(
    "Spp,TL (in),Weight Pounds,Number of Fish,Age,Net", " wae ,10,0.5,2,3,A", "WAE,20,3,1,8+,B"
  )
  expect_message(fish <- read_survey(path), "TL \\(in\\)")
  expect_equal(fish$length, c(254, 508))
  expect_equal(fish$weight, c(0.5, 3) * 453.59237)
  expect_equal(
    as.list(tidy(fish))[c("count", "age", "plus_group", "species", "net")],
    list(
      count = 2:1, age = c(3, 8), plus_group = c(FALSE, TRUE), species = c("WAE", "WAE"),
      net = c("A", "B")
    )
  )
})

test_that("a unit is never guessed silently", {
  skip_on_cran()
  expect_message(read_survey(file_of("TL", 300, 400)), "mm assumed")
  inches <- file_of("TL", 12, 16)
  expect_error(read(inches), "gives no unit")
  expect_equal(read(inches, units = c(length = "inches"))$length, c(304.8, 406.4))
  expect_error(read(file_of("Length (mm),Weight", "400,1.3", "500,2.6")), "Weight.*no unit")
  expect_equal(read(file_of("Length,Weight", "(cm),kg", "40,0.6"))$weight, 600)
  expect_equal(read(file_of("Length,Length Unit", "40,cm", "10,in"))$length, c(400, 254))
})

test_that("one measure in two units fills gaps and flags conflicts", {
  fish <- read(file_of("Length (in),Length (mm)", "10,255", "20,", "10,400"))
  expect_equal(fish$length, c(255, 508, 400))
  expect_equal(read_problems(fish)$row, 4)
})

test_that("pounds and ounces add up, and a length range gives its lower end", {
  fish <- read(file_of("Length (mm),Weight lb,Weight oz", "500-509,2,14", "200 - 209,,3"))
  expect_equal(fish$weight, c(46, 3) * 28.349523125)
  expect_equal(fish$length, c(500, 200))
  expect_equal(read_problems(fish)$row, 2:3)
  expect_equal(read(file_of("Weight lb,Weight oz", "2,32"))$weight, 2 * 453.59237)
})

test_that("the user can choose columns", {
  skip_on_cran()
  path <- file_of("Size at tagging,Length,Length", "300,1,2")
  expect_error(read(path), "several columns")
  expect_equal(read(path, columns = c(length = "size at tagging"))$length, 300)
  expect_error(read(path, columns = c(length = "Size at taging")), "Size at tagging")
})

test_that("wide tables become a row for each cell", {
  by_age <- read(file_of("Year,Age 1,Age 2,Age 3+", "2001,50,20,5", "2002,40,,7"), wide = "count")
  expect_warning(by_year <- read(file_of("Age,2001,2002", "1,50,40", "2,20,", "3+,5,7")), "wide =")
  for (fish in list(by_age, by_year)) {
    fish <- fish[order(fish$year, fish$age), ]
    expect_equal(fish$count, c(50, 20, 5, 40, 7))
    expect_equal(fish$age, c(1, 2, 3, 1, 3))
  }
})

test_that("other forms read as the clean file does", {
  skip_on_cran()
  lines <- c(
    "Date,Species,Length (mm),Weight (g)", "2020-05-13,WAE,400.5,610", "2020-06-02,YEP,210,1100.25"
  )
  dated <- function(...) c(lines[1], paste0(c(...), substring(lines[-1], 11)))
  forms <- list(
    file_of(chartr(",.", ";,", lines), eol = "\r\n"), file_of(tolower(lines), eol = "\r"),
    file_of(gsub(",", "\t", lines), encoding = "UTF-16"), file_of(gsub(",", " | ", lines)),
    file_of(paste0("\ufeff", lines[1]), ",,,", lines[2], "", lines[1], lines[3], "Total,,,1710"),
    file_of("Lac L\u00e9ger survey", "", lines, "Notes: none", encoding = "latin1"),
    file_of(lines[1], "-,-,-,-", lines[-1], "-----"),
    file_of(sub("1100.25", "\"1,100.25\"", lines)),
    file_of(dated("5/13/20", "6/2/20")), file_of(dated("13.05.2020", "02.06.2020")),
    file_of(dated("13-May-2020", "June 2nd 2020")), file_of(dated(43964, 43984))
  )
  expected <- tidy(read(file_of(lines)))
  expect_equal(expected$date, as.Date(c("2020-05-13", "2020-06-02")))
  for (path in forms) expect_equal(tidy(read(path)), expected)
})

test_that("what is truly ambiguous is named", {
  skip_on_cran()
  numbers <- file_of("Length (mm);Weight (g)", "500;1,234")
  expect_error(read(numbers), "Row 2.*decimal")
  expect_equal(read(numbers, decimal = ".")$weight, 1234)
  dates <- file_of("Date,Length (mm)", "01/02/2024,300")
  expect_warning(read(dates), "day or the month")
  expect_equal(read(dates, date_order = "dmy")$date, as.Date("2024-02-01"))
  cyrillic <- file_of("Lake,Length (mm)", "\u041e\u043a\u0430,300", encoding = "CP1251")
  expect_message(read_survey(cyrillic), "encoding")
  expect_equal(read(cyrillic, encoding = "CP1251")$lake, "\u041e\u043a\u0430")
  expect_equal(read(file_of("Length (mm)", -9, 300), na = -9)$length, c(NA, 300))
})

test_that("a workbook is read from the sheet that has the table", {
  skip_if_not_installed("readxl")
  skip_if_not_installed("xml2")
  path <- test_path("fixtures", "simulated-survey.xlsx")
  fish <- read(path)
  expect_equal(fish$length, c(254, 508))
  expect_equal(fish$age, c(2, 8))
  expect_equal(fish$date, as.Date(c("2020-05-01", "2020-05-02")))
  expect_error(read(path, sheet = "Catches"), "Catch")
})

test_that("the Nebraska survey has its known fish", {
  fish <- read(shared_file("data", "nebraska_walleye_catfish.csv"), "wae")
  expect_equal(c(nrow(fish), sum(!is.na(fish$age))), c(1679, 679))
})
