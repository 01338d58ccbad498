#' Lengths of gizzard shad in six river reaches
#'
#' Length frequencies of gizzard shad from the Mississippi and Illinois rivers, to compare with a
#' model or to fit one to. They are the 136,815 records behind Peirce et al. (2023), pooled over
#' 1989 to 2020 in 10 mm classes. As in the paper, each record counts as one fish, because the
#' authors' extract lacks the number of fish in each record. The last class, 490 to 500 mm,
#' includes the one fish of exactly 500 mm.
#'
#' @format A [length_frequency()] of 300 rows: `pool` (`"04"`, `"08"`, `"13"`,
#'   `"26"` and `"OR"` on the Mississippi River, and `"LG"`, La Grange, on the
#'   Illinois), `lower` and `upper` (mm), `count` and `share`.
#' @source Computed from an extract, by Peirce et al., of data from the Long Term
#'   Resource Monitoring (LTRM) element of the U.S. Army Corps of Engineers' Upper
#'   Mississippi River Restoration Program. The U.S. Geological Survey runs it,
#'   with Illinois, Iowa, Minnesota, Missouri and Wisconsin.
#' @references
#' Peirce, Sandland, Bennie and Erickson (2023). An integral projection model for gizzard shad
#' (*Dorosoma cepedianum*) utilizing density-dependent age-0 survival. *Ecological Modelling*
#' 477:110260.
#' @examples
#' autoplot(ltrm_shad)
"ltrm_shad"

#' Simulated example files
#'
#' Two small files for trying [read_survey()] and [read_ltrm()]. Both are simulated, and describe no
#' real water. Find them with `system.file("extdata", name, package = "riverpop")`.
#'
#' * `simulated_ltrm.csv` is laid out as an export from the Upper Mississippi's Long Term Resource
#'   Monitoring (LTRM). It has gizzard shad and silver carp from two reaches and four years, and a
#'   few odd records.
#' * `simulated_survey.csv` is a walleye survey in inches and pounds, with some fish aged. The fish
#'   were simulated with von Bertalanffy growth (`linf` 680 mm, `k` 0.25, `t0` -1) and a yearly
#'   survival of 0.6.
#'
#' @name example_files
NULL
