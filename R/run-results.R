# Calls the core, and turns its reports into the columns that users see.

# `wanted` names the reports. The `summary` has their means from `first_year` on.
run_engine <- function(problem, wanted = "abundance", first_year = 0L, series = FALSE,
                       states = FALSE, threads = 1L, progress = no_progress, survey = NULL) {
  settings <- list(
    wanted = report_numbers(wanted, problem$sizes), first_year = first_year, series = series,
    states = states, survey = survey
  )
  out <- core_project(problem, settings, threads, progress, vector_engine())
  list(
    summary = c(setNames(out$means, wanted), out[c("abundance_min", "abundance_max", "escaped")]),
    series = if (series) setNames(out$series, wanted), states = out$states, shares = out$shares
  )
}

# The reports that this model's management adds to those that a verb always gives.
managed_reports <- function(model) {
  has <- function(what) has_part(model, what)
  values <- if (has("harvest")) model_values(model)
  places <- vapply(model$species[!is.null(values)], function(species) {
    fisheries <- fishery_values(species, member_values(values, species))
    if (is_steady_harvest(fisheries)) 0L else length(fisheries)
  }, 0L)
  c(
    if (has("harvest")) c("legal", "exploited"), if (has("quota")) "short",
    if (has("stock.cost")) "cost", if (has("stock.crowded")) c("stockings", "backfired"),
    if (has("crowding.growth")) "linf", if (has("males")) male_reports, size_columns(model),
    own_reports(seq_len(max(places, 0)))
  )
}

# The columns that those give. `member` numbers each row's member.
managed_columns <- function(reports, model, member) {
  # Where a member lacks a part, its column is NA.
  only <- function(column, has) {
    if (!is.null(column)) {
      has <- vapply(model$species, has, NA, USE.NAMES = FALSE)
      replace(column, !rep_len(has[member], length(column)), NA)
    }
  }
  has_any <- function(what) function(species) has_part(model, what, list(species))
  reports$short <- only(reports[["short"]], has_any("quota"))
  sizes <- lapply(setNames(nm = size_columns(model)), function(name) {
    only(reports[[name]], function(species) name %in% sprintf("n_%s", names(species$sizes)))
  })
  Filter(length, c(
    catch_columns(reports),
    list(cost = reports[["cost"]], linf = only(reports[["linf"]], has_any("crowding.growth"))),
    sizes, list(psd = size_index(sizes)), male_columns(reports, model, member)
  ))
}

catch_columns <- function(reports) {
  legal <- reports[["legal"]] %||% numeric(length(reports[[1]]))
  list(
    exploitation = if (is.null(reports[["legal"]])) {
      legal + NA
    } else {
      ratio_of(reports[["exploited"]], legal)
    },
    legal = legal, quota_met = if (!is.null(reports[["short"]])) reports[["short"]] == 0
  )
}

ratio_of <- function(part, whole) {
  replace(part / whole, !(whole > 0 & whole < Inf), NA)
}

size_index <- function(counts) {
  if (!is.null(counts[["n_stock"]]) && !is.null(counts[["n_quality"]])) {
    100 * ratio_of(counts[["n_quality"]], counts[["n_stock"]])
  }
}

# Each fishery's own results, through any `years`, then the fisheries of each member,
# then rows. The core reports those that it works out each year. A tabulated one has
# its member's totals, and its rate in the share `open(start)` of the years.
fishery_columns <- function(reports, model, values, open = function(start) 1, years = NULL) {
  size <- max(length(years), 1)
  members <- length(model$species)
  rows <- length(reports$yield) / size / members
  quotas <- !is.null(reports[["short"]])
  tables <- list()
  for (m in seq_len(members)) {
    species <- model$species[[m]]
    if (is.null(species$fisheries)) next
    fisheries <- fishery_values(species, member_values(values, species))
    cells <- seq_len(size) + rep(size * (m - 1 + members * (seq_len(rows) - 1)), each = size)
    for (f in seq_along(fisheries)) {
      steady <- is_steady_harvest(fisheries)
      own <- setNames(reports[if (steady) fishery_reports else own_reports(f)], fishery_reports)
      own <- if (members == 1) own else take_rows(own, cells)
      own$short <- if (quotas) if (has_quota(fisheries[[f]])) own[["short"]] else NA
      if (steady) own$rate <- open(fisheries[[f]]) * by_cell(fisheries[[f]]$rate, size, rows)
      tables[[length(tables) + 1]] <- Filter(length, c(
        list(
          year = years, species = species$name, pool = species$pool, fishery = names(fisheries)[f]
        ),
        own[c("rate", "harvested", "yield")], catch_columns(own)
      ))
    }
  }
  if (length(tables) == 0) {
    return(NULL)
  }
  blank_weights(lapply(setNames(nm = names(tables[[1]])), function(name) {
    columns <- lapply(tables, function(table) matrix(table[[name]], size, rows))
    as.vector(do.call(rbind, columns))
  }), model)
}

# Values by row, or by year if there is one row, for each year of each row.
by_cell <- function(values, years, rows) {
  if (rows == 1) values else rep(values, each = years)
}

# The engine's series run through years, then members, then grid rows.
series_table <- function(series, model, years) {
  size <- length(series$abundance)
  member <- rep(seq_along(model$species), each = years + 1)
  # A curve on spawners, or on eggs that only follow weight, counts no real young.
  most <- vapply(model$species, function(own) {
    if (is.null(own$stock_recruit)) Inf else if (counts_eggs(own)) 1 else -1
  }, 0, USE.NAMES = FALSE)
  series$age0_survival[series$age0_survival > most[member]] <- NA
  plain_table(c(
    list(year = rep_len(0:years, size)), lapply(member_labels(model, years + 1), rep_len, size),
    series[c("abundance", "biomass", "yield", "recruits", "age0_density", "age0_survival")],
    list(growth_rate = growth_rates(series$abundance, years)), series[c("stocked", "harvested")],
    managed_columns(series, model, member)
  ))
}

counts_eggs <- function(species) {
  species$stock_recruit$spawners == "eggs" && !is.null(species$rates$eggs)
}

point_reports <- c("abundance", "biomass", "yield", "harvested", "recruits", "stocked")
series_reports <- c(point_reports, "age0_density", "age0_survival")

growth_rates <- function(abundance, years) {
  rates <- c(abundance[-1], NA) / abundance
  replace(rates, seq_along(rates) %% (years + 1) == 0 | !is.finite(rates), NA)
}

# Sums a result over its pools, keeping the columns that add up or describe all.
over_pools <- function(table, by_pool, keys) {
  if (check_flag(by_pool) || !"pool" %in% names(table)) {
    return(plain_table(table))
  }
  table <- as.list(table)
  keys <- intersect(names(table), c("scenario", "species", "fishery", "row", "year", keys))
  # A grid may repeat a row, so count how often each pool has come.
  same <- group_index(table[c(keys, "pool")])
  group <- group_index(c(table[keys], list(stats::ave(same, same, FUN = seq_along))))
  total <- function(column) as.vector(rowsum(as.double(column), group))
  summed <- c(
    "abundance", "biomass", "yield", "harvested", "recruits", "stocked", "age0_density", "legal",
    "cost", male_reports, setdiff(grep("^n_", names(table), value = TRUE), keys)
  )
  shared <- c(keys, "lambda", "stable", "modulus", "period")
  kept <- intersect(names(table), c(summed, shared, "exploitation", "quota_met", "psd"))
  river <- lapply(setNames(nm = kept), function(name) {
    if (name %in% summed) total(table[[name]]) else table[[name]][!duplicated(group)]
  })
  if (!is.null(river[["legal"]])) {
    landed <- table$exploitation * table$legal
    river$exploitation <- ratio_of(total(replace(landed, is.na(landed), 0)), river$legal)
  }
  if (!is.null(river[["quota_met"]])) {
    river$quota_met <- total(table$quota_met %in% FALSE) == 0
    river$quota_met[total(!is.na(table$quota_met)) == 0] <- NA
  }
  river$psd <- size_index(river)
  plain_table(river)
}

# The rows of a result's table of `fisheries` that belong to the rows that it still has.
fisheries_of <- function(table, fisheries, keys) {
  if (is.null(fisheries)) {
    fail(
      "{.arg by_fishery} cannot be TRUE: this result has no catch by fishery.",
      i = "A run, scan, risk or equilibrium of a model with {.fn harvest} has one. Make a saved one
           again."
    )
  }
  keys <- Reduce(
    intersect, list(c(label_columns(table), "row", "year", keys), names(table), names(fisheries))
  )
  index <- group_index(Map(c, as.list(table)[keys], as.list(fisheries)[keys]))
  take_rows(fisheries, index[-seq_len(nrow(table))] %in% index[seq_len(nrow(table))])
}
