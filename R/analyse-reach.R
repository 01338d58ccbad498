# Whether runs reach the fixed point that an answer rests on.

# Says so if runs of the model do not settle on the `point` that an answer rests
# on. `cure` says how to ask runs instead.
check_point_is_reached <- function(model, point, cure) {
  level <- point$totals$abundance
  # A search may end on the very edge of stability.
  stable <- point$leading$modulus < 1 + 1e-4
  if (stable && length(model_species(model)) == 1) {
    return(invisible())
  }
  fish <- late_abundance(model, long_run_values(model), 2000L)
  small <- 1e-6 * max(level, 1)
  present <- level > small
  lost <- present & apply(fish, 2, max) < 0.5 * level
  # An absent species may still be fading.
  lasting <- present | fish[nrow(fish), ] > 0.9 * colMeans(fish)
  away <- lost | lasting & apply(fish, 2, min) > 2 * level + small
  if (any(away)) {
    i <- which.max(away + lost)
    warn_point_left(stable, species_of(model)[i], level[i], mean(fish[, i]), cure)
  } else if (!stable) {
    tell(
      "Runs cycle about the equilibrium that this rests on, so their mean may respond a little
       differently.",
      i = cure
    )
  }
}

warn_point_left <- function(stable, species, level, reached, cure) {
  caution(
    if (stable) {
      "This rests on one of several equilibria, which a run from this start does not reach."
    } else {
      "This rests on an unstable equilibrium, which no run stays near."
    },
    "!" = "It has {pretty_number(level, 3)} {species}, where a run ends with
           {pretty_number(round(reached), 3)}. Runs may show the opposite effect.",
    i = cure, class = "riverpop_unstable_warning"
  )
}
