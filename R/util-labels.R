# What results are called, for axes and messages.

measure_labels <- c(
  abundance = "Abundance (fish)", biomass = "Biomass (kg)", yield = "Yield (kg per year)",
  abundance_min = "Lowest abundance (fish)", abundance_max = "Highest abundance (fish)",
  harvested = "Harvest (fish per year)",
  recruits = "Recruits (fish)", stocked = "Stocked (fish)",
  age0_density = "Age-0 density (thousands)", age0_survival = "Age-0 survival (share)",
  growth_rate = "Growth rate (per year)", lambda = "Growth rate, lambda (per year)"
)

result_labels <- c(
  measure_labels,
  r0 = "Lifetime offspring, R0", modulus = "Growth of a disturbance (per year)",
  invasion = "Growth rate when rare (per year)", result = "Result",
  spr = "Spawning potential ratio", yield_per_recruit = "Yield (kg per recruit)",
  harvested_per_recruit = "Harvest (fish per recruit)", mean_length = "Mean length kept (mm)",
  mean_weight = "Mean weight kept (g)"
)
