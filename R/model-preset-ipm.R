#' The published models of gizzard shad and silver carp
#'
#' Ready-made models from two studies by Peirce et al. (2023): native gizzard shad, invading
#' silver carp, and the two in competition. Use them to try the package, to repeat the studies, or
#' as a start for your own river. [parameters()] gives each value with its source.
#' `vignette("shad")` and `vignette("shad-carp")` redo the studies.
#'
#' | `version` | Model | In the long run |
#' |---|---|---|
#' | `"published"` | The shad paper's | Booms and busts about every nine years |
#' | `"gradual"` | An earlier version, whose survival rises gently with length | Settles |
#' | `"fast_growth"` | An earlier version. Runs warn that fish outgrow its length range | Settles |
#' | `"coupled"` | The shad of `shad_carp()` | Booms and busts |
#'
#' Except in `"fast_growth"`, the survival of large fish (`survival.max`) was estimated once from
#' growth, after Then et al. (2015). It is not estimated again if you change growth.
#'
#' Before you apply these carp to a river, compare their sizes with its own. `vignette("la-grange")`
#' does so for the Illinois River.
#'
#' @param version String: which shad model.
#' @param bins Whole number of length classes. The default is the number that the
#'   authors used.
#' @param carp_on_shad,shad_on_carp Numbers: how strongly one species' young lower the other's
#'   recruitment, as [community()] explains. They become the parameters
#'   `carp_on_shad.recruits` and `shad_on_carp.recruits`.
#' @return An [ipm()], or for `shad_carp()` a [community()].
#' @references
#' Peirce, Sandland, Bennie and Erickson (2023). An integral projection model
#' for gizzard shad (*Dorosoma cepedianum*) utilizing density-dependent age-0
#' survival. *Ecological Modelling* 477:110260.
#'
#' Peirce, Sandland, Schumann, Thompson and Erickson (2023). Using a coupled
#' integral projection model to investigate interspecific competition during an
#' invasion.
#'
#' Then, Hoenig, Hall and Hewitt (2015). Evaluating the predictive performance of empirical
#' estimators of natural mortality rate using information on over 200 fish species. *ICES Journal
#' of Marine Science* 72:82-92.
#' @examples
#' gizzard_shad()
#' project(shad_carp(carp_on_shad = 0.01), years = 60)
#' @export
gizzard_shad <- function(version = "published", bins = NULL) {
  check_choice(version, c("published", "gradual", "fast_growth", "coupled"))
  survival_scale <- if (version == "coupled") "length" else "log_length"
  published_ipm(published[[version]], "shad", bins, survival_scale, "log_length")
}

#' @rdname gizzard_shad
#' @export
silver_carp <- function(bins = NULL) {
  published_ipm(published$carp, "carp", bins, "length", "weight")
}

#' @rdname gizzard_shad
#' @export
shad_carp <- function(carp_on_shad = 0, shad_on_carp = 0, bins = NULL) {
  community(
    shad = gizzard_shad("coupled", bins), carp = silver_carp(bins),
    carp_on_shad.recruits = check_number(carp_on_shad, "nonnegative"),
    shad_on_carp.recruits = check_number(shad_on_carp, "nonnegative")
  )
}

published_ipm <- function(preset, name, bins, survival_scale, eggs_scale) {
  p <- as.list(preset$value)
  ipm(
    growth = von_bertalanffy(p$growth.linf, p$growth.k, p$growth.sd),
    survival = logistic_curve(
      p$survival.max, p$survival.inflection, p$survival.slope, p$survival.min, survival_scale
    ),
    eggs = logistic_curve(p$eggs.max, p$eggs.inflection, p$eggs.slope, p$eggs.min, eggs_scale),
    weight = power_curve(p$weight.a, p$weight.b),
    recruit_length = normal_lengths(p$recruit_length.mean, p$recruit_length.sd),
    lengths = c(0, p$lengths.max), bins = bins %||% p$bins,
    spawning = p$spawning, viability = p$viability, age0_survival = p$age0_survival,
    crowding_recruits = p$crowding.recruits, crowding_survival = p$crowding.survival,
    start_abundance = p$start.abundance, start_sd = p$start.sd, name = name,
    sources = preset$source[!names(p) %in% c("lengths.max", "bins")]
  )
}
