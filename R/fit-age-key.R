#' Estimate the ages of a whole survey from its aged fish
#'
#' Crews often age a set number of fish from each length class, so the aged fish
#' alone misstate the ages in the catch. The key finds the share of each age
#' within each length class, and applies it to every measured fish. No fish is
#' given an age at random, so the result is always the same.
#'
#' A class with no aged fish borrows from the nearest that has some, with a
#' message. Standard errors allow for both stages of sampling.
#'
#' @inheritParams fit_growth
#' @param formula `age ~ length`. Unaged fish have age `NA`.
#' @param width Number: the width of a length class, mm.
#' @return A [fit][fit_methods] whose coefficients are the share of each age in
#'   the survey. `tidy()` adds `age` and its `count`, ready for
#'   [fit_catch_curve()]. `predict()` gives the mean age at each length. The key
#'   itself is the table `$key`: `lower`, `upper`, `age`, `share`. With `by`, a
#'   [grouped fit][grouped_fits].
#' @examples
#' file <- system.file("extdata", "simulated_survey.csv", package = "riverpop")
#' key <- age_length_key(age ~ length, read_survey(file), width = 25)
#' autoplot(key)
#' fit_catch_curve(count ~ age, tidy(key))
#' @export
age_length_key <- function(formula, data, width = 10, weights = NULL, by = NULL) {
  check_number(width, "positive")
  frame <- fit_data(fit_input("age_length_key"), c("nonnegative", "nonnegative"), TRUE)
  check_ages(frame$y[frame$keep], formula[[2]], "age ~ length")
  fit_groups(frame, function(rows) one_key(rows, width))
}

one_key <- function(frame, width) {
  aged <- !is.na(frame$y)
  if (!any(aged)) fail("{.arg data} has no fish with both an age and a length.")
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
  fit$nobs <- sum(fit$weights)
  fit$df <- Inf
  fit
}

key_class <- function(fit, length) {
  findInterval(length + 1e-9, fit$edges, all.inside = TRUE)
}

key_mean_age <- function(fit, length) {
  drop(fit$shares %*% fit$ages)[key_class(fit, length)]
}

key_counts <- function(fit, weights) {
  classes <- seq_len(length(fit$edges) - 1)
  class <- factor(key_class(fit, fit$x), classes)
  table <- tapply(weights, list(class, factor(fit$y, fit$ages)), sum, default = 0)
  measured <- as.vector(tapply(weights, class, sum, default = 0))
  aged <- unname(rowSums(table))
  source <- vapply(classes, function(i) which.min(ifelse(aged > 0, abs(classes - i), Inf)), 0L)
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

#' @export
tidy.riverpop_age_key <- function(x, ...) {
  table <- NextMethod()
  table$age <- x$ages
  table$count <- table$estimate * x$nobs
  plus <- x$y[x$data[["plus_group"]] %in% TRUE]
  if (length(plus) > 0) table$plus_group <- x$ages >= min(plus)
  table
}
