# Installs other people's packages, for tools/setup.R.

cores <- max(parallel::detectCores(), 1, na.rm = TRUE)

# The packages that DESCRIPTION lists in `fields`, with the least version of each.
listed_packages <- function(fields) {
  lists <- stats::na.omit(read.dcf(file.path(root, "DESCRIPTION"), fields)[1, ])
  entries <- trimws(unlist(strsplit(lists, ",")))
  versions <- ifelse(grepl(">=", entries), sub(".*>= *([0-9.]+).*", "\\1", entries), "0.0")
  stats::setNames(versions, sub("[ (].*", "", entries))
}

lacking <- function(packages) {
  Filter(function(name) {
    system.file(package = name) == "" || utils::packageVersion(name) < packages[[name]]
  }, unique(names(packages)))
}

# Puts a library first, here and in the R processes that this one starts.
use_library <- function(library) {
  .libPaths(c(library, .libPaths()))
  Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  .libPaths()[1]
}

# R's first library, or the user's own if that cannot be written to. Only trying tells: permissions
# mislead on Windows and on network drives.
writable_library <- function() {
  own <- path.expand(strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]])
  tried <- unique(c(.libPaths()[1], setdiff(own, "NULL")))
  for (library in tried) {
    probe <- tempfile("probe", library)
    if (dir.create(probe, showWarnings = FALSE, recursive = TRUE)) {
      unlink(probe, recursive = TRUE)
      return(use_library(library))
    }
  }
  stop(
    "Packages cannot be written to ", paste(tried, collapse = " or "), ".\n",
    "Set the environment variable R_LIBS_USER to a folder of your own.",
    call. = FALSE
  )
}

# Runs `R CMD` in a folder. Returns its output, which has a `status` if it failed.
r_command <- function(folder, ...) {
  home <- setwd(folder)
  on.exit(setwd(home))
  suppressWarnings(
    system2(file.path(R.home("bin"), "R"), c("CMD", ...), stdout = TRUE, stderr = TRUE)
  )
}

has_compiler <- function() {
  folder <- tempfile("probe")
  dir.create(folder)
  writeLines("CXX_STD = CXX17", file.path(folder, "Makevars"))
  writeLines(c("#include <optional>", "std::optional<int> probe;"), file.path(folder, "probe.cpp"))
  r_command(folder, "SHLIB probe.cpp")
  file.exists(file.path(folder, paste0("probe", .Platform$dynlib.ext)))
}

no_compiler <- function(packages, more = NULL) {
  stop(
    "A C++17 compiler is needed to build ", toString(packages), ", and none was found.\n",
    "  Windows: install Rtools, from the site where you got R.\n",
    "  macOS: install Apple's command line tools, with `xcode-select --install`.\n",
    "  Linux: install R's tools for building packages, such as r-base-dev.\n",
    paste(c(more, "Nothing was installed."), collapse = "\n"),
    call. = FALSE
  )
}

# Debugging information takes a quarter of the compiler's time, and one warning about Eigen fills
# thousands of lines. Both are left out unless the user has build settings of their own.
prepare_to_build <- function() {
  if ("@CRAN@" %in% getOption("repos")) utils::chooseCRANmirror(ind = 1, local.only = TRUE)
  # Where there are binaries, a slightly newer source is not worth compiling.
  options(install.packages.compile.from.source = "never", timeout = max(getOption("timeout"), 600))
  if (length(tools::makevars_user()) == 0) {
    settings <- tempfile("Makevars")
    flags <- "FLAGS += -g0 -Wno-ignored-attributes"
    writeLines(paste0(c("C", "CXX", "CXX11", "CXX14", "CXX17"), flags), settings)
    Sys.setenv(R_MAKEVARS_USER = settings)
  }
}

# Those of `packages` that have code to compile, or need a missing package that has. Windows and
# macOS get them ready built.
compiled_here <- function(packages) {
  if (getOption("pkgType") != "source") {
    return(character())
  }
  available <- utils::available.packages()
  needs <- tools::package_dependencies(packages, available, recursive = TRUE)
  Filter(function(name) {
    missing <- c(name, Filter(function(need) system.file(package = need) == "", needs[[name]]))
    any(available[rownames(available) %in% missing, "NeedsCompilation"] %in% "yes")
  }, packages)
}

# It is an error if any of the `required` packages cannot be installed.
install_missing <- function(required, optional = NULL) {
  wanted <- lacking(c(required, optional))
  if (length(wanted) == 0) {
    return(invisible())
  }
  prepare_to_build()
  barred <- if (!has_compiler()) compiled_here(wanted)
  if (any(barred %in% names(required))) no_compiler(intersect(barred, names(required)))
  wanted <- setdiff(wanted, barred)
  if (length(wanted) > 0) {
    library <- writable_library()
    message("Installing ", toString(wanted), ". This can take some minutes.")
    utils::install.packages(wanted, library, Ncpus = cores + 1, quiet = TRUE)
  }
  if (length(lacking(required)) > 0) {
    stop(
      "Could not install ", toString(lacking(required)), ". install.packages() will show why.",
      call. = FALSE
    )
  }
  left <- lacking(optional)
  if (length(left) > 0) message("Going on without ", toString(left), ", which did not install.")
}

# Installs the newest of `packages`, and of all that they need, whatever is there already.
install_current <- function(packages) {
  prepare_to_build()
  library <- writable_library()
  available <- utils::available.packages()
  needs <- tools::package_dependencies(names(packages), available, recursive = TRUE)
  own <- rownames(utils::installed.packages(.Library))
  wanted <- setdiff(c(names(packages), unlist(needs)), own)
  utils::install.packages(wanted, library, Ncpus = cores + 1, quiet = TRUE)
  versions <- vapply(wanted, function(name) format(utils::packageVersion(name, library)), "")
  message(toString(paste(wanted, versions)))
}
