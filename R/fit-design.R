# A survey's fish as its design has them: those that were only counted, those aged apart from the
# catch, and those measured in inches.

# A plain table that keeps what the reader knew.
plain_survey <- function(survey) {
  fish <- plain_table(survey)
  for (name in c("design", "account", "ages")) attr(fish, name) <- attr(survey, name)
  fish
}

# Fish that were only counted take the lengths of their species in their sample, or else in their
# gear and date. Attributes give the `row` that each came from, and which have `lent` lengths.
with_lengths <- function(survey, design = survey_design(survey)) {
  fish <- plain_survey(survey)
  count <- fish_counts(fish)
  open <- which(is.na(fish$length) & is.na(fish[["age"]] %||% NA) & count > 0)
  measured <- which(!is.na(fish$length) & count > 0)
  sizes <- intersect(c("length", "length_group", "length_type"), names(fish))
  dated <- !all(is.na(fish[["date"]]))
  levels <- list(design$keys, if (dated) c(design$water, design$gear, "date"))
  lent <- list(row = integer(), from = integer(), count = numeric())
  for (keys in if (length(open) > 0) Filter(length, levels)) {
    group <- group_index(fish[c(intersect("species", names(fish)), keys)])
    group[is.na(fish[[if (identical(keys, design$keys)) keys[1] else "date"]])] <- NA
    givers <- measured[group[measured] %in% stats::na.omit(group[open])]
    if (length(givers) == 0) next
    kind <- group_index(take_rows(c(list(group), fish[sizes]), givers))
    weight <- as.vector(rowsum(count[givers], kind))
    givers <- givers[!duplicated(kind)]
    share <- weight / stats::ave(weight, group[givers], FUN = sum)
    takers <- open[group[open] %in% group[givers]]
    at <- split(seq_along(givers), group[givers])[as.character(group[takers])]
    rows <- rep(takers, lengths(at))
    at <- unlist(at, use.names = FALSE)
    lent <- Map(c, lent, list(rows, givers[at], count[rows] * share[at]))
    open <- setdiff(open, takers)
  }
  kept <- setdiff(seq_len(nrow(fish)), lent$row)
  new <- length(kept) + seq_along(lent$row)
  if (length(new) > 0) {
    tell(lent_text(sum(lent$count)))
    fish <- fish[c(kept, lent$row), ]
    fish[new, sizes] <- plain_table(survey)[lent$from, sizes]
    fish$count <- c(count[kept], lent$count)
    if (!is.null(fish[["weight"]])) fish$weight[new] <- NA
  }
  structure(fish, row = c(kept, lent$row), lent = seq_len(nrow(fish)) %in% new)
}

lent_text <- function(count) {
  paste(
    count_of(round(count, 3), "fish", "fish"), "with no length took the lengths of those measured",
    "in the same sample, or else by the same gear on that date."
  )
}

# Adds the rows of the survey's table of ages, which are not `in_catch`. A survey that has been cut
# down gets those of its own species, waters and years, or else of the nearest year.
with_aged_fish <- function(survey) {
  ages <- attr(survey, "ages")
  if (is.null(ages)) {
    return(survey)
  }
  aged <- ages$fish
  keys <- intersect(c("species", survey_design(survey)$water), names(aged))
  keys <- Filter(function(name) !all(is.na(survey[[name]])), keys)
  if (length(keys) > 0) aged <- take_rows(aged, !is.na(match_rows(aged, survey, keys)))
  years <- unique(survey[["year"]])
  if (is.numeric(years) && !all(ages$years %in% years) && !all(is.na(aged[["year"]]))) {
    gap <- vapply(aged$year, function(year) min(abs(year - years), Inf, na.rm = TRUE), 0)
    nearest <- gap == stats::ave(gap, rep_len(group_index(aged[keys]), length(gap)), FUN = min)
    if (any(gap[nearest] > 0)) {
      caution(
        "No fish were aged in {paste(years)}, so those of
         {paste(unique(aged$year[nearest & gap > 0]))} stand in.",
        i = "Another year's fish give wrong ages where year classes differ in strength."
      )
    }
    aged <- take_rows(aged, nearest)
  }
  fish <- plain_survey(survey)
  fish$in_catch <- TRUE
  own <- intersect(names(aged), c(names(fish), fish_columns, "sex"))
  aged <- c(aged[own], list(in_catch = logical(length(aged$age))))
  both <- fish[c(seq_len(nrow(fish)), rep(NA, length(aged$age))), ]
  for (name in names(aged)) {
    both[[name]] <- join_values(fish[[name]] %||% rep(NA, nrow(fish)), aged[[name]])
  }
  if (length(aged$age) > 0) {
    tell("Used {count_of(sum(aged$count), 'fish', 'fish')} of the survey's table of ages.")
  }
  `attr<-`(both, "ages", NULL)
}

in_catch <- function(data, size = nrow(data)) data[["in_catch"]] %||% rep(TRUE, size)

# As fit_data(), for a fit to ages and lengths, with the fish of its survey's design.
design_frame <- function(input, ...) {
  data <- input$values$data
  usual <- setequal(all.vars(input$values$formula), c("age", "length"))
  if (usual && is.null(input$quoted$weights) && !is.null(attr(data, "design"))) {
    keyed <- input$verb == "age_length_key" || !is.null(input$values$stratified)
    if (keyed && anyNA(data[["length"]])) data <- with_lengths(data)
    data <- with_aged_fish(data)
  }
  whole <- input
  whole$values$data <- data
  replace(fit_data(whole, ...), "input", list(input))
}

# Which rows' lengths the reader converted from inches. A file may have both units.
in_inches <- function(survey) {
  account <- attr(survey, "account")
  units <- unique(unlist(strsplit(account$unit[account$role %in% "length"] %||% "", ", ")))
  steps <- survey$length / 25.4 * 400 # sixteenths or hundredths
  "in" %in% units & (length(units) == 1 | abs(steps - round(steps)) < 1e-6) %in% TRUE
}

# A standard's classes for fish that were mostly measured in `inches`, or were not.
class_starts <- function(standard, inches) {
  (if (isTRUE(mean(inches) > 0.5)) standard[["inches"]]) %||% standard[["values"]]
}
