# Draws for forecasts. They come from fixed streams, so a result is the same each time
# and R's seed is left alone. Each column is one draw.

central_shares <- function(draws) {
  shares_of(apply(proportions(draws, 2), 1, stats::median))
}

# The shares in samples with these expected counts, a column each.
draw_surveys <- function(expected) {
  counts <- matrix(stats::qpois(fixed_uniforms(length(expected), 4), expected), nrow(expected))
  empty <- colSums(counts) == 0
  proportions(if (all(empty)) expected else counts[, !empty, drop = FALSE], 2)
}

fixed_uniforms <- function(count, stream) {
  pmin(pmax(core_uniforms(c(1, 1), stream, count), 1e-12), 1 - 1e-12)
}

# Standard normal numbers from a fixed stream, in mirrored pairs of columns.
fixed_normals <- function(rows, draws, stream) {
  half <- matrix(stats::qnorm(fixed_uniforms(rows * draws / 2, stream)), rows)
  cbind(half, -half)
}

# A forecast's `share` of each class, with the interval that surveys of `size` fish would give.
share_columns <- function(draws, size, level, share = central_shares(draws)) {
  tails <- 0.5 + c(-0.5, 0.5) * level
  ends <- apply(draw_surveys(draws * size), 1, stats::quantile, tails, names = FALSE)
  list(share = share, share_low = pmin(ends[1, ], share), share_high = pmax(ends[2, ], share))
}
