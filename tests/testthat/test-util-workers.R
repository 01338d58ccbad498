test_that("workers give the sequential results", {
  skip_on_cran()
  growth <- hush(
    fit_growth(length ~ age, read_survey(example_file("simulated_survey.csv")), stratified = 25)
  )
  everything <- function() {
    set.seed(1)
    grid <- data.frame(carp_on_shad.recruits = runif(90, 0, 0.1), carp.growth.k = c(0.17, 0.2))
    list(
      scan_parameters(shad_carp(bins = 60), grid, 30),
      scan_parameters(walleye("swanson"), walleye_draws(50)),
      pva(harvest(walleye("swanson"), 0.1), strong_years(4:5), 30, 2500, quantiles = 0.5),
      pva(gizzard_shad(bins = 50), lognormal_years(1), 30, 100, trajectories = 40, minimum = 150),
      confint(growth, method = "bootstrap", replicates = 30),
      runif(1)
    )
  }
  expected <- everything()
  local_workers()
  expect_identical(everything(), expected)
})

# A model whose survival calls `act()` on workers only.
model_with_worker_hook <- function(act) {
  parent <- Sys.getpid()
  ipm(
    von_bertalanffy(300, 0.3, 20),
    function(length, top = 0.5) {
      if (Sys.getpid() != parent) act()
      top + 0 * length
    },
    100, power_curve(1e-5, 3), normal_lengths(80, 9),
    bins = 40, crowding_recruits = 0.01
  )
}

test_that("a worker that fails or dies gives an error, not a partial result", {
  skip_on_cran()
  local_workers()
  grid <- data.frame(survival.top = 1:8 / 10)
  failing <- model_with_worker_hook(function() stop("no licence"))
  expect_error(scan_parameters(failing, grid), "`survival` failed")
  dying <- model_with_worker_hook(function() quit("no"))
  expect_error(suppressWarnings(scan_parameters(dying, grid)), class = "riverpop_worker_error")
})

# One pair serves the rest, as starting them takes far longer than their work.
shared_workers <- once(function() {
  workers <- parallel::makeCluster(2)
  withr::defer(parallel::stopCluster(workers), teardown_env())
  parallel::clusterCall(workers, eval, call(".libPaths", .libPaths()))
  workers
})

expect_same_on_workers <- function(model) {
  grid <- data.frame(growth.k = 2:5 / 10)
  expected <- scan_parameters(model, grid, 10)$abundance
  local_workers(shared_workers())
  expect_identical(scan_parameters(model, grid, 10)$abundance, expected)
}

test_that("a user's rate takes its global variables to the workers", {
  skip_on_cran()
  assign("riverpop_test_top", 0.5, globalenv())
  withr::defer(rm("riverpop_test_top", envir = globalenv()))
  survival <- eval(quote(function(length) riverpop_test_top + 0 * length), globalenv())
  model <- ipm(
    von_bertalanffy(300, 0.3, 20), survival, 1, power_curve(1e-5, 3), normal_lengths(80, 9)
  )
  expect_same_on_workers(model)
})

test_that("an interrupt stops work that would take hours, and leaves R usable", {
  skip_on_cran()
  skip_if_not_installed("callr")
  skip_unless_installed()
  child <- callr::r_bg(function() {
    library(riverpop)
    options(cli.progress_show_after = 0)
    tryCatch(
      pva(gizzard_shad(bins = 50), lognormal_years(1), 4000, 1e8, minimum = 1),
      interrupt = function(stopped) project(walleye("swanson"), 1)$years
    )
  }, stderr = "2>&1")
  withr::defer(child$kill())
  output <- ""
  while (child$is_alive() && !grepl("Simulating", output)) {
    child$poll_io(1000)
    output <- paste0(output, child$read_output())
  }
  child$interrupt()
  child$wait(60000)
  expect_equal(child$get_result(), 1)
})

test_that("two of a user's functions can each see their own variable of one name", {
  skip_on_cran()
  assign("riverpop_test_level", 0.5, globalenv())
  withr::defer(rm("riverpop_test_level", envir = globalenv()))
  survival <- eval(quote(function(length) riverpop_test_level + 0 * length), globalenv())
  eggs <- eval(quote(local({
    riverpop_test_level <- 0.9
    helper <- function(length) riverpop_test_level * length / 200
    function(length) helper(length)
  })), globalenv())
  model <- ipm(von_bertalanffy(300, 0.3, 20), survival, eggs, 1, normal_lengths(80, 9))
  expect_same_on_workers(model)
})

test_that("threads work in a forked child that is first to load the package", {
  skip_on_cran()
  skip_on_os("windows")
  skip_if_not_installed("callr")
  skip_unless_installed()
  results <- callr::r(function() {
    data.table::setDTthreads(2)
    invisible(data.table::setorder(data.table::data.table(x = stats::runif(1e6)), "x"))
    work <- function() {
      file <- system.file("extdata", "simulated_ltrm.csv", package = "riverpop")
      grid <- data.frame(growth.k = 10:80 / 200)
      list(
        riverpop::scan_parameters(riverpop::gizzard_shad(bins = 50), grid)$abundance,
        suppressMessages(riverpop::read_ltrm(file, "GZSD"))$count
      )
    }
    child <- parallel::mccollect(parallel::mcparallel(work()), wait = FALSE, timeout = 60)
    list(child[[1]], work())
  }, timeout = 120)
  expect_identical(results[[1]], results[[2]])
})

test_that("globals reach the workers through environments and formulas, or an error says why", {
  skip_on_cran()
  assign("riverpop_test_top", 0.5, globalenv())
  withr::defer(rm("riverpop_test_top", envir = globalenv()))
  model <- function(survival) {
    survival <- eval(substitute(survival), globalenv())
    ipm(von_bertalanffy(300, 0.3, 20), survival, 1, power_curve(1e-5, 3), normal_lengths(80, 9))
  }
  expect_same_on_workers(model(local({
    store <- new.env()
    store$rate <- function(x) 0 * x + eval((~riverpop_test_top)[[2]])
    function(length) store$rate(length)
  })))
  expect_error(
    expect_same_on_workers(model(function(length) 0 * length + get("riverpop_test_top"))),
    "could not be sent",
    class = "riverpop_worker_error"
  )
})
