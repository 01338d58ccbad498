# Leaves out the columns and parameters that were added after `then` was saved.
as_released <- function(now, then) {
  if (is.data.frame(then)) {
    now[if ("unit" %in% names(then) && "source" %in% names(then)) match(
      then$name, now$name
    ) else TRUE, names(then)]
  } else if (is.list(then)) {
    Map(as_released, now, then)
  } else {
    now
  }
}

test_that("objects saved in every format still give their results", {
  for (saved in saved_formats()) {
    for (name in names(saved$objects)) {
      then <- saved$results[[name]]
      # Format 1 weighed a Leslie model's fish a year early.
      if (name %in% c("leslie", "leslie_run")) then$more$biomass <- NULL
      # It gave these residuals as logarithms, beside fitted values that were not.
      if (name %in% c("weight", "catch_curve")) {
        then$more[[1]]$.resid <- saved$objects[[name]]$y - then$more[[1]]$.fitted
      }
      # Format 3's bag counted the wrong fish. Its model now runs as the same one made today.
      if (name %in% c("panfish", "panfish_run")) {
        anchor <- value_of(saved$objects$panfish, "crowding.growth_biomass")
        today <- update(managed_panfish(), crowding.growth_biomass = anchor)
        if (name == "panfish_run") today <- replace(saved$objects[[name]], "model", list(today))
        then$more <- exercise(today)$more
      }
      now <- as_released(exercise(saved$objects[[name]]), then)
      expect_equal(now, then, tolerance = 1e-6, label = name)
    }
  }
})

test_that("every object carries its format, and works in a new process", {
  skip_on_cran()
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

test_that("a format 1 Leslie model keeps its matrix, harvest and all", {
  saved <- readRDS(test_path("fixtures", "format-1-leslie.rds"))
  expect_no_warning(expect_equal(as.matrix(saved$models$late), saved$matrices$late))
  for (name in c("fished", "emptied", "vectors", "by_weight")) {
    model <- saved$models[[name]]
    expect_warning(matrix <- as.matrix(model), "0.1.0", class = "riverpop_saved_warning")
    expect_equal(matrix, saved$matrices[[name]])
    expect_close(abundance(suppressWarnings(project(model, 15))), saved$abundance[[name]])
  }
  corrected <- harvest(saved$models$fished, 0.2, 500)
  expect_equal(as.matrix(corrected), as.matrix(harvest(walleye("swanson"), 0.2, 500)))
})
