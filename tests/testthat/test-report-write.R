marked_text <- c(
  "<script>alert(1)</script>", "`r stop('ran')` {stop('ran')}", "![x](none.png) [a](b) | *c* $d$",
  "# e\n\n```{r}\nstop()\n``` \\input{f} &amp; caf\u00e9 --- \"g\" @h"
)

as_html <- function(text) {
  text <- gsub("<", "&lt;", gsub("&", "&amp;", gsub("\\s+", " ", text)))
  gsub(">", "&gt;", text)
}

test_that("the page stands alone, and text from the file stays text", {
  skip_without_pandoc()
  fish <- data.frame(species = marked_text, lake = rep(marked_text[1:2], each = 4), net = 1:8)
  fish <- rbind(cbind(fish, length = NA), data.frame(
    species = marked_text[3], lake = marked_text[1], net = 1, length = 101:120
  ))
  folder <- withr::local_tempdir()
  file <- file.path(folder, "my 100% report.html")
  notes <- stats::setNames(list(list(marked_text, data.frame(a = marked_text))), marked_text[1])
  devices <- grDevices::dev.list()
  expect_invisible(hush(survey_report(fish, file, title = marked_text[1], appendix = notes)))
  expect_equal(list.files(folder), basename(file))
  expect_equal(grDevices::dev.list(), devices)
  page <- gsub("&quot;", "\"", paste(readLines(file, encoding = "UTF-8"), collapse = "\n"))
  page <- gsub("&#39;", "'", page)
  for (text in marked_text) expect_match(page, paste0(">", as_html(text), "</h1>"), fixed = TRUE)
  expect_no_match(page, "<(script|em|code|pre|link|math)\\b")
  expect_no_match(page, "(src|href)=\"(?!data:image/png|#)", perl = TRUE)
  expect_match(page, "<img src=\"data:image/png")
  expect_no_match(page, "could not be drawn")
})

test_that("a Word file has the tables, the plots and the user's chapters", {
  skip_on_cran()
  skip_without_pandoc()
  file <- withr::local_tempfile(fileext = ".docx")
  yields <- per_recruit(harvest(crappie(15), 0.3, 200))
  broken <- ggplot2::ggplot(data.frame(x = 1), ggplot2::aes(.data$no, 1)) + ggplot2::geom_point()
  hush(survey_report(
    data.frame(species = "WAE", length = 30:59 * 10), file,
    appendix = list(Regulations = list("One limit.", yields, autoplot(yields), broken))
  ))
  parts <- utils::unzip(file, exdir = withr::local_tempdir())
  expect_length(grep("media/.*png$", parts), 3)
  text <- readLines(grep("word/document.xml$", parts, value = TRUE), warn = FALSE)
  for (words in c("Walleye (WAE)", "73 (56 to 86)", "One limit.", "could not be drawn")) {
    expect_match(text, words, fixed = TRUE, all = FALSE)
  }
})

test_that("a file that cannot be written is refused before any work", {
  fish <- data.frame(length = 101:120)
  expect_error(survey_report(fish, "report.pdf"), "`file`.*html")
  expect_error(survey_report(fish, file.path(tempfile(), "report.html")), "folder that exists")
  expect_error(survey_report(fish, appendix = list(a = list(1))), "`appendix`")
})
