#' Count the fish over given lengths
#'
#' Anglers care about the size of fish as well as their number. This adds counts by
#' size to a model's results, in runs, scans, equilibria, risks and searches. It changes
#' nothing about the fish.
#'
#' Each length gives a column such as `n_quality`: the fish at least that long. Where
#' there are lengths named `stock` and `quality`, results also have `psd`, the
#' proportional size distribution: the percentage of stock-length fish that reach quality
#' length. Where a result is an average, as over the last years of a scan or the replicates of
#' [pva()], `psd` is worked out from the average counts.
#'
#' @inheritParams parameters
#' @param sizes A species' name, for its standard length classes (see
#'   [size_structure()]); or your own named lengths in mm, as in `c(keeper = 250)`.
#' @param species Character: the members of a community to count.
#' @return A copy of the model.
#' @references
#' Gabelhouse (1984). A length-categorization system to assess fish stocks. *North American
#' Journal of Fisheries Management* 4:273-285.
#'
#' Neumann and Allen (2007). Size structure. Pages 375-421 in Guy and Brown, editors. *Analysis
#' and Interpretation of Freshwater Fisheries Data*. American Fisheries Society.
#' @examples
#' lake <- ipm(
#'   von_bertalanffy(353, 0.374, sd = 15), survival = 0.6, weight = power_curve(10^-5.6, 3.31),
#'   recruit_length = normal_lengths(100, 15), maturity = 180, stock_recruit = beverton_holt(0.7)
#' ) |> count_sizes("black crappie")
#' limits <- data.frame(harvest.min_length = c(200, 250, 300))
#' points <- equilibrium(harvest(lake, 0.4, season = "all_year"), grid = limits)
#' points[c("harvest.min_length", "yield", "n_preferred", "psd")]
#' @export
count_sizes <- function(model, sizes, species = NULL) {
  model <- check_model(model)
  sizes <- size_classes(sizes)
  for (key in member_keys(model, pick_species(model, species))) {
    if (is.null(model$species[[key]]$rates$growth)) {
      fail(
        "{.arg model} has no lengths, so its fish cannot be counted by size.",
        i = "Give {.fn leslie} a {.arg growth} curve."
      )
    }
    model$species[[key]]$sizes <- sizes
  }
  own <- model$species[[key]]
  doubt_unit("sizes", min(sizes), "mm", own, member_values(model_values(model), own))
  model
}

# The columns that count any member's fish by size.
size_columns <- function(model) {
  sprintf("n_%s", unique(unlist(lapply(model$species, function(species) names(species$sizes)))))
}

# The share of each class that is at least this long, a length for each point or all.
share_over <- function(length, at) {
  if (is.null(at$width)) {
    return(as.double(at$length >= length & at$counted))
  }
  pmin.int(pmax.int((at$length - length) / at$width + 0.5, 0), 1)
}

size_vectors <- function(frame) {
  sizes <- frame$species$sizes
  if (!is.null(sizes)) {
    by_case(frame, frame$inputs("sizes"), function(at) {
      setNames(lapply(sizes, share_over, at), paste0("n_", names(sizes)))
    })
  }
}
