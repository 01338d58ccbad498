lengths_in <- function(path) {
  tryCatch(hush(read_survey(path))$length, riverpop_error = function(refusal) "refused")
}

bytes_file <- function(bytes) {
  path <- tempfile()
  writeBin(bytes, path)
  path
}

test_that("a zip with one flipped bit is refused, or read rightly", {
  withr::local_seed(1)
  sizes <- sample(200:600, 60)
  bytes <- file_bytes(zip_of(file_of("TL", sizes[1:30]), file_of("TL", sizes[31:60])))
  outcomes <- lapply(sample(length(bytes), 60), function(at) {
    lengths_in(bytes_file(replace(bytes, at, xor(bytes[at], as.raw(2^sample(0:7, 1))))))
  })
  expect_setequal(unique(outcomes), list("refused", as.double(sizes)))
})

test_that("every member of a gzip file is read, and one cut anywhere is refused", {
  bytes <- file_bytes(case_file("two_gzip_members.csv.gz"))
  expect_length(lengths_in(bytes_file(bytes)), 12)
  second <- grepRaw(as.raw(c(0x1f, 0x8b, 8)), bytes, 2, fixed = TRUE)
  for (size in setdiff(seq(3, length(bytes) - 1, 3), second - 1)) {
    expect_equal(lengths_in(bytes_file(bytes[1:size])), "refused", label = size)
  }
  at <- length(bytes) - 6
  expect_equal(lengths_in(bytes_file(replace(bytes, at, !bytes[at]))), "refused")
})

test_that("an archive that says it is too big is refused before it is unpacked", {
  bytes <- file_bytes(zip_of(file_of("TL", rep(300, 99))))
  at <- grepRaw(as.raw(c(0x50, 0x4b, 1, 2)), bytes, fixed = TRUE) + 24:27
  for (top in c(0x42, 0xf0)) {
    path <- bytes_file(replace(bytes, at, as.raw(c(0, 0, 0, top))))
    expect_error(read_survey(path), "limit of 1,000 MB")
  }
})

test_that("a zip's tables keep their folders, and other files are passed over or named", {
  book <- workbook_of(Fish = list(list("TL"), list(400)))
  withr::local_dir(withr::local_tempdir())
  for (year in c("2019", "2020")) {
    dir.create(year)
    writeLines(c("Species,TL", "WAE,300", "WAE,310", "WAE,lost"), file.path(year, "fish.csv"))
  }
  file.copy(book, "macros.xlsm")
  writeBin(as.raw(0:99), "~$macros.xlsx")
  zip::zip("all.zip", list.files())
  fish <- hush(read_survey("all.zip"))
  expect_equal(sort(fish$length), c(300, 300, 310, 310, 400))
  expect_equal(read_problems(fish)$file, c("2019/fish.csv", "2020/fish.csv"))
  writeLines("<x/>", "content.xml")
  zip::zip("fish.ods", "content.xml")
  expect_error(read_survey("fish.ods"), "OpenDocument")
})
