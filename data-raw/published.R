# Builds R/sysdata.rda from the tables in this folder: the presets' values with
# their sources, the LTRM codes, and each species' length classes and standard weight.
# Run from the package's root.

read_table <- function(name) {
  utils::read.csv(file.path("data-raw", name), na.strings = "")
}

# Natural mortality from growth (Then et al. 2015) sets the top of survival.
add_top_survival <- function(table) {
  for (row in which(table$name == "mortality_constant")) {
    own <- table[table$preset == table$preset[row], ]
    value <- stats::setNames(own$value, own$name)
    table$name[row] <- "survival.max"
    table$value[row] <- 1 - value[["mortality_constant"]] *
      value[["growth.k"]]^0.73 * value[["growth.linf"]]^-0.33
  }
  table
}

# A row of the file lists every preset that shares its value.
expand_presets <- function(table) {
  presets <- strsplit(table$preset, " ")
  table <- table[rep(seq_len(nrow(table)), lengths(presets)), ]
  table$preset <- unlist(presets)
  logged <- table$name == "weight.log10_a"
  table$value[logged] <- 10^table$value[logged]
  table$name[logged] <- "weight.a"
  table
}

by_preset <- function(table) {
  lapply(split(table, table$preset), function(own) {
    list(
      value = stats::setNames(own$value, own$name),
      source = stats::setNames(own$source, own$name)
    )
  })
}

published <- c(
  by_preset(add_top_survival(expand_presets(read_table("ipm-values.csv")))),
  by_preset(expand_presets(read_table("walleye-values.csv")))
)
ltrm_species <- with(read_table("ltrm-species.csv"), stats::setNames(name, code))

# Lengths are in mm, or inches where a column ends in _in. With L = log10(length),
# log10(standard weight, g) = intercept + slope * L + quadratic * L^2.
# The sources are the original papers, as the package FSA (0.10.1) cites them. The tests
# compare every figure with FSA's, and list the few that differ. A code that agencies use for
# two species, such as BLC (black crappie or blue catfish), is left out.
source("R/util-sizes.R", local = TRUE)
standards <- read_table("species-standards.csv")
grouped <- !is.na(standards$group)
standards$name <- paste0(standards$species, ifelse(grouped, paste0(" (", standards$group, ")"), ""))

# A group takes what it leaves blank from its species' overall row.
overall <- match(standards$species, standards$name)
parts <- lapply(standard_kinds, function(kind) c(kind$source, kind$columns, kind$beside))
for (columns in c(parts, "scientific", "other_names", "length_type")) {
  blank <- is.na(standards[[columns[1]]]) & !is.na(overall)
  standards[blank, columns] <- standards[overall[blank], columns]
}

# The row that each name means, named by its key. A bare name means the overall row, or else
# every group. LTRM's other fish have the row NA.
fish_keys <- unlist(lapply(seq_len(nrow(standards)), function(row) {
  own <- standards[row, ]
  names <- stats::na.omit(c(own$species, own$scientific, strsplit(own$other_names, ";")[[1]]))
  names <- c(names, names(ltrm_species)[ltrm_species %in% tolower(names)])
  if (grouped[row]) {
    groups <- c(own$group, switch(own$group, lake = "lentic", stream = "lotic"))
    names <- c(outer(names, groups, paste), if (is.na(overall[row])) names)
  }
  keys <- unique(name_key(names))
  stats::setNames(rep(row, length(keys)), keys)
}))
fish_keys[setdiff(name_key(ltrm_species[names(ltrm_species) != "YOYF"]), names(fish_keys))] <- NA
standards$other_names <- NULL

save(published, ltrm_species, standards, fish_keys, file = "R/sysdata.rda", compress = "xz")
