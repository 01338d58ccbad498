# The parts of a year, and whether each responds to the stock. Every shortcut asks here, and takes
# a part that is not declared to reshape the year. So a new one goes to the plain step.

# * `made_of`: its parameters, as in is_about(), and the fields of a member that hold it.
# * `responds`: "never"; "thins", if the stock only multiplies the recruits or all survivors; or
#   "reshapes", if it changes what happens to each class.
# * `rare`: for one that reshapes, gives the values of a member or fishery that do the same to a
#   vanishingly rare fish without it.
year_part <- function(made_of, responds = "never", rare = NULL) {
  list(made_of = made_of, responds = responds, rare = rare)
}

year_parts <- list(
  life_history = year_part(c(
    "name", "prefix", "pool", "rates", "mesh", "spawn_first", "plus_group", "balanced",
    "thesis_classes", "thesis_harvest", "held_classes", "growth", "growth_sd", "survival",
    "adult_survival", "weight", "eggs", "fecundity", "maturity", "females", "classes", "spawning",
    "viability", "age0_survival", "recruit_length", "ceiling", "selectivity"
  )),
  males = year_part("males"),
  start = year_part(c("start", "arrival")),
  thinning = year_part(
    c("stock_recruit", outer(c("crowding.", "competition."), c("recruits", "survival"), paste0)),
    "thins"
  ),
  harvest = year_part(c("fisheries", paste0("harvest.", c(
    "rate", "min_length", "max_length", "slot_min", "slot_max", "start", "release_mortality"
  )))),
  last_year = year_part("harvest.end"),
  bag = year_part(c("bag.limit", "bag.per_trip", "bag.dispersion")),
  # No trip fills its bag.
  trips = year_part("bag.trips", "reshapes", function(own) replace(own, "bag.per_trip", 0)),
  # It takes all that it can.
  quota = year_part("quota", "reshapes", function(own) {
    replace(own, "rate", list(own$rate * (own[["quota"]] > 0)))
  }),
  # Any floor closes it.
  rule = year_part(
    c("quota.share", "quota.floor", "quota.error", "quota.every"), "reshapes", function(own) {
      replace(own, "rate", list(pmin(own$rate, own$quota.share) * (own$quota.floor == 0)))
    }
  ),
  stocking = year_part(
    paste0("stock.", c("number", "every", "after", "success", "start", "survival", "sd", "cost"))
  ),
  crowded_stocking = year_part("stock.crowded", "thins"),
  larger_stocking = year_part(c("stock.length.mean", "stock.length.sd", "stock.age")),
  # It is that of an empty water.
  crowded_growth = year_part(
    c("crowding.growth", "crowding.growth_biomass", "competition.growth"), "reshapes",
    function(own) {
      replace(own, "growth.linf", list(own$growth.linf * (1 + own[["crowding.growth"]])))
    }
  ),
  sizes = year_part("sizes"), moves = year_part(c("moves", "barrier")),
  mobility = year_part("mobility"), drift = year_part("drift")
)

part_of <- local({
  made_of <- lapply(year_parts, `[[`, "made_of")
  setNames(rep(names(year_parts), lengths(made_of)), unlist(made_of))
})
steady_parts <- names(Filter(function(part) part$responds != "reshapes", year_parts))
rare_parts <- names(Filter(function(part) !is.null(part$rare), year_parts))

# The parts of the year that these `rows` of a table belong to. An unknown one goes by its setting.
parts_in <- function(table, rows = TRUE) {
  settings <- table$setting[rows]
  parts <- unname(part_of[settings])
  unknown <- is.na(parts)
  parts[unknown] <- part_of[table$part[rows][unknown]]
  unique(replace(parts, is.na(parts), settings[is.na(parts)]))
}

# Whether a member's values reshape its year, or with `rare` even that of a rare fish.
member_responds <- function(p, rare) {
  parts <- parts_in(attr(p, "table"), attr(p, "table")$name %in% names(p))
  !all(parts %in% c(steady_parts, if (rare) rare_parts))
}

reshapes <- function(parts) !all(parts %in% steady_parts)

# Whether a fishery takes a share of the fish that depends on their number.
responds_to_stock <- function(fishery) {
  reshapes(part_of[intersect(names(fishery), names(part_of))])
}

# The values of a member or a fishery, as a vanishingly rare fish meets them.
when_rare <- function(own) {
  for (part in year_parts[intersect(rare_parts, part_of[names(own)])]) {
    own <- part$rare(own)
    own[part$made_of] <- NULL
  }
  own
}

crowded_growth_settings <- year_parts$crowded_growth$made_of
