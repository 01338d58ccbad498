# Warnings that a result does not mean what it seems to.

# `escaped` is, for each species, the share of survivors that would have left
# the mesh. `where` says, for each, in which grid row.
warn_about_mesh <- function(model, values, escaped, where = "") {
  if (is_a(model, "leslie")) {
    return(invisible())
  }
  where <- rep_len(where, length(escaped))
  for (i in seq_along(model$species)) {
    species <- model$species[[i]]
    mesh <- species$mesh
    sd <- min(values[[paste0(species$prefix, "growth.sd")]])
    if (escaped[i] > 0.01) {
      caution(
        "The mesh of {species$name} is too short: {percent(escaped[i])} of
         survivors would have left {mesh$lower} to {mesh$upper} mm{where[i]},
         and were kept inside.",
        i = "Widen it, as in {.code update(model, {species$prefix}lengths =
             c(0, {signif(1.5 * mesh$upper, 2)}), {species$prefix}bins =
             {ceiling(1.5 * mesh$bins)})}.",
        class = "riverpop_mesh_warning"
      )
    }
    if (mesh$width > sd) {
      caution(
        "The bins of {species$name} are too wide: {pretty_number(mesh$width)} mm,
         against a growth sd of {pretty_number(sd)} mm.",
        i = "Use more, as in {.code update(model, {species$prefix}bins =
             {ceiling(2 * (mesh$upper - mesh$lower) / sd)})}.",
        class = "riverpop_mesh_warning"
      )
    }
  }
}

warn_about_overflow <- function(species, when) {
  caution(
    "The population of {species} overflowed {when}, and is reported as Inf.",
    i = "Nothing limits its growth: add crowding, or run fewer years.",
    class = "riverpop_overflow_warning"
  )
}
