# A survey as fit_series() sees it. series_records() works on each year apart, and
# series_design() then makes every choice that depends on the data. A hindcast
# drops the later years between the two, so nothing of them can reach it.

# `fish` by year and interval of length, and the catch `rates` by year.
series_records <- function(observed, min_length) {
  check_table(observed, "year", "observed")
  check_numbers(observed[["year"]], "whole", "observed$year", "row", missing_ok = TRUE)
  if (anyNA(observed$year)) {
    tell("Left out {count_of(sum(is.na(observed$year)), 'row')} with no year.")
    observed <- observed[!is.na(observed$year), ]
  }
  if (length(unique(observed[["species"]])) > 1) {
    fail("{.arg observed} must hold one species, not {.val {unique(observed$species)}}.")
  }
  counted <- "lower" %in% names(observed) && !"length" %in% names(observed)
  fish <- if (counted) {
    observed <- as_length_frequency(observed, "observed")
    c(as.list(observed)[c("lower", "upper", "count")], list(row = seq_len(nrow(observed))))
  } else {
    check_table(observed, "length", "observed")
    if (!all(is.na(observed$length))) {
      check_numbers(observed$length, "nonnegative", "observed$length", "row", missing_ok = TRUE)
    }
    if ("count" %in% names(observed)) {
      check_numbers(observed$count, "nonnegative", "observed$count", "row")
    }
    if (!any(!is.na(observed$length) & (observed[["count"]] %||% 1) > 0)) {
      fail("{.arg observed} has no measured fish.")
    }
    measured_fish(observed)
  }
  keys <- list(year = as.double(observed$year[fish$row]), lower = fish$lower, upper = fish$upper)
  kind <- group_index(keys)
  fish <- c(take_rows(keys, !duplicated(kind)), list(count = as.vector(rowsum(fish$count, kind))))
  fish <- take_rows(fish, order(fish$year, fish$lower, fish$upper))
  fish <- as.list(stack_rows(lapply(split(seq_along(fish$year), fish$year), function(rows) {
    in_recorded_classes(take_rows(fish, rows))
  })))
  fitted <- fish$count * share_from(fish, min_length)
  list(
    fish = take_rows(fish, fitted > 0), counted = counted,
    rates = series_catch_rates(observed, fish, fitted)
  )
}

# One year's `fish`. If their lengths were written down by class, each becomes its class.
# A multiple of the width is a class's lower edge, and anything else is its middle.
in_recorded_classes <- function(fish) {
  exact <- fish$upper == fish$lower
  marks <- fish$lower[exact]
  gap <- if (length(marks) > 4) stats::median(diff(marks)) else 0
  # Lengths that never repeat may lie on a grid by chance.
  if (gap <= 1.01 || all(fish$count[exact] == 1)) {
    return(fish)
  }
  # Middles, and inches, may have been rounded to whole mm.
  slack <- if (gap > 6) 0.6 else gap / 100
  widths <- c(round(gap) + -1:1, 25.4 * c(0.1, 0.25, 0.5, 1, 2), if (gap %% 1 != 0) gap)
  grids <- lapply(widths[abs(widths - gap) <= 2 * slack], place_on_grid, marks, slack)
  grid <- grids[[which.min(vapply(grids, function(grid) round(mean(grid$miss), 6), 0))]]
  on_grid <- grid$miss <= slack
  if (mean(on_grid) >= 0.95) {
    fish$lower[which(exact)[on_grid]] <- pmax(grid$lower[on_grid], 0)
    fish$upper[which(exact)[on_grid]] <- grid$upper[on_grid]
  }
  fish
}

# The class of each of `marks`, and how far the mark is from where such a class's would be.
place_on_grid <- function(width, marks, slack) {
  offset <- Arg(sum(exp(2i * pi * marks / width))) / (2 * pi)
  half <- round(2 * offset) / 2
  step <- round(marks / width - offset)
  # Rounding errs either way, so the grid lies midway between the furthest marks.
  if (diff(range(marks - width * step)) <= 2 * slack) offset <- mean(range(marks / width - step))
  # Classes of 101 to 125 mm are near enough to those from 100.
  edge <- step + if (abs(offset - half) < min(1.1 / width, 0.1)) floor(half) else offset - 0.5
  list(
    lower = width * edge, upper = width * (edge + 1), miss = abs(marks - width * (step + offset))
  )
}

share_from <- function(fish, min_length) {
  drop(class_shares(fish$lower, fish$upper, c(min_length, Inf)))
}

# Each year's catch of the fitted lengths and its effort, or NULL if that is not
# known. Fish that were not measured are taken to be like those that were.
series_catch_rates <- function(observed, fish, fitted) {
  if (!has_effort(observed)) {
    return(NULL)
  }
  rates <- yearly_effort(observed, "observed$effort")
  by_year <- function(x) as.vector(tapply(x, factor(fish$year, rates$year), sum, default = 0))
  rates$count <- ifelse(rates$count == 0, 0, rates$count * by_year(fitted) / by_year(fish$count))
  rates
}

records_before <- function(records, year) {
  records$fish <- take_rows(records$fish, records$fish$year < year)
  if (!is.null(records$rates)) records$rates <- take_rows(records$rates, records$rates$year < year)
  records
}
