# Draws the figures that need files which the package cannot ship, by running the
# vignettes' chunks named `saved-*`, and the README's figure. Run from the
# package's root, with the folder that holds those files.
library(riverpop)
folder <- commandArgs(trailingOnly = TRUE)[1]

save_figure <- function(plot, path, height, dpi) {
  force(plot)
  dir.create(dirname(path), showWarnings = FALSE)
  grDevices::png(path, width = 7, height = height, units = "in", res = dpi, antialias = "gray")
  on.exit(grDevices::dev.off())
  print(plot)
}

for (lines in lapply(Sys.glob("vignettes/*.Rmd"), readLines)) {
  for (first in grep("^```\\{r saved-", lines)) {
    last <- first + match("```", lines[-seq_len(first)])
    code <- parse(text = lines[(first + 1):(last - 1)])
    name <- sub(".*saved-([a-z0-9]+).*", "\\1", lines[first])
    height <- regmatches(lines[first], regexec("fig.height = ([0-9.]+)", lines[first]))[[1]][2]
    save_figure(
      withr::with_dir(folder, eval(code, new.env())), paste0("vignettes/figures/", name, ".png"),
      height = if (is.na(height)) 3.2 else as.numeric(height), dpi = 72
    )
  }
}

readme <- readLines("README.md")
first <- match("library(riverpop)", readme) - 1
code <- parse(text = readme[(first + 1):(first + match("```", readme[-seq_len(first)]) - 1)])
plot <- withr::with_tempdir(eval(code, new.env())) # the example also writes a report
save_figure(plot, "man/figures/readme.png", height = 3.2, dpi = 110)
