skip_without_page()

test_that("a refused file has every menu, and a choice that is refused can be undone", {
  path <- file_of("Q1,Note,Q2", paste0(c(25.5, 31.2, 28.4, 35.9), ",x,", c(2.5, 3.5, 2, 4)))
  shiny::testServer(page_server, {
    upload_to(session, path)
    expect_match(page_text(output$reading), "Could not read")
    for (role in names(role_titles)) {
      expect_match(output$reading$html, paste0("answer-columns-", role, "-1"))
    }
    answer_in(session, "columns", "=Q1", "length")
    row <- match("If the lengths are in cm", reading()$questions$choice)
    session$setInputs(settle = list(row = row))
    expect_equal(fish()$length, c(255, 312, 284, 359))
    answer_in(session, "columns", "=Note", "count")
    expect_match(page_text(output$reading), "Could not read")
    answer_in(session, "columns", "", "count")
    expect_equal(fish()$length, c(255, 312, 284, 359))
    # A column has one role, and takes no unit from the last.
    answer_in(session, "columns", "=Q1", "weight")
    answer_in(session, "columns", "=Q2", "length")
    expect_equal(state$answers, list(columns = list(weight = "Q1", length = "Q2")))
  })
})

test_that("waters are not pooled unasked, and the answers read the next file as a profile", {
  folder <- withr::local_tempdir()
  path <- csv_of(agency_fish(), "state.csv", folder)
  shiny::testServer(page_server, {
    upload_to(session, path)
    choices <- reading()$questions$choice
    expect_true("If all are of one water" %in% choices)
    session$setInputs(settle = list(row = grep("Impoundment", choices)))
    answer_in(session, "species_names", "walleye", "7")
    answer_in(session, "species_names", "black crappie", "9")
    expect_match(page_text(output$reading), "It has 2 waters, 2 years and 2 species")
    expect_equal(survey$arguments(), list(water = "Long", year = 2023))
    again <- expect_no_warning(hush(read_survey(path, profile = output$profile)))
    expect_equal(tidy(again), tidy(fish()))
    expect_setequal(again$species, c("Walleye", "Black crappie"))
    expect_equal(attr(again, "design")$water, "impoundment")
  })
})

test_that("the menus give a date of three columns, and an effort for each gear and year", {
  path <- shared_file("data", "oklahoma_catch.csv")
  shiny::testServer(page_server, {
    upload_to(session, path)
    for (at in 1:3) answer_in(session, "columns", c("=Month", "=Day", "=Year")[at], "date", at)
    answer_in(session, "effort", "hours", "unit")
    rule <- c(gear = "Trap Net - Crappie", year = "2022", unit = "net-nights")
    for (name in names(rule)) answer_in(session, "effort", rule[[name]], name, 2)
    expect_equal(state$answers$columns, list(date = "Month", date = "Day", date = "Year"))
    edit_in(session, species = "White crappie", gear = rule[["gear"]])
    rates <- tidy(survey$work()$values$report, "catch_rate")
    expect_equal(rates$cpue[rates$year == 2022], 43.105, tolerance = 1e-4)
    saved <- read_project(output$project, "saved", withr::local_tempdir())
    expect_equal(saved$project$answers[names(state$answers)], state$answers)
  })
})

test_that("the template, once filled, is read with no question", {
  shiny::testServer(page_server, {
    for (units in c("metric", "imperial")) {
      edit_in(session, units = units)
      sizes <- if (units == "metric") c("381,550", "508,1350") else c("15,1.2", "20,3")
      rows <- paste0("Long Lake,2024-05-14,Gill net,", 1:2, ",24,hours,walleye,", sizes, ",3,F,1")
      upload_to(session, file_of(readLines(output$template), rows))
      expect_equal(fish()$length, c(381, 508))
      expect_equal(nrow(reading()$questions), 0)
      expect_equal(tidy(fish(), "samples")$effort_unit, c("hours", "hours"))
    }
  })
})

test_that("no message about any file shows code or a folder", {
  paths <- c(
    list.files(case_file(""), full.names = TRUE), file_of("No fish here."), file_of(""),
    file_of("PK\003\004 cut short"), file_of("Length,Count", "300,many"),
    file_of("Net,Effort,Length", "1,5,300")
  )
  shiny::testServer(page_server, {
    said <- function() c(page_text(output$reading), if (reading()$ok) page_text(output$problems))
    code <- "`|[a-z][(][)]| = |\\bc[(]|[?][a-z]|Rtmp|visit[0-9a-f]{6}"
    for (path in paths) {
      upload_to(session, path)
      expect_false(any(grepl(code, said())), label = basename(path))
    }
    profiles <- c("{", "[1]", "{\"columns\": {\"length\": \"TL\"}}", "{\"units\": {\"age\": 3}}")
    for (profile in profiles) {
      upload_to(session, file_of(profile, ext = ".json"), "profile")
      expect_match(said(), "Could not read")
      expect_no_match(said(), code)
    }
    session$setInputs(remove = list(role = "profile"))
    expect_equal(fish()$length, 300)
  })
})

test_that("the name of a sheet is never taken for a path", {
  secret <- file_of("Length,Age", "300,2")
  shiny::testServer(page_server, {
    upload_to(session, file_of("Length", 300:305))
    answer_in(session, "ages", secret)
    expect_false(reading()$ok)
  })
})
