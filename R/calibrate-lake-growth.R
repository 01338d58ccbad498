# A lake's growth and weight. Each gives its `best` values, a matrix of `refits` to resampled fish,
# their `source` and its `basis` in words.

lake_growth <- function(growth, seen) {
  refits <- 40
  if (!is.null(growth) && !is_a(growth, "growth_fit")) {
    return(stated_growth(growth))
  }
  fit <- growth %||% survey_growth(seen)
  warn_of_fit_units(fit, "growth")
  curves <- refit_growth(fit, list(fit$x >= 0), refits)
  sexes <- if (is.null(growth)) sex_shares(fit)
  apart <- if (!is.null(sexes)) refit_growth(fit, sexes, refits)
  two <- !is.null(apart) && sexes_differ(apart, fit)
  if (!is.null(apart) && !two) lake_note("The sexes grow alike, so one curve serves both.")
  if (two) curves <- apart
  if (is.null(curves)) {
    fail(
      "Length hardly rises with age in {.arg survey}, so it gives no growth curve.",
      i = "Check the ages, or give {.arg growth}, as in {.code von_bertalanffy(600, 0.25)}."
    )
  }
  list(
    best = curves[1, ], refits = curves[-1, , drop = FALSE],
    source = if (is.null(growth)) "survey" else "user", sexes = if (two) sexes, fit = fit,
    basis = paste("fitted to", count_of(round(count_fish(fit)), "aged fish", "aged fish"))
  )
}

# Resampling fish cannot show that growth differs between years, or that no curve is exact. This is
# allowed for, as a share of every length.
growth_doubt <- 0.03

# Fits growth again, with each length divided by the factor by which fish of its age and sex were
# `chosen`, which has a column for each sex. No factor is trusted beyond 15%.
unchosen_growth <- function(growth, chosen, refits) {
  fit <- growth$fit
  shares <- growth$sexes %||% list(fit$x >= 0)
  if (!is.null(chosen)) {
    factors <- pmin(pmax(chosen[pmin(pmax(fit$x, 1), nrow(chosen)), , drop = FALSE], 0.85), 1.15)
    weights <- do.call(cbind, shares) + 1e-9
    fit$y <- fit$y / ifelse(fit$x >= 1, rowSums(factors * weights) / rowSums(weights), 1)
  }
  curves <- refit_growth(fit, shares, refits)
  if (!is.null(curves)) growth$refits <- curves[-1, , drop = FALSE]
  lengths <- outer(c("", "males."), c("growth.linf", "recruit_length.mean"), paste0)
  lengths <- colnames(growth$refits) %in% lengths
  scales <- exp(growth_doubt * sample(stats::qnorm(stats::ppoints(nrow(growth$refits)))))
  growth$refits[, lengths] <- growth$refits[, lengths] * scales
  growth
}

# With no spread of its own, length at age varies by 8%.
stated_growth <- function(growth) {
  check_single_fit(growth, "growth")
  p <- as.list(von_bertalanffy_rate(growth)$values)
  p$t0 <- p[["t0"]] %||% 0
  if (p$t0 >= 1) fail("{.arg growth} must give a length at age 1, so {.field t0} must be under 1.")
  first <- length_at_age(p, 1)
  if (is.null(p[["sd"]])) lake_note("Length at each age is taken to vary by 8%.")
  best <- c(
    growth.linf = p$linf, growth.k = p$k, growth.t0 = p$t0,
    growth.sd = p[["sd"]] %||% (0.08 * length_at_age(p, 1 + 1.5 / p$k) * sqrt(-expm1(-2 * p$k))),
    recruit_length.mean = first, recruit_length.sd = 0.08 * first
  )
  list(best = best, refits = t(best), source = "user", basis = "given")
}

# The bounds give a curve even to fish that never level off, that stop growing at once, or that
# were not caught young.
survey_growth <- function(seen) {
  fish <- seen$fish[!is.na(seen$fish$length), ]
  count_ages <- function(youngest) {
    length(unique(fish$age[which(fish$age >= youngest & !is_plus(fish))]))
  }
  aged <- sum(fish$count[!is.na(fish$age)])
  if (aged < 10 || count_ages(0) < 3) {
    fail(
      "{.arg survey} has {count_of(aged, 'fish', 'fish')} with both an age and a length, of
       {count_of(count_ages(0), 'age')}. A growth curve needs 10 fish, of 3 ages.",
      i = "Add the aged fish with {.code read_survey(ages = )}. Or give {.arg growth} from a like
           water, as in {.code von_bertalanffy(600, 0.25)}, for a what-if."
    )
  }
  # The gear catches only the largest young of the year, and the model has none.
  if (count_ages(1) >= 4) fish$plus_group <- is_plus(fish) | fish$age %in% 0
  youngest <- min(fish$age, na.rm = TRUE)
  if (youngest > 2) {
    lake_note("No fish under age ", youngest, " was aged, so earlier growth is extrapolated.")
  }
  fit <- tryCatch(
    without_odd_fish(fish, "a length far from that of their age", function(fish) {
      fit_growth(
        length ~ age, fish,
        upper = c(linf = 1.5 * seen$longest, k = 2, t0 = if (youngest > 2) 0 else 0.75),
        stratified = if (anyNA(fish$age) || !all(fish$in_catch)) seen$width
      )
    }),
    riverpop_no_optimum = function(error) {
      fail(
        "{.arg survey} gives no growth curve.",
        i = "Check the ages, or give {.arg growth}, as in {.code von_bertalanffy(600, 0.25)}.",
        parent = error
      )
    }
  )
  spread <- sum(fit$weights * (fit$y - stats::weighted.mean(fit$y, fit$weights))^2)
  if (fit$deviance > 0.9 * spread) {
    lake_doubt(
      "Length hardly rises with age in these fish, so their early growth is not known.",
      cure = "Check the ages, age some smaller fish, or give `growth`."
    )
  } else if ("linf" %in% fit$held) {
    lake_note(
      "Growth does not level off over the ages sampled, so its limit is set at 1.5 times the",
      " longest fish."
    )
  }
  fit
}

# The `fit` of the fish, less any that it warns of as impossible, since one can bend a curve.
without_odd_fish <- function(fish, fault, fit) {
  odd <- NULL
  first <- withCallingHandlers(
    rlang::with_options(fit(fish), riverpop.unheard = c("message", "layout")),
    riverpop_warning = function(warning) {
      odd <<- c(odd, warning[["rows"]])
      invokeRestart("muffleWarning")
    }
  )
  if (length(odd) == 0) {
    return(first)
  }
  lake_doubt(
    "The curves leave out ", count_of(sum(fish$count[odd]), "fish", "fish"), " with ", fault, ".",
    cure = "`fit_growth()` and `fit_weight()` name their rows."
  )
  fit(fish[-odd, ])
}

is_plus <- function(fish) (fish[["plus_group"]] %||% logical(nrow(fish))) %in% TRUE

# How much each of a fit's fish counts as female, and as male, if enough of both were aged. At ages
# where most cannot be sexed, those that were not serve both curves.
sex_shares <- function(fit) {
  sex <- tolower(trimws(fit$data[["sex"]] %||% ""))
  known <- list(sex %in% c("f", "female", "females"), males. = sex %in% c("m", "male", "males"))
  fish <- fit$strata$fish %||% fit$weights
  enough <- vapply(known, function(own) sum(fish[own]) >= 20 && length(unique(fit$x[own])) >= 4, NA)
  if (!all(enough)) {
    if (sum(!is_unrecorded(sex)) >= 40) {
      lake_note("One curve serves both sexes, for want of 20 aged fish marked F and 20 marked M.")
    }
    return(NULL)
  }
  unsexed <- !known[[1]] & !known[[2]]
  young <- stats::ave(fish * unsexed, fit$x, FUN = sum) > stats::ave(fish, fit$x, FUN = sum) / 2
  lapply(known, function(own) own + 0.5 * (unsexed & young))
}

# By over 5%, and beyond chance, at an age that a tenth of the aged fish reach.
sexes_differ <- function(curves, fit) {
  age <- stats::quantile(fit$x, 0.9)
  length_of <- function(sex) {
    terms <- c("linf", "k", "t0")
    p <- setNames(asplit(curves[, paste0(sex, "growth.", terms)], 2), terms)
    length_at_age(p, age)
  }
  gap <- log(length_of("") / length_of("males."))
  abs(gap[1]) > max(0.05, 2.5 * stats::sd(gap))
}

# A row for the best curves and one for each refit, or NULL if there are none. `shares` says how
# much each fish counts in each curve, and its names go before those of the parameters.
refit_growth <- function(fit, shares, refits) {
  fit <- unclass(for_resampling(fit))
  ages <- sort(unique(fit$x))
  at <- match(fit$x, ages)
  curves <- function(weights) {
    unlist(unname(Map(function(share, sex) {
      best <- solve_curve(fit, weights * share, kind = "riverpop_growth_fit")
      p <- as.list(if (length(best$trouble) == 0) best$coef else NA * fit$coefficients)
      errors <- fit$y - length_at_age(p, ages)[at]
      sums <- rowsum(weights * share * cbind(1, errors^2), at)
      values <- c(
        growth = unlist(p), recruit_length.mean = length_at_age(p, 1),
        growth_spreads(p, ages, sums[, 1], sums[, 2])
      )
      setNames(values, paste0(sex, names(values)))
    }, shares, rlang::names2(shares))))
  }
  all <- t(cbind(curves(fit$weights), replicate(refits, {
    curves(resample_rows(fit, stats::runif, "riverpop_growth_fit")$weights)
  })))
  lengths <- all[, colnames(all) %in% paste0(c("", "males."), "recruit_length.mean"), drop = FALSE]
  good <- is.finite(rowSums(all)) & rowSums(lengths <= 0) == 0
  if (good[1] && mean(good) > 0.5) all[good, ]
}

# The spread of the recruits' lengths, and that which each year adds, to match the `squares` of the
# errors of the `fish` at each age. Their variance is first taken to be a power of length.
growth_spreads <- function(p, ages, fish, squares) {
  used <- which(fish > 0 & ages >= 1 & length_at_age(p, ages) > 0)
  if (length(used) == 0) {
    return(c(recruit_length.sd = NA, growth.sd = NA))
  }
  mean <- length_at_age(p, ages[used])
  misfit <- function(power) {
    log(sum(squares[used] / mean^power)) + power * stats::weighted.mean(log(mean), fish[used])
  }
  power <- (0:2)[which.min(vapply(0:2, misfit, 0))]
  variance <- function(length) sum(squares[used] / mean^power) / sum(fish[used]) * length^power
  # Limits act on the older fish, so the yearly spread is set where those are.
  age <- max(stats::weighted.mean(ages[used], fish[used] * mean^3), 2)
  first <- variance(length_at_age(p, 1))
  kept <- exp(-2 * p$k * (age - 1))
  added <- (variance(length_at_age(p, age)) - kept * first) / (1 - kept) * -expm1(-2 * p$k)
  sqrt(pmax(c(recruit_length.sd = first, growth.sd = added), 1))
}

# With no weights, the species' standard weight serves, or else the cube of length.
lake_weight <- function(seen, refits) {
  fish <- plain_table(seen$weighed[c("weight", "count")])
  fish$length <- if (nrow(fish) > 0) middle_lengths(seen$weighed)
  if (sum(fish$count) >= 10 && length(unique(fish$length)) >= 3) {
    fit <- without_odd_fish(fish, "a weight that is impossible for their length", function(fish) {
      fit_weight(weight ~ length, fish, lower = c(b = 2.5), upper = c(b = 3.7))
    })
    best <- c(weight = coef(fit))
    basis <- paste("fitted to", count_of(round(nobs(fit)), "weighed fish", "weighed fish"))
    drawn <- `colnames<-`(bootstrap_fit(fit, refits), names(best))
    return(list(best = best, refits = drawn, source = "survey", basis = basis))
  }
  found <- if (!is.null(seen$species)) {
    unless_refused(published_standard(seen$species, "weight", "species"))$values
  }
  standard <- !is.null(found) && !"quadratic" %in% names(found)
  if (!standard) found <- c(intercept = -5, slope = 3)
  best <- c(weight.a = 10^found[["intercept"]], weight.b = found[["slope"]])
  basis <- if (standard) "the standard weight" else "the cube of length"
  lake_note("Too few fish were weighed, so weights follow ", basis, ".")
  list(best = best, refits = t(best), source = "default", basis = basis)
}
