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

new_note <- function(place, text, kind = "error") {
  list(place = place, text = text, kind = kind)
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
  work$notes <- c(work$notes, lapply(result$heard, function(condition) {
    new_note(step$place, plain_words(condition), "warning")
  }))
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

# What the page calls the arguments that the package's messages name.
argument_words <- c(
  min_length = "the minimum length", max_length = "the maximum length", slot = "the protected slot",
  slot_min = "the start of the slot", slot_max = "the end of the slot", bag = "a bag limit",
  quota = "a quota", linf = "the asymptotic length", recruit_length = "the length at age 1",
  maturity = "the length at maturity", sizes = "the sizes", bins = "the number of length classes",
  file = "the file", sheet = "the Sheet menu", columns = "the choice of columns",
  units = "the choice of units", rate = "the rate of fishing"
)

# A condition in words that need no R: its problem, and any advice that holds no code.
plain_words <- function(condition) {
  text <- condition$doubts$doubt[1] %||% cli::ansi_strip(conditionMessage(condition))
  for (name in names(argument_words)) {
    text <- gsub(paste0("`(\\w+[.])?", name, "`"), argument_words[[name]], text)
  }
  parts <- condition_parts(simpleCondition(text))
  advice <- strsplit(parts$advice, "(?<=[.?]) ", perl = TRUE)[[1]]
  paste(c(parts$problem, capitalise(advice[!grepl("`", advice, fixed = TRUE)])), collapse = " ")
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
