# Doubts a value that suits another unit than the one that its parameter declares. The gate holds
# every parameter to this, so a new one is doubted as soon as it has a unit.

# A value is doubted if it lies between `from` and `to`, and any `test(value, species, p, part)`
# of it against the fish agrees.
unit_slip <- function(from, to, says, cure, test = NULL, class = c("unit", "implausible")) {
  list(from = from, to = to, says = says, cure = cure, test = test, class = class)
}

percentage_slip <- function(from) {
  unit_slip(
    from, Inf, "looks like a percentage.",
    "Give a percentage as a share: {shown(value / 100)} for {shown(value)}%."
  )
}

# A share of the stock, where an amount was wanted.
amount_slip <- function(unit) {
  unit_slip(
    0, 1, "is next to nothing beside the stock of {species$name}.",
    paste0("It is in ", unit, ", not a share of the stock."),
    function(value, species, p, part) {
      part != "start" & value < starting_stock(species, p, unit) / 50
    }
  )
}

unit_slips <- list(
  # No fish is 150 inches long, and 1 mm is a way to say any length.
  mm = unit_slip(
    1, 150, "in mm is under every {species$name}.",
    "Lengths are in mm: {shown(value)} inches is {shown(25.4 * value)} mm, and {shown(value)} cm is
     {shown(10 * value)} mm.",
    function(...) is_tiny(...)
  ),
  "log mm" = unit_slip(
    1, Inf, "is too wide for a spread of log length.",
    "It is a share of the length, not mm: 40 mm about 260 mm is 0.15."
  ),
  "log scale" = percentage_slip(3), share = percentage_slip(2),
  kg = amount_slip("kg"), "kg per year" = amount_slip("kg"),
  fish = amount_slip("fish"), "fish per year" = amount_slip("fish"),
  year = unit_slip(
    1899, 2201, "looks like a calendar year.",
    "Count years from the start of the run, which is year 0.", class = "year"
  )
)

slip_ends <- vapply(unit_slips, function(slip) c(slip$from, slip$to), c(0, 0))

# A spread is in mm too, but may be as small as it likes.
is_length <- function(table) {
  table$unit == "mm" & table$part != "growth_sd" & !table$term %in% c("sd", "length.sd")
}

# The first slip of each unit, among the rows that `changed`. New growth puts every length in doubt.
doubt_units <- function(model, values, changed, label) {
  table <- model$parameters
  sized <- is_length(table)
  rows <- table$name %in% changed$name & (sized | table$unit != "mm") |
    sized & table$species %in% changed$species[changed$part == "growth"]
  slip <- match(table$unit, names(unit_slips))
  own <- vapply(values, `[`, 0, 1, USE.NAMES = FALSE)
  inside <- own > slip_ends[1, slip] & own < slip_ends[2, slip]
  told <- NULL
  for (row in which(rows & !is.na(slip) & (inside | lengths(values) > 1))) {
    if (slip[row] %in% told) next
    species <- Find(function(own) {
      own$name == table$species[row] && table$pool[row] %in% c("", own$pool)
    }, model$species)
    slipped <- doubt_unit(
      table$name[row], values[[row]], table$unit[row], species, member_values(values, species),
      label, table$part[row]
    )
    if (slipped) told <- c(told, slip[row])
  }
}

# Which of the values suit another unit. `species` and `p` are needed only if this one has a test.
is_slip <- function(value, unit, species, p, part = "") {
  slip <- unit_slips[[unit]]
  bad <- value > slip$from & value < slip$to
  if (any(bad) && !is.null(slip$test)) bad & slip$test(value, species, p, part) else bad
}

# Returns whether it warned.
doubt_unit <- function(name, value, unit, species, p, label = no_label, part = "") {
  slip <- unit_slips[[unit]]
  bad <- is_slip(value, unit, species, p, part)
  any(bad) && at_first(unless_swept(bad, value), function(row, shown) {
    own <- c(harvest = "limit", maturity = "maturity")[part]
    caution(
      paste("{.field {name}} is {signif(for_cases(value, row), 4)}{label(row)}, which", slip$says),
      i = slip$cure, class = sprintf("riverpop_%s_warning", c(slip$class, if (!is.na(own)) own))
    )
  })
}

# Whether a length is far under those of the fish. Survival may well turn on the smallest of them,
# so only inches are sought there, and not cm. Growth sets the smallest, so one sex's is held to
# the other's largest alone.
is_tiny <- function(length, species, p, part = "") {
  times <- if (part %in% c("survival", "adult_survival")) 25 else 10
  if (is.null(species$rates$growth) || min(length) * times >= min(species$mesh$upper, Inf)) {
    return(FALSE)
  }
  range <- length_range(species, p)
  length < range[[2]] / times & (part == "growth" | length < pmax(range[[1]], range[[2]] / 40))
}

starting_stock <- function(species, p, unit) {
  cycle <- unless_refused(life_cycle(unfished(species), terms_for(p, 1)))
  each <- if (unit == "kg") sum(cycle[["start"]]$columns * cycle$weight$columns) else 1
  each * (cycle$start_abundance %||% 0)
}
