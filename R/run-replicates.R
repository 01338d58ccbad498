# Runs the replicates of a viability analysis, here or on workers.

# Replicates are tallied in at most this many tiles, whose sums are added in
# order. So memory is bounded, and no split between workers changes a digit.
pva_tiles <- 64

# The sums over replicates, through years, then units, then values of `every`. If
# asked, `abundance` has a matrix for each `every`, with a row for each replicate.
run_replicates <- function(shared, replicates, keep_abundance) {
  tile_size <- max(16 * ceiling(replicates / (16 * pva_tiles)), shared$least_tile)
  shared$settings[c("tile_size", "keep_abundance", "all_replicates")] <-
    list(tile_size, keep_abundance, replicates)
  tiles <- ceiling(replicates / tile_size)
  ends <- pmin.int(even_ends(tiles, pva_tiles) * tile_size, replicates)
  tasks <- list()
  for (every in shared$recruitment$every) {
    for (i in seq_along(ends)) {
      first <- c(0, ends)[i]
      tasks[[length(tasks) + 1]] <- list(every = every, first = first, replicates = ends[i] - first)
    }
  }
  parts <- map_tasks(tasks, pva_chunk, shared, "Simulating")
  cells <- (shared$problem$years + 1) * shared$units
  sums <- list()
  for (before in seq_along(shared$recruitment$every) * length(ends) - length(ends)) {
    own <- parts[before + seq_along(ends)]
    for (name in c(shared$wanted, "variance", "overflowed")) {
      values <- unlist(lapply(own, `[[`, name), use.names = FALSE)
      sums[[name]] <- c(sums[[name]], .rowSums(values, length(values) / tiles, tiles))
    }
    if (keep_abundance) {
      fish <- lapply(own, function(part) matrix(part$abundance, ncol = cells))
      sums$abundance <- c(sums$abundance, list(do.call(rbind, fish)))
    }
  }
  sums
}

pva_chunk <- function(task, shared, progress) {
  problem <- shared$problem
  for (name in names(problem$species)) {
    problem$species[[name]]$noise <- noise_inputs(shared$recruitment, task$every, name)
  }
  settings <- c(shared$settings, first_replicate = task$first, replicates = task$replicates)
  out <- core_viability(problem, settings, shared$threads, progress, vector_engine())
  c(setNames(out$sums, shared$wanted), out[-1])
}
