# Brings models that were saved in an older format up to date.

migrate_model <- function(model, arg) {
  model$parameters <- with_labels(model)
  if (attr(model, "format_version") < 2) model <- from_format_1(model, arg)
  # Format 2 had one fishery at most.
  model$species <- lapply(model$species, function(species) {
    if (!is.null(species$season)) {
      species$fisheries <- list(harvest = list(season = species$season, quota_unit = "kg"))
    }
    species$season <- NULL
    species
  })
  structure(model, format_version = format_version)
}

# Up to format 3 a parameter had only its name. No pool, species or fishery could hold a dot, or be
# named for the word that might stand in its place.
with_labels <- function(model) {
  table <- model$parameters
  labels <- parameter_table(lapply(strsplit(table$name, ".", fixed = TRUE), saved_labels, model))
  table$unit[labels$setting == "bag.per_trip"] <- "fish per trip"
  table$kind[labels$setting == "stock_recruit.a"] <- "nonnegative"
  named_rows(model, c(table, labels))
}

saved_labels <- function(words, model) {
  take <- function(labels) {
    if (length(words) < 2 || !words[1] %in% labels) {
      return("")
    }
    on.exit(words <<- words[-1])
    words[1]
  }
  pair <- function(word, labels, link) {
    labels[which(outer(labels, labels, paste, sep = link) == word, arr.ind = TRUE)[1, ]]
  }
  names <- model_species(model)
  row <- list(
    pool = take(model$pools), species = if (is_a(model, "community")) take(names) else names,
    sex = "", fishery = "", from = "", to = ""
  )
  if (row$species == "") {
    row[c("from", "species")] <- pair(words[1], names, "_on_")
    words[1] <- "competition"
  } else if (words[1] %in% c("moves", "drift", "barrier")) {
    row[c("from", "to")] <- pair(words[2], model$pools, "_to_")
    words <- words[-2]
  } else if (take("harvest") != "") {
    named <- take(unlist(lapply(model$species, function(own) names(own$fisheries))))
    row$fishery <- if (named == "") "harvest" else named
    if (!words[1] %in% fishery_parts) words <- c("harvest", words)
  }
  term <- paste(words[-1], collapse = ".")
  c(list(setting = paste(words, collapse = "."), part = words[1], term = term), row)
}

# A format 1 Leslie model keeps its matrix: the thesis's first row, its number of
# classes, and any harvest as it was.
from_format_1 <- function(model, arg) {
  release <- parameter(c("harvest", "release_mortality"), 0, "probability", "probability")
  for (key in names(model$species)) {
    species <- model$species[[key]]
    fished <- paste0(species$prefix, "harvest.rate") %in% model$parameters$name
    if (is.null(species$mesh)) {
      species[c("spawn_first", "plus_group", "thesis_classes")] <- list(TRUE, FALSE, TRUE)
      if (fished) species$thesis_harvest <- TRUE
    }
    if (fished) {
      species$season <- "after_spawning"
      model <- add_parameters(model, key, list(release), fishery = "harvest")
    }
    warn_about_saved(species, arg)
    model$species[[key]] <- species
  }
  model$parameters$kind[model$parameters$name == "maturity"] <- "count"
  model
}

warn_about_saved <- function(species, arg) {
  if (isTRUE(species$thesis_harvest)) {
    caution(
      "{.arg {arg}} was saved by riverpop 0.1.0, and keeps that release's matrix: its limits act
       a year early, and harvested fish still spawn.",
      i = "Call {.fn harvest} on it again to correct that.",
      class = "riverpop_saved_warning"
    )
  }
  for (role in names(species$rates)) {
    fn <- species$rates[[role]]$fn
    if (!is.null(fn) && argument_scales(fn)[[1]] != "length") {
      caution(
        "{.arg {arg}} was saved by riverpop 0.1.0, so its function for {.arg {role}} still gets
         length, not {argument_scales(fn)[[1]]}.",
        i = "Build the model again to correct that.",
        class = "riverpop_saved_warning"
      )
    }
  }
}

# Format 1 judged a fish by next year's length, and kept the first row whole.
thesis_harvest <- function(cycle, frame, fates_of) {
  ahead <- frame
  ahead$points <- function(cases) {
    at <- frame$points(cases)
    at$length <- age_points(frame$species, frame$p, at$age + 1, at$case, at$label)$length
    at
  }
  fates <- fates_of(ahead)
  cases <- fates$kept$cases
  natural <- rep_len(columns_for(cycle$survival, cases), length(fates$kept$columns))
  fates$kept$columns[] <- pmax(fates$kept$columns, natural * least_survival)
  lost <- matrix(ifelse(natural > 0, natural / fates$kept$columns, 1), frame$size)
  if (!is.null(cycle[["start"]]) && is.null(cycle$start_eggs)) {
    all <- seq_len(max(lengths(frame$p)))
    eggs <- columns_for(cycle[["start"]], all) * columns_for(cycle$eggs, all)
    cycle$start_eggs <- colSums(matrix(eggs, frame$size))
  }
  eggs <- fates$kept
  eggs$columns <- columns_for(cycle$eggs, cases) * rbind(1, lost[-frame$size, , drop = FALSE])
  cycle$eggs <- eggs
  c(cycle, fates)
}
