# Settings that every vignette shares. Figures are small, as the installed package
# must stay under 5 MB.
knitr::opts_chunk$set(
  collapse = TRUE, comment = "#>", fig.width = 7, fig.height = 3.2, dpi = 72, fig.retina = 1,
  dev = "png", dev.args = if (identical(getOption("bitmapType"), "cairo")) list(antialias = "gray")
)
options(cli.progress_show_after = Inf, pillar.print_max = 12, pillar.print_min = 5)
