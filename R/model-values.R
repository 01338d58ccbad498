# Values: a named list with one number, or one for each case, of every parameter. It carries the
# table of parameters, which says what each is.

# The model's values, with `changes` applied.
model_values <- function(model, changes = list()) {
  table <- model$parameters
  values <- `attributes<-`(as.vector(table$value, "list"), list(names = table$name, table = table))
  if (length(changes) > 0) values[names(changes)] <- changes
  values
}

# Those of `changes` that this model still has.
changes_in <- function(model, changes) {
  changes[names(changes) %in% model$parameters$name]
}

# One member's own values, under the names they would have if it were alone.
member_values <- function(values, species) {
  if (species$prefix == "") {
    return(values)
  }
  table <- attr(values, "table")
  # As is_own(), but a long river asks this so often that it must be quick.
  rows <- which(table$pool == "" | table$pool == (species$pool %||% ""))
  rows <- rows[table$species[rows] == species$name & table$from[rows] == ""]
  own <- take_rows(table[c("key", "setting", "part", "term", "sex", "fishery")], rows)
  own$name <- own$key
  `attributes<-`(values[rows], list(names = own$name, table = own))
}

# Which values are about `what`, as in is_about(). One that was worked out goes by its name.
among <- function(values, what) {
  table <- attr(values, "table")
  names(values) %in% c(what, table$name[is_about(table, what)])
}

some_values <- function(values, kept) {
  `attr<-`(values[kept], "table", attr(values, "table"))
}

values_about <- function(values, what) some_values(values, among(values, what))

values_apart <- function(values, what) some_values(values, !among(values, what))

varying <- function(values) some_values(values, lengths(values) > 1)

# A member's values of one part, by their terms.
part_values <- function(p, part) {
  table <- attr(p, "table")
  rows <- table$part == part & table$sex == "" & table$fishery == "" & table$name %in% names(p)
  setNames(p[table$name[rows]], table$term[rows])
}

for_cases <- function(values, case) {
  if (length(values) == 1) values else values[case]
}

terms_for <- function(terms, case) {
  if (any(lengths(terms) > 1)) terms[] <- lapply(terms, for_cases, case)
  terms
}

# The values with only what is in force in year 0, or with a `year` of Inf in the long run. That
# then holds in every year.
in_force <- function(values, year) {
  table <- attr(values, "table")
  strengths <- c(harvest = "harvest.rate", barrier = "barrier", stock = "stock.success")
  for (part in intersect(names(strengths), table$part)) {
    rows <- which(table$part == part & table$term == "start")
    strength <- beside(table, rows, strengths[[part]])
    # Stocked fish join the next census, and a stocking that waits on chance has not begun.
    waits <- !is.na(beside(table, rows, "stock.after")) & part == "stock" & year == 0
    ends <- if (part == "harvest") values[beside(table, rows, "harvest.end")]
    for (i in seq_along(rows)) {
      on <- values[[rows[i]]] <= year + (part == "stock") & (ends[[i]] %||% Inf) >= year & !waits[i]
      if (!all(on)) values[[strength[i]]] <- values[[strength[i]]] * on
      if (part != "stock" || year > 0) values[[rows[i]]] <- first_year(on)
    }
  }
  for (row in which(table$part == "arrival")) values[[row]] <- first_year(values[[row]] <= year)
  replace(values, which(table$setting == "harvest.end"), Inf)
}

first_year <- function(on) if (all(on)) 0 else ifelse(on, 0, Inf)

long_run_values <- function(model, changes = list()) {
  in_force(model_values(model, changes), Inf)
}

tell_ended <- function(model, changes = list()) {
  if (any(unlist(values_about(model_values(model, changes), "harvest.end")) < Inf)) {
    tell(
      "A fishery with a last year plays no part in the long run.",
      i = "Use {.fn project} to see its effect, or leave out {.arg end}."
    )
  }
}
