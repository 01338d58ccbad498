# The crowded year and the search for its fixed point, against a year in plain R.

# Fish on a mesh of 0 to 500 mm, of which 0.6 survive each year.
crowded_fish <- function(bins, sd, linf = 353) {
  unheeded(crowd_growth(ipm(
    von_bertalanffy(linf, 0.4), 0.6,
    weight = power_curve(1e-5, 3), recruit_length = normal_lengths(100, 30), growth_sd = sd,
    lengths = c(0, 500), bins = bins, maturity = 150, stock_recruit = beverton_holt(0.7)
  ), 0.3, biomass = 200))
}

bin_lengths <- function(bins) (seq_len(bins) - 0.5) * 500 / bins

# Where the survivors of `fish` grow to, in a water that holds `biomass`. `sd` is a function of
# length.
plain_survivors <- function(fish, sd, biomass, linf = 353) {
  z <- bin_lengths(length(fish))
  step <- function(d) z + (d * linf - z) * (1 - exp(-0.4))
  mean <- pmax(step(1.3 / (1 + 0.3 * biomass / 200)), pmin(z, step(1)))
  kernel <- vapply(seq_along(z), function(from) {
    density <- stats::dnorm(z, mean[from], sd(z[from]), log = TRUE)
    proportions(exp(density - max(density)))
  }, z)
  drop(kernel %*% (0.6 * fish))
}

plain_biomass <- function(fish) sum(fish * 1e-8 * bin_lengths(NROW(fish))^3)

barren <- function(model) unheeded(update(model, stock_recruit = "none"))

test_that("crowded growth is the normal kernel, however wide or far off the mesh", {
  skip_on_cran()
  set.seed(1)
  spreads <- c(0.01, 0.3, 0.6, 1.2, 25) # in bins
  cases <- expand.grid(bins = c(11, 32, 67), spread = spreads, linf = c(353, 800))
  for (case in split(cases, seq_len(nrow(cases)))) {
    sd <- function(length) case$spread * (0.5 + length / 500) * 500 / case$bins
    model <- barren(crowded_fish(case$bins, sd, case$linf))
    fish <- stats::rlnorm(case$bins, 2, 2) * (stats::runif(case$bins) < 0.8)
    expected <- plain_survivors(fish, sd, plain_biomass(fish), case$linf)
    for (vectors in core_engines()) {
      withr::local_options(riverpop.vectors = vectors)
      run <- unheeded(project(model, 1, start = fish))
      expect_close(run$states[[1]][, 2], expected, 1e-11, floor = 1e-6 * sum(fish))
    }
  }
})

test_that("crowded fish keep their sex, and classes with none add none", {
  sd <- function(length) 12 + 0 * length
  model <- unheeded(add_males(barren(crowded_fish(41, 12)), von_bertalanffy(280, 0.4)))
  fish <- cbind(c(numeric(33), 1:8), c(20:1, numeric(21)))
  run <- unheeded(project(model, 1, start = fish))
  expect_close(run$states[[1]][, 2], c(
    plain_survivors(fish[, 1], sd, plain_biomass(fish)),
    plain_survivors(fish[, 2], sd, plain_biomass(fish), 280)
  ), 1e-11)
})

test_that("a crowded equilibrium and its stability are those of the plain R year", {
  sd <- function(length) 15 + 0 * length
  z <- bin_lengths(40)
  recruit <- proportions(stats::dnorm(z, 100, 30))
  # At the anchor, growth is as measured.
  measured <- apply(diag(40), 2, plain_survivors, sd, 200)
  unfished <- plain_biomass(solve(diag(40) - measured, 1000 * recruit) * (z > 150))
  year <- function(fish) {
    stock <- plain_biomass(fish * (z > 150)) / unfished
    plain_survivors(fish, sd, plain_biomass(fish)) + recruit * 2800 * stock / (0.3 + 2.5 * stock)
  }
  fish <- 1000 * recruit
  for (i in 1:150) fish <- year(fish)
  point <- unheeded(equilibrium(crowded_fish(40, 15)))
  expect_close(point[c("abundance", "biomass")], c(sum(fish), plain_biomass(fish)), 1e-12)
  jacobian <- apply(diag(1e-3, 40), 2, function(nudge) year(fish + nudge) - year(fish - nudge))
  expect_leading(point, jacobian / 2e-3, 1e-7)
})

test_that("a saddle is passed over, whether or not stability is asked for", {
  skip_on_cran()
  fish <- update(gizzard_shad(bins = 30), crowding.survival = 0, viability = 2e-4)
  rivalry <- 2 * value_of(fish, "crowding.recruits")
  pair <- community(
    a = fish, b = fish, a_on_b.recruits = rivalry, b_on_a.recruits = 1.01 * rivalry
  )
  saddle <- unheeded(equilibrium(pair))
  expect_true(all(saddle$abundance > 0 & !saddle$stable & is.na(saddle$period)))
  alone <- unheeded(equilibrium(pair, species = "b"))$abundance
  withr::local_options(riverpop.method = "direct")
  for (stability in c(TRUE, FALSE)) {
    point <- fixed_points(check_grid(pair, NULL), stability = stability)
    expect_close(point$totals$abundance, alone)
  }
})

test_that("draws with crowded growth give one answer on any threads, and each alone", {
  skip_on_cran()
  set.seed(1)
  model <- unheeded(add_males(crowded_fish(35, 15), von_bertalanffy(300, 0.4)))
  draws <- draw_parameters(
    model, 21,
    growth.linf = c(320, 380), survival.value = c(0.5, 0.8), crowding.growth = c(0, 0.3)
  )
  bags <- list(NULL, bag_limit(2, trips = 100))
  for (fished in lapply(bags, function(bag) unheeded(harvest(model, 0.3, 200, bag = bag)))) {
    answers <- lapply(1:3, function(threads) {
      withr::local_options(riverpop.threads = threads)
      set.seed(2)
      unheeded(list(
        point = equilibrium(fished, grid = draws),
        quick = fixed_points(check_grid(fished, draws), stability = FALSE)$totals,
        risk = tidy(pva(fished, lognormal_years(0.6), 5, 100, 0.5, draws = draws))
      ))
    })
    expect_identical(answers[[2]], answers[[1]])
    expect_identical(answers[[3]], answers[[1]])
    point <- answers[[1]]$point
    expect_identical(answers[[1]]$quick$yield, point$yield)
    last <- unheeded(equilibrium(fished, grid = draws[21, ]))
    expect_close(last[c("yield", "modulus")], point[21, c("yield", "modulus")], 1e-7)
  }
})

test_that("a long equilibrium over draws shows progress, and an interrupt stops it", {
  skip_on_cran()
  skip_if_not_installed("callr")
  skip_unless_installed()
  child <- callr::r_bg(function(model) {
    library(riverpop)
    options(cli.progress_show_after = 0)
    tryCatch(
      equilibrium(model, grid = data.frame(crowding.growth = seq(0.1, 0.3, length.out = 1e5))),
      interrupt = function(stopped) nrow(equilibrium(model))
    )
  }, list(crowded_fish(200, 15)), stderr = "2>&1")
  withr::defer(child$kill())
  output <- ""
  while (child$is_alive() && !grepl("Solving", output)) {
    child$poll_io(1000)
    output <- paste0(output, child$read_output())
  }
  child$interrupt()
  child$wait(60000)
  expect_equal(child$get_result(), 1)
})
