test_that("a manager goes from a file to a script that gives the page's numbers", {
  skip_on_cran()
  needed <- c("shiny", "bslib", "chromote", "callr")
  if (Sys.getenv("RIVERPOP_BROWSER") == "") {
    for (package in needed) skip_if_not_installed(package)
    skip_if(is.na(find_chromium()), "Chromium is not installed")
  }
  folder <- withr::local_tempdir()
  fish <- utils::read.csv(example_file("simulated_survey.csv"))
  path <- file.path(folder, "lake.csv")
  utils::write.csv(row.names = FALSE, na = "", file = path, data.frame(
    Species = "walleye", Length = fish[[3]], Age = fish$Age, "<img src=x>" = 1, check.names = FALSE
  ))
  server <- local_server()
  browser <- local_chromium()
  page <- open_page(browser, server$address)

  page$upload(path)
  page$wait("#reading", "gives no unit")
  page$click("[data-cure]")
  page$wait("#reading", "Read 600 fish")
  page$choose("#menu-length_unit", "inches")
  expect_match(page$text("#reading"), "<img src=x>", fixed = TRUE)
  page$view("survey")
  page$wait("#overview", "218 to 668")

  page$view("regulations")
  page$wait("#comparison", "380 mm minimum")
  for (name in names(narrow_ranges)) {
    page$set(paste0("#", name, "-box"), narrow_ranges[[name]] * if (grepl("^st", name)) 1 else 100)
  }
  page$click("input[name=units][value=imperial]")
  page$set("#today_min_length-box", 15)
  page$set("#option_a_min_length-box", "1 + 1")
  page$wait("#option_a_min_length-notes", "needs a number")
  page$set("#option_a_min_length-box", 17.5)
  page$press("#option_a_min_length [type=range]", "ArrowRight", 39)
  page$wait("#comparison", "15 in minimum\\s+18 in minimum")
  page$wait("#ranking", "2 combinations")
  shown <- page$table("#comparison table")

  page$view("take_away")
  script <- page$download("script", folder)
  values <- run_script(script)
  number <- function(row) as.double(gsub(",", "", shown[row, ]))
  expect_equal(range(values$fish$length), range(fish[[3]]) * 25.4)
  expect_match(readLines(script), "min_length = 457.2", all = FALSE)
  expect_equal(number("Yield (lb per year)"), round(values$comparison$yield / 0.45359237))
  expect_equal(number("Harvest (fish per year)"), round(values$comparison$harvested))
  expect_equal(number("PSD"), round(values$comparison$psd, 1))
  expect_equal(number("SPR (%)"), round(100 * values$comparison$spr, 1))
  expect_equal(number("Risk (%)"), round(100 * values$risk$risk))

  # A second user sees none of this.
  other <- open_page(browser, server$address)
  expect_no_match(other$text("#reading"), "600")
  other$tab$close()

  page$view("data")
  writeLines("There are no fish here.", file.path(folder, "bad.csv"))
  page$upload(file.path(folder, "bad.csv"))
  page$wait("#reading", "Could not read bad.csv")
  expect_equal(page$value("#option_a_min_length-box"), "18")
  expect_true(page$run("Shiny.shinyapp.isConnected()"))
  fetched <- unlist(page$run("performance.getEntriesByType('resource').map(r => r.name)"))
  expect_true(all(startsWith(fetched, server$address)))

  uploads <- function() list.files(server$folder, "[.]csv$", recursive = TRUE)
  expect_equal(basename(uploads()), "bad.csv")
  page$tab$close()
  wait_until(function() length(uploads()) == 0, "the upload to be removed")
  expect_no_match(server$said(), "Error|Warning")
})
