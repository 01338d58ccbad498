# Runs the chunks of vignettes/la-grange.Rmd, which need files that the package
# cannot ship, and saves what each one prints or draws. Run from the package's
# root, with the folder that holds those files.
folder <- commandArgs(trailingOnly = TRUE)[1]
options(width = 90, cli.progress_show_after = Inf)
lines <- readLines("vignettes/la-grange.Rmd")
workspace <- new.env()

for (first in grep("^```\\{r river-", lines)) {
  last <- first + match("```", lines[-seq_len(first)])
  result <- withr::with_dir(folder, eval(parse(text = lines[(first + 1):(last - 1)]), workspace))
  path <- file.path("vignettes/figures", sub(".*(river-[a-z]+).*", "\\1", lines[first]))
  if (inherits(result, "ggplot")) {
    height <- as.numeric(sub(".*fig.height = ([0-9.]+).*", "\\1", lines[first]))
    grDevices::png(paste0(path, ".png"), 7, height, units = "in", res = 72, antialias = "gray")
    print(result)
    grDevices::dev.off()
  } else {
    writeLines(trimws(utils::capture.output(print(result)), "right"), paste0(path, ".txt"))
  }
}
