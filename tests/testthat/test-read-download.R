address <- function(path) {
  paste0("file://", if (.Platform$OS.type == "windows") "/", normalizePath(path, "/"))
}

test_that("the archive is fetched once, and can be read as it is", {
  archive <- zip_of(example_file("simulated_ltrm.csv"))
  url <- address(archive)
  folder <- withr::local_tempdir()
  path <- download_ltrm(url, folder)
  unlink(archive)
  expect_message(again <- download_ltrm(url, folder), "Using the copy")
  expect_equal(again, path)
  expect_equal(
    tidy(hush(read_ltrm(path))), tidy(hush(read_ltrm(example_file("simulated_ltrm.csv"))))
  )
})

test_that("a failed download leaves no part, and keeps an earlier copy", {
  archive <- zip_of(example_file("simulated_ltrm.csv"))
  folder <- withr::local_tempdir()
  path <- download_ltrm(address(archive), folder)
  size <- file.size(path)
  writeBin(readBin(archive, "raw", 500), archive)
  expect_error(download_ltrm(address(archive), folder, refresh = TRUE), "cut short")
  expect_error(download_ltrm(paste0(address(archive), "x"), folder), "`url`")
  expect_equal(list.files(folder, all.files = TRUE, no.. = TRUE), basename(path))
  expect_equal(file.size(path), size)
})

test_that("bad arguments are refused before any download", {
  url <- address(example_file("simulated_ltrm.csv"))
  expect_error(download_ltrm("archive.zip", tempdir()), "`url`")
  expect_error(download_ltrm(NA, tempdir()), "`url`")
  expect_error(download_ltrm(url, 1), "`dir`")
  expect_error(download_ltrm(url, tempdir(), refresh = NA), "`refresh`")
  expect_error(download_ltrm(url, tempdir(), timeout = -1), "`timeout`")
})

test_that("a download with a wrong checksum is not kept", {
  archive <- zip_of(example_file("simulated_ltrm.csv"))
  bytes <- file_bytes(archive)
  at <- grepRaw(as.raw(c(0x50, 0x4b, 1, 2)), bytes, fixed = TRUE) + 16
  writeBin(replace(bytes, at, !bytes[at]), archive)
  folder <- withr::local_tempdir()
  expect_error(download_ltrm(address(archive), folder), "damaged")
  expect_length(list.files(folder), 0)
})
