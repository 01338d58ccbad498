source(system.file("bench", "browser.R", package = "riverpop"), local = TRUE)

skip_without_page <- function() {
  testthat::skip_on_cran()
  testthat::skip_if_not_installed("shiny", "1.7.4")
  testthat::skip_if_not_installed("bslib", "0.4.2")
}

# What a browser would send, for shiny::testServer(). An upload is a copy that the page may remove.
upload_to <- function(session, path, role = "fish", name = basename(path)) {
  copy <- tempfile()
  file.copy(path, copy)
  upload <- list(data.frame(name = name, datapath = copy))
  do.call(session$setInputs, setNames(upload, paste0("upload_", role)))
}

edit_in <- function(session, ...) {
  values <- list(...)
  for (id in names(values)) session$setInputs(edit = list(id = id, value = values[[id]]))
}

answer_in <- function(session, kind, value, name = NULL, at = 1) {
  session$setInputs(answer = list(kind = kind, value = value, name = name, at = at))
}

await_jobs <- function(session, lake, options) {
  wait_until(function() {
    session$elapse(100)
    !lake$fit$busy() && !options$busy()
  }, "the model", 300)
}

page_text <- function(output) {
  gsub("\\s+", " ", gsub("<[^>]*>", " ", output$html))
}

notes_by_place <- function(notes) {
  setNames(vapply(notes, `[[`, "", "text"), vapply(notes, `[[`, "", "place"))
}

# The values that a script leaves, run in `folder`.
run_script <- function(path, folder = dirname(path)) {
  withr::local_options(riverpop.units = NULL)
  values <- new.env(parent = globalenv())
  withr::with_preserve_seed(withr::with_dir(folder, utils::capture.output(
    suppressWarnings(suppressMessages(source(path, values, encoding = "UTF-8")))
  )))
  values
}

# A simulated export of two waters, with codes for its species, and headers that are not all plain.
agency_fish <- function(waters = c("Long", "Round")) {
  fish <- withr::with_seed(1, simulated_survey(2400, c("7" = 650, "9" = 330), 2022:2023, waters))
  fish <- fish[order(fish$lake, fish$year, fish$net), ]
  data.frame(
    Impoundment = fish$lake, Year = fish$year, Net = paste(fish$lake, fish$year, fish$net),
    Species = fish$species, Length = fish$length, Weight = fish$weight, Age = fish$age
  )
}

csv_of <- function(table, name, folder) {
  path <- file.path(folder, name)
  utils::write.csv(table, path, row.names = FALSE, na = "")
  path
}
