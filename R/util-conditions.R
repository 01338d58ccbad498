# Errors, warnings and messages, in cli's markup.

# The call that the user typed: the outermost one into this package, along the
# chain of callers. Going by callers, not by the stack, keeps an error in
# `a() |> b()` with `a()`.
user_call <- function() {
  parents <- sys.parents()
  package <- topenv(environment())
  frame <- sys.nframe()
  found <- NULL
  while (frame > 0) {
    if (identical(environment(sys.function(frame)), package)) {
      found <- sys.frame(frame)
    }
    frame <- if (parents[frame] < frame) parents[frame] else 0
  }
  found
}

fail <- function(..., class = NULL, parent = NULL, .envir = parent.frame()) {
  if (isTRUE(getOption("riverpop.unworded"))) {
    stop(errorCondition("", class = c(class, "riverpop_error")))
  }
  cli::cli_abort(
    c(...),
    class = c(class, "riverpop_error"), parent = parent,
    call = user_call(), .envir = .envir
  )
}

# The value of `code`, or NULL if it fails. The error is never worded, which would take far longer
# than the step of a search that met it.
unless_refused <- function(code) {
  old <- options(riverpop.unworded = TRUE)
  on.exit(options(old))
  tryCatch(code, riverpop_error = function(error) NULL)
}

# Wording a condition takes longer than a small fit. So code that would discard every "message" or
# "warning" names it in this option.
is_unheard <- function(type) {
  type %in% getOption("riverpop.unheard")
}

caution <- function(..., class = NULL, .envir = parent.frame()) {
  if (is_unheard("warning")) {
    return(invisible())
  }
  # Laying out its lines takes most of the time, and a report has no use for that.
  if (is_unheard("layout")) {
    text <- c(...)
    marks <- ifelse(rlang::names2(text) == "", "", paste0(names(text), " "))
    text <- paste0(marks, vapply(text, cli::format_inline, "", .envir = .envir), collapse = "\n")
    return(warning(warningCondition(text, class = c(class, "riverpop_warning"))))
  }
  cli::cli_warn(c(...), class = c(class, "riverpop_warning"), .envir = .envir)
}

tell <- function(..., .envir = parent.frame()) {
  if (is_unheard("message")) {
    return(invisible())
  }
  cli::cli_inform(c(...), class = "riverpop_message", .envir = .envir)
}

# Puts a `label` before each warning and error of `code`.
labelled <- function(label, code) {
  relabel <- function(condition) {
    condition$message[1] <- paste0(label, condition$message[1])
    condition
  }
  withCallingHandlers(
    code,
    riverpop_warning = function(condition) {
      warning(relabel(condition))
      invokeRestart("muffleWarning")
    },
    riverpop_error = function(condition) stop(relabel(condition))
  )
}

# Makes text from a file or another condition safe to use as cli markup.
literal <- function(text) {
  gsub("([{}])", "\\1\\1", text)
}

# A bullet that names the nearest of `choices`, or else lists them.
suggest <- function(wrong, choices) {
  wrong <- tolower(wrong)
  distance <- drop(utils::adist(wrong, tolower(choices)))
  near <- choices[distance == min(distance) & distance <= nchar(wrong) / 4 + 1]
  if (length(near) == 0) {
    near <- choices[grepl(wrong, tolower(choices), fixed = TRUE)]
  }
  if (length(near) == 0) {
    return(c(i = literal(cli::format_inline("Choose from {.val {choices}}."))))
  }
  c(i = literal(cli::format_inline("Did you mean {.or {.val {near}}}?")))
}

# Numbers for people: thousands marked, and no more digits than are useful.
pretty_number <- function(x, digits = 4) {
  vapply(x, function(value) {
    far <- isTRUE(value != 0 && (abs(value) >= 1e12 || abs(value) < 1e-4))
    format(value, digits = digits, big.mark = ",", scientific = far)
  }, "", USE.NAMES = FALSE)
}

percent <- function(share) {
  paste0(pretty_number(100 * share, 2), "%")
}

count_of <- function(n, thing, things = paste0(thing, "s")) {
  paste(pretty_number(n, 10), ifelse(n %in% 1, thing, things))
}

capitalise <- function(text) {
  paste0(toupper(substring(text, 1, 1)), substring(text, 2))
}

# "a, b and c"
listed <- function(words, last = "and") {
  rest <- toString(utils::head(words, -1))
  paste(c(if (rest != "") c(rest, last), utils::tail(words, 1)), collapse = " ")
}

# "2019 and 2022", or "2015 to 2022" for many. Nothing for none.
year_words <- function(years) {
  years <- sort(setdiff(years, c(NA, "Not given")))
  if (length(years) > 3) {
    paste(years[1], "to", years[length(years)])
  } else if (length(years) > 0) {
    listed(years)
  }
}

squeezed <- function(text) trimws(gsub("\\s+", " ", text))

# Prints one wrapped paragraph of a print method.
say <- function(...) {
  writeLines(strwrap(paste0(...), width = getOption("width"), exdent = 2))
}

print_field <- function(label, ...) {
  lines <- strwrap(paste0(...), width = max(getOption("width") - 18, 20))
  labels <- format(c(paste0(label, " "), character(length(lines) - 1)), width = 16)
  writeLines(paste0("  ", labels, lines))
}

list_values <- function(values) {
  paste(names(values), pretty_number(unlist(values)), collapse = ", ")
}
