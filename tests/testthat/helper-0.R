# What other helpers call as they load, and so must come before them.

# A function that calls `make()` the first time, and gives the same value after that.
once <- function(make) {
  value <- NULL
  function() value <<- value %||% make()
}
