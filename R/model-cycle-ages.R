# The life cycle of a model of ages.
#
# Its census is just before spawning, like an IPM's, and class a holds the fish
# of age a. A matrix of K classes counts ages 1 to K - 1, whose oldest survive to
# spawn once more. So class K spawns but is not counted, unless it is the plus
# group. Classes past a case's own K repeat that one.

# By default the last class is about the age that 1% of adults reach: the
# thesis's rule, with the years by which maturity exceeds 3 added.
count_ages <- function(species, p, label) {
  classes <- species$classes %||% p[["classes"]] %||% species$held_classes
  cause <- if (is.null(classes)) "adult_survival" else "classes"
  if (is.null(classes)) {
    first <- if (isTRUE(species$thesis_classes)) 3 else first_spawning(species, p, label)
    years <- do.call(pmax.int, each_sex(species, p, adult_years, first, label))
    classes <- years + pmax.int(first - 3, 0)
  }
  check_limit(
    max(classes), "bins",
    paste0("The number of classes from `", cause, "`", label(which.max(classes))),
    "Give {.fn leslie} a smaller {.arg classes}."
  )
  as.integer(classes)
}

# A rate at `ages` past `after`, with a column for each case that could differ.
rate_by_age <- function(species, role, p, ages, after, label) {
  used <- among(p, rate_inputs(species, c(role, "growth")))
  case <- rep(seq_len(max(lengths(p[used]), length(after))), each = length(ages))
  at <- age_points(species, p, ages + for_cases(after, case), case, label)
  matrix(evaluate_rate(species, role, p, at), length(ages))
}

# The age by which maturity is half of its highest.
first_spawning <- function(species, p, label) {
  if (is.null(species$rates$maturity)) {
    return(p[["maturity"]])
  }
  mature <- rate_by_age(species, "maturity", p, 1:150, 0, label)
  colSums(apply(mature, 2, cummax) < rep(apply(mature, 2, max), each = 150) / 2) + 1
}

# The years from `first` until the yearly deaths sum to -log(0.01).
adult_years <- function(species, p, first, label) {
  if (is.null(species$rates$adult_survival)) {
    return(floor(-log(0.01) / (1 - p[["adult_survival"]])) + 1)
  }
  for (span in c(25, 150, 1000, limits[["bins"]] + 1)) {
    deaths <- 1 - rate_by_age(species, "adult_survival", p, seq_len(span) - 1, first, label)
    if (all(colSums(deaths) > -log(0.01))) break
  }
  colSums(apply(deaths, 2, cumsum) <= -log(0.01)) + 1
}

age_points <- function(species, p, age, case, label) {
  at <- list(age = age, case = case, label = label)
  if (!is.null(species$rates$growth)) {
    at$length <- pmax.int(length_at_age(growth_terms(p, case), age), 0)
  }
  at
}

growth_terms <- function(p, case) {
  terms_for(list(linf = p$growth.linf, k = p$growth.k, t0 = p$growth.t0), case)
}

age_frame <- function(frame) {
  plus <- isTRUE(frame$species$plus_group)
  list(
    points = function(cases) {
      case <- rep(cases, each = frame$size)
      class <- rep_len(seq_len(frame$size), length(case))
      last <- for_cases(frame$classes, case)
      c(
        age_points(frame$species, frame$p, pmin.int(class, last - plus), case, frame$label),
        list(class = class, counted = plus | class < last, grows = class < last - plus)
      )
    },
    # Every rate is cut to the classes, which follow most of the others.
    inputs = function(roles) {
      c(age_inputs, roles, if (!is.null(frame$species$classes)) "age0_survival")
    }
  )
}

age_inputs <- c(
  "growth", "weight", "eggs", "adult_survival", "maturity", "females", "classes", "survival",
  "fecundity", "males"
)

# Stands in for no survival where a first row is given whole, so that the eggs of
# a survivor can be found by division.
least_survival <- 1e-60

age_rates <- function(frame) {
  species <- frame$species
  p <- frame$p
  age0_survival <- if (any(p[["fecundity.1"]] > 0)) pmax(p[["age0_survival"]], least_survival)
  cycle <- by_case(frame, frame$inputs(NULL), function(at) {
    if (!is.null(species$rates$weight)) at$weight <- evaluate_rate(species, "weight", p, at)
    life <- if (is.null(species$classes)) life_history_at(species, p, at) else vectors_at(frame, at)
    life$survival <- life$survival * at$counted
    if (species$spawn_first) {
      life <- with_first_row(life, at, for_cases(age0_survival %||% 1, at$case))
    }
    c(life, list(weight = weight_at(species, p, at) * at$counted, counted = at$counted + 0))
  })
  c(cycle, list(
    mesh = list(bins = frame$size, lower = 0, width = 0), classes = frame$classes,
    recruit = one_column(seq_len(frame$size) == 1), age0_survival = age0_survival
  ))
}

# Where cases are years, a year's first row gives the eggs of the next census.
yearly_eggs <- function(eggs, frame) {
  if (isTRUE(frame$species$spawn_first) && length(frame$varying) > 0) {
    eggs$columns <- cbind(frame$usual$eggs$columns, eggs$columns)
    eggs$index <- c(1L, rep_len(eggs$index, max(lengths(frame$p)) - 1) + 1L)
  }
  eggs
}

life_history_at <- function(species, p, at) {
  number_or_rate <- function(role, from_number) {
    if (is.null(p[[role]])) {
      return(evaluate_rate(species, role, p, at))
    }
    from_number(for_cases(p[[role]], at$case))
  }
  mature <- number_or_rate("maturity", function(age) at$age >= age)
  list(
    survival = number_or_rate("adult_survival", identity),
    eggs = spawn_at(species, p, at, mature, for_cases(p[["females"]], at$case))
  )
}

# The matrix gives no survival for its last class, whose eggs include it.
vectors_at <- function(frame, at) {
  cases <- at$case[at$class == 1]
  by_class <- function(name, classes) {
    values <- vapply(pmin(classes, frame$species$classes), function(j) {
      rep_len(for_cases(frame$p[[paste0(name, ".", j)]] %||% 1, cases), length(cases))
    }, cases + 0)
    as.vector(t(values))
  }
  classes <- seq_len(frame$size)
  list(survival = by_class("survival", classes + 1), eggs = by_class("fecundity", classes))
}

# Makes `life$eggs` the matrix's first row, whatever the survival to each class.
with_first_row <- function(life, at, age0_survival) {
  life$survival <- pmax.int(life$survival, least_survival * at$counted)
  reached <- c(1, life$survival)[seq_along(at$class)]
  first <- at$class == 1
  reached[first] <- rep_len(age0_survival, length(first))[first]
  life$eggs <- life$eggs / (reached + (reached == 0))
  life
}

age_start <- function(cycle, frame) {
  given <- frame$species$start
  if (!is.null(given)) {
    given <- as.matrix(given)
    if (any(frame$classes != nrow(given))) {
      fail("{.arg start} has {nrow(given)} classes, so {.arg classes} must be held at that.")
    }
    padding <- matrix(0, frame$size + 1 - nrow(given), ncol(given))
    cycle[["start"]] <- one_column(rbind(given[-1, , drop = FALSE], padding))
    cycle$start_eggs <- sum(given[1, ])
  } else if (is.null(cycle[["start"]])) {
    frame[c("points", "size")] <- list(identity, cycle$mesh$bins)
    cycle[["start"]] <- by_case(frame, frame$inputs("age0_survival"), function(cases) {
      lone_lifetimes(cycle, c("lambda", "states"), cases)$states[[1]]
    })
  }
  cycle
}

# Eggs, and then each counted age, with a column for each year.
as_matrix_classes <- function(cycle, fish, eggs) {
  fish <- fish * cycle$counted$columns[seq_len(nrow(fish)), 1]
  younger <- seq_len(nrow(fish)) < cycle$classes - 1
  rbind(
    eggs, fish[younger, , drop = FALSE], colSums(fish[!younger, , drop = FALSE]), deparse.level = 0
  )
}

# The lengths that its fish lie between.
age_lengths <- function(species, p) {
  all_year <- "all_year" %in% unlist(species$fisheries) && !species$plus_group
  lapply(
    list(1, count_classes(species, p) - 1 + all_year), length_at_age, p = growth_terms(p, TRUE)
  )
}

age_cycle <- list(
  name = "ages", frame = age_frame, rates = age_rates, start = age_start, lengths = age_lengths,
  grows_in_season = TRUE, stunts = FALSE, print = function(...) print_leslie(...),
  step = function(species, p, size) list(product = 0, ages = size, rank = size)
)
