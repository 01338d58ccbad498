source(system.file("bench", "simulate-survey.R", package = "riverpop"), local = TRUE)

nebraska_fish <- function(...) {
  hush(riverpop::read_survey(shared_file("data", "nebraska_walleye_catfish.csv"), ...))
}

# The written page of a survey, parsed.
report_page <- function(survey, ...) {
  testthat::skip_if_not_installed("htmltools")
  testthat::skip_if_not_installed("xml2")
  file <- withr::local_tempfile(fileext = ".html")
  hush(riverpop::survey_report(survey, file, ...))
  xml2::read_html(file, options = c("RECOVER", "NOERROR", "HUGE"))
}

found_text <- function(page, path) {
  trimws(gsub("\\s+", " ", xml2::xml_text(xml2::xml_find_all(page, path))))
}

# The rows of the first table whose caption has these `words`, with a bar between cells.
page_rows <- function(page, words) {
  table <- sprintf("(//figure[contains(figcaption, '%s')]//table)[1]//tr", words)
  vapply(xml2::xml_find_all(page, table), function(row) {
    paste(found_text(row, "*"), collapse = "|")
  }, "")
}

# Each page of a Word file, as LibreOffice sets it out.
word_pages <- function(file) {
  found <- all(nzchar(Sys.which(c("soffice", "pdftotext"))))
  testthat::skip_if(!found && Sys.getenv("RIVERPOP_OFFICE") == "", "LibreOffice is not here")
  folder <- withr::local_tempdir()
  withr::local_envvar(LD_LIBRARY_PATH = "") # R's own hides LibreOffice's libraries
  system2("soffice", shQuote(c(
    paste0("-env:UserInstallation=file://", folder), "--headless", "--convert-to", "pdf",
    "--outdir", folder, file
  )), stdout = FALSE, stderr = FALSE)
  pdf <- list.files(folder, "pdf$", full.names = TRUE)
  text <- system2("pdftotext", c("-raw", shQuote(pdf), "-"), stdout = TRUE)
  strsplit(paste(text, collapse = "\n"), "\f")[[1]]
}
