# The stable distribution and reproductive value of every class and pool, as users see them.
# src/core/long-run/structure.h finds them.

stable_structure <- function(members, inputs, lambda) {
  out <- core_structure(inputs, lambda, vector_engine())
  size <- inputs$mesh$bins
  each <- function(f) vapply(inputs$pools, f, 0)
  fish <- shares_of(matrix(out$fish, size))
  eggs <- matrix(vapply(inputs$pools, function(cycle) drop(cycle$eggs$columns), fish[, 1]), size)
  hatch <- sweep(eggs, 2, each(function(cycle) cycle$fertility * cycle$age0_survival), `*`)
  natal <- shares_of(colSums(hatch * fish))
  scale <- if (sum(out$worth * natal) > 0) 1 / sum(out$worth * natal) else 0
  later <- scale * matrix(out$later, size)
  value <- (later + sweep(hatch, 2, scale * out$worth, `*`)) / max(lambda, 1e-12)
  egg <- scale * sum(natal * out$worth * each(function(cycle) cycle$age0_survival))
  table <- stack_rows(lapply(seq_along(members), function(i) {
    cycle <- inputs$pools[[i]]
    laid <- fish[, i] * eggs[, i]
    stable <- drop(reported_fish(members[[i]], cycle, fish[, i, drop = FALSE], sum(laid)))
    own <- reported_values(members[[i]], cycle, value[, i], later[, i], egg)
    c(
      if (!is.null(members[[i]]$pool)) list(pool = rep(members[[i]]$pool, length(stable))),
      own[1], list(stable = stable), own[2],
      list(egg_share = laid[seq_along(stable)] * cycle$fertility)
    )
  }))
  table[c("stable", "egg_share")] <- lapply(table[c("stable", "egg_share")], shares_of)
  table
}
