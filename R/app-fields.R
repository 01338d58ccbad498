# The page's numbers: what each is called, what it may be, and how it is shown and checked.
#
# The server sees only mm, kg and shares. inst/app/page.js shows them in the chosen units.

# `unit` is "mm", "kg", "%" or "". A `slider` has that step, in the metric unit that is shown.
new_field <- function(label, unit = "", value = NULL, min = 0, max = 1e9, slider = NULL,
                      help = NULL, optional = FALSE, whole = FALSE) {
  as.list(environment())
}

length_field <- function(label, ..., min = 1) {
  new_field(label, "mm", ..., min = min, max = 10000)
}

assumptions <- list(
  survival = new_field(
    "Natural survival", "%", 0.7, 0.05, 0.98, 1,
    "Fish that would live through a year with no fishing. It starts at a rough guess from growth."
  ),
  steepness = new_field(
    "Steepness", "", 0.7, 0.25, 0.99, 0.01,
    "The share of recruitment that is left when spawners fall to a fifth."
  ),
  exploitation = new_field(
    "Exploitation", "%", 0.25, 0.01, 0.9, 1,
    "Legal fish that are landed in a year today, as tags would show, before any quota."
  ),
  gain = new_field(
    "Gain from thinning", "%", 0.05, 0, 0.5, 1,
    "How much longer fish would grow in an empty water. At 0, crowding stunts none."
  )
)

assumed_ranges <- list(
  survival = c(0.6, 0.8), steepness = c(0.6, 0.9), exploitation = c(0.15, 0.35), gain = c(0, 0.15)
)

# An assumption's value, and the two ends of its range.
assumption_fields <- function(name) {
  field <- assumptions[[name]]
  ends <- Map(function(label, value) {
    new_field(paste0(field$label, ", ", label), field$unit, value, field$min, field$max)
  }, c("low", "high"), assumed_ranges[[name]])
  setNames(c(list(field), ends), with_ends(name))
}

growth_fields <- list(
  linf = length_field("Asymptotic length", help = "The mean length that old fish approach."),
  k = new_field("Growth coefficient K", min = 0.01, max = 3),
  first_length = length_field("Mean length at age 1"),
  spread = new_field(
    "Spread of a year's growth", "%", 0.03, 0.005, 0.2,
    help = "Its standard deviation, as a share of the asymptotic length."
  )
)

weight_fields <- list(
  intercept = new_field(
    "Weight at length: intercept", "", -5, -9, -2,
    help = "Of log10 weight on log10 length, always in g and mm."
  ),
  slope = new_field("Weight at length: slope", "", 3, 2, 4)
)

stock_fields <- list(
  maturity = length_field("Length at maturity", help = "It starts at a guess from growth."),
  unfished = new_field(
    "Wild age-1 fish a year, with no fishing", "", 1000, 1,
    help = "This sets the size of the stock. Get it right before you try a quota or stocking."
  ),
  stock_size = length_field("Stock length"), quality_size = length_field("Quality length"),
  preferred_size = length_field(
    "Preferred length", help = "These three start as published, or else as a guess from growth."
  ),
  bins = new_field("Length classes in the model", "", 100, 30, 400, whole = TRUE)
)

angler_fields <- list(
  release_mortality = new_field("Released fish that die", "%", 0.1, 0, 1),
  per_trip = new_field(
    "Legal fish caught on a trip", "", 1, 0.01, 100,
    help = "The mean, from a creel survey. Only bag limits use it."
  )
)

risk_fields <- list(
  recruitment_sd = new_field(
    "Variation in year classes", "", 0.6, 0, 2,
    help = "The standard deviation of log recruitment: 0.3 is steady, and 1 is erratic."
  ),
  low_share = new_field("A low stock, as a share of today's fish", "%", 0.5, 0.01, 0.99)
)

regulation_names <- c(
  today = "Today", option_a = "Option A", option_b = "Option B", option_c = "Option C"
)

rule_fields <- list(
  min_length = length_field("Minimum length", min = 0, slider = 5),
  max_length = length_field("Maximum length", optional = TRUE),
  slot_min = length_field("Protected slot from", optional = TRUE),
  slot_max = length_field("Protected slot to", optional = TRUE),
  bag = new_field("Daily bag, fish", min = 1, max = 1000, optional = TRUE, whole = TRUE),
  quota = new_field("Yearly quota", "kg", optional = TRUE),
  stocked = new_field("Fish stocked a year", optional = TRUE),
  stocked_survival = new_field("Their survival to age 1", "%", 0.1, 0, 1)
)

# The `label` of a field's unit, and the `factor` on its values, in the units now in use.
field_unit <- function(unit) {
  if (!unit %in% c("mm", "kg")) {
    return(list(label = unit, factor = if (unit == "%") 100 else 1))
  }
  shown <- in_shown_units(paste0("(", unit, ")"))
  list(label = sub("inches", "in", gsub("[()]", "", shown$label)), factor = shown$factor)
}

field_words <- function(value, unit) {
  shown <- field_unit(unit)
  paste0(pretty_number(value * shown$factor), if (!unit %in% c("", "%")) " ", shown$label)
}

field_input <- function(id, field, label = field$label) {
  tags <- shiny::tags
  imperial <- rlang::with_options(field_unit(field$unit), riverpop.units = "imperial")
  metric <- rlang::with_options(field_unit(field$unit), riverpop.units = "metric")
  tags$div(
    id = id, class = "field", `data-value` = field$value, `data-min` = field$min,
    `data-max` = field$max, `data-step` = field$slider,
    `data-metric` = paste(metric, collapse = " "),
    `data-imperial` = paste(imperial, collapse = " "),
    tags$label(`for` = paste0(id, "-box"), label),
    tags$input(
      id = paste0(id, "-box"), class = "form-control form-control-sm", type = "text",
      inputmode = if (field$min >= 0) "decimal", autocomplete = "off",
      placeholder = if (field$optional) "none",
      `aria-label` = if (label != field$label) field$label,
      `aria-describedby` = paste0(id, "-notes")
    ),
    tags$span(class = "unit"),
    if (!is.null(field$slider)) {
      tags$input(type = "range", class = "form-range", `aria-label` = field$label)
    },
    if (!is.null(field$help)) tags$small(field$help), notes_slot(id)
  )
}

field_inputs <- function(fields, prefix = "") {
  unname(Map(field_input, paste0(prefix, names(fields)), fields))
}

# The `values` of some fields, and `notes` on those that will not do.
read_fields <- function(input, fields, prefix = "") {
  ids <- paste0(prefix, names(fields), recycle0 = TRUE)
  values <- setNames(lapply(ids, function(id) input[[id]]), names(fields))
  good <- as.logical(Map(suits_field, values, fields))
  # Ten digits survive the trip to the script and back.
  tidied <- lapply(values[good], function(x) if (!is.null(x)) as.double(sprintf("%.10g", x)))
  notes <- Map(function(id, field) {
    ends <- paste(field_words(c(field$min, field$max), field$unit), collapse = " to ")
    new_note(id, paste0(
      field$label, " needs a ", if (field$whole) "whole ", "number",
      if (!is.null(input[[id]])) paste(" from", ends), "."
    ))
  }, ids[!good], fields[!good])
  list(values = tidied, notes = unname(notes))
}

# Adds the values of some fields to the work's `set`, or halts it.
with_fields <- function(work, input, fields) {
  if (!work$ok) {
    return(work)
  }
  read <- read_fields(input, fields)
  work$set <- c(work$set, read$values)
  halted(work, read$notes)
}

suits_field <- function(value, field) {
  if (is.null(value)) {
    return(field$optional)
  }
  is.numeric(value) && isTRUE(value >= field$min & value <= field$max) &&
    (!field$whole || value == round(value))
}

read_rules <- function(input, id) {
  rules <- read_fields(input, rule_fields, paste0(id, "_"))
  own <- rules$values
  wrong <- c(
    slot_max = if (xor(is.null(own$slot_min), is.null(own$slot_max))) "A slot needs both its ends.",
    max_length = if (isTRUE(own$max_length <= own$min_length)) {
      "The maximum length must be over the minimum."
    }
  )
  if (length(rules$notes) == 0) {
    rules$notes <- lapply(names(wrong), function(at) new_note(paste0(id, "_", at), wrong[[at]]))
  }
  rules
}

# A regulation as it would be posted.
rule_words <- function(rules) {
  long <- function(name) field_words(rules[[name]], "mm")
  toString(c(
    if (rules$min_length > 0) paste(long("min_length"), "minimum") else "no minimum",
    if (!is.null(rules$max_length)) paste(long("max_length"), "maximum"),
    if (!is.null(rules$slot_min)) paste(long("slot_min"), "to", long("slot_max"), "protected"),
    if (!is.null(rules$bag)) paste("bag of", rules$bag),
    if (!is.null(rules$quota)) paste("quota of", field_words(rules$quota, "kg")),
    if (!is.null(rules$stocked)) paste(pretty_number(rules$stocked), "stocked")
  ))
}
