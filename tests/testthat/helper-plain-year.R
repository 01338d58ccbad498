# The year in plain R, from its equations, for a `plan` of helper-plans.R. It shares no
# code with the package. Fish are a list by species of matrices [class, pool].

# The number of classes in a pool: the females', and then any males'.
plain_size <- function(own) own$size * (1 + !is.null(own$males))

# One species in one pool: each class's length, weight, survival, spawn and so on.
plain_classes <- function(own, pool) {
  male <- seq_len(plain_size(own)) > own$size
  class <- seq_along(male) - own$size * male
  rate <- function(female, males) ifelse(male, males %||% female, female)
  linf <- rate(own$linf[pool], own$males$linf)
  k <- rate(own$k, if (!is.null(own$males$linf)) own$males$k)
  of_sex <- rate(1 - (own$males$share %||% 0), own$males$share)
  # Shares by class of fish that enter.
  enter <- function(density) of_sex * density / stats::ave(density + 0, male, FUN = sum)
  if (own$by_age) {
    age <- pmin(class, own$size - own$plus)
    grows <- age < own$size - own$plus
    at <- function(time) linf * (1 - exp(-k * (age + time * grows - own$t0)))
    counted <- own$plus | class < own$size
    out <- list(
      z = at(0), at = at, counted = counted, mature = age >= 2, recruit = enter(class == 1)
    )
  } else {
    width <- own$top / own$size
    z <- (class - 0.5) * width
    over <- function(length) pmin(pmax((z - length) / width + 0.5, 0), 1)
    out <- list(
      z = z, width = width, over = over, counted = z > 0, mature = over(0.45 * own$linf[1]),
      recruit = enter(stats::dnorm(z, rate(0.3 * own$linf[1], own$males$first), own$sd))
    )
  }
  heavy <- rate(1e-5, own$males$heavy) / 1000
  out$mature <- out$mature * (1 - male) / of_sex
  c(out, list(
    male = male, class = class, linf = linf, k = k, enter = enter, heavy = heavy,
    weight = heavy * out$z^3, survival = rate(own$survival[pool], own$males$survival) * out$counted
  ))
}

plain_kernel <- function(own, life, factor = 1) {
  z <- life$z
  if (own$by_age) {
    return(diag(length(z))[, seq_along(z) + (life$class < own$size)])
  }
  step <- function(d) z + (d * life$linf - z) * (1 - exp(-life$k))
  density <- outer(z, pmax(step(factor), pmin(z, step(1))), stats::dnorm, sd = own$sd)
  proportions(density * outer(life$male, life$male, `==`), 2)
}

# A recruit's unfished years in each class.
plain_lifetime <- function(own, life) {
  solve(diag(length(life$z)) - plain_kernel(own, life) %*% diag(life$survival), life$recruit)
}

# The curve's a and b, with spawners in kg.
plain_curve <- function(own, pool) {
  if (own$curve == "none") {
    return(c(0, 0))
  }
  if (is.null(own$steepness)) {
    return(own$rates)
  }
  if (own$held) pool <- 1
  life <- plain_classes(own, pool)
  spawn <- sum(plain_lifetime(own, life) * life$mature * life$weight)
  h <- own$steepness
  if (own$curve == "ricker") {
    c((5 * h)^1.25, 1.25 * log(5 * h) / 1000) / spawn
  } else {
    c(4 * h, (5 * h - 1) / 1000) / (1 - h) / spawn
  }
}

plain_legal <- function(f, z) z >= f$min & z < f$max & !(z >= f$slot[1] & z < f$slot[2])

plain_caught <- function(f, z) if (is.null(f$dome)) 1 + 0 * z else exp(-log(z / f$dome)^2 / 0.18)

# Classes cut at every limit: the `class` of each part, its `share`, and a length `inside`.
plain_parts <- function(life, limits) {
  if (is.null(life$width)) {
    return(list(class = seq_along(life$z), share = life$counted + 0, inside = life$z))
  }
  edges <- life$width * 0:max(life$class)
  cuts <- sort(unique(c(edges, limits[limits < max(edges)])))
  inside <- cuts[-1] - diff(cuts) / 2
  class <- outer(findInterval(inside, edges), which(life$class == 1) - 1, `+`)
  each <- function(x) rep_len(x, length(class))
  list(class = as.vector(class), share = each(diff(cuts) / life$width), inside = each(inside))
}

# Each part's all-year season in short steps, with a column for each. Steps end where a
# growing fish crosses a limit.
plain_season <- function(own, life, parts, limits, steps) {
  if (!own$by_age) {
    return(
      list(
        z = cbind(life$z[parts$class]), inside = cbind(parts$inside),
        time = cbind(1 + 0 * parts$class)
      )
    )
  }
  crossed <- vapply(limits, function(limit) {
    pmin(pmax(log((life$linf - life$z) / pmax(life$linf - limit, 0)) / life$k, 0), 1)
  }, life$z)
  ends <- t(apply(cbind(0, crossed, 1), 1, sort))
  stretch <- rep(seq_len(ncol(ends) - 1), each = steps)
  time <- (ends[, stretch + 1] - ends[, stretch]) / steps
  z <- life$at(t(apply(time, 1, cumsum)) - time / 2)
  list(z = z, inside = z, time = time)
}

# A function of the `rates` and the shares `bagged`. For one fish of each part, it gives the chance
# that it lives, and each fishery's fish and kg.
plain_fates <- function(fisheries, life, parts, seasons) {
  meet <- function(at) {
    c(at, list(
      caught = lapply(fisheries, plain_caught, at$z), kg = life$heavy[parts$class] * at$z^3,
      legal = lapply(fisheries, plain_legal, at$inside), earlier = upper.tri(diag(NCOL(at$z))) + 0
    ))
  }
  z <- life$z[parts$class]
  census <- meet(list(z = z, inside = parts$inside))
  all_year <- which(vapply(fisheries, `[[`, NA, "all_year"))
  seasons <- if (length(all_year) > 0) lapply(seasons, meet)
  natural <- -log(pmax(life$survival[parts$class], 1e-300))
  function(rates, bagged) {
    alive <- 1
    fish <- kg <- list()
    kills <- function(i, at) {
      landed <- at$caught[[i]] * at$legal[[i]] * bagged[i]
      list(landed, landed + (at$caught[[i]] - landed) * fisheries[[i]]$release)
    }
    for (i in setdiff(seq_along(fisheries), all_year)) {
      each <- kills(i, census)
      fish[[i]] <- alive * rates[i] * each[[1]]
      kg[[i]] <- fish[[i]] * census$kg
      alive <- alive * (1 - rates[i] * each[[2]])
    }
    if (length(all_year) == 0) {
      return(list(kept = alive * life$survival[parts$class], fish = fish, kg = kg))
    }
    sums <- lapply(seasons, function(season) {
      each <- lapply(all_year, kills, season)
      total <- natural + 0 * season$z
      for (j in seq_along(each)) total <- total - log(1 - rates[all_year[j]]) * each[[j]][[2]]
      deaths <- total * season$time
      present <- alive * exp(-deaths %*% season$earlier) * (1 - exp(-deaths)) / total
      caught <- Map(function(own, i) -log(1 - rates[i]) * own[[1]] * present, each, all_year)
      cbind(
        alive * exp(-rowSums(deaths)) * life$counted[parts$class],
        vapply(caught, rowSums, z), vapply(caught, function(x) rowSums(x * season$kg), z)
      )
    })
    sums <- without_step_error(sums)
    for (j in seq_along(all_year)) {
      fish[[all_year[j]]] <- sums[, 1 + j]
      kg[[all_year[j]]] <- sums[, 1 + length(all_year) + j]
    }
    list(kept = sums[, 1], fish = fish, kg = kg)
  }
}

# The error falls as the square of the step, so two sizes of step cancel it.
without_step_error <- function(sums) {
  if (length(sums) == 1) sums[[1]] else (4 * sums[[2]] - sums[[1]]) / 3
}

plain_bagged <- function(bag, mean) {
  if (mean == 0) 1 else sum(stats::pnbinom(0:(bag - 1), 0.5, mu = mean, lower.tail = FALSE)) / mean
}

# The `rates`, each up to its `top`, at which all `quotas` are landed together, and the shares
# `bagged` at which the trips of each fishery keep what it lands.
plain_efforts <- function(fisheries, quotas, top, n, fates) {
  rates <- top
  bagged <- vapply(fisheries, function(f) plain_bagged(f$bag, f$per_trip %||% 0), 0)
  limited <- which(names(fisheries) %in% names(Filter(length, quotas)))
  tripped <- which(lengths(lapply(fisheries, `[[`, "trips")) > 0)
  for (round in seq_len(if (length(c(limited, tripped)) > 1) 60 else 1)) {
    before <- c(rates, bagged)
    for (i in limited) {
      quota <- quotas[[names(fisheries)[i]]]
      gap <- function(rate) {
        landed <- fates(replace(rates, i, rate), bagged)
        sum(n * landed[[if (fisheries[[i]]$in_fish) "fish" else "kg"]][[i]]) - quota
      }
      rates[i] <- if (quota == 0) {
        0
      } else if (gap(top[i]) <= 0) {
        top[i]
      } else {
        stats::uniroot(gap, c(0, top[i]), tol = 1e-15)$root
      }
    }
    for (i in tripped) {
      bagged[i] <- plain_trips(fisheries[[i]], function(share) {
        sum(n * fates(rates, replace(bagged, i, share))$fish[[i]])
      })
    }
    if (max(abs(c(rates, bagged) - before), 0) < 1e-14) break
  }
  list(rates = rates, bagged = bagged)
}

# The share bagged at the mean catch of a trip for which trips keep all that is `landed(share)`.
plain_trips <- function(f, landed) {
  most <- landed(1)
  if (most < 1e-14) {
    return(1)
  }
  share <- function(log_mean) plain_bagged(f$bag, exp(log_mean))
  gap <- function(log_mean) log_mean + log(f$trips * share(log_mean) / landed(share(log_mean)))
  share(stats::uniroot(gap, log(most / f$trips) + 0:1, extendInt = "upX", tol = 1e-13)$root)
}

# How much of a fish of each part a rule counts.
plain_exposure <- function(f, life, parts, seasons) {
  if (!f$all_year) {
    return(plain_caught(f, life$z[parts$class]) * plain_legal(f, parts$inside))
  }
  without_step_error(lapply(seasons, function(season) {
    rowSums(season$time * plain_caught(f, season$z) * plain_legal(f, season$inside))
  }))
}

# A pool's year of fishing. `quotas` are those in force, and `error` that of the survey.
plain_fishing <- function(own, pool, life, n, year, quotas, error) {
  fisheries <- Filter(function(f) pool %in% f$pools, own$fisheries)
  limits <- unique(unlist(lapply(fisheries, `[`, c("min", "max", "slot"))))
  limits <- limits[limits > 0 & limits < Inf]
  parts <- plain_parts(life, limits)
  steps <- if (any(vapply(fisheries, `[[`, NA, "all_year"))) c(14, if (own$by_age) 28)
  seasons <- lapply(steps, plain_season, own = own, life = life, parts = parts, limits = limits)
  n <- n[parts$class] * parts$share
  open <- vapply(fisheries, function(f) year >= f$start && year <= f$end, NA)
  rates <- vapply(fisheries, `[[`, 0, "rate") * open
  for (i in which(open)) {
    f <- fisheries[[i]]
    if (!is.null(f$quota)) quotas[[f$name]] <- f$quota
    if (!is.null(f$share) && (year - f$start) %% f$every == 0) {
      exposed <- n * plain_exposure(f, life, parts, seasons)
      seen <- sum(exposed * if (f$in_fish) 1 else life$weight[parts$class])
      if (!is.null(error)) seen <- seen * exp(0.3 * error - 0.3^2 / 2)
      quotas[[f$name]] <- f$share * max(seen - f$floor, 0)
    }
  }
  fates <- plain_fates(fisheries, life, parts, seasons)
  efforts <- plain_efforts(fisheries, quotas[names(fisheries)[open]], rates, n, fates)
  out <- fates(efforts$rates, efforts$bagged)
  legal <- if (any(open)) n * plain_legal(fisheries[[which.max(open)]], parts$inside) else 0
  list(
    left = as.vector(rowsum(n * out$kept, parts$class)), quotas = quotas, rates = efforts$rates,
    yields = vapply(out$kg, function(kg) sum(n * kg), 0),
    harvested = sum(n * Reduce(`+`, out$fish, 0)),
    male_harvested = sum(n * life$male[parts$class] * Reduce(`+`, out$fish, 0)),
    male_yield = sum(n * life$male[parts$class] * Reduce(`+`, out$kg, 0)),
    legal = sum(legal), exploited = sum(legal * Reduce(`+`, out$fish, 0))
  )
}

# The wild and stocked fish that reach the next census.
plain_recruits <- function(own, pool, spawners, others, released) {
  curve <- plain_curve(own, pool)
  wild <- curve[1] * spawners
  pressure <- curve[2] * spawners + others
  ahead <- own$stock$crowded %||% 0
  each <- if (ahead > 0) curve[2] / curve[1] else 0
  if (own$curve == "ricker") {
    return(
      c(wild * exp(-(1 - ahead) * pressure), released) * exp(-ahead * (pressure + each * released))
    )
  }
  early <- 1 / (1 + (1 - ahead) * pressure)
  c(wild * early, released) / (1 + ahead * (pressure * early + each * released))
}

plain_entry <- function(own, life) {
  if (!isTRUE(own$stock$larger)) {
    life$recruit
  } else if (own$by_age) {
    life$enter(life$class == 3)
  } else {
    life$enter(stats::dnorm(life$z, 0.6 * own$linf[1], own$sd))
  }
}

# One year: the next `fish`, the `quotas` in force, and a row of `results` for each member.
# `chance(species, pool)` gives the year's random numbers.
plain_year <- function(plan, fish, year, quotas = list(), chance = function(s, pool) list()) {
  pools <- seq_along(plan$pools)
  lives <- lapply(plan$species, function(own) lapply(pools, plain_classes, own = own))
  total <- function(of) {
    do.call(
      rbind, Map(
        function(n, life) vapply(pools, function(q) sum(n[, q] * of(life[[q]])), 0), fish, lives
      )
    )
  }
  biomass <- total(function(life) life$weight * life$counted)
  spawners <- total(function(life) life$weight * life$mature) *
    vapply(plan$species, function(own) own$curve != "none", NA)
  results <- list()
  for (s in seq_along(fish)) {
    own <- plan$species[[s]]
    grown <- entering <- 0 * fish[[s]]
    wild <- stocked <- numeric(length(pools))
    for (q in pools) {
      life <- lives[[s]][[q]]
      luck <- chance(s, q)
      key <- paste(s, q)
      fished <- plain_fishing(own, q, life, fish[[s]][, q], year, quotas[[key]], luck$survey)
      quotas[[key]] <- fished$quotas
      crowd <- biomass[s, q] + own$on[["growth"]] * sum(biomass[-s, q])
      factor <- if (is.null(own$gain)) 1 else (1 + own$gain) / (1 + own$gain * crowd / own$anchor)
      spared <- exp(-own$crowding * biomass[s, q] - own$on[["survival"]] * sum(biomass[-s, q]))
      left <- fished$left * spared * (luck$hard %||% 1)
      grown[, q] <- plain_kernel(own, life, factor) %*% left
      due <- q == 1 && !is.null(own$stock) && year + 1 >= own$stock$start &&
        (year + 1 - own$stock$start) %% own$stock$every == 0
      released <- if (due) {
        own$stock$number * 0.5 * (if (is.null(luck$took)) 0.8 else luck$took < 0.8)
      } else {
        0
      }
      young <- plain_recruits(
        own, q, spawners[s, q], own$on[["recruits"]] * sum(spawners[-s, q]) / 1000, released
      )
      wild[q] <- young[1] * (luck$strength %||% 1)
      stocked[q] <- young[2] * (luck$release %||% 1)
      entering[, q] <- stocked[q] * plain_entry(own, life)
      big <- if (own$by_age) life$z >= own$linf[1] / 2 else life$over(own$linf[1] / 2)
      males <- fish[[s]][, q] * life$counted * life$male
      males <- c(
        fished[c("male_harvested", "male_yield")],
        male_abundance = sum(males), male_biomass = sum(males * life$weight)
      )
      males <- lapply(males, replace, is.null(own$males), NA)
      catch <- fished[c("harvested", "legal", "exploited", "rates", "yields")]
      results[[key]] <- c(catch, males, list(
        abundance = sum(fish[[s]][, q] * life$counted), biomass = biomass[s, q],
        yield = sum(fished$yields),
        n_big = replace(sum(fish[[s]][, q] * life$counted * big), !own$sizes, NA),
        linf = replace(factor * own$linf[q], is.null(own$gain), NA), stocked = stocked[q],
        cost = if (due) 2 * own$stock$number else 0
      ))
    }
    wild <- drop(wild %*% own$drift)
    moves <- own$moves
    if (year >= own$barrier && length(pools) > 1) {
      moves[1, 1:2] <- moves[1, 1:2] + c(0.7, -0.7) * moves[1, 2]
    }
    lengths <- vapply(lives[[s]], `[[`, fish[[s]][, 1], "z")
    movers <- grown * if (own$mobile) stats::plogis(0.02 * (lengths - 150)) else 1
    fish[[s]] <- grown - movers + movers %*% moves + entering + outer(lives[[s]][[1]]$recruit, wild)
    for (q in pools) results[[paste(s, q)]]$recruits <- wild[q]
  }
  list(fish = fish, quotas = quotas, results = results)
}

plain_founders <- function(own, pools) {
  vapply(seq_along(pools), function(pool) {
    life <- plain_classes(own, pool)
    alive <- plain_lifetime(own, life)
    if (own$by_age) {
      return(800 * alive / sum(alive * life$counted))
    }
    # Each length has the sexes of the unfished stock, or of the nearest length that has fish.
    both <- as.vector(rowsum(alive, life$class))
    range <- range(which(both > 1e-7 * max(alive * life$male)))
    nearest <- pmin(pmax(life$class, range[1]), range[2])
    sexes <- alive[nearest + own$size * life$male] / both[nearest]
    800 * proportions(sexes * stats::dnorm(life$z, 0.5 * own$linf[1], 30))
  }, numeric(plain_size(own)))
}

# Each year's results. `changed(plan, year)` gives the plan of that year.
plain_years <- function(plan, years, chance = function(s, pool) list(),
                        changed = function(plan, year) plan) {
  founders <- lapply(plan$species, plain_founders, plan$pools)
  step <- list(fish = lapply(founders, `*`, 0), quotas = list())
  lapply(0:years, function(year) {
    arriving <- Map(function(fish, own) fish * (year == own$arrival), founders, plan$species)
    step <<- plain_year(
      changed(plan, year), Map(`+`, step$fish, arriving), year, step$quotas, chance
    )
    step$results
  })
}

# One result through years, then members. Recruits join the census after their year.
plain_column <- function(years, name) {
  values <- do.call(rbind, lapply(years, vapply, `[[`, 0, name))
  if (name %in% c("recruits", "stocked", "cost")) {
    values <- rbind(0, values[-nrow(values), , drop = FALSE])
  }
  as.vector(values)
}

# The chance of one replicate, from the same uniform numbers as the core's: lognormal years
# of sd 0.5, and hard_years(0.05, 4, 0.3).
plain_chance <- function(plan, seed, replicate, shared) {
  stream <- function(purpose) {
    left <- core_uniforms(seed, replicate, 600, purpose)
    spare <- NULL
    uniform <- function() {
      on.exit(left <<- left[-1])
      left[1]
    }
    list(uniform = uniform, normal = function(fresh = FALSE) {
      pair <- if (is.null(spare) || fresh) {
        sqrt(-2 * log(1 - uniform())) * c(cospi(turn <- 2 * uniform()), sinpi(turn))
      }
      value <- c(pair, spare)[1]
      spare <<- pair[2]
      value
    })
  }
  members <- lapply(seq_along(plan$species) - 1, function(s) {
    lapply(seq_along(plan$pools) - 1, function(pool) {
      place <- if (shared) 0 else pool * 2^16
      lapply(c(
        nature = place + 2 * s, hatchery = pool * 2^16 + 2 * s + 1, release = place + 2^13 + s,
        survey = pool * 2^16 + 2^14 + s, place + 2^15 + 3 * s + c(kill = 0, try = 1, retry = 2)
      ), stream)
    })
  })
  function(s, pool) {
    own <- members[[s]][[pool]]
    # Marsaglia and Tsang's method.
    gamma <- function(shape, from = own$try, fresh = FALSE) {
      d <- shape - 1 / 3
      x <- from$normal(fresh)
      v <- (1 + x / sqrt(9 * d))^3
      u <- from$uniform()
      if (v > 0 && log(u) < x^2 / 2 + d * (1 - v + log(v))) d * v else gamma(shape, own$retry, TRUE)
    }
    mean <- max(plan$species[[s]]$survival[pool], plan$species[[s]]$males$survival)
    size <- mean * (1 - mean) / 0.05^2 - 1
    odds <- gamma((1 - mean) * size) / gamma(mean * size)
    replicate(2, own$try$uniform())
    list(
      strength = exp(0.5 * own$nature$normal() - 0.5^2 / 2), took = own$hatchery$uniform(),
      release = exp(0.4 * own$release$normal() - 0.4^2 / 2), survey = own$survey$normal(),
      hard = (1 - 0.3 * (own$kill$uniform() < 1 / 4)) / (1 + odds) / mean
    )
  }
}
