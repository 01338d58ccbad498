#' Build a model that follows fish by age
#'
#' Makes an age-structured (Leslie matrix) model from growth, weight, natural survival and
#' maturity. It is the kind of model that FAMS, the Fisheries Analysis and Modeling Simulator,
#' uses. Add a fishery with [harvest()], then ask it questions with [per_recruit()],
#' [equilibrium()], [project()] or [pva()]. All fish of one age have one length. If you need their
#' spread of lengths, or growth that slows with crowding, use [ipm()].
#'
#' The model counts its fish once a year, at the *census*. Each then spawns, may be
#' harvested, may die naturally, and is a year older at the next census. *Abundance* is the
#' number of fish of age 1 and older, and *recruits* are those of age 1.
#'
#' @section Where recruits come from:
#' That depends on which of two arguments you give.
#'
#' * `stock_recruit`: A population that levels off, and starts at its unfished level. Use this to
#'   compare regulations.
#' * `eggs`, and no `stock_recruit`: A population with no density dependence (*crowding*), which
#'   grows or declines at a steady yearly rate, *lambda*. It starts at its unfished stable age
#'   distribution.
#' * Neither: A model with no recruitment, which serves for [per_recruit()].
#'
#' In the second case, the model needs the share of eggs that reach age 1. That is rarely
#' measured, so by default it is *balanced*: set to whatever holds the unfished population steady,
#' at a lambda of 1. If you change the life history with [update()][update.riverpop_model], it is
#' balanced again, with a message. It is not balanced again for harvest, stocking, `vary`,
#' [scan_parameters()] or [sensitivity()], since that would cancel the very effect that you want
#' to see.
#'
#' @section How many ages:
#' By default the model follows fish until about 1% of adults are left. For one survival, the
#' number of `classes` is `floor(-log(0.01) / (1 - adult_survival)) + 1`, which is 12 at a
#' survival of 0.6. It adds a class for each year by which maturity is later than age 3. If
#' `maturity` is a curve, the age at which half are mature is used. If survival is a curve, the
#' yearly death rates (1 minus survival) are added up, age by age from maturity, until they pass
#' that same `-log(0.01)`, or 4.6.
#'
#' To match FAMS, set `classes` to its maximum age: see `vignette("riverpop")`.
#'
#' @section The matrix:
#' You need this only to exchange a matrix with another tool. `as.matrix()` gives the matrix of
#' an uncrowded population, harvest included. It counts fish just after spawning, so class 1
#' holds eggs, and class j the fish of age j - 1. Below the diagonal is each class's survival,
#' after harvest. The first row is that survival times the eggs of age j, since a fish must
#' survive to spawn. The survivors of the last class spawn once more and die, unless it is a
#' plus group.
#'
#' @param growth [von_bertalanffy()], or a result of [fit_growth()].
#' @param weight,eggs Curves (see [vital_rates]) or fits: the weight of a fish (g), and the eggs
#'   of one female. You may leave out `eggs` if `stock_recruit` is given by its steepness, or if
#'   you need only [per_recruit()]. Eggs are then taken to be in proportion to weight.
#' @param adult_survival Probability of surviving a year with no fishing, from age 1 on. It is
#'   1 minus FAMS's conditional natural mortality, or `exp(-M)`. Give a number, as from
#'   [natural_survival()], or a curve of age or length. A result of [fit_catch_curve()] serves
#'   too, but it includes today's fishing.
#' @param maturity Whole number: the age at first spawning. Or a curve of the share of fish
#'   that are mature, such as a result of [fit_maturity()].
#' @param females Probability that an egg is female.
#' @param classes Whole number of age classes: see "How many ages".
#' @param age0_survival Probability that an egg reaches age 1, or `"balanced"`.
#'   The default is `survival[1]` if that is given, and otherwise `"balanced"`.
#' @param survival,fecundity Numeric vectors, to enter a published matrix in place of
#'   `adult_survival` and `eggs`. `survival` is the values below its diagonal, and `fecundity` its
#'   first row, which has one more value. With a plus group they are equally long, and `survival`
#'   ends with the plus group's own survival. `growth` and `weight` are then optional, but without
#'   them you cannot set length limits, and biomass is `NA`.
#' @param ceiling Number: the most by which a strong year multiplies age-0
#'   survival. [strong_years()] uses it by default.
#' @param start_abundance Number of fish of age 1 and older in year 0.
#' @param spawn_first `TRUE` to leave the natural survival of adults out of the matrix's first
#'   row, as Kill (2013) did. Use it only to repeat work that does so.
#' @param plus_group `TRUE` for the last class to hold all older fish too. They stop growing.
#' @param stock_recruit How recruits depend on spawners: [beverton_holt()], [ricker()] or a
#'   result of [fit_stock_recruit()], in place of `age0_survival`. `"none"` is a water with no
#'   wild recruits.
#' @inheritParams ipm
#' @return A model, for [project()], [pva()] and the other analyses.
#' @references
#' Caswell (2001). *Matrix Population Models: Construction, Analysis, and Interpretation*, 2nd
#' edition. Sinauer.
#'
#' Kill (2013). A population model for walleye in Nebraska irrigation reservoirs. M.S. thesis,
#' University of Nebraska.
#'
#' Slipke and Maceina (2013). *Fisheries Analysis and Modeling Simulator (FAMS 1.64)*. American
#' Fisheries Society.
#' @examples
#' lake <- leslie(
#'   growth = von_bertalanffy(linf = 650, k = 0.28, t0 = -1.3),
#'   weight = power_curve(a = 3.6e-6, b = 3.16),
#'   eggs = linear_curve(intercept = -20000, slope = 94.35, scale = "weight"),
#'   adult_survival = 0.55, maturity = 3
#' )
#' lake
#' as.matrix(leslie(survival = c(0.1, 0.5), fecundity = c(0, 5, 12)))
#' @export
leslie <- function(growth = NULL, weight = NULL, eggs = NULL,
                   adult_survival = NULL, maturity = 2, females = 0.5,
                   classes = NULL, age0_survival = NULL,
                   survival = NULL, fecundity = NULL, ceiling = NULL,
                   start_abundance = 1000, name = "fish", sources = NULL,
                   spawn_first = FALSE, plus_group = FALSE, stock_recruit = NULL) {
  from_vectors <- !is.null(survival) || !is.null(fecundity)
  given <- list(growth = growth, weight = weight, eggs = eggs, adult_survival = adult_survival)
  check_leslie_inputs(names(Filter(Negate(is.null), given)), from_vectors, age0_survival)
  species <- list(
    name = check_string(name), prefix = "", classes = if (from_vectors) length(fecundity),
    spawn_first = check_flag(spawn_first) || from_vectors, plus_group = check_flag(plus_group)
  )
  parts <- with_parts(species, c(given, if (!from_vectors) list(maturity = maturity %||% NA)))
  species <- parts$species
  life <- if (from_vectors) {
    vector_parameters(survival, fecundity, plus_group)
  } else {
    list(
      parameter("females", females, "probability", "probability"),
      if (!is.null(classes)) parameter("classes", classes, "classes", "several")
    )
  }
  if (is.null(stock_recruit)) {
    age0_survival <- age0_survival %||% survival[1] %||% "balanced"
    species$balanced <- identical(age0_survival, "balanced")
    value <- if (species$balanced) 1 else age0_survival
    recruitment <- list(parameter("age0_survival", value, "probability", "probability"))
  } else {
    curve <- as_stock_recruit(stock_recruit)
    check_one_source(c(age0_survival = !is.null(age0_survival), survival = from_vectors))
    species[c("stock_recruit", "balanced")] <- list(curve_structure(curve), FALSE)
    recruitment <- stock_recruit_parameters(curve)
  }
  rows <- c(parts$rows, life, recruitment, list(
    if (!is.null(ceiling)) parameter("ceiling", ceiling, "times age-0 survival", "multiplier"),
    if (is.null(stock_recruit) || !missing(start_abundance)) start_parameter(start_abundance)
  ))
  model <- validate_model(with_sources(new_model(species, rows, "leslie"), sources))
  if (species$balanced) balance(model, name) else model
}

check_leslie_inputs <- function(given, from_vectors, age0_survival) {
  if (from_vectors) {
    extra <- intersect(given, c("eggs", "adult_survival"))
    if (length(extra) > 0) {
      fail("Give {.arg {extra}} or else {.arg survival} and {.arg fecundity}, not both.")
    }
    if ("weight" %in% given && !"growth" %in% given) {
      fail("{.arg weight} needs {.arg growth}, for the length of each class.")
    }
    return(invisible())
  }
  needed <- c("growth", "weight", if (!is.null(age0_survival)) "eggs", "adult_survival")
  absent <- setdiff(needed, given)
  if (length(absent) > 0) {
    fail(
      "{.arg {absent}} {?is/are} missing.",
      i = "Or give the vectors {.arg survival} and {.arg fecundity}."
    )
  }
}

vector_parameters <- function(survival, fecundity, plus_group) {
  check_numbers(survival, "probability")
  check_numbers(fecundity, "nonnegative")
  check_limit(length(fecundity), "bins", "The length of `fecundity`")
  if (length(fecundity) < 2 || length(survival) != length(fecundity) - !plus_group) {
    fail(
      "{.arg survival} must be one shorter than {.arg fecundity}, as no class outlives the last, or
       as long with a {.arg plus_group}. They have {length(survival)} and {length(fecundity)}
       values."
    )
  }
  c(
    lapply(seq_along(survival)[-1], function(j) {
      parameter(c("survival", j), survival[[j]], "probability", "probability")
    }),
    lapply(seq_along(fecundity), function(j) {
      parameter(c("fecundity", j), fecundity[[j]], "eggs", "nonnegative")
    })
  )
}

# With lambda = 1, an egg replaces itself. A first row that was given whole has
# its own first entry, which no age-0 survival multiplies.
balance <- function(model, key) {
  species <- model$species[[key]]
  if (!has_recruits(species)) {
    return(model)
  }
  p <- river_values(model, species$name)[[key]]
  first <- p[["fecundity.1"]] %||% 0
  p$fecundity.1 <- 0
  life <- lone_lifetimes(life_cycle(unfished(species), p, start = FALSE))
  value <- (1 - first) / check_mortal(life, species$name)$each$eggs
  if (!in_domain(value, "probability")) {
    fail(
      "No {.arg age0_survival} from 0 to 1 holds this population steady.",
      i = "Check that fish live to {.arg maturity}, and the units of {.arg eggs} and
           {.arg weight}. Or give {.arg age0_survival} as a number."
    )
  }
  name <- paste0(species$prefix, "age0_survival")
  set_values(model, setNames(list(value), name), "balanced so that lambda = 1")
}

#' @export
as.matrix.riverpop_model <- function(x, ...) {
  check_dots_empty(...)
  model <- check_model(check_object(x, "leslie", "leslie() or walleye()"), "x")
  check_rare_harvest(check_breeding(model))
  values <- long_run_values(model)
  values$classes <- count_classes(model$species[[1]], values)
  cycle <- life_cycle(females_alone(model$species[[1]]), values, start = FALSE)
  last <- cycle$classes
  kept <- drop((cycle$kept %||% cycle$survival)$columns)
  reached <- c(cycle$age0_survival, kept[-last])
  matrix <- matrix(0, last, last)
  matrix[1, ] <- reached * drop(cycle$eggs$columns)
  reached[reached <= least_survival] <- 0
  matrix[cbind(c(2:last, last), 1:last)] <- c(
    reached[-last], kept[last] * (kept[last] > least_survival)
  )
  matrix
}
