# Builds data/ltrm_shad.rda, the pooled histogram of each reach. Run from the
# package's root, with the path of the shad paper's LTRM extract.
library(riverpop)

shad <- read_ltrm(commandArgs(trailingOnly = TRUE)[1], species = "GZSD")
ltrm_shad <- length_frequency(shad, by = "pool", max_length = 500)
attr(ltrm_shad, "clusters") <- NULL # only totals over all years are shipped

dir.create("data", showWarnings = FALSE)
save(ltrm_shad, file = "data/ltrm_shad.rda", compress = "xz")
