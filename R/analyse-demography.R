#' Rate of increase, generation time and age structure
#'
#' Says how fast a population would grow at low density, where nothing is crowded. That tells you
#' whether it can recover from low numbers, or withstand a harvest.
#'
#' * `lambda` is next year's number over this year's. Above 1 the population grows, and under 1
#'   it dies out.
#' * `r0`, the net reproductive rate, is the number of recruits that one recruit produces in its
#'   life. It too must be above 1 for the population to grow.
#' * The *stable distribution* is the mix of ages or lengths that such a population settles into.
#' * A fish's *reproductive value* is how much it will add to later generations.
#'
#' Each species is taken on its own, with no competitors. Harvest is included whatever year it
#' starts in, unless it has an `end`. Stocking is not included. As the fish are so few, a fishery
#' with a quota fishes at its highest rate, and [crowding][crowd_growth] does not slow growth at
#' all.
#'
#' Linked pools are described as one river, with their moves. If two parts of the river exchange
#' no fish and have the same `lambda`, there is no single stable distribution between them, and
#' the result shows one of those that are possible.
#'
#' @section Generation time:
#' There are several definitions, and `glance()` gives them all.
#'
#' * `"replacement"`: Years for the population to multiply by `r0`: `log(r0) / log(lambda)`, or
#'   its limit at a lambda of 1.
#' * `"cohort"`: Mean age at which one year class lays its eggs.
#' * `"parents"`: Mean age of the parents of one year's eggs, in the stable distribution.
#' * `"peak"`: The age that lays most eggs in the stable distribution. The threat categories of
#'   [pva()] use it.
#'
#' @inheritParams project
#' @param generation String: the definition to report as `generation_time`.
#' @param pool String: one of the [linked pools][link_pools] to describe on its
#'   own, with no moves in or out.
#' @param x A result of `demography()`.
#' @param what String: `"state"` for a row for each of the model's own length bins or age classes,
#'   or `"age"` for a row for each age.
#' @param ... Not used.
#' @return A list with `lambda`, `r0` and the `generation_time` in years for each of `species`.
#'   The last is `NA` for a species with no offspring. `glance()` gives them as a table.
#'
#'   `tidy()` gives each class's share of the `stable` distribution, its
#'   `reproductive_value`, and its `egg_share`, the share of all eggs that it lays. Reproductive
#'   value is relative to an egg in a [leslie()] model, and to an average recruit in an [ipm()].
#'   In a [leslie()] model, `age` is the class number, as in its matrix: the age at which that
#'   class will next spawn. So the row for age 1 holds the eggs.
#' @references
#' Caswell (2001). *Matrix Population Models: Construction, Analysis, and Interpretation*, 2nd
#' edition. Sinauer.
#'
#' Ellner, Childs and Rees (2016). *Data-driven Modelling of Structured Populations: A Practical
#' Guide to the Integral Projection Model*. Springer.
#' @examples
#' lake <- demography(walleye("swanson"))
#' lake
#' tidy(lake)
#' autoplot(demography(gizzard_shad()), "age")
#' @export
demography <- function(model, generation = "replacement", pool = NULL) {
  if (is_scenarios(model)) {
    results <- each_scenario(model, function(own) demography(own, generation, pool))
    tables <- lapply(setNames(nm = c("rates", "state", "age")), function(name) {
      stack_scenarios(lapply(results, `[[`, name))
    })
    if (any(lengths(lapply(results, `[[`, "sexes")) > 0)) {
      tables$sexes <- stack_scenarios(lapply(results, function(own) own$sexes %||% own$state))
    }
    return(new_demography(tables, generation))
  }
  model <- lone_pool(check_breeding(check_model(model)), pool)
  check_choice(generation, names(generation_labels))
  check_rare_harvest(model)
  problem <- steady_problem(model)
  schedules <- birth_schedules(model, problem)
  warn_about_totals(model, attr(schedules, "stable"))
  rates <- stack_rows(Map(function(schedule, name) {
    c(list(species = name), schedule[c("lambda", "r0")], generation_times(schedule))
  }, schedules, names(schedules)))
  label <- function(tables) {
    stack_rows(Map(function(table, name) {
      c(list(species = rep(name, length(table$stable))), table)
    }, tables, names(schedules)))
  }
  sexes <- Map(stable_structure, river_species(model), problem$species, rates$lambda)
  by_state <- Map(over_sexes, sexes, problem$species)
  # The classes of a lone matrix are its ages already.
  by_age <- Map(function(table, schedule) {
    if (identical(names(table)[1], "age")) table else age_structure(schedule)
  }, by_state, schedules)
  tables <- list(rates = rates, state = label(by_state), age = label(by_age))
  if (has_part(model, "males")) tables$sexes <- label(sexes)
  new_demography(tables, generation)
}

new_demography <- function(tables, generation) {
  rates <- as.list(tables$rates)
  new_object(c(
    rates[c(label_columns(rates), "lambda", "r0")],
    list(generation_time = rates[[generation]], generation = generation), tables
  ), "demography")
}

# A fish's reproductive value is the share of eggs laid at its age or later,
# over the share of fish that are its age.
age_structure <- function(schedule) {
  stable <- discounted(schedule$alive, schedule$lambda)
  egg_share <- discounted(schedule$births, schedule$lambda)
  value <- rev(cumsum(rev(egg_share))) / stable * stable[1]
  list(
    age = seq_along(stable), stable = stable,
    reproductive_value = replace(value, stable == 0, NA), egg_share = egg_share
  )
}

#' @rdname demography
#' @export
tidy.riverpop_demography <- function(x, what = "state", ..., by_sex = FALSE) {
  check_dots_empty(...)
  table <- check_format(x)[[check_choice(what, c("state", "age"))]]
  if (!check_flag(by_sex)) {
    return(table)
  }
  if (what == "age") fail("Give {.arg what} or {.arg by_sex}, not both.")
  x$sexes %||% nothing_by_sex()
}

#' @export
glance.riverpop_demography <- function(x, ...) {
  check_dots_empty(...)
  times <- as.list(x$rates)[names(generation_labels)]
  plain_table(c(
    x[c(label_columns(x), "lambda", "r0", "generation_time")],
    setNames(times, paste0("generation_", names(times)))
  ))
}

#' @export
print.riverpop_demography <- function(x, ...) {
  for (i in seq_along(x$species)) {
    say("Demography of ", toString(take_rows(x[label_columns(x)], i)), " at low density")
    print_field("lambda", pretty_number(x$lambda[i], 7))
    print_field("r0", pretty_number(x$r0[i], 7))
    print_field(
      "generation_time", count_of(signif(x$generation_time[i], 4), "year"), " (\"", x$generation,
      "\": ",
      generation_labels[[x$generation]], ")"
    )
  }
  say("See glance() for other generation times, and tidy() for the structure.")
  invisible(x)
}
