# What results are called, for axes and messages.

measure_labels <- c(
  abundance = "Abundance (fish)", biomass = "Biomass (kg)", yield = "Yield (kg per year)",
  abundance_min = "Lowest abundance (fish)", abundance_max = "Highest abundance (fish)",
  harvested = "Harvest (fish per year)",
  recruits = "Recruits (fish)", stocked = "Stocked (fish)",
  age0_density = "Age-0 density (thousands)", age0_survival = "Age-0 survival (share)",
  growth_rate = "Growth rate (per year)", lambda = "Growth rate, lambda (per year)"
)
