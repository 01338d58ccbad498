# Installs the compiled code, as R would, and the fingerprint of the sources beside it.
libs <- file.path(R_PACKAGE_DIR, paste0("libs", R_ARCH))
dir.create(libs, recursive = TRUE, showWarnings = FALSE)
file.copy(Sys.glob(c(paste0("*", SHLIB_EXT), "symbols.rds")), libs, overwrite = TRUE)

source(file.path(R_PACKAGE_SOURCE, "tools", "fingerprint.R"), local = TRUE)
saveRDS(fingerprint(R_PACKAGE_SOURCE), file.path(R_PACKAGE_DIR, "fingerprint.rds"))
