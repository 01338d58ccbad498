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
    cycle_kind(species)$print(species, p)
    if (!is.null(species$males)) print_males(species, p)
    print_management(species, p)
  }
  links <- unlist(values_about(values, "competition"))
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
  for (members in river_species(model)) {
    given <- sprintf("%sstart.abundance", vapply(members, `[[`, "", "prefix")) %in% names(values)
    if (any(given) && !all(given)) {
      say(
        "Pools with no start of their own begin at the unfished equilibrium that they would have
         alone."
      )
      break
    }
  }
  say("Between pools: ", if (anyNA(names)) shown(values[is.na(names)]) else "no moves")
}

print_rates <- function(species, p) {
  elsewhere <- c(selectivity_roles(names(species$fisheries)), "mobility")
  for (role in setdiff(names(species$rates), elsewhere)) {
    own <- part_values(p, role)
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
  if (!is.null(p[["maturity"]])) print_field("maturity", pretty_number(p[["maturity"]]), " mm")
  print_recruitment(species, p, c("spawning", "viability", "age0_survival"))
  print_field("crowding", list_values(part_values(p, "crowding")))
  print_start(species, p)
}

print_recruitment <- function(species, p, names) {
  if (!is.null(species$stock_recruit)) {
    own <- part_values(p, "stock_recruit")
    print_field(
      "stock_recruit", describe_stock_recruit(species$stock_recruit),
      if (length(own) > 0) paste0(": ", list_values(own)),
      if (!is.null(species$stock_recruit$hold)) " (curve held)"
    )
  } else if (has_recruits(species)) {
    print_field("recruitment", list_values(p[names]), if (isTRUE(species$balanced)) " (balanced)")
  } else {
    print_field("recruitment", "none yet: it needs eggs, or a stock_recruit curve")
  }
}

print_start <- function(species, p) {
  fish <- p[["start.abundance"]] %||% if (identical(species$stock_recruit$form, "none")) 0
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
  print_start(species, p)
}

print_males <- function(species, p) {
  table <- attr(p, "table")
  male <- table$sex == "male"
  own <- setNames(p[table$name[male]], table$setting[male])
  curves <- setdiff(names(species$males$rates), table$part[male])
  print_field(
    "males", toString(c(list_values(c(share = p$males.share, own)), sprintf("own %s", curves))),
    "; the rest as for the females"
  )
}

print_management <- function(species, p) {
  fisheries <- fishery_values(species, p)
  for (name in names(fisheries)) {
    kind <- species$fisheries[[name]]
    print_field(
      name, sub("_", " ", kind$season), ": ", list_values(Filter(is.finite, fisheries[[name]])),
      if (has_quota(fisheries[[name]])) paste0(" (quota in ", kind$quota_unit, ")")
    )
  }
  settings <- part_values(p, "stock")
  if (length(settings) > 0) {
    print_field("stock", list_values(settings), realised_survival(species, p))
  }
  if (!is.null(species$sizes)) print_field("sizes", list_values(species$sizes), " mm")
}

# That of crowded young, if the species were alone and stocked every year.
realised_survival <- function(species, p) {
  if (!isTRUE(p[["stock.crowded"]] * p[["stock.number"]] * p[["stock.success"]] > 0) ||
    !has_recruits(species)) {
    return(NULL)
  }
  p[among(p, "harvest.start")] <- 0
  p$stock.after <- NULL
  p$stock.every <- 1
  point <- lone_points(life_cycle(species, p, start = FALSE, rare = FALSE), p, wanted = "stocked")
  share <- point$reports[[1]] / p$stock.number / p$stock.success
  if (point$outcome == 0) {
    paste0("; realised survival ", pretty_number(share, 3), " under yearly stocking")
  }
}

#' @export
tidy.riverpop_model <- function(x, ...) {
  check_dots_empty(...)
  parameters(x)
}

#' @export
summary.riverpop_model <- function(object, ...) {
  check_dots_empty(...)
  parameters(object)
}
