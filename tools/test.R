# Installs what is missing, and runs the tests on this checkout.
#
#   Rscript tools/test.R [pattern]
script <- gsub("~+~", " ", grep("^--file=", commandArgs(), value = TRUE), fixed = TRUE)
source(file.path(dirname(sub("^--file=", "", c(script, "tools/.")[1])), "setup.R"), chdir = TRUE)
suggested <- listed_packages("Suggests")
# FSA rests on car, which is slow to build and may not build on an older R.
unneeded <- c("knitr", "rmarkdown", if (system.file(package = "car") == "") c("FSA", "rFAMS"))
source(file.path(root, "inst/bench/browser.R"))
if (is.na(find_chromium())) unneeded <- c(unneeded, "chromote")
# R's first heap is so small that collecting garbage would take a tenth of the time.
Sys.setenv(R_NSIZE = "4M", R_VSIZE = "200M")
library <- tempfile("library")
dir.create(library)
install_riverpop(
  library, suggested[c("testthat", "withr")], suggested[!names(suggested) %in% unneeded]
)

Sys.setenv(
  NOT_CRAN = "true", TESTTHAT_PARALLEL = "true", TESTTHAT_CPUS = cores, OPENBLAS_NUM_THREADS = 1,
  R_ENABLE_JIT = 0 # most test code runs too briefly to repay its compiling
)
pattern <- commandArgs(trailingOnly = TRUE)
results <- as.data.frame(testthat::test_dir(
  file.path(root, "tests/testthat"),
  filter = if (length(pattern) > 0) pattern[1], reporter = "summary",
  package = "riverpop", load_package = "installed", stop_on_failure = FALSE
))
failed <- results$failed > 0 | results$error | results$warning > 0
skipped <- results$skipped & !failed
cat(
  sprintf("%d passed, %d failed, %d skipped\n", sum(!failed & !skipped), sum(failed), sum(skipped))
)
quit(status = as.integer(any(failed)))
