# A manager's jobs, in Chromium. Screenshots go to the folder in RIVERPOP_PICTURES, if it is set.

skip_on_cran()
if (Sys.getenv("RIVERPOP_BROWSER") == "") {
  for (package in c("shiny", "bslib", "chromote", "callr", "officer")) {
    skip_if_not_installed(package)
  }
  skip_if(is.na(find_chromium()), "Chromium is not installed")
}

# On a phone, a tablet and a laptop, the page fits and no cell spills over its neighbour.
expect_fits <- function(page, name) {
  for (width in c(390, 1024, 1280)) {
    page$resize(width)
    testthat::expect_equal(page$run("document.documentElement.scrollWidth"), width)
    spilt <- "$('td, th, #changes > div').get().some(c => c.scrollWidth > c.clientWidth + 1)"
    testthat::expect_false(page$run(spilt))
    folder <- Sys.getenv("RIVERPOP_PICTURES")
    if (folder != "") page$picture(file.path(folder, paste0(name, "-", width, ".png")))
  }
}

test_that("the yearly report of one lake of several comes from a workbook", {
  folder <- withr::local_tempdir()
  fish <- agency_fish()
  fish[["&lt;img src=x&gt;"]] <- "a"
  nets <- data.frame(unique(fish[c("Net", "Impoundment", "Year")]), Effort = 20)
  rows <- function(table) {
    table[is.na(table)] <- ""
    c(list(as.list(names(table))), .mapply(list, unname(table), NULL))
  }
  book <- workbook_of(Fish = rows(fish[-(1:2)]), Nets = rows(nets))
  file.copy(book, file.path(folder, "state.xlsx"))
  server <- local_server()
  page <- open_page(local_chromium(), server$address)

  page$upload(file.path(folder, "state.xlsx"))
  page$choose("#answer-sheet", "Fish")
  page$choose("#answer-samples", "Nets")
  page$wait("#reading", "one water, unless \"Impoundment\" says")
  expect_match(page$text("#answer-columns-sample-1"), "^Found: Net\n")
  expect_fits(page, "data")
  page$click_on("If \"Impoundment\" holds the waters")
  page$wait("#reading", "It has 2 waters")
  page$click_on("If \"effort\" is the effort in hours")
  wait_until(function() page$value("#answer-effort-unit-1") == "hours", "the unit")
  # One name is still being typed when the answer to the last comes.
  page$set("#answer-species-1", "walleye")
  page$run("$('#answer-species-2').val('black cra').focus().length")
  page$view("survey")
  page$wait("#survey_menus", "Walleye")
  page$view("data")
  page$wait("#reading", "It has 2 waters")
  expect_equal(page$value("#answer-species-2"), "black cra")
  expect_match(page$text("#reading"), "<img src=x>", fixed = TRUE)

  page$view("survey")
  page$choose("#survey-water", "Round")
  page$choose("#survey-year", "2022")
  page$choose("#survey-species", "Walleye")
  own <- fish[fish$Impoundment == "Round" & fish$Year == 2022 & fish$Species == 7, ]
  page$wait("#survey_title", paste0("Round, ", nrow(own), " fish"))
  page$wait("#section_title", "Walleye: catch rate")
  rates <- utils::read.csv(page$download("section_table_csv", folder))
  expect_match(rates$Catch.rate, paste0("^", signif(nrow(own) / 12 / 20, 3)))
  page$choose("#survey-topic", "Growth")
  page$wait("#section_title", "growth")
  expect_equal(readBin(page$download("section_plot_png", folder), "raw", 4)[2:4], charToRaw("PNG"))
  expect_fits(page, "survey")

  page$view("take_away")
  report <- officer::docx_summary(officer::read_docx(page$download("report_docx", folder)))$text
  expect_true("Round, 2022" %in% report)
  expect_no_match(report, "Long\\b|2023|Today")
  expect_no_match(server$said(), "Error|Warning")
})

test_that("limits, a bag and a stocking are compared, saved, resumed and taken away", {
  folder <- withr::local_tempdir()
  fish <- agency_fish("Long")
  fish$Species <- ifelse(fish$Species == 7, "walleye", "black crappie")
  server <- local_server()
  browser <- local_chromium()
  page <- open_page(browser, server$address)
  fill <- function(...) Map(page$set, paste0("#", ...names()), list(...))
  changes <- function(option) {
    page$wait("#changes", option, 300)
    page$settled("#changes table")
    page$table("#changes table")
  }
  page$upload(csv_of(fish[-7], "catch.csv", folder))
  page$upload(csv_of(fish[!is.na(fish$Age), -3], "ages.csv", folder), "ages")
  page$wait("#reading", "Columns of the table of ages")
  page$choose("#units", "inches and pounds")

  # 15 inches against 18 and a slot.
  page$view("lake")
  page$choose("#lake-lake_species", sprintf("Walleye (%d aged)", sum(fish$Age > 0 &
    fish$Species == "walleye", na.rm = TRUE)))
  page$wait("#lake_status", "First give today's regulation")
  expect_equal(page$value("#today_min_length"), "")
  fill(today_min_length = 15, tagged = 400, returned = 38)
  page$settled("#lake_plot img")
  expect_match(page$text("#lake_terms"), "38 of 400")
  expect_fits(page, "lake")
  page$view("options")
  for (i in 1:2) page$click("#add-option")
  page$wait("[data-notes=option_2]", "still today's")
  expect_equal(page$value("#option_2_min_length"), "15")
  fill(option_1_name = "18 inches", option_1_min_length = "1 + 1")
  page$wait("[data-notes=option_1_min_length]", "needs a number")
  fill(option_1_min_length = 17.5)
  page$wait("#first_answer", "18 inches")
  page$press("#option_1_min_length-slider", "ArrowRight", 39)
  fill(option_2_name = "Slot", option_2_slot_low = 20, option_2_slot_high = 26)
  changes("Slot")
  expect_match(page$text("#changes_text"), "18 inches. A minimum length of 18 inches")
  expect_fits(page, "limits")

  # A stocking asks for the size of the stock, and the old numbers look stale meanwhile.
  page$click("#add-option")
  fill(option_3_name = "Stocking", option_3_stocked = "20,000")
  page$wait("[data-when=option_3_abundance]", "by the size of the stock")
  fill("option_3-abundance_low" = 5000, "option_3-abundance_high" = 9000)
  expect_lt(page$run("+getComputedStyle($('#changes').closest('[data-stale]')[0]).opacity"), 0.5)
  walleye <- changes("Stocking")
  expect_match(walleye["Stocking", "Yield"], "^[+]")
  expect_length(gregexpr("rests on a guess", page$text("main"))[[1]], 1)
  expect_match(page$text("[data-notes=options]"), "rests on a guess")
  expect_fits(page, "stocking")

  # A bag from 25 to 10, for another species, which starts afresh.
  page$view("lake")
  page$set("#lake-lake_species", "Black crappie")
  page$wait("#lake_status", "First give today's regulation")
  wait_until(function() page$value("#tagged") == "", "the fields to clear")
  fill(today_bag = 25, "today-per_trip_low" = 4, "today-per_trip_high" = 12)
  page$settled("#lake_plot img")
  page$view("options")
  page$click("#add-option")
  fill(option_1_name = "Bag of 10", option_1_bag = 10)
  crappie <- changes("Bag of 10")
  expect_match(crappie[, "Spawning potential ratio"], "^[+]")
  expect_fits(page, "bag")

  # A second visitor sees none of this.
  other <- open_page(browser, server$address)
  expect_no_match(other$run("document.body.innerHTML"), "catch.csv|Bag of 10")
  other$click("#use-example")
  other$wait("#reading", "Read 600 fish")
  other$view("lake")
  other$wait("#lake_status", "First give today's regulation")
  other$tab$close()
  expect_equal(page$table("#changes table"), crappie)

  page$view("take_away")
  project <- page$download("project", folder)
  expect_fits(page, "take-away")
  fetched <- unlist(page$run("performance.getEntriesByType('resource').map(r => r.name)"))
  expect_true(all(startsWith(fetched, server$address)))
  page$tab$close()
  left <- function() list.files(server$folder, "[.]csv$|^plan$", recursive = TRUE)
  wait_until(function() length(left()) == 0, "the uploads to be removed")
  expect_no_match(server$said(), "Error|Warning")
  server$stop()

  # Next week.
  server <- local_server()
  page <- open_page(browser, server$address)
  page$upload(project, "project")
  page$wait("#reading", "Read 2,400 fish from catch.csv")
  page$view("options")
  expect_equal(changes("Bag of 10"), crappie)
  page$view("lake")
  page$set("#lake-lake_species", "Walleye")
  page$view("options")
  expect_equal(changes("Stocking"), walleye)
  expect_equal(page$value("#option_1_min_length"), "18")
  risk <- page$table("#risk table")

  page$view("take_away")
  fill(author = "The district")
  memo <- officer::docx_summary(officer::read_docx(page$download("memo_docx", folder)))$text
  expect_match(memo, "Today there is a minimum length of 15 inches", all = FALSE)
  expect_match(memo, "The district", all = FALSE)
  expect_true(gsub("%", "", walleye["Slot", "Yield"]) %in% gsub("\u00a0", " ", memo))
  comparison <- run_script(page$download("script", folder))$comparison
  numbers <- regmatches(t(walleye), gregexpr("[-+]?[0-9]+", t(walleye)))
  expected <- round(100 * as.matrix(tidy(comparison)[-(1:6), change_columns]))
  expect_equal(t(vapply(numbers, \(x) rep_len(as.double(x), 3), numeric(3))), unname(expected))
  expect_equal(as.double(sub("%", "", risk)), signif(100 * tidy(comparison, "risk")$risk, 2))
  expect_no_match(server$said(), "Error|Warning")
})
