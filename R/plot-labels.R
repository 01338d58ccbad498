# Words and units for axes, panels and legends.

term_words <- c(
  growth.linf = "asymptotic length", growth.k = "growth coefficient",
  growth.t0 = "age at zero length", growth.sd = "spread of growth",
  survival.max = "highest survival", survival.min = "lowest survival", eggs.max = "most eggs",
  eggs.min = "fewest eggs", weight.a = "weight multiplier", weight.b = "weight exponent",
  recruit_length.mean = "mean length of recruits", recruit_length.sd = "spread of recruit lengths",
  spawning = "share that spawn", viability = "egg viability", age0_survival = "age-0 survival",
  maturity = "age at maturity", females = "share of females", classes = "age classes",
  ceiling = "strong-year ceiling", crowding.recruits = "crowding of recruits",
  crowding.survival = "crowding of survival", start.abundance = "starting abundance",
  start.mean = "mean starting length", start.sd = "spread of starting lengths",
  harvest.min_length = "minimum length", harvest.max_length = "maximum length",
  harvest.slot_min = "bottom of the slot", harvest.slot_max = "top of the slot",
  harvest.start = "first year of harvest", harvest.release_mortality = "release mortality",
  stock.number = "fish stocked", stock.every = "stocking interval",
  stock.after = "gap before stocking", stock.success = "stocking success",
  stock.start = "first year of stocking", stock_recruit.steepness = "steepness",
  stock_recruit.unfished = "unfished recruits", stock_recruit.a = "recruits per spawning unit",
  stock_recruit.b = "crowding of spawners", harvest.end = "last year of harvest",
  harvest.quota = "quota", harvest.quota.share = "quota's share of the stock",
  harvest.quota.floor = "floor of the rule", harvest.quota.error = "survey error",
  harvest.quota.every = "survey interval", harvest.bag.limit = "bag limit",
  harvest.bag.per_trip = "mean catch on a trip", harvest.bag.trips = "angler trips",
  harvest.bag.dispersion = "dispersion of catches", stock.survival = "survival after release",
  stock.crowded = "crowding still ahead", stock.sd = "spread of stocked survival",
  stock.cost = "cost of a stocked fish", stock.age = "age of stocked fish",
  stock.length.mean = "length of stocked fish", stock.length.sd = "spread of stocked lengths",
  harvest.selectivity.mode = "length caught best", harvest.selectivity.spread = "width of the dome",
  crowding.growth = "gain from thinning", crowding.growth_biomass = "anchor biomass"
)

# Patterns for the rest, applied in order.
term_patterns <- c(
  "^(.+)_on_(.+)\\.(.+)$" = "effect of \\1 on \\2 \\3",
  "^barrier\\.(.+)_to_(.+)\\.start$" = "first year of the barrier from \\1 to \\2",
  "^barrier\\.(.+)_to_(.+)$" = "moves blocked from \\1 to \\2",
  "^moves\\.(.+)_to_(.+)$" = "moves from \\1 to \\2",
  "^drift\\.(.+)_to_(.+)$" = "drift from \\1 to \\2",
  "^(survival|fecundity)\\.([0-9]+)$" = "\\1 of class \\2",
  "^growth_sd" = "spread of growth", "^eggs\\." = "egg.", "\\.value$" = "", "\\.max$" = " maximum",
  "\\.min$" = " minimum", "\\.a$" = " multiplier", "\\.b$" = " exponent", "[._]" = " "
)

capitalise <- function(text) {
  paste0(toupper(substring(text, 1, 1)), substring(text, 2))
}

# A parameter in words. Without the `model`, its species and pool are not set apart.
parameter_words <- function(name, model = NULL) {
  parts <- if (is.null(model)) list(rest = name) else split_name(model, name)
  pieces <- strsplit(parts$rest, ".", fixed = TRUE)[[1]]
  fishery <- if (pieces[1] == "harvest" && length(pieces) > 2 && !pieces[2] %in% fishery_terms) {
    pieces[2]
  }
  if (!is.null(fishery)) parts$rest <- paste(pieces[-2], collapse = ".")
  words <- term_words[parts$rest]
  if (parts$rest == "harvest.rate" && !is.null(model)) {
    words <- rate_words(model, parts$keys, fishery %||% "harvest")
  } else if (parts$rest == "maturity" && !is.null(model) && parameter_unit(name, model) == "mm") {
    words <- "length at maturity"
  }
  if (is.na(words)) {
    words <- parts$rest
    for (pattern in names(term_patterns)) words <- gsub(pattern, term_patterns[[pattern]], words)
  }
  whose <- toString(gsub("_", " ", c(parts$species, parts$pool, fishery)))
  capitalise(paste0(whose, if (whose != "") ": ", words))
}

# A rate is the share harvested only where fishing comes before natural death. A saved
# result's model may have the one `season` of format 2.
rate_words <- function(model, keys, fishery) {
  seasons <- lapply(
    model$species[keys], function(own) own$fisheries[[fishery]]$season %||% own$season
  )
  if (any(grepl(paste0(fishery_prefix(fishery), "quota"), model$parameters$name, fixed = TRUE))) {
    "highest fishing rate"
  } else if ("all_year" %in% seasons) {
    "conditional fishing mortality"
  } else {
    "harvest rate"
  }
}

parameter_unit <- function(name, model) {
  unit <- model$parameters$unit[parameter_matches(model, name)[1]]
  if (is.na(unit) || unit %in% c("classes", "year")) {
    return("")
  }
  share <- if (grepl("moves\\.", name)) "share per year" else "share"
  if (unit == "probability") share else unit
}

parameter_label <- function(name, model) {
  words <- parameter_words(name, model)
  unit <- parameter_unit(name, model)
  if (unit == "") {
    words
  } else {
    paste0(words, if (nchar(words) + nchar(unit) > 38) "\n(" else " (", unit, ")")
  }
}

# The values of a column, as a panel or legend shows them. A parameter's are
# `bare` numbers if it is named elsewhere.
value_words <- function(values, name = "", data = NULL, bare = FALSE) {
  values <- as.character(values)
  model <- attr(data, "model")
  if (name %in% c("pool", "gear")) {
    return(ifelse(values == "all", "Whole river", ifelse(
      nchar(values) <= 2 | name == "gear", paste(capitalise(name), values),
      capitalise(value_words(values))
    )))
  }
  if (name == "every") {
    return(paste("Strong every", values, "years"))
  }
  if (!is.numeric(data[[name]]) || name == "year") {
    coded <- any(grepl("_", values, fixed = TRUE))
    return(if (coded) tools::toTitleCase(gsub("_", " ", values)) else values)
  }
  unit <- if (name == "threshold") "fish" else if (!is.null(model)) parameter_unit(name, model)
  if (bare) {
    return(with_unit(as.double(values), unit, FALSE))
  }
  words <- parameter_words(name, model)
  paste0(
    paste(strwrap(words, 26), collapse = "\n"), if (nchar(words) > 14) "\n" else " ",
    with_unit(as.double(values), unit %||% "")
  )
}

# Numbers with their unit, unless they are shares.
with_unit <- function(values, unit, named = TRUE) {
  shown <- in_shown_units(paste0("(", unit, ")"))
  numbers <- vapply(
    signif(values * shown$factor, 3 + (shown$factor == 1)), format, "", scientific = 4,
    big.mark = ","
  )
  if (!named || unit == "" || startsWith(unit, "share")) {
    numbers
  } else {
    paste(numbers, gsub("[()]", "", shown$label))
  }
}

imperial_units <- list(
  "mm" = list("inches", 1 / 25.4), "g" = list("lb", 1 / 453.59237),
  "kg" = list("lb", 1 / 0.45359237),
  "kg per year" = list("lb per year", 1 / 0.45359237),
  "kg per recruit" = list("lb per recruit", 1 / 0.45359237),
  "fish per mm" = list("fish per inch", 25.4), "share per mm" = list("share per inch", 25.4)
)

# Shows the rest of the calling plot method in these `units`.
use_units <- function(units, frame = parent.frame()) {
  units <- check_choice(
    units %||% getOption("riverpop.units", "metric"), c("metric", "imperial"), "units"
  )
  rlang::local_options(riverpop.units = units, .frame = frame)
}

# A `label` that ends in its unit as it is to be shown, and the `factor` on its values.
in_shown_units <- function(label) {
  unit <- sub(".*\\(([^()]*)\\)$", "\\1", label)
  other <- if (is.character(label) && identical(getOption("riverpop.units"), "imperial")) {
    imperial_units[[unit]]
  }
  if (is.null(other)) {
    return(list(label = label, factor = 1))
  }
  list(label = sub("\\([^()]*\\)$", paste0("(", other[[1]], ")"), label), factor = other[[2]])
}
