# Installs what the other scripts need. They run from the package's root.

cores <- max(parallel::detectCores(), 1, na.rm = TRUE)

# The packages that DESCRIPTION lists in `fields`, with the least version of each.
listed_packages <- function(fields) {
  entries <- trimws(unlist(strsplit(stats::na.omit(read.dcf("DESCRIPTION", fields)[1, ]), ",")))
  versions <- ifelse(grepl(">=", entries), sub(".*>= *([0-9.]+).*", "\\1", entries), "0.0")
  stats::setNames(versions, sub("[ (].*", "", entries))
}

lacking <- function(packages) {
  Filter(function(name) {
    system.file(package = name) == "" || utils::packageVersion(name) < packages[[name]]
  }, unique(names(packages)))
}

# R's first library, or the user's own if that cannot be written to.
writable_library <- function() {
  if (file.access(.libPaths()[1], 2) != 0) {
    own <- path.expand(strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1])
    dir.create(own, recursive = TRUE, showWarnings = FALSE)
    .libPaths(c(own, .libPaths()))
  }
  .libPaths()[1]
}

# Debugging information takes a quarter of the compiler's time, so it is left out
# unless the user has build settings of their own.
prepare_to_build <- function() {
  if ("@CRAN@" %in% getOption("repos")) utils::chooseCRANmirror(ind = 1, local.only = TRUE)
  if (length(tools::makevars_user()) == 0) {
    settings <- tempfile("Makevars")
    writeLines(paste0(c("C", "CXX", "CXX11", "CXX14", "CXX17"), "FLAGS += -g0"), settings)
    Sys.setenv(R_MAKEVARS_USER = settings)
  }
}

# It is an error if any of the `required` packages cannot be installed.
install_missing <- function(required, optional = NULL, library = writable_library()) {
  wanted <- lacking(c(required, optional))
  if (length(wanted) == 0) {
    return(invisible())
  }
  prepare_to_build()
  message("Installing ", toString(wanted), ". This can take some minutes.")
  utils::install.packages(wanted, library, Ncpus = cores + 1, quiet = TRUE)
  left <- lacking(c(required, optional))
  if (length(left) > 0) {
    say <- if (length(lacking(required)) > 0) stop else message
    say("Could not install ", toString(left), ".")
  }
}

# Runs `R CMD`, and shows its output only if it fails.
r_command <- function(...) {
  log <- suppressWarnings(
    system2(file.path(R.home("bin"), "R"), c("CMD", ...), stdout = TRUE, stderr = TRUE)
  )
  if (!is.null(attr(log, "status"))) {
    writeLines(log)
    stop("riverpop did not install. It needs a C++17 compiler.", call. = FALSE)
  }
}

# The folders of the headers that the package needs. Those of a package that is not installed
# are just downloaded and unpacked.
header_folders <- function() {
  linked <- listed_packages("LinkingTo")
  vapply(names(linked), function(name) {
    if (!name %in% lacking(linked)) {
      return(system.file("include", package = name))
    }
    file <- utils::download.packages(name, tempdir(), type = "source", quiet = TRUE)[, 2]
    utils::untar(file, exdir = tempdir())
    file.path(tempdir(), name, "inst/include")
  }, "")
}

# Compiles a copy of the package, and returns its folder.
compile_copy <- function(headers) {
  copy <- file.path(tempfile("build"), "riverpop")
  dir.create(copy, recursive = TRUE)
  parts <- c("DESCRIPTION", "NAMESPACE", "LICENSE", "NEWS.md", "R", "src", "inst", "data", "man")
  file.copy(parts, copy, recursive = TRUE)
  unlink(Sys.glob(file.path(copy, "src", c("*.o", "*.so", "*.dll"))))
  home <- setwd(file.path(copy, "src"))
  on.exit(setwd(home))
  Sys.setenv(
    CLINK_CPPFLAGS = paste0("-I", shQuote(headers), collapse = " "), MAKEFLAGS = paste0("-j", cores)
  )
  r_command("SHLIB -o", paste0("riverpop", .Platform$dynlib.ext), Sys.glob("*.cpp"))
  # The copy is compiled, so installing it needs none of them.
  fields <- read.dcf("../DESCRIPTION", keep.white = "Authors@R")
  write.dcf(
    fields[, colnames(fields) != "LinkingTo", drop = FALSE], "../DESCRIPTION",
    keep.white = "Authors@R"
  )
  copy
}

# Installs this checkout into `library`, unless the copy there is newer. Where R can
# fork, it is compiled while the packages that it needs are installed, with any others.
install_riverpop <- function(library = writable_library(), required = NULL, optional = NULL) {
  others <- writable_library()
  force(library)
  prepare_to_build()
  required <- c(listed_packages("Imports"), required)
  sources <- list.files(c("R", "src", "inst", "data", "man"), recursive = TRUE, full.names = TRUE)
  installed <- file.mtime(file.path(library, "riverpop", "Meta", "package.rds"))
  stale <- !isTRUE(installed > max(file.mtime(c(sources, "DESCRIPTION", "NAMESPACE"))))
  if (stale) message("Compiling riverpop.")
  # Before the fork, since two processes cannot share R's list of available packages.
  headers <- if (stale) header_folders()
  job <- if (stale && .Platform$OS.type == "unix") {
    parallel::mcparallel({
      tools::psnice(value = 10) # the other packages wait on each other, so they go first
      compile_copy(headers)
    })
  }
  install_missing(required, optional, others)
  .libPaths(c(library, .libPaths()))
  Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  if (stale) {
    copy <- if (is.null(job)) compile_copy(headers) else parallel::mccollect(job)[[1]]
    if (inherits(copy, "try-error")) stop(attr(copy, "condition"))
    r_command("INSTALL -l", shQuote(library), shQuote(copy))
  }
}
