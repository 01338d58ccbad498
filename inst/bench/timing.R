# Timing and reporting for the benchmarks.

# The median seconds of at least `times` calls, or of as many as fit in `patience`.
seconds <- function(code, times = 3, patience = 1) {
  call <- substitute(code)
  envir <- parent.frame()
  gc()
  taken <- numeric()
  while (length(taken) < times || sum(taken) < patience) {
    began <- Sys.time()
    eval(call, envir)
    taken <- c(taken, as.double(Sys.time() - began, units = "secs"))
  }
  stats::median(taken)
}

report <- function(what, value, target, at_least = TRUE, detail = "") {
  met <- if (at_least) value >= target else value <= target
  cat(sprintf(
    "%-52s %8s  (%s %s: %s)  %s\n", what, format(signif(value, 3), big.mark = ","),
    if (at_least) "at least" else "at most", format(target, big.mark = ","),
    if (is.na(met)) "not measured" else if (met) "met" else "MISSED", detail
  ))
}

report_ratio <- function(what, other, ours, target) {
  report(what, other / ours, target, detail = sprintf("%.3g s against %.3g s", ours, other))
}

report_cost <- function(what, more, usual, target) {
  report(what, more / usual, target, FALSE, sprintf("%.3g s against %.3g s", more, usual))
}

# The peak memory, in MB, of a fresh R process that runs `code`. Linux only.
peak_memory <- function(code) {
  if (!file.exists("/proc/self/status")) {
    return(NA_real_)
  }
  callr::r(function(code) {
    library(riverpop)
    eval(code)
    peak <- grep("^VmHWM", readLines("/proc/self/status"), value = TRUE)
    as.numeric(gsub("[^0-9]", "", peak)) * 1024 / 1e6
  }, list(code))
}

# Seconds for `one_row(row)` over all of `grid`, from 50 rows spread through it.
loop_seconds <- function(grid, one_row) {
  rows <- round(seq(1, nrow(grid), length.out = 50))
  seconds(for (row in rows) one_row(lapply(grid, `[`, row))) * nrow(grid) / length(rows)
}

map_grid <- function(size) {
  expand.grid(
    carp_on_shad.recruits = seq(1e-4, 0.1, length.out = size),
    shad_on_carp.recruits = seq(1e-5, 3e-3, length.out = size)
  )
}
