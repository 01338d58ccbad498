# Checks of arguments at the public edge.

limits <- c(
  bins = 5e3, species = 50, pools = 200, years = 1e5, rows = 2e7, replicates = 1e8,
  resamples = 1e6, numbers = 2.5e8
)

# The values that a number may take. Ends named in `open` are left out.
domain <- function(says, lower = -Inf, upper = Inf, open = "", whole = FALSE, endless = FALSE) {
  list(says = says, lower = lower, upper = upper, open = open, whole = whole, endless = endless)
}

domains <- list(
  real = domain("a finite number"),
  positive = domain("a finite number above 0", 0, open = "lower"),
  nonnegative = domain("a finite number, 0 or more", 0),
  multiplier = domain("a finite number, 1 or more", 1),
  limit = domain("a number, 0 or more (Inf for no limit)", 0, endless = TRUE),
  last = domain("a whole number, 0 or more (Inf for no end)", 0, whole = TRUE, endless = TRUE),
  probability = domain("a probability from 0 to 1", 0, 1),
  fraction = domain("a share between 0 and 1", 0, 1, open = "both"),
  part = domain("a share from 0 to under 1", 0, 1, open = "upper"),
  steepness = domain("a number above 0.2, up to 1", 0.2, 1, open = "lower"),
  overcompensation = domain("a finite number above 0.2", 0.2, open = "lower"),
  correlation = domain("a correlation between -1 and 1", -1, 1, open = "both"),
  whole = domain("a whole number, 0 or more", 0, whole = TRUE),
  count = domain("a whole number, 1 or more", 1, whole = TRUE),
  several = domain("a whole number, 2 or more", 2, whole = TRUE)
)

in_domain <- function(x, kind) {
  allowed <- domains[[kind]]
  ok <- if (allowed$endless) !is.na(x) else is.finite(x)
  if (allowed$lower > -Inf) {
    ok <- ok & if (allowed$open %in% c("lower", "both")) x > allowed$lower else x >= allowed$lower
  }
  if (allowed$upper < Inf) {
    ok <- ok & if (allowed$open %in% c("upper", "both")) x < allowed$upper else x <= allowed$upper
  }
  if (allowed$whole) ok & x == round(x) else ok
}

describe <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.function(x)) {
    "a function"
  } else if (is.data.frame(x)) {
    paste("a table of", count_of(nrow(x), "row"))
  } else if (is.object(x) || !is.atomic(x)) {
    paste0("an object of class <", class(x)[1], ">")
  } else if (length(x) != 1) {
    count_of(length(x), paste(mode(x), "value"))
  } else if (is.character(x)) {
    encodeString(x, quote = "\"")
  } else {
    format(x, digits = 10)
  }
}

# A share over 1 is a percentage, or if it is small an instantaneous rate.
percent_hint <- function(x, kind, arg = "") {
  if (domains[[kind]]$upper != 1 || !is.numeric(x) || !isTRUE(x > 1 & x <= 100)) {
    return(NULL)
  }
  share <- if (x <= 5 && grepl("(^|[.$])(rate|kill)$", arg)) {
    paste0("F, give 1 - exp(-", x, ") = ", signif(-expm1(-x), 3))
  } else if (x <= 5 && grepl("survival(.value|.max)?$", arg)) {
    paste0("M, give exp(-", x, ") = ", signif(exp(-x), 3))
  }
  c(
    i = if (!is.null(share)) paste0("For an instantaneous rate ", share, "."),
    i = if (is.null(share) || x > 2) {
      paste0("Give a percentage as a share: ", x / 100, " for ", x, "%.")
    }
  )
}

check_given <- function(x, arg) {
  if (missing(x)) fail("{.arg {arg}} is missing, and has no default.")
}

check_number <- function(x, kind = "real", arg = caller_arg(x)) {
  if (missing(x)) check_given(x, arg)
  if (!is.numeric(x) || length(x) != 1 || !in_domain(x, kind)) {
    fail(
      "{.arg {arg}} must be {domains[[kind]]$says}, not {describe(x)}.",
      percent_hint(x, kind, arg)
    )
  }
  as.vector(x, "double")
}

check_numbers <- function(x, kind = "real", arg = caller_arg(x),
                          item = "value", missing_ok = FALSE) {
  if (missing(x)) check_given(x, arg)
  if (!is.numeric(x) || length(x) == 0) {
    fail("{.arg {arg}} must be one or more numbers, not {describe(x)}.")
  }
  ok <- in_domain(x, kind)
  if (missing_ok) ok <- ok | is.na(x)
  if (!all(ok)) {
    at <- which.min(ok)
    fail(
      "{.arg {arg}} must be {domains[[kind]]$says}, but {item} {at} is
       {describe(unname(x[at]))}.",
      percent_hint(x[at], kind, arg)
    )
  }
  as.vector(x, "double")
}

check_range <- function(x, kind = "real", arg = caller_arg(x)) {
  ends <- check_numbers(x, kind, arg)
  if (length(ends) != 2 || ends[1] >= ends[2]) {
    fail("{.arg {arg}} must be two numbers, the lower one first.")
  }
  ends
}

check_limit <- function(size, limit, what, cure = NULL) {
  if (size > limits[[limit]]) {
    fail(
      "{what} comes to {pretty_number(size)}, over the limit of
       {pretty_number(limits[[limit]])}.",
      i = cure
    )
  }
}

check_size <- function(x, limit, kind = "count", arg = caller_arg(x)) {
  size <- check_number(x, kind, arg)
  check_limit(size, limit, paste0("`", arg, "`"))
  as.integer(size)
}

check_flag <- function(x, arg = caller_arg(x)) {
  if (!rlang::is_bool(x)) {
    fail("{.arg {arg}} must be TRUE or FALSE, not {describe(x)}.")
  }
  x
}

check_strings <- function(x, arg = caller_arg(x)) {
  check_given(x, arg)
  text <- if (is.factor(x)) as.character(x) else x
  if (!is.character(text) || length(text) == 0 || anyNA(text) ||
    !all(nzchar(text))) {
    fail("{.arg {arg}} must be text, not {describe(x)}.")
  }
  text
}

check_string <- function(x, arg = caller_arg(x)) {
  text <- check_strings(x, arg)
  if (length(text) != 1) {
    fail("{.arg {arg}} must be one string, not {describe(x)}.")
  }
  text
}

check_new_file <- function(file) {
  if (!dir.exists(dirname(check_string(file))) || dir.exists(file)) {
    fail("{.arg file} must name a file in a folder that exists, not {.file {file}}.")
  }
}

check_choices <- function(x, choices, arg = caller_arg(x)) {
  text <- check_strings(x, arg)
  wrong <- setdiff(text, choices)
  if (length(wrong) > 0) {
    fail("{.arg {arg}} cannot be {.val {wrong[1]}}.", suggest(wrong[1], choices))
  }
  unique(text)
}

check_choice <- function(x, choices, arg = caller_arg(x)) {
  if (!missing(x) && rlang::is_string(x) && x %in% choices) {
    return(unname(x))
  }
  check_choices(check_string(x, arg), choices, arg)
}

check_table <- function(x, columns = NULL, arg = caller_arg(x)) {
  check_given(x, arg)
  if (!is.data.frame(x) || nrow(x) == 0) {
    fail("{.arg {arg}} must be a table with at least one row, not {describe(x)}.")
  }
  absent <- setdiff(columns, names(x))
  if (length(absent) > 0) {
    fail(
      "{.arg {arg}} needs the column{?s} {.field {absent}}.",
      i = "It has {.field {names(x)}}."
    )
  }
  invisible(x)
}

check_dots_empty <- function(...) {
  if (...length() > 0) rlang::check_dots_empty(parent.frame(), call = user_call())
}
