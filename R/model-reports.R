# What the core can report of a member each year: `Report` and `FisheryReport` of
# src/core/base/problem.h, in order.

# The males' part of these totals is reported too.
sex_measures <- c("abundance", "biomass", "yield", "harvested")
male_reports <- paste0("male_", sex_measures)

report_names <- c(
  "eggs", "abundance", "biomass", "yield", "harvested", "legal", "exploited", "landed_length",
  "survivors", "escaped", male_reports, "recruits", "age0_density", "age0_survival", "stocked",
  "stockings", "cost", "backfired", "linf", "limited", "short", "ruled", "closed"
)

fishery_reports <- c("rate", "harvested", "yield", "legal", "exploited", "short")

# The names of those of each member's first fishery, its second, and so on.
own_reports <- function(places) {
  paste0(rep(places, each = length(fishery_reports)), ".", fishery_reports, recycle0 = TRUE)
}

# The core's numbers for `names`, in a model with these counts by size.
report_numbers <- function(names, sizes = NULL) {
  fisheries <- seq_len(sum(names %in% paste0(seq_along(names), ".rate")))
  match(names, c(report_names, sizes, own_reports(fisheries))) - 1L
}
