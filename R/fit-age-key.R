#' Estimate the ages of a whole survey from its aged fish
#'
#' An age-length key gives the age structure of a catch, and its mean length at each age, when only
#' some of the fish were aged. Crews often age a set number from each length class, so rare sizes
#' are over-represented among the aged fish. The key finds the share of each age within each length
#' class, and applies it to every measured fish (Quinn and Deriso 1999). No fish is given an age at
#' random, so the result is always the same.
#'
#' If a length class has no aged fish, the age composition of the nearest class that has some is
#' used, with a message. The exception is fish below the shortest class with aged fish: their age
#' is unknown, so they are left out with a warning. Standard errors allow for both stages of
#' sampling: which fish were caught, and which of those were aged.
#'
#' A key is valid only for the water and year that it came from, so name those columns in `by`. If
#' you pool waters or years, you get a warning when that changes the share of any age by over 5
#' percentage points, or when one of them has too few aged fish for a key of its own.
#'
#' If the survey was read with a separate table of aged fish, the key uses them. It also includes
#' fish that were counted but not measured. See [survey_design] for both.
#'
#' @section Mean length at age:
#' `tidy(key, "lengths")` corrects for ageing by length class (Bettoli and Miranda 2001). Each aged
#' fish is weighted by the number measured in its class divided by the number aged: if 10 of 50
#' were aged, each counts as 5 fish. Length classes with no aged fish
#' play no part in the means.
#'
#' @inheritParams fit_growth
#' @param formula `age ~ length`. Unaged fish have age `NA`.
#' @param width Number: the width of a length class, mm. Use the same classes that the crew used to
#'   choose fish for ageing.
#' @param x A result of `age_length_key()`.
#' @param what String: which table, `"ages"` or `"lengths"`. You can omit the argument's name, as
#'   in `tidy(key, "lengths")`.
#' @param ... For the table of ages, `conf.int` and `conf.level`, as for [any fit][fit_methods].
#' @return A [fit][fit_methods] whose coefficients are the share of each age in the survey.
#'   With `by`, a [grouped fit][grouped_fits].
#'
#'   * `tidy(key)` has those shares, with each `age` and its estimated `count` of fish,
#'     ready for [fit_catch_curve()].
#'   * `tidy(key, "lengths")` has each `age` and its `count`, the `mean_length` (mm) with its
#'     standard error `se`, and the number of fish `aged`. An age with one aged fish has no `se`.
#'   * `predict()` gives the mean age at each length.
#'   * `key$key` is the key itself: the `share` of each `age` among fish from `lower` to `upper`
#'     mm. With `by`, each group has its own, as in `key$fits[["2022"]]$key`.
#' @references
#' Bettoli and Miranda (2001). A cautionary note about estimating mean length at age with
#' subsampled data. *North American Journal of Fisheries Management* 21:425-428.
#'
#' Quinn and Deriso (1999). *Quantitative Fish Dynamics*. Oxford University Press, New York.
#' @examples
#' file <- system.file("extdata", "simulated_survey.csv", package = "riverpop")
#' key <- age_length_key(age ~ length, read_survey(file), width = 25, by = "year")
#' autoplot(key)
#' tidy(key, "lengths")
#' fit_catch_curve(count ~ age, tidy(key))
#' @export
age_length_key <- function(formula, data, width = 10, weights = NULL, by = NULL) {
  check_number(width, "positive")
  input <- fit_input("age_length_key")
  frame <- design_frame(input, c("nonnegative", "nonnegative"), TRUE)
  check_ages(frame$y[frame$keep], formula[[2]], "age ~ length")
  water <- survey_design(data)$water
  fit_groups(frame, function(rows) one_key(rows, width, water))
}

one_key <- function(frame, width, water) {
  if (all(is.na(frame$y))) fail("{.arg data} has no fish with both an age and a length.")
  if (!any(in_catch(frame$data))) fail("{.arg data} has aged fish, but no catch to apply them to.")
  kept <- !is_below_key(frame$x, frame$y, frame$weights, width)
  frame[c("x", "y", "weights", "row")] <- take_rows(frame[c("x", "y", "weights", "row")], kept)
  frame$data <- frame$data[kept, ]
  aged <- !is.na(frame$y)
  edges <- class_edges(min(frame$x), max(frame$x) + width * 1e-6, width)
  fit <- new_fit(
    c(frame, list(title = "Age-length key", edges = edges, ages = sort(unique(frame$y)))), "age_key"
  )
  counts <- key_counts(fit, fit$weights)
  borrowed <- sum(counts$measured[counts$aged == 0])
  if (borrowed > 0) {
    tell(
      "{count_of(borrowed, 'fish', 'fish')} in length classes with no aged fish took the ages of
       the nearest class."
    )
  }
  warn_of_pooled_keys(fit, counts, water)
  fit$shares <- counts$shares
  fit$key <- plain_table(list(
    lower = rep(edges[-length(edges)], each = length(fit$ages)),
    upper = rep(edges[-1], each = length(fit$ages)),
    age = rep(fit$ages, length(edges) - 1), share = as.vector(t(counts$shares))
  ))
  fit$coefficients <- counts$by_age
  fit$vcov <- key_variance(counts)
  fit$fitted <- key_mean_age(fit, fit$x)
  fit$residuals <- fit$y - fit$fitted
  fit$deviance <- sum((fit$weights * fit$residuals^2)[aged])
  fit$nobs <- sum(counts$measured)
  fit$df <- Inf
  fit
}

key_class <- function(fit, length) {
  findInterval(length + 1e-9, fit$edges, all.inside = TRUE)
}

key_mean_age <- function(fit, length) {
  drop(fit$shares %*% fit$ages)[key_class(fit, length)]
}

# The classes of a fit's rows. Each of its `keys`, if it has several, has classes of its own.
row_classes <- function(fit) {
  key_class(fit, fit$x) + (length(fit$edges) - 1L) * ((fit[["keys"]] %||% 1L) - 1L)
}

# A matrix of the sums of `x` in each `row` and `column`, several times as fast as tapply().
cross_sums <- function(x, row, column, rows, columns) {
  cell <- row + rows * (column - 1)
  given <- !is.na(cell)
  replace(matrix(0, rows, columns), unique(cell[given]), rowsum(x[given], cell[given], FALSE))
}

key_counts <- function(fit, weights) {
  size <- length(fit$edges) - 1
  classes <- seq_len(size * max(fit[["keys"]], 1))
  class <- row_classes(fit)
  table <- cross_sums(weights, class, match(fit$y, fit$ages), length(classes), length(fit$ages))
  measured <- drop(cross_sums(weights * in_catch(fit$data), class, 1, length(classes), 1))
  aged <- unname(rowSums(table))
  key <- (classes - 1) %/% size
  source <- vapply(classes, function(i) {
    which.min(ifelse(aged > 0 & key == key[i], abs(classes - i), Inf))
  }, 0L)
  shares <- unname(table / aged)[source, , drop = FALSE]
  list(
    measured = measured, aged = aged, source = source, shares = shares,
    by_age = setNames(drop(proportions(measured) %*% shares), paste0("age", fit$ages))
  )
}

# Multinomial error in the ages within each class, plus that in the classes.
key_variance <- function(counts) {
  share <- proportions(counts$measured)
  sources <- sort(unique(counts$source))
  within <- as.vector(rowsum(share, counts$source))^2 / counts$aged[sources]
  ages <- counts$shares[sources, , drop = FALSE]
  between <- crossprod(counts$shares, share * counts$shares) - tcrossprod(counts$by_age)
  variance <- diag(colSums(within * ages), ncol(ages)) - crossprod(ages, within * ages) +
    between / sum(counts$measured)
  diag(variance) <- pmax(diag(variance), 0)
  `dimnames<-`(variance, rep(list(names(counts$by_age)), 2))
}

# The interval of a class's mean age, or the ages that hold `level` of its fish.
key_band <- function(fit, length, interval, level) {
  mean <- drop(fit$shares %*% fit$ages)
  tails <- 0.5 + c(-0.5, 0.5) * level
  if (interval == "prediction") {
    ends <- t(apply(fit$shares, 1, function(shares) {
      fit$ages[findInterval(tails, cumsum(shares), left.open = TRUE) + 1]
    }))
  } else {
    counts <- key_counts(fit, fit$weights)
    df <- counts$aged[counts$source] - 1
    df[df <= 0] <- NA
    error <- sqrt(pmax(drop(fit$shares %*% fit$ages^2) - mean^2, 0) / df)
    ends <- pmax(mean + outer(error * stats::qt(tails[2], df), c(-1, 1)), 0)
  }
  as_band(mean, ends[, 1], ends[, 2])[key_class(fit, length), , drop = FALSE]
}

key_log_likelihood <- function(fit) {
  counts <- key_counts(fit, fit$weights)
  fish <- counts$aged * counts$shares
  c(
    value = sum(fish[fish > 0] * log(counts$shares[fish > 0])),
    df = sum(fish > 0) - sum(counts$aged > 0), nobs = sum(fish)
  )
}

# Each age's mean length is a ratio from two-phase sampling. Its variance is that of all the
# measured fish, plus what ageing only some of each class adds. Other `values`, such as weights,
# are averaged in the same way.
key_lengths <- function(fit, values = fit$x) {
  counts <- key_counts(fit, fit$weights)
  rows <- which(!is.na(fit$y))
  class <- row_classes(fit)[rows]
  age <- match(fit$y[rows], fit$ages)
  fish <- fit$weights[rows]
  # An age that is only in a table of ages still has its plain mean.
  stands_for <- fish * (pmax(counts$measured, 1e-9) / counts$aged)[class]
  by_age <- function(values) as.vector(rowsum(values, age))
  total <- by_age(stands_for)
  mean <- by_age(stands_for * values[rows]) / total
  error <- values[rows] - mean[age]
  used <- sort(unique(class))
  by_class <- function(values) cross_sums(values, match(class, used), age, length(used), max(age))
  sampled <- take_rows(counts[c("measured", "aged")], used)
  # A class with one aged fish shows no spread, so its whole error is counted.
  spread <- (by_class(fish * error^2) - (sampled$aged > 1) * by_class(fish * error)^2 /
    sampled$aged) / pmax(sampled$aged - 1, 1)
  added <- colSums(sampled$measured * pmax(sampled$measured / sampled$aged - 1, 0) * spread)
  aged <- by_age(fish)
  variance <- (by_age(stands_for * error^2) + pmax(unname(added), 0)) / total^2
  variance[total < 1e-6] <- NA
  list(
    age = fit$ages, count = unname(counts$by_age) * sum(counts$measured), mean_length = mean,
    se = sqrt(variance * ifelse(aged > 1, aged / (aged - 1), NA)), aged = aged
  )
}

#' @rdname age_length_key
#' @export
tidy.riverpop_age_key <- function(x, ..., what = "ages") {
  options <- list(...)
  if (length(options) > 0 && is.character(options[[1]]) && rlang::names2(options)[1] == "") {
    what <- options[[1]]
    options <- options[-1]
  }
  if (check_choice(what, c("ages", "lengths")) == "lengths") {
    if (length(options) > 0) fail("The table of lengths has {.field se}, and takes no options.")
    table <- plain_table(key_lengths(check_format(x)))
  } else {
    table <- rlang::exec(tidy.riverpop_fit, x, !!!options)
    table$age <- x$ages
    table$count <- table$estimate * x$nobs
  }
  plus <- x$y[x$data[["plus_group"]] %in% TRUE]
  if (length(plus) > 0) table$plus_group <- x$ages >= min(plus)
  table
}

#' @export
predict.riverpop_age_key <- function(object, newdata = NULL, ...) {
  sides <- lapply(as.list(object$formula)[2:3], all.vars)
  if (all(sides[[1]] %in% names(newdata)) && !any(sides[[2]] %in% names(newdata))) {
    fail(
      "A key predicts age from length, so {.arg newdata} needs the column {.field {sides[[2]]}}.",
      i = "For the mean length at each age, use {.code tidy(key, \"lengths\")}."
    )
  }
  NextMethod()
}
