# The tests raise thousands of errors, and a backtrace takes a quarter of each one's time.
# testthat takes its own, for one that fails a test.
withr::local_options(
  cli.progress_show_after = Inf, `rlang:::disable_trace_capture` = TRUE,
  .local_envir = teardown_env()
)
