#' Build a model that follows fish by length
#'
#' Makes an integral projection model (IPM), which follows the number of fish of each length
#' from year to year. Fish of one age differ in length, so it suits questions about length
#' limits, size structure and stunting. Add a fishery with [harvest()], then ask it questions
#' with [equilibrium()], [project()] or [pva()]. For a model of ages, see [leslie()].
#'
#' The model counts its fish once a year, just before spawning. They then spawn, are harvested,
#' die naturally and grow, in that order. Their young join the next count at age 1, as
#' *recruits*. A survivor's next length is drawn from a normal curve about the mean that
#' `growth` gives.
#'
#' @section Where recruits come from:
#' The simplest way is to give `maturity` and a `stock_recruit` curve, as in the first example.
#'
#' Or build recruitment up from eggs, as the published shad model does:
#'
#' * Each fish leaves `spawning * viability * maturity * eggs` age-0 fish. Their total, in
#'   thousands, is called the age-0 *density*.
#' * The share of them that reach age 1 is `age0_survival * exp(-crowding_recruits * density)`.
#'
#' Either way, *crowding* (density dependence) can kill older fish too: their survival is
#' multiplied by `exp(-crowding_survival * biomass)`. To let it slow their growth, see
#' [crowd_growth()].
#'
#' @section Length bins:
#' The model keeps its fish in narrow length classes, or *bins*, which together are its *mesh*.
#' The defaults usually serve. Fish that would grow past either end are kept inside the mesh. A
#' warning says if the mesh is too short or too coarse, and how to fix it. `vignette("methods")`
#' has the details.
#'
#' @param growth,survival,eggs,weight Curves, fits or numbers (see [vital_rates]): mean length
#'   next year (mm), the chance of surviving a year with no fishing, the eggs of one spawner,
#'   and weight (g). `eggs` and `weight` may be left out, and an analysis that needs
#'   them will say so.
#' @param recruit_length The lengths of age-1 fish: [normal_lengths()], or a function that says
#'   how common each length is. It may be left out if `growth` is a result of [fit_growth()], or
#'   is a [von_bertalanffy()] curve and `stock_recruit` is `"none"`. The lengths that the growth
#'   curve gives at age 1 are then used.
#' @param lengths Two numbers: the shortest and longest length in the model, mm. For von
#'   Bertalanffy growth the default covers every length that fish reach.
#' @param bins Whole number of equal bins between those lengths.
#' @param growth_sd Number or curve: the standard deviation of next year's length (mm) among
#'   fish of one length, in place of the `sd` of `growth`. For a [fit_growth()] result the
#'   default is the value that reproduces the fitted spread of length at age.
#' @param spawning Probability that a mature fish spawns in a year.
#' @param viability Probability that an egg becomes an age-0 fish.
#' @param age0_survival Probability that an age-0 fish reaches age 1 at low density, or a result
#'   of [fit_age0_survival()], which also sets `crowding_recruits`.
#' @param crowding_recruits Number: how fast age-0 survival falls with density, for each 1,000
#'   age-0 fish.
#' @param crowding_survival Number: how fast the survival of older fish falls with biomass, for
#'   each kg of fish in the water.
#' @param start_abundance Number of fish in year 0.
#' @param start_mean,start_sd Numbers: the mean and standard deviation of their lengths, mm.
#'   The default mean is half of `growth.linf`, and changes with it. With other growth curves
#'   it is the middle of `lengths`.
#' @param name String: the species' name in results.
#' @param sources Character vector, named by parameter: your notes on where values came from,
#'   which [parameters()] shows.
#' @param maturity Number: the length from which fish spawn, mm. Or a curve of the share of
#'   fish that are mature, such as a result of [fit_maturity()]. If it is left out, fish of every
#'   length lay the number of eggs that `eggs` gives.
#' @param stock_recruit How recruits depend on spawners: [beverton_holt()], [ricker()] or a
#'   result of [fit_stock_recruit()], in place of `viability`, `age0_survival` and
#'   `crowding_recruits`. The model then starts at its unfished equilibrium, unless you give a
#'   start. `"none"` is a water with no wild recruits, which starts empty.
#' @return A model, for [project()] and the other analyses.
#' @references
#' Ellner, Childs and Rees (2016). *Data-driven Modelling of Structured Populations: A Practical
#' Guide to the Integral Projection Model*. Springer.
#'
#' Peirce, Sandland, Bennie and Erickson (2023). An integral projection model for gizzard shad
#' (*Dorosoma cepedianum*) utilizing density-dependent age-0 survival. *Ecological Modelling*
#' 477:110260.
#'
#' Williams, Miller and Ellner (2012). Avoiding unintentional eviction from integral projection
#' models. *Ecology* 93:2008-2014.
#' @examples
#' crappie <- ipm(
#'   growth = von_bertalanffy(linf = 353, k = 0.374, sd = 15), survival = 0.6,
#'   weight = power_curve(10^-5.6, 3.31), recruit_length = normal_lengths(100, 15),
#'   maturity = 180, stock_recruit = beverton_holt(steepness = 0.7)
#' )
#' equilibrium(harvest(crappie, rate = 0.4, min_length = 200, season = "all_year"))
#'
#' # Recruitment from eggs, and a survival curve of your own.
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
ipm <- function(growth, survival, eggs = NULL, weight = NULL, recruit_length,
                lengths = NULL, bins = 200, growth_sd = NULL,
                spawning = 1, viability = 1, age0_survival = 1,
                crowding_recruits = NULL, crowding_survival = 0,
                start_abundance = 1000, start_mean = NULL, start_sd = 30,
                name = "fish", sources = NULL, maturity = NULL, stock_recruit = NULL) {
  species <- list(name = check_string(name), prefix = "", mesh = list())
  check_given(growth, "growth")
  if (missing(recruit_length)) {
    recruit_length <- first_year_lengths(growth, growth_sd, stock_recruit)
  }
  growth <- growth_rate_for(growth, species)
  if (is.null(growth_sd) && !"sd" %in% names(growth$values)) {
    fail("{.arg growth} has no standard deviation: give {.arg growth_sd}, in mm.")
  }
  if (!is.null(growth_sd)) growth$values <- growth$values[names(growth$values) != "sd"]
  check_given(survival, "survival")
  parts <- with_parts(species, list(
    growth = growth, growth_sd = growth_sd, survival = survival %||% NA, eggs = eggs,
    weight = weight, recruit_length = recruit_length %||% NA, maturity = maturity
  ))
  species <- parts$species
  species$mesh <- new_mesh(lengths %||% default_lengths(species, parts$rows), bins)
  if (is.null(stock_recruit)) {
    recruitment <- c(
      list(parameter("viability", viability, "probability", "probability")),
      recruitment_parameters(age0_survival, crowding_recruits)
    )
  } else {
    check_one_source(c(
      viability = !missing(viability), age0_survival = !missing(age0_survival),
      crowding_recruits = !is.null(crowding_recruits)
    ))
    curve <- as_stock_recruit(stock_recruit)
    species$stock_recruit <- curve_structure(curve)
    recruitment <- stock_recruit_parameters(curve)
  }
  normal_start <- is.null(stock_recruit) || !is.null(start_mean) || !missing(start_sd)
  rows <- c(
    parts$rows, list(parameter("spawning", spawning, "probability", "probability")), recruitment,
    list(
      parameter(c("crowding", "survival"), crowding_survival, "per kg", "nonnegative",
        arg = "crowding_survival"
      ),
      if (is.null(stock_recruit) || !missing(start_abundance)) start_parameter(start_abundance),
      if (!is.null(start_mean)) {
        parameter(c("start", "mean"), start_mean, "mm", "positive", arg = "start_mean")
      },
      if (normal_start) parameter(c("start", "sd"), start_sd, "mm", "positive", arg = "start_sd")
    )
  )
  validate_model(with_sources(new_model(species, rows, "ipm"), sources))
}

# The lengths at age 1 of a growth fit. Where there are no wild recruits they only
# stand for those of stocked yearlings, so any von Bertalanffy curve will do.
first_year_lengths <- function(growth, growth_sd, stock_recruit) {
  rate <- if (is_a(growth, "fit") || identical(stock_recruit, "none")) as_rate(growth, "growth")
  p <- as.list(rate$values)
  sd <- if (is_a(growth, "growth_fit")) fit_sigma(growth) else p[["sd"]] %||% growth_sd
  if (!identical(rate$form, "von_bertalanffy") || !isTRUE(p[["t0"]] < 1) || !is.numeric(sd)) {
    fail(
      "{.arg recruit_length} is missing, and {.arg growth} gives no lengths at age 1.",
      i = "Give it, as in {.code normal_lengths(mean = 100, sd = 15)}, or take {.arg growth} from
           {.fn fit_growth}."
    )
  }
  new_rate("normal", c(mean = length_at_age(p, 1), sd = sd), source = rate$source)
}

start_parameter <- function(fish, source = "user") {
  parameter(c("start", "abundance"), fish, "fish", "nonnegative", source, "start_abundance")
}

recruitment_parameters <- function(age0_survival, crowding_recruits) {
  source <- "user"
  check_single_fit(age0_survival, "age0_survival")
  if (is_a(age0_survival, "age0_fit")) {
    source <- fit_source(age0_survival)
    crowding_recruits <- crowding_recruits %||% coef(age0_survival)[[2]]
    age0_survival <- coef(age0_survival)[[1]]
  }
  list(
    parameter("age0_survival", age0_survival, "probability", "probability", source),
    parameter(
      c("crowding", "recruits"), crowding_recruits %||% 0, "per 1,000 age-0 fish",
      "nonnegative", source, "crowding_recruits"
    )
  )
}

# Von Bertalanffy fish spread about linf with sd / sqrt(1 - exp(-2k)).
settled_length <- function(p, spreads) {
  length <- p[["growth.linf"]] + spreads * p[["growth.sd"]] / sqrt(1 - exp(-2 * p[["growth.k"]]))
  if (length(length) == 0) NA else length
}

default_lengths <- function(species, rows) {
  if (species$rates$growth$form != "von_bertalanffy") {
    fail("{.arg lengths} must give the ends of the mesh, such as {.code c(0, 600)}.")
  }
  p <- model_values(list(parameters = parameter_table(rows)))
  at <- list(length = p$growth.linf * c(0.5, 1), case = c(1L, 1L), label = no_label)
  p[["growth.sd"]] <- p[["growth.sd"]] %||% max(evaluate_rate(species, "growth_sd", p, at))
  c(0, 10 * ceiling(settled_length(p, 4) / 10))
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
