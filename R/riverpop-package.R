#' riverpop: fish population models
#'
#' Read a fish survey, estimate growth, mortality and other vital rates, build a population model,
#' and use it to compare management options. `vignette("riverpop")` is the place to start.
#'
#' @section Units:
#' Length is in mm, the weight of a fish in g, biomass and yield in kg, and time
#' in years. Probabilities are shares from 0 to 1, never percentages. Year 0 is
#' the starting state. Plots can show inches and pounds: see [plot.riverpop()].
#'
#' @section Threads and clusters:
#' Runs over a grid of parameter values, and viability analyses, use two threads by default. Change
#' that with, for example, `options(riverpop.threads = 4)`. If you set a `future::plan()`, grids,
#' [pva()] and bootstraps are also spread over its workers, each of which needs riverpop installed.
#' After [set.seed()], results are identical for any number of threads or workers, provided that
#' all have the same type of processor.
#'
#' @section Limits:
#' A request that exceeds one of these limits gives an error before it takes up any memory.
#'
#' | Quantity | Limit |
#' |---|---|
#' | Length bins or age classes of one species | 5,000 |
#' | Species in a community | 50 |
#' | Linked pools | 200 |
#' | A bag limit | 10,000 fish |
#' | Years between the surveys that set a quota | 100 |
#' | Years in a run | 100,000 |
#' | Grid rows or parameter draws | 20 million |
#' | Replicates of [pva()] | 100 million |
#' | Bootstrap replicates | 1 million |
#' | Numbers kept in one result | 250 million (2 GB) |
#'
#' @section Saving:
#' Models, fits and results can be stored with [saveRDS()], and will open in every later release.
#' The attribute `format_version`, now 4, records the format of each. If a vital rate is a function
#' that you wrote, R saves the function but not the global variables that it uses, so define those
#' again before you use the model.
#'
#' @useDynLib riverpop, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom rlang %||% .data caller_arg
#' @importFrom tibble tibble
#' @importFrom stats coef confint deviance df.residual fitted nobs predict
#' @importFrom stats residuals setNames update vcov
#' @keywords internal
"_PACKAGE"

#' @importFrom ggplot2 autoplot
#' @export
ggplot2::autoplot

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment
