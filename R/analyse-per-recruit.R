#' Yield and spawning per recruit
#'
#' A yield-per-recruit analysis, like that of FAMS (the Fisheries Analysis and Modeling
#' Simulator). It follows an average recruit from age 1 to the end of its life, under the model's
#' harvest and with no density dependence. That needs growth, weight, natural survival and
#' maturity, but nothing about eggs or their survival.
#'
#' The spawning potential ratio, `spr`, is the eggs that a recruit lays in its life under this
#' harvest, divided by those that it would lay with no fishing. If the model has no `eggs`, they
#' are taken to be in proportion to the weight of mature fish.
#'
#' The effect of a quota, or of a [bag_limit()] with `trips`, depends on the size of the whole
#' stock. So those are refused here: use [equilibrium()].
#'
#' FAMS and the package rFAMS count recruits at age 0, a year earlier than this does. To compare,
#' divide their yield for each recruit by one year's natural survival.
#'
#' @inheritParams project
#' @param grid A table of [parameters], such as `harvest.rate` and
#'   `harvest.min_length`, to answer for each row.
#' @return A tibble by `species`, after any columns of `grid`: the number
#'   `harvested` and their `yield` in kg, both for one recruit; their `mean_length`
#'   (mm) and `mean_weight` (g), which are `NA` if no fish is kept; and `spr`.
#'
#'   In linked pools, `pool` is where the recruit starts. Its row includes what it yields in any
#'   pool that it later moves to. The eggs that it lays in each pool are weighted by that pool's
#'   probability of `spawning`.
#' @seealso [find_threshold()] for the rate that meets an SPR, and
#'   [find_optimum()] for the most yield.
#' @references
#' Beverton and Holt (1957). *On the Dynamics of Exploited Fish Populations*. Fisheries
#' Investigations, Series 2, volume 19. United Kingdom Ministry of Agriculture and Fisheries.
#'
#' Ricker (1975). Computation and interpretation of biological statistics of fish populations.
#' *Bulletin of the Fisheries Research Board of Canada* 191.
#'
#' Slipke and Maceina (2013). *Fisheries Analysis and Modeling Simulator (FAMS 1.64)*. American
#' Fisheries Society.
#' @examples
#' crappie <- leslie(
#'   von_bertalanffy(linf = 353, k = 0.374, t0 = 0.197), power_curve(10^-5.6, 3.31),
#'   adult_survival = 0.6, maturity = 2
#' ) |> harvest(rate = 0.4, min_length = 254, season = "all_year")
#' per_recruit(crappie)
#'
#' options <- expand.grid(harvest.rate = 0:45 / 50, harvest.min_length = c(178, 203, 254))
#' autoplot(per_recruit(crappie, options))
#' @export
per_recruit <- function(model, grid = NULL) {
  if (is_scenarios(model)) {
    return(scenario_table(model, function(own) per_recruit(own, grid), "per_recruit"))
  }
  model <- check_breeding(check_model(model), recruits = FALSE)
  model <- for_one_recruit(model)
  checked <- check_grid(model, grid, taken = per_recruit_columns)
  tell_ended(checked$model, checked$changes)
  if (has_part(model, "crowding.growth")) {
    tell(
      "This is for growth as measured, uncrowded. For the effect of crowding, use
       {.fn equilibrium}."
    )
  }
  out <- recruit_totals(checked)
  measured <- without_parameters(checked$model, crowded_growth_settings)
  warn_about_totals(measured, out$unfished, changes_in(measured, checked$changes))
  if (any(out$unfished$eggs == 0, na.rm = TRUE)) {
    caution(
      "No fish lives to spawn even unfished, so {.field spr} is NA.",
      i = "Check {.arg maturity} and survival."
    )
  }
  result <- c(
    member_labels(model, times = checked$rows), out$result,
    male_columns(out$totals, model, of = c("harvested", "yield"))
  )
  grid_table(grid, result, "per_recruit", checked$model)
}

per_recruit_columns <- c("harvested", "yield", "mean_length", "mean_weight", "spr")

# A stock-recruit curve may count other spawners, and has no bearing here.
for_one_recruit <- function(model) {
  if (reshapes(parts_in(model$parameters, model$parameters$fishery != ""))) {
    fail(
      "A quota, or a bag with {.arg trips}, depends on the whole stock, so it means nothing for one
       recruit.",
      i = "Use {.fn equilibrium}. Or give the fishery a {.arg rate}, and any bag a {.arg per_trip}."
    )
  }
  model$species <- lapply(
    model$species, function(species) species[names(species) != "stock_recruit"]
  )
  model
}

# `totals` of a recruit's life, `unfished` too, and the `result` that they give.
recruit_totals <- function(grid) {
  # All eggs count alike, whatever becomes of them.
  unused <- c(crowded_growth_settings, "viability")
  grid$model <- without_parameters(for_one_recruit(grid$model), unused)
  grid$changes <- changes_in(grid$model, grid$changes)
  shared <- list(threads = default_threads())
  out <- over_grid(grid, recruit_chunk, shared, "Following recruits")
  out <- lapply(out, lapply, rep_len, grid$rows * length(grid$model$species))
  values <- model_values(grid$model)
  mature <- vapply(
    grid$model$species, function(own) has_maturity(own, member_values(values, own)), NA
  )
  out$unfished$eggs[!mature] <- NA
  c(out, list(result = recruit_result(out$totals, out$unfished)))
}

recruit_result <- function(totals, unfished) {
  over <- function(x, y) ifelse(x > 0 & y > 1e-13, x / y, NA_real_)
  list(
    harvested = totals$harvested, yield = totals$yield,
    mean_length = over(totals$landed_length, totals$harvested),
    mean_weight = over(1000 * totals$yield, totals$harvested),
    spr = ifelse(unfished$eggs > 0, totals$eggs / unfished$eggs, NA_real_) + 0 # never logical
  )
}

recruit_chunk <- function(task, shared, progress) {
  follow <- function(model, changes) {
    rows <- if (length(changes) > 0) length(task$rows) else 1L
    problem <- steady_problem(
      model, changes, rows, task$label, methods = if (rows > 1) shared$methods, landings = TRUE
    )
    life <- read_lifetimes(problem, progress = progress, threads = shared$threads)
    totals <- check_mortal(life, species_of(model))$each
    lapply(totals, rep_len, length(task$rows) * length(model$species))
  }
  left <- without_parameters(shared$model, fishery_parts)
  left$species <- lapply(left$species, unfished)
  list(
    totals = follow(shared$model, task$changes),
    unfished = follow(left, changes_in(left, task$changes))
  )
}
