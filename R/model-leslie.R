#' Define an age-structured population
#'
#' A Leslie matrix of females, from life-history parameters or from plain
#' vectors. `as.matrix()` gives the matrix, harvest included.
#'
#' The census is just after spawning. Class 1 holds eggs, and class j spawns at
#' age j, with the length and weight of that age. The matrix has fecundities in
#' its first row, with no survival factor, and below the diagonal
#' `age0_survival` and then the survival of older fish. No class outlives the
#' last. *Abundance* leaves out class 1, so it counts fish of age 1 and older.
#' A run starts at the stable age distribution of the unharvested population.
#'
#' @section Balancing:
#' Age-0 survival is rarely measured, so by default it is the value that holds
#' the population steady (\eqn{\lambda = 1}), found in closed form.
#' [update()][update.riverpop_model] then rebalances it, and says so, whenever a
#' change to life history calls for another value. Nothing else does: harvest,
#' stocking, `vary`, scans and sensitivities all hold it fixed, since
#' rebalancing would hide the effect that they measure.
#'
#' @param growth [von_bertalanffy()], or a result of [fit_growth()].
#' @param weight,eggs [Vital rates][vital_rates]: weight (g), and eggs from one
#'   female.
#' @param adult_survival Probability of surviving a year from age 1 on, or a
#'   result of [fit_catch_curve()].
#' @param maturity Whole number, 2 or more: the first class that spawns.
#' @param females Probability that an egg is female.
#' @param classes Whole number of classes. The default follows
#'   `adult_survival`: `floor(-log(0.01) / (1 - adult_survival)) + 1`.
#' @param age0_survival Probability that an egg reaches age 1, or `"balanced"`.
#'   The default is `survival[1]` if that is given, and otherwise `"balanced"`.
#' @param survival,fecundity Numeric vectors, in place of `adult_survival` and
#'   `eggs`: the matrix's subdiagonal, and its first row, which is one longer.
#'   `growth` and `weight` are then optional; without them there are no length
#'   limits, and biomass is `NA`.
#' @param ceiling Number: the most by which a strong year multiplies age-0
#'   survival. [strong_years()] uses it by default.
#' @param start_abundance Number of fish of age 1 and older in year 0.
#' @inheritParams ipm
#' @return A model, for [project()], [pva()] and the other analyses.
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
                   start_abundance = 1000, name = "fish", sources = NULL) {
  from_vectors <- !is.null(survival) || !is.null(fecundity)
  given <- list(
    growth = growth, weight = weight, eggs = eggs, adult_survival = adult_survival
  )
  check_leslie_inputs(names(Filter(Negate(is.null), given)), from_vectors)
  rates <- leslie_rates(given[1:3])
  life <- if (from_vectors) {
    vector_parameters(survival, fecundity)
  } else {
    life_history_parameters(adult_survival, maturity, females, classes)
  }
  age0_survival <- age0_survival %||% survival[1] %||% "balanced"
  balanced <- identical(age0_survival, "balanced")
  rows <- c(
    unlist(Map(rate_parameters, rates, names(rates)), recursive = FALSE),
    life,
    list(
      parameter(
        "age0_survival", if (balanced) 1 else age0_survival, "probability",
        "probability"
      ),
      if (!is.null(ceiling)) {
        parameter("ceiling", ceiling, "times age-0 survival", "multiplier")
      },
      parameter("start.abundance", start_abundance, "fish", "nonnegative",
        arg = "start_abundance"
      )
    )
  )
  species <- list(
    name = check_string(name), prefix = "", rates = lapply(rates, rate_structure),
    classes = if (from_vectors) length(fecundity), balanced = balanced
  )
  model <- new_model(setNames(list(species), name), parameter_table(rows), "leslie")
  model <- with_sources(model, sources)
  if (balanced) balance(model) else validate_model(model)
}

check_leslie_inputs <- function(given, from_vectors) {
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
  absent <- setdiff(c("growth", "weight", "eggs", "adult_survival"), given)
  if (length(absent) > 0) {
    fail(
      "{.arg {absent}} {?is/are} missing.",
      i = "Or give the vectors {.arg survival} and {.arg fecundity}."
    )
  }
}

leslie_rates <- function(given) {
  given <- Filter(Negate(is.null), given)
  rates <- Map(as_rate, given, names(given))
  if (!is.null(rates$growth)) {
    if (rates$growth$form != "von_bertalanffy") {
      fail("{.arg growth} must come from von_bertalanffy() or fit_growth().")
    }
    rates$growth$values <- rates$growth$values[c("linf", "k", "t0")]
  }
  rates
}

life_history_parameters <- function(adult_survival, maturity, females, classes) {
  source <- "user"
  if (is_a(adult_survival, "catch_curve")) {
    source <- fit_source(adult_survival)
    adult_survival <- coef(adult_survival)[["survival"]]
  }
  list(
    parameter("adult_survival", adult_survival, "probability", "probability", source),
    parameter("maturity", maturity, "class", "several"),
    parameter("females", females, "probability", "probability"),
    if (!is.null(classes)) parameter("classes", classes, "classes", "several")
  )
}

vector_parameters <- function(survival, fecundity) {
  check_numbers(survival, "probability")
  check_numbers(fecundity, "nonnegative")
  check_limit(length(fecundity), "bins", "The length of `fecundity`")
  if (length(survival) != length(fecundity) - 1) {
    fail(
      "{.arg survival} must be one shorter than {.arg fecundity}, as no class
       outlives the last. They have {length(survival)} and {length(fecundity)}
       values."
    )
  }
  c(
    lapply(seq_along(survival)[-1], function(j) {
      parameter(paste0("survival.", j), survival[[j]], "probability", "probability")
    }),
    lapply(seq_along(fecundity), function(j) {
      parameter(paste0("fecundity.", j), fecundity[[j]], "eggs", "nonnegative")
    })
  )
}

# With lambda = 1, an egg replaces itself: 1 = F[1] + s0 * sum(l[j] * F[j]),
# where l[j] is survival from class 2 to class j.
balance <- function(model) {
  life <- life_table(model)
  older <- seq_len(life$classes)[-1]
  reached <- cumprod(c(1, life$survival[older]))[seq_along(older)]
  value <- (1 - life$fecundity[1]) / sum(reached * life$fecundity[older])
  if (!in_domain(value, "probability")) {
    fail(
      "No {.arg age0_survival} from 0 to 1 holds this population steady.",
      i = "Check the units of {.arg eggs} and {.arg weight}, or give
           {.arg age0_survival} as a number."
    )
  }
  set_values(model, list(age0_survival = value), "balanced so that lambda = 1")
}

#' @export
as.matrix.riverpop_model <- function(x, ...) {
  life <- life_table(check_object(x, "leslie", "leslie() or walleye()"))
  classes <- seq_len(life$classes)
  matrix <- matrix(0, life$classes, life$classes)
  matrix[1, ] <- life$fecundity
  matrix[cbind(classes[-1], classes[-1] - 1)] <- life$net_survival[-life$classes]
  matrix
}
