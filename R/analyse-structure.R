# The stable distribution and reproductive value of every class and pool.
#
# A year's matrix is survival and growth P, then moves, plus recruits times eggs.
# Solving (lambda - P) for fish that stay sums their lives exactly. In one pool a
# single solve gives each eigenvector, and in several the moves are iterated.

stable_structure <- function(members, inputs, lambda) {
  year <- river_year(inputs, lambda)
  stayers <- year$solve(year$recruit)
  # With no offspring, the fish of a recruit's life stand in.
  breeds <- any(year$hatch * stayers > 0)
  fish <- leading_vector(stayers, function(fish) {
    born <- if (breeds) {
      drop(colSums(year$hatch * fish) %*% year$drift)
    } else {
      rep(sum(fish), ncol(fish))
    }
    movers <- (year$mobility * year$grow(fish)) %*% year$moves
    year$solve(sweep(year$recruit, 2, born, `*`) + movers)
  })
  value <- leading_vector(year$solve(year$hatch, TRUE), function(value) {
    births <- sweep(
      year$hatch, 2, if (breeds) year$drift %*% colSums(value * year$recruit) else sum(value), `*`
    )
    year$solve(births + year$grow(year$mobility * (value %*% t(year$moves)), TRUE), TRUE)
  })
  fish <- shares_of(fish)
  natal <- shares_of(colSums(year$hatch * fish))
  worth <- year$drift %*% colSums(value * year$recruit)
  if (sum(worth * natal) > 0) value <- value / sum(worth * natal)
  worth <- year$drift %*% colSums(value * year$recruit)
  later <- year$grow(year$stay * value + year$mobility * (value %*% t(year$moves)), TRUE)
  egg <- sum(natal * worth * vapply(inputs$pools, `[[`, 0, "age0_survival"))
  table <- stack_rows(lapply(seq_along(members), function(i) {
    cycle <- inputs$pools[[i]]
    eggs <- fish[, i] * drop(cycle$eggs$columns)
    stable <- drop(reported_fish(members[[i]], cycle, fish[, i, drop = FALSE], sum(eggs)))
    own <- reported_values(members[[i]], cycle, value[, i], later[, i], egg)
    c(
      if (!is.null(members[[i]]$pool)) list(pool = rep(members[[i]]$pool, length(stable))),
      own[1], list(stable = stable), own[2],
      list(egg_share = eggs[seq_along(stable)] * cycle$fertility)
    )
  }))
  table[c("stable", "egg_share")] <- lapply(table[c("stable", "egg_share")], shares_of)
  table
}

# A species' year as linear maps. Vectors have a column for each pool.
river_year <- function(inputs, lambda) {
  pools <- inputs$pools
  size <- inputs$mesh$bins
  each <- function(f) matrix(vapply(pools, f, numeric(size)), size)
  shares <- function(links) {
    moves <- matrix(0, length(pools), length(pools))
    for (link in links) moves[link$from, link$to] <- link$share * (1 - link$blocked)
    moves
  }
  moves <- shares(inputs$links)
  drift <- shares(inputs$drift)
  diag(drift) <- 1 - rowSums(drift)
  mobility <- each(function(cycle) drop(cycle$mobility$columns %||% rep(1, size)))
  stay <- 1 - sweep(mobility, 2, rowSums(moves), `*`)
  # With no growth at all, the fish of a recruit's life stand in.
  shift <- if (lambda > 1e-12) lambda * (1 + 1e-13) else 1
  steps <- lapply(seq_along(pools), function(i) class_step(pools[[i]], stay[, i], shift))
  by_pool <- function(map) {
    function(x, back = FALSE) {
      for (i in seq_along(pools)) x[, i] <- steps[[i]][[map]](x[, i], back)
      x
    }
  }
  list(
    recruit = each(function(cycle) drop(cycle$recruit$columns)),
    hatch = each(function(cycle) drop(cycle$eggs$columns) * cycle$fertility * cycle$age0_survival),
    moves = moves, drift = drift, mobility = mobility, stay = stay,
    grow = by_pool("grow"), solve = by_pool("solve")
  )
}

# The direction that the linear map `step` settles on from `x`. For one pool that
# is `x`, and for several it is found by Arnoldi's method, restarted until it holds.
leading_vector <- function(x, step) {
  for (restart in seq_len(if (ncol(x) > 1 && any(x > 0)) 50 else 0)) {
    found <- ritz_vector(as.vector(x), function(y) as.vector(step(array(y, dim(x)))))
    x[] <- found$vector / sum(found$vector)
    if (found$holds) break
  }
  pmax(x, 0)
}

# It stops as soon as the vector holds. Reaches that are cut off from each other can
# share a lambda, and any longer would let rounding decide their shares.
ritz_vector <- function(x, step) {
  basis <- matrix(x / sqrt(sum(x^2)))
  images <- NULL
  for (k in 1:60) {
    images <- cbind(images, step(basis[, k]))
    rest <- images[, k]
    for (pass in 1:2) rest <- rest - basis %*% crossprod(basis, rest)
    size <- sqrt(sum(rest^2))
    if (k < 10 || k %% 3 == 0 || size < 1e-6) {
      small <- eigen(crossprod(basis, images), symmetric = FALSE)
      best <- which.max(Re(small$values))
      holds <- size * Mod(small$vectors[k, best]) <= 1e-12 * Mod(small$values[best])
      if (holds || k == 60) break
    }
    basis <- cbind(basis, rest / size)
  }
  list(vector = basis %*% Re(small$vectors[, best]), holds = holds)
}
