# What harvest does to a fish of each class: the chance that it is `kept` alive
# to the next census, and the number `harvested`, their `yield` and their summed
# `landed_length`.

# Stands in for the infinite instantaneous rate of certain death.
instantaneous <- function(survival) {
  ifelse(survival > scarcely, -log(survival), 1e12)
}

gear_inputs <- function(frame, roles = NULL) {
  rates <- frame$inputs(c("harvest.selectivity", roles))
  paste0("^harvest\\.(min|max|slot)|", rates)
}

fate_inputs <- function(frame) {
  paste0("^harvest\\.(rate|release)|", gear_inputs(frame, c("survival", "weight")))
}

selectivity_at <- function(species, p, at) {
  if (is.null(species$rates$harvest.selectivity)) {
    return(rep(1, length(at$case)))
  }
  evaluate_rate(species, "harvest.selectivity", p, at)
}

# The four lengths between which fish may be kept, twice: in order.
legal_lengths <- function(p, case) {
  limit <- function(name) for_cases(p[[paste0("harvest.", name)]] %||% Inf, case)
  lowest <- limit("min_length")
  highest <- pmax(limit("max_length"), lowest)
  slot <- pmin(pmax(limit("slot_min"), lowest), highest)
  list(lowest, slot, pmin(pmax(limit("slot_max"), slot), highest), highest)
}

# The share of each class that may be kept. A limit inside a bin takes that bin's
# share; a fish of one length is in or out.
legal_share <- function(p, at) {
  if (is.null(at$length)) {
    return(rep(1, length(at$case)))
  }
  between <- function(lower, upper) {
    if (is.null(at$width)) {
      return(at$length >= lower & at$length < upper)
    }
    overlap(at$length - at$width / 2, at$length + at$width / 2, lower, upper) / at$width
  }
  ends <- legal_lengths(p, at$case)
  pmin(between(ends[[1]], ends[[2]]) + between(ends[[3]], ends[[4]]), 1)
}

# For fish that keep their census length through the season.
census_fates <- function(cycle, frame, landings) {
  p <- frame$p
  gear <- by_case(frame, gear_inputs(frame), function(at) {
    caught <- selectivity_at(frame$species, p, at) * (at$counted %||% 1)
    legal <- legal_share(p, at)
    list(caught = caught, legal = legal, landed = caught * legal, released = caught * (1 - legal))
  })
  by_case(frame, fate_inputs(frame), function(at) {
    cases <- at$case[seq.int(1, length(at$case), frame$size)]
    of <- function(vector) columns_for(vector, cases)
    rate <- for_cases(p[["harvest.rate"]], at$case)
    hooking <- for_cases(p[["harvest.release_mortality"]], at$case)
    survival <- of(cycle$survival)
    if (frame$species$season == "all_year") {
      fishing <- instantaneous(1 - rate) * of(gear$caught)
      total <- pmax(fishing + instantaneous(survival), 1e-300)
      legal <- of(gear$legal)
      harvested <- -legal * fishing / total * expm1(-total)
      spared <- legal * exp(-fishing) + (1 - legal) * exp(-fishing * hooking)
    } else {
      harvested <- rate * of(gear$landed)
      spared <- 1 - harvested
      if (any(hooking > 0)) spared <- pmax(spared - rate * hooking * of(gear$released), 0)
    }
    c(
      list(kept = survival * spared, harvested = harvested, yield = harvested * of(cycle$weight)),
      if (landings) list(landed_length = harvested * (at$length %||% 0))
    )
  })
}

# Harvest that takes every fish alike just thins them, as crowding does.
is_flat_harvest <- function(species, p) {
  is.null(p[["harvest.rate"]]) ||
    species$season == "after_spawning" && is.null(species$rates$harvest.selectivity) &&
      is.null(species$thesis_harvest) && is.null(p[["harvest.slot_min"]]) &&
      all(p[["harvest.min_length"]] == 0) && all(p[["harvest.max_length"]] == Inf)
}
