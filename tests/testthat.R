library(testthat)
library(riverpop)

test_check("riverpop")
