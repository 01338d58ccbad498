# Discretises a model into the plain vectors that the C++ core reads. The other
# side is src/bind-problem.h, and src/core/problem.h explains the fields.

# `values` holds each parameter once, or once for each case: a grid row, or a
# year if `by_year`. `methods` gives each species' method, direct by default.
make_problem <- function(model, values, years, rows = 1L, by_year = FALSE,
                         methods = NULL, label = no_label) {
  species <- lapply(model$species, function(species) {
    p <- member_values(values, species)
    effects <- function(through) {
      lapply(model$species, function(from) {
        values[[effect_name(from, species, through)]] %||% 0
      })
    }
    vectors <- if (is_a(model, "leslie")) {
      leslie_vectors(model, p, label)
    } else {
      ipm_vectors(species, p, methods[[species$name]] %||% "direct", label)
    }
    c(vectors, list(
      fertility = (p[["spawning"]] %||% 1) * (p[["viability"]] %||% 1),
      age0_survival = p[["age0_survival"]],
      start_abundance = p[["start.abundance"]],
      arrival = p[["arrival"]] %||% 0,
      harvest_rate = p[["harvest.rate"]] %||% 0,
      harvest_start = p[["harvest.start"]] %||% 0,
      on_recruits = effects("recruits"), on_survival = effects("survival"),
      stocking = stocking_inputs(p), noise = NULL, rare = FALSE
    ))
  })
  list(species = species, rows = rows, years = years, by_year = by_year)
}

method_code <- function(method) {
  match(method, c("direct", "cohort", "leslie"))
}

stocking_inputs <- function(p) {
  if (is.null(p[["stock.success"]])) {
    return(NULL)
  }
  list(
    rule = if (is.null(p[["stock.after"]])) 2L else 3L,
    makes_strong_year = is.null(p[["stock.number"]]),
    number = p[["stock.number"]] %||% 0,
    interval = p[["stock.after"]] %||% p[["stock.every"]],
    start = p[["stock.start"]], success = p[["stock.success"]]
  )
}

# The parameters that differ between cases and shape the vectors over the mesh.
# The others only multiply, so cases that agree on these share all set-up.
shape_parameters <- function(p) {
  p <- p[lengths(p) > 1]
  pattern <- "^(growth|survival|eggs|weight|recruit_length|harvest|start)\\."
  p[grepl(pattern, names(p)) & names(p) != "start.abundance"]
}

ipm_vectors <- function(species, p, method, label) {
  mesh <- species$mesh
  midpoints <- mesh_midpoints(mesh)
  varying <- shape_parameters(p)
  # Evaluates a vector once for each distinct value of the parameters that start
  # with one of `prefixes`.
  pool <- function(prefixes, evaluate) {
    index <- cases <- 1L
    if (length(varying) > 0) {
      used <- lapply(prefixes, startsWith, x = names(varying))
      index <- group_index(varying[Reduce(`|`, used)])
      cases <- which(!duplicated(index))
    }
    at <- list(
      length = rep(midpoints, length(cases)),
      case = rep(cases, each = mesh$bins), label = label
    )
    columns <- evaluate(at)
    dim(columns) <- c(mesh$bins, length(cases))
    list(columns = columns, index = index, cases = cases)
  }
  inputs_of <- function(role) {
    c(paste0(role, "."), if (identical(species$rates[[role]]$scale, "weight")) "weight.")
  }
  rate_pool <- function(role, scale = 1) {
    pool(inputs_of(role), function(at) evaluate_rate(species, role, p, at) * scale)
  }
  growth <- rate_pool("growth")
  list(
    method = method_code(method), mesh = mesh, shape = group_index(varying),
    growth = growth, growth_sd = p[["growth.sd"]],
    escape = escape_pool(growth, p[["growth.sd"]], mesh),
    survival = rate_pool("survival"), eggs = rate_pool("eggs"),
    weight = rate_pool("weight", 1e-3),
    selectivity = pool(
      c("harvest.min", "harvest.max", "harvest.slot", inputs_of("harvest.selectivity")),
      function(at) harvest_selectivity(species, p, at, mesh$width)
    ),
    recruit = pool(inputs_of("recruit_length"), function(at) recruit_shares(species, p, at)),
    start = pool(c("start.", "growth.linf"), function(at) start_shares(species, p, at))
  )
}

escape_pool <- function(growth, sd, mesh) {
  sd <- rep(for_cases(sd, growth$cases), each = mesh$bins)
  growth$columns <- stats::pnorm((mesh$lower - growth$columns) / sd) +
    stats::pnorm((growth$columns - mesh$upper) / sd)
  growth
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

start_shares <- function(species, p, at) {
  if (!is.null(species$start)) {
    return(rep_len(species$start, length(at$length)))
  }
  if (!is.null(p[["start.mean"]])) {
    return(normal_shares(species, p[["start.mean"]], p[["start.sd"]], at, "start.mean"))
  }
  mesh <- species$mesh
  mean <- (p[["growth.linf"]] %||% (mesh$lower + mesh$upper)) / 2
  normal_shares(species, mean, p[["start.sd"]], at)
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
  bin <- pmin(pmax(ceiling((mean - mesh$lower) / mesh$width), 1), mesh$bins)
  nearest <- mesh_midpoints(mesh)[bin]
  fall <- pmax((at$length - nearest) * (at$length + nearest - 2 * mean), 0)
  sd <- for_cases(sd, at$case)
  density <- matrix(exp(-fall / sd / sd / 2), mesh$bins)
  density / rep(colSums(density), each = mesh$bins)
}

# The number of classes and the start are the model's own, whatever the cases.
leslie_vectors <- function(model, p, label) {
  own <- life_table(model)
  unchanged <- identical(p, model_values(model))
  life <- if (unchanged) own else life_table(model, p, max(lengths(p)), label, own$classes)
  pool <- function(values) {
    columns <- matrix(values, own$classes)
    list(columns = columns, index = seq_len(ncol(columns)))
  }
  list(
    method = method_code("leslie"),
    mesh = list(bins = own$classes, lower = 0, width = 1),
    survival = pool(life$survival), selectivity = pool(life$selectivity),
    eggs = pool(life$fecundity), weight = pool(life$weight),
    start = pool(model$species[[1]]$start %||% stable_ages(own, own$survival))
  )
}
