#' Say whether a run settled, cycled or died out
#'
#' Looks at each species' abundance over the second half of a run, and classifies its behaviour.
#' For a boom and bust, it gives the number of years from one peak to the next.
#'
#' | `state` | Meaning |
#' |---|---|
#' | `"extinct"` | Under one fish through the last five years, and not recovering |
#' | `"equilibrium"` | Steady: it varies by under 0.1% of its mean, and any swings are fading |
#' | `"cycle"` | At least 2.5 regular cycles. Their size and mean drift by under 1% of that size |
#' | `"unsettled"` | Anything else: still growing, fading cycles, irregular, or too short to tell |
#'
#' An unsettled run often settles if you give it more `years`. [equilibrium()] finds the steady
#' state without a run.
#'
#' The period is that of the sine wave that fits best. If the peaks differ and the pattern repeats
#' only after several of them, as when high and low peaks alternate, the period is the length of
#' the whole pattern.
#'
#' @param run A result of [project()].
#' @return A table with a row for each `species`, and any `scenario` or `pool`: the `state`, the
#'   `period` in years (`NA` unless it cycles), and the `mean`, `min` and `max` of abundance.
#' @examples
#' find_cycle(project(gizzard_shad(), years = 100))
#' @export
find_cycle <- function(run) {
  check_object(run, "run", "project()")
  table <- tidy(run)
  late <- table$year > run$years / 2 | table$year == run$years
  labels <- label_columns(table)
  states <- by_group(table, labels, function(rows) {
    fish <- table$abundance[rows[late[rows]]]
    c(
      classify_series(fish, any(table$abundance[rows] > 0)),
      list(mean = mean(fish), min = min(fish), max = max(fish))
    )
  })
  new_table(states, "cycle", series = table[late, c("year", labels, "abundance")])
}

classify_series <- function(fish, ever_present) {
  state <- function(name, period = NA_real_) list(state = name, period = period)
  if (!ever_present || !all(is.finite(fish))) {
    return(state("unsettled"))
  }
  if (all(utils::tail(fish, 5) < 1) && is_fading(fish)) {
    return(state("extinct"))
  }
  if (length(fish) < 6 || any(fish == 0) && !repeats_exactly(fish)) {
    return(state("unsettled"))
  }
  if (is_level(fish)) {
    return(state("equilibrium"))
  }
  frequency <- best_frequency(fish)
  steady <- frequency * length(fish) >= 2.5 &&
    (repeats_exactly(fish) || swings_steadily(log(fish), frequency))
  if (steady) state("cycle", whole_period(fish, 1 / frequency)) else state("unsettled")
}

# The strongest swing may be an overtone. If the run repeats only after several,
# and they are plainly unlike, that repeat is the period.
whole_period <- function(fish, period) {
  lag <- repeat_lag(fish, 1e-4) %||% repeat_lag(fish, 5e-3)
  if (is.null(lag) || lag < 0.75 * period) {
    return(period)
  }
  swings <- round(lag / period)
  one <- utils::tail(fish, lag)
  sizes <- Mod(stats::fft(one - mean(one)))[-1]
  on_years <- abs(period - round(period)) < 0.02
  if (swings <= 1) {
    return(if (repeats_exactly(fish)) as.double(lag) else period)
  }
  if (on_years || any(sizes[seq_len(swings - 1)] > 0.2 * max(sizes))) as.double(lag) else period
}

halves <- function(x) {
  size <- ceiling(length(x) / 2)
  list(early = utils::head(x, size), late = utils::tail(x, size))
}

is_fading <- function(fish) {
  parts <- halves(fish)
  all(parts$late == 0) || max(parts$late) < max(parts$early) * (1 - 1e-6)
}

is_level <- function(fish) {
  span <- function(x) diff(range(x)) / mean(fish)
  parts <- halves(fish)
  span(fish) < 1e-9 || span(fish) < 1e-3 && span(parts$late) < 0.75 * span(parts$early)
}

# True of forced cycles, such as those of stocking, whatever their shape.
repeats_exactly <- function(fish) {
  !is.null(repeat_lag(fish, 1e-4))
}

# The fewest years after which a series is the same, to this share of its range.
repeat_lag <- function(fish, tolerance) {
  span <- diff(range(fish))
  lags <- seq_len(min(length(fish) / 2.5, 200))[-1]
  Find(function(lag) max(abs(diff(fish, lag))) < tolerance * span, lags)
}

waves <- function(time, frequencies) {
  angles <- 2 * pi * outer(time, frequencies)
  cbind(cos(angles), sin(angles))
}

# The frequency near `guess` at which the columns of `design()` fit `y` best.
tune_frequency <- function(y, guess, design) {
  error <- function(frequency) sum(stats::.lm.fit(design(frequency), y)$residuals^2)
  ends <- pmin(pmax(guess + c(-0.4, 0.4) / length(y), 0.1 / length(y)), 0.5)
  inside <- stats::optimize(error, ends, tol = 1e-10)$minimum
  if (ends[2] == 0.5 && 0.5 - inside < 0.1 / length(y)) 0.5 else inside
}

# The periodogram's peak, refined by least squares.
best_frequency <- function(fish) {
  size <- stats::nextn(8 * length(fish), 2)
  y <- (fish - mean(fish)) / diff(range(fish))
  power <- Mod(stats::fft(c(y, numeric(size - length(y)))))[seq_len(size / 2) + 1]
  tune_frequency(y, which.max(power) / size, function(f) cbind(1, waves(seq_along(y), f)))
}

# Fits a wave with its overtones, and lets its level and size drift in time.
swings_steadily <- function(y, frequency) {
  time <- seq_along(y) - (length(y) + 1) / 2
  drift <- time / length(y)
  overtones <- seq_len(max(min(0.5 / frequency, length(y) / 5, 12), 1))
  design <- function(f) cbind(drift, waves(time, f) * drift, 1, waves(time, f * overtones))
  fit <- stats::lm.fit(design(tune_frequency(y, frequency, design)), y)
  terms <- replace(fit$coefficients, is.na(fit$coefficients), 0)
  wave <- terms[c(5, 5 + length(overtones))]
  size <- sqrt(sum(wave^2))
  change <- c(level = terms[[1]], size = sum(terms[2:3] * wave) / size)
  isTRUE(all(abs(change) < 0.01 * 2 * size) && stats::sd(fit$residuals) < 0.1 * size)
}

#' @export
summary.riverpop_run <- function(object, ...) {
  check_dots_empty(...)
  find_cycle(object)
}
