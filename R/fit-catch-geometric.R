# Chapman and Robson's catch curve, in which the ages of the fish are geometric.
#
# It works on `classes`: the `steps` of each past the youngest, its `catch`, and
# their `width` in years. If they are `open`, the last class holds every older fish:
# a plus group, or none at all. Otherwise nothing is known of older fish.

# The classes that span the `used` ages. Those that are not listed had no catch,
# unless they are `skipped`. `older` is the `age` and `catch` of an open last class.
geometric_classes <- function(used, width = 1, older = list(catch = 0), skipped = NULL) {
  step_of <- function(age) round((age - min(used$age)) / width)
  end <- if (is.null(older$age)) max(step_of(used$age)) + 1 else step_of(older$age)
  steps <- setdiff(seq_len(end) - 1, step_of(skipped))
  catch <- tapply(used$catch, factor(step_of(used$age), steps), sum, default = 0)
  open <- !is.null(older)
  list(steps = c(steps, if (open) end), catch = c(unname(catch), older$catch), width = width,
       open = open)
}

# The classes for the `used` rows of `table`, given the user's `ages`. `unknown` are
# the ages whose catch is missing.
chosen_classes <- function(used, table, rows, ages, unknown) {
  plus <- rows$plus
  older <- if (!is.null(plus) && (is.null(ages) || any(ages >= plus$age))) {
    plus
  } else if (sum(table$catch[table$age > max(used$age)], plus$catch) == 0) {
    list(catch = 0)
  }
  passed_over <- table$age[table$catch > 0 & !table$age %in% used$age]
  geometric_classes(used, rows$width, older, c(passed_over, unknown))
}

# Fits saved before version 0.3.0 do not keep their classes.
classes_of <- function(fit) {
  fit[["classes"]] %||% geometric_classes(fit$data)
}

# Whether every age from the youngest on was counted singly, as the closed form needs.
is_whole_limb <- function(classes) {
  last <- length(classes$steps)
  classes$open && classes$catch[last] == 0 && classes$steps[last] == last - 1
}

# At a `survival` from one class to the next: each class's `share` of the fish, the
# mean `steps` of its fish, and the `mean` of those over all.
class_shape <- function(classes, survival) {
  steps <- classes$steps
  share <- exp(steps * log(survival) - max(steps * log(survival)))
  if (classes$open) {
    last <- length(steps)
    share[last] <- share[last] / (1 - survival)
    steps[last] <- steps[last] + survival / (1 - survival)
  }
  list(share = share / sum(share), steps = steps, mean = sum(share * steps) / sum(share))
}

# The `survival` and `z` from one class to the next, and the `variance` of that z
# from sampling alone.
geometric_estimates <- function(classes) {
  n <- sum(classes$catch)
  total <- sum(classes$steps * classes$catch)
  if (is_whole_limb(classes)) {
    survival <- if (n > 1 && n + total > 2) total / (n + total - 1) else NA
    bias <- (n - 1) * (n - 2) / (n * (total + 1) * (n + total - 1))
    variance <- 1 - (total - 1) / (n + total - 2) / survival
    return(list(survival = survival, z = -log(survival) - bias, variance = variance))
  }
  score <- function(z) {
    shape <- class_shape(classes, exp(-z))
    sum(classes$catch * (shape$steps - shape$mean))
  }
  ends <- c(if (classes$open) 1e-6 else -15, 15)
  if (!isTRUE(score(ends[1]) < 0 && score(ends[2]) > 0)) {
    return(list(survival = NA, z = NA, variance = NA))
  }
  z <- stats::uniroot(score, ends, tol = 1e-13)$root
  shape <- class_shape(classes, exp(-z))
  information <- n * sum(shape$share * (shape$steps - shape$mean)^2)
  list(survival = exp(-z), z = z, variance = 1 / information)
}

chapman_robson <- function(classes, ages) {
  each <- geometric_estimates(classes)
  survival <- each$survival^(1 / classes$width)
  scatter <- overdispersion(classes, each$survival)
  list(
    coefficients = c(z = each$z / classes$width, survival = survival), classes = classes,
    first_catch = sum(classes$catch) * class_shape(classes, each$survival)$share[1],
    vcov = scatter$factor * each$variance / classes$width^2 * tcrossprod(c(1, -survival)),
    weights = rep(1, length(ages)), df = scatter$df
  )
}

class_survival <- function(fit) {
  fit$coefficients[["survival"]]^classes_of(fit)$width
}

# The variance of the catches over that of sampling alone.
overdispersion <- function(classes, survival) {
  expected <- sum(classes$catch) * class_shape(classes, survival)$share
  last <- length(expected)
  seen <- seq_len(last - (classes$open && classes$catch[last] == 0))
  df <- max(length(seen) - 2, 1)
  # One stray fish, at an age where far less than one is expected, must not swamp the sum.
  misfit <- sum(((classes$catch - expected)^2 / pmax(expected, 1))[seen])
  list(factor = max(misfit / df, 1), df = df)
}

# Resamples fish, and widens the change in the log odds of survival by the
# overdispersion. That is drawn too, as it rests on a few ages.
resample_chapman_robson <- function(fit, draw) {
  classes <- classes_of(fit)
  survival <- class_survival(fit)
  scatter <- overdispersion(classes, survival)
  classes$catch <- resample_counts(classes$catch, draw)
  widen <- sqrt(scatter$factor * scatter$df / stats::qchisq(draw(1), scatter$df))
  odds <- stats::qlogis(pmin(c(survival, geometric_estimates(classes)$survival), 1))
  power <- stats::plogis(odds[1] + widen * (odds[2] - odds[1]), log.p = TRUE) / log(survival)
  c(z = fit$coefficients[["z"]] * power, survival = fit$coefficients[["survival"]]^power)
}

geometric_band <- function(fit, age, interval, critical) {
  classes <- classes_of(fit)
  catch <- fit_curve(fit, age)
  factor <- overdispersion(classes, class_survival(fit))$factor
  middle <- min(fit$x) + classes$width * class_shape(classes, class_survival(fit))$mean
  variance <- factor / sum(classes$catch) + (age - middle)^2 * fit$vcov[1, 1]
  if (interval == "prediction") {
    # A count's square root has a steady variance, even near 0.
    margin <- critical * sqrt(catch * variance + factor) / 2
    return(as_band(catch, pmax(sqrt(catch) - margin, 0)^2, (sqrt(catch) + margin)^2))
  }
  margin <- critical * sqrt(variance)
  as_band(catch, catch * exp(-margin), catch * exp(margin))
}

geometric_log_likelihood <- function(fit) {
  classes <- classes_of(fit)
  terms <- classes$catch * log(class_shape(classes, class_survival(fit))$share)
  c(value = sum(terms[classes$catch > 0]), df = 1, nobs = sum(classes$catch))
}
