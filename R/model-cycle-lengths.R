# The life cycle of a model of lengths, whose classes are the bins of its mesh.

length_frame <- function(frame) {
  midpoints <- mesh_midpoints(frame$species$mesh)
  list(
    points = function(cases) {
      list(
        length = rep(midpoints, length(cases)), case = rep(cases, each = frame$size),
        width = frame$species$mesh$width, label = frame$label
      )
    },
    inputs = function(roles) rate_inputs(frame$species, roles)
  )
}

length_rates <- function(frame) {
  species <- frame$species
  p <- frame$p
  rate <- function(role, at) evaluate_rate(species, role, p, at)
  over <- function(roles, evaluate) by_case(frame, frame$inputs(roles), evaluate)
  c(
    over(c("growth", "growth_sd"), function(at) {
      mean <- rate("growth", at)
      sd <- if (is.null(species$rates$growth_sd)) {
        rep_len(for_cases(p[["growth.sd"]], at$case), length(mean))
      } else {
        rate("growth_sd", at)
      }
      escape <- stats::pnorm((species$mesh$lower - mean) / sd) +
        stats::pnorm((mean - species$mesh$upper) / sd)
      list(growth = mean, growth_sd = sd, escape = escape)
    }),
    list(
      mesh = species$mesh, counted = one_column(rep(1, frame$size)),
      survival = over("survival", function(at) rate("survival", at)),
      weight = over("weight", function(at) weight_at(species, p, at)),
      eggs = over(c("eggs", "maturity", if (follows_weight(species)) "weight"), function(at) {
        mature <- if (is.null(species$rates$maturity)) {
          share_over(for_cases(p[["maturity"]] %||% -Inf, at$case), at)
        }
        spawn_at(species, p, at, mature %||% rate("maturity", at))
      }),
      recruit = over("recruit_length", function(at) recruit_shares(species, p, at))
    )
  )
}

# The `CrowdedGrowth` of src/core/base/problem.h; or the growth of an empty water.
with_crowded_growth <- function(cycle, frame, rare) {
  if (rare) {
    grown <- by_sex(frame, function(frame) {
      rates <- length_rates(cycle_frame(frame$species, when_rare(frame$p), frame$label))
      rates[c("growth", "growth_sd", "escape")]
    })
    return(replace(cycle, names(grown), grown))
  }
  curves <- by_sex(frame, function(frame) {
    by_case(frame, "growth", function(at) {
      term <- function(value) for_cases(value, at$case) + 0 * at$case
      list(
        limit = term(frame$p$growth.linf), closing = term(1 - exp(-frame$p$growth.k)),
        shrink = term(frame$p[["growth.shrink"]] %||% 1)
      )
    })
  })
  p <- frame$p
  c(cycle, list(crowded_growth = c(curves, list(
    gain = p[["crowding.growth"]], anchor = p[["crowding.growth_biomass"]], linf = p$growth.linf
  ))))
}

follows_weight <- function(species) {
  is.null(species$rates$eggs) || identical(species$stock_recruit$spawners, "biomass")
}

length_start <- function(cycle, frame) {
  species <- frame$species
  p <- frame$p
  if (!is.null(species$start)) {
    cycle[["start"]] <- one_column(species$start)
  } else if (!is.null(p[["start.sd"]])) {
    cycle[["start"]] <- by_case(frame, c("start.mean", "start.sd", "growth.linf"), function(at) {
      mean <- p[["start.mean"]] %||%
        ((p[["growth.linf"]] %||% (species$mesh$lower + species$mesh$upper)) / 2)
      arg <- if (!is.null(p[["start.mean"]])) "start.mean"
      normal_shares(species, mean, p[["start.sd"]], at, arg)
    })
  }
  cycle
}

recruit_shares <- function(species, p, at) {
  if (species$rates$recruit_length$form == "normal") {
    return(normal_shares(
      species, p[["recruit_length.mean"]], p[["recruit_length.sd"]], at, "recruit_length.mean"
    ))
  }
  density <- matrix(evaluate_rate(species, "recruit_length", p, at), species$mesh$bins)
  if (any(colSums(density) == 0)) {
    fail("{.arg {species$prefix}recruit_length} is zero over the whole mesh.")
  }
  density / rep(colSums(density), each = nrow(density))
}

# A normal distribution rescaled to the mesh. Exponents are taken relative to
# the nearest midpoint, so a narrow one cannot underflow to 0 / 0. A mean that
# the user set, named by `arg`, must lie on the mesh.
normal_shares <- function(species, mean, sd, at, arg = NULL) {
  mesh <- species$mesh
  mean <- for_cases(mean, at$case)
  off <- which(mean < mesh$lower | mean > mesh$upper)[1]
  if (!is.null(arg) && !is.na(off)) {
    fail(
      "{.arg {species$prefix}{arg}} is {mean[off]} mm{at$label(at$case[off])},
       outside {.arg lengths}, {mesh$lower} to {mesh$upper} mm."
    )
  }
  bin <- pmin.int(pmax.int(ceiling((mean - mesh$lower) / mesh$width), 1), mesh$bins)
  nearest <- mesh_midpoints(mesh)[bin]
  fall <- pmax.int((at$length - nearest) * (at$length + nearest - 2 * mean), 0)
  sd <- for_cases(sd, at$case)
  density <- matrix(exp(-fall / sd / sd / 2), mesh$bins)
  density / rep(colSums(density), each = mesh$bins)
}

# The lengths that nearly all fish lie between.
usual_lengths <- function(species, p) {
  ends <- list(p[["recruit_length.mean"]] - 3 * p[["recruit_length.sd"]], settled_length(p, 4))
  if (length(ends[[1]]) == 0 || anyNA(ends[[2]])) {
    cycle <- life_cycle(unfished(species), terms_for(p, 1), start = FALSE)
    smallest <- which.max(cumsum(cycle$recruit$columns) > 1e-3)
    ends <- list(mesh_midpoints(cycle$mesh)[smallest], oldest_length(cycle, 4))
  }
  list(ends[[1]], pmin(ends[[2]] * (1 + (p[["crowding.growth"]] %||% 0)), species$mesh$upper))
}

# The length at which growth stops, plus some standard deviations of the oldest
# fish; or Inf if fish grow to the end of the mesh.
oldest_length <- function(cycle, spreads, case = 1L) {
  lengths <- mesh_midpoints(cycle$mesh)
  mean <- columns_for(cycle$growth, case)
  last <- max(which(mean > lengths), 1)
  if (last == length(lengths)) {
    return(Inf)
  }
  kept <- min(abs(mean[last + 1] - mean[last]) / cycle$mesh$width, 0.999)
  lengths[last + 1] + spreads * columns_for(cycle$growth_sd, case)[last] / sqrt(1 - kept^2)
}

# What a year costs: the multiplications in a `product` with growth, the `ages` that a cohort takes
# to settle, and about how many vectors span all growth.
length_step_size <- function(species, p, size) {
  mesh <- species$mesh
  span <- (mesh$upper - mesh$lower) / min(p[["growth.sd"]] %||% (6 * mesh$width))
  list(
    product = 0.65 * size^2, ages = 160,
    rank = min(size, span * if (is.null(species$rates$mobility)) 2 else 3)
  )
}

length_cycle <- list(
  name = "lengths", frame = length_frame, rates = length_rates, start = length_start,
  lengths = usual_lengths, grows_in_season = FALSE, stunts = TRUE,
  print = function(...) print_ipm(...), step = length_step_size
)
