# The model behind fit_year_classes(). The log of an expected catch is a sum of terms,
# each some columns of a design matrix whose coefficients are normal with one spread.

# The spreads to expect. The data then tune each, with this counting as one observation.
#
# * Recruitment is the sum of a `class`'s own luck, `spells` of good and bad years,
#   and a slow `walk`.
# * `catchability` is a survey's luck with all ages, and `youngest` that with the first.
# * `bend` is a lasting, smooth departure from a straight catch curve, and `tilt` a
#   walk in how the gear favours old fish over young.
# * `scatter` is what is left, beyond the error of counting.
year_class_spreads <- c(
  class = 0.6, spells = 0.4, walk = 0.2, catchability = 0.25, youngest = 0.7, bend = 0.3,
  tilt = 0.15, scatter = 0.25
)

# What the columns depend on, besides the cells themselves.
year_class_layout <- function(cells, plus, full_age) {
  ages <- sort(unique(cells$age))
  shares <- cells$count / stats::ave(cells$count, cells$year, FUN = sum)
  typical <- as.vector(tapply(sqrt(shares), cells$age, mean))^2
  if (!isTRUE(plus %in% ages)) plus <- NULL
  single <- ages < (plus %||% Inf)
  if (sum(typical[single] > 0) < 3) {
    fail(
      "{.arg data} needs fish of three or more {.arg ages}, besides any plus group, but has
       {sum(typical[single] > 0)}."
    )
  }
  full_age <- full_age %||% peak_of_catch(ages[single], typical[single])
  limb <- ages >= full_age
  if (sum(typical[limb] > 0) < 2) {
    fail("{.arg full_age} must leave two or more ages with fish, but the oldest is {max(ages)}.")
  }
  # A plus group is followed until under 1% of its fish are left.
  lived <- sum(((ages - full_age) * typical)[limb])
  tail <- if (is.null(plus)) 0 else 5 / log1p(sum(typical[limb & single]) / lived)
  tail <- min(ceiling(tail), 80)
  list(
    ages = ages, typical = typical, plus = plus, tail = tail, full_age = full_age,
    years = unique(cells$year), unmeasured = unique(cells$year[is.na(cells$effort)]),
    first_class = min(cells$year) - max(ages) - tail
  )
}

# The knee of the two straight lines that best fit the log catches. One strong year
# class moves it less than it moves the highest catch. A rising line must earn its place.
peak_of_catch <- function(ages, typical) {
  knees <- ages[seq_len(min(which.max(typical) + 1, length(ages) - 2))]
  y <- log(typical + max(typical) / 200)
  weight <- sqrt(typical + max(typical) / 200)
  misfit <- vapply(knees, function(knee) {
    line <- stats::lm.wfit(cbind(1, ages, pmin(ages - knee, 0)), y, weight)
    rise <- line$coefficients[[3]]
    if (isTRUE(rise < 0)) Inf else sum(weight * line$residuals^2) * if (is.na(rise)) 1 else 1.5
  }, 0)
  knees[which.min(misfit)]
}

# Columns that turn independent steps into a series that keeps `memory` of its last value.
# Later times only add columns, so a forecast extends a fit's design.
series_columns <- function(time, first, last, memory) {
  lag <- outer(time, first:last, "-")
  step <- if (memory < 1) c(1, rep(sqrt(1 - memory^2), last - first)) else rep(1, last - first + 1)
  (lag >= 0) * memory^pmax(lag, 0) * rep(step, each = length(time))
}

# Terms for the log strength of each of `classes`, in a design that runs to `last_year`.
recruitment_terms <- function(layout, classes, last_year = max(layout$years)) {
  lapply(c(class = 0, spells = 0.7, walk = 1), function(memory) {
    series_columns(classes, layout$first_class, last_year - layout$ages[1], memory)
  })
}

# Terms for the log catch of single ages. Those named "fixed" are not tuned, and the numbers
# in them are their spreads. The young are caught less by a slope, by an amount for each age,
# and by a little that lasts past the full age.
year_class_terms <- function(layout, year, age, last_year = max(layout$years)) {
  ages <- layout$ages
  full <- layout$full_age
  seen_as <- pmin(age, max(ages))
  by_year <- function(memory) series_columns(year, layout$years[1], last_year, memory)
  centre <- stats::weighted.mean(ages, layout$typical)
  width <- max(sqrt(stats::weighted.mean((ages - centre)^2, layout$typical)), 1)
  c(
    list(
      fixed_z = cbind(5 * (full - age)), fixed_level = matrix(30, length(age)),
      fixed_young = cbind(
        3 * pmin(age - full, 0), 0.7 * outer(age, ages[ages < full], "=="),
        0.3 * exp(pmin(full - age, 0))
      ),
      fixed_effort = 10 * outer(year, layout$unmeasured, "=="),
      catchability = by_year(0), youngest = by_year(0) * (age == ages[1]),
      bend = bend_columns(layout, seen_as),
      tilt = by_year(1) * 2 * tanh((seen_as - centre) / width / 2)
    ),
    recruitment_terms(layout, year - age, last_year)
  )
}

# Smooth bumps over age, less their straight line through the fully caught ages, which is Z's.
bend_columns <- function(layout, age) {
  ages <- layout$ages
  gap <- diff(range(ages)) / 5
  bumps <- function(x) 0.75 * exp(-outer(x, ages[1] + gap * 0:5, "-")^2 / gap^2 / 2)
  weight <- sqrt(layout$typical) * (ages >= layout$full_age)
  line <- stats::lm.wfit(cbind(1, ages), bumps(ages), weight)$coefficients
  bumps(age) - cbind(1, age) %*% line
}

# The design for some cells: `x` has a row for each age that a `cell` pools, and each
# of its columns has a `term`.
year_class_design <- function(layout, year, age, last_year = max(layout$years)) {
  size <- 1 + layout$tail * (age %in% layout$plus)
  cell <- rep(seq_along(age), size)
  terms <- year_class_terms(layout, year[cell], age[cell] + sequence(size) - 1, last_year)
  c(stack_terms(terms), list(cell = cell))
}

stack_terms <- function(terms) {
  widths <- vapply(terms, ncol, 0L)
  x <- do.call(cbind, terms)
  term <- rep(names(terms), widths)
  colnames(x) <- paste(term, sequence(widths))
  list(x = x, term = term)
}

term_spreads <- function(term, spreads) {
  ifelse(term %in% names(spreads), spreads[term], 1)
}

# The log catch of each cell for a unit of effort, and its slopes in `beta`.
cell_catches <- function(design, beta) {
  link <- drop(design$x %*% beta)
  if (!anyDuplicated(design$cell)) {
    return(list(link = link, slopes = design$x))
  }
  catch <- exp(pmin(pmax(link, -300), 300))
  total <- as.vector(rowsum(catch, design$cell))
  list(link = log(total), slopes = rowsum(design$x * catch, design$cell) / total)
}
