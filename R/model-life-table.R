# The rates of each class of a Leslie model.

# With several cases, their classes stand end to end, and `classes` says how
# many each has. Giving `classes` stops it from following adult survival.
life_table <- function(model, p = model_values(model), cases = 1L,
                       label = no_label, classes = NULL) {
  species <- model$species[[1]]
  classes <- rep_len(classes %||% count_classes(species, p, label), cases)
  case <- rep(seq_len(cases), classes)
  class <- sequence(classes)
  value <- function(name) for_cases(p[[name]], case)
  at <- list(length = numeric(length(class)), case = case, label = label)
  if (!is.null(species$rates$growth)) {
    terms <- c(linf = "growth.linf", k = "growth.k", t0 = "growth.t0")
    at$length <- pmax(length_at_age(lapply(terms, value), class), 0)
  }
  if (is.null(species$classes)) {
    survival <- rep_len(value("adult_survival"), length(class))
    fecundity <- evaluate_rate(species, "eggs", p, at) * value("females") *
      (class >= value("maturity"))
  } else {
    survival <- class_vector(p, "survival", species$classes, cases)
    fecundity <- class_vector(p, "fecundity", species$classes, cases)
  }
  survival[class == 1] <- p[["age0_survival"]]
  survival[cumsum(classes)] <- 0
  weight <- if (!is.null(species$rates$weight)) {
    evaluate_rate(species, "weight", p, at) / 1000
  }
  selectivity <- harvest_selectivity(species, p, at) * (class > 1)
  taken <- selectivity * for_cases(p[["harvest.rate"]] %||% 0, case)
  list(
    classes = classes, length = at$length, survival = survival,
    fecundity = fecundity, weight = weight %||% numeric(length(class)),
    selectivity = selectivity, taken = taken, net_survival = survival * (1 - taken)
  )
}

# By default the last class is about the age that 1% of adults reach.
# `held_classes` keeps that number from jumping while a derivative is taken.
count_classes <- function(species, p, label = no_label) {
  classes <- species$classes %||% p[["classes"]] %||% species$held_classes %||%
    (floor(-log(0.01) / (1 - p[["adult_survival"]])) + 1)
  cause <- if (is.null(p[["classes"]])) "adult_survival" else "classes"
  check_limit(
    max(classes), "bins",
    paste0("The number of classes from `", cause, "`", label(which.max(classes))),
    "Give {.fn leslie} a smaller {.arg classes}."
  )
  as.integer(classes)
}

class_vector <- function(p, name, classes, cases) {
  by_class <- vapply(seq_len(classes), function(j) {
    rep_len(p[[paste0(name, ".", j)]] %||% 0, cases)
  }, numeric(cases))
  as.vector(t(by_class))
}

# Lambda, and the yield from one fish of the stable population, for each case.
life_growth <- function(life, survival = life$net_survival) {
  growth <- core_euler_lotka(
    survival, life$fecundity, life$taken * life$weight, life$classes
  )
  list(lambda = growth$lambda, yield = growth$mean_value)
}

# The stable distribution of one case, scaled to one fish of age 1 and older.
stable_ages <- function(life, survival = life$net_survival) {
  lambda <- life_growth(life, survival)$lambda
  steps <- survival[-c(1, life$classes)] / if (lambda > 0) lambda else 1
  logs <- cumsum(c(0, log(steps)))
  older <- proportions(exp(logs - max(logs)))
  eggs <- if (lambda > 0 && survival[1] > 0) {
    lambda * older[1] / survival[1]
  } else {
    sum(older * life$fecundity[-1])
  }
  c(eggs, older)
}

has_weight <- function(model) {
  !is.null(model$species[[1]]$rates$weight)
}

# A model with no weights has no biomass, and a yield only if that is zero.
blank_weights <- function(table, model) {
  if (!has_weight(model)) {
    unknown <- c("biomass", if ("harvest.rate" %in% model$parameters$name) "yield")
    for (name in intersect(unknown, names(table))) table[[name]][] <- NA_real_
  }
  table
}
