# Methods for a model that was fitted to a length frequency.

#' @export
predict.riverpop_ipm_fit <- function(object, newdata = NULL, interval = "none", level = 0.95, ...) {
  check_dots_empty(...)
  interval <- check_interval(interval, level)
  if (is.null(newdata) && interval == "none") {
    return(fitted(object))
  }
  newdata <- check_table(as_newdata(newdata %||% object$data), c("lower", "upper"), "newdata")
  classes <- lapply(c(lower = "lower", upper = "upper"), function(name) {
    check_numbers(newdata[[name]], "limit", paste0("newdata$", name), "row")
  })
  shares <- share_function(object, 1L, classes)
  if (interval == "none") {
    return(as.vector(shares(matrix(object$position, 1))))
  }
  if (interval == "prediction") {
    fail("The shares are means over many years, so {.arg interval} can only be {.val confidence}.")
  }
  vcov <- vcov(object) / tcrossprod(unit_slopes(object$position, object$space))
  local <- shares_and_slopes(shares, object$position)
  share <- as.vector(local$shares)
  variance <- pmax(rowSums(local$slopes %*% vcov * local$slopes), 0)
  margin <- critical_value(object, level) * sqrt(variance)
  as_band(share, pmax(share - margin, 0), pmin(share + margin, 1))
}

#' @export
resample_fit.riverpop_ipm_fit <- function(fit, draw, threads) { # nolint: object_name_linter.
  counts <- fit$clusters$counts
  observed <- shares_of(drop(counts %*% resample_counts(rep(1, ncol(counts)), draw)))
  best <- descend(share_function(fit, threads), observed, fit$position, tolerance = 1e-5)
  unlist(from_unit(matrix(best$par, 1), fit$space))
}

#' @export
glance.riverpop_ipm_fit <- function(x, ...) {
  check_dots_empty(...)
  plain_table(list(
    sigma = NA_real_, deviance = x$deviance, df.residual = x$df, nobs = x$nobs,
    overlap = sum(pmin(x$y, x$fitted))
  ))
}

#' @export
print.riverpop_ipm_fit <- function(x, ...) {
  NextMethod()
  say(
    "Squared error ", pretty_number(x$deviance, 3), ", overlap ",
    pretty_number(glance(x)$overlap, 3), ". ",
    if (is.null(x$clusters)) {
      "Standard errors need data by year or by sample."
    } else {
      paste0("Standard errors are from ", x$df + 1, " groups by ", x$clusters$unit, ".")
    }
  )
  invisible(x)
}

#' @export
logLik.riverpop_ipm_fit <- function(object, ...) {
  check_dots_empty(...)
  classes <- length(object$y)
  value <- normal_log_likelihood(object$deviance, classes)
  as_log_likelihood(value, count_free(object) + 1, classes)
}

#' @export
anova.riverpop_ipm_fit <- function(object, ...) {
  fits <- list(object, ...)
  check_same_kind(fits)
  if (length(fits) < 2 || !have_same_fish(fits, function(fit) 1)) {
    fail("{.fn anova} needs two or more fits to the same length frequency.")
  }
  wald_table(fits, function(smaller, larger) {
    further <- setdiff(names(coef(larger)), names(coef(smaller)))
    held <- unlist(model_values(check_model(smaller$surveyed))[further])
    if (!all(names(coef(smaller)) %in% names(coef(larger))) || length(held) < length(further)) {
      not_nested()
    }
    list(
      gaps = coef(larger)[further] - held, vcov = vcov(larger)[further, further, drop = FALSE],
      same = rep(NA, length(further))
    )
  })
}

#' @export
update.riverpop_ipm_fit <- function(object, ...) {
  input <- check_format(object)[["input"]] %||% recovered_ipm_input(object)
  changes <- rlang::list2(...)
  # A parameter that is no longer free loses its bounds.
  for (side in c("lower", "upper")) {
    ends <- input$values[[side]]
    ends <- ends[names(ends) %in% (changes[["free"]] %||% input$values$free)]
    input$values[side] <- list(if (length(ends) > 0) ends)
  }
  fit_again(input, rlang::quos(!!!changes))
}

# Fits saved by version 0.1.0 have no `input`. They start again from their fitted
# model.
recovered_ipm_input <- function(fit) {
  species <- fit$surveyed$species[[fit$species]]
  gear <- species$rates$selectivity
  values <- unlist(member_values(model_values(stored_model(fit$surveyed)), species))
  list(verb = "fit_ipm", values = c(unclass(fit)[c("model", "species", "years", "last")], list(
    observed = structure(fit$data, clusters = fit$clusters), free = fit$space$name,
    lower = setNames(fit$space$lower, fit$space$name),
    upper = setNames(fit$space$upper, fit$space$name),
    selectivity = if (!is.null(gear)) {
      terms <- setNames(values[paste0("selectivity.", gear$terms, recycle0 = TRUE)], gear$terms)
      new_rate(gear$form, terms, gear$scale, gear$fn)
    }
  )))
}
