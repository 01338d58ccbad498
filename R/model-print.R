#' @export
print.riverpop_model <- function(x, ...) {
  check_format(x)
  values <- model_values(x)
  if (is_a(x, "community")) say("Community of ", length(x$species), " species")
  for (species in x$species) {
    p <- member_values(values, species)
    if (is_a(x, "leslie")) print_leslie(x, p) else print_ipm(species, p)
    print_management(species, p)
  }
  links <- unlist(values[grepl("^[^.]+_on_[^.]+\\.", names(values))])
  if (length(links) > 0) {
    links <- links[links != 0]
    say("Competition: ", if (length(links) > 0) list_values(links) else "none")
  }
  say("See parameters() for all ", length(values), " values and their sources.")
  invisible(x)
}

print_rates <- function(species, p) {
  for (role in setdiff(names(species$rates), "harvest.selectivity")) {
    own <- member_values(p, list(prefix = paste0(role, ".")))
    print_field(
      role, describe_rate(species$rates[[role]]),
      if (length(own) > 0) paste0(": ", list_values(own))
    )
  }
}

print_ipm <- function(species, p) {
  mesh <- species$mesh
  say(
    "Length-structured model of ", species$name, ": ", mesh$lower, " to ",
    mesh$upper, " mm in ", mesh$bins, " bins"
  )
  print_rates(species, p)
  print_field("recruitment", list_values(p[c("spawning", "viability", "age0_survival")]))
  print_field("crowding", list_values(member_values(p, list(prefix = "crowding."))))
  print_field(
    "start", pretty_number(p[["start.abundance"]]), " fish in year ", p[["arrival"]] %||% 0
  )
}

print_leslie <- function(model, p) {
  species <- model$species[[1]]
  life <- life_table(model)
  say(
    "Age-structured model of ", species$name, ": ", life$classes,
    " classes, lambda ", pretty_number(life_growth(life)$lambda)
  )
  print_rates(species, p)
  if (!is.null(p[["adult_survival"]])) {
    print_field("adult_survival", pretty_number(p[["adult_survival"]]))
  }
  print_field(
    "age0_survival", pretty_number(p[["age0_survival"]]),
    if (species$balanced) " (balanced)"
  )
}

print_management <- function(species, p) {
  for (verb in c("harvest", "stock")) {
    settings <- member_values(p, list(prefix = paste0(verb, ".")))
    settings <- Filter(is.finite, settings)
    if (length(settings) > 0) print_field(verb, list_values(settings))
  }
}

#' @export
tidy.riverpop_model <- function(x, ...) {
  parameters(x)
}

#' @export
summary.riverpop_model <- function(object, ...) {
  parameters(object)
}
