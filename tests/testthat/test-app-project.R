skip_without_page()

saved_project <- testthat::test_path("fixtures", "project-1.zip")

# That project, after `change` has been made to its unpacked folder.
altered_project <- function(change) {
  folder <- tempfile()
  utils::unzip(saved_project, exdir = folder)
  withr::with_dir(folder, change())
  path <- tempfile(fileext = ".zip")
  zip::zipr(path, list.files(folder, full.names = TRUE))
  path
}

with_json <- function(from, to) {
  altered_project(function() {
    text <- readLines("project.json")
    stopifnot(any(grepl(from, text)))
    writeLines(sub(from, to, text), "project.json")
  })
}

test_that("a project of format 1 opens whole, and is saved again as it was", {
  shiny::testServer(page_server, {
    upload_to(session, saved_project, "project")
    expect_equal(unlist(state$files), c(
      fish = "simulated fish.csv", samples = "simulated nets.csv", ages = "simulated ages.csv",
      profile = "agency.json"
    ))
    expect_setequal(fish()$species, c("Walleye", "Black crappie"))
    expect_equal(unique(tidy(fish(), "samples")$effort_unit), c("hours", "net-nights"))
    expect_equal(survey$arguments(), list(water = "Round", year = 2023, species = "Walleye"))
    expect_equal(units(), "imperial")
    expect_named(state$lakes, c("Walleye in Long", "Walleye in Round"))
    expect_equal(lake$today()$rules, list(min_length = 381, bag = 4))
    expect_equal(read_options(lake$settings(), lake$today(), "metric")$option_1$rules, list(
      min_length = 381, slot = c(508, 660.4), bag = 4
    ))
    expect_equal(
      deparse1(lake$plan()$steps[[2]]$calls[[2]]),
      paste(
        "lake <- fit_lake(fish, today, species = \"Walleye\", water = \"Round\",",
        "exploitation = tag_returns(tagged = 400, returned = 38), per_trip = c(0.5, 2))"
      )
    )
    read <- function(path) read_project(path, "a", withr::local_tempdir(.local_envir = frame))
    frame <- environment()
    expect_equal(read(output$project)$project, read(saved_project)$project)
    sums <- function(path) unname(tools::md5sum(read(path)$paths))
    expect_equal(sums(output$project), sums(saved_project))
  })
})

test_that("a damaged project is refused, and the work in hand is kept", {
  bytes <- readBin(saved_project, "raw", file.size(saved_project))
  file_with <- function(bytes) {
    path <- tempfile()
    writeBin(bytes, path)
    path
  }
  flipped <- lapply(round(c(0.2, 0.6) * length(bytes)), function(at) replace(bytes, at, !bytes[at]))
  damaged <- c(
    lapply(c(list(raw(), bytes[1:3000], utils::head(bytes, -9)), flipped), file_with),
    example_file("simulated_survey.csv"), altered_project(function() unlink("project.json")),
    altered_project(function() unlink("files/simulated ages.csv")),
    altered_project(function() saveRDS(quote(stop()), "project.json")),
    with_json("^[}]$", ""), with_json("riverpop_project", "other"),
    with_json("simulated fish.csv", "../project.json"), with_json("\"samples\":", "\"file\":"),
    with_json("\"tagged\": 400", "\"tagged\": {\"call\": \"stop()\"}"),
    with_json("\"tagged\"", "\"draws\""), with_json("\"hours\"", "\"stop()\""),
    with_json("\"columns\":", "\"profile\":")
  )
  shiny::testServer(page_server, {
    session$setInputs(example = 1)
    for (path in damaged) {
      upload_to(session, path, "project", "mine.zip")
      expect_match(page_text(output$file_project), "mine.zip.*damaged")
      expect_no_match(page_text(output$file_project), "`|Rtmp|[.]c:")
      expect_equal(nrow(fish()), 600)
    }
    upload_to(session, with_json("project\": 1", "project\": 2"), "project")
    expect_match(page_text(output$file_project), "newer riverpop")
    expect_equal(list.files(folder, recursive = TRUE), "files/simulated_survey.csv")
  })
})

test_that("a project unpacks nothing outside its folder, and no more than an upload may hold", {
  path <- altered_project(function() writeLines("x", "xxxxxxout"))
  bytes <- readBin(path, "raw", file.size(path))
  for (at in grepRaw("xxxxxxout", bytes, all = TRUE)) bytes[at + 0:5] <- charToRaw("../../")
  writeBin(bytes, path)
  root <- withr::local_tempdir()
  inner <- file.path(root, "a", "b")
  dir.create(inner, recursive = TRUE)
  expect_length(read_project(path, "a", inner)$paths, 4)
  expect_match(list.files(root, recursive = TRUE), "^a/b/entry[0-9a-f]+([.]gz)?$")
  large <- altered_project(function() writeBin(raw(51 * 2^20), "files/simulated ages.csv"))
  expect_error(read_project(large, "a", inner), "damaged")
})
