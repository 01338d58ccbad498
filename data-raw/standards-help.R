# The tables of ?species_standards, as lines for roxygen2, which runs this file.
load("R/sysdata.rda")
class_names <- c("stock", "quality", "preferred", "memorable", "trophy")
sizes <- apply(standards[class_names], 1, function(row) toString(row[!is.na(row)]))
weights <- with(standards, paste0(
  intercept, " | ", slope, " | ", min_length, ifelse(is.na(max_length), " up", " to "),
  ifelse(is.na(max_length), "", max_length), " | ", weight_source
))
c(
  "@section Length classes:",
  "| Species | Scientific name | Stock, quality, preferred, memorable, trophy (mm) | Source |",
  "|---|---|---|---|",
  paste0(
    "| ", standards$name, " | *", standards$scientific, "* | ", sizes, " | ",
    standards$sizes_source, " |"
  ),
  "@section Standard weights:",
  "log10(standard weight in g) = intercept + slope * log10(length in mm).", "",
  "| Species | Intercept | Slope | Lengths (mm) | Source |", "|---|---|---|---|---|",
  paste("|", standards$name, "|", weights, "|")[!is.na(standards$slope)]
)
