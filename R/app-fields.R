# The page's numbers: what each is called, what it may be, and how it is shown and checked.
#
# A field is named for the argument that it fills, and a blank one leaves that at its default. The
# server sees only mm, kg and shares. inst/app/page.js shows them in the chosen units.

# `unit` is "mm", "kg", "%" or "". A `range` has two boxes, and so two settings.
new_field <- function(label, unit = "", min = 0, max = 1e9, help = NULL, range = FALSE,
                      whole = FALSE) {
  as.list(environment())
}

length_field <- function(label, ..., min = 1) new_field(label, "mm", min, 10000, ...)

share_field <- function(label, min = 0, max = 1, ...) {
  new_field(label, "%", min, max, ..., range = TRUE)
}

rule_fields <- list(
  min_length = length_field("Minimum length", min = 0), max_length = length_field("Maximum length"),
  slot = length_field("Protected slot", range = TRUE),
  bag = new_field("Daily bag, fish", max = 1000, whole = TRUE),
  quota = new_field("Yearly quota", "kg"), stocked = new_field("Fish stocked a year"),
  stocked_survival = share_field(
    "Stocked fish that reach age 1", help = "It differs a hundredfold between fry and fingerlings."
  )
)

tag_fields <- list(
  tagged = new_field("Legal fish tagged", min = 1, whole = TRUE),
  returned = new_field("Reported kept within a year", whole = TRUE),
  reporting = share_field("Tags that anglers report", 0.01),
  loss = share_field("Tags lost, or fish killed by tagging", max = 0.99)
)

assumed_fields <- list(
  exploitation = share_field(
    "Exploitation", 0.001, 0.99, help = "Legal fish that anglers take home in a year."
  ),
  survival = share_field(
    "Natural survival", 0.01, 0.99, help = "Fish that would live through a year with no fishing."
  ),
  release_mortality = share_field("Released fish that die"),
  maturity = length_field("Length at maturity", range = TRUE),
  steepness = new_field(
    "Steepness", "", 0.21, 1, "The share of recruits that a fifth of the spawners would give.", TRUE
  ),
  gain = share_field("Gain in length if uncrowded", help = "At 0, crowding stunts no fish."),
  abundance = new_field(
    "Fish of stock length or more", min = 1, range = TRUE,
    help = "In the whole lake, from mark-recapture or like waters. A wide range will do."
  ),
  per_trip = new_field(
    "Legal fish caught on a trip", "", 0.01, 1000, range = TRUE,
    help = "Today's mean, kept or not, from a creel survey. A wide range will do."
  ),
  dispersion = new_field(
    "Evenness of anglers' catches", "", 0.01, 1000, range = TRUE,
    help = "Smaller if a few anglers catch most of the fish. Only a bag uses it."
  ),
  smallest_kept = length_field("Smallest fish that anglers keep", min = 0),
  stocked_share = share_field(
    "Today's recruits that were stocked", help = "From marked fish, in place of their survival."
  )
)

growth_fields <- list(
  linf = length_field("Asymptotic length", help = "The mean length that old fish approach."),
  k = new_field("Growth coefficient K", min = 0.01, max = 3)
)

size_fields <- list(
  stock = length_field("Stock length"), quality = length_field("Quality length"),
  preferred = length_field("Preferred length")
)

lake_fields <- c(tag_fields, assumed_fields, growth_fields, size_fields)

# The names of the settings that hold some fields.
field_settings <- function(fields, prefix = "") {
  unlist(Map(function(name, field) {
    paste0(prefix, name, if (field$range) c("_low", "_high"))
  }, names(fields), fields), use.names = FALSE)
}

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

# A field may stand in several places, each with its own `tag` on the ids of its boxes.
field_inputs <- function(fields, prefix = "", tag = "", blank = NULL, slider = FALSE) {
  tags <- shiny::tags
  unname(Map(function(name, field) {
    unit <- function(units) {
      paste(rlang::with_options(field_unit(field$unit), riverpop.units = units), collapse = " ")
    }
    settings <- field_settings(fields[name], prefix)
    boxes <- Map(function(setting, label) {
      tags$input(
        id = paste0(tag, setting), class = "form-control form-control-sm", type = "text",
        inputmode = "decimal", autocomplete = "off", `data-set` = setting, `aria-label` = label,
        placeholder = blank
      )
    }, settings, paste0(field$label, if (field$range) c(", from", ", to")), USE.NAMES = FALSE)
    tags$div(
      class = "field", `data-metric` = unit("metric"), `data-imperial` = unit("imperial"),
      tags$label(`for` = paste0(tag, settings[1]), field$label),
      tags$span(class = "boxes", boxes[[1]], if (field$range) list("to", boxes[[2]])),
      tags$span(class = "unit"),
      if (slider) {
        tags$input(
          id = paste0(settings, "-slider"), type = "range", class = "form-range",
          `data-set` = settings, `aria-label` = field$label
        )
      },
      if (!is.null(field$help)) tags$small(field$help), notes_slot(paste0(prefix, name))
    )
  }, names(fields), fields))
}

# The `values` of the fields that are filled in the `settings`, and `notes` on those that will not
# do.
read_fields <- function(settings, fields, prefix = "") {
  read <- list(values = list(), notes = list())
  for (name in names(fields)) {
    field <- fields[[name]]
    given <- Filter(length, unname(as.list(settings)[field_settings(fields[name], prefix)]))
    problem <- field_problem(given, field)
    if (!is.null(problem)) {
      read$notes <- c(read$notes, list(new_note(paste0(prefix, name), paste(field$label, problem))))
    } else if (length(given) > 0) {
      # Ten digits survive the trip to the script and back.
      read$values[[name]] <- unique(as.double(sprintf("%.10g", as.double(given))))
    }
  }
  read
}

field_problem <- function(given, field) {
  suits <- function(x) {
    is.numeric(x) && x >= field$min && x <= field$max && (!field$whole || x == round(x))
  }
  if (!all(vapply(given, suits, NA))) {
    ends <- paste(field_words(c(field$min, field$max), field$unit), collapse = " to ")
    paste0("needs a ", if (field$whole) "whole ", "number from ", ends, ".")
  } else if (field$range && length(given) == 1) {
    "needs both its ends."
  } else if (length(given) == 2 && given[[1]] > given[[2]]) {
    "needs its lower end first."
  }
}

# Notes on the fields that are blank, among some that must be filled together.
unpaired_notes <- function(values, names) {
  blank <- setdiff(names, names(values))
  lapply(if (length(blank) < length(names)) blank, function(name) {
    new_note(name, paste(lake_fields[[name]]$label, "needs a number too."))
  })
}
