# The year of fish that grow along their curve through an all-year season.
#
# A fish's year is cut where it crosses a limit. The catch in each legal stretch
# is an integral, taken by Gauss's rule on pieces. Where mortality is high the
# pieces halve towards the start of the stretch, where nearly all are caught.

# Gauss-Legendre nodes on 0 to 1. `so_far` integrates from 0 to each node.
gauss_rule <- local({
  k <- 1:7
  jacobi <- matrix(0, 8, 8)
  jacobi[cbind(k + 1, k)] <- k / sqrt(4 * k^2 - 1)
  parts <- eigen(jacobi, symmetric = TRUE)
  x <- rev(parts$values)
  integrals <- outer(x, 1:8, function(x, n) (x^n - (-1)^n) / n / 2)
  list(
    at = (x + 1) / 2, weight = rev(parts$vectors[1, ]^2),
    so_far = integrals %*% solve(outer(x, 0:7, `^`))
  )
})

# For each case, how often the pieces must halve.
count_halvings <- function(cycle, fisheries) {
  instantaneous <- function(survival) ifelse(survival > least_survival, -log(survival), 1e12)
  mortality <- instantaneous(cycle$survival$columns)
  natural <- apply(mortality * (mortality < 200), 2, max)[cycle$survival$index]
  fishing <- Reduce(`+`, lapply(fisheries, function(own) instantaneous(1 - own$rate)))
  pmax(ceiling(log2((fishing + natural) / 4)), 0)
}

# The share of its year that passes before each fish reaches `length`.
time_to_reach <- function(length, p, at) {
  terms <- growth_terms(p, at$case)
  time <- terms$t0 - log(pmax(1 - length / terms$linf, 0)) / terms$k - at$age
  ifelse(at$length >= length, 0, ifelse(at$grows, pmin(time, 1), 1))
}

# The `nodes` of these all-year fisheries, and for `each` its exposures: selectivity
# summed over time, while a fish may be kept and while it may not.
season_nodes <- function(frame, at, fisheries, halvings) {
  reached <- function(limit) time_to_reach(for_cases(limit, at$case), frame$p, at)
  ends <- c(0, sort_across(lapply(length_limits(fisheries), reached)), 1)
  roles <- selectivity_roles(names(fisheries))
  # Selectivity can change fast, so it gets finer pieces.
  splits <- if (any(roles %in% names(frame$species$rates))) 6 else 1
  cut_at <- function(step) {
    whole <- step %/% splits
    edge <- function(k) if (k == 0) 0 else pmin(2^(k - 1 - halvings), 1)
    edge(whole) + (edge(whole + 1) - edge(whole)) * (step %% splits) / splits
  }
  # Times are compared, not lengths, which rounding could put on the wrong side.
  legal_times <- lapply(fisheries, function(own) {
    lapply(own[intersect(limit_terms, names(own))], reached)
  })
  each <- lapply(fisheries, function(own) list(keepable = 0 * at$case, other = 0 * at$case))
  pieces <- list()
  for (stretch in seq_len(length(ends) - 1)) {
    span <- (ends[[stretch + 1]] - ends[[stretch]]) * at$counted
    legal <- lapply(legal_times, is_legal, ends[[stretch]] + 0 * span, TRUE)
    for (step in seq_len(if (any(span > 0)) (max(halvings) + 1) * splits else 0)) {
      width <- span * (cut_at(step) - cut_at(step - 1))
      point <- which(width > 0)
      if (length(point) == 0) next
      from <- (ends[[stretch]] + span * cut_at(step - 1))[point]
      piece <- season_piece(frame, at, point, from, width[point], roles, legal, each)
      each <- piece$each
      pieces <- c(pieces, list(piece$nodes))
    }
  }
  nodes <- as.list(stack_rows(pieces))
  nodes <- take_rows(nodes, order(nodes$point))
  for (f in seq_along(each)) {
    terms <- c("node_keepable", "node_other", "node_share")
    each[[f]][terms] <- nodes[paste0(terms, f)]
  }
  first_node <- c(0L, cumsum(tabulate(nodes$point, length(at$case))))
  list(
    nodes = c(nodes[c("node_time", "node_weight", "node_length")], list(first_node = first_node)),
    each = each
  )
}

# One piece of the year of these points: its nodes, where any fishery may keep the
# fish, and `each` one's exposures at its end.
season_piece <- function(frame, at, point, from, width, roles, legal, each) {
  own <- rep(point, each = 8)
  width <- rep(width, each = 8)
  time <- rep(from, each = 8) + width * gauss_rule$at
  fish <- age_points(
    frame$species, frame$p, at$age[own] + time * at$grows[own], at$case[own], at$label
  )
  nodes <- list(
    point = own, node_time = time, node_weight = weight_at(frame$species, frame$p, fish),
    node_length = fish$length
  )
  for (f in seq_along(each)) {
    caught <- selectivity_at(frame$species, roles[f], frame$p, fish) * width
    so_far <- pmax(as.vector(gauss_rule$so_far %*% matrix(caught, 8)), 0)
    keeps <- legal[[f]][own]
    nodes[paste0(c("node_keepable", "node_other", "node_share"), f)] <- list(
      each[[f]]$keepable[own] + keeps * so_far,
      each[[f]]$other[own] + (1 - keeps) * so_far,
      keeps * caught * gauss_rule$weight
    )
    whole <- colSums(matrix(caught * gauss_rule$weight, 8))
    keeps <- legal[[f]][point]
    each[[f]]$keepable[point] <- each[[f]]$keepable[point] + keeps * whole
    each[[f]]$other[point] <- each[[f]]$other[point] + (1 - keeps) * whole
  }
  list(nodes = take_rows(nodes, Reduce(`|`, legal)[own]), each = each)
}
