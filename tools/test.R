# Installs what is missing, and runs the tests on a fresh build of this checkout.
#
#   Rscript tools/test.R [pattern]
source("tools/setup.R")
suggested <- listed_packages("Suggests")
install_missing(suggested[c("testthat", "withr")])
# FSA rests on car, which is slow to build and may not build on an older R.
unneeded <- c("knitr", "rmarkdown", if (system.file(package = "car") == "") c("FSA", "rFAMS"))
install_missing(suggested[!names(suggested) %in% unneeded], required = FALSE)
library <- tempfile("library")
dir.create(library)
install_riverpop(library)

Sys.setenv(NOT_CRAN = "true")
pattern <- commandArgs(trailingOnly = TRUE)
results <- as.data.frame(testthat::test_dir(
  "tests/testthat",
  filter = if (length(pattern) > 0) pattern[1], reporter = "summary",
  package = "riverpop", load_package = "installed", stop_on_failure = FALSE
))
failed <- results$failed > 0 | results$error | results$warning > 0
skipped <- results$skipped & !failed
cat(
  sprintf("%d passed, %d failed, %d skipped\n", sum(!failed & !skipped), sum(failed), sum(skipped))
)
quit(status = as.integer(any(failed)))
