# Gives a member a whole vital rate or stock-recruit curve. The constructors and
# update() both build models this way.

part_roles <- function(species) {
  c("growth", "eggs", "weight", "maturity", "stock_recruit", if (is_by_age(species)) {
    "adult_survival"
  } else {
    c("survival", "recruit_length", "growth_sd")
  })
}

# What `x` adds to a member as its `role`: parameter `rows`, and a `rate` if it is
# more than one number.
as_part <- function(x, role, species) {
  if (is_a(x, "catch_curve") && role %in% c("survival", "adult_survival")) {
    check_single_fit(x, role)
    x <- structure(coef(x)[["survival"]], source = fit_source(x))
  }
  if (is_a(x, "year_class_fit") && role %in% c("survival", "adult_survival")) {
    x <- year_class_survival(x)
  }
  number <- if (is.numeric(x)) plain_part(role, species, x)
  if (!is.null(number)) {
    setting <- if (role == "growth_sd") c("growth", "sd") else role
    return(list(rows = list(parameter(setting, x, number[1], number[2], source_of(x), role))))
  }
  rate <- if (role == "growth") growth_rate_for(x, species) else as_rate(x, role)
  if (role == "recruit_length" && rate$form == "constant") {
    fail("{.arg recruit_length} must be a distribution: use {.fn normal_lengths}.")
  }
  rows <- rate_parameters(rate, role)
  if (role == "growth") rate$values <- rate$values[names(rate$values) != "sd"]
  list(rows = rows, rate = rate_structure(rate))
}

# The unit and domain of a role that is one parameter if given as a number.
plain_part <- function(role, species, x) {
  switch(role,
    adult_survival = c("probability", "probability"),
    growth_sd = c("mm", "positive"),
    maturity = if (is_by_age(species)) {
      c("years", "count")
    } else if (isTRUE(x > 1)) {
      c("mm", "positive")
    }
  )
}

growth_rate_for <- function(x, species) {
  if (is_by_age(species)) {
    rate <- von_bertalanffy_rate(x)
    if (!"t0" %in% names(rate$values)) {
      fail(
        "{.arg growth} gives no length at age, as it has no {.field t0}.",
        i = "Use it in {.fn ipm}, or give {.fn von_bertalanffy} a {.arg t0}."
      )
    }
    rate$values <- rate$values[c("linf", "k", "t0")]
    return(rate)
  }
  rate <- as_rate(x, "growth")
  if (rate$form == "custom" && "sd" %in% names(rate$values)) {
    fail(
      "The function given for {.arg growth} cannot have an argument {.arg sd}.",
      i = "Give the spread of growth as {.arg growth_sd}."
    )
  }
  if (rate$form != "custom") rate$values <- rate$values[names(rate$values) != "t0"]
  rate
}

# A member with these parts, and their parameter `rows`. Those left NULL are skipped.
with_parts <- function(species, given) {
  given <- given[!vapply(given, is.null, NA)]
  parts <- Map(as_part, given, names(given), list(species))
  species$rates <- Filter(length, lapply(parts, `[[`, "rate"))
  list(species = species, rows = unlist(unname(lapply(parts, `[[`, "rows")), recursive = FALSE))
}

replace_part <- function(model, key, role, x, sex = "") {
  species <- model$species[[key]]
  if (!is.null(species$classes) && !role %in% c("growth", "weight")) {
    fail("{.arg {role}} cannot be set in a model made from {.arg survival} and {.arg fecundity}.")
  }
  if (sex == "male" && is.null(species$rates[[role]]) && role %in% c("growth", "weight")) {
    fail("The males cannot have a {.arg {role}} curve, as the females have none.")
  }
  if (role == "stock_recruit") {
    curve <- as_stock_recruit(x)
    model$species[[key]]$stock_recruit <- curve_structure(curve)
    model$species[[key]]$balanced <- FALSE
    old <- c(role, recruitment_settings, if (is.null(species$start)) "start")
    return(replace_settings(model, key, old, stock_recruit_parameters(curve)))
  }
  part <- as_part(x, role, species)
  # The spread of growth is a number or a curve, and stays unless a new one is given.
  spread <- role == "growth_sd" || "growth.sd" %in% vapply(part$rows, `[[`, "", "setting")
  holder <- c(key, if (sex == "male") "males", "rates")
  rates <- model$species[[holder]]
  if (spread) rates$growth_sd <- NULL
  rates[[role]] <- part$rate
  model$species[[holder]] <- rates
  replace_settings(
    model, key, c(role, if (spread) c("growth_sd", "growth.sd")), part$rows,
    keep = if (!spread) "growth.sd", sex = sex
  )
}

# What a stock-recruit curve takes the place of.
recruitment_settings <- c("viability", "age0_survival", "crowding.recruits")

# Refuses arguments that say what a stock-recruit curve already does.
check_one_source <- function(given) {
  if (any(given)) {
    fail(
      "{.arg {names(given)[given]}} and {.arg stock_recruit} are two sources for one rate.",
      i = "Leave out {.arg {names(given)[given]}}: the curve covers all from egg to age 1."
    )
  }
}

has_maturity <- function(species, p) {
  !is.null(species$rates$eggs %||% species$rates$maturity %||% p[["maturity"]] %||% species$classes)
}

# A model may lack what a question does not need. These refuse the rest.
check_breeding <- function(model, recruits = TRUE) {
  values <- if (!all(vapply(model$species, has_recruits, NA))) model_values(model)
  for (species in if (!is.null(values)) Filter(Negate(has_recruits), model$species)) {
    lacking <- c(
      maturity = if (!has_maturity(species, member_values(values, species))) {
        "logistic_curve(inflection = , slope = )"
      },
      stock_recruit = if (recruits && !has_recruits(species)) {
        "beverton_holt(steepness = , unfished = )"
      }
    )
    if (length(lacking) == 0) next
    names(lacking) <- paste0(species_prefix(species), names(lacking))
    fail(
      "{.arg model} has no {.arg eggs}, so this needs {.arg {names(lacking)}}.",
      i = "Use {.code update(model, {toString(paste(names(lacking), '=', lacking))})}."
    )
  }
  model
}

has_recruits <- function(species) {
  !is.null(species$rates$eggs %||% species$stock_recruit %||% species$classes)
}
