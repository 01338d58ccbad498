# Length frequencies of a run.

#' @rdname length_frequency
#' @export
length_frequency.riverpop_run <- function(x, width = 10, years = NULL, # nolint: object_name_linter.
                                          average = !is.null(years), ...) {
  check_dots_empty(...)
  check_format(x)
  if (!is.null(x$scenarios)) {
    tables <- lapply(x$scenarios, length_frequency, width, years, average)
    return(new_table(stack_scenarios(tables), "lengths"))
  }
  meshed <- with_meshes(x$model)
  if (length(meshed) == 0) {
    fail("{.arg x} is a run by age. Length frequencies need a run of an {.fn ipm}.")
  }
  width <- check_number(width, "positive")
  check_flag(average)
  years <- unique(check_numbers(years %||% 0:x$years, "whole", "years"))
  if (max(years) > x$years) fail("{.arg years} must lie within the run, 0 to {x$years}.")
  tables <- Map(function(species, key) {
    fish <- x$states[[key]][, years + 1, drop = FALSE]
    if (!all(is.finite(fish))) fail("{species$name} overflowed: choose earlier {.arg years}.")
    fish <- unname(rowsum(fish, rep_len(seq_len(species$mesh$bins), nrow(fish))))
    bins <- mesh_edges(species$mesh)
    edges <- class_edges(species$mesh$lower, species$mesh$upper, width)
    count <- class_shares(bins[-length(bins)], bins[-1], edges) %*% fish
    present <- colSums(count) > 0
    share <- count / rep(ifelse(present, colSums(count), 1), each = nrow(count))
    columns <- if (average) {
      frequency_columns(edges, rowMeans(count), shares_of(rowSums(share)))
    } else {
      c(
        list(year = rep(as.integer(years), each = nrow(count))),
        frequency_columns(edges, as.vector(count), as.vector(share))
      )
    }
    lapply(c(species = species$name, pool = species$pool, columns), rep_len, length(columns$count))
  }, meshed, names(meshed))
  new_table(stack_rows(tables), "lengths")
}
