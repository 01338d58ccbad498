# Runs the page's calls, and writes those same calls as a script.
#
# A step is a few calls that succeed or fail together. They are built as R objects, never from
# text, so whatever a user types or uploads can only be a value in one. A plan is the `values` to
# start from, the `steps`, and the `units` of their messages. Its work is what it leaves: the new
# `values`, its `steps`, whether they were all `ok`, and `notes` for the page.

# `about` is a comment for the script, and `place` is where on the page its notes stand.
new_step <- function(about, place, ...) {
  list(about = about, place = place, calls = unlist(list(...)))
}

new_plan <- function(values, steps, units) {
  list(values = values, steps = steps, units = units)
}

# The calls see only base R and the package's exports, as the script will.
run_plan <- function(plan) {
  use_units(plan$units)
  exports <- mget(getNamespaceExports("riverpop"), topenv(), inherits = TRUE)
  given <- list2env(as.list(plan$values), parent = list2env(exports, parent = baseenv()))
  scope <- new.env(parent = given)
  notes <- list()
  for (step in plan$steps) {
    calls <- step$calls
    result <- keeping_seed(hear(for (call in calls) eval(call, scope), plan$messages))
    if (inherits(result$value, "error")) {
      return(list(ok = FALSE, notes = list(condition_note(result$value, step$place))))
    }
    notes <- c(notes, lapply(result$heard, condition_note, step$place))
  }
  list(ok = TRUE, values = as.list(scope), steps = plan$steps, notes = unique(notes))
}

# A run_plan() that does not run the same plan twice in a row.
remembering <- function() {
  last <- list()
  function(plan) {
    if (!identical(plan, last$plan)) last <<- list(plan = plan, work = run_plan(plan))
    last$work
  }
}

# One user's seed must not become the next one's, nor that of the console.
keeping_seed <- function(code) {
  seed <- globalenv()[[".Random.seed"]]
  on.exit(if (is.null(seed)) {
    suppressWarnings(rm(".Random.seed", envir = globalenv()))
  } else {
    list2env(list(.Random.seed = seed), globalenv())
  })
  code
}

script_lines <- function(steps, units) {
  c(
    paste("# The calls that the page ran, with riverpop", utils::packageVersion("riverpop")),
    "# Arguments are in mm, kg and shares, whichever units the page showed.",
    "library(riverpop)", deparse(call("options", riverpop.units = units)),
    unlist(lapply(steps, function(step) {
      code <- unlist(lapply(step$calls, deparse, 80, control = "niceNames"))
      c(if (!is.null(step$about)) c("", paste("#", step$about)), trimws(code, "right"))
    }))
  )
}
