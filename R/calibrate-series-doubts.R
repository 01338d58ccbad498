# What fit_series() says when a fit may mislead.

warn_about_series <- function(fit) {
  swarms <- fit$problem$design$swarms
  for (year in names(swarms)) {
    tell(
      "Left out the fish under {pretty_number(swarms[[year]])} mm in {year}: a swarm, of a size that
       other years lack.",
      i = "To leave out such fish in every year, give {.arg min_length}."
    )
  }
  if (!fit$settled) {
    caution("The search had not settled when it stopped. Try a wider {.arg width}.")
  }
  # These two shape only the oldest fish, and few surveys show them.
  minor <- if (is.null(fit$problem$settings$model)) c("growth.sd", "growth.shrink")
  loose <- setdiff(fit$loose, minor)
  if (length(loose) > 0) {
    caution(
      "The data cannot pin down {.field {loose}}: quite different values fit about as well.",
      i = "Give a {.arg model} with what you know from elsewhere, and leave that out of
           {.arg free}.",
      class = "riverpop_unpinned_warning"
    )
  }
  warn_about_seasons(fit$observed)
  compare_with_ages(fit)
}

# A parameter is loose if the data leave most of its prior's spread, or if its own
# is too wide for use: about a factor of 2 either way, or 25% for linf.
loose_parameters <- function(fit) {
  space <- fit$problem$space
  sd <- sqrt(diag(fit$covariance)[fit$problem$at$rates])
  linf <- space$name %in% series_linf_names
  widest <- ifelse(linf, 0.12, ifelse(space$link == "logit", 0.7, 0.35))
  # With no strong year class to follow, slow growth looks much like low survival.
  even <- stats::sd(log(fit$years$recruits)) < 0.1
  known <- series_parameters(fit$problem$settings)
  pair <- space$name %in% c("growth.k", "survival.value", known$name[known$part == "survival"])
  unseen <- even && "growth.k" %in% space$name && sum(pair) > 1
  space$name[sd > pmin(0.6 * space$prior_sd, widest) | pair & unseen]
}

# The fit takes surveys to be a whole number of years apart. A survey's time is the
# middle of its dates, whatever each of them caught.
warn_about_seasons <- function(observed) {
  day <- days_into_year(observed)
  dated <- !is.na(day)
  if (!any(dated)) {
    return(invisible())
  }
  middles <- tapply(day[dated], observed$year[dated], function(days) stats::median(unique(days)))
  usual <- sort(middles)[[ceiling(length(middles) / 2)]]
  odd <- names(middles)[abs(middles - usual) > 60]
  if (length(odd) > 0) {
    # One odd year in a long series does little harm.
    (if (length(odd) > length(middles) / 10) caution else tell)(
      "The season of the surveys shifts. The usual month is
       {month.name[usual %/% 30.44 %% 12 + 1]}, but it is two months or more from that in
       {few_labels(odd)}.",
      i = "The fit takes surveys to be whole years apart, so this can bias growth and survival.
           Keep the surveys of one season: years may be missing."
    )
  }
}

# From a column of dates, or else of months. NA where there is neither.
days_into_year <- function(observed) {
  names <- tolower(names(observed))
  for (column in c(which(names == "date"), grep("date$", names))) {
    dates <- observed[[column]]
    if (is.character(dates) || is.factor(dates)) dates <- text_dates(as.character(dates))
    if (inherits(dates, c("Date", "POSIXt")) && !all(is.na(dates))) {
      dates <- as.POSIXlt(dates)
      return(dates$yday + 365 * (dates$year + 1900 - observed$year))
    }
  }
  month <- if ("month" %in% names) observed[[match("month", names)]] else NA
  if (!is.numeric(month)) month <- match(tolower(substr(month, 1, 3)), tolower(month.abb))
  30.44 * (month - 0.5)
}

# In the layout that reads the most of them.
text_dates <- function(text) {
  text <- gsub("[/.]", "-", replace(text, !grepl("[0-9]{4}", text), NA))
  distinct <- unique(text)
  layouts <- if (any(grepl("^[0-9]{4}", distinct))) "%Y-%m-%d" else c("%m-%d-%Y", "%d-%m-%Y")
  tried <- lapply(layouts, function(layout) as.Date(distinct, layout))
  tried[[which.min(vapply(tried, function(dates) sum(is.na(dates)), 0L))]][match(text, distinct)]
}

# Grows the youngest well-sampled age as the fit would, and sets it beside the older ones.
compare_with_ages <- function(fit) {
  observed <- fit$observed
  age <- as.list(observed)[tolower(names(observed)) == "age"][1][[1]]
  if (!is.numeric(age) || all(is.na(age))) {
    return(invisible())
  }
  tell(
    "The ages in {.arg observed} are not used.",
    i = "{.fn fit_year_classes} uses them, and tells survival and year classes much better."
  )
  sizes <- lengths_at_age(observed, floor(age), fit$problem$design$edges[1])
  if (nrow(sizes) < 2) {
    return(invisible())
  }
  grown <- grow_by_fit(fit, sizes$length[1], max(sizes$age) - sizes$age[1])
  grown <- grown[sizes$age - sizes$age[1] + 1]
  excess <- (abs(grown - sizes$length) - 2 * sizes$se) / sizes$length
  worst <- which.max(excess)
  if (excess[worst] > 0.1) {
    caution(
      "The fitted growth contradicts the ages. It takes fish of age {sizes$age[1]} to
       {round(grown[worst])} mm by age {sizes$age[worst]}, but those aged {sizes$age[worst]} average
       {round(sizes$length[worst])} mm.",
      i = "Survival and year classes are then in doubt too. Use {.fn fit_year_classes}, or give a
           {.arg model} with growth from {.fn fit_growth} and leave that out of {.arg free}.",
      class = "riverpop_ages_warning"
    )
  }
}

# The mean `length` and its `se`, of each `age` that has ten fish and lies mostly in the fit.
# Young ages that are seldom caught are left out, as only their largest fish are.
lengths_at_age <- function(observed, age, min_length) {
  group <- observed[["length_group"]] %||% 0
  length <- (observed[["length"]] %||% (NA * age)) + replace(group, is.na(group), 0) / 2
  count <- rep_len(observed[["count"]] %||% 1, length(age))
  known <- !is.na(age + length) & count > 0 & !(observed[["plus_group"]] %||% FALSE) %in% TRUE
  sums <- rowsum((count * cbind(1, length, length^2))[known, , drop = FALSE], age[known])
  mean <- sums[, 2] / sums[, 1]
  sizes <- plain_table(list(
    age = as.double(rownames(sums)), length = mean,
    se = sqrt(pmax(sums[, 3] / sums[, 1] - mean^2, 0) / sums[, 1])
  ))
  sizes[sums[, 1] >= 10 & mean > min_length & cummax(sums[, 1]) >= max(sums[, 1], 0) / 4, ]
}

# The mean length of fish over some `years` of average growth, from `length` on. Each sex counts by
# its share of the recruits, and of their survivors.
grow_by_fit <- function(fit, length, years) {
  mesh <- fit$problem$design$lengths
  rates <- series_rates(fit$problem, as.matrix(fit$theta[fit$problem$at$rates]))
  rates <- split(rates, rep(series_rate_names, each = length(fit$problem$design$class_of)))
  rates <- lapply(rates, matrix, length(mesh))
  rise <- rates$increment * ifelse(rates$increment > 0, 1, rates$shrink)
  share <- colSums(exp(rates$log_recruits - max(rates$log_recruits)))
  now <- rep(length, ncol(rise))
  met <- function(rate) {
    vapply(seq_along(now), function(sex) stats::approx(mesh, rate[, sex], now[sex], rule = 2)$y, 0)
  }
  for (year in seq_len(years)) {
    share <- proportions(share * met(rates$survival) + 1e-300)
    now <- now + met(rise)
    length[year + 1] <- sum(share * now)
  }
  length
}
