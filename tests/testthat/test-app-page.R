skip_without_page()

test_that("the app is for this computer alone", {
  app <- riverpop_app()
  expect_s3_class(app, "shiny.appobj")
  expect_equal(app$options$host, "127.0.0.1")
})

test_that("tags, a slot, a bag, a quota and a stocking give the package's own numbers", {
  shiny::testServer(page_server, {
    session$setInputs(example = 1, view = "options")
    expect_null(lake$plan())
    expect_match(page_text(output$options_status), "First give today's regulation")
    edit_in(session, today_min_length = 381, tagged = 400)
    expect_match(notes_by_place(shown()$notes)[["returned"]], "needs a number too")
    edit_in(session, returned = 38, gain_low = 0, gain_high = 0)
    for (i in 1:2) session$setInputs(add_option = i)
    expect_match(notes_by_place(shown()$notes)[["option_2"]], "still today's")
    edit_in(
      session,
      option_1_name = "Slot", option_1_slot_low = 508, option_1_slot_high = 660, option_1_bag = 2,
      option_2_name = "slot", option_2_quota = 100, option_2_stocked = 5000
    )
    expect_named(notes_by_place(shown()$notes), c("per_trip", "abundance", "option_2"))
    expect_true(all(c("option_1_per_trip", "option_2_abundance") %in% shown()$conditions))
    edit_in(
      session,
      per_trip_low = 1, per_trip_high = 3, abundance_low = 4000, abundance_high = 4000,
      option_2_name = "Stock"
    )
    expect_match(page_text(output$first_answer), "Slot .* Stock .* rough first answer")
    await_jobs(session, lake, options)
    expect_null(output$first_answer$html)
    expect_length(shown()$stale, 0)
    expect_equal(sum(grepl("rests on a guess", note_texts(shown()$notes))), 1)

    unheeded({
      fitted <- withr::with_seed(1, fit_lake(
        fish(), regulation(381), tag_returns(400, 38), gain = 0, per_trip = c(1, 3),
        abundance = 4000
      ))
      expected <- withr::with_seed(1, compare_regulations(fitted, list(
        Slot = regulation(381, slot = c(508, 660), bag = 2),
        Stock = regulation(381, quota = 100, stocked = 5000)
      )))
    })
    expect_equal(tidy(options$comparison$work()$values$comparison), tidy(expected))
    expect_equal(tidy(lake$fit$work()$values$lake), tidy(fitted))

    edit_in(session, option_2_bag = 3)
    expect_equal(shown()$stale, list("comparison"))
    expect_false("memo" %in% shown()$conditions)
    expect_match(notes_by_place(shown()$notes)[["option_2"]], "not both")
  })
})

test_that("each species in each water has its own settings, and names stay text", {
  lakes <- c("=1+1", "<b>\"); stop(1) #")
  own <- withr::local_tempdir()
  table <- agency_fish(lakes)
  names(table)[1] <- "Lake"
  path <- csv_of(table, "two lakes.csv", own)
  shiny::testServer(page_server, {
    upload_to(session, path, name = "../two lakes.csv")
    session$setInputs(view = "survey")
    edit_in(session, water = lakes[1], species = "7", no_limits = TRUE, gain_low = 0, gain_high = 0)
    for (other in list(list(species = "9"), list(species = "7", water = lakes[2]))) {
      do.call(edit_in, c(session, other))
      expect_null(lake$settings())
      expect_null(lake$plan())
    }
    expect_no_match(paste(output$survey_menus$html, output$lake_menus$html), "<b>")
    edit_in(session, water = lakes[1], first_year = "2023")
    await_jobs(session, lake, options)
    fitted <- lake$fit$work()$values$lake
    expect_equal(fitted$about[c("water", "years")], list(water = lakes[1], years = 2023))
    expect_equal(fitted$about$measured, sum(table$Lake == lakes[1] & table$Year == 2023 &
      table$Species == 7))
    expect_equal(shown()$blanks$exploitation_high, 0.55)

    file.copy(path, file.path(own, state$files$fish))
    expect_identical(run_script(output$script, own)$lake$draws, fitted$draws)
    utils::unzip(output$tables, exdir = own)
    expect_equal(utils::read.csv(file.path(own, "overview.csv"))$lake, "'=1+1")
    expect_equal(utils::read.csv(file.path(own, "lake_terms.csv"))$estimate, tidy(fitted)$estimate)

    edit_in(session, water = lakes[2])
    expect_false("lake" %in% shown()$conditions)
    expect_true(startsWith(folder, tempdir()) && dir.exists(folder))
    session$close()
    expect_false(dir.exists(folder))
  })
})

test_that("a survey with no ages and no species is asked for both, and is a what-if", {
  path <- file_of("Length (mm)", seq(120, 330, 2))
  shiny::testServer(page_server, {
    upload_to(session, path)
    edit_in(session, unnamed = "white crappie", units = "imperial")
    edit_in(session, today_min_length = 254)
    await_jobs(session, lake, options)
    expect_match(notes_by_place(shown()$notes)[["lake"]], "Or give a growth curve from a like")
    expect_no_match(note_texts(shown()$notes), "`|von_bert")
    edit_in(session, linf = 350, k = 0.37)
    await_jobs(session, lake, options)
    expect_equal(sum(grepl("This is a what-if", note_texts(shown()$notes))), 1)
    expect_match(page_text(output$lake_text), "White crappie.*minimum length of 10 inches")
    html <- paste(readLines(output$report_html, encoding = "UTF-8"), collapse = " ")
    expect_match(html, "White crappie.*PSD.*inches")
  })
})

test_that("an edit that the page did not offer changes nothing", {
  shiny::testServer(page_server, {
    session$setInputs(example = 1, view = "survey")
    edit_in(session, files = "a", today_bag = list(1, 2), water = "None", units = 3, year = TRUE)
    expect_equal(state$files, list(fish = "simulated_survey.csv"))
    expect_length(lake$settings(), 0)
    expect_equal(shown()$values$units, "metric")
    expect_true(survey$work()$ok)
  })
})
