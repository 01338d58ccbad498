# The ages of a lake's catch, and how fast their numbers fall.

# Year classes differ by about this much, on the log scale.
usual_recruitment_sd <- 0.6

# For the `fish` of the catch, the `shares` of each of the `ages` by their year's key, and how many
# fish of each age were `aged`. A fish below the key has no shares. NULL if too few were aged.
catch_ages <- function(seen) {
  fish <- seen$fish
  keyed <- sum(fish$count[!is.na(fish$age + fish$length)]) >= 10
  fish <- fish[!is.na(if (keyed) fish$length else fish$age), ]
  plus <- min(fish$age[is_plus(fish)], Inf, na.rm = TRUE)
  fish$age <- pmin(fish$age, plus)
  ages <- as.double(0:max(fish$age, 0, na.rm = TRUE))
  aged <- drop(cross_sums(fish$count, match(fish$age, ages), 1, length(ages), 1))
  if (sum(aged[ages >= 1 & ages < plus] > 0) < 3 || sum(aged[-1]) < 10) {
    return(NULL)
  }
  shares <- outer(fish$age, ages, `==`) + 0
  if (keyed) {
    keys <- group_index(fish["year"])
    key <- with_keys(list(
      x = fish$length, y = fish$age, weights = fish$count, data = fish, ages = ages,
      edges = class_edges(min(fish$length), max(fish$length) + seen$width * 1e-6, seen$width)
    ), keys)
    below <- is_below_key(fish$length, fish$age, fish$count, seen$width, keys)
    shares <- key_counts(key, fish$count)$shares[row_classes(key), , drop = FALSE]
    shares[below, ] <- 0
    doubt_key(fish, below, keys, seen$width)
  } else {
    fish$in_catch <- TRUE
  }
  list(
    fish = fish[fish$in_catch, ], shares = shares[fish$in_catch, , drop = FALSE], ages = ages,
    aged = aged, plus = plus, keyed = if (keyed) fish
  )
}

doubt_key <- function(fish, below, keys, width) {
  caught <- fish$count * fish$in_catch
  if (sum(caught[below]) > 0) {
    lake_note(
      count_of(round(sum(caught[below])), "fish", "fish"), " shorter than any that were aged",
      " stayed out of growth and mortality."
    )
  }
  longest <- stats::ave(replace(fish$length, is.na(fish$age), 0), keys, FUN = max)
  beyond <- sum(caught[fish$length > longest + width]) / sum(caught)
  aged <- sum(fish$count[!is.na(fish$age)])
  if (beyond > 0.1) {
    lake_doubt(
      percent(beyond), " of the catch is longer than any fish that was aged, so old fish are missed,
       and mortality may come out too high.",
      cure = "Age some of the largest fish."
    )
  } else if (aged < 30) {
    lake_doubt(
      "Only ", pretty_number(aged), " fish were aged, so the ranges are themselves rough.",
      cure = "Age five or more fish from each length class."
    )
  }
}

# The survey's total mortality `z`, with its `se` and `df`; the `ages` and `weights` of that slope;
# the `spread` of the year classes; and its `basis` in words.
survey_mortality <- function(catch, seen) {
  fit <- if (length(unique(catch$fish$year)) > 1) year_class_mortality(catch, seen)
  fit <- fit %||% curve_mortality(catch)
  if (isTRUE(fit$z <= 0)) {
    lake_doubt(
      "The catch does not fall with age, so it cannot measure mortality. Young year classes may be
       weak, or the gear misses them.",
      cure = "Try more `years` or another `gear`, and give `survival` and `exploitation`."
    )
  } else if (isTRUE(fit$z < 2 * fit$se)) {
    lake_note("The ages say little about mortality, so it rests mostly on the assumptions.")
  }
  fit
}

year_class_mortality <- function(catch, seen) {
  fit <- unless_refused({
    fish <- catch$keyed %||% catch$fish
    fish$plus_group <- (fish$age >= catch$plus) %in% TRUE
    data <- if (anyNA(fish$age) || !all(fish$in_catch)) {
      age_length_key(age ~ length, fish, seen$width, by = "year")
    }
    fit_year_classes(count ~ age + year, data %||% fish, effort = FALSE, ages = catch$ages[-1])
  })
  used <- fit$layout$ages >= fit$layout$full_age & fit$layout$ages < catch$plus
  if (sum(used) >= 2) {
    list(
      z = coef(fit)[["z"]], se = sqrt(fit$vcov[1, 1]), df = fit$df + 4,
      ages = fit$layout$ages[used], weights = sqrt(fit$layout$typical[used]),
      spread = coef(fit)[["sd"]], autocorrelation = coef(fit)[["autocorrelation"]],
      basis = paste("year classes followed through", length(fit$layout$years), "surveys")
    )
  }
}

# A line through the log of the expected catches, so that an age with no fish counts too. Each age
# has the variance of its count, of which only some were aged, and that of its year class.
curve_mortality <- function(catch) {
  used <- catch$ages >= 1 & catch$ages < catch$plus
  count <- colSums(catch$fish$count * catch$shares)[used]
  caught <- which(count > 0)
  if (length(caught) < 3) {
    return(NULL)
  }
  peak <- peak_of_catch(seq_len(max(caught)), count[seq_len(max(caught))])
  limb <- min(max(peak, caught[1]), caught[length(caught) - 2]):max(caught)
  ages <- catch$ages[used][limb]
  count <- count[limb]
  raised <- pmax(count / catch$aged[used][limb], 1, na.rm = TRUE)
  expected <- count + 0.5
  for (step in 1:50) {
    weights <- 1 / (raised / expected + usual_recruitment_sd^2)
    errors <- count / expected - 1
    line <- solve_line(list(x = ages, y = log(expected) + pmin(errors, 2), w = weights))$coef
    expected <- exp(line[[1]] + line[[2]] * ages)
  }
  df <- length(ages) - 2 + 4
  scatter <- (sum(weights * errors^2) + 4) / df
  list(
    z = -line[[2]], df = df, ages = ages, weights = weights,
    se = sqrt(scatter / sum(weights * (ages - stats::weighted.mean(ages, weights))^2)),
    spread = usual_recruitment_sd * sqrt(scatter), basis = "a catch curve"
  )
}

# The same slope for the fish `alive` at each age from 1, with a column for each case.
slope_like <- function(mortality, alive) {
  centred <- mortality$ages - stats::weighted.mean(mortality$ages, mortality$weights)
  pull <- mortality$weights * centred
  -colSums(pull * log(pmax(alive[mortality$ages, , drop = FALSE], 1e-300))) / sum(pull * centred)
}
