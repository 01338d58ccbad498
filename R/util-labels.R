# What results are called, for axes and messages.

measure_labels <- c(
  abundance = "Abundance (fish)", biomass = "Biomass (kg)", yield = "Yield (kg per year)",
  abundance_min = "Lowest abundance (fish)", abundance_max = "Highest abundance (fish)",
  harvested = "Harvest (fish per year)",
  recruits = "Recruits (fish)", stocked = "Stocked (fish)",
  age0_density = "Age-0 density (thousands)", age0_survival = "Age-0 survival (share)",
  exploitation = "Exploitation (share)", cost = "Cost of stocking (per year)",
  linf = "Asymptotic length (mm)", psd = "PSD (%)",
  growth_rate = "Growth rate (per year)", lambda = "Growth rate, lambda (per year)"
)

# Those, and the labels of any counts by size among these `names`.
labels_for <- function(names, labels = measure_labels) {
  sizes <- grep("^n_", names, value = TRUE)
  words <- gsub("_", " ", substring(sizes, 3))
  c(labels, setNames(sprintf("Of %s size or more (fish)", words), sizes))
}

result_labels <- c(
  measure_labels,
  r0 = "Lifetime offspring, R0", modulus = "Growth of a disturbance (per year)",
  invasion = "Growth rate when rare (per year)", result = "Result",
  quota_met = "Quota met", rate = "Harvest rate",
  spr = "Spawning potential ratio", yield_per_recruit = "Yield (kg per recruit)",
  harvested_per_recruit = "Harvest (fish per recruit)", mean_length = "Mean length kept (mm)",
  mean_weight = "Mean weight kept (g)"
)
