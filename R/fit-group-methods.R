# Methods for grouped fits.

# Joins a vector, or the rows of a matrix, for each group's coefficients into one
# for those of the whole fit.
flatten_groups <- function(fit, parts) {
  names <- unlist(group_terms(fit$fits, fit$shared), use.names = FALSE)
  if (is.matrix(parts[[1]])) {
    return(`rownames<-`(do.call(rbind, parts), names)[!duplicated(names), , drop = FALSE])
  }
  setNames(unlist(parts, use.names = FALSE), names)[!duplicated(names)]
}

# What puts the rows of the groups, end to end, in the order of the user's table.
row_order <- function(fit) {
  fits <- member_fits(fit)
  rows <- unlist(lapply(fits, `[[`, "row"), use.names = FALSE)
  if (is.null(rows)) seq_len(sum(lengths(lapply(fits, `[[`, "fitted")))) else order(rows)
}

in_row_order <- function(fit, field) {
  unlist(lapply(member_fits(fit), `[[`, field), use.names = FALSE)[row_order(fit)]
}

# Stacks a table for each group, under the columns of `by`.
stack_groups <- function(fit, tables) {
  group <- rep(seq_along(tables), vapply(tables, nrow, 0L))
  # Only a key's `plus_group` can be in some groups and not in others.
  names <- unique(unlist(lapply(tables, names), use.names = FALSE))
  stacked <- stack_rows(lapply(tables, function(table) {
    table <- as.list(table)
    table[setdiff(names, names(table))] <- list(logical(length(table[[1]])))
    table
  }))
  keys <- take_rows(fit$groups, group)
  plain_table(c(keys, stacked[setdiff(names, fit$by)]))
}

fitted_rows <- function(fit) {
  if (!is_a(fit, "grouped_fit")) {
    return(fit$data)
  }
  tables <- lapply(fit$fits, `[[`, "data")
  own <- names(tables[[1]])
  stack_groups(fit, tables)[row_order(fit), c(setdiff(fit$by, own), own)]
}

#' @export
vcov.riverpop_grouped_fit <- function(object, ...) {
  if (length(object$shared) > 0) {
    return(object$vcov)
  }
  joint <- zero_vcov(names(coef(object)))
  terms <- group_terms(object$fits, object$shared)
  for (i in seq_along(terms)) joint[terms[[i]], terms[[i]]] <- vcov(object$fits[[i]])
  joint
}

grouped_interval <- function(fit, tails, method, replicates) {
  if (method == "bootstrap" && length(fit$shared) > 0) {
    return(bootstrap_interval(fit, tails, replicates))
  }
  flatten_groups(fit, each_group(fit$fits, group_labels(fit$groups), function(one) {
    if (method == "wald") {
      return(wald_interval(one, tails))
    }
    tryCatch(bootstrap_interval(one, tails, replicates), riverpop_error = function(error) {
      caution(literal(condition_text(error)))
      matrix(NA_real_, length(coef(one)), 2)
    })
  }))
}

#' @export
tidy.riverpop_grouped_fit <- function(x, conf.int = FALSE, # nolint: object_name_linter.
                                      conf.level = 0.95, ...) { # nolint: object_name_linter.
  # A key's other table is asked for by name, in the place of `conf.int`.
  what <- if (is.character(conf.int)) conf.int else list(...)[["what"]]
  if (!is.null(what) && is_a(x$fits[[1]], "age_key")) {
    return(stack_groups(x, lapply(x$fits, tidy, what = what)))
  }
  table <- stack_groups(x, lapply(x$fits, tidy))
  if (check_flag(conf.int)) {
    terms <- unlist(group_terms(x$fits, x$shared), use.names = FALSE)
    ends <- unname(confint(x, level = conf.level, ...)[terms, , drop = FALSE])
    table[c("conf.low", "conf.high")] <- list(ends[, 1], ends[, 2])
  } else {
    check_dots_empty(...)
  }
  table
}

#' @export
predict.riverpop_grouped_fit <- function(object, newdata = NULL, interval = "none", level = 0.95,
                                         ...) {
  check_dots_empty(...)
  interval <- check_interval(interval, level)
  predict_one <- function(fit, rows = NULL) cbind(predict(fit, rows, interval, level))
  if (is.null(newdata)) {
    values <- do.call(rbind, lapply(object$fits, predict_one))[row_order(object), , drop = FALSE]
  } else {
    newdata <- as_newdata(newdata)
    rows <- split(seq_len(nrow(newdata)), match_groups(object, newdata))
    values <- as_band(rep(NA_real_, nrow(newdata)), NA, NA)
    groups <- as.integer(names(rows))
    parts <- each_group(seq_along(rows), group_labels(object$groups)[groups], function(i) {
      predict_one(object$fits[[groups[i]]], newdata[rows[[i]], ])
    })
    for (i in seq_along(rows)) values[rows[[i]], ] <- parts[[i]]
  }
  if (interval == "none") unname(values[, 1]) else values
}

group_key <- function(table, by) {
  do.call(paste, c(unname(as.list(table)[by]), sep = "\r"))
}

# The group of each row, or NA for one with none, or whose group has no fit.
match_groups <- function(fit, newdata) {
  check_table(newdata, fit$by)
  group <- match(group_key(newdata, fit$by), group_key(fit$groups, fit$by))
  unfitted <- is.na(group) & !Reduce(`|`, lapply(newdata[fit$by], is_blank_value))
  if (any(unfitted)) {
    caution(
      "There is no fit for {few_labels(group_labels(unique(newdata[unfitted, fit$by])))}, so
       {count_of(sum(unfitted), 'prediction is', 'predictions are')} missing.",
      i = "{.code $groups} lists the groups that have one."
    )
  }
  group
}

#' @export
print.riverpop_grouped_fit <- function(x, ...) {
  say(fit_heading(x))
  shown <- utils::head(x$fits, 12)
  terms <- unique(unlist(lapply(shown, function(fit) names(coef(fit)))))
  keyed <- is_a(shown[[1]], "age_key")
  if (keyed) terms <- terms[order(as.double(sub("age", "", terms)))]
  cells <- lapply(setNames(nm = terms), function(term) {
    vapply(shown, function(fit) {
      value <- coef(fit)[term]
      if (keyed) {
        return(sprintf("%.3f", max(value, 0, na.rm = TRUE)))
      }
      error <- if (term %in% fit$held) "held" else pretty_number(standard_errors(fit)[term], 2)
      paste0(pretty_number(value, 5), " (", error, ")")
    }, "")
  })
  size <- if (is_a(shown[[1]], "catch_curve")) {
    list(ages = vapply(shown, function(fit) paste(min(fit$x), "to", max(fit$x)), ""))
  } else {
    list(n = pretty_number(vapply(shown, nobs, 0), 10))
  }
  table <- data.frame(x$groups[seq_along(shown), ], size, cells, check.names = FALSE)
  print(table, row.names = FALSE)
  say(
    if (!keyed) "Standard errors are in brackets. ",
    if (length(x$fits) > 12) paste0("tidy() gives all ", length(x$fits), " groups. "),
    "One group's fit is ", group_code(x), "."
  )
  if (nrow(x$failed) > 0) {
    say("Not fitted (see $failed): ", few_labels(group_labels(x$failed[x$by])))
  }
  invisible(x)
}

# The code that takes out the first group's fit.
group_code <- function(fit) {
  name <- names(fit$fits)[1]
  if (make.names(name) == name) paste0("$fits$", name) else paste0("$fits[[", deparse(name), "]]")
}
