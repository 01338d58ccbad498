#' Give males their own growth and survival
#'
#' Female walleye outgrow males, so a length limit takes mostly females. A model with one growth
#' curve misses that, and can favour the wrong limit. This makes the model's own rates those of the
#' females, and adds males with rates of their own.
#'
#' A `share` of the recruits, and of any stocked fish, are males. Only females spawn, so the
#' stock-recruit curve and the spawning potential ratio depend on the females alone. Males are
#' assumed never to be too few to fertilise the eggs. Fisheries, quotas, bags, crowding, risks and
#' all results count both sexes.
#'
#' Adding males does not in itself lower egg production. Each female's eggs are divided by
#' `1 - share`, to make up for the recruits that are now male. So if the males have the same rates
#' as the females, the results are those of the model without them.
#'
#' @section Rates that you do not give:
#' The males share the females' rate, including any later change to it. If you then set one of its
#' numbers for the males, as in `update(model, males.growth.linf = 280)`, they get their own copy
#' of the whole curve, which no longer follows the females'. If the males' `growth` has no `sd`,
#' the females' is used.
#'
#' @section Results by sex:
#' Results gain the males' part of the totals: `male_abundance`, `male_biomass`, `male_yield` and
#' `male_harvested`. `tidy(result, by_sex = TRUE)` turns those into a row for each `sex`. That works
#' for runs, scans, equilibria, [per_recruit()], [demography()] and the catch of a [pva()].
#' With [crowd_growth()], `linf` is the females', and the males' changes in proportion.
#'
#' @section Details:
#' * Both sexes have the same length bins, or the same ages. Bins are added if the males need
#'   them, and the default number of ages suits the sex that lives longer.
#' * If the starting fish are not given by sex, as with a survey's lengths, each length or age
#'   gets the sex ratio that it has in the unfished stock.
#' * In the `vary` of [project()], `males.share` sets the sex ratio of that year's recruits, and
#'   does not change the eggs of a female.
#' * `as.matrix()` gives the females' matrix.
#'
#' @inheritParams harvest
#' @param growth,survival,weight,recruit_length The males' rates, each as in [ipm()]. For a
#'   [leslie()] model `survival` is their `adult_survival`, and there is no `recruit_length`.
#' @param share Number from 0 to under 1: the share of recruits that are male.
#' @param species Character: the members of a community that get these males.
#' @return A copy of the model, with the [parameters] `males.share`, `males.growth.linf`,
#'   `males.survival.value` (or `males.adult_survival`) and so on. A second call replaces the first.
#' @examples
#' females <- ipm(
#'   von_bertalanffy(353, 0.374, sd = 15), survival = 0.6, weight = power_curve(10^-5.6, 3.31),
#'   recruit_length = normal_lengths(100, 15), maturity = 180, stock_recruit = beverton_holt(0.7)
#' )
#' lake <- add_males(females, growth = von_bertalanffy(280, 0.45, sd = 12), survival = 0.55)
#' point <- equilibrium(harvest(lake, 0.4, min_length = 250, season = "all_year"))
#' tidy(point, by_sex = TRUE)
#' @export
add_males <- function(model, growth = NULL, survival = NULL, weight = NULL, recruit_length = NULL,
                      share = 0.5, ..., species = NULL) {
  check_dots_empty(...)
  model <- check_model(model)
  row <- parameter(c("males", "share"), share, "share", "part", arg = "share")
  given <- list(
    growth = growth, survival = survival, weight = weight, recruit_length = recruit_length
  )
  for (name in pick_species(model, species)) {
    keys <- member_keys(model, name)
    first <- model$species[[keys[1]]]
    parts <- male_parts(first, Filter(Negate(is.null), given))
    if (!is.null(first$males)) tell("This replaces the males of {name}.")
    for (key in keys) model$species[[key]]$males <- list(rates = list())
    model <- replace_settings(model, keys, male_roles(first), NULL, sex = "male")
    model <- replace_settings(model, keys, "males", list(row))
    for (key in keys) {
      for (role in names(parts)) model <- replace_part(model, key, role, parts[[role]], "male")
    }
    model <- with_room_for_males(model, keys)
    changed <- lapply(names(parts), function(role) whole_part(model, keys, role, "male"))
    changed <- parameter_table(c(list(whole_part(model, keys, "males")), changed))
    model <- accept_changes(model, changed)
  }
  model
}

male_roles <- function(species) {
  setdiff(part_roles(species), c("eggs", "maturity", "stock_recruit"))
}

# The `given` arguments, under the roles that they have in this kind of model.
male_parts <- function(species, given) {
  if (isTRUE(species$thesis_harvest)) {
    fail("{.arg model} has the harvest of riverpop 0.1.0: call {.fn harvest} on it again first.")
  }
  roles <- male_roles(species)
  if (!"survival" %in% roles) names(given)[names(given) == "survival"] <- "adult_survival"
  if (!all(names(given) %in% roles)) {
    fail(
      "{.arg recruit_length} is for a model of lengths.",
      i = "In a model of ages, the males' {.arg growth} gives their length at age 1."
    )
  }
  given
}

# Adds bins of the same width, if the males outgrow both the females and the mesh. A model of ages
# has no spread of lengths, so it never does.
with_room_for_males <- function(model, keys) {
  mesh <- model$species[[keys[1]]]$mesh
  values <- model_values(model)
  # The females' and the males', in the pool where each is longest.
  tops <- function(spreads) {
    Reduce(pmax, lapply(model$species[keys], function(species) {
      p <- member_values(values, species)
      unlist(each_sex(species, p, function(own, p) settled_length(p, spreads)))
    }))
  }
  if (!isTRUE(tops(2)[2] > max(tops(2)[1], mesh$upper))) {
    return(model)
  }
  bins <- ceiling((tops(4)[2] - mesh$lower) / mesh$width)
  wider <- list(lengths = mesh$lower + c(0, bins * mesh$width), bins = bins)
  tell("The males grow larger, so the lengths now run to {pretty_number(wider$lengths[2])} mm.")
  model$species[keys] <- lapply(model$species[keys], change_mesh, wider)
  model
}

# The role that each row belongs to. The spread of growth is one of its own.
row_roles <- function(table) {
  replace(table$part, table$setting == "growth.sd", "growth_sd")
}

# A member's males as a member of one sex: their `species` and values `p`.
males_alone <- function(species, p) {
  table <- attr(p, "table")
  male <- table$sex == "male"
  roles <- c(names(species$males$rates), row_roles(table)[male])
  p[table$name[!male & row_roles(table) %in% roles]] <- NULL
  p[table$setting[male]] <- p[table$name[male]]
  species$rates <- c(species$rates[setdiff(names(species$rates), roles)], species$males$rates)
  species$prefix <- paste0(species$prefix, "males.")
  species[c("males", "stock_recruit")] <- NULL
  list(species = species, p = p)
}

# `of(species, p, ...)` for each sex alone.
each_sex <- function(species, p, of, ...) {
  if (is.null(species$males)) {
    return(list(of(species, p, ...)))
  }
  males <- males_alone(species, p)
  list(of(females_alone(species), p, ...), of(males$species, males$p, ...))
}

females_alone <- function(species) {
  species$males <- NULL
  species
}

count_sexes <- function(species) 1L + !is.null(species$males)

# Gives the males their own copy of the curve that has this `name`, if they have none.
with_male_copy <- function(model, key, name) {
  species <- model$species[[key]]
  table <- model$parameters
  own <- is_own(table, list(species)) & table$part %in% male_roles(species)
  roles <- row_roles(table)
  role <- roles[own & table$sex == "" & paste0("males.", table$setting) == name]
  owned <- c(names(species$males$rates), roles[own & table$sex == "male"])
  if (length(role) == 0 || role %in% owned) {
    return(model)
  }
  model$species[[key]]$males$rates[[role]] <- species$rates[[role]]
  rows <- take_rows(table[names(parameter("", 0, "", "real"))], own & roles == role)
  add_parameters(model, key, list(rows), sex = "male")
}
