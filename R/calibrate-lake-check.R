# Sets a lake's central model beside its survey.

# The `table` of measures, the `gear` that was fitted to the lengths, and what is `shown` in a plot.
# `steady` is the model's grid of one row, whose fish are today's for each recruit.
check_lake <- function(steady, seen, catch, parts) {
  mesh <- steady$model$species[[1]]$mesh
  oldest <- max(catch$ages, parts$growth$fit$x, 10)
  cohort <- lake_cohorts(steady, as.integer(ceiling(oldest)), TRUE)
  by_age <- matrix(cohort$states, ncol = nrow(cohort$alive))
  lengths <- if (nrow(seen$catch) > 0) {
    check_lengths(rowSums(matrix(lake_lives(steady)$states, mesh$bins)), mesh, seen, catch, parts)
  }
  ages <- check_ages_of(parts$mortality, catch, cohort$alive)
  growth <- check_growth(by_age, mesh, seen, catch, parts)
  table <- stack_rows(Filter(length, list(ages$table, lengths$table, growth$table)))
  table$agrees <- table$model >= table$low - 1e-9 & table$model <= table$high + 1e-9
  list(
    table = table, gear = lengths$gear,
    shown = Filter(length, list(lengths = lengths$shown, ages = ages$shown, growth = growth$shown))
  )
}

check_row <- function(measure, survey, ends, model) {
  list(measure = measure, survey = survey, low = ends[[1]], high = ends[[2]], model = model)
}

check_ages_of <- function(mortality, catch, alive) {
  if (is.null(mortality)) {
    return(list(table = check_row("z", NA_real_, c(NA_real_, NA_real_), NA_real_)))
  }
  ends <- mortality$z + c(-1, 1) * stats::qt(0.975, mortality$df) * mortality$se
  shares <- proportions(colSums(catch$fish$count * catch$shares))
  limb <- mortality$ages
  model <- alive[limb] / sum(alive[limb]) * sum(shares[limb + 1])
  shown <- shares > 0 | catch$ages > 0
  list(
    table = check_row("z", mortality$z, ends, slope_like(mortality, alive)),
    shown = plain_table(list(
      age = catch$ages[shown], survey = shares[shown],
      model = model[match(catch$ages, limb)][shown]
    ))
  )
}

# The model has no fish of age 0, so those of the catch, and any too short to age, are taken as
# they were caught.
check_lengths <- function(fish, mesh, seen, catch, parts) {
  sizes <- parts$frame$sizes
  measured <- measured_fish(seen$catch)
  keyed <- !is.null(catch$keyed)
  older <- if (keyed) rowSums(catch$shares[, -1, drop = FALSE]) else 1
  edges <- mesh_edges(mesh)
  counts <- function(share, edges) {
    count_classes_of(replace(measured, "count", list(measured$count * share)), edges)
  }
  gear <- fit_gear(counts(older, edges), fish, mesh)
  expected <- gear$shares * sum(measured$count * older)
  modelled <- function(to) {
    drop(class_shares(edges[-length(edges)], edges[-1], to) %*% expected) + counts(1 - older, to)
  }
  reach <- rev(cumsum(rev(modelled(c(0, sizes, Inf)))))[-1]
  survey <- size_structure(seen$catch, sizes, by = character())
  rows <- lapply(intersect(c("quality", "preferred"), names(sizes)), function(class) {
    own <- survey[survey$class == class, ]
    ends <- c(own$psd_low, own$psd_high)
    if (keyed && !is.null(parts$mortality)) {
      ends <- with_year_classes(own$psd, ends, catch, sizes[c("stock", class)], parts$mortality)
    }
    model <- 100 * reach[match(class, names(sizes))] / reach[match("stock", names(sizes))]
    check_row(c(quality = "psd", preferred = "psd_preferred")[[class]], own$psd, ends, model)
  })
  width <- seen$width * ceiling(seen$longest / seen$width / 40)
  to <- class_edges(0, seen$longest + width, width)
  shown <- list(length = to[-1] - width / 2, survey = counts(1, to), model = modelled(to))
  shown[-1] <- lapply(shown[-1], `/`, sum(measured$count))
  list(table = stack_rows(rows), gear = gear$curve, shown = plain_table(shown))
}

# The logistic `curve` through which the model's `fish` best give the `caught`, and the `shares`
# of the catch that it then expects. A few stray fish must not set it.
fit_gear <- function(caught, fish, mesh) {
  lengths <- mesh_midpoints(mesh)
  shares <- function(p) {
    proportions(pmax(fish, 0) * stats::plogis((lengths - p[1]) / p[2]) + 1e-300)
  }
  misfit <- function(p) -sum(caught * log(shares(p) + 1e-4 / mesh$bins))
  top <- max(lengths[caught > 0], mesh$width)
  starts <- expand.grid(top * 0:9 / 10, top * c(0.02, 0.06))
  best <- stats::optim(
    unlist(starts[which.min(apply(starts, 1, misfit)), ]), misfit,
    method = "L-BFGS-B", lower = c(0, top / 200), upper = c(top, top / 6),
    control = list(parscale = top * c(0.1, 0.02))
  )$par
  list(curve = c(midpoint = best[[1]], spread = best[[2]]), shares = shares(best))
}

# Widens the interval of a PSD by what uneven year classes add, as the model's are all alike.
with_year_classes <- function(psd, ends, catch, sizes, mortality) {
  fish <- catch$fish
  stock <- fish$count * (fish$length >= sizes[[1]])
  pull <- stock * ((fish$length >= sizes[[2]]) - psd / 100) / sum(stock) * catch$shares
  class <- outer(replace(fish$year, is.na(fish$year), 0), catch$ages, `-`)
  sd <- mortality$spread * sqrt(sum(rowsum(as.vector(pull), as.vector(class))^2))
  share <- psd / 100
  if (!isTRUE(share > 0 && share < 1)) {
    return(ends)
  }
  gaps <- stats::qlogis(ends / 100) - stats::qlogis(share)
  added <- stats::qnorm(0.975) * sd / (share * (1 - share))
  100 * stats::plogis(stats::qlogis(share) + c(-1, 1) * sqrt(gaps^2 + added^2))
}

# Mean length at age. Its measure is over the ages of the catch curve, and is allowed 5%.
check_growth <- function(by_age, mesh, seen, catch, parts) {
  lengths <- mesh_midpoints(mesh)
  sexes <- split(seq_len(nrow(by_age)), (seq_len(nrow(by_age)) - 1) %/% mesh$bins)
  mean_of <- function(rows) colSums(by_age[rows, ] * lengths) / colSums(by_age[rows, ])
  fit <- parts$growth$fit
  shares <- parts$growth$sexes %||% list(1)
  aged <- if (identical(parts$growth$source, "survey")) {
    list(age = fit$x, length = fit$y, count = fit$weights)
  } else {
    take_rows(seen$fish, !is.na(seen$fish$age + seen$fish$length))
  }
  ages <- seq_len(if (length(aged$age) > 0) min(max(aged$age, 3), ncol(by_age)) else ncol(by_age))
  shown <- stack_rows(Map(function(rows, share, sex) {
    sums <- function(x) drop(cross_sums(aged$count * share * x, match(aged$age, ages), 1, max(ages), 1))
    list(
      sex = rep(sex, length(ages)), age = ages, survey = ratio_of(sums(aged$length), sums(1)),
      model = mean_of(rows)[ages]
    )
  }, sexes, shares, if (length(sexes) == 2) c("female", "male") else "both"))
  limb <- parts$mortality$ages
  if (is.null(catch$keyed) || is.null(limb)) {
    return(list(shown = shown))
  }
  own <- catch$fish$count * catch$shares[, limb + 1, drop = FALSE]
  survey <- sum(own * catch$fish$length) / sum(own)
  model <- if (length(sexes) == 1) {
    mean_of(sexes[[1]])[limb]
  } else {
    # The gear may favour one sex, so each counts as it was caught.
    caught <- vapply(shares, function(share) {
      drop(cross_sums(fit$weights * share, match(fit$x, limb), 1, length(limb), 1)) + 1e-9
    }, limb + 0)
    rowSums(proportions(caught, 1) * vapply(sexes, function(rows) mean_of(rows)[limb], limb + 0))
  }
  model <- stats::weighted.mean(model, colSums(own))
  list(table = check_row("length_at_age", survey, survey * c(0.95, 1.05), model), shown = shown)
}

# Says where the model and the survey part, and what could explain it.
doubt_lake <- function(check, drawn, catch, parts, draws) {
  row <- function(measure) take_rows(check$table, check$table$measure == measure)
  fails <- function(measure) isFALSE(row(measure)$agrees)
  versus <- function(measure, what, digits) {
    own <- lapply(row(measure)[c("model", "survey", "low", "high")], pretty_number, digits)
    sprintf("The model's %s is %s, but the survey's is %s (%s to %s).", what, own[[1]], own[[2]], own[[3]], own[[4]])
  }
  if (fails("z") || drawn$effective < min(0.01 * drawn$pool, 2 * draws)) {
    doubt_mortality(row("z"), if (fails("z")) versus("z", "total mortality Z", 2))
  }
  for (measure in utils::head(Filter(fails, c("psd", "psd_preferred")), 1)) {
    more <- row(measure)$model > row(measure)$survey
    lake_doubt(
      paste(
        versus(measure, c(psd = "PSD", psd_preferred = "PSD-P")[[measure]], 2),
        if (more) {
          "The gear may miss large fish, or young year classes may be strong, or old fish die faster."
        } else {
          "The gear may favour large fish, or recent year classes may be weak, or fishing has risen."
        }
      ),
      "Look at `autoplot()`, and try another `gear` or other `years`."
    )
  }
  if (fails("length_at_age")) {
    lake_doubt(
      paste(versus("length_at_age", "mean length at age, in mm,", 3), "Its growth does not suit these fish."),
      "Look at `autoplot()`, and leave out `growth` or give another curve."
    )
  }
  if (!is.null(catch$keyed) && !is.null(parts$mortality)) doubt_gear(check$gear, catch, parts$mortality)
}

doubt_mortality <- function(z, versus) {
  fewer <- z$model > z$survey
  lake_doubt(
    paste(
      versus %||% paste0(
        "Few of the lakes drawn match the survey's total mortality Z of ",
        pretty_number(z$survey, 2), ", so the ranges are not to be trusted."
      ),
      if (fewer) {
        "The assumed exploitation and natural mortality kill more fish than die in the survey. They
        may be too high, or the gear favours old fish, or recruitment has been falling."
      } else {
        "The assumed exploitation and natural mortality kill fewer fish than die in the survey. They
        may be too low, or the gear misses old fish, or recruitment has been rising."
      }
    ),
    "Check `exploitation`, `survival` and today's limits, or give wider ranges."
  )
}

doubt_gear <- function(gear, catch, mortality) {
  fish <- catch$fish$count * rowSums(catch$shares[, mortality$ages + 1, drop = FALSE])
  usual <- stats::weighted.mean(catch$fish$length, fish)
  if (gear[["midpoint"]] > usual) {
    lake_doubt(
      paste0(
        "To match the lengths, the gear must miss half of the fish of ", round(gear[["midpoint"]]),
        " mm, but those of the catch curve average only ", round(usual), " mm. If it does, true",
        " mortality is higher than the survey's. If not, young year classes are weak."
      ),
      "Look at `autoplot()`, and try another `gear` or more `years`."
    )
  }
}
