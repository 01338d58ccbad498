# Works through the rows of a grid, in chunks of bounded memory.

result_columns <- c(
  "species", "row", "year", "abundance", "biomass", "yield", "lambda", "threshold", "outcome",
  "exploitation", "legal", "quota_met", "cost", "linf", "psd", "fishery"
)

# The grid's parameter columns, as `changes` under their full names, and the
# `model` with every parameter that they name. No grid is one row of no changes.
check_grid <- function(model, grid, arg = "grid", taken = NULL) {
  if (is.null(grid)) {
    return(list(model = model, changes = list(), rows = 1L))
  }
  check_table(grid, arg = arg)
  check_limit(nrow(grid), "rows", paste0("The number of rows in `", arg, "`"), "Scan it in parts.")
  is_text <- vapply(grid, function(column) is.character(column) || is.factor(column), NA)
  is_label <- is_text & !names(grid) %in% model$parameters$name & !is_dotted(names(grid))
  taken <- intersect(names(grid), c(result_columns, taken, if (!is.null(model$pools)) "pool"))
  if (length(taken) > 0) {
    fail("{.arg {arg}} cannot have a column {.field {taken[1]}}: results use that name.")
  }
  model <- with_named_defaults(model, names(grid)[!is_label])
  changes <- check_parameter_columns(model, as.list(grid)[!is_label], arg)
  label <- row_label(seq_len(nrow(grid)), arg)
  pass_gate(model, model_values(model, changes), rows_named(model, names(changes)), label)
  list(model = model, changes = changes, rows = nrow(grid))
}

row_label <- function(rows, arg = "grid") {
  function(case) paste0(" in row ", rows[case], " of `", arg, "`")
}

# Calls `work(task, shared, progress)` for chunks of the checked `grid`. Each
# returns lists of columns, which are joined in the order of the grid.
over_grid <- function(grid, work, shared, label) {
  shared$model <- grid$model
  if (length(grid$changes) == 0) {
    return(work(list(rows = 1L, changes = list(), label = no_label), shared, new_progress(label)))
  }
  values <- model_values(grid$model, grid$changes)
  # Chosen for the whole grid, so that chunks and workers cannot change a digit.
  if (!"methods" %in% names(shared)) shared$methods <- steady_methods(grid$model, values)
  chunks <- grid_chunks(grid$model, values, grid$rows)
  tasks <- lapply(chunks, function(rows) {
    whole <- length(chunks) == 1 && !is.unsorted(rows)
    list(rows = rows, changes = if (whole) grid$changes else take_rows(grid$changes, rows))
  })
  parts <- map_tasks(tasks, work_on_chunk, c(shared, list(work = work)), label)
  lapply(setNames(nm = names(parts[[1]])), function(name) {
    join_chunks(lapply(parts, `[[`, name), chunks)
  })
}

work_on_chunk <- function(task, shared, progress) {
  shared$work(c(task, list(label = row_label(task$rows))), shared, progress)
}

# Rows with the same vectors go together, so that those are computed once. So do
# rows with about as many classes, as all are padded to the longest.
grid_chunks <- function(model, values, rows) {
  p <- lapply(model$species, member_values, values = values)
  keys <- unlist(unname(Map(function(species, p) {
    shaping <- varying(shape_parameters(species, p))
    shaping[order(!among(shaping, "growth"))]
  }, model$species, p)), recursive = FALSE, use.names = FALSE)
  if (length(keys) == 0) {
    return(split_at(even_ends(rows, 2^20)))
  }
  classes <- Map(count_classes, model$species, p, list(row_label(seq_len(rows))))
  classes <- rep_len(do.call(pmax, unname(classes)), rows)
  # Padding a plus group would change its rounding from one split to another.
  exact <- any(unlist(lapply(model$species, `[[`, "plus_group")))
  bucket <- if (exact) classes else ceiling(log(classes, 1.5))
  sorted <- do.call(order, c(list(bucket), unique(keys)))
  shape <- group_index(take_rows(unique(keys), sorted))
  used <- cumsum(ifelse(duplicated(shape), 0, pmin(classes[sorted], 3000))) %/% 6.5e5
  full <- which(diff(used) > 0 | diff(bucket[sorted]) != 0)
  lapply(split_at(sort(union(even_ends(rows, 65536), full))), function(part) sorted[part])
}

# The last rows of even chunks: none over `most`, and one for every worker.
even_ends <- function(rows, most) {
  parts <- max(ceiling(rows / most), count_workers())
  if (parts == 1) rows else unique(ceiling(seq_len(parts) * as.double(rows) / parts))
}

# Joins the chunks' columns, and puts them back in the order of the grid.
join_chunks <- function(parts, chunks) {
  if (length(parts[[1]]) == 0) {
    return(NULL)
  }
  columns <- if (length(parts) == 1) {
    parts[[1]]
  } else {
    lapply(setNames(nm = names(parts[[1]])), function(name) unlist(lapply(parts, `[[`, name)))
  }
  rows <- if (length(chunks) == 1) chunks[[1]] else unlist(chunks)
  if (!is.unsorted(rows)) {
    return(columns)
  }
  back <- order(rows)
  lapply(columns, function(column) as.vector(matrix(column, ncol = length(rows))[, back]))
}

# A table of `result`, which has `each` rows for every row of `grid`, and that of any
# `fisheries`.
grid_table <- function(grid, result, class, model, each = length(model$species), fisheries = NULL) {
  if (!is.null(fisheries)) {
    fisheries <- c(lapply(grid, rep, each = length(fisheries$rate) / max(NROW(grid), 1)), fisheries)
  }
  new_table(
    c(lapply(grid, rep, each = each), blank_weights(result, model)), class,
    grid = names(grid), model = model, fisheries = fisheries
  )
}

# The columns of a result that came from its grid and are still there.
grid_columns <- function(x) {
  intersect(attr(x, "grid"), names(x))
}
