test_that("objects saved in every format still give their results", {
  paths <- test_path("fixtures", sprintf("format-%d.rds", seq_len(format_version)))
  for (saved in lapply(paths, readRDS)) {
    expect_equal(lapply(saved$objects, exercise), saved$results, tolerance = 1e-6)
    for (object in saved$objects) draws_cleanly(hush(autoplot(object)))
  }
})

test_that("every object carries its format, and works in a new process", {
  skip_if_not_installed("callr")
  skip_unless_installed()
  objects <- example_objects()
  expect_true(all(vapply(objects, attr, 0L, "format_version") == format_version))
  path <- withr::local_tempfile()
  saveRDS(objects, path)
  there <- callr::r(function(path, exercise) {
    library(riverpop)
    lapply(readRDS(path), exercise)
  }, list(path, `environment<-`(exercise, baseenv())))
  expect_identical(there, lapply(objects, exercise))
})

test_that("an object from a newer release is refused", {
  expect_error(project(structure(gizzard_shad(), format_version = 99L)), "newer")
})
