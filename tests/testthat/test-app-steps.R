test_that("a failed step leaves the work as it was, and says why in plain words", {
  work <- run_step(new_work(), new_step("One.", "here", quote(lake <- walleye("swanson"))))
  bad <- new_step("Two.", "there", quote(half <- 1), quote(harvest(lake, 0.1, slot = c(5, 4))))
  after <- run_step(work, bad, needed = FALSE)
  expect_true(after$ok)
  expect_equal(after[c("values", "steps")], work[c("values", "steps")])
  expect_match(note_texts(after)[["there"]], "^The protected slot must")
  expect_false(run_step(work, bad)$ok)
})

test_that("steps see the exports only, and keep the caller's seed", {
  expect_false(run_step(new_work(), new_step("", "", quote(pretty_number(1))))$ok)
  withr::local_seed(5)
  before <- .Random.seed
  expect_true(run_step(new_work(), new_step("", "", quote(set.seed(1))))$ok)
  expect_identical(.Random.seed, before)
})

test_that("text stays text in the script", {
  texts <- c("\"); stop(\"run\") #", "a\nstop(1)", "`b` \\", "{stop(1)}")
  for (text in texts) {
    call <- parse(text = script_lines(list(read_step(list(columns = c(length = text))))))[[2]]
    expect_equal(eval(call[[3]]$columns, baseenv()), c(length = text))
  }
})

test_that("no cell or header of a table can start a formula", {
  table <- data.frame(text = c("=1+1", " +A1", "-2", "@SUM(A1)", "a;=1", "8+", NA), number = -3:3)
  names(table)[1] <- "=name"
  path <- withr::local_tempfile()
  write_inert_csv(table, path)
  back <- utils::read.csv(path, check.names = FALSE, fileEncoding = "UTF-8-BOM")
  expect_named(back, c("'=name", "number"))
  expect_equal(back[[1]], c("'=1+1", "' +A1", "'-2", "'@SUM(A1)", "a;'=1", "8+", ""))
  expect_equal(back$number, -3:3)
})

test_that("a ranking that changes is traced to the assumption that changes it", {
  ends <- expand.grid(survival = 1:2, steepness = 1:2, exploitation = 1:2, gain = 0:1)
  cases <- lapply(split(ends, seq_len(16)), function(end) {
    data.frame(end, yield = c(10, 11 - 2 * end$gain), psd = c(40, 50), row.names = NULL)
  })
  usual <- data.frame(regulation = c("Today", "Option A"), yield = c(10, 11), psd = c(40, 50))
  expect_equal(
    unname(unlist(rank_measure("yield", usual, cases))[-1]),
    c("Option A > Today", "In 8 of 16", "In 8 of 16", "gain from thinning")
  )
  expect_equal(rank_measure("psd", usual, cases)[["Whole order holds"]], "Always")
  expect_equal(order_words(c(5, 7, 5.0001), c("a", "b", "c")), "b > a = c")
})

test_that("a field takes only a number in its range, and says so in the units shown", {
  use_units("imperial")
  for (value in list("stop(1)", -1, list(1), c(1, 2), 1e6)) {
    read <- read_fields(list(min_length = value), rule_fields["min_length"])
    expect_match(note_texts(read)[["min_length"]], "from 0 in to 393.7 in", fixed = TRUE)
  }
  expect_equal(with_inches("Over 254 mm, or 2,540 mm."), paste(
    "Over 254 mm (10.0 inches), or 2,540 mm (100.0 inches)."
  ))
})

test_that("the starting values leave a stock to compare, for short lives and long", {
  use_units("metric")
  for (fish in list(c(120, 0.9), c(650, 0.25), c(1800, 0.04))) {
    inputs <- page_inputs(linf = fish[1], k = fish[2], first_length = fish[1] / 4)
    starts <- starting_values(von_bertalanffy(fish[1], fish[2]), fish[1], NULL)
    set <- utils::modifyList(inputs, starts)
    work <- run_steps(new_work(), c(
      list(curves_step(NULL, set), assumed_step(set), lake_step(NULL, set)),
      today_steps(list(min_length = set$today_min_length), set)
    ))
    expect_gt(work$values$biomass, 0)
  }
})
