# Runs tasks in order here, or on the workers of a future::plan().

# The number of workers, or 0 if work stays in this process. A plan can only
# have been set if future is loaded.
count_workers <- function() {
  if (!isNamespaceLoaded("future") || inherits(future::plan(), "sequential")) {
    return(0)
  }
  min(future::nbrOfWorkers(), 256)
}

# Returns work(task, shared, progress) for each task. `work` must be a function
# of this package, so that it carries no data to workers. `shared` may hold
# `threads` and a `model`.
map_tasks <- function(tasks, work, shared, label) {
  progress <- new_progress(label)
  if (count_workers() > 0) {
    return(map_on_workers(tasks, work, shared, progress))
  }
  lapply(seq_along(tasks), function(i) {
    if (i > 1) progress((i - 1) / length(tasks))
    work(tasks[[i]], shared, function(done) progress((i - 1 + done) / length(tasks)))
  })
}

map_on_workers <- function(tasks, work, shared, progress) {
  batches <- split_evenly(length(tasks), 4 * count_workers())
  needs <- user_globals(shared$model)
  settings <- options()[intersect(c("riverpop.vectors", "riverpop.method"), names(options()))]
  results <- tryCatch(
    {
      futures <- lapply(seq_along(batches), function(i) {
        progress(max(i - 1 - count_workers(), 0) / length(batches))
        job <- list(
          run = work_batch, tasks = tasks[batches[[i]]], work = work,
          shared = shared, settings = settings
        )
        future::future(
          quote(riverpop_job$run(riverpop_job)),
          substitute = FALSE, packages = needs$packages,
          globals = c(list(riverpop_job = job), needs$globals)
        )
      })
      Map(worker_value, futures, batches, list(tasks), list(work), list(shared))
    },
    error = function(error) {
      if (inherits(error, "riverpop_error")) stop(error)
      fail(
        "A worker failed, so there is no result.",
        i = "Check that every worker is running and has riverpop installed, or
             use {.code future::plan(\"sequential\")}.",
        class = "riverpop_worker_error", parent = error
      )
    }
  )
  unlist(results, recursive = FALSE)
}

# Tasks that fail on a worker are tried here, to tell a fault in them from one in sending them.
worker_value <- function(future, batch, tasks, work, shared) {
  tryCatch(future::value(future), riverpop_error = function(error) {
    lapply(tasks[batch], work, shared, no_progress)
    fail(
      "A function of the model works in this session but not on the workers. Something that it
       uses could not be sent to them, such as a global variable that it finds with {.fn get}.",
      i = "Make that value an argument of the function, or define both within {.fn local}.",
      i = "Or use {.code future::plan(\"sequential\")}.",
      class = "riverpop_worker_error", parent = error
    )
  })
}

work_batch <- function(job) {
  before <- options(job$settings)
  on.exit(options(before))
  shared <- job$shared
  shared$threads <- as.integer(min(shared$threads, future::availableCores()))
  lapply(job$tasks, job$work, shared, no_progress)
}

# The global variables and packages that the user's own vital rates rely on.
# Other variables travel inside the function that sees them, so two of one name
# stay apart.
user_globals <- function(model) {
  needs <- list(globals = list(), packages = character())
  seen <- list()
  visit <- function(x) {
    if (is.list(x)) lapply(unclass(x), visit)
    home <- user_environment(x)
    if (is.null(home) || any(vapply(seen, identical, NA, x))) {
      return()
    }
    seen <<- c(seen, x)
    for (name in names_used(x)) look_up(name, home)
  }
  look_up <- function(name, home) {
    global <- FALSE
    while (!identical(home, emptyenv())) {
      global <- global || identical(home, globalenv())
      if (exists(name, home, inherits = FALSE)) break
      home <- parent.env(home)
    }
    label <- environmentName(home)
    if (startsWith(label, "package:")) {
      needs$packages <<- union(needs$packages, substring(label, 9))
    } else if (!label %in% c("base", "R_EmptyEnv") && !isNamespace(home)) {
      value <- tryCatch(get(name, home), error = function(missing) NULL)
      if (global) needs$globals[name] <<- list(value)
      visit(value)
    }
  }
  for (species in model$species) {
    lapply(c(species$rates, species$males$rates), function(rate) visit(rate$fn))
  }
  needs
}

# Where a user's function, formula or environment looks names up. NULL for anything else.
user_environment <- function(x) {
  if (is.environment(x)) {
    return(if (environmentName(x) == "") x)
  }
  home <- if (rlang::is_closure(x) || is.call(x)) environment(x)
  if (!isNamespace(home)) home
}

# What a function or a formula looks up, or an environment holds. codetools passes over formulas.
names_used <- function(x) {
  in_formulas <- function(code) {
    if (rlang::is_call(code, "~")) {
      all.names(code)
    } else if (is.call(code)) {
      unlist(lapply(as.list(code), in_formulas))
    }
  }
  if (is.function(x)) {
    union(codetools::findGlobals(x), setdiff(in_formulas(body(x)), names(formals(x))))
  } else if (is.environment(x)) {
    names(x)
  } else {
    all.names(x)
  }
}

# Splits 1:n into at most `parts` runs of nearly equal length.
split_evenly <- function(n, parts) {
  split_at(unique(ceiling(seq_len(parts) * n / parts)))
}

# Splits 1:max(ends) into runs with the given last members.
split_at <- function(ends) {
  Map(seq.int, c(0, ends[-length(ends)]) + 1, ends)
}

check_threads <- function(threads) {
  as.integer(min(check_number(threads, "count"), 256))
}

no_progress <- function(done) NULL

# A function to call with the share of the work done. The bar is made on first
# need, so quick calls never pay for it, and closes when `envir` returns.
new_progress <- function(label, envir = parent.frame()) {
  force(envir)
  began <- proc.time()[[3]]
  bar <- NULL
  function(done) {
    if (is.null(bar) && proc.time()[[3]] - began >= 0.1) {
      bar <<- cli::cli_progress_bar(label, total = 1000, .envir = envir)
    }
    if (!is.null(bar)) cli::cli_progress_update(id = bar, set = min(1000 * done, 999))
    NULL
  }
}

# A 64-bit seed for the core's streams, drawn from R's generator.
draw_seed <- function() {
  floor(stats::runif(2) * 2^32)
}

default_threads <- function() {
  check_threads(getOption("riverpop.threads", 2))
}

# The option lets tests and benchmarks force an engine from core_engines().
vector_engine <- function() {
  getOption("riverpop.vectors", "")
}

# For data.table, whose OpenMP threads hang in a forked child of a process that
# has used them. The child may be the first to load this package.
usable_threads <- function(threads) {
  is_child <- if (isNamespaceLoaded("parallel")) get0("isChild", asNamespace("parallel"))
  if (Sys.getpid() != process$id || !is.null(is_child) && is_child()) 1L else threads
}

process <- new.env(parent = emptyenv())

.onLoad <- function(libname, pkgname) {
  process$id <- Sys.getpid()
}
