# Runs the replicates of a viability analysis, here or on workers.

# Replicates are tallied in at most this many tiles, whose sums are added in
# order. So memory is bounded, and no split between workers changes a digit.
pva_tiles <- 64

# For each value of `every`: sums over replicates by year and unit, and if asked
# a matrix of abundance with a row for each replicate.
run_replicates <- function(shared, replicates, keep_abundance) {
  # A replicate by cohorts is so quick that small tiles would cost more to add up.
  quick <- all(method_names[vapply(shared$problem$species, `[[`, 0L, "method")] == "cohort")
  tile_size <- max(16 * ceiling(replicates / (16 * pva_tiles)), if (quick) 512)
  shared$settings[c("tile_size", "keep_abundance", "all_replicates")] <-
    list(tile_size, keep_abundance, replicates)
  ends <- pmin.int(even_ends(ceiling(replicates / tile_size), pva_tiles) * tile_size, replicates)
  every <- shared$recruitment$every
  tasks <- Map(
    function(every, first, end) list(every = every, first = first, replicates = end - first),
    rep(every, each = length(ends)), c(0, ends[-length(ends)]), ends
  )
  parts <- map_tasks(tasks, pva_chunk, shared, "Simulating")
  cells <- (shared$problem$years + 1) * shared$units
  lapply(seq_along(every) - 1, function(i) {
    own <- parts[i * length(ends) + seq_along(ends)]
    total <- function(part, k, size = cells) {
      if (k > length(own[[1]][[part]])) {
        return(numeric(size))
      }
      tiles <- if (length(own) == 1) own[[1]][[part]][[k]] else unlist(
        lapply(own, `[[`, c(part, k))
      )
      .rowSums(tiles, size, length(tiles) / size)
    }
    list(
      low = total(1, 1), yield = total(1, 2), harvested = total(1, 3), stockings = total(1, 4),
      overflowed = total(2, 1, shared$units) > 0,
      abundance = if (keep_abundance) {
        do.call(rbind, lapply(own, function(out) matrix(out[[3]][[1]], ncol = cells)))
      }
    )
  })
}

pva_chunk <- function(task, shared, progress) {
  problem <- shared$problem
  for (name in names(problem$species)) {
    problem$species[[name]]$noise <- noise_inputs(shared$recruitment, task$every, name)
  }
  settings <- c(shared$settings, first_replicate = task$first, replicates = task$replicates)
  core_viability(problem, settings, shared$threads, progress, vector_engine())
}
