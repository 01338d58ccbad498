# Installs what the other scripts need. Source it with `chdir = TRUE`, from any folder.

root <- dirname(getwd())
source("fingerprint.R", local = TRUE)
source("libraries.R", local = TRUE)

shared_object <- paste0("riverpop", .Platform$dynlib.ext)

# The folders of the headers that the package needs. Those of a package that is not installed
# are just downloaded and unpacked.
header_folders <- function() {
  linked <- listed_packages("LinkingTo")
  vapply(names(linked), function(name) {
    if (!name %in% lacking(linked)) {
      return(system.file("include", package = name))
    }
    file <- utils::download.packages(name, tempdir(), type = "source", quiet = TRUE)[, 2]
    if (length(file) == 0) stop("Could not download ", name, ". Are you online?", call. = FALSE)
    utils::untar(file, exdir = tempdir())
    file.path(tempdir(), name, "inst/include")
  }, "")
}

# A temporary folder with copies of these files of the checkout.
copy_sources <- function(files) {
  copy <- file.path(tempfile("build"), "riverpop")
  for (folder in unique(dirname(file.path(copy, files)))) dir.create(folder, FALSE, TRUE)
  stopifnot(file.copy(file.path(root, files), file.path(copy, files), copy.mode = FALSE))
  copy
}

# Returns the path of the compiled code.
compile <- function(files, headers) {
  folder <- file.path(copy_sources(files), "src")
  Sys.setenv(
    CLINK_CPPFLAGS = paste0("-I", shQuote(headers), collapse = " "), MAKEFLAGS = paste0("-j", cores)
  )
  on.exit(Sys.unsetenv(c("CLINK_CPPFLAGS", "MAKEFLAGS")))
  must("compile", r_command(folder, "SHLIB -o", shared_object, list.files(folder, "[.]cpp$")))
  file.path(folder, shared_object)
}

# Installs the R code, which takes no compiler or headers, and then adds the file that `compiled()`
# gives. So the two can be built at once. Any earlier copy stays until both are done.
install_with <- function(compiled, sources, library) {
  files <- setdiff(names(sources), c("Version", names(compiled_part(sources))))
  copy <- copy_sources(c("LICENSE", "NEWS.md", files))
  fields <- read.dcf(file.path(root, "DESCRIPTION"), keep.white = "Authors@R")
  write.dcf(
    fields[, colnames(fields) != "LinkingTo", drop = FALSE], file.path(copy, "DESCRIPTION"),
    keep.white = "Authors@R"
  )
  stage <- tempfile("00stage", library)
  dir.create(stage)
  on.exit(unlink(stage, recursive = TRUE))
  must("install", r_command(dirname(copy), "INSTALL --no-test-load -l", shQuote(stage), "riverpop"))
  new <- file.path(stage, "riverpop")
  libs <- file.path(new, "libs", .Platform$r_arch)
  dir.create(libs, recursive = TRUE)
  stopifnot(file.copy(compiled(), libs))
  saveRDS(sources, file.path(new, "fingerprint.rds"))
  place <- file.path(library, "riverpop")
  if (dir.exists(place) && !file.rename(place, file.path(stage, "old"))) {
    stop("Could not replace ", place, ". Close any R that is using it.", call. = FALSE)
  }
  stopifnot(file.rename(new, place))
}

must <- function(verb, log) {
  if (!is.null(attr(log, "status"))) {
    writeLines(log)
    stop("riverpop did not ", verb, ": see above.", call. = FALSE)
  }
}

compiled_part <- function(sources) sources[startsWith(as.character(names(sources)), "src/")]

# Makes `library(riverpop)` give this checkout, with the packages that it needs and those that are
# `required` or `optional`. An installed copy of the same sources is used as it is, and one of the
# same C++ lends its compiled code, unless asked to build `afresh`. A new copy goes into `library`.
install_riverpop <- function(library = writable_library(), required = NULL, optional = NULL,
                             afresh = FALSE) {
  sources <- fingerprint(root)
  record <- system.file("fingerprint.rds", package = "riverpop")
  installed <- if (nzchar(record) && !afresh) readRDS(record)
  compiled <- system.file("libs", .Platform$r_arch, shared_object, package = "riverpop")
  compiling <- !nzchar(compiled) || !identical(compiled_part(installed), compiled_part(sources))
  if (compiling && !has_compiler()) {
    no_compiler("riverpop", if (nzchar(compiled)) {
      "The riverpop that is installed was built from other C++ code than this checkout's."
    } else {
      "Or install a binary of riverpop, as README.md says."
    })
  }
  stale <- compiling || !identical(installed, sources)
  if (stale) force(library)
  job <- NULL
  if (compiling) {
    prepare_to_build()
    message("Compiling riverpop. This takes a few minutes.")
    files <- names(compiled_part(sources))
    # Before the fork, since two processes cannot share R's list of available packages.
    headers <- header_folders()
    # Where R can fork, the other packages and the R code are installed meanwhile.
    job <- if (.Platform$OS.type == "unix") {
      parallel::mcparallel({
        tools::psnice(value = 10) # they wait on each other, so they go first
        compile(files, headers)
      })
    }
  }
  install_missing(c(listed_packages("Imports"), required), optional)
  wait_for_compiled <- function() {
    if (!compiling) {
      return(compiled)
    }
    made <- if (is.null(job)) compile(files, headers) else parallel::mccollect(job)[[1]]
    if (inherits(made, "try-error")) stop(attr(made, "condition"))
    made
  }
  if (stale) {
    use_library(library)
    install_with(wait_for_compiled, sources, library)
  }
}
