# What a lake assumes. Each assumption has its `range`, its `source`, and perhaps a `basis` in
# words.

# The scatter of natural mortality about its formula, on the log scale.
natural_mortality_sd <- 0.55

usual_stocked_survival <- c(0.002, 0.3)

assumption <- function(range, source, basis = NULL, ...) {
  list(range = range, source = source, basis = basis, ...)
}

# Those that the user has `given`, and the defaults that need no survey.
stated_assumptions <- function(given, rules) {
  defaults <- c(
    lapply(formals(fit_lake)[c("steepness", "gain", "release_mortality", "dispersion")], eval),
    list(exploitation = c(0.02, 0.55))
  )
  assumed <- lapply(defaults, assumption, "default")
  for (term in intersect(names(assumption_kinds), names(given))) {
    x <- given[[term]]
    assumed[[term]] <- if (term == "exploitation" && is_a(x, "tag_returns")) {
      assumption(tag_range(check_format(x, term)), "user", paste("from", tag_words(x)))
    } else if (term == "maturity" && inherits(x, c("riverpop_fit", "riverpop_rate"))) {
      stated_maturity(x)
    } else if (term == "smallest_kept") {
      assumption(check_number(x, "nonnegative", term), "user")
    } else {
      assumption(check_assumption(x, assumption_kinds[[term]], term), "user")
    }
  }
  if (max(assumed$gain$range) > 2) {
    fail("{.arg gain} must be a share, such as 0.1 for 10%, not {max(assumed$gain$range)}.")
  }
  if (is.null(given[["per_trip"]])) assumed$dispersion <- NULL
  check_today(rules, names(given))
  if (!is.null(rules[["stocked"]]) && is.null(given[["stocked_share"]])) {
    survival <- rules[["stocked_survival"]]
    source <- if (is.null(survival)) "default" else "user"
    assumed$stocked_survival <- assumption(survival %||% usual_stocked_survival, source)
  }
  assumed
}

check_today <- function(rules, given) {
  if (keeps_none(rules)) {
    fail(
      "{.arg today} lets no fish be kept, so nothing says how hard anglers would fish.",
      i = "Give the length limits alone, and as {.arg exploitation} the share that they would take."
    )
  }
  check_rule_needs(rules, given, "`today`")
  if ("stocked_share" %in% given && is.null(rules[["stocked"]])) {
    fail("{.arg stocked_share} needs {.arg today} to have the number {.arg stocked}.")
  }
  if ("stocked_share" %in% given && !is.null(rules[["stocked_survival"]])) {
    fail("Give {.arg stocked_share}, or the {.arg stocked_survival} of {.arg today}, not both.")
  }
}

stated_maturity <- function(x) {
  curve <- as_rate(x, "maturity")
  if (curve$form != "logistic" || curve$scale != "length") {
    fail("{.arg maturity} must be a length, or a logistic curve on length.")
  }
  middle <- curve$values[["inflection"]]
  error <- if (is_a(x, "fit")) sqrt(vcov(x)["inflection", "inflection"]) / middle
  ends <- middle * exp(c(-1, 1) * stats::qnorm(0.95) * max(error, 0, na.rm = TRUE))
  assumption(unique(ends), "user", "the length at which half are mature", curve = curve)
}

with_survey_defaults <- function(assumed, growth, seen, sizes) {
  p <- as.list(growth$best)
  reach <- min(p$growth.linf, if (seen$longest > 0) seen$longest)
  if (isTRUE(rev(assumed$maturity$range)[1] < p$growth.linf / 10)) {
    fail("{.arg maturity} must be a length in mm, not {max(assumed$maturity$range)}.")
  }
  defaults <- list(
    maturity = assumption(c(0.45, 0.75) * reach, "default", "45% to 75% of full length"),
    smallest_kept = assumption(sizes[["stock"]], "default", "stock length"),
    survival = if (is.null(assumed[["survival"]])) usual_survival(p, seen)
  )
  c(assumed, defaults[setdiff(names(defaults), names(assumed))])
}

# Its range is of natural mortality, which is `positive`.
usual_survival <- function(p, seen) {
  oldest <- max(seen$fish$age, 0, na.rm = TRUE)
  by_age <- p$growth.linf > 1.3 * seen$longest && oldest >= 3 && seen$longest > 0
  survival <- if (by_age) {
    natural_survival(max_age = oldest)
  } else {
    natural_survival(growth = von_bertalanffy(p$growth.linf, p$growth.k))
  }
  range <- -log(survival[[1]]) * exp(c(-1, 1) * stats::qnorm(0.95) * natural_mortality_sd)
  basis <- if (by_age) "from the oldest age" else "from growth"
  assumption(range, "default", basis, kind = "positive")
}

# The terms that are shown, with their units.
lake_labels <- c(
  z = "Total mortality, Z (per year)", exploitation = "Exploitation (share)",
  survival = "Natural survival (share)", growth.linf = "Asymptotic length (mm)",
  growth.k = "Growth rate, K (per year)", growth.sd = "Yearly spread of growth (mm)",
  recruit_length.mean = "Length at age 1 (mm)",
  males.growth.linf = "Males' asymptotic length (mm)",
  males.growth.k = "Males' growth rate, K (per year)", weight.b = "Exponent of weight",
  maturity = "Length at maturity (mm)", steepness = "Steepness of recruitment",
  gain = "Gain in length if uncrowded (share)",
  release_mortality = "Released fish that die (share)",
  smallest_kept = "Smallest fish kept (mm)", per_trip = "Legal catch on a trip (fish)",
  dispersion = "Evenness of anglers' catches", abundance = "Stock-length fish (fish)",
  stocked_survival = "Stocked fish reaching age 1 (share)",
  stocked_share = "Recruits that were stocked (share)"
)

term_meanings <- list(
  steepness = "the share of recruits that a fifth of the spawners would give",
  gain = "how much longer fish would grow in an empty water",
  dispersion = "smaller if a few anglers catch most of the fish"
)

lake_terms <- function(values, parts) {
  terms <- intersect(names(lake_labels), names(values))
  stack_rows(lapply(terms, function(term) {
    own <- parts$assumed[[term]] %||% switch(term,
      z = list(source = "survey", basis = paste0(
        parts$mortality$basis, ", ages ", range_words(range(parts$mortality$ages), paste)
      )),
      weight.b = parts$weight,
      stocked_share = list(source = parts$assumed$stocked_survival$source, basis = "from survival"),
      stocked_survival = list(source = "user", basis = "from their share of the recruits"),
      parts$growth
    )
    if (term %in% c("exploitation", "survival")) own$basis <- narrowed_words(own, parts$mortality)
    range <- draw_range(values[[term]])
    list(
      term = term, estimate = range[1], conf.low = range[2], conf.high = range[3],
      source = own$source, basis = own[["basis"]] %||% term_meanings[[term]] %||% ""
    )
  }))
}

stated_range <- function(own) if (is.null(own[["kind"]])) own$range else rev(exp(-own$range))

default_ranges <- function(assumed) {
  lapply(Filter(function(own) own$source == "default", assumed), stated_range)
}

narrowed_words <- function(own, mortality) {
  range <- stated_range(own)
  if (is.null(mortality) || length(range) == 1) {
    return(own$basis)
  }
  paste(c(paste(range_words(range), "before matching Z"), own$basis), collapse = ", ")
}
