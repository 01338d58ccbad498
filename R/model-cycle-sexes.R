# The life cycle of two sexes: the females' classes, and then the same again for the males. Each
# sex's vectors are made as if it were alone, and stacked.

# `make(frame)`, for each sex that the member has.
by_sex <- function(frame, make, stack = stack_sexes) {
  if (is.null(frame$species$males)) {
    return(make(frame))
  }
  males <- replace(frame, c("species", "p"), males_alone(frame$species, frame$p))
  stack(make(frame), make(replace(males, c("points", "inputs"), frame$kind$frame(males))))
}

# One vector over the classes from two, or a list of them. Anything else is the females'.
stack_sexes <- function(female, male) {
  if (!is.list(female)) {
    return(female)
  }
  if (is.null(female$columns)) {
    return(Map(stack_sexes, female, male))
  }
  combine_vectors(list(female, male), list(), rbind)
}

# A vector that is `make()` of these `vectors` and `values`, each with a column for each case.
combine_vectors <- function(vectors, values, make) {
  index <- shared_index(vectors, values)
  cases <- which(!duplicated(index))
  columns <- lapply(vectors, function(x) {
    x$columns[, rep_len(x$index, length(index))[cases], drop = FALSE]
  })
  values <- lapply(values, function(x) rep(for_cases(x, cases), each = nrow(columns[[1]])))
  list(columns = do.call(make, c(columns, values)), index = index, cases = cases)
}

# A stacked vector, with each sex's part times its own number.
weigh_sexes <- function(x, female, male) {
  combine_vectors(list(x), list(female, male), function(x, female, male) {
    x * ifelse(row(x) > nrow(x) / 2, rep_len(male, length(x)), rep_len(female, length(x)))
  })
}

# Stacked shares by class, for fish that enter with the model's share of males.
entering_sexes <- function(x, frame) {
  share <- frame$p[["males.share"]]
  if (is.null(x) || is.null(share)) x else weigh_sexes(x, 1 - share, share)
}

# Makes stacked rates one population, in which the females lay all the eggs.
with_two_sexes <- function(cycle, frame) {
  cycle$mesh[c("bins", "sexed")] <- list(2L * frame$size, TRUE)
  cycle$male <- one_column(rep(0:1, each = frame$size))
  cycle$share <- frame$usual$share %||% frame$p[["males.share"]]
  cycle$recruit <- entering_sexes(cycle$recruit, frame)
  cycle$eggs <- weigh_sexes(cycle$eggs, 1 / (1 - cycle$share), 0)
  cycle
}

# The males' share of each class, with a column for each case. A class with next to no fish takes
# that of its neighbours, and a case with none the `share` of its recruits.
male_share <- function(females, males, share) {
  both <- females + males
  vapply(seq_len(ncol(males)), function(i) {
    known <- which(both[, i] > 1e-7 * max(males[, i]))
    if (length(known) < 2) {
      return(rep(for_cases(share, i), nrow(both)))
    }
    stats::approx(known, males[known, i] / both[known, i], seq_len(nrow(both)), rule = 2)$y
  }, both[, 1])
}

# A start that gave no sexes, split as the unfished stock is.
split_start <- function(cycle, frame) {
  unfished <- (cycle$unfished %||% unfished_life(cycle, frame))$start
  first <- seq_len(frame$size)
  combine_vectors(list(cycle[["start"]], unfished), list(cycle$share), function(fish, both, share) {
    share <- matrix(share, frame$size, ncol(fish))[1, ]
    male <- male_share(both[first, , drop = FALSE], both[-first, , drop = FALSE], share)
    rbind(fish * (1 - male), fish * male)
  })
}

# The `Fisheries` of the core. Its first pieces must be one of each of the `size` classes of a sex,
# and its nodes go by case and then by class.
stack_gear <- function(female, male, size) {
  first <- seq_len(size)
  male$piece_class$columns <- male$piece_class$columns + size
  if (!is.null(female$first_node)) {
    counts <- lapply(list(female, male), function(gear) matrix(diff(gear$first_node), size))
    nodes <- order(unlist(lapply(counts, function(count) rep(col(count), count))))
    female$first_node <- c(0L, cumsum(do.call(rbind, counts)))
  }
  join <- function(a, b, name) {
    if (!is.list(a)) {
      return(if (name %in% node_fields) c(a, b)[nodes] else a)
    }
    if (!is.matrix(a[["columns"]])) {
      return(Map(join, a, b, names(a)))
    }
    pieces <- function(x, rows) x$columns[rows, , drop = FALSE]
    a$columns <- rbind(pieces(a, first), pieces(b, first), pieces(a, -first), pieces(b, -first))
    a
  }
  join(female, male, "")
}

node_fields <- paste0("node_", c("time", "weight", "length", "keepable", "other", "share"))

# The rows of each sex, among `size` in all.
sex_rows <- function(species, size) {
  each <- seq_len(size %/% count_sexes(species))
  if (length(each) == size) list(each) else list(each, each + length(each))
}
