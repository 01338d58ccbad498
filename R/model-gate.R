# The one gate. Every value passes it, on every row, whichever door it came by: a
# constructor, update(), a grid, `draws`, `vary` or a search. spread_values() has
# already held each to its own domain, and vital rates are checked as they are
# evaluated.

# Each check, and `what` parameters call for it when they change. A check gets one member as `x`:
# its `species`, its values `p` (one of each, or one for each row), its rows of the table that
# `changed`, the `label` of a row, and the `model`. Those marked `lasting` are about a fish's whole
# life, so a single year is not held to them. Some are for one `kind` of life cycle. Those
# for `each` sex also get the males alone, and find the whole member in `both`.
gate_checks <- function() {
  life <- c(
    "growth", "growth_sd", "weight", "eggs", "adult_survival", "survival", "maturity", "classes",
    "recruit_length"
  )
  limits <- paste0("harvest.", limit_terms)
  check <- function(run, what, lasting = FALSE, kind = NULL, each = FALSE) {
    list(run = run, what = what, lasting = lasting, kind = kind, each = each)
  }
  list(
    check(check_maturity_length, "maturity", kind = "lengths"),
    check(check_crowded_growth, c("growth", "crowding.growth"), each = TRUE),
    check(check_fisheries, fishery_parts),
    check(check_stocked_fish, c("stock", "stock_recruit")),
    check(check_stocked_age, c("stock", "adult_survival", "maturity", "classes"), kind = "ages"),
    check(doubt_parts, c(life, "stock_recruit"), TRUE, each = TRUE),
    check(doubt_young_lengths, "growth.t0", each = TRUE),
    check(doubt_late_maturity, c("maturity", "classes"), TRUE, "ages"),
    check(doubt_default_classes, life, TRUE, "ages"),
    check(doubt_limits, c("growth", limits)),
    check(doubt_floor, c(life, "stock_recruit", "quota.floor", limits), TRUE),
    check(doubt_fixed_bag, limits),
    check(doubt_anchor, c("stock_recruit", "males"), TRUE)
  )
}

# `changed` has the rows of the table that were set. With `by_year`, the cases are years.
pass_gate <- function(model, values, changed, label = no_label, by_year = FALSE) {
  checks <- Filter(function(check) !(by_year && check$lasting), gate_checks())
  before <- NULL
  for (species in model$species) {
    rows <- is_own(changed, list(species))
    if (!any(rows)) next
    p <- member_values(values, species)
    own <- take_rows(changed[c("key", "setting", "part", "sex")], rows)
    # Pools that are alike need only be told once.
    if (identical(before, list(species$name, p, own))) next
    before <- list(species$name, p, own)
    x <- list(species = species, p = p, changed = own, label = label, model = model)
    x$both <- x[c("species", "p")]
    lapply(checks, run_check, x)
    if (!any(own$sex == "male" | own$setting == "crowding.growth") || is.null(species$males)) next
    x[c("species", "p")] <- males_alone(species, p)
    x$changed <- take_rows(own, own$sex == "male" | own$part == "crowding")
    x$species$name <- paste("male", species$name)
    x$species$rates$maturity <- x$p$stock_recruit.a <- NULL
    lapply(Filter(function(check) check$each, checks), run_check, x)
  }
  for (members in if (!is.null(model$pools)) river_species(model)) {
    for (group in c("moves", "drift")) river_links(members, model, values, label, group)
  }
  doubt_units(model, values, changed, label)
  if (!by_year) tell_curve_moves(model, changed)
}

run_check <- function(check, x) {
  called <- any(match(check$what, c(x$changed$part, x$changed$setting), 0L) > 0)
  if (called && all(check$kind == cycle_kind(x$species)$name)) check$run(x)
}

# The gate for a model's own values. It also evaluates every rate once, so that a bad
# one fails where it was given.
validate_model <- function(model, changed = model$parameters) {
  values <- model_values(model)
  touched <- Filter(function(species) any(is_own(changed, list(species))), model$species)
  for (species in touched) check_spawners(species, member_values(values, species))
  pass_gate(model, values, changed)
  for (species in touched) {
    p <- member_values(values, species)
    life_cycle(species, p, start = !is.null(species$start %||% p[["start.mean"]]), rare = FALSE)
  }
  hold_curves(model)
}

# What has changed when these members get a whole `part`: its rows, and one that stands for the
# part itself, which may have none.
whole_part <- function(model, keys, part, sex = "") {
  table <- model$parameters
  parameter_table(list(
    take_rows(table, is_own(table, model$species[keys]) & table$part == part & table$sex == sex),
    owned_rows(model, keys, list(parameter(part, 0, "", "real")), sex = sex)
  ))
}

# Calls `act(row, value)` for the first row that is `bad`. value(x) is x in that row.
at_first <- function(bad, act) {
  row <- which(bad)[1]
  if (!is.na(row)) act(row, function(x) pretty_number(for_cases(x, row)))
  invisible(!is.na(row))
}

# For checks that need a life cycle: calls `check(p, label)` on the rows that differ
# in these `values`, a few at a time, until it returns TRUE.
by_distinct_rows <- function(x, values, check) {
  rows <- which(!duplicated(group_index(varying(values))))
  for (some in split_at(unique(c(seq_len(length(rows) %/% 2000) * 2000, length(rows))))) {
    own <- rows[some]
    if (isTRUE(check(terms_for(x$p, own), function(row) x$label(own[row])))) break
  }
}

check_spawners <- function(species, p) {
  curve <- species$stock_recruit
  if (is.null(curve) || curve$form == "none") {
    return(invisible())
  }
  if (!has_maturity(species, p) || curve$spawners != "eggs" &&
    is.null(species$rates$maturity %||% p[["maturity"]])) {
    fail(
      "{.arg stock_recruit} needs {.arg maturity}, to know which {species$name} spawn.",
      i = "Use {.fn logistic_curve} or {.fn fit_maturity}."
    )
  }
  needed <- c(eggs = "eggs", biomass = "weight")[curve$spawners]
  if (!is.null(p[["stock_recruit.a"]]) && !is.na(needed) && is.null(species$rates[[needed]])) {
    fail("{.arg stock_recruit} counts spawners as {curve$spawners}, so it needs {.arg {needed}}.")
  }
}

check_crowded_growth <- function(x) {
  if (!is.null(x$p[["crowding.growth"]])) check_can_stunt(x$species)
}

check_can_stunt <- function(species) {
  if (!cycle_kind(species)$stunts || species$rates$growth$form != "von_bertalanffy") {
    fail(
      "{.fn crowd_growth} needs a {.arg model} of lengths with von Bertalanffy growth, which
       {species$name} is not.",
      i = "Build one from your survey, as in {.code ipm(fit_growth(length ~ age, fish),
           survival = , weight = , maturity = , stock_recruit = beverton_holt(0.7))}."
    )
  }
  if (is.null(species$rates$weight)) {
    fail("{.fn crowd_growth} needs biomass, so give {.arg model} a {.arg weight} curve.")
  }
}

check_maturity_length <- function(x) {
  length <- x$p[["maturity"]]
  at_first(length < (x$p[["growth.linf"]] %||% x$species$mesh$upper) / 10, function(row, value) {
    fail(
      "{.arg {x$species$prefix}maturity} is {value(length)}{x$label(row)}, which is too short for a
       length at maturity in mm.",
      i = "A model of lengths knows no ages. Give a length, or the share mature at each length from
           {.fn logistic_curve} or {.fn fit_maturity}."
    )
  })
}

check_fisheries <- function(x) {
  species <- x$species
  fisheries <- fishery_values(species, x$p)
  for (name in names(fisheries)) {
    own <- fisheries[[name]]
    own$prefix <- paste0(species$prefix, fishery_prefix(name))
    for (pair in list(limit_terms[1:2], limit_terms[3:4], c("start", "end"))) {
      dates <- pair[1] == "start"
      at_first(own[[pair[1]]] >= own[[pair[2]]] + dates, function(row, value) {
        fail(
          "{.arg {own$prefix}{pair[1]}} must be {if (dates) 'no more' else 'less'} than
           {.arg {own$prefix}{pair[2]}}, but they are {value(own[[pair[1]]])} and
           {value(own[[pair[2]]])}{x$label(row)}."
        )
      })
    }
    most <- c(bag.limit = 1e4, quota.every = 100)
    for (term in intersect(names(most), names(own))) {
      at_first(own[[term]] > most[[term]], function(row, value) {
        fail(
          "{.arg {own$prefix}{term}} is {value(own[[term]])}{x$label(row)}, over the limit of
           {most[[term]]}."
        )
      })
    }
    if (has_quota(own) && species$fisheries[[name]]$quota_unit == "kg" &&
      is.null(species$rates$weight)) {
      fail(
        "{.arg quota} is in kg, but {species$name} has no weights.",
        i = "Give the model a {.arg weight} curve, or use {.code quota_unit = \"fish\"}."
      )
    }
  }
  if (is.null(species$rates$growth) && length(length_limits(fisheries)) > 0) {
    fail(
      "{.arg model} has no lengths, so harvest cannot depend on length.",
      i = "Give {.fn leslie} a {.arg growth} curve."
    )
  }
}

check_stocked_fish <- function(x) {
  p <- x$p
  species <- x$species
  kind <- cycle_kind(species)$name
  given <- c(ages = "stock.age", lengths = "stock.length.mean")
  if (any(given[names(given) != kind] %in% names(p))) {
    fail(
      "This is a model of {kind}, so give the stocked fish's
       {.arg {c(ages = 'age', lengths = 'length')[[kind]]}} instead."
    )
  }
  needless <- intersect(c(paste0("stock.", names(stock_defaults)), given), names(p))
  if (length(needless) > 0 && is.null(p[["stock.number"]])) {
    fail("{.arg {needless}} need{?s/} the {.arg number} of fish stocked.")
  }
  none <- identical(species$stock_recruit$form, "none")
  at_first(p[["stock.crowded"]] > 0 & (none | (p[["stock.age"]] %||% 1) > 1), function(row, value) {
    fail(
      "{.arg stock.crowded} must be 0{x$label(row)}.",
      i = if (none) "With no wild recruits, nothing sets the strength of crowding.",
      i = if (!none) "These fish are past their first year.",
      i = "Put all their losses in {.arg survival}."
    )
  })
}

check_stocked_age <- function(x) {
  p <- x$p
  species <- x$species
  if (!is.null(p[["stock.age"]]) && !species$plus_group) {
    oldest <- count_classes(species, p, x$label) - 1
    at_first(p[["stock.age"]] > oldest, function(row, value) {
      fail(
        "{.arg stock.age} is {value(p$stock.age)}{x$label(row)}, past the oldest {species$name},
         which is {value(oldest)}.",
        i = "Give the model more {.arg classes}."
      )
    })
  }
}
