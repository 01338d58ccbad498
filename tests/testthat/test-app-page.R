skip_if_not_installed("shiny", "1.7.4")
skip_if_not_installed("bslib", "0.4.2")

test_that("the app is for this computer alone", {
  app <- riverpop_app()
  expect_s3_class(app, "shiny.appobj")
  expect_equal(app$options$host, "127.0.0.1")
})

test_that("typed growth, a slot, a bag, a quota and stocking give the package's own numbers", {
  shiny::testServer(page_server, {
    do.call(session$setInputs, page_inputs(
      linf = 353, k = 0.374, first_length = 100, maturity = 180, intercept = -5.6, slope = 3.31,
      stock_size = 130, quality_size = 200, preferred_size = 250, today_min_length = 200,
      today_stocked = 2000, option_a_min_length = 180, option_a_slot_min = 250,
      option_a_slot_max = 300, option_a_bag = 2, option_b_on = TRUE, option_b_min_length = 200,
      option_b_quota = 20
    ))
    work <- regulations$compared()
    expect_length(work$notes, 0)
    lake <- ipm(
      von_bertalanffy(353, 0.374, 10.59), 0.7, weight = power_curve(10^-5.6, 3.31), bins = 100,
      recruit_length = normal_lengths(100, 10.59), maturity = 180,
      stock_recruit = beverton_holt(0.7)
    )
    fished <- function(model, rate = work$values$rate, ...) {
      harvest(model, rate, ..., season = "all_year", release_mortality = 0.1)
    }
    today <- equilibrium(stock(fished(lake, min_length = 200), 2000, survival = 0.1))
    expect_equal(today$exploitation, 0.25, tolerance = 1e-6)
    lake <- crowd_growth(lake, 0.05, today$biomass)
    slot <- fished(lake, min_length = 180, slot = c(250, 300), bag = bag_limit(2, 1))
    table <- work$values$comparison
    expect_equal(table$yield, c(today$yield, equilibrium(slot)$yield, 20))
    landing <- tidy(equilibrium(fished(lake, min_length = 200, quota = 20)), by_fishery = TRUE)$rate
    expect_equal(table$spr[3], hush(per_recruit(fished(lake, landing, min_length = 200)))$spr)

    session$setInputs(option_b_bag = 3, option_a_slot_max = NULL)
    work <- regulations$compared()
    expect_named(note_texts(work), c("option_a_slot_max", "option_b"))
    expect_equal(work$values$comparison, table[1, ])
    session$setInputs(exploitation = 0.9, steepness = 0.25, today_stocked = NULL, maturity = 300)
    expect_match(page_text(output$comparison), "wipes out the stock|could not land")
  })
})

test_that("each water has its own model, and its names stay text in every download", {
  skip_on_cran()
  withr::local_seed(1)
  lakes <- c("=1+1", "<b>\"); stop(1) #")
  folder <- withr::local_tempdir()
  path <- file.path(folder, "two lakes.csv")
  fish <- simulated_survey(600, c(walleye = 650), 2020, lakes)
  utils::write.csv(fish[c("species", "lake", "length", "weight", "age")], path, row.names = FALSE)
  shiny::testServer(page_server, {
    do.call(session$setInputs, do.call(page_inputs, c(narrow_ranges, water = "2")))
    session$setInputs(upload = as_upload(path, "../two lakes.csv"))
    expect_no_match(paste(output$fitted$html, output$overview$html), "<b>")
    work <- regulations$finish()
    expect_equal(work$values$growth, work$values$report$fits[[1]]$growth$fits[[2]])
    expect_equal(nrow(work$values$ranges), 4)

    file.copy(path, file.path(folder, basename(work$values$file)))
    results <- c("comparison", "risk", "ranges")
    expect_identical(mget(results, run_script(output$script, folder)), work$values[results])
    utils::unzip(output$tables, exdir = folder)
    expect_true("'=1+1" %in% utils::read.csv(file.path(folder, "overview.csv"))$lake)
    expect_equal(utils::read.csv(file.path(folder, "ranges.csv"))$yield, work$values$ranges$yield)

    expect_true(startsWith(work$values$file, tempdir()) && file.exists(work$values$file))
    session$close()
    expect_false(dir.exists(dirname(work$values$file)))
  })
})

test_that("the report has the comparison, in the chosen units", {
  skip_on_cran()
  path <- withr::local_tempfile(fileext = ".csv", lines = c("Length (mm)", 300:305))
  shiny::testServer(page_server, {
    do.call(session$setInputs, do.call(page_inputs, c(
      narrow_ranges, linf = 650, k = 0.3, first_length = 200, today_min_length = 381,
      units = "imperial", upload = list(as_upload(path))
    )))
    html <- paste(readLines(output$html, encoding = "UTF-8"), collapse = " ")
    for (text in c("15 in minimum", "Yield (lb per year)", "Steepness (assumed)", "place holds")) {
      expect_match(html, text, fixed = TRUE)
    }
  })
})

test_that("the reader's doubts can be settled, and a choice that it refuses undone", {
  skip_on_cran()
  lines <- c("Size,Note,Age", paste0(c(25.5, 31.2, 28.4, 35.9), ",x,", c(2, 3, 2, 4)))
  path <- withr::local_tempfile(fileext = ".csv", lines = lines)
  shiny::testServer(page_server, {
    choose <- function(menu, option) session$setInputs(choice = list(menu = menu, option = option))
    session$setInputs(view = "data", upload = as_upload(path))
    choose("length_column", 2)
    expect_match(page_text(output$reading), "If the lengths are in cm")
    choose("cure", match("If the lengths are in cm", reading_cures(reading())$choice))
    expect_equal(reading()$values$fish$length, c(255, 312, 284, 359))
    choose("count_column", 3)
    expect_match(page_text(output$reading), "Could not read")
    expect_no_match(page_text(output$reading), "`|read_survey")
    choose("count_column", 1)
    expect_equal(reading()$values$fish$length, c(255, 312, 284, 359))
  })
})
