# Doubts a value that suits another unit than the one that its parameter declares. The gate holds
# every parameter to this, so a new one is doubted as soon as it has a unit.

# A spread is in mm too, but may be as small as it likes.
is_length <- function(table) {
  table$unit == "mm" & table$part != "growth_sd" & !table$term %in% c("sd", "length.sd")
}

# The first slip of each unit, among the rows that `changed`. New growth puts every length in doubt.
doubt_units <- function(model, values, changed, label) {
  table <- model$parameters
  lengths <- is_length(table)
  rows <- table$name %in% changed$name |
    lengths & table$species %in% changed$species[changed$part == "growth"]
  rows <- rows & table$unit %in% names(unit_slips) & (lengths | table$unit != "mm")
  told <- NULL
  for (row in which(rows & table$setting != "start.abundance")) {
    if (table$unit[row] %in% told) next
    member <- function() {
      pools <- c(intersect(table$pool[row], model$pools), model$pools)[1]
      model$species[[member_keys(model, table$species[row], pools)]]
    }
    slipped <- doubt_unit(
      table$name[row], values[[row]], table$unit[row], member(), member_values(values, member()),
      label, table$part[row]
    )
    if (slipped) told <- c(told, table$unit[row])
  }
}

# Returns whether it warned. The member's `species` and `p` are evaluated only if needed.
doubt_unit <- function(name, value, unit, species, p, label = no_label, part = "") {
  slip <- unit_slips[[unit]]
  at_first(unless_swept(slip$suspect(value, species, p, part), value), function(row, shown) {
    older <- c(harvest = "limit", maturity = "maturity")[part]
    caution(
      paste0("{.field {name}} is {format(signif(value[row], 4))}{label(row)}, which ", slip$says),
      i = slip$cure,
      class = sprintf("riverpop_%s_warning", c(slip$class, if (!is.na(older)) older))
    )
  })
}

unit_slip <- function(suspect, says, cure, class = c("unit", "implausible")) {
  list(suspect = suspect, says = says, cure = cure, class = class)
}

percentage_slip <- function(most) {
  unit_slip(
    function(value, ...) value > most, "looks like a percentage.",
    "Give a percentage as a share: {shown(value / 100)} for {shown(value)}%."
  )
}

# A share of the stock, where an amount was wanted.
amount_slip <- function(unit) {
  unit_slip(
    function(value, species, p, part) {
      small <- value > 0 & value < 1
      small & value < if (any(small)) starting_stock(species, p, unit) / 50 else 0
    },
    "is next to nothing beside the stock of {species$name}.",
    paste0("It is in ", unit, ", not a share of the stock.")
  )
}

unit_slips <- list(
  mm = unit_slip(
    function(...) is_tiny(...), "in mm is under every {species$name}.",
    "Lengths are in mm: {shown(value)} inches is {shown(25.4 * value)} mm, and {shown(value)} cm is
     {shown(10 * value)} mm."
  ),
  "log mm" = unit_slip(
    function(value, ...) value > 1, "is too wide for a spread of log length.",
    "It is a share of the length, not mm: 40 mm about 260 mm is 0.15."
  ),
  "log scale" = percentage_slip(3), share = percentage_slip(2),
  kg = amount_slip("kg"), "kg per year" = amount_slip("kg"),
  fish = amount_slip("fish"), "fish per year" = amount_slip("fish"),
  year = unit_slip(
    function(value, ...) value >= 1900 & value <= 2200, "looks like a calendar year.",
    "Count years from the start of the run, which is year 0.", "year"
  )
)

# Whether a length is far under those of the fish. No fish is 150 inches long, and 1 mm is a way
# to say any length. Survival may well turn on the smallest fish, so only inches are sought there.
is_tiny <- function(length, species, p, part = "") {
  small <- length > 1 & length < 150
  if (!any(small) || is.null(species$rates$growth)) {
    return(FALSE)
  }
  range <- length_range(species, p)
  times <- if (part %in% c("survival", "adult_survival")) 25 else 10
  small & length < range[[2]] / times & length < pmax(range[[1]], range[[2]] / 40)
}

starting_stock <- function(species, p, unit) {
  cycle <- unless_refused(life_cycle(unfished(species), terms_for(p, 1)))
  each <- if (unit == "kg") sum(cycle[["start"]]$columns * cycle$weight$columns) else 1
  each * (cycle$start_abundance %||% 0)
}
