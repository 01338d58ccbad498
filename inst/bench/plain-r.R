# The models in plain R, written from their equations. They share no code with
# the package: the benchmarks time them, and the tests check results against
# them. `p` is a list of parameter values.

plain_values <- function(model, prefix = "") {
  table <- riverpop::parameters(model)
  own <- startsWith(table$name, prefix)
  as.list(stats::setNames(table$value[own], substring(table$name[own], nchar(prefix) + 1)))
}

plain_logistic <- function(p, rate, x, on_log = FALSE) {
  value <- function(term) p[[paste0(rate, ".", term)]]
  gap <- if (on_log) log(x) - log(value("inflection")) else x - value("inflection")
  value("min") + (value("max") - value("min")) / (1 + exp(value("slope") * gap))
}

plain_growth <- function(p, z) {
  mean <- p$growth.linf * (1 - exp(-p$growth.k)) + z * exp(-p$growth.k)
  density <- outer(z, mean, stats::dnorm, sd = p$growth.sd)
  density / rep(colSums(density), each = length(z))
}

# One species on a mesh from 0 to `top`. `scales` names those of survival and
# eggs. Pass `growth` to reuse a growth matrix.
plain_species <- function(p, top, bins, scales, growth = NULL) {
  z <- (seq_len(bins) - 0.5) * top / bins
  weight <- p$weight.a * z^p$weight.b
  eggs <- plain_logistic(
    p, "eggs", if (scales[2] == "weight") weight else z, scales[2] == "log_length"
  )
  list(
    z = z, growth = if (is.null(growth)) plain_growth(p, z) else growth,
    survival = plain_logistic(p, "survival", z, scales[1] == "log_length"),
    eggs = p$spawning * p$viability * eggs, weight = weight / 1000, s0 = p$age0_survival,
    recruit = proportions(stats::dnorm(z, p$recruit_length.mean, p$recruit_length.sd)),
    start = p$start.abundance * proportions(stats::dnorm(z, p$growth.linf / 2, p$start.sd)),
    taken = 0, arrival = 0
  )
}

plain_shad <- function(p, bins = 400, growth = NULL) {
  plain_species(p, 500, bins, c("log_length", "log_length"), growth)
}

plain_pair <- function(model, bins = 400) {
  list(
    plain_species(plain_values(model, "shad."), 600, bins, c("length", "log_length")),
    plain_species(plain_values(model, "carp."), 1200, bins, c("length", "weight"))
  )
}

# The share of each bin that lies above a length limit.
plain_above <- function(z, limit) {
  pmin(pmax((z - limit) / (z[2] - z[1]) + 0.5, 0), 1)
}

# f[i, j] and p[i, j] are the effects of species j on the recruits and survival
# of species i. Returns each species' fish by bin (rows) and year (columns).
plain_run <- function(species, f, p, years) {
  index <- seq_along(species)
  n <- lapply(species, function(own) 0 * own$start)
  kept <- lapply(n, function(fish) matrix(0, length(fish), years + 1))
  age0 <- biomass <- numeric(length(species))
  for (year in 0:years) {
    for (i in index) {
      if (year == species[[i]]$arrival) n[[i]] <- n[[i]] + species[[i]]$start
      kept[[i]][, year + 1] <- n[[i]]
      age0[i] <- sum(species[[i]]$eggs * n[[i]])
      biomass[i] <- sum(species[[i]]$weight * n[[i]])
    }
    if (year == years) break
    on_recruits <- exp(-f %*% age0 / 1000)
    on_survival <- exp(-p %*% biomass)
    for (i in index) {
      own <- species[[i]]
      n[[i]] <- on_survival[i] * drop(own$growth %*% (own$survival * (1 - own$taken) * n[[i]])) +
        on_recruits[i] * own$s0 * age0[i] * own$recruit
    }
  }
  kept
}

plain_pair_run <- function(pair, carp_on_shad, shad_on_carp, years) {
  plain_run(pair, rbind(c(0.003, carp_on_shad), c(shad_on_carp, 0)), diag(c(0, 5e-6)), years)
}

# Risk by year under the rule "ever", vectorised across replicates.
plain_pva <- function(matrix, every, ceiling, years, replicates) {
  start <- abs(Re(eigen(matrix)$vectors[, 1]))
  n <- matrix(start, length(start), replicates)
  low <- logical(replicates)
  risk <- numeric(years + 1)
  for (year in seq_len(years)) {
    strong <- stats::runif(replicates) < 1 / every
    u <- stats::runif(replicates)
    n <- matrix %*% n
    n[2, ] <- n[2, ] * (u + strong * (1 + u * (ceiling - 2)))
    low <- low | colSums(n) - n[1, ] <= 0.1 * sum(start[-1])
    risk[year + 1] <- mean(low)
  }
  risk
}

# Abundance by year from the published shad model, written in ipmr.
ipmr_shad <- function(p, years, bins = 400) {
  withr::local_package("ipmr") # it finds its own helpers on the search path
  own <- plain_shad(p, bins, growth = NA)
  data <- list(
    linf = p$growth.linf, k = p$growth.k, sd_g = p$growth.sd, s0 = p$age0_survival,
    f_self = p$crowding.recruits, mu_c = p$recruit_length.mean, sd_c = p$recruit_length.sd
  )
  functions <- list(
    survival_at = function(z) plain_logistic(p, "survival", z, TRUE),
    eggs_at = function(z) p$spawning * p$viability * plain_logistic(p, "eggs", z, TRUE),
    density_of = function(n) sum(own$eggs * n) / 1000,
    rescaled = function(x) x / rowSums(matrix(x, bins)) # z_1 varies fastest
  )
  kernel <- function(proto, name, ...) {
    ipmr::define_kernel(
      proto, name, ...,
      family = "CC", data_list = data, states = list("z"), evict_cor = FALSE
    )
  }
  # nolint start: object_usage_linter. ipmr evaluates these names itself.
  ipmr::init_ipm("simple", "dd", "det") |>
    kernel(
      "P",
      formula = survival_at(z_1) *
        rescaled(stats::dnorm(z_2, linf + (z_1 - linf) * exp(-k), sd_g)) / d_z
    ) |>
    kernel(
      "F",
      formula = eggs_at(z_1) * s0 * exp(-f_self * density_of(n_z_t)) *
        rescaled(stats::dnorm(z_2, mu_c, sd_c)) / d_z
    ) |>
    ipmr::define_impl(
      ipmr::make_impl_args_list(c("P", "F"), rep("midpoint", 2), rep("z", 2), rep("z", 2))
    ) |>
    ipmr::define_domains(z = c(0, 500, !!bins)) |>
    ipmr::define_pop_state(n_z = !!own$start) |>
    ipmr::make_ipm(
      iterate = TRUE, iterations = years, usr_funs = functions, normalize_pop_size = FALSE
    ) |>
    (\(run) unname(colSums(run$pop_state$n_z)))()
  # nolint end
}

# Linked pools. Each of `species` has its `taken` as a column for each pool, its
# `moves`, and which pools it `starts` in. Returns abundance, biomass and yield by
# [pool, species, year].
plain_river <- function(species, f, p, years) {
  n <- lapply(species, function(own) outer(own$start, own$starts))
  total <- function(of) {
    vapply(seq_along(n), function(i) colSums(n[[i]] * of(species[[i]])), species[[1]]$starts)
  }
  out <- list()
  for (year in 0:years) {
    age0 <- total(function(own) own$eggs)
    biomass <- total(function(own) own$weight)
    out[[year + 1]] <- c(
      total(function(own) 1), biomass, total(function(own) own$weight * own$taken)
    )
    if (year == years) break
    on_recruits <- exp(-age0 %*% t(f) / 1000)
    on_survival <- exp(-biomass %*% t(p))
    for (i in seq_along(species)) {
      own <- species[[i]]
      grown <- own$growth %*% (own$survival * (1 - own$taken) * n[[i]])
      n[[i]] <- grown %*% (on_survival[, i] * own$moves) +
        outer(own$recruit, on_recruits[, i] * own$s0 * age0[, i])
    }
  }
  out <- array(unlist(out), c(ncol(n[[1]]), length(n), 3, years + 1))
  list(abundance = out[, , 1, ], biomass = out[, , 2, ], yield = out[, , 3, ])
}

# Illustrative yearly moves between three pools, with a row for each origin.
three_pools <- c("lower", "middle", "upper")
three_moves <- list(
  shad = rbind(c(0.97, 0.03, 0), c(0.05, 0.93, 0.02), c(0, 0.04, 0.96)),
  carp = rbind(c(0.85, 0.15, 0), c(0.06, 0.90, 0.04), c(0, 0.10, 0.90))
)

three_pool_river <- function(bins = NULL) {
  river <- riverpop::link_pools(riverpop::shad_carp(0.1, 5e-4, bins), three_pools, three_moves)
  stats::update(river, middle.carp.start.abundance = 0, upper.carp.start.abundance = 0)
}

# An illustrative crappie.
crappie <- function(classes = 60, ..., eggs = riverpop::power_curve(0.001, 3.3)) {
  riverpop::leslie(
    riverpop::von_bertalanffy(353, 0.374, t0 = 0.197), riverpop::power_curve(10^-5.6, 3.31), eggs,
    adult_survival = 0.6, classes = classes, name = "crappie", ...
  )
}

# The risk that the unfished Beverton-Holt crappie ever falls to `minimum` fish,
# vectorised across replicates.
plain_hard_pva <- function(sd, every, kill, minimum, years, replicates, steepness = 0.7) {
  age <- 1:60
  eggs <- (353 * (1 - exp(-0.374 * (age - 0.197))))^3.3 * (age >= 2)
  n <- matrix(1000 * 0.6^(age - 1), 60, replicates)
  unfished <- sum(eggs * n[, 1])
  size <- 0.6 * 0.4 / sd^2 - 1
  low <- logical(replicates)
  for (year in seq_len(years)) {
    stock <- drop(eggs %*% n) / unfished
    recruits <- 4000 * steepness * stock / (1 - steepness + (5 * steepness - 1) * stock)
    survival <- stats::rbeta(replicates, 0.6 * size, 0.4 * size) *
      (1 - kill * (stats::runif(replicates) < 1 / every))
    n <- rbind(
      recruits * stats::rlnorm(replicates, -0.32, 0.8), n[-60, ] * rep(survival, each = 59)
    )
    low <- low | colSums(n) <= minimum
  }
  mean(low)
}

# The same crappie in rFAMS, from one age-0 fish.
fams_crappie <- function(limit, rates) {
  life <- rFAMS::makeLH(
    N0 = 1, tmax = 60, Linf = 353, K = 0.374, t0 = 0.197, LWalpha = -5.6, LWbeta = 3.31
  )
  rFAMS::yprBH_MinLL(minLL = limit, cf = rates, cm = 0.4, lhparms = life)
}

# An illustrative panfish, as a model of lengths.
panfish <- function(...) {
  riverpop::ipm(
    riverpop::von_bertalanffy(353, 0.374, 15), 0.6, weight = riverpop::power_curve(10^-5.6, 3.31),
    recruit_length = riverpop::normal_lengths(100, 15), lengths = c(0, 500),
    maturity = riverpop::logistic_curve(1, 180, -0.1), stock_recruit = riverpop::beverton_holt(0.7),
    ...
  )
}
