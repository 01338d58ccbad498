#' Fits by group
#'
#' Use `by` to fit each sex, lake or year separately in one call, and to test whether
#' they differ. It works for every curve, for catch curves and for age-length keys.
#'
#' Rows whose group is `NA` or blank are left out, with a message. A group that cannot be
#' fitted is named in a warning and listed in `$failed`, and the rest go on. A warning also
#' says when two groups differ only in spelling, as `"F"` and `"f"` do.
#'
#' @section Getting at the results:
#' `$fits` holds an ordinary fit for each group, such as `fit$fits$female`. With several columns in
#' `by`, their values are joined with dots, as in `fit$fits[["2014.female"]]`. To build a
#' population model, give it one of these fits. `$groups` is a table of the groups.
#'
#' The grouped fit also works with the [usual methods][fit_methods]. The results of `tidy()` and
#' `augment()` include the columns of `by`, and the `newdata` of `predict()` must have them. In
#' `coef()`, a group's own coefficient has a name like `female.linf`, and a shared one just `k`.
#'
#' @section Coefficients in common:
#' `shared = "k"` gives all the groups one `k`, and each its own `linf` and `t0`. The groups are
#' then fitted together, with one residual variance, as [nls()] would fit them. Without `shared`,
#' each group has the standard errors that it would have if fitted alone.
#'
#' [logLik()], [AIC()] and [anova()][fit_comparisons] assume one residual variance for all groups,
#' with or without `shared`. The exception is [fit_tag_growth()], where `sd` is a coefficient: each
#' group has its own unless you name it in `shared`.
#'
#' @examplesIf requireNamespace("FSAdata", quietly = TRUE)
#' erie <- subset(FSAdata::WalleyeErie2, year == 2014 & loc == 1)
#' growth <- fit_growth(tl ~ age, erie, by = "sex")
#' tidy(growth)
#' autoplot(growth)
#' anova(update(growth, by = NULL), update(growth, shared = "k"), growth)
#' growth$fits$female
#' @name grouped_fits
NULL

# The `keys` of the groups, in order, and the `group` of each row.
find_groups <- function(data, by, formula) {
  if (is.null(by)) {
    return(list(group = rep(1L, nrow(data))))
  }
  taken <- intersect(by, c(all.vars(formula), "term", "estimate", "problem"))
  if (length(taken) > 0) fail("{.arg by} cannot include {.field {taken}}, which the fit uses.")
  keys <- as.list(data)[by]
  if (!all(vapply(keys, is.atomic, NA))) fail("{.arg by} must name columns of plain values.")
  known <- Reduce(`&`, lapply(keys, Negate(is_blank_value)))
  if (!any(known)) fail("No row of {.arg data} has a value of {.field {by}}, from {.arg by}.")
  index <- group_index(keys)
  first <- which(known & !duplicated(index))
  first <- first[unlist(split_rows(plain_table(take_rows(keys, first)), by))]
  keys <- plain_table(take_rows(keys, first))
  for (name in by) warn_of_twin_groups(unique(keys[[name]]), name)
  list(group = match(index, index[first]), keys = keys)
}

warn_of_twin_groups <- function(values, name) {
  plain <- if (!is.numeric(values)) tolower(trimws(values))
  if (anyDuplicated(plain)) {
    caution(
      "{.field {name}} has {.val {as.character(values[plain == plain[anyDuplicated(plain)]])}},
       which are fitted as different groups.",
      i = "If they are one, spell them alike, as {.code toupper(trimws({name}))} would."
    )
  }
}

group_names <- function(keys) {
  make.unique(do.call(paste, c(unname(as.list(keys)), sep = ".")))
}

# For people: "female", or "year 2014, female".
group_labels <- function(keys) {
  parts <- Map(function(values, name) {
    bare <- is.numeric(values) && name != "year" || is.logical(values)
    if (bare) paste(name, values) else as.character(values)
  }, keys, names(keys))
  make.unique(do.call(paste, c(unname(parts), sep = ", ")))
}

# Calls `fit_rows()` on the rows of the frame, or on those of each of its groups.
fit_groups <- function(frame, fit_rows) {
  if (is.null(frame$keys)) {
    fit <- fit_rows(frame_rows(frame, which(frame$keep)))
    fit$input <- frame$input
    return(fit)
  }
  new_grouped_fit(frame, attempt_groups(frame, fit_rows))
}

# A fit for each group, or else the error that stopped it.
attempt_groups <- function(frame, fit_rows) {
  each_group(split_groups(frame, which(frame$keep)), group_labels(frame$keys), function(rows) {
    tryCatch(fit_rows(frame_rows(frame, rows)), riverpop_error = identity)
  })
}

split_groups <- function(frame, rows) {
  levels <- as.character(seq_len(nrow(frame$keys)))
  unname(split(rows, structure(frame$group[rows], levels = levels, class = "factor")))
}

# lapply(), with the groups' messages gathered into one, and their warnings too.
each_group <- function(items, labels, work) {
  heard <- list(message = list(), warning = list())
  results <- lapply(seq_along(items), function(i) {
    hear <- function(type, restart) {
      function(condition) {
        heard[[type]] <<- c(heard[[type]], setNames(list(condition), labels[i]))
        invokeRestart(restart)
      }
    }
    withCallingHandlers(
      work(items[[i]]),
      riverpop_message = hear("message", "muffleMessage"),
      riverpop_warning = hear("warning", "muffleWarning")
    )
  })
  if (length(heard$message) > 0) tell(group_bullets(heard$message))
  if (length(heard$warning) > 0) {
    caution(
      "Take care with {count_of(length(unique(names(heard$warning))), 'group')}.",
      group_bullets(heard$warning)
    )
  }
  results
}

condition_text <- function(condition) {
  text <- cli::ansi_strip(conditionMessage(condition))
  gsub("\\s+", " ", gsub("(^|\n)(i|\u2139|!) ", " ", trimws(text)))
}

# A bullet for each thing said, after the groups that it was said of.
group_bullets <- function(conditions, most = 5) {
  text <- vapply(conditions, condition_text, "")
  groups <- split(names(conditions), factor(text, unique(text)))
  bullets <- paste0(vapply(groups, few_labels, ""), ": ", names(groups))
  if (length(bullets) > most) {
    bullets <- c(bullets[1:most], paste0("Also ", few_labels(unlist(groups[-(1:most)])), "."))
  }
  setNames(literal(bullets), rep("*", length(bullets)))
}

few_labels <- function(labels, most = 8) {
  labels <- unique(labels)
  paste0(
    paste(utils::head(labels, most), collapse = "; "),
    if (length(labels) > most) paste(" and", length(labels) - most, "more")
  )
}

# `results` has a fit or an error for each group.
new_grouped_fit <- function(frame, results, shared = character()) {
  failed <- vapply(results, inherits, NA, "error")
  errors <- setNames(results, group_labels(frame$keys))[failed]
  if (all(failed)) {
    fail(
      "No group of {.arg by} could be fitted.", group_bullets(errors),
      class = intersect("riverpop_no_optimum", class(errors[[1]]))
    )
  }
  if (any(failed)) {
    caution(
      "{sum(failed)} of {length(failed)} groups could not be fitted, and {cli::qty(sum(failed))}
       {?is/are} left out. See {.code $failed}.",
      group_bullets(errors),
      class = "riverpop_group_warning"
    )
  }
  alone <- length(shared) == 0 && !isTRUE(frame$strata_span_groups)
  rows <- split_groups(frame, which(!is.na(frame$group)))
  fits <- Map(function(fit, rows) {
    fit$input <- group_input(frame, fit, rows, alone)
    fit
  }, results[!failed], rows[!failed])
  names(fits) <- group_names(frame$keys)[!failed]
  fit <- new_fit(list(
    title = sub(" on ages .*", "", fits[[1]]$title), formula = frame$formula, input = frame$input,
    by = names(frame$keys), shared = shared, groups = frame$keys[!failed, ], fits = fits,
    failed = plain_table(c(
      frame$keys[failed, ], list(problem = unname(vapply(errors, condition_text, "")))
    ))
  ), "grouped_fit")
  add_group_totals(fit)
}

# The arguments that would give a group's fit from its own `rows`, if any would.
group_input <- function(frame, fit, rows, alone) {
  input <- frame$input
  input$values[c("by", "shared", "data")] <- NULL
  input$quoted <- lapply(input$quoted, function(term) {
    if (is.language(term) || length(term) < 2) term else term[rows]
  })
  if (alone) {
    input$values$data <- if (identical(fit$row, rows)) fit$data else frame$data[rows, ]
  }
  input
}

# For each group, the names that its coefficients have in the whole fit.
group_terms <- function(fits, shared) {
  Map(function(fit, name) {
    terms <- names(fit$coefficients)
    setNames(ifelse(terms %in% shared, terms, paste0(name, ".", terms)), terms)
  }, fits, names(fits))
}

add_group_totals <- function(fit) {
  fits <- lapply(fit$fits, unclass)
  field <- function(name) unlist(lapply(fits, `[[`, name), use.names = FALSE)
  terms <- group_terms(fits, fit$shared)
  names <- unlist(terms, use.names = FALSE)
  fit$coefficients <- setNames(field("coefficients"), names)[!duplicated(names)]
  fit$held <- unique(unlist(Map(function(own, one) own[one$held], terms, fits), use.names = FALSE))
  fit$fitted <- in_row_order(fit, "fitted")
  fit$residuals <- in_row_order(fit, "residuals")
  fit$deviance <- sum(field("deviance"))
  fit$nobs <- sum(field("nobs"))
  fit$df <- if (length(fit$shared) > 0) fits[[1]]$df else sum(field("df"))
  fit
}

# The fits within any fit: its groups', or itself.
member_fits <- function(fit) {
  if (is_a(fit, "grouped_fit")) fit$fits else list(fit)
}
