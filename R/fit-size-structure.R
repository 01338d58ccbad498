#' Size structure of a survey: proportional size distribution (PSD)
#'
#' Says how much of a population is of a size that anglers want. PSD is the percentage
#' of stock-length fish that are also of quality length or longer. PSD-P, PSD-M and PSD-T
#' are the same for preferred, memorable and trophy length (Gabelhouse 1984).
#'
#' The classes of [about 70 species][species_standards] are built in, and are found from
#' the survey's `species`. Others are left out, with a message, until you give `sizes`.
#' Most published classes are for total length. Fish whose `length_type` differs from that of their
#' classes are left out, with a warning. Classes that you give as numbers apply to any kind of
#' length. Lengths that [read_survey()] read in inches are classed by the limits published in
#' inches. For example, an 11-inch smallmouth bass (279 mm) is of quality length, although the
#' metric limit is 280 mm.
#'
#' Each row of the survey stands for `count` fish. Fish that were counted but not measured are
#' given the length distribution of their species in the same sample, or else in the same water,
#' gear and date. They do not add to the sample size of the intervals. Fish recorded in a length
#' group that spans two classes are divided between them, as if spread evenly over the group. Gears
#' catch different sizes, so use `by` to keep them apart.
#'
#' @section Confidence intervals:
#' The fish of one net or one electrofishing run tend to be alike, so 300 fish from 12 nets tell
#' less than 300 caught one by one. If the survey identifies its samples, the variance of PSD is
#' therefore estimated between samples, by leaving out each in turn (the jackknife). That variance
#' gives an *effective sample size*: the number of independent fish that would be as informative.
#' The interval is that of Wilson (1927) for this sample size, using Student's t with one degree of
#' freedom fewer than there are samples (after Korn and Graubard 1998).
#'
#' If the survey does not identify its samples, or only one sample had stock-length fish, the
#' interval is Wilson's ordinary binomial one, which may be much too narrow. The column `interval`
#' says which was used.
#'
#' @param survey A result of [read_survey()] or [read_ltrm()], or any table with `length`
#'   in mm.
#' @param sizes The length classes, if they cannot be found from the survey's `species`. One of:
#'
#'   * a species' name, such as `"walleye"`;
#'   * the length (mm) at which each class starts, such as `c(stock = 200, quality = 300)`.
#'     Any names will do, and percentages are of the fish in or above the shortest class;
#'   * a list of either, named by the survey's species, such as
#'     `list(BLC = "black crappie", roach = c(stock = 100, quality = 180))`.
#' @param by Character: columns to group by, such as `"year"`. Species are always kept apart.
#'   By default waters are too; `character()` pools them.
#' @param ... Not used.
#' @param sample Character: the column that identifies each net, haul or run, or `NA` for none. By
#'   default it is the one in the [survey's design][survey_design].
#' @param level Share between 0 and 1: the coverage of the intervals.
#' @return A tibble with a row for each `species`, group and `class`:
#'
#'   * `length`: where the class starts, mm.
#'   * `count`: the fish at least that long.
#'   * `psd`, `psd_low`, `psd_high`: their percentage of the stock-length fish, and its
#'     interval. The row of class `"quality"` is the usual PSD. They are `NA` in a group with
#'     no stock-length fish.
#'   * `interval`: `"samples"` or `"binomial"`.
#'   * `samples`: how many samples had stock-length fish, or `NA` if none are named.
#' @references
#' Gabelhouse (1984). A length-categorization system to assess fish stocks. *North American Journal
#' of Fisheries Management* 4:273-285.
#'
#' Korn and Graubard (1998). Confidence intervals for proportions with small expected number of
#' positive counts estimated from survey data. *Survey Methodology* 24:193-201.
#'
#' Wilson (1927). Probable inference, the law of succession, and statistical inference. *Journal of
#' the American Statistical Association* 22:209-212.
#' @seealso [relative_weight()], [length_frequency()], [survey_report()]
#' @examples
#' file <- system.file("extdata", "simulated_survey.csv", package = "riverpop")
#' fish <- read_survey(file)
#' size_structure(fish)
#' autoplot(size_structure(fish, by = "year"))
#'
#' # Your own classes: the share of catchable fish that an 18-inch limit leaves legal.
#' size_structure(fish, c(catchable = 300, legal = 18 * 25.4))
#' @export
size_structure <- function(survey, sizes = NULL, by = NULL, ..., sample = NULL, level = 0.95) {
  check_dots_empty(...)
  check_table(survey, "length")
  check_number(level, "fraction")
  by <- measure_groups(survey, by, psd_columns)
  design <- survey_design(survey, sample = sample)
  if (all(is.na(survey$length))) fail("{.arg survey} has no measured fish.")
  check_numbers(survey$length, "nonnegative", "survey$length", "row", missing_ok = TRUE)
  survey <- with_lengths(survey, design)
  sample <- sample_index(survey, design = design)
  fish <- measured_fish(survey)
  fish$inches <- in_inches(survey)[fish$row]
  fish$lent <- attr(survey, "lent")[fish$row]
  judged <- judge_rows(survey, sizes, "sizes", "sizes")
  fish <- take_rows(fish, !is.na(judged$standard[fish$row]))
  if (length(fish$row) == 0) fail("{.arg survey} has no measured fish of a species with classes.")
  keys <- plain_table(take_rows(c(list(species = row_species(survey)), survey[by]), fish$row))
  table <- by_group(keys, names(keys), function(rows) {
    own <- take_rows(fish, rows)
    one_size_structure(own, judged$found[[judged$standard[own$row[1]]]], sample, level)
  })
  warn_of_size_units(table)
  new_table(table, "size_structure", level = level)
}

psd_columns <- c("class", "length", "count", "psd", "psd_low", "psd_high", "interval", "samples")

one_size_structure <- function(fish, standard, sample, level) {
  sizes <- class_starts(standard, fish$inches)
  reach <- matrix(0, length(fish$row), length(sizes))
  for (rows in split(seq_along(fish$row), fish$inches)) {
    starts <- c(class_starts(standard, fish$inches[rows]), Inf)
    within <- class_shares(fish$lower[rows], fish$upper[rows], starts)
    reach[rows, ] <- fish$count[rows] * crossprod(within, lower.tri(diag(length(sizes)), TRUE))
  }
  found <- share_interval(reach, reach[, 1], sample[fish$row], level, sum(reach[!fish$lent, 1]))
  found$low[1] <- 1
  any_stock <- sum(reach[, 1]) > 0
  percent_of <- function(share) if (any_stock) 100 * share else rep(NA_real_, length(sizes))
  method <- if (!any_stock) NA_character_ else if (found$samples > 1) "samples" else "binomial"
  list(
    class = names(sizes), length = unname(sizes), count = unname(colSums(reach)),
    psd = percent_of(found$share), psd_low = percent_of(found$low),
    psd_high = percent_of(found$high), interval = rep(method, length(sizes)),
    samples = rep(if (is.null(sample)) NA_integer_ else found$samples, length(sizes))
  )
}

warn_of_size_units <- function(table) {
  if (min(table$length) < 50 && length(unique(table$class)) > 1 &&
    all(table$psd[table$species %in% table$species[which.min(table$length)]] %in% c(100, NA))) {
    caution(
      "Every fish is in the top class, and the classes start at only
       {with_unit(min(table$length), 'mm')}.",
      i = "Give {.arg sizes} in mm: multiply inches by 25.4, and cm by 10."
    )
  }
}
