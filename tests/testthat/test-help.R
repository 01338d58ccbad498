# Each argument's text in the help pages, with the functions that its page describes.
documented_arguments <- function() {
  pages <- list.files(testthat::test_path("..", "..", "man"), "[.]Rd$", full.names = TRUE)
  testthat::skip_if(length(pages) == 0, "the package's sources are not here")
  tagged <- function(rd, tag) Filter(function(part) identical(attr(part, "Rd_tag"), tag), rd)
  text <- function(rd) gsub("\\s+", " ", paste(unlist(rd), collapse = ""))
  unlist(lapply(lapply(pages, tools::parse_Rd), function(rd) {
    known <- intersect(vapply(tagged(rd, "\\alias"), text, ""), ls(asNamespace("riverpop")))
    items <- unlist(lapply(tagged(rd, "\\arguments"), tagged, "\\item"), recursive = FALSE)
    lapply(items, function(item) {
      list(functions = known, names = strsplit(text(item[[1]]), ", ?")[[1]], text = text(item[[2]]))
    })
  }), recursive = FALSE)
}

# The defaults that these functions' signatures give an argument, as text.
signature_defaults <- function(functions, name) {
  defaults <- unlist(lapply(functions, function(f) {
    default <- as.list(formals(get(f, asNamespace("riverpop"))))[name]
    if (!is.null(default[[1]]) && is.atomic(default[[1]])) as.character(default[[1]])
  }))
  unique(defaults)
}

test_that("a default that the help states is that of the signature, or is tried below", {
  worked_out <- character()
  for (item in documented_arguments()) {
    pattern <- "(?i)(?:default is|defaults to) \"?([0-9][0-9,.]*[0-9]|[0-9]|[a-z_]+(?=\")|half)"
    stated <- gsub(",", "", regmatches(item$text, regexec(pattern, item$text, perl = TRUE))[[1]][2])
    if (is.na(stated)) next
    defaults <- unlist(lapply(item$names, signature_defaults, functions = item$functions))
    if (length(defaults) > 0) {
      expect_true(stated %in% defaults, label = paste(item$functions[1], toString(item$names)))
    } else {
      worked_out <- c(worked_out, paste(item$names[1], stated))
    }
  }
  expect_setequal(worked_out, c(
    "every 1", "last half", "target 1", "of lambda", "what lambda", "replicates 1000", "width 20",
    "width 25", "exploitation 2", "maturity 45"
  ))
})

test_that("a default that is worked out is what the help says", {
  model <- gizzard_shad(bins = 40)
  expect_equal(value_of(harvest(model, quota = 1), "harvest.rate"), 0.9)
  expect_equal(value_of(stock(model, 1), "stock.every"), 1)
  grid <- data.frame(spawning = 0.9)
  expect_equal(scan_parameters(model, grid, 4), scan_parameters(model, grid, 4, last = 5))
  fit <- suppressWarnings(fit_ipm(model, ltrm_shad, "recruit_length.sd", years = 30))
  expect_equal(fit$last, 15)
  carp <- harvest(silver_carp(40), 0)
  expect_equal(find_threshold(carp, "harvest.rate", c(0, 1), "r0")$target, 1)
  expect_equal(attr(sensitivity(toy_leslie()), "of"), "lambda")
  scan <- scan_parameters(walleye("swanson"), data.frame(adult_survival = c(0.5, 0.6)))
  expect_equal(scan_measure(scan, NULL), "lambda")
  expect_equal(scan_measure(scan_parameters(model, grid, 4), NULL), "abundance")
  expect_equal(default_resamples(fit), 200)
  weights <- data.frame(length = 1:5 * 100, weight = c(11, 79, 275, 630, 1260))
  expect_equal(default_resamples(fit_weight(weight ~ length, weights)), 1000)
  fish <- data.frame(year = 1, count = 1, lower = c(100, 400), upper = c(101, 401))
  expect_equal(default_width(list(fish = fish, counted = FALSE), 400), 20)
  expect_equal(ageing_width(list(large = TRUE)), 25)
  assumed <- stated_assumptions(list(survival = 0.7), list())
  growth <- list(best = c(growth.linf = 100))
  assumed <- with_survey_defaults(assumed, growth, list(longest = 120), c(stock = 9))
  expect_equal(c(assumed$exploitation$range, assumed$maturity$range), c(0.02, 0.55, 45, 75))
})

test_that("the prose that users read has none of the developers' own words", {
  root <- test_path("..", "..")
  rd_prose <- function(rd) {
    code <- c("code", "preformatted", "verb", "usage", "examples", "alias", "name")
    if (any(attr(rd, "Rd_tag") %in% c("COMMENT", paste0("\\", code)))) {
      return(" ")
    }
    if (is.list(rd)) paste(vapply(rd, rd_prose, ""), collapse = " ") else paste(rd, collapse = " ")
  }
  markdown_prose <- function(path) {
    gsub("(?s)```.*?```|`[^`]*`", " ", paste(readLines(path), collapse = "\n"), perl = TRUE)
  }
  pages <- Sys.glob(file.path(root, "man", "*.Rd"))
  pages <- if (length(pages) > 0) Map(tools::parse_Rd, pages) else tools::Rd_db("riverpop")
  guides <- Sys.glob(file.path(root, c("vignettes/*.Rmd", "README.md", "NEWS.md")))
  prose <- c(vapply(pages, rd_prose, ""), vapply(guides, markdown_prose, ""))
  words <- "(?i)\\b(doors?|gate[sd]?|doubt(s|ed|ing)?|cur(e[sd]?|ing))\\b"
  found <- regmatches(prose, gregexpr(words, prose, perl = TRUE))
  expect_equal(paste(rep(basename(names(prose)), lengths(found)), unlist(found)), character())
})
