# Random models from every feature, against the plain R year of helper-plain-year.R.
# Their meshes and classes are few, to be quick, so the package's doubts are beside the point.
skip_on_cran()
plans <- withr::with_seed(20, lapply(rep(c(0, 0.5), c(12, 18)), random_plan))
models <- unheeded(lapply(plans, plan_model))

# The season of a growing fish is itself only good to about this in the plain year.
tolerance <- 2e-7

expect_results <- function(table, plain, column = plain_column) {
  table$exploited <- replace(table$exploitation * table$legal, table$legal == 0, 0)
  names <- c(point_reports, male_reports, "legal", "exploited", "cost", "linf", "n_big")
  names <- intersect(names, names(table))
  gaps <- vapply(names, function(name) {
    expected <- column(plain, name)
    gap <- abs(table[[name]] - expected) / pmax(abs(expected), 1e-3)
    max(replace(gap, is.na(table[[name]]) & is.na(expected), 0))
  }, 0)
  expect_identical(gaps[is.na(gaps) | gaps >= tolerance], gaps[0])
}

test_that("the plans hold every part, and every function that adds one", {
  parts <- lapply(models, model_parts)
  expect_setequal(
    unlist(parts), c(names(year_parts), "ages", "lengths", "yearly_fates", "unlike_pools")
  )
  for (shortcut in c("cohort", "basis", "balance")) {
    carried <- Filter(function(own) carries(shortcut, own), unlist(parts, recursive = FALSE))
    expect_gt(length(carried), 5)
  }
  makers <- list(plan_species, plan_males, plan_model, plan_management, plan_fishery)
  used <- unlist(lapply(makers, function(maker) all.names(body(maker))))
  makes_model <- function(name) identical(names(formals(name))[1], "model")
  verbs <- Filter(makes_model, getNamespaceExports("riverpop"))
  analyses <- c(
    "project", "scan_parameters", "pva", "equilibrium", "demography", "per_recruit",
    "invasion_rate",
    "sensitivity", "find_threshold", "find_optimum", "parameters", "draw_parameters", "fit_ipm"
  )
  expect_equal(setdiff(verbs, c(analyses, used)), character())
})

test_that("a parameter that no part names goes to the plain step", {
  model <- gizzard_shad(bins = 40)
  expect_equal(choose_methods(model, model_values(model), 1000, 100)$shad, "cohort")
  model <- add_parameters(model, "shad", list(parameter(c("crowding", "eggs"), 1, "", "real")))
  expect_equal(choose_methods(model, model_values(model), 1000, 100)$shad, "direct")
  expect_false(by_balance(model, model_values(model)))
  expect_error(demography(model), "responds to the stock")
})

test_that("the sums over a life refuse a year that responds to the stock", {
  lake <- update(panfish(), bins = 40)
  responding <- list(
    harvest(lake, quota = 5), harvest(lake, quota = harvest_rule(0.1)),
    harvest(lake, 0.2, bag = bag_limit(1, trips = 9)), crowd_growth(lake, 0.1, 100)
  )
  for (model in responding) {
    expect_error(read_lifetimes(steady_problem(model, rare = FALSE)), "responds to the stock")
    expect_gt(read_lifetimes(steady_problem(model), "r0")$r0, 0)
  }
})

test_that("runs and scans are the plain year, by every method", {
  for (i in seq_along(plans)) {
    plain <- plain_years(plans[[i]], 8)
    run <- unheeded(project(models[[i]], 8))
    expect_results(tidy(run), plain)
    grid <- data.frame(x.growth.k = plans[[i]]$species$x$k * c(0.9, 1))
    scans <- by_each_method(unheeded(scan_parameters(models[[i]], grid, 8, trajectories = TRUE)))
    for (scan in scans) {
      expect_results(scan[scan$row == 2, ], plain)
    }
    if (is.null(run$fisheries)) next
    last <- subset(tidy(run, by_fishery = TRUE), year == 8)
    expect_close(last$rate, lapply(plain[[9]], `[[`, "rates"), tolerance)
    expect_close(last$yield, lapply(plain[[9]], `[[`, "yields"), tolerance)
  }
})

test_that("a value that varies by year is that year's alone", {
  fished <- vapply(plans, function(plan) "harvest" %in% names(plan$species$x$fisheries), NA)
  for (i in which(fished)[c(1:3, 13:16)]) {
    vary <- data.frame(year = c(0, 3), x.harvest.rate = 0.6, x.harvest.release_mortality = 0.5)
    plain <- plain_years(plans[[i]], 5, changed = function(plan, year) {
      if (year %in% vary$year) {
        plan$species$x$fisheries$harvest[c("rate", "release")] <- list(0.6, 0.5)
      }
      plan
    })
    expect_results(tidy(unheeded(project(models[[i]], 5, vary))), plain)
  }
})

test_that("replicates are the plain year under the same chance, by every method", {
  for (i in seq_along(plans)) {
    shared <- i %% 2 == 0
    seed <- withr::with_seed(i, draw_seed())
    plain <- plain_years(plans[[i]], 7, plain_chance(plans[[i]], seed, 17, shared))
    paths <- by_each_method(unheeded(withr::with_seed(i, pva(
      models[[i]], lognormal_years(0.5), 7, 18, trajectories = 18,
      survival = hard_years(0.05, 4, 0.3),
      shared_years = shared
    ))))
    for (path in lapply(paths, tidy, "trajectories")) {
      own <- path$replicate == 18 & (path[["pool"]] %||% "") != "all"
      expect_close(path$abundance[own], plain_column(plain, "abundance"), tolerance)
    }
  }
})

test_that("the order of pools and species changes nothing", {
  for (i in which(lengths(lapply(models, `[[`, "species")) > 1)) {
    turned <- unheeded(plan_model(plans[[i]], rev))
    tables <- lapply(list(models[[i]], turned), function(model) {
      table <- tidy(unheeded(project(model, 8)))
      table[order(
        table$species, table[["pool"]] %||% table$year, table$year
      ), c("abundance", "yield")]
    })
    expect_close(tables[[2]], tables[[1]], 1e-10)
  }
})

# The plain year of the long run, as a map of all fish in one vector.
long_run_year <- function(plan, years = 1) {
  sizes <- vapply(plan$species, plain_size, 0)
  owner <- rep(seq_along(sizes), sizes * length(plan$pools))
  function(fish) {
    step <- list(fish = Map(matrix, split(fish, owner), sizes), quotas = list())
    for (year in 62 + seq_len(years) - 1) {
      for (s in seq_along(sizes)) {
        for (f in seq_along(
          plan$species[[s]]$fisheries
        )) plan$species[[s]]$fisheries[[f]]$start <- 62
      }
      step <- plain_year(plan, step$fish, year, step$quotas)
    }
    c(step, list(next_fish = unlist(step$fish), owner = owner))
  }
}

is_yearly <- function(plan) all(unlist(lapply(plan$species, function(own) own$stock$every)) == 1)

point_fish <- function(model, ...) {
  unlist(solve_points(model, list(), 1L, "abundance", list(states = TRUE, ...))$states)
}

test_that("an equilibrium is a fixed point of the plain year, with its stability", {
  checked <- 0
  for (i in which(vapply(plans, is_yearly, NA))) {
    fish <- point_fish(models[[i]])
    step <- long_run_year(plans[[i]])(fish)
    expect_close(step$next_fish, fish, tolerance, 1e-3)
    points <- by_each_method(unheeded(equilibrium(models[[i]])), c("direct", "cohort"))
    for (point in points) {
      expect_results(point, step$results, function(results, name) vapply(results, `[[`, 0, name))
    }
    expect_close(points[[1]]$modulus, points[[2]]$modulus, 1e-6)
    if (length(fish) > 45 || any(points[[1]]$abundance == 0)) next
    every <- unique(
      c(1, unlist(lapply(plans[[i]]$species, function(own) lapply(own$fisheries, `[[`, "every"))))
    )
    year <- long_run_year(plans[[i]], prod(every))
    jacobian <- apply(diag(1e-5 * fish + 1e-9), 2, function(h) {
      (year(fish + h)$next_fish - year(fish - h)$next_fish) / (2 * sum(h))
    })
    expect_close(points[[1]]$modulus, Mod(eigen(jacobian)$values[1])^(1 / prod(every)), 1e-5)
    checked <- checked + 1
  }
  expect_gt(checked, 8)
})

# What the plain year does to a vanishing fish of each class of the first species, among
# these `residents`: the matrix, and the yield of each.
rare_matrix <- function(plan, residents) {
  plan$species[[1]]$stock <- NULL
  year <- long_run_year(plan)
  own <- which(year(residents)$owner == 1)
  steps <- lapply(own, function(class) year(replace(residents, own, 1e-30 * (own == class))))
  list(
    matrix = 1e30 * vapply(steps, function(step) step$next_fish[own], own + 0),
    yield = 1e30 * vapply(
      steps, function(step) sum(vapply(step$results[seq_along(plan$pools)], `[[`, 0, "yield")), 0
    )
  )
}

test_that("growth when rare, invasion and yield per recruit are those of its matrix", {
  invaded <- followed <- 0
  for (i in seq_along(plans)) {
    plan <- plans[[i]]
    none <- numeric(sum(vapply(plan$species, plain_size, 0)) * length(plan$pools))
    if (plan$species$x$curve == "none" || plain_size(plan$species$x) * length(plan$pools) > 48) next
    rare <- unheeded(demography(models[[i]]))
    matrix <- rare_matrix(plan, none)$matrix
    expect_close(rare$lambda[1], Mod(eigen(matrix)$values[1]), tolerance)
    if (!plan$species$x$by_age) {
      table <- subset(rare$sexes %||% rare$state, species == "x")
      leading <- function(matrix) proportions(Re(eigen(matrix)$vectors[, 1]))
      expect_close(table$stable, leading(matrix), tolerance, 1e-4)
      expect_close(proportions(table$reproductive_value), leading(t(matrix)), tolerance, 1e-4)
    }
    if (length(plan$species) > 1 && is_yearly(plan) && !has_part(models[[i]], "quota")) {
      residents <- point_fish(models[[i]], allowed = "y")
      lambda <- Mod(eigen(rare_matrix(plan, residents)$matrix)$values[1])
      expect_close(unheeded(invasion_rate(models[[i]], "x", 600))$lambda, lambda, 1e-5)
      invaded <- invaded + 1
    }
    if (has_part(models[[i]], "quota") || has_part(models[[i]], "bag.trips")) next
    plan$species$x[c("curve", "gain")] <- list("none", NULL)
    life <- rare_matrix(plan, none)
    recruit <- c(plain_classes(plan$species$x, 1)$recruit, none)[seq_along(life$yield)]
    yield <- sum(life$yield * solve(diag(length(recruit)) - life$matrix, recruit))
    expect_close(unheeded(per_recruit(models[[i]]))$yield[1], yield, tolerance)
    followed <- followed + 1
  }
  expect_gt(min(invaded, followed), 2)
})

test_that("every parameter gives the same through a grid as through update()", {
  results <- function(table) unlist(table[c("abundance", "biomass", "yield")])
  tried <- character()
  for (model in models) {
    values <- unlist(model_values(model))
    kinds <- sub("^((up|mid|low)\\.)?[xy]\\.", "", names(values))
    kinds <- paste(is_by_age(model$species[[1]]), gsub("up|mid|low|nets\\.|traps\\.", "", kinds))
    for (i in which(!duplicated(kinds) & !kinds %in% tried & is.finite(values) & values != 0)) {
      grid <- stats::setNames(data.frame(values[[i]] * c(1, 0.9)), names(values)[i])
      changed <- tryCatch(
        unheeded(update(model, as.list(grid[2, , drop = FALSE]))),
        riverpop_error = function(error) NULL # such as a part of a year
      )
      if (is.null(changed)) next
      scan <- unheeded(scan_parameters(model, grid, 4, trajectories = TRUE))
      run <- tidy(unheeded(project(changed, 4)))
      expect_equal(results(scan[scan$row == 2, ]), results(run), label = names(grid))
      tried <- c(tried, kinds[i])
    }
  }
  expect_gt(length(tried), 60)
})
