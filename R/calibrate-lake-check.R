# Sets a lake's central model beside its survey.

# The `table` of measures, the `gear` that was fitted to the lengths, and what is `shown` in a plot.
# If that gear would miss most fish of the catch curve, it is doubted, and `usual` is their length.
# `chosen` is the factor by which fishing and the gear change the mean length at each age.
check_lake <- function(model, seen, catch, parts) {
  steady <- list(model = model, changes = list(), rows = 1L)
  mesh <- model$species[[1]]$mesh
  oldest <- max(catch$ages, parts$growth$fit$x, 10)
  cohort <- lake_cohorts(steady, as.integer(ceiling(oldest)), TRUE)
  left <- lake_cohorts(lake_grid(model, list(rate = 0)), nrow(cohort$alive), TRUE)
  lengths <- if (nrow(seen$catch) > 0) {
    check_lengths(rowSums(matrix(lake_lives(steady)$states, mesh$bins)), mesh, seen, catch, parts)
  }
  ages <- check_ages_of(parts$mortality, catch, cohort$alive)
  usual <- if (!is.null(catch$keyed) && !is.null(parts$mortality)) {
    limb <- catch$shares[, parts$mortality$ages + 1, drop = FALSE]
    stats::weighted.mean(catch$fish$length, catch$fish$count * rowSums(limb))
  }
  doubted <- isTRUE(lengths$gear[["midpoint"]] > usual)
  means <- mean_lengths(cohort, mesh, if (!doubted) lengths$gear)
  growth <- check_growth(means, seen, catch, parts)
  table <- stack_rows(Filter(length, list(ages$table, lengths$table, growth$table)))
  table$agrees <- table$model >= table$low - 1e-9 & table$model <= table$high + 1e-9
  list(
    table = table, gear = lengths$gear, usual = if (doubted) usual,
    chosen = means / mean_lengths(left, mesh),
    shown = Filter(length, list(lengths = lengths$shown, ages = ages$shown, growth = growth$shown))
  )
}

# The mean length of a cohort at each age, with a column for each sex, as any `gear` catches it.
mean_lengths <- function(cohort, mesh, gear = NULL) {
  lengths <- mesh_midpoints(mesh)
  fish <- matrix(cohort$states, mesh$bins) + 1e-300
  if (!is.null(gear)) fish <- fish * stats::plogis((lengths - gear[[1]]) / gear[[2]])
  t(matrix(colSums(fish * lengths) / colSums(fish), ncol = nrow(cohort$alive)))
}

check_row <- function(measure, survey, ends, model) {
  list(measure = measure, survey = survey, low = ends[[1]], high = ends[[2]], model = unname(model))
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
      young = (shares * (catch$ages == 0))[shown], model = model[match(catch$ages, limb)][shown]
    ))
  )
}

# The model has no fish of age 0, so those of the catch, and any too short to age, are taken as
# they were caught.
check_lengths <- function(fish, mesh, seen, catch, parts) {
  sizes <- parts$frame$sizes
  measured <- measured_fish(seen$catch)
  older <- if (!is.null(catch$keyed)) rowSums(catch$shares[, -1, drop = FALSE]) else 1
  edges <- mesh_edges(mesh)
  counts <- function(share, edges) {
    count_classes_of(replace(measured, "count", list(measured$count * share)), edges)
  }
  gear <- fit_gear(counts(older, edges), fish, mesh)
  expected <- gear$shares * sum(measured$count * older)
  modelled <- function(to) drop(class_shares(edges[-length(edges)], edges[-1], to) %*% expected)
  classes <- c(0, sizes, Inf)
  reach <- rev(cumsum(rev(modelled(classes) + counts(1 - older, classes))))[-1]
  survey <- size_structure(seen$catch, sizes, by = character())
  rows <- lapply(intersect(c("quality", "preferred"), names(sizes)), function(class) {
    own <- survey[survey$class == class, ]
    # Uneven year classes move a survey's PSD by this much, however many fish it has.
    ends <- pmin(pmax(range(own$psd_low, own$psd_high, own$psd + c(-10, 10)), 0), 100)
    model <- 100 * reach[match(class, names(sizes))] / reach[match("stock", names(sizes))]
    check_row(c(quality = "psd", preferred = "psd_preferred")[[class]], own$psd, ends, model)
  })
  width <- seen$width * ceiling(seen$longest / seen$width / 40)
  to <- class_edges(0, seen$longest + width, width)
  shown <- list(
    length = to[-1] - width / 2, survey = counts(1, to), young = counts(1 - older, to),
    model = modelled(to)
  )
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

# Mean length at age. Its measure is over the ages of the catch curve, and is allowed 5%.
check_growth <- function(means, seen, catch, parts) {
  fit <- parts$growth$fit
  aged <- if (parts$growth$source == "survey") {
    list(age = fit$x, length = fit$y, count = fit$weights)
  } else {
    take_rows(seen$fish, !is.na(seen$fish$age + seen$fish$length))
  }
  ages <- seq_len(if (length(aged$age) > 0) min(max(aged$age, 3), nrow(means)) else nrow(means))
  sums <- function(x) {
    vapply(parts$growth$sexes %||% list(1), function(share) {
      drop(cross_sums(aged$count * share * x, match(aged$age, ages), 1, max(ages), 1))
    }, ages + 0)
  }
  fish <- sums(1)
  means <- means[ages, , drop = FALSE]
  shown <- plain_table(list(
    sex = rep(if (ncol(means) == 2) c("Females", "Males") else "All fish", each = length(ages)),
    age = rep(ages, ncol(means)), survey = as.vector(ratio_of(sums(aged$length), fish)),
    model = as.vector(means)
  ))
  fish <- fish * (ages %in% (parts$mortality$ages %||% ages))
  mean_of <- function(lengths) sum(lengths * fish, na.rm = TRUE) / sum(fish)
  survey <- mean_of(shown$survey)
  list(shown = shown, table = if (sum(fish) >= 10) {
    check_row("length_at_age", survey, survey * c(0.95, 1.05), mean_of(shown$model))
  })
}
