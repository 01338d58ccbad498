source(system.file("bench", "simulate-survey.R", package = "riverpop"), local = TRUE)

nebraska_fish <- function(...) {
  hush(riverpop::read_survey(shared_file("data", "nebraska_walleye_catfish.csv"), ...))
}

skip_without_pandoc <- function() {
  testthat::skip_if_not_installed("rmarkdown")
  testthat::skip_if_not(rmarkdown::pandoc_available("2.0"), "pandoc is not here")
}
