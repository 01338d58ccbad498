# Warnings that a model is not what its maker is likely to mean.

warn_about_life <- function(species, p, cycle) {
  warn_about_lengths(species, p)
  if (isTRUE(p[["maturity"]] > p[["classes"]] - isTRUE(species$plus_group))) {
    caution(
      "No {species$name} spawns: {.arg maturity} is {p$maturity}, past the last of
       {p$classes} classes.",
      i = "Give more {.arg classes}."
    )
  }
  if (!is.null(p[["harvest.rate"]]) && !is.null(species$rates$growth)) {
    warn_about_limits(species, p, length_range(species, p, cycle))
  }
}

warn_about_lengths <- function(species, p, label = no_label) {
  late <- which(p[["growth.t0"]] >= 1)[1]
  if (!is.na(late)) {
    caution(
      "The growth curve of {species$name} gives no length at age 1{label(late)}, as
       {.field growth.t0} is {pretty_number(p$growth.t0[late])}. Such fish count as 0 mm long.",
      i = "Add young fish to the fit, or hold {.field t0}: {.code fit_growth(fixed = c(t0 = 0))}.",
      class = "riverpop_growth_warning"
    )
  }
}

# The lengths that nearly all fish lie between.
length_range <- function(species, p, cycle) {
  if (is.null(cycle$growth)) {
    ages <- c(1, cycle$classes - 1 + (species$season == "all_year" && !species$plus_group))
    return(length_at_age(growth_terms(p, 1), ages))
  }
  lengths <- mesh_midpoints(cycle$mesh)
  smallest <- lengths[which.max(cumsum(cycle$recruit$columns) > 1e-3)]
  c(smallest, min(oldest_length(cycle, 4), cycle$mesh$upper))
}

# The length at which growth stops, plus some standard deviations of the oldest
# fish; or Inf if fish grow to the end of the mesh.
oldest_length <- function(cycle, spreads, case = 1L) {
  lengths <- mesh_midpoints(cycle$mesh)
  mean <- columns_for(cycle$growth, case)
  last <- max(which(mean > lengths), 1)
  if (last == length(lengths)) {
    return(Inf)
  }
  kept <- min(abs(mean[last + 1] - mean[last]) / cycle$mesh$width, 0.999)
  lengths[last + 1] + spreads * columns_for(cycle$growth_sd, case)[last] / sqrt(1 - kept^2)
}

warn_about_limits <- function(species, p, range) {
  limit <- p[["harvest.min_length"]]
  if (limit > range[2]) {
    caution(
      "The length limit of {pretty_number(limit)} mm is above every {species$name}, which reach
       about {pretty_number(range[2], 3)} mm. None is harvested.",
      i = "Lower {.arg min_length}, or check that growth and the limit are both in mm.",
      class = "riverpop_limit_warning"
    )
  }
  given <- unlist(p[paste0("harvest.", c("min_length", "max_length", "slot_max"))])
  tiny <- given[given > 1 & given < range[1] & given < range[2] / 10]
  if (length(tiny) > 0 || p[["harvest.max_length"]] < range[1]) {
    limit <- c(tiny, p[["harvest.max_length"]])[[1]]
    caution(
      "The length limit of {pretty_number(limit)} mm is under every {species$name}.",
      i = "Limits are in mm: {pretty_number(limit)} inches is {pretty_number(25.4 * limit)} mm.",
      class = "riverpop_limit_warning"
    )
  }
}

# A survival that was measured on a fished population counts its fishing.
warn_about_fished_survival <- function(model, keys) {
  table <- model$parameters
  for (species in model$species[keys]) {
    own <- startsWith(table$name, paste0(species$prefix, "adult_survival")) |
      startsWith(table$name, paste0(species$prefix, "survival."))
    if (!any(grepl("^fitted: Catch curve|includes fishing", table$source[own]))) next
    return(caution(
      "The survival of {species$name} was measured from the catch, so it already includes today's
       fishing. This harvest comes on top of that.",
      i = "To model the whole fishery, build the model on {.fn natural_survival}. If the water is
           unfished, give that survival as a plain number.",
      class = "riverpop_fished_survival_warning"
    ))
  }
}
