# Runs the page's calls, and writes those same calls as a script.
#
# A step is a few calls that succeed or fail together. They are built as R objects, never from
# text, so whatever a user types or uploads can only be a value in one. `work` is what the steps
# so far have left: their `values`, the `steps` that succeeded, and `notes` for the page.

# `about` is a comment for the script, and `place` is the control that its notes stand beside.
new_step <- function(about, place, ...) {
  list(about = about, place = place, calls = unlist(list(...)))
}

new_work <- function() {
  list(values = list(), steps = list(), notes = list(), ok = TRUE)
}

# Work that cannot go on, if there are any `notes`.
halted <- function(work, notes) {
  work$notes <- c(work$notes, notes)
  work$ok <- work$ok && length(notes) == 0
  work
}

# The calls see only base R and the package's exports, as the script will.
step_scope <- function(values) {
  exports <- mget(getNamespaceExports("riverpop"), topenv(), inherits = TRUE)
  list2env(values, parent = list2env(exports, parent = baseenv()))
}

# A step that is not `needed` may fail without halting the work.
run_step <- function(work, step, needed = TRUE, messages = NULL) {
  if (!work$ok) {
    return(work)
  }
  calls <- step$calls
  scope <- step_scope(work$values)
  result <- keeping_seed(hear(for (call in calls) eval(call, scope), messages))
  if (inherits(result$value, "error")) {
    work$error <- result$value
    work$notes <- c(work$notes, list(new_note(step$place, plain_words(result$value))))
    work$ok <- !needed
    return(work)
  }
  work$values <- as.list(scope)
  work$steps <- c(work$steps, list(step))
  work$heard <- result$heard
  work$notes <- unique(c(work$notes, lapply(result$heard, warning_note, step$place)))
  work
}

run_steps <- function(work, steps) {
  Reduce(run_step, steps, work)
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

script_lines <- function(steps) {
  c(
    paste("# The calls that the page ran, with riverpop", utils::packageVersion("riverpop")),
    "# Lengths are in mm, and yields in kg, whichever units the page showed.",
    "library(riverpop)",
    unlist(lapply(steps, function(step) {
      code <- unlist(lapply(step$calls, deparse, width.cutoff = 80))
      c(if (!is.null(step$about)) c("", paste("#", step$about)), trimws(code, "right"))
    }))
  )
}

# Runs slow steps one at a time, so that a slider can be answered between them. `plan()` gives
# the `work` to go on from and the `steps` to run, and is looked at only while `wanted()`.
# `job()` has the same two, as they now stand, and `finish()` runs what is left.
in_background <- function(plan, wanted) {
  job <- shiny::reactiveVal()
  planned <- NULL
  due <- Sys.time()
  follow_plan <- function() {
    if (!identical(plan(), planned)) {
      planned <<- plan()
      due <<- Sys.time() + 0.8 # a slider that has just moved will often move again
      job(c(planned, total = length(planned$steps)))
    }
  }
  advance <- function() {
    now <- job()
    now$work <- run_step(now$work, now$steps[[1]], needed = FALSE)
    now$steps <- now$steps[-1]
    due <<- Sys.time() + 0.02
    job(now)
  }
  shiny::observe(if (wanted()) follow_plan(), priority = 1)
  shiny::observe(priority = -1, if (wanted() && length(job()$steps) > 0) {
    if (Sys.time() >= due) advance()
    shiny::invalidateLater(20)
  })
  finish <- function() {
    follow_plan()
    shiny::withProgress(message = "Finishing the comparison", while (length(job()$steps) > 0) {
      shiny::setProgress(1 - length(job()$steps) / job()$total)
      advance()
    })
    job()$work
  }
  list(job = job, finish = finish)
}
