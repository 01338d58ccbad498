source(system.file("bench", "browser.R", package = "riverpop"), local = TRUE)

# What a browser sends at the start, with a walleye's starting values, and any changes.
page_inputs <- function(...) {
  fields <- c(
    do.call(c, lapply(names(assumptions), assumption_fields)), growth_fields, weight_fields,
    stock_fields, angler_fields, risk_fields
  )
  inputs <- c(lapply(fields, `[[`, "value"), view = "regulations", option_a_on = TRUE)
  inputs[paste0(names(regulation_names), "_stocked_survival")] <- 0.1
  inputs[paste0(names(regulation_names), "_min_length")] <- c(380, 430, 480, 530)
  inputs[c("maturity", "stock_size", "quality_size", "preferred_size")] <- c(400, 250, 380, 510)
  changes <- list(...)
  replace(inputs, names(changes), changes)
}

# Ranges that are no wider than their values, so that few cases are run.
narrow_ranges <- list(
  survival_low = 0.7, survival_high = 0.7, steepness_low = 0.7, steepness_high = 0.7,
  gain_low = 0.05, gain_high = 0.05
)

# As shiny describes an upload, which is a copy that the page may remove.
as_upload <- function(path, name = basename(path)) {
  copy <- tempfile()
  file.copy(path, copy)
  data.frame(name = name, datapath = copy)
}

page_text <- function(output) {
  gsub("\\s+", " ", gsub("<[^>]*>", " ", output$html))
}

note_texts <- function(work) {
  setNames(vapply(work$notes, `[[`, "", "text"), vapply(work$notes, `[[`, "", "place"))
}

# The values that a script leaves, run in `folder`.
run_script <- function(path, folder = dirname(path)) {
  values <- new.env(parent = globalenv())
  withr::with_preserve_seed(withr::with_dir(folder, utils::capture.output(
    suppressWarnings(suppressMessages(source(path, values, encoding = "UTF-8")))
  )))
  values
}
