# Installs what the other scripts need. They run from the package's root.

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

install_missing <- function(packages, required = TRUE) {
  if (length(lacking(packages)) == 0) {
    return(invisible())
  }
  if ("@CRAN@" %in% getOption("repos")) utils::chooseCRANmirror(ind = 1, local.only = TRUE)
  message("Installing ", toString(lacking(packages)), ". This can take some minutes.")
  utils::install.packages(lacking(packages), writable_library(), Ncpus = 2, quiet = TRUE)
  if (length(lacking(packages)) > 0) {
    (if (required) stop else message)("Could not install ", toString(lacking(packages)), ".")
  }
}

# Installs this checkout into `library`, unless the copy there is newer.
install_riverpop <- function(library = writable_library()) {
  install_missing(listed_packages(c("Imports", "LinkingTo")))
  .libPaths(c(library, .libPaths()))
  Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  sources <- list.files(c("R", "src", "inst", "data", "man"), recursive = TRUE, full.names = TRUE)
  installed <- file.mtime(file.path(library, "riverpop", "Meta", "package.rds"))
  if (isTRUE(installed > max(file.mtime(c(sources, "DESCRIPTION", "NAMESPACE"))))) {
    return(invisible())
  }
  message("Compiling riverpop.")
  if (Sys.getenv("MAKEFLAGS") == "") Sys.setenv(MAKEFLAGS = "-j2")
  log <- suppressWarnings(system2(
    file.path(R.home("bin"), "R"), c("CMD INSTALL --preclean --clean -l", shQuote(library), "."),
    stdout = TRUE, stderr = TRUE
  ))
  if (!is.null(attr(log, "status"))) {
    writeLines(log)
    stop("riverpop did not install. It needs a C++17 compiler.", call. = FALSE)
  }
}
