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
  quota = "quota", quota.share = "quota's share of the stock",
  quota.floor = "floor of the rule", quota.error = "survey error",
  quota.every = "survey interval", bag.limit = "bag limit",
  bag.per_trip = "mean catch on a trip", bag.trips = "angler trips",
  bag.dispersion = "dispersion of catches", stock.survival = "survival after release",
  stock.crowded = "crowding still ahead", stock.sd = "spread of stocked survival",
  stock.cost = "cost of a stocked fish", stock.age = "age of stocked fish",
  stock.length.mean = "length of stocked fish", stock.length.sd = "spread of stocked lengths",
  selectivity.mode = "length caught best", selectivity.spread = "width of the dome",
  crowding.growth = "gain from thinning", crowding.growth_biomass = "anchor biomass",
  males.share = "share of males"
)

link_words <- c(
  moves = "moves", drift = "drift", barrier = "moves blocked",
  barrier.start = "first year of the barrier"
)

# One row of the table of parameters, in words.
setting_words <- function(row, model) {
  word <- function(words, key) if (key %in% names(words)) words[[key]] else key
  if (row$part == "competition") {
    paste("effect of", row$from, "on", row$species, row$term)
  } else if (row$to != "") {
    paste(link_words[[row$setting]], "from", row$from, "to", row$to)
  } else if (row$setting == "harvest.rate") {
    rate_words(model, row)
  } else if (row$setting == "maturity" && row$unit == "mm") {
    "length at maturity"
  } else if (row$setting %in% names(term_words)) {
    term_words[[row$setting]]
  } else if (row$term %in% seq_len(limits[["bins"]])) {
    paste(row$part, "of class", row$term)
  } else {
    terms <- c(value = "", max = "maximum", min = "minimum", a = "multiplier", b = "exponent")
    parts <- c(growth_sd = "spread of growth", eggs = "egg")
    trimws(paste(word(parts, row$part), word(terms, row$term)))
  }
}

# The reading of a parameter's name in a result's `model`, with its first `row`; or NULL.
named_row <- function(name, model) {
  if (is.null(model)) {
    return(NULL)
  }
  model <- stored_model(model)
  place <- read_name(model, name)
  if (!is.null(place)) {
    c(place, list(model = model, row = take_rows(model$parameters, place$rows[1])))
  }
}

# A parameter in words, or any other column.
parameter_words <- function(name, model = NULL) {
  place <- named_row(name, model)
  row <- place[["row"]]
  words <- if (is.null(row)) name else setting_words(row, place$model)
  whose <- toString(c(
    place$species, place$pool, if (identical(row$sex, "male")) "males",
    setdiff(row$fishery, c("", "harvest"))
  ))
  capitalise(paste0(chartr("_", " ", whose), if (whose != "") ": ", chartr("._", "  ", words)))
}

# A rate is the share harvested only where fishing comes before natural death.
rate_words <- function(model, row) {
  members <- model$species[member_keys(model, row$species, if (row$pool != "") row$pool)]
  if (any(model$parameters$part == "quota" & model$parameters$fishery == row$fishery)) {
    "highest fishing rate"
  } else if (members[[1]]$fisheries[[row$fishery]]$season == "all_year") {
    "conditional fishing mortality"
  } else {
    "harvest rate"
  }
}

parameter_unit <- function(name, model) {
  row <- named_row(name, model)[["row"]]
  if (is.null(row) || row$unit %in% c("classes", "year")) {
    return("")
  }
  share <- if (row$part == "moves") "share per year" else "share"
  if (row$unit == "probability") share else row$unit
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
      nchar(values) <= 2 | name == "gear" & !grepl("[a-z]{3}", values),
      paste(capitalise(name), values), capitalise(value_words(values))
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
