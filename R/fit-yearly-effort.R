# The `count`, `effort` and `gears` of each `year` of a survey, for fits that span years.

yearly_effort <- function(observed) {
  observed$count <- observed[["count"]] %||% rep(1, nrow(observed))
  id <- sample_column(names(observed))
  rates <- if (is.na(id) || anyNA(observed[[id]])) {
    effort_by_year(observed)
  } else {
    effort_by_sample(observed)
  }
  gear <- observed[[c(gear_column(names(observed)), "gear")[1]]] %||% rep("", nrow(observed))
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
    riverpop_site_type_warning = note("mix fixed and random sites")
  )
  rates$doubts <- paste(doubts, collapse = ", and ")
  take_rows(as.list(rates)[c("year", "count", "effort", "doubts")], !is.na(rates$year))
}

# With no samples to tell apart, every row must give its year's whole effort.
effort_by_year <- function(observed) {
  efforts <- lapply(split(observed$effort, observed$year), function(x) unique(x[!is.na(x)]))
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
