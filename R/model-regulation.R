#' A set of fishing rules
#'
#' Says what anglers may keep, and what is stocked. It holds no fish and no rate of fishing, so the
#' same rules can be tried on any lake. Give today's to [fit_lake()], and the options to
#' [compare_regulations()]. `regulation()` with no arguments means no limits and no stocking.
#'
#' A regulation inherits nothing from today's. If an option is to keep today's bag limit or
#' stocking, give that again in the option.
#'
#' @param min_length,max_length Numbers: fish from `min_length` up to `max_length` may be kept, mm.
#'   An inch is 25.4 mm.
#' @param slot Two numbers: a range of lengths that must be released, mm.
#' @param bag Whole number of fish that an angler may keep on one trip. Give 0 for catch and
#'   release.
#' @param quota Number: the most that may be landed in a year. Fishing stops when it is reached.
#'   A regulation has a bag or a quota, not both.
#' @param stocked Number of young fish released each year.
#' @param ... Not used. The arguments after it must be named in full.
#' @param quota_unit String: what the quota counts, `"kg"` or `"fish"`.
#' @param stocked_survival The share of the stocked fish that live to join the wild fish of age 1,
#'   as measured in a lake: a number, or two for a 90% range. It can be a hundred times higher for
#'   large fingerlings than for fry. If you leave it out, the survival of today's stocked fish is
#'   used. If none are stocked today, 0.2% to 30% is assumed, with a warning.
#' @return A regulation, which prints in words.
#' @examples
#' regulation(min_length = 15 * 25.4, bag = 4)
#' regulation(381, slot = c(508, 660), stocked = 20000, stocked_survival = c(0.02, 0.1))
#' @export
regulation <- function(min_length = NULL, max_length = NULL, slot = NULL, bag = NULL, quota = NULL,
                       stocked = NULL, ..., quota_unit = "kg", stocked_survival = NULL) {
  check_dots_empty(...)
  # A rule that would bind on nothing is no rule.
  rule <- function(x, kind, arg, none = NULL) {
    if (!is.null(x)) setdiff(check_number(x, kind, arg), none)
  }
  rules <- Filter(length, list(
    min_length = rule(min_length, "nonnegative", "min_length", 0),
    max_length = rule(max_length, "limit", "max_length", Inf),
    slot = if (!is.null(slot)) check_range(slot, "nonnegative"), bag = rule(bag, "whole", "bag"),
    quota = rule(quota, "nonnegative", "quota"),
    stocked = rule(stocked, "nonnegative", "stocked", 0)
  ))
  check_choice(quota_unit, c("kg", "fish"))
  if (!is.null(quota)) rules$quota_unit <- quota_unit
  if (!is.null(stocked_survival)) {
    stocked_survival <- check_assumption(stocked_survival, "probability")
    if (is.null(stocked)) fail("{.arg stocked_survival} needs the number {.arg stocked}.")
    if (stocked > 0) rules$stocked_survival <- stocked_survival
  }
  if (!is.null(bag) && !is.null(quota)) fail("Give {.arg quota} or {.arg bag}, not both.")
  if (isTRUE((min_length %||% 0) >= max_length)) {
    fail("{.arg max_length} must be above {.arg min_length}, {min_length %||% 0} mm.")
  }
  for (arg in intersect(c("min_length", "max_length", "slot"), names(rules))) {
    length <- max(rules[[arg]])
    if (length <= 1 || length >= 75) next
    caution(
      "{.arg {arg}} is only {length} mm.",
      i = "Lengths are in mm: {length} inches is {25.4 * length} mm, and {length} cm is
           {10 * length} mm.",
      class = c("riverpop_unit_warning", "riverpop_limit_warning")
    )
  }
  new_object(list(rules = rules), "regulation")
}

# The rules of a regulation, as a plain list.
check_regulation <- function(x, arg = caller_arg(x)) {
  check_object(x, "regulation", "regulation()", arg)$rules
}

keeps_none <- function(rules) 0 %in% c(rules[["bag"]], rules[["quota"]])

regulation_words <- function(rules) {
  mm <- function(name) with_unit(rules[[name]], "mm")
  has <- function(name) !is.null(rules[[name]])
  words <- c(
    if (has("min_length")) paste("a minimum length of", mm("min_length")),
    if (has("max_length")) paste("a maximum length of", mm("max_length")),
    if (has("slot")) {
      paste("a protected slot from", with_unit(rules$slot[1], "mm", FALSE), "to", mm("slot")[2])
    },
    if (has("bag")) if (rules$bag == 0) "catch and release" else paste("a bag of", rules$bag),
    if (has("quota")) paste("a quota of", with_unit(rules$quota, rules$quota_unit), "a year"),
    if (has("stocked")) paste(count_of(rules$stocked, "fish", "fish"), "stocked a year")
  )
  if (length(words) == 0) "no limits" else listed(words)
}

#' @export
print.riverpop_regulation <- function(x, ...) {
  rules <- check_regulation(x)
  survival <- rules[["stocked_survival"]]
  say(
    "Regulation: ", regulation_words(rules), ".",
    if (!is.null(survival)) paste0(" Of those stocked, ", range_words(survival), " reach age 1.")
  )
  invisible(x)
}

#' @export
tidy.riverpop_regulation <- function(x, ...) {
  check_dots_empty(...)
  rules <- check_regulation(x)
  values <- c(
    rules[intersect(c("min_length", "max_length"), names(rules))],
    slot_min = rules[["slot"]][1], slot_max = rules[["slot"]][2], bag = rules[["bag"]],
    quota = rules[["quota"]], stocked = rules[["stocked"]]
  )
  units <- c(
    bag = "fish per trip", quota = paste(rules[["quota_unit"]], "per year"),
    stocked = "fish per year"
  )[as.character(names(values))]
  plain_table(list(
    name = as.character(names(values)), value = as.double(unlist(values)),
    unit = unname(replace(units, is.na(units), "mm"))
  ))
}
