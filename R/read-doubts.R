# Doubts and refusals, each with whole calls that settle it.
#
# A doubt is a sentence that needs no R, and its `cures`: lists of arguments to add to the
# user's call, each named by the case that it is for. The user's call is `asked`: the
# function's `name`, and its `arguments` as values or as they were typed.

new_doubt <- function(text, cures = NULL, about = NA_character_, .envir = parent.frame()) {
  text <- vapply(text, function(one) cli::format_inline(one, .envir = .envir), "")
  text <- gsub("\\s*\n\\s*", " ", paste(cli::ansi_strip(text), collapse = " "))
  list(text = text, cures = cures, about = about)
}

# One cure for each of `values`. `make` turns a value into arguments.
cures_for <- function(values, labels, make) {
  setNames(lapply(unname(values), make), rep_len(labels, length(values)))
}

# Arguments that set one role, such as `units = c(length = "cm")`.
for_role <- function(argument, role, value) {
  setNames(list(setNames(value, role)), argument)
}

# Stops a read. The exported function adds its call, in with_cures().
refuse <- function(..., cures = NULL, about = NA_character_, .envir = parent.frame()) {
  doubt <- new_doubt(c(...), cures, about, .envir)
  rlang::abort(doubt$text, c("riverpop_refusal", "riverpop_error"), doubt = doubt)
}

with_cures <- function(asked, code) {
  call <- user_call()
  tryCatch(code, riverpop_refusal = function(refusal) {
    doubts <- doubt_table(list(refusal$doubt), asked)
    rlang::abort(doubt_message(doubts), "riverpop_error", doubts = doubts, call = call)
  })
}

warn_of_doubt <- function(doubt, asked, class = NULL) {
  doubts <- doubt_table(list(doubt), asked)
  rlang::warn(doubt_message(doubts), c(class, "riverpop_warning"), doubts = doubts)
}

# The arguments that the calling function was given, as values.
given_arguments <- function(frame = parent.frame(), fn = sys.function(sys.parent())) {
  values <- mget(names(formals(fn)), frame)
  values[!mapply(identical, values, formals(fn))]
}

# A row for each cure, or one for a doubt that has none.
doubt_table <- function(doubts, asked) {
  none <- list(
    about = character(), doubt = character(), choice = character(), call = character(),
    arguments = list()
  )
  stack_rows(c(list(none), lapply(doubts, function(doubt) {
    arguments <- lapply(unname(doubt$cures), add_arguments, asked$arguments)
    size <- max(length(arguments), 1)
    cured <- length(arguments) > 0
    list(
      about = rep(doubt$about, size), doubt = rep(doubt$text, size),
      choice = if (cured) names(doubt$cures) else NA_character_,
      call = if (cured) vapply(arguments, call_text, "", asked$name) else NA_character_,
      arguments = if (cured) lapply(arguments, `[`, -1) else list(NULL)
    )
  })))
}

add_arguments <- function(cure, given) {
  for (name in names(cure)) {
    old <- unlist(if (name %in% c("columns", "units", "na", "skip_rows")) given[[name]])
    if (!is.null(names(old))) old <- old[!names(old) %in% names(cure[[name]])]
    given[[name]] <- if (is.null(old)) cure[[name]] else c(old, cure[[name]])
  }
  given
}

call_text <- function(arguments, name) {
  text <- vapply(arguments, function(value) {
    if (is.factor(value)) value <- as.character(value)
    paste(trimws(deparse(value, 500, control = "niceNames")), collapse = " ")
  }, "")
  paste0(name, "(", toString(c(text[1], paste(names(text), "=", text)[-1])), ")")
}

# Calls stand on lines of their own, and are never wrapped: a break could fall in a file's name.
call_lines <- function(doubts) {
  doubts <- doubts[!is.na(doubts$call), ]
  unlist(Map(function(choice, call) {
    c(strwrap(paste0(cli::symbol$info, " ", choice, ":"), cli::console_width(), exdent = 2),
      paste0("  ", call))
  }, doubts$choice, doubts$call), use.names = FALSE)
}

doubt_message <- function(doubts) {
  paste(c(strwrap(doubts$doubt[1], cli::console_width() - 2), call_lines(doubts)), collapse = "\n")
}
