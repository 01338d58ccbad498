# Times riverpop against plain R and peer packages, side by side.
#
#   Rscript inst/bench/run.R [name ...]
#
# The names are those in the files bench-*.R beside this one. The default is all.
# riverpop is timed from the public call, on two threads. That includes making
# the model, except for viability, where each side is handed its own. Long
# plain-R loops are timed on a sample of rows and scaled up.
library(riverpop)
options(riverpop.threads = 2, cli.progress_show_after = Inf)
source(system.file("bench", "plain-r.R", package = "riverpop"))
source(system.file("bench", "timing.R", package = "riverpop"))

benchmarks <- list()
for (file in list.files(system.file("bench", package = "riverpop"), "^bench-", full.names = TRUE)) {
  source(file)
}

cat(R.version.string, "with", extSoftVersion()[["BLAS"]], "\n")
chosen <- commandArgs(trailingOnly = TRUE)
if (length(chosen) == 0) chosen <- names(benchmarks)
for (name in match.arg(chosen, names(benchmarks), several.ok = TRUE)) {
  benchmarks[[name]]()
}
