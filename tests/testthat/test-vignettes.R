test_that("the survey guide takes the Nebraska file to a model of its lake", {
  path <- test_path("..", "..", "vignettes", "survey.Rmd")
  skip_if_not(file.exists(path), "the vignettes' sources are not here")
  lines <- readLines(path)
  lines <- lines[-seq_len(grep("saved-nebraska", lines))]
  code <- lines[seq_len(match("```", lines) - 1)]
  expect_lte(length(code), 15)
  withr::local_dir(shared_file("data"))
  expect_warning(plot <- hush(eval(parse(text = code))), "1 fish with a weight that is impossible")
  draws_cleanly(plot)
})
