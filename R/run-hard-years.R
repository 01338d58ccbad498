#' Hard years and die-offs
#'
#' Tells [pva()] how the natural survival of fish of age 1 and older varies from year to year.
#' Use either part, or both:
#'
#' * **Ordinary ups and downs**, with `sd`. Survival varies about the model's value, and its
#'   average stays the same.
#' * **Die-offs**, such as a winterkill, with `every` and `kill`. These come at random, on top of
#'   the usual deaths, so they lower average survival.
#'
#' A hard year multiplies the survival of every size of fish by the same factor. Each species
#' has its own hard years.
#'
#' @param sd Number: the standard deviation of yearly survival, which is drawn from a beta
#'   distribution. Where survival differs by size or age, `sd` applies to the highest survival, s,
#'   and the others vary in proportion. It must be under `sqrt(s * (1 - s))`.
#' @param every Number, 1 or more: the mean number of years between die-offs.
#' @param kill Probability that a fish dies in a die-off.
#'
#'   For a community, `sd`, `every` and `kill` can each be a vector named by species.
#' @return A pattern, for the `survival` of [pva()].
#' @references
#' Morris and Doak (2002). *Quantitative Conservation Biology: Theory and Practice of Population
#' Viability Analysis*. Sinauer.
#' @examples
#' hard_years(sd = 0.1, every = 10, kill = 0.5)
#' @export
hard_years <- function(sd = 0, every = NULL, kill = NULL) {
  pattern <- list(
    sd = check_by_species(sd, "nonnegative"),
    every = if (!is.null(every)) check_by_species(every, "multiplier"),
    kill = if (!is.null(kill)) check_by_species(kill, "probability")
  )
  if (is.null(every) != is.null(kill)) fail("A die-off needs both {.arg every} and {.arg kill}.")
  new_object(pattern, "hard_years")
}

describe_hard_years <- function(x) {
  toString(c(
    if (any(x$sd > 0) || is.null(x$kill)) paste("survival sd", show_by_species(x$sd)),
    if (!is.null(x$kill)) {
      paste("a die-off of", show_by_species(x$kill), "every", show_by_species(x$every), "years")
    }
  ))
}

#' @export
print.riverpop_hard_years <- function(x, ...) {
  say("Hard years: ", describe_hard_years(x))
  invisible(x)
}

with_hard_years <- function(problem, model, survival, label) {
  check_named_by_species(survival, c("sd", "every", "kill"), model)
  for (members in river_species(model)) {
    name <- members[[1]]$name
    sd <- for_species(survival$sd, name)
    problem$species[[name]]$hardship <- list(
      sd = sd, chance = 1 / for_species(survival$every, name, Inf),
      kill = for_species(survival$kill, name, 0)
    )
    for (i in seq_along(members)) {
      top <- highest_survival(members[[i]], problem$species[[name]]$pools[[i]])
      bad <- which(sd > 0 & sd^2 >= top * (1 - top))[1]
      if (!is.na(bad)) {
        fail(
          "{.arg sd} in {.fn hard_years} is {sd}, which no beta variable of mean
           {pretty_number(top[bad])} can have. That is the highest survival of {name}{label(bad)}.",
          i = "It must be 0, or under {pretty_number(sqrt(top[bad] * (1 - top[bad])), 3)}."
        )
      }
      problem$species[[name]]$pools[[i]]$top_survival <- top
    }
  }
  problem
}
