# Saves one of every kind of object, as a regression fixture for the installed package's format.
# Run it from the package's root when the format changes. For new kinds of object in the same
# format, give a word for the file's name: only those are saved.
library(riverpop)
helpers <- new.env(parent = asNamespace("riverpop"))
invisible(testthat::source_test_helpers("tests/testthat", helpers))

# Only a formula is wanted, not the frame that it was written in.
without_frames <- function(x) {
  if (is.environment(x)) x <- baseenv()
  if (inherits(x, "formula")) environment(x) <- baseenv()
  if (!is.list(x) || is.data.frame(x)) {
    return(x)
  }
  `attributes<-`(lapply(unclass(x), without_frames), attributes(x))
}
objects <- lapply(helpers$example_objects(), without_frames)
stem <- paste0("tests/testthat/fixtures/format-", attr(objects$ipm, "format_version"))
for (earlier in Sys.glob(paste0(stem, "*"))) objects[names(readRDS(earlier)$objects)] <- NULL
path <- paste0(paste(c(stem, commandArgs(trailingOnly = TRUE)), collapse = "-"), ".rds")
if (file.exists(path)) stop(path, " exists, and must stay as it was released.")
saveRDS(list(objects = objects, results = lapply(objects, helpers$exercise)), path, compress = "xz")
