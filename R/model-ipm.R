#' Define a length-structured population
#'
#' An integral projection model (IPM) follows the number of fish of each length
#' from year to year.
#'
#' The census is just before spawning, so recruits first appear at age 1. In one
#' year, fish spawn, are harvested, die, and grow, in that order.
#'
#' * Age-0 fish are `spawning * viability * eggs`, summed over all fish. Their
#'   *density* is that number over 1,000.
#' * A share `age0_survival * exp(-crowding_recruits * density)` of them recruit.
#' * Older fish survive with chance
#'   `survival * exp(-crowding_survival * biomass)`.
#' * A survivor's next length is normal, about the mean that `growth` gives.
#'
#' `vignette("methods")` explains the mesh, and when it draws a warning.
#'
#' @param growth,survival,eggs,weight [Vital rates][vital_rates]: mean length
#'   next year (mm), the chance of surviving a year, eggs from one spawner, and
#'   weight (g).
#' @param recruit_length [normal_lengths()], or a function that gives the
#'   relative density of recruits at each length.
#' @param lengths Two numbers: the ends of the mesh, mm. For von Bertalanffy
#'   growth the default covers every length that fish reach.
#' @param bins Whole number of equal bins.
#' @param growth_sd Number: the standard deviation of next year's length (mm),
#'   where `growth` has none. For a [fit_growth()] result the default is the
#'   value that reproduces the fitted spread of length at age.
#' @param spawning Probability that a fish spawns.
#' @param viability Probability that an egg becomes an age-0 fish.
#' @param age0_survival Probability that an uncrowded age-0 fish reaches age 1,
#'   or a result of [fit_age0_survival()], which also sets `crowding_recruits`.
#' @param crowding_recruits Number: the effect of age-0 density on recruitment.
#' @param crowding_survival Number: the effect of biomass on survival, per kg.
#' @param start_abundance Number of fish in year 0.
#' @param start_mean,start_sd Numbers: their lengths are normal with this mean
#'   and standard deviation, mm. The default mean is half of `growth.linf`, and
#'   follows it; with other growth curves it is the middle of the mesh.
#' @param name String: the species' name in results.
#' @param sources Character vector, named by parameter: where values came from,
#'   for [parameters()].
#' @return A model, for [project()] and the other analyses.
#' @examples
#' perch <- ipm(
#'   growth = von_bertalanffy(linf = 300, k = 0.35, sd = 15),
#'   survival = function(length, top = 0.6) top * length / (length + 40),
#'   eggs = logistic_curve(max = 60000, inflection = 220, slope = -0.04),
#'   weight = power_curve(a = 6e-6, b = 3.1),
#'   recruit_length = normal_lengths(mean = 80, sd = 12),
#'   viability = 0.01, age0_survival = 0.05, crowding_recruits = 0.002,
#'   name = "perch"
#' )
#' project(perch, years = 50)
#' @export
ipm <- function(growth, survival, eggs, weight, recruit_length,
                lengths = NULL, bins = 200, growth_sd = NULL,
                spawning = 1, viability = 1, age0_survival = 1,
                crowding_recruits = NULL, crowding_survival = 0,
                start_abundance = 1000, start_mean = NULL, start_sd = 30,
                name = "fish", sources = NULL) {
  rates <- list(
    growth = ipm_growth(growth, growth_sd),
    survival = as_rate(survival, "survival"),
    eggs = as_rate(eggs, "eggs"),
    weight = as_rate(weight, "weight"),
    recruit_length = as_rate(recruit_length, "recruit_length")
  )
  if (rates$recruit_length$form == "constant") {
    fail("{.arg recruit_length} must be a distribution: use {.fn normal_lengths}.")
  }
  rows <- c(
    unlist(Map(rate_parameters, rates, names(rates)), recursive = FALSE),
    if (!"sd" %in% names(rates$growth$values)) {
      list(parameter("growth.sd", growth_sd, "mm", "positive", arg = "growth_sd"))
    },
    list(
      parameter("spawning", spawning, "probability", "probability"),
      parameter("viability", viability, "probability", "probability")
    ),
    recruitment_parameters(age0_survival, crowding_recruits),
    list(
      parameter("crowding.survival", crowding_survival, "per kg", "nonnegative",
        arg = "crowding_survival"
      ),
      parameter("start.abundance", start_abundance, "fish", "nonnegative",
        arg = "start_abundance"
      ),
      if (!is.null(start_mean)) {
        parameter("start.mean", start_mean, "mm", "positive", arg = "start_mean")
      },
      parameter("start.sd", start_sd, "mm", "positive", arg = "start_sd")
    )
  )
  species <- list(
    name = check_string(name), prefix = "",
    mesh = new_mesh(lengths %||% default_lengths(rates$growth), bins),
    rates = lapply(rates, rate_structure)
  )
  model <- new_model(setNames(list(species), name), parameter_table(rows), "ipm")
  validate_model(with_sources(model, sources))
}

ipm_growth <- function(growth, growth_sd) {
  rate <- as_rate(growth, "growth")
  if (!is.null(growth_sd)) check_number(growth_sd, "positive")
  if (rate$form == "von_bertalanffy") {
    rate$values <- rate$values[names(rate$values) != "t0"]
    if (!is.null(growth_sd)) rate$values[["sd"]] <- growth_sd
  } else if ("sd" %in% names(rate$values)) {
    fail(
      "The function given for {.arg growth} cannot have an argument {.arg sd}.",
      i = "Give the spread of growth as {.arg growth_sd}."
    )
  }
  if (is.null(growth_sd) && !"sd" %in% names(rate$values)) {
    fail("{.arg growth} has no standard deviation: give {.arg growth_sd}, in mm.")
  }
  rate
}

recruitment_parameters <- function(age0_survival, crowding_recruits) {
  source <- "user"
  if (is_a(age0_survival, "age0_fit")) {
    source <- fit_source(age0_survival)
    crowding_recruits <- crowding_recruits %||% coef(age0_survival)[[2]]
    age0_survival <- coef(age0_survival)[[1]]
  }
  list(
    parameter("age0_survival", age0_survival, "probability", "probability", source),
    parameter(
      "crowding.recruits", crowding_recruits %||% 0, "per 1,000 age-0 fish",
      "nonnegative", source, "crowding_recruits"
    )
  )
}

# The oldest fish spread about linf with sd / sqrt(1 - exp(-2k)).
default_lengths <- function(growth) {
  if (growth$form != "von_bertalanffy") {
    fail("{.arg lengths} must give the ends of the mesh, such as {.code c(0, 600)}.")
  }
  p <- as.list(growth$values)
  c(0, 10 * ceiling((p$linf + 4 * p$sd / sqrt(1 - exp(-2 * p$k))) / 10))
}

new_mesh <- function(lengths, bins) {
  ends <- check_range(lengths, "nonnegative")
  bins <- check_size(bins, "bins", "several")
  list(lower = ends[1], upper = ends[2], bins = bins, width = diff(ends) / bins)
}

mesh_edges <- function(mesh) {
  c(mesh$lower + mesh$width * (seq_len(mesh$bins) - 1), mesh$upper)
}

mesh_midpoints <- function(mesh) {
  mesh$lower + mesh$width * (seq_len(mesh$bins) - 0.5)
}
