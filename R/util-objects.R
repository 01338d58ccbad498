# The objects that the package returns, and the format they are saved in.

# Raise this when a stored object changes shape, and convert the older formats,
# as R/model-migrate.R does. tests/testthat/fixtures/ holds a set of each.
format_version <- 4L

new_object <- function(fields, class) {
  class(fields) <- c(paste0("riverpop_", class), "riverpop")
  `attr<-`(fields, "format_version", format_version)
}

plain_table <- function(columns) {
  columns <- as.list(columns)
  # As tibble::new_tibble() would, which takes as long as a small analysis.
  `attributes<-`(columns, list(
    names = names(columns), class = c("tbl_df", "tbl", "data.frame"),
    row.names = .set_row_names(NROW(columns[[1]]))
  ))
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
  if (missing(x)) check_given(x, arg)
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
as.data.frame.riverpop <- function(x, ...) {
  as.data.frame(tidy(x), ...)
}

# Stacks tables, or lists of columns. A column that one lacks is NA there.
stack_rows <- function(tables) {
  names <- names(tables[[which.max(lengths(tables))]])
  names <- union(names, unlist(lapply(tables, base::names), use.names = FALSE))
  plain_table(lapply(setNames(nm = names), function(name) {
    do.call(c, unname(lapply(tables, function(table) {
      .subset2(table, name) %||% rep(NA, length(table[[1]]))
    })))
  }))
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
    if (length(index) > 1 && index[length(index)] == length(index)) break # all are distinct
    values <- unique(column)
    key <- (index - 1) * length(values) + match(column, values)
    index <- match(key, unique(key))
  }
  index
}

# The rows of each group of a table, with groups in sorted order. Scenarios, species
# and a model's pools keep the order that they came in.
split_rows <- function(table, by) {
  if (length(by) == 0) {
    return(list(seq_len(nrow(table))))
  }
  keys <- as.list(table)[by]
  modelled <- c("scenario", "species", if (any(c("abundance", "risk") %in% names(table))) "pool")
  for (name in intersect(by, modelled)) keys[[name]] <- group_index(keys[name])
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

# The columns that say whose result a row is.
label_columns <- function(table) {
  intersect(c("scenario", "species", "pool"), names(table))
}
