plan_of <- function(...) new_plan(NULL, list(...), "metric")

test_that("a failed step gives no values, and says why in plain words", {
  bad <- new_step("", "there", quote(half <- 1), quote(regulation(slot = c(5, 4))))
  work <- run_plan(plan_of(new_step("", "here", quote(one <- 1)), bad))
  expect_false(work$ok)
  expect_null(work$values)
  expect_match(notes_by_place(work$notes)[["there"]], "^The protected slot must")
})

test_that("steps see the exports only, and keep the caller's seed", {
  expect_false(run_plan(plan_of(new_step("", "", quote(pretty_number(1)))))$ok)
  withr::local_seed(5)
  before <- .Random.seed
  expect_true(run_plan(plan_of(new_step("", "", quote(set.seed(1)))))$ok)
  expect_identical(.Random.seed, before)
})

test_that("text stays text in the script", {
  texts <- c("\"); stop(\"run\") #", "a\nstop(1)", "`b` \\", "{stop(1)}", "NULL")
  for (text in texts) {
    answers <- list(columns = list(length = text), species_names = setNames(text, text))
    steps <- list(read_step(list(fish = "a.csv"), answers), comparison_step(c(option_1 = text)))
    calls <- parse(text = script_lines(steps, "metric"))
    expect_length(calls, 5)
    expect_equal(eval(calls[[3]][[3]]$columns, baseenv()), c(length = text))
    expect_equal(eval(calls[[3]][[3]]$species_names, baseenv()), answers$species_names)
    expect_named(eval(calls[[5]][[3]][[3]], list(option_1 = 1)), text)
  }
})

test_that("no cell or header of a table can start a formula", {
  table <- data.frame(text = c("=1+1", " +A1", "-2+A1", "@SUM(A1)", "a;=1", "8+", NA))
  table$number <- -3:3
  names(table)[1] <- "=name"
  path <- withr::local_tempfile()
  write_inert_csv(table, path)
  back <- utils::read.csv(path, check.names = FALSE, fileEncoding = "UTF-8-BOM")
  expect_named(back, c("'=name", "number"))
  expect_equal(back[[1]], c("'=1+1", "' +A1", "'-2+A1", "'@SUM(A1)", "a;'=1", "8+", ""))
  expect_equal(back$number, -3:3)
  expect_equal(inert_text(c("-2.5", "+12%")), c("-2.5", "+12%"))
})

test_that("a field takes only a number in its range, and says so in the units shown", {
  use_units("imperial")
  said <- function(...) note_texts(read_fields(list(...), rule_fields)$notes)
  for (value in list("stop(1)", -1, TRUE, 1e6)) {
    expect_match(said(min_length = value), "from 0 in to 393.7 in", fixed = TRUE)
  }
  expect_match(said(bag = 2.5), "whole number")
  expect_match(said(slot_low = 300), "both its ends")
  expect_match(said(slot_low = 300, slot_high = 200), "lower end first")
  read <- read_fields(list(survival_low = 0.7, survival_high = 0.7), lake_fields)
  expect_equal(read, list(values = list(survival = 0.7), notes = list()))
  expect_equal(with_inches("Over 254 mm, or 2,540 mm."), paste(
    "Over 254 mm (10.0 inches), or 2,540 mm (100.0 inches)."
  ))
})

test_that("the page has a field for each rule and each assumption", {
  expect_setequal(names(rule_fields), setdiff(names(formals(regulation)), c("...", "quota_unit")))
  expect_setequal(names(assumed_fields), setdiff(names(assumption_kinds), "stocked_survival"))
  expect_setequal(names(role_titles), c(names(survey_words), design_roles, "sex", "fish"))
})

test_that("a message loses its code and its folders, and keeps the rest", {
  expect_equal(
    plain_words("'/tmp/Rtmp1/a b/x.csv' is odd, as in `f(x = 1)`.\ni Give `zip = 2`. Or mend 1/2."),
    "'x.csv' is odd. Or mend 1/2."
  )
  expect_equal(plain_words("Give a lower `exploitation`."), "Give a lower exploitation.")
  expect_equal(plain_words("Cannot open C:\\Temp\\visit\\x.csv"), "Cannot open x.csv")
})

test_that("a job that dies says so, and one that is stopped leaves nothing", {
  skip_on_cran()
  skip_if_not_installed("callr")
  folder <- withr::local_tempdir()
  job <- start_job(plan_of(new_step("", "lake", quote(quit(status = 1)))), folder)
  wait_until(function() !is.null(job$result()), "the job")
  expect_match(notes_by_place(job$result()$notes)[["lake"]], "^The calculation stopped")
  job$stop()
  job <- start_job(plan_of(new_step("", "lake", quote(Sys.sleep(600)))), folder)
  expect_null(job$result())
  job$stop()
  expect_length(list.files(folder), 0)
})
