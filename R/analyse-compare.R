#' Compare two length frequencies
#'
#' Says how closely a model's lengths match a survey's, or one survey another. The main score is
#' the *overlap*: the share that the two histograms have in common, from 0 for none to 1 for a
#' perfect match. `autoplot()` draws one over the other.
#'
#' If a length class is in only one of the two, the other is taken to have no fish in it. If their
#' classes differ in width, both are added up into wider classes that they share. If either has
#' groups, such as years or pools, each group gets a row. If both have them, each group is
#' compared with its match: 2019 with 2019, for example.
#'
#' @param modelled,observed Results of [length_frequency()], or tables with
#'   `lower`, `upper`, and `count` or `share`.
#' @return A table with any grouping columns, and two scores. `overlap` is the smaller of the two
#'   shares in each class, added over classes. `sse` is the sum of the squared differences
#'   between the shares, so smaller is better.
#' @examples
#' run <- project(gizzard_shad(), years = 200)
#' comparison <- compare_lengths(
#'   length_frequency(run, years = 101:200),
#'   subset(ltrm_shad, pool == "LG")
#' )
#' comparison
#' autoplot(comparison)
#' @export
compare_lengths <- function(modelled, observed) {
  sides <- list(
    modelled = as_length_frequency(modelled, "modelled"),
    observed = as_length_frequency(observed, "observed")
  )
  edges <- shared_edges(sides$modelled, sides$observed)
  groups <- Map(group_shares, sides, list(edges), names(sides))
  pairs <- merge(groups$modelled$keys, groups$observed$keys, sort = FALSE)
  if (nrow(pairs) == 0) {
    fail("{.arg modelled} and {.arg observed} have no group in common.")
  }
  pairs <- pairs[order(pairs$.modelled, pairs$.observed), , drop = FALSE]
  one <- groups$modelled$shares[, pairs$.modelled, drop = FALSE]
  other <- groups$observed$shares[, pairs$.observed, drop = FALSE]
  keys <- as.list(pairs)[!names(pairs) %in% c(".modelled", ".observed")]
  classes <- c(lapply(keys, rep, each = nrow(one)), list(
    lower = rep(edges[-length(edges)], ncol(one)), upper = rep(edges[-1], ncol(one)),
    modelled = as.vector(one), observed = as.vector(other)
  ))
  new_table(
    c(keys, list(overlap = colSums(pmin(one, other)), sse = colSums((one - other)^2))),
    "comparison",
    classes = plain_table(classes)
  )
}

# The edges that cut through no class of either side.
shared_edges <- function(one, other) {
  classes <- unique(round(cbind(c(one$lower, other$lower), c(one$upper, other$upper)), 8))
  edges <- sort(unique(as.vector(classes)))
  cuts <- vapply(edges, function(edge) any(classes[, 1] < edge & edge < classes[, 2]), NA)
  edges <- edges[!cuts]
  if (max(diff(edges)) > max(classes[, 2] - classes[, 1]) + 1e-6 && any(cuts)) {
    fail(
      "The classes of {.arg modelled} and {.arg observed} do not line up.",
      i = "Give {.fn length_frequency} the same {.arg width} for both."
    )
  }
  edges
}

# A matrix of shares with a column for each group, and the groups' keys.
group_shares <- function(table, edges, arg) {
  by <- Filter(function(name) length(unique(table[[name]])) > 1, length_groups(table))
  groups <- split_rows(table, by)
  amount <- table[["share"]] %||% table$count
  shares <- vapply(groups, function(rows) {
    if (sum(amount[rows]) == 0) fail("{.arg {arg}} has no fish in the group at row {rows[1]}.")
    # Stacked frequencies whose labels were lost are pooled by their counts.
    weight <- if (anyDuplicated(table$lower[rows])) table$count else amount
    shares_of(drop(class_shares(table$lower[rows], table$upper[rows], edges) %*% weight[rows]))
  }, numeric(length(edges) - 1))
  keys <- take_rows(table[by], vapply(groups, `[`, 0L, 1))
  keys[[paste0(".", arg)]] <- seq_along(groups)
  list(keys = as.data.frame(plain_table(keys)), shares = matrix(shares, ncol = length(groups)))
}
