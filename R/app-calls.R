# The page's settings as calls to the exported functions. `set` holds the values of its fields.

example_step <- function() {
  new_step("A simulated survey of walleye.", "file", quote(
    file <- system.file("extdata", "simulated_survey.csv", package = "riverpop")
  ))
}

upload_step <- function(name) {
  new_step("Put your survey in the working directory, or give its path here.", "file", bquote(
    file <- .(name)
  ))
}

read_step <- function(arguments) {
  new_step("Read it.", "file", bquote(fish <- read_survey(file, ..(arguments)), splice = TRUE))
}

report_step <- function(units) {
  new_step(
    "The survey's tables and plots. Add file = \"report.html\" to write them out.", "survey",
    bquote(report <- survey_report(fish, units = .(units)))
  )
}

# The call that takes one of a species' fits from the report, or NULL if it has none.
survey_fit <- function(report, species, water, topic) {
  fit <- if (!is.null(species)) report$fits[[species]][[topic]]
  name <- names(report$fits)[species]
  code <- call("$", bquote(report$fits[[.(if (anyNA(name)) species else name)]]), as.name(topic))
  if (!is_a(fit, "grouped_fit")) {
    return(if (!is.null(fit)) code)
  }
  if (isTRUE(water %in% names(fit$fits))) bquote(.(code)$fits[[.(water)]])
}

# `fitted` has the calls that give the survey's `growth` and `weight`, where those are used.
curves_step <- function(fitted, set) {
  growth <- fitted$growth %||%
    bquote(von_bertalanffy(.(set$linf), .(set$k), sd = .(yearly_sd(set))))
  weight <- fitted$weight %||% bquote(power_curve(10^.(set$intercept), .(set$slope)))
  new_step(
    "Growth, and weight at length.", "fish",
    bquote(growth <- .(growth)), bquote(weight <- .(weight))
  )
}

yearly_sd <- function(set) {
  bquote(.(set$spread) * .(set$linf))
}

assumed_step <- function(set) {
  new_step(
    "Assumed, since a survey cannot tell them.", "assumed",
    lapply(names(assumptions), function(name) bquote(.(as.name(name)) <- .(set[[name]])))
  )
}

lake_step <- function(fitted, set) {
  young <- if (is.null(fitted$growth)) {
    list(recruit_length = bquote(normal_lengths(.(set$first_length), .(yearly_sd(set)))))
  }
  sizes <- call(
    "c", stock = set$stock_size, quality = set$quality_size, preferred = set$preferred_size
  )
  new_step(
    "The stock with no fishing.", "fish",
    bquote(splice = TRUE, lake <- ipm(
      growth, survival = survival, weight = weight, maturity = .(set$maturity), ..(as.list(young)),
      stock_recruit = beverton_holt(steepness, unfished = .(set$unfished)), bins = .(set$bins)
    )),
    bquote(lake <- count_sizes(lake, .(sizes)))
  )
}

# A regulation's `rules` are its fields, of which the blank ones are NULL.
harvest_call <- function(rules, set, rate = quote(rate), quota = rules[["quota"]]) {
  arguments <- Filter(length, list(
    min_length = rules$min_length, max_length = rules$max_length,
    slot = c(rules$slot_min, rules$slot_max), quota = quota,
    bag = if (!is.null(rules$bag)) bquote(bag_limit(.(rules$bag), per_trip = .(set$per_trip))),
    season = "all_year", release_mortality = set$release_mortality
  ))
  bquote(harvest(lake, .(rate), ..(arguments)), splice = TRUE)
}

regulation_call <- function(rules, set) {
  fished <- harvest_call(rules, set)
  if (is.null(rules$stocked)) {
    return(fished)
  }
  bquote(stock(.(fished), .(rules$stocked), survival = .(rules$stocked_survival)))
}

# Scales the fishing to today's exploitation, and anchors growth at today's biomass.
today_steps <- function(rules, set) {
  list(
    new_step(
      "Today's limits.", "today", bquote(today <- .(harvest_call(rules, set, 0.5, quota = NULL)))
    ),
    new_step(
      "The rate of fishing that gives today's exploitation. It holds under every regulation.",
      "exploitation",
      quote(rate <- find_threshold(
        today, "harvest.rate", c(0, 0.99), "exploitation", exploitation, years = 1, last = 1
      )$value),
      must_hold(quote(!is.na(rate)), "Anglers could not land so much under today's regulation.")
    ),
    new_step(
      "Growth is as measured at today's biomass.", "today",
      bquote(biomass <- equilibrium(.(regulation_call(rules, set)))$biomass),
      must_hold(
        quote(biomass > 0),
        "Today's fishing wipes out the stock. Check the assumptions, and the length at maturity."
      )
    ),
    new_step(
      "It is faster where there are fewer fish.", "gain",
      quote(lake <- crowd_growth(lake, gain, biomass)), quote(comparison <- NULL)
    )
  )
}

must_hold <- function(condition, otherwise) {
  as.call(c(quote(stopifnot), setNames(list(condition), otherwise)))
}

regulation_step <- function(id, rules, set) {
  model <- as.name(id)
  # One recruit knows of no quota, so it is fished at the rate that lands it.
  recruit <- if (is.null(rules[["quota"]])) {
    model
  } else {
    harvest_call(rules, set, quote(tidy(settled, by_fishery = TRUE)$rate), quota = NULL)
  }
  new_step(
    paste0(regulation_names[[id]], ", in the long run."), id,
    bquote(.(model) <- .(regulation_call(rules, set))), bquote(settled <- equilibrium(.(model))),
    bquote(comparison <- rbind(comparison, data.frame(
      regulation = .(regulation_names[[id]]),
      settled[c("harvested", "yield", "abundance", "psd", "n_preferred")],
      spr = per_recruit(.(recruit))$spr
    )))
  )
}

# The steps that go on from today's fish, for the regulations `ids`.
future_steps <- function(ids, set) {
  models <- as.call(c(quote(list), setNames(lapply(ids, as.name), regulation_names[ids])))
  c(
    list(new_step(
      "Today's fish, and their lengths after 50 years of each regulation.", "future",
      quote(now <- project(today, years = 200)), quote(risk <- NULL),
      bquote(sizes <- length_frequency(project(.(models), 50, start = now), 25.4, years = 50))
    )),
    lapply(ids, function(id) {
      new_step(
        paste0(regulation_names[[id]], ": the chance of falling low. All meet the same years."), id,
        quote(set.seed(1)),
        bquote(chances <- tidy(pva(
          .(as.name(id)), lognormal_years(.(set$recruitment_sd)), years = .(risk_years),
          replicates = .(risk_replicates), threshold = .(set$low_share), start = now
        ))),
        bquote(risk <- rbind(risk, data.frame(
          regulation = .(regulation_names[[id]]),
          chances[chances$year == .(risk_years), c("risk", "se")]
        )))
      )
    })
  )
}

risk_years <- 25
risk_replicates <- 500

# Every combination of the ends of the assumed ranges, widened to hold the values themselves.
range_ends <- function(set) {
  expand.grid(lapply(setNames(nm = names(assumptions)), function(name) {
    unique(range(unlist(set[with_ends(name)])))
  }))
}

# Repeats the `steps` from the assumptions to the comparison, for each row of `ends`.
range_steps <- function(steps, ends) {
  arguments <- rlang::rep_named(names(ends), list(rlang::missing_arg()))
  result <- as.call(c(quote(data.frame), lapply(c(names(ends), "comparison"), as.name)))
  body <- as.call(c(as.name("{"), unlist(lapply(steps, `[[`, "calls")), result))
  c(
    list(new_step(
      "The same comparison, at the ends of the assumed ranges.", "ranges",
      bquote(compare <- .(call("function", as.pairlist(arguments), body))), quote(ranges <- NULL)
    )),
    lapply(seq_len(nrow(ends)), function(row) {
      values <- lapply(ends, `[`, row)
      new_step(NULL, "ranges", bquote(ranges <- rbind(ranges, compare(..(values))), splice = TRUE))
    })
  )
}

# Prints those of the results that there are.
print_step <- function(values) {
  names <- intersect(c("report", "comparison", "risk", "ranges"), names(Filter(length, values)))
  new_step("The results.", NULL, lapply(names, function(name) call("print", as.name(name))))
}
