# What the values in a table's columns could be, whatever their headers say.

# Good enough to judge a column by, before the decimal mark is settled.
rough_numbers <- function(text, decimal = ".") {
  on_distinct(text, function(text) {
    text <- sub(" ?([+]|[a-z]+)$", "", text)
    text_to_number(text, marked_decimal(text) %||% decimal)
  })
}

# Each column's numbers, or NULL if most of its filled cells are something else.
numbers_by_column <- function(sheet, dialect, read = \(x, ...) rough_numbers(lower_ends(x), ...)) {
  lapply(sheet$cells, function(text) {
    absent <- is_missing_cell(text, dialect)
    numbers <- on_distinct(text, function(text) read(text, dialect$decimal %||% "."))
    numbers[absent | cells_match(text, "^[0-9]+e[0-9]+$")] <- NA # 12E3 is a code
    if (sum(!is.na(numbers)) > sum(!absent) / 2) numbers
  })
}

# "Number" heads fish numbered 1, 2, 3 as often as it heads counts.
is_serial_number <- function(numbers) {
  steps <- diff(numbers[!is.na(numbers)])
  length(steps) > 1 && mean(steps == 1) > 0.8 ||
    length(steps) > 8 && all(steps > 0) && mean(steps == 1) > 0.4
}

# Years, tag numbers and the like: large, whole, and all much the same size.
is_label_number <- function(x) {
  length(x) > 1 && all(x %% 1 == 0) && min(x) >= 1000 && max(x) < 1.1 * min(x)
}

# The share of values that repeat the one above. A sample's depth or total does so on most rows.
repeat_share <- function(x) if (length(x) > 1) mean(diff(x) == 0) else 0

# Not rates, nor a sample's total written on the row of each of its fish: 3, 3, 3, 2, 2.
could_be_counts <- function(numbers) {
  numbers <- numbers[!is.na(numbers)]
  runs <- rle(numbers)
  runs <- take_rows(runs, runs$values > 1)
  totals <- sum(runs$lengths) > 4 && mean(runs$lengths) >= 2.5 &&
    mean(runs$lengths <= runs$values | runs$lengths %% runs$values == 0) > 0.8
  all(numbers %% 1 == 0) && !is_serial_number(numbers) && !totals
}

# A sample's catch, written on the row of each of its fish.
counts_own_rows <- function(numbers) {
  runs <- rle(numbers)
  several <- which(runs$values > 1)
  length(several) > 1 && all(runs$lengths[several] %% runs$values[several] == 0)
}

# The measures that these numbers could be, in some unit.
measures_that_fit <- function(numbers) {
  x <- numbers[!is.na(numbers) & !numbers %in% c(-1, -9, -99, -999, -9999)]
  if (!any(x > 0) || any(x < 0) || is_label_number(x)) {
    return(character())
  }
  numbered <- is_serial_number(x)
  sized <- mean(x > 0) > 0.6 && !(numbered && x[1] <= 1) &&
    (repeat_share(x) < 0.6 || length(unique(x)) > 9 && mean(diff(x) < 0) < 0.1 * mean(diff(x) > 0))
  measure_roles[c(
    length = sized && stats::median(x) <= 2500 && stats::quantile(x, 0.95) <= 6000,
    weight = sized, age = stats::quantile(x, 0.95) <= 120, count = !numbered && all(x %% 1 == 0)
  )]
}

# Fulton's condition factor is near 1 for most fish, and near 0.15 for eels.
condition_factor <- function(weight, length) stats::median(1e5 * weight / length^3, na.rm = TRUE)

is_fish_shaped <- function(..., condition = condition_factor(...)) condition > 0.08 & condition < 8

# The pairs of `length` and `weight` units that make these numbers fish, the likeliest first.
units_that_fit <- function(weights, lengths) {
  pairs <- expand.grid(
    length = names(unit_sizes$length), weight = names(unit_sizes$weight), stringsAsFactors = FALSE
  )
  condition <- condition_factor(weights, lengths) * unit_sizes$weight[pairs$weight] /
    unit_sizes$length[pairs$length]^3
  size <- stats::median(lengths, na.rm = TRUE) * unit_sizes$length[pairs$length]
  unusual <- (pairs$weight %in% c("oz", "mg")) + (pairs$weight != "g") / 9
  order <- order(abs(log(condition)) + unusual)
  pairs[intersect(order, which(is_fish_shaped(condition = condition) & size > 3 & size < 4000)), ]
}

# The rank correlation of two columns, or NA if they cannot show one.
rise_together <- function(x, y) {
  if (sum(!is.na(x + y)) > 2) suppressWarnings(stats::cor(x, y, "complete.obs", "spearman")) else NA
}
