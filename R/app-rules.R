# The boxes of one regulation, today's or an option's, and what they hold.

# A rule that needs a number asks for it there.
rule_inputs <- function(id) {
  own <- function(names, ...) field_inputs(rule_fields[names], paste0(id, "_"), ...)
  needed <- function(name) {
    input <- field_inputs(lake_fields[name], tag = paste0(id, "-"))
    shown_when(paste0(id, "_", name), class = "asked", input)
  }
  list(
    own("min_length", blank = "none", slider = id != "today"),
    own(c("max_length", "slot", "bag"), blank = "none"), needed("per_trip"),
    own(c("quota", "stocked"), blank = "none"), needed("abundance"),
    shown_when(paste0(id, "_stocked"), class = "asked", own("stocked_survival")), notes_slot(id)
  )
}

# The `step` that makes a regulation, its `rules`, its `notes`, and its `conditions`: what it asks
# for. It is `ok` if it can be used.
read_regulation <- function(settings, id, units) {
  use_units(units)
  stocked <- !is.null(settings[[paste0(id, "_stocked")]])
  fields <- rule_fields[stocked | names(rule_fields) != "stocked_survival"]
  read <- read_fields(settings, fields, paste0(id, "_"))
  rules <- read$values
  needs <- c(
    per_trip = if (isTRUE(rules[["bag"]] > 0)) "A bag matters only if anglers catch that many.",
    abundance = if (stocked || !is.null(rules[["quota"]])) {
      "A stocking or a quota means much or little by the size of the stock."
    }
  )
  blank <- Filter(function(name) !any(with_ends(name) %in% names(settings)), names(needs))
  notes <- c(read$notes, lapply(blank, function(name) {
    new_note(name, paste(needs[[name]], "Give this number, as a range."))
  }))
  step <- regulation_step(id, rules)
  if (length(read$notes) == 0) notes <- c(notes, run_plan(new_plan(NULL, list(step), units))$notes)
  list(
    step = step, rules = rules, notes = notes, ok = length(notes_of_kind(notes, "error")) == 0,
    typed = any(field_settings(fields, paste0(id, "_")) %in% names(settings)),
    conditions = rlang::rep_named(sprintf("%s_%s", id, c(names(needs), "stocked"[stocked])), TRUE)
  )
}
