# What a copy of the package was made from: the checksum of each source file, by its path under
# `root`. Every installed copy keeps its own, so that tools/setup.R can tell whether it is current.
fingerprint <- function(root) {
  files <- lapply(c("R", "data", "inst", "man", "src"), function(folder) {
    file.path(folder, list.files(file.path(root, folder), recursive = TRUE))
  })
  # Building adds these. It rewrites DESCRIPTION too, so only the version counts there.
  made <- "^inst/doc/|^src/symbols[.]rds$|[.](o|so|dll|def|gcda|gcno)$|[.]dSYM/"
  files <- c("NAMESPACE", grep(made, unlist(files), invert = TRUE, value = TRUE))
  files <- sort(files, method = "radix")
  c(
    Version = read.dcf(file.path(root, "DESCRIPTION"), "Version")[[1]],
    stats::setNames(tools::md5sum(file.path(root, files)), files)
  )
}
