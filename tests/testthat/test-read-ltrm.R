# A simulated export with one of each odd record.
export <- c(
  paste0(
    "barcode,sdate,fdate,pool,gear,stratum,summary,effhr,effmin,",
    "fishcode,length,tfs,grp_wdth,catch,weight"
  ),
  "-1,07/13/2010,07/13/2010,04,D,SCB,5.0,0,15,GZSD,0,T,1,40,20",
  "-1,07/13/2010,07/13/2010,04,D,SCB,5.0,0,15,GZSD,215,F,,1,90",
  "-1,07/13/2010,07/13/2010,04,D,SCB,5.0,0,15,SVCP,600,T,,1,",
  "2,07/01/2107,07/01/2010,04,D,SCB,5.0,0,30,GZSD,,,,7,",
  "3,08/01/2010,08/01/2010,04,D,SCB,5.0,0,15,NFSH,,,,0,",
  "4,08/02/2010,08/02/2010,04,D,SCB,1.0,0,15,GZSD,100,T,,1,",
  "5,08/03/2010,08/03/2010,04,D,SCB,5.0,1,0,SVCP,500,T,,2,",
  "5,08/03/2010,08/03/2010,04,D,SCB,5.0,1,0,SVCP,510,T,,1,",
  "6,08/04/2011,08/04/2011,LG,ZZ,ODD,5.0,0,15,GZSD,123,T,1,,"
)
read <- function(...) hush(read_ltrm(...))
clean <- read(file_of(export), "GZSD")

test_that("each odd record gets its documented treatment", {
  expect_equal(clean$length, c(0, 215, NA, 123))
  expect_equal(clean$length_group, c(10, NA, NA, NA))
  expect_equal(clean$length_type[1:2], c("total", "fork"))
  expect_equal(clean$count, c(40, 1, 7, 1))
  expect_equal(clean$weight, c(0.5, 90, NA, NA))
  expect_equal(clean$year, c(2010, 2010, 2010, 2011))
  expect_equal(clean$pool, c("04", "04", "04", "LG"))
  expect_equal(clean$barcode, c(-1, -1, 2, 6))
  expect_equal(nrow(read(file_of(export), "GZSD", keep_failed = TRUE)), 5)
})

test_that("whatever is dropped or doubted is in one message, and listed by row", {
  expect_length(capture_messages(read_ltrm(file_of(export))), 1)
  problems <- read_problems(clean)
  expect_equal(problems$row[problems$action == "dropped"], c(6, 7))
  expect_setequal(problems$row, c(2, 3, 5, 6, 7, 10))
})

test_that("species, pools and years select records", {
  path <- file_of(export)
  expect_equal(read(path, "Silver Carp")$length, c(600, 500, 510))
  expect_equal(nrow(read(path, pools = 4, years = 2010)), 6)
  expect_equal(read(path, "gzsd", pools = "La Grange")$length, 123)
  expect_error(read(path, "gizard shad"), "gizzard shad")
  expect_warning(read(path, "GZSD", years = 1990), "No records")
})

test_that("missing columns are explained", {
  path <- file_of("fdate,length", "07/13/2010,100", "07/13/2010,110")
  expect_message(fish <- read_ltrm(path, "GZSD"), "each row counts as one fish")
  expect_equal(fish$count, c(1, 1))
  expect_error(read(path, pools = "LG"), "no pool column")
})

test_that("a spreadsheet's copy, and other forms, read as the clean file does", {
  resaved <- gsub(
    "0?([0-9]+)/0?([0-9]+)/", "\\1/\\2/", gsub("\\.0,", ",", sub(",04,", ",4,", export))
  )
  forms <- list(
    file_of(resaved), file_of(tolower(export)), file_of(toupper(export), eol = "\r"),
    file_of(chartr(",.", ";,", export), eol = "\r\n"),
    file_of(gsub(",", "\t", export), encoding = "UTF-16"),
    file_of(gsub("([0-9]+)/([0-9]+)/([0-9]+)", "\\3-\\1-\\2", export)),
    file_of(gsub("([0-9]+)/([0-9]+)/([0-9]+)", "\\2/\\1/\\3", export)),
    file_of(paste0("\"", gsub(",", "\",\"", export), "\"")),
    file_of(
      "Export for Montr\u00e9al, 2012", "", export[1:4], "", export[-(2:4)],
      encoding = "latin1"
    )
  )
  for (path in forms) expect_equal(tidy(read(path, "GZSD")), tidy(clean))
})

test_that("a zip and several files are read, and a double count is flagged", {
  dictionary <- file_of("Field: length", ext = ".txt")
  expect_equal(tidy(read(zip_of(file_of(export), dictionary), "GZSD")), tidy(clean))
  expect_equal(tidy(read(c(file_of(export[1:5]), file_of(export[-(2:5)])), "GZSD")), tidy(clean))
  expect_message(read_ltrm(c(file_of(export), file_of(export))), "earlier file")
})

test_that("passing over other species changes no record, sample or row number", {
  lines <- readLines(example_file("simulated_ltrm.csv"))
  lines[c(30, 60)] <- sub("SIMULATED", "\"TWO\nLINES, \"\"SVCP\"\"\"", lines[c(30, 60)])
  skimmed <- read(file_of(lines), "SVCP")
  whole <- read(file_of(sub("GZSD", "gzsd", lines)), "SVCP") # lower case is never passed over
  expect_equal(tidy(skimmed), tidy(whole))
  expect_equal(cpue(skimmed), cpue(whole))
  expect_equal(read_problems(skimmed)[-1], read_problems(whole)[-1])
})

test_that("a broken file gives an error that names the cause", {
  expect_error(read(file_of(sub(",215,", ",big,", export)), "GZSD"), "Row 3 .*big")
  expect_error(read(file_of(sub(",215,", ",-215,", export))), "negative")
  expect_error(read(file_of(export[1]), "GZSD"), "no records")
  expect_error(read(file_of("a,b", "1,2")), "read_survey")
  expect_error(read(file_of(export[1:2], paste0(export[3], ",x,y")), "GZSD"), "more fields")
  expect_error(read("no-such-file.csv"), "`file`")
})

test_that("catch rates count the samples that caught none", {
  expect_no_warning(rates <- cpue(clean))
  expect_equal(rates$samples, c(4, 1))
  expect_equal(rates$cpue, c(48 / 2, 1 / 0.25))
  hours <- c(0.25, 0.5, 0.25, 1)
  expect_equal(rates$se[1], sd(c(41, 7, 0, 0) - 24 * hours) / 2 / mean(hours))
  expect_equal(hush(cpue(clean, lengths = c(0, 100)))$count, c(40, 0))
  expect_warning(
    cpue(read(file_of(grep("SVCP|NFSH", export, value = TRUE, invert = TRUE)))), "run high"
  )
  expect_warning(cpue(clean[1:2, ]), "run high")
})

test_that("the real exports have their known totals", {
  shad <- read(shared_file("data", "ltrm_shad_lengths.csv"), "GZSD")
  expect_equal(c(sum(shad$count), sum(shad$count[shad$pool == "LG"])), c(136815, 43433))
  expect_equal(tidy(length_frequency(shad, by = "pool", max_length = 500)), tidy(ltrm_shad))
  carp <- read(shared_file("data", "ltrm_silver_carp_la_grange.csv"), "silver carp")
  expect_equal(c(sum(carp$count), sum(carp$count[which(carp$length < 100)])), c(231977, 221836))
  catch <- read(shared_file("data", "ltrm_shad_catch_la_grange.csv"))
  expect_equal(c(nrow(catch), sum(catch$count)), c(42117, 801320))
})
