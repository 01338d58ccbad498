# An assumption is one number, or two for a 90% range.

check_assumption <- function(x, kind, arg = caller_arg(x)) {
  if (missing(x)) check_given(x, arg)
  if (!is.numeric(x) || !length(x) %in% 1:2) {
    fail("{.arg {arg}} must be a number, or two for a 90% range, not {describe(x)}.")
  }
  ends <- unique(check_numbers(x, kind, arg))
  if (length(ends) == 2) check_range(ends, kind, arg) else ends
}

# Its values at these normal `scores`. A range is normal on the log or logit scale of its `kind`.
# One that ends on a bound is normal as it stands, and what lies beyond is put on the bound.
assumed_values <- function(x, kind, scores) {
  if (length(x) == 1) {
    return(rep(x, length(scores)))
  }
  bounds <- domains[[kind]]
  span <- bounds$upper - bounds$lower
  spread <- function(ends) mean(ends) + scores * diff(ends) / (2 * stats::qnorm(0.95))
  if (x[1] <= bounds$lower || x[2] >= bounds$upper) {
    inside <- 1e-6 * c(bounds$open %in% c("lower", "both"), bounds$open %in% c("upper", "both"))
    pmin(pmax(spread(x), bounds$lower + inside[1]), bounds$upper - inside[2])
  } else if (span < Inf) {
    bounds$lower + span * stats::plogis(spread(stats::qlogis((x - bounds$lower) / span)))
  } else {
    exp(spread(log(x)))
  }
}

# The median of some draws, and the range that holds another draw nine times in ten.
draw_range <- function(x, shares = c(0.5, 0.05, 0.95)) {
  stats::quantile(x, shares, na.rm = TRUE, names = FALSE, type = 6)
}

# "2% to 55%". `show` turns the numbers into text.
range_words <- function(x, show = percent) {
  paste(show(x), collapse = " to ")
}
