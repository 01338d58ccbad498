#' A model of the lake that was surveyed
#'
#' Builds a population model that agrees with a survey, and gives the uncertainty in each of its
#' rates. It needs only the survey and today's regulation. Give the result to
#' [compare_regulations()].
#'
#' A survey with ages measures growth and total mortality, Z. It cannot say how much of Z is due
#' to fishing, and the effect of a regulation depends on that. So the result is a set of *draws*.
#' Each is one version of the lake that could have given this survey, with its own growth, natural
#' survival and exploitation. `vignette("methods")` gives the method, and how often its ranges
#' held the true values of simulated lakes.
#'
#' @section Assumptions:
#' Give an assumption as one number, or as two for a range that you are 90% sure of, as in
#' `exploitation = c(0.1, 0.3)`. Printing the lake shows each one, and whether it came from the
#' survey, from you or from a default. The ranges of `exploitation` and `survival` are then
#' narrowed to the combinations that match the Z of the survey's catch curve.
#'
#' The fit also assumes that recruitment has no trend, and that the rules and the fishing pressure
#' have not changed during the lives of these fish. If a rule changed lately, set `years` to the
#' surveys from before the change, and give the old rule as `today`. The model's year starts at
#' the season of the survey, so use fish from one season.
#'
#' If `today` has a quota, draws in which anglers would land more than it are left out. If `today`
#' has stocking, the stocked fish make up part of the recruits.
#'
#' @section Which fish are used:
#' Those of one species, water and gear, in the years with 10 or more aged fish. Each year has its
#' own age-length key. Total mortality comes from a catch curve if there is one such year, and
#' from [fit_year_classes()] if there are several. If the aged fish have a `sex` of F or M, and
#' the sexes differ in length by over 5%, each gets its own growth, as in [add_males()]. If fewer
#' than 10 fish were weighed, the species' standard weight equation is used.
#'
#' With no ages, a survey says nothing reliable about mortality. You must then give `growth`, and
#' the lake is a *what-if*. Its mortality rests on assumptions alone, and every result says so.
#'
#' @section The check:
#' `autoplot()` and `tidy(lake, "check")` set the model beside the survey, and a warning says where
#' they disagree. The model's lengths are shown as the gear would catch them, using a logistic
#' selectivity curve. That curve is fitted to the same survey, which pulls the model's lengths
#' towards the survey's. So if their proportional size distributions (PSD) agree, that proves
#' little, but if they disagree, take it seriously. The model has no fish of age 0, so those are
#' shown as they were caught.
#'
#' @param survey A table of fish from [read_survey()], or with its columns: `length` (mm), `age`,
#'   and any of `weight` (g), `count`, `species`, `year` and `sex`.
#' @param today The [regulation()] now in force.
#' @param exploitation The share of legal fish that anglers take home in a year: an assumption, or a
#'   result of [tag_returns()]. The default is 2% to 55%.
#' @param survival The share of fish that would survive a year with no fishing. The default is a
#'   wide range about the estimate that [natural_survival()] makes from growth. If the growth
#'   curve does not level off within the lengths caught, the estimate is from the oldest age.
#' @param ... Not used. The arguments after it must be named in full.
#' @param species String: the species, if the survey has several or names none.
#' @param water Character: the water to use, if the survey has several. If you name more than one,
#'   they are treated as one lake.
#' @param years Whole numbers: the years to use.
#' @param gear Character: the gears whose catch to use. The default is the one with the heaviest
#'   catch.
#' @param growth [von_bertalanffy()] or a result of [fit_growth()], in place of the survey's own.
#' @param maturity The length from which females spawn, mm: an assumption, or a result of
#'   [fit_maturity()] on length. The default is 45% to 75% of the length that they grow to.
#' @param sizes A species' name, or named lengths in mm that include `stock` and `quality`, as for
#'   [size_structure()]. The default is the species' published classes.
#' @param steepness How well recruitment holds up as spawners are lost: see [beverton_holt()].
#' @param gain How much larger fish would grow in an empty water: see [crowd_growth()].
#' @param release_mortality The share of released fish that die.
#' @param per_trip Today's mean catch of legal fish on a trip, kept or not. It is needed for any
#'   regulation with a bag limit.
#' @param abundance The number of fish of stock length or more in the lake. It is needed for any
#'   regulation with stocking or a quota.
#'   Without it, numbers and weights are for each 1,000 of today's recruits.
#' @param draws Whole number of draws, 20 or more.
#' @param smallest_kept Number: the shortest fish that anglers would keep if there were no length
#'   limit, mm. The default is stock length.
#' @param dispersion How unevenly anglers share the catch: see [bag_limit()].
#' @param stocked_share For a water that is stocked today, the share of its recruits that were
#'   stocked, as from marked fish. Give 1 for fish that do not breed there. By default it follows
#'   from the `stocked_survival` of `today`.
#' @return A fitted lake, with [its own methods][lake_methods]. `$model` is an [ipm()] under today's
#'   rules, with the middle value of each unknown. `$draws` is a table of its [parameters], for the
#'   `grid` or `draws` of any other function. Use [set.seed()] to get the same draws again.
#' @references
#' Bettoli and Miranda (2001). A cautionary note about estimating mean length at age with
#' subsampled data. *North American Journal of Fisheries Management* 21:425-428.
#'
#' Hamel and Cope (2022). Development and considerations for application of a longevity-based
#' prior for the natural mortality rate. *Fisheries Research* 256:106477.
#'
#' Then, Hoenig, Hall and Hewitt (2015). Evaluating the predictive performance of empirical
#' estimators of natural mortality rate using information on over 200 fish species. *ICES Journal
#' of Marine Science* 72:82-92.
#' @examples
#' fish <- read_survey(system.file("extdata", "simulated_survey.csv", package = "riverpop"))
#' set.seed(1)
#' lake <- fit_lake(fish, regulation(min_length = 381), tag_returns(400, 38), draws = 100)
#' lake
#' autoplot(lake)
#' @export
fit_lake <- function(survey, today, exploitation = NULL, survival = NULL, ..., species = NULL,
                     water = NULL, years = NULL, gear = NULL, growth = NULL, maturity = NULL,
                     sizes = NULL, steepness = c(0.5, 0.9), gain = c(0, 0.15),
                     release_mortality = c(0.02, 0.25), per_trip = NULL, abundance = NULL,
                     draws = 500, smallest_kept = NULL, dispersion = c(0.3, 1.3),
                     stocked_share = NULL) {
  check_dots_empty(...)
  check_table(survey)
  rules <- check_regulation(today)
  supplied <- setdiff(names(match.call())[-1], "...")
  arguments <- Filter(Negate(is.null), mget(supplied))
  draws <- check_size(draws, "resamples")
  if (draws < 20) fail("{.arg draws} must be 20 or more to give a range, not {draws}.")
  assumed <- stated_assumptions(arguments, rules)
  said <- with_lake_doubts(solve_lake(arguments, assumed, rules, draws))
  lake <- said$value
  lake$model <- central_model(lake, rules)
  lake$draws <- plain_table(lake_grid(lake$model, lake$values)$changes)
  new_object(c(lake, said[-1], list(today = today, arguments = arguments)), "lake")
}

# The fits and models on the way have their own warnings, whose cures are not this function's.
solve_lake <- function(given, assumed, rules, draws) {
  rlang::local_options(riverpop.unheard = c("message", "warning"))
  seen <- lake_fish(
    given$survey, given[["species"]], given[["water"]], given[["years"]], given[["gear"]]
  )
  parts <- list(rules = rules, growth = lake_growth(given[["growth"]], seen))
  sizes <- lake_sizes(given[["sizes"]], seen)
  parts$weight <- lake_weight(seen, min(draws, 200))
  catch <- catch_ages(seen)
  parts$mortality <- if (!is.null(catch)) survey_mortality(catch, seen)
  if (is.null(parts$mortality)) doubt_what_if()
  parts$assumed <- with_survey_defaults(assumed, parts$growth, seen, sizes$values)
  parts$frame <- list(
    name = seen$species %||% "fish", sizes = sizes$values, maturity = assumed$maturity$curve
  )
  solve <- function(parts, draws) {
    drawn <- draw_lakes(with_mesh(parts, seen$longest), draws)
    model <- todays_model(drawn$central, drawn$frame, rules)
    c(drawn, list(check = check_lake(model, seen, catch, parts)))
  }
  if (!is.null(parts$growth$fit)) {
    # The survey's lengths at age are of the fish that anglers left and the gear took. The model
    # makes both choices again, so a first fit finds their effect, to take it out of growth.
    chosen <- if (parts$growth$source == "survey") solve(parts, 40)$check$chosen
    parts$growth <- unchosen_growth(parts$growth, chosen, min(draws, 200))
  }
  drawn <- solve(parts, draws)
  check <- drawn$check
  doubt_check(check, !is.null(parts$mortality) && drawn$effective < 0.01)
  if (identical(assumed$stocked_survival$source, "default")) doubt_stocked_survival("today")
  if (is.null(rules[["stocked"]])) lake_note("No fish are taken to be stocked today: all are wild.")
  list(
    values = plain_table(drawn$values[setdiff(names(drawn$values), c("refit", "lasts", "landed"))]),
    central = drawn$central, frame = drawn$frame, terms = lake_terms(drawn$values, parts),
    check = check, what_if = is.null(parts$mortality), sizes = sizes,
    recruitment = lake_recruitment(parts$mortality), defaults = default_ranges(parts$assumed),
    about = c(seen[c("species", "water", "gear", "years")], list(
      measured = sum(seen$catch$count), aged = sum(seen$fish$count[!is.na(seen$fish$age)])
    ))
  )
}

lake_recruitment <- function(mortality) {
  fitted <- !is.null(mortality[["autocorrelation"]])
  list(
    sd = if (fitted) mortality$spread else usual_recruitment_sd,
    autocorrelation = mortality[["autocorrelation"]] %||% 0,
    source = if (fitted) "survey" else "default"
  )
}

# This one passes the gate aloud.
central_model <- function(lake, rules) {
  one <- lake$central
  model <- unfished_lake(one, lake$frame)
  if (one$gain > 0 || any(lake$values$gain > 0)) model <- crowd_growth(model, one$gain, one$biomass)
  model <- under_rules(model, rules, one)
  table <- model$parameters
  row <- match(table$name, parameter_of(lake$terms$term, model))
  known <- !is.na(row)
  table$source[known] <- paste0("fit_lake(), from the ", lake$terms$source[row[known]])
  solved <- c("harvest.rate", "stock_recruit.unfished", "harvest.bag.trips")
  table$source[table$name %in% solved] <- "fit_lake(), to match today"
  table$source[table$name == "crowding.growth_biomass"] <- anchor_source
  replace(model, "parameters", list(table))
}
