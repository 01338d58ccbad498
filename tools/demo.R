# Installs riverpop, projects the published shad model, and compares it with the
# river: by default La Grange, or else the gizzard shad of an LTRM export.
#
#   Rscript tools/demo.R [export.csv]
script <- gsub("~+~", " ", grep("^--file=", commandArgs(), value = TRUE), fixed = TRUE)
source(file.path(dirname(sub("^--file=", "", c(script, "tools/.")[1])), "setup.R"), chdir = TRUE)
install_riverpop()
library(riverpop)

# The export's shad from La Grange, or all its shad if it has none from there.
shad_in <- function(export) {
  shad <- suppressWarnings(read_ltrm(export, "gizzard shad"))
  if (all(is.na(shad$length))) stop(export, " holds no measured gizzard shad.", call. = FALSE)
  if ("LG" %in% shad$pool) shad[shad$pool %in% "LG", ] else shad
}

export <- commandArgs(trailingOnly = TRUE)[1]
fish <- if (is.na(export)) ltrm_shad[ltrm_shad$pool == "LG", ] else shad_in(export)
observed <- if (is.na(export)) fish else length_frequency(fish)

run <- project(gizzard_shad(), years = 200)
cycle <- find_cycle(run)
comparison <- compare_lengths(length_frequency(run, years = 101:200), observed)
cat(
  sprintf("The shad cycle every %.2f years,", cycle$period),
  sprintf("between %.0f and %.0f fish.\n", cycle$min, cycle$max)
)
cat(sprintf(
  "Their lengths overlap those of %s shad from %s by %.3f.\n",
  format(sum(observed$count), big.mark = ","),
  if (all(fish$pool %in% "LG")) "La Grange" else basename(export), comparison$overlap
))

plots <- list(
  abundance = autoplot(run, c("abundance", "age0_survival"), years = 0:100),
  lengths = autoplot(run, "lengths"),
  comparison = autoplot(comparison)
)
paths <- file.path("demo-plots", paste0(names(plots), ".png"))
dir.create("demo-plots", showWarnings = FALSE)
invisible(Map(ggplot2::ggsave, paths, plots, width = 7, height = 4.5, dpi = 150))
cat("Wrote ", toString(basename(paths)), " to ", normalizePath("demo-plots"), ".\n", sep = "")
