# The objects that the package returns, and the format they are saved in.

# Raise this when a stored object changes shape, and make check_object() convert
# the older formats. tests/testthat/fixtures/ holds a set of each.
format_version <- 1L

new_object <- function(fields, class) {
  structure(
    fields,
    class = c(paste0("riverpop_", class), "riverpop"),
    format_version = format_version
  )
}

plain_table <- function(columns) {
  columns <- as.list(columns)
  attributes(columns) <- list(names = names(columns))
  tibble::new_tibble(columns, nrow = NROW(columns[[1]]))
}

# A tibble with a class of its own. `...` become attributes.
new_table <- function(columns, class, ...) {
  table <- plain_table(columns)
  extra <- list(..., format_version = format_version)
  for (name in names(extra)) attr(table, name) <- extra[[name]]
  class(table) <- c(
    paste0("riverpop_", c(class, "table")), "riverpop", class(table)
  )
  table
}

is_a <- function(x, class) {
  inherits(x, paste0("riverpop_", class))
}

check_object <- function(x, class, from, arg = caller_arg(x)) {
  check_given(x, arg)
  if (!is_a(x, class)) {
    fail("{.arg {arg}} must come from {from}, not be {describe(x)}.")
  }
  check_format(x, arg)
}

check_format <- function(x, arg = caller_arg(x)) {
  if (isTRUE(attr(x, "format_version") > format_version)) {
    fail(
      "{.arg {arg}} was saved in format {attr(x, 'format_version')}, by a newer
       riverpop. This one reads up to format {format_version}.",
      i = "Update riverpop to use it."
    )
  }
  invisible(x)
}

#' @export
tidy.riverpop_table <- function(x, ...) {
  plain_table(x)
}

#' @export
as.data.frame.riverpop <- function(x, ...) {
  as.data.frame(tidy(x), ...)
}

# Stacks tables, or lists of columns, that have the same names.
stack_rows <- function(tables) {
  columns <- lapply(setNames(nm = names(tables[[1]])), function(name) {
    do.call(c, unname(lapply(tables, `[[`, name)))
  })
  plain_table(columns)
}

take_rows <- function(columns, rows) {
  lapply(as.list(columns), `[`, rows)
}

# Numbers the distinct rows of equally long columns, in order of appearance.
group_index <- function(columns) {
  if (length(columns) == 0) {
    return(1L)
  }
  index <- match(columns[[1]], unique(columns[[1]]))
  for (column in columns[-1]) {
    values <- unique(column)
    key <- (index - 1) * length(values) + match(column, values)
    index <- match(key, unique(key))
  }
  index
}

# The rows of each group of a table, with groups in sorted order. Species keep the
# order that they came in, which is their model's.
split_rows <- function(table, by) {
  if (length(by) == 0) {
    return(list(seq_len(nrow(table))))
  }
  keys <- as.list(table)[by]
  if ("species" %in% by) keys$species <- group_index(keys["species"])
  sorted <- do.call(order, unname(keys))
  unname(split(sorted, group_index(take_rows(keys, sorted))))
}

# Calls `summarise(rows)` for each group, and labels the columns that it returns.
by_group <- function(table, by, summarise) {
  stack_rows(lapply(split_rows(table, by), function(rows) {
    result <- summarise(rows)
    c(take_rows(as.list(table)[by], rep(rows[1], length(result[[1]]))), result)
  }))
}

varying_columns <- function(data, columns) {
  Filter(function(name) length(unique(data[[name]])) > 1, columns)
}
