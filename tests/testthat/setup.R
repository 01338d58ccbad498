# The tests raise thousands of errors, and a backtrace takes a quarter of each one's time.
# testthat takes its own, for one that fails a test.
withr::local_options(
  cli.progress_show_after = Inf, `rlang:::disable_trace_capture` = TRUE,
  .local_envir = teardown_env()
)

# cli tries each rule of its theme on each word of a message, so keep those that ours can meet.
local({
  app <- cli::start_app(.auto_close = FALSE)
  withr::defer(cli::stop_app(), teardown_env())
  app$remove_theme(names(cli::cli_list_themes())[1])
  rules <- cli::builtin_theme()
  app$add_theme(rules[grep("^body|bullet-.$|^span.(arg|c|f|help|or|val)", names(rules))])
})
