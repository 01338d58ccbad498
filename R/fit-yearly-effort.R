# The `count`, `effort` and `gears` of each `year` of a survey, for fits that span years.

# Fits use a column named `effort`, or the effort that the reader was told of.
has_effort <- function(survey) {
  design <- attr(survey, "design")
  told <- "effort" %in% design$stated
  if (told) length(c(design$effort, design$rules)) > 0 else !all(is.na(survey[["effort"]]))
}

yearly_effort <- function(observed, arg = "effort") {
  effort <- observed[["effort"]]
  if (!all(is.na(effort))) check_numbers(effort, "nonnegative", arg, "row", missing_ok = TRUE)
  observed$count <- observed[["count"]] %||% rep(1, nrow(observed))
  design <- survey_design(observed)
  rates <- if (length(design$sample) == 0 || anyNA(observed[[design$sample[1]]])) {
    effort <- observed[[c(design$effort, "effort")[1]]] %||% rep(NA, nrow(observed))
    effort_by_year(observed, effort)
  } else {
    effort_by_sample(observed)
  }
  gear <- observed[[c(design$gear, "gear")[1]]] %||% rep("", nrow(observed))
  rates$gears <- lapply(rates$year, function(year) unique(gear[observed$year == year]))
  rates
}

# cpue()'s doubts about the rates' level matter less to their trend, so they are
# kept for printing.
effort_by_sample <- function(observed) {
  doubts <- character()
  note <- function(doubt) {
    function(warning) {
      doubts <<- c(doubts, doubt)
      invokeRestart("muffleWarning")
    }
  }
  rates <- withCallingHandlers(
    suppressMessages(cpue(observed, "year", combine_gears = TRUE), classes = "riverpop_message"),
    riverpop_zero_catch_warning = note("may lack the samples that caught none"),
    riverpop_site_type_warning = note("mix fixed and random sites"),
    riverpop_unit_warning = note(NULL)
  )
  # A trend needs one unit, whichever it is.
  usual <- rates$unit == names(which.max(tapply(rates$samples, rates$unit, sum)))
  mixed <- rates$year %in% rates$year[!usual & !is.na(rates$effort)]
  if (any(mixed)) tell("Left out {paste(unique(rates$year[mixed]))}'s effort, in another unit.")
  rates$effort[mixed] <- NA
  rates$doubts <- paste(doubts, collapse = ", and ")
  kept <- !is.na(rates$year) & !(mixed & duplicated(rates$year))
  take_rows(as.list(rates)[c("year", "count", "effort", "doubts")], kept)
}

# With no samples to tell apart, every row must give its year's whole effort.
effort_by_year <- function(observed, effort) {
  efforts <- lapply(split(as.double(effort), observed$year), function(x) unique(x[!is.na(x)]))
  unclear <- lengths(efforts) > 1
  if (any(unclear)) {
    tell(
      "Left out the catch rates of {count_of(sum(unclear), 'year')} whose rows differ in
       {.field effort}.",
      i = "Give every row a {.field sample}, or its year's total effort."
    )
  }
  list(
    year = as.double(names(efforts)), count = as.vector(rowsum(observed$count, observed$year)),
    effort = replace(vapply(efforts, `[`, 0, 1, USE.NAMES = FALSE), unclear, NA)
  )
}
