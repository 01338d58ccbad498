# The README's scripts, on a stand-in for the package that builds in a second.
checkout <- normalizePath(test_path("..", ".."))
skip_if_not(file.exists(file.path(checkout, "tools", "setup.R")), "the scripts are not here")

scripts <- new.env()
source(file.path(checkout, "tools", "setup.R"), scripts, chdir = TRUE)

# Moves to a folder beside a small checkout, whose path it returns. R then has an empty library of
# its own, and a repository that lists one package with code to compile.
local_checkout <- function(imports = "stats", frame = parent.frame()) {
  withr::local_dir(withr::local_tempdir(.local_envir = frame), .local_envir = frame)
  root <- enc2native(if (l10n_info()$`UTF-8`) "lac d'\u00e9t\u00e9 2" else "my lake's 2")
  write <- function(path, ...) {
    dir.create(dirname(path), FALSE, TRUE)
    writeLines(c(...), path)
  }
  for (file in c(
    "LICENSE", "NEWS.md", "inst/bench/browser.R", "src/install.libs.R",
    file.path("tools", list.files(file.path(checkout, "tools"), "[.]R$"))
  )) {
    write(file.path(root, file), readLines(file.path(checkout, file)))
  }
  write(
    file.path(root, "DESCRIPTION"), "Package: riverpop", "Version: 1.0", paste("Imports:", imports),
    "Suggests: testthat, withr", "LinkingTo: Rcpp", "Config/testthat/edition: 3"
  )
  write(file.path(root, "NAMESPACE"), "useDynLib(riverpop)", "export(answer)")
  write(file.path(root, "R/answer.R"), "answer <- function() .C('one', 0L)[[1]]")
  write(file.path(root, "src/one.cpp"), "extern \"C\" void one(int* x) { *x = 1; }")
  write(
    file.path(root, "tests/testthat/test-answer.R"),
    "test_that('it is one', { expect_equal(answer(), 1) })"
  )
  write("repo/src/contrib/PACKAGES", "Package: compiled", "Version: 1", "NeedsCompilation: yes")
  repos <- paste0("file:///", sub("^/", "", normalizePath("repo", "/")))
  write("profile.R", sprintf("options(repos = %s, pkgType = 'source')", deparse(repos)))
  dir.create(paste(root, "library"))
  libraries <- c(normalizePath(paste(root, "library")), .libPaths())
  withr::local_envvar(
    R_LIBS = paste(libraries, collapse = .Platform$path.sep), R_TESTS = "",
    R_PROFILE_USER = normalizePath("profile.R"), .local_envir = frame
  )
  root
}

run_r <- function(..., compiler = TRUE) {
  withr::local_envvar(c(MAKE = "no-such-make")[!compiler], .action = "replace")
  program <- file.path(R.home("bin"), "Rscript")
  paste(suppressWarnings(system2(program, shQuote(c(...)), TRUE, TRUE)), collapse = "\n")
}

# What a script says that sets up the checkout, and then gives its answer.
answer_of <- function(root, compiler = FALSE, before = "") {
  writeLines(c(
    "source(file.path(commandArgs(TRUE), 'tools/setup.R'), chdir = TRUE)", before,
    "install_riverpop()", "cat(riverpop::answer())"
  ), "answer.R")
  run_r("answer.R", root, compiler = compiler)
}

test_that("a missing compiler is named before anything is installed", {
  root <- local_checkout("compiled")
  expect_match(answer_of(root), "to build riverpop.*Rtools.*Apple's command line tools")
  only_imports <- "install_missing(listed_packages('Imports'))"
  expect_match(answer_of(root, before = only_imports), "to build compiled.*Rtools")
  expect_length(list.files(paste(root, "library")), 0)
})

test_that("an installed copy is judged by its content, and compiled only if the C++ differs", {
  skip_if_not(scripts$has_compiler(), "there is no compiler")
  root <- local_checkout()
  library <- normalizePath(paste(root, "library"))
  expect_null(attr(scripts$r_command(root, "INSTALL -l", shQuote(library), "."), "status"))
  Sys.setFileTime(list.files(root, recursive = TRUE, full.names = TRUE), Sys.time() + 3600)
  stamp <- function() file.mtime(file.path(library, "riverpop", "DESCRIPTION"))
  before <- stamp()
  expect_equal(answer_of(root), "1")
  expect_equal(stamp(), before)
  expect_match(run_r(file.path(root, "tools/test.R"), compiler = FALSE), "1 passed, 0 failed")

  writeLines("answer <- function() .C('one', 0L)[[1]] + 1", file.path(root, "R/answer.R"))
  expect_equal(answer_of(root), "2")
  writeLines("extern \"C\" void one(int* x) { *x = 2; }", file.path(root, "src/one.cpp"))
  Sys.setFileTime(file.path(root, "src/one.cpp"), "2001-01-01")
  expect_match(answer_of(root), "Rtools.*other C\\+\\+ code")
  expect_match(answer_of(root, compiler = TRUE), "^Compiling.*\n3$")
  writeLines("not C++", file.path(root, "src/one.cpp"))
  expect_match(answer_of(root, compiler = TRUE), "did not compile")
  expect_equal(list.files(library), "riverpop")
  expect_equal(run_r("-e", "cat(riverpop::answer())"), "3")
})

test_that("a library that only looks writable is passed over", {
  skip_if_not(dir.exists("/proc/self"), "there is no folder that refuses everyone")
  own <- file.path(withr::local_tempdir(), "new", "library")
  withr::local_libpaths("/proc/self/fd", "prefix")
  withr::local_envvar(R_LIBS_USER = own, R_LIBS = NA)
  expect_equal(scripts$writable_library(), normalizePath(own))
  expect_length(list.files(own), 0)
  .libPaths(.libPaths()[-1])
  withr::local_envvar(R_LIBS_USER = "/proc/self/none")
  expect_error(scripts$writable_library(), "R_LIBS_USER")
})

test_that("the README's route with no compiler installs all that the page needs", {
  readme <- readLines(file.path(checkout, "README.md"))
  line <- grep("^install.packages\\(c\\(", readme, value = TRUE)
  own <- rownames(utils::installed.packages(.Library, priority = "base"))
  needed <- c(setdiff(names(scripts$listed_packages("Imports")), own), "shiny", "bslib")
  expect_equal(setdiff(needed, eval(str2lang(line)[[2]])), character())
})
