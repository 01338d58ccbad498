marked_text <- c(
  "<script>alert(1)</script>", "`r stop('ran')` {stop('ran')}", "![x](none.png) [a](b) | *c* $d$",
  "# e\n\n```{r}\nstop()\n``` \\input{f} &amp; caf\u00e9 --- \"g\" @h"
)

marked_survey <- function() {
  fish <- data.frame(species = marked_text, lake = rep(marked_text[1:2], each = 4), net = 1:8)
  rbind(cbind(fish, length = NA), data.frame(
    species = marked_text[3], lake = marked_text[1], net = 1, length = 101:120
  ))
}
marked_notes <- list(list(marked_text, data.frame(a = marked_text)))
names(marked_notes) <- marked_text[1]

word_parts <- function(file) {
  parts <- utils::unzip(file, exdir = withr::local_tempdir(.local_envir = parent.frame()))
  stats::setNames(parts, basename(parts))
}

test_that("the page stands alone, and text from the file stays text", {
  skip_if_not_installed("htmltools")
  skip_if_not_installed("xml2")
  folder <- withr::local_tempdir()
  file <- file.path(folder, "my 100% report.html")
  devices <- grDevices::dev.list()
  withr::local_envvar(PATH = "", RSTUDIO_PANDOC = "")
  expect_invisible(hush(survey_report(
    marked_survey(), file, title = marked_text[1], author = marked_text[2],
    agency = marked_text[4], appendix = marked_notes
  )))
  expect_equal(list.files(folder), basename(file))
  expect_equal(grDevices::dev.list(), devices)
  page <- xml2::read_html(file)
  plain <- gsub("\\s+", " ", marked_text)
  expect_equal(found_text(page, "//header/*"), c(plain[1], "2 waters", toString(plain[c(2, 4)])))
  expect_true(all(plain %in% found_text(page, "//td")) && plain[3] %in% found_text(page, "//h2"))
  expect_length(found_text(page, "//script|//em|//code|//pre|//link|//math"), 0)
  expect_match(found_text(page, "//@src"), "^data:image/png")
  expect_match(found_text(page, "//@href"), "^#")
  expect_no_match(found_text(page, "//p"), "could not be drawn")
})

test_that("a Word file has headings, numbered captions, page numbers and the user's chapters", {
  skip_if_not_installed("officer")
  file <- withr::local_tempfile(fileext = ".docx")
  yields <- per_recruit(harvest(crappie(15), 0.3, 200))
  broken <- ggplot2::ggplot(data.frame(x = 1), ggplot2::aes(.data$no, 1)) + ggplot2::geom_point()
  own <- list(Regulations = list("One limit.\001", Yields = yields, broken, autoplot(yields)))
  hush(survey_report(
    data.frame(species = "WAE", lake = marked_text[1], length = 30:59 * 10), file,
    title = marked_text[4], author = marked_text[1], appendix = c(own, marked_notes)
  ))
  parts <- word_parts(file)
  expect_length(grep("media/.*png$", parts), 2)
  for (part in grep("xml$", parts, value = TRUE)) expect_no_error(xml2::read_xml(part))
  expect_match(readLines(parts[["footer1.xml"]], warn = FALSE), "PAGE", all = FALSE)
  word <- xml2::read_xml(parts[["document.xml"]])
  styled <- function(style) found_text(word, sprintf("//w:p[w:pPr/w:pStyle/@w:val='%s']", style))
  expect_equal(styled("Heading1")[2:4], c("Walleye (WAE)", "Regulations", marked_text[1]))
  expect_equal(substr(styled("Caption"), 1, 9), c("Figure 1.", "Figure 2."))
  expect_equal(styled("TableCaption")[3], "Table 3. Yields.")
  expect_length(found_text(word, "//w:tr[1]//w:tblHeader"), length(found_text(word, "//w:tbl")))
  expect_true(all(c("73 (56 to 86)", gsub("\\s+", " ", marked_text)) %in% styled("TableText")))
  expect_match(toString(styled("Normal")), "One limit.*could not be drawn")
  expect_match(styled("Bibliography")[1], "^Gabelhouse \\(1984\\)")
})

test_that("Oklahoma's latest year fits 20 pages, and no number is split over two lines", {
  skip_on_cran()
  skip_if_not_installed("officer")
  skip_if_not_installed("jsonlite")
  fish <- hush(read_survey(
    shared_file("data", "oklahoma_catch.csv"),
    ages = shared_file("data", "oklahoma_ages.csv"),
    profile = test_path("fixtures", "profile-1.json")
  ))
  file <- withr::local_tempfile(fileext = ".docx")
  wide <- as.data.frame(matrix(-123456789 * 1:30, 2))
  hush(survey_report(fish, file, appendix = list(Wide = wide)))
  pages <- word_pages(file)
  expect_lte(length(pages), 20)
  expect_match(pages, "Table \\d+, continued", all = FALSE)
  expect_match(pages[1], "Carl Blackwell, 2022.*19 net-nights.*819 43.1 \\(.*\\) 68 \\(")
  expect_equal(sub("(?s).*\n(\\d+)\\s*$", "\\1", pages, perl = TRUE), paste(seq_along(pages)))
  # A number that was split would be found fewer times than it was written.
  numbers <- function(text) table(unlist(regmatches(text, gregexpr("[0-9]([0-9.,]*[0-9])?", text))))
  written <- numbers(found_text(xml2::read_xml(word_parts(file)[["document.xml"]]), "//w:p"))
  expect_gt(sum(written), 1500)
  expect_equal(names(written)[!(numbers(pages)[names(written)] >= written) %in% TRUE], character())
})

test_that("a file that cannot be written is refused before any work", {
  fish <- data.frame(length = 101:120)
  expect_error(survey_report(fish, "report.pdf"), "`file`.*html")
  expect_error(survey_report(fish, file.path(tempfile(), "report.html")), "folder that exists")
  expect_error(survey_report(fish, appendix = list(a = list(1))), "`appendix`")
})
