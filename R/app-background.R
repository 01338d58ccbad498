# Runs slow plans in another R process, so that the page answers meanwhile, for every user.

# Follows `plan()`, which may be NULL, and drops a run as soon as its plan is out of date. Gives
# reactives: the `work` of the plan as it stands, or NULL; whether it is `busy`; and the `last` work
# that succeeded for the plan's `subject()`.
in_background <- function(plan, subject, folder, session) {
  done <- shiny::reactiveVal()
  good <- shiny::reactiveVal()
  wanted <- job <- due <- NULL
  stop_job <- function() {
    if (!is.null(job)) job$stop()
    job <<- NULL
  }
  session$onSessionEnded(stop_job)
  work <- shiny::reactive(if (identical(done()$plan, plan())) done()$work)
  busy <- shiny::reactive(!is.null(plan()) && is.null(work()))
  shiny::observe(priority = 10, {
    if (!identical(plan(), wanted)) {
      stop_job()
      wanted <<- plan()
      due <<- Sys.time() + 0.3 # what has just been changed will often be changed again
    }
    if (busy()) {
      if (is.null(job) && Sys.time() >= due) job <<- start_job(wanted, folder)
      result <- if (!is.null(job)) job$result()
      if (is.null(result)) {
        shiny::invalidateLater(100)
      } else {
        stop_job()
        done(list(plan = wanted, work = result))
        if (result$ok) good(list(subject = subject(), work = result))
      }
    }
  })
  last <- shiny::reactiveVal()
  shiny::observe(priority = 9, last(if (identical(good()$subject, subject())) good()$work))
  list(work = work, busy = busy, last = last)
}

# A job gives its `result()`, which is NULL until it has one, and can be told to `stop()`. All
# that it writes stays in the user's `folder`. Without callr, the page waits for it.
start_job <- function(plan, folder) {
  if (!rlang::is_installed("callr")) {
    return(list(result = function() run_plan(plan), stop = function() NULL))
  }
  own <- tempfile("job", folder)
  dir.create(own)
  saveRDS(plan, file.path(own, "plan"), compress = FALSE)
  process <- callr::r_bg(
    run_job, list(own, default_threads()),
    stdout = NULL, stderr = NULL, package = TRUE, env = c(callr::rcmd_safe_env(), TMPDIR = own)
  )
  list(
    result = function() {
      if (process$is_alive()) {
        return(NULL)
      }
      tryCatch(suppressWarnings(readRDS(file.path(own, "work"))), error = function(error) {
        text <- "The calculation stopped, perhaps for want of memory. Change a value to try again."
        list(ok = FALSE, notes = list(new_note(plan$steps[[length(plan$steps)]]$place, text)))
      })
    },
    stop = function() {
      process$kill()
      unlink(own, recursive = TRUE)
    }
  )
}

run_job <- function(folder, threads) {
  rlang::local_options(riverpop.threads = threads)
  work <- run_plan(readRDS(file.path(folder, "plan")))
  saveRDS(work, file.path(folder, "work"), compress = FALSE)
}
