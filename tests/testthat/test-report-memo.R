memo_options <- once(function() {
  compared(
    bass_lake(),
    "15 <b>inches" = regulation(381), "Just over" = regulation(305, 1000),
    Harder = function(model) update(model, harvest.release_mortality = 0.5)
  )
})

memo_page <- function(comparison, ...) {
  testthat::skip_if_not_installed("htmltools")
  testthat::skip_if_not_installed("xml2")
  file <- regulation_report(comparison, withr::local_tempfile(fileext = ".html"), ...)
  xml2::read_html(file, options = c("RECOVER", "NOERROR", "HUGE"))
}

test_that("the memo has the question, the options, the match and every assumption", {
  skip_on_cran()
  page <- memo_page(memo_options(), units = "imperial", author = "The district")
  expect_equal(found_text(page, "//h1"), c(
    "Options for smallmouth bass", "The question", "What each option is likely to do",
    "How well the model matches the survey", "Assumptions"
  ))
  text <- found_text(page, "//body")
  expect_match(text, "Today there is a minimum length of 12 inches")
  expect_match(text, "15 <b>inches. A minimum length of 15 inches. It is likely to raise")
  expect_match(text, "Today's model, with [a-z ()]*release")
  expect_match(text, "cannot tell these apart.*In yield and the number of large fish: today and")
  expect_match(text, "recommends none")
  expect_no_match(text, "\\bmm\\b|\\bkg\\b|`|NaN|\\bNA\\b")
  rows <- page_rows(page, "Changes from today")
  shown <- as.double(sub("^[^|]*[|]([-+]?[0-9]+).*", "\\1", rows[3]))
  expect_equal(shown, round(100 * change_of(memo_options(), "15 <b>inches")$change))
  # A header, three groups, the length classes and the spread of year classes.
  expect_length(page_rows(page, "What the model rests on"), nrow(tidy(bass_lake())) + 6)
  expect_length(found_text(page, "//img"), 2)
})

test_that("a range that ends at no change is said to go one way only", {
  skip_on_cran()
  x <- memo_options()
  rows <- which(x$regulation == "Harder" & x$measure %in% c("yield", "spr"))
  x$change_low[rows] <- c(-0.6, 0)
  x$change_high[rows] <- c(0, 0.3)
  text <- option_text("Harder", x)
  expect_match(text, "It may raise spawning potential, or make no difference. It may lower yield,")
  expect_no_match(text, "cannot say[^.]*(yield|spawning)")
})

test_that("a what-if and its other cautions are in the memo", {
  skip_on_cran()
  fish <- invented_fish()[c("species", "length")]
  options <- suppressWarnings(compared(
    small_lake(fish, growth = von_bertalanffy(500, 0.25), abundance = 900),
    Stock = regulation(305, stocked = 1000)
  ))
  cautions <- found_text(memo_page(options), "//p[@class='caution']")
  expect_match(cautions[1], "This is a what-if")
  expect_match(cautions[2], "rests on a guess")
  expect_error(regulation_report(options[1:3, ], "memo.html"), "must be whole")
})

test_that("in Word it is two or three pages", {
  skip_on_cran()
  skip_if_not_installed("officer")
  pages <- word_pages(regulation_report(memo_options(), withr::local_tempfile(fileext = ".docx")))
  expect_true(length(pages) %in% 2:3)
  expect_match(pages[1], "The question")
})
