# Intervals that allow for the fish of one net or run being alike.

# Numbers each row's sample, or gives NULL if the survey names none. Rows with no sample's
# name count as one more sample.
sample_index <- function(survey, sample, design = survey_design(survey, sample = sample)) {
  if (length(design$sample) > 0 && !all(is.na(survey[[design$sample[1]]]))) {
    group_index(as.list(survey)[design$keys])
  }
}

fish_counts <- function(survey) {
  check_numbers(survey[["count"]] %||% rep(1, nrow(survey)), "nonnegative", "survey$count", "row")
}

# The columns that a table of survey measures is grouped by, after its species. Waters are kept
# apart unless `by` is given.
measure_groups <- function(survey, by, taken, design = survey_design(survey)) {
  if (is.null(by) || identical(by, character())) {
    return(as.character(if (is.null(by)) varying_columns(survey, design$water)))
  }
  roles <- setdiff(names(Filter(length, design[c("water", "gear")])), names(survey))
  by <- setdiff(check_choices(by, c("species", names(survey), roles), "by"), "species")
  by[by %in% roles] <- unlist(design[by[by %in% roles]])
  if (any(by %in% taken)) {
    fail("{.arg by} cannot include {.field {intersect(by, taken)}}, a column of the result.")
  }
  by
}

# The ratio of each column's sum to that of `fish`, with its variance between samples, which
# is NA for fewer than two. That is the jackknife's: the usual one runs low when a few samples
# hold most of the fish, and the two agree when all hold as many.
ratio_over_samples <- function(values, fish, sample) {
  ratio <- colSums(values) / sum(fish)
  samples <- length(unique(sample[fish > 0]))
  variance <- if (samples > 1) {
    others <- sum(fish) - as.vector(rowsum(fish, sample))
    colSums((rowsum(values - outer(fish, ratio), sample) / others)^2) * (samples - 1) / samples
  }
  list(ratio = unname(ratio), variance = unname(variance) %||% NA_real_, samples = samples)
}

# Wilson's interval for the shares of `fish` in each column of `values`. Over samples, it is
# for as many independent fish as would give the same variance (Korn and Graubard 1998), and
# no more than the `size` that were measured.
share_interval <- function(values, fish, sample, level, size = sum(fish)) {
  found <- ratio_over_samples(values, fish, sample)
  share <- pmin(found$ratio, 1)
  critical <- stats::qnorm(0.5 + level / 2)
  if (found$samples > 1) {
    inflation <- pmax(size * found$variance / (share * (1 - share)), 1)
    # A share of none or all shows no spread, so it takes the most that the others show.
    silent <- share < 1e-12 | share > 1 - 1e-12
    size <- size / replace(inflation, silent, max(inflation[!silent], 1))
    critical <- stats::qt(0.5 + level / 2, found$samples - 1)
  }
  pull <- critical^2 / size
  centre <- (share + pull / 2) / (1 + pull)
  margin <- sqrt(pull * share * (1 - share) + pull^2 / 4) / (1 + pull)
  list(
    share = share, low = pmax(pmin(centre - margin, share), 0),
    high = pmin(pmax(centre + margin, share), 1), samples = found$samples
  )
}

# The t interval for the mean of `values`, each of which stands for some `fish`. Over
# samples, its variance is never taken to be less than that of independent fish.
mean_interval <- function(values, fish, sample, level) {
  found <- ratio_over_samples(cbind(values * fish), fish, sample)
  df <- (if (found$samples > 1) found$samples else sum(fish)) - 1
  margin <- NA_real_
  if (length(values) > 1 && df > 0) {
    independent <- sum(fish * (values - found$ratio)^2) / (sum(fish) - 1) / sum(fish)
    margin <- stats::qt(0.5 + level / 2, df) * sqrt(max(found$variance, independent, na.rm = TRUE))
  }
  list(
    mean = found$ratio, low = max(found$ratio - margin, 0), high = found$ratio + margin,
    samples = found$samples
  )
}
