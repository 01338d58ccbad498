# Each species as matrices, for the questions that linear algebra answers.
#
# Between censuses a species' state is multiplied by the matrix `step` and by
# crowding, and gains a multiple of `recruit`. The rows of `totals` give its age-0
# fish, abundance, biomass and yield. All come from the engine's own inputs. An
# IPM's state holds coordinates in a small basis that spans every state that
# recruits can reach (src/core/krylov.h).

# `earlier` is a result for nearby values, whose bases are reused if they fit.
linear_species <- function(model, earlier = NULL) {
  inputs <- make_problem(model, model_values(model), 0L)$species
  Map(function(own, name) {
    vector <- function(pool) drop(own[[pool]]$columns)
    taken <- own$harvest_rate * vector("selectivity")
    member <- if (is_a(model, "leslie")) {
      leslie_matrices(model)
    } else {
      ipm_matrices(own, vector("survival") * (1 - taken), earlier[[name]], name)
    }
    weight <- if (has_weight(model)) vector("weight") * member$counted else member$counted
    member$totals <- rbind(
      age0 = member$age0 * own$fertility, abundance = member$counted,
      biomass = weight, yield = weight * taken
    ) %*% member$basis
    stocking <- own$stocking
    c(member[names(member) != "inputs"], list(inputs = list(
      age0_survival = own$age0_survival,
      stocked = if (is.null(stocking)) 0 else stocking$number * stocking$success,
      on_recruits = unlist(own$on_recruits), on_survival = unlist(own$on_survival)
    )))
  }, inputs, names(inputs))
}

ipm_matrices <- function(own, kept, earlier, name) {
  source <- list(own$growth$columns, own$growth_sd, kept, own$recruit$columns)
  member <- earlier
  if (!identical(source, earlier$source)) {
    growth <- core_growth_matrix(own$mesh, own$growth$columns, own$growth_sd, vector_engine())
    kernel <- growth * rep(kept, each = length(kept))
    reduced <- core_reduce(kernel, drop(own$recruit$columns))
    if (max(kept) > 1 - 1e-9 && spectral_radius(reduced$matrix) > 1 - 1e-9) {
      fail("Some {name} never die, so there is no long run: {.arg survival} must be under 1.")
    }
    member <- list(
      source = source, kernel = kernel, basis = reduced$basis, step = reduced$matrix,
      recruit = drop(crossprod(reduced$basis, own$recruit$columns)),
      counted = rep(1, length(kept)), leaving = kept * drop(own$escape$columns), kept = kept
    )
  }
  member$age0 <- drop(own$eggs$columns)
  member
}

leslie_matrices <- function(model) {
  step <- as.matrix(model)
  step[2, 1] <- 0
  basis <- diag(nrow(step))
  list(
    basis = basis, step = step, recruit = basis[, 2], age0 = basis[, 1], counted = 1 - basis[, 1]
  )
}

spectral_radius <- function(matrix) {
  max(Mod(eigen(matrix, symmetric = FALSE, only.values = TRUE)$values))
}

# The summed states of one recruit over its life, if a share `crowding` is
# spared each year.
lifetime_state <- function(member, crowding = 1) {
  solve(diag(length(member$recruit)) - crowding * member$step, member$recruit, tol = 0)
}

# A year's matrix when competition spares the given shares.
year_matrix <- function(member, on_survival = 1, on_recruits = 1) {
  on_survival * member$step + on_recruits * member$inputs$age0_survival *
    outer(member$recruit, member$totals["age0", ])
}

# The stable distribution at low density.
stable_state <- function(member) {
  state <- Re(eigen(year_matrix(member), symmetric = FALSE)$vectors[, 1])
  state * sign(sum(member$totals["abundance", ] * state))
}

# The share of survivors that would leave each mesh, from the given states.
escaped_shares <- function(members, states = lapply(members, stable_state)) {
  unlist(Map(function(member, state) {
    fish <- drop(member$basis %*% state)
    survivors <- sum(member$kept * fish)
    if (survivors > 0) sum(member$leaving * fish) / survivors else 0
  }, members, states))
}

warn_about_states <- function(model, ...) {
  warn_about_mesh(model, model_values(model), escaped_shares(...))
}
