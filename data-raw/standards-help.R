# The tables of ?species_standards, as lines for roxygen2, which runs this file.
load("R/sysdata.rda")
source("R/util-sizes.R", local = TRUE)
standards <- standards[order(tolower(standards$species), method = "radix"), ]
listed <- function(columns) apply(standards[columns], 1, function(row) toString(row[!is.na(row)]))

# A group has a line only where it differs from the rest of its species.
table_lines <- function(kind, ...) {
  figures <- do.call(paste, standards[c("species", kind$columns)])
  shared <- figures %in% figures[duplicated(figures)]
  cells <- list(
    Species = ifelse(shared, standards$species, standards$name), Length = standards$length_type,
    ..., Source = standards[[kind$source]]
  )
  rows <- do.call(paste, c(cells, sep = " | "))[!is.na(cells$Source) & !duplicated(figures)]
  head <- c(paste(names(cells), collapse = " | "), paste(rep("---", length(cells)), collapse = "|"))
  paste("|", c(head, rows), "|")
}

named <- standards[!duplicated(standards$species) & !is.na(standards$scientific), ]
with(standards, c(
  "@section Length classes:",
  "The shortest stock, quality, preferred, memorable and trophy fish.", "",
  table_lines(
    standard_kinds$sizes, mm = listed(class_names), Inches = listed(standard_kinds$sizes$beside)
  ),
  "@section Standard weights:",
  "With L = log10(length in mm), log10(standard weight in g) = intercept + slope * L +",
  "quadratic * L^2.", "",
  table_lines(
    standard_kinds$weight, Intercept = intercept, Slope = slope, Quadratic = listed("quadratic"),
    "Range (mm)" = paste(min_length, ifelse(is.na(max_length), "up", paste("to", max_length)))
  ),
  "@section Scientific names:",
  "| Species | Scientific name |", "|---|---|",
  paste0("| ", named$species, " | *", named$scientific, "* |")
))
