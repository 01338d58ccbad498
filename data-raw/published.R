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

# Total lengths are in mm, and log10(standard weight, g) = intercept + slope * log10(length).
# The sources are the original papers, as the package FSA (0.10.1) cites them. The tests
# compare every figure with FSA's. A code that agencies use for two species, such as BLC
# (black crappie or blue catfish), is left out.
standards <- read_table("species-standards.csv")
in_water <- function(names, water) if (is.na(water)) names else paste0(names, " (", water, ")")
standards$name <- unlist(Map(in_water, standards$species, standards$water), use.names = FALSE)
standards$known_as <- lapply(seq_len(nrow(standards)), function(row) {
  own <- standards[row, ]
  others <- stats::na.omit(strsplit(own$other_names, ";")[[1]])
  names <- c(own$species, own$scientific, others, names(which(ltrm_species == own$species)))
  names <- c(names, names(ltrm_species)[ltrm_species %in% others])
  unique(c(names, in_water(names, own$water)))
})
standards <- standards[setdiff(names(standards), c("water", "other_names"))]

save(published, ltrm_species, standards, file = "R/sysdata.rda", compress = "xz")
