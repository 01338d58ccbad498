# Every choice of fit_series() that depends on the data: classes, mesh and scales.

# Lengths below which these shares of the fish lie. Years count alike, except
# those with a handful of fish.
typical_lengths <- function(fish, shares) {
  rows <- stats::ave(fish$count, fish$year, FUN = length)
  weight <- fish$count / stats::ave(fish$count, fish$year, FUN = sum) * pmin(rows, 10)
  middle <- (fish$lower + fish$upper) / 2
  sorted <- order(middle)
  middle[sorted][findInterval(shares * sum(weight), cumsum(weight[sorted])) + 1]
}

# 20 mm, unless the fish are small or huge, or were recorded in coarser steps.
default_width <- function(records, longest) {
  fish <- records$fish
  if (records$counted) {
    return(stats::median(fish$upper - fish$lower))
  }
  width <- c(1, 2, 5, 10, 20, 50)[findInterval(longest, c(0, 30, 60, 130, 260, 1500))]
  spans <- round(fish$upper - fish$lower, 6)
  shares <- tapply(stats::ave(fish$count, fish$year, FUN = proportions), spans, sum)
  grain <- as.double(names(which.max(shares)))
  if (grain > width / 4) grain * max(round(width / grain), 1) else width
}

# Counts with a row for each class and a column for each of `years`. The last
# class takes all longer fish.
count_series <- function(fish, edges, years) {
  edges[length(edges)] <- Inf
  counts <- lapply(years, function(year) {
    own <- take_rows(fish, fish$year == year)
    if (length(own$count) == 0) {
      return(numeric(length(edges) - 1))
    }
    class_shares(own$lower, own$upper, edges) %*% own$count
  })
  matrix(unlist(counts), ncol = length(years))
}

# A swarm is one year's huge catch of fish shorter than other years' recruits. No
# year class could be told from it, so it is left out, and noted in `swarms`.
without_swarms <- function(records) {
  fish <- records$fish
  totals <- rowsum(fish$count, fish$year)[, 1]
  for (year in unique(fish$year)[totals > 20 * stats::median(totals)]) {
    own <- records$fish$year == year
    least <- typical_lengths(take_rows(fish, fish$year != year), 0.005)
    swarm <- own & records$fish$upper < least
    share <- sum(records$fish$count[swarm]) / sum(records$fish$count[own])
    if (share < 0.5 || all(swarm == own)) next
    records$fish <- take_rows(records$fish, !swarm)
    records$swarms <- c(records$swarms, setNames(least, year))
    rated <- records$rates$year == year
    if (any(rated)) records$rates$count[rated] <- records$rates$count[rated] * (1 - share)
  }
  records
}

series_design <- function(records, settings) {
  fish <- records$fish
  surveyed <- unique(fish$year)
  if (length(surveyed) < 4) {
    fail(
      "{.arg observed} needs fish in at least four years (column {.field year}), but has
       {length(surveyed)}{if (settings$min_length > 0) ' from `min_length` up' else ''}.",
      i = "For one pooled length frequency, use {.fn fit_ipm}."
    )
  }
  if (diff(range(surveyed)) >= 300) {
    fail(
      "{.field year} runs from {min(surveyed)} to {max(surveyed)}, over the limit of 300 years.",
      i = "Look for a mistyped year in {.arg observed}."
    )
  }
  records <- without_swarms(records)
  fish <- records$fish
  # The first survey holds earlier year classes too, which help to tell survival
  # from a trend in recruitment. They are fitted, but not shown.
  years <- as.double(seq(min(surveyed) - 6, max(surveyed)))
  typical <- setNames(
    typical_lengths(fish, c(0.005, 0.1, 0.3, 0.995)), c("least", "small", "middling", "longest")
  )
  width <- settings$width %||% default_width(records, typical[["longest"]])
  mesh <- series_mesh(typical, max(fish$upper), width, settings$min_length)
  counts <- count_series(fish, mesh$edges, years)
  totals <- colSums(counts)
  c(mesh, series_index(records$rates, years, settings$catch_rates), list(
    years = years, shown = years >= min(surveyed),
    width = width, typical = typical, totals = totals, swarms = records$swarms,
    shares = counts / rep(pmax(totals, 1e-300), each = nrow(counts)), strays = 1e-3,
    # Counts that are not whole are rates or shares, and set no limit to a year's weight.
    most = ifelse(years %in% fish$year[fish$count %% 1 != 0], 1e6, pmin(totals, 1e6))
  ))
}

# The classes, and the finer bins that the population lives on. They reach a
# little beyond the longest fish, unless that is a stray.
series_mesh <- function(typical, largest, width, min_length) {
  longest <- typical[["longest"]]
  top <- max(min(largest + width, 1.4 * longest), 1.15 * longest)
  classes <- ceiling(top / width - 1e-9)
  hidden <- floor(min_length / width + 1e-9)
  if (classes > 400) {
    fail(
      "A {.arg width} of {width} mm makes {pretty_number(classes)} classes, over the limit of 400.",
      i = "Use a larger {.arg width}, and check that lengths are in mm."
    )
  }
  if ((longest - typical[["least"]]) / width < 3) {
    fail(
      "The lengths in {.arg observed} span under four classes of {width} mm: too few to show
       growth.",
      i = "Use a smaller {.arg width} or {.arg min_length}, and check that lengths are in mm."
    )
  }
  split <- ceiling(70 / classes)
  step <- width / split
  lengths <- step * (seq_len(classes * split) - 0.5)
  edges <- pmax(width * (hidden:classes), min_length)
  middles <- (edges[-1] + edges[-length(edges)]) / 2
  span <- c(typical[["least"]], longest)
  founders <- smooth_bumps(lengths, span, clamp = FALSE)
  list(
    edges = edges, step = step, lengths = lengths,
    class_of = as.integer(pmax(rep(seq_len(classes), each = split) - 1 - hidden, -1)),
    visible = pmin(pmax((lengths - min_length) / step + 0.5, 0), 1),
    bumps = t(smooth_bumps(middles, span)),
    founders = founders / rep(pmax(colSums(founders), 1e-300), each = length(lengths))
  )
}

# Cubic B-splines, a column each, whose peaks are spread evenly over `span`.
smooth_bumps <- function(x, span, clamp = TRUE, count = 14) {
  gap <- diff(span) / (count - 1)
  if (clamp) x <- pmin(pmax(x, span[1]), span[2])
  far <- abs(outer(x, seq(span[1], span[2], length.out = count), "-")) / gap
  (pmax(2 - far, 0)^3 - 4 * pmax(1 - far, 0)^3) / 4
}

# Log catch rates, their variance from counting alone, and a note on their use.
series_index <- function(rates, years, wanted) {
  index <- list(log_rate = 0 * years, counting = NA * years, index = "none")
  known <- which(rates$year %in% years & rates$effort > 0 & is.finite(rates$count))
  if (!wanted || length(known) < 3) {
    return(index)
  }
  if (length(unique(unlist(rates$gears[known]))) > 1) {
    return(replace(index, "index", "mixed gears"))
  }
  at <- match(rates$year[known], years)
  count <- rates$count[known]
  count[count == 0] <- 0.5 * min(count[count > 0], 1)
  index$log_rate[at] <- log(count / rates$effort[known])
  index$counting[at] <- 1 / pmax(count, 1)
  replace(index, "index", "used")
}
