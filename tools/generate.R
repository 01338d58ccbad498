# Rewrites the generated files: R/sysdata.rda, the Rcpp glue, NAMESPACE and man/.
source("data-raw/published.R", local = new.env())
Rcpp::compileAttributes()
roxygen2::roxygenise(load_code = function(path) {
  # The help pages need the R code only, so nothing is compiled.
  env <- suppressMessages(roxygen2::load_source(path))
  load("data/ltrm_shad.rda", env)
  env
})
