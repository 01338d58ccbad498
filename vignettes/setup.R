# Settings that every vignette shares. Figures are small, to keep the package so.
knitr::opts_chunk$set(
  collapse = TRUE, comment = "#>", fig.width = 7, fig.height = 3.2, dpi = 80, fig.retina = 1
)
options(cli.progress_show_after = Inf, pillar.print_max = 12, pillar.print_min = 5)
