# Doubts and refusals, each with whole calls that settle it.
#
# A doubt is a few sentences that need no R, and its `cures`: lists of arguments to add to the
# user's call, each named by the case that it is for. The user's call is `asked`: the
# function's `name`, and its `arguments` as values or as they were typed.

new_doubt <- function(text, cures = NULL, about = NA_character_, .envir = parent.frame()) {
  text <- vapply(text, function(one) cli::format_inline(one, .envir = .envir), "")
  list(text = one_line(paste(cli::ansi_strip(text), collapse = " ")), cures = cures, about = about)
}

# A cure for each of the `values` of an argument, or of its `role`. Each `label` shows its value.
cures_for <- function(argument, values, label, shown = values, role = NULL) {
  setNames(lapply(unname(values), for_role, argument, role), sprintf(label, shown))
}

# Arguments that set one role, such as `units = c(length = "cm")`.
for_role <- function(value, argument, role) {
  setNames(list(setNames(value, rep(role, length(value)))), argument)
}

column_cures <- function(headers, role) {
  cures_for("columns", headers, paste("If \"%s\" holds the", plural(role)), role = role)
}

none_cure <- function(role, label) setNames(list(for_role(NA, "columns", role)), label)

plural <- function(role) if (role == "species") role else paste0(role, "s")

unit_cures <- function(units, role) {
  label <- paste("If the", plural(role), "are in %s")
  cures_for("units", units, label, sub("^in$", "inches", units), role)
}

# Stops a read. The exported function adds its call, in with_cures().
refuse <- function(..., cures = NULL, about = NA_character_, .envir = parent.frame()) {
  doubt <- new_doubt(c(...), cures, about, .envir)
  rlang::abort(doubt$text, c("riverpop_refusal", "riverpop_error"), doubt = doubt)
}

# Lets a read go on. with_cures() gathers these.
doubt <- function(..., cures = NULL, about = NA_character_, .envir = parent.frame()) {
  raise_doubt(new_doubt(c(...), cures, about, .envir))
}

raise_doubt <- function(doubt) {
  withRestarts(signalCondition(rlang::cnd("riverpop_doubt", doubt = doubt)), heard = list)
}

# The call to the reader that calls this, with the values of its arguments, and any data frames as
# they were `typed`.
reader_call <- function(name, frame = parent.frame()) {
  call <- match.call(sys.function(sys.parent()), sys.call(sys.parent()), envir = parent.frame(2))
  arguments <- Filter(Negate(is.null), mget(names(call)[-1], frame))
  typed <- as.list(call)[names(Filter(is.data.frame, arguments))]
  typed <- Map(function(x, name) if (is.language(x)) x else as.name(name), typed, names(typed))
  list(name = name, arguments = arguments, typed = typed)
}

# Returns the `value` of the code, and its `doubts` as a table. `size` is a reader's count of the
# bytes that it unpacked.
with_cures <- function(asked, code, size = NULL) {
  call <- user_call()
  trial <- getOption("riverpop.trial", FALSE)
  doubts <- list()
  table <- function(doubts) {
    bytes <- lapply(asked$arguments[c("file", "samples", "ages")], function(x) {
      if (is.character(x)) file.size(x) else utils::object.size(x)
    })
    quick <- !is.null(size) && sum(size$unpacked, unlist(bytes), na.rm = TRUE) < 1e6
    doubt_table(if (quick && !trial) lapply(doubts, try_cures, asked) else doubts, asked)
  }
  value <- tryCatch(
    withCallingHandlers(code, riverpop_doubt = function(one) {
      doubts <<- unique(c(doubts, list(one$doubt)))
    }),
    riverpop_refusal = function(refusal) {
      if (trial) stop(refusal)
      doubts <- table(list(refusal$doubt))
      rlang::abort(doubt_message(doubts), "riverpop_error", doubts = doubts, call = call)
    }
  )
  list(value = value, doubts = table(doubts))
}

# Runs each cure. One that fails is dropped, and one that is refused takes on that refusal's cures.
try_cures <- function(doubt, asked) {
  rlang::local_options(riverpop.trial = TRUE)
  follow <- function(cures, depth) {
    do.call(c, unname(Map(function(cure, label) {
      arguments <- add_arguments(cure, asked$arguments)
      outcome <- tryCatch(
        suppressMessages(suppressWarnings(do.call(asked$name, arguments))),
        riverpop_error = identity
      )
      if (!inherits(outcome, "error")) {
        return(setNames(list(cure), label))
      }
      more <- if (depth < 3 && is_a(outcome, "refusal")) utils::head(outcome$doubt$cures, 3)
      labels <- sprintf("%s, and %s", label, sub("^(.)", "\\L\\1", names(more), perl = TRUE))
      follow(setNames(lapply(more, add_arguments, cure), labels), depth + 1)
    }, cures, names(cures))))
  }
  replace(doubt, "cures", list(follow(doubt$cures, 1)))
}

warn_of_doubts <- function(doubts, class = "riverpop_doubt_warning") {
  for (text in unique(doubts$doubt)) {
    own <- doubts[doubts$doubt == text, ]
    rlang::warn(doubt_message(own), c(class, "riverpop_warning"), doubts = own)
  }
}

# A row for each cure, or one for a doubt that has none.
doubt_table <- function(doubts, asked) {
  rows <- function(doubt, choice = NA_character_, call = choice, arguments = list(NULL)) {
    row <- list(about = doubt$about, doubt = doubt$text, choice = choice, call = call)
    lapply(c(row, list(arguments = arguments)), rep_len, length(choice))
  }
  stack_rows(c(list(rows(list(about = "", text = ""), character())), lapply(doubts, function(one) {
    arguments <- lapply(unname(one$cures), add_arguments, asked$arguments)
    calls <- vapply(arguments, call_text, "", asked)
    others <- lapply(arguments, `[`, -1)
    if (length(calls) > 0) rows(one, names(one$cures), calls, others) else rows(one)
  })))
}

add_arguments <- function(cure, given) {
  for (name in names(cure)) {
    old <- if (name %in% c("columns", "units", "na", "skip_rows", "species_names")) given[[name]]
    if (!is.null(names(old))) old <- old[!names(old) %in% names(cure[[name]])]
    given[[name]] <- if (is.null(old)) cure[[name]] else c(old, cure[[name]])
  }
  given
}

call_text <- function(arguments, asked) {
  arguments[names(asked$typed)] <- asked$typed
  runs <- split(as.integer(arguments$skip_rows), cumsum(diff(c(0, arguments$skip_rows)) != 1))
  if (length(runs) > 1) arguments$skip_rows <- as.call(c(quote(c), unname(runs)))
  text <- vapply(arguments, function(value) {
    if (is.factor(value)) value <- as.character(value)
    paste(trimws(deparse(value, 500, control = "niceNames")), collapse = " ")
  }, "")
  paste0(asked$name, "(", toString(c(text[1], paste(names(text), "=", text)[-1])), ")")
}

# Calls stand on lines of their own, and are never wrapped: a break could fall in a file's name.
call_lines <- function(doubts, text = NULL) {
  width <- min(getOption("cli.condition_width", cli::console_width()), 1e5) - 2
  doubts <- doubts[!is.na(doubts$call), ]
  labels <- lapply(sprintf("%s %s:", cli::symbol$info, doubts$choice), strwrap, width)
  c(strwrap(text, width), unlist(Map(c, labels, sprintf("  %s", doubts$call))))
}

doubt_message <- function(doubts) paste(call_lines(doubts, doubts$doubt[1]), collapse = "\n")
