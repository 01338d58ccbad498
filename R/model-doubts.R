# Warnings that a model is not what its maker is likely to mean. R/model-gate.R calls
# those that start with `doubt_`, and says what `x` holds.

doubt_young_lengths <- function(x) {
  at_first(x$p[["growth.t0"]] >= 1, function(row, value) {
    caution(
      "The growth curve of {x$species$name} gives no length at age 1{x$label(row)}, as
       {.field growth.t0} is {value(x$p$growth.t0)}. Such fish count as 0 mm long.",
      i = "Add young fish to the fit, or hold {.field t0}: {.code fit_growth(fixed = c(t0 = 0))}.",
      class = "riverpop_growth_warning"
    )
  })
}

doubt_late_maturity <- function(x) {
  p <- x$p
  at_first(p[["maturity"]] > p[["classes"]] - isTRUE(x$species$plus_group), function(row, value) {
    caution(
      "No {x$species$name} spawns{x$label(row)}: {.arg maturity} is {value(p$maturity)}, past the
       last of {value(p$classes)} classes.",
      i = "Give more {.arg classes}."
    )
  })
}

# A matrix with `spawn_first` repeats published work, classes and all.
doubt_default_classes <- function(x) {
  species <- unfished(x$species)
  species$stock_recruit <- NULL
  if (species$spawn_first || species$plus_group || !is.null(x$p[["classes"]])) {
    return(invisible())
  }
  by_distinct_rows(x, values_about(x$p, age_inputs), function(p, label) {
    classes <- count_classes(species, p, label)
    p$classes <- min(4 * max(classes), limits[["bins"]])
    # A user's own rate need not hold at such ages.
    long <- unless_refused(life_cycle(females_alone(species), p, start = FALSE))
    if (is.null(long)) {
      return(FALSE)
    }
    alive <- apply(long$survival$columns, 2, cumprod)
    eggs <- (rbind(1, alive[-p$classes, , drop = FALSE]) * long$eggs$columns)[, long$eggs$index]
    eggs <- matrix(eggs, p$classes, max(length(classes), NCOL(eggs)))
    lost <- colSums(eggs * (row(eggs) > rep(classes, each = p$classes))) / colSums(eggs)
    at_first(lost > 0.03, function(row, value) {
      caution(
        "The default {value(classes)} classes of {species$name} cut off {percent(lost[row])} of a
         recruit's lifetime eggs{label(row)}, which makes fishing look safer than it is.",
        i = "Give the model more, as in
             {.code {species_prefix(species)}classes = {enough_ages(eggs[, row])}}.",
        class = "riverpop_classes_warning"
      )
    })
  })
}

enough_ages <- function(eggs) {
  which.max(cumsum(eggs) > 0.999 * sum(eggs))
}

# The rows that are `bad`, unless they are just one end of an even sweep of `values`. A
# sweep of limits may well begin under every fish, or end above them all.
unless_swept <- function(bad, values) {
  steps <- if (any(bad) && !all(bad)) diff(sort(unique(values)))
  bad & !(length(steps) >= 4 && isTRUE(diff(range(steps)) < 1e-6 * steps[1]))
}

doubt_limits <- function(x) {
  species <- x$species
  fisheries <- fishery_values(species, x$p)
  if (length(length_limits(fisheries)) == 0) {
    return(invisible())
  }
  range <- length_range(species, x$p)
  warn <- function(limit, bad, where, cure) {
    at_first(unless_swept(bad, limit), function(row, value) {
      caution(
        paste("The length limit of {value(limit)} mm{x$label(row)} is", where), i = cure,
        class = "riverpop_limit_warning"
      )
    })
  }
  for (own in fisheries) {
    warn(
      own$min_length, own$min_length > range[[2]],
      "above every {species$name}, which reach about {value(signif(range[[2]], 3))} mm. None is
       harvested.",
      "Lower {.arg min_length}, or check that growth and the limit are both in mm."
    )
    # doubt_units() has more to say of those.
    inches <- is_slip(own$max_length, "mm", species, x$p)
    warn(
      own$max_length, own$max_length < range[[1]] & !inches,
      "under every {species$name}. None is harvested.", "Raise {.arg max_length}."
    )
  }
}

doubt_floor <- function(x) {
  species <- x$species
  if (!any(unlist(values_about(x$p, "quota.floor")) > 0) || !has_recruits(species)) {
    return(invisible())
  }
  idle <- c("harvest.rate", "harvest.release_mortality", "bag", "quota.share", "quota.error")
  by_distinct_rows(x, values_apart(x$p, idle), function(p, label) {
    cycle <- life_cycle(species, p, label, start = FALSE, rare = FALSE)
    rows <- seq_len(max(lengths(p)))
    bare <- cycle[!names(cycle) %in% c("fisheries", "stocking"[is.null(p[["stock.every"]])])]
    fish <- lone_points(bare, p, length(rows))$states[[1]]
    of <- function(x) matrix(columns_for(x, rows), ncol = length(rows), nrow = nrow(x$columns))
    gear <- cycle$fisheries
    piece <- as.vector(of(gear$piece_class) + 1 + cycle$mesh$bins * (col(of(gear$piece_class)) - 1))
    any(vapply(Filter(function(own) !is.null(own[["quota.floor"]]), gear$each), function(own) {
      each <- if (own$in_fish) 1 else of(cycle$weight)[piece]
      stock <- colSums(of(own$keepable) * of(gear$piece_share) * each * fish[piece])
      at_first(own[["quota.floor"]] > stock & stock > 0, function(row, value) {
        own$unit <- if (own$in_fish) "fish" else "kg"
        caution(
          "The rule's {.arg floor} of {value(own$quota.floor)} {own$unit}{label(row)} is above the
           unfished stock of {value(signif(stock, 3))} {own$unit} that it counts, so the fishery
           will seldom open.",
          i = "Lower the floor, or scale the model to your stock with
               {.field stock_recruit.unfished}.",
          class = "riverpop_floor_warning"
        )
      })
    }, NA))
  })
}

doubt_fixed_bag <- function(x) {
  for (name in names(x$species$fisheries)) {
    named <- function(terms) paste0(fishery_prefix(name), terms)
    if (named("bag.per_trip") %in% setdiff(names(x$p), x$changed$key) &&
      any(named(limit_terms) %in% x$changed$key)) {
      return(warn_fixed_bag())
    }
  }
}

warn_fixed_bag <- function() {
  caution(
    "The length limit varies, but the bag's {.arg per_trip} does not. A higher limit leaves fewer
     legal fish to catch on a trip, so this overstates what the bag then saves.",
    i = "Give {.fn bag_limit} the year's {.arg trips} instead.", class = "riverpop_bag_warning"
  )
}

anchor_source <- "the equilibrium when crowd_growth() was called"

doubt_anchor <- function(x) {
  table <- x$model$parameters
  source <- table$source[table$name == paste0(x$species$prefix, "crowding.growth_biomass")]
  rescaled <- any(c("stock_recruit", "stock_recruit.unfished") %in% x$changed$setting)
  sexed <- "males" %in% x$changed$setting && "male" %in% x$changed$sex
  if (identical(source, anchor_source) && (rescaled || sexed) &&
    !"crowding.growth_biomass" %in% x$changed$setting) {
    caution(
      "The {if (sexed) 'males have' else 'number of unfished recruits has'} changed, but growth is
       still anchored at {pretty_number(x$p$crowding.growth_biomass)} kg, so the fish will now grow
       differently.",
      i = "To anchor it anew, call {.fn crowd_growth} afterwards.",
      class = "riverpop_anchor_warning"
    )
  }
}

# What cannot be seen in any one of several models that are to be compared.
doubt_scenarios <- function(models) {
  models <- lapply(models, stored_model)
  table <- parameter_table(lapply(models, `[[`, "parameters"))
  anchors <- table$source == anchor_source
  spans <- lapply(split(table$value[anchors], table$name[anchors]), range)
  for (span in utils::head(Filter(function(span) span[2] > 1.001 * span[1], spans), 1)) {
    caution(
      "These scenarios anchor their growth at different biomasses, from {pretty_number(span[1])}
       to {pretty_number(span[2])} kg, so crowding may seem not to matter.",
      i = "Call {.fn crowd_growth} once, on today's fishery, and change the regulation afterwards.",
      class = "riverpop_anchor_warning"
    )
  }
  for (row in which(table$setting == "bag.per_trip" & !duplicated(table$name))) {
    limits <- vapply(paste0("harvest.", limit_terms), beside, "", table = table, rows = row)
    names <- c(table$name[row], limits)
    settings <- unique(lapply(models, function(model) unname(model_values(model)[names])))
    if (anyDuplicated(unlist(lapply(settings, `[[`, 1)))) {
      return(warn_fixed_bag())
    }
  }
}

tell_curve_moves <- function(model, changed) {
  for (species in model$species) {
    if (!follows_steepness(species, model)) next
    own <- is_own(changed, list(species))
    if (any(own & changed$part == "stock_recruit")) next
    roles <- c(
      "growth", "growth_sd", "eggs", "adult_survival", "survival", "maturity", "spawning",
      "recruit_length", "crowding.survival", if (follows_weight(species)) "weight"
    )
    moved <- changed$key[own & changed$sex == "" & is_about(changed, roles)]
    if (length(moved) == 0) next
    return(tell(
      "Steepness and the unfished recruits of {species$name} hold as {.field {moved[1]}} changes,
       so its stock-recruit curve moves. That is right if you are unsure of the value.",
      i = "For a change in the fish themselves, give the curve {.code hold = \"curve\"}."
    ))
  }
}

# A survival that was measured on a fished population counts its fishing.
warn_about_fished_survival <- function(model, keys) {
  table <- model$parameters
  for (species in model$species[keys]) {
    own <- is_own(table, list(species)) & is_about(table, c("adult_survival", "survival"))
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
