# Harvest all year, of fish that grow along their curve meanwhile.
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

growing_fates <- function(cycle, frame, landings) {
  p <- frame$p
  mortality <- cycle$survival
  mortality$columns <- instantaneous(mortality$columns)
  fishing <- instantaneous(1 - p[["harvest.rate"]])
  natural <- apply(mortality$columns * (mortality$columns < 200), 2, max)[mortality$index]
  halvings <- pmax(ceiling(log2((fishing + natural) / 4)), 0)
  course_frame <- frame
  if (length(halvings) > 1) course_frame$varying$harvest.min_halvings <- halvings
  nodes <- NULL
  course <- by_case(course_frame, gear_inputs(frame), function(at) {
    nodes <<- season_nodes(frame$species, p, at, for_cases(halvings, at$case))
    nodes$exposure
  })
  frame$points <- identity
  by_case(frame, fate_inputs(frame), function(cases) {
    vectors <- c(course, list(survival = cycle$survival, mortality = mortality))
    vectors <- lapply(vectors, columns_of_cases, cases)
    fates <- core_land(nodes, c(vectors, list(
      course = vectors$legal$index, fishing = for_cases(fishing, cases), count = length(cases),
      release_mortality = for_cases(p[["harvest.release_mortality"]], cases)
    )), default_threads())
    setNames(fates, c("kept", "harvested", "yield", "landed_length"))[1:(3 + landings)]
  })
}

# The share of its year that passes before each fish reaches `length`.
time_to_reach <- function(length, p, at) {
  terms <- growth_terms(p, at$case)
  time <- terms$t0 - log(pmax(1 - length / terms$linf, 0)) / terms$k - at$age
  ifelse(at$length >= length, 0, ifelse(at$grows, pmin(time, 1), 1))
}

# The nodes that src/core/season.h reads, and each point's `exposure` for the year.
season_nodes <- function(species, p, at, halvings) {
  ends <- c(0, lapply(legal_lengths(p, at$case), time_to_reach, p, at), 1)
  # Selectivity can change fast, so it gets finer pieces.
  splits <- if (is.null(species$rates$harvest.selectivity)) 1 else 6
  cut_at <- function(step) {
    whole <- step %/% splits
    edge <- function(k) if (k == 0) 0 else pmin(2^(k - 1 - halvings), 1)
    edge(whole) + (edge(whole + 1) - edge(whole)) * (step %% splits) / splits
  }
  exposure <- list(legal = 0 * at$case, released = 0 * at$case)
  pieces <- list()
  for (stretch in 1:5) {
    kind <- if (stretch %% 2 == 0) "legal" else "released"
    span <- (ends[[stretch + 1]] - ends[[stretch]]) * at$counted
    for (step in seq_len(if (any(span > 0)) (max(halvings) + 1) * splits else 0)) {
      width <- span * (cut_at(step) - cut_at(step - 1))
      point <- which(width > 0)
      if (length(point) == 0) next
      from <- (ends[[stretch]] + span * cut_at(step - 1))[point]
      piece <- season_piece(species, p, at, point, from, width[point], exposure, kind == "legal")
      exposure[[kind]][point] <- exposure[[kind]][point] + colSums(matrix(piece$share, 8))
      if (kind == "legal") pieces <- c(pieces, list(piece))
    }
  }
  nodes <- if (length(pieces) > 0) as.list(stack_rows(pieces)) else list(point = integer())
  c(
    take_rows(nodes, order(nodes$point)),
    list(first = c(0L, cumsum(tabulate(nodes$point, length(at$case)))), exposure = exposure)
  )
}

season_piece <- function(species, p, at, point, from, width, exposure, legal) {
  point <- rep(point, each = 8)
  width <- rep(width, each = 8)
  time <- rep(from, each = 8) + width * gauss_rule$at
  age <- at$age[point] + time * at$grows[point]
  nodes <- age_points(species, p, age, at$case[point], at$label)
  caught <- selectivity_at(species, p, nodes) * width
  piece <- list(point = point, share = caught * gauss_rule$weight)
  if (!legal) {
    return(piece)
  }
  so_far <- pmax(as.vector(gauss_rule$so_far %*% matrix(caught, 8)), 0)
  c(piece, list(
    time = time, legal = exposure$legal[point] + so_far, released = exposure$released[point],
    weight = weight_at(species, p, nodes), length = nodes$length
  ))
}
