#' riverpop: fish population models
#'
#' Read a survey, fit vital rates, build a model and ask it questions.
#' `vignette("riverpop")` is the place to start.
#'
#' @section Units:
#' Length is in mm, the weight of a fish in g, biomass and yield in kg, and time
#' in years. Probabilities are shares from 0 to 1, never percentages. Year 0 is
#' the starting state. Plots can show inches and pounds: see [plot.riverpop()].
#'
#' @section Threads and clusters:
#' Grids and viability analyses use two threads, or the option
#' `riverpop.threads`. Under a `future::plan()`, grids, [pva()]
#' and bootstraps also spread over its workers, each of which needs riverpop
#' installed. After [set.seed()], results are identical for any number of
#' threads or workers of one processor type.
#'
#' @section Limits:
#' A request past a limit is refused before any memory is set aside.
#'
#' | Quantity | Limit |
#' |---|---|
#' | Length bins or age classes of one species | 5,000 |
#' | Species in a community | 50 |
#' | Linked pools | 200 |
#' | A bag limit | 10,000 fish |
#' | Years between a rule's surveys | 100 |
#' | Years | 100,000 |
#' | Grid rows or parameter draws | 20 million |
#' | Replicates of [pva()] | 100 million |
#' | Bootstrap replicates | 1 million |
#' | Numbers kept in one result | 250 million (2 GB) |
#'
#' @section Saving:
#' Models, fits and results can be stored with [saveRDS()] and open in every
#' later release. Each carries its format, now 4, in the attribute
#' `format_version`. A vital rate that is your own function is stored as R
#' stores any function: without the global variables that it uses.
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
