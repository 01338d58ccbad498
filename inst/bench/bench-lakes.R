# How often the ranges of fit_lake() hold the truth, and how long a person waits for them.
source(system.file("bench", "simulate-lakes.R", package = "riverpop"), local = TRUE)

benchmarks$lakes <- function() {
  set.seed(1)
  species <- rep(names(lake_species_kinds), 50)
  lakes <- list(ordinary = lapply(species, true_lake), harsh = lapply(species, true_lake, TRUE))
  for (kind in names(lakes)) {
    for (tags in c(FALSE, TRUE)) {
      scores <- vapply(lakes[[kind]], score_lake, numeric(5), tags)
      held <- 100 * rowMeans(scores)
      report(
        paste("Coverage of yield,", kind, if (tags) "lakes with tags" else "lakes from ages"),
        held[["yield"]], if (kind == "ordinary") 85 else 0,
        detail = sprintf(
          "exploitation %.0f, preferred fish %.0f; median width %.2f; %.0f%% warned",
          held[["exploitation"]], held[["n_preferred"]], stats::median(scores["width", ]),
          held[["warned"]]
        )
      )
    }
  }
}
