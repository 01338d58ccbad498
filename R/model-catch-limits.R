#' A quota that follows the stock
#'
#' A harvest control rule, for the `quota` of [harvest()]. It sets the quota to `share` of the
#' stock above a `floor`, and closes the fishery when the stock is at or under that floor. With a
#' `share` of 0.5 and a `floor` of 40 kg, a stock of 100 kg gives a quota of 30 kg.
#'
#' Here the stock means the fish of legal length in this fishery, each multiplied by the gear's
#' selectivity for it. It is measured in kg, or with `quota_unit = "fish"` in numbers. In a
#' [leslie()] model that is fished all year, a fish that grows to legal length part-way through
#' the year counts only for the part in which it is legal. The quota is set in the fishery's first
#' year, and again every `every` years. It stays the same in between.
#'
#' No manager knows the stock exactly. In [pva()] the quota is set from a survey estimate with
#' random error. [summary()][summary.riverpop_pva] then gives the risk, the mean yield, its
#' variation between years, and the share of years in which the fishery was closed.
#'
#' @param share Probability: the share of the stock above `floor` to land each year.
#' @param floor Number of kg or fish that the rule leaves alone.
#' @param error Number: the standard deviation of the logarithm of the survey's
#'   error, which is about its coefficient of variation. Only [pva()] uses it.
#' @param every Whole number of years between surveys.
#' @return A rule. In a model its numbers are the [parameters] `harvest.quota.share`,
#'   `harvest.quota.floor`, `harvest.quota.error` and `harvest.quota.every`.
#' @examples
#' lake <- leslie(
#'   von_bertalanffy(linf = 353, k = 0.374, t0 = 0.197), power_curve(10^-5.6, 3.31),
#'   adult_survival = 0.6, stock_recruit = beverton_holt(steepness = 0.7)
#' )
#' rule <- harvest_rule(share = 0.5, floor = 40, error = 0.4, every = 3)
#' set.seed(1)
#' harvest(lake, min_length = 200, quota = rule) |>
#'   pva(lognormal_years(0.8), replicates = 1000, minimum = 700)
#' @export
harvest_rule <- function(share, floor = 0, error = 0, every = 1) {
  new_object(list(values = c(
    share = check_number(share, "probability"), floor = check_number(floor, "nonnegative"),
    error = check_number(error, "nonnegative"), every = check_number(every, "count")
  )), c("harvest_rule", "catch_limit"))
}

#' A daily bag limit
#'
#' For the `bag` of [harvest()]. An angler keeps at most `limit` legal fish on a trip, and
#' releases the rest. Released fish die at the fishery's `release_mortality`. The fishery's `rate`
#' then counts all the fish that are caught, whether or not the bag lets them be kept.
#'
#' A few anglers catch most of the fish, and only they reach the limit. So the number of legal
#' fish caught on a trip is taken to follow a negative binomial distribution. Give its mean in one
#' of two ways:
#'
#' * `per_trip`, straight from a creel survey. It stays the same whatever happens to the stock.
#' * `trips`, the number of angler trips in a year. The mean is then the year's catch of legal
#'   fish divided by that number. So fewer anglers reach the limit as legal fish get scarce, and
#'   no more than `limit * trips` fish are ever kept. Use this to compare length limits. The model
#'   must hold as many fish as your water does: `vignette("management")` shows how to scale it.
#'
#' @param limit Whole number of fish that one angler may keep on a trip.
#' @param per_trip Number: the mean catch of legal fish on a trip, kept or not.
#' @param trips Number of angler trips in a year, in each pool, in place of `per_trip`.
#' @param dispersion Number: the negative binomial's `size`. Smaller values mean more uneven
#'   catches. Our fits to the Minnesota creel surveys of Cook et al. (2001) gave 0.29 to 1.33. The
#'   example shows how to estimate it.
#' @return A bag limit. In a model its numbers are the [parameters]
#'   `harvest.bag.limit`, `harvest.bag.per_trip` or `harvest.bag.trips`, and
#'   `harvest.bag.dispersion`.
#' @references
#' Cook, Goeman, Radomski, Younk and Jacobson (2001). Creel limits in Minnesota: a proposal for
#' change. *Fisheries* 26:19-26.
#' @examples
#' bag_limit(3, per_trip = 2)
#'
#' @examplesIf requireNamespace("FSAdata", quietly = TRUE)
#' # Anglers by the number of walleye that they kept, under a bag of 6.
#' creel <- subset(FSAdata::CreelMN, species == "WAE")
#' full <- creel$harvest == 6 # these anglers caught 6 or more
#' misfit <- function(logs) {
#'   p <- exp(logs)
#'   chance <- dnbinom(creel$harvest, mu = p[1], size = p[2])
#'   chance[full] <- pnbinom(5, mu = p[1], size = p[2], lower.tail = FALSE)
#'   -sum(creel$num * log(chance))
#' }
#' best <- exp(optim(c(0, 0), misfit)$par)
#' bag_limit(3, per_trip = best[1], dispersion = best[2])
#' @export
bag_limit <- function(limit, per_trip = NULL, trips = NULL, dispersion = 0.5) {
  limit <- check_number(limit, "whole")
  if (is.null(per_trip) == is.null(trips)) {
    fail("Give {.arg per_trip} or {.arg trips}{if (!is.null(trips)) ', not both'}.")
  }
  new_object(list(values = c(
    limit = limit, per_trip = if (is.null(trips)) check_number(per_trip, "positive"),
    trips = if (!is.null(trips)) check_number(trips, "positive"),
    dispersion = check_number(dispersion, "positive")
  )), c("bag_limit", "catch_limit"))
}

#' @export
print.riverpop_catch_limit <- function(x, ...) {
  say(if (is_a(x, "bag_limit")) "Bag limit: " else "Harvest rule: ", list_values(x$values))
  invisible(x)
}

#' @export
tidy.riverpop_catch_limit <- function(x, ...) {
  check_dots_empty(...)
  plain_table(list(name = names(x$values), value = unname(x$values)))
}

# The rows that a quota or a bag adds to a fishery.
catch_limit_parameters <- function(quota, unit, bag) {
  if (!is.null(quota) && !is.null(bag)) fail("Give {.arg quota} or {.arg bag}, not both.")
  if (is.null(quota %||% bag)) {
    return(NULL)
  }
  if (is.null(bag) && !is_a(quota, "harvest_rule")) {
    return(list(parameter("quota", quota, paste(unit, "per year"), "nonnegative")))
  }
  values <- (quota %||% check_object(bag, "bag_limit", "bag_limit()"))$values
  kinds <- list(
    share = c("probability", "probability"), floor = c(unit, "nonnegative"),
    error = c("log scale", "nonnegative"), every = c("years", "count"),
    limit = c("fish per trip", "whole"), per_trip = c("fish per trip", "positive"),
    trips = c("per year", "positive"), dispersion = c("", "positive")
  )
  lapply(names(values), function(term) {
    setting <- c(if (is.null(bag)) "quota" else "bag", term)
    parameter(setting, values[[term]], kinds[[term]][1], kinds[[term]][2])
  })
}
