# The report's effort and catch rates. R/report-chapters.R says what a section is.

# Tables with the same rows: the rates of `all` fish, of those of `stock` length, and of each size
# class, from `class0` for fish below the first.
report_rates <- function(scope) {
  survey <- scope$survey
  if (is.null(survey[["count"]])) survey$count <- 1
  if (all(is.na(survey[["length"]]))) survey$length <- NA_real_
  if (length(attr(survey, "design")$sample) == 0) {
    leave_out(
      "No column of the survey plainly names its samples (nets, hauls or runs).",
      advice = "If one does, read the file with `columns = c(sample = )`."
    )
  }
  years <- if (!all(is.na(survey[["year"]]))) "year"
  by <- c(scope$water, years, varying_columns(survey, "site_type"))
  all <- rlang::inject(cpue(survey, by = !!by)) # so that its cures print as whole calls
  # One call serves every species, with the number of each fish's class in place of its length.
  class <- stock <- rep(NA_real_, nrow(survey))
  length <- middle_lengths(survey) + 1e-9
  inches <- in_inches(survey)
  own <- match(row_species(survey), scope$present)
  length[is_other_length(survey, vapply(scope$classes, needed_length, "")[own])] <- NA
  for (rows in split(seq_along(own), list(own, inches), drop = TRUE)) {
    starts <- class_starts(scope$classes[[own[rows[1]]]], inches[rows])
    if (is.null(starts)) next
    class[rows] <- findInterval(length[rows], starts) + 1
    stock[rows] <- length[rows] / c(starts, stock = NA_real_)[["stock"]]
  }
  rate <- function(lengths, ends) {
    rlang::local_options(riverpop.unheard = c("message", "warning")) # said of all fish
    unless_refused(cpue(replace(survey, "length", list(lengths)), by, ends))
  }
  numbers <- seq_len(max(class, 0, na.rm = TRUE))
  classes <- lapply(setNames(numbers, sprintf("class%d", numbers - 1)), function(i) {
    rate(class, c(i, i + 1))
  })
  Filter(is.data.frame, c(list(all = all, stock = rate(stock, c(1, Inf))), classes))
}

# Which rows of the rates are a species', in the gears that ever caught it.
rate_rows <- function(own) {
  if (inherits(own$rates, "error")) stop(own$rates)
  mine <- paste(own$rates$all$species) == paste(own$species)
  gear <- rated_gear(own$rates$all)
  if (length(gear) > 0) {
    used <- own$rates$all[[gear]]
    mine <- mine & used %in% used[mine & own$rates$all$count > 0]
  }
  mine
}

catch_section <- function(own) {
  mine <- rate_rows(own)
  rates <- own$rates$all[mine, ]
  if (!any(rates$count > 0)) leave_out("No catch rate could be worked out for the species.")
  stock <- own$rates$stock[mine, ]
  if (!any(stock$count > 0)) stock <- NULL
  limits <- c(gear_limit(rated_gear(rates)), water_limit(own, count_years(rates) > 1))
  by <- setdiff(rate_keys(rates), "species")
  drawn <- stock %||% rates
  panel <- rep_len(group_index(drawn[setdiff(by, "year")]), nrow(drawn))
  if (count_years(drawn) > 1) drawn <- drawn[panel %in% panel[drawn$count > 0], ]
  drawn <- if (nrow(rates) > 2) commonest(drawn, limits)
  rates <- plain_table(rates)
  rates$stock_cpue <- stock$cpue %||% NA_real_
  rates$stock_se <- stock$se %||% NA_real_
  list(
    table = rates, drawn = drawn$table, text = "Rates are given \u00b1 one standard error.",
    about_plot = c(
      if (!is.null(stock)) "The plot counts fish of stock length or more.", drawn$text
    ),
    shown = show_table(rates, by, list(
      Samples = whole(rates$samples), Fish = whole(rates$count), Per = rates$unit,
      "Catch rate" = with_error(rates$cpue, rates$se), "RSE (%)" = whole(rates$rse),
      "Samples for 20%" = whole(rates$samples_needed),
      "Stock-length rate" = with_error(rates$stock_cpue, rates$stock_se)
    ))
  )
}

# `x` to the decimals that give three figures of `like`.
show_rates <- function(x, like = x) {
  digits <- ifelse(is.finite(like) & like > 0, pmin(pmax(2 - floor(log10(like)), 0), 4), 0)
  decimals(x, digits)
}

with_error <- function(x, se) {
  paste0(show_rates(x), ifelse(is.finite(x + se) & x > 0, paste(" \u00b1", show_rates(se, x)), ""))
}

catch_by_size_section <- function(own) {
  all <- own$rates$all
  mine <- rate_rows(own) & all$count > 0
  if (!is.null(own$year)) mine <- mine & (all[["year"]] %||% own$year) %in% own$year
  starts <- class_starts(own$sizes, in_inches(own$fish))
  names <- c(paste("below", names(starts)[1]), names(starts))
  classes <- own$rates[paste0("class", seq_along(names) - 1)]
  classes <- lapply(Filter(length, setNames(classes, names)), function(table) table[mine, ])
  reached <- which(vapply(classes, function(table) any(table$count > 0), NA))
  if (length(reached) == 0) leave_out("No fish could be given a size class.")
  classes <- classes[seq_len(max(reached))]
  by <- setdiff(rate_keys(all), "species")
  table <- stack_rows(Map(function(table, class, start) {
    c(table[by], list(class = rep(class, nrow(table)), length = rep(start, nrow(table))),
      table[c("samples", "count", "cpue", "se", "unit")])
  }, classes, names(classes), c(0, starts)[seq_along(classes)]))
  columns <- lapply(classes, function(table) with_error(table$cpue, table$se))
  shown <- c(list(Per = all$unit[mine]), setNames(columns, capitalise(names(columns))))
  list(
    table = table[unlist(split_rows(table, by)), ],
    shown = show_table(all[mine, ], setdiff(by, if (!is.null(own$year)) "year"), shown)
  )
}

# A row for each water, year and gear, or NULL if the samples are not known.
effort_table <- function(scope) {
  rates <- if (!inherits(scope$rates, "error")) scope$rates$all
  if (NROW(rates) == 0) {
    return(NULL)
  }
  by <- setdiff(rate_keys(rates), "species")
  table <- by_group(rates, c(by, "unit"), function(rows) {
    c(
      take_rows(rates[intersect(c("samples", "effort", "effort_unit"), names(rates))], rows[1]),
      list(count = sum(rates$count[rows]))
    )
  })
  dated <- scope$samples
  if (inherits(dated[["date"]], "Date") && all(by %in% names(dated))) {
    row <- if (length(by) > 0) match_rows(dated, table, by) else rep(1, nrow(dated))
    row[is.na(dated$date)] <- NA
    end <- function(f) .Date(as.double(tapply(dated$date, factor(row, seq_len(nrow(table))), f)))
    table[c("first_date", "last_date")] <- list(end(min), end(max))
  }
  table[names(table) != "unit"]
}

show_effort <- function(table) {
  day <- function(date) paste(as.POSIXlt(date)$mday, month.abb[as.POSIXlt(date)$mon + 1])
  first <- table[["first_date"]] %||% NA
  last <- table[["last_date"]] %||% NA
  dates <- ifelse(first == last, day(first), paste(day(first), "to", day(last)))
  effort <- paste(significant(table$effort, 4), table[["effort_unit"]])
  show_table(table, names(table)[seq_len(match("samples", names(table)) - 1)], list(
    Dates = ifelse(is.na(first), "", dates), Samples = whole(table$samples),
    Effort = ifelse(is.na(table$effort), "", sub(" NA$", "", effort)), Fish = whole(table$count)
  ))
}

# Puts each gear's rates in the unit of its latest year, where they are of one kind.
in_latest_units <- function(rates) {
  all <- rates$all
  unit <- effort_unit_in(all$unit)
  kind <- ifelse(is.na(unit), all$unit, about_unit(unit, "kind"))
  group <- group_index(c(all[rated_gear(all)], list(kind)))
  newest <- order(all[["year"]] %||% seq_along(unit), decreasing = TRUE)
  latest <- newest[match(group, group[newest])]
  factor <- ifelse(is.na(unit), 1, about_unit(unit[latest], "size") / about_unit(unit, "size"))
  lapply(rates, function(table) {
    table[c("cpue", "se", "unit")] <- list(factor * table$cpue, factor * table$se, all$unit[latest])
    table
  })
}

# The ends of each rate's 95% interval. It is lognormal, and never narrower than chance alone
# makes it. A catch of none has the Poisson limit.
rate_ends <- function(rates) {
  group <- group_index(rates[c(setdiff(rate_keys(rates), "species"), "unit")])
  amount <- stats::ave(rates$count, group, FUN = sum) / stats::ave(rates$cpue, group, FUN = sum)
  error <- pmax(rates$se, sqrt(rates$count) / amount) / rates$cpue
  margin <- exp(stats::qt(0.975, pmax(rates$samples - 1, 1)) * error)
  none <- rates$count == 0 & !is.na(rates$se)
  list(
    low = ifelse(none, 0, rates$cpue / margin),
    high = ifelse(none, -log(0.025) / amount, rates$cpue * margin)
  )
}
