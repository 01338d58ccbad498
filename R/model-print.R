#' @export
print.riverpop_model <- function(x, ...) {
  model <- check_model(x)
  if (!is.null(model$pools)) {
    say("River of ", count_of(length(model$pools), "pool"), ": ", toString(model$pools))
    say("In the first:")
  }
  print_pool(lone_pool(model, model$pools[1]))
  if (!is.null(model$pools)) print_river(model)
  say("See parameters() for all ", nrow(parameters(model)), " values and their sources.")
  invisible(x)
}

print_pool <- function(model) {
  values <- model_values(model)
  if (is_a(model, "community")) say("Community of ", length(model$species), " species")
  for (species in model$species) {
    p <- member_values(values, species)
    if (is_by_age(species)) print_leslie(species, p) else print_ipm(species, p)
    print_management(species, p)
  }
  links <- unlist(values[grepl("^[^.]+_on_[^.]+\\.", names(values))])
  if (length(links) > 0) {
    links <- links[links != 0]
    say("Competition: ", if (length(links) > 0) list_values(links) else "none")
  }
}

print_river <- function(model) {
  values <- model_values(model)
  names <- pooled_names(model)
  first <- values[paste0(model$pools[1], ".", names)]
  differs <- !is.na(names) & !mapply(identical, unname(values), unname(first))
  shown <- function(values) {
    more <- length(values) - 12
    paste0(list_values(utils::head(values, 12)), if (more > 0) paste0(", and ", more, " more"))
  }
  if (any(differs)) say("In the others: ", shown(Filter(is.finite, values[differs])))
  say("Between pools: ", if (anyNA(names)) shown(values[is.na(names)]) else "no moves")
}

print_rates <- function(species, p) {
  for (role in setdiff(names(species$rates), c("harvest.selectivity", "mobility"))) {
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
  print_recruitment(species, p, c("spawning", "viability", "age0_survival"))
  print_field("crowding", list_values(member_values(p, list(prefix = "crowding."))))
  print_start(p)
}

print_recruitment <- function(species, p, names) {
  if (!is.null(species$stock_recruit)) {
    own <- member_values(p, list(prefix = "stock_recruit."))
    print_field(
      "stock_recruit", describe_stock_recruit(species$stock_recruit), ": ", list_values(own)
    )
  } else if (has_recruits(species)) {
    print_field("recruitment", list_values(p[names]), if (isTRUE(species$balanced)) " (balanced)")
  } else {
    print_field("recruitment", "none yet: it needs eggs, or a stock_recruit curve")
  }
}

print_start <- function(p) {
  fish <- p[["start.abundance"]]
  print_field(
    "start",
    if (is.null(fish)) "unfished equilibrium" else count_of(signif(fish, 4), "fish", "fish"),
    " in year ", p[["arrival"]] %||% 0
  )
}

print_leslie <- function(species, p) {
  cycle <- life_cycle(species, p, start = FALSE)
  say(
    "Age-structured model of ", species$name, ": ", cycle$classes, " classes",
    if (species$plus_group) " with a plus group",
    if (has_recruits(species) && is.null(species$stock_recruit)) {
      paste(", lambda", pretty_number(lone_lifetimes(cycle, "lambda")$lambda))
    }
  )
  print_rates(species, p)
  for (name in intersect(c("adult_survival", "maturity"), names(p))) {
    print_field(name, if (name == "maturity") "age ", pretty_number(p[[name]]))
  }
  print_recruitment(species, p, "age0_survival")
  print_start(p)
}

print_management <- function(species, p) {
  for (verb in c("harvest", "stock")) {
    settings <- member_values(p, list(prefix = paste0(verb, ".")))
    settings <- Filter(is.finite, settings)
    season <- if (verb == "harvest") paste0(sub("_", " ", species$season), ": ")
    if (length(settings) > 0) print_field(verb, season, list_values(settings))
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
